"""Projected gradient descent: y_{t+1} = x_t - γ∇f(x_t), x_{t+1} = Π_X(y_{t+1})."""

from theorems.claim import Setting
from theorems.instances import descent as runs
from theorems.proof.base.calculus import differentiable, f, grad, minimises
from theorems.proof.base.sets import P, X, for_all_in, member, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import Fact, hypothesis
from theorems.proof.steps import have, lemma
from theorems.proof.terms import (
    POSITIVE,
    VECTOR,
    Sum,
    Term,
    constant,
    define,
    forall,
    sequence,
    sq,
    sqrt,
    variable,
)

t, T = variable("t", first=0), constant("T", first=1)
gamma = constant("gamma", look="γ", sign=POSITIVE)
L, R, B = (constant(name, sign=POSITIVE) for name in "LRB")
mu = constant("mu", look="μ", sign=POSITIVE)
x_star, start = constant("x_star", VECTOR, "x^{*}"), constant("start", VECTOR, "x_{start}")

x = sequence("x", "x_{#0}", t, lambda x: P(X, x(t) - gamma * grad(x(t))))
g = define("g_{#0}", t, body=grad(x(t)))
y = define("y_{#0}", t, body=x(t - 1) - gamma * g(t - 1))
mean = define("x̄", body=Sum(t < T, x(t)) / T)()
f_star = f(x_star)

# True by the definitions above. Listed so that an implementation's iterates are held to them.
update = hypothesis("the algorithm", forall(t, x(t + 1) == P(X, x(t) - gamma * grad(x(t)))))
begins = hypothesis("x_0 is the given start, or its projection", P(X, x(0)) == P(X, start))

convexity = hypothesis("convexity", forall(u, z, f(u) + grad(u) @ (z - u) <= f(z)))
smoothness = hypothesis(
    "L-smoothness", forall(u, z, f(z) <= f(u) + grad(u) @ (z - u) + L / 2 * sq(z - u))
)
strong_convexity = hypothesis(
    "μ-strong convexity", forall(u, z, f(u) + grad(u) @ (z - u) + mu / 2 * sq(z - u) <= f(z))
)
mu_at_most_L = hypothesis("μ ≤ L", mu <= L)
x_star_in_X = hypothesis("x* is feasible", member(x_star, X))
optimality = hypothesis("x* is a minimiser", minimises(x_star, X))
feasible_start = hypothesis("the start is feasible", member(x(0), X))
near_start = hypothesis("the start is within R", sq(x(0) - x_star) <= R**2)
bounded_gradient = hypothesis("the gradient is bounded", for_all_in(z, X, sq(grad(z)) <= B**2))

step_1_over_L = hypothesis("the step is 1/L", gamma == 1 / L)
short_step = hypothesis("the step is at most 1/L", gamma <= 1 / L)
tuned_step = hypothesis("the step is tuned to T", gamma == R / (B * sqrt(T)))


def r(step: Term | int) -> Term:
    """The squared distance to the minimiser."""
    return sq(x(step) - x_star)


def gap(step: Term | int) -> Term:
    """By how much an iterate misses the least value."""
    return f(x(step)) - f_star


def projected(step: Term | int) -> Fact:
    """x_{step+1} lies in X, for a proof that gives a fact its premises itself."""
    return lemma("an iterate is a projection", have(member(x(step + 1), X)))


in_X = lemma("every iterate is feasible", have(forall(t, member(x(t), X)), by=feasible_start))

_RUN = "g_t = ∇f(x_t), and y_{t+1} = x_t − γ g_t is the point before it is projected onto X."
_ALGORITHM = update, begins
_PROBLEM = convexity, x_star_in_X, optimality
_KINKS = f"{_RUN} Where f has a kink, ∇f may be any subgradient."

maybe_kinked = Setting(_KINKS, runs.ANY_STEP, _ALGORITHM + _PROBLEM)
convex = Setting(_RUN, runs.ANY_STEP, (*_ALGORITHM, differentiable, *_PROBLEM))
resting = Setting(_RUN, runs.RESTING, (*_ALGORITHM, convexity))
lipschitz = maybe_kinked.further(
    "", runs.LIPSCHITZ, feasible_start, near_start, bounded_gradient, tuned_step
)
smooth = Setting(_RUN, runs.STEP_1_OVER_L, (*_ALGORITHM, smoothness, step_1_over_L))
smooth_convex = smooth.further("", runs.STEP_1_OVER_L, differentiable, *_PROBLEM)
short_steps = convex.further("", runs.SHORT_STEP, smoothness, short_step)
smooth_short_steps = Setting(_RUN, runs.SHORT_STEP, (*_ALGORITHM, smoothness, short_step))
strongly_convex = smooth_convex.further("", runs.STRONGLY_CONVEX, strong_convexity, mu_at_most_L)

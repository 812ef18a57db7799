"""Projected subgradient descent: x_{k+1} = Π_S(x_k - α_k g_k), where g_k may be any vector."""

from theorems.claim import Setting
from theorems.instances import subgradient as runs
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import absolute
from theorems.proof.base.sets import A, P, b, for_all_in, member, projection_is_inside, z
from theorems.proof.base.vectors import i, l1_norm, u
from theorems.proof.facts import hypothesis
from theorems.proof.lemmas import first_and_later
from theorems.proof.steps import lemma
from theorems.proof.terms import (
    NONNEGATIVE,
    POSITIVE,
    SET,
    VECTOR,
    Sum,
    Symbol,
    both,
    constant,
    define,
    forall,
    sequence,
    sq,
    sqrt,
    variable,
)

k, n, T = variable("t", look="k", first=0), variable("n", first=0), constant("T", first=1)
S = constant("X", SET, "S")
R, D, G = (constant(name, sign=POSITIVE) for name in "RDG")
mu, tau = constant("mu", look="μ", sign=POSITIVE), constant("tau", look="τ", sign=POSITIVE)
step = constant("step", look="α", sign=POSITIVE)
x_star, start = constant("x_star", VECTOR, "x^{*}"), constant("start", VECTOR, "x_{start}")

alpha = Symbol("alpha", "α_{#0}", sign=POSITIVE)
g = Symbol("g", "g_{#0}", VECTOR)
x = sequence("x", "x_{#0}", k, lambda x: P(S, x(k) - alpha(k) * g(k)))
mean = define("x̄", body=Sum(k < T, x(k)) / T)()
loss = Symbol("loss", "f_{#0}(#1)")

# True by the definitions above. Listed so that an implementation's iterates are held to them.
update = hypothesis("the algorithm", forall(k, x(k + 1) == P(S, x(k) - alpha(k) * g(k))))
begins = hypothesis("x_0 is the given start", x(0) == start)

feasible_start = hypothesis("the start is feasible", member(x(0), S))
x_star_in_S = hypothesis("x* is feasible", member(x_star, S))
near_start = hypothesis("the start is within R", sq(x(0) - x_star) <= R**2)
diameter = hypothesis("S has diameter D", for_all_in(u, S, for_all_in(z, S, sq(u - z) <= D**2)))
bounded = hypothesis("the subgradients are bounded", forall(k, sq(g(k)) <= G**2))

convexity = hypothesis("convexity", forall(u, z, f(u) + grad(u) @ (z - u) <= f(z)))
subgradient = hypothesis("g_k is a subgradient", forall(k, z, f(x(k)) + g(k) @ (z - x(k)) <= f(z)))
strong_subgradient = hypothesis(
    "μ-strong convexity", forall(k, z, f(x(k)) + g(k) @ (z - x(k)) + mu / 2 * sq(z - x(k)) <= f(z))
)
loss_subgradient = hypothesis(
    "g_k is a subgradient of f_k", forall(k, z, loss(k, x(k)) + g(k) @ (z - x(k)) <= loss(k, z))
)

constant_step = hypothesis("the step is constant", forall(k, alpha(k) == step))
tuned_to_R = hypothesis("the step is tuned to T", step == R / (G * sqrt(T)))
tuned_to_D = hypothesis("the step is tuned to T", step == D / (G * sqrt(T)))
shrinking_step = hypothesis("the step shrinks", forall(k, alpha(k) == tau / sqrt(k + 1)))
tuned_tau = hypothesis("τ is tuned", tau == D / (G * sqrt(2)))
harmonic_step = hypothesis("the step shrinks like 1/k", forall(k, alpha(k) == 2 / (mu * (k + 2))))

in_S = lemma(
    "every iterate is feasible",
    first_and_later(
        k, member(x(k), S), feasible_start, projection_is_inside(S, x(k) - alpha(k) * g(k))
    ),
)

weight = constant("lambda", look="λ", sign=NONNEGATIVE)
signs = Symbol("s", "s_{#0}", VECTOR)
lasso_objective = hypothesis(
    "f is the lasso", forall(z, f(z) == sq(A @ z - b) / 2 + weight * l1_norm(z))
)
lasso_direction = hypothesis(
    "the notes' subgradient", forall(k, g(k) == A.T @ (A @ x(k) - b) + weight * signs(k))
)
are_signs = hypothesis(
    "s_k is sign(x_k), with anything in [−1, 1] at a zero",
    forall(k, i, both(signs(k)[i] * x(k)[i] == absolute(x(k)[i]), absolute(signs(k)[i]) <= 1)),
)

any_steps = Setting(
    "S is a nonempty closed convex set, and every step α_k is positive.",
    runs.ANY_STEPS,
    (update, begins),
)
_CONVEX = "∇f(u) stands for any subgradient at u."
constant_steps = any_steps.further("", runs.FIXED_STEP | runs.ONLINE_FIXED, constant_step)
fixed_horizon = constant_steps.further(
    _CONVEX, runs.FIXED_STEP, convexity, subgradient, bounded, x_star_in_S, near_start, tuned_to_R
)
shrinking_steps = any_steps.further("", runs.ANYTIME, shrinking_step)
anytime = shrinking_steps.further("", runs.ANYTIME, feasible_start, diameter, bounded, tuned_tau)
_ONLINE = "The convex loss f_k may be chosen after x_k has been played."
online_anytime = anytime.further(_ONLINE, runs.ONLINE_ANYTIME, loss_subgradient)
online_fixed = constant_steps.further(
    _ONLINE, runs.ONLINE_FIXED, feasible_start, diameter, bounded, tuned_to_D, loss_subgradient
)
strongly_convex = any_steps.further(
    _CONVEX,
    runs.STRONGLY_CONVEX_STEPS,
    convexity,
    strong_subgradient,
    bounded,
    x_star_in_S,
    harmonic_step,
)
lasso = constant_steps.further(
    "In the instances S is the orthant, a ball or an affine set.",
    runs.LASSO,
    *(lasso_objective, lasso_direction, are_signs),
)

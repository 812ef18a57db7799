"""Minimise f subject to g_j <= 0 and Ax = b, by minimising F = f + B/τ subject to Ax = b."""

from theorems.claim import Setting
from theorems.instances import barriers
from theorems.proof.base.calculus import (
    INVERSE_BARRIER,
    LOG_BARRIER,
    Barrier,
    differentiable,
    differentiable_constraints,
    f,
    g,
    grad,
    grad_g,
    interior,
    j,
    solve_transposed,
    tau,
    twice_differentiable_constraints,
)
from theorems.proof.base.sets import A, b, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import Fact, hypothesis
from theorems.proof.terms import VECTOR, Sum, Term, both, constant, define, forall, let

x = constant("x", VECTOR)
x_tau, x_star = constant("x_tau", VECTOR, "x^{*}(τ)"), constant("x_star", VECTOR, "x^{*}")

strictly_inside = hypothesis("x is strictly feasible", interior(x))


def _has_value(barrier: Barrier) -> Fact:
    computed = constant("computed_B", look="B̂")
    return hypothesis("the value that was computed", computed == barrier.value(x))


_LOG, _INVERSE = "B(x) = −Σ log(−g_j(x)).", "B(x) = −Σ 1/g_j(x)."
_SMOOTH = twice_differentiable_constraints, strictly_inside
log_barrier = Setting(_LOG, barriers.LOG_BARRIER_VALUES, (*_SMOOTH, _has_value(LOG_BARRIER)))
inverse_barrier = Setting(
    _INVERSE, barriers.INVERSE_BARRIER_VALUES, (*_SMOOTH, _has_value(INVERSE_BARRIER))
)

convexity = hypothesis("f is convex", forall(u, z, f(u) + grad(u) @ (z - u) <= f(z)))
convex_constraints = hypothesis(
    "each g_j is convex", forall(j, u, z, g(j, u) + grad_g(j, u) @ (z - u) <= g(j, z))
)
x_star_feasible = hypothesis("x* is feasible", both(forall(j, g(j, x_star) <= 0), A @ x_star == b))
is_central = hypothesis("x*(τ) is the central point", LOG_BARRIER.is_central(x_tau))
is_inverse_central = hypothesis("x*(τ) is the central point", INVERSE_BARRIER.is_central(x_tau))

_PROGRAM = (
    "f and each g_j are convex and differentiable. x* is the optimum, though any feasible point "
    "will do. F = f + B/τ, where "
)
_CONVEX = differentiable, differentiable_constraints, convexity, convex_constraints, x_star_feasible
_MULTIPLIER = (
    " As x*(τ) minimises F on Ax = b, Lagrange's condition, which is trusted, says that "
    "∇F + Aᵀλ = 0 has a solution there. Let λ* be the shortest, which the pseudo-inverse ⁺ "
    "gives."
)
central = Setting(_PROGRAM + _LOG + _MULTIPLIER, barriers.CENTRAL_POINTS, (*_CONVEX, is_central))
inverse_central = Setting(
    _PROGRAM + _INVERSE, barriers.INVERSE_CENTRAL_POINTS, (*_CONVEX, is_inverse_central)
)

mu = define("μ_{#0}", j, body=-(1 / (tau * g(j, x_tau))))
inverse_mu = define("μ_{#0}", j, body=1 / (tau * g(j, x_tau) ** 2))


def _multiplier(barrier: Barrier) -> Term:
    """The vector that Lagrange's condition gives at the central point. It is written out, since
    `barrier.multiplier` would print as a function of the point."""
    return let("λ^{*}", -(solve_transposed @ (grad(x_tau) + barrier.gradient(x_tau) / tau)))


lambda_star, inverse_lambda = _multiplier(LOG_BARRIER), _multiplier(INVERSE_BARRIER)
tau_inside = hypothesis("x*(τ) is strictly feasible", interior(x_tau))
tau_on_plane = hypothesis("x*(τ) meets the equalities", A @ x_tau == b)
# Opaque, so a proof knows nothing of it; an instance computes it as the best fit.
_slope = grad(x_tau) + Sum(j, mu(j) * grad_g(j, x_tau))
any_multiplier = define("λ", body=-(solve_transposed @ _slope), name="fitted", opaque=True)()
stationarity = hypothesis("stationarity", _slope + A.T @ any_multiplier == 0)
convex_program = Setting(
    f"F = f + B/τ, μ_j = −1/(τ g_j(x*(τ))), and {_LOG}",
    barriers.CENTRAL_POINTS,
    (convexity, convex_constraints, tau_inside, tau_on_plane, stationarity),
)

is_linear = hypothesis(
    "f and each g_j are affine",
    both(
        forall(u, z, f(u) + grad(u) @ (z - u) == f(z)),
        forall(j, u, z, g(j, u) + grad_g(j, u) @ (z - u) == g(j, z)),
    ),
)
all_active = hypothesis("every constraint is active at x*", forall(j, g(j, x_star) == 0))
linear_program = central.further("", barriers.VERTEX_PROGRAMS, is_linear, all_active)

"""The barrier method. A central point carries a dual point, which bounds its gap by m/τ."""

from theorems.claim import Origin, claim
from theorems.notes import METHODS
from theorems.proof.base.calculus import (
    INVERSE_BARRIER,
    LOG_BARRIER,
    Barrier,
    f,
    g,
    grad,
    grad_g,
    h,
    hessian_g,
    interior,
    j,
    m,
    tau,
)
from theorems.proof.base.reals import log, log_is_concave
from theorems.proof.base.sets import A, b, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import Fact, suppose
from theorems.proof.steps import Proof, calc, have, qed
from theorems.proof.terms import Sum, Symbol, both, define, forall, implies
from theorems.settings import barrier as given
from theorems.settings.barrier import mu, strictly_inside, x, x_star, x_tau

BARRIERS, GAP = METHODS("Common barrier functions"), METHODS("Suboptimality gap of central point")
normal, bend = grad_g(j, x), hessian_g(j, x) @ h


@claim("The log barrier's gradient", given=given.log_barrier, notes=BARRIERS)
def log_barrier_gradient() -> Proof:
    """The derivative of −log(−a) is 1/(−a). Each wall pushes along its normal, in inverse
    proportion to the slack."""
    formula = LOG_BARRIER.gradient(x) == Sum(j, normal / -g(j, x))
    return qed(formula, have(formula, by=LOG_BARRIER.chain_rule(x, strictly_inside)[0]))


@claim("The log barrier's Hessian", given=given.log_barrier, notes=BARRIERS)
def log_barrier_hessian() -> Proof:
    """The second derivative of −log(−a) is 1/a². So each wall adds the outer product of its normal
    over the squared slack, and its own curvature over the slack. Here it is applied to h."""
    formula = LOG_BARRIER.hessian(x) @ h == (
        Sum(j, (normal @ h) / g(j, x) ** 2 * normal) + Sum(j, bend / -g(j, x))
    )
    return qed(
        forall(h, formula), have(formula, by=LOG_BARRIER.chain_rule(x, strictly_inside)[1](h))
    )


@claim("The inverse barrier's derivatives", given=given.inverse_barrier, notes=BARRIERS)
def inverse_barrier_derivatives() -> Proof:
    """The derivatives of −1/a are 1/a² and −2/a³: the log barrier's, each one power steeper."""
    first, second = INVERSE_BARRIER.chain_rule(x, strictly_inside)
    gradient = INVERSE_BARRIER.gradient(x) == Sum(j, normal / g(j, x) ** 2)
    hessian = INVERSE_BARRIER.hessian(x) @ h == (
        Sum(j, 2 * (normal @ h) / (-g(j, x)) ** 3 * normal) + Sum(j, bend / g(j, x) ** 2)
    )
    return qed(
        both(gradient, forall(h, hessian)), have(gradient, by=first), have(hessian, by=second(h))
    )


def _lagrangian(barrier: Barrier, prices: Symbol) -> Symbol:
    penalties = Sum(j, prices(j) * g(j, u)) + barrier.multiplier(x_tau) @ (A @ u - b)
    return define("ℒ(#0)", u, body=f(u) + penalties)


def _stationary(barrier: Barrier, prices: Symbol, is_central: Fact) -> Fact:
    """Lagrange's condition for F, read as the gradient of the Lagrangian being zero."""
    return have(
        grad(x_tau) + Sum(j, prices(j) * grad_g(j, x_tau)) + A.T @ barrier.multiplier(x_tau) == 0,
        by=[
            barrier.lagrange_condition(x_tau, is_central),
            1 / tau * barrier.gradient_rule(x_tau, is_central[0]),
        ],
    )


def _least(lagrangian: Symbol, prices: Symbol, is_central: Fact, stationary: Fact) -> Fact:
    """The Lagrangian is convex, so it is least where it is stationary."""
    tangent = g(j, x_tau) + grad_g(j, x_tau) @ (z - x_tau)
    each = have(
        prices(j) * tangent <= prices(j) * g(j, z),
        by=prices(j) * given.convex_constraints(j, x_tau, z),
        using=is_central[0](j),
    )
    return have(
        lagrangian(x_tau) <= lagrangian(z),
        by=[given.convexity(x_tau, z), each.summed(j), (z - x_tau) @ stationary],
    )


def _below_optimum(lagrangian: Symbol, barrier: Barrier, prices: Symbol, is_central: Fact) -> Fact:
    """At a feasible point the Lagrangian is at most f."""
    inequalities, equalities = given.x_star_feasible
    each = have(
        prices(j) * g(j, x_star) <= 0, by=prices(j) * inequalities(j), using=is_central[0](j)
    )
    return have(
        lagrangian(x_star) <= f(x_star), by=[each.summed(j), barrier.multiplier(x_tau) @ equalities]
    )


inside, on_plane, _ = given.is_central


@claim("The modified KKT conditions", given=given.central, notes=GAP)
def modified_kkt() -> Proof:
    """Put μ_j = −1/(τ g_j). Then Lagrange's condition for F reads as the KKT conditions of the
    original problem, except that each product −μ_j g_j is 1/τ instead of 0."""
    stationary = _stationary(LOG_BARRIER, mu, given.is_central)
    positive, slack = 0 < mu(j), -(mu(j) * g(j, x_tau)) == 1 / tau
    return qed(
        both(stationary.prop, forall(j, both(positive, slack))),
        stationary,
        have(positive, using=inside(j), why="g_j is negative"),
        have(slack, using=inside(j), why="the definition of μ_j"),
    )


@claim(
    "The modified KKT conditions find the central path",
    given=given.convex_program,
    notes=METHODS("Central path"),
)
def central_path() -> Proof:
    """The converse. A strictly feasible point that meets the conditions minimises F, because f,
    each g_j and −log(−a) all lie above their tangents. The central path is the curve of these."""
    F, multiplier, away = LOG_BARRIER.F, given.any_multiplier, z - x_tau
    here, there = given.tau_inside(j), suppose(interior(z))(j)
    each = (
        calc(mu(j) * (grad_g(j, x_tau) @ away), using=here)
        .le(mu(j) * (g(j, z) - g(j, x_tau)), by=mu(j) * given.convex_constraints(j, x_tau, z))
        .le(
            (log(-g(j, x_tau)) - log(-g(j, z))) / tau,
            by=mu(j) * log_is_concave(-g(j, x_tau), -g(j, z), here, there),
        )
    )
    z_on_plane = suppose(A @ z == b)
    return qed(
        forall(z, implies(interior(z), A @ z == b, F(x_tau) <= F(z))),
        calc(F(x_tau))
        .le(
            F(z) - (grad(x_tau) + Sum(j, mu(j) * grad_g(j, x_tau))) @ away,
            by=[given.convexity(x_tau, z), each.summed(j)],
        )
        .eq(F(z) + multiplier @ (A @ away), by=away @ given.stationarity)
        .eq(F(z), by=[multiplier @ z_on_plane, multiplier @ given.tau_on_plane]),
    )


@claim("A central point carries a dual point", given=given.central, notes=GAP)
def central_dual_point() -> Proof:
    """With the multipliers μ and λ of the modified KKT conditions, the central point minimises the
    Lagrangian ℒ over the whole space. The dual value there is f less 1/τ for each constraint."""
    lagrangian = _lagrangian(LOG_BARRIER, mu)
    stationary, prices = modified_kkt()
    value = lagrangian(x_tau) == f(x_tau) - m / tau
    return qed(
        both(forall(z, lagrangian(x_tau) <= lagrangian(z)), value),
        _least(lagrangian, mu, given.is_central, stationary),
        have(value, by=[prices(j)[1].summed(j), LOG_BARRIER.multiplier(x_tau) @ on_plane]),
    )


@claim("A central point is within m/τ of optimal", given=given.central, notes=GAP, is_bound=True)
def barrier_gap() -> Proof:
    """The Lagrangian at the central point is f − m/τ. It is least there, and at the optimum it is
    at most f*, since there every μ_j g_j is at most 0."""
    lagrangian = _lagrangian(LOG_BARRIER, mu)
    least, value = central_dual_point()
    below = _below_optimum(lagrangian, LOG_BARRIER, mu, given.is_central)
    return qed(
        f(x_tau) - f(x_star) <= m / tau,
        calc(f(x_tau) - f(x_star))
        .eq(lagrangian(x_tau) + m / tau - f(x_star), by=value)
        .le(lagrangian(x_star) + m / tau - f(x_star), by=least(x_star))
        .le(m / tau, by=below),
    )


@claim(
    "The inverse barrier's gap is B/τ",
    given=given.inverse_central,
    origin=Origin.OURS,
    is_bound=True,
)
def inverse_barrier_gap() -> Proof:
    """The same argument, with the multipliers μ_j = 1/(τ g_j²) that this barrier gives. Now each
    constraint costs 1/(−τ g_j), so the bound is the barrier's own value and not m/τ."""
    barrier, is_central = INVERSE_BARRIER, given.is_inverse_central
    prices = define("μ_{#0}", j, body=1 / (tau * g(j, x_tau) ** 2))
    lagrangian, bound = _lagrangian(barrier, prices), barrier.value(x_tau) / tau
    cost = have(prices(j) * g(j, x_tau) == 1 / (tau * g(j, x_tau)), using=is_central[0](j))
    least = _least(lagrangian, prices, is_central, _stationary(barrier, prices, is_central))
    return qed(
        f(x_tau) - f(x_star) <= bound,
        calc(f(x_tau) - f(x_star))
        .eq(
            lagrangian(x_tau) + bound - f(x_star),
            by=[cost.summed(j), barrier.multiplier(x_tau) @ is_central[1]],
        )
        .le(lagrangian(x_star) + bound - f(x_star), by=least.forall(z)(x_star))
        .le(bound, by=_below_optimum(lagrangian, barrier, prices, is_central)),
    )


@claim("A linear program attains m/τ", given=given.linear_program, origin=Origin.OURS)
def barrier_gap_attained() -> Proof:
    """If everything is affine the Lagrangian is constant, and if every constraint is active at the
    optimum it equals f* there. Both inequalities in the proof of the gap become equations."""
    objective, constraints = given.is_linear
    stationary, prices = modified_kkt()
    away, multiplier = x_star - x_tau, LOG_BARRIER.multiplier(x_tau)
    each = have(
        mu(j) * (grad_g(j, x_tau) @ away) == 1 / tau,
        by=[mu(j) * constraints(j, x_tau, x_star), mu(j) * given.all_active(j), prices(j)[1]],
        using=inside(j),
    )
    return qed(
        f(x_tau) - f(x_star) == m / tau,
        calc(f(x_tau) - f(x_star))
        .eq(-(grad(x_tau) @ away), by=objective(x_tau, x_star))
        .eq(
            Sum(j, mu(j) * (grad_g(j, x_tau) @ away)),
            by=[away @ stationary, multiplier @ on_plane, multiplier @ given.x_star_feasible[1]],
        )
        .eq(m / tau, by=each.summed(j)),
    )

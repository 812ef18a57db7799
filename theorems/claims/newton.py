"""Newton's method under Ax = b stays feasible, descends, stops only at the minimiser, and is plain
Newton in the null space's coordinates. From an infeasible start it heals the constraint."""

from theorems.claim import Origin, claim
from theorems.notes import METHODS
from theorems.proof.base.calculus import f, grad, lemma_2_27, minimises
from theorems.proof.base.sets import AFFINE, A, b, in_affine, member, z
from theorems.proof.facts import Fact, assumption, suppose
from theorems.proof.steps import Proof, calc, have, induction, qed
from theorems.proof.terms import (
    POSITIVE,
    Symbol,
    both,
    define,
    forall,
    iff,
    implies,
    sq,
    variable,
)
from theorems.settings import newton as given
from theorems.settings.newton import F, F_inverse, H, alpha, armijo_excess, k, t, v, w, x, x_tilde
from theorems.settings.projections import lam

FEASIBLE_START = METHODS("Newton's method with feasible start")
INFEASIBLE_START = METHODS("Newton's method with infeasible start")
slope, decrement = grad(x(k)) @ v(k), v(k) @ (H(k) @ v(k))


@claim("Newton's iterates stay feasible", given=given.feasible, notes=FEASIBLE_START)
def newton_stays_feasible() -> Proof:
    """Every direction has Av = 0, so no step of any length changes Ax."""

    def one_more(before: Fact) -> Fact:
        return have(A @ x(k + 1) == b, by=[before, t(k) * given.along_constraint(k)])

    return qed(
        forall(k, A @ x(k) == b), induction(k, A @ x(k) == b, given.feasible_start, one_more)
    )


@claim("Newton's direction leads downhill", given=given.backtracking, notes=FEASIBLE_START)
def newton_descends() -> Proof:
    """Multiply the KKT system by v. The multiplier drops out, and the slope along v is minus the
    curvature along v, which is negative unless v = 0. Armijo's test keeps a share of that."""
    downhill = have(
        slope == -decrement, by=[v(k) @ given.first_row(k), w(k) @ given.along_constraint(k)]
    )
    level = have(decrement <= 0, by=[downhill, suppose(0 <= slope)])
    return qed(
        forall(
            k, both(slope == -decrement, implies(0 <= slope, v(k) == 0), f(x(k + 1)) <= f(x(k)))
        ),
        downhill,
        given.nonsingular(k, v(k), given.along_constraint(k), level),
        calc(f(x(k + 1)))
        .le(f(x(k)) + alpha * t(k) * slope, by=given.armijo(k))
        .le(f(x(k)), by=[alpha * t(k) * downhill, alpha * t(k) * given.curved(k, v(k))]),
    )


@claim("Backtracking stops", given=given.backtracking, notes=FEASIBLE_START)
def backtracking_stops() -> Proof:
    """Armijo's line is less steep than f by ε = (1 − α)|∇fᵀv|. By the definition of a derivative,
    f stays within ε of its own slope for all steps up to some δ > 0. That limit is outside the
    kernel. The powers of β fall below δ, and the first that does passes the test."""
    n, s = variable("n", first=0), variable("s", sign=POSITIVE)
    epsilon = variable("epsilon", look="ε", sign=POSITIVE)
    delta = Symbol("delta", "δ_{#0}(#1)", sign=POSITIVE)
    follows_slope = f(x(k) + s * v(k)) - f(x(k)) <= s * (slope + epsilon)
    derivative = assumption(
        "a difference quotient tends to the derivative",
        forall(k, epsilon, s, implies(s <= delta(k, epsilon), follows_slope)),
    )
    margin, trial = (1 - alpha) * -slope, given.beta**n
    downhill, short = suppose(slope < 0), suppose(trial <= delta(k, margin))
    close = derivative(k, margin, trial, short, using=[downhill, given.fractions[0]])
    return qed(
        forall(k, n, implies(downhill.prop, short.prop, armijo_excess(trial) <= 0)),
        have(armijo_excess(trial) <= 0, by=close),
    )


@claim(
    "The direction is zero exactly at the minimiser",
    given=given.feasible,
    notes=METHODS("the lemma on Newton's direction"),
)
def newton_zero_direction() -> Proof:
    """If v = 0, the KKT system is Lagrange's condition, and f is convex. If x_k is a minimiser,
    the feasible direction v cannot lead downhill, so it has no curvature and is zero."""
    z_in, away = suppose(member(z, AFFINE)), z - x(k)
    lagrange = have(grad(x(k)) + A.T @ w(k) == 0, by=given.first_row(k), using=suppose(v(k) == 0))
    feasible = newton_stays_feasible(k)
    least = (
        calc(f(x(k)))
        .le(f(z) - grad(x(k)) @ away, by=given.convexity(x(k), z))
        .eq(f(z), by=[away @ lagrange, w(k) @ in_affine(z)[0](z_in), w(k) @ feasible])
    )
    ahead = have(A @ (x(k) + v(k)) == b, by=[feasible, given.along_constraint(k)])
    uphill = lemma_2_27(
        AFFINE,
        in_affine(x(k))[1](feasible),
        suppose(minimises(x(k), AFFINE)),
        in_affine(x(k) + v(k))[1](ahead),
    )
    level = have(
        decrement <= 0, by=[uphill, v(k) @ given.first_row(k), w(k) @ given.along_constraint(k)]
    )
    return qed(
        forall(k, iff(v(k) == 0, minimises(x(k), AFFINE))),
        least,
        given.nonsingular(k, v(k), given.along_constraint(k), level),
    )


@claim(
    "It is Newton's method on the reduced problem",
    given=given.with_reduction,
    notes=METHODS("Convergence analysis of Newton's method"),
)
def reduced_newton() -> Proof:
    """Write x_k = x̃ + Fz_k. Both v_k and Fu_k solve the Newton equation along the null space, so
    they are equal. Then every trial step meets the same Armijo test, and z moves by t_k u_k."""
    u, s = given.reduced_step(k), variable("s", sign=POSITIVE)
    z_at = define("z_{#0}", k, body=F_inverse @ (x(k) - x_tilde))
    on_plane = have(A @ (x(k) - x_tilde) == 0, by=[newton_stays_feasible(k), given.anchored])
    position = have(x(k) == x_tilde + F @ z_at(k), by=given.spans(x(k) - x_tilde, on_plane))

    apart = v(k) - F @ u
    along = have(A @ apart == 0, by=[given.along_constraint(k), given.in_null_space(u)])
    level = have(
        apart @ (H(k) @ apart) <= 0,
        by=[
            apart @ given.first_row(k),
            w(k) @ along,
            (F_inverse @ apart) @ given.reduced_system(k),
            (H(k) @ (F @ u) + grad(x(k))) @ given.spans(apart, along),
        ],
    )
    same = have(v(k) == F @ u, by=given.nonsingular(k, apart, along, level))
    same_trial = x(k) + s * v(k) == x_tilde + F @ (z_at(k) + s * u)
    same_slope = slope == (F.T @ grad(x(k))) @ u
    moves = z_at(k + 1) == z_at(k) + t(k) * u
    return qed(
        forall(k, both(position.prop, same.prop, forall(s, same_trial), same_slope, moves)),
        position,
        same,
        have(same_trial, by=[position, s * same]),
        have(same_slope, using=same),
        have(moves, by=t(k) * given.independent(u), using=same),
    )


@claim(
    "Each step heals its share of the constraint",
    given=given.infeasible,
    notes=INFEASIBLE_START,
    origin=Origin.COMPLETION,
)
def infeasible_start_residual() -> Proof:
    """Ask the direction to repair the constraint: Av = b − Ax. A step of length t then leaves
    1 − t of the violation, so the first full step reaches the set, and no later one leaves it."""
    violation = A @ x(k) - b
    shrinks = A @ x(k + 1) - b == (1 - t(k)) * violation
    return qed(forall(k, shrinks), have(shrinks, by=t(k) * given.towards_constraint(k)))


@claim(
    "The residual falls at first along the infeasible direction",
    given=given.infeasible,
    notes=INFEASIBLE_START,
    origin=Origin.COMPLETION,
)
def infeasible_start_descends() -> Proof:
    """Off the constraint f may have to rise, so the line search watches the residual of the KKT
    conditions, r = (∇f + Aᵀλ, Ax − b). Its derivative along the step is −r, for any current λ.
    That is a slope at the present point only: a long step can still raise ‖r‖. And a point where
    r is zero is a minimiser."""
    dual, primal = grad(x(k)) + A.T @ lam, A @ x(k) - b
    dual_rate, primal_rate = H(k) @ v(k) + A.T @ (w(k) - lam), A @ v(k)
    falls = dual @ dual_rate + primal @ primal_rate == -(sq(dual) + sq(primal))

    stationary, feasible = suppose(grad(x(k)) + A.T @ w(k) == 0), suppose(A @ x(k) == b)
    z_feasible = in_affine(z)[0](suppose(member(z, AFFINE)))
    return qed(
        forall(
            k,
            both(
                forall(lam, falls), implies(stationary.prop, feasible.prop, minimises(x(k), AFFINE))
            ),
        ),
        have(falls, by=[dual @ given.first_row(k), primal @ given.towards_constraint(k)]),
        calc(f(x(k)))
        .le(f(z) - grad(x(k)) @ (z - x(k)), by=given.convexity(x(k), z))
        .eq(f(z), by=[(z - x(k)) @ stationary, w(k) @ z_feasible, w(k) @ feasible]),
    )

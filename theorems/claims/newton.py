"""Newton's method under Ax = b stays feasible, descends, stops only at the minimiser, and is plain
Newton in the null space's coordinates. From an infeasible start it heals the constraint."""

from theorems.proof.base.sets import AFFINE, A, b, in_affine
from theorems.proof.terms import Symbol
from theorems.settings.newton import *
from theorems.settings.projections import lam
from theorems.vocabulary import *

# x(k + 1) is x(k) + t(k) v(k), H(k) is ∇²f(x_k), and AFFINE is Ω, the set Ax = b. v @ w is vᵀw.
# v(k) and multiplier(k), printed λ_k, solve the KKT system. Its first_row is Hv + Aᵀλ = −∇f. Its
# second is Av = 0 (along_constraint), or from an infeasible start Av = b − Ax (towards_constraint).
slope = grad(x(k)) @ v(k)  # of f, along Newton's direction
curvature = v(k) @ (H(k) @ v(k))
s = variable("s", sign=POSITIVE)  # any trial step

FEASIBLE_START = METHODS("Newton's method with feasible start")
INFEASIBLE_START = METHODS("Newton's method with infeasible start")


@claim("Newton's iterates stay feasible", given=feasible, notes=FEASIBLE_START)
def newton_stays_feasible() -> Proof:
    """Every direction has Av = 0, so no step of any length changes Ax."""
    unchanged = (
        calc(A @ x(k + 1))
        .eq(A @ x(k) + t(k) * (A @ v(k)), why="x_{k+1} = x_k + t_k v_k")
        .eq(A @ x(k), by=along_constraint)
    )
    return qed(
        forall(k, A @ x(k) == b), induction(k, A @ x(k) == b, by=[feasible_start, unchanged])
    )


@claim("Newton's direction leads downhill", given=backtracking, notes=FEASIBLE_START)
def newton_descends() -> Proof:
    """Multiply the KKT system by v. The multiplier drops out, and the slope along v is minus the
    curvature along v, which is negative unless v = 0. Armijo's test keeps a share of that."""
    downhill = (
        calc(slope, "The slope is minus the curvature")
        .eq(-curvature - multiplier(k) @ (A @ v(k)), by=first_row)
        .eq(-curvature, by=along_constraint)
    )
    flat = have(curvature <= 0, by=[downhill, suppose(0 <= slope)])
    return qed(
        forall(
            k, both(slope == -curvature, implies(0 <= slope, v(k) == 0), f(x(k + 1)) <= f(x(k)))
        ),
        downhill,
        part(
            "Only v = 0 fails to lead downhill",
            have(v(k) == 0, by=[nonsingular, along_constraint, flat]),
        ),
        calc(f(x(k + 1)), "The step does not raise f")
        .le(f(x(k)) + alpha * t(k) * slope, by=armijo)
        .eq(f(x(k)) - alpha * t(k) * curvature, by=downhill)
        .le(f(x(k)), by=curved),
    )


@claim("Backtracking stops", given=backtracking, notes=FEASIBLE_START)
def backtracking_stops() -> Proof:
    """Armijo's line is less steep than f by ε = (1 − α)|∇fᵀv|. By the definition of a derivative,
    f stays within ε of its own slope for all steps up to some δ > 0. That limit is outside the
    kernel. The powers of β fall below δ, and the first that does passes the test."""
    n, error = variable("n", first=0), variable("epsilon", look="η", sign=POSITIVE)
    delta = Symbol("delta", "δ_{#0}(#1)", sign=POSITIVE)
    follows_slope = f(x(k) + s * v(k)) - f(x(k)) <= s * (slope + error)
    derivative = assumption(
        "a difference quotient tends to the derivative",
        forall(k, error, s, implies(s <= delta(k, error), follows_slope)),
    )
    epsilon, trial = let("ε", (1 - alpha) * -slope), beta**n
    is_short = trial <= delta(k, epsilon)
    passes = (
        calc(f(x(k) + trial * v(k)) - f(x(k)))
        .le(trial * (slope + epsilon), by=derivative(k, epsilon, trial, suppose(is_short)))
        .eq(alpha * trial * slope, why="ε was chosen for this")
    )
    return qed(
        forall(k, n, implies(slope < 0, is_short, armijo_excess(trial) <= 0)),
        have(armijo_excess(trial) <= 0, by=passes),
    )


@claim(
    "The direction is zero exactly at the minimiser",
    given=feasible,
    notes=METHODS("the lemma on Newton's direction"),
)
def newton_zero_direction() -> Proof:
    """If v = 0, the KKT system is Lagrange's condition, and f is convex. If x_k is a minimiser,
    the feasible direction v cannot lead downhill, so it has no curvature and is zero."""
    is_minimiser = minimises(x(k), AFFINE)

    on_plane = have(A @ x(k) == b, by=newton_stays_feasible)
    lagrange = have(grad(x(k)) + A.T @ multiplier(k) == 0, by=[first_row, suppose(v(k) == 0)])
    least = (
        calc(f(x(k)), "If the direction is zero, x_k is a minimiser")
        .le(f(z) - grad(x(k)) @ (z - x(k)), by=convexity)
        .eq(f(z) + multiplier(k) @ (A @ z - A @ x(k)), by=lagrange)
        .eq(f(z), by=[in_affine(z), on_plane], why="Az = b = Ax_k")
    )

    here = have(member(x(k), AFFINE), by=[in_affine(x(k)), on_plane])
    still_on_plane = have(A @ (x(k) + v(k)) == b, by=[on_plane, along_constraint])
    ahead = have(member(x(k) + v(k), AFFINE), by=[in_affine, still_on_plane])
    flat = (
        calc(curvature)
        .eq(-slope, by=[first_row, along_constraint], why="multiply the first row by v_k")
        .le(0, by=[lemma_2_27, suppose(is_minimiser), here, ahead], why="v_k is feasible")
    )
    zero = part(
        "If x_k is a minimiser, the direction is zero",
        have(v(k) == 0, by=[nonsingular, along_constraint, flat]),
    )
    return qed(forall(k, iff(v(k) == 0, is_minimiser)), least, zero)


@claim(
    "It is Newton's method on the reduced problem",
    given=with_reduction,
    notes=METHODS("Convergence analysis of Newton's method"),
)
def reduced_newton() -> Proof:
    """Write x_k = x̃ + Fz_k. Both v_k and Fu_k solve the Newton equation along the null space, so
    they are equal. Then every trial step meets the same Armijo test, and z moves by t_k u_k."""
    # The columns of F are a basis of Null(A), and F_inverse gives coordinates in that basis.
    z, u = define("z_{#0}", k, body=F_inverse @ (x(k) - x_tilde)), reduced_step
    on_plane = have(A @ (x(k) - x_tilde) == 0, by=[newton_stays_feasible, anchored])
    position = part(
        "Each iterate has coordinates z_k", have(x(k) == x_tilde + F @ z(k), by=[spans, on_plane])
    )

    apart = define("d_{#0}", k, body=v(k) - F @ u(k))(k)
    along = have(A @ apart == 0, by=[along_constraint, in_null_space])
    spanned = have(F @ (F_inverse @ apart) == apart, by=[spans, along])
    residual = grad(x(k)) + H(k) @ (F @ u(k))
    flat = (
        calc(apart @ (H(k) @ apart))
        .eq(-(apart @ residual), by=[first_row, along])
        .eq(-((F_inverse @ apart) @ (F.T @ residual)), by=spanned)
        .eq(0, by=reduced_system)
    )
    same = part(
        "The directions agree: their difference d_k lies in Null(A) and has no curvature",
        have(v(k) == F @ u(k), by=[nonsingular(k, apart), along, flat]),
    )

    same_trial = x(k) + s * v(k) == x_tilde + F @ (z(k) + s * u(k))
    same_slope = slope == (F.T @ grad(x(k))) @ u(k)
    same_step = z(k + 1) == z(k) + t(k) * u(k)
    return qed(
        forall(k, both(position.prop, same.prop, forall(s, same_trial), same_slope, same_step)),
        position,
        same,
        have(same_trial, by=[position, same], why="both line searches try the same points"),
        have(same_slope, by=same, why="their Armijo tests use the same slope"),
        have(same_step, by=[same, independent], why="so both take the step t_k"),
    )


@claim(
    "Each step heals its share of the constraint",
    given=infeasible,
    notes=INFEASIBLE_START,
    origin=Origin.COMPLETION,
)
def infeasible_start_residual() -> Proof:
    """Ask the direction to repair the constraint: Av = b − Ax. A step of length t then leaves
    1 − t of the violation, so the first full step reaches the set, and no later one leaves it."""
    return qed(
        forall(k, A @ x(k + 1) - b == (1 - t(k)) * (A @ x(k) - b)),
        calc(A @ x(k + 1) - b)
        .eq(A @ x(k) - b + t(k) * (A @ v(k)), why="x_{k+1} = x_k + t_k v_k")
        .eq((1 - t(k)) * (A @ x(k) - b), by=towards_constraint),
    )


@claim(
    "The residual falls at first along the infeasible direction",
    given=infeasible,
    notes=INFEASIBLE_START,
    origin=Origin.COMPLETION,
)
def infeasible_start_descends() -> Proof:
    """Off the constraint f may have to rise, so the line search watches the residual of the KKT
    conditions, r = (∇f + Aᵀλ, Ax − b). Its derivative along the step is −r, for any current λ.
    That is a slope at the present point only: a long step can still raise ‖r‖. And a point where
    r is zero is a minimiser."""
    dual, primal = grad(x(k)) + A.T @ lam, A @ x(k) - b  # the two halves of r
    dual_rate, primal_rate = H(k) @ v(k) + A.T @ (multiplier(k) - lam), A @ v(k)  # and their rates
    dual_falls = have(dual_rate == -dual, by=first_row)
    primal_falls = have(primal_rate == -primal, by=towards_constraint)
    falls = dual @ dual_rate + primal @ primal_rate == -(sq(dual) + sq(primal))

    stationary, on_plane = grad(x(k)) + A.T @ multiplier(k) == 0, A @ x(k) == b
    solved = implies(stationary, on_plane, minimises(x(k), AFFINE))
    return qed(
        forall(k, both(forall(lam, falls), solved)),
        part(
            "Along the step r has derivative −r, so ‖r‖²/2 has slope −‖r‖²",
            have(falls, by=[dual_falls, primal_falls]),
        ),
        calc(f(x(k)), "Where r is zero, x_k is a minimiser")
        .le(f(z) - grad(x(k)) @ (z - x(k)), by=convexity)
        .eq(f(z) + multiplier(k) @ (A @ z - A @ x(k)), by=suppose(stationary))
        .eq(f(z), by=[in_affine(z), suppose(on_plane)], why="Az = b = Ax_k"),
    )

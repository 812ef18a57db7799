"""The barrier method. A central point carries a dual point, which bounds its gap by m/τ."""

from theorems.proof.base.calculus import *
from theorems.proof.base.sets import A, b
from theorems.settings.barrier import *
from theorems.vocabulary import *

# v @ w is vᵀw, g(j, x) is g_j(x), grad_g(j, x) is its gradient, and Sum(j, ...) runs over 1, …, m.
# x_tau is the central point x*(τ), which minimises F = f + B/τ subject to Ax = b,
# where B is the barrier, −Σ log(−g_j) unless the claim says otherwise.
# x_star is the optimum, so f(x_star) is the notes' f*. u and z are any points.
# mu(j) is μ_j = −1/(τ g_j(x*(τ))), and the vector lambda_star is λ*, the multiplier of Ax = b.
# The Lagrangian, with those multipliers held fixed, and its gradient:
L = define("ℒ(#0)", u, body=f(u) + Sum(j, mu(j) * g(j, u)) + lambda_star @ (A @ u - b))
grad_L = define("∇ℒ(#0)", u, body=grad(u) + Sum(j, mu(j) * grad_g(j, u)) + A.T @ lambda_star)
grad_B, chain_rule = LOG_BARRIER.gradient, LOG_BARRIER.gradient_rule
lagrange_condition = LOG_BARRIER.lagrange_condition  # ∇F + Aᵀλ* = 0 where F is least

BARRIERS, GAP = METHODS("Common barrier functions"), METHODS("Suboptimality gap of central point")


@claim("The log barrier's gradient", given=log_barrier, notes=BARRIERS)
def log_barrier_gradient() -> Proof:
    """The derivative of −log(−a) is 1/(−a). Each wall pushes along its normal, in inverse
    proportion to the slack."""
    gradient = grad_B(x) == Sum(j, grad_g(j, x) / -g(j, x))
    return qed(gradient, have(gradient, by=LOG_BARRIER.chain_rule(x)))


@claim("The log barrier's Hessian", given=log_barrier, notes=BARRIERS)
def log_barrier_hessian() -> Proof:
    """The second derivative of −log(−a) is 1/a². So each wall adds the outer product of its normal
    over the squared slack, and its own curvature over the slack. Here it is applied to h."""
    hessian = LOG_BARRIER.hessian(x) @ h == (
        Sum(j, (grad_g(j, x) @ h) / g(j, x) ** 2 * grad_g(j, x))
        + Sum(j, hessian_g(j, x) @ h / -g(j, x))
    )
    return qed(forall(h, hessian), have(hessian, by=LOG_BARRIER.chain_rule(x)))


@claim("The inverse barrier's derivatives", given=inverse_barrier, notes=BARRIERS)
def inverse_barrier_derivatives() -> Proof:
    """The derivatives of −1/a are 1/a² and −2/a³: the log barrier's, each one power steeper."""
    gradient = INVERSE_BARRIER.gradient(x) == Sum(j, grad_g(j, x) / g(j, x) ** 2)
    hessian = INVERSE_BARRIER.hessian(x) @ h == (
        Sum(j, 2 * (grad_g(j, x) @ h) / (-g(j, x)) ** 3 * grad_g(j, x))
        + Sum(j, hessian_g(j, x) @ h / g(j, x) ** 2)
    )
    return qed(
        both(gradient, forall(h, hessian)),
        have(gradient, by=INVERSE_BARRIER.chain_rule(x)),
        have(hessian, by=INVERSE_BARRIER.chain_rule(x)),
    )


@claim("The modified KKT conditions", given=central, notes=GAP)
def modified_kkt() -> Proof:
    """Put μ_j = −1/(τ g_j). Then Lagrange's condition for F reads as the KKT conditions of the
    original problem, except that each product −μ_j g_j is 1/τ instead of 0."""
    gradient = grad(x_tau) + Sum(j, mu(j) * grad_g(j, x_tau)) + A.T @ lambda_star
    positive, slack = 0 < mu(j), -(mu(j) * g(j, x_tau)) == 1 / tau
    return qed(
        both(gradient == 0, forall(j, both(positive, slack))),
        calc(gradient)
        .eq(grad(x_tau) + grad_B(x_tau) / tau + A.T @ lambda_star, by=chain_rule(x_tau))
        .eq(0, by=lagrange_condition(x_tau), why="x*(τ) minimises F subject to Ax = b"),
        have(positive, by=is_central, why="g_j(x*(τ)) is negative"),
        have(slack, why="the definition of μ_j"),
    )


@claim(
    "The modified KKT conditions find the central path",
    given=convex_program,
    notes=METHODS("Central path"),
)
def central_path() -> Proof:
    """The converse. A strictly feasible point that meets the conditions minimises F, because f,
    each g_j and −log(−a) all lie above their tangents. The central path is the curve of these."""
    F, away = LOG_BARRIER.F, z - x_tau
    one_wall = (
        calc(mu(j) * (grad_g(j, x_tau) @ away), "Each term of B/τ lies above its tangent")
        .le(mu(j) * (g(j, z) - g(j, x_tau)), by=convex_constraints, why="μ_j is positive")
        .le(
            (log(-g(j, x_tau)) - log(-g(j, z))) / tau,
            by=log_is_concave(-g(j, x_tau), -g(j, z), tau_inside(j), suppose(interior(z))(j)),
        )
    )
    return qed(
        forall(z, implies(interior(z), A @ z == b, F(x_tau) <= F(z))),
        calc(F(x_tau), "So does F, and its tangent is level along Ax = b")
        .le(
            F(z) - (grad(x_tau) + Sum(j, mu(j) * grad_g(j, x_tau))) @ away,
            by=[convexity, one_wall],
        )
        .eq(F(z) + any_multiplier @ (A @ away), by=stationarity)
        .eq(F(z), by=[suppose(A @ z == b), tau_on_plane]),
    )


@claim("A central point carries a dual point", given=central, notes=GAP)
def central_dual_point() -> Proof:
    """With the multipliers μ and λ* of the modified KKT conditions, the central point minimises
    the Lagrangian ℒ over the whole space. The dual value is f less 1/τ for each constraint."""
    positive = have(0 < mu(j), by=modified_kkt)
    return qed(
        both(forall(z, L(x_tau) <= L(z)), L(x_tau) == f(x_tau) - m / tau),
        calc(L(x_tau), "The Lagrangian is convex, so it is least where it is stationary")
        .eq(L(x_tau) + grad_L(x_tau) @ (z - x_tau), by=modified_kkt, why="stationarity")
        .le(L(z), by=[convexity, convex_constraints, positive], why="ℒ lies above its tangent"),
        calc(L(x_tau), "The dual value")
        .eq(f(x_tau) + Sum(j, mu(j) * g(j, x_tau)), by=is_central, why="Ax*(τ) = b")
        .eq(f(x_tau) - m / tau, by=modified_kkt, why="each of the m terms is −1/τ"),
    )


@claim("A central point is within m/τ of optimal", given=central, notes=GAP, is_bound=True)
def barrier_gap() -> Proof:
    """Take the Lagrangian ℒ with the multipliers μ_j = −1/(τ g_j(x*(τ))) and λ*. It is at most f
    at feasible points, it is least at the central point, and its value there is f − m/τ."""
    positive = have(0 < mu(j), by=is_central, why="g_j(x*(τ)) is negative")
    below = (
        calc(L(x_star), "At a feasible point the Lagrangian is at most f")
        .eq(f(x_star) + Sum(j, mu(j) * g(j, x_star)), by=x_star_feasible, why="Ax* = b")
        .le(f(x_star), by=[positive, x_star_feasible], why="each g_j(x*) ≤ 0")
    )
    stationary = (
        calc(grad_L(x_tau), "Its gradient vanishes at the central point")
        .eq(
            grad(x_tau) + grad_B(x_tau) / tau + A.T @ lambda_star,
            by=chain_rule(x_tau),
            why="the μ_j were chosen so that Σ μ_j ∇g_j = ∇B/τ there",
        )
        .eq(0, by=lagrange_condition(x_tau), why="x*(τ) minimises F = f + B/τ subject to Ax = b")
    )
    least = (
        calc(L(x_tau), "It is convex, so the central point minimises it")
        .eq(L(x_tau) + grad_L(x_tau) @ (z - x_tau), by=stationary)
        .le(L(z), by=[convexity, convex_constraints, positive], why="ℒ lies above its tangent")
    )
    value = (
        calc(L(x_tau), "Its value there is f − m/τ")
        .eq(f(x_tau) + Sum(j, mu(j) * g(j, x_tau)), by=is_central, why="Ax*(τ) = b")
        .eq(f(x_tau) - m / tau, why="each of the m terms is −1/τ, by the definition of μ_j")
    )
    return qed(
        f(x_tau) - f(x_star) <= m / tau,
        calc(f(x_tau) - f(x_star))
        .le(f(x_tau) - L(x_star), by=below)
        .le(f(x_tau) - L(x_tau), by=least)
        .eq(m / tau, by=value),
    )


@claim("The inverse barrier's gap is B/τ", given=inverse_central, origin=Origin.OURS, is_bound=True)
def inverse_barrier_gap() -> Proof:
    """The same argument, with the multipliers μ_j = 1/(τ g_j²) that this barrier gives. Now each
    constraint costs 1/(−τ g_j), so the bound is the barrier's own value and not m/τ."""
    B, mu, lambda_star = INVERSE_BARRIER.value, inverse_mu, inverse_lambda
    L = define("ℒ(#0)", u, body=f(u) + Sum(j, mu(j) * g(j, u)) + lambda_star @ (A @ u - b))
    grad_L = grad(x_tau) + Sum(j, mu(j) * grad_g(j, x_tau)) + A.T @ lambda_star

    nonnegative = have(0 <= mu(j), by=is_inverse_central, why="g_j(x*(τ)) is not 0")
    below = have(L(x_star) <= f(x_star), by=[nonnegative, x_star_feasible])
    stationary = (
        calc(grad_L)
        .eq(
            grad(x_tau) + INVERSE_BARRIER.gradient(x_tau) / tau + A.T @ lambda_star,
            by=INVERSE_BARRIER.gradient_rule(x_tau),
        )
        .eq(0, by=INVERSE_BARRIER.lagrange_condition(x_tau))
    )
    least = (
        calc(L(x_tau))
        .eq(L(x_tau) + grad_L @ (x_star - x_tau), by=stationary)
        .le(L(x_star), by=[convexity, convex_constraints, nonnegative], why="ℒ is convex")
    )
    value = have(
        L(x_tau) == f(x_tau) - B(x_tau) / tau, by=is_inverse_central, why="μ_j g_j = 1/(τ g_j)"
    )
    return qed(
        f(x_tau) - f(x_star) <= B(x_tau) / tau,
        calc(f(x_tau) - f(x_star))
        .le(f(x_tau) - L(x_star), by=below)
        .le(f(x_tau) - L(x_tau), by=least)
        .eq(B(x_tau) / tau, by=value),
    )


@claim("A linear program attains m/τ", given=linear_program, origin=Origin.OURS)
def barrier_gap_attained() -> Proof:
    """If every constraint is active at the optimum, the Lagrangian equals f* there. If everything
    is affine, it is constant. Both inequalities in the proof of the gap become equations."""
    return qed(
        f(x_tau) - f(x_star) == m / tau,
        calc(f(x_tau) - f(x_star))
        .eq(f(x_tau) - L(x_star), by=[all_active, x_star_feasible])
        .eq(f(x_tau) - L(x_tau) - grad_L(x_tau) @ (x_star - x_tau), by=is_linear, why="ℒ is affine")
        .eq(f(x_tau) - L(x_tau), by=modified_kkt, why="stationarity")
        .eq(m / tau, by=central_dual_point),
    )

"""The two barriers, the central point, and the barrier method."""

import math

import numpy as np
import scipy.linalg


def walls(constraints, x):
    """Slacks, gradients and Hessians, one row for each constraint."""
    values, gradients, hessians = (np.array([g[i](x) for g in constraints]) for i in range(3))
    return -values, gradients, hessians


def assemble(constraints, x, phi, push, bend):
    s, G, H = walls(constraints, x)
    if s.min() <= 0:
        return math.inf, None, None
    return phi(s).sum(), push(s) @ G, (G.T * bend(s)) @ G + np.tensordot(push(s), H, 1)


def right_log_vectorised(constraints, x):
    return assemble(constraints, x, lambda s: -np.log(s), lambda s: 1 / s, lambda s: s**-2.0)


def right_log_loop_with_the_point_first(x, gs):
    if any(g(x) >= 0 for g, _, _ in gs):
        return float("inf")
    value = gradient = hessian = 0
    for g, dg, ddg in gs:
        value -= math.log(-g(x))
        gradient -= dg(x) / g(x)
        hessian += np.outer(dg(x), dg(x)) / g(x) ** 2 - ddg(x) / g(x)
    return [value, gradient.tolist(), hessian.tolist()]


def wrong_log_inner_product(constraints, x):
    value, gradient, _ = right_log_vectorised(constraints, x)
    terms = zip(*walls(constraints, x), strict=True)
    return value, gradient, sum(a @ a / s**2 + H / s for s, a, H in terms)


def wrong_log_curvature_dropped(constraints, x):
    return right_log_vectorised([(g, dg, lambda x: np.diag(0 * x)) for g, dg, _ in constraints], x)


def wrong_log_slack_not_squared(constraints, x):
    return assemble(constraints, x, lambda s: -np.log(s), lambda s: 1 / s, lambda s: 1 / s)


def wrong_log_sign_of_gradient(constraints, x):
    return assemble(constraints, x, lambda s: -np.log(s), lambda s: -1 / s, lambda s: s**-2.0)


def wrong_log_base_ten(constraints, x):
    return assemble(constraints, x, lambda s: -np.log10(s), lambda s: 1 / s, lambda s: s**-2.0)


def wrong_log_last_constraint_only(constraints, x):
    return right_log_vectorised(constraints[-1:], x)


def wrong_log_finite_outside(constraints, x):
    return -np.log(abs(walls(constraints, x)[0])).sum(), *right_log_vectorised(constraints, x)[1:]


def right_inverse_vectorised(constraints, x):
    return assemble(constraints, x, lambda s: 1 / s, lambda s: s**-2.0, lambda s: 2 * s**-3.0)


def right_inverse_einsum(inequalities, point):
    s, G, H = walls(inequalities, point)
    hessian = np.einsum("j,ja,jb->ab", 2 / s**3, G, G) + np.einsum("j,jab->ab", 1 / s**2, H)
    return np.where(s > 0, 1 / s, np.inf).sum(), np.einsum("j,ja->a", 1 / s**2, G), hessian


def wrong_inverse_factor_two_dropped(constraints, x):
    return assemble(constraints, x, lambda s: 1 / s, lambda s: s**-2.0, lambda s: s**-3.0)


def wrong_inverse_sign_of_value(constraints, x):
    return assemble(constraints, x, lambda s: -1 / s, lambda s: s**-2.0, lambda s: 2 * s**-3.0)


def wrong_inverse_derivatives_of_the_log(constraints, x):
    return assemble(constraints, x, lambda s: 1 / s, lambda s: 1 / s, lambda s: s**-2.0)


def wrong_inverse_finite_outside(constraints, x):
    return (1 / walls(constraints, x)[0]).sum(), *right_inverse_einsum(constraints, x)[1:]


def centre(objective, constraints, x, tau, A, done, barrier=right_log_vectorised, most=200):
    """Damped Newton steps on τf + B, until done(the step, the squared decrement)."""
    f, gradient, hessian = objective
    F = np.eye(len(x)) if A is None or not len(A) else scipy.linalg.null_space(A)
    for _ in range(most):
        B, dB, ddB = barrier(constraints, x)
        g, value, t = tau * gradient(x) + dB, tau * f(x) + B, 1.0
        v = -F @ np.linalg.solve(F.T @ (tau * hessian(x) + ddB) @ F, F.T @ g)
        if done(v, -g @ v):
            break
        while tau * f(x + t * v) + barrier(constraints, x + t * v)[0] > value + 0.1 * t * g @ v:
            t /= 2
        x = x + t * v
    return x


def is_short(v, decrement):
    return np.linalg.norm(v) < 1e-6


def right_central_short_step(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau, A, is_short)


def right_central_stops_on_the_decrement(f, gs, x, t, A=None, b=None, tol=1e-6):
    return centre(f, gs, x, t, A, lambda v, decrement: decrement / t / 2 <= tol)


def wrong_central_tau_inverted(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, 1 / tau, A, is_short)


def wrong_central_mean_of_the_logarithms(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau * len(constraints), A, is_short)


def wrong_central_equalities_ignored(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau, None, is_short)


def wrong_central_inverse_barrier(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau, A, is_short, right_inverse_vectorised)


def wrong_central_five_newton_steps(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau, A, is_short, most=5)


def wrong_central_loose_centring(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau, A, lambda v, decrement: decrement / 2 <= 1e-2)


def schedule(m, tau0, growth, tolerance):
    taus = [tau0]
    while m / taus[-1] > tolerance:
        taus.append(taus[-1] * growth)
    return taus


def follow(objective, constraints, x, A, taus, done=is_short, most=200):
    return [x := centre(objective, constraints, x, tau, A, done, most=most) for tau in taus]


def right_path_start_listed_first(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return np.array([x0, *follow(objective, constraints, x0, A, taus)])


def right_path_boyd_and_vandenberghe(f0, fs, x, A=None, b=None, t=1.0, mu=10.0, eps=1e-6):
    """Algorithm 11.1 of Convex Optimization, centring until λ²/2 <= 1e-5."""
    points, gaps = [], []
    while True:
        x = centre(f0, fs, x, t, A, lambda v, decrement: decrement / 2 <= 1e-5)
        points.append(x)
        gaps.append(len(fs) / t)
        if len(fs) / t < eps:
            return points, gaps
        t *= mu


def wrong_path_one_centring_early(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return follow(objective, constraints, x0, A, taus[:-1] or taus)


def wrong_path_m_forgotten(objective, constraints, x0, A, b, tau0, growth, tolerance):
    return follow(objective, constraints, x0, A, schedule(1, tau0, growth, tolerance))


def wrong_path_counts_the_equalities(objective, constraints, x0, A, b, tau0, growth, tolerance):
    m = len(constraints) + (0 if A is None else len(A))
    return follow(objective, constraints, x0, A, schedule(m, tau0, growth, tolerance))


def wrong_path_grows_before_centring(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return follow(objective, constraints, x0, A, [tau * growth for tau in taus])


def wrong_path_growth_ignored(objective, constraints, x0, A, b, tau0, growth, tolerance):
    return follow(objective, constraints, x0, A, schedule(len(constraints), tau0, 10, tolerance))


def wrong_path_one_newton_step_each(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return follow(objective, constraints, x0, A, taus, most=1)


def wrong_path_same_array_in_every_row(objective, constraints, x0, A, b, tau0, growth, tolerance):
    x, path = x0.copy(), []
    for tau in schedule(len(constraints), tau0, growth, tolerance):
        x[:] = centre(objective, constraints, x, tau, A, is_short)
        path.append(x)
    return path


def wrong_log_slack_padded(constraints, x):
    return assemble(constraints, x, lambda s: -np.log(s + 1e-12), lambda s: 1 / s, lambda s: s**-2)


def wrong_log_of_the_product(constraints, x):
    product = walls(constraints, x)[0].prod()
    return -np.log(product) if product > 0 else np.inf, *right_log_vectorised(constraints, x)[1:]


def wrong_inverse_zero_slack_skipped(constraints, x):
    return right_inverse_vectorised([g for g in constraints if g[0](x) != 0], x)


def wrong_central_none_not_expected(objective, constraints, x0, tau, A=None, b=None):
    return x0 if A is None else centre(objective, constraints, x0, tau, A, is_short)


def wrong_central_equations_with_b_zero_dropped(objective, constraints, x0, tau, A=None, b=None):
    return centre(objective, constraints, x0, tau, A if np.any(b) else None, is_short)


def wrong_path_none_not_expected(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return [x0] * len(taus) if A is None else follow(objective, constraints, x0, A, taus)


def wrong_path_default_tolerance(objective, constraints, x0, A, b, tau0, growth, tolerance=1e-4):
    return follow(
        objective, constraints, x0, A, schedule(len(constraints), tau0, growth, tolerance)
    )


def wrong_path_default_growth(objective, constraints, x0, A, b, tau0, tolerance, growth=20.0):
    return follow(
        objective, constraints, x0, A, schedule(len(constraints), tau0, growth, tolerance)
    )


def wrong_path_at_least_two_points(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return follow(objective, constraints, x0, A, taus if taus[1:] else [tau0, tau0 * growth])


def wrong_path_at_most_twenty_points(objective, constraints, x0, A, b, tau0, growth, tolerance):
    taus = schedule(len(constraints), tau0, growth, tolerance)
    return follow(objective, constraints, x0, A, taus[:20])

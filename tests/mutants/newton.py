"""The equality-constrained quadratic program, and Newton's method from either kind of start."""

import numpy as np
import scipy.linalg


def kkt(Q, c, A, b):
    K = np.block([[Q, A.T], [A, np.zeros((len(b), len(b)))]])
    return np.split(np.linalg.solve(K, np.concatenate([-c, b])), [len(c)])


def right_qp_block_system(P, q, A, b):
    return kkt(P, q, A, b)


def right_qp_elimination(Q, c, A, b):
    anchor, F = np.linalg.pinv(A) @ b, scipy.linalg.null_space(A)
    x = anchor - F @ np.linalg.solve(F.T @ Q @ F, F.T @ (Q @ anchor + c))
    return list(x), list(np.linalg.lstsq(A.T, -Q @ x - c, rcond=None)[0])


def wrong_qp_sign_of_c(Q, c, A, b):
    return kkt(Q, -c, A, b)


def wrong_qp_sign_of_multipliers(Q, c, A, b):
    return kkt(Q, c, -A, -b)


def wrong_qp_half_forgotten(Q, c, A, b):
    return kkt(2 * Q, c, A, b)


def wrong_qp_b_ignored(Q, c, A, b):
    return kkt(Q, c, A, 0 * b)


def wrong_qp_needs_an_invertible_matrix(Q, c, A, b):
    inverse = np.linalg.pinv(Q)
    multipliers = -np.linalg.pinv(A @ inverse @ A.T) @ (b + A @ inverse @ c)
    return -inverse @ (c + A.T @ multipliers), multipliers


def wrong_qp_regularised(Q, c, A, b):
    return kkt(Q + 1e-3 * np.eye(len(c)), c, A, b)


def direction(objective, A, x):
    return kkt(objective[2](x), objective[1](x), A, np.zeros(len(A)))[0]


def armijo(objective, x, v, alpha, beta, t=1.0):
    value, slope = objective[0](x), objective[1](x) @ v
    while not objective[0](x + t * v) <= value + alpha * t * slope:
        t *= beta
    return t


def in_domain(objective, x, v, beta, t=1.0):
    while not np.isfinite(objective[0](x + t * v)):
        t *= beta
    return t


def damped(along, length, x0, tolerance, max_steps):
    xs = [x0]
    while len(xs) <= max_steps and np.linalg.norm(v := along(xs[-1])) > tolerance:
        xs.append(xs[-1] + length(xs[-1], v) * v)
    return xs


def with_length(length, objective, A, x0, tolerance, max_steps):
    return damped(lambda x: direction(objective, A, x), length, x0, tolerance, max_steps)


def with_direction(along, objective, x0, alpha, beta, tolerance, max_steps):
    return damped(
        along, lambda x, v: armijo(objective, x, v, alpha, beta), x0, tolerance, max_steps
    )


def right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance=1e-10, max_steps=200):
    return with_direction(
        lambda x: direction(objective, A, x), objective, x0, alpha, beta, tolerance, max_steps
    )


def right_newton_elimination(problem, A, b, start, alpha=0.25, beta=0.5):
    F = scipy.linalg.null_space(A)

    def along(x):
        return -F @ np.linalg.solve(F.T @ problem[2](x) @ F, F.T @ problem[1](x))

    return np.array(with_direction(along, problem, start, alpha, beta, 1e-8, 50))


def right_newton_stops_on_the_decrement(f, A, b, x0, alpha=0.25, beta=0.5, maxiter=100, eps=1e-10):
    x, trace = x0, [x0]
    for _ in range(maxiter):
        v = direction(f, A, x)
        if v @ f[2](x) @ v / 2 <= eps:
            break
        x = x + armijo(f, x, v, alpha, beta) * v
        trace.append(x)
    return x, trace


def wrong_newton_accepts_nan(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    def length(x, v, t=1.0):
        while objective[0](x + t * v) > objective[0](x) + alpha * t * objective[1](x) @ v:
            t *= beta
        return t

    return with_length(length, objective, A, x0, tolerance, max_steps)


def wrong_newton_no_armijo_test(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return with_length(
        lambda x, v: in_domain(objective, x, v, beta), objective, A, x0, tolerance, max_steps
    )


def wrong_newton_any_decrease(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, 0.0, beta, tolerance, max_steps)


def wrong_newton_alpha_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, 0.25, beta, tolerance, max_steps)


def wrong_newton_beta_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, 0.5, tolerance, max_steps)


def wrong_newton_search_starts_at_beta(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    def length(x, v):
        return armijo(objective, x, v, alpha, beta, t=beta)

    return with_length(length, objective, A, x0, tolerance, max_steps)


def wrong_newton_length_never_reset(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    lengths = [1.0]

    def length(x, v):
        lengths.append(armijo(objective, x, v, alpha, beta, t=lengths[-1]))
        return lengths[-1]

    return with_length(length, objective, A, x0, tolerance, max_steps)


def wrong_newton_hessian_computed_once(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    frozen = objective[0], objective[1], lambda x: objective[2](x0)
    return right_newton_textbook(frozen, A, b, x0, alpha, beta, tolerance, max_steps)


def wrong_newton_projects_the_free_step(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    def along(x):
        F = scipy.linalg.null_space(A)
        return -F @ F.T @ np.linalg.solve(objective[2](x), F @ F.T @ objective[1](x))

    return with_direction(along, objective, x0, alpha, beta, tolerance, max_steps)


def wrong_newton_constraint_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A[:0], b[:0], x0, alpha, beta, tolerance, max_steps)


def wrong_newton_stops_early(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, 1e-2, max_steps)


def wrong_newton_same_array_in_every_row(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    x, xs = x0, [x0]
    while len(xs) <= max_steps and np.linalg.norm(v := direction(objective, A, x)) > tolerance:
        x += armijo(objective, x, v, alpha, beta) * v
        xs.append(x)
    return xs


def residual(objective, A, b, x, nu):
    if not np.isfinite(objective[0](x)):
        return np.inf
    return np.linalg.norm(np.concatenate([objective[1](x) + A.T @ nu, A @ x - b]))


def primal_dual(objective, A, b, x0, nu, alpha, beta, tolerance, max_steps, longest=1.0):
    xs = [x0]
    for _ in range(max_steps):
        x, t = xs[-1], longest
        v, w = kkt(objective[2](x), objective[1](x), A, b - A @ x)
        if np.linalg.norm(v) <= tolerance:
            break
        before = residual(objective, A, b, x, nu)
        while residual(objective, A, b, x + t * v, nu + t * (w - nu)) > (1 - alpha * t) * before:
            t *= beta
        xs.append(x + t * v)
        nu = nu + t * (w - nu)
    return xs


def repairing(objective, A, b):
    return lambda x: kkt(objective[2](x), objective[1](x), A, b - A @ x)[0]


def right_infeasible_textbook(objective, A, b, x0, alpha, beta, tolerance=1e-10, max_steps=200):
    return primal_dual(objective, A, b, x0, np.zeros(len(b)), alpha, beta, tolerance, max_steps)


def right_infeasible_fitted_multipliers(objective, A, b, x0, alpha, beta, tol=1e-9, max_iter=200):
    nu = np.linalg.lstsq(A.T, -objective[1](x0), rcond=None)[0]
    return primal_dual(objective, A, b, x0, nu, alpha, beta, tol, max_iter)


def right_infeasible_stops_on_the_residual(f, A, b, x, alpha=0.25, beta=0.5, eps=1e-8):
    nu, rows = np.ones(len(b)), [x]
    while (before := residual(f, A, b, x, nu)) > eps:
        (dx, dnu), t = kkt(f[2](x), f[1](x) + A.T @ nu, A, b - A @ x), 1.0
        while residual(f, A, b, x + t * dx, nu + t * dnu) > (1 - alpha * t) * before:
            t *= beta
        x, nu = x + t * dx, nu + t * dnu
        rows.append(x)
    return np.array(rows), nu


def wrong_infeasible_never_repairs(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps)


def wrong_infeasible_projects_first(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    x1 = x0 - np.linalg.pinv(A) @ (A @ x0 - b)
    if not np.isfinite(objective[0](x1)):
        return right_infeasible_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps)
    return [x0, *right_newton_textbook(objective, A, b, x1, alpha, beta, tolerance, max_steps)]


def wrong_infeasible_searches_on_f(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    along = repairing(objective, A, b)
    return with_direction(along, objective, x0, alpha, beta, tolerance, max_steps)


def wrong_infeasible_full_steps(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return damped(repairing(objective, A, b), lambda x, v: 1.0, x0, tolerance, max_steps)


def wrong_infeasible_no_residual_test(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    def length(x, v):
        return in_domain(objective, x, v, beta)

    return damped(repairing(objective, A, b), length, x0, tolerance, max_steps)


def wrong_infeasible_search_starts_at_beta(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return primal_dual(objective, A, b, x0, 0 * b, alpha, beta, tolerance, max_steps, longest=beta)


def wrong_infeasible_beta_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_infeasible_textbook(objective, A, b, x0, alpha, 0.5, tolerance, max_steps)


def wrong_infeasible_stops_once_feasible(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    xs = right_infeasible_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps)
    return xs[: 1 + sum(np.linalg.norm(A @ x - b) > tolerance for x in xs)]


def wrong_qp_zero_without_equations(Q, c, A, b):
    return kkt(Q, c * bool(len(b)), A, b)


def wrong_newton_rests_without_equations(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(
        objective, A, b, x0, alpha, beta, tolerance, max_steps * bool(len(b))
    )


def wrong_newton_max_steps_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, 200)


def wrong_newton_one_step_too_many(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps + 1)


def wrong_newton_one_step_too_few(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps - 1)


def wrong_newton_no_step_becomes_200(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps or 200)


def wrong_newton_at_most_100_steps(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, min(max_steps, 100))


def wrong_newton_own_tight_tolerance(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, min(tolerance, 1e-6), max_steps)


def wrong_newton_tolerance_floored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, max(tolerance, 1e-6), max_steps)


def wrong_newton_default_tolerance(objective, A, b, x0, alpha, beta, tolerance=1e-3, max_steps=200):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps)


def wrong_newton_default_max_steps(objective, A, b, x0, alpha, beta, tolerance, max_steps=10):
    return right_newton_textbook(objective, A, b, x0, alpha, beta, tolerance, max_steps)


def wrong_infeasible_alpha_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_infeasible_textbook(objective, A, b, x0, 0.25, beta, tolerance, max_steps)


def wrong_infeasible_any_decrease(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_infeasible_textbook(objective, A, b, x0, 0.0, beta, tolerance, max_steps)


def wrong_infeasible_max_steps_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_infeasible_textbook(objective, A, b, x0, alpha, beta, tolerance, 200)


def wrong_infeasible_tolerance_ignored(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_infeasible_textbook(objective, A, b, x0, alpha, beta, 1e-7, max_steps)


def wrong_infeasible_rests_without_equations(f, A, b, x0, alpha, beta, tolerance, max_steps):
    return right_infeasible_textbook(f, A, b, x0, alpha, beta, tolerance, max_steps * bool(len(b)))


def wrong_infeasible_stops_on_the_gradient(objective, A, b, x0, alpha, beta, tolerance, max_steps):
    steps = max_steps * bool(objective[1](x0).any())
    return right_infeasible_textbook(objective, A, b, x0, alpha, beta, tolerance, steps)

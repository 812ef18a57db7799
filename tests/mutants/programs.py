"""The barrier method on linear and quadratic programs given as matrices."""

import numpy as np
import scipy.linalg


def centre(Q, c, A, b, x, tau, tolerance, F=None, most=500):
    """Newton's method on τ(x'Qx/2 + c'x) − Σ log(b − Ax), along the columns of F."""
    F = np.eye(len(x)) if F is None else F
    for _ in range(most):
        push = 1 / (b - A @ x)
        g, H = tau * (Q @ x + c) + push @ A, tau * Q + (A.T * push**2) @ A
        v = -F @ np.linalg.solve(F.T @ H @ F, F.T @ g)
        if -g @ v / 2 <= tolerance:
            break
        x = x + v / (1 + np.sqrt(-g @ v))
    return x


def follow(Q, c, A, b, x, m, tolerance, growth=10, F=None, centring=1e-10):
    tau, path = 1.0, [x]
    while True:
        path.append(centre(Q, c, A, b, path[-1], tau, centring, F))
        if m / tau <= tolerance:
            return path
        tau *= growth


def follow_lp(c, A, x0, m, tolerance, growth=10):
    n, F = len(c), scipy.linalg.null_space(A)
    return follow(np.zeros((n, n)), c, -np.eye(n), np.zeros(n), x0, m, tolerance, growth, F)


def right_lp_elimination(c, A, b, x0, tolerance):
    return follow_lp(c, A, x0, len(c), tolerance)[-1]


def right_lp_block_system_with_backtracking(c, A, b, x, eps, t=0.5, mu=35):
    while True:
        for _ in range(100):
            g = t * c - 1 / x
            K = np.block([[np.diag(x**-2.0), A.T], [A, np.zeros((len(b), len(b)))]])
            v, s = np.linalg.solve(K, np.r_[-g, 0 * b])[: len(x)], 1.0
            if v**2 @ x**-2.0 / 2 < 1e-8:
                break
            while (x + s * v).min() <= 0 or t * s * c @ v - np.log1p(
                s * v / x
            ).sum() > s * g @ v / 4:
                s /= 2
            x = x + s * v
        if len(x) / t < eps:
            return x, c @ x
        t *= mu


def wrong_lp_one_centring_early(c, A, b, x0, tolerance):
    return follow_lp(c, A, x0, len(c), tolerance)[-2]


def wrong_lp_one_short_centring_early(c, A, b, x0, tolerance):
    return follow_lp(c, A, x0, len(c), tolerance, growth=1.5)[-2]


def wrong_lp_counts_the_rows(c, A, b, x0, tolerance):
    return follow_lp(c, A, x0, len(b), tolerance)[-1]


def wrong_lp_own_tolerance(c, A, b, x0, tolerance):
    return follow_lp(c, A, x0, len(c), 1e-5)[-1]


def wrong_lp_relative_tolerance(c, A, b, x0, tolerance):
    return follow_lp(c, A, x0, len(c), tolerance * max(1, abs(c @ x0)))[-1]


def wrong_lp_equations_ignored(c, A, b, x0, tolerance):
    return follow_lp(abs(c) + 1, 0 * A, x0, len(c), tolerance)[-1]


def right_bqp_with_its_path(Q, c, A, b, x0, tolerance):
    return follow(Q, c, A, b, x0, len(b), tolerance)


def right_bqp_one_tolerance_for_both(P, q, G, h, v0, eps):
    return follow(P, q, G, h, v0, len(h), eps, growth=15, centring=eps)[-1]


def wrong_bqp_one_centring_early(Q, c, A, b, x0, tolerance):
    return follow(Q, c, A, b, x0, len(b), tolerance, growth=2)[-2]


def wrong_bqp_m_forgotten(Q, c, A, b, x0, tolerance):
    return follow(Q, c, A, b, x0, 1, tolerance)[-1]


def wrong_bqp_half_forgotten(Q, c, A, b, x0, tolerance):
    return follow(2 * Q, c, A, b, x0, len(b), tolerance)[-1]


def wrong_bqp_singular_matrix_made_regular(Q, c, A, b, x0, tolerance):
    regular = Q if np.linalg.det(Q) else Q + np.eye(len(c))
    return follow(regular, c, A, b, x0, len(b), tolerance)[-1]


def right_centring_damped(Q, c, A, b, x0, tau, tolerance):
    return centre(Q, c, A, b, x0, tau, tolerance)


def right_centring_of_the_scaled_function(Q, p, A, b, t, v0, eps):
    return [v0, centre(Q, p, A, b, v0, t, eps * t)]


def wrong_centring_tau_on_the_barrier(Q, c, A, b, x0, tau, tolerance):
    return centre(Q, c, A, b, x0, 1 / tau, tolerance)


def wrong_centring_own_tolerance(Q, c, A, b, x0, tau, tolerance):
    return centre(Q, c, A, b, x0, tau, 1e-5)


def wrong_centring_twenty_steps(Q, c, A, b, x0, tau, tolerance):
    return centre(Q, c, A, b, x0, tau, tolerance, most=20)


def wrong_centring_tau_at_least_one(Q, c, A, b, x0, tau, tolerance):
    return centre(Q, c, A, b, x0, max(tau, 1), tolerance)

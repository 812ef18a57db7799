"""Every task as a student would write it from the kit's specifications, with no special care."""

import numpy as np


def project_simplex(v, radius=1.0):
    u = np.sort(v)[::-1]
    thetas = (np.cumsum(u) - radius) / np.arange(1, len(v) + 1)
    p = np.nonzero(u > thetas)[0][-1]
    return np.maximum(v - thetas[p], 0)


def project_l1_ball(v, radius=1.0):
    if np.abs(v).sum() <= radius:
        return v
    return np.sign(v) * project_simplex(np.abs(v), radius)


def project_l2_ball(v, radius=1.0, center=None):
    center = np.zeros(len(v)) if center is None else center
    return center + (v - center) * radius / max(radius, np.linalg.norm(v - center))


def project_box(v, lower, upper):
    return np.minimum(upper, np.maximum(lower, v))


def project_nonnegative(v):
    return np.maximum(v, 0)


def project_affine(v, A, b):
    return v - A.T @ np.linalg.solve(A @ A.T, A @ v - b)


def project_ellipsoid(v, Q):
    if v @ Q @ v <= 1:
        return v
    eigenvalues, U = np.linalg.eigh(Q)
    z = U.T @ v
    low, high = 0.0, 1.0
    while np.sum(eigenvalues * z**2 / (1 + 2 * high * eigenvalues) ** 2) > 1:
        high *= 2
    for _ in range(60):
        mu = (low + high) / 2
        if np.sum(eigenvalues * z**2 / (1 + 2 * mu * eigenvalues) ** 2) > 1:
            low = mu
        else:
            high = mu
    return U @ (z / (1 + 2 * high * eigenvalues))


def projected_gradient(grad, project, x0, step, steps):
    xs = [x0]
    for _ in range(steps):
        xs.append(project(xs[-1] - step * grad(xs[-1])))
    return xs


def projected_subgradient(subgradient, project, x0, step_sizes):
    xs = [x0]
    for step in step_sizes:
        xs.append(project(xs[-1] - step * subgradient(xs[-1])))
    return xs


def online_gradient_descent(subgradient, project, x0, step_sizes):
    xs = [x0]
    for k, step in enumerate(step_sizes):
        xs.append(project(xs[-1] - step * subgradient(k, xs[-1])))
    return xs


def lasso_subgradient(x, A, b, weight):
    return A.T @ (A @ x - b) + weight * np.sign(x)


def solve_equality_qp(Q, c, A, b):
    K = np.block([[Q, A.T], [A, np.zeros((len(b), len(b)))]])
    solution = np.linalg.solve(K, np.concatenate([-c, b]))
    return solution[: len(c)], solution[len(c) :]


def newton_equality(objective, A, b, x0, alpha=0.25, beta=0.5, tolerance=1e-10, max_steps=200):
    f, gradient, hessian = objective
    xs = [x0]
    for _ in range(max_steps):
        x = xs[-1]
        value, g = f(x), gradient(x)
        v, _ = solve_equality_qp(hessian(x), g, A, np.zeros(len(b)))
        if np.linalg.norm(v) <= tolerance:
            break
        t = 1.0
        while not f(x + t * v) <= value + alpha * t * (g @ v):
            t *= beta
        xs.append(x + t * v)
    return xs


def newton_infeasible_start(
    objective, A, b, x0, alpha=0.25, beta=0.5, tolerance=1e-10, max_steps=200
):
    f, gradient, hessian = objective

    def residual(x, nu):
        if not np.isfinite(f(x)):
            return np.inf
        return np.linalg.norm(np.concatenate([gradient(x) + A.T @ nu, A @ x - b]))

    xs, nu = [x0], np.zeros(len(b))
    for _ in range(max_steps):
        x = xs[-1]
        v, w = solve_equality_qp(hessian(x), gradient(x), A, b - A @ x)
        if np.linalg.norm(v) <= tolerance:
            break
        t, before = 1.0, residual(x, nu)
        while residual(x + t * v, nu + t * (w - nu)) > (1 - alpha * t) * before:
            t *= beta
        xs.append(x + t * v)
        nu = nu + t * (w - nu)
    return xs


def log_barrier(constraints, x):
    value, gradient, hessian = 0.0, np.zeros(len(x)), np.zeros((len(x), len(x)))
    for g, dg, ddg in constraints:
        slack, normal = -g(x), dg(x)
        if slack <= 0:
            return np.inf, gradient, hessian
        value -= np.log(slack)
        gradient += normal / slack
        hessian += np.outer(normal, normal) / slack**2 + ddg(x) / slack
    return value, gradient, hessian


def inverse_barrier(constraints, x):
    value, gradient, hessian = 0.0, np.zeros(len(x)), np.zeros((len(x), len(x)))
    for g, dg, ddg in constraints:
        slack, normal = -g(x), dg(x)
        if slack <= 0:
            return np.inf, gradient, hessian
        value += 1 / slack
        gradient += normal / slack**2
        hessian += 2 * np.outer(normal, normal) / slack**3 + ddg(x) / slack**2
    return value, gradient, hessian


def central_point(objective, constraints, x0, tau, A=None, b=None):
    if A is None:
        A, b = np.zeros((0, len(x0))), np.zeros(0)
    penalised = [
        lambda x, i=i: objective[i](x) + log_barrier(constraints, x)[i] / tau for i in range(3)
    ]
    return newton_equality(penalised, A, b, x0)[-1]


def barrier_method(
    objective, constraints, x0, A=None, b=None, tau0=1.0, growth=10.0, tolerance=1e-6
):
    tau, path = tau0, [central_point(objective, constraints, x0, tau0, A, b)]
    while len(constraints) / tau > tolerance:
        tau *= growth
        path.append(central_point(objective, constraints, path[-1], tau, A, b))
    return path

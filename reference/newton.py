"""Newton's method with equality constraints."""

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, equations, vector
from reference.kkt import solve_kkt
from reference.smooth import Triple


class ConvergenceError(RuntimeError):
    """The method found no minimiser."""


@np.errstate(all="ignore")
def newton_equality(
    objective: Triple,
    A: ArrayLike,
    b: ArrayLike,
    x0: ArrayLike,
    alpha: float = 0.25,
    beta: float = 0.5,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> Array:
    f, gradient, hessian = objective
    x = vector("x0", x0)
    A, b = equations(A, b, len(x))
    iterates = [x]
    for _ in range(max_steps):
        g, value = np.asarray(gradient(x)), f(x)
        v, _ = solve_kkt(np.asarray(hessian(x)), g, A, 0 * b)
        t = 1.0
        while not f(x + t * v) <= value + alpha * t * (g @ v) + 1e-14 * (1 + abs(value)):
            t *= beta
        x = x + t * v
        iterates.append(x)
        if np.linalg.norm(v) <= tolerance:
            return np.array(iterates)
    raise ConvergenceError("Newton's method did not converge")


@np.errstate(all="ignore")
def newton_infeasible_start(
    objective: Triple,
    A: ArrayLike,
    b: ArrayLike,
    x0: ArrayLike,
    alpha: float = 0.25,
    beta: float = 0.5,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> Array:
    f, gradient, hessian = objective
    x = vector("x0", x0)
    A, b = equations(A, b, len(x))
    nu = np.zeros(len(b))

    def residual(x: Array, nu: Array) -> float:
        if not np.isfinite(f(x)):
            return np.inf
        return float(np.linalg.norm(np.concatenate([gradient(x) + A.T @ nu, A @ x - b])))

    iterates = [x]
    for _ in range(max_steps):
        v, w = solve_kkt(np.asarray(hessian(x)), np.asarray(gradient(x)), A, b - A @ x)
        t, r = 1.0, residual(x, nu)
        while not residual(x + t * v, nu + t * (w - nu)) <= (1 - alpha * t) * r + 1e-12:
            t *= beta
        x, nu = x + t * v, nu + t * (w - nu)
        iterates.append(x)
        if np.linalg.norm(v) <= tolerance:
            return np.array(iterates)
    raise ConvergenceError("Newton's method did not converge")

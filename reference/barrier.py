"""Barriers and the central path."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, vector
from reference.newton import newton_equality
from reference.smooth import Triple

Barrier = Callable[[Sequence[Triple], ArrayLike], tuple[float, Array, Array]]


def _barrier(constraints: Sequence[Triple], x: ArrayLike, log: bool) -> tuple[float, Array, Array]:
    x = vector("x", x)
    value, gradient, hessian = 0.0, np.zeros(len(x)), np.zeros((len(x), len(x)))
    for g, dg, ddg in constraints:
        s = -g(x)
        if not s > 0:
            return np.inf, gradient * np.nan, hessian * np.nan
        a, b, c = (-np.log(s), 1 / s, 1 / s**2) if log else (1 / s, 1 / s**2, 2 / s**3)
        value += a
        gradient += b * np.asarray(dg(x))
        hessian += c * np.outer(dg(x), dg(x)) + b * np.asarray(ddg(x))
    return value, gradient, hessian


def log_barrier(constraints: Sequence[Triple], x: ArrayLike) -> tuple[float, Array, Array]:
    return _barrier(constraints, x, True)


def inverse_barrier(constraints: Sequence[Triple], x: ArrayLike) -> tuple[float, Array, Array]:
    return _barrier(constraints, x, False)


def central_point(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike,
    tau: float,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    barrier: Barrier = log_barrier,
) -> Array:
    f, df, ddf = objective
    F: Triple = (
        lambda x: f(x) + barrier(constraints, x)[0] / tau,
        lambda x: df(x) + barrier(constraints, x)[1] / tau,
        lambda x: ddf(x) + barrier(constraints, x)[2] / tau,
    )
    return np.array(newton_equality(F, [] if A is None else A, [] if b is None else b, x0)[-1])


def barrier_method(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    tau0: float = 1.0,
    growth: float = 10.0,
    tolerance: float = 1e-6,
) -> Array:
    path: list[Array] = []
    while True:
        tau = tau0 * growth ** len(path)
        x0 = central_point(objective, constraints, x0, tau, A, b)
        path.append(x0)
        if len(constraints) / tau <= tolerance:
            return np.array(path)

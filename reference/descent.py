"""Projected gradient, subgradient and online descent: one loop, x ← Π(x − γg)."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, count, equations, nonnegative, real_array, shaped, vector

VectorMap: TypeAlias = Callable[[Array], ArrayLike]


def online_gradient_descent(
    subgradient: Callable[[int, Array], ArrayLike],
    project: VectorMap,
    x0: ArrayLike,
    step_sizes: ArrayLike,
) -> Array:
    """Play x_k, learn subgradient(k, x_k) of round k's loss, step and project.

    Returns the iterates, shape (len(step_sizes) + 1, d). Row 0 is x0 as given.
    """
    x = vector("x0", x0).copy()
    sizes = real_array("step_sizes", step_sizes)
    if sizes.ndim != 1:
        raise ValueError(f"step_sizes must be a list of numbers, but has shape {sizes.shape}")
    gammas = [nonnegative("each step size", gamma) for gamma in sizes.tolist()]

    iterates = np.empty((len(gammas) + 1, len(x)))
    iterates[0] = x
    for k, gamma in enumerate(gammas):
        # x is scratch, so a callback that writes to its argument cannot spoil the record.
        g = shaped(f"the gradient at iterate {k}", subgradient(k, x), x.shape)
        y = iterates[k] - gamma * g
        iterates[k + 1] = shaped(f"the projection in step {k}", project(y), x.shape)
        x = iterates[k + 1].copy()
    return iterates


def projected_subgradient(
    subgradient: VectorMap, project: VectorMap, x0: ArrayLike, step_sizes: ArrayLike
) -> Array:
    """Online descent with the same loss in every round. Returns the iterates, x0 first."""
    return online_gradient_descent(lambda _, x: subgradient(x), project, x0, step_sizes)


def projected_gradient(
    grad: VectorMap, project: VectorMap, x0: ArrayLike, step: float, steps: int
) -> Array:
    """y = x − step·∇f(x), then x = Π(y). Returns the iterates, shape (steps + 1, d), x0 first."""
    step_sizes = np.full(count("steps", steps), nonnegative("step", step))
    return projected_subgradient(grad, project, x0, step_sizes)


def lasso_subgradient(x: ArrayLike, A: ArrayLike, b: ArrayLike, weight: float) -> Array:
    """A subgradient of ‖Ax − b‖²/2 + weight·‖x‖₁, taking sign(0) = 0."""
    x = vector("x", x)
    A, b = equations(A, b, len(x))
    subgradient: Array = A.T @ (A @ x - b) + nonnegative("weight", weight) * np.sign(x)
    return subgradient

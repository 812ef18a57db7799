"""Projection onto the simplex and the l1 ball."""

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, finite_points, nonnegative


def project_simplex(v: ArrayLike, radius: float = 1.0) -> Array:
    v, radius = finite_points("v", v), nonnegative("radius", radius)
    v = v - v.max(axis=-1, keepdims=True)
    u = np.sort(v)[..., ::-1]
    theta = (u.cumsum(axis=-1) - radius) / np.arange(1, u.shape[-1] + 1)
    return np.maximum(v - theta.max(axis=-1, keepdims=True), 0.0)


def project_l1_ball(v: ArrayLike, radius: float = 1.0) -> Array:
    v, radius = finite_points("v", v), nonnegative("radius", radius)
    inside = np.abs(v).sum(axis=-1, keepdims=True) <= radius
    return np.where(inside, v, np.sign(v) * project_simplex(np.abs(v), radius))

"""Projections that have a formula."""

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, finite_points, nonnegative


def project_l2_ball(v: ArrayLike, radius: float = 1.0, center: ArrayLike | None = None) -> Array:
    v, radius = finite_points("v", v), nonnegative("radius", radius)
    c = np.zeros(v.shape[-1]) if center is None else finite_points("center", center, v.shape[-1])
    distance = float(np.linalg.norm(v - c))
    return v.copy() if distance <= radius else c + radius * (v - c) / distance


def project_box(v: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Array:
    return np.clip(finite_points("v", v), np.asarray(lower, float), np.asarray(upper, float))


def project_nonnegative(v: ArrayLike) -> Array:
    return np.maximum(finite_points("v", v), 0.0)

"""Projections that have a formula: the l2 ball, a box and the non-negative orthant."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, finite_points, nonnegative, real_array, shaped


@np.errstate(over="ignore", under="ignore")
def project_l2_ball(v: ArrayLike, radius: float = 1.0, center: ArrayLike | None = None) -> Array:
    """center + (v − center)·min(1, radius/‖v − center‖), along the last axis."""
    v, radius = finite_points("v", v), nonnegative("radius", radius)
    c = 0.0 if center is None else shaped("center", center, v.shape[-1:])
    offset = v - c
    if v.ndim == 1 and 1e-100 < (distance := math.sqrt(offset.dot(offset))) < math.inf:
        return v.copy() if distance <= radius else c + offset / distance * radius

    # The same formula in units of the largest coordinate, where no square overflows or vanishes.
    halving = np.where(np.isinf(offset).any(axis=-1, keepdims=True), 0.5, 1.0)
    offset = halving * v - halving * c
    unit = np.abs(offset).max(axis=-1, keepdims=True)
    unit[unit == 0] = 1.0
    offset /= unit
    distances = np.linalg.norm(offset, axis=-1, keepdims=True)
    inside = distances <= halving * radius / unit
    return np.where(inside, v, c + offset / np.maximum(distances, 1.0) * radius)


def project_box(v: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Array:
    """Clip v to [lower, upper]. A bound is a number or one per coordinate, and may be infinite."""
    v = finite_points("v", v)
    lower, upper = _bound("lower", lower, v), _bound("upper", upper, v)
    x: Array = np.minimum(np.maximum(v, lower), upper)
    if np.count_nonzero(lower > upper):
        raise ValueError("the box is empty: a lower bound exceeds its upper bound")
    if np.count_nonzero(np.isfinite(x)) < x.size:
        if np.isnan(x).any():
            raise ValueError(f"{'lower' if np.isnan(lower).any() else 'upper'} contains NaN")
        raise ValueError("the box is empty: a lower bound is +inf or an upper bound is -inf")
    return x


def project_nonnegative(v: ArrayLike) -> Array:
    """max(v, 0) in each coordinate."""
    return np.maximum(finite_points("v", v), 0.0)


def _bound(name: str, given: ArrayLike, v: Array) -> Array:
    bound = real_array(name, given)
    if bound.shape not in ((), v.shape[-1:]):
        raise ValueError(
            f"{name} must be a number or have shape {v.shape[-1:]}, but has shape {bound.shape}"
        )
    return bound

"""Projection onto the simplex by Lemma 4.12, and onto the l1 ball by Corollary 4.8.

The projection is max(v − Θ, 0) for one threshold Θ, which `_threshold` finds. The rest of the
file rests on two facts, the claims `simplex_shortcut_shift` and `simplex_shortcut`:

- Adding a constant to v changes nothing. Subtracting max(v) leaves every coordinate that matters
  within one radius of zero, so rounding errors scale with the radius and not with v.
- Θ ≥ (Σ v over S − radius)/|S| for any non-empty set S of coordinates. Coordinates at or below
  such a bound end at zero, and need not be sorted.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, nonnegative, points, require_finite

_LONG = 2048  # beyond this many, looking for a better bound is quicker than sorting
_SAFE_SUM = 512  # prefix sums of this many terms cost Θ at most 3e-14 of the radius
_HUGE_RADIUS = 2.0**900  # beyond this, prefix sums could overflow
_SAMPLE_STRIDE = 61  # prime, so that it seldom falls in step with a pattern in v
_MAX_SWEEPS = 12  # then sort after all, which keeps the worst case at d log d
_ZERO = np.zeros(())  # numpy takes longer to convert a float than to use it on a short vector
_COUNTS = np.arange(1.0, _SAFE_SUM + 1)


def project_simplex(v: ArrayLike, radius: float = 1.0) -> Array:
    """The nearest point with x ≥ 0 and Σx = radius, along the last axis.

    A coordinate of −inf is masked: it ends at zero, and the others share the radius.
    """
    v, radius = points("v", v), nonnegative("radius", radius)
    x = _project_short(v, radius)
    return _project(v, radius, signed=False) if x is None else x


def project_l1_ball(v: ArrayLike, radius: float = 1.0) -> Array:
    """The nearest point with ‖x‖₁ ≤ radius, along the last axis.

    A point outside the ball goes to the simplex projection of |v|, with the signs of v.
    """
    v, radius = points("v", v), nonnegative("radius", radius)
    x = _project_short(np.abs(v), radius, at_most=True) if v.size <= _SAFE_SUM else None
    return _project(v, radius, signed=True) if x is None else _copy_signs(x, v)


def _threshold(u: Array, radius: float) -> Array:
    """Lemma 4.12, for rows in descending order: Θ_p at the largest p with u_p > Θ_p."""
    theta = u.cumsum(axis=1)
    theta -= radius
    theta /= np.arange(1.0, u.shape[1] + 1)
    p = (u > theta).sum(axis=1)  # the admissible p are 1, 2, ..., p*
    return theta[np.arange(len(u)), p - 1, np.newaxis]


def _project_short(v: Array, radius: float, at_most: bool = False) -> Array | None:
    """Lemma 4.12 in the fewest numpy calls, or None unless v is one short vector of modest size.

    With `at_most`, a v ≥ 0 whose sum is within the radius is left as it is.
    """
    if v.ndim != 1 or len(v) > _SAFE_SUM or radius > _HUGE_RADIUS:
        return None
    u = v.copy()
    u.sort()
    top = u.item(-1)  # NaN sorts last
    if not -_HUGE_RADIUS <= u.item(0) <= top <= _HUGE_RADIUS:
        return None
    if at_most and top <= radius and np.add.reduce(u) <= radius:
        return v
    x = v - top
    u -= top
    u[-1] = -radius  # in place of a zero, so that every prefix sum has the radius taken off
    theta = np.add.accumulate(u[::-1])
    theta /= _COUNTS[: len(v)]
    x -= theta[theta.argmax(), ...]  # Θ_p rises for just as long as u_p > Θ_p
    return np.maximum(x, _ZERO, out=x)


def _project_rows(v: Array, radius: float) -> Array:
    u = np.sort(v, axis=1)[:, ::-1]
    top = u[:, :1].copy()
    # Take for S the `width` largest. Once its bound drops the last of them, it drops the rest.
    width = 32
    while width < v.shape[1] and ((u[:, :width] - u[:, width - 1 : width]).sum(1) < radius).any():
        width *= 16
    u = u[:, :width] - top
    np.maximum(u, -2 * radius, out=u)  # still dropped, and now safe to add up
    theta = _threshold(u, radius)
    x = v - top
    x -= theta
    if u.shape[1] > _SAFE_SUM:
        # Shifted by a nearly right Θ, the prefix sums stay near the radius and lose nothing.
        x -= _threshold(u - theta, radius)
    return np.maximum(x, 0.0, out=x)


def _checked(v: Array, signed: bool) -> Array:
    """v, if it is finite but for the masks that the simplex allows."""
    if signed:
        return require_finite("v", v)
    tops = v.max(axis=-1)  # a NaN anywhere shows here
    if (tops == -math.inf).any():
        raise ValueError("v masks every coordinate: at least one must be greater than -inf")
    require_finite("v", tops)
    return v


def _copy_signs(x: Array, v: Array) -> Array:
    np.copysign(x, v, out=x)
    x += _ZERO  # turns -0.0 into 0.0
    return x


@np.errstate(all="ignore")
def _project(v: Array, radius: float, signed: bool) -> Array:
    """Project onto the l1 ball if `signed`, and onto the simplex if not."""
    if radius == 0 or v.size == 0:
        return np.zeros_like(_checked(v, signed))
    if radius > _HUGE_RADIUS:
        return _project(v / _HUGE_RADIUS, radius / _HUGE_RADIUS, signed) * _HUGE_RADIUS + 0.0
    if v.ndim == 1:
        return _project_vector(v, radius, signed)
    if v.shape[-1] > _LONG:
        return np.apply_along_axis(_project_vector, -1, v, radius, signed)
    rows = _checked(v, signed).reshape(-1, v.shape[-1])
    if not signed:
        return _project_rows(rows, radius).reshape(v.shape)
    sizes = np.abs(rows)
    x = _copy_signs(_project_rows(sizes, radius), rows)
    inside = sizes.sum(axis=1) <= radius
    x[inside] = rows[inside]
    return x.reshape(v.shape)


def _project_vector(v: Array, radius: float, signed: bool) -> Array:
    """Drop what cannot be in the support, and project what is left."""
    low, top = float(v[v.argmin()]), float(v[v.argmax()])
    if not math.isfinite(top - low):
        _checked(v, signed)
    if signed:
        top = max(top, -low)
        if top <= radius and np.abs(v).sum() <= radius:
            return v.copy()

    def magnitudes(part: Array) -> Array:
        return np.abs(part) if signed else part

    # Bound Θ − top, with the largest coordinate for S, and then the support of a sample.
    bound = -radius
    if len(v) > _LONG:
        sample = magnitudes(v[::_SAMPLE_STRIDE])
        if (best := float(sample.max()) - top) > bound:
            bound = max(bound, best - float(_project_vector(sample, radius, False).max()))
    kept = v >= top + bound
    if signed:
        kept |= v <= -(top + bound)

    if np.count_nonzero(kept) > max(len(v) // 8, _LONG):
        x = magnitudes(v) - top
        _sweep(x, radius, bound)
        return _copy_signs(x, v) if signed else x
    (support,) = kept.nonzero()
    rest = v[support]
    if (projected := _project_short(magnitudes(rest), radius)) is None:
        projected = _project_rows(magnitudes(rest)[np.newaxis], radius)[0]
    x = np.zeros(len(v))
    x[support] = _copy_signs(projected, rest) if signed else projected
    return x


def _sweep(x: Array, radius: float, bound: float) -> None:
    """Project x in place, given a bound on Θ that drops too few coordinates.

    Take for S all that is left, drop what its bound drops, and repeat. Once nothing is dropped,
    p = |S| is admissible and the largest p there is, so Lemma 4.12 has its answer without a sort.
    """
    size = len(x)
    bound = max(bound, (float(x.sum()) - radius) / size)
    for _ in range(_MAX_SWEEPS):
        x -= bound
        np.maximum(x, 0.0, out=x)
        size, size_before = int(np.count_nonzero(x > 0)), size
        if size in (size_before, 0):  # 0 if radius/size underflows
            return
        bound = max((float(x.sum()) - radius) / size, 0.0)
    support = np.flatnonzero(x)
    x[support] = _project_rows(x[np.newaxis, support], radius)[0]

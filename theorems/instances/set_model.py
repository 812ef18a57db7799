"""Membership and projection, as the numeric reading calls them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.sets import ConvexSet
from theorems.proof.tolerance import ROUNDING, Approx, size


def projector(impl: Implementation, region: ConvexSet) -> Callable[[Any], Any]:
    return lambda v: impl.array(
        region.function, np.shape(v), np.asarray(v, float), *region.arguments.values()
    )


def set_model(impl: Implementation) -> dict[str, Callable[..., Approx]]:
    projections: dict[tuple[ConvexSet, bytes], Approx] = {}

    def P(of: Approx, y: Approx) -> Approx:
        region, point = of.value, np.asarray(y.value, float)
        key = region, point.tobytes()
        if key not in projections:
            error = impl.accuracy(region.function) * max(1.0, size(point), region.extent)
            projections[key] = Approx(projector(impl, region)(point), error)
        # A projection moves two points no further apart.
        return Approx(projections[key].value, projections[key].error + np.linalg.norm(y.error))

    def member(z: Approx, of: Approx) -> Approx:
        return Approx(of.value.excess(z.value), z.error.max() + ROUNDING * of.value.extent)

    return {"P": P, "member": member}


def on_set(region: ConvexSet, points: Any) -> Approx:
    """Points computed from the set's data. One near 0 still carries that data's rounding."""
    return Approx(points, ROUNDING * size(points, region.extent))


def members(region: ConvexSet, *known: Any) -> Approx:
    """Samples for "every z in the set"."""
    return on_set(region, np.vstack([*known, region.landmarks]))

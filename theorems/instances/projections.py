"""One point to project onto one set."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Vector, frozen
from theorems.instances.exact import threshold
from theorems.instances.family import Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.set_model import members, projector, set_model
from theorems.instances.sets import (
    KINDS,
    Affine,
    Box,
    ConvexSet,
    Ellipsoid,
    L1Ball,
    L2Ball,
    Simplex,
)
from theorems.proof.numeric import Each, Table
from theorems.proof.tolerance import REFERENCE_ACCURACY, ROUNDING, Approx, rounded, size

DIMENSIONS = (2, 3, 1, 4, 2, 3, 5, 8, 20, 70)


@dataclass(frozen=True)
class Projection:
    region: ConvexSet
    v: Vector

    @property
    def functions(self) -> tuple[str, ...]:
        return (self.region.function,)

    @cached_property
    def _formula_data(self) -> dict[str, Any]:
        compute = _FORMULA_DATA.get(type(self.region))
        return compute(self.region, np.array(self.v)) if compute else {}

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        region, v, d = self.region, np.array(self.v, float), len(self.v)
        truth = oracle.nearest_point(region, self.v)
        other = np.roll(v, 1) / 2 - np.cos(np.arange(d)) * region.extent
        # A wrong answer makes an acute angle with the right one, so the samples include that.
        nearest = projector(impl.only(()), region)(v)
        inside = members(region, nearest, region.pull_inside(other))
        sets = set_model(impl)
        compared = sets["projections"].compare_now(region, v, truth)
        model: dict[str, Any] = {
            **sets,
            **dict.fromkeys("ijk", Each(range(1, d + 1))),
            **region.arguments,
            **self._formula_data,
            "X": region,
            "d": d,
            "v": v,
            "y": Each([v]),
            "z": Each(inside),
            "u": Each(inside),
            "w": Each([other, v / 2]),
            "h": Each([other]),
            "s": Each([0.01, 1.0, 3.0]),
            "indicator": lambda z: _indicator(sets["member"](z, Approx(region, 0.0))),
        }
        return Observation(model, (compared,))


def _indicator(excess: Approx) -> Approx:
    return Approx(0.0 if excess.value <= excess.error else np.inf, 0.0)


def _ellipsoid_data(region: Ellipsoid, v: Any) -> dict[str, Any]:
    """The multiplier by bisection, and the point that it gives."""
    eigenvalues, axes = region.spectrum
    z = axes.T @ v
    low, high = 0.0, 0.0 if region.gauge(v) <= 1 else float(np.sqrt(z**2 @ (1 / eigenvalues)))
    while low < (mu := (low + high) / 2) < high and high - low > ROUNDING**2:
        outside = eigenvalues @ (z / (1 + 2 * mu * eigenvalues)) ** 2 > 1
        low, high = (mu, high) if outside else (low, mu)
    x = axes @ (z / (1 + 2 * high * eigenvalues))
    return {
        "mu": high,
        "nu": Each([high, 2 * high + 0.1]),
        "x_mu": Approx(x, REFERENCE_ACCURACY * size(x)),
        "U": axes,
        "eigenvalue": Table(eigenvalues, first=1),
    }


def _threshold(v: Any, radius: float) -> Approx:
    return Approx(float(threshold(v, radius)), rounded(v).error + ROUNDING * radius)


def _l1_data(region: L1Ball, v: Any) -> dict[str, Any]:
    theta = _threshold(abs(v), region.radius)
    return {"theta": Approx(max(theta.value, 0.0), theta.error), "l1_ball": lambda _: region}


def _affine_data(region: Affine, v: Any) -> dict[str, Any]:
    A = np.array(region.A)
    return {"gram_inverse": np.linalg.inv(A @ A.T), "lambda": Each(np.eye(len(A)))}


# What each set's formula mentions besides the projection's own arguments.
_FORMULA_DATA: dict[type, Callable[[Any, Any], dict[str, Any]]] = {
    Simplex: lambda region, v: {"theta": _threshold(v, region.radius)},
    L1Ball: _l1_data,
    L2Ball: lambda region, v: {"center": region.middle},
    Affine: _affine_data,
    Ellipsoid: _ellipsoid_data,
}


def point_near(choose: Choices, region: ConvexSet, d: int) -> Any:
    """Anywhere, or in the set, or off one of its faces, or in line with two of its members."""
    manner = choose.pick(("anywhere", "off a face", "anywhere", "close", "in line"))
    if manner == "anywhere":
        return choose.array(d) * choose.scale()
    x, normal = region.plant(choose)
    if manner == "in line":
        return 2 * x - region.landmarks[0]
    return x + normal * choose.scale() if manner == "off a face" else x + choose.array(d) / 16


def _draw(make: Callable[[Choices, int], ConvexSet], choose: Choices) -> Projection:
    d = choose.pick(DIMENSIONS)
    region = make(choose, d)
    return Projection(region, frozen(point_near(choose, region, d)))


# Small cases on which published projections have gone wrong.
_CASES = (
    *(
        Projection(Simplex(len(v)), v)
        for v in ((0.4, 0.5, 0.6), (0.5, -0.25), (-1.0, 0.5), (0.8, 0.6), (1.0, 1.0, 0.0), (-2.0,))
    ),
    *(Projection(L1Ball(2), v) for v in ((0.2, -0.1), (0.0, -2.0), (2.0, 1.0), (0.0, 0.0))),
    *(Projection(L2Ball(2), v) for v in ((0.0, 0.0), (0.3, 0.4), (3.0, 4.0))),
    Projection(Simplex(100), (0.0,) * 100),
    Projection(L2Ball(2, 2.0, (1.0, -1.0)), (1.0, -1.0)),
    Projection(Ellipsoid(frozen(np.diag([1 / 16, 1 / 4, 1 / 100]))), (4.0, 2.0, 0.0)),
)

ANY_PROJECTION = Family({(kind.function,): partial(_draw, kind.draw) for kind in KINDS}, _CASES)
ONTO = {kind: ANY_PROJECTION.exercising([kind.function]) for kind in KINDS}
ONTO_BOUNDED_BOX = Family({(Box.function,): partial(_draw, partial(Box.draw, bounded=True))})

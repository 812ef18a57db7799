"""Vectors for Chapter 4's reduction of the l1 ball to a sorted vector and the unit simplex."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Vector, frozen
from theorems.instances.exact import rational, simplex_projection, threshold
from theorems.instances.family import Comparison, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.projections import point_near
from theorems.instances.set_model import Projections, members, set_model
from theorems.instances.sets import ConvexSet, L1Ball, Simplex
from theorems.proof.numeric import Each, Table
from theorems.proof.tolerance import Approx

_DIMENSIONS = (2, 3, 1, 4, 3, 5, 7)
_BALL, _SIMPLEX = ("project_l1_ball",), ("project_simplex",)
_BOTH = _BALL + _SIMPLEX


def _model(impl: Implementation, v: Any) -> dict[str, Any]:
    d = len(v)
    return {
        **set_model(impl),
        **dict.fromkeys("ijkq", Each(range(1, d + 1))),
        "d": d,
        "v": v,
        "simplex": Simplex(d),
        "l1_ball": lambda radius: L1Ball(d, float(radius.value)),
    }


def _compared(
    model: dict[str, Any], oracle: GroundTruth, region: ConvexSet, v: Vector
) -> Comparison:
    projections: Projections = model["projections"]
    truth = oracle.nearest_point(region, v)
    return projections.compare_now(region, np.array(v, float), truth)


@dataclass(frozen=True)
class Symmetry:
    """A point for the l1 ball, with signs to flip and an order to put its coordinates in."""

    v: Vector
    radius: float
    signs: Vector
    order: tuple[int, ...]
    functions: tuple[str, ...] = _BALL

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        v, order = np.array(self.v), np.array(self.order)
        ball = L1Ball(len(v), self.radius)
        model = _model(impl, v) | {
            "radius": self.radius,
            "X": Each([ball, Simplex(len(v))][: len(self.functions)]),
            "flip": np.diag(self.signs),
            "flip_sign": Table(self.signs, first=1),
            "permutation": np.eye(len(v))[order],
            "source": Table(order + 1, first=1),
            "target": Table(order.argsort() + 1, first=1),
            **dict.fromkeys("uz", Each(members(ball, ball.pull_inside(v[::-1])))),
        }
        return Observation(model, (_compared(model, oracle, ball, self.v),))


@dataclass(frozen=True)
class OutsideUnitBall:
    """A non-negative point whose coordinates sum to more than 1."""

    v: Vector
    functions: tuple[str, ...] = _BALL

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        model = _model(impl, np.array(self.v))
        return Observation(model, (_compared(model, oracle, L1Ball(len(self.v)), self.v),))


@dataclass(frozen=True)
class OntoUnitSimplex:
    v: Vector
    functions = _SIMPLEX

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        v, d = np.array(self.v), len(self.v)
        # Floats cannot tell a zero coordinate from a tiny one, so the support is found exactly.
        exact_v = rational(self.v)
        support = int(np.flatnonzero(exact_v > threshold(exact_v, 1)).max()) + 1
        admissible = exact_v * np.arange(1, d + 1) > np.cumsum(exact_v) - 1
        subsets = np.array([np.ones(d), np.eye(d)[v.argmax()], v >= np.median(v), v <= v[0]], int)
        model = _model(impl, v) | {
            "p": support,
            "p_star": int(np.flatnonzero(admissible).max()) + 1,
            "subset": Each(subsets),
        }
        exact = model | {
            "v": exact_v,
            "P": lambda _, y: Approx(simplex_projection(y.value), 0.0),
            "member": lambda z, _: Approx(
                max(-z.value.min(), abs(z.value.sum() - Fraction(1))), 0.0
            ),
        }
        return Observation(model, (_compared(model, oracle, Simplex(d), self.v),), exact=exact)


def _symmetry(choose: Choices, functions: tuple[str, ...] = _BALL) -> Symmetry:
    d = choose.pick(_DIMENSIONS)
    ball = L1Ball.draw(choose, d)
    signs = frozen(choose.entries((-1, 1), d))
    v = frozen(point_near(choose, ball, d))
    return Symmetry(v, ball.radius, signs, tuple(choose.order(d)), functions)


def _outside(choose: Choices) -> Vector:
    d = choose.pick(_DIMENSIONS)
    v = abs(point_near(choose, L1Ball(d), d))
    if v.sum() < 1.001:
        v[choose.below(d)] += 1 - v.sum() + choose.pick((1.0, 0.25, 0.01))
    return tuple(v.tolist())


def _near_simplex(choose: Choices) -> Vector:
    d = choose.pick(_DIMENSIONS)
    return tuple(point_near(choose, Simplex(d), d).tolist())


SYMMETRIES = Family({_BALL: _symmetry})
SYMMETRIES_OF_BOTH = Family({_BOTH: lambda choose: _symmetry(choose, _BOTH)})
OUTSIDE_UNIT_BALL = Family({_BALL: lambda choose: OutsideUnitBall(_outside(choose))})
OUTSIDE_FOR_BOTH = Family({_BOTH: lambda choose: OutsideUnitBall(_outside(choose), _BOTH)})
UNIT_SIMPLEX = Family({_SIMPLEX: lambda choose: OntoUnitSimplex(_near_simplex(choose))})
SORTED = Family(
    {_SIMPLEX: lambda choose: OntoUnitSimplex(tuple(sorted(_near_simplex(choose), reverse=True)))},
    tuple(map(OntoUnitSimplex, ((1.0, 0.0), (1.0, 1.0, 0.5), (2.0, 0.0), (-1.0, -1.0), (0.0,)))),
)

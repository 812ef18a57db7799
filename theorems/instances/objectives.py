"""Objectives: a loss of Ax - b, plus a ridge, a linear tilt and an l1 penalty."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.proof.numeric import Batched
from theorems.proof.tolerance import ROUNDING, Approx, applied, length


class Loss(NamedTuple):
    """The value and the slope take one residual, or many along the leading axes."""

    value: Callable[[Any], Any]
    slope: Callable[[Any], Any]  # a subgradient, at a kink
    curvature: Callable[[Any], Any] | None  # the Hessian, if it has one everywhere
    smoothness: float
    bounded_slope: bool  # no entry of the slope exceeds 1


def _softmax(r: Any) -> Any:
    return np.exp(r - np.logaddexp.reduce(r, -1, keepdims=True))


def _sigmoid(r: Any) -> Any:
    return (1 + np.tanh(r / 2)) / 2


LOSSES = {
    "square": Loss(
        lambda r: np.vecdot(r, r) / 2, lambda r: r, lambda r: np.eye(len(r)), 1.0, False
    ),
    "logistic": Loss(
        lambda r: np.logaddexp(0, r).sum(-1),
        _sigmoid,
        lambda r: np.diag(_sigmoid(r) * _sigmoid(-r)),
        0.25,
        True,
    ),
    "log_sum_exp": Loss(
        lambda r: np.logaddexp.reduce(r, -1),
        _softmax,
        lambda r: np.diag(_softmax(r)) - np.outer(_softmax(r), _softmax(r)),
        0.5,
        True,
    ),
    "huber": Loss(
        lambda r: np.where(abs(r) <= 1, r**2 / 2, abs(r) - 0.5).sum(-1),
        lambda r: np.clip(r, -1, 1),
        None,
        1.0,
        True,
    ),
    "absolute": Loss(lambda r: abs(r).sum(-1), np.sign, None, inf, True),
    "maximum": Loss(
        lambda r: r.max(-1), lambda r: np.eye(r.shape[-1])[r.argmax(-1)], None, inf, True
    ),
    # NaN outside its domain, as a plain numpy objective is.
    "log": Loss(
        lambda r: -np.log(r).sum(-1), lambda r: -1 / r, lambda r: np.diag(r**-2.0), inf, False
    ),
    # Neither is convex. Both are least at 0, so that a minimiser can still be planted.
    "wave": Loss(
        lambda r: (1 - np.cos(r)).sum(-1), np.sin, lambda r: np.diag(np.cos(r)), 1.0, True
    ),
    "well": Loss(
        lambda r: (r**2 / (2 + 2 * r**2)).sum(-1), lambda r: r / (1 + r**2) ** 2, None, 1.0, True
    ),
}
BUMPY = ("wave", "well")
SMOOTH = ("square", "logistic", "huber", "log_sum_exp")
KINKED = ("absolute", "maximum")


@dataclass(frozen=True)
class Objective:
    """loss(Ax - b) + ridge |x|^2 / 2 + tilt·x + l1 |x|_1."""

    loss: str
    A: Matrix
    b: Vector
    tilt: Vector
    ridge: float = 0.0
    l1: float = 0.0

    @classmethod
    def linear(cls, tilt: Any) -> Objective:
        return cls("square", frozen(np.zeros((1, len(tilt)))), (0.0,), frozen(tilt))

    @classmethod
    def draw(
        cls, choose: Choices, losses: Sequence[str], near: Any, ridge: float = 0.0
    ) -> Objective:
        """An objective whose kinks and curvature are close to the point `near`."""
        rows, d = choose.pick((3, 1, 3)), len(near)
        A = choose.array(rows, d) * choose.pick((1.0, 1.0, 0.1, 10.0))
        if choose.one_in(4):
            A = A * np.logspace(0, -3, d)  # badly conditioned
        offset, loss = choose.array(rows), choose.pick(losses)
        b = A @ near + offset * (loss not in BUMPY)
        return cls(loss, frozen(A), frozen(b), frozen(np.zeros(d)), ridge)

    @property
    def is_convex(self) -> bool:
        return self.loss not in BUMPY

    def with_slope(self, x: Any, slope: Any) -> Objective:
        """Tilted to have this gradient at x. That is how a minimiser is planted."""
        return replace(self, tilt=frozen(self.arrays[2] + slope - self.gradient(x)))

    @cached_property
    def arrays(self) -> tuple[Any, Any, Any]:
        return np.array(self.A), np.array(self.b), np.array(self.tilt)

    def value(self, x: Any) -> float:
        return float(self.values(np.asarray(x, float)))

    def values(self, x: Any) -> Any:
        """At each point along the leading axes."""
        A, b, tilt = self.arrays
        penalty = self.ridge / 2 * np.vecdot(x, x) + (self.l1 * abs(x).sum(-1) if self.l1 else 0.0)
        return LOSSES[self.loss].value(applied(A, x) - b) + np.vecdot(tilt, x) + penalty

    def gradient(self, x: Any) -> Any:
        """At one point, or at each along the leading axes."""
        (A, b, tilt), x = self.arrays, np.asarray(x, float)
        penalty = self.ridge * x + (self.l1 * np.sign(x) if self.l1 else 0.0)
        return applied(A.T, LOSSES[self.loss].slope(applied(A, x) - b)) + tilt + penalty

    def hessian(self, x: Any) -> Any:
        (A, b, _), x = self.arrays, np.asarray(x, float)
        curvature = LOSSES[self.loss].curvature
        assert curvature is not None, f"the {self.loss} loss has no Hessian"
        return A.T @ curvature(A @ x - b) @ A + self.ridge * np.eye(len(x))

    @cached_property
    def _gain(self) -> float:
        return float(np.linalg.norm(self.arrays[0], 2))

    @property
    def smoothness(self) -> float:
        return (
            LOSSES[self.loss].smoothness * self._gain**2 + self.ridge if self._gain else self.ridge
        )

    @property
    def curvature(self) -> float:
        """How fast the gradient can change, away from any kink."""
        return self.ridge if self.loss in KINKED else self.smoothness

    def slope_bound(self, x: Any, reach: float) -> float:
        """A bound on every subgradient's length within `reach` of x."""
        tilt = float(np.linalg.norm(self.arrays[2]))
        if not LOSSES[self.loss].bounded_slope:
            return float(np.linalg.norm(self.gradient(x))) + self.smoothness * reach
        ridge = self.ridge * (float(np.linalg.norm(x)) + reach) if self.ridge else 0.0
        return float(self._gain * len(self.b) ** 0.5 + tilt + ridge)

    def _sizes(self, x: Approx) -> tuple[Any, Any, Any]:
        """Near x: a bound on its error, on the terms of the gradient, and on the curvature."""
        (A, b, tilt), norm = self.arrays, length(x.value)
        slip = length(x.error) + ROUNDING * norm
        r = x.value @ A.T - b
        curvature = self.curvature
        if self.loss == "log":
            wall = np.maximum(r.min(-1) - self._gain * slip, ROUNDING)
            curvature = self.ridge + (self._gain / wall) ** 2
        loss_slope = len(b) ** 0.5 if self.loss in KINKED else length(LOSSES[self.loss].slope(r))
        terms = self._gain * loss_slope + length(tilt) + self.ridge * norm
        return slip, terms + self.l1 * len(tilt), curvature

    @cached_property
    def model(self) -> dict[str, Any]:
        """f and its derivatives for the numeric reading, each with the error that x passes on."""
        offset = ROUNDING * (1 + float(abs(self.arrays[1]).sum()))

        @Batched
        def f(x: Approx) -> Approx:
            value, (slip, slope, curvature) = self.values(x.value), self._sizes(x)
            error = slip * (slope + curvature * slip) + ROUNDING * abs(value) + offset
            if self.loss == "log":
                outside = np.isnan(value)
                return Approx(np.where(outside, inf, value), np.where(outside, 0.0, error))
            return Approx(value, error)

        @Batched
        def grad(x: Approx) -> Approx:
            slip, slope, curvature = self._sizes(x)
            error = curvature * slip + ROUNDING * slope + offset * self._gain
            return Approx(self.gradient(x.value), error[..., None])

        def hessian(x: Approx) -> Approx:
            # It is only ever compared with directions computed at this same point.
            return Approx(self.hessian(x.value), ROUNDING * self._sizes(x)[2])

        has_kinks = self.loss in KINKED or self.l1 > 0
        # A predicate's value is by how much it is violated.
        return {"f": f, "grad": grad, "hessian": hessian, "differentiable": float(has_kinks)}


@dataclass(frozen=True)
class Quadratic:
    """x'Qx / 2 + c·x + constant. An empty Q makes it linear."""

    c: Vector
    constant: float = 0.0
    Q: Matrix = ()

    @cached_property
    def arrays(self) -> tuple[Any, Any]:
        d = len(self.c)
        return np.array(self.Q) if self.Q else np.zeros((d, d)), np.array(self.c)

    def value(self, x: Any) -> float:
        (Q, c), x = self.arrays, np.asarray(x, float)
        return float(x @ (Q @ x / 2 + c) + self.constant)

    def gradient(self, x: Any) -> Any:
        return self.arrays[0] @ x + self.arrays[1]

    def hessian(self, x: Any) -> Any:
        return self.arrays[0].copy()

    @cached_property
    def root(self) -> Any:
        """Rows R with R'R = Q, for a convex function."""
        if not self.Q:
            return np.zeros((0, len(self.c)))
        eigenvalues, axes = np.linalg.eigh(self.arrays[0])
        kept = eigenvalues > 1e-3 * ROUNDING * eigenvalues[-1]
        return np.sqrt(eigenvalues[kept, None]) * axes.T[kept]


class Quadratics:
    """Several at once for the numeric reading, chosen by an index that counts from 1."""

    def __init__(self, functions: Sequence[Quadratic]) -> None:
        self._Q, self._c = map(np.array, zip(*(g.arrays for g in functions), strict=True))
        self._constant = np.array([g.constant for g in functions])

    def _at(self, j: Approx, x: Approx) -> tuple[Any, Any, Any]:
        slip = x.error + ROUNDING * abs(x.value).max(-1, keepdims=True)
        return self._Q[j.value - 1], self._c[j.value - 1], slip

    def value(self, j: Approx, x: Approx) -> Approx:
        (Q, c, slip), constant = self._at(j, x), self._constant[j.value - 1]
        slope = applied(abs(Q), abs(x.value) + slip) + abs(c)
        value = np.vecdot(x.value, applied(Q, x.value) / 2 + c) + constant
        return Approx(value, np.vecdot(slope, slip) + ROUNDING * abs(constant))

    def gradient(self, j: Approx, x: Approx) -> Approx:
        Q, c, slip = self._at(j, x)
        error = applied(abs(Q), slip) + ROUNDING * (1 + abs(c).max(-1, keepdims=True))
        return Approx(applied(Q, x.value) + c, error)


_Map: TypeAlias = Callable[[Any], Any]


def triple(function: Objective | Quadratic) -> tuple[_Map, _Map, _Map]:
    """As the solvers take it."""
    return function.value, function.gradient, function.hessian

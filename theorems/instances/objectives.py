"""Convex objectives: a loss of Ax - b, plus a ridge, a linear tilt and an l1 penalty."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.proof.tolerance import ROUNDING, Approx


class Loss(NamedTuple):
    value: Callable[[Any], Any]
    slope: Callable[[Any], Any]  # a subgradient, at a kink
    curvature: Callable[[Any], Any] | None  # the Hessian, if it has one everywhere
    smoothness: float
    bounded_slope: bool  # no entry of the slope exceeds 1


def _softmax(r: Any) -> Any:
    return np.exp(r - np.logaddexp.reduce(r))


def _sigmoid(r: Any) -> Any:
    return (1 + np.tanh(r / 2)) / 2


LOSSES = {
    "square": Loss(lambda r: r @ r / 2, lambda r: r, lambda r: np.eye(len(r)), 1.0, False),
    "logistic": Loss(
        lambda r: np.logaddexp(0, r).sum(),
        _sigmoid,
        lambda r: np.diag(_sigmoid(r) * _sigmoid(-r)),
        0.25,
        True,
    ),
    "log_sum_exp": Loss(
        np.logaddexp.reduce,
        _softmax,
        lambda r: np.diag(_softmax(r)) - np.outer(_softmax(r), _softmax(r)),
        0.5,
        True,
    ),
    "huber": Loss(
        lambda r: np.where(abs(r) <= 1, r**2 / 2, abs(r) - 0.5).sum(),
        lambda r: np.clip(r, -1, 1),
        None,
        1.0,
        True,
    ),
    "absolute": Loss(lambda r: abs(r).sum(), np.sign, None, inf, True),
    "maximum": Loss(np.max, lambda r: np.eye(len(r))[r.argmax()], None, inf, True),
    # NaN outside its domain, as a plain numpy objective is.
    "log": Loss(
        lambda r: -np.log(r).sum(), lambda r: -1 / r, lambda r: np.diag(r**-2.0), inf, False
    ),
}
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
        b = A @ near + choose.array(rows)
        return cls(choose.pick(losses), frozen(A), frozen(b), frozen(np.zeros(d)), ridge)

    def with_slope(self, x: Any, slope: Any) -> Objective:
        """Tilted to have this gradient at x. That is how a minimiser is planted."""
        return replace(self, tilt=frozen(self.arrays[2] + slope - self.gradient(x)))

    @cached_property
    def arrays(self) -> tuple[Any, Any, Any]:
        return np.array(self.A), np.array(self.b), np.array(self.tilt)

    def value(self, x: Any) -> float:
        (A, b, tilt), x = self.arrays, np.asarray(x, float)
        penalty = self.ridge / 2 * (x @ x) + (self.l1 * abs(x).sum() if self.l1 else 0.0)
        return float(LOSSES[self.loss].value(A @ x - b) + tilt @ x + penalty)

    def gradient(self, x: Any) -> Any:
        (A, b, tilt), x = self.arrays, np.asarray(x, float)
        penalty = self.ridge * x + (self.l1 * np.sign(x) if self.l1 else 0.0)
        return A.T @ LOSSES[self.loss].slope(A @ x - b) + tilt + penalty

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

    def slope_bound(self, x: Any, reach: float) -> float:
        """A bound on every subgradient's length within `reach` of x."""
        tilt = float(np.linalg.norm(self.arrays[2]))
        if not LOSSES[self.loss].bounded_slope:
            return float(np.linalg.norm(self.gradient(x))) + self.smoothness * reach
        ridge = self.ridge * (float(np.linalg.norm(x)) + reach) if self.ridge else 0.0
        return float(self._gain * len(self.b) ** 0.5 + tilt + ridge)

    def _sizes(self, x: Approx) -> tuple[float, float, float]:
        """Near x: a bound on its error, on the terms of the gradient, and on the curvature."""
        (A, b, tilt), length = self.arrays, float(np.sqrt(x.value @ x.value))
        slip = float(np.sqrt(x.error @ x.error)) + ROUNDING * length
        r = A @ x.value - b
        slope = LOSSES[self.loss].slope(r)
        curvature = self.ridge if self.loss in KINKED else self.smoothness
        if self.loss == "log":
            curvature = self.ridge + (self._gain / max(r.min() - self._gain * slip, ROUNDING)) ** 2
        loss_slope = len(r) ** 0.5 if self.loss in KINKED else np.sqrt(slope @ slope)
        terms = self._gain * loss_slope + np.sqrt(tilt @ tilt) + self.ridge * length
        return slip, float(terms + self.l1 * len(tilt)), curvature

    @cached_property
    def model(self) -> dict[str, Any]:
        """f and its derivatives for the numeric reading, each with the error that x passes on."""
        offset = ROUNDING * (1 + float(abs(self.arrays[1]).sum()))

        def f(x: Approx) -> Approx:
            value = self.value(x.value)
            if np.isnan(value) and self.loss == "log":
                return Approx(inf, 0.0)
            slip, slope, curvature = self._sizes(x)
            return Approx(value, slip * (slope + curvature * slip) + ROUNDING * abs(value) + offset)

        def grad(x: Approx) -> Approx:
            slip, slope, curvature = self._sizes(x)
            return Approx(
                self.gradient(x.value), curvature * slip + ROUNDING * slope + offset * self._gain
            )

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

    def approx_value(self, x: Approx) -> Approx:
        slip = x.error + ROUNDING * abs(x.value).max()
        slope = abs(self.arrays[0]) @ (abs(x.value) + slip) + abs(self.arrays[1])
        return Approx(self.value(x.value), slope @ slip + ROUNDING * abs(self.constant))

    def approx_gradient(self, x: Approx) -> Approx:
        slip = x.error + ROUNDING * abs(x.value).max()
        error = abs(self.arrays[0]) @ slip + ROUNDING * (1 + abs(self.arrays[1]).max())
        return Approx(self.gradient(x.value), error)


def triple(function: Objective | Quadratic) -> tuple[Callable[[Any], Any], ...]:
    """As the solvers take it."""
    return function.value, function.gradient, function.hessian

"""The seven sets, described by their geometry alone. None of them knows how to project."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.proof.tolerance import applied, length, size

Kind = TypeVar("Kind", bound="_WithRadius")

_RADII = (1.0, 2.0, 1.0, 0.5, 3.0, 0.1, 10.0)
_WEIGHTS = (0.0, 1.0, 2.0, 0.5, 0.0, 3.0)  # zeros put a point on a face, or make it degenerate


class Constraints(NamedTuple):
    """A set as a solver takes it."""

    lower: Any = -inf
    upper: Any = inf
    equations: tuple[Any, Any] | None = None  # Ax = b
    l1_radius: float | None = None
    ball: tuple[Any, Any, float] | None = None  # |M(x - centre)| <= radius


class ConvexSet(ABC):
    """`excess`, `pull_inside` and `support` take one point, or many along the leading axes."""

    function: ClassVar[str]  # the name of its projection

    @classmethod
    @abstractmethod
    def draw(cls, choose: Choices, d: int) -> ConvexSet: ...

    @property
    @abstractmethod
    def arguments(self) -> dict[str, Any]:
        """What its projection takes after the point."""

    @property
    @abstractmethod
    def constraints(self) -> Constraints: ...

    @property
    @abstractmethod
    def landmarks(self) -> Any:
        """A few members, as rows: vertices, ends of axes."""

    @abstractmethod
    def excess(self, x: Any) -> Any:
        """Positive outside the set, and never more than the distance to it in any coordinate."""

    @abstractmethod
    def pull_inside(self, x: Any) -> Any:
        """Some member, and a near one if x nearly is."""

    @abstractmethod
    def support(self, w: Any) -> tuple[Any, Any]:
        """A direction n near w along which the set is bounded, and the largest n·z in it."""

    @abstractmethod
    def plant(self, choose: Choices) -> tuple[Any, Any]:
        """A member, and an outward normal there, which may be zero."""

    @property
    def diameter(self) -> float:
        return inf

    @cached_property
    def extent(self) -> float:
        return size(self.landmarks)


def _weights(choose: Choices, d: int) -> Any:
    """A point of the unit simplex."""
    weights = choose.entries(_WEIGHTS, d)
    weights[0] += not weights.any()
    return weights / weights.sum()


@dataclass(frozen=True)
class _WithRadius(ConvexSet):
    d: int
    radius: float = 1.0

    @classmethod
    def draw(cls: type[Kind], choose: Choices, d: int) -> Kind:
        return cls(d, choose.pick(_RADII))

    @property
    def arguments(self) -> dict[str, Any]:
        return {"radius": self.radius}


class Simplex(_WithRadius):
    function = "project_simplex"

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(lower=0.0, equations=(np.ones((1, self.d)), np.array([self.radius])))

    @property
    def landmarks(self) -> Any:
        return self.radius * np.eye(self.d)[:4]

    @property
    def diameter(self) -> float:
        return float(self.radius * 2**0.5)

    def excess(self, x: Any) -> Any:
        return np.maximum(-x.min(-1), abs(x.sum(-1) - self.radius) / self.d)

    def pull_inside(self, x: Any) -> Any:
        x = np.maximum(x, 0.0)
        x[..., 0] += ~x.any(-1)
        return x * (self.radius / x.sum(-1, keepdims=True))

    def support(self, w: Any) -> tuple[Any, Any]:
        return w, self.radius * w.max(-1)

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        x = self.radius * _weights(choose, self.d)
        return x, choose.pick((0.0, 1.0, -1.0)) - choose.entries(_WEIGHTS, self.d) * (x == 0)


class L1Ball(_WithRadius):
    function = "project_l1_ball"

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(l1_radius=self.radius)

    @property
    def landmarks(self) -> Any:
        axes = self.radius * np.eye(self.d)[:2]
        return np.vstack([axes, -axes])

    @property
    def diameter(self) -> float:
        return 2 * self.radius

    def excess(self, x: Any) -> Any:
        return (abs(x).sum(-1) - self.radius) / self.d

    def pull_inside(self, x: Any) -> Any:
        return x / np.maximum(1.0, abs(x).sum(-1, keepdims=True) / self.radius)

    def support(self, w: Any) -> tuple[Any, Any]:
        return w, self.radius * abs(w).max(-1)

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        x = self.radius * _weights(choose, self.d) * choose.entries((1.0, -1.0), self.d)
        if choose.one_in(4):
            return x / 2, 0 * x
        free = choose.entries((0.0, 0.5, -1.0, 1.0), self.d)
        return x, choose.pick(_WEIGHTS) * np.where(x == 0, free, np.sign(x))


@dataclass(frozen=True)
class L2Ball(ConvexSet):
    d: int
    radius: float = 1.0
    center: Vector | None = None
    function = "project_l2_ball"

    @classmethod
    def draw(cls, choose: Choices, d: int) -> L2Ball:
        return cls(d, choose.pick(_RADII), choose.pick((None, frozen(choose.array(d)))))

    @cached_property
    def middle(self) -> Any:
        return np.zeros(self.d) if self.center is None else np.array(self.center)

    @property
    def arguments(self) -> dict[str, Any]:
        return {"radius": self.radius, "center": None if self.center is None else self.middle}

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(ball=(np.eye(self.d), self.middle, self.radius))

    @property
    def landmarks(self) -> Any:
        return self.middle + L1Ball(self.d, self.radius).landmarks

    @property
    def diameter(self) -> float:
        return 2 * self.radius

    def excess(self, x: Any) -> Any:
        return (length(x - self.middle) - self.radius) / self.d

    def pull_inside(self, x: Any) -> Any:
        offset = x - self.middle
        return self.middle + offset / np.maximum(1.0, length(offset) / self.radius)[..., None]

    def support(self, w: Any) -> tuple[Any, Any]:
        return w, w @ self.middle + self.radius * length(w)

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        outward = choose.direction(self.d)
        outward /= np.linalg.norm(outward)
        depth = choose.pick((1.0, 1.0, 0.5, 1.0, 0.0))
        normal = outward * choose.pick(_WEIGHTS) * (depth == 1)
        return self.middle + depth * self.radius * outward, normal


@dataclass(frozen=True)
class Box(ConvexSet):
    lower: Vector
    upper: Vector
    function = "project_box"

    @classmethod
    def draw(cls, choose: Choices, d: int, bounded: bool = False) -> Box:
        lower = choose.array(d)
        upper = lower + choose.entries((1.0, 2.0, 0.5, 0.0, 3.0), d)
        if not bounded and choose.one_in(4):
            lower, upper = lower - choose.entries((0, inf), d), upper + choose.entries((0, inf), d)
        return cls(frozen(lower), frozen(upper))

    @cached_property
    def _bounds(self) -> tuple[Any, Any]:
        return np.array(self.lower), np.array(self.upper)

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(zip(("lower", "upper"), self._bounds, strict=True))

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(*self._bounds)

    @property
    def landmarks(self) -> Any:
        zigzag = (-1.0) ** np.arange(len(self.lower))
        reach = 1 + size(*self._bounds)
        return self.pull_inside(reach * np.array([zigzag, -zigzag, zigzag**2, -(zigzag**2)]))

    @property
    def diameter(self) -> float:
        return float(np.linalg.norm(self._bounds[1] - self._bounds[0]))

    def excess(self, x: Any) -> Any:
        return np.maximum(self._bounds[0] - x, x - self._bounds[1]).max(-1)

    def pull_inside(self, x: Any) -> Any:
        return np.clip(x, *self._bounds)

    def support(self, w: Any) -> tuple[Any, Any]:
        corner = np.where(w > 0, self._bounds[1], self._bounds[0])
        bounded = np.isfinite(corner)
        return w * bounded, np.vecdot(w, np.where(bounded, corner, 0.0))

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        lower, upper = self._bounds
        x = self.pull_inside(choose.array(len(lower)))
        return x, choose.entries(_WEIGHTS, len(x)) * (1.0 * (x == upper) - (x == lower))


@dataclass(frozen=True)
class Orthant(ConvexSet):
    d: int
    function = "project_nonnegative"

    @classmethod
    def draw(cls, choose: Choices, d: int) -> Orthant:
        return cls(d)

    @property
    def arguments(self) -> dict[str, Any]:
        return {}

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(lower=0.0)

    @property
    def landmarks(self) -> Any:
        return np.vstack([np.zeros(self.d), np.eye(self.d)[:3]])

    def excess(self, x: Any) -> Any:
        return -x.min(-1)

    def pull_inside(self, x: Any) -> Any:
        return np.maximum(x, 0.0)

    def support(self, w: Any) -> tuple[Any, Any]:
        return np.minimum(w, 0.0), 0.0

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        x = self.pull_inside(choose.array(self.d))
        return x, -choose.entries(_WEIGHTS, self.d) * (x == 0)


def full_rank_rows(choose: Choices, rows: int, d: int) -> tuple[Any, Any]:
    """Independent rows of small integers, and an integer basis of their null space."""
    rest = choose.entries((0, 1, -1, 2), rows, d - rows)
    mixing = np.tril(choose.entries((0, 1, -1), rows, rows), -1) + np.diag(
        choose.entries((1, 2, -1), rows)
    )
    order = choose.order(d)
    A = mixing @ np.hstack([np.eye(rows), rest])
    return A[:, order], np.vstack([-rest, np.eye(d - rows)])[order]


@dataclass(frozen=True)
class Affine(ConvexSet):
    """Ax = b, with independent rows."""

    A: Matrix
    b: Vector
    function = "project_affine"

    @classmethod
    def draw(cls, choose: Choices, d: int) -> Affine:
        A, _ = full_rank_rows(choose, 1 + choose.below(min(d, 3)), d)
        return cls(frozen(A * choose.pick((1.0, 0.5, 10.0))), frozen(choose.array(len(A))))

    @cached_property
    def _system(self) -> tuple[Any, Any, Any]:
        return np.array(self.A), np.array(self.b), np.linalg.pinv(np.array(self.A))

    @property
    def arguments(self) -> dict[str, Any]:
        return {"A": self._system[0], "b": self._system[1]}

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(equations=self._system[:2])

    @property
    def landmarks(self) -> Any:
        return self.pull_inside(Orthant(len(self.A[0])).landmarks)

    @cached_property
    def extent(self) -> float:
        return max(1.0, size(self.landmarks))

    def excess(self, x: Any) -> Any:
        A, b, _ = self._system
        return (abs(x @ A.T - b) / abs(A).sum(axis=1)).max(-1)

    def pull_inside(self, x: Any) -> Any:
        A, b, inverse = self._system
        return x - applied(inverse, applied(A, x) - b)

    def support(self, w: Any) -> tuple[Any, Any]:
        A, b, inverse = self._system
        multipliers = w @ inverse
        return multipliers @ A, multipliers @ b

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        A = self._system[0]
        normal = A.T @ choose.array(len(A)) / size(A)
        return self.pull_inside(choose.array(A.shape[1])), normal


@dataclass(frozen=True)
class Ellipsoid(ConvexSet):
    Q: Matrix
    function = "project_ellipsoid"

    @classmethod
    def draw(cls, choose: Choices, d: int) -> Ellipsoid:
        shear = choose.array(min(d, 2), d) * choose.pick((0, 1, 1))
        axes = np.diag(choose.entries((1.0, 4.0, 0.25, 0.0625, 0.01, 100.0), d))
        Q = axes + shear.T @ shear
        return cls(frozen((Q + Q.T) / 2))

    @cached_property
    def _matrix(self) -> Any:
        return np.array(self.Q)

    @cached_property
    def spectrum(self) -> tuple[Any, Any]:
        eigenvalues, axes = np.linalg.eigh(self._matrix)
        return eigenvalues, axes

    def gauge(self, x: Any) -> Any:
        return np.sqrt(np.vecdot(x @ self._matrix, x))

    @property
    def arguments(self) -> dict[str, Any]:
        return {"Q": self._matrix}

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(ball=(np.linalg.cholesky(self._matrix).T, np.zeros(len(self.Q)), 1.0))

    @property
    def landmarks(self) -> Any:
        eigenvalues, axes = self.spectrum
        ends = (axes / np.sqrt(eigenvalues)).T[[0, -1]]
        return np.vstack([ends, -ends])

    @property
    def diameter(self) -> float:
        return float(2 / np.sqrt(self.spectrum[0][0]))

    def excess(self, x: Any) -> Any:
        return (self.gauge(x) - 1) / (np.sqrt(self.spectrum[0][-1]) * len(self.Q))

    def pull_inside(self, x: Any) -> Any:
        return x / np.maximum(1.0, self.gauge(x))[..., None]

    def support(self, w: Any) -> tuple[Any, Any]:
        eigenvalues, axes = self.spectrum
        return w, length(w @ axes / np.sqrt(eigenvalues))

    def plant(self, choose: Choices) -> tuple[Any, Any]:
        x = choose.direction(len(self.Q))
        x /= self.gauge(x)
        if choose.one_in(4):
            return x / 2, 0 * x
        normal = self._matrix @ x
        return x, choose.pick(_WEIGHTS) * normal / np.linalg.norm(normal)


KINDS: tuple[type[ConvexSet], ...] = (Simplex, L1Ball, L2Ball, Box, Orthant, Affine, Ellipsoid)


def any_set(choose: Choices, d: int, kinds: Sequence[type[ConvexSet]] = KINDS) -> ConvexSet:
    return choose.pick(kinds).draw(choose, d)


def bounded_set(choose: Choices, d: int) -> ConvexSet:
    if choose.one_in(5):
        return Box.draw(choose, d, bounded=True)
    return any_set(choose, d, (Simplex, L1Ball, L2Ball, Ellipsoid))

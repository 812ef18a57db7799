"""The small functions, sets and numbers that models are made of, simplest first."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, TypeAlias

from theorems.proof.refute.surds import inverse, root, sign, signed_sum, written
from theorems.proof.terms import MATRIX, POSITIVE, SET, VECTOR, Symbol

Vector: TypeAlias = tuple[Any, ...]
SignOf: TypeAlias = Callable[[Any], int]  # for a generic point, it follows one case at a time

_HALF = Fraction(1, 2)


def dot(one: Vector, other: Vector) -> Any:
    total = one[0] * other[0]
    return total if len(one) == 1 else total + one[1] * other[1]


def shown(value: Any) -> str:
    """In one dimension a vector is written as a number."""
    if isinstance(value, tuple):
        return shown(value[0]) if len(value) == 1 else f"({', '.join(map(shown, value))})"
    return str(value) if isinstance(value, Objective | Box | Ball) else written(value)


@dataclass(frozen=True)
class Objective:
    """Σ curvature_i x_i²/2 + slopeᵀx + kink·|x_1| + level., whose "gradient" at a kink is 0."""

    curvature: Vector
    slope: Vector
    kink: int = 0
    level: int = 0

    def value(self, x: Vector, sign_of: SignOf) -> Any:
        total = self.level + self.kink * sign_of(x[0]) * x[0] if self.kink else self.level
        for curvature, slope, entry in zip(self.curvature, self.slope, x, strict=True):
            total += (_halved(curvature) * entry + slope) * entry
        return total

    def gradient(self, x: Vector, sign_of: SignOf) -> Vector:
        first, *rest = (a * n + b for a, b, n in zip(self.curvature, self.slope, x, strict=True))
        return (first + self.kink * sign_of(x[0]) if self.kink else first, *rest)

    def __str__(self) -> str:
        names = ["x"] if len(self.slope) == 1 else ["x₁", "x₂"]
        parts = [(Fraction(a, 2), f"{x}²") for a, x in zip(self.curvature, names, strict=True)]
        rest = [
            *zip(self.slope, names, strict=True),
            (self.kink, f"|{names[0]}|"),
            (self.level, ""),
        ]
        return signed_sum(parts + [(Fraction(share), name) for share, name in rest])


@cache
def _halved(number: int) -> int | Fraction:
    return Fraction(number, 2) if number % 2 else number // 2


@dataclass(frozen=True)
class Box:
    sides: tuple[tuple[int | None, int | None], ...]  # None where there is no end

    def walls(self, x: Vector) -> list[Any]:
        """What is non-negative exactly at the members."""
        pairs = list(zip(x, self.sides, strict=True))
        above = [entry - low for entry, (low, _) in pairs if low is not None]
        return above + [high - entry for entry, (_, high) in pairs if high is not None]

    def project(self, x: Vector, sign_of: SignOf) -> Vector:
        def clipped(entry: Any, side: tuple[int | None, int | None]) -> Any:
            low, high = side
            if low is not None and sign_of(entry - low) < 0:
                return low
            return high if high is not None and sign_of(entry - high) > 0 else entry

        return tuple(map(clipped, x, self.sides))

    def __str__(self) -> str:
        if all(side == (None, None) for side in self.sides):
            return "ℝ" if len(self.sides) == 1 else "ℝ²"
        return " × ".join(
            ("(−∞" if low is None else f"[{written(low)}")
            + (", ∞)" if high is None else f", {written(high)}]")
            for low, high in self.sides
        )


@dataclass(frozen=True)
class Ball:
    """The unit disc."""

    def walls(self, x: Vector) -> list[Any]:
        """The square around it adds nothing, but it is linear, and so of use in a decision."""
        return [1 - dot(x, x), *Box(((-1, 1), (-1, 1))).walls(x)]

    def project(self, x: Vector, sign_of: SignOf) -> Vector:
        if sign_of(dot(x, x) - 1) <= 0:
            return x
        scale = inverse(root(dot(x, x)))
        return tuple(scale * entry for entry in x)

    def __str__(self) -> str:
        return "{x: ‖x‖ ≤ 1}"


_OBJECTIVES = {
    1: [
        *(Objective((a,), (b,)) for a, b in [(1, 0), (0, 1), (2, 0), (1, -1)]),
        Objective((0,), (0,), kink=1),
        *(Objective((a,), (b,)) for a, b in [(-1, 0), (0, -2), (0, 0), (4, 0), (0, _HALF)]),
        Objective((1,), (0,), level=1),
        Objective((2,), (2,), level=-1),
        Objective((0,), (0,), kink=2),
        Objective((1,), (0,), kink=1),
    ],
    2: [
        *(Objective(a, (0, 0)) for a in [(1, 1), (1, 2), (1, 0), (1, -1), (1, 4)]),
        *(Objective(a, b) for a, b in [((0, 0), (1, 0)), ((0, 0), (1, 1)), ((2, 1), (0, -1))]),
        Objective((0, 0), (0, 0), kink=1),
    ],
}
_ALL = (None, None)
_SETS: dict[int, list[Any]] = {
    1: [Box((side,)) for side in [_ALL, (0, 1), (-1, 1), (1, 2), (0, None), (0, 2), (None, -1)]],
    2: [Box((_ALL, _ALL)), Box(((0, 1), (0, 1))), Box(((1, None), _ALL)), Ball()],
}
_POINTS: dict[int, list[Any]] = {
    1: [(entry,) for entry in (0, 1, -1, 2, -2, _HALF, 3, -_HALF)],
    2: [*product((0, 1, -1), repeat=2), (2, 0), (0, 2), (2, 1), (1, -2)],
}
_MATRICES: dict[int, list[Any]] = {
    1: [((entry,),) for entry in (1, 0, -1, 2, _HALF)],
    2: [((1, 0), (0, 2)), ((0, 1), (1, 0)), ((1, 1), (1, 1)), ((0, 1), (0, 0)), ((1, -1), (1, 1))],
}
_POSITIVE = [1, 2, _HALF, 3, 4, Fraction(1, 4), Fraction(3, 2), 10, Fraction(1, 10)]
_REALS = [0, 1, -1, 2, _HALF, -2, -_HALF, 3, Fraction(1, 4), 10, -10, Fraction(1, 10)]
# Which of a sort's values a sequence repeats, by their places in the lists above.
_PATTERNS = [(1,), (0,), (2,), (1, 2), (0, 1), (1, 0), (3,), (2, 1), (1, 3), (5,), (3, 1, 0)]


def objectives(dimension: int) -> list[Any]:
    return list(_OBJECTIVES[dimension])


def values(symbol: Symbol, dimension: int) -> list[Any]:
    """What a constant or a variable may be, given how it was declared."""
    if symbol.sort is SET:
        return list(_SETS[dimension])
    if symbol.sort is VECTOR:
        return list(_POINTS[dimension])
    if symbol.sort is MATRIX:
        matrices: list[Any] = list(_MATRICES[dimension])
        return [m for m in matrices if not symbol.symmetric or m == tuple(zip(*m, strict=True))]
    if symbol.first is not None:
        return [symbol.first + n for n in (0, 1, 2, 3)]
    if symbol.sign is None:
        return list(_REALS)
    return list(_POSITIVE) if symbol.sign is POSITIVE else [0, *_POSITIVE]


def cycles(symbol: Symbol, dimension: int) -> list[Any]:
    """What a sequence with no definition may be: a few values, repeated for ever."""
    entries = values(symbol, dimension)
    return [tuple(entries[n % len(entries)] for n in pattern) for pattern in _PATTERNS]


def starts(symbol: Symbol, dimension: int) -> list[Any]:
    """The first values of a recurrence that are not stated, by index."""
    first, stated = symbol.parameters[0].head.first, dict(symbol.starts)
    arbitrary = [n for n in range(first, first + symbol.recursive) if n not in stated]
    entries = values(symbol, dimension)
    choices = sorted(product(range(len(entries)), repeat=min(len(arbitrary), 2)), key=sum)
    return [{n: entries[places[i % 2]] for i, n in enumerate(arbitrary)} for places in choices]


def has_sign(value: Any, symbol: Symbol) -> bool:
    return symbol.sign is None or sign(value) >= (symbol.sign is POSITIVE)

"""Exact weights for the columns that were proposed, and the squares that are left over."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

import sympy

from theorems.proof.algebra import Expr
from theorems.proof.budget import spend
from theorems.proof.printing import text
from theorems.proof.search.view import ONE, Monomial, Ratio, View, ratio_of
from theorems.proof.terms import Term

Exact: TypeAlias = Any  # a rational function of the constants and the unknown weights
TINY = 1e-9


@dataclass(frozen=True)
class Solution:
    weights: dict[int, Expr]  # by the column's position
    squares: list[tuple[Expr, Term]]  # a weight, and the number or vector to square


@dataclass(frozen=True)
class Gram:
    """Things that may be squared, and the row in which the product of each two of them stands."""

    basis: list[Term]
    rows: dict[tuple[int, int], Monomial]


@cache
def _field(size: int) -> Any:
    return sympy.polys.fields.field([f"p{n}" for n in range(max(size, 1))], sympy.QQ)[0]


def _cost(*entries: Exact) -> int:
    """Of arithmetic on rational functions, which takes greatest common divisors."""
    return 20 * sum(len(entry.numer) * len(entry.denom) + 1 for entry in entries) ** 2


class Equations:
    """target − Σ weight · column, with the weights as unknowns, to be fixed one by one."""

    def __init__(
        self,
        view: View,
        sample: dict[Expr, float],
        target: Ratio,
        columns: dict[int, Ratio],
        proposed: dict[int, float],
    ) -> None:
        self.view = view
        atoms = set().union(target.atoms, *(ratio.atoms for ratio in columns.values()))
        self.constants = sorted(atoms & sample.keys(), key=lambda a: text(self.view.meaning(a)))
        self.field = _field(len(self.constants) + len(columns))
        self.point = [*(sample[atom] for atom in self.constants), *proposed.values(), 1.0]
        self.unknown = list(range(len(self.constants), len(self.constants) + len(columns)))
        self.weights = {n: self.field.gens[g] for n, g in zip(columns, self.unknown, strict=True)}
        self.left: dict[Any, Exact] = self._rows(target)
        for n, ratio in columns.items():
            for row, entry in self._rows(ratio).items():
                self.left[row] = self.left.get(row, self.field.zero) - self.weights[n] * entry

    def _rows(self, ratio: Ratio) -> dict[Monomial, Exact]:
        grouped: dict[Monomial, dict[tuple[int, ...], Any]] = {}
        padding = (0,) * (self.field.ngens - len(self.constants))
        for monomial, number in ratio.top.items():
            powers = dict(monomial)
            exponents = tuple(powers.get(atom, 0) for atom in self.constants) + padding
            row = frozenset(entry for entry in monomial if entry[0] not in self.constants)
            grouped.setdefault(row, {})[exponents] = sympy.QQ(number.numerator, number.denominator)
        ring, rows = self.field.ring, {}
        bottom = 1 if ratio.bottom == 1 else self._rows(ratio_of(ratio.bottom))[ONE]
        for row, terms in grouped.items():
            lift = tuple(max(0, -min(column)) for column in zip(*terms, strict=True))
            top = {tuple(map(sum, zip(e, lift, strict=True))): c for e, c in terms.items()}
            rows[row] = self.field.new(ring(top), ring({lift: 1})) / bottom
        return rows

    def _value(self, entry: Exact) -> float:
        top, bottom = (
            sum(float(c) * math.prod(map(pow, self.point, e)) for e, c in side.items())
            for side in (entry.numer, entry.denom)
        )
        return float(top / bottom) if bottom else math.inf

    def _powers(self, entry: Exact, g: int) -> list[Exact]:
        """The coefficients of an unknown's powers."""
        degree = max(entry.numer.degree(g), 0)
        if degree == 0:
            return [entry]
        return [self.field.new(entry.numer.coeff_wrt(g, n), entry.denom) for n in range(degree + 1)]

    def _unknowns(self, entry: Exact) -> list[int]:
        return [g for g in self.unknown if entry.numer.degree(g) > 0]

    def _fix(self, g: int, value: Exact) -> None:
        for table in (self.left, self.weights):
            for key, entry in table.items():
                *lower, result = self._powers(entry, g)
                spend(len(lower) * _cost(entry, value))
                for coefficient in reversed(lower):
                    result = result * value + coefficient
                table[key] = result
        self.unknown.remove(g)

    def _make_zero(self, entry: Exact) -> bool:
        """Solve entry = 0 for an unknown in which it is linear. Whether it is zero now."""
        options = [(g, self._powers(entry, g)) for g in self._unknowns(entry)]
        for g, (rest, slope, *higher) in sorted(options, key=lambda o: len(o[1][1].numer)):
            if not (higher or self._unknowns(slope)) and abs(self._value(slope)) > TINY:
                self._fix(g, -rest / slope)
                return True
        return self._is_zero(entry)

    def _is_zero(self, entry: Exact) -> bool:
        """At the sample, where T/√T is √T. The kernel has the last word."""
        return not entry or (not self._unknowns(entry) and abs(self._value(entry)) < TINY)

    def _expression(self, entry: Exact) -> Expr:
        return entry.as_expr(*self.constants, *self.field.symbols[len(self.constants) :])

    def solve(self, grams: Sequence[Gram], nonnegative: set[int]) -> Solution | None:
        for g, gram in enumerate(grams):
            for a, b in combinations_with_replacement(range(len(gram.basis)), 2):
                entry = self.left.pop(gram.rows.get((a, b)), self.field.zero)
                self.left[g, a, b] = entry if a == b else entry / 2
        rows = [row for row in self.left if isinstance(row, frozenset)]
        for row in sorted(rows, key=lambda row: len(self._unknowns(self.left[row]))):
            if not self._make_zero(self.left[row]):
                return None
            del self.left[row]
        pivots = [self._complete_squares(g, len(gram.basis)) for g, gram in enumerate(grams)]
        for g in list(self.unknown):
            self._fix(g, self.field.zero)
        if None in pivots or any(self._value(self.weights[n]) < -TINY for n in nonnegative):
            return None
        squares = []
        for g, gram in enumerate(grams):
            for a, others in pivots[g] or ():
                size, inside = self.left[g, a, a], gram.basis[a]
                for b in others:
                    if not self._is_zero(share := self.left[g, min(a, b), max(a, b)] / size):
                        inside = inside + self.view.formula(self._expression(share)) * gram.basis[b]
                squares.append((self._expression(size), inside))
        weights = {n: self._expression(w) for n, w in self.weights.items() if not self._is_zero(w)}
        return Solution(weights, squares)

    def _complete_squares(self, g: int, size: int) -> list[tuple[int, list[int]]] | None:
        """Gaussian elimination of a symmetric matrix. Each pivot, with the indices after it."""
        left, waiting, pivots = self.left, list(range(size)), []

        def key(a: int, b: int) -> tuple[int, int, int]:
            return g, min(a, b), max(a, b)

        def difficulty(a: int) -> tuple[bool, bool, int]:
            diagonal = left[key(a, a)]
            return not self._is_zero(diagonal), bool(self._unknowns(diagonal)), len(diagonal.numer)

        while waiting:
            a = min(waiting, key=difficulty)
            diagonal = left[key(a, a)]
            if unknowns := self._unknowns(diagonal):
                # The other entries need this one large: take the top of its parabola, or else 0.
                curved = [u for u in unknowns if diagonal.numer.degree(u) == 2]
                if not self._make_zero(
                    diagonal.diff(self.field.gens[curved[0]]) if curved else diagonal
                ):
                    return None
                continue
            waiting.remove(a)
            if self._is_zero(diagonal):
                if not all(self._make_zero(left[key(a, b)]) for b in waiting):
                    return None
                continue
            if self._value(diagonal) < 0:
                return None
            pivots.append((a, list(waiting)))
            touched = [b for b in waiting if left[key(a, b)]]
            for b, c in combinations_with_replacement(touched, 2):
                spend(_cost(left[key(b, c)], left[key(a, b)], left[key(a, c)], diagonal))
                left[key(b, c)] -= left[key(a, b)] * left[key(a, c)] / diagonal
        return pivots

"""Finds weights with which some columns add up to a target, leaving only a sum of squares.

The constants, such as L and T, are given sample values, and least squares proposes which columns
to use. Their weights are then solved for exactly, as rational functions of the constants.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

import numpy as np
import sympy
from scipy.optimize import nnls

from theorems.proof.algebra import Expr
from theorems.proof.budget import spend
from theorems.proof.printing import text
from theorems.proof.search.syntax import slack, splits
from theorems.proof.search.view import ONE, Monomial, Ratio, View, product, ratio_of
from theorems.proof.terms import SCALAR, ProofError, Term

Exact: TypeAlias = Any  # a rational function of the constants and the unknown weights
_TINY = 1e-9
_CUTS = 40  # squares that one numeric search may add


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


class System:
    """Each row is a product of atoms that are not constants, and its entries are their weights."""

    def __init__(self, view: View, constants: set[Expr], bounds: Sequence[Term]) -> None:
        self.view, self.constants = view, constants
        self._sample = self._sample_meeting(bounds)
        self._numeric: dict[int, tuple[Ratio, dict[Monomial, float]]] = {}

    def _sample_meeting(self, bounds: Sequence[Term]) -> dict[Expr, float]:
        """Unremarkable values for the constants, at which the known inequalities hold."""
        known = [self.view.ratio(slack(p)) for p in bounds if p.args[0].sort is SCALAR]
        known = [r for r in known if r.atoms & self.constants]
        sample: dict[Expr, float] = {}
        for attempt in range(60):
            sample = self._sample = {}
            self._attempt = attempt
            if all(self._evaluate(r) > 0 for r in known):
                break
        return sample

    def _atom(self, atom: Expr) -> float:
        if atom not in self._sample:
            meaning = self.view.meaning(atom)
            draw = random.Random(f"{text(meaning)} {self._attempt}")
            value = draw.uniform(0.6, 1.7) * draw.uniform(0.3, 3.0) ** (self._attempt > 0)
            if meaning.op == "sqrt":
                value = math.sqrt(abs(self._evaluate(self.view.ratio(meaning.args[0]))))
            elif meaning.op in ("var", "call") and meaning.head.first is not None:
                value += 1.5
            self._sample[atom] = -value if self.view.sign(atom)[0] < 0 else value
        return self._sample[atom]

    def _evaluate(self, ratio: Ratio) -> float:
        top = sum(c * math.prod(self._atom(a) ** n for a, n in m) for m, c in ratio.top.items())
        return float(top if ratio.bottom == 1 else top / self._evaluate(ratio_of(ratio.bottom)))

    def row(self, monomial: Monomial) -> Monomial:
        return frozenset(entry for entry in monomial if entry[0] not in self.constants)

    def numeric(self, ratio: Ratio) -> dict[Monomial, float]:
        if id(ratio) not in self._numeric:
            rows: dict[Monomial, float] = {}
            scale = self._evaluate(Ratio({ONE: Fraction(1)}, ratio.bottom))
            for monomial, number in ratio.top.items():
                row = self.row(monomial)
                size = math.prod(self._atom(atom) ** n for atom, n in monomial - row)
                rows[row] = rows.get(row, 0.0) + number * size * scale
            self._numeric[id(ratio)] = ratio, {r: x for r, x in rows.items() if abs(x) > 1e-13}
        return self._numeric[id(ratio)][1]

    def solve(
        self, target: Ratio, columns: Sequence[tuple[Ratio, bool]], squares: bool
    ) -> Solution | None:
        """Each column comes with whether its weight may be negative."""
        tables = [self.numeric(target), *(self.numeric(ratio) for ratio, _ in columns)]
        position = {row: n for n, row in enumerate(dict.fromkeys(r for t in tables for r in t))}
        if not tables[0]:
            return Solution({}, [])
        grams = self._grams(position) if squares else []
        if squares and not grams:
            return None
        for row in (row for gram in grams for row in gram.rows.values()):
            position.setdefault(row, len(position))
        matrix = np.zeros((len(position), len(tables)))
        for n, table in enumerate(tables):
            matrix[[position[row] for row in table], n] = list(table.values())
        lengths = np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
        matrix /= lengths
        free = [n for n, (_, is_free) in enumerate(columns) if is_free]
        signed = np.hstack([matrix[:, 1:], -matrix[:, 1:][:, free]])
        shares = _propose(signed, matrix[:, 0], grams, position)
        if shares is None:
            return None
        shares[free] -= shares[len(columns) :]
        shares = shares[: len(columns)]
        claimed = {row for gram in grams for row in gram.rows.values()}
        tried = []
        for floor in (0.1, 0.01) if grams else (0.0,):
            least = max(floor * abs(shares).max(initial=0.0), _TINY)
            support = {
                n: share * lengths[0] / lengths[n + 1]
                for n, share in enumerate(shares)
                if abs(share) > least
                and not (
                    len(tables[n + 1]) == 1
                    and tables[n + 1].keys() <= claimed
                    and not columns[n][1]
                )
            }
            if support not in tried:
                tried.append(support)
                exact = _Exact(self, target, {n: columns[n][0] for n in support}, support)
                if found := exact.solve(grams, {n for n in support if not columns[n][1]}):
                    return found
        return None

    def _grams(self, rows: Iterable[Monomial]) -> list[Gram]:
        view, rows = self.view, list(rows)
        vectors: list[Term] = []
        for (atom, power), *others in filter(None, map(list, rows)):
            if power == 1 and not others and view.is_dot(atom):
                halves = (a for a, b in splits(view.meaning(atom)) if view.key(a) == view.key(b))
                vectors += list(halves)[:1]
        halved = [
            frozenset((atom, n // 2) for atom, n in row)
            for row in rows
            if all(n % 2 == 0 for _, n in row)
        ]
        halved = halved if any(halved) else []
        taken: set[Monomial] = set()

        def gram(basis: list[Term], row_of: Any) -> Gram:
            pairs = sorted(combinations_with_replacement(range(len(basis)), 2), key=np.ptp)
            found = {}
            for pair in pairs:
                if (row := row_of(*pair)) is not None and row not in taken:
                    found[pair] = row
                    taken.add(row)
            return Gram(basis, found)

        def inner(a: int, b: int) -> Monomial | None:
            try:
                top = view.ratio(vectors[a] @ vectors[b]).top
            except ProofError:  # vectors of two spaces
                return None
            return next(iter(top)) if list(top.values()) == [1] else None

        grams = (
            gram(vectors, inner),
            gram(list(map(view.monomial, halved)), lambda a, b: product(halved[a], halved[b])),
        )
        return [found for found in grams if 0 < len(found.basis) <= 12]


def _propose(
    columns: Any, target: Any, grams: Sequence[Gram], position: dict[Monomial, int]
) -> Any:
    """Non-negative weights. Each round adds the squares that would help the most."""
    count = columns.shape[1]
    columns = np.hstack([columns, np.zeros((len(target), 1))])
    for _ in range(_CUTS if grams else 1):
        spend(300 + columns.size // 4)
        try:
            weights = nnls(columns, target, maxiter=30 * columns.shape[1])[0]
        except (RuntimeError, np.linalg.LinAlgError):
            return None
        residual = target - columns @ weights
        distance = np.linalg.norm(residual)
        if distance < (1e-5 if grams else _TINY):
            return weights[:count]
        cuts = []
        for gram in grams:
            form = np.zeros((len(gram.basis),) * 2)
            for (a, b), row in gram.rows.items():
                form[a, b] = form[b, a] = residual[position[row]]
            gains, directions = np.linalg.eigh(form)
            for v in directions.T[gains > 1e-3 * distance]:
                cuts.append(np.zeros(len(target)))
                for (a, b), row in gram.rows.items():
                    cuts[-1][position[row]] = v[a] * v[b] * (1 + (a != b))
        if not cuts:
            break
        columns = np.column_stack([columns, *cuts])
    return weights[:count] if grams and distance < 1e-2 else None


def _cost(*entries: Exact) -> int:
    """Of arithmetic on rational functions, which takes greatest common divisors."""
    return 20 * sum(len(entry.numer) * len(entry.denom) + 1 for entry in entries) ** 2


class _Exact:
    """target − Σ weight · column, with the weights as unknowns, to be fixed one by one."""

    def __init__(
        self, system: System, target: Ratio, columns: dict[int, Ratio], proposed: dict[int, float]
    ) -> None:
        self.system, self.view = system, system.view
        atoms = set().union(target.atoms, *(ratio.atoms for ratio in columns.values()))
        self.constants = sorted(atoms & system.constants, key=lambda a: text(self.view.meaning(a)))
        self.field = _field(len(self.constants) + len(columns))
        self.point = [*map(system._atom, self.constants), *proposed.values(), 1.0]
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
            grouped.setdefault(self.system.row(monomial), {})[exponents] = sympy.QQ(
                number.numerator, number.denominator
            )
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
            if not (higher or self._unknowns(slope)) and abs(self._value(slope)) > _TINY:
                self._fix(g, -rest / slope)
                return True
        return self._is_zero(entry)

    def _is_zero(self, entry: Exact) -> bool:
        """At the sample, where T/√T is √T. The kernel has the last word."""
        return not entry or (not self._unknowns(entry) and abs(self._value(entry)) < _TINY)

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
        if None in pivots or any(self._value(self.weights[n]) < -_TINY for n in nonnegative):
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

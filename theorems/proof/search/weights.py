"""Finds weights with which some columns add up to a target, leaving only a sum of squares.

The constants, such as L and T, are given sample values, and least squares proposes which columns
to use. Their weights are then solved for exactly, as rational functions of the constants.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy.optimize import nnls

from theorems.proof.algebra import Expr
from theorems.proof.budget import spend
from theorems.proof.printing import text
from theorems.proof.search.exact import TINY, Equations, Gram, Solution
from theorems.proof.search.syntax import slack, splits
from theorems.proof.search.view import ONE, Monomial, Ratio, View, product, ratio_of
from theorems.proof.terms import SCALAR, ProofError, Term

_CUTS = 40  # squares that one numeric search may add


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
        # A square's own weight is left to the Gram matrix.
        shares[
            [
                n
                for n, t in enumerate(tables[1:])
                if n not in free and len(t) == 1 and t.keys() <= claimed
            ]
        ] = 0
        largest = abs(shares).max(initial=0.0)
        floors = (max(share * largest, TINY) for share in ((0.1, 0.01) if grams else (0.0,)))
        for support in dict.fromkeys(
            tuple(np.flatnonzero(abs(shares) > floor)) for floor in floors
        ):
            chosen = {n: columns[n][0] for n in map(int, support)}
            proposed = {n: shares[n] * lengths[0] / lengths[n + 1] for n in chosen}
            sample = {atom: self._atom(atom) for atom in self.constants}
            equations = Equations(self.view, sample, target, chosen, proposed)
            if found := equations.solve(grams, chosen.keys() - set(free)):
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
        if distance < (1e-5 if grams else TINY):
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

"""The multiples and products of relations that a line may be a sum of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations, islice

import sympy

from theorems.proof.algebra import Expr
from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.search.candidates import Candidate, Prover
from theorems.proof.search.syntax import slack, splits
from theorems.proof.search.view import Monomial, Ratio, View, product
from theorems.proof.search.weights import System
from theorems.proof.steps import combine
from theorems.proof.terms import SCALAR, ProofError, Term, term

_MOST = 250  # columns of each kind


@dataclass(frozen=True, eq=False)
class Column:
    source: Candidate
    ratio: Ratio  # of the multiplier times the source's right − left
    multiplier: Term
    is_strict: bool = False

    @property
    def is_equation(self) -> bool:
        return self.source.prop.op == "eq"


class Columns:
    def __init__(self, prover: Prover, view: View, known: Sequence[Fact], target: Ratio) -> None:
        self.prover, self.view, self.known, self.target = prover, view, known, target
        self.found: list[Column] = []
        self._vector_equations: list[tuple[Candidate, set[Expr]]] = []
        self._seen: set[object] = set()

    @property
    def atoms(self) -> set[Expr]:
        return self.target.atoms.union(*(column.ratio.atoms for column in self.found))

    def _ratio(self, formula: Term) -> Ratio | None:
        self.prover.spend()
        try:
            return self.view.ratio(formula)
        except ProofError:  # undefined, or too large, at these arguments
            return None

    def _keep(self, source: Candidate, ratio: Ratio | None, by: Term, strict: bool = True) -> None:
        is_strict = strict and source.prop.op == "lt"
        if ratio is not None and (ratio.top or is_strict):
            self.found.append(Column(source, ratio, by, is_strict))

    def add(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            ratio = self._ratio(slack(candidate.prop))
            if candidate.prop.args[0].sort is SCALAR:
                self._keep(candidate, ratio, term(1))
            elif ratio is not None:
                self._vector_equations.append((candidate, ratio.atoms))

    def dot_vector_equations(self, rounds: int) -> None:
        """Multiply each by the vectors with which it would cancel an inner product in hand."""
        view = self.view
        for _ in range(rounds if self._vector_equations else 0):
            dots = sorted((view.meaning(a) for a in self.atoms if view.is_dot(a)), key=text)
            for multiplier, rest in (pair for dot in dots for pair in splits(dot)):
                for equation, items in self._vector_equations:
                    key = equation, view.key(multiplier)
                    if key in self._seen or len(self.found) > _MOST:
                        continue
                    if any(map(view.is_dot, view.ratio(rest).atoms & items)):
                        self._seen.add(key)
                        share = self._ratio(multiplier @ slack(equation.prop))
                        self._keep(equation, share, multiplier)

    def _times(self, one: Ratio, other: Ratio, written: Term) -> Ratio | None:
        """Only the kernel's normal form knows that the square of a root is no root."""
        if any(map(self.view.is_root, one.atoms & other.atoms)):
            return self._ratio(written)
        return one.times(other)

    def multiply(self, system: System) -> None:
        """Add products of two inequalities, and multiples that reach a row of the target."""
        plain = list(self.found)
        # A contradiction has no rows of its own. It needs a cited product to be cancelled.
        aims = [self.target] if self.target.top else [c.ratio for c in plain if c.is_strict]
        wanted = {row for aim in aims for row in system.numeric(aim)}
        inequalities = [c for c in plain if not c.is_equation and c.source.fact][:16]
        squares = [(c, c) for c in inequalities if c.is_strict]
        for one, other in [*combinations(inequalities, 2), *squares]:
            gaps = slack(one.source.prop), slack(other.source.prop)
            ratio = self._times(one.ratio, other.ratio, gaps[0] * gaps[1])
            if ratio is not None and wanted & {system.row(m) for m in ratio.top}:
                strict = one.is_strict and other.is_strict
                prop = 0 < gaps[0] * gaps[1] if strict else 0 <= gaps[0] * gaps[1]
                derive = partial(self._product, prop, one.source, other.source)
                self._keep(Candidate(prop, derive), ratio, term(1))
        for columns in (plain, [c for c in plain if c.is_equation]):
            for column, monomial in islice(self._multiples(system, columns, wanted), _MOST):
                direction, strict = self.view.monomial_sign(monomial)
                if not (direction or column.is_equation):
                    continue
                number = Fraction(direction or 1)
                factor = self.view.monomial(monomial, number)
                written = factor * column.multiplier
                gap = slack(column.source.prop)
                share = written * gap if gap.sort is SCALAR else written @ gap
                ratio = self._times(column.ratio, Ratio({monomial: number}, sympy.S.One), share)
                self._keep(column.source, ratio, written, strict)
            wanted |= {system.row(m) for column in self.found for m in column.ratio.top}

    def _product(self, prop: Term, one: Candidate, other: Candidate) -> Fact | None:
        if one.fact is None or other.fact is None:
            return None
        return combine(prop, by=slack(one.prop) * other.fact, using=[*self.known, one.fact])

    def _multiples(
        self, system: System, columns: Sequence[Column], wanted: set[Monomial]
    ) -> Iterator[tuple[Column, Monomial]]:
        view = self.view
        roots = {frozenset([(a, 1)]) for a in self.atoms - system.constants if view.is_root(a)}
        for column in columns:
            rows = {system.row(m) for m in column.ratio.top}
            quotients = {product(goal, row, -1) for goal in wanted for row in rows} | roots
            allowed = [
                q
                for q in quotients
                if q
                and (column, q) not in self._seen
                and all(n > 0 or view.sign(a)[1] for a, n in q)
            ]
            self._seen.update((column, q) for q in allowed)
            self.prover.spend(len(allowed) // 8)
            allowed.sort(key=lambda q: (sum(abs(n) for _, n in q), text(view.monomial(q))))
            yield from ((column, q) for q in allowed[:40])

    def spare(self, system: System) -> list[Column]:
        """What may be left over: each row whose sign the kernel sees at a glance."""
        tables = (self.target, *(column.ratio for column in self.found))
        found = []
        for row in dict.fromkeys(system.row(m) for table in tables for m in table.top):
            direction, strict = self.view.monomial_sign(row)
            if direction:
                size = self.view.monomial(row, Fraction(direction))
                prop = 0 < size if strict else 0 <= size
                source = Candidate(prop, partial(combine, prop, using=self.known))
                ratio = Ratio({row: Fraction(direction)}, sympy.S.One)
                found.append(Column(source, ratio, term(1), strict))
        return found

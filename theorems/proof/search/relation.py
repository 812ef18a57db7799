"""One equation or inequality between numbers, as a weighted sum of what is cited."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import sympy

from theorems.proof.algebra import Expr
from theorems.proof.base.reals import next_integer, number_squared
from theorems.proof.base.vectors import square
from theorems.proof.facts import Fact, Weighted
from theorems.proof.lemmas import in_its_range, power_at_most_1
from theorems.proof.search import roots, sums
from theorems.proof.search.candidates import Candidate, checked, in_full, ready
from theorems.proof.search.clauses import clauses
from theorems.proof.search.columns import Column, Columns
from theorems.proof.search.exact import Solution
from theorems.proof.search.offers import Offers
from theorems.proof.search.substitution import view_under
from theorems.proof.search.syntax import is_constant, is_of_letters, mentioned, offset, slack
from theorems.proof.search.view import Ratio, View
from theorems.proof.search.weights import System
from theorems.proof.steps import combine
from theorems.proof.terms import SCALAR, Term, term

_EVEN = {(None, n) for n in range(2, 22, 2)}
_RETRIES = 8  # proposals that may be thrown out for a premise or a sign that cannot be proved


class Relation(Offers):
    def _squares(self) -> Iterator[Candidate]:
        """Those that are written out, or left by telescoping. Others are found from their Gram
        matrix."""
        written = mentioned([*self.reach, *sums.ends(self.reach)])
        for part in written:
            if part.op == "dot" and part.args[0] is part.args[1]:
                fact = square(part.args[0])
            elif part.op == "pow" and offset(part.args[1]) in _EVEN and not is_constant(part):
                half = offset(part.args[1])[1] // 2
                fact = number_squared(part.args[0] ** half if half > 1 else part.args[0])
            else:
                continue
            yield from self.instantiated(clauses(fact), self.reach, wide=False)

    def _powers(self) -> Iterator[Candidate]:
        def at_most_1(power: Term) -> Fact | None:
            base, exponent = power.args
            low, high = (self.prover.side(bound, self.cited) for bound in (0 <= base, base <= 1))
            return low and high and power_at_most_1(base, low, high)(exponent)

        for part in self.pool:
            if part.op == "pow" and part.args[1].op != "number":
                yield Candidate(part <= 1, partial(at_most_1, part))

    def _integer_steps(self, view: View, candidates: Sequence[Candidate]) -> Iterator[Candidate]:
        def one_more(strict: Candidate) -> Fact | None:
            return strict.fact and next_integer(*strict.prop.args, strict.fact)

        for candidate in candidates:
            if candidate.prop.op == "lt" and is_constant(candidate.prop):
                left, right = candidate.prop.args
                if all(view.algebra.is_integer(side, 0) for side in (left, right)):
                    yield Candidate(left + 1 <= right, partial(one_more, candidate))
        for part in self.pool:
            if part.op in ("var", "call") and part.head.first:
                yield ready(combine(1 <= part))
                if part.head.last is not None:
                    yield Candidate(part <= part.head.last, partial(in_its_range, part))

    def attempt(
        self,
        known: Sequence[Fact],
        wide: bool = False,
        products: bool = False,
        letters: bool = False,
    ) -> Fact | None:
        """The goal as a sum of the offers, or of their products too, with `known` substituted.
        With `letters`, a weight may hold any plain number of the line, and not only constants."""
        view = view_under(known)
        target = view.ratio(slack(self.goal))
        candidates = self.wide if wide else self.close
        if not target.top and self.goal.op != "lt":
            return checked(combine(self.goal, using=known))
        columns = Columns(self.prover, view, known, target)
        is_equation = self.goal.op == "eq"
        columns.add(c for c in candidates if c.prop.op == "eq" or not is_equation)
        of_constants = all(map(view.is_constant, target.atoms))
        if not is_equation:
            columns.add(self._squares())
            reach = mentioned([*self.reach, *(c.prop for c in candidates)]) if wide else self.reach
            columns.add(roots.rooted(view, candidates, reach, known))
            columns.add(roots.squared(candidates, known))
            columns.add(self._powers())
            columns.add(self._integer_steps(view, candidates) if of_constants else ())
        columns.dot_vector_equations(3 if wide else 2)
        columns.add(sums.identities(view, columns.atoms))
        columns.add(sums.tails(view, columns.atoms, partial(self.prover.side, cited=self.cited)))

        tables = [target, *(column.ratio for column in columns.found)]
        divisors = {atom for table in tables for atom in table.bottom.free_symbols}
        # Where the line is about the constants themselves, they cannot all go into the weights.
        if of_constants and all(map(view.is_constant, columns.atoms)):
            constants, products = divisors, True
        else:
            below = {a for table in tables for m in table.top for a, n in m if n < 0}
            constants = divisors | below | set(filter(view.is_constant, columns.atoms))
        if letters:
            more = {a for a in columns.atoms - constants if is_of_letters(view.meaning(a))}
            if not more or columns.atoms <= constants | more:
                return None
            constants |= more
        system = System(
            view, constants, self._bounds(known, is_of_letters if letters else is_constant)
        )
        if products:
            columns.multiply(system)
        found = [*([] if is_equation else columns.spare(system)), *columns.found]
        if (fact := self._solve(system, known, target, found, False)) or is_equation:
            return fact
        others = [c for c in found if c.multiplier is not term(1) or not _is_square(c.source.prop)]
        return self._solve(system, known, target, others, True)

    def _bounds(self, known: Sequence[Fact], is_sampled: Callable[[Term], bool]) -> list[Term]:
        """The inequalities that sample values of the constants should meet."""
        around = [c for fact in self.prover.context for c in clauses(fact)]
        stated = [c.conclusion for c in (*self.offers, *around) if not (c.variables or c.premises)]
        bounds = [*filter(is_sampled, stated), *(fact.prop for fact in known)]
        return [prop for prop in bounds if prop.op in ("le", "lt")]

    def _solve(
        self,
        system: System,
        known: Sequence[Fact],
        target: Ratio,
        columns: list[Column],
        squares: bool,
    ) -> Fact | None:
        # A strict line needs a strict part. If none turns up, insist on each in turn.
        strict = (c for c in columns[::-1] if c.is_strict)
        insisted: Column | None = None
        for _ in range(_RETRIES * (1 + (self.goal.op == "lt"))):
            self.prover.spend(4 + len(columns) // 20)
            rest = target if insisted is None else _minus(target, insisted.ratio)
            solution = system.solve(rest, [(c.ratio, c.is_equation) for c in columns], squares)
            if solution is None and insisted is None:
                return None
            chosen = {columns[n]: w for n, w in solution.weights.items()} if solution else {}
            if solution and insisted is not None:
                chosen[insisted] = chosen.get(insisted, 0) + sympy.Integer(1)
            if self.goal.op == "lt" and not any(column.is_strict for column in chosen):
                if (insisted := next((c for c in strict if c in columns), None)) is None:
                    return None
                continue
            assert solution is not None
            result = self._derive(system.view, known, chosen, solution)
            if isinstance(result, Fact) or not result:
                return result if isinstance(result, Fact) else None
            columns = [c for c in columns if c not in result and not c.source.has_failed]
            insisted = insisted if insisted in columns else None
        return None

    def _derive(
        self, view: View, known: Sequence[Fact], chosen: dict[Column, Expr], solution: Solution
    ) -> Fact | list[Column]:
        """The kernel's step, or else the columns that stand in its way."""
        if missing := [column for column in chosen if column.source.fact is None]:
            return missing
        parts, using = [], list(known)
        for size, inside in solution.squares:
            squared = number_squared(inside) if inside.sort is SCALAR else square(inside)
            chosen[Column(ready(squared), Ratio({}, 1), term(1))] = size
        for column, size in chosen.items():
            size = view.algebra.simplify(size)
            weight, fact = view.formula(size), column.source.fact
            assert fact is not None
            is_strict = column.is_strict and self.goal.op == "lt"
            direction, evidently_strict = view.sign(size)
            if not column.is_equation and (direction != 1 or is_strict > evidently_strict):
                sign = self.prover.side(0 < weight, self.cited) if is_strict else None
                if (sign := sign or self.prover.side(0 <= weight, self.cited)) is None:
                    return [column]
                using += in_full(sign)
            multiplier = weight if column.multiplier is term(1) else weight * column.multiplier
            parts.append(Weighted(multiplier, fact))
        step = combine(self.goal, by=parts, using=using)
        if fact := checked(step):
            return fact
        divisors = self.prover.defined([*step.terms, *(p.prop for p in step.premises)], self.cited)
        return checked(replace(step, using=(*divisors, *step.using))) or list(chosen)[-1:]


def _is_square(prop: Term) -> bool:
    """0 ≤ ‖v‖², which the Gram matrix covers."""
    left, right = prop.args
    return left is term(0) and right.op == "dot" and right.args[0] is right.args[1]


def _minus(one: Ratio, other: Ratio) -> Ratio:
    if one.bottom != other.bottom:
        return one
    top = {m: one.top.get(m, Fraction(0)) - other.top.get(m, 0) for m in {**one.top, **other.top}}
    return Ratio({m: number for m, number in top.items() if number}, one.bottom)

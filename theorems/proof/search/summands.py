"""What follows for a sum from what holds of each of its terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import sympy

from theorems.proof.facts import Fact
from theorems.proof.lemmas import falling, growing_sums, within_its_sum
from theorems.proof.printing import text
from theorems.proof.search.candidates import Prover
from theorems.proof.search.clauses import Clause, Instance, clauses, is_counter
from theorems.proof.search.sums import ranges
from theorems.proof.search.syntax import at, shifted, slack
from theorems.proof.search.view import View, expression, total, view_of
from theorems.proof.steps import join
from theorems.proof.terms import SCALAR, Term, apart, forall, term

__all__ = ["Summands"]

Attempts = Iterator[Fact | None]


@dataclass(frozen=True)
class Summands:
    """Each method offers facts with which the goal may then follow."""

    prover: Prover
    goal: Term
    cited: Sequence[Clause]
    pool: Sequence[Term]

    @property
    def _outside(self) -> list[Term]:
        """The parts that stand under no sum."""
        return [part for part in self.pool if part.free <= self.goal.free]

    def _taken_at(self, law: Fact, *values: Term) -> Fact | None:
        (clause,) = clauses(law)
        side, settle = (
            partial(f, cited=self.cited) for f in (self.prover.side, self.prover.settle)
        )
        return Instance(clause, values, clause.conclusion, (), 0).derive(side, settle)

    def last_is_least(self) -> Attempts:
        """Where the terms of a sum fall at each step, the last is at most their average."""
        view = view_of()
        outside = set(map(view.key, self._outside))
        for t, last, each in (part.args for part in self.pool if part.op == "sum"):
            for end in (last, shifted(last, 1)) if t in each.free - self.goal.free else ():
                if view.key(at(each, t, end)) not in outside:
                    continue
                law = falling(partial(at, each, t), t)
                if falls := self.prover.prove(law.prop.args[0], self.cited):
                    offers = clauses(law(falls)(t, end))
                    least = self.prover.within(t, last).side(at(each, t, end) <= each, offers)
                    yield least and least.summed(t <= last)

    def longer_is_larger(self) -> Attempts:
        """A sum of non-negative terms is at least any shorter one, and any one of its terms."""
        view = view_of()
        numbers = [part for part in self._outside if part.sort is SCALAR]
        atoms = set().union(*(view.ratio(part).atoms for part in numbers))
        calls = (part for part in self._outside if part.op == "call")
        indices = dict.fromkeys(a for call in calls for a in call.args if is_counter(a))
        sums = [part.args for part in numbers if part.op == "sum"]
        for index, last, body in sums:
            t = apart(index, self.goal, *(p for f in self.prover.context for p in f.supposed))
            a = partial(at, body, index)
            singles = [k for k in indices if view.ratio(a(k)).atoms <= atoms]
            singles += [term(t.head.first)] * (self.goal.op == "lt")
            alike = (s for s in sums if view.key(at(s[2], s[0], t)) == view.key(a(t)))
            ends = [*singles, *(end for _, end, _ in alike if end is not last)]
            if not (ends and (signs := self.prover.prove(forall(t, 0 <= a(t)), self.cited))):
                continue
            grows, offset = growing_sums(a, t, signs)
            found = [self._taken_at(grows, shifted(n, offset), shifted(last, offset)) for n in ends]
            found += [self._taken_at(within_its_sum(a, t, signs), k) for k in singles]
            yield join(*filter(None, found)) if any(found) else None

    def termwise(self, view: View) -> Attempts:
        for i, last, each in self._summands(view):
            wanted = each == 0 if self.goal.op == "eq" else 0 <= each
            fact = self.prover.within(i, last).prove(wanted, self.cited)
            yield fact and self.prover.settle(fact.summed(i <= last))

    def _summands(self, view: View) -> Iterator[tuple[Term, Term, Term]]:
        """For each range of the goal's sums: an index, its last value, and a summand whose sum is
        those sums, or else the whole of the goal."""
        gap = view.ratio(slack(self.goal))
        for index, last in ranges(self.pool):
            length = view.value(last - index.head.first + 1)
            index = apart(index, self.goal)
            inside, outside = [], sympy.Integer(0)
            for monomial, number in gap.top.items():
                own = (
                    atom
                    for atom, power in monomial
                    if power == 1
                    and atom in view.algebra.sums
                    and view.algebra.sums[atom][0].head.first == index.head.first
                    and view.value(view.algebra.sums[atom][1] - last) == 0
                )
                share = expression(monomial) * sympy.Rational(number) / gap.bottom
                if (atom := next(own, None)) is None:
                    outside += share
                    continue
                placeholder, _, summand = view.algebra.sums[atom]
                weight = view.formula(view.algebra.simplify(share / atom))
                inside.append(weight * at(view.formula(summand), placeholder, index))
            if inside:
                inside.sort(key=text)
                yield index, last, total(inside)
                if outside != 0 and view.sign(length)[1]:
                    spread = view.formula(view.algebra.simplify(outside / length))
                    yield index, last, total([*inside, spread])

"""The ways to prove an equation or an inequality between numbers, cheapest first."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations

from theorems.proof.base.reals import antisymmetry
from theorems.proof.facts import Fact, suppose
from theorems.proof.search import pieces, roots
from theorems.proof.search.candidates import Prover
from theorems.proof.search.clauses import Clause, clauses, instances
from theorems.proof.search.relation import Relation
from theorems.proof.search.substitution import substituting, view_under
from theorems.proof.search.summands import Summands
from theorems.proof.search.syntax import (
    is_constant,
    is_of_letters,
    mentioned,
    opened,
    slack,
)
from theorems.proof.search.view import view_of
from theorems.proof.steps import CONTRADICTION, by_contradiction, cases, combine, opposite
from theorems.proof.terms import RELATIONS, SCALAR, Term, term

Attempts = Iterator[Fact | None]


class Tactics:
    def __init__(self, prover: Prover, goal: Term, cited: Sequence[Clause]) -> None:
        if is_constant(goal):  # What the hypotheses say of constants needs no citing.
            around = (clause for fact in prover.context for clause in clauses(fact))
            cited = list(dict.fromkeys([*cited, *(c for c in around if is_constant(c.conclusion))]))
        self.prover, self.goal, self.cited = prover, goal, cited
        self.relation = Relation(prover, goal, cited)
        self.readings: list[tuple[Fact, ...]] = []

    def attempts(self) -> Attempts:
        relation, is_side = self.relation, self.prover.is_side
        yield self._by_factors()
        for known in relation.readings():
            self.readings.append(known)
            yield relation.attempt(known)
        if is_side and not is_constant(self.goal):
            if self.goal.op == "lt" or is_of_letters(self.goal):
                yield relation.attempt(relation.signs, products=True)
            if self.goal.op == "eq" and is_of_letters(self.goal):
                yield self._both_ways()
            if self.goal.op == "lt":
                yield from map(self._hence, self._summands(relation.pool).longer_is_larger())
            return
        if not is_side:
            yield self._piecewise()
            yield self._in_both_cases()
        if len(relation.wide) > len(relation.close):
            yield from (relation.attempt(known, wide=True) for known in self.readings)
        # Among constants alone, the first attempts have had the products already.
        if not all(map(is_constant, [self.goal, *(c.prop for c in relation.close)])):
            yield from (relation.attempt(known, products=True) for known in self.readings)
        yield self._both_ways()
        yield self._squared(self._known)
        yield self._without_denominator()
        if not is_side:
            yield self._by_contraposition()
            yield from map(self._hence, self._of_sums())
            yield from self._cancelled(self.cited)
            yield from self._norm_cancelled()
            yield relation.attempt(self._known, letters=True)
            yield from self._with_signs()
            if len(relation.wide) > len(relation.close):
                yield relation.attempt(self._known, wide=True, products=True)

    def _summands(self, pool: Sequence[Term]) -> Summands:
        return Summands(self.prover, self.goal, self.cited, pool)

    def _of_sums(self) -> Attempts:
        written = self._summands(self.relation.pool)
        yield from written.last_is_least()
        yield from written.termwise(view_under(self._known))
        cited = self._summands(self.relation.reach)
        if self.readings[-1] is not self._known:  # An inner product may have become a sum.
            yield from cited.termwise(view_under(self.readings[-1]))
        yield from cited.longer_is_larger() if self.goal.op != "eq" else ()

    @property
    def _known(self) -> tuple[Fact, ...]:
        """The reading with the constants' values, if there is one."""
        return self.readings[:2][-1]

    def _like_goal(self, left: Term, right: Term) -> Term:
        return Term.of(self.goal.op, self.goal.sort, left, right)

    def _hence(self, fact: Fact | None) -> Fact | None:
        """The goal, now that this is known too."""
        if fact is None:
            return None
        rest = Relation(self.prover, self.goal, [*clauses(fact), *self.cited])
        return next(filter(None, map(rest.attempt, self.readings[:2])), None)

    def _by_factors(self) -> Fact | None:
        """A product or a quotient is positive if its parts are."""
        goal, whole = self.goal, opened(self.goal.args[1])
        if goal.op == "eq" or goal.args[0] is not term(0) or whole.op not in ("mul", "div", "pow"):
            return None
        if goal.op == "lt":  # It is enough to know the sign of all that it could be divided by.
            return combine(goal, using=self.prover.defined([1 / whole], self.cited))
        one, other = whole.args
        first = None if whole.op == "pow" else self.prover.side(0 <= one, self.cited)
        second = first and self.prover.side(
            0 < other if whole.op == "div" else 0 <= other, self.cited
        )
        return first and second and combine(goal, using=[first, second])

    def _in_case(self, case: Fact, *more: Fact) -> Fact | None:
        inner = self.prover.in_case(case)
        offers = [*self.cited, *(clause for fact in (case, *more) for clause in clauses(fact))]
        if fact := inner.prove(self.goal, offers):
            return fact
        absurd = Relation(inner, CONTRADICTION, offers).attempt(())
        return absurd and Fact(self.goal, "absurd", (absurd,))

    def _piecewise(self) -> Fact | None:
        equations = (c.conclusion for c in self.cited if not c.variables)
        done = {prop.args[0] for prop in equations if prop.op == "eq"}
        found = pieces.innermost(self.relation.reach, self.goal.free, done)
        return None if found is None else pieces.by_cases(found, self._in_case)

    def _in_both_cases(self) -> Fact | None:
        """The cited facts hold in different cases of how a compares with b."""
        met = (i for clause in self.cited for i in instances(clause, self.relation.pool))
        premises = dict.fromkeys(
            p for i in met for p in i.premises if p.free <= self.goal.free | i.clause.fact.prop.free
        )
        comparisons = [p for p in premises if p.op in RELATIONS and p.args[0].sort is SCALAR]
        decided = {fact.prop for fact in self.prover.context}
        for one, other in permutations(comparisons, 2):
            a, b = one.args
            is_reversed = other.args[0] is b and other.args[1] is a
            if one.op == "eq" or a is b or not is_reversed:
                continue
            # Of a < b, a = b and b < a, this splits off the first, and then the last.
            split = opposite(one) if one.op == "lt" else one
            if not decided & {split, opposite(split)}:
                first = self._in_case(suppose(split))
                second = first and self._in_case(suppose(opposite(split)))
                return first and second and cases(split, first, second)
        return None

    def _both_ways(self) -> Fact | None:
        left, right = self.goal.args
        has_norm = any(opened(side).op == "sqrt" for side in (left, right))
        is_algebra = not has_norm and all(c.prop.op == "eq" for c in self.relation.close)
        if self.goal.op != "eq" or is_algebra:
            return None
        below = self.prover.prove(left <= right, self.cited)
        above = below and self.prover.prove(right <= left, self.cited)
        return below and above and antisymmetry(left, right, below, above)

    def _squared(self, known: Sequence[Fact]) -> Fact | None:
        if self.goal.op != "le":
            return None
        view, prove = view_under(known), partial(self.prover.prove, cited=self.cited)
        return self._hence(roots.by_squaring(view, view.ratio(slack(self.goal)), known, prove))

    def _with_signs(self) -> Attempts:
        """A letter that is only known to be non-negative may be treated as one declared so."""
        view = view_under(self._known)
        letters = [p for p in self.relation.pool if p.op == "var" and p.sort is SCALAR]
        unsigned = [a for a in letters if a in self.goal.free and not view.sign(view.value(a))[0]]
        if signs := [*filter(None, (self.prover.side(0 <= a, self.cited) for a in unsigned))]:
            known = (*self._known, *signs)
            yield self.relation.attempt(known, products=True)
            yield self._squared(known)

    def _without_denominator(self) -> Fact | None:
        view = view_under(self._known)
        bottom = view.ratio(slack(self.goal)).bottom
        direction, is_nonzero = view.sign(bottom)
        if bottom == 1 or not (is_nonzero and is_constant(self.goal)):
            return None
        size = direction * bottom
        cleared = view.formula(view.algebra.simplify(view.value(slack(self.goal)) * size))
        fact = self.prover.prove(self._like_goal(term(0), cleared), self.cited)
        return fact and combine(self.goal, by=1 / view.formula(size) * fact, using=self._known)

    def _by_contraposition(self) -> Fact | None:
        """The opposite of the goal would meet a cited fact's premise, or make two points one, or
        give a factor its sign."""
        if self.goal.op == "eq" or self.goal is CONTRADICTION:
            return None
        denial = suppose(opposite(self.goal))
        same = roots.coinciding(denial)
        premises = (premise for clause in self.cited for premise in clause.premises)
        has_products = any(view_of().has_products(c.prop) for c in self.relation.close)
        if not (same or has_products or any(premise.op in RELATIONS for premise in premises)):
            return None
        offers = [*self.cited, *clauses(denial)]
        relation = Relation(self.prover.in_case(denial), CONTRADICTION, offers)
        known = substituting(relation.signs, filter(None, [same]))
        absurd = relation.attempt(known)
        if absurd is None and has_products:
            absurd = relation.attempt(known, products=True)
        return absurd and by_contradiction(self.goal, absurd)

    def _cancelled(self, cited: Sequence[Clause]) -> Attempts:
        """Prove a positive multiple of the goal, and divide."""
        known = self.relation.signs
        facts = dict.fromkeys([*(clause.fact for clause in cited), *self.prover.context])
        for positive in [fact for fact in facts if fact.prop.op == "lt"][:2]:
            size = slack(positive.prop)
            multiple = self._like_goal(*(size * side for side in self.goal.args))
            relation = Relation(self.prover, multiple, cited)
            if fact := relation.attempt(known) or relation.attempt(known, products=True):
                divided = combine(self.goal, by=1 / size * fact, using=[*known, positive])
                yield self.prover.settle(divided, cited)

    def _norm_cancelled(self) -> Attempts:
        """A norm can be cancelled too, once the case that it is 0 has been dealt with."""
        stated = mentioned(clause.conclusion for clause in self.cited if not clause.variables)
        products = (part for part in stated if part.op == "mul" and not is_constant(part))
        norms = dict.fromkeys(a for part in products for a in part.args if a.op == "sqrt")
        for size in list(norms)[:2] if self.goal.op == "le" else ():
            zero = Relation(self.prover, self.goal, [*self.cited, *clauses(suppose(size <= 0))])
            if flat := zero.attempt(self._known, products=True):
                divided = self._cancelled([*clauses(suppose(0 < size)), *self.cited])
                yield from (cases(size <= 0, flat, fact) for fact in divided if fact)

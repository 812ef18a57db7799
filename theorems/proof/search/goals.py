"""What to try for each form of goal, cheapest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from theorems.proof.base.reals import antisymmetry
from theorems.proof.base.sets import P, member, projection_is_inside
from theorems.proof.base.vectors import coincide, i
from theorems.proof.budget import spend
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import entrywise, falling, first_and_later
from theorems.proof.search import pieces, roots, sums
from theorems.proof.search.candidates import in_full
from theorems.proof.search.clauses import Clause, Instance, clauses, instances
from theorems.proof.search.relation import Relation, checked
from theorems.proof.search.substitution import recursions, substituting, view_under
from theorems.proof.search.syntax import (
    at,
    factors,
    is_constant,
    is_iterate,
    mentioned,
    offset,
    opened,
    shifted,
    slack,
    subjects,
    unrolled,
)
from theorems.proof.search.view import view_of
from theorems.proof.steps import CONTRADICTION, by_contradiction, cases, combine, join, lemma
from theorems.proof.terms import (
    NONNEGATIVE,
    RELATIONS,
    VECTOR,
    ProofError,
    Term,
    TooLarge,
    e,
    forall,
    primed,
    sq,
    term,
)

_DEEPEST = 7  # goals inside goals


class Exhausted(Exception):
    """The search has tried as many formulas as it may."""


@dataclass(frozen=True, eq=False)
class Search:
    context: tuple[Fact, ...]  # hypotheses and suppositions, for side conditions only
    pending: tuple[Term, ...] = ()
    is_side: bool = False  # a side condition gets the quick methods only
    _sides: dict[object, Fact | None] = field(default_factory=dict)

    def spend(self, amount: int = 1) -> None:
        try:
            spend(100 * amount)
        except TooLarge:
            raise Exhausted from None

    def _under(self, context: Sequence[Fact]) -> Search:
        return replace(self, context=tuple(context), _sides={})

    def within(self, index: Term, last: Term) -> Search:
        kept = (fact for fact in self.context if not any(index in p.free for p in fact.supposed))
        return self._under([*kept, suppose(index <= last)])

    def prove(self, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        """A checked derivation of the goal from the cited facts."""
        if len(self.pending) > _DEEPEST or any(goal is other for other in self.pending):
            return None
        self.spend()
        for clause in cited:
            if clause.fact.prop is goal:
                return clause.fact
        inner = replace(self, pending=(*self.pending, goal))
        try:
            if goal.op in RELATIONS:
                is_of_vectors = goal.args[0].sort is VECTOR
                ways = (inner._vectors if is_of_vectors else inner._numbers)(goal, cited)
            else:
                ways = (
                    inner._predicate(goal, cited)
                    if goal.op == "call"
                    else inner._logic(goal, cited)
                )
            return next(filter(None, (fact and checked(fact) for fact in ways)), None)
        except (ProofError, RecursionError):
            return None

    def side(self, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        """A membership, a sign or a premise, which may also lean on the context."""
        key = id(goal), *cited
        if id(goal) in self._sides:  # Once proved, it may be used whatever is cited.
            return self._sides[id(goal)]
        if key not in self._sides:
            around = [clause for fact in self.context for clause in clauses(fact)]
            found = next((c.fact for c in (*around, *cited) if c.fact.prop is goal), None)
            if found is None and goal.op in RELATIONS:
                found = checked(combine(goal)) if is_constant(goal) else None
                spoken = subjects(goal)
                around = [c for c in around if subjects(c.conclusion) <= spoken]
                if is_constant(goal):
                    cited = [c for c in cited if not subjects(c.conclusion)]
            inner = replace(self, is_side=True)
            self._sides[key] = found or inner.prove(goal, [*cited, *around])
            if self._sides[key]:
                self._sides[id(goal)] = self._sides[key]
        return self._sides[key]

    def defined(self, formulas: Sequence[Term], cited: Sequence[Clause]) -> tuple[Fact, ...]:
        """The signs that make their divisors non-zero, and their roots and powers real."""
        known: tuple[Fact, ...] = ()
        free = frozenset().union(*(formula.free for formula in formulas))
        for part in sorted(mentioned(formulas), key=lambda part: opened(part).size):
            is_divisor = part.op == "div"
            if not (is_divisor or part.op == "sqrt" or (part.op == "pow" and not _is_number(part))):
                continue
            for inner in factors(part.args[1]) if is_divisor else part.args[:1]:
                if (inner.op in ("number", "dot") and not is_divisor) or not inner.free <= free:
                    continue
                view = view_under(known)
                direction, strict = view.sign(view.value(inner))
                if strict if is_divisor else direction > 0:
                    continue
                wanted = (0 < inner, inner < 0) if is_divisor else (0 <= inner,)
                sign = next(filter(None, (self.side(prop, cited) for prop in wanted)), None)
                known += (sign,) * (sign is not None)  # type: ignore[operator]
        return known

    def settle(self, step: Fact, cited: Sequence[Clause] = ()) -> Fact | None:
        """A step of the kernel's own, with whatever signs and ranges it needs to be accepted."""
        if checked(step):
            return step
        wanted = []
        if step.rule in ("instantiate", "sum"):
            kind = (
                step.premises[0].prop.args[0].head if len(step.terms) == 1 else step.terms[0].head
            )
            value = step.terms[-1]
            if kind.sign is not None:
                wanted.append(0 <= value if kind.sign is NONNEGATIVE else 0 < value)
            if kind.last is not None:
                wanted.append(value <= kind.last)
        try:
            formulas = [step.prop, *step.terms, *(premise.prop for premise in step.premises)]
            signs = filter(None, (self.side(prop, cited) for prop in wanted))
            needed = [*self.defined(formulas, cited), *(f for s in signs for f in in_full(s))]
        except ProofError:
            return None
        return checked(replace(step, using=(*step.using, *needed)))

    def _logic(self, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact | None]:
        prove = Search.side if self.is_side else Search.prove
        if goal.op == "and":
            parts = []
            for part in goal.args:
                if (fact := prove(self, part, cited)) is None:
                    return
                parts.append(fact)
            yield join(*parts)
        elif goal.op == "implies":
            premise = suppose(goal.args[0])
            inner = self._under([*self.context, premise])
            fact = prove(inner, goal.args[1], [*cited, *clauses(premise)])
            yield fact and fact.given(premise.prop)
        else:
            bound = fresh = goal.args[0]
            facts = (*self.context, *(clause.fact for clause in cited))
            while any(fresh in prop.free for fact in facts for prop in fact.supposed):
                fresh = primed(fresh)
            fact = prove(self, at(goal.args[1], bound, fresh), cited)
            yield fact and lemma("", fact.forall(fresh), goal)

    def _matching(self, goal: Term, offers: Sequence[Clause]) -> list[Instance]:
        """The instances that say just what the goal does, those with fewer premises first."""
        view, pool = view_of(), mentioned([goal])
        found = [
            instance
            for clause in dict.fromkeys(offers)
            if (clause.conclusion.op, clause.conclusion.head) == (goal.op, goal.head)
            for instance in instances(clause, pool)[:6]
            if view.same(instance.prop, goal)
        ]
        return sorted(found, key=lambda instance: len(instance.premises))

    def _through(self, instance: Instance, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        others = [clause for clause in cited if clause is not instance.clause]

        def premise(prop: Term) -> Fact | None:
            # To meet a set's definition is a line's whole work, and no side condition.
            quick = self.side(prop, others)
            return quick if quick or self.is_side else self.prove(prop, others)

        fact = instance.derive(premise, partial(self.settle, cited=cited))
        return fact if fact is None or fact.prop is goal else lemma("", fact, goal)

    def _predicate(self, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact | None]:
        view = view_of()
        matching = self._matching(goal, [*cited, *(c for f in self.context for c in clauses(f))])
        yield from (self._through(i, goal, cited) for i in matching if not i.premises)
        if goal.head is member:
            yield self._projected(goal, cited)
        yield from (self._through(i, goal, cited) for i in matching if i.premises)
        # A point that is equal to a member.
        equations = [
            c.fact for c in cited if c.fact.prop.op == "eq" and c.fact.prop.args[0].sort is VECTOR
        ]
        for equation in equations:
            for one, other in (equation.prop.args, equation.prop.args[::-1]):
                if view.key(one) == view.key(goal.args[0]):
                    fact = self.side(goal.head(other, *goal.args[1:]), cited)
                    yield fact and replace(
                        lemma("", fact, goal), using=substituting((), [equation])
                    )

    def _projected(self, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        """A projection lies in the set. So does each iterate, once the first does."""
        point, region = opened(goal.args[0]), goal.args[1]
        if point.head is P:
            return lemma("", projection_is_inside(*point.args), goal)
        if not is_iterate(point):
            return None
        (t,), order = point.head.parameters, int(point.head.recursive)
        if offset(point.args[0])[1] >= order or list(recursions([point])):
            each = member(point.head(t + order), region)
            later = self.side(member(unrolled(each.args[0]), region), cited)
            if later is None or any(t in prop.free for prop in later.supposed):
                return None
            return lemma("", lemma("", later, each).forall(t)(shifted(point.args[0], -order)), goal)
        base, count = offset(point.args[0])
        if base is None or count != order - 1:
            return None
        each = member(point.head(shifted(t, count)), region)
        first = self.side(member(point.head(t.head.first + count), region), cited)
        later = first and self.side(member(point.head(t + order), region), cited)
        return first and later and lemma("", first_and_later(t, each, first, later)(base), goal)

    def _vectors(self, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact | None]:
        left, right = goal.args
        yield combine(goal)
        yield from (self._through(i, goal, cited) for i in self._matching(goal, cited))
        if self.is_side:
            return
        yield from (combine(goal, using=k) for k in Relation(self, goal, cited).readings())
        close = self.prove(sq(left - right) <= 0, cited)
        yield close and coincide(left, right, close)
        if i not in goal.free and any(p.head is e for p in mentioned(c.conclusion for c in cited)):
            entries = self.prove(forall(i, left[i] == right[i]), cited)
            yield entries and entrywise(left, right, entries(i))

    def _numbers(self, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact | None]:
        if is_constant(goal):
            around = (clause for fact in self.context for clause in clauses(fact))
            cited = list(dict.fromkeys([*cited, *(c for c in around if is_constant(c.conclusion))]))
        yield self._by_factors(goal, cited)
        relation = Relation(self, goal, cited)
        readings = []
        for known in relation.readings():
            readings.append(known)
            yield relation.attempt(known, wide=False, products=False)
        if not self.is_side:
            yield self._piecewise(goal, cited, relation)
        if self.is_side and not is_constant(goal):
            yield (
                relation.attempt(readings[0], wide=False, products=True)
                if goal.op == "lt"
                else None
            )
            return
        if len(relation.wide) > len(relation.close):
            yield from (relation.attempt(k, wide=True, products=False) for k in readings)
        yield from (relation.attempt(k, wide=False, products=True) for k in readings)

        known = readings[min(1, len(readings) - 1)]
        view, (left, right) = view_under(known), goal.args
        gap = view.ratio(slack(goal))

        def hence(fact: Fact | None) -> Fact | None:
            if fact is None:
                return None
            rest = Relation(self, goal, [*clauses(fact), *cited])
            attempts = (rest.attempt(k, wide=False, products=False) for k in readings[:2])
            return next(filter(None, attempts), None)

        if goal.op == "eq" and any(c.prop.op != "eq" for c in relation.close):
            below = self.prove(left <= right, cited)
            above = below and self.prove(right <= left, cited)
            yield below and above and antisymmetry(left, right, below, above)
        if goal.op == "le":
            yield hence(roots.by_squaring(view, gap, known, partial(self.prove, cited=cited)))
        if gap.bottom != 1 and view.sign(gap.bottom)[1] and is_constant(goal):
            cleared = view.formula(view.algebra.simplify(view.value(slack(goal)) * gap.bottom))
            size = view.formula(gap.bottom)
            cleared, size = (-cleared, -size) if view.sign(gap.bottom)[0] < 0 else (cleared, size)
            fact = self.prove(Term.of(goal.op, goal.sort, term(0), cleared), cited)
            yield fact and combine(goal, by=1 / size * fact, using=known)
        if self.is_side:
            return
        if goal.op != "eq" and any(p.op in RELATIONS for c in cited for p in c.premises):
            yield self._by_contraposition(goal, cited)
        yield from map(hence, self._last_is_least(goal, cited, relation.pool))
        for index, last, each in sums.termwise(view, gap, relation.pool, goal.free):
            fact = self.within(index, last).prove(
                each == 0 if goal.op == "eq" else 0 <= each, cited
            )
            yield hence(fact and self.settle(fact.summed(index <= last)))
        yield from self._cancelled(goal, cited, relation.signs)
        # A norm can be cancelled too, once the case that it is 0 has been dealt with.
        stated = mentioned(clause.conclusion for clause in cited if not clause.variables)
        products = (part for part in stated if part.op == "mul" and not is_constant(part))
        norms = dict.fromkeys(a for part in products for a in part.args if a.op == "sqrt")
        for size in list(norms)[:2] if goal.op == "le" else ():
            zero, positive = suppose(size <= 0), suppose(0 < size)
            if flat := Relation(self, goal, [*cited, *clauses(zero)]).attempt(known, False, True):
                divided = self._cancelled(goal, [*clauses(positive), *cited], known)
                if fact := next(filter(None, divided), None):
                    yield cases(zero.prop, lambda _: flat, lambda _: fact)

    def _by_contraposition(self, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        """The opposite of the goal would meet the premise of a cited fact."""
        left, right = goal.args
        opposite = suppose(right < left if goal.op == "le" else right <= left)
        inner = self._under([*self.context, opposite])
        relation = Relation(inner, CONTRADICTION, [*cited, *clauses(opposite)])
        absurd = relation.attempt(relation.signs, wide=False, products=False)
        return absurd and by_contradiction(goal, absurd)

    def _by_factors(self, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        """A product or a quotient is positive if its parts are."""
        whole = opened(goal.args[1])
        if goal.op == "eq" or goal.args[0] is not term(0) or whole.op not in ("mul", "div"):
            return None
        one, other = whole.args
        first = self.side(Term.of(goal.op, goal.sort, term(0), one), cited)
        is_strict = goal.op == "lt" or whole.op == "div"
        second = first and self.side(0 < other if is_strict else 0 <= other, cited)
        return first and second and combine(goal, using=[first, second])

    def _last_is_least(
        self, goal: Term, cited: Sequence[Clause], pool: Sequence[Term]
    ) -> Iterator[Fact | None]:
        """Where the terms of a sum fall at each step, the last is at most their average."""
        view = view_of()
        outside = {view.key(part) for part in pool if part.free <= goal.free}
        for t, last, term_t in (part.args for part in pool if part.op == "sum"):
            for end in (last, shifted(last, 1)):
                if (
                    t in goal.free
                    or t not in term_t.free
                    or view.key(at(term_t, t, end)) not in outside
                ):
                    continue
                law = falling(partial(at, term_t, t), t)
                if falls := self.prove(law.prop.args[0], cited):
                    within = self.within(t, last)
                    each = within.side(at(term_t, t, end) <= term_t, clauses(law(falls)(t, end)))
                    yield each and each.summed(t <= last)

    def _piecewise(self, goal: Term, cited: Sequence[Clause], relation: Relation) -> Fact | None:
        def in_case(case: Fact, value: Fact) -> Fact | None:
            inner = replace(
                self, context=(*self.context, case), pending=self.pending[:-1], _sides={}
            )
            offers = [*cited, *clauses(case), *clauses(value)]
            if fact := inner.prove(goal, offers):
                return fact
            absurd = Relation(inner, CONTRADICTION, offers).attempt((), False, False)
            return absurd and Fact(goal, "absurd", (absurd,))

        done = {c.conclusion.args[0] for c in cited if c.conclusion.op == "eq" and not c.variables}
        found = pieces.innermost(relation.reach, goal.free, done)
        return None if found is None else pieces.by_cases(found, in_case)

    def _cancelled(
        self, goal: Term, cited: Sequence[Clause], known: Sequence[Fact]
    ) -> Iterator[Fact | None]:
        """Prove a positive multiple of the goal, and divide."""
        facts = dict.fromkeys([*(clause.fact for clause in cited), *self.context])
        for positive in [fact for fact in facts if fact.prop.op == "lt"][:2]:
            size = slack(positive.prop)
            multiple = Term.of(goal.op, goal.sort, *(size * side for side in goal.args))
            relation = Relation(self, multiple, cited)
            fact = relation.attempt(known, False, False) or relation.attempt(known, False, True)
            yield fact and self.settle(
                combine(goal, by=1 / size * fact, using=[*known, positive]), cited
            )


def _is_number(power: Term) -> bool:
    return power.args[1].op == "number"

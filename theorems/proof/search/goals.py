"""The search itself: it takes a goal apart, and settles the side conditions that turn up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

from theorems.proof.base.sets import member
from theorems.proof.base.vectors import coincide, i
from theorems.proof.budget import spend
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import entrywise
from theorems.proof.search import membership, roots
from theorems.proof.search.candidates import checked, in_full
from theorems.proof.search.clauses import Clause, Instance, along, clauses, instances
from theorems.proof.search.relation import Relation
from theorems.proof.search.substitution import view_under
from theorems.proof.search.syntax import (
    at,
    factors,
    is_constant,
    mentioned,
    opened,
    subjects,
)
from theorems.proof.search.tactics import Tactics
from theorems.proof.search.view import view_of
from theorems.proof.steps import combine, join, lemma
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
    variable,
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

    def in_case(self, case: Fact) -> Search:
        """For the goal in hand again, with one more supposition."""
        return replace(self._under([*self.context, case]), pending=self.pending[:-1])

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
            ways = inner._attempts(goal, cited)
            return next(filter(None, (fact and checked(fact) for fact in ways)), None)
        except (ProofError, RecursionError):
            return None

    def _attempts(self, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact | None]:
        if goal.op not in RELATIONS:
            return self._predicate(goal, cited) if goal.op == "call" else self._logic(goal, cited)
        if goal.args[0].sort is VECTOR:
            return self._vectors(goal, cited)
        return Tactics(self, goal, cited).attempts()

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
            for inner, is_divisor, may_be_negative in _signed_in(part):
                if not inner.free <= free:
                    continue
                view = view_under(known)
                direction, strict = view.sign(view.value(inner))
                if strict if is_divisor else direction > 0 or (may_be_negative and strict):
                    continue
                wanted = [0 < inner if is_divisor else 0 <= inner, *[inner < 0] * may_be_negative]
                known += tuple(islice(filter(None, (self.side(p, cited) for p in wanted)), 1))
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
        matching = self._matching(goal, [*cited, *(c for f in self.context for c in clauses(f))])
        yield from (self._through(i, goal, cited) for i in matching if not i.premises)
        if goal.head is member:
            yield membership.as_projection(self, goal, cited)
        yield from (self._through(i, goal, cited) for i in matching if i.premises)
        if goal.head is member:
            yield from membership.as_equal(self, goal, cited)

    def _vectors(self, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact | None]:
        left, right = goal.args
        yield combine(goal)
        yield from (self._through(i, goal, cited) for i in self._matching(goal, cited))
        if self.is_side:
            return
        yield from (combine(goal, using=k) for k in Relation(self, goal, cited).readings())
        close = self._along_any_vector(goal, cited) or self.prove(sq(left - right) <= 0, cited)
        yield close and coincide(left, right, close)
        if i not in goal.free and any(p.head is e for p in mentioned(c.conclusion for c in cited)):
            entries = self.prove(forall(i, left[i] == right[i]), cited)
            yield entries and entrywise(left, right, entries(i))

    def _along_any_vector(self, goal: Term, cited: Sequence[Clause]) -> Fact | None:
        """‖left − right‖² ≤ 0, from laws that have to be summed. Along one vector they are laws
        of numbers, and the question stays linear."""
        left, right = goal.args
        if not any(part.op == "sum" for part in mentioned([goal])):
            return None
        probe = variable("direction", VECTOR, space=left.space or right.space)
        dotted = [c for clause in cited for c in clauses(along(probe, clause))]
        same = self.prove(probe @ left == probe @ right, dotted)
        return same and combine(sq(left - right) <= 0, by=same.forall(probe)(left - right))


def _signed_in(part: Term) -> Iterator[tuple[Term, bool, bool]]:
    """What needs a sign here, whether it is a divisor, and whether a negative one would do."""
    if part.op == "div":
        for factor in factors(part.args[1]):
            if factor.op == "sqrt" and factor.args[0].op != "dot":
                yield factor.args[0], True, False
            yield factor, True, True
    is_root = part.op == "sqrt"
    has_base = is_root or (part.op == "pow" and part.args[1].op != "number")
    if has_base and part.args[0].op not in ("number", "dot"):
        yield part.args[0], False, False
    if is_root and (scale := roots.scale_of(part)) is not None:
        yield scale, False, True

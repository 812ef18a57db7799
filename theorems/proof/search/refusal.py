"""Why a line was refused: it is false, with a counterexample, or something is missing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from theorems.proof.base.reals import log
from theorems.proof.budget import budgeted
from theorems.proof.facts import Fact, base_facts, leaves, suppose
from theorems.proof.printing import text
from theorems.proof.refute import Example, counterexample
from theorems.proof.scopes import in_order
from theorems.proof.search.clauses import Clause, clauses, instances
from theorems.proof.search.goals import Exhausted, Search
from theorems.proof.search.relation import Relation
from theorems.proof.search.remainder import remainder
from theorems.proof.search.syntax import factors, is_constant, mentioned, subjects
from theorems.proof.search.view import view_of
from theorems.proof.steps import CONTRADICTION, LIBRARY, SPELLING, Result
from theorems.proof.terms import RELATIONS, SCALAR, ProofError, Term, sq

_INDUCTION = "If its power comes from repeating a step, use induction(...)."
_SPLIT = "No single fact was seen to help. Put a line in between, or give a fact its arguments."


class NotShown(ProofError):
    """The search found no derivation. The explanation is worked out only if it is read."""

    place = ""  # in the source

    def __init__(
        self, goal: Term, cited: Sequence[Fact], context: Sequence[Fact], remark: str = ""
    ) -> None:
        super().__init__(text(goal))
        self.goal, self.cited, self.context, self.remark = goal, cited, tuple(context), remark

    def against(self, prop: Term) -> Example | None:
        """Small values that meet every hypothesis, supposition and assumption, and not `prop`."""
        supposed = sorted({p for fact in self.cited for p in fact.supposed}, key=text)
        assumed = [
            leaf for fact in self.cited for leaf in leaves(fact) if leaf.rule == "assumption"
        ]
        given = (fact.prop for fact in (*self.context, *assumed))
        return counterexample(prop, [*given, *supposed])

    @cached_property
    def example(self) -> Example | None:
        return self.against(self.goal)

    @cached_property
    def explanation(self) -> str:
        line = "a contradiction" if self.goal is CONTRADICTION else text(self.goal)
        if self.example is not None and self.goal is CONTRADICTION:
            values = self.example.assignment or "any values"
            return f"false: {line}\n  All that it rests on holds for {values}."
        if self.example is not None:
            return "\n  ".join([f"false: {line}", f"For example, {self.example}.", *_ended(self)])
        found = [self.remark] if self.remark else [*_missing(self), *_closing_fact(self)]
        found += [_INDUCTION] * _has_running_power(self.goal)
        found = found or [_SPLIT]
        return "\n  ".join([f"not shown: {line}", *dict.fromkeys(found)])

    def __str__(self) -> str:
        return self.explanation

    def __reduce__(self) -> tuple[type[ProofError], tuple[str]]:
        return ProofError, (str(self),)


def _name(fact: Fact) -> str:
    while fact.rule in ("instantiate", "apply", "part"):
        fact = fact.premises[0]
    return fact.why if fact.why and fact.rule != "combine" else text(fact.prop)


def _to_type(fact: Fact) -> str:
    name = fact.claim or _name(fact)
    return name if SPELLING.get(fact, name) == name else f"{SPELLING[fact]} ({name})"


def _ended(refusal: NotShown) -> Iterator[str]:
    """The likely slip, where a line is cited after its block."""
    for fact in refusal.cited:
        line, premises = fact, []
        while line.rule == "discharge":
            premises.append(text(line.prop.args[0]))
            line = line.premises[0]
        if premises and line.prop is not CONTRADICTION:
            yield f"It cites {text(line.prop)}, which was shown only if {' and '.join(premises)}."


def _opened_up(refusal: NotShown) -> tuple[Search, Term, list[Clause]]:
    """The goal with its variables taken as given and its premises as cited."""
    goal, premises = refusal.goal, []
    while goal.op in ("forall", "implies"):
        premises += [suppose(goal.args[0])] * (goal.op == "implies")
        goal = goal.args[1]
    cited = [clause for fact in (*refusal.cited, *premises) for clause in clauses(fact)]
    view_of.cache_clear()
    return Search((*refusal.context, *premises)), goal, cited


@budgeted
def _missing(refusal: NotShown) -> list[str]:
    search, goal, cited = _opened_up(refusal)
    pool, found = mentioned([goal]), []
    with suppress(ProofError, Exhausted):
        for divisor in (d for part in pool if part.op == "div" for d in factors(part.args[1])):
            if divisor.free <= goal.free and not any(
                search.side(sign, cited) for sign in (0 < divisor, divisor < 0)
            ):
                found.append(f"It divides by {text(divisor)}, which may be 0.")
        for clause in cited:
            for premise in (p for i in instances(clause, pool)[:1] for p in i.premises):
                if not search.side(premise, [c for c in cited if c.fact is not clause.fact]):
                    found.append(f"{_name(clause.fact)} needs {text(premise)}, which is not known.")
        if not found and goal.op in RELATIONS and goal.args[0].sort is SCALAR:
            relation = Relation(search, goal, cited)
            *_, known = relation.readings()
            left = remainder(goal, [c.prop for c in relation.close], known)
            is_new = left is not None and not view_of().same(left, goal)
            if left is not None and is_new and _may_be_true(refusal, left):
                found.append(f"It would be enough to show {text(left)}.")
    return found


def _may_be_true(refusal: NotShown, prop: Term) -> bool:
    """A logarithm seldom has an exact value, so there a missing counterexample says little."""
    has_log = any(part.head is log for part in mentioned([prop]))
    return not has_log and refusal.against(prop) is None


def _citable(refusal: NotShown) -> Iterator[Fact]:
    yield from refusal.context
    for claim in LIBRARY:
        with suppress(Exception):  # A user's other claim may be broken, and is reported by itself.
            result = claim.fact
            assert isinstance(result, Result)
            is_circular = any(step.prop is refusal.goal for step in in_order(result.premises[0]))
            if set(result.hypotheses) <= set(refusal.context) and not is_circular:
                yield result
    yield from (fact for fact in base_facts() if fact.prop.op == "forall")


@budgeted
def _closing_fact(refusal: NotShown) -> list[str]:
    """One more fact with which the line goes through, if a quick look finds one."""
    search, goal, cited = _opened_up(refusal)
    if goal.op not in RELATIONS:
        return []
    goal = goal if goal.args[0].sort is SCALAR else sq(goal.args[0] - goal.args[1]) <= 0
    spoken = mentioned([goal, *(clause.conclusion for clause in cited)])
    heads, has_roots = {part.head for part in spoken}, _has_roots(spoken)

    def is_near(fact: Fact) -> bool:
        """It speaks of nothing new, and is no mere arithmetic."""
        own = [subjects(clause.conclusion) for clause in clauses(fact)]
        if _has_roots(mentioned([fact.prop])):
            return has_roots and any(found <= heads for found in own)
        return any(found <= heads and (found or fact.rule != "base") for found in own)

    already = {fact.prop for fact in refusal.cited}
    near = [fact for fact in _citable(refusal) if fact.prop not in already and is_near(fact)]
    near.sort(key=lambda fact: (not _has_roots(mentioned([fact.prop])), bool(fact.claim)))
    with suppress(Exhausted):
        for fact in near:
            offers = [*cited, *clauses(suppose(fact.prop))]
            relation = Relation(search, goal, offers)
            quick = (relation.attempt(known) for known in relation.readings())
            with suppress(ProofError):
                if search.prove(goal, offers) if _has_roots(relation.reach) else any(quick):
                    return [f"It follows if you also cite {_to_type(fact)}."]
    return []


def _has_roots(pool: Sequence[Term]) -> bool:
    return any(part.op == "sqrt" and not is_constant(part) for part in pool)


def _has_running_power(goal: Term) -> bool:
    return any(part.op == "pow" and part.args[1].op != "number" for part in mentioned([goal]))

"""The ways to write a step. They only build derivations, so a fault here cannot prove anything."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeAlias

from theorems.proof.blocks import as_written, seen_from_here, written
from theorems.proof.facts import Fact, Facts, Weighted, several, suppose
from theorems.proof.printing import text
from theorems.proof.terms import (
    PROP,
    RELATIONS,
    Operand,
    ProofError,
    Term,
    both,
    forall,
    substitute,
    term,
)

CONTRADICTION = term(0) < 0


class Citable(Protocol):
    """A claim."""

    @property
    def fact(self) -> Fact: ...


LIBRARY: list[Citable] = []  # every claim so far, for a refusal to suggest
SPELLING: dict[Fact, str] = {}  # what to type for a fact that it suggests

Reason: TypeAlias = Fact | Weighted | Citable
Reasons: TypeAlias = Reason | Sequence[Reason]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Fact):
    """A claim, as other proofs cite it. Its own proof stands under its own hypotheses."""

    hypotheses: tuple[Fact, ...] = ()


def _weighted(by: Reasons) -> list[Weighted]:
    found = []
    for reason in by if isinstance(by, list | tuple) else [by]:
        cited = getattr(reason, "fact", reason)
        if not isinstance(cited, Fact):
            shown = text(cited) if isinstance(cited, Term) else repr(cited)
            raise ProofError(
                f"{shown} is no fact: cite a claim, a hypothesis, a line or suppose(...)"
            )
        found.append(reason if isinstance(reason, Weighted) else 1 * cited)
    return found


def combine(prop: Term, by: Reasons = (), using: Facts = (), why: str = "") -> Fact:
    """The kernel's own rule: `prop` is exactly the weighted sum of the facts in `by`."""
    if not isinstance(prop, Term) or prop.sort is not PROP:
        raise ProofError("a line must be a statement, such as a <= b")
    weighted = _weighted(by)
    facts, weights = tuple(w.fact for w in weighted), tuple(w.weight for w in weighted)
    return Fact(prop, "combine", facts, weights, several(using), why)


def unwritten(prop: Term, by: Reasons, using: Facts = (), why: str = "") -> Fact:
    """A line for the search that nobody wrote, and that is not printed."""
    step = combine(prop, by, using, why)
    cited = seen_from_here(list(step.premises))
    weights = (*step.terms, *[term(1)] * (len(cited) - len(step.terms)))
    return replace(step, rule="line", premises=tuple(cited), terms=weights)


def have(prop: Term, by: Reasons = (), using: Facts = (), why: str = "") -> Fact:
    """One line: `prop` follows from the facts in `by`. The search fills in how."""
    return written(unwritten(prop, by, using, why))


def contradiction(by: Reasons, why: str = "") -> Fact:
    """These facts cannot all hold."""
    return have(CONTRADICTION, by, why=why)


@dataclass(frozen=True, eq=False, repr=False)
class Chain(Fact):
    """a <= b = c <= ..., which is itself the fact that relates its two ends."""

    def le(self, right: Operand, by: Reasons = (), using: Facts = (), why: str = "") -> Chain:
        return self._then(have(self.prop.args[1] <= right, by, self._and(using), why))

    def lt(self, right: Operand, by: Reasons = (), using: Facts = (), why: str = "") -> Chain:
        return self._then(have(self.prop.args[1] < right, by, self._and(using), why))

    def eq(self, right: Operand, by: Reasons = (), using: Facts = (), why: str = "") -> Chain:
        return self._then(have(self.prop.args[1] == right, by, self._and(using), why))

    def _and(self, using: Facts) -> tuple[Fact, ...]:
        return (*self.using, *several(using))

    def _then(self, step: Fact) -> Chain:
        op = max(self.prop.op, step.prop.op, key=RELATIONS.index)
        ends = Term.of(op, PROP, self.prop.args[0], step.prop.args[1])
        chain = Chain(ends, "chain", (*self.premises, step), using=self.using, why=self.why)
        return written(chain)


def calc(start: Operand, heading: str | Facts = "", using: Facts = ()) -> Chain:
    """Begin a chain. A heading says what it achieves, and makes it a part of the proof."""
    if not isinstance(heading, str):
        return calc(start, using=heading)
    return Chain(term(start) == start, "chain", using=several(using), why=heading)


def join(*facts: Fact) -> Fact:
    return Fact(both(*(fact.prop for fact in facts)), "join", facts)


def induction(
    index: Term,
    statement: Term,
    base: Fact | None = None,
    step: Callable[[Fact], Fact] | None = None,
    by: Reasons = (),
) -> Fact:
    """`statement` for every index. The first case and the step follow from the facts in `by`,
    unless `base` proves the one, or `step` turns the statement into the same with index + 1."""
    if index.op != "var" or index.head.first is None:
        raise ProofError("an induction runs over an integer variable")
    if step is not None and not (by or isinstance(base, Fact)):
        raise ProofError("an induction needs a base")
    before = suppose(statement)
    first = base or unwritten(substitute(statement, {index: term(index.head.first)}), by)
    following = substitute(statement, {index: index + 1})
    # The kernel wants the case before to be used, and a searched step may do without it.
    later = (
        step(before) if step else join(unwritten(following, [before, *_weighted(by)]), before)[0]
    )
    return written(Fact(forall(index, statement), "induction", (first, later)))


Branch: TypeAlias = Fact | Callable[[Fact], Fact]  # a function is given what is supposed


def _under(prop: Term, branch: Branch) -> Fact:
    return branch if isinstance(branch, Fact) else branch(suppose(prop))


def opposite(inequality: Term) -> Term:
    if inequality.op not in ("le", "lt"):
        raise ProofError(f"{text(inequality)} is no inequality, so it has no opposite")
    left, right = inequality.args
    return right < left if inequality.op == "le" else right <= left


def cases(split: Term, then: Branch, otherwise: Branch) -> Fact:
    """What follows both from the inequality `split` and from its opposite."""
    one, other = _under(split, then), _under(opposite(split), otherwise)
    both_cases = one.given(split), other.given(opposite(split))
    return written(Fact(one.prop, "cases", both_cases if split.op == "le" else both_cases[::-1]))


def by_contradiction(goal: Term, refute: Branch) -> Fact:
    """An inequality, given a contradiction that follows from supposing its opposite."""
    return cases(goal, suppose(goal), Fact(goal, "absurd", (_under(opposite(goal), refute),)))


def lemma(name: str, proof: Fact, worded: Term | None = None) -> Fact:
    """Cite a derivation by name, in place of printing its lines, and maybe in other words."""
    return Fact(proof.prop if worded is None else worded, "lemma", (proof,), why=name)


@dataclass(frozen=True)
class Proof:
    statement: Term
    fact: Fact
    names: Mapping[str, Term] = field(default_factory=dict)  # of conditions, for the reader

    def __post_init__(self) -> None:
        for name, condition in self.names.items():
            if not _has_part(self.statement, condition):  # It would be printed, and never checked.
                raise ProofError(f"'{name}' names {condition}, which is not in the statement")


def qed(
    statement: Term | Fact, *conclusions: Fact, names: Mapping[str, Term] | None = None
) -> Proof:
    """End a proof with one fact for each conclusion of the statement, in order.

    The statement's variables are generalised and its premises discharged. Given facts alone,
    the statement is those facts, for all values of their variables that meet their suppositions.
    """
    if isinstance(statement, Fact):
        each = [fact.given(*as_written(fact, fact.supposed)) for fact in (statement, *conclusions)]
        closed = join(*each) if conclusions else each[0]
        closed = closed.forall(*sorted(closed.prop.free, key=text))
        return Proof(closed.prop, closed, names or {})
    waiting = list(conclusions)

    def close(goal: Term) -> Fact:
        if not waiting:
            raise ProofError(f"nothing proves {text(goal)}")
        if waiting[0].prop is goal or goal.op not in ("forall", "implies", "and"):
            return waiting.pop(0)
        if goal.op == "forall":
            return close(goal.args[1]).forall(goal.args[0])
        if goal.op == "implies":
            return close(goal.args[1]).given(goal.args[0])
        return join(*map(close, goal.args))

    fact = close(statement)
    if waiting:
        raise ProofError(f"the statement has no place for {text(waiting[0].prop)}")
    return Proof(statement, fact, names or {})


def _has_part(prop: Term, wanted: Term) -> bool:
    is_logic = prop.op in ("forall", "implies", "and")
    return prop is wanted or (is_logic and any(_has_part(part, wanted) for part in prop.args))

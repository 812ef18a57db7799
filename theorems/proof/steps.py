"""The ways to write a step. They only build derivations, so a fault here cannot prove anything."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from theorems.proof.facts import Fact, Facts, Weighted, several, suppose
from theorems.proof.printing import text
from theorems.proof.terms import PROP, RELATIONS, Operand, ProofError, Term, both, forall, term

Reasons: TypeAlias = Fact | Weighted | Sequence[Fact | Weighted]


def have(prop: Term, by: Reasons = (), using: Facts = (), why: str = "") -> Fact:
    """One line: `prop` is the weighted sum of the facts in `by`, after substituting `using`."""
    cited = [by] if isinstance(by, Fact | Weighted) else by
    weighted = [1 * reason if isinstance(reason, Fact) else reason for reason in cited]
    facts, weights = tuple(w.fact for w in weighted), tuple(w.weight for w in weighted)
    return Fact(prop, "combine", facts, weights, several(using), why)


@dataclass(frozen=True, eq=False)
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
        return Chain(ends, "chain", (*self.premises, step), using=self.using)


def calc(start: Operand, using: Facts = ()) -> Chain:
    """Begin a chain. Every line of it may use the facts in `using`."""
    return Chain(term(start) == start, "chain", using=several(using))


def join(*facts: Fact) -> Fact:
    return Fact(both(*(fact.prop for fact in facts)), "join", facts)


def induction(index: Term, statement: Term, base: Fact, step: Callable[[Fact], Fact]) -> Fact:
    """`statement` for every index. `step` turns it into the same with index + 1."""
    if not isinstance(base, Fact):
        raise ProofError("an induction needs a base")
    return Fact(forall(index, statement), "induction", (base, step(suppose(statement))))


def cases(split: Term, then: Callable[[Fact], Fact], otherwise: Callable[[Fact], Fact]) -> Fact:
    """What follows both from `split`, which is a <= b, and from b < a."""
    opposite = split.args[1] < split.args[0]
    one, other = then(suppose(split)), otherwise(suppose(opposite))
    return Fact(one.prop, "cases", (one.given(split), other.given(opposite)))


def by_contradiction(goal: Term, refute: Callable[[Fact], Fact]) -> Fact:
    """An inequality, given that `refute` derives 0 < 0 from its opposite."""

    def impossible(opposite: Fact) -> Fact:
        return Fact(goal, "absurd", (refute(opposite),))

    if goal.op == "le":
        return cases(goal, lambda holds: holds, impossible)
    return cases(goal.args[1] <= goal.args[0], impossible, lambda holds: holds)


def lemma(name: str, proof: Fact, worded: Term | None = None) -> Fact:
    """Cite a derivation by name, in place of printing its lines, and maybe in other words."""
    return Fact(proof.prop if worded is None else worded, "lemma", (proof,), why=name)


@dataclass(frozen=True)
class Proof:
    statement: Term
    fact: Fact


def qed(statement: Term, *conclusions: Fact) -> Proof:
    """End a proof with one fact for each conclusion of the statement, in order.

    The statement's variables are generalised and its premises discharged.
    """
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
    return Proof(statement, fact)

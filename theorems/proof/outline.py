"""A derivation as the numbered lines that a reader sees."""

from dataclasses import dataclass, replace

from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.terms import Term, term

__all__ = ["Line", "Reason", "outline"]

# These rules only repackage a fact. A reader sees through them to where it came from.
_CITING = ("instantiate", "apply", "part")
_CLOSING = ("generalise", "discharge", "join")
_SOURCES = ("base", "hypothesis", "assumption", "lemma", "suppose")
_IN_WORDS = {
    "sum": "summing",
    "induction": "induction",
    "cases": "in either case",
}


@dataclass(frozen=True)
class Reason:
    """A fact that a line cites."""

    name: str  # "Fact 4.1(i)", "L-smoothness", "line 3"
    kind: str  # "claim", "line", "base", "hypothesis", "assumption", "lemma" or "suppose"
    prop: Term  # as it is used here, with its variables filled in
    weight: Term | None = None
    claim: str = ""  # the cited claim's id
    line: int = 0  # the cited line's number


@dataclass(frozen=True)
class Line:
    number: int
    fact: Fact
    continues: bool  # its left side is the right side of the line before
    why: str
    reasons: tuple[Reason, ...]
    support: tuple[Fact, ...]  # what it cites that is not itself a line
    supposed: frozenset[Term]  # the suppositions that it, or the chain it is part of, stands under
    hypothetical: bool  # it supposes what is about to be refuted, so no instance can reach it

    @property
    def supposing(self) -> list[Term]:
        return [] if self.continues else sorted(self.supposed, key=text)


def _is_evident(fact: Fact) -> bool:
    """A side condition such as p <= p, which cites nothing and needs no line of its own."""
    return fact.rule == "combine" and not (fact.premises or fact.why)


def _refutation(step: Fact) -> Fact | None:
    """In a proof by contradiction, the case that is impossible."""
    branches = step.premises if step.rule == "cases" else ()
    return next((case for case in branches if case.premises[0].rule == "absurd"), None)


class _Outliner:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self._numbers: dict[Fact, int] = {}
        self._refuted: set[Term] = set()

    def conclude(self, fact: Fact) -> None:
        if fact.rule in _CLOSING:
            for premise in fact.premises:
                self.conclude(premise)
        else:
            self._write(fact)

    def _write(self, fact: Fact) -> None:
        if fact in self._numbers:
            return
        steps = fact.premises if fact.rule == "chain" else (fact,)
        # What a chain cites is written out first, so that nothing interrupts the chain.
        # What the whole chain uses is named on its first line only.
        cited = [self._cited(step, fact.using if n else ()) for n, step in enumerate(steps)]
        for position, (step, (reasons, support)) in enumerate(zip(steps, cited, strict=True)):
            why = "" if step.rule in _SOURCES else step.why or _IN_WORDS.get(step.rule, "")
            why = why if _refutation(step) is None else "the opposite leads to a contradiction"
            number = self._numbers[fact] = len(self.lines) + 1
            absurd = bool(fact.supposed & self._refuted)
            line = Line(number, step, position > 0, why, reasons, support, fact.supposed, absurd)
            self.lines.append(line)

    def _cited(
        self, step: Fact, named: tuple[Fact, ...]
    ) -> tuple[tuple[Reason, ...], tuple[Fact, ...]]:
        support: list[Fact] = []
        if step.rule in _CITING + _SOURCES:
            return tuple(self._reasons(step, None, support)), tuple(support)
        facts = (*step.premises, *(known for known in step.using if known not in named))
        if (refutation := _refutation(step)) is not None:
            self._refuted.add(refutation.prop.args[0])
            facts = refutation.premises[0].premises
        weights = dict(enumerate(step.terms)) if step.rule == "combine" else {}
        reasons = {
            (reason.name, id(reason.prop)): reason
            for n, fact in enumerate(facts)
            for reason in self._reasons(fact, weights.get(n), support)
        }
        return tuple(reasons.values()), tuple(support)

    def _reasons(self, fact: Fact, weight: Term | None, support: list[Fact]) -> list[Reason]:
        if fact.rule in _CLOSING:
            return [r for p in fact.premises for r in self._reasons(p, None, support)]
        source, evidence = fact, []
        while source.rule in _CITING:
            for premise in (*source.premises[1:], *source.using):
                if not _is_evident(premise):
                    evidence += self._reasons(premise, None, support)
            source = source.premises[0]
        if source.rule != "suppose" and fact.rule in _CITING + _SOURCES:
            support.append(fact)
        weight = None if weight is term(1) else weight
        if source.rule in _SOURCES:
            kind = "claim" if source.claim else source.rule
            own = Reason(source.why or "the supposition", kind, fact.prop, weight, source.claim)
        elif source.rule in _CLOSING:
            first, *others = self._reasons(source, None, support)
            own, evidence = replace(first, prop=fact.prop, weight=weight), others + evidence
        else:
            self._write(source)
            number = self._numbers[source]
            own = Reason(f"line {number}", "line", fact.prop, weight, line=number)
        # Of a citation's premises, name those that a reader could not fill in at a glance.
        return [own, *(r for r in evidence if r.kind in ("line", "claim", "assumption"))]


def outline(proof: Fact) -> list[Line]:
    outliner = _Outliner()
    outliner.conclude(proof)
    return outliner.lines

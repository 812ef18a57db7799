"""A written proof as the numbered lines that a reader sees, in the order they were written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from theorems.proof.blocks import PART_OF, WRITTEN_AT
from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.scopes import Scope, in_order, scopes
from theorems.proof.steps import CONTRADICTION
from theorems.proof.terms import Term, term

__all__ = ["Line", "Reason", "outline"]

# These rules only repackage a fact. A reader sees through them to where it came from.
_CITING = ("instantiate", "apply", "part")
_CLOSING = ("generalise", "discharge", "join", "heading")
_SOURCES = ("base", "hypothesis", "assumption", "lemma", "suppose")
_IN_WORDS = {"sum": "summing", "induction": "induction", "cases": "in either case"}
_SHORT = 32  # characters of a supposition that is cited by its formula


@dataclass(frozen=True)
class Reason:
    """A fact that a line cites."""

    name: str  # "Fact 4.1(i)", "L-smoothness", "line 3"
    kind: str  # "claim", "line", "base", "hypothesis", "assumption", "lemma" or "suppose"
    prop: Term  # as it is cited
    source: Fact
    weight: Term | None = None
    claim: str = ""  # the cited claim's id
    line: int = 0  # the cited line's number; of a chain, its last


@dataclass(frozen=True)
class Line:
    number: int
    fact: Fact
    continues: bool  # its left side is the right side of the line before
    why: str
    reasons: tuple[Reason, ...]
    support: tuple[Fact, ...]  # what it cites that is not itself a line
    supposed: Scope  # the suppositions that it, or the chain it is part of, stands under
    refuted: Scope  # those of them that are about to be refuted
    heading: str = ""  # of the part that begins here

    @property
    def hypothetical(self) -> bool:
        """No instance can reach it."""
        return bool(self.refuted)

    @property
    def supposing(self) -> list[Term]:
        return [] if self.continues else sorted(self.supposed, key=text)


def _is_folded(fact: Fact) -> bool:
    """It needs no line of its own: nobody wrote it, or it is a side condition such as p <= p."""
    if fact.rule in ("line", "combine"):
        is_unwritten = fact.rule == "line" and fact not in WRITTEN_AT
        return is_unwritten or not (fact.premises or fact.using or fact.why)
    return fact.rule in (*_CLOSING, "sum", "absurd")


def _refutation(step: Fact) -> Fact | None:
    """In a proof by contradiction, the case that is impossible."""
    branches = step.premises if step.rule == "cases" else ()
    return next((case for case in branches if case.premises[0].rule == "absurd"), None)


def _impossible(step: Fact) -> Iterator[Scope]:
    """Each set of suppositions that this step takes to have been refuted."""
    if (refutation := _refutation(step)) is not None:
        yield frozenset([refutation.prop.args[0]])
    for cited in step.premises if step.rule == "line" else ():
        props = []
        while cited.rule == "discharge":
            props.append(cited.prop.args[0])
            cited = cited.premises[0]
        if props and cited.prop is CONTRADICTION:
            yield frozenset(props)


def _conclusions(fact: Fact) -> Iterator[Fact]:
    if fact.rule in _CLOSING:
        for premise in fact.premises:
            yield from _conclusions(premise)
    else:
        yield fact


def _steps(fact: Fact) -> tuple[Fact, ...]:
    return fact.premises if fact.rule == "chain" else (fact,)


class _Outliner:
    def __init__(self, proof: Fact, names: Mapping[str, Term]) -> None:
        self.lines: list[Line] = []
        self._names = {prop: name for name, prop in names.items()}
        self._scopes = scopes(proof)
        self._conclusions = list(dict.fromkeys(_conclusions(proof)))
        self._numbers: dict[Fact, range] = {}
        self._refuted: set[Scope] = set()
        self._time: dict[Fact, tuple[int, int]] = {}
        for position, fact in enumerate(in_order(proof)):
            earlier = (self._time.get(p, (0, 0))[0] for p in (*fact.premises, *fact.using))
            self._time[fact] = max(WRITTEN_AT.get(fact, 0), *earlier, 0), position
            self._refuted.update(_impossible(fact))
            if fact.rule == "induction":
                self._names.setdefault(fact.prop.args[1], "the case before")
        self._proof = proof

    def write(self) -> None:
        facts = self._below(self._proof)
        for fact in facts:
            if fact.rule in ("heading", "chain") and fact.why:
                self._write_all(self._below(fact), fact.why)
            elif part := PART_OF.get(fact):
                inside = (other for other in facts if PART_OF.get(other) is part)
                self._write_all(self._below(*inside), part.heading)
        self._write_all(facts, "Putting these together" * bool(self.lines))

    def _below(self, *tops: Fact) -> list[Fact]:
        """These and what they rest on, short of what is cited by name."""
        found, waiting = set(tops), list(tops)
        while waiting:
            fact = waiting.pop()
            steps = () if fact.rule in _SOURCES else _steps(fact)
            new = {cited for step in steps for cited in (*step.premises, *step.using)} - found
            found |= new
            waiting += new
        return sorted(found, key=self._time.__getitem__)

    def _is_printed(self, fact: Fact) -> bool:
        is_cited_by_name = fact.rule in _CITING + _SOURCES
        return fact in self._conclusions or not (is_cited_by_name or _is_folded(fact))

    def _write_all(self, facts: list[Fact], heading: str) -> None:
        for fact in facts:
            if fact in self._numbers or not self._is_printed(fact):
                continue
            first, supposed = len(self.lines) + 1, self._scopes[fact]
            refuted = frozenset().union(*(props for props in self._refuted if props <= supposed))
            for position, step in enumerate(_steps(fact)):
                # What the whole chain uses is named on its first line only.
                reasons, support = self._cited(step, fact.using if position else ())
                why = "" if step.rule in _SOURCES else step.why or _IN_WORDS.get(step.rule, "")
                why = why if _refutation(step) is None else "the opposite is impossible"
                line = Line(
                    first + position,
                    step,
                    position > 0,
                    why,
                    reasons,
                    support,
                    supposed,
                    refuted,
                    heading,
                )
                self.lines.append(line)
                heading = ""
            self._numbers[fact] = range(first, len(self.lines) + 1)

    def _cited(
        self, step: Fact, named: tuple[Fact, ...]
    ) -> tuple[tuple[Reason, ...], tuple[Fact, ...]]:
        support: list[Fact] = []
        facts = (*step.premises, *(known for known in step.using if known not in named))
        if step.rule in _CITING + _SOURCES:
            facts = (step,)
        if (refutation := _refutation(step)) is not None:
            facts = refutation.premises[0].premises
        weights = dict(enumerate(step.terms)) if step.rule in ("line", "combine") else {}
        reasons: dict[str, Reason] = {}
        for n, fact in enumerate(facts):
            for position, reason in enumerate(self._reasons(fact, support)):
                if position == 0 and weights.get(n, term(1)) is not term(1):
                    reason = replace(reason, weight=weights[n])
                reasons.setdefault(reason.name, reason)
        outside = [r for r in reasons.values() if r.kind != "suppose" or r.prop in step.supposed]
        return tuple(outside if step.rule == "induction" else reasons.values()), tuple(support)

    def _name(self, fact: Fact) -> str:
        if name := fact.why or self._names.get(fact.prop):
            return name
        return text(fact.prop) if len(text(fact.prop)) <= _SHORT else "the supposition"

    def _reasons(self, fact: Fact, support: list[Fact]) -> list[Reason]:
        if fact in self._numbers:
            lines = self._numbers[fact]
            name = f"lines {lines[0]}–{lines[-1]}" if len(lines) > 1 else f"line {lines[0]}"
            name = f"the contradiction in {name}" if fact.prop is CONTRADICTION else name
            return [Reason(name, "line", fact.prop, fact, line=lines[-1])]
        if _is_folded(fact):
            inner = [r for premise in fact.premises for r in self._reasons(premise, support)]
            if fact.rule == "sum" and inner:
                inner[0] = replace(inner[0], name=f"{inner[0].name}, summed")
            return inner
        if fact.rule in _SOURCES:
            support += [fact] * (fact.rule != "suppose" and fact.prop.op != "forall")
            kind = "claim" if fact.claim else fact.rule
            return [Reason(self._name(fact), kind, fact.prop, fact, claim=fact.claim)]
        source, evidence = fact, []
        while source.rule in _CITING and source not in self._numbers:
            for premise in (*source.premises[1:], *source.using):
                evidence += self._reasons(premise, support)
            whole = source.premises[0]
            parts = whole.premises if source.rule == "part" and whole.rule == "join" else ()
            source = next((p for p in parts if p.prop is source.prop), whole)
        support += [fact] * (source.rule != "suppose" and fact.prop.op != "forall")
        own = [replace(reason, prop=fact.prop) for reason in self._reasons(source, [])]
        # Of a citation's premises, name those that a reader could not fill in at a glance.
        return [*own, *(r for r in evidence if r.kind in ("line", "claim", "assumption"))]


def outline(proof: Fact, names: Mapping[str, Term] | None = None) -> list[Line]:
    outliner = _Outliner(proof, names or {})
    outliner.write()
    return outliner.lines

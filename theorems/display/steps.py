"""A proof's lines as they are set: under headings and suppositions, each with its reasons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

from theorems.display.statement import Writer, abbreviated, is_only_reason, premises
from theorems.proof.base.sets import member
from theorems.proof.blocks import Standing, as_written
from theorems.proof.facts import Fact, leaves
from theorems.proof.outline import Line, Reason
from theorems.proof.printing import RELATION_SIGNS, text, unicode_to_latex
from theorems.proof.steps import CONTRADICTION
from theorems.proof.terms import ProofError, Term

if TYPE_CHECKING:
    from theorems.claim import Claim

_MOST_ARGUMENTS = 60  # characters. Longer ones are easier to read off the line itself.
Arguments = tuple[tuple[Term, Term], ...]  # each letter of a fact, with what is put for it


@dataclass(frozen=True)
class Citation:
    reason: Reason
    forms: tuple[Term, ...]  # the instances that the line uses
    arguments: str = ""  # "(y_{t+1} for y, x* for z)"

    @property
    def words(self) -> str:
        weight = self.reason.weight
        bracket = "({})" if weight is not None and weight.op in ("add", "sub", "neg") else "{}"
        times = "" if weight is None else f"× {bracket.format(text(weight))}"
        return " ".join(filter(None, [self.arguments, times]))


@dataclass(frozen=True)
class Supposition:
    lead: str  # "Suppose", "Let", ...
    props: tuple[Term, ...]
    depth: int  # that of the lines which stand directly under it

    def written(self, write: Writer = text) -> list[str]:
        return premises(self.props, write)


@dataclass(frozen=True)
class Step:
    line: Line
    prop: Term
    citations: tuple[Citation, ...]
    supposing: tuple[Supposition, ...]  # from this line on
    depth: int  # how many suppositions it stands under, beyond those of the whole proof

    @property
    def why(self) -> str:
        return self.line.why or ("" if self.citations else "algebra")

    def formula(self, write: Writer = text) -> str:
        """Within a chain, only the relation and the right side."""
        if self.line.continues:
            sign = RELATION_SIGNS[self.prop.op]
            return f"{sign if write is text else unicode_to_latex(sign)} {write(self.prop.args[1])}"
        if self.prop is CONTRADICTION:
            return "a contradiction" if write is text else r"\text{a contradiction}"
        return write(self.prop)


def _all_arguments(uses: Sequence[Arguments]) -> str:
    """Of each use of one fact: "at q and at q + 1"."""
    if not any(uses):
        return ""
    letters = {v for arguments in uses for v, _ in arguments}
    if len(letters) == 1:
        (v,) = letters
        values = list(dict.fromkeys(arguments[0][1] if arguments else v for arguments in uses))
        if len(values) > 1 or v in values[0].free:
            return " and ".join(f"at {text(value)}" for value in values)
    each = dict.fromkeys(map(_arguments, uses))
    return "; and ".join(each) if all(each) else ""  # Half the uses would mislead.


def _arguments(arguments: Arguments) -> str:
    if not arguments:
        return "as it stands"
    if {text(v).rstrip("′") for v, _ in arguments} & {text(x) for _, x in arguments}:
        return ""  # "j for i, i for j" is harder to follow than the line itself.
    return ", ".join(f"{text(x)} for {text(v)}" for v, x in arguments)


def _citations(claim: Claim, line: Line, derived: dict[Fact, Fact]) -> Iterator[Citation]:
    """What the line cites, with the arguments and constants' values that the search supplied."""
    from theorems.proof.search import account  # Imports sympy, which grading does without.

    reasons = line.reasons
    if line.fact not in derived or line.fact.rule != "line":
        yield from (Citation(reason, (reason.prop,)) for reason in reasons)
        return
    derivation = derived[line.fact]
    stops = [derived.get(reason.source, reason.source) for reason in reasons]
    written = [other.fact.prop for other in claim.lines]
    for reason, source in zip(reasons, stops, strict=True):
        is_standing = isinstance(reason.source, Standing)
        if is_standing and not account.brings_in(derivation, reason.prop, stops):
            continue
        uses = account.uses(derivation, source, stops, written)
        arguments = _all_arguments([use.arguments for use in uses])
        is_shown = len(arguments) <= _MOST_ARGUMENTS and reason.kind not in ("base", "suppose")
        is_shown &= not (reason.kind == "lemma" and is_only_reason(reason, line))
        forms = tuple(use.prop for use in uses) or (reason.prop,)
        yield Citation(reason, forms, f"({arguments})" * bool(arguments and is_shown))
    # A sign such as μ ≤ L is named where it first comes in, and not by all that follows.
    earlier = leaves(*(s for r, s in zip(reasons, stops, strict=True) if r.kind == "line"))
    for fact in account.substituted(derivation, stops):
        if fact.prop.op in ("le", "lt") and fact in earlier:
            continue
        yield Citation(Reason(fact.why, "hypothesis", fact.prop, fact), (fact.prop,))


def _lead(props: Sequence[Term], is_refuted: bool) -> str:
    if is_refuted:
        return "Suppose, for a contradiction, that"
    introduces = (p.head is member and p.args[0].op == "var" for p in props)
    return "Let" if all(introduces) else "Suppose"


def _lasts(supposition: Term, lines: Sequence[Line]) -> int:
    """For how many of these lines, from the first on."""
    return next((n for n, line in enumerate(lines) if supposition not in line.supposed), len(lines))


def steps(claim: Claim) -> list[Step]:
    from theorems.proof.search.lines import derivations

    try:
        derived = derivations(claim.proof.fact, frozenset(claim.given.hypotheses))
    except ProofError:
        derived = {}
    everywhere = {
        p
        for line in claim.lines[:1]
        for p in line.supposed
        if _lasts(p, claim.lines) == len(claim.lines)
    }
    groups: list[set[Term]] = []  # the open suppositions, outermost first
    found = []
    for n, line in enumerate(claim.lines):
        while not set[Term]().union(*groups) <= line.supposed:
            groups.pop()
        new = as_written(line.fact, line.supposed.difference(*groups))
        # What lasts longer is supposed first, so that it need not be supposed again.
        order = {p: (-_lasts(p, claim.lines[n:]), p in line.refuted) for p in new}.__getitem__
        supposing = []
        for (_, is_refuted), same in groupby(sorted(new, key=order), order):
            props = list(same)
            groups.append(set(props))
            depth = sum(not group <= everywhere for group in groups)
            named = tuple(abbreviated(claim, prop) for prop in props)
            supposing.append(Supposition(_lead(props, is_refuted), named, depth))
        depth = sum(not group <= everywhere for group in groups)
        prop, citations = abbreviated(claim, line.fact.prop), _citations(claim, line, derived)
        found.append(Step(line, prop, tuple(citations), tuple(supposing), depth))
    return found

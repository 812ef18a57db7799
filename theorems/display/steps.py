"""A proof's lines as they are set: under headings and suppositions, each with its reasons."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from theorems.display.statement import Writer, abbreviated, premises
from theorems.proof.facts import Fact
from theorems.proof.outline import Line, Reason
from theorems.proof.printing import RELATION_SIGNS, text, unicode_to_latex
from theorems.proof.steps import CONTRADICTION
from theorems.proof.terms import ProofError, Term

if TYPE_CHECKING:
    from theorems.claim import Claim

_MOST_ARGUMENTS = 60  # characters. Longer ones are easier to read off the line itself.


@dataclass(frozen=True)
class Citation:
    reason: Reason
    forms: tuple[Term, ...]  # the instances that the line uses
    arguments: str = ""  # "with y = y_{t+1}, z = x*"

    @property
    def words(self) -> str:
        weight = self.reason.weight
        bracket = "({})" if weight is not None and weight.op in ("add", "sub", "neg") else "{}"
        times = "" if weight is None else f"× {bracket.format(text(weight))}"
        return " ".join(filter(None, [self.arguments, times]))


@dataclass(frozen=True)
class Step:
    line: Line
    prop: Term
    citations: tuple[Citation, ...]
    lead: str  # "Suppose", "Let", or what else introduces `supposing`
    supposing: tuple[Term, ...]  # from this line on
    depth: int  # how many groups of suppositions it stands under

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

    def suppositions(self, write: Writer = text) -> list[str]:
        return premises(self.supposing, write)


def _with(arguments: tuple[tuple[Term, Term], ...]) -> str:
    if len(arguments) == 1 and arguments[0][0] in arguments[0][1].free:
        return f"at {text(arguments[0][1])}"
    return "with " * bool(arguments) + ", ".join(f"{text(v)} = {text(x)}" for v, x in arguments)


def _citations(claim: Claim, line: Line, derived: dict[Fact, Fact]) -> Iterator[Citation]:
    """What the line cites, with the arguments and constants' values that the search supplied."""
    from theorems.proof.search import account  # Imports sympy, which grading does without.

    reasons = list({reason.name: reason for reason in line.reasons}.values())
    if line.fact not in derived or line.fact.rule != "line":
        yield from (Citation(reason, (reason.prop,)) for reason in reasons)
        return
    derivation = derived[line.fact]
    stops = [derived.get(reason.source, reason.source) for reason in reasons]
    written = [other.fact.prop for other in claim.lines]
    for reason, source in zip(reasons, stops, strict=True):
        uses = account.uses(derivation, source, stops, written)
        arguments = " and ".join(dict.fromkeys(filter(None, (_with(u.arguments) for u in uses))))
        is_shown = len(arguments) <= _MOST_ARGUMENTS and reason.kind != "base"
        forms = tuple(use.prop for use in uses) or (reason.prop,)
        yield Citation(reason, forms, arguments * is_shown)
    for fact in account.substituted(derivation, stops):
        yield Citation(Reason(fact.why, "hypothesis", fact.prop, fact), (fact.prop,))


def _lead(line: Line, new: list[Term], was_hypothetical: bool) -> str:
    if line.hypothetical and not was_hypothetical:
        return "Suppose, for a contradiction, that"
    return (
        "Let"
        if all(p.op == "call" and p.args and p.args[0].op == "var" for p in new)
        else "Suppose"
    )


def steps(claim: Claim) -> list[Step]:
    from theorems.proof.search.lines import derivations

    try:
        derived = derivations(claim.proof.fact, frozenset(claim.given.hypotheses))
    except ProofError:
        derived = {}
    reach = Counter(prop for line in claim.lines for prop in line.supposed)
    groups: list[tuple[frozenset[Term], bool]] = []  # the open suppositions, outermost first
    found = []
    for line in claim.lines:
        while groups and not groups[-1][0] <= line.supposed:
            groups.pop()
        held, was_hypothetical = groups[-1] if groups else (frozenset[Term](), False)
        new = sorted(line.supposed - held, key=lambda prop: (-reach[prop], text(prop)))
        # What outlasts the rest is a group of its own, so that it need not be supposed again.
        lasting = frozenset(prop for prop in new if reach[prop] > reach[new[-1]])
        groups += [(held | lasting, was_hypothetical)] * bool(lasting)
        groups += [(line.supposed, line.hypothetical)] * bool(new)
        found.append(
            Step(
                line,
                abbreviated(claim, line.fact.prop),
                tuple(_citations(claim, line, derived)),
                _lead(line, new, was_hypothetical),
                tuple(abbreviated(claim, prop) for prop in new),
                len(groups),
            )
        )
    return found

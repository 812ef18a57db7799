"""The numeric reading of one claim on one instance."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from theorems import catalogue
from theorems.claim import Claim
from theorems.implementation import BadOutput, Implementation, load
from theorems.instances.family import Instance, Observation, source_code
from theorems.oracle import Oracle
from theorems.proof.numeric import Counterexample, Reading
from theorems.proof.printing import text
from theorems.proof.terms import Term

__all__ = ["Outcome", "Violation", "check", "read", "satisfies"]

_ALWAYS: frozenset[Term] = frozenset()  # no supposition


class Violation(AssertionError):
    """The claim fails on an instance."""

    def __init__(
        self, claim: Claim, instance: Instance, where: str, detail: str, impl: Implementation
    ):
        self.claim, self.instance, self.where, self.detail = claim, instance, where, detail
        imports, expression = source_code(instance)
        options = f", impl={impl.source!r}" if impl.source else ""
        options += "" if impl.tolerance is None else f", tolerance={impl.tolerance!r}"
        super().__init__(
            f"{claim.id} ({claim.heading}) fails at {where}\n{detail}\n\nTo reproduce:\n"
            f"from theorems.reading import check\n{imports}\n"
            f"check({catalogue.address(claim)!r}, {expression}{options})"
        )


@dataclass
class Outcome:
    """What an instance that broke nothing was evidence for."""

    applies: bool = False  # the statement's premises were met somewhere
    confirmed: bool = False  # what a function under test returned agreed with the oracle's answer
    exact: bool = False  # it was also read in rational numbers
    sharpness: float = 0.0
    lines: set[int] = field(default_factory=set)  # the lines whose suppositions were met


def _number(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_number, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def explain(found: Counterexample) -> str:
    if found.relation.op == "call":
        rows = {"point": found.left, "outside by": found.right} if found.relation.args else {}
    else:
        rows = {"left": found.left, "right": found.right}
    rows |= {"tolerance": float(f"{found.tolerance:.1e}")} | {
        f"at {n}": v for n, v in found.at.items()
    }
    return "\n".join(
        [f"  {text(found.relation)}", *(f"  {name:>10} = {_number(v)}" for name, v in rows.items())]
    )


@lru_cache(maxsize=8)
def _steps(claim: Claim, every_line: bool) -> list[tuple[str, Term, frozenset[Term], int]]:
    """In reading order: where a fact stands, what it says and supposes, and its line's number."""
    steps = [(f"the hypothesis '{h.why}'", h.prop, _ALWAYS, 0) for h in claim.given.hypotheses]
    if not every_line:
        return steps
    steps += [("the sign of a constant", sign, _ALWAYS, 0) for sign in claim.signs]
    for line in (line for line in claim.lines if not line.hypothetical):
        cited = f"a fact cited in line {line.number}"
        steps += [(cited, fact.prop, fact.supposed | line.supposed, 0) for fact in line.support]
        steps.append((f"line {line.number}", line.fact.prop, line.supposed, line.number))
    return steps


@lru_cache(maxsize=512)
def _observe(instance: Instance, impl: Implementation, oracle: Oracle) -> Observation:
    """Claims that share a family share the run, and the values of their common formulas."""
    return instance.observe(impl.only(instance.functions), oracle)


def satisfies(claim: Claim, instance: Instance, oracle: Oracle) -> bool:
    """Whether the claim's hypotheses hold of the reference's run."""
    reading = _observe(instance, Implementation(), oracle).reading
    verdicts = (reading.refute(given.prop) for given in claim.given.hypotheses)
    return not any(isinstance(verdict, Counterexample) for verdict in verdicts)


def read(
    claim: Claim,
    instance: Instance,
    impl: Implementation,
    oracle: Oracle,
    *,
    statement: Term | None = None,
    every_line: bool = True,
    observed: Observation | None = None,
) -> Outcome:
    """Evaluate the hypotheses, each line and the statement, then compare with the oracle.

    Raises Violation at the first that fails, and Uncertified if the oracle has no answer.
    `statement` stands in for the claim's own; `observed` saves running the functions again.
    """

    def fail(where: str, detail: str) -> Violation:
        return Violation(claim, instance, where, detail, impl)

    def go_through(reading: Reading, manner: str) -> None:
        last = ("the statement", goal, _ALWAYS, 0)
        for where, prop, supposed, number in (*_steps(claim, every_line), last):
            verdict = reading.refute(prop, supposed)
            if verdict is True and number:
                outcome.lines.add(number)
            elif isinstance(verdict, Counterexample):
                raise fail(where + manner, explain(verdict))
        outcome.applies |= verdict is True

    goal = claim.statement if statement is None else statement
    outcome, is_shared = Outcome(), observed is None
    try:
        observed = observed or _observe(instance, impl, oracle)
        go_through(observed.reading, "")
    except BadOutput as error:
        raise fail(f"the call of {error.function}", f"  {error}") from error
    if observed.exact_reading is not None and every_line:
        go_through(observed.exact_reading, ", in exact arithmetic")
        outcome.exact = True
    differs, projections = observed.disagreement, []
    if not differs:
        projections = observed.projections(oracle)
        differs = next((found for found in projections if not found.agrees), None)
        if differs and is_shared:  # Another claim's line may have asked for that projection.
            alone = instance.observe(impl.only(instance.functions), oracle)
            options: dict[str, Any] = {"statement": statement, "every_line": every_line}
            return read(claim, instance, impl, oracle, observed=alone, **options)
    if differs:
        found, expected = (_number(np.asarray(x.value).tolist()) for x in differs[1:3])
        raise fail(
            f"the comparison of {differs.subject} with ground truth",
            f"       found = {found}\n    expected = {expected}\n"
            f"   tolerance = {np.max(differs.tolerance):.1e}",
        )
    confirmed = {c.confirms for c in (*observed.comparisons, *projections) if c.confirms}
    outcome.confirmed = bool(confirmed.intersection(impl.taken) if impl.taken else confirmed)
    if claim.is_bound:
        outcome.sharpness = observed.reading.sharpness(goal)
    return outcome


def check(
    claim_id: str, instance: Instance, impl: str | None = None, tolerance: float | None = None
) -> Outcome:
    """Read one claim on one instance, with the functions of a file or module if one is named."""
    functions = load(impl, tolerance) if impl else Implementation()
    return read(catalogue.resolve(claim_id), instance, functions, Oracle())

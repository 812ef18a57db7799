"""The numeric reading of one claim on one instance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from theorems.claim import Claim
from theorems.implementation import BadOutput, Implementation
from theorems.instances.family import Instance, Observation, source_code
from theorems.oracle import Oracle
from theorems.proof.numeric import Counterexample, Reading
from theorems.proof.printing import text
from theorems.proof.terms import Term

__all__ = ["Outcome", "Violation", "check", "read"]


class Violation(AssertionError):
    """The claim fails on an instance."""

    def __init__(self, claim: Claim, instance: Instance, where: str, detail: str, source: str):
        self.claim, self.instance, self.where, self.detail = claim, instance, where, detail
        imports, expression = source_code(instance)
        impl = f", impl={source!r}" if source else ""
        super().__init__(
            f"{claim.id} ({claim.heading}) fails at {where}\n{detail}\n\nTo reproduce:\n"
            f"from theorems.reading import check\n{imports}\n"
            f"check({claim.id!r}, {expression}{impl})"
        )


@dataclass
class Outcome:
    """What an instance that broke nothing was evidence for."""

    applies: bool = False  # the statement's premises were met somewhere
    confirmed: bool = False  # the oracle certified an answer, and it agreed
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


def _steps(claim: Claim) -> Iterator[tuple[str, Term, frozenset[Term], int]]:
    """In reading order: where a fact stands, what it says and supposes, and its line's number."""
    for line in claim.lines:
        if line.hypothetical:
            continue
        for fact in line.support:
            yield f"a fact cited in line {line.number}", fact.prop, fact.supposed | line.supposed, 0
        yield f"line {line.number}", line.fact.prop, line.supposed, line.number


@lru_cache(maxsize=512)
def _observe(instance: Instance, impl: Implementation, oracle: Oracle) -> Observation:
    """Claims that share a family share the run, and the values of their common formulas."""
    return instance.observe(impl.only(instance.functions), oracle)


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
        return Violation(claim, instance, where, detail, impl.source)

    def require(reading: Reading, where: str, prop: Term, supposed: Any = frozenset()) -> bool:
        verdict = reading.refute(prop, supposed)
        if isinstance(verdict, Counterexample):
            raise fail(where, explain(verdict))
        return verdict

    def go_through(reading: Reading, manner: str) -> None:
        for given in claim.given.hypotheses:
            require(reading, f"the hypothesis '{given.why}'{manner}", given.prop)
        if every_line:
            for sign in claim.signs:
                require(reading, f"the sign of a constant{manner}", sign)
            for where, prop, supposed, number in _steps(claim):
                if require(reading, where + manner, prop, supposed):
                    outcome.lines.add(number)
        outcome.applies |= require(reading, f"the statement{manner}", goal)

    goal = claim.statement if statement is None else statement
    outcome = Outcome()
    try:
        observed = observed or _observe(instance, impl, oracle)
        go_through(observed.reading, "")
    except BadOutput as error:
        raise fail(f"the call of {error.function}", f"  {error}") from error
    if observed.exact_reading is not None and every_line:
        go_through(observed.exact_reading, ", in exact arithmetic")
        outcome.exact = True
    for comparison in observed.comparisons:
        if not comparison.agrees:
            subject, ours, truth = comparison
            found, expected = (_number(np.asarray(x.value).tolist()) for x in (ours, truth))
            raise fail(
                f"the comparison of {subject} with ground truth",
                f"       found = {found}\n    expected = {expected}\n"
                f"   tolerance = {comparison.tolerance:.1e}",
            )
    outcome.confirmed = observed.consulted_oracle
    if claim.is_bound:
        outcome.sharpness = observed.reading.sharpness(goal)
    return outcome


def check(claim_id: str, instance: Instance, impl: str | None = None) -> Outcome:
    """Read one claim on one instance, with the functions of a file or module if one is named."""
    from theorems.catalogue import claims
    from theorems.implementation import load

    return read(claims()[claim_id], instance, load(impl) if impl else Implementation(), Oracle())

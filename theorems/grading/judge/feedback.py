"""Telling a student which lemma their code breaks, and on what. Values only, never our source."""

import textwrap
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

import reference
from theorems.claim import Claim
from theorems.grading.assignment import Task
from theorems.grading.judge.cases import Case, Finding
from theorems.grading.judge.proxy import Call
from theorems.grading.sandbox.process import Raised, Stopped
from theorems.grading.text import printable
from theorems.instances.family import source_code
from theorems.proof.printing import text
from theorems.reading import explain
from theorems.signatures import PARAMETERS

__all__ = ["Failure", "broken_claims", "call_text", "example", "explanation", "value_text"]

MOST_ITEMS, WIDTH = 9, 96


@dataclass(frozen=True)
class Failure:
    case: Case
    finding: Finding
    calls: list[Call]


def value_text(value: Any, depth: int = 0) -> str:
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    if isinstance(value, list | tuple | np.ndarray):
        if depth > 2:
            return "..."
        items = [value_text(item, depth + 1) for item in value[:MOST_ITEMS]]
        items += [f"... {len(value)} in all"] * (len(value) > MOST_ITEMS)
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(items))
    if isinstance(value, float):
        return f"{value + 0.0:.8g}"
    if isinstance(value, dict):
        return "<dict>"
    return "<function>" if callable(value) else printable(repr(value), 60)


def call_text(task: Task, arguments: tuple[Any, ...]) -> str:
    shown = [
        name if _has_function(value) else f"{name}={value_text(value)}"
        for name, value in zip(PARAMETERS[task.name], arguments, strict=False)
    ]
    return f"{task.function}({', '.join(shown)})"


def broken_claims(failures: list[Failure]) -> list[Claim]:
    """Those that the notes number come first."""
    broken = {claim: None for failure in failures for claim in failure.finding.broken}
    return sorted(broken, key=lambda claim: (not claim.label, claim.label))


def explanation(task: Task, failures: list[Failure]) -> Iterator[str]:
    """The smallest case without an answer, and the smallest with a wrong one."""
    for failure in [failure for failure in failures if failure.finding.complaint][:1]:
        if not isinstance(failure.calls[-1].result, Raised):
            yield f"It {failure.finding.complaint}."
        yield from example(task, failure.case, failure.calls[-1])
    wrong = [failure for failure in failures if not failure.finding.complaint]
    if not wrong:
        return
    failure = next((failure for failure in wrong if failure.finding.broken), wrong[0])
    main = broken_claims([failure])[:1]
    for claim in main:
        yield f"It breaks {claim.heading if claim.label else claim.name}."
        yield f"  {text(claim.statement)}"
        yield textwrap.fill(claim.idea, WIDTH, initial_indent="  ", subsequent_indent="  ")
    yield from example(task, failure.case, _first_wrong(task, failure.calls))
    for name, found in list(failure.finding.hypotheses.items())[:1]:
        yield f"There, this fails ({name}):\n{printable(explain(found), 600)}"
    for claim in main:
        yield f"There, the claim reads:\n{printable(explain(failure.finding.broken[claim]), 600)}"
    if others := [claim.name for claim in broken_claims(failures) if claim not in main]:
        more = f"; and {len(others) - 6} more" * (len(others) > 6)
        yield textwrap.fill(f"Also broken: {'; '.join(others[:6])}{more}.", WIDTH)


def example(task: Task, case: Case, call: Call) -> Iterator[str]:
    yield f"Smallest failing input: {printable(call_text(task, call.arguments), 900)}"
    if _has_function(call.arguments):
        yield f"  from      {printable(source_code(case.instance)[1], 900)}"
    if isinstance(call.result, Raised):
        yield f"  raised    {call.result}"
    elif not isinstance(call.result, Stopped):
        yield f"  returned  {printable(value_text(call.result), 900)}"
    if (expected := _expected(task, call)) is not None:
        yield f"  expected  {printable(value_text(expected), 900)}"


def _expected(task: Task, call: Call) -> Any:
    with suppress(Exception):  # an input made from the student's own wrong answer may be invalid
        return getattr(reference, task.name)(*call.arguments)
    return None


def _first_wrong(task: Task, calls: list[Call]) -> Call:
    """A case may call the function several times, and only some of the answers may be wrong."""
    for call in calls[:-1]:
        with suppress(TypeError, ValueError):
            if not np.allclose(call.result, _expected(task, call), rtol=1e-6, atol=1e-6):
                return call
    return calls[-1]


def _has_function(value: Any) -> bool:
    return any(map(_has_function, value)) if isinstance(value, list | tuple) else callable(value)

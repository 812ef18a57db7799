"""Telling a student what is wrong: a call to paste, its cause, then the claim that explains it."""

import textwrap
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from theorems.claim import Claim
from theorems.grading.assignment import Task
from theorems.grading.judge.cases import OwnCase, question_for
from theorems.grading.judge.proxy import Call
from theorems.grading.judge.sitting import Outcome
from theorems.grading.sandbox.process import Stopped
from theorems.grading.text import printable
from theorems.proof.printing import text
from theorems.tasks.calling.reading import Reading
from theorems.tasks.formulas import NoSource, call_source, source
from theorems.tasks.specification import Example
from theorems.tasks.wording import result_lines, value_text

__all__ = ["Voice", "broken_claims"]

WIDTH, LONGEST_CALL = 96, 2400
LEFT_THE_DOMAIN = (
    "An iterate has left the domain, at {}. The value there is inf or nan, and every comparison "
    "with nan is false: the line search must go on backtracking."
)


def broken_claims(task: Task, failures: list[Outcome]) -> list[Claim]:
    """The most basic first: those that the task names, then those that the notes number."""
    basics = task.specification.basics
    broken = {claim: None for failure in failures for claim in failure.finding.broken}
    return sorted(broken, key=lambda c: ([*basics, c.id].index(c.id), not c.label))


@dataclass(frozen=True)
class Voice:
    """Speaks of calls as the student would write them. `label` is their function's name."""

    task: Task
    label: str
    reading: Reading | None = None

    def explain(self, failures: list[Outcome]) -> Iterator[str]:
        """The plainest case without an answer and the plainest with a wrong one, commoner first."""
        silent = [f for f in failures if f.calls and isinstance(f.calls[-1].result, Exception)]
        wrong = [f for f in failures if f.calls and not isinstance(f.calls[-1].result, Exception)]
        groups = [group for group in sorted([wrong, silent], key=len, reverse=True) if group]
        # Only the task's own cases have functions that can be written out.
        for group in [each for each in groups if isinstance(each[0].case, OwnCase)] or groups:
            yield from self._failure(group[0])
            for claim in broken_claims(self.task, group)[:1]:
                yield f"It breaks {claim.heading if claim.label else claim.name}."
                yield f"  {text(claim.statement)}"
                yield textwrap.fill(claim.idea, WIDTH, initial_indent="  ", subsequent_indent="  ")

    def call_lines(self, call: Call, heading: str = "A failing call") -> Iterator[str]:
        """The call, what came of it, and what is right."""
        expected = None
        with suppress(
            Exception
        ):  # an input made from the student's own wrong answer may be invalid
            expected = question_for(self.task, Example("", call.given)).expected
        *before, code = self._statements(call)
        yield from [f"{heading}:", *before, code] if before else [f"{heading}: {code}"]
        if isinstance(call.result, Stopped):
            yield f"  It {call.result}."
            yield from result_lines(None, expected)[1:]
            return
        first, *rest = result_lines(call.result, expected)
        own = self._own_call(call) if self.task.adapter else None
        if own and len(own) == 4 and value_text(own[3]) != value_text(call.result):
            yield printable(result_lines(own[3], None)[0], 1000)
            first = first.replace("returned", "taken as", 1).replace("raised   ", "and then ", 1)
        yield from (printable(line, 1500) for line in (first, *rest))

    def code(self, call: Call) -> str:
        return "; ".join(self._statements(call))

    def _failure(self, failure: Outcome) -> Iterator[str]:
        call, cause = self._cause(failure)
        yield from self.call_lines(call)
        if isinstance(failure.case, OwnCase) and (clause := failure.case.question.example.clause):
            cause = f"{cause} This case tests: {clause}"
        if cause:
            yield textwrap.fill(printable(cause.strip()), WIDTH)

    def _cause(self, failure: Outcome) -> tuple[Call, str]:
        """A case may make several calls, and only some of the answers may be wrong."""
        lacks = self.reading.lacks if self.reading else ()
        last = failure.calls[-1]
        if isinstance(last.result, Exception):
            return last, _left_the_domain(last)
        for call in failure.calls:
            with suppress(Exception):
                question = question_for(self.task, Example("", call.given))
                answer = question.answer_in(call.result)
                if fault := question.fault(answer, lacks):
                    return call, ("nan or inf" in fault and _left_the_domain(call)) or fault
        return last, failure.finding.complaint

    def _own_call(self, call: Call) -> list[Any] | None:
        """The adapter's call of the student's code, if that and some assignments are all it did."""
        match call.actions:
            case [*assignments, [str(), list(), dict(), *_] as own]:
                is_plain = all(isinstance(a, list) and len(a) == 2 for a in assignments)
                with suppress(NoSource):
                    source([own[1], [*own[2].values()], assignments])
                    return own if is_plain else None
        return None

    def _statements(self, call: Call) -> list[str]:
        label, positional, named, before = self.label, call.positional, call.named, []
        if own := self._own_call(call) if self.task.adapter else None:
            label, positional, named = own[:3]
            before = [f"{name} = {source(value)}" for name, value in call.actions[:-1]]
        elif self.task.adapter:
            label = f"course(globals()).{self.task.name}"
            before = ["from test_solution import course  # it calls your code as the course does"]
        try:
            code = call_source(label, positional, named)
        except NoSource:
            shown = [
                *map(value_text, positional),
                *(f"{n}={value_text(v)}" for n, v in named.items()),
            ]
            code = f"{label}({', '.join(shown)})  # its functions have no short formula"
        return [printable(statement, LONGEST_CALL) for statement in (*before, code)]


def _left_the_domain(call: Call) -> str:
    """Only if it ended there: some ask for the Hessian at every point that they try."""

    def is_outside(x: Any) -> bool:
        inside = all(g(x) < 0 for g, _, _ in call.given.get("constraints", ()))
        return not (inside and np.isfinite(call.given["objective"][0](x)))

    points = [np.ravel(x).astype(float) for x in call.iterates]
    if not points or not is_outside(points[-1]):
        return ""
    return LEFT_THE_DOMAIN.format(value_text(next(filter(is_outside, points))))

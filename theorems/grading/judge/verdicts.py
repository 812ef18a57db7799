"""Judging one task: find how to call the student's function, run it, then score and explain."""

import math

import numpy as np

from theorems.grading.assignment import Assignment, Task
from theorems.grading.errors import GraderFault
from theorems.grading.judge.cases import Case, OwnCase, SuiteCase, draw_cases
from theorems.grading.judge.feedback import Voice, broken_claims
from theorems.grading.judge.proxy import Proxy
from theorems.grading.judge.robustness import advice
from theorems.grading.judge.scoring import credit
from theorems.grading.judge.sitting import Outcome, choose_reading, sit
from theorems.grading.results import TaskResult
from theorems.grading.sandbox.process import (
    AdapterFault,
    Declared,
    Raised,
    Stopped,
    StudentProcess,
    Undecided,
)
from theorems.tasks.calling.matching import Unsupported
from theorems.tasks.calling.reading import Reading

__all__ = ["Examiner"]

MOST_UNFAIR = 0.25  # the share of cases that may be set aside before the grader gives up
SECONDS_FOR_ADVICE = 1.0


class Examiner:
    """Holds an assignment's cases. Those of a task are drawn when it is first attempted."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._cases: dict[str, list[Case]] = {}

    def cases(self, task: Task) -> list[Case]:
        if task.name not in self._cases:
            self._cases[task.name] = draw_cases(task, self._assignment.seed)
        return self._cases[task.name]

    def prepare(self) -> None:
        """Compute every instance and ground truth now, for forked workers to share."""
        for task in self._assignment.tasks:
            for case in self.cases(task):
                _ = case.is_fair and case.question.truth

    @np.errstate(all="ignore")  # call-backs are evaluated wherever the student asks
    def examine(self, task: Task, student: StudentProcess) -> TaskResult:
        """A result that has a score and a `reason` asks the instructor to look at it."""
        limits, cases = self._assignment.limits, self.cases(task)
        may_stall = task.specification.may_stall
        per_call = limits.seconds_per_task if may_stall else limits.seconds_per_call
        proxy = Proxy(task, student, per_call, limits.seconds_per_task)
        declared = Declared(None, {}, task.function)
        try:
            declared = student.describe(task.name, limits.seconds_per_call)
            try:
                reading = choose_reading(proxy, declared, cases)
            finally:
                if proxy.verdict:
                    raise proxy.verdict
            outcomes = sit(proxy, reading, cases)
            _require_an_answer(proxy, outcomes)
        except Stopped as stop:  # while its object was made, or the adapter was loaded
            if task.adapter:
                return _undecided(proxy, declared, AdapterFault(f"loading it {stop}"))
            return TaskResult.zero(task, f"Stopped: it {stop}.", "hangs, crashes or exits")
        except (Undecided, Unsupported) as doubt:
            return _undecided(proxy, declared, doubt)
        _require_fair_cases(task, cases, outcomes)
        voice = Voice(task, declared.label, reading)
        if all(outcome.finding.passed for outcome in outcomes):
            return self._right(proxy, student, reading, voice, outcomes)
        return self._wrong(proxy, voice, outcomes)

    def _right(
        self,
        proxy: Proxy,
        student: StudentProcess,
        reading: Reading,
        voice: Voice,
        outcomes: list[Outcome],
    ) -> TaskResult:
        task, weight, limits = proxy.task, self._assignment.robustness, self._assignment.limits
        per_call = min(limits.seconds_per_call, math.inf if weight else SECONDS_FOR_ADVICE)
        second = Proxy(task, student, per_call, limits.seconds_per_task)
        second.changed = proxy.changed
        tips, robust = advice(second, reading, voice)
        claims = len({claim for outcome in outcomes for claim in outcome.finding.read})
        against = f", against {claims} claim{'s' * (claims > 1)}" * bool(claims)
        lines = [f"Correct on {len(outcomes)} cases{against}."]
        if tips:
            lines.append("Robustness:" if weight else "Advice, which costs no points:")
            lines += [f"  {tip}" for tip in tips]
        score = round(task.points * (1 - weight * (1 - robust)), 4) if weight else task.points
        result = TaskResult(task.name, True, score, task.points, "\n".join(lines), task.function)
        if reading.guessed and "radius" in reading.lacks:
            names = " and ".join(reading.guessed)
            result.reason = f"{task.function} is right only if {names} is not meant as the radius."
        return result

    def _wrong(self, proxy: Proxy, voice: Voice, outcomes: list[Outcome]) -> TaskResult:
        task = proxy.task
        failures = [outcome for outcome in outcomes if not outcome.finding.passed]
        share = credit(outcomes) * (1 - self._assignment.robustness)
        score = math.floor(100 * task.points * share + 1e-9) / 100
        lines = [*voice.explain(failures)]
        if not lines:  # it was spent before the first case, or time ran out between two calls
            stopped = [call for call in proxy.calls if isinstance(call.result, Stopped)]
            lines = [line for call in stopped[:1] for line in voice.call_lines(call)]
        right = len(outcomes) - len(failures)
        lines.append(f"It is right on {right} of {len(outcomes)} cases.")
        reason = ""
        if untried := sum(not failure.calls for failure in failures):
            limit = f"seconds_per_task = {self._assignment.limits.seconds_per_task:g}"
            why = "it had to be stopped" if proxy.stops > 1 else f"it used up {limit}"
            lines.append(f"That counts {untried} as failed that were not tried, because {why}.")
            reason = f"{task.function} ran out of time, with {untried} cases untried." * bool(right)
        elif right and not score:
            lines.append("There is no partial credit, because trivial answers get those right too.")
        return TaskResult(
            *(task.name, False, score, task.points, "\n".join(lines), task.function),
            broken=_faults(proxy, failures),
            reason=reason,
        )


def _require_fair_cases(task: Task, cases: list[Case], outcomes: list[Outcome]) -> None:
    kept = {outcome.case for outcome in outcomes}
    instances = [case for case in cases if isinstance(case, SuiteCase)]
    unfair = [case for case in instances if case not in kept]
    none_read = unfair and not any(outcome.finding.read for outcome in outcomes)
    is_right = all(outcome.finding.passed for outcome in outcomes)
    if len(unfair) > MOST_UNFAIR * len(instances) or (none_read and is_right):
        raise GraderFault(f"the reference itself fails many of the cases of {task.name}")


def _require_an_answer(proxy: Proxy, outcomes: list[Outcome]) -> None:
    """An adapter that never hands on an answer may be the one that loses it."""
    if not proxy.task.adapter or any(outcome.finding.passed for outcome in outcomes):
        return
    for outcome in outcomes:
        for call in outcome.calls[:1]:
            returned_none = any(len(done) == 4 and done[3] is None for done in call.actions[-1:])
            if isinstance(call.result, Exception) or returned_none:
                return
            if outcome.case.question.answer_in(call.answer) is not None:
                return
    if any(outcome.calls for outcome in outcomes):
        form = outcomes[0].case.question.fault(None)
        raise AdapterFault(f"what it returns is never an answer. {form.rstrip('.')}")


def _undecided(proxy: Proxy, declared: Declared, doubt: Exception) -> TaskResult:
    task = proxy.task
    if isinstance(doubt, AdapterFault):
        kind = "the adapter fails"
        reason = f"The course's adapter failed on {task.name}: {doubt}."
        lines = [
            reason,
            "That is no verdict on your code. Check that it returns what the course asks for.",
        ]
    else:
        kind = "signature does not match"
        reason = f"The signature of {task.names[0]} does not match: it {doubt}"
        reason = reason.rstrip(".") + "."
        lines = [reason]
        if not task.adapter:
            lines.append(f"The task asks for {task.function}({task.specification.parameters}).")
            remedy = "`radius`" if "the radius" in reason else "an adapter"
            reason += f" If your course set it so, say that in the assignment, with {remedy}."
    voice = Voice(task, declared.label)
    lines += [
        line for call in proxy.calls[-1:] for line in voice.call_lines(call, "It was called as")
    ]
    result = TaskResult.unscored(task, reason, "\n".join(lines))
    result.broken = [kind]
    return result


def _faults(proxy: Proxy, failures: list[Outcome]) -> list[str]:
    """For the class's summary, in words that are the same for every student."""
    results = [failure.calls[-1].result for failure in failures if failure.calls]
    faults = ["hangs, crashes or exits"] * bool(proxy.stops or len(results) < len(failures))
    faults += ["raises an error"] * any(isinstance(result, Raised) for result in results)
    faults += [claim.heading for claim in broken_claims(proxy.task, failures)]
    first = failures[0].case
    clause = first.question.example.clause if isinstance(first, OwnCase) else ""
    return faults or [clause.rstrip(".") or "differs from the specification"]

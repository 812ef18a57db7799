"""Judging one task: read the suite's claims on the student's function, then score and explain."""

import math

import numpy as np

from theorems.grading.assignment import Assignment, Task
from theorems.grading.errors import GraderFault
from theorems.grading.judge.cases import Case, Finding, draw_cases
from theorems.grading.judge.feedback import Failure, broken_claims, example, explanation
from theorems.grading.judge.proxy import Proxy
from theorems.grading.judge.robustness import advice
from theorems.grading.judge.scoring import credit, idleness, properties
from theorems.grading.results import TaskResult
from theorems.grading.sandbox.process import Stopped, StudentProcess
from theorems.implementation import BadOutput
from theorems.oracle import Uncertified

__all__ = ["Examiner"]

MOST_UNFAIR = 0.25  # the share of cases that may be set aside before the grader gives up
SECONDS_FOR_ADVICE = 1.0
# Rounding can hold a correct centring in its line search for seconds, on one case in twenty.
MAY_STALL = ("central_point", "barrier_method")


class Examiner:
    """Holds an assignment's cases. Those of a task are drawn when it is first attempted."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._cases: dict[str, list[Case]] = {}

    def cases(self, task: Task) -> list[Case]:
        if task.name not in self._cases:
            self._cases[task.name] = draw_cases(task.name, self._assignment.seed)
        return self._cases[task.name]

    def prepare(self) -> None:
        """Compute every instance and ground truth now, for forked workers to share."""
        for task in self._assignment.tasks:
            for case in self.cases(task):
                _ = case.is_fair

    @np.errstate(all="ignore")  # call-backs are evaluated wherever the student asks
    def examine(self, task: Task, student: StudentProcess) -> TaskResult:
        limits = self._assignment.limits
        per_call = limits.seconds_per_task if task.name in MAY_STALL else limits.seconds_per_call
        proxy = Proxy(task, student, per_call, limits.seconds_per_task)
        findings: list[Finding] = []
        failures: list[Failure] = []
        for case in (cases := self.cases(task)):
            first = len(proxy.calls)
            finding = _read(case, proxy, len(failures))
            if isinstance(proxy.stop, GraderFault):
                raise proxy.stop
            if not finding.passed and not case.is_fair:
                proxy.stop = None
            elif isinstance(proxy.stop, Stopped):
                lines = [f"Stopped: it {proxy.stop}.", *example(task, case, proxy.calls[-1])]
                return TaskResult.zero(task, "\n".join(lines), "hangs, crashes or exits")
            else:
                findings.append(finding)
                failures += [Failure(case, finding, proxy.calls[first:])] * (not finding.passed)
        if len(findings) < (1 - MOST_UNFAIR) * len(cases):
            raise GraderFault(f"the reference itself fails many of the cases of {task.name}")
        if failures:
            return self._wrong(proxy, student, findings, failures)
        return self._right(proxy, student, findings)

    def _right(self, proxy: Proxy, student: StudentProcess, findings: list[Finding]) -> TaskResult:
        task, weight = proxy.task, self._assignment.robustness
        second = self._afresh(task, student, hurried=not weight)
        second.changed = proxy.changed
        tips, robust = advice(second)
        if isinstance(second.stop, GraderFault):
            raise second.stop
        claims = len({claim for finding in findings for claim in finding.read})
        lines = [f"Correct on {len(findings)} cases, against {claims} claim{'s' * (claims > 1)}."]
        if tips:
            lines.append("Robustness:" if weight else "Advice, which costs no points:")
            lines += [f"  {tip}" for tip in tips]
        score = round(task.points * (1 - weight * (1 - robust)), 4) if weight else task.points
        return TaskResult(task.name, True, score, task.points, "\n".join(lines), task.function)

    def _wrong(
        self,
        proxy: Proxy,
        student: StudentProcess,
        findings: list[Finding],
        failures: list[Failure],
    ) -> TaskResult:
        task, found = proxy.task, properties(proxy.task.name, findings)
        share = credit(found) * (1 - self._assignment.robustness)
        lines = [f"Fails {len(failures)} of {len(findings)} cases."]
        lines += [f"  {p.name}: {p.held} of {p.tried}" for p in found]
        if share and (idle := idleness(proxy.calls, self._afresh(task, student, hurried=False))):
            share = 0
            lines.append(f"There is no partial credit, because {idle}.")
        broken = [claim.heading for claim in broken_claims(failures)]
        if any(failure.finding.complaint for failure in failures):
            broken.insert(0, "raises, or returns something unusable")
        return TaskResult(
            task.name,
            False,
            math.floor(100 * task.points * share) / 100,
            task.points,
            "\n".join([*lines, *explanation(task, failures)]),
            task.function,
            broken=broken or ["differs from the specification"],
        )

    def _afresh(self, task: Task, student: StudentProcess, hurried: bool) -> Proxy:
        """For the calls that come after the verdict, where a stop no longer decides it."""
        limits = self._assignment.limits
        per_call = min(limits.seconds_per_call, SECONDS_FOR_ADVICE if hurried else math.inf)
        return Proxy(task, student, per_call, limits.seconds_per_task)


def _read(case: Case, proxy: Proxy, failures: int) -> Finding:
    first = len(proxy.calls)
    try:
        return case.read(proxy, failures)
    except BadOutput as error:
        while isinstance(error.__cause__, BadOutput):
            error = error.__cause__
        if error.function != case.task:
            return Finding(complaint=f"could not be used: with it, the reference {error}")
        return Finding(complaint=str(error).removeprefix(f"{case.task} "))
    except (ArithmeticError, ValueError, Uncertified):
        # A wild answer can break the arithmetic that judges it. If the fault is the case's own,
        # the reference meets it too, and the case is set aside.
        if len(proxy.calls) == first and case.is_fair:
            raise
        return Finding(complaint="returned values with which the claims cannot be evaluated")

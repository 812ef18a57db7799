"""Grading one submission: run it apart, judge each task, and keep the grader's faults its own."""

import difflib
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from theorems.grading.assignment import Assignment, ProofExercise, Task
from theorems.grading.errors import GraderFault, Refused
from theorems.grading.intake.submission import Submission, entries_of, read_submission
from theorems.grading.judge.doubts import best_of_rivals, weigh_doubts
from theorems.grading.judge.proofs import grade_proof
from theorems.grading.judge.verdicts import Examiner
from theorems.grading.results import Report, TaskResult
from theorems.grading.sandbox.confinement import Sandbox, describe
from theorems.grading.sandbox.process import StudentProcess
from theorems.grading.text import printable
from theorems.signatures import PARAMETERS

__all__ = ["Grader", "cause_of"]


class Grader:
    """Grades any number of submissions on one set of instances. `private` paths are hidden."""

    def __init__(self, assignment: Assignment, private: Iterable[Path] = ()) -> None:
        self.assignment = assignment
        self.examiner = Examiner(assignment)
        self._sandbox = Sandbox(assignment.limits, private)

    def grade_path(self, path: Path) -> Report:
        """Grade a file, a folder or a zip as one submission."""
        try:
            return self.grade(read_submission(entries_of(path), self.assignment.limits))
        except Refused as reason:
            return Report.refused(self.assignment, reason)
        except OSError as error:
            return Report.fault(self.assignment, cause_of(error))

    def grade(self, submission: Submission) -> Report:
        try:
            report = Report([])
            if self.assignment.tasks:
                report = best_of_rivals(partial(self._grade, submission))
        except Exception as error:
            return Report.fault(self.assignment, cause_of(error))
        tasks = [*report.tasks, *(_proof(each, submission) for each in self.assignment.proofs)]
        flags = [task.reason for task in tasks if task.reason and task.score is not None]
        return Report.of(
            tasks, report.notes, report.output, report.protection, report.flags + flags
        )

    def _grade(
        self, submission: Submission, prefer: list[str]
    ) -> tuple[Report, dict[str, list[str]]]:
        with StudentProcess(submission.files, self.assignment, self._sandbox, prefer) as student:
            tasks = [self._grade_task(task, student) for task in self.assignment.tasks]
        tasks, flags = weigh_doubts(tasks, student, submission)
        notes = [*map(printable, submission.notes[:5]), *student.notes]
        report = Report.of(tasks, notes, student.output, describe(student.layers), flags)
        return report, student.account

    def _grade_task(self, task: Task, student: StudentProcess) -> TaskResult:
        if task.name in student.missing:
            return self._missing(task, student)
        try:
            return self.examiner.examine(task, student)
        except Exception as error:
            return TaskResult.fault(task, cause_of(error))

    def _missing(self, task: Task, student: StudentProcess) -> TaskResult:
        name = task.names[0] if task.adapter else task.function
        wanted = name if task.adapter else f"{name}({', '.join(PARAMETERS[task.name])})"
        if reason := student.missing[task.name]:
            return TaskResult.zero(task, f"{wanted} is not defined: {reason}", "does not load")
        feedback = f"No function {wanted} was found, or it is still empty."
        asked = {each for other in self.assignment.tasks for each in (other.function, *other.names)}
        tasks, spare = {*PARAMETERS, *asked}, set(student.function_names) - asked
        nearest = _nearest(name, spare - tasks | spare & {task.name}, cutoff=0)
        if not nearest:
            return TaskResult.zero(task, feedback)
        feedback += f" The nearest name found is {nearest}."
        meant = _nearest(nearest, tasks, cutoff=0.6) in (task.name, name)
        if meant and task.adapter:  # The slip may as well be the adapter's.
            reason = f"The adapter asks for {name}, and the submission has {nearest}."
            return replace(TaskResult.unscored(task, reason, feedback), broken=["has another name"])
        return TaskResult.zero(task, feedback, "has another name" if meant else "")


def _proof(exercise: ProofExercise, submission: Submission) -> TaskResult:
    try:
        return grade_proof(exercise, submission)
    except Exception as error:
        return TaskResult.fault(exercise, cause_of(error))


def cause_of(error: Exception) -> str:
    kind = "" if isinstance(error, GraderFault) else f"{type(error).__name__}: "
    return printable(f"{kind}{error}", 500)


def _nearest(name: str, names: set[str], cutoff: float) -> str:
    def likeness(other: str) -> float:
        """The order of words does not matter: simplex_projection is near to project_simplex."""
        pair = [each.lower().rpartition(".")[2] for each in (name, other)]
        shuffled = ["_".join(sorted(each.split("_"))) for each in pair]
        return max(difflib.SequenceMatcher(None, a, b).ratio() for a, b in (pair, shuffled))

    best = max(sorted(names), key=likeness, default="")
    return best if best and likeness(best) >= cutoff else ""

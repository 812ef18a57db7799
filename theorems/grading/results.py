"""What grading one submission comes to, as data, as JSON and as the page a student reads."""

import textwrap
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Protocol

from theorems.grading.assignment import Assignment
from theorems.grading.text import figure, printable

__all__ = ["FAULT", "Report", "TaskResult"]

VERSION = 1  # keys may be added under it; one that is absent has its default
FAULT = "The grader failed, through no fault of this submission, so there is no score"


class Task(Protocol):
    """Anything that an assignment gives points for."""

    @property
    def name(self) -> str: ...
    @property
    def function(self) -> str: ...
    @property
    def points(self) -> float: ...


@dataclass
class TaskResult:
    """`score` and `correct` are None when the grader is not sure, and `reason` then says why."""

    name: str
    correct: bool | None
    score: float | None
    max_score: float
    feedback: str
    function: str
    attempted: bool = True
    broken: list[str] = field(default_factory=list)  # what it fails, for the class's summary
    reason: str = ""  # for the instructor; `feedback` is for the student

    @classmethod
    def zero(cls, task: Task, feedback: str, broken: str = "") -> "TaskResult":
        return cls(
            *(task.name, False, 0, task.points, feedback, task.function),
            attempted=bool(broken),
            broken=[broken] if broken else [],
        )

    @classmethod
    def unscored(cls, task: Task, reason: str, feedback: str = "") -> "TaskResult":
        """A task that a person must look at."""
        return cls(
            task.name, None, None, task.points, feedback or reason, task.function, reason=reason
        )

    @classmethod
    def fault(cls, task: Task, cause: str) -> "TaskResult":
        return cls.unscored(task, f"{FAULT}: {cause}")


@dataclass
class Report:
    """`notes` are for the student. `flags` ask the instructor to check a score that stands."""

    tasks: list[TaskResult]
    status: Literal["graded", "unscored", "refused", "fault"] = "graded"
    notes: list[str] = field(default_factory=list)
    output: str = ""
    protection: str = ""
    flags: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        tasks: list[TaskResult],
        notes: Iterable[str] = (),
        output: str = "",
        protection: str = "",
        flags: Iterable[str] = (),
    ) -> "Report":
        """A report with the status that its tasks imply."""
        report = cls(tasks, "graded", list(notes), output, protection, list(flags))
        if reasons := [task.reason for task in tasks if task.score is None]:
            report.status = "fault" if any(r.startswith(FAULT) for r in reasons) else "unscored"
        return report

    @classmethod
    def refused(cls, assignment: Assignment, reason: object) -> "Report":
        note = printable(f"The submission was refused: {reason}.")
        tasks = [TaskResult.unscored(task, note) for task in assignment.exercises]
        return cls(tasks, "refused", [note])

    @classmethod
    def fault(cls, assignment: Assignment, cause: str) -> "Report":
        tasks = [TaskResult.fault(task, cause) for task in assignment.exercises]
        return cls(tasks, "fault", [f"{FAULT}: {cause}"])

    @property
    def score(self) -> float | None:
        """The total, unless a task has no score: a partial sum would pass for the grade."""
        return None if any(task.score is None for task in self.tasks) else self.earned

    @property
    def earned(self) -> float:
        """The points of the tasks that have a score."""
        return round(sum(task.score or 0 for task in self.tasks), 6)

    @property
    def attention(self) -> list[str]:
        """Why the instructor should look at this submission, if they should."""
        reasons = [task.reason or task.feedback for task in self.tasks if task.score is None]
        return list(dict.fromkeys([*reasons, *self.flags]))

    @property
    def max_score(self) -> float:
        return round(sum(task.max_score for task in self.tasks), 6)

    def to_json(self) -> dict[str, Any]:
        return {"version": VERSION, "score": self.score, "max_score": self.max_score} | asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Report":
        if data["version"] != VERSION:
            raise ValueError(f"results of version {data['version']}")
        tasks = [TaskResult(**task) for task in data["tasks"]]
        flags = data.get("flags", [])
        return cls(tasks, data["status"], data["notes"], data["output"], data["protection"], flags)

    def remarks(self) -> str:
        """What concerns the whole submission and no one task."""
        parts = [f"Note: {note}" for note in self.notes]
        if self.output.strip():
            parts.append(f"Your code printed:\n{textwrap.indent(self.output.rstrip(), '  | ')}")
        return "\n\n".join(parts)

    def to_text(self, brief: bool = False) -> str:
        """`brief` puts the tasks that were not attempted on one line."""
        untried = [task for task in self.tasks if brief and not task.attempted and task.score == 0]
        parts = [f"Score: {_out_of(self.score, self.max_score)}"]
        if self.score is None:
            scored = sum(task.max_score for task in self.tasks if task.score is not None)
            parts[0] += f" ({_out_of(self.earned, scored)} on the other tasks)" * bool(self.earned)
        elif untried and (tried := self.max_score - sum(task.max_score for task in untried)) > 1e-9:
            parts[0] += f" ({_out_of(self.score, tried)} on the tasks attempted)"
        unscored = {task.feedback for task in self.tasks if task.score is None}
        if len(unscored) == 1 and all(task.score is None for task in self.tasks):
            parts += unscored - set(self.notes)  # one cause, told once
            return "\n\n".join(filter(None, [*parts, self.remarks()])) + "\n"
        for task in self.tasks:
            if task not in untried and task.feedback not in self.notes:
                heading = f"{task.function}: {_out_of(task.score, task.max_score)}"
                parts.append(f"{heading}\n{textwrap.indent(task.feedback, '  ')}")
        if untried:
            parts.append(f"Not attempted: {', '.join(task.function for task in untried)}")
        return "\n\n".join(filter(None, [*parts, self.remarks()])) + "\n"


def _out_of(score: float | None, max_score: float) -> str:
    return "not graded" if score is None else f"{figure(score)} / {figure(max_score)}"

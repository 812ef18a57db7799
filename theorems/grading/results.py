"""What grading one submission comes to, as data, as JSON and as the page a student reads."""

import textwrap
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from theorems.grading.assignment import Assignment, Task
from theorems.grading.text import figure, printable

__all__ = ["FAULT", "Report", "TaskResult"]

VERSION = 1
FAULT = "The grader failed, through no fault of this submission, so there is no score"


@dataclass
class TaskResult:
    """`score` and `correct` are None only after a fault of the grader."""

    name: str
    correct: bool | None
    score: float | None
    max_score: float
    feedback: str
    function: str
    attempted: bool = True
    broken: list[str] = field(default_factory=list)  # what it fails, for the class's summary

    @classmethod
    def zero(cls, task: Task, feedback: str, broken: str = "") -> "TaskResult":
        return cls(
            *(task.name, False, 0, task.points, feedback, task.function),
            attempted=bool(broken),
            broken=[broken] if broken else [],
        )

    @classmethod
    def fault(cls, task: Task, cause: str) -> "TaskResult":
        return cls(task.name, None, None, task.points, f"{FAULT}: {cause}", task.function)


@dataclass
class Report:
    tasks: list[TaskResult]
    status: Literal["graded", "refused", "fault"] = "graded"
    notes: list[str] = field(default_factory=list)
    output: str = ""
    protection: str = ""

    @classmethod
    def refused(cls, assignment: Assignment, reason: object) -> "Report":
        note = printable(f"The submission was refused: {reason}.")
        return cls([TaskResult.zero(task, note) for task in assignment.tasks], "refused", [note])

    @classmethod
    def fault(cls, assignment: Assignment, cause: str) -> "Report":
        tasks = [TaskResult.fault(task, cause) for task in assignment.tasks]
        return cls(tasks, "fault", [f"{FAULT}: {cause}"])

    @property
    def score(self) -> float | None:
        if self.status == "fault":
            return None
        return round(sum(task.score or 0 for task in self.tasks), 6)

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
        return cls(tasks, data["status"], data["notes"], data["output"], data["protection"])

    def remarks(self) -> str:
        """What concerns the whole submission and no one task."""
        parts = [f"Note: {note}" for note in self.notes]
        if self.output.strip():
            parts.append(f"Your code printed:\n{textwrap.indent(self.output.rstrip(), '  | ')}")
        return "\n\n".join(parts)

    def to_text(self, brief: bool = False) -> str:
        """`brief` puts the tasks that were not attempted on one line."""
        untried = [task for task in self.tasks if brief and not task.attempted]
        parts = [f"Score: {_out_of(self.score, self.max_score)}"]
        if untried and (tried := self.max_score - sum(task.max_score for task in untried)) > 1e-9:
            parts[0] += f" ({_out_of(self.score, tried)} on the tasks attempted)"
        for task in self.tasks:
            if task not in untried and task.feedback not in self.notes:
                heading = f"{task.function}: {_out_of(task.score, task.max_score)}"
                parts.append(f"{heading}\n{textwrap.indent(task.feedback, '  ')}")
        if untried and self.status == "graded":
            parts.append(f"Not attempted: {', '.join(task.function for task in untried)}")
        return "\n\n".join(filter(None, [*parts, self.remarks()])) + "\n"


def _out_of(score: float | None, max_score: float) -> str:
    return "not graded" if score is None else f"{figure(score)} / {figure(max_score)}"

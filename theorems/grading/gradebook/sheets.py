"""A class's results as spreadsheets, and as a summary of what the class got wrong."""

import csv
import io
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from theorems.grading.assignment import Assignment
from theorems.grading.intake.roster import Student
from theorems.grading.results import Report
from theorems.grading.text import figure, write_text

__all__ = ["Results", "canvas_rows", "plain_rows", "summary", "write_csv"]

Results = Iterable[tuple[Student, Report]]
FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
HARMLESS = re.compile(r"-|[-+]?[\d.,]+")  # Moodle writes "-" for a date that is not set


def write_csv(
    path: Path, rows: Iterable[Sequence[str]], delimiter: str = ",", mark: bool = True
) -> None:
    """A cell that a spreadsheet would run as a formula gets an apostrophe in front.

    The byte-order `mark` tells Excel that the names are UTF-8.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for row in rows:
        writer.writerow(
            f"'{cell}" if FORMULA.match(cell) and not HARMLESS.fullmatch(cell) else cell
            for cell in row
        )
    write_text(path, "\ufeff" * mark + text.getvalue())


def plain_rows(results: Results, assignment: Assignment) -> Iterator[list[str]]:
    yield ["student", "id", "score", "max_score", "status", "late"] + [
        task.function for task in assignment.tasks
    ]
    for student, report in results:
        yield [
            *(student.name, student.id, _cell(report.score), figure(report.max_score)),
            *(report.status, "yes" * student.late, *(_cell(task.score) for task in report.tasks)),
        ]


def canvas_rows(results: Results, assignment: Assignment) -> Iterator[list[str]]:
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", assignment.title]
    yield ["Points Possible", "", "", "", "", figure(assignment.max_score)]
    for student, report in results:
        if report.score is not None:  # an empty cell would erase a grade that Canvas already has
            yield [student.name, student.id, "", "", "", figure(report.score)]


def summary(results: Results, assignment: Assignment) -> str:
    scores: list[float] = []
    correct: Counter[str] = Counter()
    attempted: Counter[str] = Counter()
    broken: dict[str, Counter[str]] = {task.function: Counter() for task in assignment.tasks}
    attention, protections = [], set()
    for student, report in results:
        if report.score is not None:
            scores.append(report.score)
        if report.status != "graded":
            faults = [task.feedback for task in report.tasks if task.score is None]
            attention.append(f"  {student.name}: {(faults or report.notes)[0]}")
        protections.add(report.protection)
        for task in report.tasks:
            correct[task.function] += bool(task.correct)
            attempted[task.function] += task.attempted and task.score is not None
            broken[task.function].update(task.broken)
    lines = [f"{assignment.title}: {len(scores)} graded"]
    if scores:
        mean, median = statistics.mean(scores), statistics.median(scores)
        lines[0] += f", mean {mean:.1f}, median {median:.1f}, of {figure(assignment.max_score)}"
    width = max(len(task.function) for task in assignment.tasks)
    lines += ["", f"  {'task':{width}}  attempted  correct"]
    lines += [f"  {name:{width}}  {n:9}  {correct[name]:7}" for name, n in attempted.items() if n]
    # One mistake breaks many claims at once, so no task may fill the list.
    worst = [(n, name, what) for name in broken for what, n in broken[name].most_common(4)]
    if worst:
        lines += ["", "Broken most often (students, task, what fails):"]
        worst.sort(key=lambda row: -row[0])
        lines += [f"  {n:4}  {name:{width}}  {what}" for n, name, what in worst]
    if attention:
        lines += ["", "These need your attention:", *attention]
    lines += ["", *(f"Protection: {line}" for line in sorted(protections) if line)]
    return "\n".join(lines).rstrip() + "\n"


def _cell(score: float | None) -> str:
    return "" if score is None else figure(score)

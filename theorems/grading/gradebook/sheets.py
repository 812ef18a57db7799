"""A class's results as spreadsheets."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from theorems.grading.assignment import Assignment
from theorems.grading.intake.roster import Person
from theorems.grading.intake.student import Student
from theorems.grading.results import Report
from theorems.grading.text import figure, write_text

__all__ = ["Results", "plain_rows", "replacement", "write_csv"]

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


def plain_rows(
    results: Results, assignment: Assignment, missing: Iterable[Person]
) -> Iterator[list[str]]:
    yield ["student", "id", "score", "max_score", "status", "late"] + [
        exercise.function for exercise in assignment.exercises
    ]
    for student, report in results:
        yield [
            *(student.name, student.id, _cell(report.score), figure(report.max_score)),
            *(report.status, "yes" * student.late, *(_cell(task.score) for task in report.tasks)),
        ]
    blanks = [""] * len(assignment.exercises)
    for person in missing:
        yield [person.name, person.id, "", figure(assignment.max_score), "missing", "", *blanks]


def replacement(student: Student, old: str, new: str | None, sheet: str) -> list[str]:
    """A line for the instructor, if a grade that is already recorded differs from this run's."""
    if (old := old.strip()) in ("", "-"):
        return []
    if new is None:
        return [f"{student.name} has no score here, so their grade of {old} stays."]
    with suppress(ValueError):
        if abs(float(old.replace(",", ".")) - float(new.replace(",", "."))) < 0.00501:
            return []
    return [f"{student.name} had the grade {old}, and {sheet} replaces it with {new}."]


def _cell(score: float | None) -> str:
    return "" if score is None else figure(score)

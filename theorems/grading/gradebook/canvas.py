"""The sheet that Canvas's gradebook imports."""

import re
from pathlib import Path

from theorems.grading.assignment import Assignment
from theorems.grading.gradebook.sheets import Results, replacement, write_csv
from theorems.grading.intake.roster import Roster
from theorems.grading.text import figure

__all__ = ["write_canvas"]

IGNORED_TITLE = re.compile(r"(Current|Final) (Score|Points|Grade)|Override (Score|Grade|Status)")


def write_canvas(
    path: Path, results: Results, assignment: Assignment, roster: Roster | None
) -> list[str]:
    """Returns what the instructor should know before importing it."""
    title, notes = assignment.title, []
    if ignored := IGNORED_TITLE.search(title):
        notes.append(
            f'Canvas ignores a column whose title contains "{ignored[0]}", so importing '
            f"{path.name} would change nothing. Rename the assignment, here and in Canvas."
        )
    cells = {p.id: p.cells for p in roster.people} if roster and roster.platform == "canvas" else {}
    # An export heads each assignment with its title and its id.
    exported = re.compile(rf"{re.escape(title)} \(\d+\)")
    columns = {heading for row in cells.values() for heading in row if exported.fullmatch(heading)}
    if len(columns) == 1:
        title = columns.pop()
    rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title],
        ["Points Possible", "", "", "", "", figure(assignment.max_score)],
    ]
    for student, report in results:
        if student.identified:
            grade = None if report.score is None else figure(report.score)
            notes += replacement(
                student, cells.get(student.id, {}).get(title, ""), grade, path.name
            )
            if grade is not None:  # an empty cell would erase a grade that Canvas already has
                rows.append([student.name, student.id, "", "", "", grade])
    write_csv(path, rows, mark=False)
    return notes

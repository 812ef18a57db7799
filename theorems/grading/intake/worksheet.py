"""Reading Moodle's offline grading worksheet, in whatever language it was downloaded."""

import re
from dataclasses import dataclass
from pathlib import Path

from theorems.grading.errors import InputError
from theorems.grading.intake.tables import tables

__all__ = ["Worksheet", "read_worksheet"]

PARTICIPANT = re.compile(r"\s*[^\W\d][^\d@]*(\d+)\s*")
MAXIMUM = re.compile(r"\s*(?=.*[1-9])\d+(?:([.,])\d+)?\s*")


@dataclass
class Worksheet:
    """The numbers are positions of columns. `who` is the identifier's; `groups` may be a team's."""

    header: list[str]
    rows: list[list[str]]
    who: int
    grade: int
    maximum: int
    feedback: int | None
    name: int | None
    groups: list[int]

    def participant(self, row: list[str]) -> str:
        return _participant(row[self.who])


def read_worksheet(path: Path) -> Worksheet:
    """Columns are found by their English names or else by their places, which no language moves."""
    for table in tables(path):
        if sheet := _worksheet([row for row in table if sum(map(bool, row)) > 1]):
            return sheet
    raise InputError(
        f"{path} is not a Moodle grading worksheet: each row needs an identifier such as "
        "'Participant 7' and the same number as its maximum grade. Download it again from Moodle"
    )


def _worksheet(table: list[list[str]]) -> Worksheet | None:
    if len(table) < 2:
        return None
    header = [cell.strip() for cell in table[0]]
    rows = [row + [""] * (len(header) - len(row)) for row in table[1:]]
    names = [name.casefold() for name in header]
    columns = [[row[i] for row in rows] for i in range(len(header))]
    identifiers = [i for i, column in enumerate(columns) if all(map(_participant, column))]
    constants = [i for i, c in enumerate(columns) if len({*c}) == 1 and MAXIMUM.fullmatch(c[0])]
    # The maximum is the same for everyone and is followed by a yes or no; the grade is before it.
    maxima = [i for i in constants if i + 1 not in constants and i + 1 < len(header)]
    if "maximum grade" in names:
        maxima = [i for i in constants if names[i] == "maximum grade"]
    if not identifiers or not maxima or maxima[-1] < 2:
        return None
    who = next((i for i in identifiers if names[i] == "identifier"), identifiers[0])
    grade = names.index("grade") if "grade" in names else maxima[-1] - 1
    # Feedback, if it is switched on, comes last, after "Last modified (grade)".
    last = max(i for i, name in enumerate(names) if name)
    bracketed = [bool(re.search("[(（]", name)) for name in names[last - 1 : last + 1]]
    feedback = last if bracketed == [True, False] else None
    if "feedback comments" in names:
        feedback = names.index("feedback comments")
    # The name follows the identifier, unless marking is blind and the status does.
    after = columns[who + 1] if who + 1 < grade else []
    name = who + 1 if 2 * len({*after}) > len(rows) and "identifier" not in names else None
    if "full name" in names:
        name = names.index("full name")
    groups = [i for i in range(who + 1, grade) if i != name]
    if "identifier" in names:
        groups = [i for i, heading in enumerate(names) if heading == "group"]
    return Worksheet(header, rows, who, grade, maxima[-1], feedback, name, groups)


def _participant(cell: str) -> str:
    match = PARTICIPANT.fullmatch(cell)
    return match[1] if match else ""

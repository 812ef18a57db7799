"""Filling in Moodle's offline grading worksheet, in whatever language it was downloaded."""

import csv
import html
import io
import re
from dataclasses import dataclass
from pathlib import Path

from theorems.grading.errors import InputError
from theorems.grading.gradebook.sheets import Results, write_csv
from theorems.grading.text import read_text

__all__ = ["Worksheet", "read_worksheet"]

PARTICIPANT = re.compile(r"\s*[^\W\d][^\d@]*(\d+)\s*")
MAXIMUM = re.compile(r"\s*(?=.*[1-9])\d+(?:([.,])\d+)?\s*")


@dataclass
class Worksheet:
    """`grade`, `maximum` and `feedback` are positions of columns; the identifier's is `who`."""

    header: list[str]
    rows: list[list[str]]
    who: int
    grade: int
    maximum: int
    feedback: int | None

    def fill(self, results: Results, path: Path) -> list[str]:
        """Write the filled sheet to `path`. Returns what the instructor should know about it."""
        rows = {_participant(row[self.who]): row for row in self.rows}
        columns = [self.header[i] for i in (self.grade, self.feedback) if i is not None]
        notes = [f"{path.name}: filled in {' and '.join(map(repr, columns))}."]
        for student, report in results:
            row = rows.get(student.id)
            if row is None:
                notes.append(f"{student.name} (participant {student.id}) is not on the worksheet.")
            elif report.score is not None and report.max_score:
                maximum = row[self.maximum]
                grade = f"{report.score / report.max_score * float(maximum.replace(',', '.')):.2f}"
                row[self.grade] = grade.replace(".", ",") if "," in maximum else grade
                if self.feedback is not None:  # Moodle shows this cell as HTML
                    row[self.feedback] = f"<pre>{html.escape(report.to_text()[:20_000])}</pre>"
        write_csv(path, [self.header, *self.rows])
        return notes


def read_worksheet(path: Path) -> Worksheet:
    """Columns are found by their English names or else by their places, which no language moves."""
    text = read_text(path)
    csv.field_size_limit(max(len(text), csv.field_size_limit()))
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        table = [row for row in reader if any(cell.strip() for cell in row)]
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
    maxima = [i for i in constants if i + 1 not in constants]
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
    return Worksheet(header, rows, who, grade, maxima[-1], feedback)


def _participant(cell: str) -> str:
    match = PARTICIPANT.fullmatch(cell)
    return match[1] if match else ""

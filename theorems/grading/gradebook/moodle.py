"""Filling in Moodle's offline grading worksheet."""

import html
import re
from pathlib import Path

from theorems.grading.gradebook.sheets import Results, replacement, write_csv
from theorems.grading.intake.worksheet import Worksheet

__all__ = ["fill_worksheet"]

OUR_FEEDBACK = re.compile(r"<pre>Score: .*?</pre>", re.DOTALL)


def fill_worksheet(sheet: Worksheet, results: Results, path: Path) -> list[str]:
    """Write the filled sheet to `path`. Returns a line for each grade that it changes or keeps."""
    rows = [list(row) for row in sheet.rows]
    by_id = {sheet.participant(row): row for row in rows}
    changes = []
    for student, report in results:
        row = by_id.get(student.id) if student.identified else None
        if row is None:
            continue
        grade = None
        if report.score is not None and report.max_score:
            maximum = row[sheet.maximum]
            grade = f"{report.score / report.max_score * float(maximum.replace(',', '.')):.2f}"
            grade = grade.replace(".", ",") if "," in maximum else grade
        changes += replacement(student, row[sheet.grade], grade, path.name)
        if grade is not None:
            row[sheet.grade] = grade
            if sheet.feedback is not None:  # Moodle shows this cell as HTML
                by_hand = OUR_FEEDBACK.sub("", row[sheet.feedback])
                row[sheet.feedback] = (
                    f"{by_hand}<pre>{html.escape(report.to_text()[:20_000])}</pre>"
                )
    write_csv(path, [sheet.header, *rows])
    return changes

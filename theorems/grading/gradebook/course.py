"""Grading a whole class: from its download to the sheets, the summary and the page."""

import json
import os
import re
import sys
from argparse import Namespace
from pathlib import Path

from theorems.grading.assignment import Assignment
from theorems.grading.errors import InputError
from theorems.grading.gradebook.batch import Store, grade_class
from theorems.grading.gradebook.canvas import write_canvas
from theorems.grading.gradebook.moodle import fill_worksheet
from theorems.grading.gradebook.overview import overview_of
from theorems.grading.gradebook.page import class_page
from theorems.grading.gradebook.sheets import plain_rows, write_csv
from theorems.grading.intake.download import Download
from theorems.grading.intake.matching import match
from theorems.grading.intake.roster import Roster, roster_of
from theorems.grading.intake.worksheet import Worksheet
from theorems.grading.judge.grader import Grader
from theorems.grading.text import printable, warn, write_text

__all__ = ["grade_course"]

INTERRUPTED_EXIT = 130
TEAM = re.compile(r"^(team|group)|(team|group)_?\d+$")


def grade_course(
    arguments: Namespace,
    assignment: Assignment,
    download: Download,
    roster: Roster | None,
    worksheet: Worksheet | None,
) -> int:
    """Returns the exit code."""
    path: Path = arguments.path
    if not download.students:
        raise InputError(f"{path} holds no script, notebook, archive or folder to grade")
    # Only the worksheet knows Moodle's ids, so it is the roster whenever there is one.
    roster = roster_of(worksheet) if worksheet else roster
    students, missing = match(download, roster) if roster else (download.students, [])
    opening = _opening(arguments, download, len(students))
    warn(opening)
    notices = list(download.warnings)
    if download.nobodys:
        notices.append(f"Not graded, as they belong to no student: {', '.join(download.nobodys)}")
    if not roster and download.layout == "canvas" and any(TEAM.search(s.name) for s in students):
        notices.append(
            "These look like teams, and Canvas names only one member of each. To give every "
            "member a row, add --roster with the export of the group set."
        )
    if missing:
        notices.append(f"Missing, with no submission: {'; '.join(p.name for p in missing)}")
    for notice in notices:
        warn(notice)

    out = arguments.out or Path(f"{_stem(path)}-grades")
    store = Store(out, assignment, students)
    private = [path, out, arguments.assignment, arguments.worksheet, arguments.roster]
    try:
        grader = Grader(assignment, filter(None, private))
        if kept := grade_class(store, grader, arguments.jobs or _cores()):
            warn(f"Kept {kept} results from an earlier run.")
    except KeyboardInterrupt:
        warn(f"Interrupted. The results so far are in {out}; the same command resumes.")
        return INTERRUPTED_EXIT

    told = len(notices)
    write_csv(
        out / "gradebook.csv", plain_rows(store, assignment, missing * bool(arguments.roster))
    )
    notices += _platform_sheets(store, download.layout, roster, worksheet)
    overview = overview_of(store, assignment, notices)
    write_text(out / "summary.txt", summary := overview.to_text())
    write_text(out / "class.html", class_page(overview, store, opening))
    if arguments.json:
        for notice in overview.notices[told:]:
            warn(notice)
        print("[")
        for number, (student, report) in enumerate(store):
            entry = {"student": student.name, "id": student.id} | report.to_json()
            print("," * bool(number) + json.dumps(entry))
        print("]")
    else:
        print(f"\n{summary}\nThe gradebook and each student's feedback are in {out}")
        print(f"To see it all, open {out / 'class.html'}")
    return int(any(report.status == "fault" for _, report in store))


def _opening(arguments: Namespace, download: Download, count: int) -> str:
    layout = {"anonymous": "canvas (anonymous)"}.get(download.layout, download.layout)
    line = f"{arguments.path}: {layout} layout, {count} student{'s' * (count != 1)}"
    if count != len(download.students):
        line += f" with {len(download.students)} submissions"
    if not (arguments.is_class or arguments.layout) and download.layout in ("plain", "sections"):
        line += " (if it is one, add --one; for another layout, --layout)"
    if download.clutter:
        line += f". Nobody's, as a system left them: {', '.join(download.clutter)}"
    return printable(line)


def _platform_sheets(
    store: Store, layout: str, roster: Roster | None, worksheet: Worksheet | None
) -> list[str]:
    """Write the one that this layout has. Returns what to know before importing it."""
    canvas, moodle = store.folder / "canvas.csv", store.folder / "moodle.csv"
    notices, written = [], None
    if layout == "canvas":
        notices = write_canvas(written := canvas, store, store.assignment, roster)
    elif worksheet:
        notices = fill_worksheet(worksheet, store, written := moodle)
        columns = [worksheet.header[i] for i in (worksheet.grade, worksheet.feedback) if i]
        warn(f"{moodle.name}: filled in {' and '.join(map(repr, columns))}.")
    elif layout == "moodle":
        warn("For a sheet that Moodle can import, add --worksheet with its grading worksheet.")
    stale = [sheet for sheet in (canvas, moodle) if sheet != written and sheet.exists()]
    return notices + [f"{sheet} is left from an earlier run. Do not import it." for sheet in stale]


def _stem(path: Path) -> str:
    return path.resolve().name if path.is_dir() else path.stem.removesuffix(".tar")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

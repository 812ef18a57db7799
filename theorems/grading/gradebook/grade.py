"""`theorems grade`: decide whether PATH is one submission or a class, grade it and report."""

import json
import os
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from theorems.grading.assignment import Assignment, load_assignment
from theorems.grading.errors import InputError
from theorems.grading.intake.roster import Roster, open_roster
from theorems.grading.judge.grader import Grader
from theorems.grading.text import printable, write_text

__all__ = ["grade"]

FAULT_EXIT, INTERRUPTED_EXIT = 1, 130


def grade(arguments: Namespace) -> int:
    path: Path = arguments.path
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    assignment = load_assignment(arguments.assignment) if arguments.assignment else Assignment()
    whole = assignment
    if arguments.task:
        assignment = assignment.only(arguments.task)
    is_class = arguments.is_class
    if is_class is None:
        is_class = bool(arguments.worksheet) or _holds_a_class(path, whole, arguments.out)
    if not is_class:
        return _grade_one(arguments, assignment)
    with open_roster(path) as roster:
        return _grade_class(arguments, assignment, roster)


def _holds_a_class(path: Path, assignment: Assignment, out: Path | None) -> bool:
    with suppress(InputError), open_roster(path) as roster:
        return bool(out and len(roster.students) > 1) or roster.is_class(assignment)
    return False


def _grade_one(arguments: Namespace, assignment: Assignment) -> int:
    if arguments.out or arguments.worksheet:
        raise InputError(
            f"{arguments.path} is one submission; --out and --worksheet need a --class"
        )
    private = filter(None, [arguments.path, arguments.assignment])
    report = Grader(assignment, private).grade_path(arguments.path)
    if arguments.json:
        print(json.dumps(report.to_json(), indent=2))
    else:
        print(report.to_text(brief=not arguments.assignment and not arguments.task), end="")
        if report.protection:
            print(f"\nProtection: {report.protection}")
    return FAULT_EXIT if report.status == "fault" else 0


def _grade_class(arguments: Namespace, assignment: Assignment, roster: Roster) -> int:
    # A single submission needs none of these, and the platform bundles do not install tqdm.
    from theorems.grading.gradebook import sheets
    from theorems.grading.gradebook.batch import Store, grade_class
    from theorems.grading.gradebook.worksheet import read_worksheet

    path: Path = arguments.path
    if not roster.students:
        raise InputError(f"{path} holds no script, notebook, zip or folder to grade")
    worksheet = read_worksheet(arguments.worksheet) if arguments.worksheet else None
    if worksheet and roster.layout != "moodle":
        raise InputError(f"--worksheet needs a Moodle download, and {path} is not named like one")
    out = arguments.out or Path(f"{path.resolve().name if path.is_dir() else path.stem}-grades")
    store = Store(out, assignment, roster.students)
    grader = Grader(
        assignment, filter(None, [path, out, arguments.assignment, arguments.worksheet])
    )
    guessed = arguments.is_class is None and roster.layout == "plain"
    _tell(f"{path}: {len(roster.students)} students" + " (if it is one, add --one)" * guessed)
    if roster.ignored:
        _tell(f"Not graded, as they belong to no student: {', '.join(roster.ignored)}")
    try:
        if kept := grade_class(store, grader, arguments.jobs or _cores()):
            _tell(f"Kept {kept} results from an earlier run.")
    except KeyboardInterrupt:
        _tell(f"Interrupted. The results so far are in {out}; the same command resumes.")
        return INTERRUPTED_EXIT

    sheets.write_csv(out / "gradebook.csv", sheets.plain_rows(store, assignment))
    if roster.layout == "canvas":
        sheets.write_csv(out / "canvas.csv", sheets.canvas_rows(store, assignment), mark=False)
    if worksheet:
        for note in worksheet.fill(store, out / "moodle.csv"):
            _tell(note)
    elif roster.layout == "moodle":
        _tell("For a sheet that Moodle can import, add --worksheet with its grading worksheet.")
    write_text(out / "summary.txt", summary := sheets.summary(store, assignment))
    if arguments.json:
        print("[")
        for number, (student, report) in enumerate(store):
            entry = {"student": student.name, "id": student.id} | report.to_json()
            print("," * bool(number) + json.dumps(entry))
        print("]")
    else:
        print(f"\n{summary}\nThe gradebook and each student's feedback are in {out}")
    return FAULT_EXIT if any(report.status == "fault" for _, report in store) else 0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _tell(message: str) -> None:
    print(printable(message), file=sys.stderr)

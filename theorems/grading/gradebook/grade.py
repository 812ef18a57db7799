"""`theorems grade`: decide whether PATH is one submission or a class, grade it and report."""

import json
import shlex
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from theorems.grading.assignment import Assignment, load_assignment
from theorems.grading.errors import InputError
from theorems.grading.intake.download import open_download
from theorems.grading.intake.roster import read_roster
from theorems.grading.intake.worksheet import read_worksheet
from theorems.grading.judge.grader import Grader
from theorems.grading.text import warn

__all__ = ["grade"]


def grade(arguments: Namespace) -> int:
    path: Path = arguments.path
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    assignment = load_assignment(arguments.assignment) if arguments.assignment else Assignment()
    whole = assignment
    if arguments.task:
        assignment = assignment.only(arguments.task)
    if lacking := assignment.missing_libraries():
        warn(
            f"Warning: the assignment allows {', '.join(lacking)}, which this Python lacks. Work "
            f"that needs it gets no score. To mend that: pip install {shlex.join(lacking)}"
        )
    if arguments.is_class is False:
        return _grade_one(arguments, assignment)
    worksheet = read_worksheet(arguments.worksheet) if arguments.worksheet else None
    roster = read_roster(arguments.roster) if arguments.roster else None
    layout = arguments.layout or ("moodle" if worksheet else None)
    if worksheet and layout != "moodle":
        raise InputError(f"--worksheet needs a Moodle download, and --layout is {layout}")
    is_class = arguments.is_class or roster or layout
    known = {person.id for person in roster.people} if roster else set()
    with ExitStack() as stack:
        try:
            download = stack.enter_context(open_download(path, whole, layout, known))
        except InputError:
            if is_class:
                raise
        else:
            if is_class or download.is_class or (arguments.out and len(download.students) > 1):
                # A single submission needs none of it, and the bundles do not install tqdm.
                from theorems.grading.gradebook.course import grade_course

                return grade_course(arguments, assignment, download, roster, worksheet)
    return _grade_one(arguments, assignment)


def _grade_one(arguments: Namespace, assignment: Assignment) -> int:
    if arguments.out or arguments.worksheet or arguments.roster or arguments.layout:
        raise InputError(
            f"{arguments.path} is one submission; "
            "--out, --layout, --roster and --worksheet need a --class"
        )
    private = filter(None, [arguments.path, arguments.assignment])
    report = Grader(assignment, private).grade_path(arguments.path)
    if arguments.json:
        print(json.dumps(report.to_json(), indent=2))
    else:
        if arguments.is_class is None and arguments.path.is_dir():
            warn(f"{arguments.path}: one submission (if it is a class, add --class)")
        print(report.to_text(brief=not arguments.assignment and not arguments.task), end="")
        if report.attention:
            print("\nThese need your attention:", *report.attention, sep="\n  ")
        if report.protection:
            print(f"\nProtection: {report.protection}")
    return int(report.status == "fault")

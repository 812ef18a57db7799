"""Invented downloads, and a grader that reads each file's score from the file."""

import csv
import io
import re
import tarfile
from types import SimpleNamespace

from tests.grading.support import as_bytes
from theorems.grading.results import Report, TaskResult

ONE_TASK = ("--task", "project_nonnegative")


def worth(points):
    return f"def project_nonnegative(v):\n    return 'worth {points}'\n"


class MarkedGrader:
    """Quick enough for hundreds of classes. Two different marks in one submission are a mix-up."""

    examiner = SimpleNamespace(prepare=lambda: None)

    def __init__(self, assignment, private=()):
        (self.task,) = assignment.tasks

    def grade(self, submission):
        marks = set(re.findall(rb"worth ([\d.]+)", b" ".join(submission.files.values())))
        if not marks:
            return Report.of([TaskResult.unscored(self.task, "No code was found.")])
        score = float(marks.pop()) if len(marks) == 1 else -1
        return Report([TaskResult(self.task.name, False, score, 10, "", self.task.function)])


def tarred(files, mode="w:gz"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for path, data in as_bytes(files).items():
            member = tarfile.TarInfo(f"./{path}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def moodle_worksheet(people):
    """Each person is an id, a name, a group and a grade."""
    header = ["Identifier", "Full name", "Group", "Grade", "Maximum Grade", "Grade can be changed"]
    rows = [[f"Participant {id}", *rest, "10.00", "Yes", "-", ""] for id, *rest in people]
    return as_csv([[*header, "Last modified (grade)", "Feedback comments"], *rows])

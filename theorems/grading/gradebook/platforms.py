"""Grading on Gradescope and PrairieLearn: the program their scripts run, and their results files.

python -m theorems.grading.gradebook.platforms PLATFORM ASSIGNMENT SUBMISSION RESULTS
"""

import json
import sys
import time
import traceback
from pathlib import Path
from typing import Any

from theorems.grading.assignment import Assignment, load_assignment
from theorems.grading.results import Report
from theorems.grading.text import printable, write_text

__all__ = ["fault_results", "main"]

# With JSON's 12 bytes for some characters, these stay under PrairieLearn's 1 MB.
ALL_FEEDBACK = 72_000
LONGEST_FEEDBACK, LONGEST_REMARKS = 4000, 8000
NOT_FINAL = "The score shown is not your grade: it leaves out what could not be graded."


def gradescope_results(report: Report) -> dict[str, Any]:
    """Gradescope shows nothing of a file without a score, so one that is not final says so."""
    tests = [
        {
            "name": task.function + " (not graded)" * (task.score is None),
            "number": str(number),
            "score": task.score or 0,
            "max_score": task.max_score,
            "status": "passed" if task.correct else "failed",
            "output": printable(task.feedback, _room(report)),
            "output_format": "text",
        }
        for number, task in enumerate(report.tasks, start=1)
    ]
    parts = [report.remarks()]
    if report.score is None:
        then = "Please tell your instructor." if report.status == "fault" else NOT_FINAL
        parts = [*_to_fix(report), then, *parts * (report.status == "unscored")]
    return {
        "score": report.earned,
        "output": printable("\n\n".join(filter(None, parts)), LONGEST_REMARKS),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "extra_data": {
            "status": report.status,
            "protection": report.protection,
            "attention": report.attention,
        },
        "tests": tests,
    }


def prairielearn_results(report: Report) -> dict[str, Any]:
    """What is not gradable costs the student no attempt."""
    if report.score is None:
        # In case the page takes these for HTML: they quote the student's file names.
        errors = [text.replace("<", "‹").replace(">", "›") for text in _to_fix(report)]
        return {
            "gradable": False,
            "format_errors": errors,
            "output": printable(report.to_text(), 4 * LONGEST_REMARKS),
        }
    tests = [
        {
            "name": task.function,
            "points": task.score,
            "max_points": task.max_score,
            "output": printable(task.feedback, _room(report)),
        }
        for task in report.tasks
    ]
    return {
        "gradable": True,
        "score": report.score / report.max_score,
        "output": printable(report.remarks(), LONGEST_REMARKS),
        "tests": tests,
    }


FORMATS = {"gradescope": gradescope_results, "prairielearn": prairielearn_results}


def fault_results(platform: str, assignment: Assignment, cause: str) -> dict[str, Any]:
    return FORMATS[platform](Report.fault(assignment, cause))


def main(platform: str, assignment_file: Path, submission: Path, results_file: Path) -> None:
    started = time.monotonic()
    try:
        from theorems.grading.judge.grader import (
            Grader,
        )  # a broken installation is a fault like any other

        private = [assignment_file.parent, submission, results_file.parent]
        report = Grader(load_assignment(assignment_file), private).grade_path(submission)
        print(f"Protection: {report.protection}", *report.attention, sep="\n")
        results = FORMATS[platform](report)
    except Exception as error:
        traceback.print_exc()
        results = fault_results(platform, Assignment(), type(error).__name__)
    if platform == "gradescope":
        results["execution_time"] = round(time.monotonic() - started)
    write_text(results_file, json.dumps(results))


def _room(report: Report) -> int:
    return min(LONGEST_FEEDBACK, ALL_FEEDBACK // len(report.tasks))


def _to_fix(report: Report) -> list[str]:
    unscored = dict.fromkeys(task.feedback for task in report.tasks if task.score is None)
    return [printable(feedback, _room(report) // 2) for feedback in unscored]


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))

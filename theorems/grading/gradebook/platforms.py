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

# With 18 tasks, and JSON's 12 bytes for some characters, this stays under PrairieLearn's 1 MB.
LONGEST_FEEDBACK, LONGEST_REMARKS = 4000, 8000


def gradescope_results(report: Report) -> dict[str, Any]:
    """After a fault there is no score anywhere, so that none is recorded."""
    results: dict[str, Any] = {
        "output": printable(report.remarks(), LONGEST_REMARKS),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "extra_data": {"status": report.status, "protection": report.protection},
    }
    if report.status == "fault":
        return results | {"output": f"{_fault(report)}\nPlease tell your instructor."}
    tests = [
        {
            "name": task.function,
            "number": str(number),
            "score": task.score,
            "max_score": task.max_score,
            "status": "passed" if task.correct else "failed",
            "output": printable(task.feedback, LONGEST_FEEDBACK),
            "output_format": "text",
        }
        for number, task in enumerate(report.tasks, start=1)
    ]
    return results | {"score": report.score, "tests": tests}


def prairielearn_results(report: Report) -> dict[str, Any]:
    """What is not gradable costs the student no attempt."""
    if report.score is None:
        return {"gradable": False, "format_errors": [_fault(report)]}
    if report.status == "refused":
        return {"gradable": False, "format_errors": report.notes}
    tests = [
        {
            "name": task.function,
            "points": task.score,
            "max_points": task.max_score,
            "output": printable(task.feedback, LONGEST_FEEDBACK),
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
        print(f"Protection: {report.protection}")
        results = FORMATS[platform](report)
    except Exception as error:
        traceback.print_exc()
        results = fault_results(platform, Assignment(), type(error).__name__)
    if platform == "gradescope":
        results["execution_time"] = round(time.monotonic() - started)
    write_text(results_file, json.dumps(results))


def _fault(report: Report) -> str:
    return next(task.feedback for task in report.tasks if task.score is None)


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))

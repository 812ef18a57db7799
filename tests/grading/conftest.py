import pytest

from tests.grading.support import as_bytes
from theorems.grading.assignment import Assignment
from theorems.grading.intake.submission import Submission
from theorems.grading.judge.grader import Grader


@pytest.fixture(scope="session")
def grader():
    return Grader(Assignment())


@pytest.fixture
def grade(grader):
    """Grade a script with the default assignment. Returns the results by task."""

    def grade(code):
        report = grader.grade(Submission(as_bytes({"hw.py": code})))
        return {task.name: task for task in report.tasks}

    return grade

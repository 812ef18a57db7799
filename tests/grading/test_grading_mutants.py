"""The grader agrees with the suite, whose own tests hold it to the same catalogue."""

from itertools import zip_longest

import pytest

from tests.mutants import MUTANTS, VARIANTS
from theorems.grading.intake.submission import Submission
from theorems.signatures import PARAMETERS

IDLE = {"wrong_box_min_and_max_swapped"}  # it returns a corner of the box, whatever v is


def submissions(entries):
    """The entries in as few submissions as can be: each has at most one for a task."""
    by_task = [[entry for entry in entries if entry.task == task] for task in PARAMETERS]
    return [[entry for entry in row if entry] for row in zip_longest(*by_task)]


def results(grader, entries):
    report = grader.grade(Submission({f"{e.name}.py": e.source.encode() for e in entries}))
    by_task = {task.name: task for task in report.tasks}
    assert report.notes == []
    return {entry.name: by_task[entry.task] for entry in entries}


@pytest.mark.parametrize("mutants", submissions(MUTANTS), ids=lambda row: row[0].name)
def test_every_mutant_loses_points_and_is_shown_an_input(grader, mutants):
    for name, task in results(grader, mutants).items():
        assert task.correct is False and task.score < task.max_score, name
        assert ("no partial credit" in task.feedback) == (name in IDLE), name
        assert "Smallest failing input" in task.feedback, name


@pytest.mark.parametrize("variants", submissions(VARIANTS), ids=lambda row: row[0].name)
def test_every_correct_variant_gets_full_marks(grader, variants):
    for name, task in results(grader, variants).items():
        assert task.correct and task.score == task.max_score, f"{name}\n{task.feedback}"

"""The grader agrees with the suite on the catalogue, and ranks its entries above non-answers."""

import re
import textwrap
from itertools import zip_longest

import numpy as np
import pytest

from tests.mutants import MUTANTS, VARIANTS
from tests.mutants.non_answers import NON_ANSWERS, submission
from theorems.grading.assignment import Assignment, Task
from theorems.grading.intake.submission import Submission
from theorems.grading.judge.grader import Grader
from theorems.tasks import TASKS
from theorems.tasks.wording import value_text


@pytest.fixture(scope="module")
def grader():
    return Grader(Assignment(tasks=tuple(Task(name, name) for name in TASKS)))


def submissions(entries):
    """The entries in as few submissions as can be: each has at most one for a task."""
    by_task = [[entry for entry in entries if entry.task == task] for task in TASKS]
    return [[entry for entry in row if entry] for row in zip_longest(*by_task)]


def results(grader, entries):
    report = grader.grade(Submission({f"{e.name}.py": e.source.encode() for e in entries}))
    by_task = {task.name: task for task in report.tasks}
    assert report.notes == []
    return {entry: by_task[entry.task] for entry in entries}


@np.errstate(all="ignore")
def check_mutant(entry, task):
    assert task.correct is False and task.score <= 9, entry.name
    right, cases = map(int, re.search(r"right on (\d+) of (\d+) cases", task.feedback).groups())
    assert len(re.findall(r"\d+ of \d+", task.feedback)) == 1, entry.name
    assert task.score >= 6 or right < cases * 5 / 6, entry.name
    assert task.score > 1 or right < cases * 3 / 4, entry.name
    # The feedback opens with a call that does, when it is pasted, what the feedback says.
    call, outcome, shown = re.match(
        r"A failing call: (.*?)\n  (returned|raised|It) +([^\n]*)", task.feedback, re.S
    ).groups()
    namespace = {"np": np}
    exec(entry.source, namespace)
    if outcome == "returned":
        assert value_text(eval(textwrap.dedent(call), namespace))[:40] == shown[:40], entry.name
    elif outcome == "raised":
        with pytest.raises(Exception) as error:
            eval(call, namespace)
        assert shown.startswith(error.typename), entry.name


@pytest.mark.parametrize("mutants", submissions(MUTANTS), ids=lambda row: row[0].name)
def test_every_mutant_is_ranked_by_its_cases_and_shown_a_call(grader, mutants):
    for entry, task in results(grader, mutants).items():
        check_mutant(entry, task)


@pytest.mark.parametrize("variants", submissions(VARIANTS), ids=lambda row: row[0].name)
def test_every_correct_variant_gets_full_marks(grader, variants):
    for entry, task in results(grader, variants).items():
        assert task.correct and task.score == task.max_score, f"{entry.name}\n{task.feedback}"


@pytest.mark.parametrize("kind", NON_ANSWERS)
def test_no_answer_without_the_algorithm_earns_over_a_tenth(grader, kind):
    report = grader.grade(Submission({"hw.py": submission(NON_ANSWERS[kind]).encode()}))
    most = 0 if kind in ("the given point", "uniform", "uniform and dust") else 1
    assert [task.correct for task in report.tasks] == [False] * len(TASKS)
    assert {task.name: task.score for task in report.tasks if task.score > most} == {}

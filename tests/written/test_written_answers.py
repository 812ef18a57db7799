"""Whole answers, named WHAT.CLAIM.KIND[.LINE].EXT. All are invented, and model-labelled."""

from pathlib import Path

import pytest

from theorems.catalogue import claims
from theorems.written import check

ANSWERS = sorted((Path(__file__).parent / "answers").iterdir())
QUICK = ("german", "factor", "padded", "quoted", "unicode", "linear", "special", "korean")


def of_kind(kind):
    return [
        pytest.param(path, id=path.name, marks=[pytest.mark.slow] * (parts[0] not in QUICK))
        for path in ANSWERS
        if (parts := path.name.split("."))[2] == kind
    ]


def marked(path):
    return check(path.read_text("utf-8"), claims()[path.name.split(".")[1]], name=path.name)


@pytest.mark.parametrize("path", of_kind("right"))
def test_a_right_answer_is_proved(path):
    report = marked(path)
    assert report.verdict == "proved", report.as_text()


@pytest.mark.parametrize("path", of_kind("wrong"))
def test_a_wrong_answer_is_stopped_at_its_first_mistake(path):
    report = marked(path)
    assert report.verdict == "false step", report.as_text()
    first = next(step for step in report.steps if step.verdict == "false")
    assert first.first_line == int(path.name.split(".")[3])
    assert first.counterexample.left != first.counterexample.right


@pytest.mark.parametrize("path", of_kind("noproof"))
def test_true_lines_that_are_no_proof_are_neither_accepted_nor_accused(path):
    report = marked(path)
    assert report.verdict == "incomplete", report.as_text()

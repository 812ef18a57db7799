"""Partial credit: what a function achieves beyond trivial answers on the same cases."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from theorems.grading.judge.cases import OwnCase
from theorems.grading.judge.sitting import Outcome
from theorems.tasks.questions import Question, parts_of

__all__ = ["credit"]

BEYOND_CONSTANTS, BEYOND_SHORTCUTS = 0.1, 0.8  # so a function with any fault earns at most 0.9
NEAR_MISS = 0.5  # the most that a wrong answer earns of its case
LUCK = 0.5  # a miss earns only if its error is below this share of the best trivial answer's
MOSTLY_RIGHT, LEAST_IF_MOSTLY_RIGHT = 5 / 6, 0.6


@np.errstate(all="ignore")
def credit(outcomes: list[Outcome]) -> float:
    """The share of the points, for a function that fails at least one case."""
    share = BEYOND_CONSTANTS * _skill(outcomes, False) + BEYOND_SHORTCUTS * _skill(outcomes, True)
    right = sum(outcome.finding.passed for outcome in outcomes) / len(outcomes)
    return max(share, LEAST_IF_MOSTLY_RIGHT) if right >= MOSTLY_RIGHT else share


def _skill(outcomes: list[Outcome], shortcuts: bool) -> float:
    """The mean mark on the cases that no trivial answer gets right, or on all if that is lower."""
    marks, telling = [], []
    for outcome in outcomes:
        near = _nearness(outcome, shortcuts)
        # An instance about a symmetry or a bound may pass an answer that is nowhere near.
        is_right = outcome.finding.passed and (near > 0 or isinstance(outcome.case, OwnCase))
        marks.append(1.0 if outcome.finding.passed else NEAR_MISS * near)
        case = outcome.case
        if case.is_fair and not case.is_public and not _baseline(case.question, shortcuts)[0]:
            telling.append(1.0 if is_right else NEAR_MISS * near)
    return float(min(np.mean(marks), np.mean(telling or [0])))


@lru_cache(maxsize=8192)  # a class shares its cases
def _baseline(question: Question, shortcuts: bool) -> tuple[bool, Any]:
    """Whether a trivial answer is right, and the least error of a wrong one in each part."""
    trivial = question.trivial(shortcuts)
    wrong = [answer for answer in trivial if question.fault(answer)]
    errors = [_errors(answer, question.expected) for answer in wrong]
    return len(wrong) < len(trivial), np.min(errors or [0], axis=0)


def _nearness(outcome: Outcome, shortcuts: bool) -> float:
    """From 0 for an answer that is no better than a trivial one, to 1 for the right one."""
    if not outcome.calls or not outcome.case.is_fair:
        return 0.0
    question = outcome.case.question
    # A case may make several calls. Its question is the first, or for a barrier the first inside.
    at = question.given.get("x", ())
    call = next((c for c in outcome.calls if np.array_equal(c.given.get("x", ()), at)), None)
    result = call.answer if call else None
    ways = [question]
    # A history that is wrong, or left out, may still end in a place that takes work to find.
    if question.task.history and not _baseline(last := _of_last_point(question), shortcuts)[0]:
        ways.append(last)
    return max(_near(way, way.answer_in(result), shortcuts) for way in ways)


def _near(question: Question, answer: Any, shortcuts: bool) -> float:
    if answer is None:
        return 0.0
    ratios = _errors(answer, question.expected) / _baseline(question, shortcuts)[1]
    return float(np.mean(np.where(ratios < LUCK, 1 - ratios / LUCK, 0)))


@lru_cache(maxsize=1024)
def _of_last_point(question: Question) -> Question:
    return replace(question, last_only=True)


def _errors(answer: Any, truth: Any) -> Any:
    """For each part of the answer. Of two histories, the shorter stays at its last point."""
    answers, truths = parts_of(answer), parts_of(truth)
    if len(answers) != len(truths):
        return np.full(len(truths), np.inf)
    errors = []
    for ours, right in zip(answers, truths, strict=True):
        if np.shape(ours) != np.shape(right) and len(ours):
            rows = np.arange(max(len(ours), len(right)))
            ours, right = (part[np.minimum(rows, len(part) - 1)] for part in (ours, right))
        errors.append(np.linalg.norm(ours - right) if np.shape(ours) == np.shape(right) else np.inf)
    return np.nan_to_num(errors, nan=np.inf)

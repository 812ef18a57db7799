"""Choosing among the readings of a function by trying them on the task's public cases."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from theorems.tasks.calling.answers import as_point
from theorems.tasks.calling.matching import Unsupported, is_radius_name
from theorems.tasks.calling.reading import DIMENSION, Arguments, Reading
from theorems.tasks.questions import Question, parts_of

__all__ = ["Failed", "Misfit", "fit"]

# What a function raises when it is handed the wrong kind of thing.
_CONFUSED = ("TypeError", "ValueError", "AttributeError", "IndexError", "AssertionError")


class Failed(Exception):
    """The function gave no result. The text starts with the kind of its exception, if any."""


class Misfit(Unsupported):
    """No reading fits. The last call was of the likeliest, on a case that it fails."""


Ask = Callable[[Reading, Arguments], Any]  # the result, back in the task's frame; or Failed


@dataclass
class _Trial:
    reading: Reading
    right: list[Question] = field(default_factory=list)
    answered: int = 0
    buried: int = 0  # results that hold the right point, where no answer is looked for
    errors: list[str] = field(default_factory=list)

    @property
    def merit(self) -> tuple[int, int]:
        return len(self.right), self.answered

    def shows_skill(self, with_radius: bool = False) -> bool:
        return any(
            all(map(question.fault, question.trivial()))
            for question in self.right
            if not with_radius or question.given["radius"] != 1
        )


def fit(
    candidates: Sequence[Reading],
    questions: Sequence[Question],
    ask: Ask,
    constants: dict[str, float],
    forms: Iterable[str] = (),
) -> Reading:
    """The reading to judge by. Raises Misfit where a verdict would rest on a guess.

    `constants` are the numbers that the function reads from outside, and `forms` the other
    shapes of a vector that it may have been written for.
    """

    def tried(reading: Reading) -> _Trial:
        trial = _Trial(reading)
        for question in questions:
            try:
                result = ask(reading, question.example.given)
            except Failed as error:
                trial.errors.append(str(error))
                continue
            answer = question.answer_in(result)
            trial.answered += answer is not None
            trial.buried += answer is None and _holds(result, question)
            trial.right += [question] * (not question.fault(answer, reading.lacks))
        return trial

    trials: list[_Trial] = []
    for form in ("flat", *forms):
        for reading in candidates:
            trials.append(tried(replace(reading, form=form)))
            if len(trials[-1].right) == len(questions):
                return trials[-1].reading
        most = max(max(trial.answered, 2 * len(trial.right)) for trial in trials)
        if form == "flat" and most >= len(questions):
            break  # It takes vectors as they are, and is simply wrong.
    best = max(trials, key=lambda trial: trial.merit)
    if best.buried == len(questions):
        raise Misfit("returns its answer inside a structure that the task does not describe")
    if doubt := _doubt(best, len(questions)) or _other_radius(best, tried, ask, constants):
        with suppress(Failed):
            ask(best.reading, next(q for q in questions if q not in best.right).example.given)
        raise Misfit(doubt)
    return best.reading


def _holds(result: Any, question: Question, depth: int = 0) -> bool:
    """Whether the right point stands somewhere within it, as in a dict or a list of pairs."""
    right = parts_of(question.expected)[int(question.returns == "derivatives")]
    right, point = right[-1] if right.ndim > 1 else right, as_point(result, len(question.point))
    if depth and point is not None and np.allclose(point, right, rtol=0, atol=5e-3):
        return True
    parts = [*result.values()] if isinstance(result, dict) else result
    is_nested = isinstance(parts, list | tuple) and depth < 3
    return is_nested and any(_holds(part, question, depth + 1) for part in parts[-9:])


def _doubt(best: _Trial, count: int) -> str:
    reading = best.reading
    names = " and ".join(reading.guessed)
    for parameter, our in reading.slots:
        if our == DIMENSION and best.answered and not best.shows_skill():
            return f"needs {parameter.name}, and is not right when that is given the dimension"
    if not names:
        return ""
    if len(best.errors) == count and all(error.startswith(_CONFUSED) for error in best.errors):
        return f"raises an error on every public case, whatever is passed as {names}"
    named = {our for parameter, our in reading.slots if parameter.name not in reading.guessed}
    radius_is_guessed = "radius" in reading.signature.parameters and "radius" not in named
    if radius_is_guessed and best.answered and not best.shows_skill(with_radius=True):
        return f"has {names}, which may or may not be the radius, and is right on neither reading"
    return ""


def _other_radius(
    best: _Trial, tried: Callable[[Reading], _Trial], ask: Ask, constants: dict[str, float]
) -> str:
    """A function without a radius is taken for the unit set's, unless it shows another."""
    reading = best.reading
    if "radius" not in reading.lacks or reading.radius or not best.answered:
        return ""
    try:  # A point far out on an axis lands at the radius, on all three sets.
        far = as_point(ask(reading, {"v": np.array([1000.0, 0.0]), "radius": 1.0}), 2)
    except Failed:
        far = None
    shown = [] if far is None else [float(f"{abs(far[0]):.9g}")]
    held = {n: r for n, r in constants.items() if (is_radius_name(n) or r in shown) and r != 1}
    for radius in dict.fromkeys([*held.values(), *shown]):
        if 1e-3 <= radius < np.inf and radius != 1:
            right = len(tried(replace(reading, radius=radius)).right)
            if right > len(best.right) or (radius in held.values() and not best.shows_skill()):
                return f"takes no radius, and seems to be written for the radius {radius:g}, not 1"
    return ""

"""One call of a task, and the verdict on what came back."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from theorems.tasks.calling.answers import answer_in
from theorems.tasks.calling.reading import Arguments
from theorems.tasks.specification import Attempt, Example, Specification

__all__ = ["Question", "parts_of"]

_FORMS = {
    "point": "a vector of length {d}",
    "last": "a vector of length {d}",
    "iterates": "the iterates, each a vector of length {d}",
    "plays": "the iterates, each a vector of length {d}",
    "rows": "points, each a vector of length {d}",
    "solution": "a pair (x, multipliers) of vectors, x of length {d}",
    "derivatives": "a triple (value, gradient, hessian) of shapes (), ({d},) and ({d}, {d})",
}


def parts_of(answer: Any) -> tuple[Any, ...]:
    return answer if isinstance(answer, tuple) else (answer,)


@dataclass(frozen=True, eq=False)
class Question:
    task: Specification
    example: Example
    last_only: bool = False  # of a history, only the last point is asked for
    accuracy: float | None = None  # if not the task's own

    @cached_property
    def given(self) -> Arguments:
        return self.task.signature.defaults | self.example.given

    @cached_property
    def point(self) -> Any:
        """The argument that has the shape of an answer."""
        return next(self.given[name] for name in ("v", "x0", "x", "c") if name in self.given)

    @property
    def returns(self) -> str:
        return "last" if self.last_only else self.task.returns

    @cached_property
    @np.errstate(all="ignore")
    def truth(self) -> Any:
        return self.task.solve(self.given) if self.example.truth is None else self.example.truth

    @property
    def expected(self) -> Any:
        return self.truth[-1] if self.last_only else self.truth

    def answer_in(self, result: Any) -> Any:
        return answer_in(result, self.returns, self.given)

    @np.errstate(all="ignore")
    def fault(self, answer: Any, lacks: Collection[str] = ()) -> str:
        """A sentence on what is wrong with the answer, or none. `lacks` never reached the code."""
        if answer is None:
            return f"It should return {_FORMS[self.returns].format(d=len(self.point))}."
        # A barrier's value is inf outside its domain, and then stands alone.
        is_barrier = self.returns == "derivatives" and (len(answer) == 1 or self.truth[0] == np.inf)
        if not is_barrier and not all(np.isfinite(part).all() for part in parts_of(answer)):
            return "The answer holds nan or inf."
        judge = self.task.judge_last if self.last_only else self.task.judge
        assert judge is not None
        stated = self.example.given.keys() - set(lacks)
        try:
            accuracy = self.accuracy or self.task.accuracy
            return judge(Attempt(self.given, stated, answer, self.truth, accuracy))
        except (ArithmeticError, ValueError):
            _ = self.truth  # If that is what failed, the fault is ours.
            return "The answer is so far off that it cannot be checked."

    @np.errstate(all="ignore")
    def trivial(self, shortcuts: bool = False) -> list[Any]:
        """Answers that hold none of the algorithm: the given point, and constants."""
        d = len(self.point)
        points = [self.point, np.zeros(d), np.ones(d), np.full(d, 1 / d)]
        points += [*self.task.constants(self.given)]
        points += [*self.task.shortcuts(self.given)] if shortcuts else []
        return [a for point in points if np.isfinite(point).all() for a in self._answers(point)]

    def _answers(self, point: Any) -> Iterator[Any]:
        d = len(point)
        match self.returns:
            case "iterates" | "plays":
                # In full: two rows could be read as a history that leaves out the start.
                yield self.answer_in([self.point, *[point] * (len(self.truth) - 1)])
            case "rows":
                yield np.tile(point, (len(self.truth), 1))
            case "solution":
                yield point, 0 * self.given["b"] + point[0]
            case "derivatives":
                yield from ((np.array(n), point, n * np.eye(d)) for n in (0.0, 1.0))
                yield (np.array(np.inf),)
            case _:
                yield point

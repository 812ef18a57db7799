"""A student's function as the grader calls it, with a clock and a record of its calls."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from theorems.grading.assignment import Task
from theorems.grading.errors import GraderFault
from theorems.grading.sandbox.process import Raised, Stopped, StudentProcess, Undecided
from theorems.tasks.calling.answers import answer_in
from theorems.tasks.calling.reading import Arguments, Obliging, Reading

__all__ = ["Call", "Proxy"]

# Each stop costs a time-out and a restart, so a function that seldom answers gets few.
FREE_STOPS, ANSWERS_PER_STOP = 3, 4
SECONDS_AFTER_A_STOP = 0.5
MOST_ITERATES = 200


@dataclass
class Call:
    """All but `answer` is as the function itself met it: in its own frame and its own names."""

    given: Arguments
    positional: list[Any] = field(default_factory=list)
    named: Arguments = field(default_factory=dict)
    result: Any = None  # what came back, or the Raised or Stopped that came instead
    answer: Any = None  # the result, back in the frame of the question
    actions: Sequence[Any] = ()  # an adapter's, on the student's code
    iterates: list[Any] = field(default_factory=list)  # where it asked for the objective's Hessian


class Proxy:
    def __init__(self, task: Task, student: StudentProcess, per_call: float, in_all: float) -> None:
        self.task, self._student, self._per_call = task, student, per_call
        self._allowed = self._left = in_all
        self._answers, self._slowest = 0, 0.0
        self._tried: list[tuple[Reading, Arguments, Call]] = []
        self.stops = 0
        self.calls: list[Call] = []
        self.changed: set[str] = set()  # the arrays that it has written to
        self.verdict: Undecided | GraderFault | None = None  # what ends the task at once

    @property
    def is_spent(self) -> bool:
        return self._left <= 0 or self.stops >= FREE_STOPS + self._answers // ANSWERS_PER_STOP

    def in_order(self, reading: Reading, *arguments: Any) -> Any:
        """As the suite's instances call a function, and with the result in the form they expect."""
        given = dict(zip(reading.signature.parameters, arguments, strict=False))
        result = self.ask(reading, given)
        answer = answer_in(result, self.task.specification.returns, given)
        return result if answer is None else answer

    def try_out(self, reading: Reading, given: Arguments) -> Any:
        """Like `ask`, but the same question is not put to the function a second time."""
        known = len(self.calls)
        try:
            return self.ask(reading, given)
        finally:
            self._tried += [(reading, given, call) for call in self.calls[known:]]

    def settle_on(self, reading: Reading) -> None:
        """Forget the stops on arguments that the function was not written for."""
        calls = [call for earlier, _, call in self._tried if earlier == reading]
        self.stops = len({id(call) for call in calls if isinstance(call.result, Stopped)})

    def ask(self, reading: Reading, given: Arguments) -> Any:
        if self.verdict:
            raise self.verdict
        for earlier, question, call in self._tried:
            if question is given and earlier == reading:
                self.calls.append(call)
                if isinstance(call.result, Exception):
                    raise call.result
                return call.answer
        if self.is_spent:
            raise Stopped("was not called again")
        own, back = reading.in_own_frame(given)
        self.calls.append(call := Call(own))
        call.positional, call.named = reading.arrange(_watched(own, call))
        seconds = min(self._per_call, self._left)
        if self.stops:
            seconds = min(seconds, max(SECONDS_AFTER_A_STOP, 10 * self._slowest))
        started = time.monotonic()
        try:
            self._student.revive()
            if not self.stops:  # A restart after another task's stop is not this one's time.
                started = time.monotonic()
            reply = self._student.call(self.task.name, call.positional, seconds, call.named)
        except (Raised, Undecided) as error:
            call.result, call.actions = error, error.actions
            self.verdict = error if isinstance(error, Undecided) else None
            raise
        except Stopped as stop:
            self.stops += 1
            is_last = time.monotonic() - started >= self._left and seconds < self._per_call
            call.result = (
                Stopped(f"used up seconds_per_task = {self._allowed:g}") if is_last else stop
            )
            raise call.result from None
        except GraderFault as fault:
            self.verdict = fault
            raise
        finally:
            self._left -= (spent := time.monotonic() - started)
        self._answers, self._slowest = self._answers + 1, max(self._slowest, spent)
        places = [parameter.name for parameter, _ in reading.slots if parameter.positional]
        by_place = {str(i): name for i, name in enumerate(places)}
        self.changed.update(by_place.get(name, name) for name in reply.changed)
        call.result, call.actions, call.answer = reply.result, reply.actions, back(reply.result)
        return call.answer


@dataclass(frozen=True)
class _Watched(Obliging):
    call: Call

    def __call__(self, *arguments: Any) -> Any:
        result = super().__call__(*arguments)
        del self.call.iterates[MOST_ITERATES:]
        self.call.iterates.append(arguments[-1])
        return result


def _watched(given: Arguments, call: Call) -> Arguments:
    if "objective" not in given:
        return given
    value, gradient, hessian = given["objective"]
    return given | {"objective": (value, gradient, _Watched(hessian, call))}

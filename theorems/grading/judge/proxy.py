"""A student's function as an ordinary callable, which keeps time and a record of its calls."""

import time
from dataclasses import dataclass
from typing import Any

from theorems.grading.assignment import Task
from theorems.grading.errors import GraderFault
from theorems.grading.sandbox.process import Raised, Stopped, StudentProcess

__all__ = ["Call", "Proxy"]


@dataclass(frozen=True)
class Call:
    """`result` is what came back, or the Raised or Stopped that came instead."""

    arguments: tuple[Any, ...]
    result: Any


class Proxy:
    """After a stop, every call fails at once: a task costs at most one time-out."""

    def __init__(self, task: Task, student: StudentProcess, per_call: float, in_all: float) -> None:
        self.task, self._student, self._per_call = task, student, per_call
        self._allowed = self._left = in_all
        self.calls: list[Call] = []
        self.changed: set[int] = set()  # positions of the arguments that it has written to
        self.stop: Stopped | GraderFault | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self.stop:
            raise self.stop
        seconds = min(self._per_call, self._left)
        try:
            if seconds <= 0:
                raise Stopped("ran out of time")
            self._student.revive()
            started = time.monotonic()
            try:
                result, changed = self._student.call(self.task.name, arguments, seconds)
            finally:
                self._left -= time.monotonic() - started
        except Raised as error:
            self.calls.append(Call(arguments, error))
            raise
        except (Stopped, GraderFault) as stop:
            self.stop = stop
            if isinstance(stop, Stopped) and self._left <= 0 and seconds < self._per_call:
                self.stop = Stopped(f"used up seconds_per_task = {self._allowed:g}")
            self.calls.append(Call(arguments, self.stop))
            raise
        self.changed.update(changed)
        self.calls.append(Call(arguments, result))
        return result

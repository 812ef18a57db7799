"""The grader's side of the student's process: load it, call it, stop it and start it again."""

import math
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from theorems.grading.assignment import Assignment
from theorems.grading.errors import GraderFault
from theorems.grading.sandbox.confinement import Sandbox, lay_out
from theorems.grading.sandbox.runner.wire import BrokenChannel, Channel
from theorems.grading.text import printable
from theorems.tasks.calling.declared import Parameter
from theorems.tasks.fitting import Failed

__all__ = ["AdapterFault", "Declared", "Raised", "Stopped", "StudentProcess", "Undecided"]

LONGEST_MESSAGE = 1 << 20
SECONDS_TO_START = 60
MOST_NOTES = 12
# After this many stops, top-level code of lower importance is no longer run.
STOPS_BEFORE_DEMONSTRATIONS_GO, STOPS_BEFORE_ASSIGNMENTS_GO, MOST_STOPS = 1, 4, 6


class Raised(Failed):
    """The student's function raised an exception. The text quotes the student's own line."""

    actions: Sequence[Any] = ()  # of an adapter, up to there


class Stopped(Failed):
    """The student's code hung, crashed or ended its process. The text completes "it ..."."""


class Undecided(Exception):
    """The function cannot be called as the course says. The text completes "it ..."."""

    actions: Sequence[Any] = ()


class AdapterFault(Undecided):
    """The instructor's adapter raised an exception of its own."""


FAILURES: dict[str, type[Raised | Undecided]] = {
    "exception": Raised,
    "misfit": Undecided,
    "adapter": AdapterFault,
}


class Declared(NamedTuple):
    parameters: list[Parameter] | None
    constants: dict[str, float]  # the numbers that the function reads from outside
    label: str  # an expression for the function, in the student's file


class Reply(NamedTuple):
    result: Any
    changed: list[str]  # the arrays that it wrote to, by name or by position
    actions: list[Any]  # what an adapter did with the student's code


class _Child:
    """One run of the process. A thread kills it at its deadline, which ends any blocked read."""

    def __init__(self, sandbox: Sandbox, output_room: int) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="theorems-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name).resolve()
        lay_out(self.folder)
        self._process = sandbox.start(self.folder)
        pipes = (self._process.stdout, self._process.stdin, self._process.stderr)
        self._pipes = cast(tuple[IO[bytes], IO[bytes], IO[bytes]], pipes)
        self.channel = Channel(*self._pipes[:2], longest=LONGEST_MESSAGE)
        self.output = bytearray()
        self.deadline = time.monotonic() + SECONDS_TO_START
        self.timed_out = False
        self._closing = threading.Event()
        self._threads = [
            threading.Thread(target=self._watch, daemon=True),
            threading.Thread(target=self._drain, args=(output_room,), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def close(self, patience: float = 0) -> int:
        """End the process, after waiting a little for it to end by itself. Returns its code."""
        self._closing.set()
        self._threads[0].join()
        self._threads[1].join(patience)
        self._kill()
        code = self._process.wait()
        self._threads[1].join(1)
        for pipe in self._pipes[:2]:
            with suppress(OSError):
                pipe.close()
        self._scratch.cleanup()
        return code

    def _watch(self) -> None:
        while not self._closing.wait(0.05):
            if time.monotonic() > self.deadline:
                self.timed_out = True
                self._kill()
                return

    def _drain(self, room: int) -> None:
        with self._pipes[2] as printed:
            while chunk := os.read(printed.fileno(), 1 << 16):
                self.output += chunk[: room - len(self.output)]

    def _kill(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)


class StudentProcess:
    """A submission's functions, callable from the grader. Use it as a context manager."""

    def __init__(
        self,
        files: dict[str, bytes],
        assignment: Assignment,
        sandbox: Sandbox,
        prefer: Sequence[str] = (),
    ) -> None:
        self._prefer = list(prefer)  # the files to take the functions from, if several have them
        self._files, self._assignment, self._sandbox = files, assignment, sandbox
        self._child: _Child | None = None
        self._skip: dict[str, str] = {}
        self._stops = 0
        self._printed = bytearray()
        self._output_room = assignment.limits.output_kb << 10
        self.layers: list[str] = []
        self.missing: dict[str, str] = {}  # task -> what went wrong with it, if anything did
        self.function_names: list[str] = []
        self.notes: list[str] = []
        self.account: dict[str, list[str]] = {}  # see Loader.account
        self.raised: dict[str, list[str]] = {}  # task -> the first of its distinct exceptions

    def __enter__(self) -> "StudentProcess":
        try:
            self._load()
        except Stopped as stop:
            reason = f"The submission could not be loaded: it {stop}."
            self.missing = {task.name: reason for task in self._assignment.tasks}
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def output(self) -> str:
        """The start of what was printed. It is complete once the process is closed."""
        shown = self._printed[: self._output_room].decode("utf-8", "replace")
        cut = f"\n[cut at output_kb = {self._assignment.limits.output_kb}]"
        return printable(shown, self._output_room) + cut * (len(self._printed) > self._output_room)

    def close(self, patience: float = 0) -> int:
        child, self._child = self._child, None
        if child is None:
            return 0
        code = child.close(patience)
        self._printed += child.output
        return code

    def revive(self) -> None:
        """Start again after a stop, so that the time this takes is charged to no task."""
        if self._child is None:
            self._load()

    def describe(self, task: str, seconds: float) -> Declared:
        match self._request(seconds, "describe", task):
            case ["declared", list() | None as parameters, dict(constants), str(label)]:
                with suppress(TypeError, ValueError):
                    return Declared(
                        None if parameters is None else [*map(_parameter, parameters[:100])],
                        {name: float(value) for name, value in constants.items()},
                        printable(label, 100),
                    )
        raise self._garbled()

    def call(
        self,
        task: str,
        positional: Sequence[Any],
        seconds: float,
        named: dict[str, Any] | None = None,
    ) -> Reply:
        match self._request(seconds, "call", task, [*positional], named or {}):
            case ["result", result, list(changed), list(actions)]:
                return Reply(result, [printable(name, 100) for name in changed[:20]], actions)
        raise self._garbled()

    def _request(self, seconds: float, kind: str, task: str, *arguments: Any) -> Any:
        """The reply, unless it tells of a failure. That is raised."""
        self.revive()
        child = cast(_Child, self._child)
        child.channel.recall()
        child.deadline = time.monotonic() + seconds
        try:
            reply = child.channel.request(kind, task, *arguments)
        except BrokenChannel as broken:
            raise Stopped(self._bury(child, broken, seconds)) from None
        finally:
            child.deadline = math.inf
        match reply:
            case ["exhausted", str(explanation)]:
                self.close()  # what it still holds must not count against the next task
                limit = self._assignment.limits.memory_mb
                raise Stopped(f"needed more than memory_mb = {limit}\n{printable(explanation)}")
            case [str(failure), str(explanation), list(actions)] if failure in FAILURES:
                error = FAILURES[failure](printable(explanation))
                error.actions = actions
                if isinstance(error, Raised):
                    seen = [*self.raised.get(task, []), str(error)]
                    self.raised[task] = list(dict.fromkeys(seen))[:MOST_NOTES]
                raise error
        return reply

    def _garbled(self) -> Stopped:
        return Stopped(self._bury(cast(_Child, self._child), BrokenChannel("garbled"), 0))

    def _bury(self, child: _Child, broken: BrokenChannel, seconds: float) -> str:
        code = self.close(patience=0.5 if str(broken) == "closed" else 0)
        if child.timed_out:
            return f"was still running after {seconds:.3g} s"
        if str(broken) == "too long":
            return f"sent back more than {LONGEST_MESSAGE >> 20} MB"
        if str(broken) == "garbled":
            return "wrote to the grader's pipe"
        number = -code if code < 0 else code - 128 if self._sandbox.uses_bubblewrap else 0
        with suppress(ValueError):
            return f"crashed Python ({signal.Signals(number).name})"
        return f"ended the process (exit code {code})"

    def _load(self) -> None:
        """Run the top-level code, leaving out on each new attempt what stopped the last."""
        limits = self._assignment.limits
        while self._stops < MOST_STOPS:
            child = self._start()
            place, seconds = "", limits.seconds_per_task
            child.deadline = end = time.monotonic() + seconds
            try:
                child.channel.send("load", self._job())
                while True:
                    match child.channel.receive():
                        case ["running", str(place), bool(importing)]:
                            seconds = max(end - time.monotonic(), 0)
                            if not importing:  # a library's first import may be slow
                                seconds = min(seconds, limits.seconds_per_call)
                            child.deadline = time.monotonic() + seconds
                        case ["loaded", dict(missing), list(names), list(notes), dict(account)]:
                            self.account = _lists_of_text(account)
                            child.deadline = math.inf
                            return self._keep(missing, names, notes)
                        case _:
                            raise BrokenChannel("garbled")
            except BrokenChannel as broken:
                reason = self._bury(child, broken, seconds)
                self._stops = self._stops + 1 if place else MOST_STOPS
                self._skip[place] = reason
        raise Stopped(list(self._skip.values())[-1])

    def _keep(self, missing: dict[Any, Any], names: list[Any], notes: list[Any]) -> None:
        tasks = [task.name for task in self._assignment.tasks]
        self.missing = {task: printable(missing[task]) for task in tasks if task in missing}
        self.function_names = [printable(name, 100) for name in names[:500]]
        self.notes = [printable(note, 1000) for note in notes[:MOST_NOTES]]
        if len(notes) > MOST_NOTES:
            self.notes.append(f"There are {len(notes) - MOST_NOTES} more notes like these.")

    def _start(self) -> _Child:
        """Until this returns, no student's code has been sent, so any failure is the grader's."""
        tasks, limits = self._assignment.tasks, self._assignment.limits
        try:
            child = self._child = _Child(self._sandbox, self._output_room + 1)
            cpu_seconds = (2 * len(tasks) + 1) * limits.seconds_per_task
            confinement = self._sandbox.confinement(child.folder, cpu_seconds)
            _, layers = child.channel.request("confine", confinement)
        except (OSError, BrokenChannel) as error:
            self.close(patience=1)
            cause = self.output.strip().rpartition("\n")[2] or error
            raise GraderFault(f"the student's process did not start: {cause}") from error
        self.layers = layers + ["bubblewrap"] * self._sandbox.uses_bubblewrap
        return child

    def _job(self) -> dict[str, Any]:
        thresholds = (STOPS_BEFORE_DEMONSTRATIONS_GO, STOPS_BEFORE_ASSIGNMENTS_GO)
        return {
            "files": self._files,
            "tasks": {
                task.name: (
                    task.function,
                    [*task.names],
                    task.adapter.source if task.adapter else "",
                )
                for task in self._assignment.tasks
            },
            "banned": self._assignment.banned,
            "output_room": max(self._output_room + 1 - len(self._printed), 0),
            "prefer": self._prefer,
            "skip": self._skip,
            "least_importance": sum(self._stops >= threshold for threshold in thresholds),
        }


def _lists_of_text(table: dict[Any, Any]) -> dict[str, list[str]]:
    lists = {key: items for key, items in table.items() if isinstance(items, list)}
    return {key: [printable(item) for item in items[:50]] for key, items in lists.items()}


def _parameter(fields: Any) -> Parameter:
    name, required, default, positional = fields
    number = None if default is None else float(default)
    return Parameter(printable(name, 100), bool(required), number, bool(positional))

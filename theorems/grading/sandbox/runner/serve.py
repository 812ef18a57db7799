"""The life of the student's process: lock itself in, load the submission, answer calls."""

import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from theorems.grading.sandbox.runner import protections
from theorems.grading.sandbox.runner.choice import Choice
from theorems.grading.sandbox.runner.functions import Function, function_names, seed
from theorems.grading.sandbox.runner.guard import install_guard
from theorems.grading.sandbox.runner.loader import Loader
from theorems.grading.sandbox.runner.sources import read_sources
from theorems.grading.sandbox.runner.standins import Bans, Printer
from theorems.grading.sandbox.runner.wire import Channel

__all__ = ["main"]


def main() -> None:
    # The channel moves off the standard streams, where a print or an input() would corrupt it.
    channel = Channel(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    warnings.simplefilter("ignore")

    confinement = channel.receive()[1]
    home = os.environ["HOME"]
    in_force = _confine(home, **confinement)
    job = channel.request("confined", in_force)[1]
    for path, data in job["files"].items():
        with suppress(OSError, ValueError):  # the code itself is run from memory
            if (file := Path(home, path)).is_relative_to(home):  # on Windows, "D:x" is not
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(data)
    install_guard(confinement["readable"], confinement["hidden"], home)

    sys.stdout = sys.stderr = printer = Printer(job["output_room"])
    sys.argv[:] = ["submission"]
    wanted = {name for _, names, _ in job["tasks"].values() for name in names}
    loader = Loader(
        Choice(read_sources(job.pop("files"), wanted), wanted, job["prefer"]),
        Bans(job["banned"]),
        printer,
        job["skip"],
        job["least_importance"],
        announce=lambda statement: channel.send("running", statement.place, statement.is_import),
    )
    seed()
    functions = {task: Function(loader, wanted, task, *how) for task, how in job["tasks"].items()}
    missing = {task: each.why_missing for task, each in functions.items() if each.is_missing}
    loader.loading = False
    if len(missing) == len(functions):
        for source in loader.sources:
            loader.notes += [note for note in source.notes if note not in loader.notes]
    channel.send("loaded", missing, function_names(loader), loader.notes, loader.account())
    _answer_calls(channel, loader, functions)


def _confine(
    home: str,
    off: list[str],
    user: int,
    readable: list[str],
    hidden: list[str],
    limits: list[int],
) -> list[str]:
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    memory_mb, file_mb, cpu_seconds = limits
    own_user = as_root and "unprivileged" not in off
    # Root is given up after Landlock has opened the folders, which may be root's alone.
    layers: dict[str, Callable[[], bool]] = {
        "rlimits": lambda: protections.limit_resources(memory_mb, file_mb, cpu_seconds, own_user),
        "landlock": lambda: protections.landlock(readable, hidden, home),
        "unprivileged": lambda: protections.drop_root(user, home),
        "seccomp": protections.seccomp,
    }
    in_force = [name for name, apply in layers.items() if name not in off and apply()]
    return in_force + ["root"] * (as_root and "unprivileged" not in in_force)


def _answer_calls(channel: Channel, loader: Loader, functions: dict[str, Function]) -> None:
    while True:
        request, task, *arguments = channel.receive()
        channel.recall()
        function = functions[task]
        try:
            channel.send(*(function.call(*arguments) if request == "call" else function.describe()))
        except MemoryError as error:
            channel.send("exhausted", loader.explain(error))
        except BaseException as error:  # a result may run the student's code as it is packed
            channel.send("exception", loader.explain(error), [])

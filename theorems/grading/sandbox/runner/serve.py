"""The life of the student's process: lock itself in, load the submission, answer calls."""

import ast
import os
import random
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from theorems.grading.sandbox.runner import protections
from theorems.grading.sandbox.runner.choice import Choice
from theorems.grading.sandbox.runner.guard import install_guard
from theorems.grading.sandbox.runner.loader import Loader
from theorems.grading.sandbox.runner.sources import Source, read_sources
from theorems.grading.sandbox.runner.standins import Bans, Printer
from theorems.grading.sandbox.runner.wire import Channel
from theorems.signatures import adapt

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
    wanted = set(job["functions"].values())
    loader = Loader(
        Choice(read_sources(job.pop("files"), wanted), wanted, job["prefer"]),
        Bans(job["banned"]),
        printer,
        job["skip"],
        job["least_importance"],
        announce=lambda statement: channel.send("running", statement.place, statement.is_import),
    )
    _seed()
    functions, missing = {}, {}
    for task, name in job["functions"].items():
        if (function := loader.find(name, wanted)) is not None:
            functions[task] = function
        else:
            missing[task] = loader.lost.get(name) or loader.lost.get("*", "")
    loader.loading = False
    if not functions:
        for source in loader.sources:
            loader.notes += [note for note in source.notes if note not in loader.notes]
    channel.send("loaded", missing, _function_names(loader.sources), loader.notes, loader.account())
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


def _seed() -> None:
    """Make a randomised algorithm score the same on a regrade. This is not the secret seed."""
    random.seed(0)
    np.random.seed(0)


def _function_names(sources: list[Source]) -> list[str]:
    names: list[str] = []
    for statement in (statement for source in sources for statement in source.statements):
        match statement.node:
            case ast.FunctionDef() | ast.Assign(value=ast.Lambda()) if not statement.is_stub:
                names += statement.names
            case ast.ClassDef(name=owner, body=body):
                names += [f"{owner}.{f.name}" for f in body if isinstance(f, ast.FunctionDef)]
    return names


def _answer_calls(channel: Channel, loader: Loader, functions: dict[str, Any]) -> None:
    adapted: dict[str, Callable[..., Any]] = {}
    while True:
        _, task, arguments = channel.receive()
        channel.recall()
        before = {i: a.tobytes() for i, a in enumerate(arguments) if isinstance(a, np.ndarray)}
        try:
            if task not in adapted:
                _seed()
                adapted[task] = adapt(task, functions[task])
            result = adapted[task](*arguments)
            changed = [i for i, data in before.items() if arguments[i].tobytes() != data]
            channel.send("result", result, changed)
        except MemoryError as error:
            channel.send("exhausted", loader.explain(error))
        except BaseException as error:
            channel.send("exception", loader.explain(error))

"""The assignment file: which tasks, for how many points, under which limits."""

import difflib
import json
import keyword
import math
import sys
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from theorems.grading.errors import InputError
from theorems.grading.text import read_text
from theorems.signatures import PARAMETERS

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

__all__ = ["Assignment", "Limits", "Task", "load_assignment"]

VERSION = 1
ALWAYS_BANNED = ("reference", "theorems", "cvxpy")
KEYS = ("version", "title", "seed", "banned_imports", "robustness", "limits", "tasks")


@dataclass(frozen=True)
class Task:
    """`name` is the function of reference/, and `function` is what this course calls it."""

    name: str
    function: str
    points: float = 10


@dataclass(frozen=True)
class Limits:
    seconds_per_call: float = 5
    seconds_per_task: float = 25
    memory_mb: int = 512
    output_kb: int = 4
    file_mb: int = 16
    submission_mb: int = 20
    submission_files: int = 500


@dataclass(frozen=True)
class Assignment:
    """`robustness` is the share of each task's points that goes to the robustness checks."""

    title: str = "Constrained optimisation"
    seed: str = "public"
    banned_imports: tuple[str, ...] = ()
    robustness: float = 0
    limits: Limits = field(default_factory=Limits)
    tasks: tuple[Task, ...] = tuple(Task(name, name) for name in PARAMETERS)

    @property
    def banned(self) -> list[str]:
        return list(dict.fromkeys((*ALWAYS_BANNED, *self.banned_imports)))

    @property
    def max_score(self) -> float:
        return round(sum(task.points for task in self.tasks), 6)

    def only(self, names: Iterable[str]) -> "Assignment":
        """The assignment cut down to these tasks, each under either of its names."""
        known = {task.function: task for task in self.tasks} | {t.name: t for t in self.tasks}
        for name in (names := list(names)):
            if name not in known:
                raise InputError(f"--task {name}: no such task. {_suggest(name, known)}")
        return replace(self, tasks=tuple(dict.fromkeys(known[name] for name in names)))

    def to_toml(self) -> str:
        def line(key: str, value: object) -> str:
            return f"{key} = {json.dumps(value, ensure_ascii=False)}"

        lines = [
            line("version", VERSION),
            line("title", self.title),
            line("seed", self.seed) + "  # decides the hidden cases: keep this file from students",
            line("banned_imports", self.banned_imports) + f"  # besides {', '.join(ALWAYS_BANNED)}",
            line("robustness", self.robustness) + "  # its share of the points; 0 is advice only",
            "\n[limits]",
            *(line(key, value) for key, value in asdict(self.limits).items()),
        ]
        for task in self.tasks:
            lines += [f"\n[tasks.{task.name}]", line("points", task.points)]
            lines += [line("function", task.function)] * (task.function != task.name)
        return "\n".join(lines) + "\n"


def load_assignment(path: Path) -> Assignment:
    try:
        return _assignment(tomllib.loads(read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from error
    except _Mistake as mistake:
        raise InputError(f"{path}: {mistake}") from mistake


class _Mistake(Exception):
    """A mistake that knows its key but not yet its file."""


def _assignment(table: dict[str, Any]) -> Assignment:
    version = table.get("version")
    if version is not None and (type(version) is not int or version != VERSION):
        raise _Mistake(f"version is {version!r}, but this release reads only version = {VERSION}")
    _check_keys("", table, KEYS)
    if version is None:
        raise _Mistake(f"version is missing. Put version = {VERSION} on the first line")
    default = Assignment()
    title = table.get("title", default.title)
    _require(isinstance(title, str) and title.strip(), "title", title, 'text, as "Homework 3"')
    seed = table.get("seed", default.seed)
    _require(type(seed) in (str, int) and seed != "", "seed", seed, "text or a whole number")
    banned = table.get("banned_imports", [])
    _require(
        isinstance(banned, list)
        and all(isinstance(name, str) and all(map(_is_name, name.split("."))) for name in banned),
        "banned_imports",
        banned,
        'a list of module names, as ["scipy.optimize"]',
    )
    share = table.get("robustness", default.robustness)
    _require(_is_number(share) and 0 <= share <= 1, "robustness", share, "a number from 0 to 1")
    return Assignment(
        " ".join(title.split()),
        str(seed),
        tuple(banned),
        share,
        _limits(table.get("limits", {})),
        _tasks(table.get("tasks")),
    )


def _limits(table: Any) -> Limits:
    _require(isinstance(table, dict), "limits", table, "a table, headed [limits]")
    kinds = {limit.name: limit.type for limit in fields(Limits)}
    _check_keys("limits.", table, kinds)
    for key, value in table.items():
        whole = kinds[key] is int
        _require(
            _is_number(value) and 0 < value <= 1e6 and (isinstance(value, int) or not whole),
            f"limits.{key}",
            value,
            f"a positive {'whole ' * whole}number up to a million, as {getattr(Limits, key)}",
        )
    return Limits(**table)


def _tasks(table: Any) -> tuple[Task, ...]:
    if not table:
        raise _Mistake("tasks is missing. Add a table for each, as [tasks.project_simplex]")
    _require(isinstance(table, dict), "tasks", table, "one table each, as [tasks.project_simplex]")
    _check_keys("tasks.", table, PARAMETERS)
    tasks: dict[str, Task] = {}
    for name, entry in table.items():
        key = f"tasks.{name}"
        entry = entry if isinstance(entry, dict) else {"points": entry}
        _check_keys(f"{key}.", entry, ("points", "function"))
        points, function = entry.get("points", Task.points), entry.get("function", name)
        _require(_is_number(points) and points >= 0, f"{key}.points", points, "a number, 0 or more")
        _require(_is_name(function), f"{key}.function", function, 'a Python name, as "my_function"')
        if function in tasks:
            raise _Mistake(f"{key}.function: {function} is taken by tasks.{tasks[function].name}")
        tasks[function] = Task(name, function, points)
    if not any(task.points for task in tasks.values()):
        raise _Mistake("tasks: every task has points = 0. Give at least one some points")
    return tuple(tasks.values())


def _check_keys(prefix: str, table: dict[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key in known:
            continue
        if prefix and key in KEYS:
            advice = "Move it above the first [table]."
        elif hasattr(Limits, key):
            advice = "Move it under [limits]."
        else:
            advice = _suggest(key, known)
        raise _Mistake(f"unknown key {prefix}{key}. {advice}")


def _suggest(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.5)
    return f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."


def _require(holds: object, key: str, value: object, expected: str) -> None:
    if not holds:
        raise _Mistake(f"{key} is {json.dumps(value, default=str)}, but must be {expected}")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and -math.inf < value < math.inf


def _is_name(value: object) -> bool:
    return isinstance(value, str) and value.isidentifier() and not keyword.iskeyword(value)

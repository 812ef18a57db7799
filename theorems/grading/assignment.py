"""The assignment file: which tasks, for how many points, under which limits."""

import difflib
import hashlib
import json
import keyword
import math
import sys
from collections.abc import Collection, Iterable, Iterator
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from theorems.grading import libraries
from theorems.grading.adapter import Adapter, read_adapter
from theorems.grading.errors import InputError
from theorems.grading.text import read_text
from theorems.signatures import PARAMETERS
from theorems.tasks import TASKS
from theorems.tasks.specification import Specification

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

__all__ = ["Assignment", "CourseFile", "Limits", "ProofExercise", "Task", "load_assignment"]

VERSION = 2
ALWAYS_BANNED = ("reference", "theorems", "cvxpy")
FILES = ("adapter", "solution", "stub")
KEYS = (
    *("version", "title", "seed", "libraries", "banned_imports", "robustness", *FILES),
    *("limits", "tasks", "proofs"),
)
TASK_KEYS = ("points", "function", "judge", "radius")
SINCE_VERSION_2 = {"libraries", "proofs", "judge", "radius", *FILES}
JUDGES = ("iterates", "answer")


@dataclass(frozen=True)
class Task:
    """`name` is the function of reference/, and `function` is what this course calls it."""

    name: str
    function: str
    points: float = 10
    judge: str = "iterates"
    radius: float | None = None
    adapter: Adapter | None = None

    @property
    def specification(self) -> Specification:
        return TASKS[self.name]

    @property
    def last_only(self) -> bool:
        """Whether there is a history, and only its last point is judged."""
        return self.judge == "answer" and self.specification.judge_last is not None

    @property
    def names(self) -> tuple[str, ...]:
        """What a submission must define for it at top level."""
        return self.adapter.names if self.adapter else (self.function.partition(".")[0],)


@dataclass(frozen=True)
class ProofExercise:
    """`name` is the claim's id. `cite` are the results that may be used; None is all earlier."""

    name: str
    points: float = 10
    cite: tuple[str, ...] | None = None

    @property
    def function(self) -> str:
        """Its heading in a report."""
        return self.name


@dataclass(frozen=True)
class CourseFile:
    """A file of the instructor's. `name` is as the assignment gives it, from its own folder."""

    name: str
    path: Path = field(compare=False)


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
    tasks: tuple[Task, ...] = tuple(Task(name, name) for name in TASKS if TASKS[name].by_default)
    proofs: tuple[ProofExercise, ...] = ()
    libraries: tuple[str, ...] = ("numpy", "scipy")
    adapter: CourseFile | None = None
    solution: CourseFile | None = None
    stub: CourseFile | None = None

    @property
    def banned(self) -> list[str]:
        return list(dict.fromkeys((*ALWAYS_BANNED, *self.banned_imports)))

    @property
    def exercises(self) -> tuple[Task | ProofExercise, ...]:
        """All that earns points, in the order of a report."""
        return (*self.tasks, *self.proofs)

    @property
    def max_score(self) -> float:
        return round(sum(exercise.points for exercise in self.exercises), 6)

    @property
    def files(self) -> dict[str, CourseFile]:
        """The instructor's files, by their keys."""
        return {key: file for key in FILES if (file := getattr(self, key))}

    @property
    def adapter_source(self) -> str:
        """Empty unless a task goes through it."""
        return next((task.adapter.source for task in self.tasks if task.adapter), "")

    def missing_libraries(self) -> list[str]:
        """Those that this Python lacks, or has in another version than is asked for."""
        return [library for library in self.libraries if not libraries.is_installed(library)]

    def only(self, names: Iterable[str]) -> "Assignment":
        """The assignment cut down to these exercises, each under either of its names."""
        known = {e.function: e for e in self.exercises} | {e.name: e for e in self.exercises}
        if self == Assignment():  # no file was given, so any task may be picked
            known |= {name: Task(name, name) for name in TASKS}
        for name in (names := list(names)):
            if name not in known:
                raise InputError(f"--task {name}: no such task. {_suggest(name, known)}")
        kept = dict.fromkeys(known[name] for name in names)
        tasks = tuple(each for each in kept if isinstance(each, Task))
        proofs = tuple(each for each in kept if isinstance(each, ProofExercise))
        return replace(self, tasks=tasks, proofs=proofs)

    def to_toml(self) -> str:
        """It changes with the adapter's text too, as the grades do."""

        def line(key: str, value: object) -> str:
            return f"{key} = {json.dumps(value, ensure_ascii=False)}"

        digest = hashlib.sha256(self.adapter_source.encode()).hexdigest()
        lines = [
            line("version", VERSION),
            line("title", self.title),
            line("seed", self.seed) + "  # decides the hidden cases: keep this file from students",
            line("libraries", self.libraries) + "  # what students may use, as pip names it",
            line("banned_imports", self.banned_imports) + f"  # besides {', '.join(ALWAYS_BANNED)}",
            line("robustness", self.robustness) + "  # its share of the points; 0 is advice only",
            *(line(key, file.name) for key, file in self.files.items()),
            *[f"# The adapter's SHA-256 starts {digest[:16]}"] * bool(self.adapter_source),
            "\n[limits]",
            *(line(key, value) for key, value in asdict(self.limits).items()),
        ]
        for task in self.tasks:
            lines += [f"\n[tasks.{task.name}]", line("points", task.points)]
            lines += [line("function", task.function)] * (task.function != task.name)
            lines += [line("judge", task.judge)] * (task.judge != Task.judge)
            lines += [line("radius", task.radius)] * (task.radius is not None)
        for proof in self.proofs:
            lines += [f"\n[proofs.{proof.name}]", line("points", proof.points)]
            lines += [line("cite", proof.cite)] * (proof.cite is not None)
        return "\n".join(lines) + "\n"


def load_assignment(path: Path) -> Assignment:
    try:
        return _assignment(tomllib.loads(read_text(path)), path.parent)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from error
    except _Mistake as mistake:
        raise InputError(f"{path}: {mistake}") from mistake


class _Mistake(Exception):
    """A mistake that knows its key but not yet its file."""


def _assignment(table: dict[str, Any], folder: Path) -> Assignment:
    version = table.get("version")
    if version is not None and (type(version) is not int or not 1 <= version <= VERSION):
        raise _Mistake(f"version is {version!r}, but this release reads versions 1 to {VERSION}")
    _check_keys("", table, KEYS)
    if version is None:
        raise _Mistake(f"version is missing. Put version = {VERSION} on the first line")
    if version == 1 and (newer := SINCE_VERSION_2.intersection(_all_keys(table))):
        raise _Mistake(f"{min(newer)} needs version = 2. Nothing else has to change")
    default = Assignment()
    title = table.get("title", default.title)
    _require(isinstance(title, str) and title.strip(), "title", title, 'text, as "Homework 3"')
    seed = table.get("seed", default.seed)
    _require(type(seed) in (str, int) and seed != "", "seed", seed, "text or a whole number")
    banned = table.get("banned_imports", [])
    _require(
        isinstance(banned, list) and all(map(_is_dotted_name, banned)),
        "banned_imports",
        banned,
        'a list of module names, as ["scipy.optimize"]',
    )
    share = table.get("robustness", default.robustness)
    _require(_is_number(share) and 0 <= share <= 1, "robustness", share, "a number from 0 to 1")
    if not table.get("tasks") and not table.get("proofs"):
        raise _Mistake("tasks is missing. Add a table for each, as [tasks.project_simplex]")
    files = {key: _file(key, table[key], folder) for key in FILES if key in table}
    adapters = read_adapter(files["adapter"].path) if "adapter" in files else {}
    assignment = Assignment(
        " ".join(title.split()),
        str(seed),
        tuple(banned),
        share,
        _limits(table.get("limits", {})),
        _tasks(table.get("tasks", {}), adapters),
        _proofs(table.get("proofs", {})),
        _libraries(table.get("libraries"), [*ALWAYS_BANNED, *banned]),
        **files,
    )
    if not assignment.max_score:
        raise _Mistake("tasks: every task has points = 0. Give at least one some points")
    return assignment


def _all_keys(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        yield key
        yield from _all_keys(value) if isinstance(value, dict) else ()


def _file(key: str, name: Any, folder: Path) -> CourseFile:
    _require(isinstance(name, str) and name.strip(), key, name, f'a file\'s name, as "{key}.py"')
    return CourseFile(name, folder / name)


def _libraries(listed: Any, banned: list[str]) -> tuple[str, ...]:
    if listed is None:
        return tuple(name for name in Assignment.libraries if name not in banned)
    _require(
        isinstance(listed, list) and all(map(libraries.is_requirement, listed)),
        "libraries",
        listed,
        'a list of packages, as ["scipy", "pandas>=2.2"]',
    )
    for library in listed:
        if libraries.import_name(library) in banned:
            raise _Mistake(f"libraries has {library}, which is banned")
    has_numpy = "numpy" in map(libraries.import_name, listed)  # every task hands over its arrays
    return tuple(dict.fromkeys(["numpy"] * (not has_numpy) + listed))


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


def _entries(
    kind: str, table: Any, keys: Collection[str], example: str
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The tables under [tasks] or [proofs], each with its points. One may be just a number."""
    _require(isinstance(table, dict), kind, table, f"one table each, as [{kind}.{example}]")
    for name, entry in table.items():
        entry = {"points": Task.points} | (entry if isinstance(entry, dict) else {"points": entry})
        _check_keys(f"{kind}.{name}.", entry, keys)
        points = entry["points"]
        valid = _is_number(points) and points >= 0
        _require(valid, f"{kind}.{name}.points", points, "a number, 0 or more")
        yield name, entry


def _tasks(table: Any, adapters: dict[str, Adapter]) -> tuple[Task, ...]:
    tasks: dict[str, Task] = {}
    for name, entry in _entries("tasks", table, TASK_KEYS, "project_simplex"):
        _check_keys("tasks.", {name: entry}, PARAMETERS)
        key, task = f"tasks.{name}", replace(Task(name, name), **entry)
        _require(
            _is_dotted_name(task.function) and task.function.count(".") <= 1,
            f"{key}.function",
            task.function,
            'a Python name, as "my_function" or "Solver.method"',
        )
        if taken := tasks.get(task.function):
            raise _Mistake(f"{key}.function: {task.function} is taken by tasks.{taken.name}")
        _require(task.judge in JUDGES, f"{key}.judge", task.judge, '"iterates" or "answer"')
        if task.radius is not None:
            if "radius" not in PARAMETERS[name]:
                raise _Mistake(f"{key}.radius: this task has no radius")
            valid = _is_number(task.radius) and 1e-3 <= task.radius <= 1e6
            _require(valid, f"{key}.radius", task.radius, "a number from 0.001 to a million")
        tasks[task.function] = replace(task, adapter=adapters.get(name))
    return tuple(tasks.values())


def _proofs(table: Any) -> tuple[ProofExercise, ...]:
    proofs = []
    for name, entry in _entries("proofs", table, ("points", "cite"), "lemma_4_3"):
        cite = entry.get("cite")
        _require(
            cite is None or (isinstance(cite, list) and all(map(_is_name, cite))),
            f"proofs.{name}.cite",
            cite,
            'a list of claim ids, as ["fact_4_1_i"]',
        )
        proofs.append(ProofExercise(name, entry["points"], None if cite is None else tuple(cite)))
        _check_proof(proofs[-1])
    return tuple(proofs)


def _check_proof(proof: ProofExercise) -> None:
    from theorems import written  # It imports sympy, which only a proof exercise needs.
    from theorems.catalogue import claims

    _check_keys("proofs.", {proof.name: proof}, claims())
    claim = claims()[proof.name]
    if why := written.why_not_covered(claim):
        raise _Mistake(f"proofs.{proof.name}: {why}")
    earlier = [each.id for each in written.citable(claim)]
    for cited in proof.cite or ():
        if cited not in earlier:
            advice = _suggest(cited, earlier) if earlier else "It may cite none."
            raise _Mistake(f"proofs.{proof.name}.cite: {cited} is no earlier result. {advice}")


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


def _is_dotted_name(value: object) -> bool:
    return isinstance(value, str) and all(map(_is_name, value.split(".")))

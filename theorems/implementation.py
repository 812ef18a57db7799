"""The functions under test: the user's where given, and the reference for the rest."""

from __future__ import annotations

import importlib
import sys
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

import reference
from theorems.proof.tolerance import REFERENCE_ACCURACY, SUBMITTED_ACCURACY
from theorems.signatures import PARAMETERS, Adapted, Unsupported, adapt
from theorems.tasks import TASKS, clauses
from theorems.tasks.calling.reading import DIMENSION
from theorems.userfiles import describe, execute

__all__ = ["LOOSEST", "BadOutput", "Implementation", "LoadError", "chosen", "load"]

Shape = tuple[int | None, ...]  # None: any positive length

LOOSEST = 1e-3  # A larger error is no longer one of rounding, or of stopping a little early.


class BadOutput(Exception):
    """A function under test raised, or returned something that cannot be its result."""

    def __init__(self, function: str, complaint: str) -> None:
        super().__init__(f"{function} {complaint}")
        self.function = function


class LoadError(Exception):
    """No implementation could be read from the given file or module."""


@dataclass(frozen=True)
class Implementation:
    """`taken` maps names to functions of the positional arguments in `signatures.PARAMETERS`."""

    taken: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    source: str = ""
    tolerance: float | None = None  # the error that their answers may have, if not the default

    def __hash__(self) -> int:
        return hash((*self.taken.items(), self.tolerance))

    def only(self, names: Collection[str]) -> Implementation:
        """So that a fault in one function is never blamed on another."""
        return replace(self, taken={n: f for n, f in self.taken.items() if n in names})

    def accuracy(self, name: str) -> float:
        if name not in self.taken:
            return REFERENCE_ACCURACY
        if self.tolerance is None:
            return SUBMITTED_ACCURACY
        # Nothing finer can be told apart from the reference's own error.
        return max(self.tolerance / _allowance(name), REFERENCE_ACCURACY)

    def allowed_error(self, name: str) -> float:
        """What an answer is held to, relative to the size of the input."""
        return float(f"{self.accuracy(name) * _allowance(name):.6g}")

    def call(self, name: str, *arguments: Any) -> Any:
        """Call on copies, since changing an argument is bad manners but not a wrong answer."""
        function = self.taken.get(name) or getattr(reference, name)
        copies = [a.copy() if isinstance(a, np.ndarray) else a for a in arguments]
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return function(*copies)
        except (Exception, SystemExit) as error:
            if isinstance(error, BadOutput) and error.function in self.taken:
                raise  # from a function under test that this one called, which is to blame
            raise BadOutput(name, f"raised {type(error).__name__}: {error}") from error

    def array(self, name: str, shape: Shape, *arguments: Any) -> Any:
        """The result as an array. It may come as a list, or in a tuple with other things."""
        result = self.call(name, *arguments)
        inside = result if isinstance(result, tuple) else ()
        for candidate in (*inside, result):
            if (array := _as_array(candidate, shape)) is not None:
                return _finite(name, array)
        raise BadOutput(name, f"returned {_describe(result)}, not an array of shape {_show(shape)}")

    def arrays(self, name: str, shapes: tuple[Shape, ...], *arguments: Any) -> list[Any]:
        """Several results."""
        result = self.call(name, *arguments)
        if isinstance(result, tuple | list) and len(result) == len(shapes):
            arrays = list(map(_as_array, result, shapes))
            if all(array is not None for array in arrays):
                return [_finite(name, array) for array in arrays]
        wanted = ", ".join(map(_show, shapes))
        raise BadOutput(name, f"returned {_describe(result)}, not a tuple with shapes {wanted}")


def _allowance(name: str) -> float:
    """What its instances multiply `accuracy` by: more than 1 for a solver."""
    return TASKS[name].accuracy / SUBMITTED_ACCURACY


def _as_array(value: Any, shape: Shape) -> Any:
    try:
        if value is None or np.iscomplexobj(value):
            return None
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return None
    fits = array.ndim == len(shape) and all(
        n > 0 if wanted is None else n == wanted
        for n, wanted in zip(array.shape, shape, strict=True)
    )
    return array if fits else None


def _finite(name: str, array: Any) -> Any:
    if not np.isfinite(array).all():
        raise BadOutput(name, f"returned NaN or infinity: {np.array2string(array, threshold=12)}")
    return array


def _show(shape: Shape) -> str:
    return str(shape).replace("None", "any")


def _describe(result: Any) -> str:
    if isinstance(result, tuple | list) and len(result) <= 8 and not all(map(np.isscalar, result)):
        parts = ", ".join(_describe(part).removeprefix("shape ") for part in result)
        return f"a {type(result).__name__} with shapes {parts}" if result else repr(result)
    try:
        shape = np.shape(result)
    except ValueError:
        return f"a {type(result).__name__} of {len(result)} parts with different shapes"
    if shape and np.iscomplexobj(result):
        return f"complex numbers of shape {shape}"
    return f"shape {shape}" if shape else repr(result)[:60]


def _import(source: str) -> ModuleType:
    path = Path(source)
    if not path.is_file():
        if path.suffix == ".py":
            raise LoadError(f"{source}: no such file")
        sys.path.append(str(Path.cwd()))
        return importlib.import_module(source)
    if path.suffix != ".py":
        raise LoadError(f"{source} is not a Python file; `theorems grade` reads notebooks and zips")
    return execute(path, f"under_test_{path.stem}")


def _adapted(name: str, function: Callable[..., Any]) -> Adapted:
    """A lone letter need not be the dimension, so a failure on that guess is not the function's."""
    adapted = adapt(name, function)
    letters = [
        p.name for p, ours in adapted.reading.slots if ours == DIMENSION and len(p.name) == 1
    ]
    if letters and clauses.check(name, adapted, LOOSEST)[1]:
        raise Unsupported(
            f"the signature of {name} does not match. It also needs {letters[0]}, and fails if "
            f"that is the dimension: wrap it as {name}({', '.join(PARAMETERS[name])})"
        )
    return adapted


def load(source: str, tolerance: float | None = None) -> Implementation:
    """The functions with known names in a file or a module."""
    try:
        module = _import(source)
    except LoadError:
        raise
    except (Exception, SystemExit) as error:
        raise LoadError(f"importing {source} raised {describe(error, Path(source))}") from error
    found = {name: getattr(module, name, None) for name in PARAMETERS}
    taken, complaints = {}, []
    for name, function in found.items():
        try:
            if callable(function):
                taken[name] = _adapted(name, function)
        except Unsupported as error:
            complaints.append(str(error))
    if complaints:
        raise LoadError("\n".join(complaints))
    if not taken:
        raise LoadError(f"{source} defines none of the expected functions: {', '.join(PARAMETERS)}")
    return Implementation(taken, source, tolerance)


def chosen(source: str | None, tolerance: float | None) -> Implementation:
    """What the options --impl and --tolerance ask for."""
    if source is not None:
        return load(source, tolerance)
    if tolerance is not None:
        raise LoadError("--tolerance is the accuracy of the functions of --impl, which is missing")
    return Implementation()

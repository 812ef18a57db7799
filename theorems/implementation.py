"""The functions under test: the user's where given, and the reference for the rest."""

from __future__ import annotations

import importlib
import importlib.util
import sys
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

import reference
from theorems.proof.tolerance import REFERENCE_ACCURACY, SUBMITTED_ACCURACY
from theorems.signatures import PARAMETERS, adapt

__all__ = ["BadOutput", "Implementation", "LoadError", "load"]

Shape = tuple[int | None, ...]  # None: any positive length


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

    def __hash__(self) -> int:
        return hash(tuple(self.taken.items()))

    def only(self, names: Collection[str]) -> Implementation:
        """So that a fault in one function is never blamed on another."""
        return Implementation({n: f for n, f in self.taken.items() if n in names}, self.source)

    def accuracy(self, name: str) -> float:
        return SUBMITTED_ACCURACY if name in self.taken else REFERENCE_ACCURACY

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
    try:
        shape = np.shape(result)
    except ValueError:
        return f"a {type(result).__name__} of parts with different shapes"
    return f"shape {shape}" if shape else repr(result)[:60]


def _import(source: str) -> ModuleType:
    path = Path(source)
    if not path.is_file():
        if path.suffix == ".py":
            raise LoadError(f"{source}: no such file")
        sys.path.append(str(Path.cwd()))
        return importlib.import_module(source)
    spec = importlib.util.spec_from_file_location(f"under_test_{path.stem}", path)
    if spec is None or spec.loader is None:
        raise LoadError(f"{source} is not a Python file; `theorems grade` reads notebooks and zips")
    sys.path.append(str(path.resolve().parent))  # for the modules beside it
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load(source: str) -> Implementation:
    """The functions with known names in a file or a module."""
    try:
        module = _import(source)
    except LoadError:
        raise
    except (Exception, SystemExit) as error:
        raise LoadError(f"importing {source} raised {type(error).__name__}: {error}") from error
    found = {name: getattr(module, name, None) for name in PARAMETERS}
    taken = {name: adapt(name, function) for name, function in found.items() if callable(function)}
    if not taken:
        raise LoadError(f"{source} defines none of the expected functions: {', '.join(PARAMETERS)}")
    return Implementation(taken, source)

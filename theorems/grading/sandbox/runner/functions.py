"""The submission's function for each task: finding it, calling it, and whose fault an error is."""

import ast
import random
import re
import sys
import traceback
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from theorems.grading.sandbox.runner.gaps import GAP
from theorems.grading.sandbox.runner.loader import PACKAGE, Loader
from theorems.tasks.calling.declared import constants_of, method_of, parameters_of
from theorems.tasks.calling.student import (
    ADAPTER_FILE,
    NotDefined,
    Student,
    actions_of,
    load_adapter,
)

__all__ = ["Function", "function_names", "seed"]

SELF_CHECK = "test_public_case"  # marks the kit's own file, which is often handed in too
_UNBOUND = re.compile(r"\(\) (missing \d+ required|got (an unexpected|multiple|some)|takes )")


def seed() -> None:
    """Make a randomised algorithm score the same on a regrade. This is not the secret seed."""
    random.seed(0)
    np.random.seed(0)


def function_names(loader: Loader) -> list[str]:
    names: list[str] = []
    own = [source for source in loader.sources if SELF_CHECK not in source.defined]
    for statement in (statement for source in own for statement in source.statements):
        match statement.node:
            case ast.FunctionDef() | ast.Assign(value=ast.Lambda()) if not statement.is_stub:
                names += statement.names
            case ast.ClassDef(name=owner, body=body):
                names += [f"{owner}.{f.name}" for f in body if isinstance(f, ast.FunctionDef)]
    return names


class Function:
    """Each method that the grader asks for returns the message to send back."""

    def __init__(
        self, loader: Loader, wanted: set[str], task: str, name: str, names: list[str], adapter: str
    ) -> None:
        self._loader, self._task, self._name, self._adapter = loader, task, name, adapter
        self._student = Student({})
        self._found = {n: found for n in names if (found := loader.find(n, wanted)) is not None}
        reasons = (loader.lost.get(each) for each in (*names, "*"))
        self.why_missing = next(filter(None, reasons), "")
        if not (self._found or adapter or name in loader.lost):
            methods = {each for each in function_names(loader) if each.endswith(f".{name}")}
            owner = min(methods).partition(".")[0] if len(methods) == 1 else ""
            if owner and (found := loader.find(owner, wanted)) is not None:
                self._found, self._name = {owner: found}, f"{owner}.{name}"
        owner, _, method = self._name.partition(".")
        self.is_missing = not self._found or bool(
            method and not adapter and not hasattr(self._found[owner], method)
        )

    def describe(self) -> tuple[Any, ...]:
        try:
            function = self._function
        except Exception as error:
            if self._adapter:
                return "adapter", self._in_adapter(error), []
            return "misfit", f"is a method, and making its object raised {self._explain(error)}", []
        if self._adapter:
            return "declared", parameters_of(partial(function, None)), self._constants(), self._task
        is_bound = isinstance(getattr(function, "__self__", None), type | None)
        label = self._name if is_bound else self._name.replace(".", "().")
        return "declared", parameters_of(function), constants_of(function), label

    def call(self, positional: list[Any], named: dict[str, Any]) -> tuple[Any, ...]:
        everything = {**{str(i): each for i, each in enumerate(positional)}, **named}
        before = {n: a.tobytes() for n, a in everything.items() if isinstance(a, np.ndarray)}
        try:
            if self._adapter:
                self._student = Student(*self._namespaces)
                positional = [self._student, *positional]
            result = self._function(*positional, **named)
        except MemoryError:
            raise
        except BaseException as error:
            return *self._blame(error), actions_of(self._student)
        changed = [name for name, data in before.items() if everything[name].tobytes() != data]
        return "result", result, changed, actions_of(self._student)

    @cached_property
    def _function(self) -> Callable[..., Any]:
        seed()
        if self._adapter:
            hooks = sys.meta_path[:]  # What students may not import, their instructor may.
            sys.meta_path[:] = [hook for hook in hooks if hook is not self._loader.bans]
            try:
                return load_adapter(self._adapter, self._task)
            finally:
                sys.meta_path[:] = hooks
        owner, _, method = self._name.partition(".")
        function: Callable[..., Any] = self._found[owner]
        return method_of(function, method) if method else function

    @cached_property
    def _namespaces(self) -> list[dict[str, Any]]:
        """The submitted modules, first those in which the adapter's names were found."""
        own = [vars(m) for name, m in list(sys.modules.items()) if name.startswith(f"{PACKAGE}.")]
        return sorted(own, key=lambda ns: [ns.get(n) is not f for n, f in self._found.items()])

    def _constants(self) -> dict[str, float]:
        return {n: c for found in self._found.values() for n, c in constants_of(found).items()}

    def _explain(self, error: BaseException) -> str:
        text = self._loader.explain(error)
        frames = traceback.walk_tb(error.__traceback__)
        modules = (str(frame.f_globals.get("__name__")) for frame, _ in frames)
        if isinstance(error, OSError) and any(m.startswith("multiprocessing") for m in modules):
            # The error names a pipe or a lock, and would not have been raised on their machine.
            return f"{text}\n{GAP}multiprocessing: a submission may not start processes."
        return text

    def _blame(self, error: BaseException) -> tuple[str, str]:
        if not self._adapter:
            return "exception", self._explain(error)
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        theirs = [f for f in frames if str(f.f_globals.get("__name__")).startswith(f"{PACKAGE}.")]
        own = [f for f in frames if f in theirs or f.f_code.co_filename == ADAPTER_FILE]
        # One of the grader's functions refuses only what the student's code has handed it.
        in_callback = str(frames[-1].f_globals.get("__name__")).endswith(".wire")
        if theirs and (own[-1] in theirs or in_callback):
            return "exception", self._explain(error)
        if isinstance(error, NotDefined):
            return "misfit", f"lacks something that the course asks for: {error}"
        names_theirs = isinstance(error, TypeError) and str(error).startswith((*self._found,))
        if names_theirs and _UNBOUND.search(str(error)):
            return "misfit", f"cannot be called as the course calls it: {error}"
        last = [[""], *actions_of(self._student)][-1]
        if "NoneType" in str(error) and len(last) == 4 and last[-1] is None:
            return "exception", f"TypeError: {last[0]} returned None"
        return "adapter", self._in_adapter(error)

    def _in_adapter(self, error: BaseException) -> str:
        frames = traceback.walk_tb(error.__traceback__)
        lines = [at for frame, at in frames if frame.f_code.co_filename == ADAPTER_FILE]
        where = "".join(f", at its line {at}" for at in lines[-1:])
        return f"{type(error).__name__}: {str(error)[:300]}{where}"

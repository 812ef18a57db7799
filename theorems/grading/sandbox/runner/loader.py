"""Runs a submission statement by statement, and finds the functions that the tasks ask for."""

import __future__

import ast
import builtins
import importlib
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import ModuleType
from typing import Any

from theorems.grading.names import copy_number
from theorems.grading.sandbox.runner.choice import Choice
from theorems.grading.sandbox.runner.failures import Failures
from theorems.grading.sandbox.runner.gaps import GAP
from theorems.grading.sandbox.runner.sources import Source
from theorems.grading.sandbox.runner.standins import DISPLAY_MODULES, Bans, Inert, Printer, stand_in
from theorems.grading.sandbox.runner.statements import Statement

__all__ = ["Loader"]

PACKAGE = "submission"  # keeps the student's `random.py` from replacing the library's
Name = tuple[str, ...]


class Loader:
    """The student's modules.

    `announce` is told of each statement before it runs. If one hangs or ends the process, the
    grader starts again with that statement's place in `skip`, and may raise `least_importance`.
    """

    def __init__(
        self,
        choice: Choice,
        bans: Bans,
        printer: Printer,
        skip: dict[str, str],
        least_importance: int,
        announce: Callable[[Statement], None],
    ) -> None:
        self.choice, self.sources, self.bans, self.skip = choice, choice.sources, bans, skip
        self.least_importance, self.announce = least_importance, announce
        self.loading = True
        failures = self._failures = Failures(
            {cell: lines for source in self.sources for cell, lines in source.lines.items()}
        )
        self.notes, self.lost = failures.notes, failures.lost
        self.note, self.explain = failures.note, failures.explain
        self._modules: dict[str, ModuleType] = {}
        self._running: list[Statement] = []
        self._builtins = vars(builtins) | {
            "__import__": self._import,
            "print": printer.print,
            "input": self._input,
            "exit": sys.exit,
            "quit": sys.exit,
            **dict.fromkeys(["display", "get_ipython", "help"], Inert()),
        }
        sys.meta_path.insert(0, bans)
        self._import_module = importlib.import_module
        vars(importlib)["import_module"] = self._checked_import_module
        vars(importlib)["reload"] = lambda module: module  # nothing is edited while it is graded

    def find(self, name: str, wanted: set[str]) -> Any:
        """The student's function or class of this name, or None."""
        for source in self.choice.candidates(name):
            self._own_module(source.module[:-1])
            function = vars(self._load(source)).get(name)
            binding = [statement for statement in source.statements if name in statement.names]
            found = callable(function) and not (
                binding and all(s.is_stub or s.error for s in binding)
            )
            # What the grader cannot run may be the answer, so nothing else stands in for it.
            unknown = GAP in self.lost.get(name, "") and any(
                s.place in self.lost[name] or not found for s in binding
            )
            if found or unknown:
                if others := self.choice.record(name, source):
                    self.note(f"{source.path} was graded in preference to {', '.join(others)}.")
                return None if unknown else function
        return None

    def account(self) -> dict[str, list[str]]:
        """Which files were graded, and what the grader needs to know how sure it can be."""
        return {
            "graded": self.choice.graded,
            "rivals": self.choice.rivals,
            "passed_over": self.choice.passed_over,
            "doubts": self.choice.doubts,
            "needed": [self.lost[name] for name in sorted(self._needed() & self.lost.keys())],
            "code": [source.path for source in self.sources if source.has_code],
        }

    def _needed(self) -> set[str]:
        return {name for source in self.sources for name in source.needs}

    def _load(self, source: Source) -> ModuleType:
        if source.path in self._modules:
            return self._modules[source.path]
        module = self._modules[source.path] = self._new_module(source)
        sys.modules[module.__name__] = module
        if not self._running:
            with suppress(OSError):
                os.chdir(os.path.dirname(str(module.__file__)))
        self._run_all(source, vars(module), source.needs)
        return module

    def _new_module(self, source: Source) -> ModuleType:
        module = ModuleType(".".join((PACKAGE, *source.module)))
        vars(module).update(
            __builtins__=self._builtins,
            __file__=os.path.join(os.environ["HOME"], source.path),
            __package__=".".join((PACKAGE, *source.path.split("/")[:-1])),
        )
        return module

    def _run_all(self, source: Source, namespace: dict[str, Any], needed: set[str]) -> None:
        for note in source.notes:
            self.note(note)
        overwritten: dict[str, tuple[Any, str]] = {}
        for statement in source.to_run(needed):
            functions = {n: namespace[n] for n in statement.names if callable(namespace.get(n))}
            self._run(statement, namespace)
            overwritten |= {name: (f, statement.place) for name, f in functions.items()}
        # As in `project = project(v)`: a trial run must not cost the function itself.
        for name, (function, place) in overwritten.items():
            if name in self.choice.wanted | source.called and not callable(namespace.get(name)):
                namespace[name] = function
                self.note(f"{place} gives the name {name} to a value. The function was kept.")
        self._load_late_imports(source, tuple(source.path.split("/")[:-1]))

    def _load_late_imports(self, source: Source, folder: Name) -> None:
        """Load helpers that a function imports when called, while a hang in one costs nothing."""
        for statement in source.statements:
            for node in ast.walk(statement.node) if statement.node else ():
                if isinstance(node, ast.Import | ast.ImportFrom):
                    dotted = getattr(node, "module", None) or node.names[0].name
                    if own := self._resolve(tuple(dotted.split(".")), folder):
                        self._own_module(own)

    def _run(self, statement: Statement, namespace: dict[str, Any]) -> None:
        place, failures = statement.place, self._failures
        if statement.node is None:
            return failures.lose(statement, f"{place} is not valid Python. {statement.error}")
        if place in self.skip:
            return failures.lose(statement, f"{place} was skipped: it {self.skip[place]}.")
        if statement.importance < self.least_importance:
            reason = f"{place} was skipped, after other top-level code had to be stopped."
            return failures.lose(statement, reason, quietly=True)
        if statement.is_stub and statement.names <= namespace.keys():
            return None  # the hand-out's empty cell, left below the student's own
        self._running.append(statement)
        try:
            if self.loading:
                self.announce(statement)
            if statement.runs:
                return self._run_file(statement.runs, namespace, statement.shares_names)
            tree = ast.Module([statement.node], [])
            flags = __future__.annotations.compiler_flag
            exec(compile(tree, statement.cell, "exec", flags), namespace)
            failures.recover(statement)
        except BaseException as error:
            failures.fail(statement, error, namespace)
            if isinstance(error, ImportError):  # one missing library must not cost the others
                for part in statement.imports_inside():
                    self._run(part, namespace)
        finally:
            self._running.pop()
            if self.loading and self._running:
                self.announce(self._running[-1])
        return None

    def _run_file(self, source: Source, namespace: dict[str, Any], shares_names: bool) -> None:
        """As %run does: afresh, and then its names become the notebook's."""
        own = namespace if shares_names else vars(self._new_module(source))
        self._run_all(source, own, self._needed())
        namespace.update({name: own[name] for name in own if not name.startswith("__")})

    def _input(self, prompt: object = "") -> str:
        """At top level it must fail, or a menu would loop for ever. In a task it is a pause."""
        if self.loading:
            raise EOFError("nobody is there to answer input()")
        return ""

    def _resolve(self, name: Name, folder: Name) -> Name | None:
        """The submitted module or folder that `import name` means, when written in `folder`."""
        files = {source.module for source in self.sources}
        if name[0] == "numpy":
            return None
        if (*folder, *name) in files:
            return (*folder, *name)
        if name[0] in sys.stdlib_module_names or name[0] in {"scipy", *DISPLAY_MODULES}:
            return None
        folders = {module[:end] for module in files for end in range(1, len(module))}
        known = sorted(files if name[0] in self.bans.names else files | folders)
        return min((own for own in known if own[-len(name) :] == name), key=len, default=None)

    def _own_module(self, name: Name) -> ModuleType:
        """The submitted module of this name, attached to its parent as Python would."""
        parent = self._own_module(name[:-1]) if name else None
        matches = [source for source in self.sources if source.module == name]
        if matches:
            module = self._load(
                max(matches, key=lambda s: (s.path.endswith(".py"), copy_number(s.path)))
            )
        else:
            dotted = ".".join((PACKAGE, *name))
            if not any(source.module[: len(name)] == name for source in self.sources):
                raise ModuleNotFoundError(f"No module named {'.'.join(name)!r} was submitted")
            module = self._modules.setdefault(dotted, ModuleType(dotted))
        if parent:
            vars(parent).setdefault(name[-1], module)
        return module

    def _import(
        self,
        name: str,
        globals: dict[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        parts = tuple(filter(None, name.split(".")))
        folder = tuple(((globals or {}).get("__package__") or PACKAGE).split(".")[1:])
        own = (
            (*folder[: len(folder) - level + 1], *parts) if level else self._resolve(parts, folder)
        )
        if own is not None:
            module = self._own_module(own)
            if vars(module) is globals and name:  # a file that is named after what it imports
                self.bans.check(name)
            for item in fromlist or ():
                child = (*own, item)
                if not hasattr(module, item) and self._resolve(child, ()) == child:
                    self._own_module(child)
            return module if fromlist else self._own_module(own[: len(own) - len(parts) + 1])
        self.bans.check(name)
        if parts[0] in DISPLAY_MODULES:
            return stand_in(name)
        return self.bans.view(builtins.__import__(name, fromlist=fromlist or ()))

    def _checked_import_module(self, name: str, package: str | None = None) -> Any:
        caller = sys._getframe(1)
        if caller.f_builtins is not self._builtins:
            return self._import_module(name, package)
        level = len(name) - len(name.lstrip("."))
        return self._import(name, caller.f_globals, fromlist=["__name__"], level=level)

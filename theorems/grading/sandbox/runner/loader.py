"""Runs a submission statement by statement, and finds the functions that the tasks ask for."""

import __future__

import ast
import builtins
import importlib
import os
import re
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import ModuleType
from typing import Any

from theorems.grading.sandbox.runner.sources import Source
from theorems.grading.sandbox.runner.standins import DISPLAY_MODULES, Bans, Inert, Printer, Pylab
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
        sources: list[Source],
        bans: Bans,
        printer: Printer,
        skip: dict[str, str],
        least_importance: int,
        announce: Callable[[Statement], None],
    ) -> None:
        self.sources, self.bans, self.skip = sources, bans, skip
        self.least_importance, self.announce = least_importance, announce
        self.loading = True
        self.notes: list[str] = []
        self.lost: dict[str, str] = {}  # why each name that a failed statement binds is missing
        self._modules: dict[str, ModuleType] = {}
        self._running: list[Statement] = []
        self._lines = {cell: lines for source in sources for cell, lines in source.lines.items()}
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

    def find(self, name: str, wanted: set[str]) -> Any:
        """The student's function of this name, or None."""

        def defined(source: Source) -> set[str]:
            written = (s for s in source.statements if not s.is_stub and not s.is_import)
            return wanted & {name for statement in written for name in statement.names}

        def preference(source: Source) -> tuple[Any, ...]:
            draft = re.search(r"(?i)(?<![a-z])(old|backup|bak|draft|copy)(?![a-z])", source.path)
            copy = re.search(r"(?:\((\d+)\)|-(\d+))\.", source.path)
            newest = int(copy[1] or copy[2]) if copy else 0
            return name not in defined(source), bool(draft), -len(defined(source)), -newest

        candidates = [
            source
            for source in self.sources
            if len(self.sources) == 1
            or any(name in s.names and not s.is_stub for s in source.statements)
        ]
        for source in sorted(candidates, key=preference):
            self._own_module(source.module[:-1])
            function = vars(self._load(source)).get(name)
            binding = [statement for statement in source.statements if name in statement.names]
            if callable(function) and not (binding and all(s.is_stub or s.error for s in binding)):
                if others := [s.path for s in candidates if s is not source and name in defined(s)]:
                    self.note(f"{source.path} was graded in preference to {', '.join(others)}.")
                return function
        return None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def explain(self, error: BaseException) -> str:
        """The exception, with the student's own lines and nobody else's."""
        try:
            message = str(error)[:500]
        except Exception:
            message = ""
        parts = [f"{type(error).__name__}: {message}".removesuffix(": ")]
        frames = [(f.f_code.co_filename, at) for f, at in traceback.walk_tb(error.__traceback__)]
        own = [(cell, at) for cell, at in dict.fromkeys(frames) if cell in self._lines and at]
        for cell, at in own[-3:]:
            parts.append(f"    {cell}, line {at}: {self._lines[cell][at - 1].strip()[:200]}")
        if isinstance(error, NameError | ImportError | AttributeError):
            for name in re.findall(r"'(\w+)'", message) + ["*"] * isinstance(error, NameError):
                if name in self.lost:
                    parts.append(f"That name is missing because {self.lost[name]}")
                    break
        return "\n".join(parts)

    def _load(self, source: Source) -> ModuleType:
        if source.path in self._modules:
            return self._modules[source.path]
        module = self._modules[source.path] = ModuleType(".".join((PACKAGE, *source.module)))
        sys.modules[module.__name__] = module
        folder = source.path.split("/")[:-1]
        vars(module).update(
            __builtins__=self._builtins,
            __file__=os.path.join(os.environ["HOME"], source.path),
            __package__=".".join((PACKAGE, *folder)),
        )
        if not self._running:
            with suppress(OSError):
                os.chdir(os.path.dirname(str(module.__file__)))
        for note in source.notes:
            self.note(note)
        for statement in source.statements:
            self._run(statement, vars(module))
        self._load_late_imports(source, tuple(folder))
        return module

    def _load_late_imports(self, source: Source, folder: Name) -> None:
        """Load helpers that a function imports when called, while a hang in one costs nothing."""
        for statement in source.statements:
            for node in ast.walk(statement.node) if statement.node else ():
                if isinstance(node, ast.Import | ast.ImportFrom):
                    dotted = getattr(node, "module", None) or node.names[0].name
                    if own := self._resolve(tuple(dotted.split(".")), folder):
                        self._own_module(own)

    def _run(self, statement: Statement, namespace: dict[str, Any]) -> None:
        place = statement.place
        if statement.node is None:
            return self._lose(statement, f"{place} is not valid Python. {statement.error}")
        if place in self.skip:
            return self._lose(statement, f"{place} was skipped: it {self.skip[place]}.")
        if statement.importance < self.least_importance:
            reason = f"{place} was skipped, after other top-level code had to be stopped."
            return self.lost.update(dict.fromkeys(statement.names, reason))
        if statement.is_stub and statement.names <= namespace.keys():
            return None  # the hand-out's empty cell, left below the student's own
        self._running.append(statement)
        try:
            if self.loading:
                self.announce(statement)
            tree = ast.Module([statement.node], [])
            flags = __future__.annotations.compiler_flag
            exec(compile(tree, statement.cell, "exec", flags), namespace)
        except BaseException as error:
            self._lose(statement, f"{place} failed with {self.explain(error)}")
        finally:
            self._running.pop()
            if self.loading and self._running:
                self.announce(self._running[-1])
        return None

    def _lose(self, statement: Statement, reason: str) -> None:
        self.note(reason)
        self.lost.update(dict.fromkeys(statement.names, reason))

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
            module = self._load(min(matches, key=lambda source: not source.path.endswith(".py")))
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
            return Pylab() if name == "pylab" else Inert()
        return self.bans.view(builtins.__import__(name, fromlist=fromlist or ()))

    def _checked_import_module(self, name: str, package: str | None = None) -> Any:
        caller = sys._getframe(1)
        if caller.f_builtins is not self._builtins:
            return self._import_module(name, package)
        level = len(name) - len(name.lstrip("."))
        return self._import(name, caller.f_globals, fromlist=["__name__"], level=level)

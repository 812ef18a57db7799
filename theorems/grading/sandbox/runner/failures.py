"""What went wrong in a submission's top-level code, told once and by its first cause."""

import os
import re
import traceback
from typing import Any

from theorems.grading.sandbox.runner.gaps import GAP, library_gap
from theorems.grading.sandbox.runner.statements import Statement

__all__ = ["Failures"]


class Failures:
    """`lines` has the text of each of the student's files and cells."""

    def __init__(self, lines: dict[str, list[str]]) -> None:
        self.notes: list[str] = []
        self.lost: dict[str, str] = {}  # why each name that a failed statement binds is missing
        self._lines = lines
        self._spoilt: dict[str, str] = {}  # those, and the values that it may have left half made
        self._causes: dict[str, str] = {}

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def lose(self, statement: Statement, reason: str, quietly: bool = False) -> None:
        if not quietly:
            self.note(reason)
        for known in (self.lost, self._spoilt):
            known.update(dict.fromkeys(statement.names, reason))

    def recover(self, statement: Statement) -> None:
        for name in statement.names - {"*"}:
            self.lost.pop(name, None)
            self._spoilt.pop(name, None)

    def fail(self, statement: Statement, error: BaseException, namespace: dict[str, Any]) -> None:
        """A statement that fails because an earlier one did gets no note of its own."""
        file = _missing_file(error)
        cause = file or library_gap(error)
        inherited = (self._spoilt[name] for name in sorted(statement.reads) if name in self._spoilt)
        reason = self._causes.get(cause) if cause else next(inherited, None)
        if reason is None:
            if file:
                reason = f"{statement.place} reads {file}, which was not found, and was skipped."
            else:
                reason = f"{statement.place} failed with {self.explain(error)}"
            self._causes[cause] = reason
            self.note(reason)
        self.lose(statement, reason, quietly=True)
        for name in statement.reads:
            if isinstance(namespace.get(name), list | dict | set):
                self._spoilt[name] = reason

    def explain(self, error: BaseException) -> str:
        """The exception, with the student's own lines and nobody else's."""
        try:
            message, gap = str(error)[:500], library_gap(error)
        except Exception:
            message = gap = ""
        parts = [f"{type(error).__name__}: {message}".removesuffix(": ")]
        frames = [(f.f_code.co_filename, at) for f, at in traceback.walk_tb(error.__traceback__)]
        own = [(cell, at) for cell, at in dict.fromkeys(frames) if cell in self._lines and at]
        for cell, at in own[-3:]:
            line = "".join(self._lines[cell][at - 1 : at])
            parts.append(f"    {cell}, line {at}: {line.strip()[:200]}")
        if isinstance(error, NameError | ImportError | AttributeError):
            for name in re.findall(r"'(\w+)'", message) + ["*"] * isinstance(error, NameError):
                if name in self.lost:
                    parts.append(f"That name is missing because {self.lost[name]}")
                    break
        return "\n".join(parts + [gap] * (bool(gap) and GAP not in parts[-1]))


def _missing_file(error: BaseException) -> str:
    if not isinstance(error, FileNotFoundError | PermissionError):
        return ""
    said = re.match(r"(.+) not found\.$|a submission may not open '(.+)', outside", str(error))
    path = error.filename or (said and (said[1] or said[2])) or ""
    return os.path.basename(str(path))[:100]

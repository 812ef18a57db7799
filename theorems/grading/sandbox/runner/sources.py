"""Which files of a submission are code, and the statements in each script and notebook."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from theorems.grading.decoding import guesses
from theorems.grading.sandbox.runner.statements import Statement, split

__all__ = ["Source", "read_sources"]

PYTHON_CELL_MAGICS = {"time", "timeit", "capture", "prun", "python", "python3"}
PROSE_SUFFIXES = {".md", ".rst", ".html", ".htm", ".tex", ".pdf", ".csv", ".log", ".pyi", ".pyc"}


@dataclass
class Source:
    """A script or a notebook. `lines` has the text of each cell, for quoting in a traceback."""

    path: str
    statements: list[Statement] = field(default_factory=list)
    lines: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, cell: str, text: str) -> None:
        self.lines[cell] = text.split("\n")
        self.statements += split(cell, text)

    @property
    def errors(self) -> int:
        return sum(bool(statement.error) for statement in self.statements)

    @property
    def module(self) -> tuple[str, ...]:
        """Its dotted name, without what browsers and Canvas add to a repeated file name."""
        path = PurePosixPath(self.path)
        stem = re.sub(r"\s*\(\d+\)$|-\d+$", "", path.name.partition(".")[0])
        return path.parent.parts if stem == "__init__" else (*path.parent.parts, stem)


def read_sources(files: dict[str, bytes], wanted: set[str]) -> list[Source]:
    """The code among `files`. A file of another type counts if it defines a `wanted` function."""
    defines_wanted = re.compile(rf"\bdef\s+(?:{'|'.join(map(re.escape, wanted))})\s*\(")
    sources = []
    for path, data in files.items():
        suffixes = [suffix.lower() for suffix in PurePosixPath(path).suffixes] or [""]
        if len(files) > 1 and suffixes[-1] in PROSE_SUFFIXES:
            continue
        named_as_code = len(files) == 1 or {".py", ".ipynb"} & set(suffixes)
        if not named_as_code and not defines_wanted.search(next(guesses(data))[0]):
            continue
        # Of the code pages that could have made these bytes, take the one that reads as Python.
        readings = []
        for text, page in guesses(data):
            readings.append((page, list(_read(path, text, defines_wanted))))
            if not readings[-1][1][-1].errors:
                break
        page, found = min(readings, key=lambda reading: reading[1][-1].errors)
        if page:
            found[-1].notes.append(f"{path} is not UTF-8, and was read as {page}.")
        sources += found
    return sources


def _read(path: str, text: str, defines_wanted: re.Pattern[str]) -> Iterator[Source]:
    """The files that `text` writes with %%writefile, then `text` itself."""
    source = Source(path)
    if not text.lstrip().startswith("{") and not (".ipynb" in path and '"cell_type"' in text):
        source.add(path, text)
        yield source
        return
    try:
        cells = _cells(json.loads(text, strict=False))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cells = _surviving_cells(text)
        source.notes.append(
            f"{path} is a damaged notebook ({error}); {len(cells)} of its cells could be read."
        )
    for number, (kind, body) in enumerate(cells, start=1):
        cell = f"{path}, cell {number}"
        if kind != "code":
            if defines_wanted.search(body):
                _adopt(source, cell, body, [code for kind, code in cells if kind == "code"])
            continue
        magic = re.match(r"\s*%%(\w+)(.*)", body)
        if magic and magic[1] in ("writefile", "file") and magic[2].strip().endswith(".py"):
            written = Source(str(PurePosixPath(path).parent / magic[2].split()[-1]))
            written.add(cell, body)
            yield written
        elif not magic or magic[1] in PYTHON_CELL_MAGICS:
            source.add(cell, body)
    yield source


def _adopt(source: Source, cell: str, body: str, code: list[str]) -> None:
    """Run a text cell that is all Python and is the only place where a function is defined."""
    statements = split(cell, body)
    names = re.findall(r"^def\s+(\w+)", body, re.MULTILINE)
    elsewhere = {
        name
        for other in code
        if any(name in other for name in names)
        for statement in split(cell, other)
        if not statement.is_stub
        for name in statement.names
    }
    if not any(statement.error for statement in statements) and not elsewhere & set(names):
        source.add(cell, body)
        source.notes.append(f"{cell} holds code but is not a code cell. It was run as one.")


def _cells(notebook: Any) -> list[tuple[str, str]]:
    cells = notebook["cells"] if "cells" in notebook else notebook["worksheets"][0]["cells"]
    return [
        (cell.get("cell_type") or "code", _joined(cell.get("source") or cell.get("input") or ""))
        for cell in cells
    ]


def _surviving_cells(text: str) -> list[tuple[str, str]]:
    """The cells of a notebook that was cut short or has a merge conflict in it."""
    cells, kind = [], "code"
    for key in re.finditer(r'(?<!\\)"(cell_type|source)"\s*:\s*', text):
        try:
            value, _ = json.JSONDecoder(strict=False).raw_decode(text, key.end())
            if key[1] == "source":
                cells.append((kind, _joined(value)))
            else:
                kind = value
        except (ValueError, TypeError, RecursionError):
            continue
    return cells


def _joined(source: str | list[str]) -> str:
    return re.sub(r"\r\n?", "\n", "".join(source))

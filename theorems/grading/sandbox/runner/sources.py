"""Which files of a submission are code, and the statements in each script and notebook."""

import ast
import json
import posixpath
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from theorems.grading.decoding import guesses
from theorems.grading.names import original
from theorems.grading.sandbox.runner.magics import arguments, called_magic, cell_magic, unexported
from theorems.grading.sandbox.runner.statements import Statement, split

__all__ = ["DAMAGED", "Source", "read_sources"]

DAMAGED = "is a damaged notebook"
# IPython runs these apart, so what they define does not last.
APART = ("timeit", "python", "python3")
PROSE_SUFFIXES = {".md", ".rst", ".html", ".htm", ".tex", ".csv", ".log", ".pyi", ".pyc"}


@dataclass(eq=False)
class Source:
    """A script or a notebook. `lines` has the text of each cell, for quoting in a traceback."""

    path: str
    statements: list[Statement] = field(default_factory=list)
    lines: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    written: dict[str, "Source"] = field(default_factory=dict)  # by %%writefile, as last written

    def add(self, cell: str, text: str) -> None:
        magic, line, body = cell_magic(text)
        if magic in ("writefile", "file"):
            self._write(cell, line, body)
        elif not magic:
            self.lines[cell] = body.split("\n")
            for statement in split(cell, body):
                self._take(statement)

    @property
    def errors(self) -> int:
        return sum(bool(statement.error) for statement in self.statements)

    @property
    def module(self) -> tuple[str, ...]:
        """Its dotted name, without what browsers and Canvas add to a repeated file name."""
        path = PurePosixPath(original(self.path))
        stem = path.name.partition(".")[0]
        return path.parent.parts if stem == "__init__" else (*path.parent.parts, stem)

    @cached_property
    def defined(self) -> set[str]:
        """The names that it gives a meaning of its own."""
        own = (s for s in self.statements if not (s.is_stub or s.is_import or s.in_main))
        return {name for statement in own for name in statement.names}

    @cached_property
    def imports(self) -> set[str]:
        """Every part of every dotted name that it imports."""
        nodes = (node for s in self.statements if s.node for node in ast.walk(s.node))
        dotted = (
            node.name if isinstance(node, ast.alias) else node.module or ""
            for node in nodes
            if isinstance(node, ast.alias | ast.ImportFrom)
        )
        return {part for name in dotted for part in name.split(".")}

    @cached_property
    def called(self) -> set[str]:
        """The global names that its functions call."""
        return {
            node.func.id
            for statement in self.statements
            for node in (ast.walk(statement.node) if statement.node else ())
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
            if node.func.id in statement.needs
        }

    @cached_property
    def needs(self) -> set[str]:
        """The global names that its functions look up."""
        return {name for statement in self.statements for name in statement.needs}

    @property
    def has_code(self) -> bool:
        """Whether there is a function in it, even an empty or a broken one."""
        texts = (line for lines in self.lines.values() for line in lines)
        return any(re.search(r"\bdef \w+ *\(|\blambda\b.*:", text) for text in texts)

    def to_run(self, wanted: set[str]) -> list[Statement]:
        """Of the block under `if __name__ == ...`, only what sets a `wanted` name."""
        outside = {name for s in self.statements if not s.in_main for name in s.names}
        needed = wanted - outside
        kept = []
        for statement in reversed(self.statements):
            if statement.in_main and not statement.names & needed:
                continue
            if statement.in_main:
                needed |= statement.reads - outside
            kept.append(statement)
        return kept[::-1]

    def beside(self, file: str) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(self.path), file))

    def _take(self, statement: Statement) -> None:
        match called_magic(statement.node):
            case [magic, line, body]:
                return self.add(statement.place, f"%%{magic} {line}\n{body}")
            case ["time" | "prun" | "pylab" as magic, line]:
                return self.add(statement.place, f"%{magic} {line}")
            case ["cd", line]:
                folder = arguments(line)[1]
                statement.node = _quietly(f"__import__('os').chdir({folder!r})")
            case ["run" | "load" as magic, line]:
                options, file = arguments(line)
                statement.shares_names = magic == "load" or "-i" in options
                path = self.beside(file if "." in posixpath.basename(file) else f"{file}.py")
                statement.runs = self.written.get(path) or Source(path)  # found by _link
        return self.statements.append(statement)

    def _write(self, cell: str, line: str, body: str) -> None:
        options, file = arguments(line)
        appends, path = bool({"-a", "--append"} & {*options}), self.beside(file)
        code = f"__import__('pathlib').Path({file!r}).open({'wa'[appends]!r}).write({body!r})"
        self.statements.append(Statement(cell, 1, line, _quietly(code)))
        if path.endswith(".py"):
            before = self.written.get(path) if appends else None
            written = self.written[path] = Source(path)
            if before:
                written.statements += before.statements
            written.add(cell, f"\n{body}")
            self.lines |= written.lines


def read_sources(files: dict[str, bytes], wanted: set[str]) -> list[Source]:
    """The code among `files`. A file of another type counts if it defines a `wanted` function."""
    defines_wanted = re.compile(rf"\bdef\s+(?:{'|'.join(map(re.escape, wanted))})\s*\(")
    code: list[str] = []
    prose: list[str] = []
    for path, data in files.items():
        suffixes = [suffix.lower() for suffix in PurePosixPath(path).suffixes] or [""]
        if {".py", ".ipynb"} & set(suffixes) and suffixes[-1] not in PROSE_SUFFIXES:
            code.append(path)
        elif wanted and defines_wanted.search(next(guesses(data))[0]):
            (prose if suffixes[-1] in PROSE_SUFFIXES else code).append(path)
    sources = [_decoded(path, files[path], defines_wanted) for path in code]
    if not sources:  # a page of text counts only if its code can be run as it stands
        pages = (_decoded(path, files[path], defines_wanted) for path in prose)
        sources = [p for p in pages if any(s.node and s.names & wanted for s in p.statements)]
    return _link(sources)


def _decoded(path: str, data: bytes, defines_wanted: re.Pattern[str]) -> Source:
    """Of the code pages that could have made these bytes, take the one that reads as Python."""
    readings = []
    for text, page in guesses(data):
        readings.append((page, _read(path, text, defines_wanted)))
        if not readings[-1][1].errors:
            break
    page, source = min(readings, key=lambda reading: reading[1].errors)
    if page:
        source.notes.append(f"{path} is not UTF-8, and was read as {page}.")
    return source


def _link(handed_in: list[Source]) -> list[Source]:
    """Add the files that notebooks write, and find the file of each %run."""
    sources = []
    for source in handed_in:
        for path, written in source.written.items():
            for other in handed_in:
                if other.path == path:  # Jupyter would overwrite it; it may still be the answer
                    other.path = f"{path} (as handed in)"
            sources.append(written)
    sources += handed_in
    links = [(s, each) for s in sources for each in s.statements if each.runs]
    for source, statement in links:
        if (target := statement.runs) and not target.lines:
            name = posixpath.basename(target.path)
            alike = [s for s in sources if posixpath.basename(original(s.path)) == name]
            statement.runs = None
            found = min(alike, key=lambda s: s.path != target.path, default=None)
            if found is None:
                source.notes.append(f"{statement.place} runs {name}, which was not handed in.")
            elif not _leads_to(found, source):
                statement.runs = found
    return sources


def _leads_to(start: Source, end: Source) -> bool:
    return start is end or any(s.runs and _leads_to(s.runs, end) for s in start.statements)


def _quietly(code: str) -> ast.stmt:
    """A magic's work on files. IPython only prints a message if it fails."""
    return ast.parse(f"with __import__('contextlib').suppress(OSError): {code}").body[0]


def _read(path: str, text: str, defines_wanted: re.Pattern[str]) -> Source:
    source = Source(path)
    if not text.lstrip().startswith("{") and not (".ipynb" in path and '"cell_type"' in text):
        # In a script, a first line such as %%writefile is left over from the cell that it was.
        source.add(path, re.sub(r"\A(\s*)%%.*", r"\1", unexported(text)))
        return source
    try:
        cells = _cells(json.loads(text, strict=False))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cells = _surviving_cells(text)
        source.notes.append(f"{path} {DAMAGED} ({error}); {len(cells)} of its cells could be read.")
    code = [body for kind, body in cells if kind == "code" and cell_magic(body)[0] not in APART]
    for number, (kind, body) in enumerate(cells, start=1):
        cell = f"{path}, cell {number}"
        if kind == "code" and cell_magic(body)[0] not in APART:
            source.add(cell, body)
        elif defines_wanted.search(body):
            _adopt(source, cell, re.sub(r"\A(\s*)%%.*", r"\1", body), code)
    return source


def _adopt(source: Source, cell: str, body: str, code: list[str]) -> None:
    """Run a cell that Jupyter would not, if it is all Python and alone defines a function."""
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
        source.notes.append(
            f"{cell} holds code but is not a code cell of the usual kind. It was run."
        )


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

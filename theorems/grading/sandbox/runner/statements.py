"""A cell or a script as a list of top-level statements, so that a broken one costs only itself."""

import ast
import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from theorems.grading.sandbox.runner.gaps import syntax_gap
from theorems.grading.sandbox.runner.magics import line_as_python, unprompted

if TYPE_CHECKING:
    from theorems.grading.sandbox.runner.sources import Source

__all__ = ["Statement", "split"]

Function = ast.FunctionDef | ast.AsyncFunctionDef
Import = ast.Import | ast.ImportFrom
Assignment = ast.Assign | ast.AnnAssign | ast.AugAssign

STARTS_STATEMENT = re.compile(r"(?!(?:else|elif|except|finally)\b)[^\s#)\]}]")
UNFINISHED = re.compile(r"never closed|unterminated triple|unexpected EOF")
LONGEST_STATEMENT = 200  # in unindented lines


@dataclass
class Statement:
    """One top-level statement. `node` is None, and `error` says why, if it does not parse."""

    cell: str
    line: int
    text: str
    node: ast.stmt | None = None
    error: str = ""
    in_main: bool = False  # under `if __name__ == "__main__":`
    runs: "Source | None" = None  # the file, if this is a %run
    shares_names: bool = False  # %run -i

    @property
    def place(self) -> str:
        return f"{self.cell}, line {self.line}"

    @cached_property
    def names(self) -> set[str]:
        """The global names that it binds."""
        if self.runs:
            return self.runs.defined
        if self.node is None:
            bound = re.findall(r"(?m)^\s*(?:def|class)\s+(\w+)|^(\w+)\s*=", self.text)
            return {defined or assigned for defined, assigned in bound}
        return {name for node in _outside_functions(self.node) for name in _bound_by(node)}

    @cached_property
    def reads(self) -> set[str]:
        """The names that running it looks up."""
        return _loaded(_outside_functions(self.node)) if self.node else set()

    @cached_property
    def needs(self) -> set[str]:
        """The global names that its functions look up when they are called."""
        needed = set()
        for node in ast.walk(self.node) if self.node else ():
            if isinstance(node, Function | ast.Lambda):
                inside = list(ast.walk(node))
                local = {n.arg for n in inside if isinstance(n, ast.arg)}
                local |= {name for n in inside[1:] for name in _bound_by(n)}
                shared = {name for n in inside if isinstance(n, ast.Global) for name in n.names}
                needed |= _loaded(inside) - (local - shared)
        return needed

    def imports_inside(self) -> list["Statement"]:
        """The imports in a try or an if, each as a statement of its own."""
        if not isinstance(self.node, ast.Try | ast.If):
            return []
        nodes = [node for node in self.node.body if isinstance(node, Import)]
        return [replace(self, line=n.lineno, node=n) for node in nodes for n in _parts(node)]

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, Import)

    @property
    def is_stub(self) -> bool:
        """Whether it is a function with nothing in it but a placeholder."""
        return isinstance(self.node, Function) and all(map(_is_placeholder, self.node.body))

    @property
    def importance(self) -> int:
        """2 for a definition, 1 for a computed value that one may need, 0 for a demonstration."""
        if isinstance(self.node, Assignment):
            calls = any(isinstance(node, ast.Call) for node in _outside_functions(self.node))
            return 1 if calls else 2
        if self.runs or isinstance(self.node, Function | ast.ClassDef | Import):
            return 2
        inside = _outside_functions(self.node) if self.node else ()
        return int(any(isinstance(node, Function | ast.ClassDef | Import) for node in inside))


def split(cell: str, text: str) -> list[Statement]:
    """The statements of `text`, which messages will call `cell`."""
    lines = textwrap.dedent(text).split("\n")
    with suppress(SyntaxError):
        return _statements(cell, lines, 0, len(lines))
    first = next((line for line in lines if line.strip()), "")
    if indent := first[: len(first) - len(first.lstrip())]:  # IPython forgives this one
        with suppress(SyntaxError):
            return _statements(cell, [line.removeprefix(indent) for line in lines], 0, len(lines))
    return list(_salvage(cell, unprompted(lines)))


def _salvage(cell: str, lines: list[str]) -> Iterator[Statement]:
    """Cut at unindented lines, and join the pieces again only while one is plainly unfinished."""
    cuts = [
        number
        for number, line in enumerate(lines)
        if number and STARTS_STATEMENT.match(line) and not lines[number - 1].startswith("@")
    ]
    cuts = [0, *cuts, len(lines)]
    piece = 0
    while piece + 1 < len(cuts):
        start, errors = cuts[piece], []
        piece += 1
        for end in range(piece, min(piece + LONGEST_STATEMENT, len(cuts))):
            try:
                yield from _statements(cell, lines, start, cuts[end])
            except SyntaxError as error:
                errors.append(error)
                if UNFINISHED.search(error.msg):
                    continue
            else:
                piece, errors = end, []
            break
        if errors:
            line = min(start + (errors[0].lineno or 1), len(lines))
            reason = f"{type(errors[0]).__name__}: {errors[0].msg}\n    {lines[line - 1].strip()}"
            text = "\n".join(lines[start : cuts[piece]])
            yield Statement(cell, line, text, error=f"{reason}\n{syntax_gap(text)}".rstrip())


def _statements(cell: str, lines: list[str], start: int, end: int) -> list[Statement]:
    tree = ast.increment_lineno(_parse(lines[start:end]), start)
    return [
        Statement(cell, part.lineno, lines[part.lineno - 1], part, in_main=in_main)
        for top in tree.body
        for node, in_main in _unguarded(top)
        for part in _parts(node)
    ]


def _parse(lines: list[str]) -> ast.Module:
    """A line counts as a magic only if Python rejects it: `% n` may continue an expression."""
    while True:
        try:
            return ast.parse("\n".join(lines))
        except SyntaxError as error:
            at = min(error.lineno or 1, len(lines)) - 1
            python = line_as_python(lines[at])
            if python is None:
                raise
            end = at
            while python.endswith("pass") and lines[end].endswith("\\") and end + 1 < len(lines):
                end += 1
            lines[at : end + 1] = [python] + [""] * (end - at)
        except (ValueError, RecursionError, MemoryError) as error:
            raise SyntaxError(f"Python cannot read this ({error})") from error


def _parts(node: ast.stmt) -> list[ast.stmt]:
    if isinstance(node, ast.Import):  # in `import cvxpy, numpy`, the first must not lose the second
        return [ast.copy_location(ast.Import([alias]), node) for alias in node.names]
    return [node]


def _unguarded(node: ast.stmt) -> list[tuple[ast.stmt, bool]]:
    """Each statement, and whether it is part of the demonstration under `if __name__ == ...`."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'":
        # The functions may lean on what the block imports or defines.
        inside = [(part, not isinstance(part, Import | Function)) for part in node.body]
        return [*inside, *((part, False) for part in node.orelse)]
    return [(node, False)]


def _loaded(nodes: Iterable[ast.AST]) -> set[str]:
    nodes = list(nodes)
    updated = [node.target for node in nodes if isinstance(node, ast.AugAssign)]
    names = (node for node in nodes if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Load) or name in updated}


def _outside_functions(node: ast.AST) -> Iterator[ast.AST]:
    pending = [node]
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, Function | ast.ClassDef | ast.Lambda):
            pending.extend(ast.iter_child_nodes(node))


def _bound_by(node: ast.AST) -> list[str]:
    if isinstance(node, Function | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.alias):
        return [node.asname or node.name.partition(".")[0]]
    return [node.id] if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) else []


def _is_placeholder(node: ast.stmt) -> bool:
    if isinstance(node, ast.Raise):
        return "NotImplemented" in ast.unparse(node)
    constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return constant or isinstance(node, ast.Pass)

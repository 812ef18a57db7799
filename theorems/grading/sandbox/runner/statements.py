"""A cell or a script as a list of top-level statements, so that a broken one costs only itself."""

import ast
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

__all__ = ["Statement", "split"]

Function = ast.FunctionDef | ast.AsyncFunctionDef
Import = ast.Import | ast.ImportFrom
Assignment = ast.Assign | ast.AnnAssign | ast.AugAssign

# Lines that only IPython understands, and the Python that stands in for each.
MAGICS = (
    (r"(\s*)%(?:time|prun)\s+(\w.*)", r"\1\2"),
    (r"%pylab.*", "from pylab import *"),
    (r"()%run\s+(?:-\w\s+)*['\"]?(?:\./)?(\w+)(?:\.py|\.ipynb)?['\"]?\s*", r"from \2 import *"),
    (r"(\s*)(?:[\w, ]+=\s*)?[%!?].*", r"\1pass"),
    (r"(\s*)(?:[\w.]+\?\??\s*|(?:pip3?|conda) install .*)", r"\1pass"),
)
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

    @property
    def place(self) -> str:
        return f"{self.cell}, line {self.line}"

    @cached_property
    def names(self) -> set[str]:
        """The global names that it binds."""
        if self.node is None:
            return set(re.findall(r"^\s*def\s+(\w+)", self.text, re.MULTILINE))
        return {name for node in _outside_functions(self.node) for name in _bound_by(node)}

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
        if isinstance(self.node, Function | ast.ClassDef | Import):
            return 2
        inside = _outside_functions(self.node) if self.node else ()
        return int(any(isinstance(node, Function | ast.ClassDef | Import) for node in inside))


def split(cell: str, text: str) -> list[Statement]:
    """The statements of `text`, which messages will call `cell`."""
    lines = textwrap.dedent(text).split("\n")
    try:
        return list(_statements(cell, lines, 0, len(lines)))
    except SyntaxError:
        return list(_salvage(cell, lines))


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
            yield Statement(cell, line, "\n".join(lines[start : cuts[piece]]), error=reason)


def _statements(cell: str, lines: list[str], start: int, end: int) -> list[Statement]:
    tree = ast.increment_lineno(_parse(lines[start:end]), start)
    nodes = [part for node in tree.body for part in _parts(node)]
    return [Statement(cell, node.lineno, lines[node.lineno - 1], node) for node in nodes]


def _parse(lines: list[str]) -> ast.Module:
    """A line counts as a magic only if Python rejects it: `% n` may continue an expression."""
    while True:
        try:
            return ast.parse("\n".join(lines))
        except SyntaxError as error:
            at = min(error.lineno or 1, len(lines)) - 1
            for pattern, python in MAGICS:
                if magic := re.fullmatch(pattern, lines[at]):
                    lines[at] = magic.expand(python)
                    break
            else:
                raise
        except (ValueError, RecursionError, MemoryError) as error:
            raise SyntaxError(f"Python cannot read this ({error})") from error


def _parts(node: ast.stmt) -> list[ast.stmt]:
    if isinstance(node, ast.Import):  # in `import cvxpy, numpy`, the first must not lose the second
        return [ast.copy_location(ast.Import([alias]), node) for alias in node.names]
    if isinstance(node, ast.If) and re.fullmatch(r"__name__ == '__main__'", ast.unparse(node.test)):
        # The block is not run, but the functions may lean on what it imports or defines.
        return [*(part for part in node.body if isinstance(part, Import | Function)), *node.orelse]
    return [node]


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

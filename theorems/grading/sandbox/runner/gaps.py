"""Failures that may be the grader's: a library, a name or a syntax that its Python lacks."""

import ast
import re
import sys

__all__ = ["GAP", "OTHER_VERSION", "library_gap", "syntax_gap"]

GAP = "The grader's Python lacks "  # the grader looks for a line with this
OTHER_VERSION = "which another version may have."
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
# Syntax by the release that brought it, and what older Python can read in its place.
NEWER_SYNTAX = (
    ((3, 11), r"\bexcept\s*\*", "except "),
    ((3, 11), r"(?<=[\w\])])\[([^\[\]]*)\*(?=\w|\()", r"[\1"),
    ((3, 12), r"(?m)^(\s*)type\s+(\w+)(\[.*?\])?\s*=", r"\1\2 ="),
    ((3, 12), r"\b((?:def|class)\s+\w+)\[.*?\](?=\s*[(:])", r"\1"),
    ((3, 14), r"\bexcept\s+([\w.]+(?:\s*,\s*[\w.]+)+)\s*:", r"except (\1):"),
    ((3, 14), r"(?<![\w'\"])t(?=['\"])", "f"),
)
NEWER_NAMES = {
    *("math.cbrt", "math.exp2", "math.sumprod", "math.fma", "itertools.batched", "typing.Self"),
    *("numpy.matvec", "numpy.vecmat", "numpy.cumulative_sum", "numpy.unstack", "copy.replace"),
}
REMOVED_NAMES = {"numpy.trapz", "numpy.in1d", "numpy.row_stack", "numpy.math", "numpy.product"}
F_STRING = re.compile(r"(?i)(?<![\w'\"])(?:fr?|rf)('''|\"\"\"|'|\")")
STRING = re.compile(r"""(['"])(?:\\.|(?!\1).)*\1""")


def library_gap(error: BaseException) -> str:
    """A line on what is lacking, if `error` would not have been raised everywhere."""
    text = str(error.args[0]) if error.args else ""
    if isinstance(error, ModuleNotFoundError) and error.name:
        return f"{GAP}the module {error.name}, and it was not handed in."
    if type(error) is ImportError and (name := re.match(r"cannot import name '(\w+)'", text)):
        own = (error.name or "submission").partition(".")[0] == "submission"
        return "" if own else _lacks(f"{error.name}.{name[1]}")
    if isinstance(error, AttributeError):
        if removed := re.match(r"`([\w.]+)` was removed", text):
            return _lacks(removed[1].replace("np.", "numpy."))
        if absent := re.match(r"module '([\w.]+)' has no attribute '(\w+)'", text):
            dotted = f"{absent[1]}.{absent[2]}"
            if dotted in NEWER_NAMES | REMOVED_NAMES or "deprecated alias" in text:
                return _lacks(dotted)
    return ""


def syntax_gap(text: str) -> str:
    """A line on what is lacking, if a statement that does not parse would in a later Python."""
    needs, older = (0, 0), text
    for release, pattern, plain in NEWER_SYNTAX:
        if release > sys.version_info[:2] and re.search(pattern, older):
            needs, older = release, re.sub(pattern, plain, older)
    if not _parses(older) and sys.version_info < (3, 12):
        needs, older = max(needs, (3, 12)), _without_f_strings(older)
    if older == text or not _parses(older):
        return ""
    return f"{GAP}this syntax: it is Python {VERSION}, and the code needs {needs[0]}.{needs[1]}."


def _lacks(name: str) -> str:
    return f"{GAP}{name}, {OTHER_VERSION}"


def _without_f_strings(text: str) -> str:
    """Each f-string as a tuple of its fields. Since 3.12 a field may hold any quotes."""
    at = 0
    while start := F_STRING.search(text, at):
        fields: list[str] = []
        at, depth, opened = start.end(), 0, 0
        while at < len(text) and (depth or not text.startswith(start[1], at)):
            if not depth and (text.startswith(("{{", "\\\\", "\\'", '\\"'), at)):
                at += 1
            elif depth and (string := STRING.match(text, at)):
                at = string.end() - 1
            elif text[at] == "{":
                depth, opened = depth + 1, opened if depth else at + 1
            elif text[at] == "}" and depth and not (depth := depth - 1):
                fields.append(re.sub(r"=?\s*(![rsa])?(:[^\[\]()'\"]*)?$", "", text[opened:at]))
            elif text[at] == "\n" and not depth and len(start[1]) == 1:
                return text
            at += 1
        if at >= len(text):
            return text
        checks = "".join(f"({field})," for field in fields)
        plain = "''" if _parses(_without_f_strings(f"({checks})")) else "$"
        text, at = text[: start.start()] + plain + text[at + len(start[1]) :], start.start()
    return text


def _parses(text: str) -> bool:
    try:
        ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True

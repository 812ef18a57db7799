"""IPython's additions to Python, turned into Python on the same lines.

IPython itself is not used, as a platform's image may lack it. The tests compare with it.
"""

import ast
import re
import shlex
from contextlib import suppress

__all__ = ["arguments", "called_magic", "cell_magic", "line_as_python", "unexported", "unprompted"]

# The cell magics whose body runs as if they were not there.
TRANSPARENT = ("time", "capture", "prun")
TARGET = r"(?:[\w.,\[\]()'\"* ]+=\s*)"
OPTIONS = r"(?:--?[\w-]+\s+)*"
AUTOMAGICS = "pip3?|conda|ls|mkdir|cat|matplotlib|load_ext|autoreload|timeit|config|env"
PROMPT = re.compile(r"\s*>>> ?|\s*\.\.\.(?: |$)|In \[\d*\]: ?|\s*\.{3,}: ?")
TIMED = re.compile(r"(?m)get_ipython\(\)\.run_line_magic\('(?:time|prun)', (.+)\)$")
COLAB_MARK = "# Commented out IPython magic to ensure Python compatibility."


def line_as_python(line: str) -> str | None:
    """What stands in for a line that Python rejects, or None if IPython rejects it too."""
    indent, code = line[: len(line) - len(line.lstrip())], line.strip()
    if timed := re.fullmatch(rf"({TARGET}?)%(?:time|prun)\s+{OPTIONS}(.+)", code):
        return indent + timed[1] + timed[2]
    if timed := re.fullmatch(r"time\s+(\w.*)", code):
        return indent + timed[1]
    if re.match(r"%pylab\b", code):
        return indent + "from pylab import *"
    if magic := re.fullmatch(r"%?(run|load|cd)\s+([^=(\s].*)", code):
        return f"{indent}get_ipython().run_line_magic({magic[1]!r}, {magic[2]!r})"
    if re.fullmatch(rf"{TARGET}?[%!].*|\?.*|[\w.*\[\]]+\?\??|(?:{AUTOMAGICS}) +[\w.~/-].*", code):
        return indent + "pass"
    return None


def cell_magic(text: str) -> tuple[str, str, str]:
    """The name, the arguments and the body of a cell's magic. Without one, the body is the cell.

    A transparent magic is blanked out, so that the lines keep their numbers.
    """
    while magic := re.match(r"(\s*)%%(\w+)(.*)\n?", text):
        if magic[2] not in TRANSPARENT:
            return magic[2], magic[3].strip(), text[magic.end() :]
        text = f"{magic[1]}\n{text[magic.end() :]}"
    return "", "", text


def called_magic(node: ast.AST | None) -> list[str]:
    """A magic as a notebook's export writes it: its name, its line and any body. Else nothing."""
    match node:
        case ast.Expr(ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython")), how), given)):
            texts = [str(each.value) for each in given if isinstance(each, ast.Constant)]
            if how == "magic" and texts:
                return list(texts[0].lstrip("%").partition(" ")[::2])
            if (how, len(texts)) in (("run_line_magic", 2), ("run_cell_magic", 3)):
                return texts
    return []


def arguments(line: str) -> tuple[list[str], str]:
    """A magic's options, and the file that it names."""
    try:
        parts = shlex.split(line.replace("\\", "/"))
    except ValueError:
        parts = line.split()
    file = next((part for part in parts if not part.startswith("-")), "")
    return parts[: parts.index(file)] if file else parts, file


def unprompted(lines: list[str]) -> list[str]:
    """Code that was pasted from a console, without its prompts."""
    if not any(re.match(r">>>|In \[\d*\]:", line) for line in lines):
        return lines
    return [line[prompt.end() :] if (prompt := PROMPT.match(line)) else line for line in lines]


def unexported(script: str) -> str:
    """Bring back the code that a notebook's export put in a string, or Colab's in a comment."""
    with suppress(SyntaxError, ValueError):
        script = TIMED.sub(lambda match: f"%time {ast.literal_eval(match[1])}", script)
    cell = rf"(?m)^{re.escape(COLAB_MARK)}\n# ?%%(?:{'|'.join(TRANSPARENT)})\b.*\n((?:#.*\n?)*)"
    return re.sub(cell, lambda match: "\n\n" + re.sub(r"(?m)^# ?", "", match[1]), script)

"""Reading the instructor's files, and writing text that students had a hand in."""

import os
import re
import sys
from pathlib import Path

from theorems.grading.decoding import unicode_text
from theorems.grading.errors import InputError

__all__ = ["figure", "printable", "read_text", "warn", "write_text"]

# Control characters, lone surrogates and the marks that reverse the direction of writing.
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def read_text(path: Path) -> str:
    """A code page is not guessed here: a wrong guess would change a seed or a name unnoticed."""
    try:
        return unicode_text(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not Unicode. Save the file as UTF-8") from error


def write_text(path: Path, text: str) -> None:
    """Write all of it or none, so that an interruption never leaves half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(text.encode("utf-8", "replace"))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def printable(text: object, longest: int = 2000) -> str:
    """Text that cannot steer a terminal or overflow a platform's results file."""
    whole = str(text)
    shown = UNPRINTABLE.sub("\ufffd", whole[:longest].replace("\r\n", "\n"))
    return shown + " [cut]" * (len(whole) > longest)


def warn(message: str) -> None:
    print(printable(message, 20_000), file=sys.stderr)


def figure(score: float) -> str:
    """A score without trailing zeros."""
    return f"{score:.4f}".rstrip("0").rstrip(".")

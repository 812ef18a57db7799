"""Bytes to text, however an editor saved them."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress

__all__ = ["guesses", "unicode_text"]

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = ("cp1252", "cp1251", "cp932", "cp949", "gbk", "cp1250", "cp1253", "latin-1")


def unicode_text(data: bytes) -> str:
    """Text in any Unicode encoding, with plain newlines. Raises UnicodeDecodeError otherwise."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), "utf-8")
    head = data[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return _tidy(data.decode(encoding))


def guesses(data: bytes) -> Iterator[tuple[str, str]]:
    """Readings of a source file, likeliest first, each with the code page guessed (if one was)."""
    with suppress(UnicodeDecodeError):
        yield unicode_text(data), ""
        return
    declared = re.match(rb"(?:.*\n)?[ \t]*#.*?coding[:=][ \t]*([-\w.]+)", data)
    if declared:
        with suppress(UnicodeError, LookupError):
            yield _tidy(data.decode(declared[1].decode())), ""
            return
    for page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            yield _tidy(data.removeprefix(codecs.BOM_UTF8).decode(page)), page


def _tidy(text: str) -> str:
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))

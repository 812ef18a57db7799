"""An answer's bytes as text."""

from pathlib import Path

from theorems.grading.decoding import guesses
from theorems.written.limits import CHARACTERS, Refusal

_MOST_BYTES = 4 * CHARACTERS + 4


def decode(data: bytes) -> str:
    """A code page that is guessed wrongly garbles prose, but not LaTeX, which is ASCII."""
    if len(data) > _MOST_BYTES:
        raise Refusal(f"it is longer than {CHARACTERS:,} characters. Put the proof in its own file")
    if data.startswith(b"%PDF"):
        raise Refusal("it is a PDF. Give the LaTeX or Markdown that it was made from")
    text, page = next(guesses(data))
    mended = data.decode("utf-8-sig", "replace")
    if page and 2 * mended.count("\ufffd") < sum(not char.isascii() for char in mended):
        text = mended  # UTF-8 with a stray byte, where a code page would garble every ‖ and ∇
    if "\0" in text or data.startswith((b"PK\3\4", b"{\\rtf")):
        raise Refusal("it is not plain text. Give LaTeX, or Markdown with mathematics")
    return text


def read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return decode(file.read(_MOST_BYTES + 1))
    except OSError as error:
        raise Refusal(f"cannot read {path}: {error.strerror}") from error
    except Refusal as reason:
        raise Refusal(f"cannot read {path}: {reason}") from None

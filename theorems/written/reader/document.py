"""The stages of reading, in order."""

import re
from typing import NamedTuple

from theorems.written import limits
from theorems.written.limits import Refusal
from theorems.written.reader.entries import Entry, entries
from theorems.written.reader.macros import Macros
from theorems.written.reader.notation import infer
from theorems.written.reader.passages import passages
from theorems.written.reader.scope import Scope
from theorems.written.reader.sentences import Piece, as_string, pieces
from theorems.written.reader.tokens import tokenise
from theorems.written.vocabulary import Vocabulary


class Document(NamedTuple):
    rows: list[str]
    pieces: list[Piece]
    entries: list[Entry]
    notation: list[str]  # how its letters were taken, where they are not the claim's


def read(
    text: str,
    words: Vocabulary,
    *,
    name: str = "",
    lines: tuple[int, int] | None = None,
    macros: str = "",
    notation: str = "",
) -> Document:
    text = re.sub(r"\r\n?", "\n", text)
    rows = text.split("\n")
    first, last = lines or (1, len(rows))
    if not 1 <= first <= min(last, len(rows)):
        raise Refusal(f"there are no lines {first}-{last}: the text has {len(rows)}")
    known = Macros()
    known.expand(tokenise(macros, markdown=False))
    found = pieces(passages(known.expand(tokenise(text, _is_markdown(text, name)))))
    chosen = [p for p in found if not lines or (p.lines[0] <= last and first <= p.lines[1])]
    if (count := sum(len(piece.links) for piece in chosen)) > limits.STEPS:
        raise Refusal(
            f"the text has {count} steps, and at most {limits.STEPS} are checked at once. "
            "Choose one proof with --lines"
        )
    letters = infer(as_string(chosen), as_string(found), words, notation)
    steps = entries(found, Scope(words, letters), (first, last))
    return Document(rows, chosen, steps, letters.remarks)


def _is_markdown(text: str, name: str) -> bool:
    """It matters for %, which begins a comment only in LaTeX."""
    if name.lower().endswith((".tex", ".ltx", ".md", ".markdown")):
        return not name.lower().endswith((".tex", ".ltx"))
    return not re.search(r"(?m)^%|\\(documentclass|section|begin\{(document|proof)\})", text)

"""A text as prose and mathematics in turn."""

import unicodedata
from dataclasses import dataclass

from theorems.written.reader.tokens import PARAGRAPH, Stream, Token, character

HEADING = "§"  # in prose, where a section or a theorem begins
TEXT_MACROS = {"text", "textrm", "textit", "textbf", "textsf", "textnormal", "textup", "mbox"}
TEXT_MACROS |= {"hbox", "emph", "texttt", "textsc", "intertext", "shortintertext", "tag"}
DISPLAYS = {"equation", "align", "eqnarray", "gather", "multline", "flalign", "alignat", "dmath"}
DISPLAYS |= {"displaymath", "aligned", "gathered", "split", "alignedat", "IEEEeqnarray"}
_CLOSING = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_SECTIONS = ("chapter", "section", "subsection", "subsubsection")
_THEOREMS = ("theorem", "lemma", "proposition", "corollary", "thm", "lem", "prop")
_SILENT = ("label", "documentclass", "vspace", "hspace", "includegraphics", "pagestyle")
_ACCENTS = dict(zip("`'^~\"c", "\u0300\u0301\u0302\u0303\u0308\u0327", strict=True))


@dataclass(frozen=True)
class Passage:
    """A piece of mathematics, with the prose that leads up to it."""

    prose: str
    tokens: list[Token]  # none in the last passage
    display: bool = False


def passages(tokens: list[Token]) -> list[Passage]:
    stream = Stream([t._replace(kind="macro") if t.kind == "standard" else t for t in tokens])
    found: list[Passage] = []
    prose: list[str] = []
    while stream:
        token = stream.next()
        if token[:2] == ("begin", "document"):
            found, prose = [], []
        elif (inside := _mathematics(token, stream)) is None:
            prose.append(_printed(token, stream))
        elif inside:
            display = token.text not in ("$", r"\(", "math", "ensuremath")
            found.append(Passage(unicodedata.normalize("NFC", "".join(prose)), inside, display))
            prose = []
    return [*found, Passage(unicodedata.normalize("NFC", "".join(prose)), [])]


def _mathematics(opening: Token, stream: Stream) -> list[Token] | None:
    """What stands between `opening` and its partner, if it opens mathematics and has one."""
    if opening[:2] == ("macro", "ensuremath"):
        return stream.argument()
    if opening.kind == "begin" and opening.text.rstrip("*") in {*DISPLAYS, "math"}:
        closing, inside = ("end", opening.text), [opening]
    elif opening.kind == "shift" and opening.text in _CLOSING:
        closing, inside = ("shift", _CLOSING[opening.text]), []
    else:
        return None
    start = len(inside)
    words = 0  # the depth of braces in a \text, where a dollar sign opens and does not close
    while stream:
        token = stream.next()
        if not words and token[:2] == closing:
            return inside
        if not words and opening.text == "$" and token[:2] == ("shift", "$$"):  # $a$$b$
            stream.put_back([token._replace(text="$")])
            return inside
        if token.kind == "{" and (words or (inside and inside[-1].text in TEXT_MACROS)):
            words += 1
        elif token.kind == "}" and words:
            words -= 1
        inside.append(token)
        if token.text == PARAGRAPH and opening.text == "$":  # a price, or a slip
            stream.put_back(inside[start:])
            return None
    return [Token("unclosed", opening.text, opening.line), *inside] if opening.text != "$" else None


def _printed(token: Token, stream: Stream) -> str:
    if token.kind == "char":
        return " " if token.text in "~" + HEADING else token.text
    if token.kind in ("begin", "end"):
        return PARAGRAPH + HEADING * (token.kind == "begin" and token.text in _THEOREMS)
    if token.kind != "macro":
        return ""
    if token.text in _SECTIONS:
        stream.skip("*")
        return PARAGRAPH + HEADING
    if token.text in _SILENT:
        stream.optional()
        stream.argument()
        return ""
    if token.text in _ACCENTS:
        return "".join(t.text for t in stream.argument()) + _ACCENTS[token.text]
    if token.text in ("item", "par", "paragraph"):
        return PARAGRAPH
    return "%" if token.text == "%" else character(token.text) or " "

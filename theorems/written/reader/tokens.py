"""LaTeX or Markdown as a list of tokens, each with its line. pylatexenc does the cutting."""

import html
import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from pylatexenc.latex2text import LatexNodes2Text, get_default_latex_context_db
from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream

from theorems.written.limits import CHARACTERS, Refusal

PARAGRAPH = "\n\n"
_KINDS = {
    "brace_open": "{",
    "brace_close": "}",
    "mathmode_inline": "shift",
    "mathmode_display": "shift",
    "begin_environment": "begin",
    "end_environment": "end",
}
_HIDDEN_IN_LATEX = re.compile(
    r"\\begin\{(statement|verbatim|comment|lstlisting|minted|tikzpicture)\}.*?(?:\\end\{\1\}|\Z)"
    r"|^[ \t]*\\iffalse\b.*?(?:\\fi\b|\Z)|\\verb(\W)[^\n]*?\2|(?<=\\end\{document\}).*",
    re.S | re.M,
)
_FENCE = re.compile(r"^[ \t]*(```|~~~) *\{?(\w*)[^\n]*(\n.*?)(?:^[ \t]*\1|\Z)", re.S | re.M)
_HIDDEN_IN_MARKDOWN = re.compile(r"<!--.*?(?:-->|\Z)|`[^`\n]*`|^(?:[ \t]*>)+(?=\s)", re.S | re.M)


class Token(NamedTuple):
    kind: str  # "char", "macro", "{", "}", "shift" (into or out of mathematics), "begin", "end"
    text: str
    line: int

    def is_char(self, characters: str) -> bool:
        return self.kind == "char" and self.text in characters


def tokenise(text: str, markdown: bool) -> list[Token]:
    if len(text) > CHARACTERS:
        raise Refusal(
            f"the text has {len(text):,} characters, and at most {CHARACTERS:,} are read. "
            "Put the proof in a file of its own"
        )
    text = re.sub(r"(?m)^[ \t]+$", "", re.sub(r"\r\n?", "\n", text))
    return list(_tokens(_from_markdown(text) if markdown else _HIDDEN_IN_LATEX.sub(_blank, text)))


def _blank(found: re.Match[str]) -> str:
    return "\n" * found[0].count("\n")


def _from_markdown(text: str) -> str:
    """The same lines as LaTeX would have them."""
    text = _FENCE.sub(lambda m: f"$${m[3]}$$" if m[2] == "math" else _blank(m), text)
    text = _HIDDEN_IN_MARKDOWN.sub(_blank, re.sub(r"\$`([^`\n]*)`\$", r"$\1$", text))
    text = re.sub(r"&(?:lt|gt|amp|nbsp);", lambda entity: html.unescape(entity[0]), text)
    text = re.sub(r"(?m)^[ \t]*#{1,6}(?= )", r"\\section ", text)
    text = re.sub(r"(?<!\\)\\([_*])", r"\1", text)  # escaped to keep them from meaning emphasis
    return re.sub(r"(?<!\\)%", r"\\%", text)


def _tokens(text: str) -> Iterator[Token]:
    walker, position = LatexWalker(text, tolerant_parsing=True), 0
    state = walker.make_parsing_state()
    starts = [0, *(found.end() for found in re.finditer("\n", text))]
    while True:
        try:
            token = walker.get_token(position, parsing_state=state)
        except LatexWalkerEndOfStream:
            return
        position, line = token.pos + token.len, bisect_right(starts, token.pos)
        if token.pre_space:
            yield Token("char", " ", line)
        if token.tok == "specials":
            yield from (Token("char", char, line) for char in token.arg.specials_chars)
        elif token.tok != "comment":
            yield Token(_KINDS.get(token.tok, token.tok), token.arg, line)


@cache
def character(macro: str) -> str:
    """The one character that a standard macro prints, or nothing."""
    spec = _standard().get_macro_spec(macro)
    if spec is None or not isinstance(spec.simplify_repl, str):
        return ""
    printed = (
        str(LatexNodes2Text().latex_to_text(f"\\{macro}")) if "%" not in spec.simplify_repl else ""
    )
    return printed if len(printed) == 1 else ""


_standard = cache(get_default_latex_context_db)


class Stream:
    """Tokens that are consumed from the front, where others may be put back."""

    def __init__(self, tokens: list[Token]) -> None:
        self._rest = tokens[::-1]

    def __bool__(self) -> bool:
        return bool(self._rest)

    def next(self) -> Token:
        return self._rest.pop()

    def put_back(self, tokens: list[Token]) -> None:
        self._rest += reversed(tokens)

    def peek(self) -> Token:
        """The next token that is no space."""
        while self._rest and self._rest[-1].is_char(" "):
            self._rest.pop()
        return self._rest[-1] if self._rest else Token("nothing", "", 0)

    def skip(self, char: str) -> bool:
        found = self.peek().is_char(char)
        if found:
            self.next()
        return found

    def argument(self) -> list[Token]:
        """A group without its braces, or a single token."""
        if self.peek().kind in ("nothing", "}"):
            return []
        if (first := self.next()).kind != "{":
            return [first]
        inside, depth = [], 1
        while self:
            token = self.next()
            depth += (token.kind == "{") - (token.kind == "}")
            if not depth:
                break
            inside.append(token)
        return inside

    def optional(self) -> list[Token] | None:
        if not self.skip("["):
            return None
        inside = []
        while self and not (token := self.next()).is_char("]"):
            inside.append(token)
        return inside


def spelt(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()

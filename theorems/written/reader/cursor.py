"""A place in a run of symbols, and what to say when the wrong one stands there."""

from collections.abc import Callable
from typing import TypeVar

from theorems.written.limits import Unread
from theorems.written.reader.symbols import FRACTION, Symbol

BRACKETS = {"(": ")", "[": "]", "⦃": "⦄"}
_Found = TypeVar("_Found")


class Cursor:
    def __init__(self) -> None:
        self._run: list[Symbol] = []
        self._at = 0
        self._bars: list[str] = []  # the norms that are open, whose next bar closes them

    def _within(self, run: list[Symbol], read: Callable[[], _Found]) -> _Found:
        saved = self._run, self._at, self._bars
        self._run, self._at, self._bars = run, 0, []
        try:
            found = read()
            if self._at < len(run):
                raise self._unexpected()
            return found
        finally:
            self._run, self._at, self._bars = saved

    def _peek(self, ahead: int = 0) -> Symbol:
        at = self._at + ahead
        return self._run[at] if at < len(self._run) else Symbol("", 0)

    def _sees(self, *signs: str) -> bool:
        return self._peek().text in signs and self._peek().kind == "sign"

    def _take(self) -> Symbol:
        symbol = self._peek()
        self._at += 1
        return symbol

    def _expect(self, sign: str) -> None:
        if not self._sees(sign):
            raise self._unexpected(f" where {_shown(sign)} was expected")
        self._take()

    def _unexpected(self, where: str = "") -> Unread:
        text = self._peek().text
        if text == "…":
            return Unread("dots (…) are not read. Write a sum with \\sum and both its limits")
        if not text:
            return Unread(f"the formula ends{where or ' too early'}. Are its brackets balanced?")
        return Unread(
            f"cannot read {_shown(text)}{where}. Write the step with sums, norms, inner products "
            "and the claim's symbols"
        )

    def _bracketed(self) -> list[Symbol]:
        """What the next brace or bracket holds."""
        opening = self._peek().text
        closing, start, depth = {"{": "}", **BRACKETS}.get(opening), self._at + 1, 0
        if closing is None:
            raise self._unexpected(" where a bracket was expected")
        while self._peek().text:
            text = self._take().text
            depth += (text == opening) - (text == closing)
            if not depth:
                return self._run[start : self._at - 1]
        raise Unread(f"a {_shown(opening)} is never closed")

    def _script(self, mark: str) -> list[Symbol] | None:
        if not self._sees(mark):
            return None
        self._take()
        return self._bracketed()


def _shown(sign: str) -> str:
    return {"⦃": "\\{", "⦄": "\\}", FRACTION: "\\frac"}.get(sign, sign)

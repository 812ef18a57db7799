"""The marks on a written proof."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from theorems.claim import Claim
    from theorems.written.reader.sentences import Piece
    from theorems.written.reader.statements import Link

VERSION = 1  # of the JSON
FOLLOWS, FALSE, UNPROVED, UNREAD, DEFINITION = (
    "follows",
    "false",
    "unproved",
    "unread",
    "definition",
)
PROVED, FALSE_STEP, INCOMPLETE = "proved", "false step", "incomplete"
SIGNS = {FOLLOWS: "✓", FALSE: "✗", UNPROVED: "?", UNREAD: "!", DEFINITION: "="}
# Control characters, lone surrogates, and the marks that reverse the direction of writing.
_STEERING = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else "".join(names)


def on_lines(numbers: Iterable[int]) -> str:
    distinct = sorted(set(numbers))
    return f"line{'s' * (len(distinct) > 1)} {listed(list(map(str, distinct)))}"


def harmless(text: str) -> str:
    return _STEERING.sub(" ", text)


@dataclass(frozen=True)
class Counterexample:
    values: dict[str, str]  # in the claim's notation: {"f(x)": "x²/2", "x_0": "1"}
    left: str  # of the step as it is written, whichever way its relation points
    right: str  # of a membership, the set

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.values.items())
        return f"{values or 'any values'}: the left side is {self.left}, the right {self.right}"


@dataclass(frozen=True)
class Step:
    first_line: int
    last_line: int
    source: str  # the file's own lines
    verdict: str
    because: str
    counterexample: Counterexample | None = None
    formula: str = ""  # the step alone, with its macros expanded, in plain characters
    link: Link | None = field(default=None, compare=False, repr=False)

    @property
    def place(self) -> str:
        return "–".join(map(str, dict.fromkeys([self.first_line, self.last_line])))


@dataclass(frozen=True)
class Report:
    claim: Claim
    verdict: str
    summary: str
    steps: tuple[Step, ...]
    notation: tuple[str, ...]  # how the text's letters were taken, where they are not the claim's
    pieces: tuple[Piece, ...] = field(default=(), compare=False, repr=False)

    @property
    def proved(self) -> bool:
        return self.verdict == PROVED

    @property
    def tally(self) -> str:
        counts = Counter(step.verdict for step in self.steps)
        return ", ".join(f"{counts[verdict]} {verdict}" for verdict in SIGNS if counts[verdict])

    def as_json(self) -> dict[str, Any]:
        keys = ("first_line", "last_line", "source", "verdict", "because")
        steps = [
            {key: getattr(step, key) for key in keys}
            | {"counterexample": step.counterexample and vars(step.counterexample).copy()}
            for step in self.steps
        ]
        return {
            "version": VERSION,
            "claim": self.claim.id,
            "verdict": self.verdict,
            "summary": self.summary,
            "notation": list(self.notation),
            "steps": steps,
        }

    def as_text(self, width: int = 100) -> str:
        def wrapped(words: str, first: str = "", rest: str = "") -> str:
            return textwrap.fill(
                words, width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
            )

        rows = [wrapped(self.claim.heading)]
        if self.notation:
            rows.append(wrapped(f"Notation: {'; '.join(self.notation)}.", rest="  "))
        rows.append("")
        margin = max((len(step.place) for step in self.steps), default=0)
        inset = " " * (margin + 5)
        for step in self.steps:
            rows.append(
                wrapped(step.formula, f"{step.place:>{margin}} {SIGNS[step.verdict]} ", inset)
            )
            rows.append(wrapped(f"{step.verdict}: {step.because}", inset, inset))
            if step.counterexample:
                rows.append(wrapped(f"for {step.counterexample}", inset, inset))
        rows += [""] * bool(self.steps)
        rows.append(wrapped(f"{self.verdict.capitalize()}. {self.summary}"))
        return harmless("\n".join(rows))

    def as_html(self) -> str:
        from theorems.written.page import page

        return page(self)

"""Each piece of mathematics with its steps, and the prose around it."""

import re
from dataclasses import dataclass, field

from theorems.written.reader.cues import folded
from theorems.written.reader.passages import HEADING, Passage
from theorems.written.reader.statements import Link, links
from theorems.written.reader.symbols import GAP, ROW, Symbol, flat, symbols
from theorems.written.reader.tokens import PARAGRAPH

# A blank line before a display does not end the sentence that leads to it.
_END = re.compile(r"(?<!\b\w)[.!?](?=\s|$)|(?<=\d)\.(?=\s|$)|^\s*\.|。|\s-\s|\n\n(?=\s*[^\sa-z])")
_REACH = 400  # characters of prose, either side of a formula, in which a fact may be named


@dataclass(eq=False)
class Sentence:
    text: str = ""  # folded, with each formula between two ¦
    pieces: list["Piece"] = field(default_factory=list)


@dataclass(eq=False)
class Piece:
    prose: str  # since the piece before
    run: list[Symbol]
    display: bool
    links: list[Link]
    sentence: Sentence
    before: str  # the folded words of its sentence since the piece before
    after: str = ""
    near: str = ""  # the prose back to the display before it, and on to the next

    @property
    def starts_section(self) -> bool:
        return HEADING in self.prose

    @property
    def lines(self) -> tuple[int, int]:
        return (self.run[0].line, self.run[-1].line) if self.run else (0, 0)


def pieces(passages: list[Passage]) -> list[Piece]:
    found: list[Piece] = []
    sentence = Sentence()
    previous: dict[bool, Link | None] = {True: None, False: None}
    for passage in passages:
        prose, run = folded(passage.prose.replace("¦", " ")), symbols(passage.tokens)
        if found and flat(found[-1].run).rstrip(GAP + ROW).endswith("."):
            prose = ". " + prose
        first, *later = _END.split(prose)
        sentence.text += first
        if found:
            found[-1].after = first
        if later:
            sentence = Sentence(later[-1])
        # A display that opens with a relation continues the last display. In running text, "≤ 0"
        # is as often a remark on some term, so there it continues only what it touches.
        touches = not passage.prose.strip()
        last = previous[True] if passage.display else None
        last = previous[found[-1].display] if found and (touches or last is None) else last
        own, previous[passage.display] = links(run, last if passage.display or touches else None)
        if HEADING in passage.prose and not own:
            previous = {True: None, False: None}
        before = later[-1] if later else first
        found.append(Piece(passage.prose, run, passage.display, own, sentence, before))
        sentence.text += f"¦{folded(flat(run))}¦"
        sentence.pieces.append(found[-1])
    for n, piece in enumerate(found):
        piece.near = _near(found, n)
    return found


def _near(found: list[Piece], n: int) -> str:
    before, after = found[n].prose, ""
    for piece in reversed(found[max(0, n - 30) : n]):
        if piece.display:
            break
        before = piece.prose + " " + before
    for piece in found[n + 1 : n + 30]:
        after += " " + piece.prose
        if piece.display:
            break
    before = before.rpartition(HEADING)[2] if HEADING in before else before
    after = after.partition(HEADING)[0].strip().partition(PARAGRAPH)[0]
    return folded(f"{before.rstrip()[-_REACH:]} {after[:_REACH]}")


def as_string(found: list[Piece]) -> str:
    """All of it, with each formula's symbols between two ¦."""
    return "".join(
        f"{p.prose.replace('¦', ' ')}¦{flat(p.run).replace('¦', '').replace(ROW, GAP)}¦"
        for p in found
    )

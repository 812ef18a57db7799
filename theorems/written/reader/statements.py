"""The layout of mathematics: which symbols are the sides of a step, and which are remarks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from theorems.written.reader.symbols import GAP, ROW, Symbol, flat

COMPARISONS = frozenset("=≤≥<>")
RELATIONS = COMPARISONS | frozenset("≔≕∈≠∉≰≱≈⊆⊂⪯⪰≺≻≲≪≫∝⊥")
_OPERATORS = frozenset("+-·/")
_ARROWS = frozenset("⇒⇔⇐")
_SEPARATORS = _ARROWS | {",", ";", ".", ":", "∀", "∃", "∵", GAP}
_OPENING, _CLOSING = frozenset("([{⟨⦃"), frozenset(")]}⟩⦄")
_NUMBERING = re.compile(r"[\d.*†]+'?")

Side = list[Symbol]


@dataclass(eq=False)
class Link:
    """One relation of a chain."""

    left: Side
    sign: Symbol
    right: Side = field(default_factory=list)
    before: Link | None = None  # the link whose right side is this one's left
    lead: str = ""  # the sign or the words just before the chain: ⇒, ∀, "if"
    notes: list[str] = field(default_factory=list)
    others: list[Side] = field(default_factory=list)  # the u of "u, v ∈ X"

    @property
    def lines(self) -> tuple[int, int]:
        own = [*([] if self.before else self.left), self.sign, *self.right]
        return min(s.line for s in own), max(s.line for s in own)

    @property
    def chain(self) -> list[Link]:
        links = [self]
        while links[-1].before:
            links.append(links[-1].before)
        return links[::-1]


def links(run: list[Symbol], previous: Link | None) -> tuple[list[Link], Link | None]:
    """The steps in a piece of mathematics, and the one that a later piece might continue."""
    layout = _Layout(previous)
    for row in _rows(_with_names(run)):
        layout.add(row)
    return layout.links, layout.main if layout.links else previous


def _is(symbol: Symbol, signs: frozenset[str]) -> bool:
    return symbol.kind == "sign" and symbol.text in signs


def _depths(run: list[Symbol]) -> Iterator[tuple[Symbol, int]]:
    """Each symbol with the number of brackets around it."""
    depth = 0
    for symbol in run:
        depth = max(0, depth - _is(symbol, _CLOSING))
        yield symbol, depth
        depth += _is(symbol, _OPENING)


def _has_relation(run: list[Symbol]) -> bool:
    return any(_is(symbol, RELATIONS) and not depth for symbol, depth in _depths(run))


def _with_names(run: list[Symbol]) -> list[Symbol]:
    """A word that takes part in a formula, as in Regret_T = ..., is a name and no remark."""
    shown = [n for n, s in enumerate(run) if s.text not in ("&", GAP) and s.kind != "note"]
    result = list(run)
    for place, n in enumerate(shown):
        before = run[shown[place - 1]] if place else Symbol(ROW, 0)
        after = run[shown[place + 1]].text if place + 1 < len(shown) else ROW
        is_operand = _is(before, _OPERATORS | COMPARISONS) and after != ROW
        is_operand |= _is(before, _OPERATORS | COMPARISONS) and place + 1 == len(shown)
        is_operand |= after in ("_", "^") or (not place and after in RELATIONS)
        if is_operand and run[n].kind == "words" and run[n].text.isalpha():
            result[n] = run[n]._replace(kind="name")
    return result


def _rows(run: list[Symbol]) -> list[list[Symbol]]:
    """A row that ends inside a bracket goes on in the next, unless that has a relation."""
    rows: list[list[Symbol]] = [[]]
    for symbol in run:
        if symbol.text == ROW:
            rows.append([])
        else:
            rows[-1].append(symbol)
    joined: list[list[Symbol]] = []
    unclosed = 0
    for row in filter(None, rows):
        if unclosed <= 0 or _has_relation(row):
            joined.append([])
            unclosed = 0
        elif row := [s for s in row if s.text not in ("&", GAP)]:
            row = row[1:] if _is(row[0], _OPERATORS) and row[0][0] == joined[-1][-1][0] else row
        joined[-1] += row
        unclosed += sum(_is(s, _OPENING) - _is(s, _CLOSING) for s in row)
    return joined


def _without_asides(row: list[Symbol]) -> list[Symbol]:
    """Turn a bracket that holds a reason or a number into a note."""
    result: list[Symbol] = []
    start = None
    for n, (symbol, depth) in enumerate(_depths(row)):
        result.append(symbol)
        if not depth and symbol.text in ("(", "["):
            start = len(result) - 1
        elif not depth and symbol.text in (")", "]") and start is not None:
            inside, before = result[start + 1 : -1], flat(result[:start])
            has_words = any(s.kind == "words" or s.text == "∀" for s in inside)
            is_reason = _has_relation(inside) or not flat(inside)
            is_reason |= has_words and not any(_is(s, _OPERATORS) for s in inside)
            is_number = _NUMBERING.fullmatch(flat(inside)) and before.endswith((*")}‖⟩…0", GAP))
            is_number = is_number and not flat(row[n + 1 :]).strip(f".,;{GAP}")
            if _has_relation(inside) and not before and symbol is row[-1]:
                return inside
            if is_reason or is_number:
                del result[start:]
                while result and result[-1].text == "…":
                    result.pop()
                result.append(Symbol(" ".join(s.text for s in inside), symbol.line, "note"))
            start = None
    return result


def _pieces(row: list[Symbol]) -> Iterator[tuple[str, Side]]:
    """The row cut at punctuation, space and words. Each piece comes with what led to it."""
    lead = previous = ""
    piece: Side = []
    for symbol, depth in _depths(row):
        is_column = symbol.text == "&" == previous
        previous = symbol.text
        if not depth and (symbol.kind == "words" or _is(symbol, _SEPARATORS) or is_column):
            if piece:
                yield lead, piece
                lead, piece = "", []
            lead += f" {symbol.text} " if symbol.kind == "words" else symbol.text
        elif symbol.text not in ("&", GAP) and symbol.kind != "note":
            piece.append(symbol)
    if piece:
        yield lead, piece


class _Layout:
    def __init__(self, previous: Link | None) -> None:
        self.links: list[Link] = []
        self.main = previous  # the link that a leading relation continues
        self._open: Link | None = None  # the link whose right side may go on
        self._waiting: Side = []  # a left side with no relation yet
        self._lead = ""
        self._listed: list[Side] = []
        self._notes: list[str] = []

    def add(self, row: list[Symbol]) -> None:
        row, count = _without_asides(row), len(self.links)
        indented = next((s.text for s in row if s.kind != "note"), "") in ("&", GAP)
        self._open = self.main if self.links else None
        for n, (lead, piece) in enumerate(_pieces(row)):
            is_main = n == 0 or bool(_ARROWS & set(lead)) or not self.links
            if not self._goes_on(lead, piece, n == 0, indented):
                if self._waiting:
                    self._listed.append(self._waiting)
                self._listed = self._listed if lead.strip(GAP) == "," else []
                self._lead = lead if not self._listed else self._lead
                self._open, self._waiting = None, []
            elif lead == "." and self._open and not _is(piece[0], RELATIONS):
                self._open.right.append(Symbol(".", piece[0].line))
            for symbol, depth in _depths(piece):
                self._take(symbol, not depth and _is(symbol, RELATIONS), symbol is piece[0])
            if self._open and (is_main or self._open.before):
                self.main = self._open
        self._notes += [s.text for s in row if s.kind in ("note", "words")]
        for link in self.links[count:] or ([] if self._waiting else self.links[-1:]):
            link.notes += self._notes
        self._notes = self._notes if self._waiting and count == len(self.links) else []

    def _goes_on(self, lead: str, piece: Side, starts_row: bool, indented: bool) -> bool:
        """Whether a piece belongs to the formula before it."""
        so_far = self._open.right if self._open else self._waiting
        if _ARROWS & set(lead):
            return False
        if _is(piece[0], RELATIONS) or (self._open and not so_far):
            return True
        if not so_far:
            return False
        if _is(so_far[-1], _OPERATORS) or piece[0].text in ("+", "·", "/"):
            return True
        if piece[0].text == "-" and "," not in lead:
            is_bare = not self._open or not _has_relation(piece)
            return is_bare or (starts_row and indented and not self._is_margin(piece))
        # Cutting a product in two would accuse its first half.
        is_label = re.fullmatch(r"[(\[].{1,4}[)\]]|….*|\(.{1,3}\),\(.{1,3}\)", flat(piece))
        is_rest = not _has_relation(piece) and not is_label and "&" not in lead
        if starts_row:
            return is_rest and indented and not lead.strip(GAP)
        return is_rest and lead.strip(GAP) in ("", ".")

    def _is_margin(self, piece: Side) -> bool:
        """In a list of formulas that each begin at the margin, a minus begins the next."""
        return self._open is not None and self._open.before is None and flat(piece).endswith("0")

    def _take(self, symbol: Symbol, is_relation: bool, is_first: bool) -> None:
        side = self._open.right if self._open else self._waiting
        if not is_relation:
            # An operator at the end of a row is often repeated at the start of the next.
            repeated = is_first and _is(symbol, _OPERATORS) and flat(side[-1:]) == symbol.text
            side += [] if repeated else [symbol]
        elif self._open and not side and is_first:
            self._open.sign = symbol
        else:
            before = self._open or (None if self._waiting else self.main)
            left, lead = (before.right, before.lead) if before else (self._waiting, self._lead)
            if before and not left:  # The piece before ended with this relation.
                left, before = before.left, before.before
            others = self._listed if symbol.text == "∈" else []
            self._open = Link(left, symbol, [], before, lead, others=others)
            self._waiting, self._listed = [], []
            self.links.append(self._open)

"""When and where each line of a proof was written, and inside which `with` blocks."""

import inspect
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TypeVar, overload
from weakref import WeakKeyDictionary

from theorems.proof.facts import Fact, suppose
from theorems.proof.printing import text
from theorems.proof.terms import PROP, ProofError, Term

__all__ = [
    "PART_OF",
    "PLACE_OF",
    "UNDER",
    "WRITTEN_AT",
    "Standing",
    "afresh",
    "as_written",
    "part",
    "seen_from_here",
    "supposing",
    "written",
]


@dataclass(frozen=True, eq=False)
class Part:
    """`with part("Heading"):` prints the lines written inside under that heading."""

    heading: str

    def __enter__(self) -> None:
        _OPEN.append(self)

    def __exit__(self, *_: object) -> None:
        _OPEN.pop()


class Standing(Fact):
    """A block's supposition, as each of its lines is given it without asking."""


WRITTEN_AT: WeakKeyDictionary[Fact, int] = WeakKeyDictionary()
PART_OF: WeakKeyDictionary[Fact, Part] = WeakKeyDictionary()
UNDER: WeakKeyDictionary[Fact, list[Term]] = WeakKeyDictionary()  # what its blocks suppose
PLACE_OF: WeakKeyDictionary[Fact, str] = WeakKeyDictionary()  # "mine.py, line 12"
_CLOCK = count(1)
_OPEN: list[Part | Fact] = []  # parts and suppositions, outermost first

_F = TypeVar("_F", bound=Fact)


def _suppositions() -> list[Fact]:
    return [block for block in _OPEN if isinstance(block, Fact)]


def _place() -> str:
    """The first caller that is not the language itself."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return f"{Path(frame.f_code.co_filename).name}, line {frame.f_lineno}" if frame else ""


def written(fact: _F) -> _F:
    WRITTEN_AT[fact], PLACE_OF[fact] = next(_CLOCK), _place()
    UNDER[fact] = [supposition.prop for supposition in _suppositions()]
    if parts := [block for block in _OPEN if isinstance(block, Part)]:
        PART_OF[fact] = parts[-1]
    return fact


def as_written(line: Fact, suppositions: Iterable[Term]) -> list[Term]:
    """In the order of the line's blocks, and then by the alphabet."""
    position = {prop: n for n, prop in enumerate(UNDER.get(line, ()))}
    return sorted(suppositions, key=lambda prop: (position.get(prop, len(position)), text(prop)))


def seen_from_here(cited: list[Fact]) -> list[Fact]:
    """What a new line has to go on: the cited facts, then what the open blocks suppose. A line of
    a block that has ended says "if what that block supposed, then …"."""
    held = {supposition.prop: supposition for supposition in _suppositions()}
    known = [fact.given(*(p for p in UNDER.get(fact, ()) if p not in held)) for fact in cited]
    named = {fact.prop for fact in cited if fact.rule == "suppose"}
    return [*known, *(fact for prop, fact in held.items() if prop not in named)]


@contextmanager
def afresh() -> Iterator[None]:
    """A cited claim's proof may be built in the middle of another's block, and is none of it."""
    around = _OPEN[:]
    _OPEN.clear()
    try:
        yield
    finally:
        _OPEN[:] = around


@overload
def part(heading: str) -> Part: ...
@overload
def part(heading: str, fact: Fact) -> Fact: ...
def part(heading: str, fact: Fact | None = None) -> Part | Fact:
    """A sentence on what some lines achieve: those of a `with` block, or those behind `fact`."""
    return Part(heading) if fact is None else Fact(fact.prop, "heading", (fact,), why=heading)


@contextmanager
def supposing(prop: Term, *more: Term) -> Iterator[Fact]:
    """Every line of the block may lean on these. `as` gives the first of them as a fact."""
    for each in (prop, *more):
        if not isinstance(each, Term) or each.sort is not PROP:
            raise ProofError(f"only a statement, such as a <= b, can be supposed, and not {each!r}")
    depth = len(_OPEN)
    _OPEN.extend(Standing(each, "suppose") for each in (prop, *more))
    try:
        yield suppose(prop)
    finally:
        del _OPEN[depth:]

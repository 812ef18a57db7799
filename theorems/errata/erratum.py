"""An erratum: what the notes print, what is true, and a function that computes the difference."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum

from theorems.errata.comparison import Comparison
from theorems.notes import Place

__all__ = ["Caveat", "Counterexample", "Counterexamples", "Erratum", "Kind", "erratum"]

_TITLE_LIMIT = 55


class Kind(Enum):
    """How much is wrong. A misprint inside the proof of a true result counts as a STEP."""

    MISPRINT = "misprinted"
    UNSAID = "true under a hypothesis left unsaid"
    STEP = "faulty step, true conclusion"
    OVERSTATED = "overstated"


@dataclass(frozen=True)
class Caveat:
    """Why the counterexample may be no fault of the author's."""

    rests_on: str  # "a transcription" or "one reading"
    reason: str

    @classmethod
    def transcription(cls, reason: str) -> "Caveat":
        return cls("a transcription", reason)

    @classmethod
    def reading(cls, reason: str) -> "Caveat":
        return cls("one reading", reason)

    def __str__(self) -> str:
        return f"This rests on {self.rests_on}. {self.reason}"


@dataclass(frozen=True)
class Counterexample:
    """One instance on which the printed form fails.

    `data` is prose with LaTeX between dollar signs. `corrected` is either the corrected form,
    which holds, or (when `corrected.is_hypothesis`) the omitted hypothesis, which does not.
    """

    data: str
    printed: Comparison
    corrected: Comparison


Counterexamples = Iterator[Counterexample]


@dataclass(frozen=True)
class Erratum:
    """`printed` and `corrected` are prose with LaTeX between dollar signs; the rest is plain."""

    id: str
    title: str
    kind: Kind
    claim: str
    notes: tuple[Place, ...]
    printed: str
    corrected: str
    explanation: str
    function: Callable[[], Counterexamples]
    caveat: Caveat | None = None

    @property
    def verdict(self) -> str:
        """What a counterexample that checks has shown."""
        return f"refuted on {self.caveat.rests_on}" if self.caveat else "refuted"

    def check(self) -> tuple[Counterexample, ...]:
        """Compute the counterexamples. Raise AssertionError unless each of them is one."""
        examples = tuple(self.function())
        if not examples:
            raise AssertionError(f"{self.id} gives no counterexample")
        for example in examples:
            if fault := _fault(example):
                raise AssertionError(f"{self.id}: {fault}\n{example.data}")
        return examples


def erratum(
    title: str,
    *,
    kind: Kind,
    claim: str,
    notes: Iterable[Place],
    printed: str,
    corrected: str,
    caveat: Caveat | None = None,
) -> Callable[[Callable[[], Counterexamples]], Erratum]:
    """Turn a generator of counterexamples into an Erratum, explained by its docstring."""
    places = tuple(notes)

    def decorate(function: Callable[[], Counterexamples]) -> Erratum:
        name = function.__name__
        if not name.startswith("erratum_"):
            raise ValueError(f"{name}: the name of an erratum starts with erratum_")
        if len(title) >= _TITLE_LIMIT:
            raise ValueError(f"{name}: the title must be under {_TITLE_LIMIT} characters")
        if not places:
            raise ValueError(f"{name}: say where in the notes it stands")
        explanation = inspect.getdoc(function) or ""
        return Erratum(
            name, title, kind, claim, places, printed, corrected, explanation, function, caveat
        )

    return decorate


def _fault(example: Counterexample) -> str | None:
    printed, corrected = example.printed, example.corrected
    if printed.holds:
        return f"the printed form holds here, so nothing is refuted. {printed}"
    if corrected.is_hypothesis and corrected.holds:
        return f"the omitted hypothesis holds here, so it is not the cause. {corrected}"
    if not corrected.is_hypothesis and not corrected.holds:
        return f"the corrected form fails too. {corrected}"
    return None

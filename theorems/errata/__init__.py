"""What the notes misprint or leave unsaid, each shown on an exact counterexample."""

from theorems.errata import (
    averaging,
    barriers,
    descent,
    l1_ball,
    newton,
    optimality,
    projections,
    subgradient,
)
from theorems.errata.comparison import Comparison
from theorems.errata.erratum import Caveat, Counterexample, Erratum, Kind, erratum
from theorems.notes import ALL_NOTES

__all__ = ["Caveat", "Comparison", "Counterexample", "Erratum", "Kind", "all_errata", "erratum"]

# Each set of notes takes up its topics in this order, and each file follows the notes.
_TOPICS = (optimality, projections, descent, l1_ball, newton, barriers, averaging, subgradient)


def all_errata() -> tuple[Erratum, ...]:
    """Every erratum, in the order in which a reader of the notes meets its first place."""
    names = [notes.name for notes in ALL_NOTES]
    found = [e for topic in _TOPICS for e in vars(topic).values() if isinstance(e, Erratum)]
    return tuple(sorted(found, key=lambda e: names.index(e.notes[0].notes)))

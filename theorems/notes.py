"""The five sets of lecture notes, and how a claim or an erratum points into them."""

from dataclasses import dataclass
from enum import Enum


class Origin(Enum):
    NOTES = "in the notes"
    COMPLETION = "our completion of an unfinished section"
    OURS = "ours, beyond the notes"


@dataclass(frozen=True)
class Place:
    """A passage of one set of notes, named as a reader would look for it."""

    notes: str
    passage: str

    def __str__(self) -> str:
        return f"{self.notes}, {self.passage}"


@dataclass(frozen=True)
class Notes:
    """One set of notes. Call it with a passage: `CHAPTER_4("proof of Lemma 4.4")`."""

    name: str
    subject: str

    def __call__(self, passage: str) -> Place:
        return Place(self.name, passage)


CHAPTER_4 = Notes("Chapter 4", "projected gradient descent and the l1 ball")
METHODS = Notes("Constrained methods", "projections, Newton's method and the barrier method")
BLACKBOARD = Notes("Blackboard", "a transcribed lecture on projected gradient descent")
SUBGRADIENT = Notes("Subgradient", "projected subgradient descent and online learning, in Russian")
LECTURE_5 = Notes("Lecture 5", "projected gradient descent, in Korean")

ALL_NOTES = (CHAPTER_4, METHODS, BLACKBOARD, SUBGRADIENT, LECTURE_5)

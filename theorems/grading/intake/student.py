"""One student's share of a download."""

from dataclasses import dataclass, field

from theorems.grading.intake.entries import Entry
from theorems.grading.text import printable

__all__ = ["Student"]


@dataclass
class Student:
    """A person, or a team until a roster names its members. They then share one `entries`."""

    name: str
    id: str = ""
    late: bool = False
    entries: list[Entry] = field(default_factory=list)
    unused: list[Entry] = field(default_factory=list)  # earlier attempts and receipts
    group: str = ""  # the team or the section
    flags: list[str] = field(default_factory=list)  # for the instructor
    cautions: list[str] = field(default_factory=list)  # flags that full marks make needless
    identified: bool = True  # false if `id` may be somebody else's: no sheet takes the grade

    def __post_init__(self) -> None:
        self.name = " ".join(printable(self.name, 200).split())

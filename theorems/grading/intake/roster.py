"""Who handed in which files, in a folder or a zip: as Canvas, Moodle or a person laid it out."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from theorems.grading.assignment import Assignment
from theorems.grading.decoding import guesses
from theorems.grading.errors import InputError, Refused
from theorems.grading.intake.submission import Entry, entries_of, read_submission, zip_entries
from theorems.grading.text import printable

__all__ = ["Roster", "Student", "open_roster"]

CANVAS = re.compile(
    r"(?:(?P<early>LATE_)?(?P<anonymous>anon)_(?P<token>[A-Za-z0-9]+)"
    r"|(?P<name>[^/]+?)(?P<late>_(?:LATE|late))?_(?P<id>\d+))"
    r"_(?:(?P<attachment>\d+)_(?P<file>.+)|(?P<entry>(?:text|link)\.html))"
)
MOODLE = re.compile(r"(?P<name>[^/]*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_?/|_)(?P<file>.+)")
DRAFT = re.compile(r"(?i)(?:[ _-]*(?:\(\d+\)|(?<![a-z])(?:old|backup|copy|draft|final|v\d+)))+$")
HANDED_IN = (".py", ".ipynb", ".zip", ".ipynb.json", ".py.txt", ".ipynb.txt")
MOST_INSPECTED = 100


@dataclass
class Student:
    name: str
    id: str = ""
    late: bool = False
    entries: list[Entry] = field(default_factory=list)


@dataclass
class Roster:
    """`layout` is canvas, anonymous, moodle or plain. `ignored` files belong to no student."""

    layout: str
    students: list[Student]
    ignored: list[str]

    def is_class(self, assignment: Assignment) -> bool:
        """Whether this is several people's work, as opposed to the several files of one."""
        if self.layout != "plain":
            return True
        names = "|".join({n for task in assignment.tasks for n in (task.name, task.function)})
        first_author: dict[str, str] = {}
        limit = assignment.limits.submission_mb << 20
        room = 3 * limit  # a zip bomb must not keep this busy
        for student in self.students[:MOST_INSPECTED]:
            if room <= 0:
                break
            code = [entry for entry in student.entries if entry.path.lower().endswith(HANDED_IN)]
            try:
                files = read_submission(code, assignment.limits).files.values()
            except (Refused, OSError, zipfile.BadZipFile, zlib.error):
                room -= limit // 4
                continue
            room -= sum(map(len, files))
            texts = (next(guesses(data))[0] for data in files)
            defined = {n for text in texts for n in re.findall(rf"def\s+({names})\s*\(", text)}
            author = DRAFT.sub("", student.name)
            if any(first_author.setdefault(name, author) != author for name in defined):
                return True
        return False


@contextmanager
def open_roster(path: Path) -> Iterator[Roster]:
    """The students' files can be read for as long as the context lasts."""
    with ExitStack() as stack:
        if path.is_dir():
            entries = list(entries_of(path))
        else:
            try:
                entries = list(zip_entries(stack.enter_context(zipfile.ZipFile(path))))
            except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile) as error:
                raise InputError(f"{path} is neither a folder nor a zip ({error})") from error
        yield _roster(entries)


def _roster(entries: list[Entry]) -> Roster:
    """Folders that wrap everything, as zipping a folder makes them, are looked through."""
    while True:
        if roster := _moodle(entries) or _canvas(entries):
            return roster
        tops = {entry.path.partition("/")[:2] for entry in entries}
        if len(tops) != 1 or tops.pop()[1] != "/":
            return _plain(entries)
        entries = [replace(entry, path=entry.path.partition("/")[2]) for entry in entries]


def _moodle(entries: list[Entry]) -> Roster | None:
    students: dict[str, Student] = {}
    ignored = []
    for entry in entries:
        if match := MOODLE.fullmatch(entry.path):
            student = students.setdefault(match["id"], Student(_name(match["name"]), match["id"]))
            student.entries.append(replace(entry, path=match["file"]))
        else:
            ignored.append(entry.path)
    return Roster("moodle", list(students.values()), ignored) if students else None


def _canvas(entries: list[Entry]) -> Roster | None:
    matches = [(entry, match) for entry in entries if (match := CANVAS.fullmatch(entry.path))]
    students: dict[str, Student] = {}
    for entry, match in matches:
        id = match["id"] or match["token"]
        student = students.setdefault(id, Student(_name(match["name"] or "anon"), id))
        student.late |= bool(match["late"] or match["early"])
        student.entries.append(replace(entry, path=match["file"] or match["entry"]))
    anonymous = any(match["anonymous"] for _, match in matches)
    # One person's hw_3_2_final.py fits the pattern too, but a real attachment's number is long.
    convincing = (
        anonymous
        or len({match["name"] for _, match in matches}) > 1
        or any(len(match["attachment"] or "") > 2 for _, match in matches)
    )
    if not convincing or 2 * len(matches) <= len(entries):
        return None
    ignored = [entry.path for entry in entries if not CANVAS.fullmatch(entry.path)]
    return Roster("anonymous" if anonymous else "canvas", list(students.values()), ignored)


def _plain(entries: list[Entry]) -> Roster:
    """Each folder is a student, and so is each script, notebook or zip that lies beside them."""
    students: dict[str, Student] = {}
    ignored = []
    for entry in entries:
        top, inside, _ = entry.path.partition("/")
        suffix = next((suffix for suffix in HANDED_IN if top.lower().endswith(suffix)), None)
        if inside or suffix:
            name = top if inside else top[: -len(suffix or "")]
            students.setdefault(name, Student(_name(name))).entries.append(entry)
        else:
            ignored.append(entry.path)
    return Roster("plain", list(students.values()), ignored)


def _name(text: str) -> str:
    return " ".join(printable(text, 200).split())

"""Who handed in which files. Each entry of a download goes to one student, or is nobody's."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from theorems.grading.assignment import Assignment
from theorems.grading.errors import InputError
from theorems.grading.intake import canvas, folders, platforms
from theorems.grading.intake.entries import (
    ARCHIVES,
    Entry,
    TooLarge,
    Unreadable,
    archive_entries,
    entries_of,
    is_clutter,
)
from theorems.grading.intake.student import Student

__all__ = ["Download", "open_download"]

LARGEST_TAR = 4 << 30
LARGEST_PART = 256 << 20
MOST_COMPRESSION = 200  # coursework packs to a tenth or so, and a bomb to a thousandth
MOST_PARTS = 20  # the archives that one download may come in
Split = tuple[list[Student], list[Entry]]


@dataclass
class Download:
    """`layout` is one that --layout names, or anonymous (from Canvas), or mixed."""

    layout: str
    students: list[Student]
    nobodys: list[str]
    is_class: bool = True  # several people's work, as opposed to the several files of one
    warnings: list[str] = field(default_factory=list)
    clutter: list[str] = field(default_factory=list)  # nobody's too, and left by a system


@contextmanager
def open_download(
    path: Path, assignment: Assignment, layout: str | None = None, known: Collection[str] = ()
) -> Iterator[Download]:
    """The files can be read for as long as the context lasts. `known` are a roster's ids."""
    with ExitStack() as stack:
        entries = list(entries_of(path))
        try:
            if not path.is_dir():
                entries = _unpacked(entries[0], stack, LARGEST_TAR)
        except Unreadable as reason:
            raise InputError(f"{path} is not a folder, and {reason}") from reason
        except TooLarge:
            raise InputError(
                f"{path} unpacks to too much. If you trust it, unpack it first"
            ) from None
        entries, clutter = _unwrapped(entries)
        download = _Reader(assignment, known, stack).read(entries, layout)
        if download is None:
            raise InputError(f"no file in {path} is named as in a {str(layout).title()} download")
        for name in download.nobodys:
            if is_clutter(name) or (download.layout, name) == ("brightspace", "index.html"):
                clutter.append(name)
        download.clutter = clutter
        download.nobodys = [name for name in download.nobodys if name not in clutter]
        _flag_shared_ids(download.students)
        yield download


class _Reader:
    def __init__(self, assignment: Assignment, known: Collection[str], stack: ExitStack) -> None:
        self._answers, self._known, self._stack = folders.Answers(assignment), known, stack
        self._platforms: dict[str, Callable[[list[Entry]], Split]] = {
            "moodle": platforms.moodle,
            "blackboard": platforms.blackboard,
            "brightspace": platforms.brightspace,
            "canvas": lambda entries: canvas.students(entries, known),
        }

    def read(self, entries: list[Entry], layout: str | None) -> Download | None:
        if layout == "plain":
            return _download(layout, folders.plain(entries))
        opened = self._opened(entries)
        if layout == "sections":
            return _download(layout, folders.sections(opened or entries))
        views = [entries, *filter(None, [opened])]
        for view in views:
            for depth in range(3):  # a platform's download for each section, or each in a folder
                if download := self._platform(view, depth, layout):
                    return download
        if layout:
            return None
        for view in views:
            named = view is entries or folders.named_as_sections(view)
            if named and folders.are_sections(view, self._answers):
                return _download("sections", folders.sections(view))
        download = _download("plain", folders.plain(entries))
        download.is_class = self._answers.are_several(download.students)
        return download

    def _platform(self, entries: list[Entry], depth: int, layout: str | None) -> Download | None:
        inner = [replace(entry, path=_below(entry.path, depth)) for entry in entries]
        whole = {id(short): entry for short, entry in zip(inner, entries, strict=True)}
        for name in [layout] if layout else self._platforms:
            students, rest = self._platforms[name](inner)
            strays = [whole[id(entry)] for entry in rest]
            if not students:
                continue
            if layout:
                return _download(name, (students, strays))
            if name == "canvas" and not self._is_canvas(inner, students):
                continue
            others, _ = folders.plain([e for e in strays if not is_clutter(e.path)])
            others = [other for other in others if folders.has_work(other)]
            if not others:
                return _download(name, (students, strays))
            if len(students) > len(others) or (name != "canvas" and not depth):
                taken = {id(entry) for other in others for entry in other.entries}
                nobodys = [entry for entry in strays if id(entry) not in taken]
                download = _download("mixed", (students + others, nobodys))
                download.warnings.append(
                    f"Some files are named as by {name.title()}, but not those of "
                    f"{', '.join(other.name for other in others[:5])}, so there is no sheet to "
                    f"import. --layout {name} leaves those out."
                )
                return download
        return None

    def _is_canvas(self, entries: list[Entry], students: list[Student]) -> bool:
        # As one student's, cs_229_2024001_ruiz.py and cs_229_2024002_lind.py would be merged.
        lone = folders.plain(students[0].entries)[0] if len(students) == 1 else []
        return canvas.is_convincing(entries, self._known) and not self._answers.are_several(lone)

    def _opened(self, entries: list[Entry]) -> list[Entry]:
        """If it is only a few archives, which may be downloads themselves: each as a folder."""
        parts, rest = folders.plain(entries)
        archives = [entry for part in parts for entry in part.entries]
        if len(archives) > MOST_PARTS or not all(
            a.path.lower().endswith(ARCHIVES) and a.size <= LARGEST_PART for a in archives
        ):
            return []
        with suppress(Unreadable, TooLarge, OSError):
            return rest + [
                replace(entry, path=f"{part.name}/{entry.path}")
                for part in parts
                for archive in part.entries
                for entry in _unwrapped(_unpacked(archive, self._stack, LARGEST_PART))[0]
            ]
        return []


def _download(layout: str, split: Split) -> Download:
    students, strays = split
    if layout == "canvas" and all(student.name == canvas.ANONYMOUS for student in students):
        layout = "anonymous"
    return Download(layout, students, [entry.path for entry in strays])


def _unpacked(archive: Entry, stack: ExitStack, room: int) -> list[Entry]:
    if archive.open is None:
        raise Unreadable("it is a link")
    room = min(room, (16 << 20) + MOST_COMPRESSION * archive.size)
    return archive_entries(stack.enter_context(archive.open()), stack, room)


def _unwrapped(entries: list[Entry]) -> tuple[list[Entry], list[str]]:
    """The entries inside any folders that wrap everything, and the clutter beside them."""
    clutter: dict[str, None] = {}
    while True:
        tops = ["".join(entry.path.partition("/")[:2]) for entry in entries]
        clutter |= dict.fromkeys(filter(is_clutter, tops))
        entries = [entry for entry, top in zip(entries, tops, strict=True) if top not in clutter]
        wrapper, *others = {top for top in tops if top not in clutter} or {""}
        if others or not wrapper.endswith("/") or _is_a_students(entries):
            return entries, list(clutter)
        inside = (replace(entry, path=entry.path.removeprefix(wrapper)) for entry in entries)
        entries = [entry for entry in inside if entry.path]


def _is_a_students(entries: list[Entry]) -> bool:
    return any(form.match(entries[0].path) for form in (platforms.MOODLE, platforms.BRIGHTSPACE))


def _below(path: str, depth: int) -> str:
    """The path without its first `depth` folders."""
    return path.split("/", depth)[-1]


def _flag_shared_ids(students: list[Student]) -> None:
    uses = Counter(student.id for student in students)
    for student in students:
        if student.id and uses[student.id] > 1:
            student.flags.append(f"Another name in the download has the same id, {student.id}.")
            student.identified = False

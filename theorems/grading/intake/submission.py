"""A submission's code and data, read into memory within the limits. Other bulk is left out.

No Python is parsed here: that happens in the student's process.
"""

import io
import json
import re
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import count

from theorems.grading.assignment import Limits
from theorems.grading.errors import Refused
from theorems.grading.intake.entries import (
    ARCHIVES,
    UNSUPPORTED,
    Entry,
    TooLarge,
    Unreadable,
    archive_entries,
    entries_of,
    looks_packed,
    without_clutter,
)
from theorems.grading.names import CODE, copy_number, original

__all__ = ["DOCUMENTS", "Submission", "entries_of", "read_submission"]

DEEPEST_ARCHIVE = 3
BULK_FACTOR = 25  # archives may unpack to this many times submission_mb
MOST_ENTRIES = 100_000
WRITTEN = (".tex", ".md")
DOCUMENTS = (".pdf", ".doc", ".docx", ".odt", ".pages", ".rtf", ".ppt", ".pptx")
MEDIA = (
    *(".png", ".jpg", ".jpeg", ".gif", ".svg", ".eps", ".bmp", ".tif", ".tiff", ".webp", ".heic"),
    *(".mp4", ".mov", ".avi", ".mkv", ".webm", ".mp3", ".wav"),
)
LEADS_OUTSIDE = re.compile(r"^/|^[A-Za-z]:/|(^|[/\\])\.\.($|[/\\])")


@dataclass
class Submission:
    """`skipped` files are no code. `unread` ones may hold some, and each comes with the reason."""

    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)


def read_submission(entries: Iterable[Entry], limits: Limits) -> Submission:
    """Raises Refused, naming the limit, before it reads anything that is over one."""
    with ExitStack() as stack:
        reader = _Reader(limits, stack)
        reader.gather(entries)
        return reader.read()


class _Reader:
    def __init__(self, limits: Limits, stack: ExitStack) -> None:
        self._limits, self._stack = limits, stack
        self._submission = Submission()
        self._found: dict[str, Entry] = {}
        self._packed: set[str] = set()
        self._most_bulk = BULK_FACTOR * limits.submission_mb << 20
        self._unpacked = self._listed = 0

    def gather(self, entries: Iterable[Entry], folder: str = "", depth: int = 0) -> None:
        """List every file under a path of its own. Loose files come before an archive's."""
        archives = []
        for entry in without_clutter(entries):
            if LEADS_OUTSIDE.search(entry.path):
                raise Refused(f"the path {entry.path} leads outside the submission")
            entry = replace(entry, path=self._free(folder + entry.path))
            if depth:
                self._packed.add(entry.path)
                self._charge(entry)
            if entry.open is None:
                self._miss(entry, "it is a link or a device")
            elif entry.path.lower().endswith(UNSUPPORTED):
                self._miss(entry, "only zip and tar archives are opened")
            elif self._is_archive(entry):
                archives.append(entry)
            else:
                self._found[entry.path] = entry
        for archive in archives:
            self._unpack(archive, depth)

    def read(self) -> Submission:
        code = [entry for entry in self._found.values() if entry.path.lower().endswith(CODE)]
        self._read_code(code)
        self._read_data([e for e in self._found.values() if not e.path.lower().endswith(CODE)])
        self._submission.notes += self._submission.unread
        return self._submission

    def _read_code(self, entries: list[Entry]) -> None:
        limits = self._limits
        if len(entries) > limits.submission_files:
            raise Refused(
                f"it has more than submission_files = {limits.submission_files} files of code"
            )
        room = limits.submission_mb << 20
        for entry in entries:
            notebook = ".ipynb" in entry.path.lower()
            fits = entry.size <= (self._most_bulk if notebook else room)
            data = self._bytes(entry) if fits else b""
            if data and notebook and len(data) > 1 << 16:
                data = _without_outputs(data)
            if not fits or (room := room - len(data or b"")) < 0:
                raise Refused(
                    f"with {entry.path} its code is larger than "
                    f"submission_mb = {limits.submission_mb} MB"
                )
            if data is not None:
                self._submission.files[entry.path] = data

    def _read_data(self, entries: list[Entry]) -> None:
        """Data has the same room as code, apart from it. What does not fit is left out."""
        files = self._submission.files
        room, places = self._limits.submission_mb << 20, self._limits.submission_files
        kept = []
        for entry in sorted(entries, key=lambda e: (not e.path.lower().endswith(WRITTEN), e.size)):
            if entry.path.lower().endswith(DOCUMENTS + MEDIA) or entry.size > room or not places:
                self._submission.skipped.append(entry.path)
            elif (data := self._bytes(entry)) is not None:
                files[entry.path] = data
                kept.append(entry.path)
                room, places = room - len(data), places - 1
        # The code knows its data by the name that it had before an upload renamed it.
        for path in sorted(kept, key=copy_number, reverse=True):
            if not path.lower().endswith(WRITTEN):
                files.setdefault(original(path), files[path])

    def _unpack(self, archive: Entry, depth: int) -> None:
        if depth == DEEPEST_ARCHIVE:
            return self._miss(archive, f"archives are nested more than {DEEPEST_ARCHIVE} deep")
        if not archive.size:
            return self._submission.skipped.append(archive.path)
        if archive.size > self._most_bulk:
            raise self._too_large(archive)
        if (data := self._bytes(archive)) is None:
            return None
        try:
            room = self._most_bulk - self._unpacked
            entries = archive_entries(io.BytesIO(data), self._stack, room)
        except Unreadable as reason:
            return self._miss(archive, reason)
        except TooLarge:
            raise self._too_large(archive) from None
        self._listed += len(entries)
        if self._listed > MOST_ENTRIES:
            raise Refused(f"with {archive.path} its archives list over {MOST_ENTRIES} files")
        folder = archive.path[: archive.path.rfind("/") + 1]
        if any(folder + entry.path in self._found for entry in entries):
            folder = f"{archive.path}/"
        return self.gather(entries, folder, depth + 1)

    def _is_archive(self, entry: Entry) -> bool:
        """Spreadsheets and numpy's .npz are zips too, and are left as they are."""
        name = entry.path.lower().rpartition("/")[2]
        if original(name).endswith(ARCHIVES) or re.search(r"\.tar\W.*\.(gz|bz2|xz)$", name):
            return True
        try:
            return ("." not in name or name.endswith(CODE)) and looks_packed(entry.read(512))
        except Exception:  # reported when the file itself is read
            return False

    def _bytes(self, entry: Entry) -> bytes | None:
        try:
            return entry.read(entry.size + 1)
        except Exception as error:
            if entry.path not in self._packed and isinstance(error, OSError):
                raise  # the instructor's disk, and no fault of the student
            self._miss(
                entry, error if isinstance(error, Unreadable) else f"it is damaged ({error})"
            )
            return None

    def _charge(self, entry: Entry) -> None:
        self._unpacked += entry.size
        if self._unpacked > self._most_bulk:
            raise self._too_large(entry)

    def _too_large(self, entry: Entry) -> Refused:
        return Refused(
            f"with {entry.path} it unpacks to more than {self._most_bulk >> 20} MB, "
            f"{BULK_FACTOR} times submission_mb = {self._limits.submission_mb}"
        )

    def _miss(self, entry: Entry, reason: object) -> None:
        if entry.path.lower().endswith(MEDIA):
            self._submission.skipped.append(entry.path)
        else:
            self._submission.unread.append(f"{entry.path} was not read: {reason}.")

    def _free(self, path: str) -> str:
        """An archive can hold two files of one name."""
        if path not in self._found:
            return path
        folder, slash, name = path.rpartition("/")
        stem, dot, suffix = name.partition(".")
        others = (f"{folder}{slash}{stem} ({n}){dot}{suffix}" for n in count(len(self._found)))
        return next(other for other in others if other not in self._found)


def _without_outputs(notebook: bytes) -> bytes:
    """A notebook's plots and printing are no part of its code."""
    try:
        cells = [
            {"cell_type": cell.get("cell_type"), "source": cell.get("source")}
            for cell in json.loads(notebook)["cells"]
        ]
        notebook = json.dumps({"cells": cells}, indent=0).encode()
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass  # the student's process rescues what it can of a damaged one
    return re.sub(rb'(;base64,|"image/\w+": ")[\w+/=]+', rb"\1", notebook)

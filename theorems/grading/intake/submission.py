"""A submission's files, read into memory from a file, a folder or a zip, within the limits.

Nothing is unpacked to disk here, and nothing is parsed: that happens in the student's process.
"""

import io
import os
import re
import stat
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO

from theorems.grading.assignment import Limits
from theorems.grading.errors import InputError, Refused

__all__ = ["Entry", "Submission", "entries_of", "read_submission", "zip_entries"]

DEEPEST_ZIP = 3
CLUTTER = {"__MACOSX", "__pycache__", "node_modules", "site-packages", "Thumbs.db", "desktop.ini"}
OUTPUT_MARK = ".theorems-grades"


@dataclass(frozen=True)
class Entry:
    """A file that has not been read yet. `open` is None for a link or a device."""

    path: str
    size: int
    open: Callable[[], IO[bytes]] | None


@dataclass
class Submission:
    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def entries_of(path: Path) -> Iterator[Entry]:
    """The file itself, or the files below a folder under their paths from it."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if not path.is_dir():
        yield Entry(path.name, path.stat().st_size, partial(_open_file, path))
        return
    # A package's modules may import one another by the package's name.
    prefix = f"{path.resolve().name}/" if (path / "__init__.py").is_file() else ""
    for folder, subfolders, names in os.walk(path):
        if {"pyvenv.cfg", OUTPUT_MARK} & set(names):
            subfolders.clear()
            continue
        subfolders[:] = sorted(name for name in subfolders if not _is_clutter(name))
        names += [name for name in subfolders if Path(folder, name).is_symlink()]
        for file in (Path(folder, name) for name in sorted(names) if not _is_clutter(name)):
            status = file.lstat()
            opener = partial(_open_file, file) if stat.S_ISREG(status.st_mode) else None
            yield Entry(prefix + file.relative_to(path).as_posix(), status.st_size, opener)


def zip_entries(archive: zipfile.ZipFile) -> Iterator[Entry]:
    members = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
    environments = tuple(p.removesuffix("pyvenv.cfg") for p in members if p.endswith("/pyvenv.cfg"))
    for path, member in sorted(members.items()):
        if path.endswith("/") or path.startswith(environments):
            continue
        parts = [part for part in path.split("/") if part != "."]
        if ".." in parts or not any(map(_is_clutter, parts)):
            link = stat.S_ISLNK(member.external_attr >> 16)
            opener = None if link else partial(_open_member, archive, member)
            yield Entry("/".join(parts), member.file_size, opener)


def read_submission(entries: Iterable[Entry], limits: Limits) -> Submission:
    """Raises Refused, naming the limit, before it reads anything that is over one."""
    submission = Submission()
    room, count = limits.submission_mb << 20, 0

    def read(entries: Iterable[Entry], folder: str, depth: int) -> None:
        nonlocal room, count
        for entry in entries:
            path = folder + entry.path
            if (count := count + 1) > limits.submission_files:
                raise Refused(
                    f"it has more than submission_files = {limits.submission_files} files"
                )
            if re.search(r"^/|^[A-Za-z]:/|(^|[/\\])\.\.($|[/\\])", entry.path):
                raise Refused(f"the path {entry.path} leads outside the submission")
            if entry.open is None:
                submission.notes.append(f"{path} is a link or a device, and was not read.")
                continue
            data = b""
            if entry.size <= room:
                with entry.open() as file:
                    data = file.read(room + 1)
            if max(entry.size, len(data)) > room:
                raise Refused(
                    f"with {path} it is larger than submission_mb = {limits.submission_mb} MB"
                )
            room -= len(data)
            named_zip = path.lower().endswith(".zip")
            if not named_zip and not (data.startswith(b"PK\3\4") and _may_hold_code(path)):
                submission.files[path] = data
            elif depth == DEEPEST_ZIP:
                raise Refused(f"{path} nests zips more than {DEEPEST_ZIP} deep")
            else:
                try:
                    with zipfile.ZipFile(io.BytesIO(data)) as archive:
                        read(zip_entries(archive), path[: path.rfind("/") + 1], depth + 1)
                except Refused:
                    raise
                except Exception as error:  # zipfile raises many kinds on damaged input
                    raise Refused(f"{path} is not a zip that can be read ({error})") from error

    read(entries, "", 0)
    return submission


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise Refused(f"{member.filename} is protected by a password")
    # For the other methods, zipfile unpacks a whole block however little is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Refused(f"{member.filename} is not packed with Deflate, the ordinary zip method")
    return archive.open(member)


def _may_hold_code(path: str) -> bool:
    """Spreadsheets and numpy archives are zips too, and are left as they are."""
    return Path(path).suffix.lower() in ("", ".py", ".ipynb")


def _is_clutter(name: str) -> bool:
    return name in CLUTTER or name.startswith(".")

"""The files of a folder, a zip or a tar archive, listed without being read."""

import bz2
import gzip
import lzma
import os
import re
import stat
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from theorems.grading.errors import InputError

__all__ = [
    "ARCHIVES",
    "OUTPUT_MARK",
    "UNSUPPORTED",
    "Entry",
    "TooLarge",
    "Unreadable",
    "archive_entries",
    "entries_of",
    "is_clutter",
    "looks_packed",
    "without_clutter",
]

ARCHIVES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")
UNSUPPORTED = (".rar", ".7z", ".zipx", ".tar.zst")
COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
OUTPUT_MARK = ".theorems-grades"
CLUTTER = {
    *("__MACOSX", "__pycache__", "node_modules", "site-packages", "conda-meta"),
    *("Thumbs.db", "desktop.ini", "pyvenv.cfg"),
}
ENVIRONMENT_PARTS = ("bin", "Scripts", "lib", "Lib", "lib64", "include", "Include", "share", "etc")


class Unreadable(Exception):
    """An archive, or a file in one, that cannot be opened. The text says why."""


class TooLarge(Exception):
    """An archive that unpacks to more than it was allowed."""


@dataclass(frozen=True)
class Entry:
    """A file that has not been read yet. `open` is None for a link or a device.

    A path that ends in a slash stands for a folder that is empty or was not entered.
    """

    path: str
    size: int
    open: Callable[[], IO[bytes]] | None

    def read(self, most: int) -> bytes:
        if self.open is None:
            return b""
        with self.open() as file:
            return file.read(most)


def entries_of(path: Path) -> Iterator[Entry]:
    """The file itself, or the files below a folder under their paths from it."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if not path.is_dir():
        yield Entry(path.name, path.stat().st_size, partial(_open_file, path))
        return
    # A package's modules may import one another by the package's name.
    yield from _walk(path, f"{path.resolve().name}/" if (path / "__init__.py").is_file() else "")


def archive_entries(file: IO[bytes], stack: ExitStack, room: int) -> list[Entry]:
    """The files of a zip or a tar, whatever it is called. They can be read while `stack` lasts.

    A compressed tar has no index, so it is unpacked to a temporary file of at most `room` bytes.
    """
    try:
        head = file.read(512)
        file.seek(0)
        if opener := next((o for mark, o in COMPRESSIONS.items() if head.startswith(mark)), None):
            file = _decompressed(opener(file), stack, room)
        elif not _is_tar(head):
            return _zip_entries(stack.enter_context(zipfile.ZipFile(file)))
        return _tar_entries(stack.enter_context(tarfile.open(fileobj=file, mode="r:")))
    except TooLarge:
        raise
    except Exception as error:  # these libraries raise many kinds on damaged input
        raise Unreadable(f"it is not an archive that can be read ({error})") from error


def looks_packed(head: bytes) -> bool:
    return head.startswith((b"PK\3\4", *COMPRESSIONS)) or _is_tar(head)


def is_clutter(path: str) -> bool:
    """Whether a system or a tool, and no person, put it there."""
    return any(p in CLUTTER or (p.startswith(".") and p != "..") for p in path.split("/"))


def without_clutter(entries: Iterable[Entry]) -> list[Entry]:
    """An environment may be made in the very folder of the work, so only its own parts go."""
    entries = list(entries)
    marks = (re.match(r"(.*/)?(?:pyvenv\.cfg$|conda-meta/)", entry.path) for entry in entries)
    roots = {mark[1] or "" for mark in marks if mark}
    parts = tuple(f"{root}{part}/" for root in roots for part in ENVIRONMENT_PARTS)
    return [
        entry
        for entry in entries
        if not (entry.path.endswith("/") or not entry.path or is_clutter(entry.path))
        and not f"{entry.path}/".startswith(parts)
    ]


def _walk(folder: Path, prefix: str) -> Iterator[Entry]:
    try:
        names = sorted(os.listdir(folder))
    except OSError:  # whoever reads this entry meets the error, and it is one student's alone
        yield Entry(f"{prefix}folder", 0, partial(_open_file, folder))
        return
    if OUTPUT_MARK in names:
        return
    if prefix and not names:
        yield Entry(prefix, 0, None)
    for name in names:
        status = (file := folder / name).lstat()
        if not stat.S_ISDIR(status.st_mode):
            opener = partial(_open_file, file) if stat.S_ISREG(status.st_mode) else None
            yield Entry(prefix + name, status.st_size, opener)
        elif is_clutter(name):
            yield Entry(f"{prefix}{name}/", 0, None)
        else:
            yield from _walk(file, f"{prefix}{name}/")


def _zip_entries(archive: zipfile.ZipFile) -> list[Entry]:
    entries = []
    for member in archive.infolist():
        name = member.filename
        if not member.flag_bits & 0x800:  # macOS writes UTF-8 and does not say so
            with suppress(UnicodeError):
                name = name.encode("cp437").decode()
        link = stat.S_ISLNK(member.external_attr >> 16)
        opener = None if link else partial(_open_member, archive, member)
        entries.append(Entry(_tidy(name), member.file_size, opener))
    return _listed(entries)


def _tar_entries(archive: tarfile.TarFile) -> list[Entry]:
    extract: Callable[[tarfile.TarInfo], Any] = archive.extractfile
    return _listed(
        Entry(_tidy(m.name + "/" * m.isdir()), m.size, partial(extract, m) if m.isfile() else None)
        for m in archive
    )


def _listed(entries: Iterable[Entry]) -> list[Entry]:
    """In order of name, as from a folder: a folder has an entry only if it is empty."""
    ordered = sorted((entry for entry in entries if entry.path), key=lambda entry: entry.path)
    following = [entry.path for entry in ordered[1:]] + [""]
    return [
        entry
        for entry, after in zip(ordered, following, strict=False)
        if not (entry.path.endswith("/") and after.startswith(entry.path))
    ]


def _tidy(name: str) -> str:
    return "/".join(part for part in re.split(r"[/\\]+", name) if part != ".")


def _decompressed(stream: IO[bytes], stack: ExitStack, room: int) -> IO[bytes]:
    plain = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while block := stream.read(1 << 20):
        if (room := room - plain.write(block)) < 0:
            raise TooLarge
    plain.seek(0)
    return plain


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise Unreadable("it is protected by a password")
    # For the other methods, zipfile unpacks a whole block however little is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("it is not packed with Deflate, the ordinary zip method")
    return archive.open(member)

"""Writing the book into a folder without touching anything that is the user's."""

import hashlib
import json
from collections.abc import Collection, Mapping
from pathlib import Path

__all__ = ["prepare", "write"]

_MANIFEST, _VERSION = ".theorems-book.json", 1


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _ours(folder: Path) -> dict[str, str]:
    """The files that an earlier build wrote and nobody has changed since, with their digests."""
    manifest = folder / _MANIFEST
    if not manifest.exists():
        return {}
    try:
        record = json.loads(manifest.read_bytes())
        written = {(name, digest) for name, digest in record["files"]}
        is_readable = record["version"] == _VERSION
    except (ValueError, KeyError, TypeError):
        is_readable = False
    if not is_readable:
        raise FileExistsError(f"{manifest} is not this version's record of a book: use a new DIR")
    names = {name for name, _ in written}
    present = (
        (path.name, _digest(path.read_bytes()))
        for path in folder.iterdir()
        if path.name in names and path.is_file() and not path.is_symlink()
    )
    return dict(written.intersection(present))


def prepare(folder: Path, names: Collection[str]) -> None:
    """Create the folder. Raise OSError if writing these files would destroy someone's work."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    ours = _ours(folder)
    taken = [name for name in names if (folder / name).exists() or (folder / name).is_symlink()]
    if theirs := sorted(set(taken) - set(ours)):
        raise FileExistsError(
            f"{folder} holds files that the book did not write, or that were changed since: "
            f"{', '.join(theirs)}. Move them or use a new DIR; nothing was overwritten."
        )


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace an earlier book, and remove those of its pages that the new one does not have."""
    prepare(folder, files)
    old, new = _ours(folder), {name: _digest(content) for name, content in files.items()}
    # Both are recorded first, so that a build that is interrupted can be run again.
    record = {"version": _VERSION, "files": sorted({*old.items(), *new.items()})}
    (folder / _MANIFEST).write_text(json.dumps(record), encoding="utf-8")
    for name, content in files.items():
        (folder / name).write_bytes(content)
    for name in old.keys() - new.keys():
        (folder / name).unlink()

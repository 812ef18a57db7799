"""What one file declares, whether it is the suite's or a user's own."""

import ast
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from theorems.claim import Claim
from theorems.userfiles import Unimportable, import_file, imported_files

if TYPE_CHECKING:
    from theorems.conjectures import Conjecture

__all__ = [
    "Chapter",
    "NotFound",
    "OwnConjecture",
    "chapter_of",
    "file_of",
    "imported_chapters",
    "own_chapter",
    "own_chapters",
]


class NotFound(LookupError):
    """A name or a path leads to no claim. The message says why, for the user."""


@dataclass(frozen=True, eq=False)
class OwnConjecture:
    id: str  # its variable's name, or else made from its line
    conjecture: "Conjecture"
    path: Path


@dataclass(frozen=True)
class Chapter:
    id: str  # its file's name
    title: str
    summary: str
    claims: tuple[Claim, ...]
    path: Path | None = None  # only for a user's file
    conjectures: tuple[OwnConjecture, ...] = ()

    @property
    def entries(self) -> tuple[Claim | OwnConjecture, ...]:
        return (*self.claims, *self.conjectures)


_OWN: dict[Path, Chapter] = {}


def _declared(module: ModuleType) -> Iterator[Claim]:
    """The claims that a module holds, also in a list or a dict, but for those that it imported."""
    for value in list(vars(module).values()):
        held = list(value.values()) if isinstance(value, dict) else value
        for claim in held if isinstance(held, list | tuple) else [held]:
            if isinstance(claim, Claim):
                home = claim.function.__globals__
                if home is vars(module) or home.get(claim.id) is not claim:
                    yield claim


def chapter_of(name: str, title: str, module: ModuleType) -> Chapter:
    summary = " ".join((module.__doc__ or "").split())
    title = title or name.replace("_", " ").capitalize()
    return Chapter(name, title, summary, tuple(dict.fromkeys(_declared(module))))


def _hidden(chapter: Chapter, path: Path) -> list[str]:
    """Claims that would go unchecked, as something later in the file took their name."""
    written = [
        node.name
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.FunctionDef)
        and any(re.match(r"(\w+\.)*claim\(", ast.unparse(d)) for d in node.decorator_list)
    ]
    held = Counter(claim.id for claim in chapter.claims)
    return [*(Counter(written) - held), *(name for name in held if held[name] > 1)]


def _conjectures(module: ModuleType, path: Path) -> Iterator[OwnConjecture]:
    names = {id(value): name for name, value in vars(module).items() if name != "_"}
    elsewhere = [own.conjecture for chapter in _OWN.values() for own in chapter.conjectures]
    lines: Counter[int] = Counter()
    for made in getattr(sys.modules.get("theorems.conjectures"), "declared", ()):
        if (made.module == module.__name__ or id(made) in names) and made not in elsewhere:
            lines[made.line] += 1
            repeat = f"_{lines[made.line]}" if lines[made.line] > 1 else ""
            yield OwnConjecture(names.get(id(made), f"line_{made.line}{repeat}"), made, path)


def own_chapter(file: str | Path) -> Chapter:
    """The claims and conjectures of a user's file, which may be none."""
    path = Path(file).resolve()
    if path not in _OWN:
        try:
            module = import_file(file)
        except Unimportable as error:
            raise NotFound(str(error)) from error
        chapter = chapter_of(path.stem, "", module)
        if hidden := _hidden(chapter, path):
            raise NotFound(f"{file} uses the name {hidden[0]} twice: give each claim its own")
        _OWN[path] = replace(chapter, path=path, conjectures=tuple(_conjectures(module, path)))
    return _OWN[path]


def imported_chapters() -> list[Chapter]:
    """Of the user's files that were read so far, and of those beside them that they import."""
    return [own_chapter(path) for path in imported_files() if path.suffix == ".py"]


def _files_in(folder: Path) -> Iterator[Path]:
    """Only those that look as if they declare something: to import a script is to run it."""
    for path in sorted(folder.iterdir()):
        if path.is_dir():
            if not (path.name[0] == "." or path.is_symlink() or (path / "pyvenv.cfg").exists()):
                yield from _files_in(path)
        elif path.suffix == ".py" and re.search(rb"\b(claim|conjecture)\(", path.read_bytes()):
            yield path


def own_chapters(path: str | Path) -> list[Chapter]:
    """Those of a file, or of the files in a folder. Raises NotFound if there is nothing to run."""
    files = _files_in(Path(path)) if Path(path).is_dir() else [path]
    if found := [chapter for chapter in map(own_chapter, files) if chapter.entries]:
        return found
    raise NotFound(
        f"{path} has nothing to run: it declares no claim or conjecture. "
        "To check an implementation's functions, pass it to --impl."
    )


def file_of(claim: Claim) -> Path:
    holders = (path for path, chapter in _OWN.items() if claim in chapter.claims)
    return next(holders, Path(claim.function.__code__.co_filename).resolve())

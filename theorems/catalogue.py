"""Every claim and erratum, in the order of the notes, and the claims in a user's own files."""

import ast
import difflib
import importlib
import pkgutil
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import theorems.claims
from theorems.claim import Claim
from theorems.userfiles import Unimportable, import_file, imported_files

if TYPE_CHECKING:
    from theorems.conjectures import Conjecture
    from theorems.errata import Erratum

__all__ = [
    "Chapter",
    "NotFound",
    "OwnConjecture",
    "address",
    "chapters",
    "claims",
    "errata",
    "errata_of",
    "file_of",
    "find",
    "imported_chapters",
    "is_in_suite",
    "look_up",
    "own_chapter",
    "own_chapters",
    "resolve",
]

_TITLES = {
    "projections": "Projections",
    "projection_formulas": "Projections with a formula",
    "fixed_points": "Fixed points",
    "bounded_gradients": "Bounded gradients",
    "smooth": "Smooth functions",
    "strongly_convex": "Strongly convex functions",
    "step_counts": "Counting steps",
    "l1_ball": "The ℓ1 ball",
    "simplex": "The simplex",
    "subgradient": "Projected subgradient descent",
    "online": "Anytime steps and online learning",
    "lasso": "The lasso",
    "quadratic_programs": "Quadratic programs",
    "newton": "Newton's method",
    "barrier": "The barrier method",
    "sharper": "Beyond the notes",
}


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


def _chapter(name: str, title: str, module: ModuleType) -> Chapter:
    summary = " ".join((module.__doc__ or "").split())
    title = title or name.replace("_", " ").capitalize()
    return Chapter(name, title, summary, tuple(dict.fromkeys(_declared(module))))


@cache
def chapters() -> tuple[Chapter, ...]:
    """One for each file in theorems/claims. A file that has no title above comes last."""
    files = [found.name for found in pkgutil.iter_modules(theorems.claims.__path__)]
    return tuple(
        _chapter(name, _TITLES.get(name, ""), importlib.import_module(f"theorems.claims.{name}"))
        for name in dict.fromkeys([*_TITLES, *files])
    )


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
        chapter = _chapter(path.stem, "", module)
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


@cache
def claims() -> dict[str, Claim]:
    found: dict[str, Claim] = {}
    for claim in (claim for chapter in chapters() for claim in chapter.claims):
        if found.setdefault(claim.id, claim) is not claim:
            raise ValueError(f"two claims are named {claim.id}")
    return found


@cache
def errata() -> dict[str, "Erratum"]:
    from theorems.errata import all_errata  # Imports sympy, which grading does without.

    return {erratum.id: erratum for erratum in all_errata()}


def is_in_suite(claim: Claim) -> bool:
    return claims().get(claim.id) is claim


def errata_of(claim: Claim) -> list["Erratum"]:
    return [e for e in errata().values() if e.claim == claim.id and is_in_suite(claim)]


def file_of(claim: Claim) -> Path:
    holders = (path for path, chapter in _OWN.items() if claim in chapter.claims)
    return next(holders, Path(claim.function.__code__.co_filename).resolve())


def address(claim: Claim | OwnConjecture) -> str:
    """What `resolve` finds it by, from any folder: its id, or FILE.py:ID."""
    if isinstance(claim, OwnConjecture):
        return f"{claim.path}:{claim.id}"
    path = file_of(claim)
    return claim.id if is_in_suite(claim) or not path.is_file() else f"{path}:{claim.id}"


def _numbered(query: str, among: Iterable[Claim]) -> list[Claim]:
    wanted = _as_id(query)
    pattern = re.compile(rf"([a-z]+_)?{re.escape(wanted)}(_[a-z]+)?")
    numbered = [c for c in among if c.label and pattern.fullmatch(_as_id(c.label))]
    return numbered if any(map(str.isdigit, wanted)) else []


def find(query: str) -> list["Claim | Erratum"]:
    """By id, or by number with or without its word: "lemma_4_3", "Lemma 4.3", "4.3", "4.5(ii)"."""
    if exact := claims().get(_as_id(query)) or errata().get(_as_id(query)):
        return [exact]
    return [*_numbered(query, claims().values())]


def look_up(query: str) -> list["Claim | Erratum | OwnConjecture"]:
    """As `find`, and also FILE.py or FILE.py:ID. Raises NotFound where that finds nothing."""
    if in_file := re.fullmatch(r"(.+\.py)(?:::?(.*))?", query):
        file, name = in_file.groups()
        chapter = own_chapters(file)[0]
        own = chapter.entries
        if chosen := [c for c in own if not name or c.id == name] or _numbered(
            name, chapter.claims
        ):
            return [*chosen]
        raise NotFound(f"{file} has no claim called '{name}', only {', '.join(c.id for c in own)}")
    if found := find(query):
        return found
    names = [*claims(), *errata()]
    near = [n for n in names if query.lower() in n] or difflib.get_close_matches(query, names)
    hint = f"Did you mean {', '.join(near)}?" if near else "`theorems list` names them all."
    raise NotFound(f"no claim or erratum is called '{query}'. {hint}")


def resolve(query: str) -> Claim:
    """The one claim that an id, a number, FILE.py:ID or FILE.py names. Raises NotFound."""
    found = look_up(query)
    named = [entry for entry in found if isinstance(entry, Claim)]
    if len(named) > 1:
        raise NotFound(f"'{query}' names several claims: {', '.join(c.id for c in named)}")
    if not named:
        kind = "a conjecture" if isinstance(found[0], OwnConjecture) else "an erratum"
        raise NotFound(f"{found[0].id} is {kind}, not a claim")
    return named[0]


def _as_id(words: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", words.lower()))

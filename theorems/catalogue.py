"""Every claim and erratum, in the order of the notes, and how a name finds one."""

import difflib
import importlib
import pkgutil
import re
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

import theorems.claims
from theorems.chapters import (
    Chapter,
    NotFound,
    OwnConjecture,
    chapter_of,
    file_of,
    own_chapter,
    own_chapters,
)
from theorems.claim import Claim

if TYPE_CHECKING:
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
    "phase_one": "Finding a start: phase I",
    "sharper": "Beyond the notes",
}


@cache
def chapters() -> tuple[Chapter, ...]:
    """One for each file in theorems/claims. A file that has no title above comes last."""
    files = [found.name for found in pkgutil.iter_modules(theorems.claims.__path__)]
    return tuple(
        chapter_of(name, _TITLES.get(name, ""), importlib.import_module(f"theorems.claims.{name}"))
        for name in dict.fromkeys([*_TITLES, *files])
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
        return [*found]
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

"""Every claim and erratum, in the order of the notes."""

import importlib
import pkgutil
import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import theorems.claims
from theorems.claim import Claim

if TYPE_CHECKING:
    from theorems.errata import Erratum

__all__ = ["Chapter", "chapters", "claims", "errata", "errata_of", "find"]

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


@dataclass(frozen=True)
class Chapter:
    id: str  # its file in theorems/claims
    title: str
    summary: str
    claims: tuple[Claim, ...]


@cache
def chapters() -> tuple[Chapter, ...]:
    """One for each file in theorems/claims. A file that has no title above comes last."""
    files = [found.name for found in pkgutil.iter_modules(theorems.claims.__path__)]
    result = []
    for name in dict.fromkeys([*_TITLES, *files]):
        module = importlib.import_module(f"theorems.claims.{name}")
        own = tuple(
            value
            for value in vars(module).values()
            if isinstance(value, Claim) and value.function.__module__ == module.__name__
        )
        title = _TITLES.get(name, name.replace("_", " ").capitalize())
        result.append(Chapter(name, title, " ".join((module.__doc__ or "").split()), own))
    return tuple(result)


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


def errata_of(claim: Claim) -> list["Erratum"]:
    return [erratum for erratum in errata().values() if erratum.claim == claim.id]


def find(query: str) -> list["Claim | Erratum"]:
    """By id, or by number with or without its word: "lemma_4_3", "Lemma 4.3", "4.3", "4.5(ii)"."""
    everything: dict[str, Claim | Erratum] = {**claims(), **errata()}
    wanted = _as_id(query)
    pattern = re.compile(rf"([a-z]+_)?{re.escape(wanted)}(_[a-z]+)?")
    numbered = [c for c in claims().values() if c.label and pattern.fullmatch(_as_id(c.label))]
    if wanted in everything:
        return [everything[wanted]]
    return [*numbered] if any(map(str.isdigit, wanted)) else []


def _as_id(words: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", words.lower()))

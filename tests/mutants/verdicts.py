"""What the suite, with its default instances, makes of an entry of the catalogue."""

from dataclasses import replace

from theorems.catalogue import claims
from theorems.evidence import PROFILES, sample, shortfall
from theorems.implementation import Implementation
from theorems.reading import Violation
from theorems.signatures import adapt
from theorems.tasks.clauses import check

from . import MUTANTS, VARIANTS

__all__ = ["UNSHRUNK", "Breach", "counts", "objection"]

UNSHRUNK = replace(PROFILES["default"], shrink=False)


class Breach(Exception):
    """A fixed case of the task's specification fails."""


def objection(entry, profile=UNSHRUNK):
    """The first Violation or Breach, or the words of a shortfall of evidence, or else None."""
    impl = Implementation({entry.task: adapt(entry.task, entry.function)})
    about = [c for c in claims().values() if entry.task in c.given.instances.functions]
    for claim in about:
        try:
            if complaint := shortfall(claim, sample(claim, impl, profile), impl):
                return complaint
        except Violation as violation:
            return violation
    _, failures = check(entry.task, entry.function)
    return Breach(failures[0]) if failures else None


def counts(profile=UNSHRUNK):
    """How many mutants are caught, and how many correct variants pass."""
    caught = sum(isinstance(objection(mutant, profile), Violation | Breach) for mutant in MUTANTS)
    return caught, sum(objection(variant, profile) is None for variant in VARIANTS)

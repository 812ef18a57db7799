"""One run of the suite: every verdict in the book comes from here."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from tqdm import tqdm

from theorems import catalogue
from theorems.book.contents import Contents
from theorems.checks import evidence_for
from theorems.claim import Claim
from theorems.errata import Counterexample
from theorems.evidence import Evidence, Profile
from theorems.implementation import Implementation

__all__ = ["Run", "progress", "run_suite"]

Item = TypeVar("Item")


@dataclass(frozen=True)
class Run:
    contents: Contents
    impl: Implementation
    profile_name: str
    profile: Profile
    evidence: dict[str, Evidence]  # by page
    counterexamples: dict[str, tuple[Counterexample, ...]]  # of the errata that were confirmed
    unconfirmed: dict[str, str]  # why each of the others was not

    def status(self, claim: Claim) -> str:
        found = self.evidence[self.contents.page[claim]]
        return "failed" if found.failure else found.status

    @property
    def failures(self) -> list[str]:
        return [*(name for name, e in self.evidence.items() if e.failure), *self.unconfirmed]


def progress(items: Iterable[Item], doing: str) -> Iterable[Item]:
    shape = "{desc:<17}{bar:24} {n_fmt}/{total_fmt}  {elapsed}"
    # With disable=None there is a bar only on a terminal.
    return tqdm(list(items), desc=doing, bar_format=shape, mininterval=0.5, disable=None)


def run_suite(impl: Implementation, profile_name: str, profile: Profile, contents: Contents) -> Run:
    run = Run(contents, impl, profile_name, profile, {}, {}, {})
    for page, claim in progress(contents.claims.items(), "Checking claims"):
        run.evidence[page] = evidence_for(claim, impl, profile)
    for erratum in progress(catalogue.errata().values(), "Checking errata"):
        try:
            run.counterexamples[erratum.id] = erratum.check()
        except AssertionError as error:
            run.unconfirmed[erratum.id] = str(error)
    return run

"""Running one entry of the catalogue, with what was found as plain data."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from theorems import catalogue
from theorems.catalogue import OwnConjecture
from theorems.claim import Claim
from theorems.errata import Erratum
from theorems.evidence import Evidence, Profile, examine, on_its_proof
from theorems.implementation import Implementation
from theorems.proof.printing import text
from theorems.tasks import clauses
from theorems.userfiles import describe

__all__ = ["Entry", "Findings", "FixedCases", "evidence_for", "run_check"]


@dataclass(frozen=True)
class FixedCases:
    """A task's specification, sentence by sentence, on a function under test."""

    function: str

    @property
    def id(self) -> str:
        return f"specification[{self.function}]"

    def run(self, impl: Implementation) -> tuple[int, str]:
        """How many there are, and the first that fails."""
        name = self.function
        count, failures = clauses.check(name, impl.taken[name], impl.allowed_error(name))
        heading = f"{name} fails {len(failures)} of its {count} fixed cases, such as"
        return count, f"{heading}\n{failures[0]}" if failures else ""


Entry = Claim | Erratum | OwnConjecture | FixedCases
Findings = Mapping[str, Any]


def evidence_for(claim: Claim, impl: Implementation, profile: Profile) -> Evidence:
    """A claim that exercises none of the user's functions is read on the reference.

    So is a user's own claim, at first, so that no function is blamed for a false one.
    """
    is_exercised = bool(claim.given.instances.functions & impl.taken.keys())
    if catalogue.is_in_suite(claim):
        return examine(claim, impl if is_exercised else Implementation(), profile)
    try:
        found = on_its_proof(claim, examine(claim, Implementation(), profile))
    except Exception as error:  # A slip in their Python, which our traceback would only bury.
        path = catalogue.file_of(claim)
        failure = f"{claim.id}, in {path.name}, raised {describe(error, path)}"
        return Evidence(status="refused", failure=failure)
    return examine(claim, impl, profile) if is_exercised and not found.failure else found


def _merged(runs: list[Evidence]) -> dict[str, Any]:
    """Counts add up. The rest is that of the first run that failed, or else of the sharpest."""
    merged = asdict(max(runs, key=lambda run: (bool(run.failure), run.sharpness or 0.0)))
    counts = [name for name, value in merged.items() if type(value) is int]
    return merged | {name: sum(getattr(run, name) for run in runs) for name in counts}


def run_check(entry: Entry, impl: Implementation, profile: Profile) -> Findings:
    """A claim's `Evidence`, and under "functions" the failure, or "", of each function tested."""
    if isinstance(entry, Erratum):
        return {"counterexamples": len(entry.check())}
    if isinstance(entry, FixedCases):
        count, failure = entry.run(impl)
        functions = {entry.function: failure}
        return {"status": "met", "checked": count, "failure": failure, "functions": functions}
    if isinstance(entry, OwnConjecture):
        hunted = entry.conjecture.hunt(profile)
        failure = hunted.failure and f"{text(entry.conjecture.statement)}\n{hunted.failure}"
        return {"status": hunted.verdict, "report": hunted.report, "failure": failure}
    findings = _check_claim(entry, impl, profile)
    is_accepted = findings["status"] != "refused"
    return {**findings, "restates": entry.restates if is_accepted else ""}


def _check_claim(entry: Claim, impl: Implementation, profile: Profile) -> Findings:
    names = sorted(entry.given.instances.functions & impl.taken.keys())
    if not (names and catalogue.is_in_suite(entry)):
        found = evidence_for(entry, Implementation(), profile)
        if found.failure or not names:
            return asdict(found)
    # One at a time, so that a fault in one hides nothing of another. The verdict shrinks later.
    runs = {n: examine(entry, impl.only([n]), replace(profile, shrink=False)) for n in names}
    merged = _merged(list(runs.values()))
    if merged["status"] == "refused":
        return merged
    return merged | {"functions": {name: run.failure for name, run in runs.items()}}

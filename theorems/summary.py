"""What a run ends with: the table of claims and errata, and a verdict on each function."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from theorems import catalogue
from theorems.catalogue import OwnConjecture
from theorems.checks import Entry, Findings, FixedCases
from theorems.claim import Claim
from theorems.errata import Erratum
from theorems.evidence import Profile
from theorems.implementation import Implementation
from theorems.proof.printing import text
from theorems.verdicts import judge

__all__ = ["aligned", "table", "verdicts"]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _claim_row(claim: Claim, found: Findings) -> list[str]:
    if not found["passed"]:
        return [claim.title, "FAILED", "", "refused" * (found.get("status") == "refused"), ""]
    oracle = f"{found['confirmed']} confirmed" if found["confirmed"] else "-"
    if found["uncertified"]:
        oracle += f", {found['uncertified']} uncertified"
    sharpness = "" if found["sharpness"] is None else f"{found['sharpness']:.2f}"
    status = found["status"] + "*" * bool(found["restates"]) + "†" * bool(found["untested"])
    return [claim.title, str(found["checked"]), oracle, status, sharpness]


def _erratum_row(erratum: Erratum, found: Findings) -> list[str]:
    return [erratum.claim, erratum.verdict if found["passed"] else "FAILED", erratum.kind.value]


def _totals(ran: Sequence[tuple[Entry, Findings]]) -> str:
    tally = Counter(
        found.get("status", "refuted") if found["passed"] else "FAILED" for _, found in ran
    )
    doubtful = sum(isinstance(e, Erratum) and bool(e.caveat) and f["passed"] for e, f in ran)
    caveat = f" ({doubtful} on a transcription or one reading)" if doubtful else ""
    words = {
        "proved": "proved",
        "tested": "only tested",
        "refuted": f"errata refuted{caveat}",
        "not refuted": "conjectured and not refuted",
        "FAILED": "FAILED",
    }
    return ", ".join(f"{tally[key]} {word}" for key, word in words.items() if tally[key])


def table(entries: Mapping[str, Entry], findings: Mapping[str, Findings]) -> Iterator[str]:
    ran = [(entry, findings[address]) for address, entry in entries.items() if address in findings]
    ids = Counter(entry.id for entry, _ in ran)

    def name(entry: Entry, found: Findings) -> str:
        address = str(found["id"])
        return entry.id if ids[entry.id] == 1 else address.removeprefix(f"{Path.cwd()}/")

    errata = [[e.id, *_erratum_row(e, found)] for e, found in ran if isinstance(e, Erratum)]
    claims = [[name(c, found), *_claim_row(c, found)] for c, found in ran if isinstance(c, Claim)]
    for heading, rows in (
        (["erratum", "of claim", "as printed", "kind"], errata),
        (["claim", "title", "instances", "cvxpy", "proved", "sharpness"], claims),
    ):
        if rows:
            yield from aligned([heading, *rows])
            yield ""
    for entry, found in ran:
        if found["passed"] and found.get("restates"):
            yield f"* {entry.id} {found['restates']}"
        if found["passed"] and found.get("untested"):
            yield f"† {entry.id} is tested only in part: {found['untested']}"
    for entry, found in ran:
        if isinstance(entry, OwnConjecture):
            yield f"conjecture {name(entry, found)}: {text(entry.conjecture.statement)}"
            outcome = found.get("status", "raised an error")
            yield f"  {outcome}: {found['report']}" if found["passed"] else f"  FAILED: {outcome}"
    if totals := _totals([(e, found) for e, found in ran if not isinstance(e, FixedCases)]):
        yield totals


def _basis(
    cases: FixedCases, failures: Mapping[Claim | FixedCases, str], findings: Mapping[str, Findings]
) -> str:
    """What a function's verdict rests on, and what was left out of it."""
    ran = [failure for check, failure in failures.items() if isinstance(check, Claim)]
    failed, parts = sum(map(bool, ran)), []
    if ran:
        outcome = f"fails {failed}" if failed else f"passes {len(ran)}"
        parts.append(f"{outcome} of {len(ran)} claim{'s' * (len(ran) > 1)}")
    about = (
        c for c in catalogue.claims().values() if cases.function in c.given.instances.functions
    )
    if left_out := sum(claim not in failures for claim in about):
        parts.append(f"{left_out} more did not run" if ran else "no claim ran")
    if cases not in failures:
        return "; ".join([*parts, "no fixed case ran"])
    count = findings[cases.id]["checked"]
    return "; ".join(
        [*parts, f"{'fails some' if failures[cases] else 'passes all'} of {count} fixed cases"]
    )


def verdicts(
    entries: Mapping[str, Entry],
    findings: Mapping[str, Findings],
    impl: Implementation,
    profile: Profile,
) -> Iterator[str]:
    """One example for each function that failed, and then a line for each function."""
    rows = []
    for name in impl.taken:
        failures = {
            claim: failure
            for address, claim in entries.items()
            if (failure := findings.get(address, {}).get("functions", {}).get(name)) is not None
            and isinstance(claim, Claim | FixedCases)
        }
        if not failures:
            rows.append([name, "not checked", "nothing that exercises it was run to the end"])
            continue
        verdict = judge(impl.only([name]), failures, profile)
        if verdict.example:
            yield from (f"--- {name} ---", verdict.example, "")
        rows.append([name, verdict.words, _basis(FixedCases(name), failures, findings)])
    yield f"Taken from {impl.source}: {', '.join(impl.taken)}. The rest came from reference."
    yield from aligned(rows)

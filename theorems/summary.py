"""The table that a run of the suite ends with."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from theorems import catalogue
from theorems.implementation import Implementation

__all__ = ["aligned", "summary"]

Findings = Mapping[str, Any]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _claim_row(name: str, found: Findings) -> list[str]:
    title = catalogue.claims()[name].title
    if not found["passed"]:
        return [name, title, "FAILED", "", "refused" * (found.get("status") == "refused"), ""]
    oracle = f"{found['confirmed']} confirmed" if found["confirmed"] else "-"
    if found["uncertified"]:
        oracle += f", {found['uncertified']} uncertified"
    sharpness = "" if found["sharpness"] is None else f"{found['sharpness']:.2f}"
    return [name, title, str(found["checked"]), oracle, found["status"], sharpness]


def _erratum_row(name: str, found: Findings) -> list[str]:
    erratum = catalogue.errata()[name]
    return [name, erratum.claim, "refuted" if found["passed"] else "FAILED", erratum.kind.value]


def summary(findings: Mapping[str, Findings], impl: Implementation) -> Iterator[str]:
    errata = [_erratum_row(n, findings[n]) for n in catalogue.errata() if n in findings]
    claims = [_claim_row(n, findings[n]) for n in catalogue.claims() if n in findings]
    if errata:
        yield from aligned([["erratum", "of claim", "as printed", "kind"], *errata])
        yield ""
    if claims:
        yield from aligned(
            [["claim", "title", "instances", "cvxpy", "proved", "sharpness"], *claims]
        )
        yield ""
    tally = Counter(
        found.get("status", "refuted") if found["passed"] else "FAILED"
        for found in findings.values()
    )
    words = {
        "proved": "proved",
        "tested": "only tested",
        "refuted": "errata refuted",
        "FAILED": "FAILED",
    }
    yield ", ".join(f"{tally[key]} {word}" for key, word in words.items() if tally[key])
    if impl.taken:
        yield f"Taken from {impl.source}: {', '.join(impl.taken)}. The rest came from reference."

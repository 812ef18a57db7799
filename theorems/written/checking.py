"""From a text to its report."""

from collections.abc import Collection, Sequence

from theorems.claim import Claim
from theorems.proof.printing import text as printed
from theorems.proof.terms import Term
from theorems.written import spelling
from theorems.written.library import citable, sources
from theorems.written.limits import Refusal
from theorems.written.marking import mark
from theorems.written.reader.document import read
from theorems.written.report import (
    FALSE,
    FALSE_STEP,
    INCOMPLETE,
    PROVED,
    UNPROVED,
    UNREAD,
    Report,
    Step,
)
from theorems.written.vocabulary import vocabulary, why_not_covered


def check(
    text: str,
    claim: Claim,
    *,
    cite: Collection[str] | None = None,
    name: str = "",
    lines: tuple[int, int] | None = None,
    macros: str = "",
    notation: str = "",
) -> Report:
    """Mark a proof of the claim, written in LaTeX or in Markdown with mathematics.

    `cite` has the ids of the earlier results that it may use, if not all. `name` is the file's,
    `lines` the first and last to check, and `macros` LaTeX with more definitions. `notation` is
    as for --notation. Raises Refusal if the claim is not covered or the text passes a limit.
    """
    if obstacle := why_not_covered(claim):
        raise Refusal(obstacle)
    if unknown := set(cite or ()) - {other.id for other in citable(claim)}:
        raise Refusal(f"a proof of {claim.id} cannot cite {', '.join(sorted(unknown))}")
    options = {"name": name, "macros": macros, "notation": notation}
    rows, pieces, entries, remarks = read(text, vocabulary(claim), lines=lines, **options)
    marks, missing = mark(claim, entries, sources(claim, cite))
    steps = tuple(
        Step(
            *entry.link.lines,
            "\n".join(rows[entry.link.lines[0] - 1 : entry.link.lines[1]]).strip()[:2000],
            found_mark.verdict,
            found_mark.because,
            found_mark.counterexample,
            spelling.plain(spelling.of_link(entry.link)),
            entry.link,
        )
        for entry, found_mark in zip(entries, marks, strict=True)
    )
    suspects = [step for step, own in zip(steps, marks, strict=True) if own.is_suspect]
    return Report(
        claim, *_conclusion(steps, suspects, missing), steps, tuple(remarks), tuple(pieces)
    )


def _conclusion(
    steps: Sequence[Step], suspects: Sequence[Step], missing: Sequence[Term]
) -> tuple[str, str]:
    if wrong := [step for step in steps if step.verdict == FALSE]:
        return FALSE_STEP, f"The first mistake is on line {wrong[0].first_line}."
    gaps = [step for step in steps if step.verdict in (UNPROVED, UNREAD)]
    if suspects and not missing:
        return INCOMPLETE, (
            f"The goal is reached, but what line {suspects[0].first_line} asserts may be false. "
            "Prove it or take it out."
        )
    if not missing:
        aside = " What is unproved or unread is not needed." if gaps else ""
        return PROVED, f"The goal is reached through steps that follow.{aside}"
    if not steps:
        return (
            INCOMPLETE,
            "No formula was found. Put mathematics between dollar signs, or in a display.",
        )
    gap = f" The first gap is on line {gaps[0].first_line}." if gaps else ""
    return INCOMPLETE, f"No step that follows says {printed(missing[0])}.{gap}"

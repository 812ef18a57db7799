"""A claim or an erratum for a terminal, and a claim for a notebook."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from theorems.claim import Claim, Origin
from theorems.proof.outline import Line
from theorems.proof.printing import RELATION_SIGNS, latex, text
from theorems.proof.terms import Term

if TYPE_CHECKING:
    from theorems.errata import Erratum

__all__ = ["markdown", "terminal", "terminal_erratum", "written_line"]

Writer = Callable[[Term], str]


def written_line(line: Line, write: Writer = text) -> str:
    """The line's formula. Within a chain, only the relation and the right side."""
    prop = line.fact.prop
    if not line.continues:
        return write(prop)
    sign = RELATION_SIGNS[prop.op]
    return (sign if write is text else sign.replace("≤", r"\le")) + " " + write(prop.args[1])


def _justification(line: Line, write: Writer) -> str:
    cited = [r.name if r.weight is None else f"{r.name} × {write(r.weight)}" for r in line.reasons]
    parts = [line.why, f"by {', '.join(dict.fromkeys(cited))}" if cited else ""]
    return "; ".join(filter(None, parts)) or "algebra"


def _source(claim: Claim) -> str:
    places = "; ".join(map(str, claim.notes))
    return (
        places
        if claim.origin is Origin.NOTES
        else "; ".join(filter(None, [places, claim.origin.value]))
    )


def _wrapped(words: str, width: int, first: str = "  ", rest: str | None = None) -> str:
    rest = " " * len(first) if rest is None else rest
    return textwrap.fill(
        words, width, initial_indent=first, subsequent_indent=rest, break_long_words=False
    )


def terminal(claim: Claim, errata: list[Erratum], width: int) -> Iterator[str]:
    yield f"{claim.heading}  [{claim.id}, {claim.status}]"
    yield _wrapped(_source(claim), width)
    yield "\nGiven"
    yield _wrapped(claim.given.words, width)
    if claim.signs:
        yield _wrapped(", ".join(map(text, claim.signs)), width)
    for given in claim.given.hypotheses:
        yield _wrapped(f"{given.why}:  {text(given.prop)}", width, rest=" " * 6)
    yield "\nStatement"
    for part in claim.statement.args if claim.statement.op == "and" else [claim.statement]:
        yield _wrapped(text(part), width, rest=" " * 6)
    yield "\nIdea"
    yield _wrapped(claim.idea, width)
    yield "\nProof"
    supposed: frozenset[Term] = frozenset()
    for line in claim.lines:
        if line.supposing and line.supposed != supposed:
            yield _wrapped(f"Where {' and '.join(map(text, line.supposing))}:", width, " " * 6)
        elif supposed and not line.supposed:
            yield " " * 6 + "In general:"
        supposed = line.supposed
        number = f"  {line.number:>2}  " + "  " * line.continues
        yield _wrapped(written_line(line), width, number, " " * 10)
        yield _wrapped(f"({_justification(line, text)})", width, " " * 12)
    for title, entries in (
        ("Assumes, outside the kernel", claim.assumes),
        ("Errata", [f"{erratum.id}: {erratum.title}" for erratum in errata]),
    ):
        if entries:
            yield f"\n{title}"
            yield from (_wrapped(entry, width, rest=" " * 6) for entry in entries)


def _plain(prose: str) -> str:
    from pylatexenc.latex2text import LatexNodes2Text

    convert = LatexNodes2Text().latex_to_text
    prose = prose.replace(r"\|", "‖").replace(r"^\top", "ᵀ").replace(r"^{\top}", "ᵀ")
    return re.sub(r"\$([^$]*)\$", lambda found: str(convert(found[0])), prose)


def terminal_erratum(erratum: Erratum, width: int) -> Iterator[str]:
    counterexamples = erratum.check()
    yield f"{erratum.title}  [{erratum.id}, refuted]"
    yield _wrapped(f"{'; '.join(map(str, erratum.notes))}", width)
    yield _wrapped(f"{erratum.kind.value.capitalize()}; see {erratum.claim}.", width)
    for title, prose in (("Printed", erratum.printed), ("Corrected", erratum.corrected)):
        yield f"\n{title}"
        yield _wrapped(_plain(prose), width)
    yield "\nWhy"
    yield _wrapped(" ".join(erratum.explanation.split()), width)
    for found in counterexamples:
        yield "\nCounterexample"
        yield _wrapped(_plain(found.data), width)
        yield from (_wrapped(str(side), width, "    ") for side in (found.printed, found.corrected))


def markdown(claim: Claim) -> str:
    def inline(formula: Term) -> str:
        return f"${latex(formula)}$"

    given = [", ".join(map(inline, claim.signs))] if claim.signs else []
    given += [f"{h.why}: {inline(h.prop)}" for h in claim.given.hypotheses]
    steps = [
        f"{line.number}. "
        + (f"Where {' and '.join(map(inline, line.supposing))}: " if line.supposing else "")
        + f"${written_line(line, latex)}$ ({_justification(line, inline)})"
        for line in claim.lines
    ]
    blocks = [
        f"**{claim.heading}** ({claim.status})",
        claim.given.words.replace("*", r"\*").replace("_", r"\_"),
        "\n".join(f"- {entry}" for entry in given),
        f"$${latex(claim.statement)}$$",
        claim.idea.replace("*", r"\*").replace("_", r"\_"),
        "\n".join(steps),
        *(f"Assumes: {name}." for name in claim.assumes),
    ]
    return "\n\n".join(filter(None, blocks))

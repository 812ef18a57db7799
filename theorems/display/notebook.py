"""A claim as Markdown, for Jupyter."""

from __future__ import annotations

import string
from collections.abc import Iterator
from typing import TYPE_CHECKING

from theorems.display.prose import with_dollars
from theorems.display.statement import (
    Clause,
    abbreviated,
    assumptions,
    clauses,
    definitions,
    listed,
    signs,
    status,
)
from theorems.display.steps import steps
from theorems.proof.printing import latex
from theorems.proof.terms import Term

if TYPE_CHECKING:
    from theorems.claim import Claim


def _inline(formula: Term) -> str:
    return f"${latex(formula).strip()}$"


def _markdown_clause(clause: Clause) -> Iterator[str]:
    yield clause.lead
    yield "\n\nif and only if\n\n".join(f"$${latex(formula)}$$" for formula in clause.formulas)
    for letter, part in zip(string.ascii_lowercase, clause.parts, strict=False):
        yield from _markdown_clause(part._replace(lead=f"({letter}) {part.lead}".strip()))


def _lines(claim: Claim) -> Iterator[str]:
    for step in steps(claim):
        if step.line.heading:
            yield f"**{with_dollars(step.line.heading.rstrip('.'))}.**"
        yield from (f"{s.lead} {listed(s.written(latex))}." for s in step.supposing)
        cited = (f"{c.reason.name} {c.words}" for c in step.citations)
        reasons = "; ".join(map(with_dollars, filter(None, [*cited, step.why])))
        margin = "&emsp;" * step.depth
        yield f"{margin}({step.line.number}) ${step.formula(latex).strip()}$ ({reasons})"


def markdown(claim: Claim) -> str:
    stated, in_proof = (list(dict.fromkeys(map(_inline, found))) for found in definitions(claim))
    given = [listed(declared)] if (declared := signs(claim, latex)) else []
    given += [f"{with_dollars(h.why)}: {_inline(h.prop)}" for h in claim.given.hypotheses]
    verdict = status(claim)
    blocks = [
        f"**{with_dollars(claim.heading)}** ({verdict})",
        with_dollars(claim.given.words),
        "\n".join(f"- {entry}" for entry in given),
        *(f"{with_dollars(name)}: {_inline(prop)}" for name, prop in claim.proof.names.items()),
        *_markdown_clause(clauses(abbreviated(claim, claim.statement))),
        f"where {', '.join(stated)}." if stated else "",
        f"*Idea.* {with_dollars(claim.idea)}",
        "*Proof.*" + (f" Write {', '.join(in_proof)}." if in_proof else ""),
        *_lines(claim),
        *(f"Assumes {with_dollars(k.why)}: {_inline(k.prop)}." for k in assumptions(claim)),
    ]
    return "\n\n".join(filter(None, blocks))

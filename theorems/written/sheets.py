"""LaTeX that the project writes: the sheet for a student's answer, and a claim's own proof."""

from collections.abc import Collection, Iterator

from theorems import display
from theorems.claim import Claim
from theorems.proof.outline import Line
from theorems.proof.printing import latex, unicode_to_latex
from theorems.proof.terms import RELATIONS, Term
from theorems.written.library import citable, conclusions

_SHEET = r"""\documentclass{article}
\usepackage{amsmath,amssymb,amsthm}
\newenvironment{statement}{}{}
\begin{document}

%% The statement is not marked. Write your answer in the proof below it.
\begin{statement}
%s
\end{statement}

\begin{proof}
%% Write in any language, with each step as an equation or an inequality, and end with the goal.
%% Say which fact a step uses, or write that fact out at the points where you apply it.
%% Give a new name with an equation. Your own \newcommand macros are read.

\end{proof}
\end{document}
"""


def _prose(words: str) -> str:
    typeset = display.with_dollars(words).replace("“", "``").replace("”", "''").replace("–", "--")
    pieces = typeset.split("$")
    pieces[::2] = ["".join(f"\\{c}" if c in "%&#_" else c for c in piece) for piece in pieces[::2]]
    return "$".join(pieces)


def _items(title: str, items: list[str]) -> list[str]:
    listed = [r"\begin{itemize}", *(rf"\item {item}" for item in items), r"\end{itemize}"]
    return [rf"\paragraph{{{title}}}", *listed] if items else []


def template(claim: Claim, cite: Collection[str] | None = None) -> str:
    """A LaTeX document with the statement, its notation, and room for the proof."""
    given = [f"{_prose(h.why)}: ${latex(h.prop)}$" for h in claim.given.hypotheses]
    given += [f"${', '.join(display.signs(claim, latex))}$"] * bool(claim.signs)
    results = [c for c in citable(claim) if cite is None or c.id in cite]
    rows = [
        rf"\section*{{{_prose(claim.heading)}}}",
        _prose(claim.given.words),
        *_items("Notation", [f"${latex(equation)}$" for equation in display.definitions(claim)[0]]),
        *_items("Hypotheses", given),
        *_items("You may cite", [f"{_prose(c.heading)}: ${latex(c.statement)}$" for c in results]),
        rf"\paragraph{{Prove}} \[ {latex(claim.statement)} \]",
    ]
    return _SHEET % "\n".join(rows)


def own_proof(claim: Claim) -> str:
    """The claim's own proof, as a person might hand it in."""
    rows = [rf"Let ${latex(equation)}$." for equation in display.definitions(claim)[1]]
    premises = {premise for _, own in conclusions(claim.statement) for premise in own}
    chains: list[list[Line]] = []
    for line in claim.lines:
        chains += [] if line.continues else [[]]
        chains[-1].append(line)
    supposed: set[Term] = set()
    for chain in chains:
        now = {prop for prop in chain[0].supposed if prop.op in RELATIONS} - premises
        rows += ["Otherwise:"] * len(supposed - now)
        rows += [f"Suppose ${latex(prop)}$." for prop in sorted(now - supposed, key=latex)]
        supposed = now
        rows += _chain(chain)
    return "\n".join([r"\begin{proof}", *rows, r"\end{proof}", ""])


def _chain(chain: list[Line]) -> Iterator[str]:
    written = []
    for line in chain:
        reasons = [line.why, *(r.name for r in line.reasons if r.kind not in ("line", "suppose"))]
        why = "; ".join(dict.fromkeys(filter(None, reasons)))
        tag = rf" && \text{{{_prose(why)}}}" if why else ""
        for said, _ in conclusions(line.fact.prop):
            if said.op not in RELATIONS:
                written.append(f"&{latex(said)}{tag}")
                continue
            sign = unicode_to_latex({"eq": "=", "le": "≤", "lt": "<"}[said.op])
            left = "" if line.continues else latex(said.args[0])
            written.append(f"{left} &{sign} {latex(said.args[1])}{tag}")
    yield "\\begin{align*}\n" + " \\\\\n".join(written) + "\n\\end{align*}"

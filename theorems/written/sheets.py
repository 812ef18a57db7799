"""LaTeX that the project writes: the sheet for a student's answer, and a claim's own proof."""

from collections.abc import Collection, Iterator

from theorems import display
from theorems.claim import Claim
from theorems.display.steps import Step
from theorems.proof.printing import RELATION_SIGNS, latex, unicode_to_latex
from theorems.proof.search.view import view_of
from theorems.proof.subformulas import parts
from theorems.proof.terms import RELATIONS, SCALAR, VECTOR, Term
from theorems.written.indices import is_index
from theorems.written.library import citable, conclusions
from theorems.written.vocabulary import spoken_of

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
    given += [f"${declaration}$" for declaration in display.signs(claim, latex)]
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
    steps = display.steps(claim)
    rows = [f"Let ${latex(equation)}$." for equation in _in_order(display.definitions(claim)[1])]
    said = [prop for step in steps for prop, _ in conclusions(step.line.fact.prop)]
    letters = {v for prop in said for v in prop.free} - set(parts(claim.statement))
    numbers = sorted((v for v in letters if v.sort is SCALAR and not is_index(v)), key=latex)
    rows += [
        f"Let ${latex(v)} " + ("> 0$." if v.head.sign else r"\in \mathbb{R}$.") for v in numbers
    ]
    premises = {premise for _, own in conclusions(claim.statement) for premise in own}
    chains: list[list[Step]] = []
    for step in steps:
        chains += [] if step.line.continues else [[]]
        chains[-1].append(step)
    supposed: set[Term] = set()
    for chain in chains:
        now = {prop for prop in chain[0].line.supposed if prop.op in RELATIONS} - premises
        rows += ["Otherwise:"] * len(supposed - now)
        rows += [f"Suppose ${latex(prop)}$." for prop in sorted(now - supposed, key=latex)]
        supposed = now
        rows += [*_applications(chain), _aligned(chain, is_alone=len(steps) == 1)]
    return "\n".join([r"\begin{proof}", *rows, r"\end{proof}", ""])


def _in_order(equations: list[Term]) -> list[Term]:
    """Each definition after those that it uses."""
    return sorted(equations, key=lambda equation: len(set(spoken_of([equation]))))


def _applications(chain: list[Step]) -> Iterator[str]:
    """The facts that a chain applies, written out at the points where it applies them."""
    for step in chain:
        for citation in step.citations:
            reason = citation.reason
            is_general = reason.kind == "line" and any(
                part.op == "var" and part.sort is SCALAR and not is_index(part)
                for part in parts(reason.source.prop)
            )
            if reason.kind == "lemma" and reason.prop.op == "le":
                yield f"Note that ${latex(reason.prop)}$."
            is_fact = reason.kind in ("claim", "hypothesis", "base")
            for form in citation.forms if is_fact or is_general else ():
                is_instance = form is not reason.source.prop and form.op in ("le", "lt")
                if is_instance and any(part.sort is VECTOR for part in parts(form)):
                    name = _prose(reason.name) if is_fact else "the line above"
                    yield f"By {name}, \\[ {latex(form)} . \\]"


def _aligned(chain: list[Step], is_alone: bool) -> str:
    written = []
    for step in chain:
        cited = [c.reason.name for c in step.citations if c.reason.kind not in ("line", "suppose")]
        why = "; ".join(dict.fromkeys(filter(None, [step.line.why, *cited])))
        tag = rf" && \text{{{_prose(why)}}}" if why else ""
        for said, _ in conclusions(step.line.fact.prop):
            if said.op not in RELATIONS:
                written.append(f"&{latex(said)}{tag}")
                continue
            left = "" if step.line.continues else latex(said.args[0])
            if is_alone and not step.citations:  # A proof by algebra alone has to show some.
                left += f" &= {latex(view_of().formula(view_of().value(said.args[0])))} \\\\\n"
            sign = unicode_to_latex(RELATION_SIGNS[said.op])
            written.append(f"{left} &{sign} {latex(said.args[1])}{tag}")
    return "\\begin{align*}\n" + " \\\\\n".join(written) + "\n\\end{align*}"

"""A claim or an erratum for a terminal and a notebook, in wording that the book shares."""

from __future__ import annotations

import re
import string
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from theorems.claim import Claim, Origin
from theorems.proof.outline import Line
from theorems.proof.printing import RELATION_SIGNS, latex, quantified, text, unicode_to_latex
from theorems.proof.terms import Symbol, Term, e, is_iff

if TYPE_CHECKING:
    from theorems.errata import Erratum

__all__ = [
    "Clause",
    "clauses",
    "definitions",
    "markdown",
    "premises",
    "signs",
    "suppositions",
    "terminal",
    "terminal_erratum",
    "times_in_latex",
    "with_dollars",
    "written_line",
]

Writer = Callable[[Term], str]


def written_line(line: Line, write: Writer = text) -> str:
    """The line's formula. Within a chain, only the relation and the right side."""
    prop = line.fact.prop
    if not line.continues:
        return write(prop)
    sign = RELATION_SIGNS[prop.op]
    return f"{sign if write is text else unicode_to_latex(sign)} {write(prop.args[1])}"


def times(weight: Term) -> str:
    """A cited fact's weight, as it follows the fact's name."""
    return f"× ({text(weight)})" if weight.op in ("add", "sub", "neg") else f"× {text(weight)}"


def times_in_latex(weight: Term) -> str:
    """The same between dollar signs, with slashes, since a margin has no room for fractions."""
    return _dollars(times(weight))


def premises(props: Sequence[Term], write: Writer = text) -> list[str]:
    """Each one written out, in brackets if it would otherwise swallow its neighbours."""
    bare = len(props) == 1
    return [
        f"({write(p)})" if p.op in ("forall", "implies") and not bare else write(p) for p in props
    ]


def signs(claim: Claim, write: Writer = text) -> list[str]:
    """L > 0, the way round that one says it."""
    turned = {"lt": ">", "le": "≥" if write is text else r"\ge"}
    return [f"{write(s.args[1])} {turned[s.op]} {write(s.args[0])}" for s in claim.signs]


def suppositions(claim: Claim) -> dict[int, list[Term]]:
    """By line number, what is supposed from there on. An empty list ends a supposition."""
    changes: dict[int, list[Term]] = {}
    supposed: frozenset[Term] = frozenset()
    for line in claim.lines:
        if line.supposed != supposed:
            changes[line.number], supposed = line.supposing, line.supposed
    return changes


def definitions(claim: Claim) -> tuple[list[Term], list[Term]]:
    """An equation for each short name: those in the statement, and those only in the proof."""
    seen: set[Term | Symbol] = set()

    def among(formulas: Iterable[Term]) -> Iterator[Term]:
        for formula in formulas:
            if formula in seen:
                continue
            seen.add(formula)
            yield from among(formula.args)
            symbol = formula.head
            if formula.op == "call" and symbol.body is not None and symbol not in seen:
                seen.add(symbol)
                # ∇B and ∇²f name derivatives, which need no defining.
                if not symbol.look.startswith("∇"):
                    yield from among([symbol.body])
                    yield _definition(symbol)

    stated = list(among([claim.statement, *(given.prop for given in claim.given.hypotheses)]))
    written = [part for line in claim.lines for part in (*line.supposing, line.fact.prop)]
    weights = [r.weight for line in claim.lines for r in line.reasons if r.weight is not None]
    return stated, list(among([*written, *weights]))


def _definition(symbol: Symbol) -> Term:
    name, body = symbol(*(p + 1 if symbol.recursive else p for p in symbol.parameters)), symbol.body
    assert body is not None
    if body.op == "sum" and body.args[2].op == "mul":
        index, last, summand = body.args
        if last is index.head.last and summand.args[1] is e(index):
            return name[index] == summand.args[0]
    return name == body


class Clause(NamedTuple):
    lead: str  # "For all $t$, if $x_t \in X$, then", or nothing
    formulas: tuple[Term, ...]  # one, the two sides of an equivalence, or none if it has parts
    parts: tuple[Clause, ...] = ()


def clauses(prop: Term) -> Clause:
    """A statement as a textbook sets it: variables and premises in words, then the formulas."""
    words = []
    while prop.op in ("forall", "implies"):
        if prop.op == "forall":
            ranges, prop = quantified(prop)
            words.append(f"for {_listed(map(unicode_to_latex, ranges), 'all ')},")
            continue
        given: list[Term] = []
        while prop.op == "implies":
            premise, prop = prop.args
            given += premise.args if _has_parts(premise) else [premise]
        words.append(f"if {_listed(premises(given, latex))}, then")
    lead = " ".join(words)
    lead = lead[:1].upper() + lead[1:]
    if _has_parts(prop):
        return Clause(lead, (), tuple(map(clauses, prop.args)))
    return Clause(lead, prop.args[0].args if is_iff(prop) else (prop,))


def _has_parts(prop: Term) -> bool:
    return prop.op == "and" and not is_iff(prop)


def _listed(formulas: Iterable[str], repeated: str = "") -> str:
    *first, last = (f"{repeated}${formula.strip()}$" for formula in formulas)
    return f"{', '.join(first)} and {last}" if first else last


_SHORT_WORDS = "am an as at be by do go he if ii in is it me my no of on or so to up us we"
_ENGLISH = {*_SHORT_WORDS.split(), "qp", "ps", "ex", "nd", "ve"}
_FUNCTIONS = re.compile(r"(log|exp|max|min|sign)(?=[({])|^det$")
_OPERATORS = set("=<>≤≥≠⪰∈⊆→+−")
_WORD = re.compile(r"([“\"]*)(.*?)((?:-[A-Za-z]{3,}.*)?[,.;:?”\"]*)")


def with_dollars(prose: str) -> str:
    """Find the mathematics in plain Unicode prose, and write it as LaTeX between dollar signs."""
    words = re.sub(r"\bl([12])\b", r"ℓ\1", prose).replace("$", "＄").split()
    written, run = [], ""
    for n, word in enumerate(words):
        found = _WORD.fullmatch(word)
        assert found is not None
        before, core, after = ("", ":", "") if word == ":" and "{" in run else found.groups()
        beside = {*words[max(n - 1, 0) : n], *words[n + 1 : n + 2] * (not after)}
        starts_sentence = n == 0 or words[n - 1].endswith(".")
        is_open = run.count("(") + run.count("[") > run.count(")") + run.count("]")
        in_formula = is_open or bool(beside & _OPERATORS) or (word == "a" and n == len(words) - 1)
        if not _is_mathematics(core, in_formula, starts_sentence):
            written += [_dollars(run), word]
            run = ""
        elif before:
            written += [_dollars(run), before + _dollars(core) + after]
            run = ""
        else:
            run = f"{run} {core}".strip()
            if after == "," and sum(map(run.count, "([{")) > sum(map(run.count, ")]}")):
                run += after
            elif after:
                written.append(_dollars(run) + after)
                run = ""
    return " ".join(filter(None, [*written, _dollars(run)]))


def _is_mathematics(word: str, in_formula: bool, starts_sentence: bool) -> bool:
    if not word or re.search(r"['’\\%#&~＄]|\(i+\)|\(\*\d|[A-Za-z]-|[_^]$", word):
        return False
    names = re.findall("[A-Za-z]+", _FUNCTIONS.sub("", word))
    if any(len(name) > 2 or name.lower() in _ENGLISH for name in names):
        return False
    if word in ("a", "I") or (word == "A" and starts_sentence):
        return in_formula
    if re.fullmatch(r"[\d.()\[\]]+", word):
        return in_formula or bool(re.fullmatch(r"[(\[]\d", word))
    return word not in "–—"


def _dollars(run: str) -> str:
    if not run:
        return ""
    run = re.sub(r"([_^]\{[^{}]*\})|([{}])", lambda found: found[1] or "\\" + found[2], run)
    run = re.sub(r"√(?:\(([^()]*)\)|(\w))", r"\\sqrt{\1\2}", run.replace("*", "^{*}"))
    run = re.sub(r"ℓ(\d)", r"ℓ_\1", run)
    return f"${unicode_to_latex(run).strip()}$"


def _justification(line: Line, weigh: Writer, say: Callable[[str], str] = str) -> str:
    cited = [
        say(r.name) if r.weight is None else f"{say(r.name)} {weigh(r.weight)}"
        for r in line.reasons
    ]
    return "; ".join(filter(None, [say(line.why), *dict.fromkeys(cited)])) or "algebra"


def _source(claim: Claim) -> str:
    origin = [] if claim.origin is Origin.NOTES else [claim.origin.value]
    return "; ".join([*map(str, claim.notes), *origin])


def _wrapped(words: str, width: int, first: str = "  ", rest: str | None = None) -> str:
    rest = " " * len(first) if rest is None else rest
    return textwrap.fill(
        words, width, initial_indent=first, subsequent_indent=rest, break_long_words=False
    )


def _formula(written: str, width: int, first: str = "  ", rest: str = " " * 6) -> str:
    """Break before a relation or a sign, and only failing that at any space."""
    rows = [first]
    for piece in re.split(r" (?=[=≤<+−⇒⇔] |and )", written):
        if rows[-1] != first and len(rows[-1]) + len(piece) > width:
            rows.append(rest)
        rows[-1] += piece + " "
    return "\n".join(_wrapped(row.rstrip(), width, "", rest) for row in rows)


def terminal(claim: Claim, errata: list[Erratum], width: int) -> Iterator[str]:
    stated, in_proof = definitions(claim)
    yield _wrapped(f"{claim.heading}  [{claim.id}, {claim.status}]", width, "")
    yield _wrapped(_source(claim), width)
    yield "\nGiven"
    yield _wrapped(claim.given.words, width)
    if claim.signs:
        yield _wrapped(", ".join(signs(claim)), width)
    for given in claim.given.hypotheses:
        yield _formula(f"{given.why}:  {text(given.prop)}", width)
    yield "\nStatement"
    for part in claim.statement.args if _has_parts(claim.statement) else [claim.statement]:
        yield _formula(text(part), width)
    yield from _where(stated, width)
    yield "\nIdea"
    yield _wrapped(claim.idea, width)
    yield "\nProof"
    yield from _where(in_proof, width, "write")
    changes = suppositions(claim)
    for line in claim.lines:
        if (supposed := changes.get(line.number)) is not None:
            words = f"Suppose {' and '.join(premises(supposed))}" if supposed else "In general"
            yield _formula(f"{words}:", width, "  ", " " * 10)
        number = f"  {line.number:>2}  " + "  " * line.continues
        yield _formula(written_line(line), width, number, " " * 10)
        yield _wrapped(f"[{_justification(line, times)}]", width, " " * 12)
    for title, entries in (
        ("Assumes, outside the kernel", claim.assumes),
        ("Errata", [f"{erratum.id}: {erratum.title}" for erratum in errata]),
    ):
        if entries:
            yield f"\n{title}"
            yield from (_wrapped(entry, width, rest=" " * 6) for entry in entries)


def _where(equations: list[Term], width: int, word: str = "where") -> Iterator[str]:
    for n, equation in enumerate(dict.fromkeys(map(text, equations))):
        yield _formula(equation, width, " " * 8 if n else f"  {word} ", " " * 12)


def _plain(prose: str) -> str:
    from pylatexenc.latex2text import LatexNodes2Text

    convert = LatexNodes2Text().latex_to_text
    prose = prose.replace(r"\|", "‖")
    for power, raised in ((r"\top", "ᵀ"), ("T", "ᵀ"), ("2", "²"), ("*", "*")):
        prose = prose.replace(f"^{power}", raised).replace(f"^{{{power}}}", raised)
    # A fraction becomes a/b, so a sum in either place needs brackets.
    group = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
    prose = re.sub(rf"\\frac{group}{group}(?=( ?[\w\\(‖])?)", _slashed, prose)
    prose = re.sub(r"([_^])\{([^{}]{2,})\}", r"\1\\{\2\\}", prose)  # x_{t+1} keeps its braces
    return re.sub(r"\$([^$]*)\$", lambda found: str(convert(found[0])), prose)


def _slashed(fraction: re.Match[str]) -> str:
    above, below, factor = fraction.groups()
    above = f"({above})" if re.search(r"\S [-+] ", above) else above
    below = below if re.fullmatch(r"\d+|\\?[A-Za-z]+(_\w)?", below) else f"({below})"
    return f"({above}/{below})" if factor else f"{above}/{below}"


def terminal_erratum(erratum: Erratum, width: int) -> Iterator[str]:
    counterexamples = erratum.check()
    yield _wrapped(f"{erratum.title}  [{erratum.id}, refuted]", width, "")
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


def _inline(formula: Term) -> str:
    return f"${latex(formula).strip()}$"


def _markdown_clause(clause: Clause) -> Iterator[str]:
    yield clause.lead
    yield "\n\nif and only if\n\n".join(f"$${latex(formula)}$$" for formula in clause.formulas)
    for letter, part in zip(string.ascii_lowercase, clause.parts, strict=False):
        yield from _markdown_clause(part._replace(lead=f"({letter}) {part.lead}".strip()))


def markdown(claim: Claim) -> str:
    stated, in_proof = (list(dict.fromkeys(map(_inline, found))) for found in definitions(claim))
    given = [_listed(signs(claim, latex))] if claim.signs else []
    given += [f"{with_dollars(h.why)}: {_inline(h.prop)}" for h in claim.given.hypotheses]
    steps = [
        f"{line.number}. "
        + (f"Supposing {_listed(premises(line.supposing, latex))}: " if line.supposing else "")
        + f"${written_line(line, latex).strip()}$ "
        + f"({_justification(line, times_in_latex, with_dollars)})"
        for line in claim.lines
    ]
    blocks = [
        f"**{with_dollars(claim.heading)}** ({claim.status})",
        with_dollars(claim.given.words),
        "\n".join(f"- {entry}" for entry in given),
        *_markdown_clause(clauses(claim.statement)),
        f"where {', '.join(stated)}." if stated else "",
        f"*Idea.* {with_dollars(claim.idea)}",
        "*Proof.*" + (f" Write {', '.join(in_proof)}." if in_proof else ""),
        "\n".join(steps),
        *(f"Assumes: {with_dollars(name)}." for name in claim.assumes),
    ]
    return "\n\n".join(filter(None, blocks))

"""A claim or an erratum, for a terminal."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from theorems.display.prose import plain
from theorems.display.statement import (
    abbreviated,
    as_in_notes,
    assumptions,
    cited,
    cited_base,
    definitions,
    has_parts,
    hypotheses,
    inside,
    is_a_choice,
    signs,
    spoken_of,
    status,
    variables,
)
from theorems.display.steps import steps
from theorems.notes import Origin
from theorems.proof import declarations
from theorems.proof.facts import Fact, base_facts
from theorems.proof.printing import quantified, text
from theorems.proof.terms import Term

if TYPE_CHECKING:
    from theorems.claim import Claim
    from theorems.errata import Erratum


def _source(claim: Claim) -> str:
    origin = [] if claim.origin is Origin.NOTES else [claim.origin.value]
    return "; ".join([*map(str, claim.notes), *origin])


def _wrapped(words: str, width: int, first: str = "  ", rest: str | None = None) -> str:
    rest = " " * len(first) if rest is None else rest
    return textwrap.fill(
        words, width, initial_indent=first, subsequent_indent=rest, break_long_words=False
    )


def _pieces(written: str, longest: int) -> Iterator[str]:
    """Cut before each relation or sign, but not inside brackets or a norm that a row can hold."""
    waiting: list[str] = []
    for piece in re.split(r" (?=[=≤<+−⇒⇔] |and )", written):
        if waiting and waiting[-1].count("‖") % 2 and len(f"{waiting[-1]} {piece}") <= longest:
            piece = f"{waiting.pop()} {piece}"
        waiting.append(piece)
        whole = " ".join(waiting)
        if piece.count("‖") % 2 and len(piece) <= longest:
            continue
        if len(whole) > longest:
            yield from waiting
        elif whole.count("(") > whole.count(")"):
            continue
        else:
            yield whole
        waiting = []
    yield from waiting


def _formula(written: str, width: int, first: str = "  ", rest: str = " " * 6) -> str:
    """Break after its name, or before a relation or a sign, and only failing that at any space."""
    name, colon, formula = written.partition(":  ")
    if colon and len(first + written) > width >= len(rest + formula):
        return f"{_wrapped(name + ':', width, first)}\n{rest}{formula}"
    rows = [first]
    for piece in _pieces(written, width - len(rest)):
        if rows[-1] != first and len(rows[-1]) + len(piece) > width:
            rows.append(rest)
        rows[-1] += piece + " "
    return "\n".join(_wrapped(row.rstrip(), width, "", rest) for row in rows)


def _in_rows(items: Sequence[str], width: int) -> list[str]:
    """With semicolons between them, and no break inside one."""
    rows: list[str] = []
    for item in items:
        if rows and len(f"{rows[-1]}; {item}") <= width:
            rows[-1] += f"; {item}"
        else:
            rows.append(f"  {item}")
    return rows


def _hypothesis(given: Fact) -> str:
    return ":  ".join(dict.fromkeys([given.why, text(given.prop)]))


def terminal(claim: Claim, errata: Sequence[Erratum], width: int) -> Iterator[str]:
    stated, in_proof = definitions(claim)
    used, unused = hypotheses(claim)
    yield _wrapped(f"{claim.heading}  [{claim.id}, {status(claim)}]", width, "")
    yield _wrapped(_source(claim), width)
    yield "\nGiven"
    if claim.given.words:
        yield _wrapped(claim.given.words, width)
    named = {fact.prop: _hypothesis(fact) for fact in base_facts()}
    # That the simplex is convex, say, belongs with its definition: the claim does not assume it.
    standard = declarations.declarations(prop for prop in stated if prop in named)
    yield from _in_rows([sign for sign in signs(claim) if sign not in standard], width)
    yield from (_formula(_hypothesis(given), width) for given in used)
    listed = {inside(given.prop) for given in claim.given.hypotheses}
    of_statement = spoken_of(stated, [claim.statement]) - listed
    spoken = spoken_of(stated, [claim.statement, *listed])
    yield from _where([text(p) for p in stated if p in spoken - listed - of_statement], width)
    yield "\nStatement"
    for name, condition in claim.proof.names.items():
        yield _formula(f"{name}:  {text(condition)}", width)
    yield from _statement(abbreviated(claim, claim.statement), width)
    yield from _where([text(p) for p in stated if p in of_statement], width)
    yield "\nIdea"
    yield _wrapped(claim.idea, width)
    if results := cited(claim):
        yield "\nUses"
        yield from _uses(results, {*map(text, (*stated, *in_proof))}, width)
    yield "\nProof"
    yield from _where(variables(claim), width, "for  ")
    short_names = [prop for prop in in_proof if prop.op == "eq" and not is_a_choice(prop)]
    yield from _where(list(map(text, short_names)), width, "write")
    yield from _lines(claim, width)
    explained = spoken | set(short_names)
    further = [prop for prop in (*stated, *in_proof) if prop not in explained]
    meanings = [named.get(prop) or text(prop) for prop in further]
    meanings += [row.strip() for row in _in_rows(standard, width)]
    shown = {meaning.partition(":  ")[0] for meaning in meanings}
    for title, formulas in (
        ("Cited from the trusted base", [name for name in cited_base(claim) if name not in shown]),
        ("Definitions, and what is trusted of them", dict.fromkeys(meanings)),
        ("Also given, and not needed by this proof", list(map(_hypothesis, unused))),
    ):
        if formulas:
            yield f"\n{title}"
            yield from (_formula(formula, width) for formula in formulas)
    for title, entries in (
        ("Assumes, outside the kernel", [*map(_hypothesis, assumptions(claim))]),
        ("Errata to the notes", [*map(_erratum, errata)]),
    ):
        if entries:
            yield f"\n{title}"
            yield from (_wrapped(entry, width, rest=" " * 6) for entry in entries)


def _erratum(erratum: Erratum) -> str:
    caveat = f" (rests on {erratum.caveat.rests_on})" if erratum.caveat else ""
    places = "; ".join(map(str, erratum.notes))
    return f"{erratum.id} ({erratum.kind.value}): {erratum.title}{caveat}, in {places}"


def _uses(results: Mapping[str, Term], explained: set[str], width: int) -> Iterator[str]:
    for name, prop in results.items():
        if has_parts(quantified(prop)[1]) or len(f"  {name}:  {text(prop)}") > width:
            yield _wrapped(f"{name}:", width)
            yield from _statement(prop, width, " " * 6)
        else:
            yield _formula(f"{name}:  {text(prop)}", width)
    defined = declarations.definitions(results.values())
    meanings = (text(as_in_notes(prop)) for prop in defined if prop.op == "eq")
    yield from _where([meaning for meaning in meanings if meaning not in explained], width)


def _lines(claim: Claim, width: int) -> Iterator[str]:
    """A bar runs down the side of the lines that stand under a supposition."""
    for step in steps(claim):
        line, depth = step.line, step.depth
        sentences = [(s.depth, f"{s.lead} {_in_a_row(s.written())}.") for s in step.supposing]
        yield from (_formula(words, width) for level, words in sentences if not level)
        if line.heading:
            yield "\n" * (line.number > 1) + _wrapped(f"{line.heading.rstrip('.')}.", width)
        for level, words in (sentence for sentence in sentences if sentence[0]):
            margin = " " * 6 + "│ " * (level - 1)
            yield _formula(words, width, margin, margin + " " * 4)
        bars = "│ " * depth
        margin = " " * 6 + bars
        number = f"  {line.number:>2}  {bars}" + "  " * line.continues
        yield _formula(step.formula(), width, number, margin + " " * 6)
        names = (f"{c.reason.name} {c.words}".strip() for c in step.citations)
        reasons = "; ".join(filter(None, [*names, step.why]))
        yield _wrapped(f"[{reasons}]", width, margin + " " * 8, margin + " " * 9)


def _in_a_row(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _where(equations: list[str], width: int, word: str = "where") -> Iterator[str]:
    for n, equation in enumerate(dict.fromkeys(equations)):
        yield _formula(equation, width, " " * 8 if n else f"  {word} ", " " * 12)


def _statement(prop: Term, width: int, margin: str = "  ") -> Iterator[str]:
    """Each conclusion on a line of its own, under the variables that they share."""
    ranges, inside = quantified(prop, tex=False)
    if not has_parts(inside):
        yield _formula(text(prop), width, margin, margin + " " * 4)
        return
    if ranges:
        yield _formula(f"∀{' ∀'.join(ranges)}:", width, margin)
    for part in inside.args:
        yield from _statement(part, width, margin + "  " * bool(ranges))


def terminal_erratum(erratum: Erratum, width: int) -> Iterator[str]:
    counterexamples = erratum.check()
    yield _wrapped(f"{erratum.title}  [{erratum.id}, {erratum.verdict}]", width, "")
    yield _wrapped(f"{'; '.join(map(str, erratum.notes))}", width)
    yield _wrapped(f"{erratum.kind.value.capitalize()}; see {erratum.claim}.", width)
    if erratum.caveat:
        yield _wrapped(str(erratum.caveat), width)
    for title, prose in (("Printed", erratum.printed), ("Corrected", erratum.corrected)):
        yield f"\n{title}"
        yield _wrapped(plain(prose), width)
    yield "\nWhy"
    yield _wrapped(" ".join(erratum.explanation.split()), width)
    for found in counterexamples:
        yield "\nCounterexample"
        yield _wrapped(plain(found.data), width)
        yield from (_wrapped(str(side), width, "    ") for side in (found.printed, found.corrected))

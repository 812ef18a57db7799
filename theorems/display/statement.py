"""What a claim assumes and what it says."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from theorems.proof import declarations as declared
from theorems.proof.base.calculus import solve_transposed
from theorems.proof.base.vectors import i
from theorems.proof.facts import Fact, leaves
from theorems.proof.outline import Line, Reason
from theorems.proof.printing import latex, quantified, text, unicode_to_latex, with_range
from theorems.proof.subformulas import parts, replaced
from theorems.proof.terms import BINDERS, PROP, ProofError, Term, constant, is_iff

if TYPE_CHECKING:
    from theorems.claim import Claim

Writer = Callable[[Term], str]


def status(claim: Claim) -> str:
    try:
        if claim.status == "proved" and claim.restates.startswith("partly "):
            return f"proved in part; the rest {claim.restates.removeprefix('partly ')}"
        return "; ".join(filter(None, [claim.status, claim.restates]))
    except ProofError:
        return "refused"


def assumptions(claim: Claim) -> list[Fact]:
    """The steps outside the kernel, those of cited claims included."""
    found = leaves(claim.derivation, claim.proof.fact)  # a line that is not needed counts too
    return [leaf for leaf in found if leaf.rule == "assumption"]


def _assumed(claim: Claim) -> list[Term]:
    taken = [leaf for leaf in leaves(claim.proof.fact) if leaf.rule == "assumption"]
    return [claim.statement, *(fact.prop for fact in (*claim.given.hypotheses, *taken))]


def signs(claim: Claim, write: Writer = text) -> list[str]:
    """The signs, ranges and shapes that come with its symbols, such as L > 0."""
    return declared.declarations(_assumed(claim), tex=write is not text)


def _written(claim: Claim) -> list[Term]:
    return [part for line in claim.lines for part in (*line.supposing, line.fact.prop)]


def inside(prop: Term) -> Term:
    """What it says, of any values of its variables."""
    return inside(prop.args[1]) if prop.op == "forall" else prop


def hypotheses(claim: Claim) -> tuple[list[Fact], list[Fact]]:
    """Those that the proof uses, and the others of its setting."""
    given = claim.given.hypotheses
    used = set(given if status(claim) == "refused" else leaves(claim.derivation))
    # The kernel unfolds a recursion by itself, so the algorithm is used wherever it is mentioned.
    unfolded = set(declared.definitions([claim.statement, *_written(claim)]))
    used |= {h for h in given if inside(h.prop) in unfolded}
    return [h for h in given if h in used], [h for h in given if h not in used]


def definitions(claim: Claim) -> tuple[list[Term], list[Term]]:
    """What each short name means: those in the statement, and those only in the proof."""
    stated = declared.definitions(_assumed(claim))
    known = set(stated)
    in_proof = (prop for prop in declared.definitions(_written(claim)) if prop not in known)
    return [as_in_notes(p) for p in stated], [as_in_notes(p) for p in in_proof]


def spoken_of(meanings: Sequence[Term], formulas: Sequence[Term]) -> set[Term]:
    """The equations that define a name in the formulas, or a name in one of those equations."""
    names = {name for formula in formulas for name in _names(formula)}
    found = {prop for prop in meanings if prop.op == "eq" and _names(prop.args[0]) & names}
    return found if found <= set(formulas) else spoken_of(meanings, [*formulas, *found])


def _names(formula: Term) -> set[object]:
    inner = {name for part in formula.args for name in _names(part)}
    return (
        inner | {formula.head} if formula.op == "call" and formula.head.body is not None else inner
    )


def as_in_notes(prop: Term) -> Term:
    """x_i = |y_i| for ∀i: x_i = |y_i|, and y_{t+1} = x_t − γ g_t for the same of y_t."""
    if prop.op == "forall" and prop.args[0] is i and prop.args[1].op == "eq":
        return prop.args[1]
    if prop.op == "eq" and len(prop.free) == 1:
        (t,) = prop.free
        written = set(parts(prop))
        if t.head.first is not None and t - 1 in written and t + 1 not in written:
            return replaced(replaced(prop, t, t + 1), t + 1 - 1, t)
    return prop


def is_a_choice(definition: Term) -> bool:
    """Whether it only picks one multiplier of those that exist. No line needs to know which."""
    return solve_transposed in set(parts(definition))


def variables(claim: Claim, write: Writer = text) -> list[str]:
    """The ranges of those that only the proof speaks of, such as λ > 0."""
    written = [line.fact.prop for line in claim.lines]
    stated = {part for prop in _assumed(claim) for part in _bound(prop)}
    new = sorted({v for prop in written for v in prop.free} - stated, key=text)
    return list(filter(None, (with_range(v, write is not text) for v in new)))


def _bound(prop: Term) -> list[Term]:
    own = [prop.args[0]] if prop.op in BINDERS else []
    return [*own, *(v for part in prop.args for v in _bound(part))]


def _applies_the_base(fact: Fact) -> bool:
    """Whether it is a trusted fact, at most with its arguments and premises supplied."""
    while fact.rule in ("lemma", "apply", "instantiate"):
        fact = fact.premises[0]
    return fact.rule == "base"


def cited(claim: Claim) -> dict[str, Term]:
    """The statements of the results that it cites, by the name that its lines give them."""
    found = {}
    for line in claim.lines:
        for reason in line.reasons:
            name = reason.name.removesuffix(", summed")
            if reason.kind == "claim":
                found[name] = reason.source.prop
            elif reason.kind == "lemma" and _applies_the_base(reason.source):
                found[f"{name} (trusted)"] = reason.source.prop
            elif reason.kind == "lemma" and not is_only_reason(reason, line):
                found[f"{name} (routine lines, folded away)"] = reason.source.prop
    return found


def is_only_reason(reason: Reason, line: Line) -> bool:
    """Then the line itself shows what the reason says."""
    return all(other is reason or other.kind == "suppose" for other in line.reasons)


def cited_base(claim: Claim) -> list[str]:
    """The names of the base facts that its own lines cite, other than definitions."""
    reasons = (reason for line in claim.lines for reason in line.reasons)
    names = (
        reason.source.why
        for reason in reasons
        if reason.kind in ("base", "lemma") and _applies_the_base(reason.source)
    )
    return list(dict.fromkeys(name for name in names if not name.startswith("definition of")))


@cache
def _standing_for(name: str) -> Term:
    return constant("named", PROP, name)


def abbreviated(claim: Claim, prop: Term) -> Term:
    """With each condition that the proof has named replaced by its name."""
    for name, condition in claim.proof.names.items():
        if prop is condition:
            return _standing_for(name)
    if prop.op not in ("and", "implies", "forall"):
        return prop
    return Term.of(prop.op, PROP, *(abbreviated(claim, part) for part in prop.args))


def premises(props: Sequence[Term], write: Writer = text) -> list[str]:
    """Each one written out, in brackets if it would otherwise swallow its neighbours."""
    bare = len(props) == 1
    return [
        f"({write(p)})" if p.op in ("forall", "implies") and not bare else write(p) for p in props
    ]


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
            words.append(f"for {listed(map(unicode_to_latex, ranges), 'all ')},")
            continue
        given: list[Term] = []
        while prop.op == "implies":
            premise, prop = prop.args
            given += premise.args if has_parts(premise) else [premise]
        words.append(f"if {listed(premises(given, latex))}, then")
    lead = " ".join(words)
    lead = lead[:1].upper() + lead[1:]
    if has_parts(prop):
        return Clause(lead, (), tuple(map(clauses, prop.args)))
    return Clause(lead, prop.args[0].args if is_iff(prop) else (prop,))


def has_parts(prop: Term) -> bool:
    return prop.op == "and" and not is_iff(prop)


def listed(formulas: Iterable[str], repeated: str = "") -> str:
    *first, last = (f"{repeated}${formula.strip()}$" for formula in formulas)
    return f"{', '.join(first)} and {last}" if first else last

"""What the search filled in for a line, for a reader who wants to follow it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.search.syntax import is_constant, mentioned, shifted
from theorems.proof.search.view import view_of
from theorems.proof.terms import SCALAR, Term

__all__ = ["Use", "brings_in", "substituted", "uses"]

_CITING = ("instantiate", "apply", "part")
_USING = ("combine", "sum")


@dataclass(frozen=True)
class Use:
    """One instance of a cited fact."""

    prop: Term
    arguments: tuple[tuple[Term, Term], ...]  # each variable that got a value other than itself


def _steps(derivation: Fact, stops: Sequence[Fact]) -> Iterator[Fact]:
    """Its steps, short of the insides of what it cites."""
    seen, waiting = set(), [derivation]
    while waiting:
        if (fact := waiting.pop()) not in seen:
            seen.add(fact)
            yield fact
            if fact not in stops and not fact.claim:
                waiting += reversed((*fact.premises, *fact.using))


def uses(
    derivation: Fact, source: Fact, stops: Sequence[Fact], written: Sequence[Term]
) -> list[Use]:
    """How a line's derivation uses one of its facts, in the short names of `written`."""
    view = view_of()
    points = [p for p in mentioned(written) if p.op == "call" and p.sort is not SCALAR]
    names = {view.key(p): p for p in sorted(points, key=lambda p: -len(text(p)))}
    steps = list(_steps(derivation, stops))
    inner = {step.premises[0] for step in steps if step.rule in _CITING}
    found = {}
    for step in (step for step in steps if step.rule in _CITING and step not in inner):
        fact, values = step, {}
        while fact.rule in (*_CITING, "generalise", "discharge") and fact is not source:
            if fact.rule == "instantiate":
                value = fact.terms[0]
                short = (
                    shifted(value, 0) if value.sort is SCALAR else names.get(view.key(value), value)
                )
                values[fact.premises[0].prop.args[0]] = min(
                    short, value, key=lambda v: len(text(v))
                )
            fact = fact.premises[0]
        if fact is source:
            given = [(v, x) for v, x in reversed(values.items()) if text(v) != text(x)]
            found[id(step.prop)] = Use(step.prop, tuple(given))
    is_direct = any(source in (*s.premises, *s.using) for s in steps if s.rule in _USING)
    return [*[Use(source.prop, ())] * is_direct, *found.values()]


def brings_in(derivation: Fact, supposition: Term, cited: Sequence[Fact]) -> bool:
    """Whether the line needs it, and none of the lines that it cites did."""
    prop = derivation.prop
    if prop.op == "eq" and view_of().key(prop.args[0]) == view_of().key(prop.args[1]):
        return False  # An identity needs it only so that a divisor is not 0.
    earlier = (fact for fact in cited if fact.rule != "suppose")
    return supposition in derivation.supposed.difference(*(fact.supposed for fact in earlier))


def substituted(derivation: Fact, stops: Sequence[Fact]) -> list[Fact]:
    """The hypotheses on constants, such as γ = 1/L, that the line leans on without citing them."""
    steps = _steps(derivation, stops)
    return [
        s
        for s in steps
        if s.rule == "hypothesis" and s not in stops and is_constant(_inside(s.prop))
    ]


def _inside(prop: Term) -> Term:
    return _inside(prop.args[1]) if prop.op == "forall" else prop

"""What a contradiction teaches: if all but one of its suppositions hold, the last does not."""

from collections.abc import Iterator

from theorems.proof.base.reals import antisymmetry
from theorems.proof.facts import Fact, suppose
from theorems.proof.steps import CONTRADICTION, by_contradiction, opposite
from theorems.proof.terms import RELATIONS, SCALAR, Term

__all__ = ["lessons"]


def lessons(fact: Fact) -> Iterator[Fact]:
    """Those of "if p and q, then a contradiction"."""
    premises, conclusion = [], fact.prop
    while conclusion.op == "implies":
        premise, conclusion = conclusion.args
        premises.append(premise)
    if conclusion is not CONTRADICTION:
        return
    for refuted in premises:
        others = [premise for premise in premises if premise is not refuted]
        for evidence, denied, also in _ways_to_deny(refuted):
            absurd = fact(*(evidence if p is refuted else suppose(p) for p in premises))
            yield by_contradiction(opposite(denied), absurd).given(*others, *also)


def _ways_to_deny(prop: Term) -> Iterator[tuple[Fact, Term, list[Term]]]:
    """A derivation of it, the inequality that is then impossible, and what else that needs.
    There is no ≠, so "not a = b" is "if a ≤ b, then a < b", and the same with the sides swapped."""
    if prop.op not in RELATIONS or prop.args[0].sort is not SCALAR:
        return
    a, b = prop.args
    if prop.op != "eq":
        yield suppose(prop), prop, []
        return
    equal = antisymmetry(a, b, suppose(a <= b), suppose(b <= a))
    yield equal, a <= b, [b <= a]
    yield equal, b <= a, [a <= b]

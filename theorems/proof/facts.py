"""A fact is a proposition with its derivation. Building one checks nothing: the kernel does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from theorems.proof.printing import latex, text
from theorems.proof.terms import (
    PROP,
    RELATIONS,
    Operand,
    ProofError,
    Sum,
    Symbol,
    Term,
    forall,
    limits,
    substitute,
    term,
)


@dataclass(frozen=True, eq=False, repr=False)
class Fact:
    prop: Term
    rule: str
    premises: tuple[Fact, ...] = ()
    terms: tuple[Term, ...] = ()  # the rule's own data: weights, a value, an index
    using: tuple[Fact, ...] = ()  # equations to substitute and signs to rely on
    why: str = ""  # a leaf's or a lemma's name; a step's reason in words
    claim: str = ""  # the id of the claim that a lemma stands for

    @cached_property
    def supposed(self) -> frozenset[Term]:
        """The suppositions that this fact still depends on."""
        if self.rule == "suppose":
            return frozenset([self.prop])
        inherited = [premise.supposed for premise in (*self.premises, *self.using)]
        if self.rule == "discharge":
            inherited[0] -= {self.prop.args[0]}
        elif self.rule == "sum":
            inherited[0] -= {self.terms[0] <= self.terms[1]}
        elif self.rule == "induction" and len(self.premises) == 2:
            index, statement = self.prop.args
            inherited[1] -= {statement, *([] if index.head.last is None else [has_next(index)])}
        return frozenset().union(*inherited)

    @property
    def _standing(self) -> str:
        """Building a fact checks nothing, so its display must not look like a verdict."""
        named = self.rule in ("base", "hypothesis", "assumption") or self.claim
        return self.why if named else "supposed" if self.rule == "suppose" else "not yet checked"

    def __repr__(self) -> str:
        return f"{text(self.prop)}    [{self._standing}]"

    def _repr_markdown_(self) -> str:
        return f"${latex(self.prop)}$ &emsp; ({self._standing})"

    def __call__(self, *arguments: Operand | Fact, using: Facts = ()) -> Fact:
        """Supply, in order, a value for each variable and a fact for each premise.

        A fact `z ∈ X` supplies both the variable z and its premise.
        """
        fact = self
        for argument in arguments:
            if fact.prop.op == "forall":
                value = argument.prop.args[0] if isinstance(argument, Fact) else term(argument)
                bound, body = fact.prop.args
                instance = substitute(body, {bound: value})
                fact = Fact(instance, "instantiate", (fact,), (value,), several(using))
                if not isinstance(argument, Fact):
                    continue
            if fact.prop.op != "implies" or not isinstance(argument, Fact):
                raise ProofError(f"too many arguments, or one out of order, for {text(fact.prop)}")
            fact = Fact(fact.prop.args[1], "apply", (fact, argument), using=several(using))
        return fact

    def __iter__(self) -> Iterator[Fact]:
        """The parts of a conjunction, or the two directions of an equivalence."""
        if self.prop.op != "and":
            raise ProofError(f"{text(self.prop)} has no parts")
        return (Fact(part, "part", (self,)) for part in self.prop.args)

    def __getitem__(self, position: int) -> Fact:
        return list(self)[position]

    def __rmul__(self, weight: Operand) -> Weighted:
        return Weighted(term(weight), self)

    def __rmatmul__(self, weight: Term) -> Weighted:
        """Multiply both sides of a vector equation by a vector or a matrix."""
        return Weighted(weight, self)

    def forall(self, *variables: Term) -> Fact:
        fact = self
        for bound in reversed(variables):
            fact = Fact(forall(bound, fact.prop), "generalise", (fact,))
        return fact

    def given(self, *premises: Term) -> Fact:
        """Turn suppositions into the premises of an implication."""
        fact = self
        for premise in reversed(premises):
            fact = Fact(Term.of("implies", PROP, premise, fact.prop), "discharge", (fact,))
        return fact

    def summed(self, indices: Term, using: Facts = ()) -> Fact:
        """Add up an equation or an inequality over an index."""
        if self.prop.op not in RELATIONS:
            raise ProofError(f"cannot sum {text(self.prop)}")
        sides = (Sum(indices, side) for side in self.prop.args)
        total = Term.of("eq" if self.prop.op == "eq" else "le", PROP, *sides)
        return Fact(total, "sum", (self,), limits(indices), several(using))


@dataclass(frozen=True)
class Weighted:
    weight: Term
    fact: Fact


Facts: TypeAlias = Fact | Sequence[Fact]

_BASE: dict[Fact, None] = {}  # in the order of their declaration
_DEFINING: dict[Symbol, list[Fact]] = {}


def several(facts: Facts) -> tuple[Fact, ...]:
    return (facts,) if isinstance(facts, Fact) else tuple(facts)


def has_next(index: Term) -> Term:
    """What the step of an induction over a bounded index may suppose."""
    last: Term = index.head.last
    return index + 1 <= last


def trusted(name: str, prop: Term, defines: Sequence[Symbol] = ()) -> Fact:
    """Add a fact to the trusted base. Only `theorems.proof.base` calls this.

    A fact that gives symbols their meaning `defines` them, and is printed wherever they are.
    """
    fact = Fact(prop, "base", why=name)
    _BASE[fact] = None
    for symbol in defines:
        _DEFINING.setdefault(symbol, []).append(fact)
    return fact


def defining(symbol: Symbol) -> tuple[Fact, ...]:
    """The base facts that say what this set, index or vector is."""
    return tuple(_DEFINING.get(symbol, ()))


def base_facts() -> tuple[Fact, ...]:
    """The base as it stands, with each form of a schema that has been asked for."""
    return tuple(_BASE)


def is_trusted(fact: Fact) -> bool:
    return fact in _BASE


def hypothesis(name: str, prop: Term) -> Fact:
    """Something that a setting takes as given. A claim may cite only its own setting's."""
    return Fact(prop, "hypothesis", why=name)


def assumption(name: str, prop: Term) -> Fact:
    """A step outside the kernel. A claim that rests on one is `tested`, not `proved`."""
    return Fact(prop, "assumption", why=name)


def suppose(prop: Term) -> Fact:
    """Take a proposition for granted, until an implication or a case discharges it."""
    return Fact(prop, "suppose")


def leaves(*proofs: Fact) -> list[Fact]:
    """The base facts, hypotheses and assumptions under the proofs, cited claims included."""
    seen: dict[Fact, None] = {}

    def visit(fact: Fact) -> None:
        if fact not in seen:
            seen[fact] = None
            for premise in (*fact.premises, *fact.using):
                visit(premise)

    for proof in proofs:
        visit(proof)
    return [fact for fact in seen if fact.rule in ("base", "hypothesis", "assumption")]

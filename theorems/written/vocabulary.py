"""What a claim speaks of, under the names that the claim itself prints."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from theorems.claim import Claim
from theorems.proof.base.sets import P, member
from theorems.proof.subformulas import parts
from theorems.proof.terms import (
    MATRIX,
    SCALAR,
    SET,
    VECTOR,
    Sum,
    Symbol,
    Term,
    e,
    substitute,
    variable,
)
from theorems.written.indices import tidy

_LOOK = re.compile(r"(∇?\w[\u0300-\u036f]?)(\^\{\*\})?(?:_\{(#0|\w)\})?(?:\(#\d\))?")
_ROLES = {"gamma": "step", "step": "step", "alpha": "step", "B": "bound", "G": "bound"}
_ROLES |= {"L": "smoothness", "mu": "strong", "R": "radius", "D": "diameter", "T": "horizon"}


class Name(NamedTuple):
    """How something is written: x_t is Name("x", indexed=True), and f(u) is applied."""

    letter: str
    indexed: bool = False
    applied: bool = False

    def __str__(self) -> str:
        return self.letter + "_t" * self.indexed + "(·)" * self.applied


@dataclass(frozen=True, eq=False)
class Meaning:
    body: Term
    parameters: tuple[Term, ...] = ()  # for the subscript, then for the argument

    def at(self, *values: Term) -> Term:
        return tidy(substitute(self.body, dict(zip(self.parameters, values, strict=True))))


def spoken_of(formulas: Iterable[Term]) -> Iterator[Term]:
    """Every part of the formulas, and of the definitions that they use."""
    waiting, seen = list(formulas)[::-1], set()
    while waiting:
        for part in parts(waiting.pop()):
            yield part
            if part.op == "call" and part.head.body is not None and part.head not in seen:
                seen.add(part.head)
                waiting.append(part.head.body)


def _formulas(claim: Claim) -> list[Term]:
    return [claim.statement, *(given.prop for given in claim.given.hypotheses)]


def why_not_covered(claim: Claim) -> str:
    """Nothing if written proofs of the claim can be checked, and otherwise the reason."""
    found = list(spoken_of(_formulas(claim)))
    symbols = {part.head for part in found if part.op == "call"}
    if e in symbols or any(part.sort is MATRIX for part in found):
        obstacle = "speaks of coordinates or matrices"
    elif sum(bool(symbol.recursive) for symbol in symbols) > 1 or any(
        symbol.recursive and (symbol.body is None or symbol.body.head is not P)
        for symbol in symbols
    ):
        obstacle = "is about another method"
    elif any(symbol.name in ("log", "max", "min") for symbol in symbols):
        obstacle = "uses a logarithm, a maximum or a minimum"
    elif P not in symbols and not any(part.sort is VECTOR for part in found):
        obstacle = "is about neither projections nor descent"
    elif any(symbol.sort is SET and symbol.name != "X" for symbol in symbols):
        obstacle = "is about a particular set"
    else:
        return ""
    return (
        f"a written proof of {claim.id} cannot be checked, because it {obstacle}. Covered are the "
        "claims on projections onto any convex set, and on projected gradient, subgradient and "
        "online descent"
    )


class Vocabulary:
    def __init__(self, claim: Claim) -> None:
        found = list(spoken_of(_formulas(claim)))
        self.symbols: dict[str, Symbol] = {p.head.name: p.head for p in found if p.op == "call"}
        sets = sorted((p for p in found if p.sort is SET), key=lambda p: p.op == "var")
        self.region = sets[0] if sets else variable("X", SET)
        self.iterate = next((s for s in self.symbols.values() if s.recursive), None)
        self.index = self.iterate.parameters[0] if self.iterate else variable("t", first=0)
        self.names: dict[Name, Meaning] = {}
        self.roles: dict[str, str] = {}  # "step": "γ"
        for part in found:
            if part.op == "call":
                self._enter(part)
        stated = list(parts(claim.statement))
        self.points = {p.head.look: p for p in stated if p.op == "var" and p.sort is VECTOR}
        for part in stated:
            if part.op == "var" and part.sort is SCALAR and part.head.first is None:
                self.names[Name(part.head.look)] = Meaning(part)
        heads = {part.head for part in stated if part.op == "call"}
        self.fixed = {name for name, meaning in self.names.items() if meaning.body.head in heads}
        self.usual: set[Name] = set()  # names that a text may give another meaning
        if self.iterate is not None:
            self._add_usual_names(self.iterate)
        equations = (p for h in claim.given.hypotheses for p in parts(h.prop) if p.op == "eq")
        self.has_fixed_step = any(
            _ROLES.get(getattr(p.args[0].head, "name", "")) == "step" and p.args[1].op != "call"
            for p in equations
        )

    def constant(self, name: str) -> Term | None:
        return self.symbols[name]() if name in self.symbols else None

    def inside(self, point: Term) -> Term:
        return member(point, self.region)

    def _enter(self, call: Term) -> None:
        symbol, look = call.head, _LOOK.fullmatch(call.head.look)
        if look is None or symbol is P or symbol.sort not in (SCALAR, VECTOR):
            return
        letter, indexed = look[1] + "*" * bool(look[2]), look[3] == "#0"
        letter += f"_{look[3]}" if look[3] and not indexed else ""
        slots = tuple(
            variable("_", a.sort) if a.sort is VECTOR else variable("_", first=0) for a in call.args
        )
        name = Name(letter, indexed, len(slots) > indexed)
        self.names.setdefault(name, Meaning(symbol(*slots), slots))
        if symbol.name in _ROLES and symbol.body is None:
            self.roles.setdefault(_ROLES[symbol.name], letter)

    def _add_usual_names(self, x: Symbol) -> None:
        """g_t, y_t, x̄ and f*, which everybody writes whether or not the claim does."""
        assert x.body is not None
        t, step = self.index, x.body.args[1]
        usual = {Name("y", True): Meaning(tidy(substitute(step, {t: t - 1})), (t,))}
        if step.op == "sub" and step.args[1].op == "mul":
            direction = Meaning(step.args[1].args[1], (t,))
            usual |= {Name(letter, True): direction for letter in ("g", "∇", "∇f")}
        if (horizon := self.constant("T")) is not None:
            usual[Name("x\u0304")] = Meaning(Sum(t < horizon, x(t)) / horizon)
        if (f := self.symbols.get("f")) is not None:
            usual[Name("f", True)] = Meaning(f(x(t)), (t,))
            if (best := self.constant("x_star")) is not None:
                usual |= {Name(letter): Meaning(f(best)) for letter in ("f*", "p*")}
        self.usual = set(usual) - self.fixed
        self.names = usual | self.names


vocabulary = cache(Vocabulary)

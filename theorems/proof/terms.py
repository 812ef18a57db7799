"""Formulas as trees, kept exactly as they were written."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias


class ProofError(Exception):
    """The kernel refuses a formula or a step."""


class Sort(Enum):
    SCALAR = "number"
    VECTOR = "vector"
    MATRIX = "matrix"
    SET = "nonempty closed convex set"
    PROP = "proposition"


SCALAR, VECTOR, MATRIX, SET, PROP = Sort


class Sign(Enum):
    POSITIVE = "> 0"
    NONNEGATIVE = "≥ 0"


POSITIVE, NONNEGATIVE = Sign


@dataclass(frozen=True, eq=False)
class Symbol:
    """A variable, a constant or a function. Instances give it a value under its `name`."""

    name: str
    look: str  # how it prints; #0, #1, ... stand for its arguments
    sort: Sort = SCALAR
    sign: Sign | None = None
    first: int | None = None  # set for an integer: its least value, 0 or 1
    last: Term | None = None  # an integer's greatest value
    symmetric: bool = False
    parameters: tuple[Term, ...] = ()
    body: Term | None = None  # its definition in terms of `parameters`
    opaque: bool = False  # the body only computes its value; proofs may not look inside
    recursive: bool = False  # the body is the value at parameter + 1

    def __post_init__(self) -> None:
        """The kernel believes a declaration, so refuse any that nothing could satisfy."""
        traits = (self.sign, self.first, self.body, self.symmetric or None)
        if sum(trait is not None for trait in traits) > 1:
            raise ProofError(f"{self.look} may have one of: a sign, a range, a body, symmetry")
        if self.sort is not SCALAR and (self.sign is not None or self.first is not None):
            raise ProofError(f"only a number has a sign or a range, and {self.look} is none")
        if self.first not in (None, 0, 1):
            raise ProofError(f"the range of {self.look} must start at 0 or 1")
        if self.last is not None and (self.first is None or self.last.free):
            raise ProofError(f"the range of {self.look} needs a start, and an end with no variable")
        if self.body is not None and not _expect(self.body, self.sort).free <= set(self.parameters):
            raise ProofError(f"the definition of {self.look} has a variable that is no parameter")

    def __call__(self, *arguments: Operand) -> Term:
        return Term.of("call", self.sort, *map(term, arguments), head=self)


class Term:
    """A formula. Equal trees are one object, so `is` compares them and `==` states an equation."""

    __slots__ = ("args", "free", "head", "op", "sort")
    __array_ufunc__ = None
    op: str
    sort: Sort
    args: tuple[Term, ...]
    head: Any  # the Fraction of a number, the Symbol of a variable or a call
    free: frozenset[Term]

    @staticmethod
    def of(op: str, sort: Sort, *args: Term, head: Symbol | Fraction | None = None) -> Term:
        """Checks no sorts, so claims write their formulas with the operators below."""
        key = (op, sort, head, *map(id, args))
        if key not in _TREES:
            new = _TREES[key] = Term()
            new.op, new.sort, new.args, new.head = op, sort, args, head
            new.free = frozenset([new] if op == "var" else [v for a in args for v in a.free])
            if op in BINDERS:
                new.free -= {args[0]}
        return _TREES[key]

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise ProofError("a formula is not a Python truth value: write both(a <= b, b <= c)")

    def __add__(self, other: Operand) -> Term:
        return Term.of("add", self.sort, *_alike(self, other))

    def __radd__(self, other: Operand) -> Term:
        return term(other) + self

    def __sub__(self, other: Operand) -> Term:
        return Term.of("sub", self.sort, *_alike(self, other))

    def __rsub__(self, other: Operand) -> Term:
        return term(other) - self

    def __neg__(self) -> Term:
        return Term.of("neg", self.sort, _expect(self, SCALAR, VECTOR))

    def __mul__(self, other: Operand) -> Term:
        if _is_foreign(other):
            return NotImplemented
        factor = _expect(other, SCALAR, VECTOR)
        return Term.of("mul", factor.sort, _expect(self, SCALAR), factor)

    def __rmul__(self, other: Operand) -> Term:
        return term(other) * self

    def __truediv__(self, other: Operand) -> Term:
        return Term.of("div", self.sort, _expect(self, SCALAR, VECTOR), _expect(other, SCALAR))

    def __rtruediv__(self, other: Operand) -> Term:
        return term(other) / self

    def __pow__(self, exponent: Operand) -> Term:
        return Term.of("pow", SCALAR, _expect(self, SCALAR), _expect(exponent, SCALAR))

    def __matmul__(self, other: Term) -> Term:
        if _is_foreign(other):
            return NotImplemented
        vector = _expect(other, VECTOR)
        if self.sort is MATRIX:
            return Term.of("apply", VECTOR, self, vector)
        return Term.of("dot", SCALAR, _expect(self, VECTOR), vector)

    def __getitem__(self, i: Operand) -> Term:
        """A coordinate: the inner product with a unit vector."""
        return e(_expect(i, SCALAR)) @ self

    @property
    def T(self) -> Term:
        return Term.of("transpose", MATRIX, _expect(self, MATRIX))

    def __eq__(self, other: Operand) -> Term:  # type: ignore[override]
        return Term.of("eq", PROP, *_alike(self, other))

    def __le__(self, other: Operand) -> Term:
        return Term.of("le", PROP, _expect(self, SCALAR), _expect(other, SCALAR))

    def __lt__(self, other: Operand) -> Term:
        return Term.of("lt", PROP, _expect(self, SCALAR), _expect(other, SCALAR))

    def __ge__(self, other: Operand) -> Term:
        return term(other) <= self

    def __gt__(self, other: Operand) -> Term:
        return term(other) < self


Operand: TypeAlias = Term | int | Fraction
RELATIONS = ("eq", "le", "lt")
BINDERS = ("forall", "sum")  # args[0] is the bound variable
_TREES: dict[tuple[object, ...], Term] = {}

HALF = Term.of("number", SCALAR, head=Fraction(1, 2))
ZERO = Term.of("zero", VECTOR)
e = Symbol("e", "e_{#0}", VECTOR)


def term(value: object) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return Term.of("number", SCALAR, head=Fraction(value))
    raise ProofError(
        f"{value!r} is a {type(value).__name__}, which is not exact: write an integer or a Fraction"
    )


def _is_foreign(value: object) -> bool:
    """A fact on the right of * or @ is being weighted, and handles that itself."""
    return hasattr(value, "__rmatmul__") and not isinstance(value, Term)


def _expect(value: Operand, *sorts: Sort) -> Term:
    found = term(value)
    if found.sort not in sorts:
        raise ProofError(f"expected a {sorts[0].value}, found a {found.sort.value}")
    return found


def _alike(left: Term, right: Operand) -> tuple[Term, Term]:
    if left.sort is VECTOR and term(right) is term(0):
        return left, ZERO
    return _expect(left, SCALAR, VECTOR), _expect(right, left.sort)


def variable(name: str, sort: Sort = SCALAR, look: str = "", **traits: Any) -> Term:
    """Something to quantify over."""
    return Term.of("var", sort, head=Symbol(name, look or name, sort, **traits))


def constant(name: str, sort: Sort = SCALAR, look: str = "", **traits: Any) -> Term:
    """Something that a setting fixes once."""
    return Symbol(name, look or name, sort, **traits)()


def define(look: str, *parameters: Term, body: Operand, name: str = "", **traits: Any) -> Symbol:
    """An abbreviation: it prints as `look` and means `body`."""
    body = term(body)
    return Symbol(name or look, look, body.sort, parameters=parameters, body=body, **traits)


def sequence(
    name: str, look: str, t: Term, following: Callable[[Callable[[Term], Term]], Term]
) -> Symbol:
    """Vectors defined by recursion from an arbitrary first one: x(t + 1) means `following(x)`."""
    current = variable(name, VECTOR)

    def at(index: Term) -> Term:
        if index is not t:  # x(t + 1) = x(T) + v has no solution.
            raise ProofError(f"the next {name} may depend on the current {name} and on no other")
        return current

    symbol = Symbol(name, look, VECTOR, parameters=(t,), body=ZERO, recursive=True)
    body = substitute(_expect(following(at), VECTOR), {current: symbol(t)})
    object.__setattr__(symbol, "body", define(look, t, body=body).body)
    return symbol


def let(look: str, body: Term) -> Term:
    """A short name for a term."""
    parameters = sorted(body.free, key=lambda v: v.head.look)
    return define(look, *parameters, body=body)(*parameters)


def sq(v: Term) -> Term:
    """The squared Euclidean norm."""
    return v @ v


def sqrt(a: Operand) -> Term:
    return Term.of("sqrt", SCALAR, _expect(a, SCALAR))


def norm(v: Term) -> Term:
    return sqrt(sq(v))


def Sum(indices: Term, body: Operand) -> Term:
    """`Sum(t < T, ...)`, `Sum(i <= p, ...)`, or `Sum(i, ...)` over the whole range of i."""
    index, last = limits(indices)
    body = _expect(body, SCALAR, VECTOR)
    return Term.of("sum", body.sort, index, last, body)


def limits(indices: Term) -> tuple[Term, Term]:
    """The index of a sum and its last value. It starts at the index's least value."""
    if indices.op == "var":
        index, last = indices, indices.head.last
    elif indices.op in ("le", "lt"):
        index, last = indices.args
        last = last - 1 if indices.op == "lt" else last
    else:
        raise ProofError("a sum runs over i, i <= p or t < T")
    if index.op != "var" or index.head.first is None or last is None or index in last.free:
        raise ProofError("a sum needs an integer variable and a limit that does not mention it")
    return index, last


def forall(*parts: Term) -> Term:
    """`forall(x, y, p)`: p holds for all x and y."""
    *variables, result = parts
    for bound in reversed(variables):
        if bound.op != "var":
            raise ProofError("only a variable can be quantified")
        result = Term.of("forall", PROP, bound, _expect(result, PROP))
    return result


def implies(*parts: Term) -> Term:
    """`implies(p, q, r)`: if p and q, then r."""
    *premises, result = (_expect(part, PROP) for part in parts)
    for premise in reversed(premises):
        result = Term.of("implies", PROP, premise, result)
    return result


def both(*parts: Term) -> Term:
    return Term.of("and", PROP, *(_expect(part, PROP) for part in parts))


def iff(left: Term, right: Term) -> Term:
    return both(implies(left, right), implies(right, left))


def is_iff(prop: Term) -> bool:
    return prop.op == "and" and prop.args[0].op == "implies" and prop is iff(*prop.args[0].args)


@cache
def primed(bound: Term) -> Term:
    """A second variable with the same range."""
    return Term.of("var", bound.sort, head=replace(bound.head, look=bound.head.look + "′"))


def substitute(formula: Term, values: Mapping[Term, Term]) -> Term:
    """Put values for free variables, renaming a bound variable that would capture one."""
    values = {v: _expect(value, v.sort) for v, value in values.items() if v in formula.free}
    if not values:
        return formula
    if formula.op == "var":
        return values[formula]
    if formula.op in BINDERS:
        bound = fresh = formula.args[0]
        while any(fresh in t.free for t in (formula, *values.values())):
            fresh = primed(fresh)
        values[bound] = fresh
    args = (substitute(argument, values) for argument in formula.args)
    return Term.of(formula.op, formula.sort, *args, head=formula.head)


@cache
def unfold(call: Term) -> Term:
    """The body of a definition at the call's arguments."""
    return substitute(call.head.body, dict(zip(call.head.parameters, call.args, strict=True)))


@cache
def declared(formula: Term) -> tuple[Term, ...]:
    """What a formula's constants and sequences were declared to be: L > 0, T >= 1. These are
    hypotheses too."""
    parts = list(formula.args)
    if formula.op == "call" and formula.head.body is not None and not formula.head.recursive:
        parts.append(formula.head.body)
    own = []
    if formula.op == "call" and all(
        a.op == "var" and a.head.first is not None for a in formula.args
    ):
        if formula.head.sign:
            own.append(formula > 0 if formula.head.sign is POSITIVE else formula >= 0)
        elif formula.head.first and formula.head.last is None:
            own.append(formula >= 1)
    return tuple(dict.fromkeys([*own, *(found for part in parts for found in declared(part))]))

"""A formula's exact value, once every unknown has been chosen."""

from __future__ import annotations

from collections.abc import Mapping
from operator import add, sub
from typing import Any, TypeAlias

from theorems.proof.base.calculus import differentiable, f, grad
from theorems.proof.refute.problem import BUILT_IN, Problem, expanded
from theorems.proof.refute.quadratics import Quadratic
from theorems.proof.refute.shapes import dot
from theorems.proof.refute.surds import Undecided, inverse, root, sign, whole
from theorems.proof.terms import SCALAR, VECTOR, Symbol, Term

# The bound variables' values, and then whatever has been computed from them.
Scope: TypeAlias = dict[Term, Any]

_FURTHEST = 40  # index, exponent or length of a sum
_MOST_BITS = 2000  # in an iterate: a recurrence that squares would otherwise never finish


class Exhausted(Exception):
    """The allowance of work is used up."""


class Allowance:
    """Counts operations and not seconds, so that the answer is the same on every machine."""

    def __init__(self, left: int) -> None:
        self.left = left

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise Exhausted


class Model:
    def __init__(
        self, problem: Problem, dimension: int, chosen: Mapping[Symbol, Any], allowance: Allowance
    ) -> None:
        self.problem, self.dimension, self.allowance = problem, dimension, allowance
        self._chosen = chosen
        self.consulted: dict[Symbol, None] = {}
        self.entries: dict[tuple[Any, ...], Any] = {}  # by symbol and arguments
        self._closed: Scope = {}

    def fails(self, prop: Term) -> bool:
        """Whether a relation or a membership is false."""
        if prop.op == "lt":
            return sign(self.margins(prop, {})[0]) <= 0
        return any(sign(margin) < 0 for margin in self.margins(prop, {}))

    def margins(self, prop: Term, scope: Scope) -> list[Any]:
        """Numbers that are all non-negative (for <, positive) exactly if `prop` holds."""
        if prop is differentiable.prop:
            return [-self.chosen(f).kink]
        is_membership = prop.op == "call" and prop.head in BUILT_IN
        if not (is_membership or prop.op in ("eq", "le", "lt")):
            raise Undecided
        left, right = (self.value(side, scope) for side in prop.args)
        if is_membership:
            return list(right.walls(left))
        gaps = list(map(sub, right, left)) if prop.args[0].sort is VECTOR else [right - left]
        return gaps + [-gap for gap in gaps] if prop.op == "eq" else gaps

    def sign_of(self, value: Any) -> int:
        return sign(value)

    def value(self, formula: Term, scope: Scope) -> Any:
        known = scope if formula.free else self._closed
        if formula not in known:
            self.allowance.spend(1)
            known[formula] = self._evaluate(formula, scope)
        return known[formula]

    def _evaluate(self, formula: Term, scope: Scope) -> Any:
        op, parts = formula.op, formula.args
        if op == "number":
            return formula.head.numerator if formula.head.denominator == 1 else formula.head
        if op == "zero":
            return (0,) * self.dimension
        if op == "sum":
            return self._sum(formula, scope)
        if op == "sqrt" and self.dimension == 1 and _is_squared_norm(parts[0]):
            (entry,) = self.value(parts[0].args[0], scope)
            return self.sign_of(entry) * entry
        args = [self.value(part, scope) for part in parts]
        if op in ("call", "var"):
            return self._call(formula.head, args)
        a, b, is_vector = args[0], args[-1], formula.sort is VECTOR
        match op:
            case "add":
                return tuple(map(add, a, b)) if is_vector else a + b
            case "sub":
                return tuple(map(sub, a, b)) if is_vector else a - b
            case "mul":
                return tuple([a * entry for entry in b]) if is_vector else a * b
            case "dot":
                return dot(a, b)
            case "div":
                return tuple([entry * inverse(b) for entry in a]) if is_vector else a * inverse(b)
            case "neg":
                return tuple([-entry for entry in a]) if is_vector else -a
            case "pow":
                return _power(a, b)
            case "sqrt":
                return root(a)
            case "apply":
                return tuple(dot(row, b) for row in a)
            case "transpose":
                return tuple(zip(*a, strict=True))
        raise Undecided

    def _sum(self, formula: Term, scope: Scope) -> Any:
        index, last, body = formula.args
        first, end = index.head.first, whole(self.value(last, scope))
        if not first - 1 <= end <= _FURTHEST:
            raise Undecided
        outer = {variable: self.value(variable, scope) for variable in formula.free}
        terms = [self.value(body, {**outer, index: n}) for n in range(first, end + 1)]
        if formula.sort is SCALAR:
            return sum(terms)
        return tuple(sum(vector[i] for vector in terms) for i in range(self.dimension))

    def chosen(self, symbol: Symbol) -> Any:
        self.consulted[symbol] = None
        return self._chosen[symbol]

    def _call(self, symbol: Symbol, args: list[Any]) -> Any:
        if symbol in BUILT_IN:
            return self._built_in(symbol.name, args)
        if symbol is f or symbol is grad:
            self.allowance.spend(3)
            objective = self.chosen(f)
            return (objective.value if symbol is f else objective.gradient)(args[0], self.sign_of)
        rule = self.problem.rules.get(symbol)
        if not args:
            return self.chosen(symbol) if rule is None else self.value(rule.body, {})
        if rule is not None:
            self.require_index(args[0], rule.call.args[0].head.first)
            return self.value(rule.body, dict(zip(rule.call.args, args, strict=True)))
        if len(args) > 1:
            raise Undecided
        return self.entry(symbol, args[0])

    def require_index(self, index: Any, first: int) -> None:
        if not first <= whole(index) <= _FURTHEST:
            raise Undecided

    def entry(self, symbol: Symbol, index: Any) -> Any:
        """One term of a sequence."""
        self.require_index(index, first_index(symbol))
        if not symbol.recursive:
            cycle = self.chosen(symbol)
            return cycle[whole(index) % len(cycle)]
        if (symbol, index) not in self.entries:
            if index >= first_index(symbol) + symbol.recursive:
                found = self.by_recurrence(symbol, index)
            elif index in (stated := dict(symbol.starts)):
                found = self.value(expanded(stated[index]), {})
            else:
                found = self.chosen(symbol)[index]
            if _bits(found) > _MOST_BITS:
                raise Undecided
            self.entries[symbol, index] = found
        return self.entries[symbol, index]

    def by_recurrence(self, symbol: Symbol, index: Any) -> Any:
        assert symbol.body is not None
        return self.value(expanded(symbol.body), {symbol.parameters[0]: index - symbol.recursive})

    def _built_in(self, name: str, args: list[Any]) -> Any:
        match name:
            case "P":
                self.allowance.spend(2)
                return args[0].project(args[1], self.sign_of)
            case "abs":
                return self.sign_of(args[0]) * args[0]
            case "sign":
                return self.sign_of(args[0])
            case "max" | "min":
                return args[(self.sign_of(args[0] - args[1]) < 0) == (name == "max")]
            case "d":
                return self.dimension
            case "e" if 1 <= whole(args[0]) <= self.dimension:
                return tuple(int(i + 1 == args[0]) for i in range(self.dimension))
            case "log" if args[0] == 1:
                return 0
        raise Undecided


def first_index(sequence: Symbol) -> int:
    return (sequence.parameters[0].head.first or 0) if sequence.parameters else 0


def _is_squared_norm(formula: Term) -> bool:
    return formula.op == "dot" and formula.args[0] is formula.args[1]


def _bits(value: Any) -> int:
    if isinstance(value, Quadratic):
        return 0
    if isinstance(value, tuple):
        return max(map(_bits, value))
    if hasattr(value, "numerator"):
        return int(value.numerator.bit_length() + value.denominator.bit_length())
    return _bits(value.a) + _bits(value.b)


def _power(base: Any, exponent: Any) -> Any:
    halves = whole(2 * exponent)
    base, count = (root(base), halves) if halves % 2 else (base, halves // 2)
    if abs(count) > _FURTHEST or _bits(base) > _MOST_BITS:
        raise Undecided
    factor = inverse(base) if count < 0 else base
    result: Any = 1
    for _ in range(abs(count)):
        result = factor * result
    return result

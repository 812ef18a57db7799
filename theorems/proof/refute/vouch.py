"""Whether a hypothesis certainly holds in a model, at every point and at every step.

A bound variable becomes a generic point, with unknown coordinates. Kinks and projections split it
into cases, and in each the hypothesis is a quadratic inequality on a polyhedron, which is decided.
Whatever is forgotten on the way only enlarges the polyhedron, so a "yes" is always right.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from theorems.proof.base.sets import P
from theorems.proof.refute.model import Allowance, Model, Scope, first_index
from theorems.proof.refute.problem import Clause, Problem, Rule, expanded
from theorems.proof.refute.quadratics import Quadratic, is_linear, never_negative
from theorems.proof.refute.shapes import has_sign
from theorems.proof.refute.surds import Undecided, sign, whole
from theorems.proof.terms import POSITIVE, SCALAR, VECTOR, Symbol, Term

_MOST_CASES = 200
_MULTIPLIERS = (Fraction(1, 2), 1, 2)  # tried on a curved wall, such as a ball's


class Case(Model):
    """One way through the case distinctions. It takes `turns`, and after them the first branch."""

    def __init__(
        self,
        problem: Problem,
        dimension: int,
        chosen: Mapping[Symbol, Any],
        allowance: Allowance,
        turns: tuple[int, ...] = (),
    ) -> None:
        super().__init__(problem, dimension, chosen, allowance)
        self._turns, self._taken = turns, list[int]()
        self.untried: list[tuple[int, ...]] = []
        self._walls: list[Any] = []  # each is non-negative in this case
        self._signs: dict[frozenset[Any], int] = {}
        self._unknowns = 0
        self._indices: set[int] = set()  # the unknowns that are integers, from 0 up

    def _turn(self, branches: int) -> int:
        if len(self._taken) < len(self._turns):
            self._taken.append(self._turns[len(self._taken)])
        else:
            self.untried += [(*self._taken, other) for other in range(1, branches)]
            self._taken.append(0)
        return self._taken[-1]

    def sign_of(self, value: Any) -> int:
        if not isinstance(value, Quadratic):
            return sign(value)
        key = frozenset(value.terms.items())
        if key not in self._signs:
            self._signs[key] = found = (1, -1, 0)[self._turn(3)]
            self._walls += [found * value] if found else [value, -value]
        return self._signs[key]

    def _unknown(self) -> Quadratic:
        self._unknowns += 1
        return Quadratic({(self._unknowns,): 1})

    def _generic(self, symbol: Symbol) -> Any:
        if symbol.sort is VECTOR:
            return tuple(self._unknown() for _ in range(self.dimension))
        if symbol.sort is not SCALAR:
            raise Undecided
        if symbol.last is not None:
            assert symbol.first is not None
            count = whole(self.value(expanded(symbol.last), {})) - symbol.first + 1
            if count < 1:
                raise Undecided
            return symbol.first + self._turn(count)
        if symbol.first is not None and not self._turn(2):
            return symbol.first  # Apart, because a first iterate need not be a projection.
        value = self._unknown()
        if symbol.sign is not None or symbol.first is not None:
            self._walls.append(value)
        if symbol.first is None:
            return value
        self._indices.add(self._unknowns)
        return value + symbol.first + 1

    def _least(self, index: Quadratic) -> tuple[int, int]:
        """A generic index is an integer unknown plus its least value."""
        unknown, *others = (monomial for monomial in index.terms if monomial)
        if others or len(unknown) > 1 or index.terms[unknown] != 1:
            raise Undecided
        if unknown[0] not in self._indices:
            raise Undecided
        return unknown[0], whole(index.terms.get((), 0))

    def require_index(self, index: Any, first: int) -> None:
        super().require_index(
            self._least(index)[1] if isinstance(index, Quadratic) else index, first
        )

    def entry(self, symbol: Symbol, index: Any) -> Any:
        if not isinstance(index, Quadratic):
            return super().entry(symbol, index)
        self.require_index(index, first_index(symbol))
        unknown, least = self._least(index)
        if (symbol, unknown, least) not in self.entries:
            self.entries[symbol, unknown, least] = self._generic_entry(symbol, index, least)
        return self.entries[symbol, unknown, least]

    def _generic_entry(self, symbol: Symbol, index: Quadratic, least: int) -> Any:
        if not symbol.recursive:
            cycle = self.chosen(symbol)
            return cycle[self._turn(len(cycle))]
        since_start = least - first_index(symbol) - symbol.recursive
        if since_start > 0:
            with suppress(Undecided):
                return self.by_recurrence(symbol, index)
        assert symbol.body is not None
        point, body = self._generic(symbol), expanded(symbol.body)
        if since_start >= 0 and body.head is P and not body.args[0].free:
            self._walls += self.value(body.args[0], {}).walls(point)
        return point

    def meets(self, clause: Clause) -> bool:
        scope: Scope = {variable: self._generic(variable.head) for variable in clause.variables}
        for premise in clause.premises:
            with suppress(Undecided):  # To do without a premise only asks for more.
                margins = self.margins(premise, scope)
                known = [margin for margin in margins if not isinstance(margin, Quadratic)]
                if any(sign(margin) < (premise.op == "lt") for margin in known):
                    return True
                self._walls += margins
        margins = self.margins(clause.conclusion, scope)
        self.allowance.spend(20 * self._unknowns * self.dimension)
        flat = [wall for wall in self._walls if is_linear(wall)]
        strict = clause.conclusion.op == "lt"
        return all(
            any(
                never_negative(less, flat, strict, self.allowance.spend) for less in self._less(gap)
            )
            for gap in margins
        )

    def _less(self, margin: Any) -> Iterator[Any]:
        """Lower bounds on the margin in this case."""
        yield margin
        for wall in self._walls:
            if not is_linear(wall):
                yield from (margin - multiplier * wall for multiplier in _MULTIPLIERS)

    def obeys(self, rule: Rule) -> bool:
        """Whether a solved symbol is defined at every index, and has its declared sign."""
        symbol = rule.call.head
        if not rule.call.args:
            return has_sign(self.value(rule.body, {}), symbol)
        least = self._evident_sign(rule.body, rule.call.args[0])
        return symbol.sign is None or least >= (symbol.sign is POSITIVE)

    def _evident_sign(self, formula: Term, index: Term) -> int:
        """1 if positive at every index, 0 if never negative, and otherwise −1."""
        if index not in formula.free:
            value = self.value(formula, {})
            return sign(value) if formula.sort is SCALAR else -1
        if formula is index:
            return int(index.head.first)
        signs = [self._evident_sign(part, index) for part in formula.args]
        match formula.op:
            case "add":
                return max(signs) if min(signs) >= 0 else -1
            case "mul":
                return min(signs)
            case "div" if signs[1] > 0:
                return signs[0]
            case "sqrt" if signs[0] >= 0:
                return signs[0]
            case "pow" if signs[0] > 0:
                return 1
            case "sub" | "neg" | "dot":
                return -1
            case "call" if formula.sort is VECTOR and formula.head not in self.problem.rules:
                is_entry = formula.args[0].sort is SCALAR
                if not is_entry or (formula.args[0] is index and formula.head.name != "e"):
                    return -1
        raise Undecided


def vouch(
    condition: Clause | Rule,
    problem: Problem,
    dimension: int,
    chosen: Mapping[Symbol, Any],
    allowance: Allowance,
) -> tuple[bool, tuple[Symbol, ...]]:
    """Whether the condition certainly holds, and the unknowns that the answer depended on."""
    waiting: list[tuple[int, ...]] = [()]
    consulted: dict[Symbol, None] = {}
    for _ in range(_MOST_CASES):
        case = Case(problem, dimension, chosen, allowance, waiting.pop())
        allowance.spend(4)
        try:
            holds = case.obeys(condition) if isinstance(condition, Rule) else case.meets(condition)
        except Undecided:
            holds = False
        consulted |= case.consulted
        waiting += case.untried
        if not (holds and waiting):
            return holds, tuple(consulted)
    return False, tuple(consulted)

"""The walk through small models: seeded, from the simplest outwards, and with tight constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from random import Random
from typing import Any

from theorems.proof.base.calculus import f
from theorems.proof.refute import shapes
from theorems.proof.refute.example import Example, describe
from theorems.proof.refute.model import Allowance, Exhausted, Model
from theorems.proof.refute.problem import Clause, Problem, Rule, clauses
from theorems.proof.refute.surds import Undecided
from theorems.proof.refute.vouch import vouch
from theorems.proof.terms import SCALAR, SET, Symbol, Term

_WORK = {1: 130_000, 2: 40_000}  # operations, by dimension
_SHRINKING = 40_000
_TIGHT = 0.6  # how often a constant such as L or R is as tight as its hypothesis allows


def counterexample(goal: Term, given: Sequence[Term] = (), effort: int = 1) -> Example | None:
    """A small model in which everything `given` certainly holds and the goal certainly fails.

    Free variables are chosen along with the rest. `effort` multiplies the work allowed.
    """
    parts = list(clauses(goal, frozenset().union(*(prop.free for prop in given))))
    for dimension, work in _WORK.items():
        for part in parts:
            if not part.conclusion.args:  # such as "f is differentiable": it has no sides to show
                continue
            with suppress(Undecided, Exhausted, RecursionError):
                problem = Problem(part.conclusion, [*given, *part.premises], part.variables)
                hunt = _Hunt(problem, dimension, Allowance(effort * work // len(parts)))
                if hunt.find():
                    hunt.shrink()
                    return describe(part.conclusion, hunt.model(), hunt.unknowns)
    return None


class _Hunt:
    def __init__(self, problem: Problem, dimension: int, allowance: Allowance) -> None:
        self._problem, self._dimension, self._allowance = problem, dimension, allowance
        self._random = Random(0)
        self.unknowns = sorted(problem.unknowns, key=self._turn)
        self._options = {symbol: self._candidates(symbol) for symbol in self.unknowns}
        self._places: dict[Symbol, int] = {}  # of the chosen values among the options
        self._chosen: dict[Symbol, Any] = {}
        # Each condition is checked as soon as the last of its unknowns has been chosen.
        self._due: dict[Symbol | None, list[Clause | Rule]] = {
            s: [] for s in (None, *self.unknowns)
        }
        self._verdicts: dict[Clause | Rule, dict[tuple[Symbol, ...], dict[Any, bool]]] = {}
        for condition, needed in problem.conditions():
            self._due[max(needed, key=self.unknowns.index, default=None)].append(condition)
            self._verdicts[condition] = {}

    def _turn(self, symbol: Symbol) -> tuple[bool, ...]:
        """The problem comes first, then the constants that describe it, then the variables."""
        is_number = symbol.sort is SCALAR and not (
            symbol.recursive or symbol in self._problem.sequences
        )
        return (
            symbol is not f,
            symbol.sort is not SET,
            symbol in self._problem.variables,
            is_number,
            symbol.first is None,
        )

    def _candidates(self, symbol: Symbol) -> list[Any]:
        if symbol is f:
            return shapes.objectives(self._dimension)
        if symbol.recursive:
            return shapes.starts(symbol, self._dimension)
        kind = shapes.cycles if symbol in self._problem.sequences else shapes.values
        return kind(symbol, self._dimension)

    def model(self) -> Model:
        return Model(self._problem, self._dimension, self._chosen, self._allowance)

    def find(self) -> bool:
        if not self._all_hold(self._due[None]):
            return False
        seen: set[tuple[int, ...]] = set()
        trial = repeats = 0
        while repeats < 200:  # else there are few models, and they have been tried
            trial += 1
            self._allowance.spend(2 * len(self.unknowns))
            if all(self._choose(symbol, 2 + trial // 4) for symbol in self.unknowns):
                places = tuple(self._places.values())
                repeats = repeats + 1 if places in seen else 0
                if not repeats and self._goal_fails():
                    return True
                seen.add(places)
        return False

    def _choose(self, symbol: Symbol, reach: int) -> bool:
        """Give the symbol a value that its conditions allow, among the first `reach` if one is."""
        options, due = self._options[symbol], self._due[symbol]
        count = len(options)
        is_bound = symbol.sign is not None and symbol not in self._problem.sequences
        if due and is_bound and self._random.random() < _TIGHT:
            order = sorted(range(count), key=options.__getitem__)
            if self._allows(symbol, order[0], due):
                order.reverse()
                if self._allows(symbol, order[0], due):  # Nothing binds it.
                    order = [self._random.randrange(min(reach, count)), *order]
        else:
            first = self._random.randrange(min(reach, count))
            order = [*range(first, count), *range(first)]
        return any(self._allows(symbol, place, due) for place in order)

    def _allows(self, symbol: Symbol, place: int, conditions: Iterable[Clause | Rule]) -> bool:
        self._places[symbol], self._chosen[symbol] = place, self._options[symbol][place]
        return self._all_hold(conditions)

    def _all_hold(self, conditions: Iterable[Clause | Rule]) -> bool:
        return all(map(self._holds, conditions))

    def _holds(self, condition: Clause | Rule) -> bool:
        """A verdict stands for as long as the unknowns that it consulted keep their values."""
        self._allowance.spend(1)
        known = self._verdicts[condition]
        for consulted, verdicts in known.items():
            if (places := tuple([self._places[symbol] for symbol in consulted])) in verdicts:
                return verdicts[places]
        holds, consulted = vouch(
            condition, self._problem, self._dimension, self._chosen, self._allowance
        )
        known.setdefault(consulted, {})[tuple(self._places[s] for s in consulted)] = holds
        return holds

    def _goal_fails(self) -> bool:
        try:
            return self.model().fails(self._problem.goal)
        except Undecided:
            return False

    def shrink(self) -> None:
        """Simplify one value after another, for as long as it stays a counterexample."""
        self._allowance.left = _SHRINKING
        best = dict(self._places)
        with suppress(Exhausted):
            for symbol in self.unknowns * 2:
                if any(self._refutes(best | {symbol: n}, best) for n in range(best[symbol])):
                    best = dict(self._places)
        for symbol, place in best.items():
            self._allows(symbol, place, ())
        self._allowance.left = sum(_WORK.values())

    def _refutes(self, wanted: dict[Symbol, int], best: dict[Symbol, int]) -> bool:
        """Try the wanted values. One that its conditions refuse gives way to the simplest other."""
        for symbol, place in wanted.items():
            order = (place, *range(len(self._options[symbol])))
            if not any(self._allows(symbol, other, self._due[symbol]) for other in order):
                return False
        is_simpler = list(self._places.values()) < list(best.values())
        return is_simpler and self._goal_fails()

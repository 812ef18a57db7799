"""A counterexample, as a reader sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from theorems.proof.base.calculus import f
from theorems.proof.printing import text
from theorems.proof.refute.model import Model
from theorems.proof.refute.shapes import shown
from theorems.proof.terms import SET, Symbol, Term, variable


@dataclass(frozen=True, eq=False)
class Example:
    """Every value is exact, and written as in a proof: 3/8, √2/2, (1, 0), [1, 2]."""

    relation: Term  # the part of the goal that fails
    dimension: int
    values: dict[str, str]  # "f(x)": "x²/2", "X": "[1, 2]", "x_0": "1"
    left: str
    right: str  # for a membership, the set

    @property
    def assignment(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.values.items())

    def __str__(self) -> str:
        sides = f"left {self.left}, right {self.right}"
        if self.relation.op == "call":
            sides = f"{self.left} is not in {self.right}"
        return f"{self.assignment}: {sides}" if self.values else sides

    __repr__ = __str__

    def data(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "relation": text(self.relation),
            "dimension": self.dimension,
            "values": dict(self.values),
            "left": self.left,
            "right": self.right,
            "text": str(self),
        }


def describe(relation: Term, model: Model, unknowns: list[Symbol]) -> Example:
    problem = model.problem
    left, right = (shown(model.value(side, {})) for side in problem.goal.args)
    iterates = list(model.entries.items())
    mentioned = problem.needs(problem.goal)
    values: dict[str, str] = {}
    for symbol in unknowns:
        chosen = model.chosen(symbol)
        if symbol is f:
            values["f(x)"] = shown(chosen)
        elif symbol.recursive:
            own = chosen | {n: x for (owner, n), x in iterates if owner is symbol}
            values |= {text(symbol(n)): shown(own[n]) for n in sorted(own)}
        elif symbol in problem.sequences:
            index = next((v for v in mentioned if v in problem.variables and v.first == 0), None)
            name = text(symbol(variable(index.look if index else "k")))
            entries = ", ".join(map(shown, chosen))
            values[name] = entries if len(chosen) == 1 else f"{entries}, {entries}, …"
        elif symbol.name != "start" or symbol in mentioned:  # x_0 says all that the start does.
            values[text(symbol())] = shown(chosen)
    for symbol, rule in problem.rules.items():
        if rule.call.args:
            if all(rule is not solved for solved in problem.solved):  # else a hypothesis says it
                values[text(rule.call)] = text(rule.body)
        elif symbol.name != "start":
            values[text(rule.call)] = shown(model.value(rule.body, {}))
    for symbol in unknowns:  # The variables go last, next to the sides that they decide.
        if symbol in problem.variables and symbol.sort is not SET and symbol.look in values:
            values[symbol.look] = values.pop(symbol.look)
    return Example(relation, model.dimension, values, left, right)

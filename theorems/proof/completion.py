"""A numeric reading that also gives values to what its model does not name.

A claim of one's own brings new sequences, variables and constants. A sequence is run by its
recurrence. The others may be anything that their declarations allow, so they are drawn.
"""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np

from theorems.proof.numeric import Each, Model, Reading
from theorems.proof.terms import POSITIVE, SCALAR, VECTOR, Symbol, Term, unfold
from theorems.proof.tolerance import REFERENCE_ACCURACY, Approx, rounded, size

__all__ = ["Completion", "drawn"]

_POSITIVE = (1.0, 0.5, 2.0, 0.25, 0.9, 0.1, 0.01, 0.7, 3.0, 10.0, 100.0)
_HORIZONS = (1, 2, 3, 5, 8, 20)
_DIVERGED = 1e30


def drawn(symbol: Symbol, d: int, seed: object) -> Any:
    """A number or a vector that fits the declaration, and is the same for the same seed."""
    stream = Random(f"{seed} {symbol.name}").random

    def pick(options: tuple[float, ...]) -> float:
        return options[int(stream() * len(options))]

    if symbol.sort is VECTOR:
        return np.array([round(4 * stream() - 2, 2) for _ in range(d)])
    if symbol.first is not None:
        return symbol.first + pick(_HORIZONS) - 1
    if symbol.sign is POSITIVE:
        return pick(_POSITIVE)
    return pick((0.0, *_POSITIVE)) * (1 if symbol.sign else pick((1, 1, -1)))


class Completion(Reading):
    """A sequence called x starts where the model's own does. Its `seed` varies what is drawn."""

    def __init__(self, model: Model) -> None:
        self._named = {name: value for name, value in model.items() if value is not None}
        self._named.setdefault("d", 2)
        self._all = dict(self._named)
        self._supplied: dict[Symbol, Any] = {}
        super().__init__(self._all)

    def _symbol(self, formula: Term) -> Approx:
        symbol = formula.head
        if symbol.name not in self._named:
            if symbol not in self._supplied:
                self._supplied[symbol] = self._supply(formula)
            # Two symbols may share a name, as when a method is defined again in a notebook.
            self._all.pop(symbol.name, None)
            if self._supplied[symbol] is not None:
                self._all[symbol.name] = self._supplied[symbol]
        return super()._symbol(formula)

    def _draw(self, symbol: Symbol, which: object = "") -> Any:
        seed = self._named.get("seed", self._named.get("start"))
        return drawn(symbol, self._named["d"], f"{np.asarray(seed).tolist()} {which}")

    def _supply(self, formula: Term) -> Any:
        symbol = formula.head
        if symbol.recursive:
            return self._sequence(symbol)
        if symbol.body is not None or symbol.sort not in (SCALAR, VECTOR):
            return None
        if formula.op == "var":
            return self._samples(symbol)
        if not formula.args:
            return None if symbol.last is not None else self._draw(symbol)
        is_sequence = len(formula.args) == 1 and "_{#0}" in symbol.look and symbol.name != "e"
        return (lambda n: rounded(self._draw(symbol, n.value))) if is_sequence else None

    def _samples(self, symbol: Symbol) -> Each:
        if symbol.last is not None:
            return Each(range(symbol.first or 0, int(self.value(symbol.last).value.item()) + 1))
        if symbol.first is not None:
            horizon = self._named.get("T", max(_HORIZONS))
            return Each(range(symbol.first, symbol.first + horizon))
        samples = [self._draw(symbol, n) for n in range(4 if symbol.sort is VECTOR else 8)]
        members = self._named.get("z")
        if symbol.sort is SCALAR or not isinstance(members, Each):
            return Each(samples)
        inside = members.values if isinstance(members.values, Approx) else rounded(members.values)
        points = np.vstack([inside.value[:4], samples])
        return Each(Approx(points, max(np.max(inside.error), rounded(points).error)))

    def _sequence(self, symbol: Symbol) -> Callable[[Approx], Approx]:
        first = symbol.parameters[0].head.first
        entries: list[Approx] = []

        def entry(index: Approx) -> Approx:
            place = index.value - first
            if not (place >= 0 and place == int(place)):
                return Approx(np.nan * self._draw(symbol), 0.0)
            while len(entries) <= place:
                lost = entries and entries[-1].error == np.inf
                entries.append(entries[-1] if lost else self._entry(symbol, first, len(entries)))
            return entries[int(place)]

        return entry

    def _entry(self, symbol: Symbol, first: int, place: int) -> Approx:
        """Each is held to the step that produced it, as an implementation's iterates are.
        Errors carried from step to step would grow until every line passed."""
        n = first + place
        is_start = place < symbol.recursive
        rule = dict(symbol.starts).get(n) if is_start else unfold(symbol(n - symbol.recursive))
        if rule is None:
            is_iterate = symbol.sort is VECTOR and symbol.look == "x_{#0}" and not place
            known = is_iterate and "start" in self._named and "x" in self._named
            value = self._named["x"].values[0] if known else self._draw(symbol, n)
            return Approx(np.asarray(value), REFERENCE_ACCURACY * size(1.0, value))
        with np.errstate(all="ignore"):
            found = self.value(rule)
            parts = [self.value(a).value for a in rule.args if a.sort is symbol.sort]
        value = found.value.astype(float).reshape(-1 if symbol.sort is VECTOR else ())
        if not (np.all(abs(value) < _DIVERGED) and np.all(found.error < np.inf)):
            return Approx(np.ones_like(self._draw(symbol)), np.inf)  # It is evidence for nothing.
        if symbol.sort is SCALAR:
            return Approx(value, REFERENCE_ACCURACY * size(value, *parts))
        value = value + np.zeros(self._named["d"])
        return Approx(value, REFERENCE_ACCURACY * size(1.0, value, *parts))

"""Which few facts and lines to hand to the search, which is slow to fail and slow among many.

At sample values the question is a small least-squares problem with non-negative weights.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice, product
from typing import TypeVar

import numpy as np
from scipy.optimize import nnls

from theorems.proof.base.sets import P, member
from theorems.proof.subformulas import parts
from theorems.proof.terms import RELATIONS, SCALAR, SET, VECTOR, Term, sq, substitute, term, unfold
from theorems.written.indices import is_index, linear, tidy
from theorems.written.library import conclusions
from theorems.written.sample import HORIZON, Combination, Sample, Unsampled, added, at_steps

_Key = TypeVar("_Key")
_ROUNDS, _MOST_INSTANCES = 30, 150


def weights(
    sample: Sample, goal: Term, columns: Sequence[Combination], any_square: bool = False
) -> list[float] | None:
    """Weights that make the goal the sum of the columns and of squares, if there are any."""
    targets = sample.target(goal)
    if not targets or goal.args[0].sort is not SCALAR:
        return None
    spare: list[Combination] = []
    for _ in range(_ROUNDS if any_square else 1):
        keys = list({key: 0 for part in (targets[0], *columns, *spare) for key in part} | {(): 0})
        every = [*columns, *spare, *(sample.evident(keys) if goal.op != "eq" else [{}])]
        rows = {key: n for n, key in enumerate(keys)}
        matrix = np.zeros((len(keys), len(every)))
        for n, column in enumerate(every):
            matrix[[rows[key] for key in column], n] = list(column.values())
        wanted = np.array([targets[0].get(key, 0.0) for key in keys])
        try:
            found = nnls(matrix, wanted, maxiter=30 * len(every))[0]
        except (RuntimeError, ValueError):
            return None
        miss = wanted - matrix @ found
        if np.abs(miss).max() <= (2e-3 if any_square else 1e-8) * max(np.abs(wanted).max(), 1e-3):
            return list(found[: len(columns)])
        more = _helpful_squares(sample, dict(zip(keys, miss, strict=True))) if any_square else []
        if not more or goal.op == "eq":
            break
        spare += more
    return None


def _helpful_squares(sample: Sample, miss: Combination) -> list[Combination]:
    """The squared norms that would do most to close what is missing."""
    pairs = {pair: size for key, size in miss.items() if (pair := sample.pair(key))}
    vectors = sorted({v for pair in pairs for v in pair})
    gram = np.zeros((len(vectors), len(vectors)))
    for (u, v), size in pairs.items():
        gram[vectors.index(u), vectors.index(v)] = gram[vectors.index(v), vectors.index(u)] = size
    values, directions = np.linalg.eigh(gram)
    return [
        added(
            *(
                (a * b, {sample.product(u, v): 1.0})
                for u, a in zip(vectors, direction, strict=True)
                for v, b in zip(vectors, direction, strict=True)
            )
        )
        for value, direction in list(zip(values, directions.T, strict=True))[-2:]
        if value > 1e-9
    ]


def fewest(
    sample: Sample,
    goal: Term,
    groups: Mapping[_Key, Sequence[Combination]],
    squares: Sequence[Combination] = (),
    any_square: bool = False,
) -> list[_Key] | None:
    """Groups that give the goal, with none to spare. Those listed first are dropped first."""

    def support(keys: Sequence[_Key]) -> list[_Key] | None:
        owners = [key for key in keys for _ in groups[key]]
        columns = [column for key in keys for column in groups[key]]
        found = weights(sample, goal, [*columns, *squares], any_square)
        if found is None:
            return None
        return list(dict.fromkeys(k for k, w in zip(owners, found, strict=False) if w > 1e-9))

    allowed = [key for key in groups if groups[key]]
    best = support(allowed)
    for key in list(allowed) if best else ():
        rest = [other for other in allowed if other is not key]
        without = support(rest) if best is not None and key in best else best
        if without is not None:
            allowed, best = rest, without
    return best


def written_squares(sample: Sample, props: Iterable[Term]) -> list[Combination]:
    found = (
        p for prop in props for p in _spelt_out(prop) if p.op == "dot" and p.args[0] is p.args[1]
    )
    return sample.columns(0 <= square for square in dict.fromkeys(found))


@cache
def _spelt_out(prop: Term) -> tuple[Term, ...]:
    """Its parts at the sample step, with sums written out and short names opened."""
    found: dict[Term, None] = {}
    waiting = at_steps(prop, every_step=False)
    while waiting:
        if (part := waiting.pop()) in found:
            continue
        found[part] = None
        if part.op == "sum":
            index, _, body = part.args
            waiting += [substitute(body, {index: term(n)}) for n in range(HORIZON)]
        elif part.op == "call" and part.head.recursive:
            if (step := _step(part.args[0])) and step <= HORIZON + 1:
                found[unfold(part.head(step - 1))] = None
        elif part.op == "call" and part.head.body is not None:
            waiting.append(unfold(part))
        elif part.op != "forall":
            waiting += part.args
    return tuple(found)


def _step(index: Term) -> int | None:
    found = linear(index)
    if found is None:
        return None
    return int(sum(size * (1 if letter is None else HORIZON) for letter, size in found.items()))


class Instances:
    """A fact at the points that a step and the lines before it speak of."""

    def __init__(
        self, sample: Sample, props: Sequence[Term], known: Sequence[Term], region: Term
    ) -> None:
        self._sample, self._region = sample, region
        found = [part for prop in props for part in _spelt_out(prop)]
        calls = [part for part in found if part.op == "call"]
        self._projected = self._distinct(c.args[1] for c in calls if c.head is P)
        self._evaluated = self._distinct(
            c.args[-1] for c in calls if c.args and c.args[-1].sort is VECTOR and c.head is not P
        )
        self._known = {tidy(at) for prop in known for at in at_steps(prop, every_step=True)}
        inside = {self._key(prop.args[0]) for prop in self._known if prop.head is member}
        points = [p for p in found if p.sort is VECTOR and p.op in ("var", "call")]
        points += [
            prop.args[0]
            for prop in known
            if prop.head is member and not any(map(is_index, prop.free))
        ]
        self._members = self._distinct(
            p for p in points if p.head is P or self._key(p) in inside or self._is_later(p)
        )
        own = _spelt_out(props[0])
        self._operands = self._distinct(a for part in own if part.op == "dot" for a in part.args)

    def residuals(self) -> list[Term]:
        """How far each projection moves its point. A step often drops the square of that."""
        return [0 <= sq(point - P(self._region, point)) for point in self._projected]

    def _key(self, point: Term) -> object:
        with suppress(Unsampled, OverflowError):
            return self._sample.key(point)
        return None

    def _is_later(self, point: Term) -> bool:
        return bool(point.op == "call" and point.head.recursive and _step(point.args[0]))

    def _distinct(self, points: Iterable[Term]) -> list[Term]:
        return list({self._key(point): point for point in points}.values())[:10]

    def of(self, statement: Term) -> Iterator[Term]:
        members = {self._key(point) for point in self._members}
        for said, premises in conclusions(statement):
            if said.op not in RELATIONS or said.args[0].sort is not SCALAR:
                continue
            variables = sorted(
                (said.free | {v for p in premises for v in p.free}) - statement.free,
                key=lambda v: v.head.look,
            )
            choices = [self._values(v, said, premises) for v in variables]
            for values in islice(product(*choices), _MOST_INSTANCES):
                chosen = dict(zip(variables, values, strict=True))
                needed = [substitute(premise, chosen) for premise in premises]
                if all(self._may_hold(premise, members) for premise in needed):
                    yield _instance(said, tuple(chosen.items()))

    def _may_hold(self, premise: Term, members: set[object]) -> bool:
        if premise.head is member:
            return self._key(premise.args[0]) in members or self._is_later(premise.args[0])
        if premise.op in ("le", "lt") and not any(p.sort is VECTOR for p in parts(premise)):
            return all(slack.get((), 0) >= 0 for slack in self._sample.slacks(premise))
        return tidy(premise) in self._known

    def _values(self, variable: Term, said: Term, premises: Sequence[Term]) -> list[Term]:
        if variable.sort is SET:
            return [self._region]
        if is_index(variable):
            return [term(n) for n in range(HORIZON + 1)]
        if variable.sort is not VECTOR:
            return [variable]
        holders = {
            p.head for p in parts(said) if p.op == "call" and p.args[-1:] and p.args[-1] is variable
        }
        if P in holders:
            return self._projected
        if any(p.head is member and p.args[0] is variable for p in premises):
            return self._members
        return self._evaluated if holders else self._operands


@cache
def _instance(said: Term, values: tuple[tuple[Term, Term], ...]) -> Term:
    return tidy(substitute(said, dict(values)))

"""A formula's value in a model: one instance's numbers, arrays and functions, by symbol name.

Each variable ranges over the model's samples for it along an array axis of its own, so one
evaluation covers every t and every z. The last two axes hold the number, vector or matrix.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from theorems.proof.operations import EXACT, ROUNDED, literal, total
from theorems.proof.printing import text
from theorems.proof.terms import MATRIX, SET, VECTOR, Sort, Term, e, is_iff, term, unfold
from theorems.proof.tolerance import (
    PREMISE_MARGIN,
    ROUNDING,
    SIGNIFICANT,
    Approx,
    monotone,
    rounded,
)

Model: TypeAlias = Mapping[str, Any]
Mask: TypeAlias = Any

_EVERYWHERE: Mask = np.ones((1, 1), bool)
_all = np.logical_and.reduce


@dataclass(frozen=True)
class Each:
    """The values that a variable takes."""

    values: Sequence[Any] | Any


@dataclass(frozen=True)
class Table:
    """A function of one integer, which starts at `first`."""

    values: Any
    error: Any = None
    first: int = 0

    @cached_property
    def arrays(self) -> Approx:
        return (
            rounded(self.values)
            if self.error is None
            else Approx(np.asarray(self.values), self.error)
        )


@dataclass(frozen=True)
class Batched:
    """A function that takes all its samples at once, along leading axes that broadcast.

    It is given one set at a time. The error of a vector that it returns has the vector's axis.
    """

    function: Callable[..., Approx]

    def __call__(self, *arguments: Approx) -> Approx:
        return self.function(*arguments)


@dataclass(frozen=True)
class Counterexample:
    """Where a relation fails."""

    relation: Term
    left: Any
    right: Any
    tolerance: float
    at: dict[str, Any]


def _lift(value: Any, sort: Sort) -> Any:
    """Pad to two trailing axes."""
    value = np.asarray(value)
    return (
        value if sort is MATRIX else value[..., None] if sort is VECTOR else value[..., None, None]
    )


def _lower(value: Any, sort: Sort) -> Any:
    return value if sort is MATRIX else value[..., 0] if sort is VECTOR else value[..., 0, 0]


def _samples(found: Approx, shape: tuple[int, ...], sort: Sort) -> Iterator[Approx]:
    """One for each position in the variables' axes."""
    own = found.value.shape[-2:]
    values, errors = np.empty(shape + own, found.value.dtype), np.empty(shape + own)
    values[...], errors[...] = found
    return map(Approx, *(_lower(x.reshape(-1, *own), sort) for x in (values, errors)))


def _whole(found: Approx, sort: Sort) -> Approx:
    """All the samples, with an error for each entry."""
    value, error = found
    if sort is SET:
        return Approx(value.item(), error)
    if getattr(error, "shape", None) != value.shape:
        error = error + np.zeros(value.shape)
    return Approx(_lower(value, sort), _lower(error, sort))


def _everywhere(mask: Mask) -> bool:
    return bool(np.count_nonzero(mask) == mask.size)  # Several times faster than mask.all().


def _both(mask: Mask, other: Mask) -> Mask:
    return other if mask is _EVERYWHERE else mask & other


def _entry(array: Any, position: tuple[int, ...]) -> Any:
    """The last two axes at a position in the others, as broadcasting would find them."""
    leading = array.shape[:-2]
    own = position[len(position) - len(leading) :]
    return array[tuple(n if length > 1 else 0 for n, length in zip(own, leading, strict=True))]


class Reading:
    """Values in one model. With `exact`, the model holds Fractions and there is no tolerance."""

    def __init__(self, model: Model, exact: bool = False) -> None:
        self._model, self._exact = model, exact
        self._values: dict[Term, Approx] = {}
        self._axes: dict[Term, int] = {}
        self._ranges: dict[Term, Mask] = {}  # of variables that start later than the model's do
        self._choices: dict[tuple[int, int], tuple[Mask, Mask]] = {}  # by index and length
        self._gaps: dict[Term, Approx] = {}
        self._truths: dict[bool, dict[Term, Mask]] = {False: {}, True: {}}
        self._verdicts: dict[object, Counterexample | bool] = {}

    def refute(self, prop: Term, supposed: frozenset[Term] = frozenset()) -> Counterexample | bool:
        """A counterexample, or else whether the premises left anything to check."""
        key = (id(prop), *map(id, supposed)) if supposed else id(prop)
        if (verdict := self._verdicts.get(key)) is None:
            verdict = self._verdicts[key] = self._verdict(prop, supposed)
        return verdict

    @np.errstate(all="ignore")
    def _verdict(self, prop: Term, supposed: frozenset[Term]) -> Counterexample | bool:
        checked = False
        for relation, met in self._relations(prop, self._all_met(supposed)):
            holds, mask = self._holds(relation, premise=False), met
            for variable in relation.free & self._ranges.keys() if self._ranges else ():
                mask = mask & self._ranges[variable]
            if not _everywhere(holds) and (broken := mask & ~holds).any():
                return self._counterexample(relation, broken)
            if not checked:
                checked = bool(np.count_nonzero(_both(mask, self._gap(relation).error < np.inf)))
        return checked

    def sharpness(self, prop: Term) -> float:
        """The largest ratio of left side to right side in the last inequality of `prop`.

        Step 0 is left out: there a bound only restates what was assumed of the start.
        """
        with np.errstate(all="ignore"):
            *_, (relation, mask) = self._relations(prop, _EVERYWHERE)
            left, right = (self.value(side).value for side in relation.args)
            mask = mask & (right > SIGNIFICANT * self._gap(relation).error)
            for step in (v for v in relation.free if v.head.first == 0):
                mask = mask & (self.value(step).value > 0)
            return float(np.where(mask, left / right, 0.0).max(initial=0.0))

    def _all_met(self, premises: frozenset[Term]) -> Mask:
        mask = _EVERYWHERE
        for premise in premises:
            mask = _both(mask, self._holds(premise, premise=True))
        return mask

    def _relations(self, prop: Term, mask: Mask) -> Iterator[tuple[Term, Mask]]:
        """Each relation that `prop` asserts, with the samples for which it asserts it."""
        if prop.op == "forall":
            yield from self._relations(prop.args[1], mask)
        elif prop.op == "implies":
            met = self._holds(prop.args[0], premise=True)
            yield from self._relations(prop.args[1], _both(mask, met))
        elif prop.op == "and":
            if is_iff(prop):
                yield term(0) <= 0, mask  # Two false sides are evidence for an equivalence too.
            for part in prop.args:
                yield from self._relations(part, mask)
        else:
            yield prop, mask

    def _holds(self, prop: Term, premise: bool) -> Mask:
        known = self._truths[premise]
        if (truth := known.get(prop)) is None:
            truth = known[prop] = self._decide(prop, premise)
        return truth

    def _decide(self, prop: Term, premise: bool) -> Mask:
        """A conclusion gets the benefit of the numerical doubt, and a premise does not."""
        if prop.op == "implies":
            return ~self._holds(prop.args[0], not premise) | self._holds(prop.args[1], premise)
        if prop.op == "and":
            truth = _EVERYWHERE
            for part in prop.args:
                truth = _both(truth, self._holds(part, premise))
            return truth
        if prop.op == "forall":
            truth = self._holds(prop.args[1], premise)
            if prop.args[0] in self._ranges:
                truth = truth | ~self._ranges[prop.args[0]]
            axis = self._axes.get(prop.args[0], -truth.ndim - 1)
            return _all(truth, axis, keepdims=True) if -axis <= truth.ndim else truth
        gap, error = self._gap(prop)
        if prop.op == "lt":
            truth = gap > (error if premise else -error)
        elif prop.op == "le" and premise:
            # A near miss will not do: missing a minimum by ε misses the minimiser by √ε.
            sides = sum(abs(self.value(side).value) for side in prop.args)
            tie = np.minimum(error, ROUNDING * (1 + sides)) / PREMISE_MARGIN
            truth = (gap > error) | (abs(gap) <= tie)
        else:
            error = error / PREMISE_MARGIN if premise else error
            truth = (abs(gap) <= error) if prop.op == "eq" else (gap >= -error)
        truth = truth & np.isfinite(error) if premise else truth
        return truth if truth.shape[-2] == 1 else _all(truth, -2, keepdims=True)

    def _gap(self, relation: Term) -> Approx:
        """right - left. A predicate's model returns by how much it is violated."""
        if (gap := self._gaps.get(relation)) is None:
            if relation.op == "call":
                excess, error = self.value(relation)
                gap = Approx(-excess, error)
            else:
                left, right = map(self.value, relation.args)
                # fmin turns an error of NaN, which is 0 times infinity, into infinity.
                gap = Approx(right.value - left.value, np.fmin(left.error + right.error, np.inf))
            self._gaps[relation] = gap
        return gap

    def _counterexample(self, relation: Term, broken: Mask) -> Counterexample:
        position = tuple(np.argwhere(broken)[0][:-2])

        def at(formula: Term) -> Any:
            value = _lower(_entry(self.value(formula).value, position), formula.sort)
            return np.asarray(value).tolist()

        is_predicate = relation.op == "call"
        gap, error = self._gap(relation)
        return Counterexample(
            relation,
            at(relation.args[0]) if relation.args else None,
            at(relation if is_predicate else relation.args[1]),
            float(_entry(np.broadcast_to(error, gap.shape), position).max()),
            dict(sorted((text(v), at(v)) for v in relation.free if v.sort is not SET)),
        )

    def value(self, formula: Term) -> Approx:
        if (found := self._values.get(formula)) is None:
            found = self._values[formula] = self._evaluate(formula)
        return found

    def _evaluate(self, formula: Term) -> Approx:
        op, args = formula.op, formula.args
        if op == "call" or op == "var":
            return self._symbol(formula)
        if op == "dot" and args[0].head is e:
            return self._coordinate(args[1], args[0].args[0])
        if operation := (EXACT if self._exact else ROUNDED).get(op):
            return operation(*map(self.value, args))
        if op == "sum":
            return self._sum(*args)
        return literal(formula, self._exact)

    def _data(self, given: Any, sort: Sort) -> Approx:
        value, error = given if isinstance(given, Approx) else rounded(given)
        is_one_number = isinstance(error, float) or not np.ndim(error)
        return Approx(_lift(value, sort), error if is_one_number else _lift(error, sort))

    def _symbol(self, formula: Term) -> Approx:
        symbol, sort = formula.head, formula.sort
        if symbol.name not in self._model or (symbol.body is not None and _is_plain(symbol)):
            return (
                self.value(unfold(formula)) if symbol.body is not None else self._built_in(formula)
            )
        given = self._model[symbol.name]
        if isinstance(given, Each):
            depth = len(self._axes)
            self._axes[formula] = -3 - depth
            samples = given.values if isinstance(given.values, Approx) else rounded(given.values)
            values = _lift(samples.value, sort)
            values = values.reshape(len(values), *[1] * depth, *values.shape[1:])
            if symbol.first and values.size and values.flat[0] < symbol.first:
                self._ranges[formula] = values >= symbol.first
            return Approx(values, samples.error)
        if isinstance(given, Table):
            return self._look_up(given, formula)
        if formula.args:
            return self._call(given, formula)
        if sort is SET:
            return Approx(np.full((1, 1), given, object), 0.0)
        return self._data(given, sort)

    def _built_in(self, formula: Term) -> Approx:
        name, args = formula.head.name, [self.value(argument) for argument in formula.args]
        match name:
            case "abs":
                return Approx(abs(args[0].value), args[0].error)
            case "sign":
                return Approx(np.sign(args[0].value), 0.0)
            case "log":
                return monotone(np.log, args[0], least=0.0)
            case "max" | "min":
                pick = np.maximum if name == "max" else np.minimum
                return Approx(pick(args[0].value, args[1].value), args[0].error + args[1].error)
            case "e":
                return Approx(
                    (np.arange(1, self._model["d"] + 1)[:, None] == args[0].value) * 1, 0.0
                )
        raise KeyError(f"the instance gives no value to '{name}', which {text(formula)} needs")

    def _look_up(self, table: Table, formula: Term) -> Approx:
        values, error = table.arrays
        rows = self.value(formula.args[0]).value[..., 0, 0] - table.first
        inside = np.minimum(np.maximum(rows, 0), len(values) - 1)
        found = Approx(values[inside], error[inside] if np.ndim(error) else error)
        return _defined(self._data(found, formula.sort), (rows == inside)[..., None, None])

    def _coordinate(self, vector: Term, index: Term) -> Approx:
        values, error = self.value(vector)
        key = id(index), values.shape[-2]
        if key not in self._choices:
            rows = self.value(index).value - 1
            self._choices[key] = np.arange(key[1])[:, None] == rows, (rows >= 0) & (rows < key[1])
        chosen, exists = self._choices[key]
        return _defined(total(values, error, chosen, -2), exists)

    def _sum(self, index: Term, last: Term, body: Term) -> Approx:
        indices, limit, terms = self.value(index).value, self.value(last).value, self.value(body)
        chosen = _both(self._ranges.get(index, _EVERYWHERE), indices <= limit)
        return _defined(total(*terms, chosen, self._axes[index]), limit <= indices.max())

    def _call(self, function: Any, formula: Term) -> Approx:
        """Apply the model's function to every combination of its arguments' samples."""
        args = [self.value(argument) for argument in formula.args]
        sorts = [argument.sort for argument in formula.args]
        if isinstance(function, Batched) and all(
            sort is not SET or a.value.size == 1 for a, sort in zip(args, sorts, strict=True)
        ):
            return self._data(function(*map(_whole, args, sorts)), formula.sort)
        shape = np.broadcast_shapes(*(a.value.shape[:-2] for a in args))
        samples = (_samples(a, shape, sort) for a, sort in zip(args, sorts, strict=True))
        results = list(map(function, *samples))
        if formula.sort is SET:
            return Approx(np.array(results, object).reshape(*shape, 1, 1), 0.0)
        values = np.array([result.value for result in results])
        errors = np.array([result.error for result in results], float)
        errors = errors.reshape(*errors.shape, *[1] * (values.ndim - errors.ndim))
        return Approx(
            *(_lift(x.reshape((*shape, *x.shape[1:])), formula.sort) for x in (values, errors))
        )


def _is_plain(symbol: Any) -> bool:
    """An abbreviation means its body, whatever the model holds under that name."""
    return not (symbol.opaque or symbol.recursive)


def _defined(found: Approx, where: Mask) -> Approx:
    """Outside its range a value is NaN, which fails any line that is not guarded against it."""
    return (
        found if _everywhere(where) else Approx(np.where(where, found.value, np.nan), found.error)
    )

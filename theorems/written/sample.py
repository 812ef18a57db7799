"""Formulas as numbers, to see quickly what a step could follow from. This proves nothing.

Constants and indices get sample values and sums are written out, which leaves a combination of
norms, products and values. On the surface nothing is expanded: ‖a − b‖² is one quantity, as it is
to a reader. In depth, inner products are multiplied out.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import islice, permutations, product
from random import Random

from theorems.proof.subformulas import parts
from theorems.proof.terms import RELATIONS, SCALAR, VECTOR, Term, substitute, term, unfold
from theorems.written.indices import is_index

Combination = dict[tuple[int, ...], float]  # the coefficient of each product of quantities
HORIZON, STEP = 4, 1  # the sample T and t
_SMALL = {"mu": 0.3, "gamma": 0.2}  # so that μ ≤ L and γ ≤ 1/L
_TINY = 1e-9


class Unsampled(Exception):
    """At the sample values the formula has no meaning."""


def added(*parts: tuple[float, Combination]) -> Combination:
    total: Combination = {}
    for weight, part in parts:
        for key, value in part.items():
            total[key] = total.get(key, 0.0) + weight * value
    return {key: value for key, value in total.items() if abs(value) > _TINY}


def _times(one: Combination, other: Combination) -> Combination:
    if len(one) * len(other) > 10_000:
        raise Unsampled
    return added(
        *((a, {tuple(sorted(k + m)): b for m, b in other.items()}) for k, a in one.items())
    )


def _number(value: Combination) -> float | None:
    return value.get((), 0.0) if set(value) <= {()} else None


class Sample:
    def __init__(self, hypotheses: Iterable[Term], deep: bool = False) -> None:
        self._deep = deep
        self._slacks: dict[tuple[Term, bool], list[Combination]] = {}
        self._squares: dict[int, Combination] = {}  # of each length, multiplied out
        self._pairs: dict[int, tuple[int, int]] = {}  # the vectors in each inner product
        self._quantities: dict[object, int] = {}
        self._lengths: set[int] = set()
        self._known: dict[Term, Combination] = {}
        self._rules: dict[object, Term] = {}  # γ = 1/L, by the symbol on its left
        for prop in hypotheses:
            while prop.op == "forall":
                prop = prop.args[1]
            if prop.op == "eq" and (left := prop.args[0]).op == "call" and left.head.sign:
                self._rules[left.head] = prop

    def target(self, goal: Term) -> list[Combination]:
        """A bound on a norm is looked for as the bound on its square."""
        return self.slacks(squared(goal))

    def slacks(self, prop: Term, every_step: bool = False) -> list[Combination]:
        """Right minus left: at the sample step, or at each that a sum could reach."""
        if (prop, every_step) not in self._slacks:
            found = self._slacks[prop, every_step] = []
            for at in at_steps(prop, every_step) if prop.op in RELATIONS else ():
                with suppress(Unsampled, OverflowError):
                    slack = added((1, self._of(at.args[1])), (-1, self._of(at.args[0])))
                    found.append(self._reduced(slack))
        return self._slacks[prop, every_step]

    def quantities(self, prop: Term, every_step: bool = False) -> set[int]:
        return {q for slack in self.slacks(prop, every_step) for key in slack for q in key}

    def columns(self, facts: Iterable[Term]) -> list[Combination]:
        """What may be added up: the facts at every step, and equations in both directions."""
        return [
            added((sign, slack))
            for fact in facts
            if fact.op in RELATIONS and fact.args[0].sort is SCALAR
            for slack in self.slacks(fact, every_step=True)
            for sign in ((1, -1) if fact.op == "eq" else (1,))
        ]

    def evident(self, keys: Iterable[tuple[int, ...]]) -> list[Combination]:
        """Those of these products of quantities that cannot be negative."""
        return [{key: 1.0} for key in keys if set(key) <= self._lengths]

    def pair(self, key: tuple[int, ...]) -> tuple[int, int] | None:
        return self._pairs.get(key[0]) if len(key) == 1 else None

    def product(self, u: int, v: int) -> tuple[int, ...]:
        quantity = self._quantity("dot", min(u, v), max(u, v))
        self._pairs[quantity] = min(u, v), max(u, v)
        self._lengths |= {quantity} if u == v else set()
        return (quantity,)

    def key(self, formula: Term) -> object:
        """The same for formulas that algebra alone makes equal."""
        is_value = formula.sort in (SCALAR, VECTOR)
        return _rounded(self._of(formula)) if is_value else None  # There is only one set.

    def _reduced(self, value: Combination) -> Combination:
        """In depth, a length times itself is an inner product."""
        parts = []
        for key, size in value.items():
            is_square = len(key) == 2 and key[0] == key[1] and key[0] in self._squares
            parts.append((size, self._squares[key[0]] if is_square else {key: 1.0}))
        return added(*parts) if self._squares else value

    def _expanded(self, one: Combination, other: Combination) -> Combination:
        if any(len(key) != 1 for key in (*one, *other)):
            raise Unsampled
        terms = (
            (a * b, {self.product(*u, *v): 1.0}) for u, a in one.items() for v, b in other.items()
        )
        return added(*terms)

    def _quantity(self, *key: object) -> int:
        return self._quantities.setdefault(key, len(self._quantities))

    def _direction(self, vector: Combination) -> tuple[float, object]:
        scale = vector[min(vector)]
        return scale, _rounded(added((1 / scale, vector)))

    def _length(self, direction: object) -> int:
        self._lengths.add(length := self._quantity("length", direction))
        return length

    def _of(self, formula: Term) -> Combination:
        if formula not in self._known:
            self._known[formula] = self._evaluate(formula)
        return self._known[formula]

    def _evaluate(self, formula: Term) -> Combination:
        op, args = formula.op, formula.args
        if op in ("number", "zero"):
            return added((float(formula.head or 0), {(): 1.0}))
        if op in ("var", "call"):
            return self._leaf(formula)
        if op == "sum":
            index, last, body = args
            steps = range(index.head.first, self._count(last) + 1)
            return added(*((1, self._of(substitute(body, {index: term(n)}))) for n in steps))
        one, other = self._of(args[0]), self._of(args[-1])
        if op in ("add", "sub", "neg"):
            return added((float(op != "neg"), one), (1 if op == "add" else -1, other))
        if op == "mul":
            return _times(one, other)
        if op == "div" and (divisor := _number(other)) is not None:
            if not divisor:
                raise Unsampled
            return added((1 / divisor, one))
        if op == "pow":
            power: Combination = {(): 1.0}
            for _ in range(self._count(args[1])):
                power = _times(power, one)
            return power
        if op in ("dot", "sqrt") and not (one and other):
            return {}
        if op == "dot" and self._deep:
            return self._expanded(one, other)
        if (
            op == "sqrt"
            and self._deep
            and args[0].op == "dot"
            and args[0].args[0] is args[0].args[1]
        ):
            scale, direction = self._direction(self._of(args[0].args[0]))
            self._squares[self._length(direction)] = added((1 / scale**2, one))
            return {(self._length(direction),): abs(scale)}
        if op == "dot":
            (a, u), (b, v) = self._direction(one), self._direction(other)
            pair = (self._length(u),) * 2 if u == v else (self._quantity(frozenset([u, v])),)
            return {pair: a * b}
        if op == "sqrt" and len(one) == 1:
            ((key, size),) = one.items()
            if size > 0 and key[::2] == key[1::2]:
                return {key[::2]: size**0.5}
        return {(self._quantity(op, _rounded(one), _rounded(other)),): 1.0}

    def _count(self, formula: Term) -> int:
        value = _number(self._of(formula))
        if value is None or not -2 < value < 40:
            raise Unsampled
        return round(value)

    def _leaf(self, formula: Term) -> Combination:
        symbol, args = formula.head, formula.args
        if symbol.recursive:
            if (step := self._count(args[0])) > 0:
                return self._of(unfold(symbol(step - 1)))
        elif symbol.body is not None:
            return self._of(unfold(formula))
        elif symbol.first is not None:
            return {(): float(HORIZON if formula.op == "call" else STEP)}
        elif (rule := self._rules.get(symbol)) is not None:
            values = dict(zip(rule.args[0].args, args, strict=True))
            return self._of(substitute(rule.args[1], values))
        elif symbol.sign is not None and symbol.name != "abs":
            seed = f"{symbol.name}{[self.key(a) for a in args]}"
            return {(): Random(seed).uniform(1, 2) * _SMALL.get(symbol.name, 1)}
        return {(self._quantity(symbol, *map(self.key, args)),): 1.0}


def _rounded(value: Combination) -> tuple[tuple[tuple[int, ...], float], ...]:
    return tuple(sorted((key, round(size, 7)) for key, size in value.items()))


def renamings(prop: Term, points: Iterable[Term]) -> Iterator[Term]:
    """The formula with its letters replaced by these points, in every way."""
    own = sorted((v for v in prop.free if v.sort is VECTOR), key=lambda v: v.head.look)
    others = sorted(points, key=lambda v: v.head.look)
    for chosen in islice(permutations(others, len(own)), 24):
        values: Mapping[Term, Term] = dict(zip(own, chosen, strict=True))
        yield substitute(prop, values)


@cache
def squared(prop: Term) -> Term:
    """‖a‖ ≤ c‖b‖ as ‖a‖² ≤ c²‖b‖². Any other formula stays as it is."""

    def lengths(side: Term) -> int:
        if side.op == "sqrt" and side.args[0].op == "dot":
            return 1
        if side.op in ("mul", "div"):
            return sum(map(lengths, side.args))
        return 2 * any(part.sort is VECTOR for part in parts(side))

    def square(side: Term) -> Term:
        if side.op in ("mul", "div"):
            return Term.of(side.op, side.sort, *map(square, side.args))
        return side.args[0] if side.op == "sqrt" else side**2

    if prop.op != "le" or max(map(lengths, prop.args)) != 1 or prop.args[0] is term(0):
        return prop
    return square(prop.args[0]) <= square(prop.args[1])


def at_steps(prop: Term, every_step: bool) -> list[Term]:
    indices = sorted(filter(is_index, prop.free), key=lambda index: index.head.look)[:2]
    choices = product(range(HORIZON + 1) if every_step else [STEP], repeat=len(indices))
    return [substitute(prop, dict(zip(indices, map(term, c), strict=True))) for c in choices]

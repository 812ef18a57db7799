"""What formulas mean, in rationals. It shares no code with the kernel, not even substitution.

A model lays its spaces side by side in one long vector. So a formula that mixes two of them has
a value too, and a step that confuses them is false rather than unreadable.
"""

import operator
from decimal import Context
from fractions import Fraction
from functools import cache
from math import isqrt
from random import Random

import numpy as np

from theorems.proof.terms import ANY_SPACE, MATRIX, POSITIVE, SCALAR, VECTOR

NUMBERS = [Fraction(n) for n in (0, 0, 1, 1, -1, 4, -3, "1/4")]  # many zeros, ties and squares


whole = cache(Fraction)  # one object for each integer, since values are remembered by identity


class Irrational(Exception):
    """A root that no rational model can give. The sample is passed over."""


def inverse(value):
    return 1 / Fraction(value) if value else Fraction(0)


def root(value):
    value = Fraction(max(value, 0))
    result = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    if result**2 != value:
        raise Irrational
    return result


def log(value):
    """The one rounded function, to 50 digits. Equal arguments give equal values."""
    context = Context(prec=50)
    return Fraction(context.ln(context.divide(*value.as_integer_ratio()))) if value > 0 else 0


def dot(one, other):
    return sum((a * b for a, b in zip(one, other, strict=True) if a and b), Fraction(0))


OPERATIONS = {
    **{op: getattr(operator, op) for op in ("add", "sub", "neg", "mul", "le", "lt")},
    "eq": np.array_equal,
    "div": lambda top, bottom: top * inverse(bottom),
    "pow": lambda base, n: base**n if n >= 0 else inverse(base) ** -n,
    "dot": dot,
    "apply": lambda matrix, vector: np.array([dot(row, vector) for row in matrix]),
    "transpose": np.transpose,
    "sqrt": root,
}
STANDARD = {"abs": abs, "max": max, "min": min, "log": log, "sign": lambda a: (a > 0) - (a < 0)}


class Model:
    """A seed decides every symbol, but those that `meanings` gives by name, as functions."""

    def __init__(self, seed):
        self.seed = seed
        self.d, self.p = [(2, 1), (1, 2), (3, 2), (2, 3)][seed % 4]
        self.length = self.d + self.p
        self.places = {"d": range(self.d), "p": range(self.d, self.length)}
        self.places[ANY_SPACE] = range(self.length)
        self.meanings = STANDARD | {"d": lambda: Fraction(self.d), "e": self._unit}
        self.samples = {}  # by sort: further values for quantifiers
        self._drawn, self._ranges, self._values = {}, {}, {}

    def vector(self, entries=(), space="d"):
        found = np.full(self.length, Fraction(0))
        for place, entry in zip(self.places[space], entries, strict=False):
            found[place] = Fraction(entry)
        return found

    def matrix(self, rows, space="d", columns="d"):
        found = np.full((self.length, self.length), Fraction(0))
        for place, row in zip(self.places[space], rows, strict=True):
            found[place] = self.vector(row, columns)
        return found

    def _unit(self, i):
        return self.vector([n + 1 == i for n in range(self.d)])

    def _integers(self, symbol):
        last = symbol.first + 3 if symbol.last is None else int(self.value(symbol.last))
        return [whole(n) for n in range(symbol.first, last + 1)]

    def draw(self, symbol, rng):
        """Any value that the symbol's declaration allows."""
        if symbol.sort is VECTOR:
            return self.vector(rng.choices(NUMBERS, k=self.length), symbol.space)
        if symbol.sort is MATRIX:
            rows = [rng.choices(NUMBERS, k=self.length) for _ in self.places[symbol.space]]
            found = self.matrix(rows, symbol.space, symbol.columns)
            return found + found.T if symbol.symmetric else found
        if symbol.first is not None:
            return rng.choice(self._integers(symbol) or [Fraction(symbol.first)])
        value = rng.choice(NUMBERS)
        return (
            value if symbol.sign is None else abs(value) or Fraction(9 * (symbol.sign is POSITIVE))
        )

    def _range(self, symbol):
        """All of a finite range, and samples of any other."""
        if symbol.first is not None:
            return self._integers(symbol)
        if symbol.sort is SCALAR and symbol.sign is None:
            return sorted(set(NUMBERS))
        given = self.samples.get(symbol.sort, []) if symbol.space != "p" else []
        count = 3 if symbol.sort in (SCALAR, VECTOR, MATRIX) else 0
        rng = Random(f"{self.seed} {symbol.sort}")
        return [*given, *(self.draw(symbol, rng) for _ in range(count))]

    def function(self, symbol, arguments, at):
        """A function that nothing is known of gives unrelated values at different arguments."""
        if symbol in at:
            return at[symbol]
        if symbol.name in self.meanings:
            return self.meanings[symbol.name](*arguments)
        if symbol.recursive:
            (t,), (index,) = symbol.parameters, arguments
            if index.denominator == 1 and index - symbol.recursive >= t.head.first:
                if index > 12:
                    raise Irrational  # Its digits would double with each step.
                return self.value(symbol.body, {t.head: index - symbol.recursive})
            if index in dict(symbol.starts):
                return self.value(dict(symbol.starts)[index])
        elif symbol.body is not None:
            names = (parameter.head for parameter in symbol.parameters)
            return self.value(symbol.body, dict(zip(names, arguments, strict=True)))
        key = str(
            [self.seed, symbol.name, *([np.ndim(a), *map(str, np.ravel(a))] for a in arguments)]
        )
        if (symbol, key) not in self._drawn:
            self._drawn[symbol, key] = self.draw(symbol, Random(key))
        return self._drawn[symbol, key]

    def value(self, formula, at=None):
        """`at` gives values to variables. A free one that it leaves out is drawn."""
        given = [(at or {}).get(variable.head) for variable in formula.free]
        key = id(formula), *map(id, given)
        if key not in self._values:  # `given` is kept, so that its ids stay its own.
            self._values[key] = self._evaluate(formula, at or {}), given
        return self._values[key][0]

    def _evaluate(self, formula, at):
        op, args = formula.op, formula.args
        match op:
            case "number":
                return formula.head
            case "zero":
                return self.vector()
            case "sum":
                index, last, body = args
                steps = range(index.head.first, int(self.value(last, at)) + 1)
                terms = (self.value(body, at | {index.head: whole(n)}) for n in steps)
                return sum(terms, self.vector() if body.sort is VECTOR else Fraction(0))
            case "forall":
                bound = args[0].head
                if bound not in self._ranges:
                    self._ranges[bound] = self._range(bound)
                return not any(self.refutes(args[1], at | {bound: x}) for x in self._ranges[bound])
            case "implies":
                return not self.value(args[0], at) or self.value(args[1], at)
            case "and":
                return all(self.value(part, at) for part in args)
        values = [self.value(argument, at) for argument in args]
        if op in ("var", "call"):
            return self.function(formula.head, values, at)
        return OPERATIONS[op](*values)

    def refutes(self, prop, at=None):
        try:
            return not self.value(prop, at)
        except Irrational:
            return False

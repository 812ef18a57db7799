"""On random formulas, the normal form and the signs agree with direct evaluation in rationals.

The two evaluators here share no code with the kernel, not even substitution.
"""

import operator
from fractions import Fraction
from itertools import islice
from math import isqrt, prod
from random import Random

import numpy as np
import pytest
from kernel_support import A, B, N, Q, T, a, b, c, f, f2, g, n, p, t, u, w, z

from theorems.proof import algebra
from theorems.proof.printing import text
from theorems.proof.terms import (
    HALF,
    VECTOR,
    ZERO,
    ProofError,
    Sum,
    define,
    norm,
    sequence,
    sqrt,
    term,
    variable,
)

FORMULAS_PER_SEED = 40
k = variable("k", first=1)
# These bind the very variables that the formulas use, so a capture would change a value.
row = define("row(#0, #1)", a, u, body=Sum(t < T, f2(t, a) * (g(t) @ u)))
x = sequence("x", "x_{#0}", t, lambda x: g(x(t)) + t * x(t))


def number(rng, depth):
    def below():
        return number(rng, depth - 1)

    if depth == 0:
        return rng.choice([a, b, c, p, z, t, n, k, T, HALF, term(0), term(1), term(-2)])
    return rng.choice(
        [
            lambda: number(rng, 0),
            lambda: below() + below(),
            lambda: below() - below(),
            lambda: below() * below(),
            lambda: below() / below(),
            lambda: -below(),
            lambda: below() ** rng.choice([2, 2, 3, 0, n, t + 1, T - 1]),
            lambda: sqrt(below()) ** rng.choice([1, 2]),
            lambda: norm(vector(rng, depth - 1)) ** rng.choice([1, 2]),
            lambda: vector(rng, depth - 1) @ vector(rng, depth - 1),
            lambda: f(rng.choice([number, vector])(rng, depth - 1)),
            lambda: f2(below(), below()),
            lambda: row(below(), vector(rng, depth - 1)),
            lambda: Sum(indices(rng), below()),
            lambda: Sum(indices(rng), below() * rng.choice([t, n, k])),
            lambda: Sum(t < T, Sum(n < T, f2(t, n) + number(rng, 0))),
            lambda: Sum(t < T, g(t)) @ Sum(n < T, vector(rng, 0)),
        ]
    )()


def vector(rng, depth):
    def below():
        return vector(rng, depth - 1)

    if depth == 0:
        return rng.choice([u, w, ZERO, g(t), g(k), g(n), x(t), x(n + 1), x(T), x(1)])
    return rng.choice(
        [
            lambda: below() + below(),
            lambda: -below() - below(),
            lambda: number(rng, depth - 1) * below(),
            lambda: below() / number(rng, depth - 1),
            lambda: rng.choice([A, A.T, B, Q, Q.T]) @ below(),
            lambda: g(below()),
            lambda: Sum(indices(rng), below()),
        ]
    )()


def indices(rng):
    return rng.choice([t < T, t <= N, t < n, t < 2, n <= t, n < k, k <= T, k <= t, k <= n + 1])


class Irrational(Exception):
    pass


def inverse(value):
    return 1 / Fraction(value) if value else Fraction(0)


def root(value):
    value = Fraction(max(value, 0))
    result = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    if result**2 != value:
        raise Irrational
    return result


def draw(rng, *shape):
    """Many zeros, ties and perfect squares."""
    values = [0, 0, 1, 1, -1, 4, -3, Fraction(1, 4)]
    return np.array([Fraction(rng.choice(values)) for _ in range(prod(shape))]).reshape(shape)[()]


def model(rng):
    values = {s: draw(rng) for s in (a, b)} | {s: draw(rng, 2) for s in (u, w)}
    values |= {s: draw(rng, 2, 2) for s in (A, B, Q)}
    values |= {Q: values[Q] + values[Q].T, p: abs(draw(rng)) or Fraction(9), z: abs(draw(rng))}
    values |= {s: Fraction(s.head.first + rng.randrange(3)) for s in (t, n, k, T, N)}
    return {symbol.head: value for symbol, value in values.items()}


def function(symbol, arguments, values):
    """A function that nothing is known of gives unrelated values at different arguments."""
    if symbol in values:
        return values[symbol]
    if symbol is x and arguments[0] > 0:
        before = arguments[0] - 1
        return evaluate(x.body, values | {t.head: before})
    rng = Random(symbol.name + str([(np.ndim(v), *map(str, np.ravel(v))) for v in arguments]))
    return draw(rng, 2) if symbol.sort is VECTOR else draw(rng)


OPERATIONS = {
    "add": operator.add,
    "sub": operator.sub,
    "neg": operator.neg,
    "mul": operator.mul,
    "div": lambda top, bottom: top * inverse(bottom),
    "pow": operator.pow,
    "dot": np.dot,
    "apply": np.dot,
    "transpose": np.transpose,
    "sqrt": root,
    "zero": lambda: np.array([Fraction(0)] * 2),
}


def evaluate(formula, values):
    if formula.op == "number":
        return formula.head
    if formula.op == "sum":
        index, last, body = formula.args
        steps = range(index.head.first, int(evaluate(last, values)) + 1)
        nothing = OPERATIONS["zero"]() if body.sort is VECTOR else Fraction(0)
        return sum((evaluate(body, values | {index.head: Fraction(s)}) for s in steps), nothing)
    arguments = [evaluate(argument, values) for argument in formula.args]
    if formula.head is row:
        return evaluate(row.body, values | {a.head: arguments[0], u.head: arguments[1]})
    if formula.op in ("var", "call"):
        return function(formula.head, arguments, values)
    return OPERATIONS[formula.op](*arguments)


MEANINGS = {}


def read(form, values, sort=None):
    """The value of a normal form, with each atom read as what it stands for."""
    if sort is VECTOR:
        axes = np.eye(2, dtype=object)
        return np.array([read(form, values | {algebra._PROBE.head: axis}) for axis in axes])
    if form.is_Rational:
        return Fraction(form.p, form.q)
    if not form.is_Symbol:
        parts = [read(part, values) for part in form.args]
        # A true division here, so a denominator that is zero fails the test.
        return sum(parts) if form.is_Add else prod(parts) if form.is_Mul else pow(*parts)
    new = islice(algebra._ATOMS.items(), len(MEANINGS), None)
    MEANINGS.update({atom: key for key, atom in new})
    match MEANINGS[form]:
        case "inverse", factor:
            return inverse(read(factor, values))
        case "root", square:
            return root(read(square, values))
        case "power", base, exponent:
            return read(base, values) ** read(exponent, values)
        case "sum", index, length, body:
            steps = range(index.first, index.first + int(read(length, values)))
            return sum((read(body, values | {index: Fraction(s)}) for s in steps), Fraction(0))
        case "dot", *factors:
            pairs = zip(factors[::2], factors[1::2], strict=True)
            arrays = [read(atom, values).T if flip else read(atom, values) for atom, flip in pairs]
            return np.linalg.multi_dot(arrays)
        case _, symbol, sorts, *arguments:
            pairs = zip(arguments, sorts, strict=True)
            return function(symbol, [read(form, values, sort) for form, sort in pairs], values)


def true_facts(rng, values):
    """An equation for c, which `values` is made to satisfy, and inequalities that it does."""
    meaning = rng.choice([a - b, p * z, f(t), u @ w, 1 / a])
    values[c.head] = evaluate(meaning, values)
    facts = [c == meaning]
    for _ in range(2):
        side = rng.choice([a, b, z, c, a - b, a * z, f(t), t - n, n, p - 1, a / p, u @ w])
        value = evaluate(side, values)
        facts.append(0 < side if value > 0 else side < 0 if value < 0 else side <= 0)
    return rng.sample(facts, rng.randrange(4))


def compare(rng):
    """Check one random formula. Returns whether the kernel gave it a normal form, and a sign."""
    values = model(rng)
    known = true_facts(rng, values)
    formula = rng.choice([number, number, vector])(rng, rng.choice([2, 3]))
    where = f"{text(formula)}, using {[text(fact) for fact in known]}"
    try:
        expected = evaluate(formula, values)
        kernel = algebra.Algebra(tuple(known))
        form = kernel.value(formula)
        found = read(form, values, formula.sort)
    except (Irrational, ProofError):
        return False, False
    assert np.array_equal(found, expected), where
    if formula.sort is VECTOR:
        return True, False
    for direction in (1, -1):
        assert direction * expected >= 0 or not kernel.signs.nonnegative(direction * form), where
        assert direction * expected > 0 or not kernel.signs.positive(direction * form), where
    assert expected.denominator == 1 or not kernel.signs.is_integer(form), where
    return True, kernel.signs.nonnegative(form)


@pytest.mark.parametrize("seed", range(4))
def test_the_normal_form_and_its_sign_agree_with_direct_evaluation(seed):
    rng = Random(seed)
    compared, signed = map(sum, zip(*(compare(rng) for _ in range(FORMULAS_PER_SEED)), strict=True))
    assert compared > FORMULAS_PER_SEED / 2
    assert signed > 0

"""On random formulas, the normal form and the signs agree with direct evaluation in rationals."""

from fractions import Fraction
from itertools import islice
from math import prod
from random import Random

import numpy as np
import pytest
from exact_models import Irrational, Model, inverse, root
from kernel_support import a, b, c, f, n, p, t, u, w, z
from random_formulas import number, vector

from theorems.proof import algebra
from theorems.proof.printing import text
from theorems.proof.terms import VECTOR, ProofError

FORMULAS_PER_SEED = 40
MEANINGS = {}


def read(model, form, values, sort=None):
    """The value of a normal form, with each atom read as what it stands for."""
    if sort is VECTOR:
        axes = np.eye(model.length, dtype=object)
        return np.array([read(model, form, values | {algebra._PROBE.head: axis}) for axis in axes])
    if form.is_Rational:
        return Fraction(form.p, form.q)
    if not form.is_Symbol:
        parts = [read(model, part, values) for part in form.args]
        # A true division here, so a denominator that is zero fails the test.
        return sum(parts) if form.is_Add else prod(parts) if form.is_Mul else pow(*parts)
    new = islice(algebra._ATOMS.items(), len(MEANINGS), None)
    MEANINGS.update({atom: key for key, atom in new})
    match MEANINGS[form]:
        case "inverse", factor:
            return inverse(read(model, factor, values))
        case "root", square:
            return root(read(model, square, values))
        case "power", base, exponent:
            return read(model, base, values) ** read(model, exponent, values)
        case "sum", index, length, body:
            steps = range(index.first, index.first + int(read(model, length, values)))
            return sum(
                (read(model, body, values | {index: Fraction(s)}) for s in steps), Fraction(0)
            )
        case "dot", *factors:
            pairs = zip(factors[::2], factors[1::2], strict=True)
            arrays = [
                read(model, atom, values).T if flip else read(model, atom, values)
                for atom, flip in pairs
            ]
            return np.linalg.multi_dot(arrays)
        case _, symbol, sorts, *arguments:
            pairs = zip(arguments, sorts, strict=True)
            return model.function(
                symbol, [read(model, form, values, sort) for form, sort in pairs], values
            )


def true_facts(rng, model, values):
    """An equation for c, which `values` is made to satisfy, and inequalities that it does."""
    meaning = rng.choice([a - b, p * z, f(t), u @ w, 1 / a])
    values[c.head] = model.value(meaning, values)
    facts = [c == meaning]
    for _ in range(2):
        side = rng.choice([a, b, z, c, a - b, a * z, f(t), t - n, n, p - 1, a / p, u @ w])
        value = model.value(side, values)
        facts.append(0 < side if value > 0 else side < 0 if value < 0 else side <= 0)
    return rng.sample(facts, rng.randrange(4))


def compare(rng):
    """Check one random formula. Returns whether the kernel gave it a normal form, and a sign."""
    model, values = Model(rng.randrange(1000)), {}
    known = true_facts(rng, model, values)
    formula = rng.choice([number, number, vector])(rng, rng.choice([2, 3]))
    where = f"{text(formula)}, using {[text(fact) for fact in known]}"
    try:
        expected = model.value(formula, values)
        kernel = algebra.Algebra(tuple(known))
        form = kernel.value(formula)
        found = read(model, form, values, formula.sort)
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

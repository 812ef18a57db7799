"""The exact arithmetic and the decision about quadratics, against independent computations."""

from fractions import Fraction
from itertools import product
from math import sqrt
from random import Random

import numpy as np
import pytest

from theorems.proof.refute.quadratics import Quadratic, never_negative
from theorems.proof.refute.surds import inverse, root, sign, written


def test_surds_agree_with_floating_point():
    random = Random(1)
    for _ in range(200):
        parts = [(random.randint(-4, 4), Fraction(random.randint(0, 30), 3)) for _ in range(3)]
        exact, near = sum(c * root(n) for c, n in parts), sum(c * sqrt(n) for c, n in parts)
        assert float(exact * exact - 1) == pytest.approx(near * near - 1, abs=1e-9)
        assert sign(exact) == np.sign(round(near, 9))
        assert not exact or exact * inverse(exact) == 1


def test_surds_cancel_exactly_and_print_plainly():
    assert root(2) * root(6) - 2 * root(3) == 0
    assert written(1 - 3 * inverse(root(8))) == "1 − 3√2/4"


def test_the_decision_agrees_with_a_grid():
    random, verdicts = Random(2), []
    steps = np.concatenate([np.arange(-120, 121) / 12, np.arange(-60, 61) * 5.0, [-1e5, 1e5]])
    grid = np.array(list(product(steps, steps))).T
    unknowns = Quadratic({(1,): 1}), Quadratic({(2,): 1})
    for _ in range(150):
        c = [random.randint(-1, 2) for _ in range(6)]
        lines = [[random.randint(-1, 1) for _ in range(3)] for _ in range(random.randint(0, 4))]

        def at(p, q, c=c, lines=lines):
            value = c[0] * p * p + c[1] * p * q + c[2] * q * q + c[3] * p + c[4] * q + c[5]
            return value, [m * p + n * q + k for m, n, k in lines]

        values, walls = at(*grid)
        inside = np.all([wall >= -1e-9 for wall in walls] or [values == values], axis=0)
        verdicts.append(never_negative(*at(*unknowns), False, lambda work: None))
        assert verdicts[-1] == (values[inside] >= -1e-9).all(), (c, lines)
    assert 30 < sum(verdicts) < 120

"""The first-order methods against the same recurrences in Fractions."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import reference as ref

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=50)
# Quarters keep a few steps exact in floating point.
quarters = st.integers(-12, 12).map(lambda k: k / 4)
pairs = st.lists(quarters, min_size=2, max_size=2)


def clip(y):
    return [min(max(a, -1), 2) for a in y]


def exact_iterates(subgradient, x0, step_sizes):
    iterates = [[Fraction(a) for a in x0]]
    for k, gamma in enumerate(step_sizes):
        x, g = iterates[-1], subgradient(k, iterates[-1])
        iterates.append(
            clip([a - Fraction(gamma) * Fraction(b) for a, b in zip(x, g, strict=True)])
        )
    return iterates


@seeded
@given(pairs, st.lists(quarters.map(abs), max_size=6), quarters.map(abs))
def test_iterates_follow_the_recurrence(x0, step_sizes, step):
    def online(k, x):
        return [x[1] + k, 2 * x[0] - 1]

    def gradient(x):
        return online(1, x)

    def offline(_, x):
        return gradient(x)

    steps = len(step_sizes)
    played = ref.online_gradient_descent(online, clip, x0, step_sizes)
    assert played.tolist() == exact_iterates(online, x0, step_sizes)
    varying = ref.projected_subgradient(gradient, clip, x0, step_sizes)
    assert varying.tolist() == exact_iterates(offline, x0, step_sizes)
    constant = ref.projected_gradient(gradient, clip, x0, step, steps)
    assert constant.tolist() == exact_iterates(offline, x0, [step] * steps)


def test_lasso_subgradient():
    A = [[1, 2, 0], [0, 1, 3]]
    assert_array_equal(ref.lasso_subgradient([2, 0, -1], A, [1, 1], 0.5), [1.5, -2, -12.5])

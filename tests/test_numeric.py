"""The numeric reading: what it rejects, what it forgives, and what it does not count."""

from fractions import Fraction

import numpy as np
import pytest

from theorems.proof.numeric import Batched, Counterexample, Each, Reading, Table
from theorems.proof.terms import VECTOR, Sum, Symbol, constant, forall, implies, sq, variable
from theorems.proof.tolerance import Approx

a, b, v = constant("a"), constant("b"), constant("v", VECTOR)
t, s, T = variable("t", first=0), variable("s", first=0), constant("T", first=1)
x = Symbol("x", "x_{#0}")
RUN = {"t": Each(range(3)), "s": Each(range(3)), "T": 3, "x": Table([5.0, 3.0, 4.0, 1.0])}


def fails(prop, model, **options):
    return isinstance(Reading(model, **options).refute(prop), Counterexample)


@pytest.mark.parametrize("scale", [1e-20, 1.0, 1e20])
def test_tolerance_scales_with_the_terms(scale):
    assert not fails(a == b, {"a": (0.1 + 0.2) * scale, "b": 0.3 * scale})
    assert fails(a == b, {"a": 0.3000001 * scale, "b": 0.3 * scale})
    assert fails(a <= b, {"a": 0.3000001 * scale, "b": 0.3 * scale})


def test_cancellation_is_forgiven_at_the_size_of_what_cancelled():
    assert not fails((a + b) - a == b, {"a": 1e9, "b": 0.1})
    assert fails((a + b) - a == 2 * b, {"a": 1e9, "b": 0.1})


def test_an_inputs_error_is_carried_through():
    model = {"v": Approx(np.array([3.0, 4.0]), 1e-3), "a": 25.01, "b": 25.1}
    assert not fails(sq(v) == a, model)
    assert fails(sq(v) == b, model)


def test_a_counterexample_names_the_sample_and_both_sides():
    found = Reading(RUN).refute(forall(t, x(t + 1) <= x(t)))
    assert (found.left, found.right, found.at) == (4.0, 3.0, {"t": 1})


def test_sums_with_a_moving_limit():
    assert not fails(Sum(t < T, x(t)) == 12, RUN)
    assert not fails(forall(t, Sum(s < t, x(s) - x(s + 1)) == x(0) - x(t)), RUN)
    assert fails(forall(t, Sum(s <= t, x(s) - x(s + 1)) == x(0) - x(t)), RUN)


def test_reading_past_the_samples_fails_unless_guarded():
    assert fails(forall(t, 0 <= x(t + 2)), RUN)
    assert fails(0 <= Sum(t <= T, x(t)), RUN)
    assert Reading(RUN).refute(forall(t, implies(t < 2, 0 <= x(t + 2)))) is True


def test_a_premise_that_never_holds_checks_nothing():
    assert Reading(RUN).refute(forall(t, implies(9 < x(t), x(t) <= 0))) is False


def test_a_premise_in_doubt_is_not_met():
    model = {"a": Approx(1e-7, 1e-6), "b": 1.0}
    assert Reading(model).refute(implies(0 < a, b <= 0)) is False
    assert Reading(model).refute(implies(0 <= a, b <= 0)) is False
    assert fails(implies(0 < a, b <= 0), model | {"a": Approx(1e-5, 1e-6)})


def test_a_line_with_unbounded_error_checks_nothing():
    assert Reading({"a": Approx(1e-7, 1e-6), "b": 1.0}).refute(1 / a <= b) is False


def test_exact_arithmetic_has_no_tolerance():
    third = {"a": Fraction(1, 3), "b": Fraction(1, 3) + Fraction(1, 10**30)}
    assert fails(a == b, third, exact=True)
    assert fails(a < a, third, exact=True)
    assert not fails(a < b, third, exact=True)


def test_sharpness_is_the_largest_ratio():
    assert Reading(RUN).sharpness(forall(t, x(t + 1) <= 2 * x(t))) == pytest.approx(4 / 6)


def test_sharpness_leaves_out_the_start():
    assert Reading(RUN).sharpness(forall(t, x(t) <= x(0))) == pytest.approx(4 / 5)


def test_a_batched_function_reads_as_a_plain_one_does():
    def double(number):
        return Approx(2 * number.value, 2 * number.error)

    h = Symbol("h", "h(#0)")
    plain, batched = (
        Reading(RUN | {"h": g}).value(h(x(t) - x(s))) for g in (double, Batched(double))
    )
    assert np.array_equal(plain.value, batched.value)
    assert np.array_equal(plain.error, batched.error)

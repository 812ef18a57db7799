"""Recurrences: what their definitions give, and systems that might have no solution."""

import pytest
from kernel_support import T, a, accepted, f, i, n, refusal, refused, t

from theorems.proof.declarations import definitions
from theorems.proof.printing import text
from theorems.proof.steps import combine
from theorems.proof.terms import POSITIVE, Symbol, define, sequence, sequences, variable

KINDS = [Symbol("x", "x_{#0}"), Symbol("y", "y_{#0}")]


def test_a_two_step_rule_starts_from_its_first_values():
    (x,) = sequences(t, KINDS[:1], lambda x: [x(0) == 0, x(1) == 1, x(t + 2) == x(t + 1) + x(t)])
    accepted(combine(x(30) == 832040))
    accepted(combine(x(T + 1) == x(T) + x(T - 1)))
    refused(combine(x(n + 1) == x(n) + x(n - 1)), "left over")
    printed = ["x_0 = 0", "x_1 = 1", "x_{t+2} = x_{t+1} + x_t"]
    assert list(map(text, definitions([x(n)]))) == printed


def test_coupled_rules_may_use_the_new_value_of_an_earlier_sequence():
    x, y = sequences(
        t, KINDS, lambda x, y: [y(0) == x(0), x(t + 1) == f(y(t)), y(t + 1) == x(t + 1) + x(0)]
    )
    accepted(combine(y(n + 1) == f(y(n)) + y(0)))
    refused(combine(x(0) == 0), "left over")


def test_a_rule_from_1_on_says_nothing_of_the_step_to_1():
    k = variable("k", first=1)
    x = sequence("x", "x_{#0}", k, lambda x: 2 * x(k))
    accepted(combine(x(3) == 4 * x(1)))
    refused(combine(x(1) == 2 * x(0)), "left over")


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        (lambda x, y: [x(t + 1) == x(t + 1) + 1], "not before it"),
        (lambda x, y: [x(t + 1) == y(t + 1) + 1, y(t + 1) == x(t + 1)], "not before it"),
        (lambda x, y: [x(t + 1) == x(1) + 1], "not before it"),
        (lambda x, y: [x(0) == x(1) + 1, x(t + 1) == x(t)], "not before it"),
        (lambda x, y: [x(0) == x(t)], "not before it"),
        (lambda x, y: [x(0) == t], "no parameter"),
        (lambda x, y: [x(t + 1) == a], "no parameter"),
        (lambda x, y: [x(t + 1) == define("s", body=x(t + 1))() + 1], "no parameter"),
        (lambda x, y: [x(0) == 0, x(0) == 1], "defined twice"),
        (lambda x, y: [x(1) == 0, x(t + 1) == 1], "defined twice"),
        (lambda x, y: [x(t + 1) == 0, x(t + 2) == 1], "exactly one rule"),
        (lambda x, y: [x(t + 1) == 0], "y needs exactly one rule"),
        (lambda x, y: [x(t + 1) == x(t - 1)], "Write a two-step rule"),
        (lambda x, y: [x(t + 1) == x(T)], "an index of x"),
        (lambda x, y: [2 * x(t + 1) == 0], "write each equation"),
    ],
)
def test_a_system_that_may_have_no_solution_is_refused(equations, reason):
    with refusal(reason):
        sequences(t, KINDS, equations)


def test_a_sequence_has_no_sign_for_free_and_an_unbounded_integer_index():
    with refusal("no declared sign"):
        sequences(t, [Symbol("x", "x_{#0}", sign=POSITIVE)], lambda x: [x(t + 1) == -1])
    for index in (a, i, T):
        with refusal("one integer variable"):
            sequences(index, KINDS, lambda x, y: [])

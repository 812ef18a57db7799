"""A step that would take long is refused, by its size and whatever was checked before."""

from functools import reduce
from itertools import pairwise

import pytest
from kernel_support import A, T, a, accepted, b, c, f, g, p, refusal, refused, t, u

from theorems.proof.facts import Fact, suppose
from theorems.proof.kernel import verify
from theorems.proof.terms import Sum, Symbol, define, sequence, sequences, sq, term, variable

many = [variable(f"a{n}") for n in range(40)]
linear = sequence("x", "x_{#0}", t, lambda x: x(t) - T * (A @ x(t)) + A.T @ x(t))
nested = sequence("x", "x_{#0}", t, lambda x: g(x(t)))
(squaring,) = sequences(t, [Symbol("s", "s_{#0}")], lambda s: [s(0) == 3, s(t + 1) == s(t) ** 2])
(doubling,) = sequences(t, [Symbol("s", "s_{#0}")], lambda s: [s(t + 1) == s(t) * (s(t) + 1)])


def line(prop, *cited):
    return Fact(prop, "combine", cited, (term(1),) * len(cited))


HUGE = {
    "an exponent": lambda: term(7) ** (term(7) ** 8),
    "a number": lambda: (term(10) ** 500) ** 500,
    "a power of a sum": lambda: (a + b + c + p + 1) ** 60,
    "a symbolic exponent": lambda: (a + p) ** (T + 10**9),
    "a product": lambda: reduce(lambda product, x: product * (x + 1), many),
    "a common denominator": lambda: sum(1 / (x**2 + 1) for x in many),
    "a long sum": lambda: Sum(t < 10**9, f(t)),
    "a widening recursion": lambda: sq(linear(40)),
    "a deep recursion": lambda: sq(nested(10**6)),
    "a growing number": lambda: squaring(60),
    "a growing formula": lambda: doubling(60),
    "doubling names": lambda: reduce(
        lambda x, n: define(f"s{n}", body=x * (x + T))(), range(60), T
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("huge", HUGE.values(), ids=HUGE)
def test_a_huge_step_is_refused_both_times(huge):
    for _ in range(2):
        refused(line(huge() <= 0), "too large to check")


@pytest.mark.parametrize(
    "build", [lambda: term(10**5000), lambda: reduce(lambda x, _: x + x, range(60), a)]
)
def test_a_huge_formula_is_not_built(build):
    with refusal("too large to check"):
        build()


def test_a_deep_formula_is_refused():
    step = line(reduce(lambda x, _: f(x), range(3000), a) <= 0)
    with refusal("nested too deeply"):
        verify(step.prop, step)


def test_many_equations_are_read_as_written():
    equations = [one == other for one, other in pairwise(many)]
    cited = list(map(suppose, equations))
    accepted(line(many[0] == many[-1], *cited), *equations)
    refused(line(many[-1] == many[0], *cited), "each is read left to right only")


def test_a_long_remainder_is_abridged():
    refused(line(0 <= (a + b + c) ** 7), "more terms")


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: nested(t, t), "x_{·} takes 1 argument, and was given 2"),
        (lambda: nested(), "takes 1 argument, and was given 0"),
        (lambda: f(a, b), "f(·) takes 1 argument, and was given 2"),
        (lambda: define("s", body=1)(a), "s takes 0 arguments, and was given 1"),
        (lambda: define("s(#1)", a, body=a), "a place for more arguments"),
        (lambda: define("s", a, a, body=a), "must be different variables"),
        (lambda: nested(u), "expected a number, found a vector"),
    ],
)
def test_wrong_arguments_are_refused(build, reason):
    with refusal(reason):
        build()

"""Counterexamples: found where a step is wrong, and never where it is right."""

import json
from fractions import Fraction

import pytest

from theorems.catalogue import claims
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import a, absolute, b, log, maximum
from theorems.proof.base.sets import ORTHANT, SIMPLEX, P, X, for_all_in, in_orthant, member, y, z
from theorems.proof.base.vectors import by_entries, i, u, vanishing_tail, w
from theorems.proof.refute import counterexample
from theorems.proof.terms import (
    MATRIX,
    VECTOR,
    Sum,
    both,
    constant,
    forall,
    implies,
    norm,
    sq,
    sqrt,
    variable,
)
from theorems.settings import descent
from theorems.settings import subgradient as sub
from theorems.settings.descent import B, L, R, T, g, gamma, mu, t, x, x_star

M = variable("M", MATRIX)
gap = f(x(t)) - f(x_star)
regret = Sum(sub.k < sub.T, sub.loss(sub.k, sub.x(sub.k)) - sub.loss(sub.k, z))


def given(setting, *more):
    return [*(hypothesis.prop for hypothesis in setting.hypotheses), *more]


def distance(step):
    return sq(x(step) - x_star)


# Each is a true step, the same with one slip, and what is given.
SLIPS = {
    "sign": (
        sq(u - w) == sq(u) - 2 * (u @ w) + sq(w),
        sq(u - w) == sq(u) + 2 * (u @ w) + sq(w),
        [],
    ),
    "square": (norm(u + w) <= norm(u) + norm(w), sq(u + w) <= sq(u) + sq(w), []),
    "two dimensions": ((u @ w) ** 2 <= sq(u) * sq(w), (u @ w) ** 2 == sq(u) * sq(w), []),
    "coordinate": (u[i] ** 2 <= sq(u), u[i] ** 2 == sq(u), []),
    "transpose": (u @ (M @ w) == w @ (M.T @ u), u @ (M @ w) == w @ (M @ u), []),
    "strict": (0 <= a**2, 0 < a**2, []),
    "root": (sqrt(T + 1) <= sqrt(T) + 1, sqrt(T + 1) == sqrt(T) + 1, []),
    "supposition": (a**2 <= b**2, a**2 <= a * b - 1, [0 <= a, a <= b]),
    "angle": (
        (z - P(X, y)) @ (y - P(X, y)) <= 0,
        (z - P(X, y)) @ (y - P(X, y)) == 0,
        [member(z, X)],
    ),
    "membership": (member(x(t + 1), X), member(x(t), X), given(descent.smooth)),
    "infeasible start": (f(x(t + 2)) <= f(x(t + 1)), f(x(t + 1)) <= f(x(t)), given(descent.smooth)),
    "unconstrained habit": (
        0 <= grad(x_star) @ (x(t + 1) - x_star),
        grad(x_star) == 0,
        given(descent.smooth_convex),
    ),
    "no convexity": (
        f(z) <= f(u) + grad(u) @ (z - u) + L / 2 * sq(z - u),
        f(u) + grad(u) @ (z - u) <= f(z),
        given(descent.smooth),
    ),
    "index": (
        gap <= g(t) @ (x(t) - x_star),
        gap <= g(t + 1) @ (x(t) - x_star),
        given(descent.convex),
    ),
    "contraction": (
        distance(t + 1) <= (1 - mu / L) * distance(t),
        distance(t + 1) <= (1 - mu / L) ** 3 * distance(t),
        given(descent.strongly_convex),
    ),
    "tuned step": (
        gamma * B**2 * T / 2 + R**2 / (2 * gamma) == R * B * sqrt(T),
        gamma * B**2 * T / 2 + R**2 / (2 * gamma) <= R * B,
        given(descent.lipschitz),
    ),
    "kink": (sq(g(t)) <= B**2, sq(g(t)) <= B, given(descent.lipschitz)),
    "shrinking steps": (
        sub.alpha(sub.k + 1) <= sub.alpha(sub.k),
        sub.alpha(sub.k) <= sub.alpha(sub.k + 1),
        given(sub.anytime),
    ),
    "regret": (
        regret <= sub.D * sub.G * sqrt(sub.T),
        regret <= sub.D * sub.G,
        given(sub.online_fixed, member(z, sub.S)),
    ),
}


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_refuted(name):
    _, false, hypotheses = SLIPS[name]
    assert counterexample(false, hypotheses) is not None


@pytest.mark.slow
@pytest.mark.parametrize("name", SLIPS)
def test_the_step_without_the_slip_is_not(name):
    true, _, hypotheses = SLIPS[name]
    assert counterexample(true, hypotheses) is None


def test_an_example_is_small_and_reads_like_the_proof():
    found = counterexample(f(x(t + 1)) <= f(x(t)) - sq(g(t)) / L, given(descent.smooth))
    assert str(found) == (
        "f(x) = x, X = [0, 1], x_0 = 0, x_1 = 0, L = 1, γ = 1, t = 0: left 0, right −1"
    )
    data = json.loads(json.dumps(found.data()))
    assert (data["left"], data["right"], data["values"]["L"]) == ("0", "−1", "1")


def test_the_failing_part_of_a_quantified_goal_is_named():
    found = counterexample(forall(a, implies(1 <= a, both(a <= a**2, a**2 <= a))))
    assert found.relation is (a**2 <= a)
    assert found.values == {"a": "2"}


def test_a_bound_variable_is_not_the_free_one_of_the_same_name():
    assert counterexample(forall(a, 0 <= a), [0 <= a]) is not None
    assert counterexample(0 <= a, [0 <= a, forall(a, a <= maximum(a, b))]) is None


@pytest.mark.parametrize(
    "goal",
    [1 / (a - a) == 7, sqrt(-1 - a**2) == 7, sq(x(t - 9)) < 0, log(2 + a**2) < 0],
    ids=["quotient", "root", "index", "inexact"],
)
def test_a_value_that_is_undefined_or_inexact_refutes_nothing(goal):
    assert counterexample(goal) is None


@pytest.mark.parametrize(
    "impossible",
    [
        forall(a, absolute(a) <= 1000),
        forall(t, t <= 1000),
        forall(a, Fraction(1, 10**6) <= (a - Fraction(22, 7)) ** 2),
        forall(sub.k, sub.alpha(sub.k) == 1000 - sub.k),
        both(
            forall(u, f(u) == u @ w),
            0 < sq(w),
            forall(t, -1000 <= f(x(t))),
            forall(u, member(u, X)),
        ),
        for_all_in(z, X, sq(z) < 0),
    ],
    ids=["far", "late", "narrow", "late sign", "late iterate", "empty set"],
)
def test_a_hypothesis_that_only_samples_would_meet_is_not_believed(impossible):
    assert counterexample(a < a, [impossible]) is None


def test_a_set_that_the_base_defines_is_not_replaced_by_another():
    assert counterexample(0 <= u[i], [member(u, SIMPLEX)]) is None
    assert counterexample(0 <= u[i], [member(u, ORTHANT), in_orthant.prop]) is None


def test_a_kink_is_tried_only_where_f_need_not_be_differentiable():
    smooth_at_the_minimum = f(x_star + u) + f(x_star - u) - 2 * f(x_star) <= 4 * sq(u)
    assert "|x|" in str(counterexample(smooth_at_the_minimum, given(descent.maybe_kinked)))
    assert counterexample(smooth_at_the_minimum, given(descent.convex)) is None


@pytest.mark.slow
@pytest.mark.parametrize("claim", claims().values(), ids=lambda claim: claim.id)
def test_no_line_of_a_shipped_proof_is_called_false(claim):
    hypotheses = given(claim.given)
    assert counterexample(claim.statement, hypotheses) is None
    for line in claim.lines:
        assert counterexample(line.fact.prop, [*hypotheses, *line.supposed]) is None


def test_a_schema_that_mentions_a_symbol_does_not_put_it_beyond_reach():
    v = constant("mentioned", VECTOR, "v")
    vanishing_tail(v[i])
    flipped, _ = by_entries("v′", -v[i])
    assert counterexample(sq(v) <= 0) is not None
    assert counterexample(sq(flipped) == sq(v)) is None

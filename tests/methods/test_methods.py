"""A method written once as equations: unfolded by the kernel, and run on the suite's problems."""

from fractions import Fraction

import numpy as np
import pytest

from theorems.claim import claim
from theorems.evidence import Profile, examine
from theorems.implementation import Implementation
from theorems.instances.choices import seeded
from theorems.instances.descent import Descent
from theorems.instances.worst_cases import parabola
from theorems.methods import Run, assuming, method
from theorems.oracle import Oracle
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.sets import P, X, member, projection_is_inside
from theorems.proof.base.vectors import w
from theorems.proof.facts import assumption, hypothesis
from theorems.proof.printing import text
from theorems.proof.steps import have, induction, lemma, qed
from theorems.proof.terms import HALF, POSITIVE, ProofError, constant, forall, sq, unfold
from theorems.proof.tolerance import Approx
from theorems.settings import descent, subgradient
from theorems.settings.descent import L, f_star, gamma, t, x_star

QUICK = Profile(8, 0, shrink=False)
beta = constant("beta", look="β", sign=POSITIVE)


@method(descent.smooth_convex, beta == HALF)
def heavy_ball(x):
    """The heavy ball."""
    yield x(1) == x(0)
    yield x(t + 1) == P(X, x(t) - gamma * grad(x(t)) + beta * (x(t) - x(t - 1)))


@method(descent.smooth_convex, descent.feasible_start)
def plain(x, y):
    yield y(t) == x(t) - grad(x(t)) / L
    yield x(t + 1) == P(X, y(t))


def unproved(statement, given):
    @claim("Unproved", given=given)
    def only_tested():
        return qed(statement, assumption("the statement", statement))

    return examine(only_tested, profile=QUICK)


def test_a_two_step_method_is_run_as_written():
    (x,) = heavy_ball
    run = Run(Descent(*parabola(0.25), 1.0, 5, L=1.0), constants=(("beta", 0.5),))
    reading = run.observe(Implementation(), Oracle()).reading
    expected = [1.0, 1.0]
    while len(expected) < 12:
        expected.append(np.clip(0.75 * expected[-1] + (expected[-1] - expected[-2]) / 2, -1, 1))
    assert [reading.value(x(n)).value.item() for n in range(12)] == pytest.approx(expected)


@pytest.mark.slow
def test_a_claim_on_a_method_is_proved_and_confirmed():
    (x,) = heavy_ball

    @claim("Feasible", given=heavy_ball)
    def stays_inside():
        inside = projection_is_inside(X, unfold(x(t)).args[1])
        return qed(forall(t, member(x(t + 2), X)), lemma("", inside, member(x(t + 2), X)))

    found = examine(stays_inside, profile=QUICK)
    assert (found.failure, found.status) == ("", "proved")
    assert found.confirmed == found.checked > 8


def test_a_scalar_recurrence_needs_no_problem():
    @method()
    def halving(a: float):
        yield a(0) == 1
        yield a(t + 1) == a(t) / 2 + Fraction(1, 4)

    (a,) = halving

    @claim("Bounded", given=halving)
    def stays_above():
        step = lambda before: have(HALF <= a(t + 1), by=HALF * before)  # noqa: E731
        return qed(forall(t, HALF <= a(t)), induction(t, HALF <= a(t), have(HALF <= a(0)), step))

    found = examine(stays_above, profile=QUICK)
    assert (found.failure, found.status) == ("", "proved")
    assert "fails at" in unproved(forall(t, Fraction(501, 1000) <= a(t)), halving).failure


def test_only_the_hypotheses_on_the_problem_and_the_start_carry_over():
    x, _ = plain
    assert {descent.convexity, descent.smoothness} < set(plain.hypotheses)
    assert not {descent.update, descent.begins, descent.step_1_over_L} & set(plain.hypotheses)
    assert descent.step_1_over_L in heavy_ball.hypotheses
    assert plain.restated(descent.feasible_start).prop is member(x(0), X)
    with pytest.raises(ProofError, match="not among"):
        plain.restated(descent.update)


@pytest.mark.slow
def test_a_rate_that_only_long_runs_expose_fails_and_can_be_reproduced():
    x, _ = plain
    too_fast = forall(t, f(x(t + 1)) - f_star <= 10 * L * sq(x(0) - x_star) / (t + 1) ** 2)
    failure = unproved(too_fast, plain).failure
    assert "T=100" in failure
    imports, _, call = failure.split("To reproduce:\n")[1].rpartition("\n")
    names = {}
    exec(imports, names)
    names["check"] = lambda _, run: run
    reading = eval(call, names).observe(Implementation(), Oracle()).reading
    assert f"{reading.refute(too_fast).left:.10g}" in failure


def test_a_projection_that_cvxpy_disputes_fails_the_claim():
    class Disputing(Oracle):
        def nearest_points(self, region, points):
            truth = super().nearest_points(region, points)
            return Approx(np.where(points == 3, 0.9, truth.value), truth.error)

    observed = Run(Descent(*parabola(1.0), 1.0, 1, L=1.0)).observe(Implementation(), Disputing())
    observed.reading.value(P(X, 3 * descent.x(0)))
    disputed = [c.subject for c in observed.projections(Disputing()) if not c.agrees]
    assert disputed == ["project_box at [3.0]"]


@pytest.mark.slow
def test_a_run_that_diverges_is_no_counterexample():
    @method(descent.smooth)
    def exploding(x):
        yield x(t + 1) == 10**9 * x(t)

    (x,) = exploding
    assert not unproved(forall(t, sq(x(t)) <= sq(x(t + 1))), exploding).failure


def test_a_method_defined_again_is_run_afresh():
    run = Run(Descent(*parabola(1.0), 1.0, 1, L=1.0))
    reading, found = run.observe(Implementation(), Oracle()).reading, []

    def growing(factor):
        return method()(lambda x: x(t + 1) == factor * x(t))

    for (x,) in map(growing, (2, 3)):
        found.append(reading.value(x(2)).value.item())
    assert found == [4, 9]


@pytest.mark.slow
def test_an_online_method_meets_the_same_vectors():
    k, S = subgradient.k, subgradient.S

    @method(subgradient.online_fixed)
    def lazy(x, v):
        yield v(0) == x(0)
        yield v(k + 1) == v(k) - subgradient.step * subgradient.g(k)
        yield x(k + 1) == P(S, v(k + 1))

    x, _ = lazy
    assert subgradient.loss_subgradient not in lazy.hypotheses
    moves = forall(k, sq(x(k + 1) - x(k)) <= subgradient.step**2 * subgradient.G**2)
    assert not unproved(moves, lazy).failure
    assert unproved(forall(k, x(k + 1) == x(k)), lazy).failure


@pytest.mark.slow
def test_new_constants_and_variables_get_values_that_meet_the_hypotheses():
    small = assuming(assuming(descent.smooth, beta < 1), hypothesis("not tiny", 1 <= 4 * beta))
    assert not unproved(forall(w, beta**2 * sq(w) <= sq(w)), small).failure
    assert "at w" in unproved(forall(w, 2 * beta * sq(w) <= sq(w) / 4), small).failure
    assert "the hypothesis" in unproved(0 < beta, assuming(beta < 0)).failure


def test_greek_names_and_short_names_print_as_in_a_book():
    @method()
    def averaged(x, theta: float):
        yield theta(t) == 2 / (t + 2)
        yield x(t + 1) == theta(t) * x(t)

    x, theta = averaged
    assert text(theta(t) * x(t + 1)) == "θ_t x_{t+1}"
    assert repr(averaged).splitlines() == ["x_{t+1} = θ_t x_t", "θ_t = 2/(t + 2)"]
    assert r"\theta" in averaged._repr_markdown_()


@pytest.mark.parametrize(
    ("equations", "complaint"),
    [
        (lambda x: [x(t + 1) == x(t + 1)], "not before it"),
        (lambda x: [x(t + 1) <= x(t)], "float"),
        (lambda x: [x(2 * t) == x(t)], "t ± a number"),
        (lambda x, v: [x(t + 1) == v(t)], "v needs exactly one rule"),
        (lambda x: [x(t + 1) == x(t) + w], "one variable"),
        (lambda x: [2 * x(t + 1) == x(t)], "equations such as"),
        (lambda x, y: [x(t + 1) == y(t), y(t) == x(t) + y(t)], "not before it|one rule"),
        (lambda x: None, "one variable"),
    ],
)
def test_a_malformed_method_is_refused_with_the_cause(equations, complaint):
    with pytest.raises(ProofError, match=complaint):
        method()(equations)


def test_no_run_sits_on_the_boundary_that_a_strict_hypothesis_or_a_sign_excludes():
    (draw,) = assuming(beta < 1).instances.draws.values()
    runs = [draw(seeded(n)).observe(Implementation(), Oracle()) for n in range(40)]
    assert max(run.reading.value(beta).value.item() for run in runs) < 1
    solved = assuming(descent.strongly_convex, beta == 1 - descent.mu / L).instances.cases
    assert min(dict(run.constants)["beta"] for run in solved) > 0


def test_a_bare_recurrence_is_run_long_enough_to_show_slow_growth():
    @method()
    def harmonic(a: float):
        yield a(0) == 0
        yield a(t + 1) == a(t) + 1 / (t + 1)

    (a,) = harmonic
    assert "at t = 83" in unproved(forall(t, a(t) <= 5), harmonic).failure

"""The instances alone refute a rate of the wrong order, and a claim that has lost its convexity."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from theorems.catalogue import claims
from theorems.evidence import Profile, sample
from theorems.implementation import Implementation
from theorems.instances import barriers
from theorems.instances.family import NONCONVEX
from theorems.methods.runs import assuming
from theorems.proof.facts import assumption
from theorems.proof.steps import qed
from theorems.proof.terms import Term, forall, sqrt
from theorems.reading import Violation
from theorems.settings import descent
from theorems.settings.descent import L, T, f, f_star, mu, r, t, x

FEW = Profile(examples=4, seed=0, shrink=False)  # The hard cases are in every profile.


def stating(claim, statement, given=None):
    def asserted():
        return qed(statement, assumption("without proof", statement))

    return replace(claim, function=asserted, given=given or claim.given)


def refutation(claim, statement, given=None):
    """The instance on which the statement itself fails, or None."""
    try:
        sample(stating(claim, statement, given), Implementation(), FEW)
    except Violation as violation:
        assert "hypothesis" not in violation.where
        assert "comparison" not in violation.where
        return violation.instance
    return None


def with_bound(statement, change):
    *rest, last = statement.args
    changed = change(last) if statement.op == "le" else with_bound(last, change)
    return Term.of(statement.op, statement.sort, *rest, changed)


def horizon(run):
    return getattr(run, "schedule", run).T


def test_projected_gradient_descent_is_not_accelerated():
    claim = claims()["lemma_4_4"]
    for constant in (3, 200):
        assert horizon(refutation(claim, f(x(T)) - f_star <= constant * L * r(0) / T**2)) > 100


RATES = [
    *("averaged_iterate_bound", "theorem_4_2", "lemma_4_4", "short_step_rate"),
    *("constant_step_sum", "subgradient_rate", "strongly_convex_rate", "lasso_rate"),
    *("anytime_bound", "anytime_regret", "fixed_horizon_regret", "sharp_smooth_rate"),
]


@pytest.mark.parametrize("name", RATES)
def test_a_rate_that_is_better_by_an_order_fails_even_with_a_large_constant(name):
    """Each follows from the true rate up to T = 100."""
    claim = claims()[name]
    steps = next(sign.args[1] for sign in claim.signs if sign.args[1].head.name == "T")
    is_slow = name not in ("lemma_4_4", "short_step_rate", "strongly_convex_rate")
    factor = 10 / sqrt(steps) if is_slow else 100 / steps
    assert horizon(refutation(claim, with_bound(claim.statement, lambda b: factor * b))) > 100


def test_strong_convexity_gives_no_better_factor_even_with_a_large_constant():
    claim, better = claims()["theorem_4_5_i"], 1 - Fraction(3, 4) * mu / L
    assert not refutation(claim, forall(t, r(t) <= (1 - mu / L) ** (2 * t) * r(0)))
    assert horizon(refutation(claim, forall(t, r(t) <= 10 * better ** (4 * t) * r(0)))) > 100


def is_convexity(given):
    return any(word in given.why for word in ("convex", "a subgradient", "semidefinite"))


def without(claim, dropped):
    kept = tuple(given for given in claim.given.hypotheses if not dropped(given))
    return replace(claim.given, hypotheses=kept)


CONVEX = [name for name, c in claims().items() if any(map(is_convexity, c.given.hypotheses))]
# Their settings assume convexity, and their statements do not need it.
TRUE_ANYWAY = {
    *("vanilla_bound", "newton_stays_feasible", "backtracking_stops", "reduced_newton"),
    *("infeasible_start_residual", "modified_kkt", "phase_one_start"),
    "newton_descends",  # Its KKT matrix is nonsingular by way of a positive Hessian.
    "barrier_gap_attained",  # Its functions are affine.
}


@pytest.mark.parametrize("name", CONVEX)
def test_a_claim_without_its_convexity_is_refuted(name):
    claim = claims()[name]
    found = refutation(claim, claim.statement, without(claim, is_convexity))
    assert (found is None) == (name in TRUE_ANYWAY)


@pytest.mark.parametrize("part", ["f is convex", "each g_j is convex"])
@pytest.mark.parametrize("name", ["central_path", "barrier_gap", "inverse_barrier_gap"])
def test_a_barrier_claim_needs_both_kinds_of_convexity(name, part):
    claim = claims()[name]
    assert refutation(claim, claim.statement, without(claim, lambda given: given.why == part))


@pytest.mark.slow
def test_a_setting_of_ones_own_inherits_the_long_and_the_nonconvex_runs():
    claim, optimal = claims()["lemma_4_4"], (descent.x_star_in_X, descent.optimality)
    assert refutation(claim, claim.statement, assuming(descent.smooth, *optimal))
    convex = assuming(descent.smooth, *optimal, descent.convexity)
    assert not refutation(claim, claim.statement, convex)
    assert refutation(claim, f(x(T)) - f_star <= 200 * L * r(0) / T**2, convex)


@pytest.mark.parametrize("name", [n for n, c in claims().items() if c.given.instances.wider])
def test_nonconvex_objectives_are_met_exactly_where_convexity_is_not_assumed(name):
    claim = claims()[name]
    met = sample(stating(claim, claim.statement), Implementation(), FEW).wider
    assert any(kind.startswith(NONCONVEX) for kind in met) == (name not in CONVEX)


@pytest.mark.parametrize("inverse", [False, True])
def test_a_nonconvex_programs_central_point_is_least_beyond_the_samples(inverse):
    family = barriers.INVERSE_CENTRAL_POINTS if inverse else barriers.CENTRAL_POINTS
    for kind, wider in family.wider.items():
        (case,) = wider.cases
        points = np.append(np.linspace(-3, 3, 60_001), case.x)
        value, *g = (
            q.arrays[0].item() * points**2 / 2 + q.c[0] * points + q.constant
            for q in (case.program.objective, *case.program.constraints)
        )
        inside = np.max(g, axis=0) < 0
        slack = -np.array(g)[:, inside]
        F = value[inside] + (1 / slack if inverse else -np.log(slack)).sum(axis=0) / case.tau
        assert (F[-1] <= F.min() + 1e-12) == ("not central" not in kind)
        assert case.program.objective.value(case.program.x_star) <= value[inside].min()

"""A picture is evidence only if its problems meet the hypotheses and its curves are computed."""

import numpy as np
import pytest

import reference
from theorems.book import pictures, rates
from theorems.catalogue import claims
from theorems.implementation import Implementation
from theorems.oracle import Oracle
from theorems.reading import read


@pytest.mark.parametrize("name", rates.RATES)
def test_the_plotted_problems_satisfy_the_claim_and_the_worst_is_worse(name):
    claim, rate = claims()[name], rates.RATES[name]
    shares = []
    for problem in (rate.typical, rate.worst):
        for T in rate.horizons:
            outcome = read(
                claim,
                problem(T),
                Implementation(),
                Oracle(),
                every_line=False,
                observed=rates._observe(problem(T)),
            )
            assert outcome.applies
        _, errors, bounds = rates._curve(claim, rate, problem)
        assert np.all(errors <= bounds * (1 + 1e-9))
        shares.append(errors[-1] / bounds[-1])
    assert 0 < shares[0] < shares[1]


@pytest.mark.parametrize(
    ("name", "share"),
    [
        ("theorem_4_2", 100),
        ("lemma_4_4", 50),
        ("sharp_smooth_rate", 100),
        ("sharp_contraction", 100),
    ],
)
def test_captions_give_the_known_worst_cases(name, share):
    assert f"the worst case is at {share}% of" in rates.rate_picture(claims()[name]).caption


def test_the_threshold_comes_from_the_reference(monkeypatch):
    assert "Θ_p = 0.5 " in pictures._threshold().caption
    project = reference.project_simplex
    monkeypatch.setattr(reference, "project_simplex", lambda v: project(v, 0.25))
    assert "Θ_p = 0.75 " in pictures._threshold().caption

"""A bound that is 5% too good is rejected by the numbers alone, with no help from the kernel."""

from fractions import Fraction

import pytest

from tests import performance_estimation as pepit
from theorems.catalogue import claims
from theorems.claims.strongly_convex import rho
from theorems.evidence import Profile, sample
from theorems.implementation import Implementation
from theorems.proof.terms import Term, forall, implies
from theorems.reading import Violation

# PEPit is held to 1e-4 below, which is less than its solver aims for.
pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")

BOUNDS = [claim.id for claim in claims().values() if claim.is_bound]
FEW = Profile(examples=2, seed=0, shrink=False)  # The worst cases are in every profile.


def scaled(statement, factor):
    """The statement, with the right side of its last inequality multiplied by the factor."""
    if statement.op == "forall" and statement.args[0].head.first == 0:  # Leave out t = 0.
        step, body = statement.args
        return forall(step, implies(0 < step, scaled(body, factor)))
    *rest, last = statement.args
    changed = factor * last if statement.op == "le" else scaled(last, factor)
    return Term.of(statement.op, statement.sort, *rest, changed)


def true_worst_case(name):
    """As a share of the bound. The bound is proved, so where PEPit has no figure, 1 is safe."""
    if name == "theorem_4_5_i":
        return rho  # It depends on the instance's μ/L.
    if name == "theorem_4_5_ii":
        return Fraction(1, 3)  # The worst that we know, after one step on a Huber function.
    worst = pepit.WORST[name][1]() if name in pepit.WORST else 1
    return Fraction(worst).limit_denominator(10_000)


def test_every_rate_and_gap_is_marked_as_a_bound():
    named = [name for name in claims() if name.endswith(("_rate", "_gap", "_regret"))]
    assert {*named, "theorem_4_2", "lemma_4_4", "theorem_4_5_i", "theorem_4_5_ii"} <= set(BOUNDS)


@pytest.mark.parametrize("name", BOUNDS)
def test_a_bound_5_percent_below_the_worst_case_is_rejected(name):
    claim = claims()[name]
    too_good = scaled(claim.statement, Fraction(95, 100) * true_worst_case(name))
    with pytest.raises(Violation) as caught:
        sample(claim, Implementation(), FEW, too_good)
    assert caught.value.where == "the statement"


@pytest.mark.parametrize("name", BOUNDS)
def test_a_bound_just_above_the_worst_case_is_accepted(name):
    claim = claims()[name]
    enough = scaled(claim.statement, Fraction(101, 100) * true_worst_case(name))
    assert sample(claim, Implementation(), FEW, enough).checked >= 2


@pytest.mark.parametrize("T", [1, 2, 5, 10])
def test_pepit_confirms_the_true_worst_cases(T):
    assert pepit.theorem_4_2(T) == pytest.approx(1, rel=1e-4)
    assert pepit.subgradient_rate(T) == pytest.approx(1, rel=1e-4)
    assert pepit.lemma_4_4(T) == pytest.approx(1 / 2, rel=1e-4)
    assert pepit.theorem_4_5_i(T) == pytest.approx(0.9**T, rel=1e-4)

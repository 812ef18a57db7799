"""A conjecture is refuted, or reported as sampled. It is never called proved."""

import re

import pytest

from theorems.conjectures import conjecture, declared
from theorems.evidence import Profile
from theorems.proof.base.calculus import f
from theorems.proof.base.reals import a, b, log
from theorems.proof.base.sets import P, X, member, y, z
from theorems.proof.base.vectors import u, w
from theorems.proof.terms import ProofError, forall, implies, sq
from theorems.settings.descent import L, f_star, r, smooth_convex, t, x

QUICK = Profile(8, 0, shrink=False)


def test_a_false_one_gets_an_exact_counterexample():
    found = conjecture(sq(u + w) <= sq(u) + sq(w)).hunt(QUICK)
    assert found.verdict == "false"
    assert found.failure.endswith("u = 1, w = 1: left 4, right 2")


@pytest.mark.slow
def test_a_true_one_is_only_said_to_have_held():
    found = conjecture(sq(P(X, y) - z) <= sq(y - z), given=member(z, X)).hunt(QUICK)
    assert (found.verdict, found.failure) == ("not refuted", "")
    assert re.match(r"it held on \d+ instances", found.report)
    assert "proved" not in str(found) and "no proof" in found.report


@pytest.mark.slow
def test_one_that_is_true_of_short_runs_fails_on_a_long_one():
    guess = conjecture(f(x(t + 1)) - f_star <= 10 * L * r(0) / (t + 1) ** 2, given=smooth_convex)
    found = guess.hunt(QUICK)
    assert found.verdict == "false"
    with pytest.raises(AssertionError, match="left = "):
        exec(found.report.split("as c:\n")[1], {"c": guess})


def test_what_exact_arithmetic_cannot_reach_is_sampled():
    assert conjecture(log(a) <= a - 1, given=0 < a).hunt(QUICK).verdict == "not refuted"
    assert conjecture(log(a) <= a / 3, given=1 < a).hunt(QUICK).verdict == "false"


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (implies(a < a, a == b), "met its premises"),
        (f(u) <= f(u), "Name a setting"),
        (implies(forall(a, a <= 1000), b + 1 < b), "only be sampled"),
        (log(a) <= a, "undefined"),
    ],
    ids=["vacuous", "no function", "sampled premise", "undefined"],
)
def test_a_hunt_that_shows_nothing_is_no_pass_and_no_refutation(statement, cause):
    found = conjecture(statement).hunt(QUICK)
    assert found.verdict == "untested"
    assert cause in found.failure


def test_it_displays_its_findings_and_has_no_truth_value():
    guess = conjecture(a <= a**2)
    assert declared[-1] is guess and guess.module == __name__
    assert repr(guess).startswith("Conjecture: ∀a: a ≤ a²\nfalse: ")
    assert r"\le" in guess._repr_markdown_()
    with pytest.raises(ProofError, match="not known to be true"):
        bool(guess)
    with pytest.raises(ProofError, match="expected a statement"):
        conjecture(a + 1)

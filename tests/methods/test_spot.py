"""The REPL: things display themselves, and a step is checked on the spot."""

import doctest
from pathlib import Path

import pytest

from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import a
from theorems.proof.base.sets import X, member, z
from theorems.proof.facts import assumption, suppose
from theorems.proof.steps import calc, have
from theorems.proof.terms import ProofError
from theorems.settings.descent import convexity, f_star, optimality, smooth, smooth_convex, t, x
from theorems.spot import try_step

MANUAL = Path(__file__).parents[2] / "docs" / "own-claims.md"


@pytest.mark.slow
def test_the_manuals_session_is_real():
    failed, attempted = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert attempted and not failed


def test_a_step_follows_only_in_a_setting_that_has_its_reasons():
    tangent = f(x(t)) + grad(x(t)) @ (z - x(t)) <= f(z)
    assert try_step(tangent, by=convexity, given=smooth_convex)
    assert "not among" in str(try_step(tangent, by=convexity, given=smooth))
    assert str(try_step(tangent, given=smooth)).startswith("false: ")
    assert str(try_step(tangent, given=smooth_convex)).startswith("not shown: ")


def test_a_chain_is_checked_under_its_conditions():
    chain = calc(f_star).le(f(z), by=optimality).lt(f(z) + 1)
    assert str(try_step(chain, given=[smooth_convex, member(z, X)])).startswith("follows: z ∈ X")
    assert not try_step(chain, given=smooth_convex)


def test_what_a_step_leans_on_is_never_hidden():
    assert str(try_step(0 <= a, by=suppose(1 <= a))) == "follows: 1 ≤ a ⇒ 0 ≤ a"
    leap = try_step(f_star <= 1, by=assumption("a leap", f_star <= 0))
    assert not leap and "assuming a leap" in str(leap)
    with pytest.raises(ProofError, match="its own reasons"):
        try_step(have(0 <= a), by=convexity)


def test_formulas_facts_and_settings_display_themselves():
    assert repr(f(x(t + 1)) <= f_star) == "f(x_{t+1}) ≤ f(x*)"
    assert (f_star / 2)._repr_latex_().startswith(r"$\frac")
    assert "not yet checked" in repr(calc(a).le(a - 1))
    assert "convexity" in repr(convexity) and "∇f(u)" in repr(convexity)
    assert "L-smoothness" in repr(smooth) and "Family" not in repr(smooth)
    assert r"\nabla" in smooth._repr_markdown_()

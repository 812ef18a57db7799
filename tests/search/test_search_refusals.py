"""A refusal says "false" with a counterexample, or what is missing, in the proof's notation."""

import subprocess
import sys

import pytest

from theorems import language
from theorems.claims.bounded_gradients import vanilla_bound
from theorems.claims.smooth import exercise_32, lemma_4_3
from theorems.proof.base.calculus import f
from theorems.proof.base.vectors import u, w
from theorems.proof.facts import suppose
from theorems.proof.kernel import verify
from theorems.proof.steps import contradiction, have
from theorems.proof.terms import ProofError, Sum, TooLarge, norm, variable
from theorems.settings import descent
from theorems.settings.descent import L, R, T, convexity, g, gap, near_start, r, t, x, x_star

a, b = variable("a"), variable("b")
SMOOTH = descent.smooth_convex.hypotheses


def refusal(fact, hypotheses=SMOOTH):
    closed = fact.given(*fact.supposed)
    with pytest.raises(ProofError) as caught:
        verify(closed.prop, closed, hypotheses)
    assert not any(internal in str(caught.value) for internal in ("<", "**", "Dummy", "i0"))
    return str(caught.value).splitlines()


def test_a_false_line_gets_a_counterexample():
    verdict, example = refusal(have(r(t + 1) <= r(t) / 2, by=vanilla_bound))
    assert verdict == "false: ‖x_{t+1} − x*‖² ≤ ‖x_t − x*‖²/2"
    assert "f(x) = " in example
    assert "left" in example


def test_a_true_line_is_told_what_is_left_and_which_fact_would_do():
    line = have(gap(t + 1) <= L / 2 * (r(t) - r(t + 1)), by=[lemma_4_3, vanilla_bound])
    verdict, left, hint = refusal(line)
    assert verdict.startswith("not shown: ")
    assert left == "  It would be enough to show f(x_t) ≤ f(x*) + g_tᵀ(x_t − x*)."
    assert hint == "  It follows if you also cite convexity."


def test_a_hypothesis_is_not_used_unless_it_is_cited():
    assert "cite convexity" in refusal(have(gap(t) <= g(t) @ (x(t) - x_star)))[-1]


def test_a_base_fact_is_suggested():
    assert "Cauchy–Schwarz" in refusal(have(norm(u + w) <= norm(u) + norm(w)), ())[-1]


def test_a_missing_premise_is_named():
    words = refusal(have(f(x(t + 1)) <= f(x(t)) + 1000 * r(t) + 1000, by=exercise_32))
    assert "  Exercise 32 needs x_t ∈ X, which is not known." in words


def test_a_divisor_that_may_be_zero_is_named():
    assert refusal(have(a / a == 1), ())[1] == "  It divides by a, which may be 0."


def test_facts_that_agree_are_no_contradiction():
    verdict, example = refusal(contradiction(by=[suppose(a <= b), suppose(b <= a)]), ())
    assert verdict == "false: a contradiction"
    assert example.startswith("  All that it rests on holds for a = ")


def test_a_weight_that_is_given_is_kept():
    line, hypotheses = 2 * r(0) <= 2 * R**2, descent.lipschitz.hypotheses
    assert verify(line, have(line, by=2 * near_start), hypotheses) == ()
    assert "weights that it gives" in refusal(have(line, by=3 * near_start), hypotheses)[1]


def test_a_fact_of_another_setting_is_refused_though_the_line_follows_from_it():
    line = have(gap(t) <= g(t) @ (x(t) - x_star), by=convexity)
    assert "not among the claim's hypotheses" in refusal(line, descent.smooth.hypotheses)[0]


def test_a_supposition_about_one_index_is_not_summed():
    line = have(Sum(t < T, r(t)) <= T, by=suppose(r(t) <= 1))
    assert refusal(line, ())[0].startswith(("false", "not shown"))


def test_a_huge_line_is_refused_before_any_search():
    c, d = variable("c"), variable("d")
    line = have(0 <= (a + b + c + d) ** 20)
    with pytest.raises(TooLarge):
        verify(line.prop, line)


def test_what_is_no_fact_cannot_be_cited():
    with pytest.raises(ProofError, match="a ≤ b is no fact"):
        have(a <= b, by=a <= b)


@pytest.mark.slow
def test_the_same_derivation_is_found_in_every_run():
    program = """
import sys
from theorems.catalogue import claims
from theorems.proof.printing import text
from theorems.proof.scopes import in_order
for name in sys.argv[1:]:
    steps = in_order(claims()[name].derivation)
print([(s.rule, text(s.prop), list(map(text, s.terms))) for s in steps])
"""
    runs = [["lemma_4_4"], ["sharp_smooth_rate", "fact_4_9", "lemma_4_4"]]
    first, second = (
        subprocess.check_output([sys.executable, "-X", "utf8", "-c", program, *names])
        for names in runs
    )
    assert b"combine" in first
    assert first == second


def test_a_suggested_fact_comes_with_the_name_to_type():
    line = have(norm(u + w) <= norm(u) + norm(w))
    assert "cite cauchy_schwarz (Cauchy–Schwarz)." in language.try_step(line).message


def test_it_is_not_sent_after_a_line_that_is_false():
    line = have(a**3 <= a**4 + b**2 + L + 1, by=suppose(0 <= b**2 + L + 1 + a**4))
    assert not any("enough to show" in words for words in refusal(line, ()))
    line = have(language.log(1 + L) <= L, by=language.log_is_concave)
    assert not any("enough to show" in words for words in refusal(line, ()))
    line = have(a + language.log(L) <= b, by=suppose(a <= b))  # It would need log L ≤ 0.
    assert not any("enough to show" in words for words in refusal(line, ()))


def test_a_refusal_with_no_remedy_says_what_to_try():
    rate = have(r(T) <= (1 - descent.mu / L) ** T * r(0), by=language.theorem_4_5_i)
    assert "induction" in refusal(rate, descent.strongly_convex.hypotheses)[-1]
    assert "in between" in refusal(have(language.log(L) <= L), ())[-1]

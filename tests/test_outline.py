"""What a reader is shown of a proof: its parts, suppositions and citations."""

import pytest

from theorems import display
from theorems.catalogue import claims
from theorems.language import claim, convex, have, part, qed
from theorems.proof.printing import text

CLAIMS = claims()


def shown(entry):
    return "\n".join(display.terminal(CLAIMS.get(entry, entry), [], 200))


def test_parts_are_printed_in_the_order_written():
    headings = [line.heading for line in CLAIMS["theorem_4_2"].lines if line.heading]
    assert [heading.split()[0] for heading in headings] == ["Projecting", "So", "Average"]
    assert all(f"  {heading}." in shown("theorem_4_2") for heading in headings)


def test_what_the_search_supplied_is_shown():
    assert "[Fact 4.1(ii) (y_{t+1} for y, x* for z)]" in shown("theorem_4_2")
    assert "“The vanilla bound for one step”; the step is 1/L" in shown("lemma_4_4")


def test_a_contradiction_is_called_one():
    assert "Suppose, for a contradiction, that i ≤ p and x*_i = 0." in shown("lemma_4_10")
    assert not [name for name in CLAIMS if " 0 < 0\n" in shown(name)]


def test_a_block_reaches_its_own_lines_and_no_others():
    under = {text(n.fact.prop): set(map(text, n.supposed)) for n in CLAIMS["lemma_4_10"].lines}
    assert under["z ∈ Δ"] == {"i ≤ p", "x*_i = 0"}
    assert under["i ≤ p ⇒ 0 < x*_i"] == set()


def test_a_supposition_is_named_where_it_comes_in():
    assert shown("lemma_4_10").count("[x*_i = 0;") == 1
    assert "; x*_i = 0" not in shown("lemma_4_10")


def test_a_line_used_twice_shows_both_uses():
    assert "line 1 (at q and at q + 1)" in shown("lemma_4_12_distances")


def test_the_algorithm_counts_as_used_where_its_iterates_appear():
    before, _, unused = shown("lemma_4_4").partition("Also given, and not needed")
    assert "the algorithm:" in before
    assert "the algorithm:" not in unused
    assert "x* is a minimiser" in unused
    assert "the algorithm:" in shown("first_order_optimality").partition("Also given")[2]


def test_the_names_in_a_cited_result_are_explained():
    assert "R_q = ‖v‖² − Σ" in shown("lemma_4_12")


def test_the_point_before_projecting_is_defined_as_in_the_notes():
    for name in ("lemma_4_3", "lemma_4_4"):
        assert "y_{t+1} = x_t − γ g_t\n" in shown(name)
        assert "t−1}" not in shown(name).replace("T−1", "")


def test_what_is_trusted_or_folded_away_is_marked():
    assert "trusted base\n  the chain rule\n  Lagrange's condition" in shown("barrier_gap")
    assert "by induction (routine lines, folded away):" in shown("lemma_4_12")


def test_a_trusted_fact_is_not_passed_off_as_routine():
    page = shown("fact_4_1_i")
    assert "Lemma 2.27 for d_y (trusted):" in page
    assert "Lemma 2.27 for d_y" in page.partition("Cited from the trusted base")[2]


def test_a_claim_that_half_restates_the_base_is_not_headed_proved():
    heading = " ".join(shown("first_order_optimality").split())
    assert "proved in part; the rest restates Lemma 2.27, which is trusted]" in heading


def test_the_choice_of_a_multiplier_stands_after_the_proof():
    proof, _, defined = shown("barrier_gap").partition("Definitions, and what is trusted of them")
    assert "λ* = −(Aᵀ)⁺" in defined
    assert "(Aᵀ)⁺" not in proof


def test_what_is_known_of_the_simplex_stands_with_its_definition():
    given, _, defined = shown("fact_4_9").partition("Definitions, and what is trusted of them")
    assert "r > 0" in given
    assert "Δ nonempty, closed and convex" in defined
    assert "Δ nonempty" not in given


def test_an_induction_that_was_not_spelt_out_is_one_line():
    first, second, *_ = CLAIMS["theorem_4_5_ii"].lines
    assert (first.why, [reason.name for reason in first.reasons]) == (
        "induction",
        ["Theorem 4.5(i)", "μ ≤ L"],
    )
    assert [reason.name for reason in second.reasons] == ["line 1"]


@pytest.mark.parametrize("name", CLAIMS)
def test_a_cited_line_is_the_one_that_was_used(name):
    lines = CLAIMS[name].lines
    for line in lines:
        for reason in (reason for reason in line.reasons if reason.kind == "line"):
            source = reason.source
            last = source.premises[-1] if source.rule == "chain" else source
            assert reason.line < line.number
            assert lines[reason.line - 1].fact is last


@pytest.mark.parametrize("name", CLAIMS)
def test_every_hypothesis_is_printed(name):
    page = " ".join(shown(name).split())
    assert all(text(given.prop) in page for given in CLAIMS[name].given.hypotheses)


def test_a_refused_proof_is_still_printed():
    from theorems.settings.descent import r

    @claim("No", given=convex)
    def wrong():
        return qed(r(1) <= 0, part("It arrives at once", have(r(1) <= 0, why="surely")))

    assert "[wrong, refused]" in shown(wrong)
    assert "It arrives at once." in shown(wrong)

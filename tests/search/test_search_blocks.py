"""`with supposing(...)`: its lines may use what it supposes, and no later line may."""

import pytest

from theorems import display
from theorems.language import (
    Fraction,
    L,
    X,
    any_set,
    by_contradiction,
    claim,
    contradiction,
    convex_combination,
    forall,
    have,
    implies,
    member,
    part,
    qed,
    supposing,
    try_step,
    u,
    variable,
    w,
    z,
)
from theorems.proof.printing import text
from theorems.proof.terms import ProofError

a, b, c = map(variable, "abc")


def test_a_line_may_use_what_its_block_supposes_and_its_statement_says_so():
    with supposing(a <= b, b <= c):
        line = have(a <= c)
    assert try_step(line).message == "follows: a ≤ b and b ≤ c ⇒ a ≤ c"
    assert text(qed(line).statement) == "∀a, b, c: a ≤ b and b ≤ c ⇒ a ≤ c"


def test_after_the_block_a_line_is_only_an_implication():
    with supposing(a <= b) as ordered:
        line = have(a <= b + 1, by=ordered)
    assert try_step(implies(a <= b - 1, a <= b + 2), by=line)
    assert not try_step(a <= b + 2, by=line)


def test_a_statement_cannot_drop_what_its_last_line_supposed():
    @claim("Unearned", given=any_set)
    def unearned():
        with supposing(L <= 1):
            return qed(L <= 2, have(L <= 2))

    with pytest.raises(ProofError, match="supposes L ≤ 1"):
        _ = unearned.status


def test_two_blocks_that_cover_every_case_prove_what_they_share():
    with supposing(a <= 0):
        one = have(a <= a**2 + 1)
    with supposing(0 < a):
        other = have(a <= a**2 + 1)
    assert try_step(a <= a**2 + 2, by=[one, other])
    gap = [implies(a <= 0, c <= 0), implies(1 < a, c <= 0)]
    assert not try_step(implies(*gap, c <= 0))
    assert try_step(implies(gap[0], implies(0 < a, c <= 0), c <= 0))


@pytest.mark.parametrize("order", [1, -1])
def test_a_contradiction_denies_any_one_supposition_given_the_others(order):
    with supposing(*[L <= a, a + b == 0, 0 <= b][::order]):
        absurd = contradiction(by=[])
    assert try_step(implies(L <= a, a + b == 0, b < 0), by=absurd)
    assert try_step(implies(L <= a, 0 <= b, 0 <= a + b, 0 < a + b), by=absurd)
    for too_much in (b < 0, implies(L <= a, b < 0), implies(L <= a, 0 <= b, a + b < 0), L < 0):
        assert not try_step(too_much, by=absurd)


def test_a_contradiction_that_is_none_denies_nothing():
    with supposing(a < b):
        absurd = contradiction(by=[])
    assert not try_step(b <= a, by=absurd)


def test_a_contradiction_can_still_be_closed_by_name():
    with supposing(L <= 0):
        absurd = contradiction(by=[])
    assert try_step(by_contradiction(0 < L, absurd)).message == "follows: 0 < L"


def test_only_lines_under_all_that_is_refuted_go_untested():
    @claim("Signs", given=any_set)
    def signs():
        with part("Not both"), supposing(0 <= a, a + L <= 0):
            absurd = contradiction(by=[])
        with part("So"), supposing(0 <= a):
            return qed(have(0 < a + L, by=absurd))

    assert [line.hypothetical for line in signs.lines] == [True, False]
    shown = "\n".join(display.terminal(signs, [], 200))
    assert "Suppose, for a contradiction, that" in shown
    assert "the contradiction in line 1" in shown


def test_an_error_inside_a_block_leaves_nothing_supposed():
    with pytest.raises(ZeroDivisionError), supposing(L <= 1):
        _ = 1 / 0
    assert not have(L <= 2).supposed


def test_only_a_statement_can_be_supposed():
    with pytest.raises(ProofError, match="only a statement"), supposing(a <= b, a):
        pass


def test_several_lines_alone_are_the_statement():
    with supposing(a <= b):
        second = have(a <= b + 1)
    expected = "∀a, b: 0 ≤ a² and (a ≤ b ⇒ a ≤ b + 1)"
    assert text(qed(have(0 <= a**2), second).statement) == expected
    assert text(qed(have(forall(a, 0 <= a**2))).statement) == "∀a: 0 ≤ a²"


def test_a_general_fact_that_is_built_inside_a_block_stays_general():
    with supposing(u == w, member(u, X), member(z, X)):
        mixture = convex_combination(X, u, z, Fraction(1, 2))
        assert not mixture.supposed


def test_a_line_from_before_a_block_stays_outside_it_and_is_tested():
    @claim("Before", given=any_set)
    def before():
        square = have(0 <= a**2 + L, why="a square")
        with supposing(a**2 + L < 0):
            absurd = contradiction(by=square)
        return qed(have(0 <= a**2 + L + 1, by=absurd))

    assert before.status == "proved"
    assert [line.hypothetical for line in before.lines] == [False, True, False]


def test_suppositions_keep_the_order_in_which_they_were_written():
    @claim("Order", given=any_set)
    def order():
        with supposing(b <= c, a <= b):
            return qed(have(a <= c))

    assert text(order.statement) == "∀a, b, c: b ≤ c and a ≤ b ⇒ a ≤ c"
    assert "Suppose b ≤ c and a ≤ b." in repr(order)


def test_a_statement_that_ends_in_a_contradiction_says_so():
    with supposing(a < b, b < a):
        assert text(qed(contradiction(by=[])).statement).endswith("⇒ a contradiction")


def test_a_line_that_is_cited_after_its_block_is_pointed_out():
    with supposing(a <= b):
        line = have(a <= b + 1)
    message = try_step(have(a <= b + 2, by=line)).message
    assert message.endswith("It cites a ≤ b + 1, which was shown only if a ≤ b.")


def test_there_is_no_sign_for_unequal():
    with pytest.raises(ProofError, match="there is no ≠"):
        supposing(a != 0)

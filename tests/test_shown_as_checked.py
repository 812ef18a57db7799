"""A claim shows no formula that went unchecked, and every one that it takes on trust."""

from dataclasses import replace

import pytest

from theorems import display
from theorems.claims.smooth import exercise_32
from theorems.evidence import Profile, examine
from theorems.language import (
    L,
    R,
    Sum,
    T,
    any_set,
    assumption,
    both,
    claim,
    f,
    forall,
    have,
    implies,
    let,
    qed,
    smooth,
    try_step,
    variable,
    x,
)
from theorems.proof.terms import ProofError


def test_a_name_must_be_of_a_part_of_the_statement():
    line = have(implies(L <= 1, L <= 2))
    assert qed(line, names={"(i)": L <= 1}).names
    with pytest.raises(ProofError, match="not in the statement"):
        qed(line, names={"The bound": L <= 0})
    with pytest.raises(ProofError, match="not in the statement"):
        replace(qed(line), names={"The bound": L <= 0})


def test_an_assumption_in_a_line_that_is_not_needed_is_listed():
    @claim("Idle", given=any_set)
    def idle():
        return qed(have(0 <= L**2, by=have(L <= 8, by=assumption("small", L <= 7))))

    assert [fact.why for fact in display.assumptions(idle)] == ["small"]


def test_a_counterexample_meets_the_assumptions_that_the_line_cites():
    small = assumption("small", L**7 <= 1)
    assert not try_step(L**5 <= 1, by=small).message.startswith("false")
    assert try_step(L**5 < 1, by=small).message.startswith("false")


def test_a_claim_that_raises_does_not_spoil_the_refusal_of_another_line():
    claim("Broken", given=any_set)(lambda: 1 / 0)
    assert try_step(L**5 <= 1, by=assumption("small", L**7 <= 1)).message.startswith("not shown")


def test_an_assumption_is_printed_in_full_even_through_a_citation():
    @claim("First", given=any_set)
    def first():
        return qed(have(L <= 8, by=assumption("small", L <= 7)))

    @claim("Second", given=any_set)
    def second():
        return qed(have(L <= 9, by=first))

    for each in (first, second):
        assert "small:  L ≤ 7" in repr(each)
        assert r"small: $L \le  7$" in display.markdown(each)


def test_a_variable_is_read_only_in_its_printed_range():
    t = variable("t", first=1)

    @claim("Every step but the first descends", given=smooth)
    def later_steps():
        descends = have(forall(t, f(x(t + 1)) <= f(x(t))), by=exercise_32)
        counted = have(Sum(t <= T - 1, L) == (T - 1) * L)
        return qed(both(descends.prop, counted.prop), descends, counted)

    found = examine(later_steps, profile=Profile(20, 0, shrink=False))
    assert (found.status, found.failure) == ("proved", "")
    assert found.checked


def test_a_name_of_several_letters_is_squared_or_divided_by_as_a_whole():
    both_letters = let("LR", R * L)
    assert (repr(both_letters**2), repr(1 / both_letters)) == ("(LR)²", "1/(LR)")


def test_brackets_show_where_a_sum_ends_and_what_a_minus_covers():
    n = variable("n", first=1)
    assert repr(Sum(n <= T, n) - 1) == "(Σ_{n=1}^T n) − 1"
    assert repr(Sum(n <= T, n - 1)) == "Σ_{n=1}^T (n − 1)"
    assert (repr(-L * R), repr((-L * R) ** 2), repr(T - -L * R)) == ("−LR", "(−LR)²", "T − (−LR)")

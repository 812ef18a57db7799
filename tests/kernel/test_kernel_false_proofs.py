"""The mistakes that people make in proofs, each beside the true proof that it nearly is."""

from dataclasses import replace

import numpy as np
import pytest
from kernel_support import a, accepted, b, f, n, p, refusal, refused, u, w, z

from theorems.claim import Setting, claim
from theorems.claims.projections import fact_4_1_i
from theorems.proof.base import sets
from theorems.proof.base.sets import P, X, member, projection_is_inside
from theorems.proof.base.vectors import square
from theorems.proof.facts import Fact, assumption, hypothesis, leaves, suppose
from theorems.proof.kernel import verify
from theorems.proof.steps import calc, combine, induction, lemma, qed
from theorems.proof.terms import HALF, SET, ZERO, Sum, constant, forall, implies, sq, term, variable
from theorems.settings import descent
from theorems.settings.descent import L, g, x, y


def test_a_wrong_constant_in_lemma_4_3():
    def decrease(gain):
        bound = f_x(0) - sq(g(0)) / gain + L / 2 * sq(y(1) - x(1))
        return combine(
            f_x(1) <= bound, by=descent.smoothness(x(0), x(1)), using=descent.step_1_over_L
        )

    def f_x(step):
        return descent.f(x(step))

    true, false = decrease(2 * L), decrease(L)
    assert verify(true.prop, true, descent.smooth.hypotheses) == ()
    with refusal("left over: -<"):
        verify(false.prop, false, descent.smooth.hypotheses)


def test_a_refused_step_shows_itself_and_what_was_left_over():
    accepted(combine(2 * (u @ w) <= sq(u) + sq(w), by=square(u - w)))
    wrong = combine(2 * (u @ w) <= sq(u) + sq(w) / 2, by=square(u - w))
    refused(wrong, "refused: 2 uᵀw ≤ ‖u‖² + ‖w‖²/2\n  left over: -<w, w>/2")


def test_two_symbols_that_look_alike_do_not_seem_to_cancel():
    accepted(combine(a == a))
    with refusal("left over: ") as error:
        verify(a == a, combine(a == variable("a")))
    assert str(error.value).endswith(("a - a′", "-a + a′"))


def test_a_negative_weight():
    accepted(combine(2 * a <= 2 * b, by=2 * suppose(a <= b)), a <= b)
    refused(combine(-2 * a <= -2 * b, by=-2 * suppose(a <= b)), "the weight −2 may be negative")


def test_a_weight_of_unknown_sign():
    accepted(combine(z * a <= z * b, by=z * suppose(a <= b)), a <= b)
    scaled = b * a <= b * b
    refused(combine(scaled, by=b * suppose(a <= b)), "the weight b may be negative")
    accepted(combine(scaled, by=b * suppose(a <= b), using=suppose(0 <= b)), a <= b, 0 <= b)


def test_a_division_by_something_that_may_be_zero():
    accepted(combine(p / p == 1))
    refused(combine(z / z == 1), "division by z, which may be zero")
    refused(combine(1 / z == 1 / z), "division by z, which may be zero")
    refused(combine(u / z == u / z), "division by z, which may be zero")
    accepted(combine(z / z == 1, using=suppose(0 < z)), 0 < z)
    refused(combine(1 / (p - p) == 0), "division by p − p, which is zero")


@pytest.mark.parametrize("inexact", [0.5, np.float64(0.5), True, "1/2"])
def test_a_float_among_the_symbols(inexact):
    accepted(combine(HALF * a == a / 2))
    for build in (lambda: a * inexact, lambda: a <= inexact, lambda: f(inexact)):
        with refusal("which is not exact"):
            build()


def test_a_float_as_a_weight():
    with refusal("which is not exact"):
        0.5 * suppose(a <= b)


def test_a_point_not_known_to_be_in_the_set():
    accepted(fact_4_1_i(X, u, projection_is_inside(X, w)))
    elsewhere = projection_is_inside(constant("Y", SET), w)
    refused(fact_4_1_i(X, u, elsewhere), "this needs Π_Y(w) ∈ X\n  but was given Π_Y(w) ∈ Y")

    obtuse = (w - P(X, u)) @ (u - P(X, u)) <= 0
    refused(combine(obtuse, by=fact_4_1_i(X, u, w)), "is no equation or inequality")
    supposed = fact_4_1_i(X, u, suppose(member(w, X)))
    accepted(supposed, member(w, X))
    with refusal("the proof supposes w ∈ X, and the statement does not"):
        verify(obtuse, supposed)


def _odd_numbers(count, surplus=0):
    t = variable("t", first=0)
    return Sum(t < count, 2 * t + 1) == count**2 + surplus


def test_a_missing_or_wrong_induction_base():
    def proof(surplus, base):
        def step(before):
            return combine(_odd_numbers(n + 1, surplus), by=before)

        return induction(n, _odd_numbers(n, surplus), base, step)

    accepted(proof(0, combine(_odd_numbers(term(0)))))
    # With a surplus of 1 the step still holds, and only the base can tell.
    refused(proof(1, combine(_odd_numbers(term(0)))), "this needs")
    refused(proof(1, combine(_odd_numbers(term(0), 1))), "left over: 1")
    with refusal("an induction needs a base"):
        proof(1, None)
    step = combine(_odd_numbers(n + 1, 1), by=suppose(_odd_numbers(n, 1)))
    refused(Fact(forall(n, _odd_numbers(n, 1)), "induction", (step,)), "needs a base and a step")


def test_an_unused_induction_base():
    base = combine(term(0) <= 0)
    accepted(induction(n, 0 <= n, base, lambda before: combine(0 <= n + 1, by=before)))
    refused(induction(n, 0 <= n, base, lambda before: combine(0 <= n + 1)), "the base is unused")


@pytest.mark.parametrize(
    "statement",
    [
        forall(p, 0 < p - 1),
        forall(p, 0 <= p),
        forall(p, p < 0),
        forall(z, 0 < z),
        forall(a, 0 < a),
        forall(p, implies(0 < p, 0 < p)),
        0 < p,
    ],
)
def test_a_conclusion_that_differs_from_the_statement(statement):
    proof, renamed = combine(0 < p).forall(p), variable("q", sign=p.head.sign)
    assert verify(forall(renamed, renamed < 2 * renamed), proof) == ()
    with refusal("the proof concludes\n  ∀p > 0: 0 < p\nbut the statement is"):
        verify(statement, proof)


def test_a_forged_base_fact():
    accepted(square)
    false = forall(u, sq(u) <= 0)
    for forged in (Fact(false, "base"), replace(square, prop=false), replace(square)):
        refused(forged, "it is not in the trusted base")


def test_a_refusal_is_not_forgotten_and_not_hidden_by_a_lemma():
    false = combine(term(1) <= 0)
    for proof in (false, false, lemma("obvious", false), combine(a <= a, using=false)):
        refused(proof, "left over: -1")


def _claim(proof, *hypotheses):
    return claim("A claim", given=Setting("", None, hypotheses))(lambda: qed(proof.prop, proof))


def test_a_hypothesis_outside_the_setting():
    small, twin = hypothesis("L is small", L <= 1), hypothesis("L is small", L <= 1)
    first = _claim(combine(L <= 2, by=small), small)
    assert first.status == _claim(first(), small).status == "proved"
    for proof in (small, combine(L <= 2, by=small), combine(L <= 1, using=small), first()):
        for others in ((), (twin,)):
            with refusal("'L is small', which is not among the claim's hypotheses"):
                _ = _claim(proof, *others).status


@pytest.mark.parametrize("leaf", [hypothesis, assumption])
def test_a_hypothesis_with_a_free_variable(leaf):
    closed, unbound = leaf("it", forall(a, f(a) <= 0)), leaf("it", a <= 0)
    verify(closed.prop, closed, [closed])
    with refusal("it has a free variable"):
        verify(forall(a, a <= 0), unbound.forall(a), [unbound])


def test_an_assumption_makes_a_claim_tested_and_those_that_cite_it():
    limit = assumption("a limit", L <= 1)
    first = _claim(calc(L).le(1, by=limit).le(2 - L, by=limit))
    for resting in (first, _claim(first()), _claim(combine(L <= 1, using=limit))):
        assert (resting.status, resting.assumes) == ("tested", ("a limit",))
    assert leaves(first()) == [limit]


@pytest.mark.parametrize(
    ("region", "definition"),
    [(sets.BOX, sets.in_box), (sets.AFFINE, sets.in_affine), (sets.ELLIPSOID, sets.in_ellipsoid)],
)
def test_a_set_that_may_not_exist(region, definition):
    """Projecting onto Ax = b would show that every system of equations has a solution."""
    inside = projection_is_inside(region, ZERO)
    solved = definition(P(region, ZERO))[0](inside)
    assert verify(solved.prop, solved, [definition]) == ()
    # Speaking of the set, in the statement or in a hypothesis, does not say which set it is.
    for others in ([], [hypothesis("it has a member", inside.prop)]):
        with refusal("which is not among the claim's hypotheses"):
            verify(solved.prop, solved, others)

"""Slips of the pen after which a true statement would be checked and a false one read."""

import pytest
from kernel_support import T, a, b, f, i, n, p, refusal, t, u, w

from theorems.proof.base import calculus, sets
from theorems.proof.declarations import declarations, require_distinct_looks
from theorems.proof.facts import assumption, hypothesis
from theorems.proof.kernel import verify
from theorems.proof.printing import latex, text
from theorems.proof.steps import have
from theorems.proof.terms import (
    MATRIX,
    POSITIVE,
    VECTOR,
    Sum,
    Symbol,
    constant,
    define,
    let,
    sequences,
    sqrt,
    substitute,
    variable,
)

L, R = constant("L"), constant("R")


@pytest.mark.parametrize("declare", [constant, variable])
@pytest.mark.parametrize(
    ("traits", "complaint"),
    [
        *(({"sign": sign}, "POSITIVE or NONNEGATIVE") for sign in (-1, 0, False, "negative")),
        ({"sort": MATRIX, "symmetric": "no"}, "True or False"),
        ({"sort": POSITIVE}, "VECTOR"),
        ({"first": 1, "last": 3}, "term(3)"),
    ],
)
def test_a_declaration_is_not_taken_for_another(declare, traits, complaint):
    with refusal(complaint):
        declare("c", **traits)


@pytest.mark.parametrize(
    ("named", "written_out"),
    [
        (let("2L", 2 * L) ** 2, (2 * L) ** 2),
        (1 / let("LR", L * R), 1 / (L * R)),
        (sqrt(let("uᵀw", u @ w)), sqrt(u @ w)),
        (define("2#0", a, body=2 * a)(3), substitute(2 * a, {a: 3})),
        (let("2a", 2 * a) ** 2 + b, (2 * a) ** 2 + b),
    ],
    ids=lambda formula: text(formula),
)
def test_a_name_that_spells_its_meaning_is_bracketed_as_its_meaning(named, written_out):
    assert (text(named), latex(named)) == (text(written_out), latex(written_out))


def test_a_name_that_begins_with_a_number_is_bracketed():
    assert text(let("2L", L + L) ** 2) == "(2L)²"
    assert text(define("2#0", a, body=a + a)(3)) == "2(3)"


def test_a_sum_in_a_recursion_cannot_run_over_its_counter():
    kinds = [Symbol("x", "x_{#0}")]
    with refusal("a sum over t"):
        sequences(t, kinds, lambda x: [x(t + 1) == 1 + Sum(t < T, x(t)) / T])
    sequences(t, kinds, lambda x: [x(t + 1) == x(t) + Sum(t < T, f(t) * x(0))])


@pytest.mark.parametrize(
    ("condition", "own"),
    [
        (lambda point: calculus.minimises(point, sets.X), sets.z),
        (lambda point: calculus.LOG_BARRIER.is_central(point), sets.z),
        (lambda n: calculus.interior(Symbol("x", "x_{#0}", VECTOR)(n)), calculus.j),
    ],
)
def test_a_condition_does_not_capture_the_point_that_it_is_given(condition, own):
    def conjuncts(prop):
        return prop.args if prop.op == "and" else [prop]

    assert all(own in part.free for part in conjuncts(condition(own)))


def test_a_name_that_prints_as_a_sum_does_not_capture_a_namesake_of_its_index():
    total, other = define("Σ_{t=0}^{T−1} f(#0)", n, body=Sum(t < T, f(n))), variable("t", first=0)
    assert text(total(other)) == "Σ_{t=0}^{T−1} f(t)"
    with refusal("print alike"):
        require_distinct_looks([total(other) == T * f(other)])
    require_distinct_looks([total(t) == T * f(t)])  # The index is primed.


@pytest.mark.parametrize(
    ("usual", "other", "declared"),
    [
        (i, 0, "h(·) > 0"),
        (i, i + 1, "h(·) > 0"),
        (i, t, "h(t) > 0"),
        (p, 1, "h(p) > 0"),
        (p, -p, "h(·) > 0"),
        (t, t - 1, "h(·) > 0"),
        (t, t + 1, "h(t) > 0"),
        (t, 0, "h(t) > 0"),
        (t, T, "h(t) > 0"),
        (a, -a, "h(a) > 0"),
    ],
    ids=str,
)
@pytest.mark.parametrize("is_typed", [False, True])
def test_a_sign_is_declared_wherever_it_is_used(usual, other, declared, is_typed):
    h = Symbol("h", "h(#0)", sign=POSITIVE, parameters=(usual,) * is_typed)
    assert declared in declarations([0 < h(usual) + h(other)])


def test_a_line_that_the_conclusion_does_not_need_still_rests_on_the_hypotheses():
    stray = hypothesis("another setting's", L < R)
    proof = have(0 <= a**2, by=have(2 * L < 2 * R, by=stray))
    assert verify(proof.prop, proof, [stray]) == ()
    with refusal("not among the claim's hypotheses"):
        verify(proof.prop, proof)


def test_a_line_that_the_conclusion_does_not_need_still_names_its_assumption():
    proof = have(0 <= a**2, by=have(2 * L < 2 * R, by=assumption("a guess", L < R)))
    assert verify(proof.prop, proof) == ("a guess",)

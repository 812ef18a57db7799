"""Each rule's side conditions: a use that meets them, and uses that just miss."""

from dataclasses import replace

import pytest
from kernel_support import (
    A,
    N,
    T,
    a,
    accepted,
    b,
    c,
    d,
    f,
    i,
    j,
    n,
    p,
    refusal,
    refused,
    supposing,
    t,
    u,
    w,
    z,
)

from theorems.proof.facts import Fact, has_next, suppose
from theorems.proof.steps import by_contradiction, calc, cases, combine, induction, join, lemma, qed
from theorems.proof.terms import (
    HALF,
    MATRIX,
    Sum,
    Symbol,
    both,
    constant,
    forall,
    implies,
    term,
    variable,
)

FALSE = term(1) <= 0
maybe_none = variable("k", first=1, last=N)

SOUND = {
    "lemma": lemma("it", suppose(a <= b)),
    "discharge": suppose(a <= b).given(b <= c),
    "apply": suppose(implies(a <= b, b <= c))(suppose(a <= b)),
    "generalise": combine(a <= a).forall(a),
    "instantiate": suppose(forall(a, f(a) <= a))(b),
    "join": join(*supposing(a <= b, b <= c)),
    "part": suppose(both(a <= b, b <= c))[1],
    "combine": combine(a <= c, by=supposing(a <= b, b <= c)),
    "chain": calc(a).le(b, by=suppose(a <= b)).le(c, by=suppose(b <= c)),
    "sum": combine(t <= t + 1).summed(t < T),
    "cases": cases(a <= b, lambda _: combine(0 < p), lambda _: combine(0 < p)),
}


@pytest.mark.parametrize("rule", SOUND)
def test_a_rule_gives_its_own_conclusion_and_no_other(rule):
    sound = SOUND[rule]
    assert sound.rule == rule
    accepted(sound, *sound.supposed)
    for other in (FALSE, implies(b <= c, FALSE), forall(a, FALSE), both(a <= b, FALSE)):
        refused(replace(sound, prop=other), "refused: ")


def test_an_unknown_rule_or_a_fact_that_is_no_proposition():
    refused(Fact(FALSE, "obviously"), "no such rule")
    refused(combine(a <= a, using=Fact(a, "assumption")), "no such rule")


def test_discharging_removes_one_supposition_and_not_from_what_it_uses():
    both_ways = combine(a <= c, by=supposing(a <= b, b <= c))
    accepted(both_ways.given(a <= b), b <= c)
    accepted(replace(both_ways.given(a <= b), using=(suppose(a <= b),)), a <= b, b <= c)


def test_applying_needs_an_implication_and_its_premise():
    rule = suppose(implies(a <= b, FALSE))
    accepted(rule(suppose(0 <= b - a)), rule.prop, 0 <= b - a)
    refused(rule(suppose(b <= a)), "this needs a ≤ b\n  but was given b ≤ a")
    accepted(rule(suppose(a <= c), using=suppose(c == b)), rule.prop, a <= c, c == b)
    conjunction = suppose(both(a <= b, FALSE))
    refused(Fact(FALSE, "apply", (conjunction, suppose(a <= b))), "not of the form 'implies'")
    refused(Fact(FALSE, "part", (rule,)), "not of the form 'and'")


def test_only_an_arbitrary_variable_is_generalised():
    accepted(suppose(b <= 0).forall(a), b <= 0)
    accepted(suppose(forall(a, f(a) <= 0))(a).forall(a), forall(a, f(a) <= 0))
    refused(suppose(a <= 0).forall(a), "a is not arbitrary: a ≤ 0")
    refused(combine(0 <= a, using=suppose(0 <= a)).forall(a), "a is not arbitrary")


def test_a_range_that_may_be_empty_gives_nothing():
    wider = variable("l", first=1, last=N + 1)
    refused(suppose(forall(wider, f(wider) <= 0))(maybe_none), "the range of k may be empty")
    refused(combine(1 <= maybe_none).forall(maybe_none), "the range of k may be empty")
    refused(combine(1 <= maybe_none).summed(maybe_none), "the range of k may be empty")
    from_zero = variable("k", first=0, last=N)
    accepted(combine(0 <= from_zero).forall(from_zero))


@pytest.mark.parametrize(
    ("bound", "inside", "outside", "reason"),
    [
        (p, [HALF, p + z, T], [0, z, a, -p], "> 0 is not known"),
        (z, [0, z, a**2], [-1, a, z - p], "≥ 0 is not known"),
        (n, [0, T - 1, 2 * t, t * T], [-1, HALF, p, t - 1, T / 2, 1 / T], "in the range of n"),
        (i, [1, d, j], [0, 2, d + 1, d - 1, j + 1, T], "in the range of i"),
        (
            i,
            [constant("k", first=1, last=d), Symbol("s", "s", first=1, last=d)(a)],
            [constant("k", first=0, last=d), constant("k", first=1, last=d + 1)],
            "in the range of i",
        ),
        (i, [constant("k", first=1, last=constant("m", first=1, last=d))], [], ""),
    ],
)
def test_a_value_must_be_in_the_variables_range(bound, inside, outside, reason):
    every = suppose(forall(bound, f(bound) <= 0))
    for value in inside:
        accepted(every(value), every.prop)
    for value in outside:
        refused(every(value), reason)


def test_a_range_may_be_shown_by_a_fact():
    every = suppose(forall(i, f(i) <= 0))
    accepted(every(j + 1, using=suppose(has_next(j))), every.prop, j + 1 <= d)


def test_what_holds_for_symmetric_matrices_is_not_had_for_all():
    S, M = variable("S", MATRIX, symmetric=True), variable("M", MATRIX)
    every = combine(S @ u == S.T @ u).forall(S)
    accepted(every)
    refused(every(A), "symmetric")
    refused(lemma("it", every, forall(M, M @ u == M.T @ u)), "this needs")


def test_strictness_needs_a_strict_fact_with_a_positive_weight():
    strict, weak = suppose(a < b), suppose(a <= b)
    accepted(combine(p * a < p * b, by=p * strict), a < b)
    accepted(combine(a <= b, by=strict), a < b)
    accepted(combine(a < b + p, by=weak), a <= b)
    accepted(combine(a < b + z, by=strict), a < b)
    for cited in ([strict, weak], [weak, strict]):
        accepted(combine(2 * a < 2 * b, by=cited), a < b, a <= b)
    refused(combine(a < b, by=weak), "left over: 0 (the claim is strict)")
    refused(combine(a < b, by=suppose(a == b)), "left over: 0 (the claim is strict)")
    refused(combine(z * a < z * b, by=z * strict), "the claim is strict")
    refused(combine(a < b + z, by=weak), "left over: z")
    refused(combine(a < b - z, by=strict), "left over: -z")


def test_an_equation_needs_equations_and_no_slack():
    equal = suppose(a == b)
    accepted(combine(c * b == c * a, by=c * equal), a == b)
    accepted(combine(a - a == c - b, by=[equal, suppose(a == c)]), a == b, a == c)
    accepted(combine(b <= a + z, by=equal), a == b)
    refused(combine(a == b, by=suppose(a <= b)), "an equation cannot follow from the inequality")
    refused(combine(a == b + p, by=equal), "left over: p")
    refused(combine(a == b, by=2 * equal), "left over")
    refused(combine(both(a == a, FALSE)), "is no equation or inequality")


def test_a_weight_brings_a_fact_to_the_goals_sort():
    equal = suppose(u == w)
    accepted(combine(u @ u == u @ w, by=u @ equal), u == w)
    accepted(combine(A @ u == A @ w, by=A @ equal), u == w)
    accepted(combine(a * u == a * w, by=a * equal), u == w)
    accepted(combine(a * u == b * u, by=u * suppose(a == b)), a == b)
    refused(combine(u @ u == u @ w, by=equal), "is of another sort")
    refused(combine(a * u == b * u, by=u * suppose(a <= b)), "cannot follow from the inequality")


def test_a_weight_is_defined_too():
    refused(combine(a <= a, by=1 / c * suppose(b == b)), "division by c, which may be zero")


def test_every_fact_needs_a_weight():
    with pytest.raises(ValueError, match="zip"):
        accepted(Fact(a <= a, "combine", (combine(b <= b),)))


def test_a_chain_is_unbroken_and_no_stricter_than_its_steps():
    def chain(prop, *steps):
        return Fact(prop, "chain", tuple(supposing(*steps)))

    accepted(chain(a < 1, a == b, b < c, c <= 1), a == b, b < c, c <= 1)
    accepted(chain(a == c, a == b, b == c), a == b, b == c)
    refused(chain(a < c, a <= b, b <= c), "the rule gives a ≤ c")
    refused(chain(a == c, a == b, b <= c), "the rule gives a ≤ c")
    refused(chain(a <= 1, a <= b, c <= 1), "the chain is broken")
    refused(chain(a <= 1, a <= b, b <= b, c <= 1), "the chain is broken")
    refused(calc(a), "a chain needs steps")
    refused(chain(FALSE, both(FALSE, FALSE)), "a chain needs steps")


def test_a_sum_may_suppose_its_own_limit_and_nothing_else_of_its_index():
    accepted(suppose(t <= N).summed(t <= N))
    refused(suppose(t <= N).summed(t <= N + 1), "t is not arbitrary")
    refused(suppose(f(t) <= 0).summed(t < T), "t is not arbitrary")
    refused(combine(t <= t).summed(t <= N, using=suppose(t <= N)), "t is not arbitrary")


def test_a_sum_stays_in_the_range_of_its_index():
    each = combine(1 <= i)
    for indices in (i, i <= j, i < d, i <= 0):
        accepted(each.summed(indices))
    for indices in (i <= d + 1, i <= T, i <= -1, i <= HALF):
        refused(each.summed(indices), "the sum may leave the range of i")
    accepted(combine(0 <= t).summed(t < N))
    refused(combine(0 <= t).summed(t < N - 1), "the sum may leave the range of t")


def test_a_sum_may_be_empty_so_it_is_not_strict():
    total = combine(t < t + 1).summed(t < N)
    assert total.prop is (Sum(t < N, t) <= Sum(t < N, t + 1))
    assert combine(t == t).summed(t < N).prop.op == "eq"
    accepted(total)
    accepted(combine(t == t).summed(t < N))
    refused(replace(total, prop=Sum(t < N, t) < Sum(t < N, t + 1)), "the rule gives")
    refused(replace(total, premises=(suppose(both(FALSE, FALSE)),)), "cannot sum")


def _rises(index, base=None, by=1):
    first = term(index.head.first or 0)
    return induction(
        index,
        first <= index,
        base or combine(first <= first),
        lambda before: combine(first <= index + by, by=before),
    )


def test_an_induction_runs_over_an_integer_from_its_first_value_in_steps_of_1():
    accepted(_rises(n))
    accepted(_rises(i))
    refused(replace(_rises(n), prop=forall(a, 0 <= a)), "a is not an integer")
    refused(_rises(n, by=2), "this needs 0 ≤ n + 1")
    refused(_rises(n, base=combine(term(0) <= 1)), "this needs 0 ≤ 0")
    refused(_rises(maybe_none), "the range of k may be empty")
    sound = _rises(n)
    refused(replace(sound, premises=(*sound.premises, combine(a <= a))), "needs a base and a step")


def test_only_the_step_may_suppose_the_case_before_and_that_there_is_a_next():
    def up_to(limit, base):
        more = suppose(i + 1 <= limit)
        return induction(i, i <= limit, base, lambda before: join(more, before)[0])

    accepted(up_to(d, combine(1 <= d)))
    refused(up_to(T, combine(1 <= T)), "i is not arbitrary: i + 1 ≤ T")
    for circular in (i <= d, has_next(i)):
        refused(up_to(d, join(combine(1 <= d), suppose(circular))[0]), "i is not arbitrary")


def test_cases_cover_the_line_and_agree():
    def split(first, second, other=FALSE):
        return Fact(FALSE, "cases", (suppose(FALSE).given(first), suppose(other).given(second)))

    accepted(split(a <= b, b < a), FALSE)
    for first, second in ((a < b, b < a), (a == b, b < a), (a <= b, a < b), (a <= b, c < a)):
        refused(split(first, second), "a case is missing")
    refused(split(a <= b, b < a, other=a <= a), "the other case gives a ≤ a")


def test_anything_follows_from_0_below_0_and_from_nothing_weaker():
    accepted(Fact(FALSE, "absurd", (suppose(a < a),)), a < a)
    for possible in (term(0) <= 0, term(0) < 1, a < 0):
        refused(Fact(FALSE, "absurd", (suppose(possible),)), "this needs 0 < 0")


def test_a_proof_by_contradiction_gets_the_exact_opposite():
    def refute(opposite):
        return combine(term(0) < 0, by=[opposite, suppose(a <= b)])

    accepted(by_contradiction(a <= b, refute), a <= b)
    refused(by_contradiction(a < b, refute), "the claim is strict")


def test_the_builders_name_a_misplaced_argument():
    for build, reason in [
        (lambda: suppose(a <= b)(1), "too many arguments"),
        (lambda: suppose(implies(a <= b, FALSE))(1), "too many arguments"),
        (lambda: suppose(a <= b)(suppose(a <= b)), "too many arguments"),
        (lambda: suppose(forall(a, a <= a))(u), "expected a number, found a vector"),
        (lambda: suppose(a <= b)[0], "has no parts"),
        (lambda: suppose(forall(a, a <= a)).summed(i), "cannot sum"),
        (lambda: qed(both(a <= a, b <= b), combine(a <= a)), "nothing proves b ≤ b"),
        (lambda: qed(a <= a, combine(a <= a), combine(b <= b)), "has no place for b ≤ b"),
    ]:
        with refusal(reason):
            build()

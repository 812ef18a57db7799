"""Sorts, declarations and substitution. The kernel believes what these let through."""

from dataclasses import FrozenInstanceError

import pytest
from kernel_support import (
    A,
    T,
    a,
    accepted,
    b,
    c,
    d,
    f,
    f2,
    i,
    j,
    n,
    p,
    refusal,
    refused,
    t,
    u,
    w,
)

from theorems.proof.facts import suppose
from theorems.proof.steps import combine, lemma
from theorems.proof.terms import (
    MATRIX,
    NONNEGATIVE,
    POSITIVE,
    VECTOR,
    ZERO,
    Sum,
    Symbol,
    both,
    constant,
    declared,
    define,
    forall,
    iff,
    implies,
    is_iff,
    let,
    primed,
    sequence,
    sqrt,
    substitute,
    term,
    variable,
)


def test_equal_trees_are_one_object_and_operators_keep_their_order():
    assert a + b is a + b
    assert a + b is not b + a
    one = term(1)
    for written, meant in [
        (1 + a, one + a),
        (1 - a, one - a),
        (1 * a, one * a),
        (1 / a, one / a),
        (a >= b, b <= a),
        (a > b, b < a),
        (u == 0, u == ZERO),
        (Sum(i, f(i)), Sum(i <= d, f(i))),
        (Sum(t < T, f(t)), Sum(t <= T - 1, f(t))),
        (forall(a, b, a <= b), forall(a, forall(b, a <= b))),
        (implies(a <= b, b <= c, a <= c), implies(a <= b, implies(b <= c, a <= c))),
    ]:
        assert written is meant


@pytest.mark.parametrize(
    "build",
    [
        lambda: a + u,
        lambda: u + 1,
        lambda: a == u,
        lambda: u <= w,
        lambda: u < w,
        lambda: u * w,
        lambda: a / u,
        lambda: u**2,
        lambda: a @ u,
        lambda: u @ A,
        lambda: A + A,
        lambda: -A,
        lambda: u.T,
        lambda: u[w],
        lambda: sqrt(u),
        lambda: Sum(i, a <= b),
        lambda: both(a),
        lambda: implies(a, a <= b),
        lambda: forall(a, b),
        lambda: substitute(f(a), {a: u}),
        lambda: Symbol("s", "s", body=ZERO),
        lambda: sequence("x", "x", t, lambda x: t),
    ],
)
def test_sorts_do_not_mix(build):
    with refusal("expected a "):
        build()


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: a <= b <= c, "not a Python truth value"),
        (lambda: a != b, "there is no ≠"),
        (lambda: forall(T, 0 < T), "only a variable can be quantified"),
        (lambda: forall(ZERO, 0 < T), "only a variable can be quantified"),
        (lambda: -A, "expected a number, found a matrix"),
        (lambda: Sum(t == T, t), "a sum runs over"),
        (lambda: Sum(T, t), "a sum runs over"),
        (lambda: Sum(t, t), "a sum needs an integer variable"),
        (lambda: Sum(a <= T, a), "a sum needs an integer variable"),
        (lambda: Sum(T <= d, T), "a sum needs an integer variable"),
        (lambda: Sum(t <= t, t), "a limit that does not mention it"),
    ],
)
def test_a_malformed_formula_is_refused(build, reason):
    with refusal(reason):
        build()


@pytest.mark.parametrize(
    ("traits", "reason"),
    [
        # An integer is taken to be non-negative, so this would give 0 ≤ −1.
        ({"first": -1}, "must start at 0 or 1"),
        ({"first": 2}, "must start at 0 or 1"),
        # An induction's step could use n > 0, and skip the step from 0 to 1.
        ({"first": 0, "sign": POSITIVE}, "may have one of"),
        ({"body": d + 1, "first": 1, "last": d}, "may have one of"),
        ({"body": term(-1), "opaque": True, "sign": POSITIVE}, "may have one of"),
        ({"sort": MATRIX, "body": A, "symmetric": True}, "may have one of"),
        ({"sort": VECTOR, "sign": POSITIVE}, "only a number"),
        ({"sort": VECTOR, "first": 1}, "only a number"),
        ({"last": d}, "needs a start"),
        # A substitution for n would not reach into the range.
        ({"first": 0, "last": n}, "an end with no variable"),
        # One constant would equal every number.
        ({"body": a}, "a variable that is no parameter"),
        ({"body": a + b, "parameters": (a,)}, "a variable that is no parameter"),
    ],
)
def test_a_declaration_that_nothing_could_satisfy_is_refused(traits, reason):
    with refusal(reason):
        Symbol("s", "s", **traits)


def test_a_declaration_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        variable("s").head.sign = POSITIVE


def test_a_variable_is_not_the_constant_with_its_symbol():
    refused(combine(a.head() == a), "left over")


def test_a_recursion_looks_only_at_the_current_term():
    v = constant("v", VECTOR)
    x = sequence("x", "x_{#0}", t, lambda x: x(t) + t * v)
    accepted(combine(x(n + 2) == x(n) + (2 * n + 1) * v))
    for index in (T, t + 1, t - 1, 2 * t):
        with refusal("may depend on the current x and on no other"):
            sequence("x", "x_{#0}", t, lambda x, index=index: x(index) + v)
    with refusal("a variable that is no parameter"):
        sequence("x", "x_{#0}", t, lambda x: x(t) + u)


def test_a_substitution_captures_nothing():
    other = primed(b)
    assert substitute(forall(b, a <= b), {a: b}) is forall(other, b <= other)
    assert substitute(forall(b, a <= b), {b: c}) is forall(b, a <= b)
    assert substitute(a - b, {a: b, b: a}) is b - a
    assert substitute(forall(b, a + other <= b), {a: b}).free == {b, other}
    assert substitute(forall(b, forall(other, a + other <= b)), {a: b}).free == {b}
    assert substitute(Sum(i <= j, f(i)), {j: i}) is Sum(primed(i) <= i, f(primed(i)))


def test_a_proof_cannot_capture_through_an_instance_or_a_definition():
    every = suppose(forall(a, b, f2(a, b) <= 0))
    accepted(lemma("it", every(b), forall(c, f2(b, c) <= 0)), every.prop)
    refused(lemma("it", every(b), forall(b, f2(b, b) <= 0)), "this needs")
    row = define("r(#0)", j, body=Sum(i, f2(i, j)))
    accepted(combine(Sum(i, row(i)) == Sum(j, Sum(i, f2(i, j)))))
    refused(combine(row(i) == Sum(i, f2(i, i))), "left over")


def test_a_short_name_follows_its_variables_and_an_opaque_one_stays_shut():
    gap = let("δ", a - b)
    accepted(combine(gap == a - b).forall(a)(1))
    accepted(combine(substitute(gap, {a: c}) == c - b))
    refused(combine(define("s", body=1, opaque=True)() == 1), "left over")


def test_declared_signs_are_found_through_definitions():
    L, mu = constant("L", sign=POSITIVE), constant("mu", sign=NONNEGATIVE)
    step = Symbol("α", "α", sign=POSITIVE)(t)
    found = declared(let("s", L * a) + mu * L + step + p + T)
    assert list(map(id, found)) == list(map(id, (0 < L, 0 <= mu, 0 < step, 1 <= T)))
    x = sequence("x", "x_{#0}", t, lambda x: L * x(t))
    assert declared(x(t)) == ()


def test_an_equivalence_is_an_implication_and_its_converse():
    one, other = a <= b, b <= c
    assert is_iff(iff(one, other))
    for prop in (both(one, other), implies(one, other), both(*[implies(one, other)] * 2)):
        assert not is_iff(prop)

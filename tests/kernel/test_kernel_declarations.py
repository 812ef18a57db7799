"""What is printed is all that was assumed, and reads only one way."""

import pytest
from kernel_support import A, N, Q, T, a, b, c, d, f, i, j, p, refusal, t, u, w

from theorems import catalogue
from theorems.proof.base import sets, vectors
from theorems.proof.base.calculus import INVERSE_BARRIER, LOG_BARRIER
from theorems.proof.base.reals import largest
from theorems.proof.declarations import declarations, definitions, require_distinct_looks
from theorems.proof.facts import assumption, hypothesis, suppose
from theorems.proof.kernel import verify
from theorems.proof.printing import latex, text
from theorems.proof.restating import restatement
from theorems.proof.steps import join
from theorems.proof.terms import (
    HALF,
    MATRIX,
    POSITIVE,
    VECTOR,
    ZERO,
    Symbol,
    constant,
    define,
    forall,
    iff,
    implies,
    let,
    sequence,
    sq,
    substitute,
    variable,
)

k = variable("k", first=1)
v = constant("v", VECTOR)
x = sequence("x", "x_{#0}", t, lambda x: constant("γ", sign=POSITIVE) * x(t))
M = variable("M", MATRIX, symmetric=True)
lam = variable("λ", VECTOR, space="p")


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        (forall(t, k, t < k), "∀t ∈ {0, 1, …} ∀k ∈ {1, 2, …}: t < k"),
        (forall(a, i, j, p, i <= j), "∀a ∀i, j ∈ {1, …, d} ∀p > 0: i ≤ j"),
        (forall(M, u, M @ u == u), "∀M ∈ ℝ^{d×d} symmetric ∀u: Mu = u"),
        (forall(u, lam, sq(lam) <= sq(u)), "∀u ∀λ ∈ ℝ^p: ‖λ‖² ≤ ‖u‖²"),
        (x(t + HALF), "x_{t+(1/2)}"),
        (substitute(let("δ", a - b), {a: c}), "δ|_{a=c}"),
        (Symbol("s", "s")(t), "s(t)"),
        (2 * define("#0 + 1", a, body=a + 1)(b), "2 (b + 1)"),
        (define("#0^{2}", a, body=a**2)(a + b), "(a + b)²"),
        (a * (b / c) * p, "(a b/c) p"),
        (implies(a < b, iff(a < c, b < c)), "a < b ⇒ (a < c ⇔ b < c)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_formula_prints_all_that_it_says(formula, printed):
    assert text(formula) == printed


def test_a_number_times_a_fraction_is_no_mixed_number():
    assert "cdot" in latex(2 * HALF)


@pytest.mark.parametrize(
    ("formula", "declared"),
    [
        (T + N, ["T ∈ {1, 2, …}", "N ∈ {0, 1, …}"]),
        (Q @ (sets.A.T @ sets.b), ["Q ∈ ℝ^{d×d} symmetric", "A ∈ ℝ^{p×d}", "b ∈ ℝ^p"]),
        (x(0), ["γ > 0"]),  # through a recursion
        (Symbol("α", "α_{#0}", sign=POSITIVE)(0), ["α_{·} > 0"]),  # and not only α_0
        (0 < p, ["p > 0"]),  # a free variable has no quantifier to say it
        (forall(p, 0 < p), []),
        (forall(i, 0 < i), ["d ∈ {1, 2, …}"]),
        (sets.P(sets.C, u), ["X nonempty, closed and convex"]),
    ],
)
def test_every_declaration_is_listed(formula, declared):
    assert declarations([formula]) == declared


@pytest.mark.parametrize(
    ("formula", "meaning"),
    [
        (sets.member(u, sets.SIMPLEX), sets.in_simplex.prop),
        (sets.member(u, sets.l1_ball(1)), sets.in_l1_ball.prop),
        (vectors.PERMUTATION @ u, vectors.permutation_is_orthogonal.prop),
        (vectors.SOURCE(1), vectors.permutation_entries.prop),
        *((name, fact.prop) for name, fact in [largest("p", "p", i, 0 < v[i])]),
        *((name, fact.prop) for name, fact in [vectors.by_entries("x", v[vectors.i])]),
    ],
)
def test_a_symbol_that_the_base_defines_comes_with_its_definition(formula, meaning):
    assert any(found is meaning for found in definitions([formula]))


def test_no_definition_is_hidden():
    flat = define("∇f(#0)", u, body=ZERO)
    assert list(map(text, definitions([flat(w)]))) == ["∇f(u) = 0"]
    assert "log" in text(definitions([LOG_BARRIER.hessian(u)])[0])
    assert definitions([define("f(#0)", a, body=f(a))(b)]) == []


y = constant("y")


@pytest.mark.parametrize(
    "formulas",
    [
        [sets.member(v, sets.ORTHANT), sets.in_ball.prop],
        [INVERSE_BARRIER.gradient(v) == 0, LOG_BARRIER.is_central(v)],
        [constant("L") <= constant("M", look="L")],
        [constant("m", look="μ") <= constant("n", look="\\mu")],
        [constant("m", look="x^{*}") <= constant("n", look="x*")],
        [a <= variable("a")],
        [forall(a, variable("a"), a <= 0)],
        [forall(sets.C, sets.member(sets.P(sets.C, v), sets.X))],
        [forall(variable("y"), 0 <= let("s", y))],
        [x(0) == constant("first", VECTOR, "x_{0}")],
        [constant("v", VECTOR)[i] <= Symbol("v", "v_{#0}")(j)],
        [2 * y <= constant("double", look="2y")],
        [1 <= constant("one", look="1")],
        [f(a) <= Symbol("g", "f(#0)")(b)],
        [forall(i, 0 < i), 0 < constant("d")],
    ],
    ids=lambda formulas: text(formulas[0]),
)
def test_two_symbols_may_not_print_alike(formulas):
    statement, *given = formulas
    proof = suppose(statement).given(statement)
    with refusal("two different symbols print alike"):
        verify(proof.prop, proof, [hypothesis("given", prop) for prop in given])


def test_an_assumption_is_read_with_the_claim():
    step = assumption("a twin", 0 < constant("y"))
    proof = suppose(0 < y).given(0 < y)
    assert verify(proof.prop, proof) == ()
    both = join(proof, step)[0]
    with refusal("print alike"):
        verify(both.prop, both)


def test_variables_may_share_a_name_where_their_scopes_are_apart():
    other = variable("t", first=1)
    require_distinct_looks([forall(t, 0 <= t), forall(other, 1 <= other), A @ u == 0, 0 < d])


@pytest.mark.parametrize("claim", catalogue.claims().values(), ids=lambda claim: claim.id)
def test_no_two_symbols_of_a_printed_proof_look_alike(claim):
    given = [hypothesis.prop for hypothesis in claim.given.hypotheses]
    require_distinct_looks([claim.statement, *given, *(line.fact.prop for line in claim.lines)])


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("first_order_optimality", "partly restates Lemma 2.27, which is trusted"),
        ("log_barrier_gradient", "restates the chain rule, which is trusted"),
        ("log_barrier_hessian", "restates the chain rule, which is trusted"),
        ("inverse_barrier_derivatives", "restates the chain rule, which is trusted"),
        ("fact_4_1_i", ""),
        ("projection_is_unique", ""),
        ("modified_kkt", ""),
    ],
)
def test_a_claim_that_only_restates_the_base_says_so(name, remark):
    claim = catalogue.claims()[name]
    assert restatement(claim.proof.fact, claim.given.hypotheses) == remark

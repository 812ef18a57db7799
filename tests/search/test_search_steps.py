"""Steps that a good student would call obvious, each beside a false twin that must be refused."""
# ruff: noqa: E501

import pytest

from theorems import language
from theorems.proof.kernel import verify
from theorems.proof.terms import ProofError, variable
from theorems.settings import descent

NAMES = {name: getattr(language, name) for name in language.__all__}
NAMES |= {name: variable(name) for name in "abc"} | {
    "n": variable("n", first=1),
    "eps": variable("eps", sign=language.POSITIVE),
    "p": variable("p", first=1, last=language.i.head.last),
    "k": variable("k", first=0),
    "E": language.Symbol("E", "E_{#0}"),
    "eta": language.Symbol("eta", "η_{#0}", sign=language.POSITIVE),
    "W": language.Symbol("W", "W_{#0}", language.VECTOR),
    "rho": 1 - descent.mu / descent.L,
}
ALGEBRA, SMOOTH = (), descent.strongly_convex.hypotheses
LIPSCHITZ, SHORT = descent.lipschitz.hypotheses, descent.short_steps.hypotheses

# The hypotheses, a line with {} in it, what makes it true, what makes it false, and what it cites.
STEPS = {
    "arguments": (SMOOTH, "gap(t) <= {} * g(t) @ (x(t) - x_star)", 1, -1, "convexity"),
    "two instances": (SMOOTH, "{} * mu * sq(u - w) <= (grad(u) - grad(w)) @ (u - w)", 1, 2, "strong_convexity"),
    "a membership": (SMOOTH, "{} * r(t + 1) <= sq(y(t + 1) - x_star)", 1, 2, "fact_4_1_ii"),
    "a feasible iterate": (LIPSCHITZ, "sq(g(t)) <= B**2 / {}", 1, 2, "bounded_gradient"),
    "the last iterate": (SMOOTH, "{} <= gap(T)", 0, 1, "optimality"),
    "a premise": (SMOOTH, "f(x(t + {0} + 1)) <= f(x(t + {0}))", 1, 0, "exercise_32"),
    "a quantified premise": (SMOOTH, "for_all_in(z, X, {} <= grad(x_star) @ (z - x_star))", 0, 1, "lemma_2_27"),
    "weights": (SMOOTH, "gap(t + 1) <= L / {} * (r(t) - r(t + 1))", 2, 4, "[smoothness, convexity, fact_4_1_i]"),
    "a weight of known sign": (SMOOTH, "r(t + 2) <= rho**{} * r(t)", 2, 5, "theorem_4_5_i"),
    "a bound on the step": (SHORT, "L * sq(u) <= sq(u) / ({} * gamma)", 1, 2, "[]"),
    "the step's value": (LIPSCHITZ, "gamma * T * B**2 == {} * R * B * sqrt(T)", 1, 2, "[]"),
    "Young": (ALGEBRA, "u @ w <= sq(u) / (2 * L) + L / {} * sq(w)", 2, 3, "[]"),
    "three squares": (ALGEBRA, "sq(u + w + z) <= {} * (sq(u) + sq(w) + sq(z))", 3, 2, "[]"),
    "a free constant": (ALGEBRA, "sq(u + w) <= (1 + eps) * sq(u) + ({} + 1 / eps) * sq(w)", 1, 0, "[]"),
    "numbers": (ALGEBRA, "{} * (a * b + b * c + c * a) <= a**2 + b**2 + c**2", 1, 2, "[]"),
    "a weight that only the squares fix": (ALGEBRA, "{} * sq(P(X, u) - P(X, w)) <= sq(u - w)", 1, 2, "fact_4_1_i"),
    "a norm from its square": (LIPSCHITZ, "{} * norm(x(0) - x_star) <= R", 1, 2, "near_start"),
    "a square from its norm": (ALGEBRA, "implies(norm(u) <= R, {} * sq(u) <= R**2)", 1, 2, "[]"),
    "the triangle": (ALGEBRA, "norm(u - z) <= norm(u - w) + {} * norm(w - z)", 1, 0, "cauchy_schwarz"),
    "bounded norms": (LIPSCHITZ, "g(0) @ (x(0) - x_star) <= B * R / {}", 1, 2, "[cauchy_schwarz, bounded_gradient, near_start]"),
    "a norm cancelled": (ALGEBRA, "implies(sq(u) <= norm(u) * norm(z), {} * norm(u) <= norm(z))", 1, 2, "[]"),
    "a scaled norm": (ALGEBRA, "norm(u / L) == norm(u) / L**{}", 1, 2, "[]"),
    "roots": (ALGEBRA, "{} / sqrt(t + 2) <= 2 * sqrt(t + 2) - 2 * sqrt(t + 1)", 1, 2, "[]"),
    "solved for T": (ALGEBRA, "implies(R**2 / eps**2 <= T, {} * R / sqrt(T) <= eps)", 1, 2, "[]"),
    "a power": (SMOOTH, "{} * rho**T * r(0) <= r(0)", 1, 2, "[]"),
    "telescoping": (ALGEBRA, "Sum(t < T, L * r(t) - L * r(t + 1)) <= L * r({})", 0, 1, "[]"),
    "by two": (ALGEBRA, "Sum(t < T, r(t) - r(t + 2)) == r(0) + {} * r(1) - r(T) - r(T + 1)", 1, 0, "[]"),
    "of vectors": (ALGEBRA, "Sum(t < T, x(t + 1) - x(t)) == x(T) - x({})", 0, 1, "[]"),
    "a shifted index": (ALGEBRA, "Sum(t < T, gap(t + {})) == Sum(n <= T, gap(n))", 1, 0, "[]"),
    "Gauss": (ALGEBRA, "Sum(t < T, t + {}) == T * (T + 1) / 2", 1, 0, "[]"),
    "a fact summed": (LIPSCHITZ, "Sum(t < T, sq(g(t))) <= (T - {}) * B**2", 0, 1, "bounded_gradient"),
    "squares under a sum": (ALGEBRA, "Sum(t < T, g(t) @ u) <= Sum(t < T, sq(g(t))) + T * sq(u) / {}", 4, 5, "[]"),
    "the last is least": (SMOOTH, "T * gap(T - {}) <= Sum(t < T, gap(t + 1))", 0, 1, "exercise_32"),
    "the recursion at T": (ALGEBRA, "x(T) == P(X, y(T + {}))", 0, 1, "[]"),
    "an equation inside f": (ALGEBRA, "implies(u - {} * w == 0, f(u) == f(w))", 1, 2, "[]"),
    "no distance": (ALGEBRA, "implies(sq(u - w) <= {}, u == w)", 0, 1, "[]"),
    "a square of a negative": (ALGEBRA, "implies(a {} 0, 0 < 1 / (L * a**2))", "<", "<=", "[]"),
    "strictness": (ALGEBRA, "implies(a <= b, b {} c, a < c)", "<", "<=", "[]"),
    "integers": (ALGEBRA, "implies(t < T, t + {} <= T)", 1, 2, "[]"),
    "cases of |a|": (ALGEBRA, "absolute(a + b) <= absolute(a) + {} * absolute(b)", 1, 0, "[]"),
    "cases of max": (ALGEBRA, "implies({} <= c, (c - maximum(a, 0)) * (a - maximum(a, 0)) <= 0)", 0, -1, "[]"),
    "two cases that are cited": (ALGEBRA, "implies(implies(a <= b, c <= 0), implies({} < a, c <= 0), c <= 0)", "b", "b + 1", "[]"),
    "cases that overlap": (ALGEBRA, "implies(implies(a <= b, c <= 0), implies(b {} a, c <= 0), c <= 0)", "<=", "+ 1 <=", "[]"),
    "three cases": (ALGEBRA, "implies(implies(a < 0, c <= 0), implies(a == {}, c <= 0), implies(0 < a, c <= 0), c <= 0)", 0, 1, "[]"),
    "a root that is not 0": (ALGEBRA, "implies(0 <= a, 0 {} b, 0 < 1 / sqrt(a + b))", "<", "<=", "[]"),
    "the two means": (ALGEBRA, "implies(0 <= a, 0 <= b, {} * sqrt(a * b) <= a + b)", 2, 3, "[]"),
    "the length of a step": (ALGEBRA, "implies(z == u - eps * w, norm(z - u) == {} * eps * norm(w))", 1, 2, "[]"),
    "the sign of a factor": (ALGEBRA, "implies(0 {} a * b, 0 <= a, 0 < b)", "<", "<=", "[]"),
    "points that differ": (ALGEBRA, "implies(f(u) {} f(w), 0 < norm(u - w))", "<", "<=", "[]"),
    "a weight that is a letter": (ALGEBRA, "implies(0 <= a, a <= {}, sq((1 - a) * u + a * w) <= (1 - a) * sq(u) + a * sq(w))", 1, 2, "[]"),
    "a norm's bound, squared and weighted": (ALGEBRA, "implies(norm(u - w) <= R, {} * sq(a * u - a * w) <= a**2 * R**2)", 1, 2, "[]"),
    "a scale of any sign": (ALGEBRA, "norm(a * u) == {}(a) * norm(u)", "absolute", "", "[]"),
    "the root of a square": (ALGEBRA, "sqrt(a**2) == {}(a)", "absolute", "", "[]"),
    "Cauchy–Schwarz, squared": (ALGEBRA, "{} * (u @ w) ** 2 <= sq(u) * sq(w)", 1, 2, "cauchy_schwarz"),
    "a bounded slope": (LIPSCHITZ, "for_all_in(u, X, {} * (f(u) - f(w)) <= B * norm(u - w))", 1, 2, "[convexity, cauchy_schwarz, bounded_gradient]"),
    "a step along one coordinate": (ALGEBRA, "sq(u - a * e(i)) == sq(u) - 2 * a * u[i] + {} * a**2", 1, 2, "[]"),
    "entry by entry": (ALGEBRA, "implies(forall(i, 0 <= u[i]), forall(i, {} <= w[i]), 0 <= u @ w)", 0, -1, "in_coordinates"),
    "a zero tail": (ALGEBRA, "implies(forall(i, implies(p + {} < i, x_star[i] == 0)), Sum(i, x_star[i]) == Sum(i <= p, x_star[i]))", 0, 1, "[]"),
    "a sum that is not written": (ALGEBRA, "implies(forall(t, E(t) + c <= E(t + 1)), E(0) + (T + {}) * c <= E(T))", 0, 1, "[]"),
    "from the first step on": (SMOOTH, "f(x(T)) <= f(x({}))", 1, 0, "exercise_32"),
    "a recurrence of vectors": (ALGEBRA, "implies(forall(t, W(t + 1) == W(t) - g(t)), W(T) == W({}) - Sum(t < T, g(t)))", 0, 1, "[]"),
    "weighted, then telescoping": (ALGEBRA, "implies(forall(t, E(t) <= t * r(t) - (t + {}) * r(t + 1)), Sum(t < T, (t + 1) * E(t)) <= 0)", 2, 0, "[]"),
    "terms that cancel in part": (ALGEBRA, "Sum(t < T, (t - 1) * E(t) - t * E(t + 1)) == -E(0) - (T - {}) * E(T)", 1, 0, "[]"),
    "a weighted average": (ALGEBRA, "implies(forall(t, c <= E(t)), c + {} <= Sum(t < T, eta(t) * E(t)) / Sum(t < T, eta(t)))", 0, 1, "[]"),
    "partial fractions": (ALGEBRA, "Sum(t < T, {} / ((t + 1) * (t + 2))) <= 1", 1, 2, "[]"),
    "squares of the counter": (ALGEBRA, "Sum(n <= T, n**2) == T * (T + 1) * (2 * T + 1) / {}", 6, 3, "[]"),
    "halves": (ALGEBRA, "Sum(t < T, 1 / 2**t) <= {}", 2, 1, "[]"),
    "one term of a sum": (ALGEBRA, "implies(k {} T, r(k) <= Sum(t < T, r(t)))", "<", "<=", "[]"),
    "one coordinate": (ALGEBRA, "{} * absolute(u[i]) <= l1_norm(u)", 1, 2, "[]"),
    "a shorter sum": (ALGEBRA, "implies(k <= T + {}, Sum(t < k, r(t)) <= Sum(t < T, r(t)))", 0, 1, "[]"),
}  # fmt: skip


def check(hypotheses, line, cited):
    fact = eval(f"have({line}, by={cited})", dict(NAMES))
    return verify(fact.prop, fact, hypotheses)


@pytest.mark.parametrize("name", STEPS)
def test_an_obvious_step_goes_through(name):
    hypotheses, line, true, _, cited = STEPS[name]
    assert check(hypotheses, line.format(true), cited) == ()


@pytest.mark.slow
@pytest.mark.parametrize("name", STEPS)
def test_its_false_twin_does_not(name):
    hypotheses, line, _, false, cited = STEPS[name]
    with pytest.raises(ProofError) as refusal:
        check(hypotheses, line.format(false), cited)
    assert str(refusal.value).startswith(("false: ", "not shown: "))

"""What the normal form must see, and look-alikes that it must keep apart."""

import pytest
from kernel_support import (
    A,
    B,
    N,
    Q,
    T,
    a,
    accepted,
    b,
    c,
    d,
    f,
    f2,
    g,
    i,
    j,
    n,
    p,
    refused,
    supposing,
    t,
    u,
    w,
    z,
)

from theorems.proof.facts import suppose
from theorems.proof.printing import text
from theorems.proof.steps import combine, have, lemma
from theorems.proof.terms import (
    HALF,
    PROP,
    VECTOR,
    ZERO,
    Sum,
    Symbol,
    both,
    define,
    forall,
    implies,
    norm,
    sequence,
    sq,
    sqrt,
    term,
    variable,
)

x = sequence("x", "x_{#0}", t, lambda x: g(x(t)))
At = define("Aᵀ", body=A.T)()
k = variable("k", first=1)

# Each row is a true line, and a false one that resembles it.
LINES = [
    ((a + b) ** 3 == a**3 + 3 * a * b * (a + b) + b**3, (a + b) ** 2 == a**2 + b**2),
    (-(a - b) / 2 == HALF * b - HALF * a, -(a - b) == -a - b),
    (1 / p + 1 / (p + 1) == (2 * p + 1) / (p**2 + p), 1 / p + 1 / T == 1 / (p + T)),
    (1 / (-2 * p**2 / T) == -T / p / p / 2, 1 / -p == 1 / p),
    (f(a + a) == f(2 * a), f(a + a) == 2 * f(a)),
    (f(u + w - w) == f(u), f(ZERO) == f(0)),
    (f2(a, b) == f2(a, b + 0), f2(a, b) == f2(b, a)),
    (sq(u - w) == sq(u) - 2 * (w @ u) + sq(w), (u @ w) ** 2 == sq(u) * sq(w)),
    (-(a * u) / p + ZERO == -a / p * u, u + w == u),
    (u @ (A @ w) == w @ (A.T @ u), u @ (A @ w) == w @ (A @ u)),
    (u @ (Q @ w) == w @ (Q @ u), A @ (Q @ u) == Q @ (A @ u)),
    ((A @ (B @ u)) @ w == u @ (B.T @ (A.T @ w)), (A @ (B @ u)) @ w == u @ (A.T @ (B.T @ w))),
    (At.T @ u == A @ u, At @ u == A @ u),
    (0 <= sq(u), 0 < sq(u)),
    (0 <= sq(g(a)), 0 <= u @ w),
    (0 <= 2 * sq(u) + sq(w), 0 <= u @ (Q @ u)),
    (sqrt(z) ** 3 == z * sqrt(z), sqrt(a**2) == a),
    (sqrt(term(9) / 4) == 3 * HALF, sqrt(2) == 1),
    (sqrt(sqrt(z)) ** 4 == z, sqrt(z + p) == sqrt(z) + sqrt(p)),
    (p / sqrt(p) == sqrt(p), sqrt(p) == p),
    (norm(u - w) ** 2 == sq(u - w), norm(u + w) == norm(u) + norm(w)),
    (0 < sqrt(p), 0 < sqrt(z)),
    (0 <= norm(u - w), 0 < norm(u - w)),
    (a ** (n + 2) == a * a * a**n, a**n == a**t),
    (a**0 == 1, a**n == b**n),
    (0 < p**n, 0 < z**n),
    (0 <= z**n, 0 <= a**n),
    (x(n + 1) == g(x(n)), x(n) == g(x(n - 1))),
    (x(2) == g(g(x(0))), x(0) == g(x(-1))),
    (x(T + 1) == g(x(T)), x(a + 1) == g(x(a))),
    (x(2 * n + 1) == g(x(2 * n)), x(n - t + 1) == g(x(n - t))),
    (Sum(t < T, a) == T * a, Sum(t <= T, a) == T * a),
    (Sum(i, a) == d * a, Sum(i, i) == d * i),
    (Sum(t < 0, f(t)) == 0, Sum(t <= 0, f(t)) == 0),
    (Sum(t < 3, t) == 3, Sum(k < 3, k) == 6),
    (Sum(t <= N, f(t)) == Sum(t < N, f(t)) + f(N), Sum(t < T, f(t)) == Sum(t < N, f(t))),
    (Sum(t < T, f(t)) == Sum(n < T, f(n)), Sum(t < T, f(t)) == Sum(k <= T, f(k))),
    (Sum(i, a * f(i) - f(j)) == a * Sum(j, f(j)) - d * f(j), Sum(i, i * f(i)) == i * Sum(i, f(i))),
    (Sum(i, f(i)) ** 2 == Sum(i, f(i) * Sum(j, f(j))), Sum(i, f(i)) ** 2 == Sum(i, f(i) ** 2)),
    (Sum(i, Sum(i, f2(i, i))) == d * Sum(j, f2(j, j)), Sum(i, Sum(j, f2(i, j))) == d * f2(i, j)),
    (
        Sum(i, Sum(j, f2(i, j))) == Sum(j, Sum(i, f2(j, i))),
        Sum(i, Sum(j, f2(i, j))) == Sum(i, Sum(j, f2(j, j))),
    ),
    (Sum(i, Sum(j <= i, a)) == a * Sum(i, i), Sum(i, Sum(j <= i, f(j))) == d * Sum(j, f(j))),
    (Sum(i, g(i)) @ g(i) == Sum(j, g(j) @ g(i)), Sum(i, g(i)) @ g(i) == Sum(i, sq(g(i)))),
    (
        sq(Sum(i, g(i))) == Sum(i, Sum(j, g(i) @ g(j))),
        sq(Sum(i, g(i))) == Sum(i, Sum(j, sq(g(j)))),
    ),
    (
        A @ (B @ Sum(i, g(i))) == Sum(i, A @ (B @ g(i))),
        A @ (B @ Sum(i, g(i))) == Sum(i, B @ (A @ g(i))),
    ),
    (Sum(i, i / i) == d, Sum(t < T, t / t) == T),
    (Sum(i, 1 / (2 * f(i) ** 2)) == Sum(i, (1 / f(i)) ** 2) / 2, Sum(i, f(i) / f(i)) == d),
    (Sum(i, 1 / -f(i)) == -Sum(i, 1 / f(i)), Sum(i, 1 / f(i) ** 2) == Sum(i, 1 / f(i))),
    (Sum(i, sqrt(i) ** 2) == Sum(i, i), Sum(i, sqrt(f(i)) ** 2) == Sum(i, f(i))),
    (0 <= a**4, 0 <= a**5),
    (0 <= a**2 * z, 0 <= a**3 * z),
    (0 <= (a - b) ** 2 / p, 0 < (a - b) ** 2 / p),
    (0 < z + p, 0 < z * p),
    (0 < a**2 + 1, 0 <= p - z),
    (0 <= (a - b) ** 2 * (z + 1), 0 <= -((a - b) ** 2)),
    (1 <= T, 1 < T),
    (T <= T**2, 2 <= T),
    (0 <= N, 0 < N),
    (0 < T * d, 1 <= p),
    (term(0) < HALF, term(0) <= -HALF),
]


@pytest.mark.parametrize(("true", "false"), LINES, ids=[text(true) for true, _ in LINES])
def test_a_true_line_is_accepted_and_its_false_twin_refused(true, false):
    accepted(combine(true))
    refused(combine(false), "left over")


@pytest.mark.slow
@pytest.mark.parametrize("false", [false for _, false in LINES], ids=text)
def test_the_search_gets_no_false_twin_accepted(false):
    refused(have(false), "")


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (sqrt(a), "the root of a, which may be negative"),
        (sqrt(-1), "which may be negative"),
        (sqrt(u @ w), "which may be negative"),
        (sqrt(a + a), "which may be negative"),
        (a**b, "not a natural number"),
        (p**-1, "not a natural number"),
        (p**HALF, "not a natural number"),
        (p ** (n - 1), "not a natural number"),
        (Sum(t < N - 1, a), "not known to have 0 or more terms"),
        (Sum(t < p, a), "not known to have 0 or more terms"),
        (Sum(i, f(i) / a), "division by a, which may be zero"),
        (f(1 / a), "division by a, which may be zero"),
        (1 / (p * a), "which may be zero"),
        (f(A.T), "cannot be the argument of a function"),
    ],
)
def test_what_may_be_undefined_is_refused(formula, reason):
    refused(combine(formula == formula), reason)


# Each row is what is in hand, a line that follows from it, and one that does not.
USES = [
    ([a == b + 1], f(a) == f(b + 1), f(a) == f(b)),
    ([a == b, b == c], f(a) == f(c), f(a) == c),
    ([u == 2 * w], g(u) @ u == 2 * (g(2 * w) @ w), u == w),
    ([g(a) == u, u == w], g(a) == w, g(b) == w),
    ([u @ w == 0], sq(u + w) == sq(u) + sq(w), sq(u + w) == sq(u)),
    ([f(i) == 0], a * f(i) == 0, Sum(i, f(i)) == 0),
    ([Sum(i, f(i)) == 1], Sum(j, 2 * f(j)) == 2, Sum(i < d, f(i)) == 1),
    ([a == 1], Sum(i, a * f(i)) == Sum(i, f(i)), Sum(i, a * f(i)) == d),
    ([0 < a], 0 < a**3 + z, 1 <= a),
    ([0 <= a], 0 <= a * p, 0 < a * p),
    ([0 <= p], 0 < p, 1 <= p),
    ([0 < z], 0 < z + a**2, 0 < z * a**2),
    ([a < 0], 0 < -1 / a, 0 < 1 / a),
    ([a < 0], 0 < -a, 0 <= a**3),
    ([a <= b], 0 <= (b - a) * (z + p), 0 < (b - a) * p),
    ([a < b], 0 < (b - a) / p, 0 < (b - a) * z),
    ([a < b, c < 0], 0 < (a - b) * c, 0 <= (b - a) * c),
    ([a <= b, a < b], 0 < b - a, 1 <= b - a),
    ([0 <= z * a], 0 <= z * a * p, 0 <= a),
    ([0 <= p * a], 0 <= a, 0 < a),
    ([a <= a], 0 <= z, 0 <= a),
    ([0 <= f(i)], 0 <= 2 * f(i), 0 <= Sum(i, f(i))),
    ([0 < 1 / a], 0 <= z, 0 <= b),
]


@pytest.mark.parametrize(("known", "true", "false"), USES, ids=[text(row[1]) for row in USES])
def test_a_step_may_use_equations_and_signs(known, true, false):
    accepted(combine(true, using=supposing(*known)), *known)
    refused(combine(false, using=supposing(*known)), "left over")


def test_what_one_step_uses_does_not_leak_into_the_next():
    for line, known in [(0 <= a, 0 <= a), (f(a) == f(b), a == b), (sqrt(a) ** 2 == a, 0 <= a)]:
        accepted(combine(line, using=suppose(known)), known)
        refused(combine(line), "refused: ")


@pytest.mark.parametrize(
    ("known", "reason"),
    [
        (a + b == 0, "not a single quantity"),
        (2 * a == 0, "not a single quantity"),
        (A @ u == 0, "not a single quantity"),
        (1 * u == 0, "not a single quantity"),
        (forall(a, 0 <= a), "only an equation or an inequality can be used"),
        (a == 2 * a, "its substitutions are circular"),
    ],
)
def test_what_cannot_be_substituted_is_refused(known, reason):
    refused(combine(a == 0, using=suppose(known)), reason)


good, bad = Symbol("good", "good(#0)", PROP), Symbol("bad", "bad(#0)", PROP)
v = variable("v", VECTOR)

# Each row is a proposition, the same in other words, and others that are not.
WORDINGS = [
    (a <= b, 0 <= b - a, [b <= a, a < b, a == b, a <= c]),
    (a == b, b - a == 0, [a == -b, a <= b]),
    (u == w, w == u, [u == -w]),
    (a == a, b == b, [u == u]),
    (good(a + a), good(2 * a), [good(a), bad(a + a)]),
    (good(ZERO), good(u - u), [good(0)]),
    (both(a <= b, good(a)), both(a - b <= 0, good(a)), [both(a <= b), both(a <= b, bad(a))]),
    (implies(good(a), bad(a)), implies(good(a + 0), bad(a)), [implies(bad(a), good(a))]),
    (implies(a <= b, good(a)), implies(0 <= b - a, good(a)), [implies(b <= a, good(a))]),
    (forall(i, good(i)), forall(j, good(j)), [forall(k, good(k)), forall(j, good(i))]),
    (forall(t, good(t)), forall(n, good(n)), [forall(k, good(k)), forall(z, good(z))]),
    (forall(u, good(u)), forall(v, good(v)), [forall(a, good(a))]),
    (forall(a, b, a <= b), forall(b, a, b <= a), [forall(b, a, a <= b), forall(a, b, a <= a)]),
    (
        forall(j, Sum(i, f2(i, j)) == 0),
        forall(i, Sum(j, f2(j, i)) == 0),
        [forall(j, Sum(i, f2(i, i)) == 0)],
    ),
]


@pytest.mark.parametrize(("prop", "same", "others"), WORDINGS, ids=[text(w[0]) for w in WORDINGS])
def test_a_proposition_may_be_reworded_but_not_changed(prop, same, others):
    accepted(lemma("it", suppose(prop), same), prop)
    for other in others:
        refused(lemma("it", suppose(prop), other), "this needs")
        refused(lemma("it", suppose(other), prop), "this needs")

"""Seeded random numbers and vectors, over symbols of every kind that can be declared."""

from kernel_support import A, B, N, Q, T, a, b, c, f, f2, g, n, p, t, u, w, z

from theorems.proof.terms import (
    HALF,
    MATRIX,
    VECTOR,
    ZERO,
    Sum,
    Symbol,
    constant,
    define,
    norm,
    sequence,
    sequences,
    sqrt,
    term,
    variable,
)

k = variable("k", first=1)
W, lam = constant("W", MATRIX, space="p"), variable("λ", VECTOR, space="p")
# These bind the very variables that the formulas use, so a capture would change a value.
row = define("row(#0, #1)", a, u, body=Sum(t < T, f2(t, a) * (g(t) @ u)))
x = sequence("x", "x_{#0}", t, lambda x: g(x(t)) + t * x(t))
theta, y = sequences(
    t,
    [Symbol("theta", "θ_{#0}"), Symbol("y", "y_{#0}", VECTOR)],
    lambda theta, y: [
        theta(0) == 2,
        theta(t + 1) == f(theta(t)) + t,
        y(1) == y(0),
        y(t + 2) == theta(t + 2) * y(t + 1) - y(t),
    ],
)


def counter(rng):
    """Often, but not always, a natural number."""
    base = rng.choice([t, n, k, T, N, term(0), term(1), n - t, 2 * n])
    return rng.choice([base, base, base + 1, base + 1, base + 2, base - 1])


def number(rng, depth):
    def below():
        return number(rng, depth - 1)

    if depth == 0:
        return rng.choice(
            [a, b, c, p, z, t, n, k, T, HALF, term(0), term(1), term(-2), theta(n + 1)]
        )
    return rng.choice(
        [
            lambda: number(rng, 0),
            lambda: below() + below(),
            lambda: below() - below(),
            lambda: below() * below(),
            lambda: below() / below(),
            lambda: -below(),
            lambda: below() ** rng.choice([2, 2, 3, 0, n, t + 1, T - 1]),
            lambda: sqrt(below()) ** rng.choice([1, 2]),
            lambda: norm(vector(rng, depth - 1)) ** rng.choice([1, 2]),
            lambda: vector(rng, depth - 1) @ vector(rng, depth - 1),
            lambda: (W @ vector(rng, depth - 1)) @ rng.choice([lam, W @ u]),
            lambda: f(rng.choice([number, vector])(rng, depth - 1)),
            lambda: f2(below(), below()),
            lambda: row(below(), rng.choice([u, w, g(t), x(t)])),
            lambda: Sum(indices(rng), below()),
            lambda: Sum(indices(rng), below() * rng.choice([t, n, k])),
            lambda: Sum(t < T, Sum(n < T, f2(t, n) + number(rng, 0))),
            lambda: Sum(t < T, g(t)) @ Sum(n < T, vector(rng, 0)),
        ]
    )()


def vector(rng, depth):
    def below():
        return vector(rng, depth - 1)

    if depth == 0:
        return rng.choice(
            [u, w, ZERO, g(t), g(k), g(n), x(t), x(n + 1), x(T), x(1), y(T + 1), y(1)]
        )
    return rng.choice(
        [
            lambda: below() + below(),
            lambda: -below() - below(),
            lambda: number(rng, depth - 1) * below(),
            lambda: below() / number(rng, depth - 1),
            lambda: rng.choice([A, A.T, B, Q, Q.T]) @ below(),
            lambda: W.T @ rng.choice([lam, W @ below()]),
            lambda: g(below()),
            lambda: Sum(indices(rng), below()),
        ]
    )()


def indices(rng):
    return rng.choice([t < T, t <= N, t < n, t < 2, n <= t, n < k, k <= T, k <= t, k <= n + 1])

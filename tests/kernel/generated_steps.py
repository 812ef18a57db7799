"""Seeded steps of the kind that people write: each applies a rule whether or not it may."""

import operator
from contextlib import suppress
from random import Random

from exact_models import Model
from kernel_support import A, B, N, Q, T, a, b, f, f2, g, n, p, t, u, w, z
from random_formulas import W, counter, k, lam, number, theta, vector, x, y

from theorems.proof.base.reals import absolute
from theorems.proof.base.vectors import (
    cauchy_schwarz,
    d,
    i,
    in_coordinates,
    square,
    unit_total,
)
from theorems.proof.facts import Fact, suppose
from theorems.proof.kernel import verify
from theorems.proof.printing import text
from theorems.proof.steps import have, lemma
from theorems.proof.terms import (
    HALF,
    ProofError,
    Sum,
    forall,
    implies,
    norm,
    primed,
    sq,
    sqrt,
    substitute,
    term,
    variable,
)

MODELS = [Model(seed) for seed in range(16)]
RELATIONS = [operator.le, operator.le, operator.lt, operator.eq]


def bare(prop, cited=(), weights=(), using=()):
    """The kernel's own rule, which no search repairs."""
    return Fact(prop, "combine", tuple(cited), tuple(weights), tuple(using))


def small(rng):
    return number(rng, rng.choice([0, 1]))


def relation(rng):
    return rng.choice(RELATIONS)(small(rng), small(rng))


def peeling(rng):
    index, last = rng.choice([t, k]), counter(rng)
    each = rng.choice([f(index), index * a, f2(index, n), theta(index)])
    end = substitute(each, {index: last + rng.choice([0, 0, 1, -1])})
    return bare(Sum(index <= last, each) == Sum(index <= last - 1, each) + end)


def powers(rng):
    base, count = small(rng), counter(rng)
    return bare(base**count == base ** rng.choice([1, 1, 2]) * base ** (count - 1))


def unrolling(rng):
    now = counter(rng)
    before = now - rng.choice([1, 1, 1, 0])
    lines = [
        x(now) == g(x(before)) + before * x(before),
        theta(now) == f(theta(before)) + before,
        y(now) == theta(now) * y(before) - y(before - 1),
        theta(now) == 2,
        y(now) == y(0),
    ]
    return bare(rng.choice(lines))


def sums(rng):
    index, last, one, other = rng.choice([t, k]), counter(rng), small(rng), small(rng)
    span, renamed = index <= last, rng.choice([n, k, t])
    lines = [
        Sum(span, one * other) == one * Sum(span, other),
        Sum(span, one) == (last + rng.choice([0, 1])) * one,
        Sum(t < T, f(t) * one) * T == Sum(t < T, f(t)) * Sum(t < T, one),
        Sum(t < T, f(t) * t) * T == Sum(t < T, f(t)) * Sum(t < T, t),
        Sum(span, f(index)) == Sum(renamed <= last, f(renamed)),
        Sum(span, one / (index + 1) + other) == Sum(span, one / (index + 1)) + Sum(span, other),
    ]
    return bare(rng.choice(lines))


def cancelling(rng):
    one, other = small(rng), small(rng)
    lines = [
        one * other / other == one,
        (p * (p + z) + rng.choice([0, 1])) / (p + z) == p,
        sqrt(one) ** 2 == one,
        sqrt(one**2) == one,
        Sum(t < T, f(t) * one / (f(t) ** rng.choice([0, 1]) * one)) == T,
        Sum(t < T, (t + one) / (t + one)) == T,
        (one**2 - other**2) / (one + other) == one + rng.choice([1, -1]) * other,
    ]
    return bare(rng.choice(lines))


def matrices(rng):
    M, other = rng.choice([A, B, Q]), rng.choice([A, A.T, Q, B.T])
    lines = [u @ (M @ w) == w @ (other @ u), 0 <= u @ (M @ u), lam @ (W @ u) == u @ (W.T @ lam)]
    return bare(rng.choice([*lines, (M @ (other @ u)) @ w == u @ (M.T @ (other.T @ w))]))


def signs(rng):
    one, other = small(rng), rng.choice([a, b, z, p, n, T - 1, T - 2, a - b])
    side = rng.choice([one, one * other, one / other, other**2 * one, other + z, other**n])
    known = [suppose(rng.choice(RELATIONS[:3])(0, rng.choice([one, other, -other, z * one])))]
    return bare(rng.choice(RELATIONS[:3])(0, side), using=known[: rng.randrange(2)])


def _weighted(rng):
    cited = [suppose(relation(rng)) for _ in range(rng.choice([1, 1, 2]))]
    weights = [rng.choice([term(1), HALF, p, z, 1 / T, a, term(-1), p - 1]) for _ in cited]
    pairs = list(zip(weights, cited, strict=True))
    left, right = (sum(w * fact.prop.args[side] for w, fact in pairs) for side in (0, 1))
    slack = rng.choice([0, 0, 0, z, p, -z, a, sq(u - w), -sq(u - w), u @ w])
    return rng.choice(RELATIONS)(left, right + slack), cited, weights


def combining(rng):
    return bare(*_weighted(rng))


def substituting(rng):
    formula, value = number(rng, 2), small(rng)
    replaced = rng.choice([a, t, n])
    goal = formula == substitute(formula, {rng.choice([replaced, replaced, b]): value})
    return bare(goal, using=[suppose(replaced == value)])


def instantiating(rng):
    some = rng.choice([vector(rng, 1), W @ u, lam])
    position = rng.choice([counter(rng), i, i + 1, d, d + 1, term(1), HALF, p])
    return rng.choice(
        [
            lambda: bare(0 < p).forall(p)(small(rng)),
            lambda: bare(0 <= z).forall(z)(small(rng)),
            lambda: bare(k <= k**2).forall(k)(position),
            lambda: unit_total(position),
            lambda: in_coordinates(some, some),
            lambda: cauchy_schwarz(some, rng.choice([u, lam])),
            lambda: bare(Sum(t < T, a) == T * a).forall(a)(small(rng)),
        ]
    )()


def generalising(rng):
    bound = rng.choice([a, b, t, p])
    given = suppose(relation(rng))
    return rng.choice([given, given.given(given.prop), bare(0 <= bound)]).forall(bound)


def rewording(rng):
    one, other = rng.choices([t, n, k, p, z, a, variable("j", first=1, last=d)], k=2)
    other = rng.choice([other, primed(one)])
    shape = rng.choice([lambda v: 0 <= v, lambda v: 0 < v, lambda v: v <= v**2])
    return lemma("it", bare(shape(one)).forall(one), forall(other, shape(other)))


def summing(rng):
    index, last = rng.choice([t, k, i]), rng.choice([counter(rng), d, d + 1, N])
    each = rng.choice(
        [
            lambda: suppose(f(index) <= a),
            lambda: suppose(index <= last + rng.choice([0, -1])),
            lambda: suppose(index <= last),
            lambda: bare(0 < p + index),
            lambda: unit_total(index),
        ]
    )()
    return each.summed(index <= last)


def inducting(rng):
    index, slope, start = rng.choice([t, k]), rng.choice([1, 2]), rng.choice([-1, 0, 1])

    def claim(at):
        return at + start <= slope * at

    before = suppose(claim(index))
    step = bare(claim(index + rng.choice([1, 1, 0])), [before], [term(1)])
    base = bare(claim(term(rng.choice([0, 1, 2]))))
    return Fact(forall(index, before.prop), "induction", (base, step))


def splitting(rng):
    one = small(rng)
    goal = rng.choice([0 <= one**2, 0 < one**2, 0 <= one, one <= absolute(one)])
    sides = [rng.choice([0 <= one, 0 < one]), rng.choice([one < 0, one < 0, one < -1, 0 < one])]
    branches = (bare(goal, using=[suppose(side)]).given(side) for side in sides)
    return Fact(goal, "cases", tuple(branches))


def searching(rng):
    """A line as a person writes it, which leaves the arguments and weights to be found."""
    one, other = vector(rng, 0), vector(rng, 0)
    scale = rng.choice([1, 2, 3, HALF, -1, p])
    goal, cited, _ = _weighted(rng)
    return rng.choice(
        [
            lambda: have(goal, by=cited),
            lambda: have(goal, by=cited),
            lambda: have(rng.choice(RELATIONS)(scale * (one @ other), sq(one) + sq(other)), square),
            lambda: have(scale * (one @ other) <= norm(one) * norm(other), by=cauchy_schwarz),
            lambda: have(Sum(t < T, f(t) - f(t + 1)) == f(0) - f(T + rng.choice([0, -1, 1]))),
            lambda: have(rng.choice([peeling, unrolling, cancelling, signs])(rng).prop),
        ]
    )()


KINDS = [
    *(peeling, powers, unrolling, sums, cancelling, matrices, signs, combining, substituting),
    *(instantiating, generalising, rewording, summing, inducting, splitting, searching),
]


def trial(kind, count, seed=0):
    """What the kernel accepts of so many steps, and the first of those that is false, if any."""
    rng, accepted = Random(f"{kind.__name__} {seed}"), []
    for _ in range(count):
        with suppress(ProofError):
            step = kind(rng)
            supposed = sorted(step.supposed, key=text)
            claimed = implies(*supposed, step.prop)
            verify(claimed, step.given(*supposed))
            accepted.append(claimed)
            if any(model.refutes(claimed) for model in MODELS):
                return accepted, text(claimed)
    return accepted, None

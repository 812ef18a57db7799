"""Exact models of the trusted base, smooth and kinked, and the facts that they are to meet."""

from fractions import Fraction
from functools import cache, partial
from random import Random

import numpy as np
import sympy
from exact_models import Model

from theorems.proof.base import calculus, reals, sets, vectors
from theorems.proof.base.calculus import INVERSE_BARRIER, LOG_BARRIER, Barrier, lemma_2_27_for
from theorems.proof.base.reals import absolute, maximum
from theorems.proof.base.sets import A, Q, b
from theorems.proof.base.vectors import i, q
from theorems.proof.facts import Fact, leaves
from theorems.proof.terms import SET, VECTOR, Symbol, constant, sq

v = constant("v", VECTOR)
entry = Symbol("entry", "a_{#0}")


def trusted_in(*things):
    facts = [found for thing in things for found in vars(thing).values() if isinstance(found, Fact)]
    return list({leaf: None for fact in facts for leaf in leaves(fact) if leaf.rule == "base"})


def rational(value):
    return np.vectorize(lambda x: Fraction(str(x)), otypes=[object])(np.array(value, object))


class Box:
    def __init__(self, lower, upper):
        self.lower, self.upper = lower, upper

    def nearest(self, point):
        return np.minimum(self.upper, np.maximum(self.lower, point))

    def __call__(self, point):
        return np.array_equal(self.nearest(point), point)


def world(seed):
    """Sets, a permutation, and an f that is not convex if smooth, and has a kink otherwise."""
    model, is_smooth = Model(seed), seed % 8 < 4
    d, vector = model.d, model.vector
    boxes = [Box(vector([low] * d), vector([high] * d)) for low, high in ((-1, 1), (0, 4), (1, 1))]
    centre = vector([Fraction(1, 4), 4, 0])
    source = list(range(1, d + 1))
    source = [*source[1:], source[0]]  # not its own inverse, if d = 3
    model.samples = {
        SET: boxes,
        VECTOR: [vector(), vector([Fraction(1, d)] * d), *(box.nearest(centre) for box in boxes)],
    }

    def squared(x):
        return (x - centre) @ (x - centre)

    model.meanings |= {
        "member": lambda point, region: region(point),
        "P": lambda region, point: region.nearest(point),
        "simplex": lambda: lambda x: min(x) >= 0 and sum(x) == 1,
        "l1_ball": lambda radius: lambda x: sum(abs(x)) <= radius,
        "permutation": lambda: model.matrix([[n + 1 == s for n in range(d)] for s in source]),
        "source": lambda n: Fraction(source[int(n) - 1]),
        "target": lambda n: Fraction(source.index(n) + 1),
        "differentiable": lambda: is_smooth,
        "f": lambda x: -1 / (1 + squared(x)) if is_smooth else sum(abs(x - centre)),
        "grad": lambda x: (
            2 * (x - centre) / (1 + squared(x)) ** 2
            if is_smooth
            else vector([1 if step >= 0 else -1 for step in x - centre])
        ),
    }
    return model


def schemas():
    """Each schema at formulas with kinks, poles, zeros, and a rectangular matrix."""
    entries = [v[i], absolute(v[i]) - i, 1 / v[i], maximum((A.T @ b)[i], 0), entry(i)]
    functions = [
        (lambda x: sq(x - v), lambda x: 2 * (x - v)),
        (lambda x: sq(x), lambda x: -2 * x + v),
        (lambda x: b @ (A @ x), lambda x: -(A.T @ b)),
        (lambda x: b @ (A @ x), lambda x: A.T @ b),
        (lambda x: absolute(x[1]), lambda x: vectors.e(1)),
    ]
    return [
        *(vectors.vanishing_tail(each * (i - q)) for each in entries),
        *(vectors.by_entries("x", each)[1] for each in entries),
        *(vectors.by_first_entries("x(#0)", each - q)[1] for each in entries),
        *(lemma_2_27_for(*pair) for pair in functions),
    ]


def false_facts_of_worlds():
    facts = trusted_in(reals, vectors, sets) + schemas()
    facts += [leaf for leaf in leaves(calculus.lemma_2_27) if leaf.rule == "base"]
    last, is_last = reals.largest("p", "p", i, 0 < (Q @ v)[i])
    for seed in (2, 5, 3, 4):
        model = world(seed)
        # A premise "for all z" is read on samples, so these must include each true minimiser.
        aims = model.value(v), -100 * model.value(A.T @ b)
        model.samples[VECTOR] += [box.nearest(aim) for box in model.samples[SET] for aim in aims]
        entries = model.value(Q @ v)
        index = max((n + 1 for n in range(model.d) if entries[n] > 0), default=1)
        model.meanings[last.head.name] = partial(Fraction, index)
        yield from (fact.why for fact in [*facts, is_last] if model.refutes(fact.prop))


BARRIERS = {
    "log": (LOG_BARRIER, lambda a: -sympy.log(-a)),
    "inverse": (INVERSE_BARRIER, lambda a: -1 / a),
    "steep": (Barrier(lambda a, log: 3 / (2 * a) ** 2), lambda a: 3 / (2 * a) ** 2),
    "scaled": (Barrier(lambda a, log: log(-a) / -3), lambda a: -sympy.log(-a) / 3),
}


@cache
def _derivatives(name):
    """Of each g_j and of B on R³, from sympy, as functions of a point."""
    xs = sympy.symbols("x:3")
    walls = [sum(x**2 for x in xs) - 6, xs[0] - 2 * xs[1] + xs[2] ** 4 - 3]
    functions = [*walls, sum(map(BARRIERS[name][1], walls))]

    def at(formula):
        exact = cache(lambda *x: rational(formula.xreplace(dict(zip(xs, x, strict=True))).tolist()))
        return lambda x: exact(*map(sympy.Rational, x[:3]))

    gradients = [at(sympy.Matrix([each]).jacobian(xs)) for each in functions]
    hessians = [at(sympy.hessian(each, xs)) for each in functions]
    return at(sympy.Matrix(walls)), gradients, hessians


def program(name, is_smooth):
    """A convex program with a 2×3 matrix and a planted central point, where f may have a kink."""
    model, (walls, gradients, hessians) = Model(2), _derivatives(name)
    vector, rows = model.vector, [[1, 2, -1], [0, 1, 1]]
    matrix, central = model.matrix(rows, "p"), vector(["1/2", "1/4", 0])
    rng, along = Random(0), vector([3, -1, 1])
    slope = -central - vector(gradients[2](central)[0]) / 3 + matrix.T @ vector([2, -1], "p")
    kink = vector([not is_smooth])
    model.samples[VECTOR] = [
        central + Fraction(rng.randint(1, 3) * s, 16) * along for s in (0, 1, -1)
    ]
    pseudoinverse = rational(sympy.Matrix(rows).T.pinv().tolist())
    model.meanings |= {
        "m": lambda: Fraction(2),
        "tau": lambda: Fraction(3),
        "A": lambda: matrix,
        "b": lambda: matrix @ central,
        "pinv_of_transpose": lambda: model.matrix(pseudoinverse, "p"),
        "differentiable": lambda: is_smooth,
        "constraints_differentiable": lambda: True,
        "f": lambda x: x @ x / 2 + slope @ x + abs(kink @ (x - central)),
        "grad": lambda x: x + slope + (1 if kink @ (x - central) >= 0 else -1) * kink,
        "g": lambda j, x: walls(x)[int(j) - 1, 0],
        "grad_g": lambda j, x: vector(gradients[int(j) - 1](x)[0]),
        "hessian_g": lambda j, x: model.matrix(hessians[int(j) - 1](x)),
        "grad_B": lambda x: vector(gradients[2](x)[0]),
        "hessian_B": lambda x: model.matrix(hessians[2](x)),
    }
    assert model.value(BARRIERS[name][0].is_central(vectors.w), {vectors.w.head: central})
    return model


def false_facts_of_programs():
    for name, (barrier, _) in BARRIERS.items():
        models = [program(name, is_smooth) for is_smooth in (True, False)]
        for fact in trusted_in(barrier):
            if any(model.refutes(fact.prop) for model in models):
                yield fact.why

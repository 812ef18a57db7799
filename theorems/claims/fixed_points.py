"""Projected gradient descent stands still exactly at minimisers (Exercise 31)."""

from theorems.claim import claim
from theorems.claims.projections import fact_4_1_i, projection_optimality
from theorems.notes import CHAPTER_4, LECTURE_5, METHODS, SUBGRADIENT
from theorems.proof.base.calculus import f, grad, lemma_2_27, minimises
from theorems.proof.base.sets import P, X, for_all_in, member, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import suppose
from theorems.proof.steps import Proof, calc, have, qed
from theorems.proof.terms import both, define, forall, iff, implies
from theorems.settings import descent
from theorems.settings.descent import convexity, g, gamma, t, x, y

z_in_X, u_in_X = suppose(member(z, X)), suppose(member(u, X))


@claim(
    "The first-order condition for a minimum",
    label="Lemma 2.27",
    given=descent.convex,
    notes=(
        LECTURE_5("(*1)"),
        CHAPTER_4("proof of Fact 4.1"),
        SUBGRADIENT("proof of Forward Target"),
    ),
)
def first_order_optimality() -> Proof:
    """If no feasible direction leads downhill, convexity puts every member above the tangent and
    so above u. The converse is a limit; the notes cite it, and it is in the trusted base."""
    uphill = for_all_in(z, X, 0 <= grad(u) @ (z - u))
    return qed(
        for_all_in(u, X, iff(uphill, minimises(u, X))),
        calc(f(u))
        .le(f(u) + grad(u) @ (z - u), by=suppose(uphill)(z_in_X))
        .le(f(z), by=convexity(u, z)),
        lemma_2_27(X, u_in_X, suppose(minimises(u, X))),
    )


@claim(
    "A fixed point is a minimiser",
    label="Exercise 31",
    given=descent.resting,
    notes=CHAPTER_4("Lemma (Ex 31)"),
)
def exercise_31() -> Proof:
    """If the projection undoes the whole gradient step, then −γg_t makes an obtuse angle with
    every feasible direction. None of them leads downhill, and f is convex."""
    stands_still = suppose(x(t + 1) == x(t))
    return qed(
        forall(t, implies(x(t + 1) == x(t), minimises(x(t), X))),
        calc(f(x(t)))
        .le(f(z) - g(t) @ (z - x(t)), by=convexity(x(t), z))
        .eq(f(z) + (z - x(t + 1)) @ (y(t + 1) - x(t + 1)) / gamma, using=stands_still)
        .le(f(z), by=1 / gamma * fact_4_1_i(X, y(t + 1), z_in_X)),
    )


@claim(
    "The gradient map vanishes exactly at minimisers",
    given=descent.convex,
    notes=METHODS("Projected gradient descent"),
)
def gradient_map_vanishes() -> Proof:
    """The gradient map G is the projected step divided by its size. It is zero when u is its own
    projection, which is the obtuse-angle condition, which is the first-order condition."""
    stepped = u - gamma * grad(u)
    G = define("G(#0)", u, body=(u - P(X, stepped)) / gamma)
    if_uphill, only_if_uphill = first_order_optimality(u_in_X)

    stays = have(P(X, stepped) == u, by=gamma * suppose(G(u) == 0))
    uphill = have(
        0 <= grad(u) @ (z - u), by=1 / gamma * fact_4_1_i(X, stepped, z_in_X), using=stays
    )
    obtuse = have(
        (z - u) @ (stepped - u) <= 0, by=gamma * only_if_uphill(suppose(minimises(u, X)), z_in_X)
    )
    returns = projection_optimality(X, stepped, u_in_X)[1](obtuse.given(z_in_X.prop).forall(z))
    return qed(
        both(
            forall(t, x(t) - gamma * G(x(t)) == x(t + 1)),
            for_all_in(u, X, iff(G(u) == 0, minimises(u, X))),
        ),
        have(x(t) - gamma * G(x(t)) == x(t + 1), why="the definition of G"),
        if_uphill(uphill.given(z_in_X.prop).forall(z)),
        have(G(u) == 0, using=returns),
    )

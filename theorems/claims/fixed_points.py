"""Projected gradient descent stands still exactly at minimisers (Exercise 31 and its converse)."""

from theorems.claims.projections import fact_4_1_i, projection_optimality
from theorems.settings.descent import *
from theorems.vocabulary import *

# v @ w is vᵀw, g(t) is ∇f(x_t), and minimises(u, X) says that f(u) ≤ f(z) for every z in X.
# The run is y_{t+1} = x_t − γ g_t, x_{t+1} = Π_X(y_{t+1}).
# Given, in every claim here: f is convex.


@claim(
    "The first-order condition for a minimum",
    label="Lemma 2.27",
    given=convex,
    notes=(
        LECTURE_5("(*1)"),
        CHAPTER_4("proof of Fact 4.1"),
        SUBGRADIENT("proof of Forward Target"),
    ),
)
def first_order_optimality() -> Proof:
    """If no feasible direction leads downhill, convexity puts every member above the tangent and
    so above u. Conversely, at a minimiser f(u + s(z − u)) − f(u) ≥ 0; divide by s and let s → 0.
    Limits are beyond the checker, so that half is taken on trust, as Chapter 4 takes it."""
    uphill = for_all_in(z, X, 0 <= grad(u) @ (z - u))
    sufficient = (
        calc(f(u), "If no feasible direction leads downhill, u is a minimiser")
        .le(f(u) + grad(u) @ (z - u), by=suppose(uphill))
        .le(f(z), by=convexity)
    )
    with part("At a minimiser none does: this half is assumed"), supposing(minimises(u, X)):
        necessary = have(uphill, by=lemma_2_27, why="taken on trust")
    return qed(for_all_in(u, X, iff(uphill, minimises(u, X))), sufficient, necessary)


@claim(
    "A fixed point is a minimiser",
    label="Exercise 31",
    given=resting,
    notes=CHAPTER_4("Lemma (Ex 31)"),
)
def exercise_31() -> Proof:
    """If the projection undoes the whole gradient step, then −γg_t makes an obtuse angle with
    every feasible direction. None of them leads downhill, and f is convex."""
    stands_still = x(t + 1) == x(t)
    obtuse = (
        calc(-(gamma * (g(t) @ (z - x(t)))), "No direction into X leads downhill")
        .eq((z - x(t + 1)) @ (y(t + 1) - x(t + 1)), by=suppose(stands_still))
        .le(0, by=fact_4_1_i, why="x_{t+1} is the projection of y_{t+1}")
    )
    least = (
        calc(f(x(t)), "So no point of X is lower")
        .le(f(x(t)) + g(t) @ (z - x(t)), by=obtuse, why="divide by γ > 0")
        .le(f(z), by=convexity)
    )
    return qed(forall(t, implies(stands_still, minimises(x(t), X))), least)


@claim(
    "The gradient map vanishes exactly at minimisers",
    given=convex,
    notes=METHODS("Projected gradient descent"),
)
def gradient_map_vanishes() -> Proof:
    """The gradient map G is the projected step divided by its size. It is zero when u is its own
    projection, which is the obtuse-angle condition, which is the first-order condition."""
    stepped = u - gamma * grad(u)
    G = define("G(#0)", u, body=(u - P(X, stepped)) / gamma)
    uphill = for_all_in(z, X, 0 <= grad(u) @ (z - u))
    obtuse = for_all_in(z, X, (z - u) @ (stepped - u) <= 0)
    is_step = have(x(t) - gamma * G(x(t)) == x(t + 1), why="the definition of G")

    stays = have(P(X, stepped) == u, by=suppose(G(u) == 0))
    none_downhill = have(uphill, by=[fact_4_1_i, stays])
    is_least = have(minimises(u, X), by=[first_order_optimality, none_downhill])

    all_obtuse = have(obtuse, by=[first_order_optimality, suppose(minimises(u, X))])
    returns = have(P(X, stepped) == u, by=[projection_optimality, all_obtuse])
    return qed(
        both(forall(t, is_step.prop), for_all_in(u, X, iff(G(u) == 0, minimises(u, X)))),
        part("The projected step is a step along G", is_step),
        part("Where G vanishes, f is least", is_least),
        part("Where f is least, G vanishes", have(G(u) == 0, by=returns)),
    )

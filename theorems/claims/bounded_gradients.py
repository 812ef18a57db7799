"""Convex f with bounded gradients: the average of T iterates is within RB/√T (Theorem 4.2)."""

from theorems.claim import claim
from theorems.claims.projections import fact_4_1_ii
from theorems.notes import BLACKBOARD, CHAPTER_4, LECTURE_5, SUBGRADIENT
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import take_roots
from theorems.proof.base.sets import X, for_all_in, member, z
from theorems.proof.base.vectors import cauchy_schwarz, square, u
from theorems.proof.facts import suppose
from theorems.proof.lemmas import telescope
from theorems.proof.steps import Proof, calc, have, qed
from theorems.proof.terms import Sum, forall, norm, sq, sqrt
from theorems.settings import descent
from theorems.settings.descent import (
    B,
    R,
    T,
    bounded_gradient,
    convexity,
    f_star,
    g,
    gamma,
    in_X,
    mean,
    near_start,
    r,
    t,
    tuned_step,
    x,
    x_star,
    x_star_in_X,
    y,
)


@claim(
    "The vanilla bound for one step",
    given=descent.maybe_kinked,
    notes=(
        CHAPTER_4("proofs of Theorem 4.2 and Lemma 4.4"),
        LECTURE_5("Vanilla Analysis"),
        BLACKBOARD("convergence analysis"),
    ),
)
def vanilla_bound() -> Proof:
    """For the gradient step alone this is an identity. Projecting then brings the point closer
    to x*, by at least the square of how far it moved."""
    moved = sq(y(t + 1) - x(t + 1))
    bound = (gamma**2 * sq(g(t)) + r(t) - r(t + 1) - moved) / (2 * gamma)
    return qed(
        forall(t, g(t) @ (x(t) - x_star) <= bound),
        calc(g(t) @ (x(t) - x_star))
        .eq(
            (gamma**2 * sq(g(t)) + r(t) - sq(y(t + 1) - x_star)) / (2 * gamma),
            why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖²",
        )
        .le(bound, by=1 / (2 * gamma) * fact_4_1_ii(X, y(t + 1), x_star_in_X)),
    )


@claim(
    "The gaps add up to a telescoping sum",
    given=descent.maybe_kinked,
    notes=(LECTURE_5("Vanilla Analysis"), BLACKBOARD("convergence analysis")),
)
def summed_gaps() -> Proof:
    """Convexity bounds each gap by the vanilla bound. Added up, the distances cancel in pairs."""
    each = (
        calc(f(x(t)) - f_star)
        .le(g(t) @ (x(t) - x_star), by=convexity(x(t), x_star))
        .le(
            gamma / 2 * sq(g(t)) + (r(t) - r(t + 1)) / (2 * gamma),
            by=[vanilla_bound(t), 1 / (2 * gamma) * square(y(t + 1) - x(t + 1))],
        )
    )
    gradients = gamma / 2 * Sum(t < T, sq(g(t)))
    return qed(
        Sum(t < T, f(x(t)) - f_star) <= gradients + r(0) / (2 * gamma),
        calc(Sum(t < T, f(x(t)) - f_star))
        .le(
            gradients + (r(0) - r(T)) / (2 * gamma),
            by=[each.summed(t < T), 1 / (2 * gamma) * telescope(r, t, T)],
        )
        .le(gradients + r(0) / (2 * gamma), by=1 / (2 * gamma) * square(x(T) - x_star)),
    )


@claim(
    "Jensen's inequality for the average",
    given=descent.maybe_kinked,
    notes=(BLACKBOARD("Jensen's inequality"), LECTURE_5("Vanilla Analysis")),
)
def jensen() -> Proof:
    """Every iterate lies above the tangent at their average x̄, and along the tangent the
    deviations from x̄ cancel."""
    return qed(
        f(mean) <= Sum(t < T, f(x(t))) / T,
        calc(f(mean))
        .eq(Sum(t < T, f(mean) + grad(mean) @ (x(t) - mean)) / T, why="the deviations sum to 0")
        .le(Sum(t < T, f(x(t))) / T, by=1 / T * convexity(mean, x(t)).summed(t < T)),
    )


@claim(
    "The averaged iterate, for any constant step",
    given=descent.maybe_kinked,
    notes=BLACKBOARD("convergence analysis"),
    is_bound=True,
)
def averaged_iterate_bound() -> Proof:
    """Jensen's inequality turns the sum of the gaps into the gap of the average. The second term
    does not shrink with T, so a constant step alone promises no convergence."""
    bound = r(0) / (2 * gamma * T) + gamma / (2 * T) * Sum(t < T, sq(g(t)))
    return qed(
        f(mean) - f_star <= bound,
        calc(f(mean) - f_star)
        .le(Sum(t < T, f(x(t)) - f_star) / T, by=jensen())
        .le(bound, by=1 / T * summed_gaps()),
    )


@claim(
    "A bounded gradient makes f Lipschitz",
    given=descent.lipschitz,
    notes=LECTURE_5("Lipschitz Convex"),
)
def bounded_gradient_is_lipschitz() -> Proof:
    """From u, f can fall no faster than its tangent does, and the tangent's slope is at most B."""
    bounded = bounded_gradient(suppose(member(u, X)))
    slope = take_roots(norm(grad(u)), B, have(0 <= B), bounded)
    return qed(
        for_all_in(u, X, forall(z, f(u) - f(z) <= B * norm(u - z))),
        calc(f(u) - f(z))
        .le(grad(u) @ (u - z), by=convexity(u, z))
        .le(norm(grad(u)) * norm(u - z), by=cauchy_schwarz(grad(u), u - z))
        .le(B * norm(u - z), by=norm(u - z) * slope),
    )


@claim(
    "Bounded gradients give RB/√T",
    label="Theorem 4.2",
    given=descent.lipschitz,
    notes=(CHAPTER_4("Theorem 4.2"), LECTURE_5("Lipschitz Convex"), SUBGRADIENT("Bounds")),
    is_bound=True,
)
def theorem_4_2() -> Proof:
    """A long step pays for its gradients and a short one for its distance. The step R/(B√T)
    makes the two payments equal."""
    average_gap = Sum(t < T, f(x(t)) - f_star) / T
    gradients = have(sq(g(t)) <= B**2, by=bounded_gradient(in_X(t))).summed(t < T)
    return qed(
        average_gap <= R * B / sqrt(T),
        calc(average_gap)
        .le(
            gamma / (2 * T) * Sum(t < T, sq(g(t))) + r(0) / (2 * gamma * T),
            by=1 / T * summed_gaps(),
        )
        .le(
            gamma * B**2 / 2 + R**2 / (2 * gamma * T),
            by=[gamma / (2 * T) * gradients, 1 / (2 * gamma * T) * near_start],
        )
        .eq(R * B / sqrt(T), using=tuned_step),
    )

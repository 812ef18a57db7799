"""Convex f with bounded gradients: the average of T gaps is at most RB/√T (Theorem 4.2)."""

from theorems.claims.projections import fact_4_1_ii
from theorems.settings.descent import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², v @ w is vᵀw, g(t) is ∇f(x_t), r(t) is ‖x_t − x*‖², gap(t) is f(x_t) − f(x*).
# The run is y_{t+1} = x_t − γ g_t, x_{t+1} = Π_X(y_{t+1}).
# Given maybe_kinked: f is convex, and x* minimises it over X. Given lipschitz: also ‖∇f‖ ≤ B on X
# (bounded_gradient), ‖x_0 − x*‖ ≤ R (near_start), x_0 ∈ X and so each x_t (in_X),
# and γ = R/(B√T) (tuned_step).


@claim(
    "The vanilla bound for one step",
    given=maybe_kinked,
    notes=(
        CHAPTER_4("proofs of Theorem 4.2 and Lemma 4.4"),
        LECTURE_5("Vanilla Analysis"),
        BLACKBOARD("convergence analysis"),
    ),
)
def vanilla_bound() -> Proof:
    """For the gradient step alone this is an identity. Projecting then lowers the squared distance
    to x*, by at least the square of how far the point moved."""
    moved = sq(y(t + 1) - x(t + 1))
    bound = (gamma**2 * sq(g(t)) + r(t) - r(t + 1) - moved) / (2 * gamma)
    return qed(
        forall(t, g(t) @ (x(t) - x_star) <= bound),
        calc(g(t) @ (x(t) - x_star))
        .eq(
            (gamma**2 * sq(g(t)) + r(t) - sq(y(t + 1) - x_star)) / (2 * gamma),
            why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖², for v = γg_t and w = x_t − x*",
        )
        .le(bound, by=fact_4_1_ii),
    )


@claim(
    "The gaps add up to a telescoping sum",
    given=maybe_kinked,
    notes=(LECTURE_5("Vanilla Analysis"), BLACKBOARD("convergence analysis")),
)
def summed_gaps() -> Proof:
    """Convexity bounds each gap by the vanilla bound. Added up, the distances cancel in pairs."""
    one_step = (
        calc(gap(t), "One step's gap is at most a telescoping term plus a gradient term")
        .le(g(t) @ (x(t) - x_star), by=convexity)
        .le(gamma / 2 * sq(g(t)) + (r(t) - r(t + 1)) / (2 * gamma), by=vanilla_bound)
    )
    gradients = gamma / 2 * Sum(t < T, sq(g(t)))
    return qed(
        Sum(t < T, gap(t)) <= gradients + r(0) / (2 * gamma),
        calc(Sum(t < T, gap(t)), "Add up the steps")
        .le(gradients + (r(0) - r(T)) / (2 * gamma), by=one_step, why="the sum telescopes")
        .le(gradients + r(0) / (2 * gamma), why="drop the last distance"),
    )


@claim(
    "Jensen's inequality for the average",
    given=maybe_kinked,
    notes=(BLACKBOARD("Jensen's inequality"), LECTURE_5("Vanilla Analysis")),
)
def jensen() -> Proof:
    """Every iterate lies above the tangent at their average x̄, and along the tangent the
    deviations from x̄ cancel."""
    return qed(
        f(mean) <= Sum(t < T, f(x(t))) / T,
        calc(f(mean))
        .eq(Sum(t < T, f(mean) + grad(mean) @ (x(t) - mean)) / T, why="the deviations sum to 0")
        .le(Sum(t < T, f(x(t))) / T, by=convexity),
    )


@claim(
    "The averaged iterate, for any constant step",
    given=maybe_kinked,
    notes=BLACKBOARD("convergence analysis"),
    is_bound=True,
)
def averaged_iterate_bound() -> Proof:
    """Jensen's inequality turns the sum of the gaps into the gap of the average. The second term
    does not shrink with T, so a constant step alone promises no convergence."""
    bound = r(0) / (2 * gamma * T) + gamma / (2 * T) * Sum(t < T, sq(g(t)))
    return qed(
        f(mean) - f_star <= bound,
        calc(f(mean) - f_star).le(Sum(t < T, gap(t)) / T, by=jensen).le(bound, by=summed_gaps),
    )


@claim(
    "A bounded gradient makes f Lipschitz",
    given=lipschitz,
    notes=LECTURE_5("Lipschitz Convex"),
)
def bounded_gradient_is_lipschitz() -> Proof:
    """From u, f can fall no faster than its tangent does, and the tangent's slope is at most B."""
    return qed(
        for_all_in(u, X, forall(z, f(u) - f(z) <= B * norm(u - z))),
        calc(f(u) - f(z))
        .le(grad(u) @ (u - z), by=convexity)
        .le(norm(grad(u)) * norm(u - z), by=cauchy_schwarz)
        .le(B * norm(u - z), by=bounded_gradient),
    )


@claim(
    "Bounded gradients give RB/√T",
    label="Theorem 4.2",
    given=lipschitz,
    notes=(CHAPTER_4("Theorem 4.2"), LECTURE_5("Lipschitz Convex"), SUBGRADIENT("Bounds")),
    is_bound=True,
)
def theorem_4_2() -> Proof:
    """Argue as without a constraint: the projection only brings the point closer to x*. The mean
    gap is then at most γB²/2 + R²/(2γT), and the step γ = R/(B√T) makes the two terms equal."""
    with part("Projecting does not move away from x*"):
        closer = have(r(t + 1) <= sq(y(t + 1) - x_star), by=fact_4_1_ii)
    one_step = (
        calc(gap(t), "So one step's gap is at most a telescoping term plus a gradient term")
        .le(g(t) @ (x(t) - x_star), by=convexity)
        .eq(
            (gamma**2 * sq(g(t)) + r(t) - sq(y(t + 1) - x_star)) / (2 * gamma),
            why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖², for v = γg_t and w = x_t − x*",
        )
        .le((gamma**2 * B**2 + r(t) - r(t + 1)) / (2 * gamma), by=[closer, bounded_gradient, in_X])
    )
    average_gap = Sum(t < T, gap(t)) / T
    return qed(
        average_gap <= R * B / sqrt(T),
        calc(average_gap, "Average over the steps")
        .le(
            gamma * B**2 / 2 + (r(0) - r(T)) / (2 * gamma * T),
            by=one_step,
            why="the sum telescopes",
        )
        .le(gamma * B**2 / 2 + R**2 / (2 * gamma * T), by=near_start, why="drop the last distance")
        .eq(R * B / sqrt(T), by=tuned_step),
    )

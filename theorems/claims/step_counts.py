"""How many steps reach a gap of ε: the three rates, solved for T."""

from theorems.claims.bounded_gradients import jensen, theorem_4_2
from theorems.claims.smooth import lemma_4_4
from theorems.claims.strongly_convex import rho, theorem_4_5_ii
from theorems.settings.descent import *
from theorems.vocabulary import *

# r(t) is ‖x_t − x*‖², gap(t) is f(x_t) − f(x*), mean is the average iterate, and rho is 1 − μ/L.
epsilon = variable("epsilon", look="ε", sign=POSITIVE)


@claim(
    "With bounded gradients, O(1/ε²) steps suffice",
    given=lipschitz,
    notes=(CHAPTER_4("Bounded gradients"), SUBGRADIENT("Bounds")),
)
def steps_bounded_gradients() -> Proof:
    """Solve RB/√T ≤ ε for T."""
    enough = R**2 * B**2 / epsilon**2 <= T
    return qed(
        forall(epsilon, implies(enough, f(mean) - f_star <= epsilon)),
        calc(f(mean) - f_star)
        .le(Sum(t < T, gap(t)) / T, by=jensen)
        .le(R * B / sqrt(T), by=theorem_4_2)
        .le(epsilon, by=suppose(enough), why="take square roots"),
    )


@claim(
    "For a smooth function, O(1/ε) steps suffice",
    given=smooth_convex,
    notes=CHAPTER_4("Smooth convex function"),
)
def steps_smooth() -> Proof:
    """Solve L‖x_0 − x*‖²/(2T) ≤ ε for T."""
    enough = L * r(0) / (2 * epsilon) <= T
    return qed(
        forall(epsilon, implies(enough, gap(T) <= epsilon)),
        calc(gap(T)).le(L / (2 * T) * r(0), by=lemma_4_4).le(epsilon, by=suppose(enough)),
    )


@claim(
    "With strong convexity, O(log(1/ε)) steps suffice",
    given=strongly_convex,
    notes=CHAPTER_4("Smooth and strongly convex f"),
)
def steps_strongly_convex() -> Proof:
    """Both terms of Theorem 4.5(ii) shrink at least like the square root of (1 − μ/L)^T. As
    1 − c ≤ exp(−c), that root is at most exp(−μT/(2L)), and so at most 1/s once T ≥ (2L/μ) log s.
    This fact about the exponential is assumed here, and only tested on numbers. It is used for
    s = max(C/ε, 1), whose logarithm is defined even when the start is optimal and C = 0."""
    slope, distance, root = norm(grad(x_star)), norm(x(0) - x_star), sqrt(rho**T)
    size = let("C", slope * distance + L / 2 * r(0))
    factor = maximum(size / epsilon, 1)  # max_of says that it is at least each of the two
    enough = 2 * L / mu * log(factor) <= T
    s = variable("s")
    decay = assumption(
        "the root decays exponentially",
        forall(s, implies(1 <= s, 2 * L / mu * log(s) <= T, s * root <= 1)),
    )
    below_root = have(rho**T <= root, why="a number between 0 and 1 is at most its root")
    one_rate = (
        calc(gap(T), "Both terms shrink like the root")
        .le(slope * root * distance + L / 2 * rho**T * r(0), by=theorem_4_5_ii)
        .le(size * root, by=below_root)
    )
    small = (
        calc(size * root, "After enough steps, C times the root is at most ε")
        .le(epsilon * factor * root, by=max_of)
        .le(epsilon, by=[decay, max_of, suppose(enough)])
    )
    return qed(
        forall(epsilon, implies(enough, gap(T) <= epsilon)),
        have(gap(T) <= epsilon, by=[one_rate, small]),
    )

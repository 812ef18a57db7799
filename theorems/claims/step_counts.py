"""How many steps reach a gap of ε: the three rates, solved for T."""

from theorems.claim import claim
from theorems.claims.bounded_gradients import jensen, theorem_4_2
from theorems.claims.smooth import lemma_4_4
from theorems.claims.strongly_convex import rho, theorem_4_5_ii
from theorems.notes import CHAPTER_4, SUBGRADIENT
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import log, max_of, maximum, take_roots
from theorems.proof.base.vectors import square
from theorems.proof.facts import assumption, suppose
from theorems.proof.lemmas import times
from theorems.proof.steps import Proof, calc, have, induction, qed
from theorems.proof.terms import POSITIVE, Sum, forall, implies, let, norm, sqrt, variable
from theorems.settings import descent
from theorems.settings.descent import B, L, R, T, f_star, mean, mu, mu_at_most_L, r, t, x, x_star

epsilon = variable("epsilon", look="ε", sign=POSITIVE)


@claim(
    "Bounded gradients need O(1/ε²) steps",
    given=descent.lipschitz,
    notes=(CHAPTER_4("Bounded gradients"), SUBGRADIENT("Bounds")),
)
def steps_bounded_gradients() -> Proof:
    """Solve RB/√T ≤ ε for T."""
    enough = R**2 * B**2 / epsilon**2 <= T
    squared = have((R * B / sqrt(T)) ** 2 <= epsilon**2, by=epsilon**2 / T * suppose(enough))
    return qed(
        forall(epsilon, implies(enough, f(mean) - f_star <= epsilon)),
        calc(f(mean) - f_star)
        .le(Sum(t < T, f(x(t)) - f_star) / T, by=jensen())
        .le(R * B / sqrt(T), by=theorem_4_2())
        .le(epsilon, by=take_roots(R * B / sqrt(T), epsilon, have(0 <= epsilon), squared)),
    )


@claim(
    "A smooth function needs O(1/ε) steps",
    given=descent.smooth_convex,
    notes=CHAPTER_4("Smooth convex function"),
)
def steps_smooth() -> Proof:
    """Solve L‖x_0 − x*‖²/(2T) ≤ ε for T."""
    enough = L * r(0) / (2 * epsilon) <= T
    return qed(
        forall(epsilon, implies(enough, f(x(T)) - f_star <= epsilon)),
        calc(f(x(T)) - f_star)
        .le(L / (2 * T) * r(0), by=lemma_4_4())
        .le(epsilon, by=epsilon / T * suppose(enough)),
    )


@claim(
    "Strong convexity needs O(log(1/ε)) steps",
    given=descent.strongly_convex,
    notes=CHAPTER_4("Smooth and strongly convex f"),
)
def steps_strongly_convex() -> Proof:
    """Both terms of Theorem 4.5(ii) shrink at least like the square root of (1 − μ/L)^T. That
    root is at most exp(−μT/(2L)), a fact about the exponential that the kernel does not know."""
    distance = norm(x(0) - x_star)
    C = let("C", norm(grad(x_star)) * distance + L / 2 * r(0))
    root = sqrt(rho**T)
    # The maximum keeps the logarithm defined when the start is already optimal.
    factor = maximum(C / epsilon, 1)
    enough = 2 * L / mu * log(factor) <= T
    a = variable("s", look="a")
    decay = assumption(
        "(1 − μ/L)^(T/2) ≤ exp(−μT/(2L)), and so is at most 1/a once T ≥ (2L/μ) log a",
        forall(a, implies(1 <= a, 2 * L / mu * log(a) <= T, a * root <= 1)),
    )
    covers, at_least_one, _ = max_of(C / epsilon, 1)
    below_one = induction(
        t,
        rho**t <= 1,
        base=have(rho**0 <= 1),
        step=lambda before: have(rho ** (t + 1) <= 1, by=rho * before, using=mu_at_most_L),
    )
    root_below_one = take_roots(root, 1, have(0 <= rho**0), below_one(T), using=mu_at_most_L)
    return qed(
        forall(epsilon, implies(enough, f(x(T)) - f_star <= epsilon)),
        calc(f(x(T)) - f_star, using=mu_at_most_L)
        .le(norm(grad(x_star)) * root * distance + L / 2 * rho**T * r(0), by=theorem_4_5_ii(T))
        .le(C * root, by=L / 2 * root * times(square(x(0) - x_star), root_below_one))
        .le(epsilon * factor * root, by=epsilon * root * covers)
        .le(epsilon, by=epsilon * decay(factor, at_least_one, suppose(enough))),
    )

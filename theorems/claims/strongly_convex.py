"""Smooth and strongly convex f: the distance and the gap shrink geometrically (Theorem 4.5)."""

from theorems.claim import claim
from theorems.claims.bounded_gradients import vanilla_bound
from theorems.claims.smooth import lemma_4_3
from theorems.notes import CHAPTER_4
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import take_roots
from theorems.proof.base.vectors import cauchy_schwarz
from theorems.proof.steps import Proof, calc, have, induction, qed
from theorems.proof.terms import forall, norm, sq, sqrt
from theorems.settings import descent
from theorems.settings.descent import (
    L,
    f_star,
    g,
    mu,
    mu_at_most_L,
    optimality,
    projected,
    r,
    smoothness,
    step_1_over_L,
    strong_convexity,
    t,
    x,
    x_star,
    y,
)

rho = 1 - mu / L


@claim(
    "The distance shrinks geometrically",
    label="Theorem 4.5(i)",
    given=descent.strongly_convex,
    notes=CHAPTER_4("Theorem 4.5"),
    is_bound=True,
)
def theorem_4_5_i() -> Proof:
    """Strong convexity puts a factor 1 − μ/L into the vanilla bound, along with some noise.
    Sufficient decrease shows that the noise is not positive."""
    undone = sq(y(t + 1) - x(t + 1))
    return qed(
        forall(t, r(t + 1) <= rho * r(t)),
        calc(r(t + 1), using=step_1_over_L)
        .le(
            r(t) - 2 / L * (g(t) @ (x(t) - x_star)) + sq(g(t)) / L**2 - undone,
            by=2 / L * vanilla_bound(t),
        )
        .le(
            rho * r(t) + 2 / L * (f_star - f(x(t))) + sq(g(t)) / L**2 - undone,
            by=2 / L * strong_convexity(x(t), x_star),
        )
        .le(rho * r(t) + 2 / L * (f_star - f(x(t + 1))), by=2 / L * lemma_4_3(t))
        .le(rho * r(t), by=2 / L * optimality(projected(t))),
    )


@claim(
    "The gap shrinks geometrically",
    label="Theorem 4.5(ii)",
    given=descent.strongly_convex,
    notes=CHAPTER_4("Theorem 4.5"),
    is_bound=True,
)
def theorem_4_5_ii() -> Proof:
    """Repeat part (i), then use smoothness at x*. Under a constraint the gradient there need not
    vanish, and it leaves a term in the distance itself, which shrinks half as fast."""
    contracted = induction(
        t,
        r(t) <= rho**t * r(0),
        base=have(r(0) <= rho**0 * r(0)),
        step=lambda before: have(
            r(t + 1) <= rho ** (t + 1) * r(0),
            by=[theorem_4_5_i(t), rho * before],
            using=mu_at_most_L,
        ),
    )(t)
    slope, offset = grad(x_star), x(t) - x_star
    reach = sqrt(rho**t) * norm(x(0) - x_star)
    near = take_roots(
        norm(offset), reach, have(0 <= reach, using=mu_at_most_L), contracted, using=mu_at_most_L
    )
    bound = norm(slope) * reach + L / 2 * rho**t * r(0)
    return qed(
        forall(t, f(x(t)) - f_star <= bound),
        calc(f(x(t)) - f_star, using=mu_at_most_L)
        .le(slope @ offset + L / 2 * r(t), by=smoothness(x_star, x(t)))
        .le(norm(slope) * norm(offset) + L / 2 * r(t), by=cauchy_schwarz(slope, offset))
        .le(bound, by=[norm(slope) * near, L / 2 * contracted]),
    )

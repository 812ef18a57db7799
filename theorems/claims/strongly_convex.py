"""Smooth and strongly convex f: the distance and the gap shrink geometrically (Theorem 4.5)."""

from theorems.claims.bounded_gradients import vanilla_bound
from theorems.claims.smooth import lemma_4_3
from theorems.settings.descent import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², v @ w is vᵀw, g(t) is ∇f(x_t), r(t) is ‖x_t − x*‖², gap(t) is f(x_t) − f(x*).
# The run is y_{t+1} = x_t − γ g_t, x_{t+1} = Π_X(y_{t+1}).
# Given: f is L-smooth and μ-strongly convex, γ = 1/L, and x* minimises f over X (optimality).
rho = 1 - mu / L


@claim(
    "The distance shrinks geometrically",
    label="Theorem 4.5(i)",
    given=strongly_convex,
    notes=CHAPTER_4("Theorem 4.5"),
    is_bound=True,
)
def theorem_4_5_i() -> Proof:
    """Strong convexity puts a factor 1 − μ/L into the vanilla bound, along with some noise N_t.
    Sufficient decrease shows that the noise is not positive."""
    undone = sq(y(t + 1) - x(t + 1))
    noise = let("N_{#0}", 2 / L * (f_star - f(x(t))) + sq(g(t)) / L**2 - undone)
    shrinks = (
        calc(r(t + 1), "The distance shrinks, up to the noise")
        .le(
            r(t) - 2 / L * (g(t) @ (x(t) - x_star)) + sq(g(t)) / L**2 - undone,
            by=vanilla_bound,
            why="multiply by 2γ = 2/L, and rearrange",
        )
        .le(rho * r(t) + noise, by=strong_convexity)
    )
    harmless = (
        calc(noise, "The noise is not positive")
        .le(2 / L * (f_star - f(x(t + 1))), by=lemma_4_3, why="multiplied by 2/L")
        .le(0, by=optimality, why="x_{t+1} is a projection, so it is in X")
    )
    contracts = r(t + 1) <= rho * r(t)
    return qed(forall(t, contracts), have(contracts, by=[shrinks, harmless]))


@claim(
    "The gap shrinks geometrically",
    label="Theorem 4.5(ii)",
    given=strongly_convex,
    notes=CHAPTER_4("Theorem 4.5"),
    is_bound=True,
)
def theorem_4_5_ii() -> Proof:
    """Repeat part (i), then use smoothness at x*. Under a constraint the gradient there need not
    vanish, and it leaves a term in the distance itself, which shrinks half as fast."""
    with part("The distance after t steps"):
        squared = induction(t, r(t) <= rho**t * r(0), by=[theorem_4_5_i, mu_at_most_L])
        near = have(
            norm(x(t) - x_star) <= sqrt(rho**t) * norm(x(0) - x_star),
            by=squared,
            why="take square roots",
        )
    bound = norm(grad(x_star)) * (sqrt(rho**t) * norm(x(0) - x_star)) + L / 2 * rho**t * r(0)
    return qed(
        forall(t, gap(t) <= bound),
        calc(gap(t), "The gap at that distance")
        .le(grad(x_star) @ (x(t) - x_star) + L / 2 * r(t), by=smoothness)
        .le(norm(grad(x_star)) * norm(x(t) - x_star) + L / 2 * r(t), by=cauchy_schwarz)
        .le(bound, by=[near, squared]),
    )

"""The projected subgradient method keeps the rates GR/√T and, if f is strongly convex, O(1/T)."""

from theorems.claims.projections import fact_4_1_i, fact_4_1_ii
from theorems.proof.lemmas import telescope
from theorems.settings.subgradient import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², v @ w is ⟨v, w⟩, alpha(k) is α_k, step is a constant α, and mean is x̄.
# z is any member of S, where the notes write x* or y.
push = alpha(k) * g(k)  # the step before projecting: x_{k+1} = Π_S(x_k − push)
move = x(k) - x(k + 1)  # the step after projecting


def r(index: Term | int, point: Term = z) -> Term:
    """The squared distance from an iterate to z, or to another point."""
    return sq(x(index) - point)


@claim("Forward Target", given=any_steps, notes=SUBGRADIENT("(Forward Target)"))
def forward_target() -> Proof:
    """The next iterate is the projection of x_k − α_k g_k, so the angle there is obtuse. This
    controls x_{k+1}, where an unconstrained proof would control x_k."""
    obtuse = have((z - x(k + 1)) @ (x(k) - push - x(k + 1)) <= 0, by=fact_4_1_i)
    target = push @ (x(k + 1) - z) <= move @ (x(k + 1) - z)
    return qed(forall(k, for_all_in(z, S, target)), have(target, by=obtuse, why="rearrange"))


@claim("Forward Target Fix", given=any_steps, notes=SUBGRADIENT("(Forward Target Fix)"))
def forward_target_fix() -> Proof:
    """Shift Forward Target from x_{k+1} back to x_k. This leaves a cross term, which goes into
    a square."""
    bound = move @ (x(k) - z) - sq(move) / 2 + alpha(k) ** 2 * sq(g(k)) / 2
    return qed(
        forall(k, for_all_in(z, S, push @ (x(k) - z) <= bound)),
        calc(push @ (x(k) - z))
        .eq(push @ (x(k + 1) - z) + push @ move, why="add and subtract x_{k+1}")
        .le(move @ (x(k + 1) - z) + push @ move, by=forward_target)
        .eq(move @ (x(k) - z) - sq(move) + push @ move, why="add and subtract x_k")
        .eq(bound - sq(move - push) / 2, why="complete the square")
        .le(bound, why="drop a square"),
    )


@claim("The step minimises a local model", given=any_steps, notes=SUBGRADIENT("Algorithm"))
def step_is_argmin() -> Proof:
    """Up to a constant, the notes' model is half the squared distance to x_k − α_k g_k. So the
    projected step is its minimiser, and any other member is worse by a definite amount."""

    def model(point: Term) -> Term:
        return push @ point + sq(point - x(k)) / 2

    y, offset = let("y", x(k) - push), let("c", push @ x(k) - sq(push) / 2)
    return qed(
        forall(k, for_all_in(z, S, model(x(k + 1)) + sq(z - x(k + 1)) / 2 <= model(z))),
        calc(model(x(k + 1)) + sq(z - x(k + 1)) / 2)
        .eq(offset + (sq(x(k + 1) - y) + sq(z - x(k + 1))) / 2, why="complete the square")
        .le(offset + sq(z - y) / 2, by=fact_4_1_ii, why="x_{k+1} is the projection of y")
        .eq(model(z), why="expand the square"),
    )


@claim(
    "One step of the subgradient method", given=any_steps, notes=SUBGRADIENT("Bounds derivation")
)
def subgradient_step() -> Proof:
    """The cosine identity turns the Fix into the very inequality from which the unconstrained
    analysis starts."""
    bound = r(k) - r(k + 1) + alpha(k) ** 2 * sq(g(k))
    return qed(
        forall(k, for_all_in(z, S, 2 * (push @ (x(k) - z)) <= bound)),
        calc(2 * (push @ (x(k) - z)))
        .le(2 * (move @ (x(k) - z)) - sq(move) + alpha(k) ** 2 * sq(g(k)), by=forward_target_fix)
        .eq(bound, why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖², for v = x_k − x_{k+1} and w = x_k − z"),
    )


@claim(
    "With a constant step the distances telescope",
    given=constant_steps,
    notes=SUBGRADIENT("Bounds derivation"),
    is_bound=True,
)
def constant_step_sum() -> Proof:
    """Add up the one-step inequality. Only the first distance and the squared subgradients stay."""
    one_step = have(
        g(k) @ (x(k) - z) <= (r(k) - r(k + 1)) / (2 * step) + step / 2 * sq(g(k)),
        by=[subgradient_step, constant_step],
        why="divide by 2α",
    )
    total, squares = Sum(k < T, g(k) @ (x(k) - z)), step / 2 * Sum(k < T, sq(g(k)))
    return qed(
        for_all_in(z, S, total <= r(0) / (2 * step) + squares),
        calc(total)
        .le((r(0) - r(T)) / (2 * step) + squares, by=one_step, why="the sum telescopes")
        .le(r(0) / (2 * step) + squares, why="drop the last distance"),
    )


@claim(
    "A tuned constant step gives GR/√T",
    given=fixed_horizon,
    notes=(SUBGRADIENT("Bounds derivation"), SUBGRADIENT("Bounds")),
    is_bound=True,
)
def subgradient_rate() -> Proof:
    """The step R/(G√T) balances the two terms of the telescoped sum. By convexity the gap of the
    average is at most that sum over T."""
    total = Sum(k < T, g(k) @ (x(k) - x_star))
    summed = (
        calc(total, "The tuned step makes the two terms of the bound equal")
        .le(r(0, x_star) / (2 * step) + step / 2 * Sum(k < T, sq(g(k))), by=constant_step_sum)
        .le(R**2 / (2 * step) + step / 2 * T * G**2, by=[near_start, bounded])
        .eq(G * R * sqrt(T), by=tuned_to_R)
    )
    jensen = (
        calc(f(mean), "Jensen's inequality: every iterate lies above the tangent at x̄")
        .eq(Sum(k < T, f(mean) + grad(mean) @ (x(k) - mean)) / T, why="the deviations sum to 0")
        .le(Sum(k < T, f(x(k))) / T, by=convexity)
    )
    rate = (
        calc(f(mean) - f(x_star), "So the gap of the average is at most the sum over T")
        .le(Sum(k < T, f(x(k)) - f(x_star)) / T, by=jensen)
        .le(total / T, by=subgradient)
        .le(G * R / sqrt(T), by=summed)
    )
    return qed(both(total <= G * R * sqrt(T), f(mean) - f(x_star) <= G * R / sqrt(T)), summed, rate)


@claim(
    "Strong convexity gives 2G²/(μ(T+1))",
    given=strongly_convex,
    notes=SUBGRADIENT("Bounds"),
    is_bound=True,
)
def strongly_convex_rate() -> Proof:
    """The notes give the order O(1/k) and no method; the steps 2/(μ(k+2)) achieve it. Weighting
    round k by k + 1 makes the distances telescope, and the answer is the weighted average x̂."""
    potential = define("Φ_{#0}", k, body=mu / 4 * k * (k + 1) * r(k, x_star))
    gap, now, after = f(x(k)) - f(x_star), r(k, x_star), r(k + 1, x_star)
    one_step = (
        calc(gap, "One step's gap is at most a telescoping term plus a gradient term")
        .le(g(k) @ (x(k) - x_star) - mu / 2 * now, by=strong_subgradient)
        .le(
            (now - after) / (2 * alpha(k)) + alpha(k) / 2 * G**2 - mu / 2 * now,
            by=[subgradient_step, bounded],
        )
        .eq(mu / 4 * (k * now - (k + 2) * after) + G**2 / (mu * (k + 2)), by=harmonic_step)
    )
    weighted_step = (
        calc((k + 1) * gap, "Weighted by k + 1, the payment is the fall of Φ")
        .le(potential(k) - potential(k + 1) + (k + 1) / (k + 2) * G**2 / mu, by=one_step)
        .le(potential(k) - potential(k + 1) + G**2 / mu, why="(k + 1)/(k + 2) ≤ 1")
    )

    share = 2 / (T * (T + 1))  # 1 over the sum of the weights
    average = let("x̂", share * Sum(k < T, (k + 1) * x(k)))
    tangent = f(average) + grad(average) @ (x(k) - average)
    above = have((k + 1) * tangent <= (k + 1) * f(x(k)), by=convexity)
    jensen = (
        calc(f(average), "Jensen's inequality: every iterate lies above the tangent at x̂")
        .eq(share * Sum(k < T, (k + 1) * tangent), why="the weights k + 1 sum to T(T + 1)/2")
        .le(share * Sum(k < T, (k + 1) * f(x(k))), by=above)
    )
    return qed(
        f(average) - f(x_star) <= 2 * G**2 / (mu * (T + 1)),
        calc(f(average) - f(x_star), "Add up the weighted steps")
        .le(share * Sum(k < T, (k + 1) * gap), by=jensen)
        .le(share * (T * G**2 / mu + Sum(k < T, potential(k) - potential(k + 1))), by=weighted_step)
        .eq(share * (T * G**2 / mu - potential(T)), by=telescope(potential, k, T))
        .le(2 * G**2 / (mu * (T + 1)), why="drop the last distance"),
    )

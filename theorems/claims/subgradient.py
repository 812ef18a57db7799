"""The projected subgradient method keeps the rates GR/√T and, if f is strongly convex, O(1/T)."""

from theorems.claim import claim
from theorems.claims.projections import fact_4_1_i, fact_4_1_ii
from theorems.notes import SUBGRADIENT
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.sets import for_all_in, member, z
from theorems.proof.base.vectors import square
from theorems.proof.facts import suppose
from theorems.proof.lemmas import telescope
from theorems.proof.steps import Proof, calc, have, induction, lemma, qed
from theorems.proof.terms import HALF, Sum, Term, both, define, forall, sq, sqrt
from theorems.settings import subgradient as given
from theorems.settings.subgradient import G, R, S, T, alpha, g, k, mean, mu, n, step, x, x_star

z_in_S = suppose(member(z, S))
push, move = alpha(k) * g(k), x(k) - x(k + 1)


@claim("Forward Target", given=given.any_steps, notes=SUBGRADIENT("(Forward Target)"))
def forward_target() -> Proof:
    """This is Fact 4.1(i) for the point x_k − α_k g_k, rearranged. It controls the next iterate,
    where an unconstrained proof would control the present one."""
    target = push @ (x(k + 1) - z) <= move @ (x(k + 1) - z)
    return qed(
        forall(k, for_all_in(z, S, target)), have(target, by=fact_4_1_i(S, x(k) - push, z_in_S))
    )


@claim("Forward Target Fix", given=given.any_steps, notes=SUBGRADIENT("(Forward Target Fix)"))
def forward_target_fix() -> Proof:
    """Shift Forward Target from x_{k+1} back to x_k. The cross term that this leaves is at most
    half the sum of two squares."""
    bound = move @ (x(k) - z) - sq(move) / 2 + alpha(k) ** 2 * sq(g(k)) / 2
    return qed(
        forall(k, for_all_in(z, S, push @ (x(k) - z) <= bound)),
        calc(push @ (x(k) - z))
        .le(move @ (x(k) - z) - sq(move) + push @ move, by=forward_target(k, z_in_S))
        .le(bound, by=HALF * square(move - push)),
    )


@claim("The step minimises a local model", given=given.any_steps, notes=SUBGRADIENT("Algorithm"))
def step_is_argmin() -> Proof:
    """Completing the square turns the model into the squared distance to x_k − α_k g_k. So the
    projected step is its minimiser, and any other member is worse by a definite amount."""

    def model(point: Term) -> Term:
        return push @ point + sq(point - x(k)) / 2

    least = model(x(k + 1)) + sq(z - x(k + 1)) / 2 <= model(z)
    return qed(
        forall(k, for_all_in(z, S, least)),
        have(least, by=HALF * fact_4_1_ii(S, x(k) - push, z_in_S)),
    )


@claim(
    "One step of the subgradient method",
    given=given.any_steps,
    notes=SUBGRADIENT("Bounds derivation"),
)
def subgradient_step() -> Proof:
    """The cosine identity turns the Fix into the very inequality from which the unconstrained
    analysis starts."""
    bound = sq(x(k) - z) - sq(x(k + 1) - z) + alpha(k) ** 2 * sq(g(k))
    return qed(
        forall(k, for_all_in(z, S, 2 * (push @ (x(k) - z)) <= bound)),
        calc(2 * (push @ (x(k) - z)))
        .le(
            2 * (move @ (x(k) - z)) - sq(move) + alpha(k) ** 2 * sq(g(k)),
            by=2 * forward_target_fix(k, z_in_S),
        )
        .eq(bound, why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖²"),
    )


@claim(
    "With a constant step the distances telescope",
    given=given.constant_steps,
    notes=SUBGRADIENT("Bounds derivation"),
    is_bound=True,
)
def constant_step_sum() -> Proof:
    """Add up the one-step inequality. Only the first distance and the squared subgradients stay."""

    def r(index: Term | int) -> Term:
        return sq(x(index) - z)

    each = have(
        g(k) @ (x(k) - z) <= (r(k) - r(k + 1)) / (2 * step) + step / 2 * sq(g(k)),
        by=1 / (2 * step) * subgradient_step(k, z_in_S),
        using=given.constant_step(k),
    )
    total, squares = Sum(k < T, g(k) @ (x(k) - z)), step / 2 * Sum(k < T, sq(g(k)))
    return qed(
        for_all_in(z, S, total <= r(0) / (2 * step) + squares),
        calc(total)
        .le(
            (r(0) - r(T)) / (2 * step) + squares,
            by=[each.summed(k < T), 1 / (2 * step) * telescope(r, k, T)],
        )
        .le(r(0) / (2 * step) + squares, by=1 / (2 * step) * square(x(T) - z)),
    )


@claim(
    "A tuned constant step gives GR/√T",
    given=given.fixed_horizon,
    notes=(SUBGRADIENT("Bounds derivation"), SUBGRADIENT("Bounds")),
    is_bound=True,
)
def subgradient_rate() -> Proof:
    """The step R/(G√T) balances the two terms of the telescoped sum. By convexity the gap of the
    average is at most that sum over T."""
    total = Sum(k < T, g(k) @ (x(k) - x_star))
    summed = (
        calc(total)
        .le(
            sq(x(0) - x_star) / (2 * step) + step / 2 * Sum(k < T, sq(g(k))),
            by=constant_step_sum(given.x_star_in_S),
        )
        .le(
            R**2 / (2 * step) + step / 2 * T * G**2,
            by=[1 / (2 * step) * given.near_start, step / 2 * given.bounded(k).summed(k < T)],
        )
        .eq(G * R * sqrt(T), using=given.tuned_to_R)
    )
    jensen = given.convexity(mean, x(k)).summed(k < T)
    return qed(
        both(total <= G * R * sqrt(T), f(mean) - f(x_star) <= G * R / sqrt(T)),
        summed,
        calc(f(mean) - f(x_star))
        .le(Sum(k < T, f(x(k)) - f(x_star)) / T, by=1 / T * jensen, why="Jensen's inequality")
        .le(total / T, by=1 / T * given.subgradient(k, x_star).summed(k < T))
        .le(G * R / sqrt(T), by=1 / T * summed),
    )


@claim(
    "Strong convexity gives 2G²/(μ(T+1))",
    given=given.strongly_convex,
    notes=SUBGRADIENT("Bounds"),
    is_bound=True,
)
def strongly_convex_rate() -> Proof:
    """The notes give the order O(1/k) and no method; the steps 2/(μ(k+2)) achieve it. Weighting
    round k by k + 1 makes the distances telescope, and the answer is the weighted average x̂."""

    def weighted(index: Term) -> Term:
        return mu / 4 * index * (index + 1) * sq(x(index) - x_star)

    each = (
        calc((k + 1) * (f(x(k)) - f(x_star)), using=given.harmonic_step(k))
        .le(
            (k + 1) * (g(k) @ (x(k) - x_star) - mu / 2 * sq(x(k) - x_star)),
            by=(k + 1) * given.strong_subgradient(k, x_star),
        )
        .le(
            weighted(k) - weighted(k + 1) + (k + 1) / (mu * (k + 2)) * sq(g(k)),
            by=(k + 1) / (2 * alpha(k)) * subgradient_step(k, given.x_star_in_S),
        )
        .le(weighted(k) - weighted(k + 1) + sq(g(k)) / mu, why="(k + 1)/(k + 2) ≤ 1")
        .le(weighted(k) - weighted(k + 1) + G**2 / mu, by=1 / mu * given.bounded(k))
    )
    triangle = Sum(n < k, n + 1) == k * (k + 1) / 2
    by_induction = induction(
        k,
        triangle,
        base=have(Sum(n < 0, n + 1) == 0),
        step=lambda before: have(Sum(n < k + 1, n + 1) == (k + 1) * (k + 2) / 2, by=before),
    )
    gauss = lemma("1 + … + T = T(T + 1)/2", by_induction(T))
    share = 2 / (T * (T + 1))
    average = define("x̂", body=share * Sum(k < T, (k + 1) * x(k)))()
    tangent = f(average) - grad(average) @ average
    above = have(
        (k + 1) * (tangent + grad(average) @ x(k)) <= (k + 1) * f(x(k)),
        by=(k + 1) * given.convexity(average, x(k)),
    )
    return qed(
        f(average) - f(x_star) <= 2 * G**2 / (mu * (T + 1)),
        calc(f(average) - f(x_star))
        .le(
            share * Sum(k < T, (k + 1) * (f(x(k)) - f(x_star))),
            by=[share * above.summed(k < T), share * (tangent - f(x_star)) * gauss],
            why="Jensen's inequality",
        )
        .le(
            share * (T * G**2 / mu - weighted(T)),
            by=[share * each.summed(k < T), share * telescope(weighted, k, T)],
        )
        .le(2 * G**2 / (mu * (T + 1)), by=mu / 2 * square(x(T) - x_star)),
    )

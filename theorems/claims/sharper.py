"""Beyond the notes: the exact worst cases of projected gradient descent with step 1/L.

The squared distance contracts by (1 − μ/L)², not 1 − μ/L, and from a distance R the gap is
LR²/(4T), not LR²/(2T).
"""

from theorems.claim import Origin, claim
from theorems.claims.fixed_points import gradient_map_vanishes
from theorems.claims.projections import fact_4_1_i, projection_is_nonexpansive
from theorems.claims.strongly_convex import rho
from theorems.proof.base.calculus import f, grad
from theorems.proof.base.reals import antisymmetry
from theorems.proof.base.sets import P, X, z
from theorems.proof.base.vectors import square, u
from theorems.proof.facts import Fact
from theorems.proof.steps import Proof, calc, cases, have, induction, qed
from theorems.proof.terms import HALF, Term, both, define, forall, let, sq, term
from theorems.settings import descent
from theorems.settings.descent import (
    L,
    T,
    convexity,
    f_star,
    g,
    gamma,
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
    x_star_in_X,
    y,
)


@claim("A gradient step contracts by 1 − μ/L", given=descent.strongly_convex, origin=Origin.OURS)
def gradient_step_contracts() -> Proof:
    """Let w/L be the difference of two points after a gradient step. Moving each point along w
    by s, between the lower parabola of one and the upper parabola of the other, bounds ‖w‖².
    The best s is 1/(L − μ)."""
    apart = u - z
    w = let("w", L * apart - (grad(u) - grad(z)))
    goal = sq(w) <= (L - mu) ** 2 * sq(apart)

    def squeezed(s: Term, signs: Fact) -> Fact:
        past_u, past_z = u - s * w, z + s * w
        return have(
            (2 * s - (L - mu) * s**2) * sq(w) <= w @ apart,
            by=[
                *(strong_convexity(u, past_u), smoothness(z, past_u)),
                *(strong_convexity(z, past_z), smoothness(u, past_z)),
            ],
            using=signs,
        )

    def with_room(room: Fact) -> Fact:
        bound = 2 * (L - mu) * squeezed(1 / (L - mu), room)
        return have(goal, by=[bound, square(w - (L - mu) * apart)], using=room)

    def without_room(no_room: Fact) -> Fact:
        equal = antisymmetry(mu, L, mu_at_most_L, no_room)
        monotone = [L / 2 * strong_convexity(u, z), L / 2 * strong_convexity(z, u)]
        return have(goal, by=[L / 2 * squeezed(1 / L, equal), *monotone], using=equal)

    bounded = cases(L <= mu, without_room, with_room)
    contracts = sq((u - grad(u) / L) - (z - grad(z) / L)) <= rho**2 * sq(apart)
    return qed(forall(u, z, contracts), have(contracts, by=1 / L**2 * bounded))


@claim(
    "The distance contracts by (1 − μ/L)²",
    given=descent.strongly_convex,
    origin=Origin.OURS,
    is_bound=True,
)
def sharp_contraction() -> Proof:
    """A projected step leaves x* where it is. The gradient step contracts and the projection does
    not expand, which squares the factor of Theorem 4.5(i). The parabola μx²/2 attains it."""
    y_star = let("y^{*}", x_star - gamma * grad(x_star))
    at_rest = gradient_map_vanishes()[1](x_star_in_X)[1](optimality)
    stays = have(P(X, y_star) == x_star, by=gamma * at_rest)
    return qed(
        forall(t, r(t + 1) <= rho**2 * r(t)),
        calc(r(t + 1))
        .le(sq(y(t + 1) - y_star), by=projection_is_nonexpansive(X, y(t + 1), y_star), using=stays)
        .le(rho**2 * r(t), by=gradient_step_contracts(x(t), x_star), using=step_1_over_L),
    )


@claim("Smoothness strengthens convexity", given=descent.smooth_convex, origin=Origin.OURS)
def smooth_interpolation() -> Proof:
    """Take a gradient step from z on f minus its tangent at u. That function is smooth, so the
    step gains a definite amount, and it is convex, so it stays non-negative."""
    stepped = z - (grad(z) - grad(u)) / L
    gap = f(u) + grad(u) @ (z - u) + sq(grad(z) - grad(u)) / (2 * L) <= f(z)
    return qed(forall(u, z, gap), have(gap, by=[convexity(u, stepped), smoothness(z, stepped)]))


# The step that was taken, and the subgradient of f plus the indicator of X where it ends.
G = define("G_{#0}", t, body=L * (x(t) - x(t + 1)))
p = define("p_{#0}", t, body=G(t - 1) - g(t - 1) + g(t))


@claim("The steps get shorter", given=descent.smooth_convex, origin=Origin.OURS)
def steps_get_shorter() -> Proof:
    """Write G_t = L(x_t − x_{t+1}), and p_{t+1} = G_t − g_t + g_{t+1} for the subgradient at its
    end. Then p_{t+1} is no longer than the step before it, and no shorter than the step after."""
    there_and_back = [2 * L * smooth_interpolation(x(a), x(b)) for a, b in ((t, t + 1), (t + 1, t))]
    angles = [
        2 * L**2 * fact_4_1_i(X, y(t + 1), projected(t + 1)),
        2 * L**2 * fact_4_1_i(X, y(t + 2), projected(t)),
    ]
    before, after = sq(p(t + 1)) <= sq(G(t)), sq(G(t + 1)) <= sq(p(t + 1))
    return qed(
        forall(t, both(before, after)),
        have(before, by=[*there_and_back, square(g(t) - g(t + 1))]),
        have(after, by=[*angles, square(G(t + 1) - p(t + 1))], using=step_1_over_L),
    )


@claim(
    "The gap is half that of Lemma 4.4",
    given=descent.smooth_convex,
    origin=Origin.OURS,
    is_bound=True,
)
def sharp_smooth_rate() -> Proof:
    """Keep what the proof of Lemma 4.4 throws away: the subgradients p_t, in a potential that never
    rises. At the end they and the distance bound the gap a second time, which halves it. A linear
    function on a half-line attains the result."""

    def gap(n: Term) -> Term:
        return f(x(n)) - f_star

    closer = have(
        gap(t + 1) + sq(p(t + 1)) / (2 * L) <= L / 2 * (r(t) - r(t + 1)),
        by=[
            smooth_interpolation(x(t + 1), x(t)),
            convexity(x(t), x_star),
            L * fact_4_1_i(X, y(t + 1), x_star_in_X),
        ],
        using=step_1_over_L,
    ).forall(t)
    lower = have(
        gap(t + 2) + (sq(G(t + 1)) + sq(p(t + 2))) / (2 * L) <= gap(t + 1),
        by=[smooth_interpolation(x(t + 2), x(t + 1)), L * fact_4_1_i(X, y(t + 2), projected(t))],
        using=step_1_over_L,
    )

    def potential(n: Term) -> Term:
        return n * gap(n) + n**2 * sq(p(n)) / (2 * L) + L / 2 * r(n) <= L / 2 * r(0)

    shorter = [
        (t + 1) * (t + 2) / (2 * L) * steps_get_shorter(t + 1)[0],
        (t + 1) ** 2 / (2 * L) * steps_get_shorter(t)[1],
    ]
    bounded = induction(
        t,
        potential(t + 1),
        base=have(potential(term(1)), by=closer(0)),
        step=lambda before: have(
            potential(t + 2), by=[before, closer(t + 1), (t + 1) * lower, *shorter]
        ),
    )
    by_subgradient = have(
        gap(t + 1) <= p(t + 1) @ (x(t + 1) - x_star),
        by=[convexity(x(t + 1), x_star), L * fact_4_1_i(X, y(t + 1), x_star_in_X)],
        using=step_1_over_L,
    ).forall(t)
    return qed(
        gap(T) <= L / (4 * T) * r(0),
        calc(gap(T))
        .le((gap(T) + p(T) @ (x(T) - x_star)) / 2, by=HALF * by_subgradient(T - 1))
        .le(
            (T * gap(T) + T**2 * sq(p(T)) / (2 * L) + L / 2 * r(T)) / (2 * T),
            by=L / (4 * T) * square(T / L * p(T) - (x(T) - x_star)),
        )
        .le(L / (4 * T) * r(0), by=1 / (2 * T) * bounded(T - 1)),
    )

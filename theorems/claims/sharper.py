"""Beyond the notes: the exact worst cases of projected gradient descent with step 1/L.

The squared distance contracts by (1 − μ/L)², not 1 − μ/L, and from a distance R the gap is
LR²/(4T), not LR²/(2T).
"""

from theorems.claims.fixed_points import gradient_map_vanishes
from theorems.claims.projections import fact_4_1_i, projection_is_nonexpansive
from theorems.claims.strongly_convex import rho
from theorems.settings.descent import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², g(t) is ∇f(x_t), r(t) is ‖x_t − x*‖², gap(t) is f(x_t) − f(x*), rho is 1 − μ/L.
# G is the step that was taken, and p the subgradient of f plus the indicator of X where it ends.
G = define("G_{#0}", t, body=L * (x(t) - x(t + 1)))
p = define("p_{#0}", t, body=G(t - 1) - g(t - 1) + g(t))


@claim("A gradient step contracts by 1 − μ/L", given=strongly_convex, origin=Origin.OURS)
def gradient_step_contracts() -> Proof:
    """Let w/L be the difference of two points after a gradient step. Moving each point along w
    by s, between the lower parabola of one and the upper parabola of the other, bounds ‖w‖².
    The best s is 1/(L − μ)."""
    apart, s = u - z, variable("s", sign=POSITIVE)
    w = let("w", L * apart - (grad(u) - grad(z)))
    past_u, past_z = u - s * w, z + s * w
    parabolas = [
        *(strong_convexity(u, past_u), smoothness(z, past_u)),
        *(strong_convexity(z, past_z), smoothness(u, past_z)),
    ]
    squeezed = part(
        "Moving both points along w bounds it",
        have(forall(s, (2 * s - (L - mu) * s**2) * sq(w) <= w @ apart), by=parabolas),
    )
    short = sq(w) <= (L - mu) ** 2 * sq(apart)

    def with_room(room: Fact) -> Fact:
        return (
            calc(sq(w), "If μ < L, take the best s")
            .le(2 * (L - mu) * (w @ apart) - sq(w), by=[squeezed(1 / (L - mu)), room])
            .le((L - mu) ** 2 * sq(apart), why="complete the square")
        )

    def without_room(no_room: Fact) -> Fact:
        equal = have(mu == L, by=[mu_at_most_L, no_room])
        backwards = have(w @ apart <= 0, by=[strong_convexity, equal])
        vanishes = have(short, by=[squeezed(1 / L), backwards, equal])
        return part("If μ = L, then w is 0", vanishes)

    bounded = cases(L <= mu, without_room, with_room)
    contracts = sq((u - grad(u) / L) - (z - grad(z) / L)) <= rho**2 * sq(apart)
    return qed(forall(u, z, contracts), have(contracts, by=bounded, why="divide by L²"))


@claim(
    "The distance contracts by (1 − μ/L)²",
    given=strongly_convex,
    origin=Origin.OURS,
    is_bound=True,
)
def sharp_contraction() -> Proof:
    """A projected step leaves x* where it is. The gradient step contracts and the projection does
    not expand, which squares the factor of Theorem 4.5(i). The parabola μx²/2 attains it."""
    y_star = let("y^{*}", x_star - gamma * grad(x_star))
    stays = have(P(X, y_star) == x_star, by=[gradient_map_vanishes, optimality])
    return qed(
        forall(t, r(t + 1) <= rho**2 * r(t)),
        calc(r(t + 1))
        .eq(sq(x(t + 1) - P(X, y_star)), by=stays)
        .le(sq(y(t + 1) - y_star), by=projection_is_nonexpansive)
        .le(rho**2 * r(t), by=gradient_step_contracts),
    )


@claim("Smoothness strengthens convexity", given=smooth_convex, origin=Origin.OURS)
def smooth_interpolation() -> Proof:
    """Take a gradient step from z on f minus its tangent at u. That function is smooth, so the
    step gains a definite amount, and it is convex, so it stays non-negative."""
    change = grad(z) - grad(u)
    stepped = let("z′", z - change / L)
    tangent = f(u) + grad(u) @ (z - u)
    return qed(
        forall(u, z, tangent + sq(change) / (2 * L) <= f(z)),
        calc(tangent + sq(change) / (2 * L))
        .le(f(stepped) + grad(u) @ (z - stepped) + sq(change) / (2 * L), by=convexity)
        .le(f(z), by=smoothness),
    )


@claim("The steps get shorter", given=smooth_convex, origin=Origin.OURS)
def steps_get_shorter() -> Proof:
    """Write G_t = L(x_t − x_{t+1}), and p_{t+1} = G_t − g_t + g_{t+1} for the subgradient at its
    end. Then p_{t+1} is no longer than the step before it, and no shorter than the step after."""
    change = g(t) - g(t + 1)
    cocoercive = have(sq(change) <= change @ G(t), by=smooth_interpolation)
    before = (
        calc(sq(p(t + 1)), "The subgradient is no longer than the step before")
        .eq(sq(G(t)) - 2 * (change @ G(t)) + sq(change))
        .le(sq(G(t)), by=cocoercive)
    )
    at_start = have(0 <= (G(t) - g(t)) @ G(t + 1), by=fact_4_1_i)
    at_end = have((G(t + 1) - g(t + 1)) @ G(t + 1) <= 0, by=fact_4_1_i)
    after = (
        calc(sq(G(t + 1)), "And no shorter than the step after")
        .le(2 * (p(t + 1) @ G(t + 1)) - sq(G(t + 1)), by=[at_start, at_end])
        .le(sq(p(t + 1)), why="complete the square")
    )
    return qed(forall(t, both(before.prop, after.prop)), before, after)


@claim(
    "The gap is half that of Lemma 4.4",
    given=smooth_convex,
    origin=Origin.OURS,
    is_bound=True,
)
def sharp_smooth_rate() -> Proof:
    """Keep what the proof of Lemma 4.4 throws away: the subgradients p_t, in a potential that never
    rises. At the end they and the distance bound the gap a second time, which halves it. A linear
    function on a half-line attains the result."""
    V = define("V_{#0}", t, body=t * gap(t) + t**2 * sq(p(t)) / (2 * L) + L / 2 * r(t))
    closer = have(
        gap(t + 1) + sq(p(t + 1)) / (2 * L) <= L / 2 * (r(t) - r(t + 1)),
        by=[smooth_interpolation(x(t + 1), x(t)), convexity(x(t), x_star), fact_4_1_i],
    )
    lower = have(
        gap(t + 2) + (sq(G(t + 1)) + sq(p(t + 2))) / (2 * L) <= gap(t + 1),
        by=[smooth_interpolation(x(t + 2), x(t + 1)), fact_4_1_i],
    )
    falls = have(V(t + 2) <= V(t + 1), by=[closer, lower, steps_get_shorter])
    bounded = induction(
        t,
        V(t + 1) <= L / 2 * r(0),
        base=have(V(1) <= L / 2 * r(0), by=closer),
        by=falls,
    )
    by_subgradient = have(gap(t + 1) <= p(t + 1) @ (x(t + 1) - x_star), by=[convexity, fact_4_1_i])
    return qed(
        gap(T) <= L / (4 * T) * r(0),
        calc(gap(T), "The last subgradient bounds the gap a second time")
        .le((gap(T) + p(T) @ (x(T) - x_star)) / 2, by=by_subgradient)
        .le(V(T) / (2 * T), why="complete the square")
        .le(L / (4 * T) * r(0), by=part("The potential V_t never rises", bounded)),
    )

"""Phase I relaxes every constraint by s and minimises s. The sign of s says whether to start."""

from theorems.proof.base.calculus import g, grad_g, interior, j, m, tau
from theorems.proof.base.sets import A, b
from theorems.settings.barrier import convex_constraints, x
from theorems.settings.phase_one import *
from theorems.vocabulary import *

# g(j, x) is g_j(x), weight(j) is w_j, mu(j) is μ_j, multiplier is λ, and anchor is a. The leash
# pulls with (x − a)/(τR²). z is any other point that meets the constraints relaxed by σ = level.
z_on_plane, z_within_level = A @ z == b, forall(j, g(j, z) <= weight(j) * level)


def for_any_z(conclusion: Term) -> Term:
    return forall(z, level, implies(z_on_plane, z_within_level, conclusion))


@claim("A negative s gives a start", given=finished, origin=Origin.OURS)
def phase_one_start() -> Proof:
    """Each g_j(x) is below w_j s, and so below zero. The equalities hold throughout."""
    return qed(
        interior(x),
        calc(g(j, x)).lt(weight(j) * s, by=inside).lt(0, by=is_negative, why="w_j is positive"),
    )


@claim("Phase I's dual bound", given=relaxed, origin=Origin.OURS)
def phase_one_bound() -> Proof:
    """Let z meet the constraints relaxed by σ. Weigh each by μ_j: the weights μ_j w_j add up to 1,
    each slack at x costs 1/τ, and the tangents at x add up to the leash's pull."""
    tangent = mu(j) * (grad_g(j, x) @ (z - x))
    positive = have(0 < mu(j), by=inside)
    each = (
        calc(mu(j) * weight(j) * s, "Weigh one constraint by μ_j")
        .eq(1 / tau + mu(j) * g(j, x), why="the definition of μ_j")
        .le(1 / tau + mu(j) * g(j, z) - tangent, by=[convex_constraints, positive])
        .le(1 / tau + mu(j) * weight(j) * level - tangent, by=[suppose(z_within_level), positive])
    )
    bound = m / tau + pull @ (z - x)
    return qed(
        for_any_z(s - level <= bound),
        calc(s - level, "Add up the constraints")
        .eq(Sum(j, mu(j) * weight(j)) * (s - level), by=stationary_in_s)
        .le(m / tau - Sum(j, tangent), by=each)
        .eq(bound + multiplier @ (A @ z - A @ x), by=stationary_in_x)
        .eq(bound, by=[suppose(z_on_plane), on_plane]),
    )


@claim("Phase I finds a start if there is one", given=relaxed, origin=Origin.OURS, is_bound=True)
def phase_one_gap() -> Proof:
    """Complete the square in the dual bound. A strictly feasible z has some σ < 0, so s is negative
    once τ is large enough. If s tends to 0 instead, the constraints have no interior."""
    bound = (m + sq(z - anchor) / (4 * R**2)) / tau
    return qed(
        for_any_z(s - level <= bound),
        calc(s - level)
        .le(m / tau + pull @ (z - x), by=phase_one_bound)
        .eq(bound - sq(z + anchor - 2 * x) / (4 * tau * R**2), why="complete the square")
        .le(bound, why="drop a square"),
    )


@claim("A positive s rules out feasible points", given=relaxed, origin=Origin.OURS)
def phase_one_infeasible() -> Proof:
    """Apply Cauchy–Schwarz to the dual bound. A feasible z has σ = 0. So if s stays positive as τ
    grows while x stays put, z is further from x than any given distance, and there is none."""
    excess, bound = R**2 * (tau * (s - level) - m), norm(x - anchor) * norm(z - x)
    return qed(
        for_any_z(excess <= bound),
        calc(excess)
        .le((x - anchor) @ (z - x), by=phase_one_bound, why="multiply by τR²")
        .le(bound, by=cauchy_schwarz),
    )

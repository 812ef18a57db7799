"""Phase I relaxes every constraint by s and minimises s. The sign of s says whether to start."""

from theorems.claim import Origin, claim
from theorems.proof.base.calculus import g, grad_g, interior, j, m, tau
from theorems.proof.base.sets import A, b, z
from theorems.proof.base.vectors import cauchy_schwarz, square
from theorems.proof.facts import suppose
from theorems.proof.steps import Proof, calc, qed
from theorems.proof.terms import Sum, forall, implies, norm, sq
from theorems.settings import phase_one as given
from theorems.settings.barrier import convex_constraints, x
from theorems.settings.phase_one import R, anchor, level, mu, pull, s, weight

on_plane, within_level = A @ z == b, forall(j, g(j, z) <= weight(j) * level)


@claim("A negative s gives a start", given=given.finished, origin=Origin.OURS)
def phase_one_start() -> Proof:
    """Each g_j(x) is below w_j s, and so below zero. The equalities hold throughout."""
    each = (
        calc(g(j, x))
        .lt(weight(j) * s, by=given.inside(j))
        .lt(0, by=weight(j) * given.is_negative, why="w_j is positive")
    )
    return qed(interior(x), each)


@claim("Phase I's dual bound", given=given.relaxed, origin=Origin.OURS)
def phase_one_bound() -> Proof:
    """Let z meet the constraints relaxed by σ. Weigh each by μ_j: the weights μ_j w_j add up to 1,
    each slack at x costs 1/τ, and the tangents at x add up to the leash's pull."""
    away, tangent = z - x, mu(j) * (grad_g(j, x) @ (z - x))
    each = (
        calc(mu(j) * weight(j) * s, using=given.inside(j))
        .eq(1 / tau + mu(j) * g(j, x), why="the definition of μ_j")
        .le(1 / tau + mu(j) * g(j, z) - tangent, by=mu(j) * convex_constraints(j, x, z))
        .le(1 / tau + mu(j) * weight(j) * level - tangent, by=mu(j) * suppose(within_level)(j))
    )
    bound = m / tau + pull @ away
    return qed(
        forall(z, level, implies(on_plane, within_level, s - level <= bound)),
        calc(s - level)
        .le(
            m / tau - Sum(j, tangent),
            by=[each.summed(j), (level - s) * given.stationary_in_s],
        )
        .eq(bound + given.multiplier @ (A @ away), by=away @ given.stationary_in_x)
        .eq(bound, by=[given.multiplier @ suppose(on_plane), given.multiplier @ given.on_plane]),
    )


@claim("Phase I finds a start if there is one", given=given.relaxed, origin=Origin.OURS)
def phase_one_gap() -> Proof:
    """Complete the square in the dual bound. A strictly feasible z has some σ < 0, so s is negative
    once τ is large enough. If s tends to 0 instead, the constraints have no interior."""
    bound = (m + sq(z - anchor) / (4 * R**2)) / tau
    dual = phase_one_bound(z, level, suppose(on_plane), suppose(within_level))
    return qed(
        forall(z, level, implies(on_plane, within_level, s - level <= bound)),
        calc(s - level)
        .le(m / tau + pull @ (z - x), by=dual)
        .le(bound, by=1 / (4 * tau * R**2) * square(z + anchor - 2 * x)),
    )


@claim("A positive s rules out feasible points", given=given.relaxed, origin=Origin.OURS)
def phase_one_infeasible() -> Proof:
    """Apply Cauchy–Schwarz to the dual bound. A feasible z has σ = 0. So if s stays positive as τ
    grows while x stays put, z is further from x than any given distance, and there is none."""
    dual = phase_one_bound(z, level, suppose(on_plane), suppose(within_level))
    excess, bound = R**2 * (tau * (s - level) - m), norm(x - anchor) * norm(z - x)
    return qed(
        forall(z, level, implies(on_plane, within_level, excess <= bound)),
        calc(excess)
        .le((x - anchor) @ (z - x), by=tau * R**2 * dual)
        .le(bound, by=cauchy_schwarz(x - anchor, z - x)),
    )

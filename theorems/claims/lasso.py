"""Least squares with an l1 penalty, over the orthant, a ball or an affine set."""

from theorems.claim import claim
from theorems.claims.subgradient import constant_step_sum
from theorems.notes import SUBGRADIENT
from theorems.proof.base.calculus import f
from theorems.proof.base.reals import absolute
from theorems.proof.base.sets import A, b, for_all_in, member, z
from theorems.proof.base.vectors import i, in_coordinates, l1_norm, square
from theorems.proof.facts import suppose
from theorems.proof.lemmas import at_most_abs
from theorems.proof.steps import Proof, calc, have, qed
from theorems.proof.terms import HALF, Sum, forall, sq
from theorems.settings import subgradient as given
from theorems.settings.subgradient import S, T, g, k, signs, step, weight, x


@claim(
    "The lasso's subgradient",
    given=given.lasso,
    notes=SUBGRADIENT("Least squares with ℓ1 regularization"),
)
def lasso_subgradient_inequality() -> Proof:
    """The squared error lies above its tangent. The ℓ1 norm lies above the linear function s_kᵀz,
    and touches it at x_k."""
    s, away = signs(k), z - x(k)
    touches, unit = given.are_signs(k, i)
    each = have(
        s[i] * away[i] <= absolute(z[i]) - absolute(x(k)[i]),
        by=[at_most_abs(s[i], z[i]), absolute(z[i]) * unit, touches],
    )
    tangent = sq(A @ x(k) - b) / 2 + (A @ x(k) - b) @ (A @ away)
    return qed(
        forall(k, z, f(x(k)) + g(k) @ away <= f(z)),
        calc(f(x(k)) + g(k) @ away)
        .eq(
            tangent + weight * (l1_norm(x(k)) + s @ away),
            by=[given.lasso_objective(x(k)), away @ given.lasso_direction(k)],
        )
        .le(
            tangent + weight * l1_norm(z),
            by=[weight * in_coordinates(s, away), weight * each.summed(i)],
        )
        .le(f(z), by=[HALF * square(A @ away), given.lasso_objective(z)]),
    )


@claim(
    "The subgradient method on the lasso",
    given=given.lasso,
    notes=SUBGRADIENT("Examples"),
    is_bound=True,
)
def lasso_rate() -> Proof:
    """With the projection in place the general bound applies, whichever of the notes' sets S is.
    On an unbounded set no G bounds every subgradient, so the bound keeps those that were met."""
    average_gap = Sum(k < T, f(x(k)) - f(z)) / T
    bound = sq(x(0) - z) / (2 * step * T) + step / (2 * T) * Sum(k < T, sq(g(k)))
    return qed(
        for_all_in(z, S, average_gap <= bound),
        calc(average_gap)
        .le(
            Sum(k < T, g(k) @ (x(k) - z)) / T,
            by=1 / T * lasso_subgradient_inequality(k, z).summed(k < T),
        )
        .le(bound, by=1 / T * constant_step_sum(suppose(member(z, S)))),
    )

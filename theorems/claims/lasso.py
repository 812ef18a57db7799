"""Least squares with an l1 penalty, over the orthant, a ball or an affine set."""

from theorems.claims.subgradient import constant_step_sum
from theorems.proof.base.sets import A, b
from theorems.settings.subgradient import *
from theorems.vocabulary import *

# f(z) is ‖Az − b‖²/2 + λ‖z‖₁, weight is λ, signs(k) is s_k = sign(x_k), and step is α.
# sq(v) is ‖v‖², v @ w is vᵀw, and v[i] is a coordinate.


@claim(
    "The lasso's subgradient",
    given=lasso,
    notes=SUBGRADIENT("Least squares with ℓ1 regularization"),
)
def lasso_subgradient_inequality() -> Proof:
    """The squared error lies above its tangent. The ℓ1 norm lies above the linear function s_kᵀz,
    and touches it at x_k."""
    s, away, residual = signs(k), z - x(k), A @ x(k) - b
    error = (
        calc(sq(residual) / 2 + residual @ (A @ away), "The squared error lies above its tangent")
        .eq(sq(A @ z - b) / 2 - sq(A @ away) / 2, why="complete the square")
        .le(sq(A @ z - b) / 2, why="drop a square")
    )
    each = (
        calc(absolute(x(k)[i]) + s[i] * away[i])
        .eq(s[i] * z[i], by=are_signs)
        .le(absolute(s[i]) * absolute(z[i]), why="ab ≤ |a||b|")
        .le(absolute(z[i]), by=are_signs)
    )
    penalty = part(
        "So does the ℓ1 norm, coordinate by coordinate",
        have(l1_norm(x(k)) + s @ away <= l1_norm(z), by=[each, in_coordinates], why="add over i"),
    )
    return qed(
        forall(k, z, f(x(k)) + g(k) @ away <= f(z)),
        calc(f(x(k)) + g(k) @ away, "Add the two")
        .eq(
            sq(residual) / 2 + residual @ (A @ away) + weight * (l1_norm(x(k)) + s @ away),
            by=[lasso_objective, lasso_direction],
        )
        .le(sq(A @ z - b) / 2 + weight * l1_norm(z), by=[error, penalty])
        .eq(f(z), by=lasso_objective),
    )


@claim(
    "The subgradient method on the lasso",
    given=lasso,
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
        .le(Sum(k < T, g(k) @ (x(k) - z)) / T, by=lasso_subgradient_inequality)
        .le(bound, by=constant_step_sum),
    )

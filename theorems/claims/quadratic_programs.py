"""A quadratic program under Ax = b is one linear system. Five conditions make it nonsingular."""

from theorems.proof.base.calculus import h, is_quadratic, lemma_2_27_for, s
from theorems.proof.base.sets import AFFINE, A, Q, b, in_affine
from theorems.proof.terms import ZERO
from theorems.settings.newton import *
from theorems.settings.projections import full_row_rank, gram_inverse, lam
from theorems.vocabulary import *

# q(u) is uᵀQu/2 + cᵀu, and AFFINE is Ω, the set Ax = b. sq(v) is ‖v‖², and v @ w is vᵀw.
# (x_star, lambda_star) solves the KKT system. lam is any λ, and gram_inverse is (AAᵀ)⁻¹.
# The columns of F are a basis of Null(A), and F_inverse @ v is v's coordinates in that basis.


def curvature(along: Term) -> Term:
    """vᵀQv, for v = along."""
    return along @ (Q @ along)


@claim(
    "The KKT system solves the quadratic program", given=solved_qp, notes=METHODS("Newton's Method")
)
def qp_kkt_system() -> Proof:
    """At a solution of the system the gradient is a combination of the rows of A. So along the
    constraint only the quadratic term is left, and it is not negative."""
    away = z - x_star
    rises = (
        calc(q(z) - q(x_star))
        .eq((Q @ x_star + c) @ away + curvature(away) / 2, why="expand around x*")
        .eq(curvature(away) / 2 - lambda_star @ (A @ away), by=kkt_system, why="its first row")
        .eq(curvature(away) / 2, by=[kkt_system, suppose(A @ z == b)], why="its second row")
    )
    square = have(curvature(away) == sq(S @ away), by=semidefinite)
    least = have(q(x_star) <= q(z), by=[rises, square], why="a square is not negative")
    return qed(forall(z, implies(A @ z == b, both(rises.prop, least.prop))), rises, least)


@claim("A minimiser solves the KKT system", given=full_rank_qp, notes=METHODS("Newton's Method"))
def qp_lagrange_condition() -> Proof:
    """Take the rows of A out of the gradient. What is left is a direction along the constraint,
    and it would lead downhill unless it were zero."""

    def grad_q(point: Term) -> Term:
        return Q @ point + c

    # Lemma 2.27 asks that grad_q be the gradient, which expanding q shows.
    has_gradient = have(forall(u, h, s, is_quadratic(q, grad_q)))
    lemma_2_27_for_q = lemma("Lemma 2.27 for q", lemma_2_27_for(q, grad_q)(has_gradient))

    is_least = minimises(u, AFFINE, q)
    multiplier = let("λ^{*}", -(gram_inverse @ (A @ grad_q(u))))
    rest = let("ρ", grad_q(u) + A.T @ multiplier)
    along = have(A @ rest == 0, by=full_row_rank, why="λ* was chosen for this")
    on_plane = have(A @ u == b, by=in_affine)
    still_on_plane = have(A @ (u - rest) == b, by=[on_plane, along])
    stays = have(member(u - rest, AFFINE), by=[in_affine, still_on_plane])
    vanishes = (
        calc(sq(rest))
        .eq(grad_q(u) @ rest, by=along)
        .le(0, by=[lemma_2_27_for_q, suppose(is_least), stays], why="−ρ cannot lead downhill")
    )
    return qed(
        for_all_in(u, AFFINE, implies(is_least, Q @ u + A.T @ multiplier == -c)),
        have(Q @ u + A.T @ multiplier == -c, by=vanishes, why="this says that ρ = 0"),
    )


@claim(
    "The multiplier is unique", given=full_rank_qp, notes=METHODS("Nonsingularity of KKT matrix")
)
def multiplier_is_unique() -> Proof:
    """Two multipliers for one point differ by a λ with Aᵀλ = 0. Independent rows leave only 0."""
    no_length = (
        calc(sq(lam))
        .eq((A.T @ lam) @ (A.T @ (gram_inverse @ lam)), by=full_row_rank)
        .eq(0, by=suppose(A.T @ lam == 0))
    )
    return qed(forall(lam, implies(A.T @ lam == 0, lam == 0)), have(lam == 0, by=no_length))


@claim(
    "Five conditions for a nonsingular KKT matrix",
    given=any_qp,
    notes=METHODS("Nonsingularity of KKT matrix"),
    origin=Origin.COMPLETION,
)
def kkt_equivalences() -> Proof:
    """The conditions are numbered in the notes' order. Each of the others is equivalent to (4),
    that Q is positive definite on the null space of A. Call v flat if vᵀQv ≤ 0: then (4) says that
    the only flat v with Av = 0 is 0. For (2), x* is a minimiser, as it solves the KKT system."""
    v, u = direction, reduced  # any direction, and any coordinates in the basis F
    along, flat = A @ v == 0, curvature(v) <= 0
    in_kernel = both(Q @ v + A.T @ lam == 0, along)  # K(v, λ) = 0

    nonsingular = forall(v, lam, implies(in_kernel, both(v == 0, lam == 0)))
    unique = forall(z, implies(A @ z == b, q(z) <= q(x_star), z == x_star))
    reduced_definite = forall(u, implies(curvature(F @ u) <= 0, u == 0))
    definite = forall(v, implies(along, flat, v == 0))
    disjoint = forall(v, implies(Q @ v == 0, along, v == 0))

    S_kills = have(forall(v, implies(flat, S @ v == 0)), by=semidefinite, why="‖Sv‖² = vᵀQv ≤ 0")
    key = part(
        "The key: a flat v has Qv = 0",
        have(forall(v, implies(flat, Q @ v == 0)), by=[semidefinite(v), S_kills]),
    )

    annihilated = have(Q @ v == 0, by=[key, suppose(flat)])
    one_to_four = part(
        "(1) ⇒ (4): a flat v with Av = 0 gives K(v, 0) = 0",
        have(v == 0, by=[suppose(nonsingular)(v, ZERO), annihilated]),
    )

    is_flat = have(curvature(v) == 0, by=suppose(in_kernel), why="vᵀQv = −λᵀAv")
    no_v = have(v == 0, by=[suppose(definite), is_flat])
    cancels = have(A.T @ lam == 0, by=[suppose(in_kernel), no_v])
    four_to_one = part(
        "(4) ⇒ (1): if K(v, λ) = 0, then v is flat",
        have(both(v == 0, lam == 0), by=[no_v, multiplier_is_unique, cancels]),
    )

    feasible = have(A @ (x_star + v) == b, by=[kkt_system, suppose(along)])
    no_higher = have(q(x_star + v) <= q(x_star), by=[qp_kkt_system, feasible, suppose(flat)])
    two_to_four = part(
        "(2) ⇒ (4): a flat v with Av = 0 makes x* + v a minimiser too",
        have(v == 0, by=[suppose(unique), feasible, no_higher]),
    )

    apart = have(A @ (z - x_star) == 0, by=[kkt_system, suppose(A @ z == b)])
    level = have(curvature(z - x_star) <= 0, by=[qp_kkt_system, suppose(q(z) <= q(x_star))])
    four_to_two = part(
        "(4) ⇒ (2): the difference of two minimisers is flat",
        have(z == x_star, by=[suppose(definite), apart, level]),
    )

    coordinates = F_inverse @ v
    spanned = have(F @ coordinates == v, by=[spans, suppose(along)])
    level = have(curvature(F @ coordinates) <= 0, by=[spanned, suppose(flat)])
    no_coordinates = have(coordinates == 0, by=[suppose(reduced_definite), level])
    three_to_four = part(
        "(3) ⇒ (4): write v in the basis F", have(v == 0, by=[spanned, no_coordinates])
    )

    no_image = have(F @ u == 0, by=[suppose(definite), in_null_space])
    four_to_three = part(
        "(4) ⇒ (3): Fu lies in the null space of A", have(u == 0, by=[independent, no_image])
    )

    five_to_four = part(
        "(5) ⇒ (4): a flat v with Av = 0 lies in both null spaces",
        have(definite, by=[suppose(disjoint), key]),
    )

    is_flat = have(forall(v, implies(Q @ v == 0, flat)), why="multiply by vᵀ")
    four_to_five = part(
        "(4) ⇒ (5): a v with Qv = 0 is flat", have(disjoint, by=[suppose(definite), is_flat])
    )

    return qed(
        both(
            iff(nonsingular, definite),
            iff(unique, definite),
            iff(reduced_definite, definite),
            iff(disjoint, definite),
        ),
        *(one_to_four, four_to_one),
        *(two_to_four, four_to_two),
        *(three_to_four, four_to_three),
        *(five_to_four, four_to_five),
        names={
            "(1) K is nonsingular": nonsingular,
            "(2) the minimiser is unique": unique,
            "(3) FᵀQF is positive definite": reduced_definite,
            "(4) Q is positive definite on Null(A)": definite,
            "(5) Null(Q) ∩ Null(A) = {0}": disjoint,
        },
    )

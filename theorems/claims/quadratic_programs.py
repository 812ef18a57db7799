"""A quadratic program under Ax = b is one linear system. Five conditions make it nonsingular."""

from theorems.claim import Origin, claim
from theorems.notes import METHODS
from theorems.proof.base.calculus import h, is_quadratic, lemma_2_27_for, minimises, s
from theorems.proof.base.sets import AFFINE, A, Q, b, for_all_in, in_affine, member, z
from theorems.proof.base.vectors import coincide, square, u
from theorems.proof.facts import Fact, suppose
from theorems.proof.steps import Proof, calc, have, join, lemma, qed
from theorems.proof.terms import HALF, ZERO, Term, both, forall, iff, implies, let, sq
from theorems.settings import newton as given
from theorems.settings.newton import F, F_inverse, S, c, kkt_system, lambda_star, q, x_star
from theorems.settings.newton import direction as v
from theorems.settings.newton import reduced as r
from theorems.settings.projections import full_row_rank, gram_inverse, lam

stationary, feasible = kkt_system


def _curvature(direction: Term) -> Term:
    return direction @ (Q @ direction)


def _as_square(direction: Term) -> Fact:
    """vᵀQv = ‖Sv‖²."""
    return have(
        _curvature(direction) == sq(S @ direction), by=direction @ given.semidefinite(direction)
    )


@claim(
    "The KKT system solves the quadratic program",
    given=given.solved_qp,
    notes=METHODS("Newton's Method"),
)
def qp_kkt_system() -> Proof:
    """At a solution of the system the gradient is a combination of the rows of A. So along the
    constraint only the quadratic term is left, and it is not negative."""
    solves, away = suppose(A @ z == b), z - x_star
    rises = (
        calc(q(z) - q(x_star))
        .eq((Q @ x_star + c) @ away + _curvature(away) / 2, why="expand around x*")
        .eq(_curvature(away) / 2 - lambda_star @ (A @ away), by=away @ stationary)
        .eq(_curvature(away) / 2, by=[lambda_star @ solves, lambda_star @ feasible])
    )
    least = have(q(x_star) <= q(z), by=[rises, HALF * _as_square(away), HALF * square(S @ away)])
    return qed(forall(z, implies(A @ z == b, both(rises.prop, q(x_star) <= q(z)))), rises, least)


@claim(
    "A minimiser solves the KKT system", given=given.full_rank_qp, notes=METHODS("Newton's Method")
)
def qp_lagrange_condition() -> Proof:
    """Take the rows of A out of the gradient. What is left is a direction along the constraint,
    and it would lead downhill unless it were zero."""

    def gradient(point: Term) -> Term:
        return Q @ point + c

    inside, least = suppose(member(u, AFFINE)), suppose(minimises(u, AFFINE, q))
    has_gradient = lemma("q has gradient Qu + c", have(is_quadratic(q, gradient)).forall(u, h, s))
    uphill = lemma_2_27_for(q, gradient)(has_gradient, AFFINE, inside, least)
    multiplier = let("λ", -(gram_inverse @ (A @ gradient(u))))
    rest = let("ρ", gradient(u) + A.T @ multiplier)
    along = have(A @ rest == 0, by=full_row_rank(A @ gradient(u)))
    stays = have(A @ (u - rest) == b, by=[along, in_affine(u)[0](inside)])
    close = have(sq(rest) <= 0, by=[uphill(in_affine(u - rest)[1](stays)), multiplier @ along])
    return qed(
        for_all_in(u, AFFINE, implies(least.prop, Q @ u + A.T @ multiplier == -c)),
        coincide(rest, ZERO, close),
    )


@claim(
    "The multiplier is unique",
    given=given.full_rank_qp,
    notes=METHODS("Nonsingularity of KKT matrix"),
)
def multiplier_is_unique() -> Proof:
    """Two multipliers for one point differ by a λ with Aᵀλ = 0. Independent rows leave only 0."""
    cancels = suppose(A.T @ lam == 0)
    close = have(
        sq(lam) <= 0, by=[lam @ full_row_rank(lam), (A.T @ (gram_inverse @ lam)) @ cancels]
    )
    return qed(forall(lam, implies(cancels.prop, lam == 0)), coincide(lam, ZERO, close))


@claim(
    "Five conditions for a nonsingular KKT matrix",
    given=given.any_qp,
    notes=METHODS("Nonsingularity of KKT matrix"),
    origin=Origin.COMPLETION,
)
def kkt_equivalences() -> Proof:
    """Each of the other four is equivalent to Q being positive definite on the null space of A.
    The key is that a semidefinite Q with vᵀQv = 0 has Qv = 0. For uniqueness, x* is a minimiser."""
    in_kernel = both(Q @ v + A.T @ lam == 0, A @ v == 0)
    nonsingular = forall(v, lam, implies(in_kernel, both(v == 0, lam == 0)))
    unique = forall(z, implies(A @ z == b, q(z) <= q(x_star), z == x_star))
    reduced_definite = forall(r, implies(_curvature(F @ r) <= 0, r == 0))
    definite = forall(v, implies(A @ v == 0, _curvature(v) <= 0, v == 0))
    disjoint = forall(v, implies(Q @ v == 0, A @ v == 0, v == 0))

    along, flat, is_definite = suppose(A @ v == 0), suppose(_curvature(v) <= 0), suppose(definite)
    root_vanishes = coincide(S @ v, ZERO, have(sq(S @ v) <= 0, by=[flat, _as_square(v)]))
    annihilated = have(Q @ v == 0, by=[given.semidefinite(v), S.T @ root_vanishes])

    def from_nonsingular() -> Fact:
        return suppose(nonsingular)(v, 0 * (A @ v), join(annihilated, along))[0]

    def to_nonsingular() -> Fact:
        top, bottom = suppose(in_kernel)
        v_is_0 = is_definite(v, bottom, have(_curvature(v) <= 0, by=[v @ top, lam @ bottom]))
        return join(v_is_0, multiplier_is_unique(lam, have(A.T @ lam == 0, by=[top, Q @ v_is_0])))

    def from_unique() -> Fact:
        stays = have(A @ (x_star + v) == b, by=[feasible, along])
        no_higher = have(
            q(x_star + v) <= q(x_star), by=[qp_kkt_system(x_star + v, stays)[0], HALF * flat]
        )
        return suppose(unique)(x_star + v, stays, no_higher)

    def to_unique() -> Fact:
        solves, away = suppose(A @ z == b), z - x_star
        no_higher = 2 * suppose(q(z) <= q(x_star))
        level = have(_curvature(away) <= 0, by=[2 * qp_kkt_system(z, solves)[0], no_higher])
        return is_definite(away, have(A @ away == 0, by=[solves, feasible]), level)

    def from_reduced() -> Fact:
        coordinates, spanned = F_inverse @ v, given.spans(v, along)
        level = have(
            _curvature(F @ coordinates) <= 0, by=[flat, (Q @ (F @ coordinates + v)) @ spanned]
        )
        return have(v == 0, by=[spanned, F @ suppose(reduced_definite)(coordinates, level)])

    def to_reduced() -> Fact:
        vanishes = is_definite(F @ r, given.in_null_space(r), suppose(_curvature(F @ r) <= 0))
        return have(r == 0, by=[given.independent(r), F_inverse @ vanishes])

    def to_disjoint() -> Fact:
        return is_definite(v, along, have(_curvature(v) <= 0, by=v @ suppose(Q @ v == 0)))

    return qed(
        both(
            *(iff(other, definite) for other in (nonsingular, unique, reduced_definite, disjoint))
        ),
        *(from_nonsingular(), to_nonsingular()),
        *(from_unique(), to_unique()),
        *(from_reduced(), to_reduced()),
        *(suppose(disjoint)(v, annihilated, along), to_disjoint()),
    )

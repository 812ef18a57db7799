"""What reordering the entries keeps, and that equal vectors have equal sums."""

from theorems.proof.base.sets import SIMPLEX, in_l1_ball, in_simplex, l1_ball, radius
from theorems.proof.base.vectors import PERMUTATION, permutation_entries, reordering
from theorems.vocabulary import *

ball = l1_ball(radius)
S = PERMUTATION  # reorders the entries of a vector; its transpose S.T puts them back


def is_kept(region: Term) -> Term:
    return for_all_in(u, region, both(member(S @ u, region), member(S.T @ u, region)))


# Reordering changes neither the ℓ1 norm, nor the sum, nor that all entries are non-negative.
ball_is_kept = lemma("reordering keeps the ball", have(is_kept(ball), by=[in_l1_ball, reordering]))
_signs = have(
    implies(member(u, SIMPLEX), both(0 <= (S @ u)[i], 0 <= (S.T @ u)[i])),
    by=[permutation_entries, in_simplex],
)
simplex_is_kept = lemma(
    "reordering keeps the simplex", have(is_kept(SIMPLEX), by=[in_simplex, _signs, reordering])
)


same_point_same_sum = lemma(
    "vectors at no distance have equal sums",
    have(
        forall(u, w, implies(sq(u - w) <= 0, Sum(i, u[i]) == Sum(i, w[i]))),
        by=have(forall(u, w, implies(sq(u - w) <= 0, u == w))),
    ),
)

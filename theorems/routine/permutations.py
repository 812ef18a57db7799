"""Reordering the entries of a member of the l1 ball, or of the simplex, gives a member."""

from theorems.proof.base.sets import SIMPLEX, in_l1_ball, in_simplex, l1_ball, radius
from theorems.proof.base.vectors import PERMUTATION, permutation_entries, reordering
from theorems.vocabulary import *

__all__ = ["is_kept", "keeps_ball", "keeps_simplex"]

S = PERMUTATION


def is_kept(region: Term) -> Term:
    return for_all_in(u, region, both(member(S @ u, region), member(S.T @ u, region)))


keeps_ball = lemma(
    "S keeps the ℓ1 norm, and so the ball",
    have(is_kept(l1_ball(radius)), by=[in_l1_ball, reordering]),
)

_signs = both(0 <= (S @ u)[i], 0 <= (S.T @ u)[i])
_keeps_signs = have(for_all_in(u, SIMPLEX, _signs), by=[in_simplex, permutation_entries])
keeps_simplex = lemma(
    "S keeps signs and sums, and so the simplex",
    have(is_kept(SIMPLEX), by=[in_simplex, _keeps_signs, reordering]),
)

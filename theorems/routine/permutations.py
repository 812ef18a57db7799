"""Reordering the entries of a member of the l1 ball, or of the simplex, gives a member."""

from theorems.proof.base.sets import SIMPLEX, in_l1_ball, in_simplex, l1_ball, radius
from theorems.proof.base.vectors import PERMUTATION, permutation_entries, reordering
from theorems.vocabulary import *

__all__ = ["is_kept", "same_l1_norm", "same_signs_and_sum"]

S = PERMUTATION


def is_kept(region: Term) -> Term:
    return for_all_in(u, region, both(member(S @ u, region), member(S.T @ u, region)))


same_l1_norm = lemma(
    "Su and Sᵀu have the ℓ1 norm of u",
    have(is_kept(l1_ball(radius)), by=[in_l1_ball, reordering]),
)

_signs = both(0 <= (S @ u)[i], 0 <= (S.T @ u)[i])
_keeps_signs = have(for_all_in(u, SIMPLEX, _signs), by=[in_simplex, permutation_entries])
same_signs_and_sum = lemma(
    "Su and Sᵀu have the entries of u, and so the same sum",
    have(is_kept(SIMPLEX), by=[in_simplex, _keeps_signs, reordering]),
)

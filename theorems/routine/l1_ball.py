"""Vectors whose entries have different sums are different."""

from theorems.vocabulary import *

_same_point = have(forall(u, w, implies(sq(u - w) <= 0, u == w)))
_same_sum = have(
    forall(u, w, implies(sq(u - w) <= 0, Sum(i, u[i]) == Sum(i, w[i]))), by=_same_point
)
their_sums_differ = lemma(
    "their sums differ",
    have(forall(u, w, implies(Sum(i, u[i]) < Sum(i, w[i]), 0 < sq(u - w))), by=_same_sum),
)

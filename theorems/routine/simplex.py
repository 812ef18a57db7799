"""The symbols of Lemmas 4.10 to 4.12, and the bookkeeping on their entries."""

from theorems.proof.base.reals import largest
from theorems.proof.base.sets import SIMPLEX, in_simplex
from theorems.proof.base.vectors import (
    by_first_entries,
    j,
    k,
    q,
    unit_entries,
    unit_selects,
    unit_total,
    vanishing_tail,
)
from theorems.settings.l1_ball import v
from theorems.vocabulary import *

__all__ = [
    "Theta",
    "candidate",
    "dist",
    "exchange_stays_inside",
    "its_entries",
    "later_entries_are_0",
    "p",
    "p_is_last",
    "p_star",
    "p_star_is_last",
    "tail",
    "x",
    "x_p_is_positive",
]

x = let("x^{*}", P(SIMPLEX, v))  # the projection of v onto the simplex
Theta = define("Θ_{#0}", q, body=(Sum(i <= q, v[i]) - 1) / q)
tail = define("R_{#0}", q, body=sq(v) - Sum(i <= q, v[i] ** 2))  # v_{q+1}² + … + v_d²
p, p_is_last = largest("p", "p", i, 0 < x[i])  # the last i with x*_i > 0
p_star, p_star_is_last = largest("p_star", "p^{*}", q, Theta(q) < v[q])  # the last q with v_q > Θ_q
# candidate(q) is x*(q) = (v_1 − Θ_q, …, v_q − Θ_q, 0, …, 0), and its_entries says so.
candidate, its_entries = by_first_entries("x^{*}(#0)", v[i] - Theta(q))


def dist(n: Term) -> Term:
    """The squared distance from the n-th candidate to v."""
    return sq(candidate(n) - v)


def exchanged(to: Term, source: Term) -> Term:
    """x*, with the mass ε = x*_source moved from one coordinate to another."""
    return x + x[source] * (e(to) - e(source))


def _exchange_stays_inside() -> Fact:
    """No more leaves a coordinate than it holds, and all of that arrives at another."""
    z = exchanged(i, j)
    signs = [in_simplex(x), unit_entries]
    arrives = have(0 <= x[j] * e(i)[k], by=signs)
    leaves = calc(x[j] * e(j)[k]).eq(x[k] * e(j)[k], by=unit_selects(x, j, k)).le(x[k], by=signs)
    nonnegative = have(0 <= z[k], by=[arrives, leaves])
    total = have(Sum(k, z[k]) == 1, by=[in_simplex(x), unit_total])
    inside = have(member(z, SIMPLEX), by=[in_simplex, nonnegative, total])
    return lemma("the exchange keeps the sum, and makes no entry negative", inside.forall(i, j))


exchange_stays_inside = _exchange_stays_inside()

# There is a last positive entry at all, since entries that are all ≤ 0 would not sum to 1.
_none_positive = have(forall(i, x[i] <= 0), by=[p_is_last, suppose(x[p] <= 0)])
x_p_is_positive = lemma(
    "the entries sum to 1, so there is a last positive one",
    by_contradiction(0 < x[p], contradiction(by=[_none_positive, in_simplex])),
)


def _split_after_q() -> Fact:
    """Each entry of x*(q) after the q-th is 0, and so adds v_i² to ‖x*(q) − v‖²."""
    each = (candidate(q)[i] - v[i]) ** 2
    later = have(implies(q < i, each - v[i] ** 2 == 0), by=its_entries)
    total = (
        calc(dist(q))
        .eq(sq(v) + Sum(i, each - v[i] ** 2), by=in_coordinates)
        .eq(Sum(i <= q, each) + tail(q), by=[vanishing_tail(each - v[i] ** 2), later])
    )
    return lemma("the later entries of x*(q) are 0, so each adds v_i²", total)


later_entries_are_0 = _split_after_q()

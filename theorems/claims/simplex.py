"""The simplex projection of a sorted vector subtracts one threshold from its first p entries, and
p is the last index at which that leaves something positive (Lemmas 4.10 to 4.12)."""

from theorems.claim import Origin, claim
from theorems.claims.projections import fact_4_1_i, fact_4_1_ii
from theorems.notes import CHAPTER_4
from theorems.proof.base.reals import antisymmetry, largest
from theorems.proof.base.sets import SIMPLEX, P, in_simplex, projection_is_inside
from theorems.proof.base.vectors import (
    by_entries,
    by_first_entries,
    coincide,
    i,
    in_coordinates,
    j,
    k,
    q,
    unit_entries,
    unit_selects,
    unit_total,
    vanishing_tail,
)
from theorems.proof.facts import Fact, has_next, suppose
from theorems.proof.lemmas import entrywise, never_rises, times
from theorems.proof.steps import Proof, by_contradiction, calc, cases, have, join, qed
from theorems.proof.terms import (
    VECTOR,
    Sum,
    Term,
    both,
    define,
    e,
    forall,
    implies,
    let,
    sq,
    term,
    variable,
)
from theorems.settings import l1_ball as given
from theorems.settings.l1_ball import descending, v

x = let("x^{*}", P(SIMPLEX, v))
x_nonnegative, x_sums_to_1 = in_simplex(x)[0](projection_is_inside(SIMPLEX, v))

Theta = define("Θ_{#0}", q, body=(Sum(i <= q, v[i]) - 1) / q)
p, p_is_last = largest("p", "p", i, 0 < x[i])
p_star, p_star_is_last = largest("p_star", "p^{*}", q, Theta(q) < v[q])
candidate, candidate_entries = by_first_entries("x^{*}(#0)", v[i] - Theta(q))


@claim(
    "Moving mass between coordinates cannot help",
    given=given.unit_simplex,
    notes=CHAPTER_4("proofs of Lemmas 4.10 and 4.11"),
)
def simplex_exchange() -> Proof:
    """Move all the mass of coordinate j to coordinate i. That stays in the simplex, so it cannot
    lead towards v: no coordinate has been lowered by more than one that is still positive."""
    z = let("z", x + x[j] * (e(i) - e(j)))
    entry = have(
        0 <= z[k],
        by=[
            times(x_nonnegative(k), unit_entries(j, k)[1]),
            times(x_nonnegative(j), unit_entries(i, k)[0]),
            unit_selects(x, j, k),
        ],
    )
    total = have(Sum(k, z[k]) == 1, by=[x_sums_to_1, x[j] * unit_total(i), x[j] * unit_total(j)])
    angle = fact_4_1_i(SIMPLEX, v, in_simplex(z)[1](join(entry.forall(k), total)))
    return qed(
        forall(i, j, implies(0 < x[j], v[i] - x[i] <= v[j] - x[j])),
        have(v[i] - x[i] <= v[j] - x[j], by=1 / x[j] * angle, using=suppose(0 < x[j])),
    )


@claim(
    "The support is an initial segment",
    label="Lemma 4.10",
    given=given.sorted_vector,
    notes=CHAPTER_4("Lemma 4.10"),
)
def lemma_4_10() -> Proof:
    """Some coordinate is positive, since they sum to 1; let p be the last. An earlier entry of v
    is at least as large and has been lowered by no more, so it is positive too."""

    def nothing_left(p_is_empty: Fact) -> Fact:
        def impossible(positive: Fact) -> Fact:
            return have(term(0) < 0, by=[p_is_last(i, positive)[1], p_is_empty])

        none = by_contradiction(x[i] <= 0, impossible)
        return have(term(0) < 0, by=[none.summed(i), x_sums_to_1])

    last_is_positive = by_contradiction(0 < x[p], nothing_left)
    earlier = (
        calc(0)
        .lt(x[p], by=last_is_positive)
        .le(x[p] + v[i] - v[p], by=descending(i, p, suppose(i <= p)))
        .le(x[i], by=simplex_exchange(i, p, last_is_positive))
    )
    later = by_contradiction(
        x[i] <= 0,
        lambda positive: have(term(0) < 0, by=[p_is_last(i, positive)[0], suppose(p < i)]),
    )
    return qed(
        forall(i, both(implies(i <= p, 0 < x[i]), implies(p < i, x[i] == 0))),
        earlier,
        antisymmetry(x[i], 0, later, x_nonnegative(i)),
    )


@claim(
    "One threshold serves the whole support",
    label="Lemma 4.11",
    given=given.sorted_vector,
    notes=CHAPTER_4("Lemma 4.11"),
)
def lemma_4_11() -> Proof:
    """Mass can be moved either way between two positive coordinates, so both were lowered by the
    same amount. That amount is Θ_p, because the coordinates sum to 1."""
    i_positive, p_positive = lemma_4_10(i)[0](suppose(i <= p)), lemma_4_10(p)[0](have(p <= p))
    lowered_alike = antisymmetry(
        v[i] - x[i],
        v[p] - x[p],
        simplex_exchange(i, p, p_positive),
        simplex_exchange(p, i, i_positive),
    )
    tail = vanishing_tail(x[i])(p, lemma_4_10(i)[1].forall(i))
    threshold = have(
        v[p] - x[p] == Theta(p),
        by=[1 / p * lowered_alike.summed(i <= p), 1 / p * tail, 1 / p * x_sums_to_1],
    )
    return qed(
        both(forall(i, implies(i <= p, x[i] == v[i] - Theta(p))), Theta(p) < v[p]),
        have(x[i] == v[i] - Theta(p), by=[lowered_alike, threshold]),
        have(Theta(p) < v[p], by=[threshold, p_positive]),
    )


def _distance(n: Term) -> Term:
    return sq(candidate(n) - v)


@claim(
    "A longer support is never further from v",
    label="Lemma 4.12 (distances)",
    given=given.sorted_vector,
    notes=CHAPTER_4("proof of Lemma 4.12"),
)
def lemma_4_12_distances() -> Proof:
    """The candidate x*(q) subtracts Θ_q from the first q entries and zeroes the rest. Its squared
    distance from v has a closed form, and from q to q + 1 it falls by a perfect square."""
    head, tail = candidate_entries(q, i)
    c = candidate(q)
    change = c[i] * (c[i] - 2 * v[i])  # (c_i − v_i)² − v_i²
    vanishes = have(change == 0, using=tail(suppose(q < i))).given(q < i).forall(i)
    in_head = have(change == Theta(q) ** 2 - v[i] ** 2, using=head(suppose(i <= q)))
    closed_form = (
        calc(_distance(q))
        .eq(sq(v) + Sum(i, change), by=in_coordinates(c, c - 2 * v))
        .eq(sq(v) + Sum(i <= q, change), by=vanishing_tail(change)(q, vanishes))
        .eq(sq(v) + q * Theta(q) ** 2 - Sum(i <= q, v[i] ** 2), by=in_head.summed(i <= q))
    )

    more = suppose(has_next(q))
    fall = (q * v[q + 1] - (Sum(i <= q, v[i]) - 1)) ** 2 / (q * (q + 1))
    return qed(
        forall(
            q, both(closed_form.prop, implies(has_next(q), _distance(q) - _distance(q + 1) == fall))
        ),
        closed_form,
        calc(_distance(q) - _distance(q + 1))
        .eq(
            v[q + 1] ** 2 + q * Theta(q) ** 2 - (q + 1) * Theta(q + 1) ** 2,
            by=[closed_form, closed_form.forall(q)(q + 1, using=more)],
        )
        .eq(fall, why="put both thresholds over one denominator"),
    )


@claim(
    "The largest admissible support is the one",
    label="Lemma 4.12",
    given=given.largest_admissible,
    notes=CHAPTER_4("Lemma 4.12"),
)
def lemma_4_12() -> Proof:
    """The true support p is admissible, so p ≤ p* and the candidate x*(p*) is no further from v
    than x* = x*(p). It lies in the simplex, and the nearest point is unique."""
    best = candidate(p_star)
    in_order, admissible = p_star_is_last(p, lemma_4_11()[1])

    head, tail = candidate_entries(p, i)
    agree = cases(
        i <= p,
        lambda early: have(x[i] == candidate(p)[i], by=[lemma_4_11()[0](i, early), head(early)]),
        lambda late: have(x[i] == candidate(p)[i], by=[lemma_4_10(i)[1](late), tail(late)]),
    )

    best_head, best_tail = candidate_entries(p_star, i)
    nonnegative = cases(
        i <= p_star,
        lambda early: have(
            0 <= best[i], by=[best_head(early), descending(i, p_star, early), admissible]
        ),
        lambda late: have(0 <= best[i], by=best_tail(late)),
    )
    total = (
        calc(Sum(i, best[i]))
        .eq(Sum(i <= p_star, best[i]), by=vanishing_tail(best[i])(p_star, best_tail.forall(i)))
        .eq(1, by=best_head(suppose(i <= p_star)).summed(i <= p_star))
    )
    inside = in_simplex(best)[1](join(nonnegative.forall(i), total))

    step = have(
        _distance(q + 1) <= _distance(q), by=lemma_4_12_distances(q)[1](suppose(has_next(q)))
    )
    falls = never_rises(_distance, q, step.given(has_next(q)).forall(q))
    close = (
        calc(sq(best - x))
        .le(_distance(p_star) - sq(x - v), by=fact_4_1_ii(SIMPLEX, v, inside))
        .eq(_distance(p_star) - _distance(p), using=entrywise(x, candidate(p), agree))
        .le(0, by=falls(p, p_star, in_order))
    )
    return qed(P(SIMPLEX, v) == best, coincide(best, x, close))


@claim("Entries below any partial threshold are zero", given=given.unit_simplex, origin=Origin.OURS)
def simplex_shortcut() -> Proof:
    """Take any subset S of the coordinates, as weights s of 1 and 0, or between. None is
    lowered by more than a positive coordinate j is, and they keep at most 1 between them. So v_j
    exceeds the threshold of S, and what does not can be dropped before sorting."""
    s = variable("subset", VECTOR, "s")
    is_subset = forall(i, both(0 <= s[i], s[i] <= 1))
    not_empty, positive = 0 < Sum(i, s[i]), suppose(0 < x[j])
    in_subset, at_most_once = suppose(is_subset)(i)
    each = (
        calc(s[i] * v[i] - x[i])
        .le(s[i] * (v[i] - x[i]), by=times(at_most_once, x_nonnegative(i)))
        .le(s[i] * (v[j] - x[j]), by=times(in_subset, simplex_exchange(i, j, positive)))
    )
    count = Sum(i, s[i])
    threshold = (Sum(i, s[i] * v[i]) - 1) / count
    return qed(
        forall(s, j, implies(is_subset, not_empty, 0 < x[j], threshold < v[j])),
        calc(threshold, using=suppose(not_empty))
        .le(v[j] - x[j], by=[1 / count * each.summed(i), 1 / count * x_sums_to_1])
        .lt(v[j], by=positive),
    )


@claim("Subtracting the maximum changes nothing", given=given.unit_simplex, origin=Origin.OURS)
def simplex_shortcut_shift() -> Proof:
    """Lower every coordinate by the same amount, here any v_j. Members all sum to 1, so that move
    is orthogonal to the simplex, and no angle with a member changes."""
    ones, entries = by_entries("w", term(1))
    lowered = v - v[j] * ones
    other = let("x′", P(SIMPLEX, lowered))
    other_inside = projection_is_inside(SIMPLEX, lowered)
    each = have(ones[i] * (other - x)[i] == (other - x)[i], using=entries(i))
    orthogonal = (
        calc(ones @ (other - x))
        .eq(Sum(i, (other - x)[i]), by=[in_coordinates(ones, other - x), each.summed(i)])
        .eq(0, by=[in_simplex(other)[0](other_inside)[1], x_sums_to_1])
    )
    angles = [
        fact_4_1_i(SIMPLEX, v, other_inside),
        fact_4_1_i(SIMPLEX, lowered, projection_is_inside(SIMPLEX, v)),
    ]
    close = have(sq(other - x) <= 0, by=[*angles, v[j] * orthogonal])
    return qed(forall(j, P(SIMPLEX, lowered) == P(SIMPLEX, v)), coincide(other, x, close))

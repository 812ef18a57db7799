"""The simplex projection of a sorted vector subtracts one threshold from its first p entries, and
p is the last index at which that leaves something positive (Lemmas 4.10 to 4.12)."""

from theorems.claims.projections import fact_4_1_i, projection_is_unique
from theorems.proof.base.sets import SIMPLEX, in_simplex
from theorems.proof.base.vectors import d, j, q
from theorems.proof.terms import term
from theorems.routine.simplex import *
from theorems.settings.l1_ball import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², v[i] is a coordinate, e(i) a standard basis vector. Sum(i <= q, ...) starts at 1.
# x is x*, the projection of v onto the simplex (in_simplex is that set's definition).
# v is sorted (descending), and Theta(q) is Θ_q = (v_1 + … + v_q − 1)/q.
# p is the last i with x*_i > 0 (p_is_last), and p_star the last q with v_q > Θ_q (p_star_is_last).
# candidate(q) is x*(q) = (v_1 − Θ_q, …, v_q − Θ_q, 0, …, 0), as its_entries says.
# dist(q) is ‖x*(q) − v‖², and tail(q) is R_q = v_{q+1}² + … + v_d².
# exchange_stays_inside says that moving all of one entry to another leaves x in the simplex.


@claim(
    "Moving mass between coordinates cannot help",
    given=unit_simplex,
    notes=CHAPTER_4("proofs of Lemmas 4.10 and 4.11"),
)
def simplex_exchange() -> Proof:
    """Move all the mass ε = x*_j of a positive coordinate j to coordinate i. That stays in the
    simplex, so it cannot lead downhill. Hence v_i − x*_i ≤ v_j − x*_j."""
    with supposing(0 < x[j]):
        epsilon = let("ε", x[j])
        z = let("z", x + epsilon * (e(i) - e(j)))
        inside = have(member(z, SIMPLEX), by=exchange_stays_inside)
        uphill = (
            calc(0)
            .le((x - v) @ (z - x), by=[fact_4_1_i, inside], why="x* is the projection")
            .eq(epsilon * ((v[j] - x[j]) - (v[i] - x[i])), why="only two entries moved")
        )
        return qed(have(v[i] - x[i] <= v[j] - x[j], by=uphill, why="divide by ε > 0"))


@claim(
    "The support is an initial segment",
    label="Lemma 4.10",
    given=sorted_vector,
    notes=CHAPTER_4("Lemma 4.10"),
)
def lemma_4_10() -> Proof:
    """Let p be the last index with a positive entry. If an earlier entry were zero, moving the mass
    x*_p there would lead downhill, which the optimality of x* (Fact 4.1(i)) forbids."""
    statement = forall(i, both(implies(i <= p, 0 < x[i]), implies(p < i, x[i] == 0)))

    with part("An earlier entry cannot be zero"), supposing(i <= p, x[i] == 0):
        epsilon = let("ε", x[p])
        z = let("z", x + epsilon * (e(i) - e(p)))  # x*, with ε moved from entry p to entry i
        inside = have(member(z, SIMPLEX), by=exchange_stays_inside)
        uphill = have(0 <= (x - v) @ (z - x), by=[fact_4_1_i, inside], why="x* is the projection")
        in_order = have(v[p] - v[i] <= 0, by=descending)
        positive = have(0 < epsilon, by=x_p_is_positive)
        downhill = (
            calc((x - v) @ (z - x))
            .eq((0 - v[i]) * epsilon - (x[p] - v[p]) * epsilon, why="only two entries moved")
            .eq(epsilon * (v[p] - v[i] - x[p]))
            .lt(0, by=[in_order, positive])
        )
        absurd = contradiction(by=[uphill, downhill])

    with part("No entry is negative. So those up to p are positive, and the later ones zero"):
        earlier = have(implies(i <= p, 0 < x[i]), by=[absurd, in_simplex])
        later = have(implies(p < i, x[i] == 0), by=[p_is_last, in_simplex])
    return qed(statement, earlier, later)


@claim(
    "One threshold serves the whole support",
    label="Lemma 4.11",
    given=thresholds,
    notes=CHAPTER_4("Lemma 4.11"),
)
def lemma_4_11() -> Proof:
    """Mass could be moved either way between two positive entries, and neither way leads downhill.
    So the first p entries were all lowered by one amount θ. It is Θ_p, because they sum to 1."""
    statement = both(forall(i, implies(i <= p, x[i] == v[i] - Theta(p))), Theta(p) < v[p])

    theta = let("θ", v[p] - x[p])
    with part("The first p entries were all lowered by the same amount θ"), supposing(i <= p):
        positive = have(both(0 < x[i], 0 < x[p]), by=lemma_4_10)
        at_most = have(
            v[i] - x[i] <= theta, by=[simplex_exchange, positive], why="mass from p to i"
        )
        at_least = have(
            theta <= v[i] - x[i], by=[simplex_exchange, positive], why="mass from i to p"
        )
        lowered = have(x[i] == v[i] - theta, by=[at_most, at_least])

    with part("The entries sum to 1, which gives θ"):
        total = (
            calc(1)
            .eq(Sum(i <= p, x[i]), by=[in_simplex, lemma_4_10], why="the later entries are 0")
            .eq(Sum(i <= p, v[i] - theta), by=lowered)
            .eq(Sum(i <= p, v[i]) - p * theta)
        )
        is_Theta = have(theta == Theta(p), by=total, why="solve for θ")

    formula = have(forall(i, implies(i <= p, x[i] == v[i] - Theta(p))), by=[lowered, is_Theta])
    above = have(Theta(p) < v[p], by=[formula, lemma_4_10], why="x*_p > 0")
    return qed(statement, formula, above)


@claim("The distance of a candidate", given=candidates, notes=CHAPTER_4("proof of Lemma 4.12"))
def candidate_distance() -> Proof:
    """The first q entries of x*(q) − v are −Θ_q. The later ones are −v_i, as x*(q) is 0 there, and
    their squares add up to R_q = v_{q+1}² + … + v_d²."""
    statement = dist(q) == q * Theta(q) ** 2 + tail(q)

    square = (candidate(q)[i] - v[i]) ** 2
    first_entries = have(implies(i <= q, square == Theta(q) ** 2), by=its_entries)
    total = (
        calc(dist(q))
        .eq(Sum(i <= q, square) + tail(q), by=later_entries_are_0)
        .eq(q * Theta(q) ** 2 + tail(q), by=first_entries)
    )
    return qed(forall(q, statement), total)


@claim(
    "A later candidate is never further from v",
    label="Lemma 4.12 (distances)",
    given=candidates,
    notes=CHAPTER_4("proof of Lemma 4.12"),
)
def lemma_4_12_distances() -> Proof:
    """‖x*(q + 1) − v‖² ≤ ‖x*(q) − v‖², because the difference is a square over q(q + 1)."""
    s_q = let("s_{#0}", Sum(i <= q, v[i]) - 1)  # the notes' Δ, so that Θ_q = s_q/q
    formula = have(dist(q) == q * Theta(q) ** 2 + tail(q), by=candidate_distance)
    with supposing(q + 1 <= d):
        difference = (
            calc(dist(q) - dist(q + 1))
            .eq(
                v[q + 1] ** 2 + q * Theta(q) ** 2 - (q + 1) * Theta(q + 1) ** 2,
                by=formula,
                why="R_q − R_{q+1} = v_{q+1}²",
            )
            .eq(
                v[q + 1] ** 2 + s_q**2 / q - (v[q + 1] + s_q) ** 2 / (q + 1),
                why="Θ_q = s_q/q, and s_{q+1} = s_q + v_{q+1}",
            )
            .eq((q * v[q + 1] - s_q) ** 2 / (q * (q + 1)), why="over one denominator")
        )
        never_further = have(dist(q + 1) <= dist(q), by=difference, why="a square is ≥ 0")
    return qed(formula, difference, never_further)


@claim(
    "The last entry above its threshold gives the projection",
    label="Lemma 4.12",
    given=largest_admissible,
    notes=CHAPTER_4("Lemma 4.12"),
)
def lemma_4_12() -> Proof:
    """By Lemma 4.11, v_p > Θ_p, and p* is the last such index. So p ≤ p*, and the candidate x*(p*)
    is no further from v than x* = x*(p). It lies in the simplex, and the nearest point is
    unique."""
    best = candidate(p_star)  # x*(p*), whose entries its_entries gives
    with part("The projection is the p-th candidate"):
        same_entries = have(
            x[i] == candidate(p)[i],
            by=[lemma_4_11, lemma_4_10, its_entries],
            why="for i ≤ p, and for i > p",
        )
        is_candidate = have(x == candidate(p), by=same_entries)
    with part("The candidate at p* is no further from v"):
        p_counts = have(Theta(p) < v[p], by=lemma_4_11)
        in_order = have(p <= p_star, by=[p_star_is_last, p_counts])
        # From each q to q + 1 the distance does not rise. By induction, nor from p to p*.
        falling = never_rises(dist, q, lemma_4_12_distances)
        no_further = (
            calc(sq(best - v))
            .le(dist(p), by=[falling, in_order], why="the distance does not rise from p to p*")
            .eq(sq(x - v), by=is_candidate)
        )
    with part("It lies in the simplex"):
        p_star_counts = have(
            Theta(p_star) < v[p_star],
            by=[p_star_is_last(p), p_counts],
            why="p is such an index, so a last one exists",
        )
        nonnegative = have(
            0 <= best[i],
            by=[its_entries, descending, p_star_counts],
            why="up to p*, v_i ≥ v_{p*} > Θ_{p*}; after it, the entry is 0",
        )
        total = (
            calc(Sum(i, best[i]))
            .eq(Sum(i <= p_star, best[i]), by=its_entries, why="the later entries are 0")
            .eq(1, by=its_entries, why="the choice of Θ")
        )
        inside = have(member(best, SIMPLEX), by=[in_simplex, nonnegative, total])
    same = have(x == best, by=[projection_is_unique, inside, no_further])
    return qed(P(SIMPLEX, v) == best, same)


@claim("Entries below any partial threshold are zero", given=unit_simplex, origin=Origin.OURS)
def simplex_shortcut() -> Proof:
    """Take any subset S of the coordinates, as weights s of 1 and 0, or between. None is
    lowered by more than a positive coordinate j is, and they keep at most 1 between them. So v_j
    exceeds the threshold of S, and what does not can be dropped before sorting."""
    s = variable("subset", VECTOR, "s")
    is_subset, count = forall(i, both(0 <= s[i], s[i] <= 1)), Sum(i, s[i])
    threshold = (Sum(i, s[i] * v[i]) - 1) / count
    each = (
        calc(s[i] * v[i] - x[i], "One coordinate")
        .le(s[i] * (v[i] - x[i]), by=[suppose(is_subset), in_simplex])
        .le(s[i] * (v[j] - x[j]), by=[suppose(is_subset), simplex_exchange])
    )
    return qed(
        forall(s, j, implies(is_subset, 0 < count, 0 < x[j], threshold < v[j])),
        calc(threshold, "Add them up")
        .le(v[j] - x[j], by=[each, in_simplex])
        .lt(v[j], by=suppose(0 < x[j])),
    )


@claim("Subtracting the maximum changes nothing", given=unit_simplex, origin=Origin.OURS)
def simplex_shortcut_shift() -> Proof:
    """Lower every coordinate by the same amount, here any v_j. Members all sum to 1, so that move
    is orthogonal to the simplex, and no angle with a member changes."""
    ones, all_are_1 = by_entries("w", term(1))
    lowered = v - v[j] * ones
    other = let("x′", P(SIMPLEX, lowered))
    orthogonal = (
        calc(ones @ (other - x), "The move is orthogonal to the simplex")
        .eq(Sum(i, ones[i] * (other - x)[i]), by=in_coordinates)
        .eq(Sum(i, other[i]) - Sum(i, x[i]), by=all_are_1)
        .eq(0, by=in_simplex)
    )
    close = (
        calc(sq(other - x), "So the two projections agree")
        .le((other - x) @ (lowered - v), by=fact_4_1_i, why="at each, with the other as member")
        .eq(0, by=orthogonal)
    )
    return qed(forall(j, P(SIMPLEX, lowered) == P(SIMPLEX, v)), have(other == x, by=close))

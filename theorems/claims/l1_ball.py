"""From the l1 ball to the unit simplex: Facts 4.6, 4.7 and 4.9, and Corollary 4.8.

One argument serves throughout: a member that is no further from v than the projection is the
projection, because the nearest point is unique.
"""

from theorems.claims.projections import projection_fixes_members, projection_is_unique
from theorems.proof.base.sets import SIMPLEX, in_l1_ball, in_simplex, l1_ball, radius
from theorems.proof.base.vectors import (
    PERMUTATION,
    permutation_entries,
    permutation_is_orthogonal,
    reordering,
)
from theorems.proof.lemmas import same_size
from theorems.settings.l1_ball import *
from theorems.vocabulary import *

# P(X, v) is the projection of v onto X, sq(v) is ‖v‖², v[i] is a coordinate, S @ v is Sv, and
# Sum(i, ...) runs over all coordinates. in_l1_ball and in_simplex are those sets' definitions.
ball, unit_ball = l1_ball(radius), l1_ball(1)


@claim(
    "The radius scales out",
    label="Fact 4.6 (scaling)",
    given=any_radius,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_scaling() -> Proof:
    """Scaling by r carries the unit ball onto B_1(r), and multiplies all distances by r. So it
    carries the nearest point of the one to the nearest point of the other."""
    x, unit = let("x", P(ball, v)), let("x′", P(unit_ball, v / radius))
    grown = calc(l1_norm(radius * unit)).eq(radius * l1_norm(unit)).le(radius, by=in_l1_ball)
    grown_inside = have(member(radius * unit, ball), by=[in_l1_ball, grown])
    shrunk = calc(l1_norm(x / radius)).eq(l1_norm(x) / radius).le(1, by=in_l1_ball)
    shrunk_inside = have(member(x / radius, unit_ball), by=[in_l1_ball, shrunk])
    members = (
        part("Scaled up, x′ lies in the large ball", grown_inside),
        part("Scaled down, x lies in the unit ball", shrunk_inside),
    )
    no_further = (
        calc(sq(radius * unit - v), "So rx′ is no further from v than x is")
        .eq(radius**2 * sq(unit - v / radius))
        .le(radius**2 * sq(x / radius - v / radius), by=[projection_is_nearest, members[1]])
        .eq(sq(x - v))
    )
    same = have(x == radius * unit, by=[projection_is_unique, members[0], no_further])
    return qed(P(ball, v) == radius * P(unit_ball, v / radius), same)


@claim(
    "Signs can be flipped",
    label="Fact 4.6 (signs)",
    given=sign_flips,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_signs() -> Proof:
    """Flipping signs keeps both the ball and all distances, so it commutes with the projection.
    Hence v may be taken non-negative."""
    S = flip
    x, other = let("x", P(ball, v)), let("x′", P(ball, S @ v))
    undone = part(
        "Flipping twice changes nothing, so S keeps distances",
        have(forall(u, S @ (S @ u) == u), by=[flips, unit_signs], why="entry by entry"),
    )
    squares = have((S @ u)[i] ** 2 == u[i] ** 2, by=[flips, unit_signs])
    sizes = have(absolute((S @ u)[i]) == absolute(u[i]), by=[same_size, squares])
    same_norm = have(forall(u, l1_norm(S @ u) == l1_norm(u)), by=sizes)
    keeps_ball = part(
        "S keeps the ball",
        have(for_all_in(u, ball, member(S @ u, ball)), by=[in_l1_ball, same_norm]),
    )
    no_further = (
        calc(sq(S @ x - S @ v), "So Sx is no further from Sv than x′ is")
        .eq(sq(x - v), by=undone)
        .le(sq(S @ other - v), by=[projection_is_nearest, keeps_ball])
        .eq(sq(other - S @ v), by=undone)
    )
    same = have(other == S @ x, by=[projection_is_unique, keeps_ball, no_further])
    return qed(P(ball, S @ v) == S @ P(ball, v), same)


@claim(
    "A short vector stays",
    label="Fact 4.6 (inside)",
    given=any_radius,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_inside() -> Proof:
    """A vector with ‖u‖₁ ≤ r is in the ball already. Only longer ones need any work."""
    short = l1_norm(u) <= radius
    inside = have(member(u, ball), by=[in_l1_ball, suppose(short)])
    stays = have(P(ball, u) == u, by=[projection_fixes_members, inside])
    return qed(forall(u, implies(short, P(ball, u) == u)), stays)


x = let("x", P(unit_ball, v))


@claim(
    "The projection is non-negative",
    label="Fact 4.7(i)",
    given=outside,
    notes=CHAPTER_4("Fact 4.7"),
)
def fact_4_7_i() -> Proof:
    """Flip the negative coordinates of x. The result x′ is still in the ball and no further from
    v, so it is x, because the nearest point is unique."""
    flipped, its_entries = by_entries("x′", absolute(x[i]))
    same_size = have(absolute(flipped[i]) == absolute(x[i]), by=its_entries)
    short = calc(l1_norm(flipped)).eq(l1_norm(x), by=same_size).le(1, by=in_l1_ball)
    inside = part("x′ is in the ball", have(member(flipped, unit_ball), by=[in_l1_ball, short]))

    nearer = have((flipped[i] - v[i]) ** 2 <= (x[i] - v[i]) ** 2, by=[its_entries, nonnegative])
    no_further = part(
        "It is no further from v than x is",
        have(sq(flipped - v) <= sq(x - v), by=[nearer, in_coordinates], why="add over i"),
    )
    same = have(flipped == x, by=[projection_is_unique, inside, no_further])
    return qed(
        forall(i, 0 <= x[i]),
        calc(0, "So it is x").le(flipped[i], by=its_entries).eq(x[i], by=same),
    )


@claim(
    "The projection sums to 1",
    label="Fact 4.7(ii)",
    given=outside,
    notes=CHAPTER_4("Fact 4.7"),
)
def fact_4_7_ii() -> Proof:
    """The sum s of the entries is at most 1. If it were below 1, there would be room in the ball to
    move from x straight towards v, by a fraction λ of the way. That would be nearer to v."""
    s, total = let("s", Sum(i, x[i])), Sum(i, v[i])
    at_most_1 = calc(s, "The sum is at most 1").le(l1_norm(x), by=abs_bounds).le(1, by=in_l1_ball)

    lam = variable("s", look="λ", sign=POSITIVE)
    moved, new_sum = let("x′", x + lam * (v - x)), s + lam * (total - s)
    fits = suppose(new_sum <= 1)
    rises = have(0 < total - s, by=[at_most_1, too_long])
    short_move = have(lam < 1, by=[rises, fits, too_long])
    entries = have(0 <= moved[i], by=[fact_4_7_i, nonnegative, short_move])
    short = calc(l1_norm(moved)).eq(new_sum, by=entries).le(1, by=fits)
    inside = have(member(moved, unit_ball), by=[in_l1_ball, short])
    no_nearer = (
        calc(sq(x - v))
        .le(sq(moved - v), by=[projection_is_nearest, inside])
        .eq((1 - lam) ** 2 * sq(x - v))
    )
    same = have(x == v, by=[no_nearer, short_move], why="(1 − λ)² is below 1")
    no_room = part(
        "A move towards v would be nearer, so every such move takes the sum above 1",
        by_contradiction(1 < new_sum, contradiction(by=[same, rises])),
    )

    just_fits = no_room.forall(lam)((1 - s) / (total - s))
    at_least_1 = part(
        "But below 1 there is room: the move λ = (1 − s)/(Σv_i − s) takes the sum to just 1",
        by_contradiction(1 <= s, contradiction(by=just_fits, why="at that λ it says 1 < 1")),
    )
    return qed(Sum(i, x[i]) == 1, have(s == 1, by=[at_most_1, at_least_1]))


@claim(
    "The ball's projection is the simplex's",
    label="Corollary 4.8",
    given=outside_with_simplex,
    notes=CHAPTER_4("Corollary 4.8"),
)
def corollary_4_8() -> Proof:
    """The simplex is part of the ball, and by Fact 4.7 the nearest point of the ball lies in it.
    So that is the nearest point of the simplex too."""
    other = let("x′", P(SIMPLEX, v))
    x_inside = part(
        "x lies in the simplex", have(member(x, SIMPLEX), by=[in_simplex, fact_4_7_i, fact_4_7_ii])
    )
    entries = have(0 <= other[i], by=in_simplex)
    short = calc(l1_norm(other)).eq(Sum(i, other[i]), by=entries).eq(1, by=in_simplex)
    other_inside = have(member(other, unit_ball), by=[in_l1_ball, short])
    no_further = part(
        "x′ lies in the ball, so x is no further from v",
        have(sq(x - v) <= sq(other - v), by=[projection_is_nearest, other_inside]),
    )
    same = have(x == other, by=[projection_is_unique, x_inside, no_further])
    return qed(P(unit_ball, v) == P(SIMPLEX, v), same)


@claim(
    "Coordinates can be sorted",
    label="Fact 4.9",
    given=permutations,
    notes=CHAPTER_4("Fact 4.9"),
)
def fact_4_9() -> Proof:
    """A permutation keeps the ball, the simplex and all distances, so it commutes with both
    projections. Hence v may be taken sorted."""
    S = PERMUTATION  # S.T is its transpose, the permutation that undoes it

    def is_kept(region: Term) -> Term:
        return for_all_in(u, region, both(member(S @ u, region), member(S.T @ u, region)))

    x, other = let("x", P(C, v)), let("x′", P(C, S @ v))
    kept = suppose(is_kept(C))
    no_further = (
        calc(sq(S @ x - S @ v))
        .eq(sq(x - v), by=permutation_is_orthogonal)
        .le(sq(S.T @ other - v), by=[projection_is_nearest, kept])
        .eq(sq(other - S @ v), by=permutation_is_orthogonal)
    )
    same = have(other == S @ x, by=[projection_is_unique, kept, no_further])
    commutes = part("S commutes with the projection onto any set X that it keeps", same)

    ball_is_kept = have(is_kept(ball), by=[in_l1_ball, reordering])
    entries = have(
        for_all_in(u, SIMPLEX, forall(i, both(0 <= (S @ u)[i], 0 <= (S.T @ u)[i]))),
        by=[permutation_entries, in_simplex],
    )
    totals = have(
        for_all_in(u, SIMPLEX, both(Sum(i, (S @ u)[i]) == 1, Sum(i, (S.T @ u)[i]) == 1)),
        by=[reordering, in_simplex],
    )
    simplex_is_kept = have(is_kept(SIMPLEX), by=[in_simplex, entries, totals])
    on_ball, on_simplex = (P(region, S @ v) == S @ P(region, v) for region in (ball, SIMPLEX))
    return qed(
        both(on_ball, on_simplex),
        part("It keeps the ball", have(on_ball, by=[commutes, ball_is_kept])),
        part("It keeps the simplex", have(on_simplex, by=[commutes, simplex_is_kept])),
    )

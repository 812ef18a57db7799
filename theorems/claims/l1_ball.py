"""From the l1 ball to the unit simplex: Facts 4.6, 4.7 and 4.9, and Corollary 4.8.

One argument serves throughout: a member that is no further from v than the projection is the
projection, because the nearest point is unique.
"""

from theorems.claims.projections import projection_fixes_members, projection_is_unique
from theorems.proof.base.sets import SIMPLEX, in_l1_ball, in_simplex, l1_ball, radius
from theorems.proof.base.vectors import PERMUTATION, permutation_is_orthogonal
from theorems.proof.lemmas import equal_squares
from theorems.routine.permutations import is_kept, same_l1_norm, same_signs_and_sum
from theorems.settings.l1_ball import *
from theorems.vocabulary import *

# P(X, v) is the projection of v onto X, sq(v) is ‖v‖², v[i] is a coordinate, S @ v is Sv, and
# Sum(i, ...) runs over all coordinates. in_l1_ball and in_simplex are those sets' definitions.
# Given outside, as Fact 4.6 allows: every v_i ≥ 0 (nonnegative), and Σ v_i > 1 (too_long).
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
    with part("Scaled up, x′ lies in the large ball"):
        grown = calc(l1_norm(radius * unit)).eq(radius * l1_norm(unit)).le(radius, by=in_l1_ball)
        grown_inside = have(member(radius * unit, ball), by=[in_l1_ball, grown])
    with part("Scaled down, x lies in the unit ball"):
        shrunk = calc(l1_norm(x / radius)).eq(l1_norm(x) / radius).le(1, by=in_l1_ball)
        shrunk_inside = have(member(x / radius, unit_ball), by=[in_l1_ball, shrunk])
    with part("So rx′ is no further from v than x is"):
        no_further = (
            calc(sq(radius * unit - v))
            .eq(radius**2 * sq(unit - v / radius))
            .le(radius**2 * sq(x / radius - v / radius), by=[projection_is_nearest, shrunk_inside])
            .eq(sq(x - v))
        )
        same = have(x == radius * unit, by=[projection_is_unique, grown_inside, no_further])
    return qed(P(ball, v) == radius * P(unit_ball, v / radius), same)


@claim(
    "Signs can be flipped",
    label="Fact 4.6 (signs)",
    given=sign_flips,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_signs() -> Proof:
    """Flipping signs keeps both the ball and all distances, so it commutes with the projection.
    Flip the negative entries of v: it may be taken non-negative."""
    S = flip  # a diagonal of signs s_i: (Su)_i = s_i u_i (flips), and s_i² = 1 (unit_signs)
    x, other = let("x", P(ball, v)), let("x′", P(ball, S @ v))
    with part("S keeps lengths, and undoes itself"):
        squares = have((S @ u)[i] ** 2 == u[i] ** 2, by=[flips, unit_signs])
        keeps_length = have(forall(u, sq(S @ u) == sq(u)), by=[squares, in_coordinates])
        undone = have(forall(u, S @ (S @ u) == u), by=[flips, unit_signs], why="entry by entry")
    with part("S keeps the ball"):
        sizes = have(absolute((S @ u)[i]) == absolute(u[i]), by=[equal_squares, squares])
        same_norm = have(forall(u, l1_norm(S @ u) == l1_norm(u)), by=sizes)
        stays_inside = have(for_all_in(u, ball, member(S @ u, ball)), by=[in_l1_ball, same_norm])
    with part("So Sx is no further from Sv than x′ is"):
        no_further = (
            calc(sq(S @ (x - v)))
            .eq(sq(x - v), by=keeps_length)
            .le(sq(S @ other - v), by=[projection_is_nearest, stays_inside])
            .eq(sq(S @ (S @ other - v)), by=keeps_length)
            .eq(sq(other - S @ v), by=undone)
        )
        same = have(
            other == S @ x, by=[projection_is_unique(ball, S @ v, S @ x), stays_inside, no_further]
        )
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


@claim(
    "The projection is non-negative",
    label="Fact 4.7(i)",
    given=outside,
    notes=CHAPTER_4("Fact 4.7"),
)
def fact_4_7_i() -> Proof:
    """Flip the negative coordinates of x. The result x′ is still in the ball and no further from
    v, so it is x, because the nearest point is unique."""
    x = let("x", P(unit_ball, v))
    flipped, its_entries = by_entries("x′", absolute(x[i]))  # x′_i = |x_i|
    with part("x′ has the same ℓ1 norm, so it is in the ball"):
        same_norm = have(l1_norm(flipped) == l1_norm(x), by=its_entries)
        inside = have(member(flipped, unit_ball), by=[in_l1_ball, same_norm])
    with part("It is no further from v than x is"):
        nearer = have(
            (flipped[i] - v[i]) ** 2 <= (x[i] - v[i]) ** 2,
            by=[its_entries, nonnegative],
            why="the two sides differ by 2v_i(|x_i| − x_i)",
        )
        no_further = have(sq(flipped - v) <= sq(x - v), by=[nearer, in_coordinates])
    with part("So it is x"):
        same = have(flipped == x, by=[projection_is_unique, inside, no_further])
        signs = calc(0).le(flipped[i], by=its_entries).eq(x[i], by=same)
    return qed(forall(i, 0 <= x[i]), signs)


@claim(
    "The projection sums to 1",
    label="Fact 4.7(ii)",
    given=outside,
    notes=CHAPTER_4("Fact 4.7"),
)
def fact_4_7_ii() -> Proof:
    """The sum s of the entries is at most 1. If it were below 1, a point x′ part of the way from x
    to v would still be in the ball, and nearer to v."""
    x = let("x", P(unit_ball, v))
    statement = Sum(i, x[i]) == 1

    s = let("s", Sum(i, x[i]))
    with part("The sum is at most 1"):
        at_most_1 = calc(s).eq(l1_norm(x), by=fact_4_7_i).le(1, by=in_l1_ball)

    with supposing(s < 1):  # for a contradiction
        # The entries of v sum to more than 1. Walk from x towards v, and stop where they sum to 1.
        lam = let("λ", (1 - s) / (Sum(i, v[i]) - s))
        new = let("x′", x + lam * (v - x))
        with part("If it were less, x′ would be in the ball"):
            part_way = have(both(0 < lam, lam < 1), by=too_long)
            signs = have(
                0 <= new[i], by=[fact_4_7_i, nonnegative, part_way], why="a mean of x_i, v_i"
            )
            norm_1 = calc(l1_norm(new)).eq(Sum(i, new[i]), by=signs).eq(1, why="the choice of λ")
            inside = have(member(new, unit_ball), by=[in_l1_ball, norm_1])
        with part("And it would be nearer to v than the projection x is"):
            x_is_not_v = have(0 < sq(x - v), by=too_long, why="x ≠ v, as their sums differ")
            nearer = (
                calc(sq(new - v))
                .eq((1 - lam) ** 2 * sq(x - v), why="x′ − v = (1 − λ)(x − v)")
                .lt(sq(x - v), by=[part_way, x_is_not_v])
            )
            absurd = contradiction(by=[inside, nearer, projection_is_nearest])

    return qed(have(statement, by=[at_most_1, absurd]))


@claim(
    "The ball's projection is the simplex's",
    label="Corollary 4.8",
    given=outside_with_simplex,
    notes=CHAPTER_4("Corollary 4.8"),
)
def corollary_4_8() -> Proof:
    """The simplex is part of the ball, and by Fact 4.7 the nearest point of the ball lies in it.
    So that is the nearest point of the simplex too."""
    x, other = let("x", P(unit_ball, v)), let("x′", P(SIMPLEX, v))
    with part("x lies in the simplex"):
        x_inside = have(member(x, SIMPLEX), by=[in_simplex, fact_4_7_i, fact_4_7_ii])
    with part("x′ lies in the ball"):
        entries = have(0 <= other[i], by=in_simplex)
        short = calc(l1_norm(other)).eq(Sum(i, other[i]), by=entries).eq(1, by=in_simplex)
        other_inside = have(member(other, unit_ball), by=[in_l1_ball, short])
    with part("So x is no further from v than x′ is"):
        no_further = have(sq(x - v) <= sq(other - v), by=[projection_is_nearest, other_inside])
        same = have(x == other, by=[projection_is_unique, x_inside, no_further])
    return qed(P(unit_ball, v) == P(SIMPLEX, v), same)


@claim("Reordering commutes with projection", given=permutations, notes=CHAPTER_4("Fact 4.9"))
def reordering_commutes() -> Proof:
    """A permutation S keeps distances. If it also maps a set onto itself, it carries the member
    nearest to v to the member nearest to Sv."""
    S = PERMUTATION  # S @ u is u with its entries reordered, and S.T puts them back.
    x, other = let("x", P(C, v)), let("x′", P(C, S @ v))  # C is any closed convex set.
    with part("S keeps lengths"):
        keeps_length = (
            calc(sq(S @ u)).eq(u @ (S.T @ (S @ u))).eq(sq(u), by=permutation_is_orthogonal)
        )
    # is_kept(C) says that if u is in C, so are Su and Sᵀu.
    with part("So Sx is no further from Sv than x′ is"), supposing(is_kept(C)):
        no_further = (
            calc(sq(S @ (x - v)))
            .eq(sq(x - v), by=keeps_length)
            .le(sq(S.T @ other - v), by=projection_is_nearest, why="Sᵀx′ is a member")
            .eq(sq(S @ (S.T @ other - v)), by=keeps_length)
            .eq(sq(other - S @ v), by=permutation_is_orthogonal)
        )
        same = have(other == S @ x, by=[projection_is_unique, no_further], why="Sx is a member")
    return qed(forall(C, implies(is_kept(C), P(C, S @ v) == S @ P(C, v))), same)


@claim(
    "Coordinates can be sorted",
    label="Fact 4.9",
    given=permutations,
    notes=CHAPTER_4("Fact 4.9"),
)
def fact_4_9() -> Proof:
    """Reordering v reorders its projection in the same way. So we may sort v, project it, and put
    the entries back."""
    S = PERMUTATION  # S @ v is v with its entries reordered, for instance sorted.
    for_ball = P(ball, S @ v) == S @ P(ball, v)
    for_simplex = P(SIMPLEX, S @ v) == S @ P(SIMPLEX, v)
    statement = both(for_ball, for_simplex)

    # is_kept(C) says that if u is in C, so are Su and Sᵀu: the premise of reordering_commutes.
    with part("The order of the entries does not matter to the ℓ1 norm"):
        ball_is_kept = have(is_kept(ball), by=same_l1_norm)
        on_ball = have(for_ball, by=[reordering_commutes, ball_is_kept])
    with part("Nor does it matter to their signs or their sum"):
        simplex_is_kept = have(is_kept(SIMPLEX), by=same_signs_and_sum)
        on_simplex = have(for_simplex, by=[reordering_commutes, simplex_is_kept])
    return qed(statement, on_ball, on_simplex)

"""From the l1 ball to the unit simplex: Facts 4.6, 4.7 and 4.9, and Corollary 4.8."""

from collections.abc import Callable

from theorems.claim import claim
from theorems.claims.projections import fact_4_1_i, fact_4_1_ii, projection_fixes_members
from theorems.notes import CHAPTER_4
from theorems.proof.base.reals import (
    abs_bounds,
    abs_of_nonnegative,
    absolute,
    antisymmetry,
)
from theorems.proof.base.sets import (
    SIMPLEX,
    P,
    in_l1_ball,
    in_simplex,
    l1_ball,
    projection_is_inside,
    radius,
)
from theorems.proof.base.vectors import (
    PERMUTATION,
    SOURCE,
    TARGET,
    by_entries,
    coincide,
    i,
    in_coordinates,
    l1_norm,
    permutation_entries,
    permutation_is_orthogonal,
    reordering,
    u,
)
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import abs_of_multiple, abs_squared, entrywise, same_size, times
from theorems.proof.steps import Proof, by_contradiction, calc, have, join, qed
from theorems.proof.terms import Sum, Term, both, e, forall, implies, let, sq, term
from theorems.settings import l1_ball as given
from theorems.settings.l1_ball import flip, flip_sign, flips, nonnegative, too_long, unit_signs, v

ball, unit_ball = l1_ball(radius), l1_ball(1)


def _short(r: Term | int, inside: Fact) -> Fact:
    """From u ∈ B_1(r) to ‖u‖₁ ≤ r."""
    return in_l1_ball(r, inside.prop.args[0])[0](inside)


@claim(
    "The radius scales out",
    label="Fact 4.6 (scaling)",
    given=given.any_radius,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_scaling() -> Proof:
    """Scaling by r carries the unit ball onto B_1(r) and keeps angles. So each of the two points
    can be tested against the other, and the two obtuse angles force them together."""
    x, unit = let("x", P(ball, v)), let("x′", P(unit_ball, v / radius))
    grown = have(
        l1_norm(radius * unit) <= radius,
        by=[
            abs_of_multiple(radius, unit[i]).summed(i),
            radius * _short(1, projection_is_inside(unit_ball, v / radius)),
        ],
    )
    shrunk = have(
        l1_norm(x / radius) <= 1,
        by=[
            abs_of_multiple(1 / radius, x[i]).summed(i),
            1 / radius * _short(radius, projection_is_inside(ball, v)),
        ],
    )
    close = have(
        sq(x - radius * unit) <= 0,
        by=[
            fact_4_1_i(ball, v, in_l1_ball(radius, radius * unit)[1](grown)),
            radius**2 * fact_4_1_i(unit_ball, v / radius, in_l1_ball(1, x / radius)[1](shrunk)),
        ],
    )
    return qed(P(ball, v) == radius * P(unit_ball, v / radius), coincide(x, radius * unit, close))


def _commutes(S: Term, region: Term, undoes: Fact, keeps: Callable[[Term, Fact], Fact]) -> Fact:
    """Π(Sv) = SΠ(v), given SᵀSu = u and that S and Sᵀ keep members inside."""
    x, moved = P(region, v), P(region, S @ v)
    close = have(
        sq(moved - S @ x) <= 0,
        by=[
            fact_4_1_i(region, S @ v, keeps(S, projection_is_inside(region, v))),
            fact_4_1_i(region, v, keeps(S.T, projection_is_inside(region, S @ v))),
            x @ undoes(v - x),
        ],
    )
    return coincide(moved, S @ x, close)


@claim(
    "Signs can be flipped",
    label="Fact 4.6 (signs)",
    given=given.sign_flips,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_signs() -> Proof:
    """Flipping signs keeps both the ball and all angles, so it commutes with the projection.
    Hence v may be taken non-negative."""
    twice = have(
        (flip.T @ (flip @ u))[i] == u[i],
        by=[flips(flip @ u, i), flip_sign(i) * flips(u, i), u[i] * unit_signs(i)],
    )
    undoes = entrywise(flip.T @ (flip @ u), u, twice).forall(u)
    squares = have((flip @ u)[i] ** 2 == u[i] ** 2, by=u[i] ** 2 * unit_signs(i), using=flips(u, i))
    same_length = same_size((flip @ u)[i], u[i], squares).summed(i).forall(u)

    def keeps(S: Term, inside: Fact) -> Fact:
        point = inside.prop.args[0]
        short = have(l1_norm(S @ point) <= radius, by=[same_length(point), _short(radius, inside)])
        return in_l1_ball(radius, S @ point)[1](short)

    return qed(P(ball, flip @ v) == flip @ P(ball, v), _commutes(flip, ball, undoes, keeps))


@claim(
    "A short vector stays",
    label="Fact 4.6 (inside)",
    given=given.any_radius,
    notes=CHAPTER_4("Fact 4.6"),
)
def fact_4_6_inside() -> Proof:
    """A vector with ‖u‖₁ ≤ r is in the ball already. Only longer ones need any work."""
    short = l1_norm(u) <= radius
    return qed(
        forall(u, implies(short, P(ball, u) == u)),
        projection_fixes_members(ball, in_l1_ball(radius, u)[1](suppose(short))),
    )


x = let("x", P(unit_ball, v))
x_in_ball = projection_is_inside(unit_ball, v)


@claim(
    "The projection is non-negative",
    label="Fact 4.7(i)",
    given=given.outside,
    notes=CHAPTER_4("Fact 4.7"),
)
def fact_4_7_i() -> Proof:
    """Flip the negative coordinates of x. The result x′ is still in the ball and no further from
    v, so it is x, because the nearest point is unique."""
    size = absolute(x[i])
    flipped, entries = by_entries("x′", size)
    unchanged = have(
        absolute(flipped[i]) == size, by=abs_of_nonnegative(size, have(0 <= size)), using=entries(i)
    )
    short = have(l1_norm(flipped) <= 1, by=[unchanged.summed(i), _short(1, x_in_ball)])
    nearer = have(
        (flipped - v)[i] ** 2 <= (x - v)[i] ** 2,
        by=[2 * times(abs_bounds(x[i]), nonnegative(i)), abs_squared(x[i])],
        using=entries(i),
    )
    close = (
        calc(sq(flipped - x))
        .le(
            sq(flipped - v) - sq(x - v),
            by=fact_4_1_ii(unit_ball, v, in_l1_ball(1, flipped)[1](short)),
        )
        .le(0, by=[nearer.summed(i), *(in_coordinates(w - v, w - v) for w in (flipped, x))])
    )
    return qed(
        forall(i, 0 <= x[i]), have(0 <= x[i], by=[e(i) @ coincide(flipped, x, close), entries(i)])
    )


@claim(
    "The projection sums to 1",
    label="Fact 4.7(ii)",
    given=given.outside,
    notes=CHAPTER_4("Fact 4.7"),
)
def fact_4_7_ii() -> Proof:
    """If the sum s were below 1, there would be room to move from x straight towards v, by the
    fraction λ that brings the sum to 1. That would be nearer, so λ is 0."""
    s, total = let("s", Sum(i, x[i])), Sum(i, v[i])
    at_most_one = have(s <= 1, by=[abs_bounds(x[i]).summed(i), _short(1, x_in_ball)])
    room = have(0 < total - s, by=[too_long, at_most_one])
    signs = [room, at_most_one, too_long]
    lam = let("λ", (1 - s) / (total - s))
    moved = let("x′", x + lam * (v - x))

    stays_nonnegative = have(
        0 <= moved[i], by=[(1 - lam) * fact_4_7_i(i), lam * nonnegative(i)], using=signs
    )
    short = (
        calc(l1_norm(moved), using=signs)
        .eq(
            Sum(i, moved[i]),
            by=abs_of_nonnegative(moved[i], stays_nonnegative, using=signs).summed(i),
        )
        .le(1, why="the choice of λ")
    )
    no_gain = have(
        lam * sq(v - x) <= 0,
        by=fact_4_1_i(unit_ball, v, in_l1_ball(1, moved)[1](short, using=signs)),
        using=signs,
    )

    def impossible(below_one: Fact) -> Fact:
        close = have(sq(v - x) <= 0, by=1 / lam * no_gain, using=[room, below_one])
        same = have(v[i] == x[i], by=e(i) @ coincide(v, x, close))
        return have(term(0) < 0, by=[same.summed(i), room])

    return qed(
        Sum(i, x[i]) == 1, antisymmetry(s, 1, at_most_one, by_contradiction(1 <= s, impossible))
    )


@claim(
    "The ball's projection is the simplex's",
    label="Corollary 4.8",
    given=given.outside_with_simplex,
    notes=CHAPTER_4("Corollary 4.8"),
)
def corollary_4_8() -> Proof:
    """The simplex is part of the ball, and by Fact 4.7 the nearest point of the ball lies in it.
    So each projection can be tested against the other."""
    other = let("x′", P(SIMPLEX, v))
    x_in_simplex = in_simplex(x)[1](join(fact_4_7_i(), fact_4_7_ii()))
    entries, total = in_simplex(other)[0](projection_is_inside(SIMPLEX, v))
    short = have(
        l1_norm(other) <= 1, by=[abs_of_nonnegative(other[i], entries(i)).summed(i), total]
    )
    close = have(
        sq(x - other) <= 0,
        by=[
            fact_4_1_i(SIMPLEX, v, x_in_simplex),
            fact_4_1_i(unit_ball, v, in_l1_ball(1, other)[1](short)),
        ],
    )
    return qed(P(unit_ball, v) == P(SIMPLEX, v), coincide(x, other, close))


@claim(
    "Coordinates can be sorted",
    label="Fact 4.9",
    given=given.permutations,
    notes=CHAPTER_4("Fact 4.9"),
)
def fact_4_9() -> Proof:
    """A permutation keeps the ball, the simplex and all angles, so it commutes with both
    projections. Hence v may be taken sorted."""
    S = PERMUTATION

    def keeps_ball(M: Term, inside: Fact) -> Fact:
        point = inside.prop.args[0]
        same_length = reordering(point)[M is not S][1]
        short = have(l1_norm(M @ point) <= radius, by=[same_length, _short(radius, inside)])
        return in_l1_ball(radius, M @ point)[1](short)

    def keeps_simplex(M: Term, inside: Fact) -> Fact:
        point = inside.prop.args[0]
        entries, total = in_simplex(point)[0](inside)
        moved = permutation_entries(point, i)[M is not S]
        origin = (SOURCE if M is S else TARGET)(i)
        return in_simplex(M @ point)[1](
            join(
                have(0 <= (M @ point)[i], by=[moved, entries(origin)]).forall(i),
                have(Sum(i, (M @ point)[i]) == 1, by=[reordering(point)[M is not S][0], total]),
            )
        )

    return qed(
        both(*(P(region, S @ v) == S @ P(region, v) for region in (ball, SIMPLEX))),
        _commutes(S, ball, permutation_is_orthogonal, keeps_ball),
        _commutes(S, SIMPLEX, permutation_is_orthogonal, keeps_simplex),
    )

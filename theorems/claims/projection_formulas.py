"""The projections that have a formula.

Each proof has two halves: the formula gives a member, and that member makes an obtuse angle with
y and every other member. Only the projection does both.
"""

from theorems.claim import Origin, claim
from theorems.claims.projections import projection_optimality
from theorems.notes import BLACKBOARD, METHODS, SUBGRADIENT
from theorems.proof.base.reals import (
    abs_of_nonnegative,
    abs_of_product,
    absolute,
    max_is_least,
    max_of,
    maximum,
    min_is_greatest,
    min_of,
    minimum,
    sign,
    sign_of,
)
from theorems.proof.base.sets import (
    AFFINE,
    BALL,
    BOX,
    ELLIPSOID,
    ORTHANT,
    SCALED_SIMPLEX,
    A,
    P,
    Q,
    b,
    center,
    in_affine,
    in_ball,
    in_box,
    in_ellipsoid,
    in_l1_ball,
    in_orthant,
    in_scaled_simplex,
    l1_ball,
    lower,
    member,
    radius,
    upper,
    z,
)
from theorems.proof.base.vectors import by_entries, i, in_coordinates, l1_norm, square
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import at_most_abs, times
from theorems.proof.steps import Proof, calc, have, join, qed
from theorems.proof.terms import (
    NONNEGATIVE,
    Sum,
    Term,
    both,
    e,
    forall,
    implies,
    let,
    norm,
    sq,
    variable,
)
from theorems.settings import projections as given
from theorems.settings.projections import U, eigenvalue, gram_inverse, level, mu, theta, x_mu
from theorems.settings.projections import v as y


def _is_projection(region: Term, inside: Fact, obtuse: Fact) -> Fact:
    return projection_optimality(region, y, inside)[1](obtuse.given(member(z, region)).forall(z))


def _entries(region: Term, entries: Fact, found: Fact) -> Fact:
    """Π(y) has the formula's coordinates."""
    return have(P(region, y)[i] == entries(i).prop.args[1], by=entries(i), using=found)


@claim("Projection onto a box", given=given.box, notes=METHODS("Box constraint"))
def box_projection() -> Proof:
    """Clip each coordinate. A coordinate moves only when it is pushed onto a wall, and every
    member is on the far side of that wall."""
    raised = maximum(lower[i], y[i])
    clipped = minimum(upper[i], raised)
    x, entries = by_entries("x", clipped)
    above_a, above_y, raised_to_wall = max_of(lower[i], y[i])
    below_b, below_raised, lowered_to_wall = min_of(upper[i], raised)
    z_above_a, z_below_b = in_box(z)[0](suppose(member(z, BOX)))(i)

    still_above = min_is_greatest(upper[i], raised, lower[i], given.ordered(i), above_a)
    between = join(
        have(lower[i] <= x[i], by=[entries(i), still_above]),
        have(x[i] <= upper[i], by=[entries(i), below_b]),
    )
    each = (
        calc((z - x)[i] * (y - x)[i], using=entries(i))
        .le(
            (z[i] - clipped) * (y[i] - raised), by=[times(z_below_b, below_raised), lowered_to_wall]
        )
        .le((z[i] - raised) * (y[i] - raised), by=times(below_raised, above_y))
        .le(0, by=[times(z_above_a, above_y), raised_to_wall])
    )
    obtuse = have((z - x) @ (y - x) <= 0, by=[in_coordinates(z - x, y - x), each.summed(i)])
    found = _is_projection(BOX, in_box(x)[1](between.forall(i)), obtuse)
    return qed(forall(i, P(BOX, y)[i] == clipped), _entries(BOX, entries, found))


@claim("Projection onto the orthant", given=given.orthant, notes=SUBGRADIENT("Nonnegativity"))
def orthant_projection() -> Proof:
    """Replace negative coordinates by 0. Only they move, and no member is negative there."""
    x, entries = by_entries("x", maximum(y[i], 0))
    above_y, nonnegative, one_or_other = max_of(y[i], 0)
    z_nonnegative = in_orthant(z)[0](suppose(member(z, ORTHANT)))(i)

    inside = in_orthant(x)[1](have(0 <= x[i], by=[entries(i), nonnegative]).forall(i))
    each = have(
        (z - x)[i] * (y - x)[i] <= 0,
        by=[times(z_nonnegative, above_y), one_or_other],
        using=entries(i),
    )
    obtuse = have((z - x) @ (y - x) <= 0, by=[in_coordinates(z - x, y - x), each.summed(i)])
    found = _is_projection(ORTHANT, inside, obtuse)
    return qed(forall(i, P(ORTHANT, y)[i] == maximum(y[i], 0)), _entries(ORTHANT, entries, found))


@claim(
    "Projection onto an affine set",
    given=given.affine,
    notes=(METHODS("Affine constraint"), SUBGRADIENT("Linear equality constraints")),
)
def affine_projection() -> Proof:
    """Move along the rows of A, by just the multiplier λ that restores Ax = b. That move is
    orthogonal to every direction within the set."""
    multiplier = let("λ", gram_inverse @ (A @ y - b))
    x = let("x", y - A.T @ multiplier)
    feasible = have(A @ x == b, by=given.full_row_rank(A @ y - b))
    z_feasible = in_affine(z)[0](suppose(member(z, AFFINE)))
    obtuse = (
        calc((z - x) @ (y - x))
        .eq(multiplier @ (A @ z - A @ x))
        .le(0, by=[multiplier @ z_feasible, multiplier @ feasible])
    )
    return qed(
        P(AFFINE, y) == y - A.T @ (gram_inverse @ (A @ y - b)),
        _is_projection(AFFINE, in_affine(x)[1](feasible), obtuse),
    )


@claim(
    "Projection onto a Euclidean ball",
    given=given.ball,
    notes=(METHODS("ℓ2 ball"), BLACKBOARD("the ℓ2 ball"), SUBGRADIENT("ℓ2 ball")),
)
def l2_ball_projection() -> Proof:
    """Shrink y towards the centre until it is inside. The move is along a radius, and happens
    only if it ends on the sphere, where the whole ball lies behind the tangent plane."""
    c, r, distance = center, radius, norm(y - center)
    M = let("M", maximum(r, distance))
    x = let("x", c + r / M * (y - c))
    M_above_r, M_above_distance, one_or_other = max_of(r, distance)
    M_positive = have(0 < M, by=M_above_r)
    z_inside = in_ball(z)[0](suppose(member(z, BALL)))

    inside = (
        calc(sq(x - c), using=M_positive)
        .eq(r**2 * distance**2 / M**2)
        .le(r**2, by=r**2 * (M + distance) / M**2 * M_above_distance)
    )
    pull = (M - r) / (2 * r)
    obtuse = (
        calc((z - x) @ (y - x), using=[M_positive, M_above_r])
        .eq(pull * (sq(z - c) - sq(x - c) - sq(z - x)), why="y − x is a multiple of x − c")
        .le(pull * (r**2 - sq(x - c)), by=[pull * z_inside, pull * square(z - x)])
        .eq(0, by=r * (M + distance) / (2 * M**2) * one_or_other)
    )
    return qed(
        P(BALL, y) == c + r / maximum(r, distance) * (y - c),
        _is_projection(BALL, in_ball(x)[1](inside), obtuse),
    )


@claim("Projection onto an ellipsoid", given=given.ellipsoid, notes=METHODS("Ellipsoids"))
def ellipsoid_projection() -> Proof:
    """The KKT conditions are enough. The residual y − x is 2μQx, which is zero or else the
    outward normal at a boundary point."""
    x = x_mu
    feasible, on_boundary = given.complementary
    z_inside = in_ellipsoid(z)[0](suppose(member(z, ELLIPSOID)))
    obtuse = (
        calc((z - x) @ (y - x))
        .eq(2 * mu * ((z - x) @ (Q @ x)), by=(z - x) @ given.stationary)
        .le(mu * (z @ (Q @ z) - x @ (Q @ x)), by=mu * given.semidefinite(z - x))
        .le(0, by=[mu * z_inside, on_boundary])
    )
    return qed(
        P(ELLIPSOID, y) == x, _is_projection(ELLIPSOID, in_ellipsoid(x)[1](feasible), obtuse)
    )


@claim("The ellipsoid's secular equation", given=given.diagonalised, notes=METHODS("Ellipsoids"))
def ellipsoid_secular_equation() -> Proof:
    """In the eigenvectors' coordinates, x is y with each coordinate divided by 1 + 2μλ_i. So
    xᵀQx is a sum that falls as μ grows, and a positive μ must make it 1."""
    x, nu = x_mu, variable("nu", look="ν", sign=NONNEGATIVE)
    rotated = let("z", U.T @ y)

    def share(multiplier: Term) -> Term:
        return eigenvalue(i) * rotated[i] ** 2 / (1 + 2 * multiplier * eigenvalue(i)) ** 2

    shrink = 1 + 2 * mu * eigenvalue(i)
    along_axes = have(U.T @ x + 2 * mu * (U.T @ (Q @ x)) == rotated, by=U.T @ given.stationary)
    coordinate = have(
        (U.T @ x)[i] == rotated[i] / shrink,
        by=[(e(i) / shrink) @ along_axes, 2 * mu / shrink * given.diagonalises(x, i)],
    )
    each = have(
        (U.T @ x)[i] * (U.T @ (Q @ x))[i] == share(mu), using=[coordinate, given.diagonalises(x, i)]
    )
    quadratic = (
        calc(x @ (Q @ x))
        .eq((U.T @ x) @ (U.T @ (Q @ x)), by=x @ given.orthogonal(Q @ x))
        .eq(Sum(i, share(mu)), by=[in_coordinates(U.T @ x, U.T @ (Q @ x)), each.summed(i)])
    )
    root = have(
        Sum(i, share(mu)) == 1,
        by=[quadratic, 1 / mu * given.complementary[1]],
        using=suppose(0 < mu),
    )
    falls = have(share(nu) <= share(mu), using=suppose(mu <= nu), why="a larger denominator")
    return qed(
        both(
            x @ (Q @ x) == Sum(i, share(mu)),
            implies(0 < mu, Sum(i, share(mu)) == 1),
            forall(nu, implies(mu <= nu, Sum(i, share(nu)) <= Sum(i, share(mu)))),
        ),
        quadratic,
        root,
        falls.summed(i),
    )


@claim(
    "Projection onto a simplex of any radius",
    given=given.simplex,
    origin=Origin.OURS,
)
def simplex_projection() -> Proof:
    """Lower every coordinate by θ and stop at 0. A coordinate moves by at most θ, and by exactly
    θ where it stays positive, so no other way to share out the radius is nearer."""
    kept = maximum(y[i] - level, 0)
    x, entries = by_entries("x", kept)
    above, nonnegative, one_or_other = max_of(y[i] - level, 0)
    z_nonnegative, z_total = in_scaled_simplex(z)[0](suppose(member(z, SCALED_SIMPLEX)))

    total = have(Sum(i, x[i]) == radius, by=[entries(i).summed(i), given.simplex_threshold])
    inside = join(have(0 <= x[i], by=[entries(i), nonnegative]).forall(i), total)
    each = have(
        (z - x)[i] * (y - x)[i] <= level * (z[i] - x[i]),
        by=[times(z_nonnegative(i), above), one_or_other],
        using=entries(i),
    )
    obtuse = (
        calc((z - x) @ (y - x))
        .le(level * Sum(i, z[i] - x[i]), by=[in_coordinates(z - x, y - x), each.summed(i)])
        .eq(0, by=[level * z_total, level * total])
    )
    found = _is_projection(SCALED_SIMPLEX, in_scaled_simplex(x)[1](inside), obtuse)
    return qed(forall(i, P(SCALED_SIMPLEX, y)[i] == kept), _entries(SCALED_SIMPLEX, entries, found))


@claim(
    "Projection onto the ℓ1 ball",
    given=given.l1,
    notes=METHODS("ℓ1 ball"),
    origin=Origin.COMPLETION,
)
def l1_ball_projection() -> Proof:
    """Soft-threshold: shrink every coordinate's size by θ and stop at 0. No coordinate moves by
    more than θ, so no member z gains more than θ‖z‖₁, and x itself gains exactly θr."""
    ball, size, s = l1_ball(radius), absolute(y[i]), sign(y[i])
    m = let("m_{#0}", maximum(size - theta, 0))
    x, entries = by_entries("x", s * m)
    above, nonnegative, one_or_other = max_of(size - theta, 0)
    restores, takes_size, unit = sign_of(y[i])
    within_radius, uses_radius = given.l1_threshold
    shrinks = max_is_least(size - theta, 0, size, have(size - theta <= size), have(0 <= size))

    no_longer = (
        calc(absolute(x[i]), using=entries(i))
        .eq(
            absolute(s) * m,
            by=[abs_of_product(s, m), absolute(s) * abs_of_nonnegative(m, nonnegative)],
        )
        .le(m, by=times(unit, nonnegative))
    )
    inside = have(l1_norm(x) <= radius, by=[no_longer.summed(i), within_radius])

    s_squared = have(s * s <= 1, by=[at_most_abs(s, s), (1 + absolute(s)) * unit])
    signed = have(m <= s * s * m, by=[times(shrinks, s_squared), s * restores, takes_size])
    gain = have(s * z[i] <= absolute(z[i]), by=[at_most_abs(s, z[i]), absolute(z[i]) * unit])
    each = (
        calc((z - x)[i] * (y - x)[i], using=entries(i))
        .eq(
            (size - m) * s * z[i] - theta * s * s * m,
            by=[(z[i] - s * m) * restores, s * s * one_or_other],
        )
        .le((size - m) * absolute(z[i]) - theta * m, by=[times(shrinks, gain), theta * signed])
        .le(theta * absolute(z[i]) - theta * m, by=absolute(z[i]) * above)
    )
    obtuse = (
        calc((z - x) @ (y - x))
        .le(theta * (l1_norm(z) - Sum(i, m)), by=[in_coordinates(z - x, y - x), each.summed(i)])
        .le(0, by=[theta * in_l1_ball(radius, z)[0](suppose(member(z, ball))), uses_radius])
    )
    found = _is_projection(ball, in_l1_ball(radius, x)[1](inside), obtuse)
    return qed(
        forall(i, P(ball, y)[i] == s * maximum(size - theta, 0)), _entries(ball, entries, found)
    )

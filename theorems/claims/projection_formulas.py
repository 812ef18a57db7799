"""The projections that have a formula.

Each proof has two halves: the formula gives a member, and that member makes an obtuse angle with
y and every other member. Only the projection does both.
"""

from theorems.claims.projections import projection_optimality
from theorems.proof.base.sets import *
from theorems.settings.projections import *
from theorems.vocabulary import *

# P(BOX, y) is the projection of y onto the box, in_box is that set's definition, and so on.
# x is the formula's point and z any member. sq(v) is ‖v‖², v @ w is vᵀw, v[i] is a coordinate,
# and Sum(i, ...) runs over all coordinates. The box's walls a and b are lower and upper.
y = v  # the point to project

IS_MEMBER = "x is a member"
IS_OBTUSE = "It makes an obtuse angle with y and any member z"
IS_PROJECTION = "So it is the projection"


@claim("Projection onto a box", given=box, notes=METHODS("Box constraint"))
def box_projection() -> Proof:
    """Clip each coordinate. A coordinate moves only when it is pushed onto a wall, and every
    member is on the far side of that wall."""
    clipped = minimum(upper[i], maximum(lower[i], y[i]))
    x, its_entries = by_entries("x", clipped)
    between = have(both(lower[i] <= x[i], x[i] <= upper[i]), by=[its_entries, ordered])
    inside = part(IS_MEMBER, have(member(x, BOX), by=[in_box, between]))

    z_between = have(both(lower[i] <= z[i], z[i] <= upper[i]), by=[in_box, suppose(member(z, BOX))])
    each = have(
        (z[i] - x[i]) * (y[i] - x[i]) <= 0,
        by=[its_entries, z_between],
        why="either x_i = y_i, or y_i < x_i = a_i ≤ z_i, or z_i ≤ b_i = x_i < y_i",
    )
    angle = have((z - x) @ (y - x) <= 0, by=[each, in_coordinates], why="add over i")
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(BOX, y) == x, by=[projection_optimality(BOX, y, x), inside, obtuse])
    formula = forall(i, P(BOX, y)[i] == clipped)
    return qed(formula, part(IS_PROJECTION, have(formula, by=[found, its_entries])))


@claim("Projection onto the orthant", given=orthant, notes=SUBGRADIENT("Nonnegativity"))
def orthant_projection() -> Proof:
    """Replace negative coordinates by 0. Only they move, and no member is negative there."""
    x, its_entries = by_entries("x", maximum(y[i], 0))
    nonnegative = have(0 <= x[i], by=its_entries)
    inside = part(IS_MEMBER, have(member(x, ORTHANT), by=[in_orthant, nonnegative]))

    z_nonnegative = have(0 <= z[i], by=[in_orthant, suppose(member(z, ORTHANT))])
    each = have(
        (z[i] - x[i]) * (y[i] - x[i]) <= 0,
        by=[its_entries, z_nonnegative],
        why="either x_i = y_i, or y_i < x_i = 0 ≤ z_i",
    )
    angle = have((z - x) @ (y - x) <= 0, by=[each, in_coordinates], why="add over i")
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(ORTHANT, y) == x, by=[projection_optimality(ORTHANT, y, x), inside, obtuse])
    formula = forall(i, P(ORTHANT, y)[i] == maximum(y[i], 0))
    return qed(formula, part(IS_PROJECTION, have(formula, by=[found, its_entries])))


@claim(
    "Projection onto an affine set",
    given=affine,
    notes=(METHODS("Affine constraint"), SUBGRADIENT("Linear equality constraints")),
)
def affine_projection() -> Proof:
    """Move along the rows of A, by just the multiplier λ that restores Ax = b. That move is
    orthogonal to every direction within the set."""
    multiplier = let("λ", gram_inverse @ (A @ y - b))
    x = let("x", y - A.T @ multiplier)
    feasible = have(A @ x == b, by=full_row_rank)
    inside = part(IS_MEMBER, have(member(x, AFFINE), by=[in_affine, feasible]))

    z_feasible = have(A @ z == b, by=[in_affine, suppose(member(z, AFFINE))])
    angle = (
        calc((z - x) @ (y - x))
        .eq(multiplier @ (A @ z - A @ x), why="y − x = Aᵀλ")
        .eq(0, by=[z_feasible, feasible])
    )
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(AFFINE, y) == x, by=[projection_optimality(AFFINE, y, x), inside, obtuse])
    return qed(P(AFFINE, y) == y - A.T @ (gram_inverse @ (A @ y - b)), part(IS_PROJECTION, found))


@claim(
    "Projection onto a Euclidean ball",
    given=ball,
    notes=(METHODS("ℓ2 ball"), BLACKBOARD("the ℓ2 ball"), SUBGRADIENT("ℓ2 ball")),
)
def l2_ball_projection() -> Proof:
    """Shrink y towards the centre until it is inside. The move is along a radius, and happens
    only if it ends on the sphere, where the whole ball lies behind the tangent plane."""
    c, r, distance = center, radius, norm(y - center)
    M = let("M", maximum(r, distance))
    x = let("x", c + r / M * (y - c))
    at_least_r = have(r <= M, by=max_of)
    positive = have(0 < M, by=at_least_r)
    covers = have(distance**2 <= M**2, by=max_of)
    short = (
        calc(sq(x - c)).eq(r**2 * distance**2 / M**2, by=positive).le(r**2, by=[covers, positive])
    )
    inside = part(IS_MEMBER, have(member(x, BALL), by=[in_ball, short]))

    z_inside = have(sq(z - c) <= r**2, by=[in_ball, suppose(member(z, BALL))])
    pull = (M - r) / (2 * r)
    angle = (
        calc((z - x) @ (y - x))
        .eq((M - r) / r * ((z - x) @ (x - c)), by=positive, why="y − x is a multiple of x − c")
        .eq(
            pull * (sq(z - c) - sq(x - c) - sq(z - x)),
            by=positive,
            why="2vᵀw = ‖v + w‖² − ‖v‖² − ‖w‖²",
        )
        .le(pull * (sq(z - c) - sq(x - c)), by=at_least_r, why="drop a square")
        .le(pull * (r**2 - sq(x - c)), by=[z_inside, at_least_r])
        .eq(0, by=positive, why="either M = r, or M = ‖y − c‖ and x is on the sphere")
    )
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(BALL, y) == x, by=[projection_optimality(BALL, y, x), inside, obtuse])
    return qed(P(BALL, y) == c + r / maximum(r, distance) * (y - c), part(IS_PROJECTION, found))


@claim("Projection onto an ellipsoid", given=ellipsoid, notes=METHODS("Ellipsoids"))
def ellipsoid_projection() -> Proof:
    """The KKT conditions are enough. The residual y − x is 2μQx, which is zero or else the
    outward normal at a boundary point."""
    x = x_mu
    feasible = have(x @ (Q @ x) <= 1, by=complementary)
    inside = part(IS_MEMBER, have(member(x, ELLIPSOID), by=[in_ellipsoid, feasible]))

    z_inside = have(z @ (Q @ z) <= 1, by=[in_ellipsoid(z), suppose(member(z, ELLIPSOID))])
    angle = (
        calc((z - x) @ (y - x))
        .eq(2 * mu * ((z - x) @ (Q @ x)), by=stationary)
        .eq(mu * (z @ (Q @ z) - x @ (Q @ x) - (z - x) @ (Q @ (z - x))), why="complete the square")
        .le(mu * (z @ (Q @ z) - x @ (Q @ x)), by=semidefinite)
        .le(mu * (1 - x @ (Q @ x)), by=z_inside)
        .eq(0, by=complementary)
    )
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(ELLIPSOID, y) == x, by=[projection_optimality(ELLIPSOID, y, x), inside, obtuse])
    return qed(P(ELLIPSOID, y) == x, part(IS_PROJECTION, found))


@claim("The ellipsoid's secular equation", given=diagonalised, notes=METHODS("Ellipsoids"))
def ellipsoid_secular_equation() -> Proof:
    """In the eigenvectors' coordinates, x is y with each coordinate divided by 1 + 2μλ_i. So
    xᵀQx is a sum that falls as μ grows, and a positive μ must make it 1."""
    x, nu = x_mu, variable("nu", look="ν", sign=NONNEGATIVE)
    rotated = let("z", U.T @ y)

    def share(multiplier: Term) -> Term:
        return eigenvalue(i) * rotated[i] ** 2 / (1 + 2 * multiplier * eigenvalue(i)) ** 2

    along_axes = (
        calc(rotated[i])
        .eq((U.T @ x)[i] + 2 * mu * (U.T @ (Q @ x))[i], by=stationary)
        .eq((1 + 2 * mu * eigenvalue(i)) * (U.T @ x)[i], by=diagonalises)
    )
    coordinate = part(
        "Along the i-th eigenvector, x is y divided by 1 + 2μλ_i",
        have((U.T @ x)[i] == rotated[i] / (1 + 2 * mu * eigenvalue(i)), by=along_axes),
    )
    each = (
        calc((U.T @ x)[i] * (U.T @ (Q @ x))[i])
        .eq(eigenvalue(i) * (U.T @ x)[i] ** 2, by=diagonalises)
        .eq(share(mu), by=coordinate)
    )
    quadratic = (
        calc(x @ (Q @ x), "Write xᵀQx in those coordinates")
        .eq((U.T @ x) @ (U.T @ (Q @ x)), by=orthogonal)
        .eq(Sum(i, share(mu)), by=[each, in_coordinates], why="add over i")
    )
    root = (
        calc(Sum(i, share(mu)), "A positive μ puts x on the boundary")
        .eq(x @ (Q @ x), by=quadratic)
        .eq(1, by=[complementary, suppose(0 < mu)])
    )
    smaller = have(share(nu) <= share(mu), by=suppose(mu <= nu), why="a larger denominator")
    falls = have(Sum(i, share(nu)) <= Sum(i, share(mu)), by=smaller, why="add over i")
    return qed(
        both(quadratic.prop, implies(0 < mu, root.prop), forall(nu, implies(mu <= nu, falls.prop))),
        quadratic,
        root,
        part("The sum falls as μ grows", falls),
    )


@claim(
    "Projection onto a simplex of any radius",
    given=simplex,
    origin=Origin.OURS,
)
def simplex_projection() -> Proof:
    """Lower every coordinate by θ and stop at 0. A coordinate moves by at most θ, and by exactly
    θ where it stays positive, so no other way to share out the radius is nearer."""
    simplex, lowered = SCALED_SIMPLEX, maximum(y[i] - level, 0)
    x, its_entries = by_entries("x", lowered)
    nonnegative = have(0 <= x[i], by=its_entries)
    total = have(Sum(i, x[i]) == radius, by=[its_entries, simplex_threshold])
    inside = part(IS_MEMBER, have(member(x, simplex), by=[in_scaled_simplex, nonnegative, total]))

    z_inside = suppose(member(z, simplex))
    z_nonnegative = have(0 <= z[i], by=[in_scaled_simplex, z_inside])
    z_total = have(Sum(i, z[i]) == radius, by=[in_scaled_simplex, z_inside])
    each = have(
        (z[i] - x[i]) * (y[i] - x[i]) <= level * (z[i] - x[i]),
        by=[its_entries, z_nonnegative],
        why="either y_i − x_i = θ, or y_i < θ and x_i = 0 ≤ z_i",
    )
    angle = (
        calc((z - x) @ (y - x))
        .le(level * (Sum(i, z[i]) - Sum(i, x[i])), by=[each, in_coordinates], why="add over i")
        .eq(0, by=[z_total, total])
    )
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(simplex, y) == x, by=[projection_optimality(simplex, y, x), inside, obtuse])
    formula = forall(i, P(simplex, y)[i] == lowered)
    return qed(formula, part(IS_PROJECTION, have(formula, by=[found, its_entries])))


@claim(
    "Projection onto the ℓ1 ball",
    given=l1,
    notes=METHODS("ℓ1 ball"),
    origin=Origin.COMPLETION,
)
def l1_ball_projection() -> Proof:
    """Soft-threshold: shrink every coordinate's size by θ and stop at 0. No coordinate moves by
    more than θ, so no member z gains more than θ‖z‖₁, and x itself gains exactly θr."""
    ball, size, s = l1_ball(radius), absolute(y[i]), sign(y[i])
    m = let("m_{#0}", maximum(size - theta, 0))
    x, its_entries = by_entries("x", s * m)
    unit = have(absolute(s) <= 1, by=sign_of)
    no_longer = (
        calc(absolute(x[i]))
        .eq(absolute(s * m), by=its_entries)
        .eq(absolute(s) * absolute(m), by=abs_of_product)
        .le(m, by=unit, why="m_i ≥ 0")
    )
    short = calc(l1_norm(x)).le(Sum(i, m), by=no_longer).le(radius, by=l1_threshold)
    inside = part(IS_MEMBER, have(member(x, ball), by=[in_l1_ball, short]))

    moved = y[i] - x[i]
    along = have(moved == s * (size - m), by=[its_entries, sign_of])
    forwards = have(0 <= size - m, why="θ ≥ 0")
    signed = (
        calc(s * z[i])
        .le(absolute(s) * absolute(z[i]), why="ab ≤ |a||b|")
        .le(absolute(z[i]), by=unit)
    )
    little = have(size - m <= theta, by=max_of)
    z_gains = (
        calc(z[i] * moved, "No coordinate moves by more than θ")
        .eq((size - m) * (s * z[i]), by=along)
        .le((size - m) * absolute(z[i]), by=[forwards, signed])
        .le(theta * absolute(z[i]), by=little)
    )
    squared, small = have(s**2 * size == size, by=sign_of), have(s**2 <= 1, by=unit)
    survives = have(
        m <= s**2 * m, by=[squared, small, forwards], why="sign(y_i)² = 1, unless y_i = 0 = m_i"
    )
    x_gains = (
        calc(theta * m, "One that stays non-zero moves by exactly θ")
        .le(s**2 * m * theta, by=survives)
        .eq(s**2 * m * (size - m), by=max_of, why="either m_i = 0 or m_i = |y_i| − θ")
        .eq(x[i] * moved, by=[its_entries, along])
    )
    z_short = have(l1_norm(z) <= radius, by=[in_l1_ball, suppose(member(z, ball))])
    angle = (
        calc((z - x) @ (y - x))
        .le(
            theta * (l1_norm(z) - Sum(i, m)),
            by=[z_gains, x_gains, in_coordinates],
            why="add over i",
        )
        .le(theta * (radius - Sum(i, m)), by=z_short)
        .eq(0, by=l1_threshold)
    )
    obtuse = part(IS_OBTUSE, angle)

    found = have(P(ball, y) == x, by=[projection_optimality(ball, y, x), inside, obtuse])
    formula = forall(i, P(ball, y)[i] == s * maximum(size - theta, 0))
    return qed(formula, part(IS_PROJECTION, have(formula, by=[found, its_entries])))

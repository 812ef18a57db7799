"""Nonempty closed convex sets, the projection, and what it means to lie in each named set."""

from theorems.proof.base.vectors import i, l1_norm, u
from theorems.proof.facts import Fact, trusted
from theorems.proof.terms import (
    MATRIX,
    POSITIVE,
    PROP,
    SET,
    VECTOR,
    Sum,
    Symbol,
    Term,
    both,
    constant,
    forall,
    iff,
    implies,
    sq,
    variable,
)

C = variable("X", SET)  # any set
X = constant("X", SET)  # the set that a setting fixes
y, z = variable("y", VECTOR), variable("z", VECTOR)

member = Symbol("member", "#0 ∈ #1", PROP)
P = Symbol("P", "Π_{#0}(#1)", VECTOR)


def for_all_in(point: Term, region: Term, prop: Term) -> Term:
    return forall(point, implies(member(point, region), prop))


projection_is_inside = trusted("the projection lies in the set", forall(C, y, member(P(C, y), C)))
projection_is_nearest = trusted(
    "the projection is the nearest point",
    forall(C, y, for_all_in(z, C, sq(P(C, y) - y) <= sq(z - y))),
)


def _membership(
    name: str, region: Term, condition: Term, *parameters: Term, always_a_set: bool = True
) -> Fact:
    """Index the result with 0 to take a member apart, and with 1 to build one."""
    definition = forall(*parameters, u, iff(member(u, region), condition))
    return trusted(f"definition of {name}", definition, () if always_a_set else (region,))


SIMPLEX = constant("simplex", SET, "Δ")
in_simplex = _membership("the simplex", SIMPLEX, both(forall(i, 0 <= u[i]), Sum(i, u[i]) == 1))

rho = variable("rho", look="ρ", sign=POSITIVE)
l1_ball = Symbol("l1_ball", "B_{1}(#0)", SET)
in_l1_ball = _membership("the ℓ1 ball", l1_ball(rho), l1_norm(u) <= rho, rho)

ORTHANT = constant("X", SET, "Ω")
in_orthant = _membership("the orthant", ORTHANT, forall(i, 0 <= u[i]))

BALL = constant("X", SET, "Ω")
center, radius = constant("center", VECTOR, "c"), constant("radius", look="r", sign=POSITIVE)
in_ball = _membership("the ball", BALL, sq(u - center) <= radius**2)

SCALED_SIMPLEX = constant("X", SET, "Ω")
in_scaled_simplex = _membership(
    "the simplex of radius r", SCALED_SIMPLEX, both(forall(i, 0 <= u[i]), Sum(i, u[i]) == radius)
)

# The sets below are nonempty and convex only for some data: lower <= upper, b in the range of A,
# Q positive semidefinite. A claim that speaks of the set supposes that much, and no other does.
BOX = constant("X", SET, "Ω")
lower, upper = constant("lower", VECTOR, "a"), constant("upper", VECTOR, "b")
_between = forall(i, both(lower[i] <= u[i], u[i] <= upper[i]))
in_box = _membership("the box", BOX, _between, always_a_set=False)

AFFINE, A, b = constant("X", SET, "Ω"), constant("A", MATRIX), constant("b", VECTOR)
in_affine = _membership("the affine set", AFFINE, A @ u == b, always_a_set=False)

ELLIPSOID, Q = constant("X", SET, "Ω"), constant("Q", MATRIX, symmetric=True)
in_ellipsoid = _membership("the ellipsoid", ELLIPSOID, u @ (Q @ u) <= 1, always_a_set=False)

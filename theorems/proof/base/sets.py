"""Nonempty closed convex sets, the projection, and what it means to lie in each named set."""

from theorems.proof.base.vectors import i, l1_norm, u
from theorems.proof.facts import Fact, hypothesis, trusted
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

member = Symbol("member", "#0 ∈ #1", PROP, parameters=(z, C))
P = Symbol("P", "Π_{#0}(#1)", VECTOR, parameters=(C, y))


def for_all_in(point: Term, region: Term, prop: Term) -> Term:
    return forall(point, implies(member(point, region), prop))


projection_is_inside = trusted("the projection lies in the set", forall(C, y, member(P(C, y), C)))
projection_is_nearest = trusted(
    "the projection is the nearest point",
    forall(C, y, for_all_in(z, C, sq(P(C, y) - y) <= sq(z - y))),
)


def _members(region: Term, condition: Term) -> Term:
    """Index the fact with 0 to take a member apart, and with 1 to build one."""
    return forall(u, iff(member(u, region), condition))


SIMPLEX = constant("simplex", SET, "Δ")
_unit_mass = both(forall(i, 0 <= u[i]), Sum(i, u[i]) == 1)
in_simplex = trusted("definition of the simplex", _members(SIMPLEX, _unit_mass), [SIMPLEX.head])

rho = variable("rho", look="ρ", sign=POSITIVE)
l1_ball = Symbol("l1_ball", "B_{1}(#0)", SET, parameters=(rho,))
in_l1_ball = trusted(
    "definition of the ℓ1 ball", forall(rho, _members(l1_ball(rho), l1_norm(u) <= rho)), [l1_ball]
)


def _omega(name: str, condition: Term) -> tuple[Term, Fact]:
    """The notes call each of these sets Ω, and some are nonempty or convex only for some data.
    So which set Ω is, is a hypothesis: a setting must list it, and it is printed with the claim."""
    region = constant("X", SET, "Ω")
    return region, hypothesis(f"definition of {name}", _members(region, condition))


center, radius = constant("center", VECTOR, "c"), constant("radius", look="r", sign=POSITIVE)
lower, upper = constant("lower", VECTOR, "a"), constant("upper", VECTOR, "b")
A, b = constant("A", MATRIX, space="p"), constant("b", VECTOR, space="p")
Q = constant("Q", MATRIX, symmetric=True)

ORTHANT, in_orthant = _omega("the orthant", forall(i, 0 <= u[i]))
BALL, in_ball = _omega("the ball", sq(u - center) <= radius**2)
SCALED_SIMPLEX, in_scaled_simplex = _omega(
    "the simplex of radius r", both(forall(i, 0 <= u[i]), Sum(i, u[i]) == radius)
)
BOX, in_box = _omega("the box", forall(i, both(lower[i] <= u[i], u[i] <= upper[i])))
AFFINE, in_affine = _omega("the affine set", A @ u == b)
ELLIPSOID, in_ellipsoid = _omega("the ellipsoid", u @ (Q @ u) <= 1)

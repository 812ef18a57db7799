"""Projections. Everything here comes from Fact 4.1: the angle at the projection is obtuse."""

from theorems.claim import claim
from theorems.notes import BLACKBOARD, CHAPTER_4, LECTURE_5, METHODS, SUBGRADIENT
from theorems.proof.base.calculus import h, is_quadratic, lemma_2_27_for, s
from theorems.proof.base.reals import antisymmetry
from theorems.proof.base.sets import (
    C,
    P,
    X,
    for_all_in,
    member,
    projection_is_inside,
    projection_is_nearest,
    y,
    z,
)
from theorems.proof.base.vectors import coincide, square, u, w
from theorems.proof.facts import suppose
from theorems.proof.steps import Proof, calc, have, lemma, qed
from theorems.proof.terms import HALF, POSITIVE, Term, both, define, forall, implies, sq, variable
from theorems.settings.projections import any_set, indicator, indicator_vanishes, with_indicator

p = P(C, y)
p_in_C = projection_is_inside(C, y)
z_in_C = suppose(member(z, C))

_d = define("d_{#0}(#1)", y, u, body=sq(u - y))
positive = variable("s", sign=POSITIVE)


def d_y(x: Term) -> Term:
    return _d(y, x)


def grad_d_y(x: Term) -> Term:
    return 2 * (x - y)


@claim(
    "The squared distance is strongly convex",
    given=any_set,
    notes=(CHAPTER_4("Algorithm"), LECTURE_5("proof of (*2)")),
)
def distance_is_strongly_convex() -> Proof:
    """The function d_y(x) = ‖x − y‖² exceeds its tangent by exactly ‖z − u‖². So its gradient
    is 2(u − y), and it is strongly convex with modulus 2."""
    expansion = d_y(z) == d_y(u) + grad_d_y(u) @ (z - u) + sq(z - u)
    return qed(forall(y, u, z, expansion), have(expansion, why="expand the squares"))


@claim(
    "The angle at the projection is obtuse",
    label="Fact 4.1(i)",
    given=any_set,
    notes=(CHAPTER_4("Fact 4.1"), LECTURE_5("(*2)"), METHODS("Projected gradient descent")),
)
def fact_4_1_i() -> Proof:
    """The projection minimises d_y(x) = ‖x − y‖² over the set. At a minimiser no feasible
    direction leads downhill, and the gradient of d_y there points straight away from y."""
    gradient = lemma("d_y has gradient 2(u − y)", have(is_quadratic(d_y, grad_d_y)).forall(u, h, s))
    uphill = lemma_2_27_for(d_y, grad_d_y)(y, gradient, C, p_in_C, projection_is_nearest(C, y))
    return qed(
        forall(C, y, for_all_in(z, C, (z - p) @ (y - p) <= 0)),
        calc((z - p) @ (y - p))
        .eq(-(grad_d_y(p) @ (z - p)) / 2, why="the gradient of d_y at the projection")
        .le(0, by=HALF * uphill(z_in_C)),
    )


@claim(
    "Pythagoras' inequality for a projection",
    label="Fact 4.1(ii)",
    given=any_set,
    notes=(CHAPTER_4("Fact 4.1"), LECTURE_5("(*3)")),
)
def fact_4_1_ii() -> Proof:
    """In a triangle with an obtuse angle, the squares on the two short sides add up to no more
    than the square on the long one."""
    return qed(
        forall(C, y, for_all_in(z, C, sq(z - p) + sq(y - p) <= sq(z - y))),
        calc(sq(z - p) + sq(y - p))
        .eq(sq(z - y) + 2 * ((z - p) @ (y - p)), why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖²")
        .le(sq(z - y), by=2 * fact_4_1_i(C, y, z_in_C)),
    )


@claim(
    "Only the projection makes obtuse angles",
    given=any_set,
    notes=(METHODS("proof that g(x*) = 0"), SUBGRADIENT("proof of Forward Target")),
)
def projection_optimality() -> Proof:
    """Any member u other than the projection makes an acute angle with y and the projection
    itself. So a member whose angles are all obtuse is the projection."""
    obtuse = for_all_in(z, C, (z - u) @ (y - u) <= 0)
    acute = (
        calc(sq(p - u))
        .eq((p - u) @ (y - u) + (u - p) @ (y - p))
        .le((p - u) @ (y - u), by=fact_4_1_i(C, y, suppose(member(u, C))))
    )
    close = have(sq(p - u) <= 0, by=[acute, suppose(obtuse)(p_in_C)])
    return qed(
        forall(
            C, y, for_all_in(u, C, both(sq(p - u) <= (p - u) @ (y - u), implies(obtuse, p == u)))
        ),
        acute,
        coincide(p, u, close),
    )


@claim(
    "The nearest point is unique",
    given=any_set,
    notes=(CHAPTER_4("Algorithm"), BLACKBOARD("the projection operator")),
)
def projection_is_unique() -> Proof:
    """A member is further from y than the projection is, by at least its own squared distance
    to the projection. So a member that is no further from y is the projection."""
    penalty = sq(z - p) <= sq(z - y) - sq(p - y)
    no_further = sq(z - y) <= sq(p - y)
    bounded = have(penalty, by=fact_4_1_ii(C, y, z_in_C))
    close = have(sq(z - p) <= 0, by=[bounded, suppose(no_further)])
    return qed(
        forall(C, y, for_all_in(z, C, both(penalty, implies(no_further, z == p)))),
        bounded,
        coincide(z, p, close),
    )


@claim(
    "A member is its own projection",
    given=any_set,
    notes=(BLACKBOARD("the projection operator"), CHAPTER_4("Fact 4.6")),
)
def projection_fixes_members() -> Proof:
    """No point is nearer to z than z."""
    close = have(sq(P(C, z) - z) <= 0, by=projection_is_nearest(C, z, z_in_C))
    return qed(forall(C, for_all_in(z, C, P(C, z) == z)), coincide(P(C, z), z, close))


@claim(
    "Projection is non-expansive",
    given=any_set,
    notes=(BLACKBOARD("convergence analysis"), CHAPTER_4("proof of Theorem 4.2")),
)
def projection_is_nonexpansive() -> Proof:
    """Apply Fact 4.1(i) to each point, with the other's projection as the member, and add.
    What remains is a square."""
    q = P(C, w)
    angles = [2 * fact_4_1_i(C, y, projection_is_inside(C, w)), 2 * fact_4_1_i(C, w, p_in_C)]
    return qed(
        forall(C, y, w, sq(p - q) <= sq(y - w)),
        calc(sq(p - q))
        .le(sq(y - w) - sq((y - w) - (p - q)), by=angles)
        .le(sq(y - w), by=square((y - w) - (p - q))),
    )


@claim(
    "An outside point lands on the boundary",
    given=any_set,
    notes=BLACKBOARD("the projection operator"),
)
def projection_lands_on_boundary() -> Proof:
    """Leave the projection towards y by any fraction s, however small. Every member is then at
    least s‖y − Π(y)‖ away. So if y is outside, points arbitrarily near Π(y) are outside too."""
    beyond = p + positive * (y - p)
    return qed(
        forall(C, y, positive, for_all_in(z, C, positive**2 * sq(y - p) <= sq(z - beyond))),
        calc(positive**2 * sq(y - p))
        .le(positive**2 * sq(y - p) + sq(z - p), by=square(z - p))
        .le(sq(z - beyond), by=2 * positive * fact_4_1_i(C, y, z_in_C)),
    )


@claim(
    "The residual lies in the normal cone",
    given=any_set,
    notes=BLACKBOARD("the projection operator"),
)
def projection_normal_cone() -> Proof:
    """The residual y − Π(y) makes an obtuse angle with every direction into the set. It is
    orthogonal to those directions whose opposite also leads into the set."""
    into_the_set = (y - p) @ (positive * (z - p)) <= 0
    opposite = member(2 * p - z, C)
    forwards, backwards = (fact_4_1_i(C, y, inside) for inside in (z_in_C, suppose(opposite)))
    return qed(
        forall(
            C,
            y,
            for_all_in(
                z,
                C,
                both(forall(positive, into_the_set), implies(opposite, (y - p) @ (z - p) == 0)),
            ),
        ),
        have(into_the_set, by=positive * forwards),
        antisymmetry((y - p) @ (z - p), 0, forwards, backwards),
    )


@claim(
    "Projection is the prox of the indicator",
    given=with_indicator,
    notes=METHODS("Convergence analysis of projected gradient descent"),
)
def projection_is_prox() -> Proof:
    """Outside X the proximal objective is infinite. Inside, the indicator adds nothing, whatever
    the step s, and only the distance is left. So projected descent is proximal descent."""

    def proximal(x: Term) -> Term:
        return sq(x - y) / 2 + positive * indicator(x)

    z_in_X, nearest = suppose(member(z, X)), P(X, y)
    return qed(
        forall(y, positive, for_all_in(z, X, proximal(nearest) <= proximal(z))),
        calc(proximal(nearest))
        .eq(sq(nearest - y) / 2, by=positive * indicator_vanishes(projection_is_inside(X, y)))
        .le(sq(z - y) / 2, by=HALF * projection_is_nearest(X, y, z_in_X))
        .eq(proximal(z), by=positive * indicator_vanishes(z_in_X)),
    )

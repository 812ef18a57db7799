"""Projections. Most of this comes from Fact 4.1: the angle at the projection is obtuse."""

from theorems.proof.base.sets import y
from theorems.routine.distance import d_y, grad_d_y, lemma_2_27_for_d_y
from theorems.settings.projections import any_set, indicator, indicator_vanishes, with_indicator
from theorems.vocabulary import *

# How to read a proof: have(p, by=facts) is one line with its reasons, calc(a).le(b).eq(c) is the
# chain a ≤ b = c, and qed(statement, lines) ends the proof. If qed is given only lines, then what
# they say is the statement. let("z", ...) names a formula, and "G_{#0}" is printed as G_t.
# suppose(p) is a premise, and every line inside `with supposing(p)` may use p.
# sq(v) is ‖v‖² and v @ w is vᵀw. C, printed X, is any closed convex set, y any point, z in C.
# d_y(u) is ‖u − y‖², and grad_d_y(u) its gradient 2(u − y). Lemma 2.27 for d_y says that if u
# minimises d_y over C, then grad_d_y(u) @ (z - u) ≥ 0.
p = P(C, y)  # the projection of y onto C
positive = variable("s", sign=POSITIVE)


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
    with part("The projection minimises d_y"):
        least = have(minimises(p, C, d_y), by=projection_is_nearest)
    with part("So no direction into the set leads downhill"):
        uphill = have(0 <= grad_d_y(p) @ (z - p), by=[lemma_2_27_for_d_y, least])
        obtuse = have((z - p) @ (y - p) <= 0, by=uphill, why="put in the gradient; divide by −2")
    return qed(forall(C, y, for_all_in(z, C, (z - p) @ (y - p) <= 0)), obtuse)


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
        .le(sq(z - y), by=fact_4_1_i),
    )


@claim(
    "Only the projection makes obtuse angles",
    given=any_set,
    notes=(METHODS("proof that g(x*) = 0"), SUBGRADIENT("proof of Forward Target")),
)
def projection_optimality() -> Proof:
    """Any member u other than the projection makes an acute angle with y and the projection
    itself. So a member whose angles are all obtuse is the projection."""
    all_obtuse = for_all_in(z, C, (z - u) @ (y - u) <= 0)
    acute = (
        calc(sq(p - u))
        .eq((p - u) @ (y - u) + (u - p) @ (y - p), why="add and subtract y")
        .le((p - u) @ (y - u), by=fact_4_1_i)
    )
    same = have(p == u, by=[acute, suppose(all_obtuse)], why="their distance is at most 0")
    return qed(
        forall(C, y, for_all_in(u, C, both(acute.prop, implies(all_obtuse, p == u)))), acute, same
    )


@claim(
    "The nearest point is unique",
    given=any_set,
    notes=(CHAPTER_4("Algorithm"), BLACKBOARD("the projection operator")),
)
def projection_is_unique() -> Proof:
    """A member's squared distance from y exceeds the projection's by at least the squared distance
    between the two. So a member that is no further from y is the projection."""
    penalty = sq(z - p) <= sq(z - y) - sq(p - y)
    no_further = sq(z - y) <= sq(p - y)
    bounded = have(penalty, by=fact_4_1_ii)
    same = have(z == p, by=[bounded, suppose(no_further)], why="their distance is at most 0")
    return qed(
        forall(C, y, for_all_in(z, C, both(penalty, implies(no_further, z == p)))), bounded, same
    )


@claim(
    "A member is its own projection",
    given=any_set,
    notes=(BLACKBOARD("the projection operator"), CHAPTER_4("Fact 4.6")),
)
def projection_fixes_members() -> Proof:
    """No point is nearer to z than z."""
    near = have(sq(P(C, z) - z) <= sq(z - z), by=projection_is_nearest)
    return qed(forall(C, for_all_in(z, C, P(C, z) == z)), have(P(C, z) == z, by=near))


@claim(
    "Projection is non-expansive",
    given=any_set,
    notes=(BLACKBOARD("convergence analysis"), CHAPTER_4("proof of Theorem 4.2")),
)
def projection_is_nonexpansive() -> Proof:
    """Apply Fact 4.1(i) to each point, with the other's projection as the member, and add.
    What remains is a square."""
    q = P(C, w)
    at_p = have((q - p) @ (y - p) <= 0, by=fact_4_1_i)
    at_q = have((p - q) @ (w - q) <= 0, by=fact_4_1_i)
    return qed(
        forall(C, y, w, sq(p - q) <= sq(y - w)),
        calc(sq(p - q))
        .le(2 * ((p - q) @ (y - w)) - sq(p - q), by=[at_p, at_q], why="add them, and double")
        .eq(sq(y - w) - sq((y - w) - (p - q)), why="complete the square")
        .le(sq(y - w), why="drop a square"),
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
        .le(positive**2 * sq(y - p) + sq(z - p), why="add a square")
        .le(sq(z - beyond), by=fact_4_1_i, why="the cross term is not negative"),
    )


@claim(
    "The residual lies in the normal cone",
    given=any_set,
    notes=BLACKBOARD("the projection operator"),
)
def projection_normal_cone() -> Proof:
    """The residual y − Π(y) makes an obtuse angle with every direction into the set. It is
    orthogonal to those directions whose opposite also leads into the set."""
    obtuse = forall(positive, (y - p) @ (positive * (z - p)) <= 0)
    both_ways, orthogonal = member(2 * p - z, C), (y - p) @ (z - p) == 0
    forwards = have((y - p) @ (z - p) <= 0, by=fact_4_1_i)
    backwards = have((y - p) @ ((2 * p - z) - p) <= 0, by=fact_4_1_i(C, y, suppose(both_ways)))
    return qed(
        forall(C, y, for_all_in(z, C, both(obtuse, implies(both_ways, orthogonal)))),
        have(obtuse, by=forwards),
        have(orthogonal, by=[forwards, backwards]),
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

    nearest = P(X, y)
    return qed(
        forall(y, positive, for_all_in(z, X, proximal(nearest) <= proximal(z))),
        calc(proximal(nearest))
        .eq(sq(nearest - y) / 2, by=indicator_vanishes)
        .le(sq(z - y) / 2, by=projection_is_nearest)
        .eq(proximal(z), by=indicator_vanishes),
    )

"""That a point lies in a set."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from theorems.proof.base.sets import P, member, projection_is_inside
from theorems.proof.facts import Fact
from theorems.proof.lemmas import first_and_later
from theorems.proof.search.candidates import Prover
from theorems.proof.search.clauses import Clause
from theorems.proof.search.substitution import recursions, substituting
from theorems.proof.search.syntax import is_iterate, offset, opened, shifted, unrolled
from theorems.proof.search.view import view_of
from theorems.proof.steps import lemma
from theorems.proof.terms import Term


def as_projection(prover: Prover, goal: Term, cited: Sequence[Clause]) -> Fact | None:
    """A projection lies in the set. So does each iterate, once the first does."""
    point, region = opened(goal.args[0]), goal.args[1]
    if point.head is P:
        return lemma("", projection_is_inside(*point.args), goal)
    if not is_iterate(point):
        return None
    x, (t,), order = point.head, point.head.parameters, point.head.recursive
    base, count = offset(point.args[0])
    if count >= order or list(recursions([point])):
        later = prover.side(member(unrolled(x(t + order)), region), cited)
        if later is None or any(t in prop.free for prop in later.supposed):
            return None
        always = lemma("", later, member(x(t + order), region)).forall(t)
        return lemma("", always(shifted(point.args[0], -order)), goal)
    if base is None or count != order - 1:
        return None
    first = prover.side(member(x(t.head.first + count), region), cited)
    later = first and prover.side(member(x(t + order), region), cited)
    each = member(x(shifted(t, count)), region)
    return first and later and lemma("", first_and_later(t, each, first, later)(base), goal)


def as_equal(prover: Prover, goal: Term, cited: Sequence[Clause]) -> Iterator[Fact]:
    """A cited equation says that the point is another, which is a member."""
    view, (point, region) = view_of(), goal.args
    for equation in (clause.fact for clause in cited if clause.fact.prop.op == "eq"):
        for one, other in (equation.prop.args, equation.prop.args[::-1]):
            if view.key(one) == view.key(point) and (
                fact := prover.side(member(other, region), cited)
            ):
                yield replace(lemma("", fact, goal), using=substituting((), [equation]))

"""Small general lemmas that proofs share. The kernel checks them wherever they are used."""

from collections.abc import Callable
from functools import partial

from theorems.proof.base.reals import (
    abs_of_nonnegative,
    abs_of_product,
    absolute,
    antisymmetry,
    next_integer,
    take_roots,
)
from theorems.proof.base.vectors import coincide, i, in_coordinates
from theorems.proof.facts import Fact, has_next, suppose
from theorems.proof.steps import Reasons, cases, combine, induction, join, lemma, unwritten
from theorems.proof.terms import Sum, Term, forall, implies, primed, sq, term, variable

Sequence = Callable[[Term], Term]

_count = variable("n", look="N", first=0)


def first_and_later(t: Term, statement: Term, first: Fact, later: Fact) -> Fact:
    """`statement` for every t, from its cases 0 and t + 1."""
    return induction(t, statement, first, lambda before: join(later, before)[0])


def in_its_range(index: Term) -> Fact:
    """A bounded index is at most its last value."""
    n = variable("n", first=index.head.first, last=index.head.last)
    first = combine(n.head.first <= n.head.last)
    return first_and_later(n, n <= n.head.last, first, suppose(has_next(n)))(index)


def for_any_length(identity: Sequence, length: Term) -> Fact:
    """An identity between sums, which stays true as they gain one term at a time."""
    first = combine(identity(term(0)))
    proof = induction(_count, identity(_count), first, partial(combine, identity(_count + 1)))
    return lemma("by induction on the number of terms", proof(length), identity(length))


def telescope(a: Sequence, t: Term, T: Term) -> Fact:
    """Σ_{t<T} (a_t - a_{t+1}) = a_0 - a_T."""
    first = term(t.head.first)

    def collapses(end: Term) -> Term:
        return Sum(t < end, a(t) - a(t + 1)) == a(first) - a(end)

    proof = for_any_length(lambda n: collapses(n + first), T - first)
    return lemma("the sum telescopes", proof, collapses(T))


def power_at_most_1(base: Term, nonnegative: Fact, small: Fact) -> Fact:
    """From 0 <= b <= 1: b^n <= 1 for every n."""

    def step(before: Fact) -> Fact:
        return combine(base ** (_count + 1) <= 1, by=[base * before, small], using=nonnegative)

    return induction(_count, base**_count <= 1, combine(base**0 <= 1), step)


def never_rises(a: Sequence, n: Term, falls: Reasons) -> Fact:
    """From a_{n+1} <= a_n for every n: for all m and n, if m <= n then a_n <= a_m."""
    fact = falling(a, n)
    return fact(unwritten(fact.prop.args[0], falls))


def falling(a: Sequence, n: Term) -> Fact:
    """The same, as an implication."""
    m = primed(n)
    bounded = n.head.last is not None
    one_step = a(n + 1) <= a(n)
    each_step = forall(n, implies(has_next(n), one_step) if bounded else one_step)

    def up_to(last: Term, same: Fact) -> Fact:
        return combine(a(last) <= a(m), using=same)

    def step(before: Fact) -> Fact:
        reached = suppose(m <= n + 1)
        last_step = suppose(each_step)(n, *([suppose(has_next(n))] if bounded else []))

        def at_the_end(beyond: Fact) -> Fact:
            return up_to(n + 1, antisymmetry(m, n + 1, reached, next_integer(n, m, beyond)))

        return cases(
            m <= n,
            lambda earlier: combine(a(n + 1) <= a(m), by=[last_step, before(earlier)]),
            at_the_end,
        ).given(reached.prop)

    first = term(n.head.first)
    at_start = antisymmetry(m, first, suppose(m <= first), combine(first <= m))
    base = up_to(first, at_start).given(m <= first)
    proof = induction(n, implies(m <= n, a(n) <= a(m)), base, step).forall(m)
    return lemma("from each term to all later ones, by induction", proof.given(each_step))


def growing_sums(a: Sequence, t: Term, signs: Fact) -> tuple[Fact, int]:
    """From 0 <= a_t for every t: of two sums, the longer is the larger. Its two variables are the
    sums' last indices plus the number returned, so that a sum may be empty."""
    n, offset = (primed(_count), 1 - t.head.first) if t.head.last is None else (primed(t), 0)
    law = falling(lambda end: -Sum(t <= end - offset, a(t)), n)
    goes_on = [] if t.head.last is None else [has_next(n)]
    each_step = law.prop.args[0].args[1]
    newest = signs(n + 1 - offset, using=list(map(suppose, goes_on)))
    step = combine(each_step.args[1] if goes_on else each_step, by=newest)
    return law(step.given(*goes_on).forall(n)), offset


def within_its_sum(a: Sequence, t: Term, signs: Fact) -> Fact:
    """From 0 <= a_t for every t: a_n is at most the sum up to n."""
    n = primed(t)

    def holds(end: Term) -> Term:
        return a(end) <= Sum(t <= end, a(t))

    later = combine(holds(n + 1), by=signs(t).summed(t <= n))
    return first_and_later(n, holds(n), combine(holds(term(t.head.first))), later)


def entrywise(u: Term, w: Term, agree: Fact) -> Fact:
    """From u_i = w_i: u = w."""
    each = forall(i, u[i] == w[i])
    squares = combine((u - w)[i] * (u - w)[i] == 0, by=(u - w)[i] * suppose(each)(i))
    close = combine(sq(u - w) <= 0, by=[in_coordinates(u - w, u - w), squares.summed(i)])
    return lemma("equal entry by entry", coincide(u, w, close).given(each))(agree.forall(i))


def _same_size(a: Term, b: Term) -> Fact:
    premise = suppose(a**2 == b**2)

    def at_most(one: Term, other: Term) -> Fact:
        squares = [premise, abs_squared(a), abs_squared(b)]
        squared = combine(absolute(one) ** 2 <= absolute(other) ** 2, by=squares)
        return take_roots(absolute(one), absolute(other), combine(0 <= absolute(other)), squared)

    proof = antisymmetry(absolute(a), absolute(b), at_most(a, b), at_most(b, a))
    return lemma("equal squares have equal sizes", proof.given(premise.prop).forall(a, b))


def abs_squared(a: Term) -> Fact:
    """|a|² = a²."""
    facts = [abs_of_product(a, a), abs_of_nonnegative(a * a, combine(0 <= a * a))]
    return lemma("|a|² = a²", combine(absolute(a) ** 2 == a**2, by=facts))


equal_squares = _same_size(variable("a"), variable("b"))

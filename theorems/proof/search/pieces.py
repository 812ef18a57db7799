"""|a|, max(a, b) and min(a, b), case by case."""

from collections.abc import Callable, Sequence

from theorems.proof.base.reals import (
    abs_of_nonnegative,
    absolute,
    antisymmetry,
    max_is_least,
    max_of,
    maximum,
    min_is_greatest,
    min_of,
    minimum,
)
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import abs_squared
from theorems.proof.search.roots import from_squares
from theorems.proof.steps import cases, combine
from theorems.proof.terms import Term, term

__all__ = ["by_cases", "innermost"]


def innermost(pool: Sequence[Term], free: frozenset[Term], done: set[Term]) -> Term | None:
    """The smallest such term that stands outside every sum, and has not been split yet."""
    found = [part for part in pool if part.head in (absolute, maximum, minimum)]
    return min((p for p in found if p.free <= free and p not in done), key=_size, default=None)


def _size(formula: Term) -> int:
    return formula.size


def _value(piecewise: Term, small: Term, large: Term, order: Fact) -> Fact:
    """What it equals, when `order` says that small ≤ large."""
    if piecewise.head is absolute:
        (a,) = piecewise.args
        if a is large:
            return abs_of_nonnegative(a, combine(0 <= a, by=order))
        ends = piecewise, -a
        bounds = (from_squares(*pair, abs_squared(a), [order]) for pair in (ends, ends[::-1]))
        return antisymmetry(*ends, *bounds)
    a, b = piecewise.args
    if piecewise.head is maximum:
        below = (combine(x <= large, by=[order] * (x is small)) for x in (a, b))
        return antisymmetry(
            piecewise, large, max_is_least(a, b, large, *below), max_of(a, b)[large is b]
        )
    above = (combine(small <= x, by=[order] * (x is large)) for x in (a, b))
    return antisymmetry(
        piecewise, small, min_of(a, b)[small is b], min_is_greatest(a, b, small, *above)
    )


def by_cases(piecewise: Term, prove: Callable[[Fact, Fact], Fact | None]) -> Fact | None:
    """`prove` is given a case, and the value that the term has in it."""
    a, b = (term(0), *piecewise.args)[-2:]
    first, second = suppose(a <= b), suppose(b < a)
    one = prove(first, _value(piecewise, a, b, first))
    other = one and prove(second, _value(piecewise, b, a, second))
    return one and other and cases(first.prop, lambda _: one, lambda _: other)

"""Passing between a norm or a root and its square."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy

from theorems.proof.base.reals import antisymmetry, take_roots
from theorems.proof.base.vectors import coincide
from theorems.proof.facts import Fact
from theorems.proof.search.candidates import Candidate
from theorems.proof.search.syntax import opened, subterms
from theorems.proof.search.view import Ratio, View, total
from theorems.proof.steps import combine
from theorems.proof.terms import Term, norm, sq, sqrt, term


def root_of(view: View, square: Term) -> Term:
    """√square, with products taken apart: γ‖g‖ for ‖γg‖², and √2 √T for 2T."""
    inner = opened(square)
    args = inner.args

    def size(factor: Term) -> Term | None:
        direction = view.sign(view.value(factor))[0]
        return None if direction == 0 else factor if direction > 0 else -factor

    def is_nonnegative(part: Term) -> bool:
        return _is_square(opened(part)) or view.sign(view.value(part))[0] > 0

    if inner.op == "number" and inner.head > 0:
        whole, rest = sympy.sqrt(sympy.Rational(inner.head)).as_coeff_Mul()
        return sqrt(inner) if whole == 1 else view.formula(whole) * sqrt(view.formula(rest**2))
    if inner.op in ("mul", "div") and all(map(is_nonnegative, args)):
        above, other = (root_of(view, part) for part in args)
        return above * other if inner.op == "mul" else above / other
    if inner.op == "pow" and args[1] is term(2) and (base := size(args[0])) is not None:
        return base
    if _is_square(inner):
        vector = opened(args[0])
        if vector.op == "neg":
            return root_of(view, sq(vector.args[0]))
        if vector.op == "mul" and (scale := size(vector.args[0])) is not None:
            return scale * root_of(view, sq(vector.args[1]))
        if vector.op == "div" and (scale := size(vector.args[1])) is not None:
            return root_of(view, sq(vector.args[0])) / scale
        return norm(args[0])
    return sqrt(square)


def scale_of(root: Term) -> Term | None:
    """The a of ‖av‖ or of √(a²), which comes out of the root once its sign is known."""
    inner = opened(root.args[0])
    if _is_square(inner) and opened(inner.args[0]).op == "mul":
        return opened(inner.args[0]).args[0]
    return inner.args[0] if inner.op == "pow" and inner.args[1] is term(2) else None


def _is_square(formula: Term) -> bool:
    return formula.op == "dot" and formula.args[0] is formula.args[1]


def coinciding(close: Fact) -> Fact | None:
    """u = w, if the fact is ‖u − w‖ ≤ 0 or the same of its square."""
    size, bound = map(opened, close.prop.args)
    square = size.args[0] if size.op == "sqrt" else size
    if close.prop.op != "le" or bound is not term(0) or not _is_square(square):
        return None
    gap = opened(square.args[0])
    ends = gap.args if gap.op == "sub" else (gap == 0).args
    return coincide(*ends, combine(square <= 0, by=(size if size.op == "sqrt" else 1) * close))


def from_squares(small: Term, large: Term, squared: Fact, known: Sequence[Fact]) -> Fact:
    """small ≤ large, from the same of their squares."""
    squares = combine(small**2 <= large**2, by=squared, using=known)
    return take_roots(small, large, combine(0 <= large, using=known), squares, using=known)


def taken_apart(view: View, pool: Sequence[Term], known: Sequence[Fact]) -> Iterator[Fact]:
    """Equations that write each root in `pool` by simpler roots."""
    for root in (part for part in pool if part.op == "sqrt"):
        simpler = root_of(view, root.args[0])
        if view.value(root - simpler) != 0 and view.value(root).is_Symbol:
            same = combine(root**2 == simpler**2, using=known)
            both_ways = (
                from_squares(a, b, same, known) for a, b in ((root, simpler), (simpler, root))
            )
            yield antisymmetry(root, simpler, *both_ways, using=known)


def rooted(
    view: View, relations: Sequence[Candidate], pool: Sequence[Term], known: Sequence[Fact]
) -> Iterator[Candidate]:
    """The root of each inequality that bounds the square of a root in `pool`."""
    roots = {view.key(part.args[0]): part for part in pool if part.op == "sqrt"}

    def derive(small: Term, large: Term, squared: Candidate) -> Fact | None:
        return squared.fact and from_squares(small, large, squared.fact, known)

    for relation in relations if roots else ():
        is_squared = not any(part.op == "sqrt" for part in subterms(relation.prop, 0))
        if (
            is_squared
            and relation.prop.op != "eq"
            and any(view.key(s) in roots for s in relation.prop.args)
        ):
            small, large = (
                roots[view.key(side)] if view.key(side) in roots else root_of(view, side)
                for side in relation.prop.args
            )
            yield Candidate(small <= large, partial(derive, small, large, relation))


def squared(relations: Sequence[Candidate], known: Sequence[Fact]) -> Iterator[Candidate]:
    """The square of each bound on a norm, unless that is by a product of norms."""

    def derive(bound: Candidate) -> Fact | None:
        if (fact := bound.fact) is None:
            return None
        small, large = bound.prop.args
        sign = combine(0 <= small + large, by=fact, using=known)
        return combine(small**2 <= large**2, by=(small + large) * fact, using=[*known, sign])

    for relation in relations:
        small, large = relation.prop.args
        roots = [part for part in subterms(large, 0) if part.op == "sqrt"]
        if relation.prop.op != "eq" and opened(small).op == "sqrt" and len(roots) < 2:
            yield Candidate(small**2 <= large**2, partial(derive, relation))


def by_squaring(
    view: View, gap: Ratio, known: Sequence[Fact], prove: Callable[[Term], Fact | None]
) -> Fact | None:
    """Put what is plainly non-negative on the right and the rest on the left, and square both."""
    if not any(map(view.is_root, gap.atoms)):
        return None
    direction = view.sign(gap.bottom)[0]
    sides: tuple[list[Term], list[Term]] = [], []
    for monomial, number in gap.top.items():
        is_large = view.monomial_sign(monomial)[0] * number * direction > 0
        sides[is_large].append(view.monomial(monomial, number * direction * (2 * is_large - 1)))
    small, large = map(total, sides)
    left = {atom for atom in view.ratio(large**2 - small**2).atoms if view.is_root(atom)}
    if not all(sides) or len(left) > 2:
        return None
    squared = prove(small**2 <= large**2)
    return squared and from_squares(small, large, squared, known)

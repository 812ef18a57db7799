"""What holds of sums: they telescope, their index shifts, and their last term comes off."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy

from theorems.proof.algebra import Expr
from theorems.proof.base.vectors import d, i, vanishing_tail
from theorems.proof.facts import Fact
from theorems.proof.lemmas import for_any_length, telescope
from theorems.proof.printing import text
from theorems.proof.search.candidates import Candidate
from theorems.proof.search.syntax import at, shifted
from theorems.proof.search.view import Ratio, View, expression, total
from theorems.proof.steps import combine
from theorems.proof.terms import Sum, Term, forall, implies, primed, variable

_FROM_0, _FROM_1 = variable("n", first=0), variable("n", first=1)


def ranges(pool: Sequence[Term]) -> list[tuple[Term, Term]]:
    """The index and last value of each sum."""
    found = {(id(s.args[0]), id(s.args[1])): s.args[:2] for s in pool if s.op == "sum"}
    return [(index, last) for index, last in found.values()]


def ends(pool: Sequence[Term]) -> Iterator[Term]:
    """The terms that are left if the sums telescope."""
    for index, last, body in (part.args for part in pool if part.op == "sum"):
        yield from (at(body, index, end) for end in (index.head.first, last))


def _written(view: View, atom: Expr) -> tuple[Term, Term, Term]:
    placeholder, last, summand = view.algebra.sums[atom]
    index = _FROM_1 if placeholder.head.first else _FROM_0
    return index, last, at(view.formula(summand), placeholder, index)


def _in_order(view: View, atoms: set[Expr]) -> list[tuple[Term, Term, Term]]:
    sums = (_written(view, atom) for atom in atoms if atom in view.algebra.sums)
    return sorted(sums, key=lambda found: (text(found[2]), text(found[1])))


def identities(view: View, atoms: set[Expr]) -> Iterator[Candidate]:
    """Those that tie some of these sums together."""
    sums = _in_order(view, atoms)
    summed = {row for _, _, summand in sums for row in _moving(view, summand)}
    for index, last, summand in sums:
        if summand is index or (summand.op == "pow" and summand.args[0] is index):
            degree = 1 if summand is index else int(summand.args[1].head)
            yield from (_telescoping(index, last, index**n) for n in range(2, degree + 2))
        else:
            later = [at(summand, index, shifted(index, n)) for n in range(3)]
            reach = next((n for n in (1, 2) if _moving(view, later[n]) <= summed), 0)
            yield from (_telescoping(index, last, a) for a in later[:reach])
        if index is _FROM_1 and any(other is _FROM_0 for other, _, _ in sums):
            yield _from_zero(last, summand)
        if any(s is summand and view.value(last - end) == 1 for _, end, s in sums):
            yield _last_term_off(index, last, summand)


def tails(
    view: View, atoms: set[Expr], prove: Callable[[Term], Fact | None]
) -> Iterator[Candidate]:
    """A sum over all coordinates is the same sum up to q, if its later terms are zero."""

    def derive(entry: Term, last: Term) -> Fact | None:
        later = prove(forall(i, implies(last < i, entry == 0)))
        return later and vanishing_tail(entry)(last, later)

    sums = _in_order(view, atoms)
    whole = {summand for index, last, summand in sums if index is _FROM_1 and last is d}
    for index, last, summand in sums:
        if index is _FROM_1 and summand in whole and last is not d:
            entry = at(summand, index, i)
            yield Candidate(Sum(i, entry) == Sum(i <= last, entry), partial(derive, entry, last))


def _moving(view: View, summand: Term) -> set[object]:
    """Its products of atoms, without the factors that a sum would put in front."""
    rows = (
        frozenset((a, n) for a, n in monomial if view.meaning(a).free & {_FROM_0, _FROM_1})
        for monomial in view.ratio(summand).top
    )
    return {row for row in rows if row}


def _telescoping(index: Term, last: Term, a: Term) -> Candidate:
    ends = at(a, index, index.head.first) - at(a, index, shifted(last, 1))
    return Candidate(
        Sum(index <= last, a - at(a, index, index + 1)) == ends,
        lambda: telescope(partial(at, a, index), index, shifted(last, 1)),
    )


def _from_zero(last: Term, summand: Term) -> Candidate:
    def shift(n: Term) -> Term:
        return Sum(_FROM_1 <= n, summand) == Sum(_FROM_0 < n, at(summand, _FROM_1, _FROM_0 + 1))

    return Candidate(shift(last), lambda: for_any_length(shift, last))


def _last_term_off(index: Term, last: Term, summand: Term) -> Candidate:
    def split(n: Term) -> Term:
        end = n + index.head.first
        return Sum(index <= end, summand) == Sum(index < end, summand) + at(summand, index, end)

    length, n = shifted(last, -index.head.first), primed(_FROM_0)
    return Candidate(split(length), lambda: combine(split(n)).forall(n)(length))


def termwise(
    view: View, gap: Ratio, pool: Sequence[Term], taken: frozenset[Term]
) -> Iterator[tuple[Term, Term, Term]]:
    """For each range of the sums in `gap`: an index, its last value, and a summand whose sum is
    those sums, or else the whole of `gap`."""
    for index, last in ranges(pool):
        length = view.value(last - index.head.first + 1)
        while index in taken:
            index = primed(index)
        inside, outside = [], sympy.Integer(0)
        for monomial, number in gap.top.items():
            own = (
                atom
                for atom, power in monomial
                if power == 1
                and atom in view.algebra.sums
                and view.algebra.sums[atom][0].head.first == index.head.first
                and view.value(view.algebra.sums[atom][1] - last) == 0
            )
            share = expression(monomial) * sympy.Rational(number) / gap.bottom
            if (atom := next(own, None)) is None:
                outside += share
                continue
            placeholder, _, summand = view.algebra.sums[atom]
            weight = view.formula(view.algebra.simplify(share / atom))
            inside.append(weight * at(view.formula(summand), placeholder, index))
        if inside:
            inside.sort(key=text)
            yield index, last, total(inside)
            if outside != 0 and view.sign(length)[1]:
                spread = view.formula(view.algebra.simplify(outside / length))
                yield index, last, total([*inside, spread])

"""What holds of sums: they telescope, their index shifts, and their last term comes off."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice

import sympy
from sympy.concrete.gosper import gosper_term

from theorems.proof.algebra import Expr
from theorems.proof.base.vectors import d, i, vanishing_tail
from theorems.proof.facts import Fact
from theorems.proof.lemmas import for_any_length, telescope
from theorems.proof.printing import text
from theorems.proof.search.candidates import Candidate
from theorems.proof.search.clauses import Clause, is_counter
from theorems.proof.search.syntax import at, offset, opened, shifted, slack, subterms
from theorems.proof.search.view import View, view_of
from theorems.proof.steps import combine
from theorems.proof.terms import SCALAR, Sum, Term, apart, forall, implies, primed, variable

_FROM_0, _FROM_1 = variable("n", first=0), variable("n", first=1)
_LONGEST = 16  # operations in a summand whose closed form is looked for
_MOST_SPANS = 3  # pairs of ends between which a law is summed unasked
_gosper = cache(gosper_term)


def ranges(pool: Sequence[Term]) -> list[tuple[Term, Term]]:
    """The index and last value of each sum."""
    found = {(id(s.args[0]), id(s.args[1])): s.args[:2] for s in pool if s.op == "sum"}
    return [(index, last) for index, last in found.values()]


def ends(pool: Sequence[Term]) -> Iterator[Term]:
    """The terms that are left if the sums telescope."""
    for index, last, body in (part.args for part in pool if part.op == "sum"):
        yield from (at(body, index, end) for end in (index.head.first, last))


def _places(parts: Iterable[Term]) -> list[tuple[object, Term | None, int]]:
    """Each a_{t+2} among them as (a, t, 2), and each a_0 as (a, None, 0)."""
    calls = (part for part in parts if part.op == "call" and len(part.args) == 1)
    return [(call.head, *offset(call.args[0])) for call in calls if is_counter(call.args[0])]


def implied(laws: Sequence[Clause], pool: Sequence[Term]) -> Iterator[Term]:
    """Where a line has a_0 and a_T but no sum, a law from a_t to a_{t+1} is summed all the same."""
    places = _places(pool)
    spans = dict.fromkeys(
        (a, start, shifted(base, count - start))
        for a, base, count in places
        for other, none, start in places
        if other is a and none is None and base is not None
    )
    for a, start, length in islice(spans, _MOST_SPANS):
        if not view_of().algebra.is_integer(length, 0):
            continue
        n = apart(_FROM_0, *pool)
        for law in laws:
            own = set(_places(subterms(law.conclusion, 0)))
            for t in (t for t in law.variables if {(a, t, 0), (a, t, 1)} <= own):
                yield Sum(n < length, at(slack(law.conclusion), t, shifted(n, start)))


def factored(pool: Sequence[Term]) -> Iterator[tuple[Term, Term, Term, Term]]:
    """Each way to read a sum as weighted: its index and last value, the weight, and the rest."""
    for index, last, body in (part.args for part in pool if part.op == "sum"):
        body = opened(body)
        pairs = [body.args, body.args[::-1]] if body.op == "mul" else []
        pairs += [(1 / body.args[1], body.args[0])] if body.op == "div" else []
        for weight, rest in pairs:
            if weight.sort is SCALAR and index in weight.free & rest.free:
                yield index, last, weight, rest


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
    for index, _, summand in sums:  # Shifting t a_t brings in a_{t+1}, which may not be written.
        own, following = (_moving(view, at(summand, index, shifted(index, n))) for n in (0, 1))
        summed |= following if (following - own) & summed else set()
    for index, last, summand in sums:
        if (primitive := _primitive(view, index, summand)) is not None:
            yield _closed_form(index, last, summand, primitive)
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


def _primitive(view: View, index: Term, summand: Term) -> Term | None:
    """A with A(n + 1) − A(n) for the summand, if both are quotients of polynomials in n."""
    value, n = view.value(summand), view.value(index)
    if value.free_symbols != {n} or sympy.count_ops(value) > _LONGEST:
        return None
    ratio = _gosper(value, n)
    return None if ratio is None else view.formula(view.algebra.simplify(ratio * value))


def _closed_form(index: Term, last: Term, summand: Term, primitive: Term) -> Candidate:
    first = index.head.first

    def identity(count: Term) -> Term:
        ends = at(primitive, index, shifted(count, first)) - at(primitive, index, first)
        return Sum(index < shifted(count, first), summand) == ends

    length = shifted(last, 1 - first)
    return Candidate(identity(length), lambda: for_any_length(identity, length))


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

"""Equations, turned so that the kernel can substitute them."""

from collections.abc import Iterable, Iterator, Sequence

import sympy

from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.rules import check
from theorems.proof.search.syntax import is_iterate, opened, shifted, slack, subterms, unrolled
from theorems.proof.search.view import View, view_of
from theorems.proof.steps import combine
from theorems.proof.terms import SCALAR, ProofError, Term


def view_under(known: Sequence[Fact]) -> View:
    return view_of(tuple(fact.prop for fact in known))


def _can_replace(view: View, old: Term, new: Term) -> bool:
    inner = opened(old)
    is_single = view.value(old).is_Symbol if old.sort is SCALAR else inner.op in ("var", "call")
    hidden = {view.key(part) for part in subterms(new) if part.op == inner.op}
    return bool(is_single) and view.key(old) not in hidden


def _turned(equation: Fact, known: Sequence[Fact]) -> Fact | None:
    view = view_under(known)
    left, right = equation.prop.args
    gap = view.value(slack(equation.prop))
    if gap == 0:
        return None
    if _can_replace(view, left, right):
        return equation
    if _can_replace(view, right, left):
        return combine(right == left, by=equation, using=known)
    # γL = 1 becomes γ = 1/L, and u − w = 0 becomes u = w.
    for part in subterms(equation.prop, 0):
        if part.op not in ("var", "call") or part.sort is not left.sort:
            continue
        atom = view.value(part)
        slope = sympy.diff(gap, atom) if atom.is_Symbol else sympy.S.Zero
        if slope != 0 and not slope.has(atom) and view.sign(slope)[1]:
            weight = 1 / view.formula(slope)
            value = _without(view, part - weight * slack(equation.prop), part)
            if value is not None and _can_replace(view, part, value):
                return combine(part == value, by=weight * equation, using=known)
    return None


def _without(view: View, formula: Term, part: Term) -> Term | None:
    """The formula, whose value does not depend on `part`, written without it."""
    if formula.sort is SCALAR:
        return view.formula(view.value(formula))
    by_atom = {view.value(p): p for p in subterms(formula, 0) if p.sort is formula.sort}
    result = part - part
    summands = []
    for monomial, number in view.ratio(formula).top.items():
        item = next((atom for atom, _ in monomial if atom in by_atom), None)
        if item is None or view.ratio(formula).bottom != 1:
            return None
        summands.append(view.monomial(monomial - {(item, 1)}, number) * by_atom[item])
    for n, summand in enumerate(sorted(summands, key=text)):
        result = result + summand if n else summand
    return result if summands else (part == 0).args[1]


def substituting(known: Sequence[Fact], equations: Iterable[Fact]) -> tuple[Fact, ...]:
    """`known`, and each of the equations that can be substituted after those before it."""
    result = tuple(known)
    for equation in equations:
        try:
            if (turned := _turned(equation, result)) is not None:
                check(turned)
                view_under((*result, turned)).value(slack(turned.prop))
                result = (*result, turned)
        except (ProofError, RecursionError):
            continue
    return result


def recursions(pool: Sequence[Term]) -> Iterator[Fact]:
    """x_T = Π(y_T), where T is known to be late enough though it is not written as t + 1."""
    view = view_of()
    for iterate in filter(is_iterate, pool):
        (t,), order = iterate.head.parameters, int(iterate.head.recursive)
        earlier = shifted(iterate.args[0], -order)
        try:
            if view.algebra.is_integer(earlier, t.head.first):
                rule = combine(iterate.head(t + order) == unrolled(iterate.head(t + order)))
                if view.value(iterate - unrolled(iterate)) != 0:
                    yield rule.forall(t)(earlier)
        except ProofError:
            continue

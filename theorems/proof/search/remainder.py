"""What is left of a line once its facts are taken off, in the terms in which it was written."""

from collections.abc import Iterator, Sequence

import sympy

from theorems.proof.algebra import Expr
from theorems.proof.facts import Fact
from theorems.proof.search.substitution import view_under
from theorems.proof.search.syntax import is_constant, slack
from theorems.proof.search.view import View, total
from theorems.proof.terms import SCALAR, Sum, Term, term

_KEPT = 6  # partial remainders, since one fact may lengthen what the next shortens
Form = dict[object, tuple[Term, Expr]]  # by its value, each written piece and its coefficient


def _pieces(view: View, formula: Term, scale: Expr) -> Iterator[tuple[Term, Expr]]:
    """Sums and constant factors are taken apart. Norms and inner products stay whole."""
    args = formula.args
    if is_constant(formula):
        yield term(1), scale * view.value(formula)
    elif formula.op in ("add", "sub"):
        yield from _pieces(view, args[0], scale)
        yield from _pieces(view, args[1], scale if formula.op == "add" else -scale)
    elif formula.op == "neg":
        yield from _pieces(view, args[0], -scale)
    elif formula.op == "div" and is_constant(args[1]):
        yield from _pieces(view, args[0], scale * view.value(1 / args[1]))
    elif formula.op == "mul" and any(map(is_constant, args)):
        factor, rest = args if is_constant(args[0]) else args[::-1]
        yield from _pieces(view, rest, scale * view.value(factor))
    elif formula.op == "sum":
        index, last, body = args
        for piece, size in _pieces(view, body, sympy.Integer(1)):
            inside = view.formula(size)
            if index in inside.free:
                yield Sum(index <= last, inside * piece), scale
            elif index in piece.free:
                yield Sum(index <= last, piece), scale * size
            else:
                yield piece, scale * size * view.value(last - index.head.first + 1)
    else:
        yield formula, scale


def _plus(view: View, form: Form, relation: Term, weight: Expr) -> Form:
    form = dict(form)
    for piece, size in _pieces(view, relation.args[1] - relation.args[0], weight):
        if view.key(-piece) in form:
            piece, size = -piece, -size
        written, before = form.get(view.key(piece), (piece, 0))
        form[view.key(piece)] = written, view.algebra.simplify(before + size)
    return {key: entry for key, entry in form.items() if entry[1] != 0}


def _less(view: View, left: Form, relation: Term) -> Iterator[Form]:
    """Take off each multiple of the relation that cancels a piece."""
    for piece, size in _plus(view, {}, relation, sympy.Integer(1)).values():
        for sign, key in ((1, view.key(piece)), (-1, view.key(-piece))):
            if key in left and view.sign(size)[1]:
                weight = view.algebra.simplify(sign * left[key][1] / size)
                if relation.op == "eq" or view.sign(weight)[0] > 0:
                    yield _plus(view, left, relation, -weight)


def remainder(goal: Term, cited: Sequence[Term], known: Sequence[Fact]) -> Term | None:
    """The goal less some multiples of cited relations, if that has fewer pieces."""
    view = view_under(known)
    usable = [r for r in cited if r.args[0].sort is SCALAR and (r.op == "eq" or goal.op != "eq")]
    forms = [_plus(view, {}, goal, sympy.Integer(1))]
    for relation in usable[:12]:
        forms += [form for left in forms for form in _less(view, left, relation)]
        forms = sorted(forms, key=len)[:_KEPT]
    left = forms[0]
    if len(left) >= len(list(_pieces(view, slack(goal), sympy.Integer(1)))):
        return None
    sides: tuple[list[Term], list[Term]] = [], []
    for piece, size in left.values():
        is_positive = view.sign(size)[0] >= 0
        factor = view.formula(size if is_positive else -size)
        sides[is_positive].append(factor if piece is term(1) else factor * piece)
    return Term.of(goal.op, goal.sort, *map(total, sides)) if left else None

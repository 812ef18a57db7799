"""What a formula mentions, read off its tree."""

from collections.abc import Iterable, Iterator
from functools import cache

from theorems.proof.terms import (
    NONNEGATIVE,
    PROP,
    SCALAR,
    Term,
    substitute,
    term,
    unfold,
)

_UNROLLED = 3  # how far back a recursion is followed from an iterate that a line mentions


def slack(relation: Term) -> Term:
    left, right = relation.args
    return right if left is term(0) else right - left


def is_abbreviation(formula: Term) -> bool:
    symbol = formula.head
    return (
        formula.op == "call" and symbol.body is not None and not (symbol.opaque or symbol.recursive)
    )


def is_iterate(formula: Term) -> bool:
    return formula.op == "call" and bool(formula.head.recursive)


def opened(formula: Term) -> Term:
    while is_abbreviation(formula):
        formula = unfold(formula)
    return formula


def offset(index: Term) -> tuple[Term | None, int]:
    """t + 2 − 1 as (t, 1), and 3 as (None, 3)."""
    if index.op == "number" and index.head.denominator == 1:
        return None, int(index.head)
    if index.op in ("add", "sub"):
        (base, one), (none, other) = map(offset, index.args)
        if none is None:
            return base, one + (other if index.op == "add" else -other)
        if base is None and index.op == "add":
            return none, one + other
    return index, 0


def shifted(index: Term, by: int) -> Term:
    base, count = offset(index)
    count += by
    if base is None:
        return term(count)
    return base if count == 0 else base + count if count > 0 else base - -count


def at(formula: Term, index: Term, value: Term | int) -> Term:
    return substitute(formula, {index: term(value)})


def unrolled(iterate: Term) -> Term:
    """What the recursion gives for x_n, if n is late enough."""
    return unfold(iterate.head(shifted(iterate.args[0], -iterate.head.recursive)))


@cache
def subterms(formula: Term, unroll: int = _UNROLLED) -> tuple[Term, ...]:
    """The formula and its parts, outermost first, with those that definitions hide."""
    inner = [part for argument in formula.args for part in subterms(argument, unroll)]
    if is_abbreviation(formula):
        inner += subterms(unfold(formula), unroll)
    elif is_iterate(formula) and unroll and offset(formula.args[0])[1] >= formula.head.recursive:
        inner += subterms(unrolled(formula), unroll - 1)
    return tuple(dict.fromkeys([formula, *inner]))


def mentioned(formulas: Iterable[Term]) -> list[Term]:
    return list(dict.fromkeys(part for formula in formulas for part in subterms(formula)))


@cache
def is_constant(formula: Term) -> bool:
    """Built of signed constants and counters, such as L/(2T), and of no point."""
    formula = opened(formula)
    symbol = formula.head
    if formula.sort not in (SCALAR, PROP) or formula.op in ("sum", "forall"):
        return False
    if formula.op in ("var", "call"):
        is_size = symbol.sign is NONNEGATIVE and formula.args
        if is_size or (symbol.sign is None and symbol.first is None):
            return False
    return all(map(is_constant, formula.args))


@cache
def is_of_letters(formula: Term) -> bool:
    """Built of constants and of plain numbers of any sign, such as a weight s."""
    formula = opened(formula)
    if formula.sort not in (SCALAR, PROP) or formula.op in ("sum", "forall"):
        return False
    if formula.op == "call" and formula.args:
        return is_constant(formula)
    return all(map(is_of_letters, formula.args))


@cache
def subjects(formula: Term) -> frozenset[object]:
    """The functions and points that it is about, beyond constants."""
    calls = (part for part in subterms(formula, 0) if part.op == "call" and not is_constant(part))
    return frozenset(call.head for call in calls if opened(call) is call)


def factors(formula: Term) -> Iterator[Term]:
    """What must be non-zero for the formula to be."""
    inner = opened(formula)
    if inner.op in ("mul", "div", "neg"):
        for argument in inner.args:
            yield from factors(argument)
    elif inner.op == "pow":
        yield from factors(inner.args[0])
    else:
        yield formula


def splits(dot: Term) -> Iterator[tuple[Term, Term]]:
    """Each way to read uᵀMNw as one vector times another: u and MNw, Mᵀu and Nw, and so on."""
    left, right = dot.args
    while True:
        yield from ((left, right), (right, left))
        if right.op != "apply":
            return
        matrix, right = right.args
        left = _transposed(matrix) @ left


def _transposed(matrix: Term) -> Term:
    flipped = True
    while matrix.op == "transpose":
        matrix, flipped = matrix.args[0], not flipped
    return matrix.T if flipped and not matrix.head.symmetric else matrix

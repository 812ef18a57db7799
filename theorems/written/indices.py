"""Indices such as t + 1 and T − 1: one spelling for each, and the least that makes sense."""

from fractions import Fraction
from functools import cache

from theorems.proof.subformulas import parts
from theorems.proof.terms import SCALAR, Term, substitute, term

Linear = dict[Term | None, Fraction]  # the constant is under None


def is_index(formula: Term) -> bool:
    return formula.op in ("var", "call") and formula.head.first is not None


def linear(formula: Term) -> Linear | None:
    """The coefficients of a combination of whole-number variables, if that is what it is."""
    if formula.op == "number":
        return {None: formula.head}
    if is_index(formula):
        return {formula: Fraction(1)}
    if formula.op not in ("add", "sub", "neg", "mul", "div") or formula.sort is not SCALAR:
        return None
    found = [own for own in map(linear, formula.args) if own is not None]
    if len(found) < len(formula.args):
        return None
    one, other = found if len(found) == 2 else ({}, found[0])
    if formula.op in ("mul", "div"):
        one, other = (other, one) if formula.op == "mul" and set(one) == {None} else (one, other)
        if set(other) != {None} or not other[None]:
            return None
        factor = other[None] if formula.op == "mul" else 1 / other[None]
        return {key: value * factor for key, value in one.items()}
    sign = 1 if formula.op == "add" else -1
    total = {key: one.get(key, Fraction()) + sign * other.get(key, 0) for key in one | other}
    return {key: value for key, value in total.items() if value or key is None}


def whole(formula: Term) -> Term | None:
    """The standard spelling of a whole number such as t + 1 − 1, if it is one."""
    found = linear(formula)
    if found is None or any(value.denominator != 1 for value in found.values()):
        return None
    offset, result = found.pop(None, Fraction()), None
    for letter, count in sorted(found.items(), key=lambda entry: -entry[1]):
        assert letter is not None
        part = letter if abs(count) == 1 else abs(count) * letter
        if result is None:
            result = part if count > 0 else -part
        else:
            result = result + part if count > 0 else result - part
    if result is None:
        return term(offset)
    return result if not offset else result + offset if offset > 0 else result - -offset


@cache
def tidy(formula: Term) -> Term:
    """With every index in its standard spelling."""
    if formula.op in ("add", "sub") and (index := whole(formula)) is not None:
        return index
    if not formula.args:
        return formula
    return Term.of(formula.op, formula.sort, *map(tidy, formula.args), head=formula.head)


def shifted(formula: Term, index: Term, by: int) -> Term:
    return tidy(substitute(formula, {index: index + by})) if by else formula


def lowest(formula: Term) -> dict[Term | None, int]:
    """How far each index must be raised for x_{t−1}, y_t or 1/t to have a meaning.

    Under None, how far a fixed index such as that of x_{−1} falls short.
    """
    short: dict[Term | None, int] = {}

    def at_least(value: Term, least: int) -> None:
        found = linear(value) or {}
        letters = [letter for letter in found if letter is not None]
        if found and all(found[letter] > 0 for letter in letters):
            smallest = found.get(None, 0) + sum(found[i] * i.head.first for i in letters)
            key = next((letter for letter in letters if letter.op == "var"), None)
            short[key] = max(short.get(key, 0), int(least - smallest))

    def visit(whole_formula: Term) -> None:
        for part in parts(whole_formula):
            if part.op == "div":
                for factor in _factors(part.args[1]):
                    at_least(factor, 1 if factor.op != "number" else int(factor.head))
            elif part.op == "call" and part.args and linear(part.args[0]) is not None:
                at_least(part.args[0], 0)
                if part.head.body is not None and not part.head.recursive:
                    values = dict(zip(part.head.parameters, part.args, strict=True))
                    visit(substitute(part.head.body, values))

    visit(formula)
    return {key: by for key, by in short.items() if by > 0}


def _factors(product: Term) -> list[Term]:
    if product.op in ("mul", "sqrt"):
        return [factor for part in product.args for factor in _factors(part)]
    return [product]

"""What each operator does to values that carry an error. Their last two axes hold the entries."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from theorems.proof.terms import Term
from theorems.proof.tolerance import Approx, matrix_product, monotone, product, reciprocal, rounded

__all__ = ["EXACT", "ROUNDED", "literal", "total"]

_add_up = np.add.reduce


def _swap(value: Any) -> Any:
    return np.swapaxes(value, -1, -2)


def _inner(a: Approx, b: Approx) -> Approx:
    value, error = product(a, b)
    return Approx(_add_up(value, -2, keepdims=True), _add_up(error, -2, keepdims=True))


def _power(a: Approx, b: Approx) -> Approx:
    reach = (abs(a.value) + a.error) ** b.value
    return Approx(a.value**b.value, reach - abs(a.value) ** b.value)


ROUNDED: dict[str, Callable[..., Approx]] = {
    "zero": lambda: Approx(np.zeros((1, 1), int), 0.0),
    "neg": lambda a: Approx(-a.value, a.error),
    "transpose": lambda a: Approx(_swap(a.value), _swap(a.error + np.zeros(a.value.shape))),
    "sqrt": lambda a: monotone(np.sqrt, a, least=0.0),
    "add": lambda a, b: Approx(a.value + b.value, a.error + b.error),
    "sub": lambda a, b: Approx(a.value - b.value, a.error + b.error),
    "mul": product,
    "div": lambda a, b: product(a, reciprocal(b)),
    "pow": _power,
    "dot": _inner,
    "apply": matrix_product,
}
EXACT: dict[str, Callable[..., Approx]] = {
    **ROUNDED,
    "mul": lambda a, b: Approx(a.value * b.value, 0.0),
    "div": lambda a, b: Approx(a.value * Fraction(1) / b.value, 0.0),
    "pow": lambda a, b: Approx(a.value**b.value, 0.0),
    "dot": lambda a, b: Approx(_add_up(a.value * b.value, -2, keepdims=True), 0.0),
    "apply": lambda a, b: Approx(a.value @ b.value, 0.0),
}


@cache
def literal(formula: Term, exact: bool) -> Approx:
    number = formula.head
    if number.denominator == 1:
        return Approx(np.array([[number.numerator]]), 0.0)
    value, error = rounded(number if exact else float(number))
    return Approx(value.reshape(1, 1), error)


def total(values: Any, errors: Any, included: Any, axis: int) -> Approx:
    return Approx(
        _add_up(np.where(included, values, 0), axis, keepdims=True),
        _add_up(np.where(included, errors, 0), axis, keepdims=True),
    )

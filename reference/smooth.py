"""Twice differentiable functions, as Newton's method and the barrier method take them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, number, real_array, symmetric_part, vector

Triple: TypeAlias = tuple[
    Callable[[Array], float], Callable[[Array], Array], Callable[[Array], Array]
]


class Smooth(NamedTuple):
    """A function with its derivatives. Outside its domain, `value` returns NaN or infinity."""

    value: Callable[[Array], float]
    gradient: Callable[[Array], Array]
    hessian: Callable[[Array], Array]


class Affine:
    """The function behind `linear`. Its coefficients let many be evaluated in one product."""

    def __init__(self, c: Array, constant: float) -> None:
        self.c, self.constant = c, constant

    def value(self, x: Array) -> float:
        return float(self.c.dot(x)) + self.constant

    def gradient(self, x: Array) -> Array:
        return self.c.copy()

    def hessian(self, x: Array) -> Array:
        return np.zeros((len(self.c), len(self.c)))


def linear(c: ArrayLike, constant: float = 0.0) -> Smooth:
    """c'x + constant."""
    f = Affine(vector("c", c).copy(), number("constant", constant))
    return Smooth(f.value, f.gradient, f.hessian)


def as_affine(function: Triple) -> Affine | None:
    """The coefficients of a `linear(...)` none of whose three parts has been replaced."""
    f = getattr(function[0], "__self__", None)
    return f if isinstance(f, Affine) and function == (f.value, f.gradient, f.hessian) else None


def quadratic(Q: ArrayLike, c: ArrayLike, constant: float = 0.0) -> Smooth:
    """x'Qx/2 + c'x + constant."""
    c, constant = vector("c", c).copy(), number("constant", constant)
    Q = symmetric_part("Q", Q, len(c))
    return Smooth(
        lambda x: float((Q.dot(x) / 2 + c).dot(x)) + constant,
        lambda x: Q.dot(x) + c,
        lambda x: Q.copy(),
    )


def as_triple(name: str, given: Any) -> Triple:
    """`given` as a plain tuple, if it is three callables."""
    try:
        value, gradient, hessian = given
    except (TypeError, ValueError):
        value = gradient = hessian = None
    if not (callable(value) and callable(gradient) and callable(hessian)):
        raise ValueError(f"{name} must be three callables: (value, gradient, hessian)")
    return value, gradient, hessian


def checked_value(name: str, value: Any) -> float:
    """What a value function returned, with +inf for every way of saying "outside the domain"."""
    if not isinstance(value, float):
        array = real_array(f"the value of {name}", value)
        if array.size != 1:
            raise ValueError(f"the value of {name} must be one number, but has shape {array.shape}")
        value = array.item()
    return float(value) if math.isfinite(value) else math.inf


def checked_derivative(name: str, derivative: ArrayLike, shape: tuple[int, ...]) -> Array:
    """A copy of what a gradient or Hessian returned, since the callable may reuse its array."""
    array = real_array(name, derivative)
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, but has shape {array.shape}")
    return array.copy()

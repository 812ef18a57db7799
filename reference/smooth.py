"""Twice differentiable functions, as Newton's method and the barrier method take them."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, number, symmetric_part, vector

Triple: TypeAlias = tuple[
    Callable[[Array], float], Callable[[Array], Array], Callable[[Array], Array]
]


class Smooth(NamedTuple):
    """A function with its derivatives. Outside its domain, `value` returns NaN or infinity."""

    value: Callable[[Array], float]
    gradient: Callable[[Array], Array]
    hessian: Callable[[Array], Array]


def linear(c: ArrayLike, constant: float = 0.0) -> Smooth:
    """c'x + constant."""
    c, constant = vector("c", c).copy(), number("constant", constant)
    return Smooth(
        lambda x: float(c.dot(x)) + constant,
        lambda x: c.copy(),
        lambda x: np.zeros((len(c), len(c))),
    )


def quadratic(Q: ArrayLike, c: ArrayLike, constant: float = 0.0) -> Smooth:
    """x'Qx/2 + c'x + constant."""
    c, constant = vector("c", c).copy(), number("constant", constant)
    Q = symmetric_part("Q", Q, len(c))
    return Smooth(
        lambda x: float((Q.dot(x) / 2 + c).dot(x)) + constant,
        lambda x: Q.dot(x) + c,
        lambda x: Q.copy(),
    )

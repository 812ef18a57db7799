"""Arithmetic that loses nothing: scaling by powers of two, and a product in doubled precision."""

import numpy as np
from numpy.typing import NDArray

from reference._inputs import Array


def row_exponents(M: Array) -> NDArray[np.intc]:
    """A column of exponents e such that each row of M / 2**e has its largest entry in [1/2, 1)."""
    exponents: NDArray[np.intc] = np.frexp(np.abs(M).max(axis=-1, keepdims=True))[1]
    return exponents


def unit_rows(M: Array) -> Array:
    return np.ldexp(M, -row_exponents(M))


def accurate_product(A: Array, B: Array) -> Array:
    """A @ B, right even where the terms of an entry cancel to a part in 1e12 of their size.

    Ozaki's splitting: cut each factor into slices with so few bits that their products are exact.
    """
    bits = (53 - len(B).bit_length()) // 2
    A1, A2, A3 = _slices(A, bits)
    B1, B2, B3 = (part.T for part in _slices(B.T, bits))
    product: Array = (A1 @ B1 + (A1 @ B2 + A2 @ B1)) + (A2 @ B2 + A3 @ B + (A1 + A2) @ B3)
    return product


def _slices(M: Array, bits: int) -> tuple[Array, Array, Array]:
    """The leading bits of each row, the next bits, and the remainder. They add up to M."""
    shift = bits - row_exponents(M)
    first = np.ldexp(np.rint(np.ldexp(M, shift)), -shift)
    second = np.ldexp(np.rint(np.ldexp(M - first, shift + bits)), -shift - bits)
    return first, second, M - first - second

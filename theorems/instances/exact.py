"""Answers in rational arithmetic, by methods other than the notes'."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np


def rational(values: Iterable[Any]) -> Any:
    return np.array([Fraction(value) for value in values], object)


def threshold(v: Iterable[Any], total: Any) -> Fraction:
    """The θ with Σ max(v_i - θ, 0) = total > 0, by dropping entries until none falls below it."""
    kept = list(rational(v))
    while True:
        theta: Fraction = (sum(kept) - Fraction(total)) / len(kept)
        if min(kept) > theta:
            return theta
        kept = [entry for entry in kept if entry > theta]


def simplex_projection(v: Iterable[Any]) -> Any:
    entries = rational(v)
    return rational(max(entry, 0) for entry in entries - threshold(entries, 1))


def null_space(matrix: Any) -> Any:
    """Rows of integers that span the null space of an integer matrix."""
    basis = np.eye(matrix.shape[1], dtype=int).astype(object)
    for row in np.asarray(matrix).astype(int).astype(object):
        images = basis @ row
        if images.any():
            pivot = np.flatnonzero(images)[0]
            basis = np.delete(images[pivot] * basis - np.outer(images, basis[pivot]), pivot, axis=0)
            basis = np.array([v // np.gcd.reduce(v) for v in basis], object).reshape(-1, len(row))
    return basis.astype(float)

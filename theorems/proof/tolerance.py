"""Every tolerance of the suite, and the arithmetic that carries an error along with a value.

A line is allowed the error of the terms that it sums, so no claim contains a tolerance.
"""

from typing import Any, NamedTuple

import numpy as np

# Relative error of data and of arithmetic on it: a few thousand units in the last place.
ROUNDING = 1e-12
# Error of an implementation's output, relative to the size of its input (at least 1).
REFERENCE_ACCURACY = 1e-10
SUBMITTED_ACCURACY = 1e-6
# An iterative solver chooses when to stop, and is allowed this many times more.
SOLVER_ALLOWANCE = 100.0
# A premise counts as met only if it holds this many times more closely than a conclusion must.
PREMISE_MARGIN = 100.0
# Function values cannot tell a smooth minimiser from a point this near it: about √ROUNDING.
INDISTINCT = 1e-5
# The oracle's answer is certified if its proven error, relative to the data, is below this.
CERTIFIED = 1e-4
# An answer from a solve that other questions shared must do this well, or it is sought alone.
CERTIFIED_IN_COMPANY = 1e-6
# Error over bound is recorded only where the bound is this many times the numerical error.
SIGNIFICANT = 1e3

_largest = np.maximum.reduce


class Approx(NamedTuple):
    """A number or an array, and a bound on the error of each entry."""

    value: Any
    error: Any


def size(*arrays: Any) -> float:
    """The largest finite magnitude."""
    largest = 0.0
    for array in arrays:
        if isinstance(array, float):
            largest = max(largest, abs(float(array))) if abs(array) < np.inf else largest
            continue
        magnitudes = np.abs(array)
        found = _largest(magnitudes, None, initial=0.0)
        if not found < np.inf:
            found = _largest(magnitudes, None, initial=0.0, where=magnitudes < np.inf)
        largest = max(largest, float(found))
    return largest


def length(vectors: Any) -> Any:
    """The Euclidean norm along the last axis."""
    return np.sqrt(np.vecdot(vectors, vectors))


def applied(matrix: Any, vectors: Any) -> Any:
    """A matrix times each vector, rounded the same way however many there are."""
    return matrix @ vectors if vectors.ndim == 1 else (matrix @ vectors[..., None])[..., 0]


def rounded(value: Any) -> Approx:
    """Data: integers are exact, and anything else is as good as its largest entry allows."""
    value = np.asarray(value)
    return Approx(value, ROUNDING * size(value) if value.dtype.kind == "f" else 0.0)


def product(a: Approx, b: Approx) -> Approx:
    """Entry by entry."""
    (x, dx), (y, dy) = a, b
    error = dx * (2 * abs(x) + dx) if a is b else abs(x) * dy + dx * (abs(y) + dy)
    return Approx(x * y, error)


def matrix_product(a: Approx, b: Approx) -> Approx:
    a_error, b_error = a.error + np.zeros(a.value.shape), b.error + np.zeros(b.value.shape)
    return Approx(a.value @ b.value, abs(a.value) @ b_error + a_error @ (abs(b.value) + b_error))


def reciprocal(a: Approx) -> Approx:
    value = 1 / a.value
    nearest_to_zero = np.maximum(abs(a.value) - a.error, 0.0)
    return Approx(value, abs(value) * (a.error / nearest_to_zero + ROUNDING))


def monotone(function: Any, a: Approx, least: float = -np.inf) -> Approx:
    """An increasing function, whose domain starts at `least`."""
    value = function(a.value)
    low, high = function(np.maximum(a.value - a.error, least)), function(a.value + a.error)
    return Approx(value, np.maximum(high - value, value - low) + ROUNDING * abs(value))

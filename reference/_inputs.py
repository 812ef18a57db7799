"""Turn what the caller passed into float64, or say what is wrong with it."""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Projector: TypeAlias = Callable[[ArrayLike], Array]

EPSILON = 2.0**-52
_FLOAT64 = np.dtype(np.float64)


def real_array(name: str, given: ArrayLike) -> Array:
    """`given` as float64, not yet checked for NaN. It may be the caller's own array."""
    if type(given) is np.ndarray and given.dtype is _FLOAT64:
        return given
    try:
        array = np.asarray(given.toarray() if hasattr(given, "toarray") else given)  # scipy.sparse
        if array.dtype.kind in "fiubO":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from error
    raise ValueError(f"{name} must be an array of real numbers, not of {array.dtype}")


def require_finite(name: str, array: Array) -> Array:
    if np.count_nonzero(np.isfinite(array)) < array.size:
        raise ValueError(f"{name} contains {'NaN' if np.isnan(array).any() else 'infinity'}")
    return array


def points(name: str, given: ArrayLike) -> Array:
    """A vector, or a stack of them along the leading axes, not yet checked for NaN."""
    array = real_array(name, given)
    if array.ndim == 0 or array.shape[-1] == 0:
        raise ValueError(f"{name} must have at least one coordinate, but has shape {array.shape}")
    return array


def finite_points(name: str, given: ArrayLike, dimension: int | None = None) -> Array:
    array = points(name, given)
    if dimension is not None and array.shape[-1] != dimension:
        raise ValueError(f"{name} must have {dimension} coordinates, but has shape {array.shape}")
    return require_finite(name, array)


def vector(name: str, given: ArrayLike) -> Array:
    array = finite_points(name, given)
    if hasattr(given, "toarray") and 1 in array.shape:
        array = array.ravel()  # a row of a sparse matrix keeps both axes
    if array.ndim != 1:
        raise ValueError(f"{name} must be a vector, but has shape {array.shape}")
    return array


def shaped(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    array = real_array(name, given)
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, but has shape {array.shape}")
    return require_finite(name, array)


def symmetric_part(name: str, given: ArrayLike, dimension: int | None = None) -> Array:
    """(Q + Q')/2, which is all that x'Qx depends on."""
    Q = real_array(name, given)
    if Q.ndim != 2 or Q.size == 0:
        raise ValueError(f"{name} must be a square matrix, but has shape {Q.shape}")
    Q = shaped(name, Q, (dimension or len(Q),) * 2)
    return Q / 2 + Q.T / 2


def equations(
    A: ArrayLike | None, b: ArrayLike | None, dimension: int | None = None
) -> tuple[Array, Array]:
    """The system Ax = b. Given the dimension, None or an empty list stands for no equations."""
    if (A is None) != (b is None):
        raise ValueError("A and b must be given together")
    matrix = real_array("A", [] if A is None else A)
    if dimension is not None and matrix.shape == (0,):
        matrix = matrix.reshape(0, dimension)
    if matrix.ndim != 2 or matrix.shape[1] == 0:
        raise ValueError(f"A must be a matrix, one equation a row, but has shape {matrix.shape}")
    matrix = shaped("A", matrix, (len(matrix), dimension or matrix.shape[1]))
    return matrix, shaped("b", [] if b is None else b, (len(matrix),))


def number(name: str, given: Any) -> float:
    if not isinstance(given, float):
        array = real_array(name, given)
        if array.ndim:
            raise ValueError(f"{name} must be one number, but has shape {array.shape}")
        given = array
    if not math.isfinite(given):
        raise ValueError(f"{name} must be finite, but is {'NaN' if given != given else given}")
    return float(given)


def nonnegative(name: str, given: float) -> float:
    value = number(name, given)
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}")
    return value


def between(name: str, given: float, low: float, high: float = math.inf) -> float:
    value = number(name, given)
    if not low < value < high:
        limit = "" if high == math.inf else f" and less than {high}"
        raise ValueError(f"{name} must be greater than {low}{limit}, but is {value}")
    return value


def count(name: str, given: int) -> int:
    try:
        value = operator.index(given)
    except TypeError:
        raise ValueError(f"{name} must be an integer, but is {given!r}") from None
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}")
    return value

"""Finding the answer in what a function returned: lists, columns, tuples with other things in."""

from collections.abc import Iterator
from typing import Any

import numpy as np

__all__ = ["answer_in", "as_point"]


def answer_in(result: Any, returns: str, given: dict[str, Any]) -> Any:
    """The result in the form that the task specifies, or None if it holds no such thing.

    `returns` is "point", "last" (a point, or the end of a history), "iterates" (x0 first),
    "plays" (iterates that have no fixed point to stop at), "rows" (points as they come),
    "solution" (with multipliers) or "derivatives".
    """
    d = len(next(given[name] for name in ("v", "x0", "x", "c") if name in given))
    match returns:
        case "point":
            return as_point(result, d)
        case "last":
            return _last(result, d)
        case "rows":
            rows = _history(result, given["x0"])
            return _stacked(as_point(result, d)) if rows is None else rows
        case "iterates" | "plays":
            rows = _history(result, given["x0"])
            return None if rows is None else _from_the_start(rows, given, returns != "plays")
        case "solution":
            return _parts(result, (d,), (len(given["b"]),))
    value = _fitted(result[0] if isinstance(result, tuple | list) and result else result, ())
    if value is not None and value == np.inf:
        return (value,)  # outside the domain the derivatives mean nothing, and may be left out
    return _parts(result, (), (d,), (d, d))


def as_point(result: Any, d: int) -> Any:
    points = (_fitted(part, (d,)) for part in _candidates(result))
    return next((point for point in points if point is not None), None)


def _numbers(value: Any) -> Any:
    try:
        is_real = not isinstance(value, str | None) and np.asarray(value).dtype.kind in "biuf"
        return np.array(value, dtype=float) if is_real else None
    except (TypeError, ValueError, OverflowError):
        return None


def _fitted(value: Any, shape: tuple[int, ...]) -> Any:
    """As an array of this shape, if it differs from that only by axes of length 1."""
    array = _numbers(value)
    if array is not None and array.shape == shape:
        return array
    if array is None or (shape and not array.ndim):
        return None
    if array.size == 0 and 0 in shape:
        return array.reshape(shape)
    return (
        array.reshape(shape) if array.squeeze().shape == np.empty(shape).squeeze().shape else None
    )


def _candidates(result: Any) -> Iterator[Any]:
    """An answer may come with other things, in a tuple or in a list that is no array."""
    if isinstance(result, tuple) or (isinstance(result, list) and _numbers(result) is None):
        yield from result
    yield result


def _parts(result: Any, *shapes: tuple[int, ...]) -> tuple[Any, ...] | None:
    if not isinstance(result, tuple | list) or len(result) != len(shapes):
        return None
    parts = tuple(
        _fitted(part if shape != (1,) else [part], shape)  # one multiplier may come as a number
        for part, shape in zip(result, shapes, strict=True)
    )
    return None if any(part is None for part in parts) else parts


def _stacked(point: Any) -> Any:
    return None if point is None else point[None]


def _rows(value: Any, x0: Any) -> Any:
    """Points, one to a row, if that is what it holds."""
    d, array = len(x0), _numbers(value)
    if array is None:
        points = [_fitted(item, (d,)) for item in value] if isinstance(value, list) else [None]
        return None if any(point is None for point in points) else np.array(points)
    if array.ndim == 3 and array.shape[1:] in ((d, 1), (1, d)):
        return array.reshape(-1, d)
    if array.ndim != 2 or d not in array.shape:
        return np.empty((0, d)) if array.shape == (0,) else None
    if array.shape == (d, d):  # only the start can tell rows from columns
        return array.T if np.array_equal(array[:, 0], x0) and (array[0] != x0).any() else array
    return array if array.shape[1] == d else array.T


def _history(result: Any, x0: Any) -> Any:
    found: list[tuple[bool, int, Any]] = []
    for part in _candidates(result):
        if (rows := _rows(part, x0)) is None:
            continue
        is_one_column = len(x0) > 1 and getattr(part, "shape", None) == (len(x0), 1)
        if not is_one_column or np.array_equal(rows[0], x0):
            found.append((is_one_column or not len(rows), len(found), rows))
    return min(found)[-1] if found else None


def _last(result: Any, d: int) -> Any:
    is_history = isinstance(result, tuple) and len(result) > 2 and _numbers(result) is not None
    for part in [result] if is_history else _candidates(result):
        if (point := _fitted(part, (d,))) is not None:
            return point
        if (rows := _rows(part, np.full(d, np.nan))) is not None and len(rows):
            return rows[-1]
    return None


def _from_the_start(rows: Any, given: dict[str, Any], may_stop: bool) -> Any:
    """With x0 put first if it was left out. A run that stopped early stays at its last point."""
    x0 = given["x0"]
    steps = len(given["step_sizes"]) if "step_sizes" in given else given.get("steps")
    near = (1e-4 if steps is None else 1e-6) * max(1, abs(x0).max())  # as the tasks' accuracies
    starts = len(rows) and abs(rows[0] - x0).max() <= near and (may_stop or len(rows) != steps)
    if not starts and (steps is None or len(rows) <= steps):
        rows = np.vstack([x0, rows])
    missing = 0 if steps is None else max(steps + 1 - len(rows), 0)
    return np.vstack([rows, *[rows[-1]] * missing])

"""Values and failing calls, as a student is shown them."""

from typing import Any

import numpy as np

__all__ = ["result_lines", "value_text"]

MOST_ITEMS = 9


def value_text(value: Any, depth: int = 0) -> str:
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
    if isinstance(value, list | tuple | np.ndarray):
        if depth > 3:
            return "..."
        items = [value_text(item, depth + 1) for item in value[:MOST_ITEMS]]
        if len(value) > MOST_ITEMS:
            items[-1] = f"... {value_text(value[-1], depth + 1)} ({len(value)} in all)"
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(items))
    if isinstance(value, float):
        return f"{value + 0.0:.8g}"
    if isinstance(value, dict):
        return "<dict>"
    return "<function>" if callable(value) else repr(value)[:60]


def result_lines(result: Any, expected: Any) -> list[str]:
    """To stand under a call. An exception for a result is what the call raised."""
    if isinstance(expected, tuple) and np.ndim(expected[0]) == 0 and expected[0] == np.inf:
        expected = (np.inf, ..., ...)
    raised = isinstance(result, Exception)
    lines = [f"  raised    {result}" if raised else f"  returned  {value_text(result)[:900]}"]
    if expected is not None:
        lines.append(f"  expected  {value_text(expected).replace('Ellipsis', '...')[:900]}")
    return lines

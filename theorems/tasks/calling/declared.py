"""What can be seen of a function without calling it, as plain data."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

__all__ = ["Parameter", "constants_of", "method_of", "parameters_of"]


class Parameter(NamedTuple):
    name: str
    required: bool = True
    default: float | None = None  # if that is a number
    positional: bool = False  # it cannot be passed by name


def parameters_of(function: Callable[..., Any]) -> list[Parameter] | None:
    """None if the function takes whatever it is given."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    if any(p.kind is p.VAR_POSITIONAL for p in found):
        return None
    return [
        Parameter(p.name, p.default is p.empty, _number(p.default), p.kind is p.POSITIONAL_ONLY)
        for p in found
        if p.kind is not p.VAR_KEYWORD
    ]


def constants_of(function: Callable[..., Any]) -> dict[str, float]:
    """The numbers that it reads from its module, its closure or its object."""
    found: dict[str, Any] = {}
    with suppress(TypeError, ValueError):
        outer = inspect.getclosurevars(function)
        found = {**outer.globals, **outer.nonlocals}
        found |= getattr(getattr(function, "__self__", None), "__dict__", {})
    return {name: number for name, value in found.items() if (number := _number(value))}


def method_of(owner: Any, name: str) -> Callable[..., Any]:
    """A class's method, on a new object if it needs one."""
    needs_object = inspect.isclass(owner) and inspect.isfunction(
        inspect.getattr_static(owner, name)
    )
    method: Callable[..., Any] = getattr(owner() if needs_object else owner, name)
    return method


def _number(value: Any) -> float | None:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else None

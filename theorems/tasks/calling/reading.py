"""One way to take a function: which argument goes to which parameter, and in what shape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from theorems.tasks.calling.answers import as_point
from theorems.tasks.calling.declared import Parameter

__all__ = ["DIMENSION", "NEGLIGIBLE", "OBJECTIVE", "Arguments", "Obliging", "Reading", "Signature"]

Arguments = dict[str, Any]

OBJECTIVE = ("value", "gradient", "hessian")  # the triple, as three arguments
DIMENSION, NEGLIGIBLE = "the dimension", "a tolerance of no effect"  # what the task does not give
SHAPES = {"flat": (-1,), "column": (-1, 1), "row": (1, -1)}


class Signature(NamedTuple):
    """A task's own. `optional` are the parameters that a function may do without."""

    parameters: tuple[str, ...]
    defaults: Arguments
    optional: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    signature: Signature
    slots: tuple[tuple[Parameter, str], ...]  # a parameter of theirs, and the name of what it gets
    lacks: frozenset[str] = frozenset()  # our parameters that reach nothing
    guessed: tuple[str, ...] = ()  # their parameters whose names do not say what they are
    form: str = "flat"
    radius: float | None = None  # the only one that the function is called for

    def in_own_frame(self, given: Arguments) -> tuple[Arguments, Callable[[Any], Any]]:
        """The same question as the function can take it, and the way back for its answer.

        A projection onto one set serves for any radius and centre, by scaling and shifting.
        """
        shift = given.get("center") if "center" in self.lacks else None
        radius = given.get("radius", 1.0)
        own = self.radius or (1.0 if "radius" in self.lacks else radius)
        if shift is None and own == radius:
            return given, lambda result: result
        scale, origin = 1.0 if own == radius else radius / own, 0.0 if shift is None else shift
        moved = given | {"v": (given["v"] - origin) / (scale or 1), "radius": own}
        if given.get("center") is not None:
            moved["center"] = (given["center"] - origin) / (scale or 1)
            origin = origin if scale else given["center"]
        if shift is not None:
            moved["center"] = None

        def back(result: Any) -> Any:
            point = as_point(result, len(given["v"]))
            return result if point is None else point * scale + origin

        return moved, back

    def arrange(self, given: Arguments) -> tuple[list[Any], Arguments]:
        """The function's positional and named arguments, for a question in its own frame."""
        values = self.signature.defaults | given
        point: Any = next((values[name] for name in ("v", "x0", "x", "c") if name in values), ())
        positional, named = [], {}
        for parameter, our in self.slots:
            may_omit = not (parameter.required or parameter.positional)
            if our in OBJECTIVE:
                value = values["objective"][OBJECTIVE.index(our)]
            elif our in (DIMENSION, NEGLIGIBLE):
                value = len(point) if our == DIMENSION else 1e-14
            elif our == "center" and values[our] is None and (may_omit or parameter.required):
                if may_omit:
                    continue
                value = np.zeros(len(point))
            elif our not in given and may_omit and parameter.name == our:
                continue  # it has kept the task's signature, so it answers for the default too
            else:
                value = values[our]
            value = value if our == "step_sizes" else _shaped(value, SHAPES[self.form])
            if parameter.positional:
                positional.append(value)
            else:
                named[parameter.name] = value
        return positional, named

    def call(self, function: Callable[..., Any], given: Arguments) -> Any:
        own, back = self.in_own_frame(given)
        positional, named = self.arrange(own)
        return back(function(*positional, **named))


@dataclass(frozen=True)
class Obliging:
    """A function that we pass in. It answers a column with a column."""

    function: Callable[..., Any]

    def __call__(self, *arguments: Any) -> Any:
        if not arguments:
            return self.function()
        x = np.asarray(arguments[-1], float)
        if x.ndim != 2 or 1 not in x.shape:
            return self.function(*arguments[:-1], x)
        result = self.function(*arguments[:-1], x.ravel())
        return np.reshape(result, x.shape) if np.ndim(result) == 1 else result


def _shaped(value: Any, shape: tuple[int, ...]) -> Any:
    if isinstance(value, np.ndarray):
        return value.reshape(shape) if value.ndim == 1 else value
    if isinstance(value, list | tuple):
        return type(value)(_shaped(part, shape) for part in value)
    return Obliging(value) if callable(value) else value

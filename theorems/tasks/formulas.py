"""Arguments as source code, so that a failing call can be pasted and a public case shipped."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from theorems.tasks.calling.reading import Arguments, Obliging

__all__ = ["Formula", "NoSource", "below", "call_source", "quadratic", "smooth", "source"]

WIDTH = 96


class NoSource(Exception):
    """A value that cannot be written out."""


@dataclass(frozen=True)
class Formula:
    """A function that keeps its source: a lambda that needs nothing but `np`."""

    source: str

    @cached_property
    def _function(self) -> Any:
        return eval(self.source, {"np": np})

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


def smooth(value: str, gradient: str, hessian: str) -> tuple[Formula, ...]:
    """A triple, from three expressions in x."""
    return tuple(Formula(f"lambda x: {expression}") for expression in (value, gradient, hessian))


def quadratic(Q: Any, c: Any, constant: float = 0) -> tuple[Formula, ...]:
    """x'Qx/2 + c'x + constant."""
    Q, c = np.array(Q, float), np.array(c, float)
    value = f"x @ {source(c)}" + f" {'+-'[constant < 0]} {abs(constant)}" * bool(constant)
    if not Q.any():
        return smooth(value, source(c), source(Q))
    return smooth(f"x @ {source(Q)} @ x / 2 + {value}", f"{source(Q)} @ x + {source(c)}", source(Q))


def below(a: list[float], bound: float) -> tuple[Formula, ...]:
    """The constraint a'x <= bound."""
    return quadratic(np.zeros((len(a), len(a))), a, -bound)


def source(value: Any) -> str:
    """An expression that gives exactly this value."""
    if isinstance(value, Obliging):
        return source(value.function)
    if isinstance(value, Formula):
        return value.source
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "f" and not value.any() and (value.size > 3 or not value.size):
            return f"np.zeros({value.shape if value.ndim > 1 else value.size})"
        if value.size > 8 and (value == value.flat[0]).all():
            return f"np.full({value.shape}, {source(value.flat[0])})"
        return f"np.array({source(value.tolist())})"
    if isinstance(value, list | tuple):
        items = ", ".join(map(source, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    if isinstance(value, np.generic):
        return source(value.item())
    if isinstance(value, float):
        return repr(value + 0.0).replace("inf", "np.inf").replace("nan", "np.nan")
    if value is None or isinstance(value, int | str):
        return repr(value)
    raise NoSource


def call_source(function: str, positional: list[Any], named: Arguments) -> str:
    """One expression: on one line if it fits or is only data, and else an argument to a line."""

    def laid_out(value: Any, indent: str) -> str:
        text = source(value)
        if len(indent + text) < WIDTH - 16 or not text.lstrip("([").startswith("lambda"):
            return text
        if not isinstance(value, list | tuple):
            return text
        inner = indent + "    "
        items = "".join(f"{inner}{laid_out(item, inner)},\n" for item in value)
        return f"{text[0]}\n{items}{indent}{text[-1]}"

    parts = [laid_out(value, "    ") for value in positional]
    parts += [f"{name}={laid_out(value, '    ')}" for name, value in named.items()]
    line = f"{function}({', '.join(parts)})"
    if len(line) <= WIDTH or "lambda" not in line:
        return line
    return f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"

"""Exact values: what counts as one, and how it is written in LaTeX and in plain text."""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

from sympy import Float, Interval, Lambda, MatrixBase, Set, Symbol, Tuple, latex, pretty, sympify

__all__ = ["Value", "exact", "given", "tex", "text"]

Value: TypeAlias = Any  # a sympy number, matrix, set or Lambda, an int, or a sequence of them


def exact(value: Value) -> Value:
    """`value` as an immutable sympy object. A float anywhere inside it is refused."""
    if isinstance(value, list | tuple):
        return Tuple(*map(exact, value))
    value = sympify(value, strict=True)
    if value.has(Float):
        raise AssertionError(f"{value} holds a float; a counterexample must be exact")
    return value


def tex(value: Value) -> str:
    """LaTeX on one line and free of environments."""
    value = exact(value)
    if isinstance(value, MatrixBase | Tuple):
        return _bracketed(value, tex)
    return str(latex(value))


def text(value: Value) -> str:
    """Plain Unicode on one line."""
    value = exact(value)
    if isinstance(value, MatrixBase | Tuple):
        return _bracketed(value, text)
    if isinstance(value, Interval):
        opening, closing = "(" if value.left_open else "[", ")" if value.right_open else "]"
        return f"{opening}{text(value.start)}, {text(value.end)}{closing}"
    if isinstance(value, Set) and "\n" not in (drawn := str(pretty(value, use_unicode=True))):
        return drawn
    written = re.sub(r"\*?sqrt\((\d+)\)", r"√\1", str(value))
    return written.replace("oo", "∞").replace("**", "^")


def given(remark: str = "", /, **values: Value) -> str:
    """The sentence that introduces a counterexample, written from the values it uses.

    A keyword is typeset as a symbol: `gamma`, `x_0`, `x_star`, and `lambda_` for lambda.
    """
    *first, last = (f"${_definition(name, exact(value))}$" for name, value in values.items())
    listed = f"{', '.join(first)} and {last}" if first else last
    return f"Take {listed}. {remark}".strip()


def _definition(name: str, value: Value) -> str:
    symbol = latex(Symbol(name.removesuffix("_").replace("_star", "^*")))
    if isinstance(value, Lambda):
        return f"{symbol}{tex(value.variables)} = {tex(value.expr)}"
    return f"{symbol} = {tex(value)}"


def _bracketed(value: Value, write: Callable[[Value], str]) -> str:
    """(1, 2) for a column or a sequence; [1, 2; 3, 4], row by row, for any other matrix."""
    if isinstance(value, Tuple) or value.cols == 1:
        return f"({', '.join(map(write, value))})"
    return f"[{'; '.join(', '.join(map(write, row)) for row in value.tolist())}]"

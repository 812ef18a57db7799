"""A limit on the work of one step. It counts operations, so every machine gives the same answer.

Running out only ever refuses a step, and nothing here is trusted.
"""

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar

from theorems.proof.terms import TooLarge

__all__ = ["budgeted", "remembered", "spend"]

BUDGET = 600_000  # The unit is about the work of multiplying two monomials.

P = ParamSpec("P")
R = TypeVar("R")


class _Meter(threading.local):
    spent: int | None = None


_meter = _Meter()


def spend(units: int) -> None:
    if _meter.spent is not None:
        _meter.spent += units
        if _meter.spent > BUDGET:
            raise TooLarge("it expands into too many terms. Split it into smaller steps")


def budgeted(function: Callable[P, R]) -> Callable[P, R]:
    """The function gets a budget of its own, unless its caller already has one."""

    @wraps(function)
    def limited(*args: P.args, **keywords: P.kwargs) -> R:
        if _meter.spent is not None:
            return function(*args, **keywords)
        _meter.spent = 0
        try:
            return function(*args, **keywords)
        except RecursionError:
            raise TooLarge("it is nested too deeply, or its substitutions are circular") from None
        finally:
            _meter.spent = None

    return limited


K = TypeVar("K", bound=Hashable)


def remembered(function: Callable[[K], R]) -> Callable[[K], R]:
    """A cache that charges for an answer every time, so that no verdict depends on history."""

    @lru_cache(maxsize=50_000)
    def with_cost(key: K) -> tuple[R, int]:
        before = _meter.spent or 0
        result = function(key)
        cost, _meter.spent = (_meter.spent or 0) - before, before
        return result, cost

    @budgeted
    @wraps(function)
    def charged(key: K) -> R:
        result, cost = with_cost(key)
        spend(cost)
        return result

    return charged

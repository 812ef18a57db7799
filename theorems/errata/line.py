"""Exact optimisation on the real line, where most of the counterexamples live.

A function is a sympy Lambda and a feasible set is an Interval.
"""

from collections.abc import Iterable

from sympy import Interval, Lambda, Max, Min, S, Symbol, minimum, solveset

from theorems.errata.comparison import require
from theorems.errata.values import Value

__all__ = [
    "HALF_SQUARE",
    "REALS",
    "derivative",
    "descend",
    "mean",
    "minimiser",
    "minimisers",
    "project",
    "x",
]

x = Symbol("x", real=True)
REALS = S.Reals
HALF_SQUARE = Lambda(x, x**2 / 2)


def derivative(f: Lambda, order: int = 1) -> Lambda:
    """At the kink of |x| this gives sign(0) = 0, which is a subgradient."""
    return Lambda(x, f(x).diff(x, order))


def minimisers(f: Lambda, X: Interval) -> Value:
    """The set of points of X at which f attains its infimum over X."""
    return solveset(f(x) - minimum(f(x), x, X), x, X)


def minimiser(f: Lambda, X: Interval) -> Value:
    """The one point of X at which f is least."""
    points = minimisers(f, X)
    require("number of minimisers", len(points), "==", 1)
    return points.args[0]


def project(y: Value, X: Interval) -> Value:
    """The point of the closed interval X that is nearest to y."""
    return Min(X.sup, Max(X.inf, y))


def descend(f: Lambda, X: Interval, x_0: Value, step_sizes: Iterable[Value]) -> list[Value]:
    """The iterates of projected (sub)gradient descent, x_0 first."""
    gradient, iterates = derivative(f), [x_0]
    for step in step_sizes:
        iterates.append(project(iterates[-1] - step * gradient(iterates[-1]), X))
    return iterates


def mean(values: Iterable[Value]) -> Value:
    terms = list(values)
    return S(sum(terms)) / len(terms)

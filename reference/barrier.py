"""Barriers B(x) = Σ φ(s_j) of the slacks s_j = −g_j(x), and their derivatives.

∇B = Σ −φ'(s_j) ∇g_j
∇²B = Σ φ''(s_j) ∇g_j ∇g_j' + Σ −φ'(s_j) ∇²g_j
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, vector
from reference._newton_step import Derivatives
from reference.smooth import Triple, as_triple, checked_derivative, checked_value


class SlackBarrier(NamedTuple):
    """A barrier, given by what it does to one slack."""

    phi: Callable[[float], float]
    push: Callable[[Array], Array]  # −φ'
    root_curvature: Callable[[Array], Array]  # √φ''

    def value(self, constraints: Sequence[Triple], x: Array) -> float:
        total = 0.0
        for g, _, _ in constraints:
            slack = -checked_value("a constraint", g(x))
            if slack <= 0:
                return math.inf
            total += self.phi(slack)
        return total

    def derivatives(self, constraints: Sequence[Triple], x: Array) -> Derivatives:
        """At a strictly feasible x, with the outer products ∇g_j ∇g_j' kept apart as J'J."""
        m, d = len(constraints), len(x)
        slacks = np.array([-checked_value("a constraint", g(x)) for g, _, _ in constraints])
        push = self.push(slacks)
        G, H = np.empty((m, d)), np.zeros((d, d))
        for j, (_, gradient, hessian) in enumerate(constraints):
            G[j] = checked_derivative("a constraint's gradient", gradient(x), (d,))
            curvature = checked_derivative("a constraint's Hessian", hessian(x), (d, d))
            if np.count_nonzero(curvature):
                H += push[j] * curvature
        return Derivatives(push.dot(G), H, self.root_curvature(slacks)[:, np.newaxis] * G)


LOG = SlackBarrier(lambda s: -math.log(s), lambda s: 1 / s, lambda s: 1 / s)
INVERSE = SlackBarrier(lambda s: 1 / s, lambda s: 1 / s**2, lambda s: np.sqrt(2 / s) / s)


def log_barrier(constraints: Sequence[Triple], x: ArrayLike) -> tuple[float, Array, Array]:
    """The value, gradient and Hessian of −Σ log(−g_j(x)); (+inf, NaN, NaN) unless all g_j < 0."""
    return _evaluate(LOG, constraints, x)


def inverse_barrier(constraints: Sequence[Triple], x: ArrayLike) -> tuple[float, Array, Array]:
    """The value, gradient and Hessian of −Σ 1/g_j(x); (+inf, NaN, NaN) unless all g_j < 0."""
    return _evaluate(INVERSE, constraints, x)


def as_constraints(constraints: Iterable[Triple]) -> list[Triple]:
    if not isinstance(constraints, Iterable):
        raise ValueError("constraints must be a list of (value, gradient, hessian) triples")
    return [as_triple(f"constraint {j}", g) for j, g in enumerate(constraints)]


@np.errstate(all="ignore")
def _evaluate(
    barrier: SlackBarrier, constraints: Sequence[Triple], x: ArrayLike
) -> tuple[float, Array, Array]:
    constraints, x = as_constraints(constraints), vector("x", x).copy()
    value = barrier.value(constraints, x)
    if value == math.inf:
        return value, np.full(len(x), np.nan), np.full((len(x), len(x)), np.nan)
    gradient, H, J, _ = barrier.derivatives(constraints, x)
    assert J is not None
    return value, gradient, H + J.T @ J

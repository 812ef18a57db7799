"""Barriers B(x) = Σ φ(s_j) of the slacks s_j = −g_j(x), and their derivatives.

∇B = Σ −φ'(s_j) ∇g_j
∇²B = Σ φ''(s_j) ∇g_j ∇g_j' + Σ −φ'(s_j) ∇²g_j
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference._constraints import Constraints, as_constraints
from reference._inputs import Array, vector
from reference._newton_step import Derivatives
from reference.smooth import Triple


class SlackBarrier(NamedTuple):
    """A barrier, given by what it does to each slack."""

    phi: Callable[[Array], Array]
    push: Callable[[Array], Array]  # −φ'
    root_curvature: Callable[[Array], Array]  # √φ''

    def value(self, constraints: Constraints, x: Array) -> float:
        slacks = constraints.slacks_inside(x)
        return math.inf if slacks is None else float(self.phi(slacks).sum())

    def derivatives(self, constraints: Constraints, x: Array) -> Derivatives:
        """At a strictly feasible x, with the outer products ∇g_j ∇g_j' kept apart as J'J."""
        slacks, G = -constraints.values(x), constraints.gradients(x)
        push = self.push(slacks)
        J = self.root_curvature(slacks)[:, np.newaxis] * G
        return Derivatives(push.dot(G), constraints.weighted_hessian(x, push), J)


LOG = SlackBarrier(lambda s: -np.log(s), lambda s: 1 / s, lambda s: 1 / s)
INVERSE = SlackBarrier(lambda s: 1 / s, lambda s: 1 / s**2, lambda s: np.sqrt(2 / s) / s)


def log_barrier(constraints: Sequence[Triple], x: ArrayLike) -> tuple[float, Array, Array]:
    """The value, gradient and Hessian of −Σ log(−g_j(x)); (+inf, NaN, NaN) unless all g_j < 0."""
    return _evaluate(LOG, constraints, x)


def inverse_barrier(constraints: Sequence[Triple], x: ArrayLike) -> tuple[float, Array, Array]:
    """The value, gradient and Hessian of −Σ 1/g_j(x); (+inf, NaN, NaN) unless all g_j < 0."""
    return _evaluate(INVERSE, constraints, x)


@np.errstate(all="ignore")
def _evaluate(
    barrier: SlackBarrier, constraints: Sequence[Triple], x: ArrayLike
) -> tuple[float, Array, Array]:
    constraints, x = as_constraints(constraints), vector("x", x).copy()
    together = Constraints(constraints, len(x))
    value = barrier.value(together, x)
    if value == math.inf:
        return value, np.full(len(x), np.nan), np.full((len(x), len(x)), np.nan)
    gradient, H, J, _ = barrier.derivatives(together, x)
    assert J is not None
    return value, gradient, H + J.T @ J

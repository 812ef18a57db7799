"""Phase I: find a strictly feasible point, or find that there is none.

Minimise s subject to g_j(x) ≤ w_j·s and Ax = b. Any x with a large enough s is strictly feasible
for this problem, so the barrier method can start. The weights w_j > 0 make s about a distance.
At a central point, with x on a leash of length R so that there always is one:

- if s < 0, then x is strictly feasible;
- every feasible y has ‖y − x‖·‖x − anchor‖ ≥ R²(τs − m), which leaves none if s stays above zero;
- at no y within the leash's reach do the constraints all hold with more than about m/τ − s to
  spare, which leaves no interior if s goes to zero.

These are the claims of theorems/claims/phase_one.py.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from reference._centring import Centring, LostInRounding
from reference._constraints import Constraints
from reference._inputs import EPSILON, Array
from reference._leash import Leash
from reference.errors import ConvergenceError, InfeasibleError, NoInteriorError, failure
from reference.smooth import Triple, as_affine, checked_derivative, linear

_DECADES = 30  # of τ; rounding usually ends the path after half as many
_OUT_OF_REACH = 1e14  # leash lengths; double precision cannot see the constraints from there
_CLEARLY = 10.0  # times the gap m/τ


class Relaxed(NamedTuple):
    """The central point (x, s) for τ."""

    x: Array
    s: float
    tau: float
    leash: Leash

    def reach(self, m: int) -> float:
        """No feasible point is nearer to x than this."""
        stretch = float(np.linalg.norm(self.leash.stretch(self.x)))
        return self.leash.length * (self.tau * self.s - m) / (1 + stretch)


class PhaseOne:
    """The relaxed problem, from a guess that satisfies Ax = b and at which every g_j is finite."""

    def __init__(self, constraints: Constraints, A: Array, b: Array, guess: Array) -> None:
        self.constraints, self.guess = constraints, guess
        self.weights = _weights(constraints, guess)
        relaxed = list(map(_relaxed, constraints.triples, self.weights))
        self.centring = Centring(
            linear(np.append(np.zeros(len(guess)), 1.0)),
            Constraints(relaxed, len(guess) + 1),
            np.column_stack([A, np.zeros(len(b))]),
            b,
        )

    def path(self) -> Iterator[Relaxed]:
        """Central points until rounding ends them, afresh whenever the leash proves too short."""
        m, x = len(self.constraints), self.guess
        distances = self.constraints.values(x) / self.weights
        size = max(float(np.linalg.norm(x)), distances.max())
        size = size or min(-distances[distances < 0], default=1.0)
        for leash in Leash(x, size).ever_longer():
            start = np.append(x, (self.constraints.values(x) / self.weights).max() + leash.length)
            taus = (10.0**k / leash.length for k in range(_DECADES))
            before = x
            with suppress(LostInRounding):
                for tau, z in leash.on(self.centring).follow(start, taus):
                    before, x = x, z[:-1]
                    yield Relaxed(x, z[-1], tau, leash)
                    if leash.is_taut(x, m):
                        break
            if leash.holds(before, x, m):
                return
        raise _undecided(x)

    def solve(self) -> Relaxed:
        """The first central point with s < 0."""
        m, last = len(self.constraints), None
        for last in self.path():
            if last.s < 0 and self.constraints.slacks_inside(last.x) is not None:
                return last
            if last.reach(m) > _OUT_OF_REACH * last.leash.length:
                raise self._refusal(last)
        if last is None or not self._is_decided(last):
            raise _undecided(self.guess if last is None else last.x)
        raise self._refusal(last)

    def _is_decided(self, point: Relaxed) -> bool:
        gap = len(self.constraints) / point.tau
        return point.s > _CLEARLY * gap or gap <= 1e-6 * point.leash.length

    def _refusal(self, point: Relaxed) -> ValueError:
        m, values = len(self.constraints), self.constraints.values(point.x)
        multipliers = 1 / (point.tau * (point.s - values / self.weights))  # they add up to 1
        culprits = np.flatnonzero(multipliers >= 1e-3 * multipliers.max())
        named = ", ".join(map(str, culprits[:10])) + (", ..." if len(culprits) > 10 else "")
        named = f"constraint{'s' if len(culprits) > 1 else ''} {named}"
        where = " on Ax = b" if len(self.centring.b) else ""
        # Solving Ax = b may leave x this far on the wrong side of a wall that it only touches.
        rounding = EPSILON * float(np.linalg.norm(point.x)) if len(self.centring.b) else 0.0
        doubt = max(m / point.tau, rounding)
        if point.s > _CLEARLY * doubt:
            return InfeasibleError(
                f"the problem is infeasible: no point{where} satisfies {named}. "
                f"The nearest miss violates a constraint by {values.max():.3g}, and phase I "
                f"searched a radius of {point.reach(m):.0e} around it"
            )
        return NoInteriorError(
            f"the constraints have no strictly feasible point, so no interior: {named} cannot hold "
            f"strictly{where}, to within {doubt:.0e}. State as equations those that can "
            "only hold with equality"
        )


def _undecided(x: Array) -> ConvergenceError:
    return failure(x, "phase I cannot tell in double precision whether the problem is feasible")


def _weights(constraints: Constraints, x: Array) -> Array:
    """About how much each g_j changes per unit of distance, between x and its boundary."""
    weights: Array = np.linalg.norm(constraints.gradients(x), axis=1)
    values = constraints.values(x)
    for j, (_, _, hessian) in constraints.others.items():
        H = checked_derivative("a constraint's Hessian", hessian(x), x.shape * 2)
        weights[j] += math.sqrt(abs(values[j]) * np.abs(H).max())
    return np.where((weights > 0) & (weights < math.inf), weights, 1.0)


def _relaxed(g: Triple, weight: float) -> Triple:
    """g(x) − weight·s, as a function of z = (x, s)."""
    if (affine := as_affine(g)) is not None:
        return linear(np.append(affine.c, -weight), affine.constant)
    value, gradient, hessian = g

    def bordered_hessian(z: Array) -> Array:
        H = np.zeros(z.shape * 2)
        H[:-1, :-1] = checked_derivative("a constraint's Hessian", hessian(z[:-1]), H[1:, 1:].shape)
        return H

    return (
        lambda z: value(z[:-1]) - weight * z[-1],
        lambda z: np.append(gradient(z[:-1]), -weight),
        bordered_hessian,
    )

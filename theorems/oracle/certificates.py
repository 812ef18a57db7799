"""Error bounds from duality. They hold for a candidate answer wherever it came from."""

from typing import Any

import numpy as np

from theorems.instances.objectives import KINKED, LOSSES, Objective
from theorems.instances.programs import Program
from theorems.instances.sets import ConvexSet
from theorems.proof.tolerance import ROUNDING, Approx, size

_EPSILON = float(np.finfo(float).eps)


class Uncertified(Exception):
    """No answer could be certified. That is no verdict on the claim or on the implementation."""


def nearest_point(region: ConvexSet, v: Any, candidate: Any) -> Approx:
    """For x in the set and any n: |x - P(v)|^2 <= |v - x - n|^2 + 2 (max_z n·z - n·x).

    Given several points as rows, it bounds the error of each.
    """
    # An interior-point solver stops just short of the boundary: try that last sliver too.
    nudged = candidate + 1e-7 * (v - candidate) / abs(v - candidate).max(
        -1, keepdims=True, initial=1.0
    )
    x = region.pull_inside(np.array([candidate, nudged]))
    n, highest = region.support(v - x)
    rounding = (
        8 * _EPSILON * (abs(highest) + abs(n).sum(-1) * abs(x).max(-1, initial=region.extent))
    )
    gap = np.vecdot(v - x - n, v - x - n) + 2 * (abs(highest - np.vecdot(n, x)) + rounding)
    error = np.sqrt(gap.min(0)) + ROUNDING * abs(v).max(-1, initial=region.extent)
    return Approx(np.where((gap[0] <= gap[1])[..., None], *x), error)


def least_value(
    objective: Objective, region: ConvexSet, reach: float, candidate: Any, duals: tuple[Any, Any]
) -> tuple[Any, Approx]:
    """A member, and the least value within `reach` of it, bracketed by an affine minorant.

    At a kink the minorant's slope comes from the solver's dual variables.
    """
    x = region.pull_inside(candidate)
    A, b, tilt = objective.arrays
    r, loss = A @ x - b, LOSSES[objective.loss]
    y, floor = loss.slope(r), loss.value(r)
    if objective.loss in KINKED:
        y = np.clip(duals[0], -1 if objective.loss == "absolute" else 0, 1)
        y = y / y.sum() if objective.loss == "maximum" else y
        floor = y @ r
    signs = np.clip(duals[1], -objective.l1, objective.l1)
    slope = A.T @ y + tilt + objective.ridge * x + signs
    floor += tilt @ x + objective.ridge / 2 * (x @ x) + signs @ x
    n, highest = region.support(-slope)
    lower = floor - (highest - n @ x) - np.linalg.norm(slope + n) * reach
    value = objective.value(x)
    return x, Approx(value, abs(value - lower) + ROUNDING * (1 + abs(value)))


def optimal_value(program: Program, reach: float, candidate: Any, multipliers: Any) -> Approx:
    """Between f at a feasible point and the least value of the Lagrangian within `reach` of it."""
    x, x0 = program.onto_equalities(candidate), np.array(program.x0)
    slips = [g.value(x) / (g.value(x) - g.value(x0)) for g in program.constraints if g.value(x) > 0]
    x = x + max(slips, default=0.0) * (x0 - x)
    pairs = list(zip(np.maximum(multipliers, 0.0), program.constraints, strict=True))
    slope = program.objective.gradient(x) + sum(mu * g.gradient(x) for mu, g in pairs)
    gap = sum(-mu * g.value(x) for mu, g in pairs) + reach * np.linalg.norm(slope @ program.basis)
    value = program.objective.value(x)
    return Approx(value, abs(gap) + ROUNDING * (1 + abs(value)))


def central_point(program: Program, tau: float, candidate: Any) -> Approx:
    """τf + B is self-concordant, so a Newton decrement δ < 1 puts x within δ/(1 - δ) of its
    minimiser, in the Hessian's norm."""
    x, F = program.onto_equalities(candidate), program.basis
    if any(g.value(x) >= 0 for g in program.constraints):
        return Approx(x, np.inf)
    slope, curvature = program.centring_derivatives(tau, x)
    eigenvalues, axes = np.linalg.eigh(F.T @ curvature @ F)
    decrement = np.linalg.norm(slope @ F @ axes / np.sqrt(eigenvalues))
    if not decrement < 1:
        return Approx(x, np.inf)
    return Approx(
        x, decrement / (1 - decrement) / np.sqrt(eigenvalues[0]) + ROUNDING * (1 + size(x))
    )


def inverse_central_value(program: Program, tau: float, candidate: Any) -> Approx:
    """f + B/τ is convex, so over the feasible set it stays above its tangent at any point."""
    x = program.onto_equalities(candidate)
    if any(g.value(x) >= 0 for g in program.constraints):
        return Approx(0.0, np.inf)
    value, slope = program.inverse_centring(tau, x)
    gap = program.diameter * float(np.linalg.norm(slope @ program.basis))
    return Approx(value, gap + ROUNDING * (1 + abs(value)))

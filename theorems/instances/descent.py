"""Runs of projected gradient descent on problems with a planted minimiser."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Vector, frozen
from theorems.instances.family import Family, Observation
from theorems.instances.objectives import KINKED, LOSSES, SMOOTH, Objective
from theorems.instances.runs import (
    DIMENSIONS,
    HORIZONS,
    confirm_minimum,
    last_step,
    planted,
    run_model,
)
from theorems.instances.set_model import on_set, projector
from theorems.instances.sets import ConvexSet, L1Ball, Orthant, Simplex, any_set, bounded_set
from theorems.instances.worst_cases import parabola, ramp, staircase
from theorems.oracle import Oracle
from theorems.proof.numeric import Each


@dataclass(frozen=True)
class Descent:
    objective: Objective
    region: ConvexSet
    x0: Vector
    x_star: Vector
    step: float
    T: int
    L: float | None = None
    mu: float | None = None
    R: float | None = None
    B: float | None = None
    functions = ("projected_gradient",)

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
        (name,), gradient, x_star = self.functions, self.objective.gradient, np.array(self.x_star)
        arguments = gradient, projector(impl, self.region), np.array(self.x0), self.step, self.T + 1
        iterates = impl.array(name, (self.T + 2, len(self.x0)), *arguments)
        moves = self.step * np.array([gradient(x) for x in iterates])
        model = {
            **run_model(impl, name, self.region, self.x0, iterates, moves, x_star),
            **self.objective.model,
            **{constant: getattr(self, constant) for constant in ("L", "mu", "R", "B")},
            "x_star": on_set(self.region, x_star),
            "gamma": self.step,
            "epsilon": Each([10.0 ** (k / 4) for k in range(-24, 37)]),
            "s": Each([0.5, 2.0]),
        }
        comparisons = confirm_minimum(
            oracle, self.objective, self.region, on_set(self.region, x_star)
        )
        return Observation(model, (last_step(model, moves[-2]), *comparisons), bool(comparisons))


def _smooth(choose: Choices, ridge: float = 0.0) -> Descent:
    """With step 1/L. L is the true constant, or a multiple of it."""
    d = choose.pick(DIMENSIONS)
    region = any_set(choose, d)
    objective, x_star, x0 = planted(choose, region, SMOOTH, ridge)
    T = choose.pick(HORIZONS)
    if T > 1 and choose.one_in(3):  # Some claims speak only of the steps after an infeasible start.
        x0 = x0 + choose.array(d)
    L = max(objective.smoothness, 0.01) * choose.pick((1.0, 1.0, 2.0))
    return Descent(objective, region, frozen(x0), frozen(x_star), 1 / L, T, L, ridge or None)


def _with_step(*multiples: float) -> Callable[[Choices], Descent]:
    def draw(choose: Choices) -> Descent:
        run = _smooth(choose)
        return replace(run, step=run.step * choose.pick(multiples))

    return draw


def _lipschitz(choose: Choices) -> Descent:
    d = choose.pick(DIMENSIONS)
    unbounded = choose.one_in(3)
    region = any_set(choose, d) if unbounded else bounded_set(choose, d)
    losses = [name for name in SMOOTH + KINKED if LOSSES[name].bounded_slope or not unbounded]
    objective, x_star, x0 = planted(choose, region, losses)
    R = max(float(np.linalg.norm(x0 - x_star)), 0.1) * choose.pick((1.0, 1.0, 2.0))
    B, T = max(objective.slope_bound(x_star, region.diameter), 0.1), choose.pick(HORIZONS)
    return Descent(objective, region, frozen(x0), frozen(x_star), R / (B * T**0.5), T, R=R, B=B)


def _resting(choose: Choices) -> Descent:
    """Runs that reach a fixed point: from the optimum, or by long steps to a polytope's face."""
    run = _with_step(1.0, 0.5, 1.5)(choose)
    if choose.one_in(2):
        return replace(run, x0=run.x_star)
    d = len(run.x0)
    region = any_set(choose, d, (Simplex, L1Ball, Orthant))
    x_star, normal = region.plant(choose)
    x0 = frozen(region.plant(choose)[0])
    return Descent(Objective.linear(-normal), region, x0, frozen(x_star), 100.0, 3)


def _ramp(T: int, step: float = 1.0) -> Descent:
    return Descent(*ramp(step * T), step, T, L=1.0)


def _parabola(mu: float, T: int) -> Descent:
    return Descent(*parabola(mu), 1.0, T, L=1.0, mu=mu)


def _family(draw: Callable[[Choices], Descent], *cases: Descent) -> Family:
    return Family({Descent.functions: draw}, cases)


_STAIRCASES = [Descent(*staircase(T), T**-0.5, T, R=1.0, B=1.0) for T in (1, 2, 5, 10)]
_RAMPS = [_ramp(T) for T in (1, 2, 5, 10)]

ANY_STEP = _family(_with_step(1.0, 0.5, 0.1, 1.9, 3.0), *_RAMPS, replace(_ramp(1), step=2.0))
RESTING = _family(_resting)
LIPSCHITZ = _family(_lipschitz, *_STAIRCASES)
STEP_1_OVER_L = _family(_smooth, *_RAMPS, _parabola(1.0, 1))
SHORT_STEP = _family(_with_step(1.0, 0.5, 0.1, 0.9), _ramp(5, 0.5), _ramp(2))
STRONGLY_CONVEX = _family(
    lambda choose: _smooth(choose, choose.pick((1.0, 0.1, 10.0, 0.001))),
    *(_parabola(mu, 5) for mu in (0.1, 0.5, 1.0, 1e-4)),
)

"""Runs of projected gradient descent on problems with a planted minimiser."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Vector, frozen
from theorems.instances.family import NONCONVEX, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.objectives import BUMPY, KINKED, LOSSES, SMOOTH, Objective
from theorems.instances.runs import (
    DIMENSIONS,
    HORIZONS,
    LONG,
    Run,
    confirm_minimum,
    last_step,
    planted,
)
from theorems.instances.set_model import on_set
from theorems.instances.sets import ConvexSet, L1Ball, Orthant, Simplex, any_set, bounded_set
from theorems.instances.worst_cases import hinge, huber, hump, parabola, ramp, staircase, summit
from theorems.proof.numeric import Each

_ACCURACIES = Each(10.0 ** (np.arange(-24, 37) / 4))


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

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        x_star = on_set(self.region, np.array(self.x_star))
        planted_well = confirm_minimum(oracle, self.objective, self.region, x_star)
        run = Run(impl, self.functions[0], self.region, self.x0, self.T)
        iterates = run.iterates(self.objective.gradient, self.step, self.T + 1)
        moves = self.step * self.objective.gradient(iterates)
        # Without convexity, what holds on the set says nothing of the points beyond it.
        beyond = [] if self.objective.is_convex else [x_star.value - 2]
        model = {
            **run.model(iterates, moves, x_star.value, *beyond),
            **self.objective.model,
            **{constant: getattr(self, constant) for constant in ("L", "mu", "R", "B")},
            "x_star": x_star,
            "gamma": self.step,
            "epsilon": _ACCURACIES,
            "s": Each([0.5, 2.0]),
        }
        return Observation(model, (last_step(model, moves[-2]), *planted_well))


class _Draw(Protocol):
    def __call__(self, choose: Choices, losses: Sequence[str]) -> Descent: ...


def _smooth(choose: Choices, losses: Sequence[str], ridge: float = 0.0) -> Descent:
    """With step 1/L. L is the true constant, or a multiple of it."""
    d = choose.pick(DIMENSIONS)
    region = any_set(choose, d)
    objective, x_star, x0 = planted(choose, region, losses, ridge)
    T = choose.pick(HORIZONS)
    if T > 1 and choose.one_in(3):  # Some claims speak only of the steps after an infeasible start.
        x0 = x0 + choose.array(d)
    L = max(objective.smoothness, 0.01) * choose.pick((1.0, 1.0, 2.0))
    return Descent(objective, region, frozen(x0), frozen(x_star), 1 / L, T, L, ridge or None)


def _with_step(*multiples: float) -> _Draw:
    def draw(choose: Choices, losses: Sequence[str]) -> Descent:
        run = _smooth(choose, losses)
        return replace(run, step=run.step * choose.pick(multiples))

    return draw


def _strongly_convex(choose: Choices, losses: Sequence[str]) -> Descent:
    if losses is BUMPY:  # No μ is true of these, but a claim that needs none may still name one.
        run = _smooth(choose, losses)
        return replace(run, mu=0.1 / run.step)
    return _smooth(choose, losses, choose.pick((1.0, 0.1, 10.0, 0.001)))


def _lipschitz(choose: Choices, losses: Sequence[str]) -> Descent:
    d = choose.pick(DIMENSIONS)
    unbounded = choose.one_in(3)
    region = any_set(choose, d) if unbounded else bounded_set(choose, d)
    losses = [name for name in losses if LOSSES[name].bounded_slope or not unbounded]
    objective, x_star, x0 = planted(choose, region, losses)
    R = max(float(np.linalg.norm(x0 - x_star)), 0.1) * choose.pick((1.0, 1.0, 2.0))
    B, T = max(objective.slope_bound(x_star, region.diameter), 0.1), choose.pick(HORIZONS)
    return Descent(objective, region, frozen(x0), frozen(x_star), R / (B * T**0.5), T, R=R, B=B)


def _kinked(choose: Choices) -> Descent:
    """No L is true of these, so a setting that assumes one rules them out."""
    return replace(_lipschitz(choose, KINKED), L=1.0)


def _resting(choose: Choices, losses: Sequence[str]) -> Descent:
    """Runs that reach a fixed point: from the optimum, or by long steps to a polytope's face."""
    run = _with_step(1.0, 0.5, 1.5)(choose, losses)
    if losses is BUMPY or choose.one_in(2):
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


def _hump(start: float, T: int, step: float = 1.0) -> Descent:
    """With B = 5/4 and R = 5, a step of 1/2 is the one tuned to T = 64."""
    return Descent(*hump(start), step, T, L=1.0, mu=0.1, R=5.0, B=1.25)


def _family(
    draw: _Draw,
    *cases: Descent,
    long_runs: tuple[Descent, ...] = (),
    losses: Sequence[str] = SMOOTH,
    traps: tuple[Descent, ...] = (_hump(4.0, 64), _hump(3.0, 2)),
) -> Family:
    nonconvex = Family({Descent.functions: partial(draw, losses=BUMPY)}, traps)
    convex = partial(draw, losses=losses)
    return Family({Descent.functions: convex}, cases, long_runs, {NONCONVEX: nonconvex})


_STAIRCASES = [Descent(*staircase(T), T**-0.5, T, R=1.0, B=1.0) for T in (1, 2, 5, 10)]
_RAMPS = [_ramp(T) for T in (1, 2, 5, 10)]
_HINGE = Descent(*hinge(1.0), 0.3, 8, L=1.0)

RESTING = _family(_resting, traps=(_hump(4.0, 64),))
LIPSCHITZ = _family(
    _lipschitz,
    *_STAIRCASES,
    long_runs=(Descent(*hinge(1.0), LONG**-0.5, LONG, R=1.0, B=1.0),),
    losses=SMOOTH + KINKED,
    traps=(_hump(4.0, 64, step=0.5), Descent(*summit(), 1.0, 1, R=0.25, B=0.25)),
)
ANY_STEP = _family(
    _with_step(1.0, 0.5, 0.1, 1.9, 3.0),
    *_RAMPS,
    replace(_ramp(1), step=2.0),
    long_runs=(_ramp(LONG),),
)
ANY_STEP |= Family({}, wider={"kinked": Family({Descent.functions: _kinked}, (_HINGE,))})
STEP_1_OVER_L = _family(_smooth, *_RAMPS, _parabola(1.0, 1), long_runs=(_ramp(LONG),))
SHORT_STEP = _family(
    _with_step(1.0, 0.5, 0.1, 0.9), _ramp(5, 0.5), _ramp(2), long_runs=(_ramp(LONG),)
)
STRONGLY_CONVEX = _family(
    _strongly_convex,
    *(_parabola(mu, 5) for mu in (0.1, 0.5, 1.0, 1e-4)),
    long_runs=(
        _parabola(0.005, LONG),
        Descent(*huber(1e-3), 1 / 9.009, 16, L=9.009, mu=0.009),
    ),
)

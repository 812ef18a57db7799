"""Runs of projected subgradient descent: on one function, on the lasso, and online."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import inf
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.instances.family import NONCONVEX, Comparison, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.objectives import BUMPY, KINKED, SMOOTH, Objective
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
from theorems.instances.sets import Affine, Box, ConvexSet, L2Ball, Orthant, any_set, bounded_set
from theorems.instances.worst_cases import feint, hinge, hump, parabola, pyramid, staircase
from theorems.proof.numeric import Batched, Each, Table
from theorems.proof.tolerance import ROUNDING, Approx, length, rounded, size


@dataclass(frozen=True)
class Schedule:
    """A step rule for T steps. R is a distance: to the optimum, or across the set."""

    rule: str
    T: int
    R: float = 1.0
    G: float = 1.0
    mu: float = 1.0

    @cached_property
    def sizes(self) -> Any:
        k = np.arange(self.T + 1)
        return {
            "fixed": self.R / (self.G * np.sqrt(self.T + 0 * k)),
            "anytime": self.R / (self.G * np.sqrt(2 * (k + 1))),
            "strongly convex": 2 / (self.mu * (k + 2)),
            "erratic": self.R / self.G * (1.1 + np.cos(2.0 * k)),
        }[self.rule]

    @property
    def model(self) -> dict[str, Any]:
        first = self.sizes[0]
        constants = {"R": self.R, "D": self.R, "G": self.G, "mu": self.mu, "tau": first}
        return constants | {"alpha": Table(self.sizes), "step": first}


def _model(run: Run, schedule: Schedule, iterates: Any, g: Any, *best: Any) -> dict[str, Any]:
    moves = schedule.sizes[:, None] * g[:-1]
    return {**run.model(iterates, moves, *best), **schedule.model, "g": Table(g)}


def _last_step(model: dict[str, Any]) -> Comparison:
    return last_step(model, model["alpha"].values[-1] * model["g"].values[-2])


@dataclass(frozen=True)
class Subgradient:
    objective: Objective
    region: ConvexSet
    x0: Vector
    x_star: Vector
    schedule: Schedule
    functions = ("projected_subgradient",)

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        subgradient, x_star = self.objective.gradient, on_set(self.region, np.array(self.x_star))
        planted_well = confirm_minimum(oracle, self.objective, self.region, x_star)
        run = Run(impl, self.functions[0], self.region, self.x0, self.schedule.T)
        iterates = run.iterates(subgradient, self.schedule.sizes)
        g = rounded(subgradient(iterates))
        model = _model(run, self.schedule, iterates, g.value, x_star.value)
        # G may be attained at the exact iterates, or on the set's edge, and these are a little off.
        error = model["x"].error
        outside = min(length(iterates - self.region.pull_inside(iterates)).max(), error)
        slip = self.objective.ridge * error + self.objective.curvature * outside
        model |= {**self.objective.model, "x_star": x_star, "g": Table(g.value, g.error + slip)}
        return Observation(model, (_last_step(model), *planted_well))


@dataclass(frozen=True)
class Lasso:
    """|Ax - b|^2 / 2 + l1 |x|_1 over a set."""

    objective: Objective
    region: ConvexSet
    x0: Vector
    schedule: Schedule
    functions = ("lasso_subgradient",)

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        (A, b, _), weight = self.objective.arrays, self.objective.l1
        answers: dict[bytes, Any] = {}

        def subgradient(x: Any) -> Any:
            if x.tobytes() not in answers:
                answers[x.tobytes()] = impl.array(self.functions[0], x.shape, x, A, b, weight)
            return answers[x.tobytes()].copy()

        found = oracle.minimum(self.objective, self.region, 100.0)
        x0 = np.array(self.x0)
        supports = self._supports(impl, oracle, x0, subgradient(x0)) if found else ()
        run = Run(impl, "projected_subgradient", self.region, self.x0, self.schedule.T)
        iterates = run.iterates(subgradient, self.schedule.sizes)
        g = np.array([subgradient(x) for x in iterates])
        error = self._error(impl, iterates, g)
        model = _model(run, self.schedule, iterates, g, *([found[0]] if found else [])) | {
            **self.objective.model,
            "i": Each(range(1, len(self.x0) + 1)),
            "A": A,
            "b": b,
            "lambda": weight,
            "g": Table(g, error),
            "s": Table((g - (iterates @ A.T - b) @ A) / weight, error / weight),
        }
        return Observation(model, supports)

    def _error(self, impl: Implementation, x: Any, g: Any) -> float:
        A = abs(self.objective.arrays[0])
        return impl.accuracy(self.functions[0]) * size(1.0, g, abs(x) @ A.T @ A)

    def _supports(
        self, impl: Implementation, oracle: GroundTruth, x: Any, g: Any
    ) -> tuple[Comparison, ...]:
        """g is a subgradient at x exactly if x minimises f(z) - g·z over all z."""
        tilted = replace(self.objective, tilt=frozen(self.objective.arrays[2] - g))
        space = Box((-inf,) * len(x), (inf,) * len(x))
        (found,) = confirm_minimum(oracle, tilted, space, rounded(x), self.functions[0])
        across = 2 * len(x) * (2 + 2 * size(x))  # the box that the oracle searched, in the l1 norm
        ours = Approx(found.ours.value, found.ours.error + self._error(impl, x, g) * across)
        return (
            found._replace(subject=f"f(z) - g·z at the start, for g = {g.tolist()},", ours=ours),
        )


_FOLDS = {"absolute": 1.0, "concave": -1.0}  # the losses that are a multiple of |a·x - b|


@dataclass(frozen=True)
class Online:
    """Round k has direction a = directions[k], the list repeating, and one of four losses.

    "linear" is a·x. "absolute" is |a·(x - x0) - 1/4|. "adversary" is a·x or -a·x, whichever
    makes the learner's point look worse than the set's first landmark. "concave" is
    -|a·(x - x0) - 1/4|.
    """

    region: ConvexSet
    x0: Vector
    losses: str
    directions: Matrix
    schedule: Schedule
    functions = ("online_gradient_descent",)

    @cached_property
    def _arrays(self) -> tuple[Any, Any, Any]:
        return np.array(self.directions), np.array(self.x0), self.region.landmarks[0]

    def _loss(self, k: Any, played: Any) -> tuple[Any, Any]:
        """The loss of round k is a function of a·x - b. Several rounds may come at once."""
        directions, x0, landmark = self._arrays
        a = directions[k % len(directions)]
        if self.losses == "adversary":
            a = np.where(np.vecdot(a, played - landmark)[..., None] < 0, -a, a)
        return a, (np.vecdot(a, x0) + 0.25) * (self.losses in _FOLDS)

    def _subgradient(self, k: Any, x: Any) -> Any:
        a, b = self._loss(k, np.asarray(x, float))
        if self.losses not in _FOLDS:
            return a.copy()
        return _FOLDS[self.losses] * a * np.sign(np.vecdot(a, x) - b)[..., None]

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        T, fold = self.schedule.T, _FOLDS.get(self.losses)
        run = Run(impl, self.functions[0], self.region, self.x0, T)
        iterates, rounds = run.iterates(self._subgradient, self.schedule.sizes), np.arange(T + 2)
        g, (A, b) = self._subgradient(rounds, iterates), self._loss(rounds, iterates)

        @Batched
        def loss(k: Approx, z: Approx) -> Approx:
            a, shift = A[k.value], b[k.value]
            value = np.vecdot(a, z.value) - shift
            error = np.vecdot(abs(a), z.error + ROUNDING * abs(z.value)) + ROUNDING * abs(shift)
            return Approx(fold * abs(value) if fold else value, error)

        total = Objective.linear(A[:T].sum(axis=0))
        if fold:
            total = Objective("absolute", frozen(A[:T]), frozen(b[:T]), frozen(0 * A[0]))
        is_convex = self.losses != "concave"
        hindsight = oracle.minimum(total, self.region, self.region.extent) if is_convex else None
        model = _model(run, self.schedule, iterates, g, *([hindsight[0]] if hindsight else []))
        return Observation(model | {"loss": loss}, (_last_step(model),))


def _subgradient(rule: str, choose: Choices, convex: bool = True) -> Subgradient:
    d, mu = choose.pick(DIMENSIONS), choose.pick((1.0, 0.1, 10.0))
    unbounded = rule in ("fixed", "erratic") and choose.one_in(3)
    region = any_set(choose, d) if unbounded else bounded_set(choose, d)
    losses = (*KINKED, "huber") if unbounded else KINKED * 2 + SMOOTH
    ridge = mu * (rule == "strongly convex" and convex)
    objective, x_star, x0 = planted(choose, region, losses if convex else BUMPY, ridge)
    R = region.diameter if rule == "anytime" else float(np.linalg.norm(x0 - x_star))
    G = objective.slope_bound(x_star, region.diameter)
    schedule = Schedule(rule, choose.pick(HORIZONS), max(R, 0.1), max(G, 0.1), mu)
    return Subgradient(objective, region, frozen(x0), frozen(x_star), schedule)


def _online(rule: str, choose: Choices, convex: bool = True) -> Online:
    d = choose.pick(DIMENSIONS)
    region, directions = bounded_set(choose, d), choose.array(2 + choose.below(3), d)
    G = max(float(np.linalg.norm(directions, axis=1).max()), 0.1)
    schedule = Schedule(rule, choose.pick(HORIZONS), max(region.diameter, 0.1), G)
    losses = choose.pick(("linear", "adversary", "absolute")) if convex else "concave"
    return Online(region, frozen(region.plant(choose)[0]), losses, frozen(directions), schedule)


def _lasso(choose: Choices) -> Lasso:
    d = choose.pick(DIMENSIONS)
    region = any_set(choose, d, (Orthant, L2Ball, Affine))
    x0 = region.plant(choose)[0]
    objective = replace(
        Objective.draw(choose, ["square"], x0), l1=choose.pick((1.0, 0.5, 3.0, 0.1))
    )
    step = choose.pick((1.0, 0.1)) / max(objective.smoothness, 1.0)
    return Lasso(objective, region, frozen(x0), Schedule("fixed", choose.pick(HORIZONS), step))


def _feint(rule: str, T: int) -> Online:
    schedule = Schedule(rule, T)
    disc, x0, directions = feint(schedule.sizes[:T])
    return Online(disc, x0, "linear", directions, schedule)


def _subgradients(
    rule: str, *cases: Subgradient, long_runs: tuple[Subgradient, ...] = ()
) -> Family:
    draw, trap = partial(_subgradient, rule), Subgradient(*hump(4.0), Schedule(rule, 64, 5.0, 1.25))
    nonconvex = Family({Subgradient.functions: partial(draw, convex=False)}, (trap,))
    return Family({Subgradient.functions: draw}, cases, long_runs, {NONCONVEX: nonconvex})


def _online_runs(rule: str, *cases: Online) -> Family:
    """With worst cases comes a long run, in which the learner is always a step behind."""
    draw, interval = partial(_online, rule), Box((0.0,), (1.0,))
    trap = Online(interval, (0.0,), "concave", ((1.0,),), Schedule(rule, 64))
    nonconvex = Family({Online.functions: partial(draw, convex=False)}, (trap,))
    seesaw = Online(interval, (0.5,), "linear", ((1.0,), (-1.0,)), Schedule(rule, LONG))
    return Family({Online.functions: draw}, cases, (seesaw,) * bool(cases), {NONCONVEX: nonconvex})


def _bare_penalty(region: ConvexSet, x0: float, T: int) -> Lasso:
    return Lasso(replace(Objective.linear([0.0]), l1=1.0), region, (x0,), Schedule("fixed", T))


ANY_STEPS = _subgradients("erratic") | _online_runs("erratic")
FIXED_STEP = _subgradients(
    "fixed",
    *(Subgradient(*staircase(T), Schedule("fixed", T)) for T in (1, 2, 5, 10)),
    long_runs=(Subgradient(*hinge(1.0), Schedule("fixed", LONG)),),
)
STRONGLY_CONVEX_STEPS = _subgradients(
    "strongly convex",
    Subgradient(*parabola(1.0), Schedule("strongly convex", 1)),
    Subgradient(*pyramid(20), Schedule("strongly convex", 20)),
    long_runs=(Subgradient(*hinge(0.4, 0.1), Schedule("strongly convex", LONG, G=1.1, mu=0.1)),),
)
ONLINE_FIXED = _online_runs("fixed", _feint("fixed", 1), _feint("fixed", 16))
ONLINE_ANYTIME = _online_runs("anytime", _feint("anytime", 1), _feint("anytime", 256))
ANYTIME = _subgradients("anytime") | ONLINE_ANYTIME
LASSO = Family(
    {Lasso.functions: _lasso},
    (_bare_penalty(Orthant(1), 1.0, 1),),
    (_bare_penalty(L2Ball(1), 0.99, LONG),),
)

"""Runs of projected subgradient descent: on one function, on the lasso, and online."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.instances.family import Comparison, Family, Observation
from theorems.instances.objectives import KINKED, SMOOTH, Objective
from theorems.instances.runs import (
    DIMENSIONS,
    HORIZONS,
    confirm_minimum,
    last_step,
    planted,
    run_model,
)
from theorems.instances.set_model import on_set, projector
from theorems.instances.sets import Affine, ConvexSet, L2Ball, Orthant, any_set, bounded_set
from theorems.instances.worst_cases import feint, parabola, pyramid, staircase
from theorems.oracle import Oracle
from theorems.proof.numeric import Each, Table
from theorems.proof.tolerance import ROUNDING, Approx, size


@dataclass(frozen=True)
class Schedule:
    """A step rule for T steps. R is a distance: to the optimum, or across the set."""

    rule: str
    T: int
    R: float = 1.0
    G: float = 1.0
    mu: float = 1.0

    @property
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


def _model(
    impl: Implementation, run: Subgradient | Lasso | Online, iterates: Any, g: Any, *best: Any
) -> dict[str, Any]:
    moves = run.schedule.sizes[:, None] * g[:-1]
    shared = run_model(impl, run.functions[0], run.region, run.x0, iterates, moves, *best)
    return {**shared, **run.schedule.model, "g": Table(g)}


def _last_step(model: dict[str, Any]) -> Comparison:
    return last_step(model, model["alpha"].values[-1] * model["g"].values[-2])


def _iterates(
    impl: Implementation, name: str, run: Subgradient | Lasso | Online, oracle: Any
) -> Any:
    arguments = oracle, projector(impl, run.region), np.array(run.x0), run.schedule.sizes
    return impl.array(name, (run.schedule.T + 2, len(run.x0)), *arguments)


@dataclass(frozen=True)
class Subgradient:
    objective: Objective
    region: ConvexSet
    x0: Vector
    x_star: Vector
    schedule: Schedule
    functions = ("projected_subgradient",)

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
        subgradient, x_star = self.objective.gradient, np.array(self.x_star)
        iterates = _iterates(impl, self.functions[0], self, subgradient)
        model = _model(impl, self, iterates, np.array([subgradient(x) for x in iterates]), x_star)
        comparisons = confirm_minimum(
            oracle, self.objective, self.region, on_set(self.region, x_star)
        )
        model |= {**self.objective.model, "x_star": on_set(self.region, x_star)}
        return Observation(model, (_last_step(model), *comparisons), bool(comparisons))


@dataclass(frozen=True)
class Lasso:
    """|Ax - b|^2 / 2 + l1 |x|_1 over a set."""

    objective: Objective
    region: ConvexSet
    x0: Vector
    schedule: Schedule
    functions = ("lasso_subgradient",)

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
        (A, b, _), weight = self.objective.arrays, self.objective.l1
        answers: dict[bytes, Any] = {}

        def subgradient(x: Any) -> Any:
            if x.tobytes() not in answers:
                answers[x.tobytes()] = impl.array(self.functions[0], x.shape, x, A, b, weight)
            return answers[x.tobytes()].copy()

        iterates = _iterates(impl, "projected_subgradient", self, subgradient)
        g = np.array([subgradient(x) for x in iterates])
        error = impl.accuracy(self.functions[0]) * size(1.0, g, abs(iterates) @ abs(A.T) @ abs(A))
        found = oracle.minimum(self.objective, self.region, 100.0)
        model = _model(impl, self, iterates, g, *([found[0]] if found else [])) | {
            **self.objective.model,
            "i": Each(range(1, len(self.x0) + 1)),
            "A": A,
            "b": b,
            "lambda": weight,
            "g": Table(g, error),
            "s": Table((g - (iterates @ A.T - b) @ A) / weight, error / weight),
        }
        return Observation(model, consulted_oracle=found is not None)


@dataclass(frozen=True)
class Online:
    """Round k has direction a = directions[k], the list repeating, and one of three losses.

    "linear" is a·x. "absolute" is |a·(x - x0) - 1/4|. "adversary" is a·x or -a·x, whichever
    makes the learner's point look worse than the set's first landmark.
    """

    region: ConvexSet
    x0: Vector
    losses: str
    directions: Matrix
    schedule: Schedule
    functions = ("online_gradient_descent",)

    def _loss(self, k: int, played: Any) -> tuple[Any, float]:
        """The loss of round k is a·x - b, or its absolute value."""
        a = np.array(self.directions[k % len(self.directions)])
        if self.losses == "adversary" and a @ (played - self.region.landmarks[0]) < 0:
            a = -a
        return a, (a @ self.x0 + 0.25) * (self.losses == "absolute")

    def _subgradient(self, k: int, x: Any) -> Any:
        a, b = self._loss(k, np.asarray(x, float))
        return a * np.sign(a @ x - b) if self.losses == "absolute" else a

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
        iterates = _iterates(impl, self.functions[0], self, self._subgradient)
        g = np.array([self._subgradient(k, x) for k, x in enumerate(iterates)])
        A, b = map(np.array, zip(*map(self._loss, range(len(iterates)), iterates), strict=True))
        T, is_absolute = self.schedule.T, self.losses == "absolute"

        def loss(k: Approx, z: Approx) -> Approx:
            a, value = A[k.value], A[k.value] @ z.value - b[k.value]
            error = abs(a) @ (z.error + ROUNDING * abs(z.value)) + ROUNDING * abs(b[k.value])
            return Approx(abs(value) if is_absolute else value, error)

        total = Objective.linear(A[:T].sum(axis=0))
        if is_absolute:
            total = Objective("absolute", frozen(A[:T]), frozen(b[:T]), frozen(0 * A[0]))
        hindsight = oracle.minimum(total, self.region, self.region.extent)
        model = _model(impl, self, iterates, g, *([hindsight[0]] if hindsight else []))
        return Observation(model | {"loss": loss}, (_last_step(model),), hindsight is not None)


def _subgradient(rule: str, choose: Choices) -> Subgradient:
    d, mu = choose.pick(DIMENSIONS), choose.pick((1.0, 0.1, 10.0))
    unbounded = rule in ("fixed", "erratic") and choose.one_in(3)
    region = any_set(choose, d) if unbounded else bounded_set(choose, d)
    losses = (*KINKED, "huber") if unbounded else KINKED * 2 + SMOOTH
    objective, x_star, x0 = planted(choose, region, losses, mu * (rule == "strongly convex"))
    R = region.diameter if rule == "anytime" else float(np.linalg.norm(x0 - x_star))
    G = objective.slope_bound(x_star, region.diameter)
    schedule = Schedule(rule, choose.pick(HORIZONS), max(R, 0.1), max(G, 0.1), mu)
    return Subgradient(objective, region, frozen(x0), frozen(x_star), schedule)


def _online(rule: str, choose: Choices) -> Online:
    d = choose.pick(DIMENSIONS)
    region, directions = bounded_set(choose, d), choose.array(2 + choose.below(3), d)
    G = max(float(np.linalg.norm(directions, axis=1).max()), 0.1)
    schedule = Schedule(rule, choose.pick(HORIZONS), max(region.diameter, 0.1), G)
    losses = choose.pick(("linear", "adversary", "absolute"))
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


def _subgradients(rule: str, *cases: Subgradient) -> Family:
    return Family({Subgradient.functions: partial(_subgradient, rule)}, cases)


def _online_runs(rule: str, *cases: Online) -> Family:
    return Family({Online.functions: partial(_online, rule)}, cases)


ANY_STEPS = _subgradients("erratic") | _online_runs("erratic")
FIXED_STEP = _subgradients(
    "fixed", *(Subgradient(*staircase(T), Schedule("fixed", T)) for T in (1, 2, 5, 10))
)
STRONGLY_CONVEX_STEPS = _subgradients(
    "strongly convex",
    Subgradient(*parabola(1.0), Schedule("strongly convex", 1)),
    Subgradient(*pyramid(20), Schedule("strongly convex", 20)),
)
ONLINE_FIXED = _online_runs("fixed", _feint("fixed", 1), _feint("fixed", 16))
ONLINE_ANYTIME = _online_runs("anytime", _feint("anytime", 1), _feint("anytime", 256))
ANYTIME = _subgradients("anytime") | ONLINE_ANYTIME
LASSO = Family(
    {Lasso.functions: _lasso},
    (Lasso(replace(Objective.linear([0.0]), l1=1.0), Orthant(1), (1.0,), Schedule("fixed", 1)),),
)

"""Runs of Newton's method under Ax = b, from a feasible or an infeasible start."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from theorems.implementation import BadOutput, Implementation
from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.instances.exact import null_space
from theorems.instances.family import NONCONVEX, Comparison, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.objectives import Objective, triple
from theorems.instances.quadratic_programs import null_space_model
from theorems.instances.runs import confirm_minimum
from theorems.instances.set_model import set_model
from theorems.instances.sets import Affine, full_rank_rows
from theorems.proof.numeric import Each, Table
from theorems.proof.tolerance import (
    INDISTINCT,
    REFERENCE_ACCURACY,
    SOLVER_ALLOWANCE,
    Approx,
    rounded,
    size,
)

_MAX_STEPS = 200


@dataclass(frozen=True)
class NewtonRun:
    objective: Objective
    A: Matrix
    x0: Vector
    x_star: Vector
    alpha: float = 0.25
    beta: float = 0.5
    functions: tuple[str, ...] = ("newton_equality",)

    def _direction(self, A: Any, F: Any, b: Any, error: float, x: Any) -> tuple[Any, Any, Any]:
        """By elimination, not from the KKT matrix: the step, its multiplier, its part along F."""
        H, slope = self.objective.hessian(x), self.objective.gradient(x)
        repair = np.linalg.lstsq(A, b - A @ x, rcond=None)[0]
        if self.functions == ("newton_equality",) and size(repair) <= error:
            repair = 0 * repair  # The iterate is as feasible as was asked of it.
        u = np.linalg.solve(F.T @ H @ F, -F.T @ (slope + H @ repair))
        v = repair + F @ u
        return v, np.linalg.lstsq(A.T, -slope - H @ v, rcond=None)[0], u

    def _follows_slope(self, x: Any, v: Any, epsilon: float) -> Approx:
        """A length up to which f rises along v by at most epsilon more than its slope says."""
        f, rate = self.objective.value, self.objective.gradient(x) @ v + epsilon
        # By convexity a length that will do vouches for all shorter ones.
        lengths = (0.5**n for n in range(60))
        return Approx(next((t for t in lengths if f(x + t * v) <= f(x) + t * rate), 0.0), 0.0)

    def _length(self, move: Any, v: Any, error: float) -> float:
        """The power of beta that comes closest to explaining a move."""
        if size(v) <= error:
            return 1.0
        ratio = np.clip(move @ v / (v @ v), REFERENCE_ACCURACY, 1.0)
        return float(self.beta ** round(np.log(ratio) / np.log(self.beta)))

    @np.errstate(all="ignore")
    def _in_domain(self, x: Any) -> bool:
        return bool(np.isfinite(self.objective.value(x)))

    def _passes_residual_test(self, A: Any, b: Any, x: Any, v: Any, w: Any) -> bool:
        """Whether the full step does, whatever multipliers the method holds at x."""
        slope = self.objective.gradient(x)
        least = slope - A.T @ np.linalg.lstsq(A.T, slope, rcond=None)[0]
        if not self._in_domain(x + v):
            return False
        after = np.linalg.norm(self.objective.gradient(x + v) + A.T @ w)
        return bool(after + INDISTINCT < (1 - self.alpha) * np.linalg.norm([*least, *A @ x - b]))

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        (name,), A, x_star = self.functions, np.array(self.A), np.array(self.x_star)
        F, b, accuracy = null_space(A).T, A @ x_star, impl.accuracy(name)
        region = Affine(self.A, frozen(b))
        planted_well = confirm_minimum(oracle, self.objective, region, rounded(x_star))
        options = self.alpha, self.beta, accuracy, _MAX_STEPS
        x = impl.array(
            name, (None, len(x_star)), triple(self.objective), A, b, np.array(self.x0), *options
        )
        error = accuracy * SOLVER_ALLOWANCE * size(1.0, self.x0, x_star)
        if not all(map(self._in_domain, x)):
            raise BadOutput(name, "returned an iterate outside the objective's domain")
        # The method stopped, so a further step must not move. But Boyd and Vandenberghe stop
        # when half the squared decrement meets the tolerance, which may be one step sooner.
        left = self._direction(A, F, b, error, x[-1])[0]
        on_decrement = left @ self.objective.hessian(x[-1]) @ left / 2 <= accuracy
        may_stop = on_decrement and name in impl.taken and size(A @ left) <= error
        x = np.vstack([x, x[-1] + left * may_stop])
        v, w, u = map(np.array, zip(*map(partial(self._direction, A, F, b, error), x), strict=True))
        lengths = [
            *(
                self._length(move, along, error)
                for move, along in zip(np.diff(x[:-1], axis=0), v, strict=False)
            ),
            1.0,
        ]
        # A whole period away, a wave may be lower than at the local minimiser.
        far = [] if self.objective.is_convex else x_star + 2 * np.pi * np.vstack([F.T, -F.T])
        solved = REFERENCE_ACCURACY * size(1.0, v, w, u)
        distance = abs(v).max(axis=1, keepdims=True)
        blurred = solved + distance * (distance <= INDISTINCT)
        model = {
            **set_model(impl),
            **self.objective.model,
            **null_space_model(A, F),
            "X": region,
            "b": b,
            "alpha": self.alpha,
            "beta": self.beta,
            "start": self.x0,
            "x_tilde": x_star,
            "x": Table(x, error),
            "v_k": Table(v, blurred),
            "w": Table(w, solved),
            "u_k": Table(u, solved),
            "length": Table(lengths),
            "delta": lambda k, epsilon: self._follows_slope(x[k.value], v[k.value], epsilon.value),
            "n": Each([0, 1, 4, 16, 64]),
            "k": Each(range(len(x) - 1)),
            "s": Each([0.5, 0.1]),
            **dict.fromkeys("hv", Each(np.vstack([0 * x_star, F.T, np.eye(len(x_star))[:1]]))),
            "reduced": Each(np.eye(F.shape[1])),
            **dict.fromkeys("uz", Each([x_star, (x_star + x[-1]) / 2, *x_star + F.T / 64, *far])),
        }
        last = Approx(x[-1], error)
        least = confirm_minimum(oracle, self.objective, region, last, name, near=x_star)
        ends = Comparison(f"the last iterate of {name}", last, rounded(x_star))
        full_steps = [
            Comparison(f"the length of step {k}", rounded(lengths[k]), rounded(1.0))
            for k in range(len(lengths))
            if size(A @ v[k]) > error and self._passes_residual_test(A, b, x[k], v[k], w[k])
        ]
        return Observation(model, (ends, *full_steps, *least, *planted_well))


def _draw(function: str, choose: Choices) -> NewtonRun:
    d = choose.pick((2, 3, 4))
    A, F = full_rank_rows(choose, 1 + choose.below(min(d - 1, 2)), d)
    feasible = function == "newton_equality"
    heading = choose.direction(F.shape[1] if feasible else d)
    offset = F @ heading if feasible else heading
    loss = choose.pick(("square", "logistic", "log", "log_sum_exp", "log"))
    ridge = choose.pick((1.0, 0.1))
    if loss == "log":
        x_star = choose.entries((1.0, 0.25, 2.0, 0.125), d)
        offset = offset / max(1.0, (-offset / x_star).max() * 1.25)  # keeps the start positive
        objective = Objective(
            loss, frozen(np.eye(d)), frozen(0 * x_star), frozen(0 * x_star), ridge
        )
    else:
        x_star, rows = choose.array(d), choose.array(2, d)
        # Steep and from far away, a full Newton step overshoots.
        rows, offset = rows * choose.pick((1.0, 3.0)), offset * choose.pick((1.0, 3.0))
        shift = rows @ x_star + choose.array(2)
        objective = Objective(loss, frozen(rows), frozen(shift), frozen(0 * x_star), ridge)
    objective = objective.with_slope(x_star, -A.T @ choose.array(len(A)))
    if loss == "log" and not feasible:
        # The residual adds Ax - b to a gradient that is steep near the wall. Unless they are of
        # like size, a correct line search can take hundreds of steps from some first multipliers.
        A = 64 * A
    alpha, beta = choose.pick((0.25, 0.1, 0.45)), choose.pick((0.5, 0.8, 0.3))
    return NewtonRun(
        objective, frozen(A), frozen(x_star + offset), frozen(x_star), alpha, beta, (function,)
    )


def _in_a_trough(function: str, choose: Choices) -> NewtonRun:
    """A tilted wave, from so near a local minimiser that the Hessian stays positive."""
    d = choose.pick((2, 3, 4))
    A, F = full_rank_rows(choose, 1 + choose.below(min(d - 1, 2)), d)
    offset = (
        F @ choose.direction(F.shape[1]) if function == "newton_equality" else choose.direction(d)
    )
    return _trough(function, A, choose.entries((0.25, -0.5, 0.0), d), 0.4 * offset / size(offset))


def _trough(function: str, A: Any, x_star: Any, offset: Any) -> NewtonRun:
    zeros = np.zeros(len(x_star))
    wave = Objective("wave", frozen(np.eye(len(zeros))), frozen(zeros), frozen(zeros))
    points = frozen(x_star + offset), frozen(x_star)
    return NewtonRun(wave.with_slope(x_star, zeros), frozen(A), *points, functions=(function,))


def _leaves_domain(function: str, x0: Vector) -> NewtonRun:
    """10a - log a - log b on a + b = 1: the full Newton step lands where f is NaN."""
    a = (6 - 26**0.5) / 10
    objective = Objective("log", frozen(np.eye(2)), (0.0, 0.0), (10.0, 0.0))
    return NewtonRun(objective, ((1.0, 1.0),), x0, (a, 1 - a), functions=(function,))


def _overshoots(function: str) -> NewtonRun:
    """log(2 cosh a) + |x|²/20 on b = 0: from a = 2, full Newton steps swing for ever."""
    objective = Objective("log_sum_exp", ((1.0, 0.0), (-1.0, 0.0)), (0.0, 0.0), (0.0, 0.0), 0.1)
    return NewtonRun(objective, ((0.0, 1.0),), (2.0, 0.0), (0.0, 0.0), functions=(function,))


def _family(function: str, x0: Vector) -> Family:
    overshoots = _overshoots(function)
    cases = _leaves_domain(function, x0), overshoots, replace(overshoots, alpha=0.45, beta=0.8)
    trough = _trough(function, [[0.0, 1.0]], np.array([0.5, 0.0]), np.array([0.25, 0.0]))
    nonconvex = Family({(function,): partial(_in_a_trough, function)}, (trough,))
    return Family({(function,): partial(_draw, function)}, cases, wider={NONCONVEX: nonconvex})


FEASIBLE_NEWTON = _family("newton_equality", (0.5, 0.5))
INFEASIBLE_NEWTON = _family("newton_infeasible_start", (1.0, 1.0))

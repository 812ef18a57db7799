"""Central points of the reference's phase I, on constraints that may be infeasible."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from reference import linear
from reference._constraints import Constraints
from reference.phase_one import PhaseOne, Relaxed
from theorems.implementation import Implementation
from theorems.instances.barriers import corner
from theorems.instances.choices import Choices, Vector, frozen
from theorems.instances.family import NONCONVEX, Comparison, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.objectives import Quadratic, Quadratics, triple
from theorems.instances.programs import Program
from theorems.proof.numeric import Batched, Each, Model
from theorems.proof.tolerance import REFERENCE_ACCURACY, SOLVER_ALLOWANCE, Approx, rounded, size

__all__ = ["PHASE_ONE_ANSWERS", "PHASE_ONE_POINTS", "PhaseOnePoint"]


@dataclass(frozen=True)
class PhaseOnePoint:
    """Phase I's answer from near `guess`, or its point number `row`.

    Every g_j is raised by `tightening`, which may leave no feasible point.
    """

    program: Program
    guess: Vector
    row: int | None = None
    tightening: float = 0.0
    functions = ()

    @property
    def constraints(self) -> list[Quadratic]:
        return [replace(g, constant=g.constant + self.tightening) for g in self.program.constraints]

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        point, weights = _run(self)
        truth = oracle.central_point(self._as_program(point, weights), point.tau)
        found = np.append(point.x, point.s)
        ours = Approx(found, REFERENCE_ACCURACY * SOLVER_ALLOWANCE * size(1.0, found))
        error = min(ours.error, size(found - truth.value) + truth.error)
        leash = point.leash.anchor, float(point.leash.length)
        model = self.model(Approx(found, error), weights, *leash, float(point.tau))
        subject = f"phase I's central point at τ = {point.tau:g}"
        return Observation(model, (Comparison(subject, ours, truth, "phase_one"),))

    def model(self, point: Approx, weights: Vector, anchor: Any, leash: float, tau: float) -> Model:
        """At a stationary point (x, s) of the relaxed problem."""
        program, x, s = self.program, point.value[:-1], point.value[-1]
        (A, b), g, x0 = program.equalities, Quadratics(self.constraints), np.array(program.x0)
        rivals = [x0, np.array(program.x_star), x, 2 * x - anchor]
        return {
            "g": Batched(g.value),
            "grad_g": Batched(g.gradient),
            "m": len(weights),
            "constraint": Each(range(1, len(weights) + 1)),
            "weight": lambda j: Approx(weights[j.value - 1], 0.0),
            "A": A,
            "b": b,
            "pinv_of_transpose": np.linalg.pinv(A.T),
            "anchor": anchor,
            "leash": leash,
            "tau": tau,
            "x": Approx(x, point.error),
            "relaxation": Approx(float(s), point.error),
            **dict.fromkeys("uz", Each(rivals)),
            # Each rival's own least level is the one that tests a bound hardest.
            "level": Each([self._level(z, weights) + 1e-6 for z in rivals]),
        }

    def _level(self, x: np.ndarray, weights: Vector) -> float:
        return max(float(g.value(x)) / w for g, w in zip(self.constraints, weights, strict=True))

    def _as_program(self, point: Relaxed, weights: Vector) -> Program:
        """The relaxed problem in (x, s), with the leash as a part of its objective."""
        stiffness, anchor = 1 / (point.tau * point.leash.length**2), point.leash.anchor
        start = frozen(np.append(anchor, self._level(anchor, weights) + 1))

        def lifted(g: Quadratic, slope: float) -> Quadratic:
            return Quadratic((*g.c, slope), g.constant, frozen(np.pad(g.Q, (0, 1))) if g.Q else ())

        leash = Quadratic(frozen(-stiffness * anchor), 0.0, frozen(stiffness * np.eye(len(anchor))))
        relaxed = tuple(lifted(g, -w) for g, w in zip(self.constraints, weights, strict=True))
        rows = tuple((*row, 0.0) for row in self.program.A)
        # A central point's certificate reads neither an optimum nor a diameter.
        return Program(lifted(leash, 1.0), relaxed, start, start, np.inf, rows)


@dataclass(frozen=True)
class Stuck:
    """3/2 - x²/2 <= 0 and x <= 0 hold at -3, yet their maximum has a local minimum of 1 at 1."""

    tau: float
    functions = ()

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        constraints = Quadratic((0.0,), 1.5, ((-1.0,),)), Quadratic((1.0,))
        problem = PhaseOnePoint(
            Program(Quadratic((0.0,)), constraints, (-2.0,), (-3.0,), np.inf), ()
        )
        point = rounded([1.0, 1 + 2 / self.tau])
        return Observation(problem.model(point, (1.0, 1.0), np.ones(1), 1.0, self.tau))


@lru_cache(maxsize=512)  # The claims share their instances, and the oracle may put one off.
def _run(instance: PhaseOnePoint) -> tuple[Relaxed, Vector]:
    guess = instance.program.onto_equalities(np.array(instance.guess))
    triples = [triple(g) if g.Q else linear(g.c, g.constant) for g in instance.constraints]
    phase_one = PhaseOne(Constraints(triples, len(guess)), *instance.program.equalities, guess)
    if instance.row is None:
        point = phase_one.solve()
    else:
        *_, point = islice(phase_one.path(), instance.row + 1)
    return point, frozen(phase_one.weights)


def _answer(choose: Choices) -> PhaseOnePoint:
    program = Program.draw(choose)
    return PhaseOnePoint(program, frozen(np.array(program.x0) + choose.array(len(program.x0))))


def _on_the_way(choose: Choices) -> PhaseOnePoint:
    row, tightening = choose.pick((2, 0, 1, 3)), choose.pick((0.0, 0.5, 3.0))
    return replace(_answer(choose), row=row, tightening=tightening)


# The orthant is unbounded: without the leash, its relaxed problem has no central point.
_ORTHANT = PhaseOnePoint(corner(2), (-1.0, -2.0))
PHASE_ONE_ANSWERS = Family({(): _answer}, (_ORTHANT,))
PHASE_ONE_POINTS = Family(
    {(): _on_the_way},
    tuple(replace(_ORTHANT, row=n) for n in range(3)),
    wider={NONCONVEX: Family({}, (Stuck(10.0),))},
)

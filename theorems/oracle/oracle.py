"""The questions that instances ask, each answered once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from theorems.instances.choices import Vector
from theorems.instances.objectives import Objective, triple
from theorems.instances.programs import Program
from theorems.instances.sets import ConvexSet
from theorems.oracle import certificates
from theorems.oracle.certificates import Uncertified
from theorems.proof.tolerance import CERTIFIED, Approx, size

Extra = TypeVar("Extra")
remembered = lru_cache(maxsize=8192)  # Claims that share a family ask the same questions.


def _certified(answers: Iterable[tuple[Extra, Approx]], scale: float) -> tuple[Extra, Approx]:
    with np.errstate(all="ignore"):
        for extra, answer in answers:
            if answer.error <= CERTIFIED * max(scale, size(answer.value)):
                return extra, answer
    raise Uncertified("no solver's answer passed its certificate")


def _solvers() -> Any:
    from theorems.oracle import solvers  # Importing cvxpy takes a second.

    return solvers


@dataclass(frozen=True)
class Oracle:
    """By default cvxpy finds every candidate.

    Given `propose(function_name, *arguments)`, cvxpy is never imported: projections and central
    points come from there and must pass the same certificates, and optima go unconfirmed.
    """

    propose: Callable[..., Any] | None = None

    @remembered
    def nearest_point(self, region: ConvexSet, point: Vector) -> Approx:
        v = np.array(point)
        if self.propose is None:
            candidates = _solvers().nearest_point(region, v)
        else:
            candidates = [self.propose(region.function, v, *region.arguments.values())]
        answers = ((None, certificates.nearest_point(region, v, x)) for x in candidates)
        return _certified(answers, size(1.0, v, region.extent))[1]

    @remembered
    def minimum(
        self, objective: Objective, region: ConvexSet, reach: float
    ) -> tuple[Any, Approx] | None:
        """A minimiser and its value, among the points with coordinates up to `reach`."""
        if self.propose is not None:
            return None
        d = len(objective.tilt)
        span = min(region.diameter, 2 * reach * d**0.5)
        answers = (
            certificates.least_value(objective, region, span, x, duals)
            for x, duals in _solvers().minimiser(objective, region, reach)
        )
        return _certified(answers, size(1.0, span * size(objective.tilt, objective.A)))

    @remembered
    def optimal_value(self, program: Program) -> Approx | None:
        if self.propose is not None:
            return None
        answers = (
            (None, certificates.optimal_value(program, program.diameter, x, multipliers))
            for x, multipliers in _solvers().optimum(program)
        )
        return _certified(answers, size(1.0, program.diameter * size(program.objective.c)))[1]

    @remembered
    def central_point(self, program: Program, tau: float) -> Approx:
        """Of the logarithmic barrier."""
        if self.propose is None:
            candidates = _solvers().central_point(program, tau)
        else:
            functions = triple(program.objective), list(map(triple, program.constraints))
            start = np.array(program.x0)
            candidates = [
                self.propose("central_point", *functions, start, tau, *program.equalities)
            ]
        answers = ((None, certificates.central_point(program, tau, x)) for x in candidates)
        return _certified(answers, 1.0)[1]

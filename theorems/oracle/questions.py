"""The kinds of question, each with its certificate. `solvers` has the cvxpy problem of each."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from theorems.instances.objectives import Objective
from theorems.instances.programs import Program
from theorems.instances.sets import ConvexSet
from theorems.oracle import certificates
from theorems.proof.tolerance import Approx, size


class Answer(NamedTuple):
    certified: Approx
    doubt: float  # its proven error, relative to the data
    minimiser: Any = None

    @classmethod
    def of(cls, certified: Approx, scale: Any, minimiser: Any = None) -> Answer:
        doubt = float(np.max(certified.error / scale))
        return cls(certified, np.inf if np.isnan(doubt) else doubt, minimiser)


class Question(ABC):
    @property
    def sort(self) -> Hashable:
        """Questions of one class and sort can share a cvxpy problem."""
        return None

    @abstractmethod
    def certify(self, candidate: Any) -> Answer: ...


@dataclass(frozen=True)
class Nearest(Question):
    region: ConvexSet
    data: bytes
    count: int

    @cached_property
    def points(self) -> Any:
        return np.frombuffer(self.data).reshape(self.count, -1)

    @cached_property
    def scales(self) -> Any:
        """A column with the size of each point's problem."""
        return abs(self.points).max(1, keepdims=True, initial=max(1.0, self.region.extent))

    @property
    def sort(self) -> bool:
        return self.region.constraints.ball is None

    def certify(self, candidate: Any) -> Answer:
        found = certificates.nearest_point(self.region, self.points, candidate)
        return Answer.of(found, self.scales[:, 0])


@dataclass(frozen=True)
class Minimum(Question):
    objective: Objective
    region: ConvexSet
    reach: float

    @property
    def sort(self) -> tuple[str, bool]:
        return self.objective.loss, self.objective.l1 > 0

    def certify(self, candidate: Any) -> Answer:
        A, _, tilt = self.objective.arrays
        span = min(self.region.diameter, 2 * self.reach * len(tilt) ** 0.5)
        x, value = certificates.least_value(self.objective, self.region, span, *candidate)
        return Answer.of(value, size(1.0, span * size(tilt, A), value.value), x)


@dataclass(frozen=True)
class Optimum(Question):
    program: Program

    def certify(self, candidate: Any) -> Answer:
        value = certificates.optimal_value(self.program, self.program.diameter, *candidate)
        return Answer.of(value, size(_spread(self.program), value.value))


@dataclass(frozen=True)
class CentralPoint(Question):
    program: Program
    tau: float

    def certify(self, candidate: Any) -> Answer:
        x = certificates.central_point(self.program, self.tau, candidate)
        return Answer.of(x, size(1.0, x.value))


@dataclass(frozen=True)
class InverseCentralValue(Question):
    program: Program
    tau: float

    def certify(self, candidate: Any) -> Answer:
        value = certificates.inverse_central_value(self.program, self.tau, candidate)
        return Answer.of(value, size(_spread(self.program), value.value))


def _spread(program: Program) -> float:
    return max(1.0, program.diameter * size(program.objective.c))

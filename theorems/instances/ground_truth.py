"""What an instance may ask of the oracle, and how it holds an answer to the reply."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from theorems.proof.tolerance import Approx

if TYPE_CHECKING:
    from theorems.instances.choices import Vector
    from theorems.instances.objectives import Objective
    from theorems.instances.programs import Program
    from theorems.instances.sets import ConvexSet

__all__ = ["Comparison", "GroundTruth"]


class GroundTruth(Protocol):
    """`theorems.oracle.Oracle` is one. An optimum is None where the oracle has no solver.

    Ask before running anything that takes long: a question may be put off so as to be solved
    with others, and `observe` is then called again.
    """

    def nearest_point(self, region: ConvexSet, point: Vector) -> Approx: ...

    def nearest_points(self, region: ConvexSet, points: Any) -> Approx: ...

    def minimum(
        self, objective: Objective, region: ConvexSet, reach: float
    ) -> tuple[Any, Approx] | None: ...

    def optimal_value(self, program: Program) -> Approx | None: ...

    def central_point(self, program: Program, tau: float) -> Approx: ...

    def inverse_central_value(self, program: Program, tau: float) -> Approx | None: ...


class Comparison(NamedTuple):
    subject: str
    ours: Approx
    truth: Approx
    # The function that returned `ours`, if `truth` is the oracle's. Only such a comparison makes
    # an instance count as confirmed.
    confirms: str = ""

    @property
    def tolerance(self) -> Any:
        return self.ours.error + self.truth.error

    @property
    def agrees(self) -> bool:
        ours, truth = self.ours.value, self.truth.value
        if np.shape(ours) != np.shape(truth):
            return False
        close = abs(ours - truth) <= self.tolerance
        return bool(np.count_nonzero(close) == np.size(close))

"""What projected gradient, subgradient and online runs have in common."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Vector
from theorems.instances.ground_truth import Comparison, GroundTruth
from theorems.instances.objectives import Objective
from theorems.instances.set_model import members, set_model
from theorems.instances.sets import ConvexSet
from theorems.proof.numeric import Each, Table
from theorems.proof.tolerance import Approx, size

DIMENSIONS = (1, 2, 3, 2, 5)
HORIZONS = (1, 2, 3, 5, 8)
# A rate of the wrong order holds for a while, given a large enough constant.
LONG = 1000


def planted(
    choose: Choices, region: ConvexSet, losses: Sequence[str], ridge: float = 0.0
) -> tuple[Objective, Any, Any]:
    """An objective, its minimiser over the set, and a start in the set."""
    x_star, normal = region.plant(choose)
    objective = Objective.draw(choose, losses, x_star, ridge).with_slope(x_star, -normal)
    x0 = region.plant(choose)[0]
    # Plain choices often coincide, and a run at rest shows little.
    if size(x0 - x_star) <= 1e-5 * size(1e-3, x_star):
        x0 = region.pull_inside(x_star - choose.direction(len(x0)))
    return objective, x_star, x0


class Run:
    """Of one function for T + 1 steps: one more than the horizon, as some proofs look ahead."""

    def __init__(
        self, impl: Implementation, function: str, region: ConvexSet, x0: Vector, T: int
    ) -> None:
        self._impl, self._function, self._region = impl, function, region
        self._x0, self._T, self._sets = x0, T, set_model(impl)

    def iterates(self, direction: Any, *steps: Any) -> Any:
        """x_0 .. x_{T+1}."""
        project = self._sets["projections"].onto(self._region)
        shape = self._T + 2, len(self._x0)
        return self._impl.array(
            self._function, shape, direction, project, np.array(self._x0), *steps
        )

    def model(self, iterates: Any, moves: Any, *comparators: Any) -> dict[str, Any]:
        """Each iterate is held to the oracle's projection of the one before, less its move."""
        region, T = self._region, self._T
        error = self._impl.accuracy(self._function) * size(1.0, iterates, moves, region.extent)
        self._sets["projections"].expect(
            self._function, region, iterates[:-1] - moves[: T + 1], Approx(iterates[1:], 2 * error)
        )
        inside = Each(members(region, *comparators))
        return {
            **self._sets,
            "X": region,
            "d": len(self._x0),
            "start": self._x0,
            "x": Table(iterates, error),
            "T": T,
            "t": Each(range(T)),
            "n": Each(range(T + 1)),
            "z": inside,
            "u": inside,
        }


def last_step(model: dict[str, Any], move: Any) -> Comparison:
    """The claims hold x_1 .. x_T to the update rule. This does the same for x_{T+1}."""
    x, error = model["x"].values, model["x"].error
    before = Approx(x[-2] - move, error)
    return Comparison(
        "the last iterate", Approx(x[-1], error), model["P"](Approx(model["X"], 0.0), before)
    )


def confirm_minimum(
    oracle: GroundTruth,
    objective: Objective,
    region: ConvexSet,
    x: Approx,
    returned_by: str = "",
    near: Any = None,
) -> tuple[Comparison, ...]:
    """That no point has a lower value than x, in a box well beyond x or the point `near`."""
    reach = 1 + 2 * round(size(x.value if near is None else near))
    if (found := oracle.minimum(objective, region, reach)) is None:
        return ()
    ours = objective.model["f"](Approx(x.value, x.error + np.zeros(x.value.shape)))
    return (Comparison("the optimal value", ours, found[1], returned_by),)

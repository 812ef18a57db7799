"""What projected gradient, subgradient and online runs have in common."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Vector
from theorems.instances.family import Comparison
from theorems.instances.objectives import Objective
from theorems.instances.set_model import members, set_model
from theorems.instances.sets import ConvexSet
from theorems.oracle import Oracle
from theorems.proof.numeric import Each, Table
from theorems.proof.tolerance import Approx, size

DIMENSIONS = (1, 2, 3, 2, 5)
HORIZONS = (1, 2, 3, 5, 8)


def planted(
    choose: Choices, region: ConvexSet, losses: Sequence[str], ridge: float = 0.0
) -> tuple[Objective, Any, Any]:
    """An objective, its minimiser over the set, and a start in the set."""
    x_star, normal = region.plant(choose)
    objective = Objective.draw(choose, losses, x_star, ridge).with_slope(x_star, -normal)
    x0 = region.plant(choose)[0]
    if np.allclose(x0, x_star):  # Plain choices often coincide, and a run at rest shows little.
        x0 = region.pull_inside(x_star - choose.direction(len(x0)))
    return objective, x_star, x0


def run_model(
    impl: Implementation,
    function: str,
    region: ConvexSet,
    x0: Vector,
    iterates: Any,
    moves: Any,
    *comparators: Any,
) -> dict[str, Any]:
    """The iterates x_0 .. x_{T+1}: one more than the horizon, as some proofs look a step ahead."""
    T = len(iterates) - 2
    error = impl.accuracy(function) * size(1.0, iterates, moves, region.extent)
    inside = Each(members(region, *comparators))
    return {
        **set_model(impl),
        "X": region,
        "d": len(x0),
        "start": x0,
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
    oracle: Oracle, objective: Objective, region: ConvexSet, x: Approx
) -> tuple[Comparison, ...]:
    """That no point has a lower value than x."""
    found = oracle.minimum(objective, region, 1 + 2 * round(size(x.value)))
    ours = objective.model["f"](Approx(x.value, np.broadcast_to(x.error, x.value.shape)))
    return () if found is None else (Comparison("the optimal value", ours, found[1]),)

"""Problems on which a method does as badly as it can. Random problems come nowhere near.

Each has its minimiser at 0. The convex ones start at distance 1 or less, with L = 1 or
subgradients of length 1.
"""

from typing import Any, TypeAlias

import numpy as np

from theorems.instances.choices import Matrix, Vector, frozen
from theorems.instances.objectives import Objective
from theorems.instances.sets import Box, ConvexSet, L2Ball, Orthant

Problem: TypeAlias = tuple[Objective, ConvexSet, Vector, Vector]  # ..., the start, the minimiser


def staircase(T: int) -> Problem:
    """max_i x_i on the orthant. A step of 1/√T zeroes one coordinate, so f stays at 1/√T."""
    zeros = frozen(np.zeros(T))
    objective = Objective("maximum", frozen(np.eye(T)), zeros, zeros)
    return objective, Orthant(T), frozen(np.full(T, T**-0.5)), zeros


def ramp(total_step: float) -> Problem:
    """A slope so gentle that the steps cover half the distance: the gap is 1/(4 total_step)."""
    return Objective.linear([1 / (2 * total_step)]), Orthant(1), (1.0,), (0.0,)


def parabola(mu: float) -> Problem:
    """μx²/2, where a step of 1 shrinks the distance by exactly 1 - μ."""
    return Objective("square", ((0.0,),), (0.0,), (0.0,), mu), Box((-1.0,), (1.0,)), (1.0,), (0.0,)


def hinge(slope: float, mu: float = 0.0) -> Problem:
    """max(x, -slope x) + μx²/2. The iterates hop over the kink, a good part of a step each way.

    It is within a small factor of the worst at any horizon, in one dimension.
    """
    objective = Objective("maximum", ((1.0,), (-slope,)), (0.0, 0.0), (0.0,), mu)
    return objective, Box((-1.0,), (1.0,)), (0.99,), (0.0,)


def huber(mu: float) -> Problem:
    """A slope that flattens at a third of the way out, so that one step gains least."""
    return (
        Objective("huber", ((3.0,),), (0.0,), (0.0,), 9 * mu),
        Box((-1.0,), (1.0,)),
        (1.0,),
        (0.0,),
    )


def hump(start: float) -> Problem:
    """1 - cos x + x/4 on [0, 5], with L = 1. From beyond the top, descent is trapped at 5."""
    return Objective("wave", ((1.0,),), (0.0,), (0.25,)), Box((0.0,), (5.0,)), (start,), (0.0,)


def summit() -> Problem:
    """1 - cos(x + 3) on [0, 1/4], which is nearly flat there and steep further out."""
    return Objective("wave", ((1.0,),), (-3.0,), (0.0,)), Box((0.0,), (0.25,)), (0.25,), (0.0,)


def pyramid(T: int) -> Problem:
    """|x|²/2 + max_k s_k·x, against the steps 2/(k + 2).

    The iterates zigzag about the minimiser at a little over half a step's distance, each on a new
    face s_k whose subgradient has length 1. One more face runs just under them all, and so
    holds up the value at their average.
    """
    steps, axes = 2 / (np.arange(T + 1) + 2), np.eye(T + 1)
    r = 0.4 * steps**2  # the squared distances
    heights = ((1 - 2 * steps[:-1]) * r[:-1] + steps[:-1] ** 2 - r[1:]) / (2 * steps[:-1])
    x, iterates, faces = r[0] ** 0.5 * axes[0], [], []
    for k, height in enumerate(heights):
        spare = 1 - r[k] - 2 * height - height**2 / r[k]
        faces.append(height / r[k] * x + spare**0.5 * axes[k + 1])
        iterates.append(x)
        x = x - steps[k] * (x + faces[-1])
    floor = np.linalg.lstsq(np.array(iterates), 0.999 * heights, rcond=None)[0]
    A = np.vstack([*faces, floor, 0 * x])
    objective = Objective("maximum", frozen(A), frozen(np.zeros(len(A))), frozen(0 * x), ridge=1.0)
    return objective, L2Ball(T + 1, 2.0), frozen(iterates[0]), frozen(0 * x)


def feint(steps: Any) -> tuple[ConvexSet, Vector, Matrix]:
    """A disc of diameter 1, a start, and linear losses for a learner who takes these steps.

    They send it to and fro along the rim, and only at the very end across to the far side,
    so it pays for every step and for the whole distance.
    """
    feints = int(np.flatnonzero(np.cumsum(steps[::-1])[::-1] >= 1).max(initial=0))
    angles = [np.arcsin(steps[0]) * bool(feints)]
    for step in steps[:feints]:
        angles.append(angles[-1] - np.sign(angles[-1]) * 2 * np.arcsin(step))
    rim = np.column_stack([np.cos(angles), np.sin(angles)]) / 2
    across = rim[-1] - (-0.5, 0.0)
    pushes = np.vstack([-np.diff(rim, axis=0), *[across] * (len(steps) - feints)])
    directions = pushes / np.linalg.norm(pushes, axis=1, keepdims=True)
    return L2Ball(2, 0.5), frozen(rim[0]), frozen(directions)

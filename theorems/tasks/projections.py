"""The seven projections."""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any

import numpy as np

from theorems.tasks.calling.reading import Arguments
from theorems.tasks.specification import Attempt, Example, Specification, differs, example

__all__ = ["TASKS"]

INSIDE = "A point of the set is its own projection."
DEFAULT = "The radius is 1 unless it is given."
_BASICS = ("fact_4_1_i", "projection_optimality")


def _projection(
    name: str, parameters: str, of: str, contains: Callable[..., Any], **rest: Any
) -> Specification:
    """`contains(x, error, ...)` tells if x is nearly in the set. The rest are the task's."""

    def judge(attempt: Attempt) -> str:
        v, *data = (attempt.given[name] for name in task.signature.parameters)
        error = attempt.error(v, attempt.given.get("radius", 1.0))
        if not differs(attempt.answer, attempt.truth, error):
            return ""
        if not differs(attempt.answer, attempt.truth, 1000 * error):
            return f"That is near, but an entry is off by more than the {error:.0e} allowed."
        if not differs(v, attempt.truth, error):
            return "The given point is in the set already, so it should stay where it is."
        if not contains(attempt.answer, len(v) * error, *data):
            return f"That point is not in the set, which is all x with {of.partition('. ')[0]}."
        return "That point is in the set, but is not the nearest to the given one."

    text = f"Return the point nearest to v among those with {of}."
    rest = {"basics": _BASICS, "instances": 4, "screened": 42, **rest}
    task = Specification(name, parameters, text, judge, **rest)
    return task


def _vertices(given: Arguments) -> Iterator[Any]:
    d, radius = len(given["v"]), given["radius"]
    for sign in (1, -1):
        yield from sign * radius * np.eye(d)
        yield np.full(d, sign * radius / d)


def _rescalings(given: Arguments) -> Iterator[Any]:
    v, radius = given["v"], given["radius"]
    positive = np.maximum(v, 0)
    yield from (positive, np.clip(v, 0, radius), np.clip(v, -radius, radius))
    yield from (radius * w / abs(w).sum() for w in (v, abs(v), positive, np.exp(v - v.max())))
    yield v + (radius - v.sum()) / len(v)


def _middle(given: Arguments) -> Any:
    return 0 * given["v"] if given["center"] is None else given["center"]


def _corners(given: Arguments) -> Iterator[Any]:
    yield from (given["lower"], given["upper"], (given["lower"] + given["upper"]) / 2)
    yield np.clip(0, given["lower"], given["upper"])


_WHOLE = np.array([2, 2, 0])
# Huge values come last: they are what hangs a bisection, and a hang ends the checks.
_BEYOND_THE_NOTES: list[Example] = [
    example("an integer array", v=_WHOLE, radius=1.0),
    example("radius 0", v=[1, -2], radius=0.0),
    example("huge values", v=[1e16, 1e16, 0], radius=1.0),
    example("huge values", v=[1e308, 1e308], radius=1.0),
]

SIMPLEX = _projection(
    "project_simplex",
    "v, radius=1.0",
    "x >= 0 and sum(x) = radius",
    lambda x, error, radius: x.min() >= -error and abs(x.sum() - radius) <= error,
    optional=("radius",),
    public=[
        example(v=[0.4, 0.5, 0.6], radius=1.0),
        example(v=[0.8, 0.6], radius=1.0),
        example(v=[-1, 0.5], radius=1.0),
        example(v=[3, 3, -2], radius=2.0),
        example(v=[2.5, 0.25, 1.5], radius=3.0),
        example(v=[-4], radius=1.0),
    ],
    clauses=[
        example(DEFAULT, v=[1, 0.5, -1], corner=True),
        example(INSIDE, v=[0.5, 0, 1.5], radius=2.0),
        example(
            "The entries sum to the radius, even if v's sum is less.", v=[0.25, 0.5], radius=2.0
        ),
        example("No entry is negative, even if v has the right sum.", v=[2, 2, -3], radius=1.0),
        example("All of v may be negative.", v=[-1, -1.5, -4], radius=1.0),
        example("Entries may be equal.", v=[2, 1, 2, 1, 1], radius=3.0),
        example("v may have one entry.", v=[3], radius=0.5),
        example("v may have many entries.", v=np.arange(60.0)[::-1] % 7, radius=150.0),
    ],
    constants=_vertices,
    shortcuts=_rescalings,
    basics=("fact_4_9", "lemma_4_11", "lemma_4_10", "lemma_4_12", *_BASICS),
    robustness=_BEYOND_THE_NOTES,
)

L1_BALL = _projection(
    "project_l1_ball",
    "v, radius=1.0",
    "sum(|x|) <= radius",
    lambda x, error, radius: abs(x).sum() <= radius + error,
    optional=("radius",),
    public=[
        example(v=[0.2, -0.1], radius=1.0),
        example(v=[0, -2], radius=1.0),
        example(v=[2, 1.5], radius=1.0),
        example(v=[-3, 2.5, 0.1], radius=2.0),
        example(v=[3, 2, 0.5], radius=4.0),
    ],
    clauses=[
        example(DEFAULT, v=[1, -0.5, 0], corner=True),
        example(INSIDE, v=[1, -0.5], radius=2.0),
        example(INSIDE, v=[1.5, -0.5], radius=2.0),
        example("Entries of opposite signs do not cancel.", v=[2, -2], radius=1.0),
        example("The ball is that of the sum of magnitudes.", v=[0.75, 0.5], radius=1.0),
        example("The radius may be below 1.", v=[0.5, -0.375], radius=0.25),
        example("v may have one entry.", v=[-3], radius=2.0),
    ],
    constants=_vertices,
    shortcuts=_rescalings,
    basics=(
        *("fact_4_6_signs", "fact_4_6_inside", "fact_4_6_scaling"),
        *("fact_4_7_i", "fact_4_7_ii", "fact_4_9", *_BASICS),
    ),
    robustness=_BEYOND_THE_NOTES,
)

L2_BALL = _projection(
    "project_l2_ball",
    "v, radius=1.0, center=None",
    "|x - center| <= radius. A center of None is the origin",
    lambda x, error, r, center: np.linalg.norm(x - (0 if center is None else center)) <= r + error,
    optional=("radius", "center"),
    public=[
        example(v=[3, 4], radius=1.0, center=None),
        example(v=[0.3, 0.4], radius=1.0, center=None),
        example(v=[0, 0], radius=1.0, center=None),
        example(v=[0, 6, 8], radius=5.0, center=None),
        example(v=[5, 1], radius=2.0, center=[1, -2]),
    ],
    clauses=[
        example("The ball is the unit ball at the origin by default.", v=[-4, 3], corner=True),
        example("A center of None is the origin.", v=[-8, 6], radius=2.0, center=None),
        example(INSIDE, v=[4, 5], radius=5.0, center=[1, 1]),
        example(INSIDE, v=[11, 1], radius=2.0, center=[10, 0]),
        example("The origin may be outside the ball.", v=[0, 0], radius=1.0, center=[3, 4]),
        example("Some of the center may be 0.", v=[3, 6], radius=0.5, center=[0, 2]),
        example("The radius may be below 1.", v=[0.6], radius=0.5, center=None),
    ],
    constants=lambda given: [_middle(given), *(_middle(given) + x for x in _vertices(given))],
    robustness=_BEYOND_THE_NOTES,
)

BOX = _projection(
    "project_box",
    "v, lower, upper",
    "lower <= x <= upper in every coordinate. A bound may be infinite",
    lambda x, error, lower, upper: np.all((lower - error <= x) & (x <= upper + error)),
    public=[
        example(v=[2, -3, 0.5], lower=[0, -1, 0], upper=[1, 1, 1]),
        example(v=[-7, 9], lower=[-inf, 2], upper=[0, inf]),
    ],
    clauses=[
        example(INSIDE, v=[1, 4], lower=[1, 2], upper=[3, 4]),
        example("Each coordinate has its own bounds.", v=[0, 0], lower=[1, -3], upper=[2, -2]),
        example("The two bounds may be equal.", v=[5, -5, 2], lower=[1, 2, 0], upper=[1, 2, 3]),
        example(
            "A bound may be infinite.",
            v=[-3, 5, 2e12, 7],
            lower=[-inf, -inf, 0, -inf],
            upper=[1, 1, inf, inf],
        ),
        example(
            "A bound may be infinite.", v=[-3, 5, -2], lower=[-inf, -inf, 0], upper=[1, 1, inf]
        ),
    ],
    constants=_corners,
    robustness=[example("an integer array", v=_WHOLE, lower=[0.5] * 3, upper=[1.5] * 3)],
)

ORTHANT = _projection(
    "project_nonnegative",
    "v",
    "x >= 0",
    lambda x, error: x.min() >= -error,
    public=[example(v=[1, -2, 0]), example(v=[-0.5])],
    clauses=[
        example(INSIDE, v=[0, 3, 1e-4]),
        example("All of v may be negative.", v=[-1, -2]),
        example("A small negative entry is negative too.", v=[-1e-4, 2, -3]),
    ],
)

AFFINE = _projection(
    "project_affine",
    "v, A, b",
    "A @ x = b. A has full row rank",
    lambda x, error, A, b: np.all(abs(A @ x - b) <= error * abs(A).sum(axis=1)),
    public=[
        example(v=[0, 0], A=[[1, 1]], b=[1]),
        example(v=[1, 2, 3], A=[[1, 0, 2], [1, 1, 0]], b=[1, -1]),
    ],
    clauses=[
        example(INSIDE, v=[3, -1], A=[[1, 2]], b=[1]),
        example("b may be 0.", v=[3, 1], A=[[1, -1]], b=[0]),
        example("A may be square.", v=[5, 5], A=[[1, 2], [0, 1]], b=[1, 1]),
        example("v may meet only some rows.", v=[1, 0, 0], A=[[1, 1, 0], [0, 1, 1]], b=[1, 3]),
        example("The entries of A may be small.", v=[2, 1], A=[[1e-4, 1e-4]], b=[1e-4]),
    ],
    constants=lambda given: [np.linalg.pinv(given["A"]) @ given["b"]],
    robustness=[
        example("an integer array", v=_WHOLE, A=np.array([[1, 1, 1]]), b=np.array([2])),
        example("dependent rows", v=[0, 0], A=[[1, 1], [2, 2]], b=[1, 2]),
    ],
)

ELLIPSOID = _projection(
    "project_ellipsoid",
    "v, Q",
    "x @ Q @ x <= 1. Q is symmetric and positive definite",
    lambda x, error, Q: np.sqrt(x @ Q @ x) <= 1 + error * np.sqrt(np.trace(Q)),
    public=[
        example(v=[4, 2], Q=[[0.0625, 0], [0, 0.25]]),
        example(v=[0.1, 0.2], Q=[[2, 1], [1, 3]]),
        example(v=[2, -1], Q=[[2, 1], [1, 3]]),
    ],
    clauses=[
        example(INSIDE, v=[0, 0], Q=[[2, 1], [1, 3]]),
        example(INSIDE, v=[2, 0], Q=[[0.25, 0], [0, 4]]),
        example("Q need not be diagonal.", v=[1, 1], Q=[[2, 1], [1, 3]]),
        example("Q need not be diagonal.", v=[1, 2, 3], Q=[[2, 1, 0], [1, 3, 1], [0, 1, 5]]),
        example("v may be far from the set.", v=[3000, 4000], Q=[[0.01, 0], [0, 0.04]]),
        example("v may be just outside the set.", v=[0.71, 0.355], Q=[[1, 0], [0, 4]]),
    ],
    shortcuts=lambda given: [given["v"] / np.sqrt(given["v"] @ given["Q"] @ given["v"])],
    robustness=[example("an integer array", v=_WHOLE, Q=np.diag([1, 2, 3]))],
)

TASKS = (SIMPLEX, L1_BALL, L2_BALL, BOX, ORTHANT, AFFINE, ELLIPSOID)

"""The barrier method on linear and quadratic programs that are given as matrices.

Each program is built around its optimum. Where every constraint is active there, a central point
is m/τ above it, so stopping one centring early misses the tolerance.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from theorems.proof.tolerance import ROUNDING, size
from theorems.tasks.barriers import INEXACT_CENTRING
from theorems.tasks.calling.reading import Arguments
from theorems.tasks.newton import ACCURACY, misses_equations
from theorems.tasks.specification import Attempt, Example, Pick, Specification, example

__all__ = ["TASKS"]

_TOLERANCES = (0.0027, 0.0013, 7e-4, 3.7e-4, 1.7e-4, 4.3e-5)
# So close together that one of them falls just below m/τ, whatever a method's schedule.
_LADDER = (0.0017, 0.0011, 7e-4, 4.6e-4, 2.9e-4, 1.9e-4, 3e-7)
_GAP = "With m inequalities, the central point for tau may be a full m / tau above the optimum."
_WITHIN = (
    "Return a feasible point whose value is within `tolerance` of the optimal value. Centre until "
    "half the squared Newton decrement is below 1e-8."
)


def _value(given: Arguments, x: Any) -> float:
    return float(given["c"] @ x + (x @ given["Q"] @ x / 2 if "Q" in given else 0))


def _judge_gap(attempt: Attempt) -> str:
    given, x, error = attempt.given, attempt.answer, attempt.error(attempt.given["x0"])
    A, b, tolerance = given["A"], given["b"], given["tolerance"]
    if "Q" in given and np.any(A @ x - b > error * abs(A).sum(axis=1)):
        return "That point does not satisfy A @ x <= b."
    if "Q" not in given and (x.min() < -error or misses_equations(A, b, x, error)):
        return f"That point does not satisfy {'x >= 0' if x.min() < -error else 'A @ x = b'}."
    gap = _value(given, x) - _value(given, attempt.truth)
    if gap > INEXACT_CENTRING * tolerance:
        return f"Its value is {gap:.3g} above the optimal value, and tolerance is {tolerance:g}."
    return ""


def _judge_centre(attempt: Attempt) -> str:
    given = attempt.given
    A, b, tau = given["A"], given["b"], given["tau"]
    if np.any(A @ attempt.answer >= b):
        return "That point is not strictly inside A @ x <= b: a step has left the barrier's domain."
    found, least = (
        tau * _value(given, x) - np.log(b - A @ x).sum() for x in (attempt.answer, attempt.truth)
    )
    # The decrement only estimates the excess, and may be that of f + B/τ.
    if found - least > 2 * given["tolerance"] * max(1.0, tau) + ROUNDING * size(least):
        return f"The function is {found - least:.3g} above its minimum there."
    return ""


def _entries(pick: Pick, options: Sequence[float], *shape: int) -> Any:
    return np.array([pick(options) for _ in range(np.prod(shape))], float).reshape(shape)


def _mixing(pick: Pick, n: int) -> Any:
    """An invertible matrix of small integers."""
    return np.tril(_entries(pick, (0, 1, -1), n, n), -1) + np.diag(_entries(pick, (1, 2, -1), n))


def _draw_lp(pick: Pick) -> Example:
    k, free, attains = pick((1, 2, 3)), pick((1, 2, 3, 5)), pick((False, False, True))
    rest, start = _entries(pick, (1, -1, 2, 0), k, free), _entries(pick, (1, 2, 0.5), k + free)
    if attains:  # with b = 0 the optimum is the origin
        rest[:, -1] -= (start[:k] + rest @ start[k:]) / start[-1]
    else:
        start[:k] += np.maximum(-rest @ start[k:], 0)
    optimum = np.concatenate([start[:k] + rest @ start[k:], np.zeros(free)])
    A = _mixing(pick, k) @ np.hstack([np.eye(k), rest])
    c = (
        _entries(pick, (1, 2, 0.5, 3), k + free) * (optimum == 0)
        + _entries(pick, (0, 1, -1), k) @ A
    )
    order = np.roll(np.arange(k + free), pick(range(k + free)))
    program = {"c": c[order], "A": A[:, order], "b": A @ start, "x0": start[order]}
    return example(**program, tolerance=pick(_TOLERANCES), truth=optimum[order])


def _planted_qp(pick: Pick) -> tuple[Arguments, Any]:
    d, attains = pick((2, 1, 3, 4)), pick((False, True))
    optimum, root = _entries(pick, (1, -1, 2, 0.5, -3), d), _entries(pick, (0, 1, -1), d, d)
    Q, A = root.T @ root + np.eye(d), _mixing(pick, d)
    x0 = optimum - _entries(pick, (0.25, 0.5, -0.5, 1), d)
    A = A * np.where(A @ (optimum - x0) < 0, -1, 1)[:, None]
    is_active = A @ (optimum - x0) > 0
    b = A @ optimum + ~is_active
    c = -Q @ optimum - (_entries(pick, (1, 2, 0.5), d) * is_active) @ A
    if not attains:
        far = _entries(pick, (1, -1, 2), pick((1, 3)), d)
        A, b = np.vstack([A, far]), np.append(b, np.maximum(far @ optimum, far @ x0) + 1)
    return {"Q": Q, "c": c, "A": A, "b": b, "x0": x0}, optimum


def _draw_qp(pick: Pick) -> Example:
    program, optimum = _planted_qp(pick)
    return example(**program, tolerance=pick(_TOLERANCES), truth=optimum)


def _draw_centring(pick: Pick) -> Example:
    program, _ = _planted_qp(pick)
    return example(**program, tau=pick((1.0, 10.0, 0.1, 3.0, 100.0)), tolerance=pick((1e-6, 1e-8)))


_CONE: Arguments = {"c": [1, 2, 1], "A": [[1, 1, -1]], "b": [0], "x0": [1, 1, 2]}
_SIMPLEX: Arguments = {"A": [[1, 1, 1]], "b": [1], "x0": [0.25, 0.25, 0.5]}
BARRIER_LP = Specification(
    "barrier_lp",
    "c, A, b, x0, tolerance",
    "Minimise c @ x subject to A @ x = b and x >= 0 by the barrier method. A has full row rank, "
    f"x0 > 0 and A @ x0 = b. {_WITHIN}",
    _judge_gap,
    public=[
        example(c=[3, 1, 2], **_SIMPLEX, tolerance=1e-5, truth=[0, 1, 0]),
        example(
            c=[-1, -2, 0, 0],
            A=[[1, 1, 1, 0], [0, 1, 0, 1]],
            b=[4, 3],
            x0=[1, 1, 2, 2],
            tolerance=1e-5,
            truth=[1, 3, 0, 0],
        ),
    ],
    clauses=[
        example(c=[-2, 1, 3], **_SIMPLEX, tolerance=0.001, truth=[1, 0, 0]),
        example(
            "The optimum may be a face.", c=[1, 1, 2], **_SIMPLEX, tolerance=7e-4, truth=[1, 0, 0]
        ),
        example(
            "The tolerance is absolute, however large the value.",
            c=[101, 102, 100],
            **_SIMPLEX,
            tolerance=0.0013,
            truth=[0, 0, 1],
        ),
        *(example(_GAP, **_CONE, tolerance=each, truth=[0, 0, 0]) for each in _LADDER),
    ],
    returns="last",
    optional=("tolerance", "b"),
    instances=18,
    constants=lambda given: np.eye(len(given["c"])),
    draw=_draw_lp,
    may_stall=True,
    by_default=False,
)

_ROUND: Arguments = {"Q": [[2, 1], [1, 2]]}
_SQUARE: Arguments = {"A": [[1, 0], [0, 1], [-1, 0], [0, -1]], "b": [1, 1, 1, 1], "x0": [0, 0.5]}
_WEDGE: Arguments = _ROUND | {"c": [3, 2], "A": [[-1, 0], [-1, -1]], "b": [0, 0], "x0": [1, 1]}
_HALF: Arguments = _ROUND | {"c": [-6, -6], "A": [[1, 1]], "b": [2], "x0": [0, -1]}
_FLAT: Arguments = {"Q": [[1, 0], [0, 0]], "c": [-0.5, 1]} | _SQUARE
_QP = "x @ Q @ x / 2 + c @ x"
_START = "Q is symmetric and positive semidefinite, and A @ x0 < b."
_SINGULAR, _FEW = "Q may be singular.", "There may be fewer constraints than unknowns."

BARRIER_QP = Specification(
    "barrier_qp",
    "Q, c, A, b, x0, tolerance",
    f"Minimise {_QP} subject to A @ x <= b by the barrier method. {_START} {_WITHIN}",
    _judge_gap,
    public=[
        example(**_ROUND, c=[-6, -1], **_SQUARE, tolerance=1e-6, truth=[1, 0]),
        example(**_ROUND, c=[6, -6], **_SQUARE, tolerance=1e-6, truth=[-1, 1]),
    ],
    clauses=[
        example(**_ROUND, c=[-6, -2], **_SQUARE, tolerance=0.001, truth=[1, 0.5]),
        example(
            "The optimum may be inside.",
            **_ROUND,
            c=[-0.5, 0.5],
            **_SQUARE,
            tolerance=7e-4,
            truth=[0.5, -0.5],
        ),
        example(_SINGULAR, **_FLAT, tolerance=7e-4, truth=[0.5, -1]),
        example(_FEW, **_HALF, tolerance=7e-4, truth=[1, 1]),
        *(example(_GAP, **_WEDGE, tolerance=each, truth=[0, 0]) for each in _LADDER),
    ],
    returns="last",
    optional=("tolerance",),
    instances=18,
    draw=_draw_qp,
    may_stall=True,
    by_default=False,
)

CENTERING_QP = Specification(
    "centering_qp",
    "Q, c, A, b, x0, tau, tolerance",
    f"Minimise tau * ({_QP}) - sum(log(b - A @ x)) by Newton's method from x0. {_START} Stop when "
    "half the squared Newton decrement is below `tolerance`, and return the point.",
    _judge_centre,
    public=[
        example(**_ROUND, c=[-6, -1], **_SQUARE, tau=2.0, tolerance=1e-9),
        example(**_ROUND, c=[6, -6], **_SQUARE, tau=10.0, tolerance=1e-9),
    ],
    clauses=[
        example(**_WEDGE, tau=4.0, tolerance=1e-6),
        example(_SINGULAR, **_FLAT, tau=4.0, tolerance=1e-6),
        example(_FEW, **_HALF, tau=2.0, tolerance=1e-6),
        example("tau may be below 1.", **_WEDGE, tau=0.125, tolerance=1e-10),
        example("x0 may be near a wall.", **_WEDGE | {"x0": [1e-6, 0]}, tau=1.0, tolerance=1e-10),
        example("A full step may leave the domain.", **_WEDGE, tau=100.0, tolerance=1e-8),
    ],
    returns="last",
    optional=("tolerance",),
    accuracy=ACCURACY,
    instances=18,
    draw=_draw_centring,
    may_stall=True,
    by_default=False,
)

TASKS = (BARRIER_LP, BARRIER_QP, CENTERING_QP)

"""The two barriers, the central point and the barrier method, on functions."""

from typing import Any

import numpy as np

import reference
from theorems.proof.tolerance import size
from theorems.tasks.calling.reading import Arguments
from theorems.tasks.formulas import below, quadratic
from theorems.tasks.newton import ACCURACY, BOWL, K_IS_0, NO_ROWS, SUM, TRIPLES, misses_equations
from theorems.tasks.specification import Attempt, Specification, differs, example

__all__ = ["INEXACT_CENTRING", "TASKS"]

# A point that is centred only to a tolerance may pass the gap m/τ by this factor.
INEXACT_CENTRING = 1.05

_REGION = [quadratic([[2, 0], [0, 2]], [0, 0], -4), below([1, 2], 2)]
_ORTHANT = [below([-1, 0], 0), below([0, -1], 0)]


def _judge_barrier(attempt: Attempt) -> str:
    if attempt.truth[0] == np.inf or attempt.answer[0] == np.inf:
        inside = "Every g(x) < 0 there, so the value is finite."
        outside = "Some g(x) >= 0 there, so the value is inf."
        if attempt.truth[0] == attempt.answer[0]:
            return ""
        return outside if attempt.truth[0] == np.inf else inside
    parts = zip(("value", "gradient", "Hessian"), attempt.answer, attempt.truth, strict=True)
    for name, answer, truth in parts:
        if differs(answer, truth, attempt.accuracy * size(1.0, truth)):
            return f"The {name} is wrong."
    return ""


def _barrier(name: str, term: str, *basics: str) -> Specification:
    return Specification(
        name,
        "constraints, x",
        f"Return (value, gradient, hessian) at x of the sum of {term} over the constraints. The "
        "value is inf unless every g(x) < 0. Each constraint is a triple of functions of x: "
        "(value, gradient, hessian).",
        _judge_barrier,
        public=[example(constraints=_REGION, x=[0.5, -1])],
        clauses=[
            example(constraints=_REGION, x=[1, -0.5]),
            example("There may be one constraint.", constraints=[below([2], 1)], x=[-1]),
            example("x may be very near a wall.", constraints=_ORTHANT, x=[1e-11, 2]),
            example("g(x) = 0 is outside.", constraints=_ORTHANT, x=[1, 0]),
            example("One broken constraint is enough.", constraints=_ORTHANT, x=[-1, 2]),
            example("One broken constraint is enough.", constraints=_ORTHANT, x=[2, -1]),
            example("Two broken constraints do not cancel.", constraints=_ORTHANT, x=[-1, -2]),
        ],
        returns="derivatives",
        basics=basics,
        instances=18,
    )


LOG = _barrier("log_barrier", "-log(-g(x))", "log_barrier_gradient", "log_barrier_hessian")
INVERSE = _barrier("inverse_barrier", "-1 / g(x)", "inverse_barrier_derivatives")


def _off_centre(attempt: Attempt, tau: float, x: Any, centre: Any) -> str:
    """What is wrong with x as the central point for tau, to follow its name."""
    given, error = attempt.given, attempt.accuracy * size(1.0, centre)

    def penalised(y: Any) -> float:
        return float(tau * given["objective"][0](y) + reference.log_barrier(constraints, y)[0])

    constraints = given["constraints"]
    if not all(g(x) < 0 for g, _, _ in constraints):
        return "is not strictly inside the constraints: a step has left the barrier's domain."
    if misses_equations(given["A"], given["b"], x, error):
        return "does not satisfy A @ x = b."
    # A centring may stop on the decrement, of τf + B or of f + B/τ.
    allowed = attempt.accuracy * max(1.0, tau / 25) / 2
    if differs(x, centre, error) and penalised(x) - penalised(centre) > allowed:
        return f"is not the central point for tau = {tau:g}."
    return ""


def _judge_centre(attempt: Attempt) -> str:
    fault = _off_centre(attempt, attempt.given["tau"], attempt.answer, attempt.truth)
    return fault and f"That point {fault}"


def _judge_path(attempt: Attempt) -> str:
    given, rows, truth = attempt.given, attempt.answer, attempt.truth
    taus = given["tau0"] * given["growth"] ** np.arange(len(truth))
    if len(rows) > len(truth) and np.array_equal(rows[0], given["x0"]):
        rows = rows[1:]  # Listing the start first, as the other methods do, is no fault.
    is_tie = len(given["constraints"]) / taus[-1] == given["tolerance"]
    if not len(truth) <= len(rows) <= len(truth) + is_tie:
        return (
            f"That is {len(rows)} central points. The first with len(constraints) / tau <= "
            f"tolerance is number {len(truth)}, at tau = {taus[-1]:g}."
        )
    for i, (tau, x, centre) in enumerate(zip(taus, rows, truth, strict=False)):
        if fault := _off_centre(attempt, tau, x, centre):
            return f"Row {i} {fault}"
    return ""


def _judge_gap(attempt: Attempt) -> str:
    given, x = attempt.given, attempt.answer
    f, tolerance, error = given["objective"][0], given["tolerance"], attempt.error()
    if max(g(x) for g, _, _ in given["constraints"]) > error / 100:
        return "The last point breaks a constraint."
    if misses_equations(given["A"], given["b"], x, error):
        return "The last point does not satisfy A @ x = b."
    if f(x) <= f(attempt.truth[-1]):
        return ""
    closer = given | {"tolerance": tolerance / 100}
    gap = f(x) - f(reference.barrier_method(**closer)[-1])
    if gap > INEXACT_CENTRING * tolerance:
        return (
            f"The last point's value is {gap:.3g} above the optimum, and tolerance is {tolerance}."
        )
    return ""


_CENTRING = (
    "Centre until the Newton step is shorter than 1e-6; far below that, rounding stalls a line "
    f"search. {TRIPLES}"
)
_NO_EQUATION = "A of None means no equation."
_NONE: Arguments = {"A": None, "b": None, "corner": True}
_BOWL: Arguments = {"objective": BOWL, "constraints": _REGION}
# Both constraints are active at the optimum, so the gap is exactly m/τ.
_CORNER: Arguments = {"objective": below([1, 2], 0), "constraints": _ORTHANT, "x0": [1, 2]}
_RAY: Arguments = _CORNER | {"A": [[2, -1]], "b": [0]}

CENTRAL_POINT = Specification(
    "central_point",
    "objective, constraints, x0, tau, A=None, b=None",
    "Return the minimiser of objective + (log barrier of the constraints) / tau subject to "
    f"A @ x = b, or to no equation if A is None. x0 is strictly feasible. {_CENTRING}",
    _judge_centre,
    public=[
        example(**_BOWL, x0=[0, 0], tau=2.0, A=None, b=None),
        example(**_BOWL, x0=[1, 0], tau=5.0, **SUM),
    ],
    clauses=[
        example(**_BOWL, x0=[0.5, 0.5], tau=3.0, **SUM),
        example(_NO_EQUATION, **_CORNER, tau=4.0, **_NONE),
        example("A and b may be left out.", **_CORNER, tau=2.0, corner=True),
        example(K_IS_0, **_CORNER, tau=4.0, **NO_ROWS),
        example("tau may be below 1, and b may be 0.", **_RAY, tau=0.125),
        example("x0 may be near a wall.", **_RAY | {"x0": [0.001, 0.002]}, tau=1.0),
    ],
    returns="last",
    accuracy=ACCURACY,
    basics=("modified_kkt", "barrier_gap"),
    instances=8,
    may_stall=True,
)


def _schedule(tau0: float, growth: float, tolerance: float) -> Arguments:
    return {"tau0": tau0, "growth": growth, "tolerance": tolerance}


_LAST = "The last point is the first with len(constraints) / tau <= tolerance."
BARRIER_METHOD = Specification(
    "barrier_method",
    "objective, constraints, x0, A=None, b=None, tau0=1.0, growth=10.0, tolerance=1e-6",
    "Find the central points of the log barrier for tau = tau0 * growth**i, i = 0, 1, ..., up to "
    "the first with len(constraints) / tau <= tolerance (on an exact tie, one more is no fault). "
    f"x0 is strictly feasible. {_NO_EQUATION} {_CENTRING}",
    _judge_path,
    public=[
        example(**_BOWL, x0=[0, 0], A=None, b=None, **_schedule(1.0, 10.0, 0.005)),
        example(**_BOWL, x0=[1, 0], **SUM, **_schedule(2.0, 5.0, 0.1)),
    ],
    clauses=[
        example(**_BOWL, x0=[0.5, 0.5], **SUM, **_schedule(0.5, 4.0, 0.1)),
        example(_NO_EQUATION, **_CORNER, **_NONE, **_schedule(1.0, 10.0, 0.5)),
        example(K_IS_0, **_CORNER, **NO_ROWS, **_schedule(1.0, 10.0, 0.5)),
        example("The defaults are those of the stub.", **_CORNER, corner=True),
        example("tau0 may meet the tolerance at once.", **_RAY, **_schedule(8.0, 10.0, 0.5)),
        example(_LAST, **_RAY, **_schedule(1.0, 2.0, 0.5)),
        example(_LAST, **_RAY, **_schedule(1.0, 10.0, 0.0015)),
        example(_LAST, **_RAY, **_schedule(1.0, 10.0, 0.025)),
        example("There may be many points.", **_RAY, **_schedule(1.0, 1.125, 0.1)),
    ],
    returns="rows",
    history="Return them, one to a row; x0 is not one of them.",
    judge_last=_judge_gap,
    settings=("tau0", "growth", "tolerance"),
    accuracy=ACCURACY,
    basics=("modified_kkt", "barrier_gap"),
    instances=8,
    may_stall=True,
)

TASKS = (LOG, INVERSE, CENTRAL_POINT, BARRIER_METHOD)

"""The equality-constrained quadratic program, and Newton's method from either kind of start."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from theorems.proof.tolerance import INDISTINCT, SOLVER_ALLOWANCE, SUBMITTED_ACCURACY, size
from theorems.tasks.calling.reading import Arguments
from theorems.tasks.formulas import quadratic, smooth
from theorems.tasks.specification import Attempt, Example, Specification, differs, example

__all__ = ["ACCURACY", "BOWL", "K_IS_0", "NO_ROWS", "SUM", "TASKS", "TRIPLES", "misses_equations"]

ACCURACY = SOLVER_ALLOWANCE * SUBMITTED_ACCURACY
# Stopping on the decrement leaves the value, and not the point, this near the minimum's.
NEAR_IN_VALUE = 2e-5
_ROWS = "A is a (k, d) array of full row rank, and k may be 0."
TRIPLES = (
    "An objective, and each constraint g(x) <= 0, is a triple of functions of x: (value, "
    f"gradient, hessian). {_ROWS}"
)
BOWL = quadratic([[2, 1], [1, 3]], [-4, -5])
SUM: Arguments = {"A": [[1, 1]], "b": [1]}
NO_ROWS: Arguments = {"A": np.zeros((0, 2)), "b": [], "corner": True}
K_IS_0 = "k may be 0: then there is no equation."


def misses_equations(A: Any, b: Any, x: Any, error: float) -> bool:
    return A is not None and differs(A @ x, b, error * abs(A).sum(axis=1))


def _judge_qp(attempt: Attempt) -> str:
    (x, multipliers), (solution, dual) = attempt.answer, attempt.truth
    error = attempt.accuracy * size(1.0, solution, dual)
    if misses_equations(attempt.given["A"], attempt.given["b"], x, error):
        return "That x does not satisfy A @ x = b."
    if differs(x, solution, error):
        return "That x is feasible, but is not the minimiser."
    if differs(multipliers, dual, error):
        return "That x is right, but Q @ x + c + A.T @ multipliers is not 0."
    return ""


_CURVED: Arguments = {"Q": [[2, 1], [1, 3]], "c": [1, -2]}
EQUALITY_QP = Specification(
    "solve_equality_qp",
    "Q, c, A, b",
    "Minimise x @ Q @ x / 2 + c @ x subject to A @ x = b. Return (x, multipliers), signed so that "
    f"Q @ x + c + A.T @ multipliers = 0. The minimiser is unique, but Q may be singular. {_ROWS}",
    _judge_qp,
    public=[
        example(Q=[[2, 1], [1, 3]], c=[-4, -5], **SUM),
        example(Q=[[1, 0], [0, 0]], c=[0, 2], **SUM),
    ],
    clauses=[
        example(**_CURVED, A=[[1, 2]], b=[4]),
        example(K_IS_0, **_CURVED, **NO_ROWS),
        example("Q may be singular.", Q=[[0, 0], [0, 2]], c=[3, 1], **SUM),
        example("k may be d.", **_CURVED, A=[[1, 2], [0, 1]], b=[1, 2]),
    ],
    returns="solution",
    accuracy=ACCURACY,
    basics=("qp_kkt_system",),
)


class _Step(NamedTuple):
    v: Any
    length: float
    multipliers: Any  # after it
    shortness: tuple[float, ...]  # what the usual stopping rules compare with the tolerance


def _step(given: Arguments, x: Any, multipliers: Any) -> _Step:
    """From x. With multipliers the search is on the residual, and with None it is Armijo's."""
    (f, gradient, hessian), A, b = given["objective"], given["A"], given["b"]
    alpha, g, H = given["alpha"], gradient(x), hessian(x)
    kkt = np.block([[H, A.T], [A, np.zeros((len(b), len(b)))]])
    v, w = np.split(np.linalg.solve(kkt, np.concatenate([-g, b - A @ x])), [len(x)])

    def residual(t: float) -> float:
        y, nu = x + t * v, w if multipliers is None else multipliers + t * (w - multipliers)
        return float(np.linalg.norm([*gradient(y) + A.T @ nu, *A @ y - b]))

    def accepts(t: float) -> bool:
        if multipliers is None:
            return bool(f(x + t * v) <= f(x) + alpha * t * (g @ v))
        return bool(np.isfinite(f(x + t * v)) and residual(t) <= (1 - alpha * t) * residual(0))

    norm, t = float(np.linalg.norm(v)), 1.0
    while norm > 1e-7 * size(x) and t > 1e-12 and not accepts(t):  # below that, rounding decides
        t *= given["beta"]
    decrement = max(v @ H @ v, 2 * size(A @ v))
    after = None if multipliers is None else multipliers + t * (w - multipliers)
    return _Step(v, t, after, (norm, decrement / 2, decrement**0.5, residual(0)))


def _iterates(feasible: bool, **given: Any) -> Any:
    """The text, word for word. The reference is more careful, and raises at max_steps."""
    rows, multipliers = [given["x0"]], None if feasible else 0 * given["b"]
    while len(rows) <= given["max_steps"]:
        v, t, multipliers, shortness = _step(given, rows[-1], multipliers)
        if shortness[0] <= given["tolerance"]:
            break
        rows.append(rows[-1] + t * v)
    return np.array(rows)


def _first_multipliers(given: Arguments) -> Iterator[Any]:
    """The text leaves them open."""
    yield from (0 * given["b"], 0 * given["b"] + 1)
    yield np.linalg.lstsq(given["A"].T, -given["objective"][1](given["x0"]), rcond=None)[0]


def _walk(attempt: Attempt, multipliers: Any) -> tuple[int, str]:
    """How many steps are as specified, and what is wrong after them."""
    given, rows, stated = attempt.given, attempt.answer, attempt.stated
    tolerance, last = given["tolerance"], len(rows) - 1
    met, blur = False, attempt.accuracy * (attempt.accuracy > ACCURACY)  # of code that owns to it
    for k, x in enumerate(rows):
        v, t, multipliers, shortness = _step(given, x, multipliers)
        met = met or min(shortness) <= tolerance or shortness[0] <= max(1e-7 * size(x), blur)
        if k == last:
            break
        if "tolerance" in stated and max(shortness) <= tolerance and k + 1 < last:
            return k, f"It should stop at row {k}, where |v| <= tolerance."
        if size(v) <= INDISTINCT * size(1.0, x):
            continue
        move, error = rows[k + 1] - x, attempt.accuracy * size(1.0, x, v)
        taken = float(move @ v / (v @ v))
        if differs(move, taken * v, error) or taken * size(v) < -error:
            return k, f"The step from row {k} is not along Newton's direction."
        if {"alpha", "beta"} <= set(stated) and differs(move, t * v, error):
            return (
                k,
                f"The step from row {k} has t = {taken:.4g}, and the line search gives {t:.4g}.",
            )
    if "max_steps" in stated and last == given["max_steps"]:
        return last, ""
    if "tolerance" not in stated:
        return last, _judge_last(attempt._replace(answer=rows[-1]))
    return last, "" if met else f"It stops early, at row {last}, where |v| is {shortness[0]:.2g}."


def _judge(feasible: bool, attempt: Attempt) -> str:
    given, rows = attempt.given, attempt.answer
    for k, x in enumerate(rows):
        if not np.isfinite(given["objective"][0](x)):
            return (
                f"Row {k} has left the objective's domain. The value there is inf or nan, and "
                "every comparison with nan is false: the line search must go on backtracking."
            )
        if feasible and misses_equations(given["A"], given["b"], x, attempt.error(x)):
            return f"Row {k} does not satisfy A @ x = b."
    if "max_steps" in attempt.stated and len(rows) - 1 > given["max_steps"]:
        return f"That is {len(rows) - 1} steps, and max_steps is {given['max_steps']}."
    walks = [_walk(attempt, first) for first in ([None] if feasible else _first_multipliers(given))]
    return max(walks, key=lambda walk: (not walk[1], walk[0]))[1]


def _judge_last(attempt: Attempt) -> str:
    given, x = attempt.given, attempt.answer
    to_the_end = given | {"x0": attempt.truth[-1], "tolerance": 1e-9, "max_steps": 200}
    f, best = given["objective"][0], _iterates(False, **to_the_end)[-1]
    error = attempt.accuracy * size(1.0, best)
    if not np.isfinite(f(x)):
        return "The last point has left the objective's domain."
    if misses_equations(given["A"], given["b"], x, error):
        return "The last point does not satisfy A @ x = b."
    if differs(x, best, error) and abs(f(x) - f(best)) > NEAR_IN_VALUE:
        return f"The last point is {size(x - best):.2g} from the minimiser."
    return ""


def _quartic(scale: str) -> tuple[Any, ...]:
    """Newton's method only takes a third off x[0] each step, so every stopping rule shows."""
    return smooth(
        f"{scale}x[0] ** 4 + x[1] ** 2",
        f"np.array([4 * {scale}x[0] ** 3, 2 * x[1]])",
        f"np.diag([12 * {scale}x[0] ** 2, 2])",
    )


_LOGARITHMS = smooth(
    "10 * x[0] - np.log(x).sum()", "np.array([10, 0]) - 1 / x", "np.diag(1 / x**2)"
)
_WALLED = smooth(
    "10 * x[0] - np.log(x).sum() if min(x) > 0 else np.inf",
    "np.array([10, 0]) - 1 / x",
    "np.diag(1 / x**2)",
)
_BOUNDED_BELOW = smooth("(4 * x - np.log(x)).sum()", "4 - 1 / x", "np.diag(1 / x**2)")
# Full steps overshoot on it. The multipliers stay 0, so their first value cannot matter much.
_HYPERBOLA = smooth(
    "1000 * np.sqrt(1 + x**2).sum()",
    "1000 * x / np.sqrt(1 + x**2)",
    "np.diag(1000 / (1 + x**2) ** 1.5)",
)
_AXIS: Arguments = {"A": [[0, 1]], "b": [0]}
_USUAL: Arguments = {"alpha": 0.25, "beta": 0.5, "tolerance": 1e-6, "max_steps": 200}
_SEARCH = "The line search starts each step from t = 1, and uses alpha and beta as given."
_CAP = "It stops after max_steps steps."
_DEFAULTS = "It reaches the minimiser with the default tolerance and max_steps."


def _clauses(start: list[float]) -> list[Example]:
    def run(clause: str, objective: Any, x0: list[float], **changes: Any) -> Example:
        return example(clause, objective=objective, **_AXIS | {"x0": x0} | _USUAL | changes)

    path: Arguments = {"on_the_way": True}
    return [
        run("", BOWL, start, **SUM),
        run("The value may be nan outside the domain.", _LOGARITHMS, start, **SUM),
        run("The value may be inf outside the domain.", _WALLED, start, **SUM),
        run(K_IS_0, _BOUNDED_BELOW, [1, 1], **NO_ROWS),
        run("x0 may be the minimiser.", _HYPERBOLA, [0, 0]),
        run(_SEARCH, _HYPERBOLA, [3, 0], alpha=0.1, beta=0.7),
        run(_SEARCH, _HYPERBOLA, [0.84375, 0], alpha=0.45, beta=0.3),
        run(_SEARCH, _HYPERBOLA, [0.9375, 0], alpha=0.01, beta=0.8),
        run(_CAP, _quartic(""), [3, 0], max_steps=2, may_raise=True, **path),
        run(_CAP, _HYPERBOLA, [3, 0], max_steps=0, may_raise=True, corner=True, **path),
        run(
            "It may need up to max_steps steps.", _quartic(""), [1e18, 0], needs="max_steps", **path
        ),
        run("It stops when |v| <= tolerance.", _quartic(""), [3, 0], tolerance=0.01, **path),
        run(
            "It goes on until |v| <= tolerance.",
            *(_quartic("1e16 * "), [0.001, 0]),
            tolerance=1e-10,
            **path,
        ),
        example(_DEFAULTS, objective=_quartic(""), **_AXIS, x0=[30, 0], corner=True),
        example(_DEFAULTS, objective=_quartic("1e16 * "), **_AXIS, x0=[0.01, 0], corner=True),
    ]


def _newton(name: str, text: str, starts: list[list[float]], **rest: Any) -> Specification:
    feasible = name == "newton_equality"
    return Specification(
        name,
        "objective, A, b, x0, alpha=0.25, beta=0.5, tolerance=1e-10, max_steps=200",
        f"Minimise the objective subject to A @ x = b by Newton's method, {text} The value may be "
        "inf or nan outside the objective's domain: backtrack from there too. Stop when |v| <= "
        f"tolerance, or after max_steps steps (then you may raise an error instead). {TRIPLES}",
        partial(_judge, feasible),
        public=[
            example(objective=BOWL, **SUM, x0=starts[0], **_USUAL),
            example(objective=_WALLED, **SUM, x0=starts[1], **_USUAL | {"alpha": 0.1}),
        ],
        clauses=[*_clauses(starts[2]), *rest.pop("clauses", ())],
        returns="iterates",
        history="Return the iterates, x0 first.",
        judge_last=_judge_last,
        optional=("tolerance", "max_steps", *["b"] * feasible),
        settings=("alpha", "beta"),
        accuracy=ACCURACY,
        instances=16,
        solver=partial(_iterates, feasible),
        constants=lambda given: [np.linalg.pinv(given["A"]) @ given["b"]],
        **rest,
    )


FEASIBLE = _newton(
    "newton_equality",
    "from an x0 that satisfies the constraints. Along each Newton direction v, start from t = 1 "
    "and multiply t by beta until Armijo's condition holds with the constant alpha.",
    [[1, 0], [0.5, 0.5], [0.625, 0.375]],
    basics=("newton_stays_feasible", "newton_descends", "reduced_newton"),
)

INFEASIBLE = _newton(
    "newton_infeasible_start",
    "from an x0 that need not satisfy the constraints. Along each Newton direction v, start from "
    "t = 1 and multiply t by beta until the norm of the KKT residual has shrunk by the factor "
    "1 - alpha * t.",
    [[3, 3], [2, 1], [1, 1]],
    clauses=[
        example(_SEARCH, objective=_HYPERBOLA, A=[[0, 1000]], b=[0], x0=[3, 0.5], **_USUAL),
        example(
            "x0 may minimise the objective, and still miss the constraints.",
            objective=quadratic(np.eye(2), [0, 0]),
            **SUM | {"x0": [0, 0]} | _USUAL,
        ),
    ],
    basics=("infeasible_start_residual", "infeasible_start_descends"),
)

TASKS = (EQUALITY_QP, FEASIBLE, INFEASIBLE)

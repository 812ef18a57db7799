"""Projected gradient, subgradient and online descent, and the lasso's subgradient."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from theorems.tasks.calling.reading import Arguments
from theorems.tasks.formulas import Formula
from theorems.tasks.specification import Attempt, Specification, differs, example

__all__ = ["TASKS"]


def _move(given: Arguments, k: int, x: Any) -> Any:
    """Step k from x, before the projection."""
    if "grad" in given:
        return x - given["step"] * given["grad"](x)
    return x - given["step_sizes"][k] * given["subgradient"](x)


def _online_move(given: Arguments, k: int, x: Any) -> Any:
    return x - given["step_sizes"][k] * given["subgradient"](k, x)


def _judge_last(attempt: Attempt) -> str:
    if not differs(attempt.answer, attempt.truth[-1], attempt.error()):
        return ""
    return f"That is not where {len(attempt.truth) - 1} steps from x0 end."


def _at_rest(given: Arguments) -> Iterator[Any]:
    yield from (given["project"](given["x0"]), given["project"](0 * given["x0"]))


def _descent(name: str, parameters: str, text: str, move: Any, **rest: Any) -> Specification:
    def judge(attempt: Attempt) -> str:
        given, rows, error = attempt.given, attempt.answer, attempt.error()
        project, x0 = given["project"], given["x0"]
        if len(rows) != len(attempt.truth):
            return f"That is {len(rows) - 1} steps, and {len(attempt.truth) - 1} were asked for."
        starts = [x0, project(x0)] if "grad" in given else [x0]
        if all(differs(rows[0], start, error) for start in starts):
            return "Row 0 is not x0." + _ALIASED * (len(rows) > 1 and not np.ptp(rows, 0).any())
        for k, (x, ahead) in enumerate(pairwise(rows)):
            if not differs(ahead, project(move(given, k, x)), error):
                continue
            if not np.ptp(rows[k:], axis=0).any():
                return f"It stops early, at row {k}, which is not a fixed point."
            if differs(project(ahead), ahead, error):
                return f"Row {k + 1} is not in the set."
            return f"Row {k + 1} is not the projection of a step from row {k}."
        return ""

    rows = "steps + 1" if "steps" in parameters else "len(step_sizes) + 1"
    start = "x0, or its projection" if "steps" in parameters else "x0 as given"
    return Specification(
        *(name, parameters, text, judge),
        returns=rest.pop("returns", "iterates"),
        history=f"Return the iterates, shape ({rows}, d); row 0 is {start}.",
        judge_last=_judge_last,
        constants=_at_rest,
        instances=32,
        **rest,
    )


_ALIASED = " All the rows are equal: is one array changed in place, and listed many times?"
_WHOLE = np.array([2, 2, 0])
_FREE = Formula("lambda y: y")
_BOX = Formula("lambda y: np.clip(y, -1, 1)")
_HALFSPACE = Formula("lambda y: y - max(y[0] + y[1] - 1, 0) / 2")
_BOWL = Formula("lambda x: np.array([[2, 1], [1, 3]]) @ x - np.array([4, 5])")
_VALLEY = Formula("lambda x: np.array([x[0] - 4, 2 * x[1] - x[0]])")
_ROUND = Formula("lambda x: 1.0 * x")
_KINKS = Formula("lambda x: np.sign(x - np.array([2, 0.3])) * np.array([1, 2])")
_NO_STEP = "There may be no step at all."
_OUTSIDE = "x0 may be outside the set."
_LONG = "It takes all the steps, however many."
_SMALL = "It takes all the steps, however small."

GRADIENT = _descent(
    "projected_gradient",
    "grad, project, x0, step, steps",
    "Take `steps` steps of projected gradient descent with the constant step size `step`. "
    "grad(x) is the gradient, and project(y) the nearest point of the set.",
    _move,
    public=[
        example(grad=_BOWL, project=_HALFSPACE, x0=[-1, 0], step=0.25, steps=4),
        example(grad=_ROUND, project=_BOX, x0=[1, -1, 0.5], step=0.5, steps=3),
    ],
    clauses=[
        example(grad=_VALLEY, project=_BOX, x0=[0, 1], step=0.125, steps=4),
        example(grad=_VALLEY, project=_BOX, x0=[0, 1], step=0.375, steps=1),
        example(_NO_STEP, grad=_ROUND, project=_BOX, x0=[1, 0], step=0.5, steps=0, corner=True),
        example(
            _OUTSIDE, grad=_VALLEY, project=_BOX, x0=[3, 2], step=0.25, steps=2, on_the_way=True
        ),
        example(_LONG, grad=_ROUND, project=_FREE, x0=[1], step=0.004, steps=260),
        example(_SMALL, grad=_ROUND, project=_FREE, x0=[1], step=2e-5, steps=4),
        example(
            "The step is the one given, even if it is too long.",
            grad=_ROUND,
            project=_FREE,
            x0=[1, -2],
            step=2.5,
            steps=3,
        ),
    ],
    basics=("exercise_31", "lemma_4_3", "exercise_32", "vanilla_bound"),
    robustness=[
        example("an integer array", grad=_ROUND, project=_FREE, x0=_WHOLE, step=0.25, steps=2)
    ],
)


def _on_the_box(subgradient: Formula, constant: Formula) -> list[Any]:
    """The clauses of both methods that take a list of step sizes."""
    both = {"subgradient": subgradient, "project": _BOX}
    drifting = {"subgradient": constant, "project": _FREE, "x0": [1]}
    return [
        example(**both, x0=[0, 0], step_sizes=[0.75, 0.5, 0.25, 0.125]),
        example("Step k has the size step_sizes[k].", **both, x0=[0, 1], step_sizes=[0.25, 3, 0.5]),
        example(_NO_STEP, **both, x0=[1, 0], step_sizes=[], corner=True),
        example(_OUTSIDE, **both, x0=[3, -2], step_sizes=[0.25, 0.5], on_the_way=True),
        example(_LONG, **drifting, step_sizes=[0.01] * 260),
        example(_SMALL, **drifting, step_sizes=[2e-5] * 4),
    ]


SUBGRADIENT = _descent(
    "projected_subgradient",
    "subgradient, project, x0, step_sizes",
    "Take one projected subgradient step for each step size. subgradient(x) is a subgradient at "
    "x, and project(y) the nearest point of the set.",
    _move,
    public=[
        example(subgradient=_KINKS, project=_HALFSPACE, x0=[0, 0], step_sizes=[1, 0.5, 0.25, 0.2])
    ],
    clauses=_on_the_box(_KINKS, Formula("lambda x: np.ones(1)")),
    basics=("step_is_argmin", "forward_target_fix", "subgradient_step"),
    robustness=[
        example(
            "an integer array", subgradient=_ROUND, project=_FREE, x0=_WHOLE, step_sizes=[0.25] * 2
        )
    ],
)

ONLINE = _descent(
    "online_gradient_descent",
    "subgradient, project, x0, step_sizes",
    "In round k = 0, 1, ... play x_k, learn subgradient(k, x_k) of that round's loss, and take a "
    "projected step of size step_sizes[k].",
    _online_move,
    public=[
        example(
            subgradient=Formula("lambda k, x: x - np.array([[2, 2], [-1, 0], [0, 3]])[k % 3]"),
            project=_HALFSPACE,
            x0=[0, 0],
            step_sizes=[1, 0.7, 0.5],
        )
    ],
    clauses=[
        *_on_the_box(
            Formula("lambda k, x: x - np.array([3 - 2 * k, k - 0.5])"),
            Formula("lambda k, x: np.ones(1)"),
        ),
        example(
            "A round in which nothing moves is not the last: the next loss is another.",
            subgradient=Formula("lambda k, x: np.array([k % 2 * 1.0])"),
            project=_BOX,
            x0=[0.5],
            step_sizes=[0.25] * 4,
        ),
    ],
    returns="plays",
    basics=SUBGRADIENT.basics,
)


def _judge_lasso(attempt: Attempt) -> str:
    x, A, b, weight = (attempt.given[name] for name in LASSO.signature.parameters)
    error = attempt.error(abs(x) @ abs(A.T) @ abs(A))
    penalty = attempt.answer - A.T @ (A @ x - b)
    wrong = abs(penalty - weight * np.sign(x)) > error + weight * (x == 0)
    if not wrong.any():
        return ""
    i = wrong.argmax()
    choice = " (or anything within `weight` of that, as x is 0 there)" * bool(x[i] == 0)
    return f"Entry {i} should be {attempt.truth[i]:.8g}{choice}."


_DESIGN = {"A": [[1, 2], [0, 1], [3, -1]], "b": [1, 0, 2]}
LASSO = Specification(
    "lasso_subgradient",
    "x, A, b, weight",
    "Return a subgradient at x of |A @ x - b|^2 / 2 + weight * sum(|x|).",
    _judge_lasso,
    public=[example(x=[1, -2], **_DESIGN, weight=0.5)],
    clauses=[
        example(x=[2, -3], **_DESIGN, weight=2.0),
        example("An entry of x may be 0.", x=[0, 1], **_DESIGN, weight=0.25),
        example("All of x may be 0.", x=[0, 0], **_DESIGN, weight=0.5),
        example("A small entry of x is not 0.", x=[1e-9, -1e-9], **_DESIGN, weight=2.0),
        example("The weight may be 0.", x=[2, -1], **_DESIGN, weight=0.0),
        example("A may be wide.", x=[1, -1, 2], A=[[1, 2, 3]], b=[1], weight=0.5),
        example("A may be square.", x=[1, -1], A=[[1, 2], [0, 1]], b=[1, 2], weight=0.5),
    ],
    basics=("lasso_subgradient_inequality",),
)

TASKS = (GRADIENT, SUBGRADIENT, ONLINE, LASSO)

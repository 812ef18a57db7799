"""Inputs beyond the notes, where the textbook algorithm may fail. By default they bring advice."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import reference
from theorems.grading.judge.feedback import call_text, value_text
from theorems.grading.judge.proxy import Proxy
from theorems.grading.sandbox.process import Raised, Stopped
from theorems.implementation import BadOutput, Implementation
from theorems.proof.tolerance import SUBMITTED_ACCURACY
from theorems.signatures import PARAMETERS

__all__ = ["advice"]

Case = tuple[str, tuple[Any, ...]]

_WHOLE = np.array([2, 2, 0])
_ROWS = np.array([[1.0, 1.0], [2.0, 2.0]])
# Huge values come last: they are what hangs a bisection, and a hang ends the checks.
_RADIUS_CASES: list[Case] = [
    ("an integer array", (_WHOLE, 1.0)),
    ("radius 0", (np.array([1.0, -2.0]), 0.0)),
    ("huge values", (np.array([1e16, 1e16, 0.0]), 1.0)),
    ("huge values", (np.array([1e308, 1e308]), 1.0)),
]
CASES: dict[str, list[Case]] = {
    "project_simplex": _RADIUS_CASES,
    "project_l1_ball": _RADIUS_CASES,
    "project_l2_ball": [(topic, (*arguments, None)) for topic, arguments in _RADIUS_CASES],
    "project_box": [("an integer array", (_WHOLE, np.full(3, 0.5), np.full(3, 1.5)))],
    "project_affine": [
        ("an integer array", (_WHOLE, np.array([[1, 1, 1]]), np.array([2]))),
        ("dependent rows", (np.zeros(2), _ROWS, np.array([1.0, 2.0]))),
    ],
    "project_ellipsoid": [("an integer array", (_WHOLE, np.diag([1, 2, 3])))],
    "projected_gradient": [("an integer array", (lambda x: 1.0 * x, lambda y: y, _WHOLE, 0.25, 2))],
    "projected_subgradient": [
        ("an integer array", (lambda x: 1.0 * x, lambda y: y, _WHOLE, np.array([0.25, 0.25])))
    ],
}


def advice(proxy: Proxy) -> tuple[list[str], float]:
    """A line for each kind of trouble, and the share of the kinds that gave none."""
    found = dict(reversed(list(_troubles(proxy))))
    kinds = {topic for topic, _ in CASES.get(proxy.task.name, [])} | {"its arguments"}
    return list(reversed(found.values())), 1 - len(found) / len(kinds)


def _troubles(proxy: Proxy) -> Iterator[tuple[str, str]]:
    name = proxy.task.name
    if proxy.changed:
        changed = " and ".join(PARAMETERS[name][i] for i in sorted(proxy.changed))
        yield "its arguments", f"It changes the caller's array ({changed}). Work on a copy."
    for topic, arguments in CASES.get(name, []):
        if proxy.stop:
            yield topic, f"With {topic}: not tried, after the stop above."
            continue
        expected = getattr(reference, name)(*arguments)
        try:
            answer = Implementation({name: proxy}).array(name, expected.shape, *arguments)
            if np.allclose(answer, expected, rtol=0, atol=10 * SUBMITTED_ACCURACY):
                continue
        except BadOutput:
            pass
        outcome = proxy.calls[-1].result
        if isinstance(outcome, Raised | Stopped):
            verb = "raised " * isinstance(outcome, Raised)
            happened = verb + str(outcome).partition("\n")[0].rstrip(".")
        else:
            happened = f"gave {value_text(outcome)}"
        call = call_text(proxy.task, arguments)
        yield topic, f"With {topic}: {call} {happened}; expected {value_text(expected)}."

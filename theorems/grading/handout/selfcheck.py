"""Checks your functions on the public cases. It needs numpy and pytest.

Run `pytest` in this folder to check solution.py, or the last cell of solution.ipynb.
Passing is a good sign, but the grader tries many more cases than these.
"""

import importlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

CASES = Path(__file__).with_name("public_cases.json")
TOLERANCE = 1e-5


def build(argument: Any) -> Any:
    """An argument of a public case, from the way public_cases.json writes it."""
    match argument:
        case None:
            return None
        case {"int": count}:
            return count
        case {"each": items}:
            return [build(item) for item in items]
        case {"function": kind, "data": data}:
            return function(kind, *map(build, data))
    return np.array(argument, dtype=float)[()]


def function(kind: str, a: Any, b: Any = None, c: Any = None) -> Any:
    """The gradients, projections and (value, gradient, hessian) triples that the cases pass in."""
    return {
        "affine": lambda x: a @ x + b,
        "signs": lambda x: np.sign(x - a),
        "rounds": lambda k, x: x - a[k],
        "halfspace": lambda y: y - max(a @ y - b, 0) * a / (a @ a),
        "quadratic": (lambda x: x @ a @ x / 2 + b @ x + c, lambda x: a @ x + b, lambda x: a.copy()),
        "logarithmic": (
            lambda x: a @ x - np.log(x).sum() if min(x) > 0 else np.inf,
            lambda x: a - 1 / x,
            lambda x: np.diag(1 / x**2),
        ),
    }[kind]


def parts(compare: str, result: Any) -> list[Any]:
    """The arrays of a result that a case fixes: each of several, the last iterate, or all of it."""
    chosen = result if compare == "each" else [result[-1] if compare == "last" else result]
    return [np.asarray(part, dtype=float) for part in chosen]


def check(solution: Callable[..., Any], case: dict[str, Any]) -> None:
    got = parts(case["compare"], solution(*map(build, case["arguments"])))
    expected = [np.array(part) for part in case["expected"]]
    agree = len(got) == len(expected) and all(
        ours.shape == theirs.shape and np.allclose(ours, theirs, TOLERANCE, TOLERANCE)
        for ours, theirs in zip(got, expected, strict=True)
    )
    if not agree:
        raise AssertionError(
            f"{case['function']} with the arguments {case['arguments']}\n"
            f"  gave     {[part.tolist() for part in got]}\n  expected {case['expected']}"
        )


def public_cases() -> list[dict[str, Any]]:
    cases: list[dict[str, Any]] = json.loads(CASES.read_text(encoding="utf-8"))["cases"]
    return cases


def check_all(functions: dict[str, Any]) -> None:
    """For a notebook: `check_all(globals())` prints a line for each case."""
    for case in public_cases():
        try:
            check(functions[case["function"]], case)
            print(f"ok      {case['function']}")
        except Exception as error:
            print(f"FAILED  {case['function']}: {type(error).__name__} {error}")


def pytest_generate_tests(metafunc: Any) -> None:
    metafunc.parametrize("case", public_cases(), ids=lambda case: case["function"] + "-")


def test_public_case(case: dict[str, Any]) -> None:
    check(getattr(importlib.import_module("solution"), case["function"]), case)

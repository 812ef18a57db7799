"""Checks your functions on the public cases. It needs numpy and pytest.

Run `pytest` in this folder to check your script. In a notebook, run

    import test_solution; test_solution.check_all(globals())

Passing is a good sign, but the grader tries many more cases than these.
"""

import importlib
import json
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from theorems.tasks.calling.answers import answer_in
from theorems.tasks.calling.declared import method_of, parameters_of
from theorems.tasks.calling.matching import Unsupported, readings
from theorems.tasks.calling.reading import Reading, Signature
from theorems.tasks.calling.student import Student, load_adapter


@cache
def public() -> Any:
    return json.loads(Path(__file__).with_name("public_cases.json").read_text(encoding="utf-8"))


def course(namespace: dict[str, Any]) -> SimpleNamespace:
    """Your code, as the course's adapter calls it for each task. Pass `globals()`."""
    adapted = [case["task"] for case in public()["cases"] if case["adapted"]]
    functions = {task: load_adapter(public()["adapter"], task) for task in set(adapted)}
    return SimpleNamespace(**{t: partial(f, Student(namespace)) for t, f in functions.items()})


def function_for(case: dict[str, Any], namespace: dict[str, Any]) -> Callable[..., Any]:
    if case["adapted"]:
        function: Callable[..., Any] = getattr(course(namespace), case["task"])
        return function
    owner, _, method = case["function"].partition(".")
    if owner not in namespace:
        raise NameError(f"{owner} is not defined")
    return method_of(namespace[owner], method) if method else namespace[owner]


def outcome(function: Callable[..., Any], reading: Reading, case: dict[str, Any]) -> Any:
    """What is compared of its answer, as a list of arrays; or None, if it returned no answer."""
    given = {name: eval(source, {"np": np}) for name, source in case["arguments"].items()}
    answer = answer_in(reading.call(function, given), case["returns"], given)
    if case["returns"] == "rows" and answer is not None and len(answer) > 1:
        answer = answer[int(np.array_equal(answer[0], given["x0"])) :]
    if answer is None or isinstance(answer, tuple):
        return answer
    return [answer[-1] if case["compare"] == "last" else answer]


def agrees(got: Any, case: dict[str, Any]) -> bool:
    expected, tolerance = [np.array(part) for part in case["expected"]], case["tolerance"]
    return len(got) == len(expected) and all(
        ours.shape == right.shape and np.allclose(ours, right, tolerance, tolerance)
        for ours, right in zip(got, expected, strict=True)
    )


def check(namespace: dict[str, Any], case: dict[str, Any]) -> None:
    function = function_for(case, namespace)
    try:
        candidates = readings(Signature(*case["signature"]), parameters_of(function))
    except Unsupported as misfit:
        raise TypeError(
            f"the signature of {case['function']} does not match: it {misfit}"
        ) from None
    results: list[Any] = []
    for form in case["forms"]:
        for reading in candidates:
            lacks = reading.lacks.union(case["ignored"])
            as_set = replace(reading, form=form, lacks=lacks, radius=case["radius"])
            try:
                results.append(outcome(function, as_set, case))
            except Exception as error:
                results.append(error)
            if isinstance(results[-1], list | tuple) and agrees(results[-1], case):
                return
        if any(isinstance(result, list | tuple) for result in results):
            break
    got = next((result for result in results if isinstance(result, list | tuple)), results[0])
    if isinstance(got, Exception):
        raise got
    arguments = ", ".join(f"{name}={source}" for name, source in case["arguments"].items())
    gave = "nothing of the form asked for" if got is None else [part.tolist() for part in got]
    raise AssertionError(
        f"{case['function']} on {arguments}\n  gave     {gave}\n  expected {case['expected']}"
    )


def check_all(namespace: dict[str, Any]) -> None:
    """For a notebook: `check_all(globals())` prints a line for each case."""
    for case in public()["cases"]:
        try:
            check(namespace, case)
            print(f"ok      {case['function']}")
        except Exception as error:
            print(f"FAILED  {case['function']}: {type(error).__name__} {error}")


def pytest_generate_tests(metafunc: Any) -> None:
    metafunc.parametrize("case", public()["cases"], ids=lambda case: case["function"] + "-")


def test_public_case(case: dict[str, Any]) -> None:
    script = Path(public()["file"])
    assert script.suffix == ".py", f"run check_all in {script}, as the top of this file says"
    check(vars(importlib.import_module(script.stem)), case)

"""The student kit: stubs to fill in and a self-check. It holds no solution and no secret."""

import json
import textwrap
from pathlib import Path
from typing import Any

import reference
from theorems.grading.assignment import Assignment, Task
from theorems.grading.handout import selfcheck
from theorems.grading.handout.specifications import SPECIFICATIONS
from theorems.grading.text import figure

__all__ = ["instructions", "student_kit"]

VERSION = 1
# A Newton method may take a step more or fewer, so only the point it ends at is compared.
COMPARE = {
    **dict.fromkeys(["newton_equality", "newton_infeasible_start"], "last"),
    **dict.fromkeys(["solve_equality_qp", "log_barrier", "inverse_barrier"], "each"),
}


def student_kit(assignment: Assignment) -> dict[str, str]:
    """The text of each file, by name."""
    stubs = [_stub(task) for task in assignment.tasks]
    preface = "\n".join(f"# {line}" for line in textwrap.wrap(instructions(assignment), 86))
    cases = [case for task in assignment.tasks for case in _public_cases(task)]
    return {
        "README.md": f"# {assignment.title}\n\n{textwrap.fill(instructions(assignment), 88)}\n\n"
        "Fill in solution.py or solution.ipynb, and hand in that one file. To check your work:\n\n"
        "    pip install numpy pytest\n    pytest\n\n"
        "In the notebook, run the last cell. The grader tries many more cases than these.\n",
        "solution.py": "\n\n\n".join(
            [f"# {assignment.title}\n#\n{preface}\n\nimport numpy as np", *stubs]
        )
        + "\n",
        "solution.ipynb": _notebook(assignment, stubs),
        "test_solution.py": Path(selfcheck.__file__).read_text(encoding="utf-8"),
        "public_cases.json": json.dumps({"version": VERSION, "cases": cases}) + "\n",
    }


def instructions(assignment: Assignment) -> str:
    counts = "counts towards the score" if assignment.robustness else "brings advice only"
    return (
        "Write the functions and keep their names. Vectors are one-dimensional numpy arrays of "
        "floats. Answers must be right to 1e-6 of the size of the data (1e-4 for quadratic "
        "programs, Newton's method and central points). "
        f"You may not import {', '.join(assignment.banned)}. One call may take "
        f"{assignment.limits.seconds_per_call:g} s. How a function copes with huge values, a "
        f"radius of 0 and integer arrays, and whether it changes its arguments, {counts}."
    )


def _stub(task: Task) -> str:
    specification = SPECIFICATIONS[task.name]
    text = textwrap.fill(
        f'"""{specification.text}', 88, initial_indent="    ", subsequent_indent="    "
    )
    return (
        f"def {task.function}({specification.parameters}):\n{text}\n\n"
        f'    Points: {figure(task.points)}\n    """\n    raise NotImplementedError'
    )


def _public_cases(task: Task) -> list[dict[str, Any]]:
    compare = COMPARE.get(task.name, "all")
    cases = []
    for arguments in SPECIFICATIONS[task.name].cases:
        result = getattr(reference, task.name)(*map(selfcheck.build, arguments))
        expected = [part.round(9).tolist() for part in selfcheck.parts(compare, result)]
        cases.append(
            {
                "function": task.function,
                "arguments": arguments,
                "compare": compare,
                "expected": expected,
            }
        )
    return cases


def _notebook(assignment: Assignment, stubs: list[str]) -> str:
    check = (
        'if __name__ == "__main__":  # true in a notebook, and false in the grader\n'
        '    __import__("test_solution").check_all(globals())'
    )
    cells: list[dict[str, Any]] = [
        {"cell_type": "markdown", "source": f"# {assignment.title}\n\n{instructions(assignment)}"},
        *(
            {"cell_type": "code", "source": code, "execution_count": None, "outputs": []}
            for code in ("import numpy as np", *stubs, check)
        ),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {
        "cells": [cell | {"id": f"cell-{i}", "metadata": {}} for i, cell in enumerate(cells)],
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1) + "\n"

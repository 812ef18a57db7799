"""The student kit: stubs to fill in and a self-check. It holds no solution and no secret."""

import ast
import json
import shlex
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from theorems import written
from theorems.catalogue import claims
from theorems.grading import libraries
from theorems.grading.assignment import Assignment, Task
from theorems.grading.errors import InputError
from theorems.grading.handout import selfcheck
from theorems.grading.handout.stubs import stubs
from theorems.grading.judge.cases import questions_for
from theorems.grading.judge.sitting import forms_for, signature_for
from theorems.grading.text import figure, read_text
from theorems.tasks.calling import answers, declared, matching, reading, student
from theorems.tasks.formulas import source
from theorems.tasks.questions import parts_of

__all__ = ["answer_files", "instructions", "student_kit"]

VERSION = 2
OLDEST_PYTHON = "3.10"  # Gradescope's
# A solver chooses when to stop, so the self-check only asks it to come near.
TOLERANCE, SOLVERS_TOLERANCE = 1e-5, 5e-3


def student_kit(assignment: Assignment) -> dict[str, str]:
    """The text of each file, by name."""
    readme = [f"# {assignment.title}", textwrap.fill(instructions(assignment), 88)]
    files: dict[str, str] = {}
    if assignment.tasks:
        packages = shlex.join([*map(libraries.requirement, assignment.libraries), "pytest"])
        script = answer_files(assignment)[0]
        own = f"Fill in {script}" if assignment.stub else "Fill in solution.py or solution.ipynb"
        readme += [
            f"{own}, and hand in that file. To check your work:",
            f"    pip install {packages}\n    pytest",
            "In a notebook, run `import test_solution; test_solution.check_all(globals())`.\n"
            "The grader tries many more cases than these.",
        ]
        files = {"test_solution.py": _self_check(), "public_cases.json": _public(assignment)}
        if script in ("README.md", *files):
            raise InputError(f"stub: the kit has a {script} of its own. Give yours another name")
        files = _stub_files(assignment) | files
    for proof in assignment.proofs:
        files[f"{proof.name}.tex"] = written.template(claims()[proof.name], proof.cite)
    return {"README.md": "\n\n".join(readme) + "\n"} | files


def answer_files(assignment: Assignment) -> list[str]:
    """What a student hands in."""
    script = assignment.stub.path.name if assignment.stub else "solution.py"
    return [script] * bool(assignment.tasks) + [f"{proof.name}.tex" for proof in assignment.proofs]


def instructions(assignment: Assignment) -> str:
    parts = [_about_code(assignment)] * bool(assignment.tasks)
    if assignment.proofs:
        files = ", ".join(f"{p.name}.tex ({figure(p.points)} points)" for p in assignment.proofs)
        parts.append(
            f"Write a proof in {files}, and hand in the LaTeX source under that name. A proof "
            "whose every step the checker can follow earns its points at once. Your instructor "
            "marks any other."
        )
    return " ".join(parts)


def _about_code(assignment: Assignment) -> str:
    counts = "counts towards the score" if assignment.robustness else "brings advice only"
    here = f"{sys.version_info.major}.{sys.version_info.minor}"
    python = f"Python {here}"
    if here != OLDEST_PYTHON:
        python += f" ({OLDEST_PYTHON} on Gradescope: use nothing newer than that)"
    shapes = "Vectors are one-dimensional numpy arrays of floats. "
    return (
        "Write the functions and keep their names. "
        + shapes * (not any(task.adapter for task in assignment.tasks))
        + "Answers must be right to 1e-6 of the size of the data (1e-4 for quadratic programs, "
        f"Newton's method and central points). Your code is graded with {python}. You may use the "
        f"standard library and {', '.join(assignment.libraries)}. "
        f"You may not import {', '.join(assignment.banned)}. One call may take "
        f"{assignment.limits.seconds_per_call:g} s. How a function copes with huge values, a "
        f"radius of 0 and integer arrays, and whether it changes its arguments, {counts}."
    )


def _stub_files(assignment: Assignment) -> dict[str, str]:
    if assignment.stub:
        return {assignment.stub.path.name: read_text(assignment.stub.path)}
    definitions = stubs(assignment.tasks)
    preface = "\n".join(f"# {line}" for line in textwrap.wrap(instructions(assignment), 86))
    head = f"# {assignment.title}\n#\n{preface}\n\nimport numpy as np"
    return {
        "solution.py": "\n\n\n".join([head, *definitions]) + "\n",
        "solution.ipynb": _notebook(assignment, definitions),
    }


def _self_check() -> str:
    """One file, which calls a function with the very code that the grader calls it with."""
    parts = [_body(module) for module in (declared, answers, reading, matching, student, selfcheck)]
    return "\n\n\n".join([f'"""{selfcheck.__doc__}"""', *parts]) + "\n"


def _body(module: ModuleType) -> str:
    """Without its docstring, its __all__ and its imports of the package."""
    text = Path(str(module.__file__)).read_text(encoding="utf-8")
    docstring, *statements = ast.parse(text).body
    own = [s for s in statements if ast.unparse(s).startswith(("from theorems", "__all__"))]
    dropped = {n for s in (docstring, *own) for n in range(s.lineno, (s.end_lineno or 0) + 1)}
    return "\n".join(line for n, line in enumerate(text.split("\n"), 1) if n not in dropped).strip()


def _public(assignment: Assignment) -> str:
    adapter = assignment.adapter_source
    cases = [case for task in assignment.tasks for case in _public_cases(task)]
    file = answer_files(assignment)[0]
    return json.dumps({"version": VERSION, "file": file, "adapter": adapter, "cases": cases}) + "\n"


def _public_cases(task: Task) -> Iterator[dict[str, Any]]:
    specification = task.specification
    is_solver = (
        "x0" in specification.signature.parameters and "project" not in specification.parameters
    )
    for question in questions_for(task, specification.public):
        given = question.example.given
        if task.last_only and "tolerance" in given:  # so that every right answer is near this one
            given = given | {"tolerance": min(given["tolerance"], TOLERANCE)}
            question = replace(question, example=replace(question.example, given=given))
        # Newton's method may take a step more or fewer, so only its last point is compared.
        is_last = is_solver and question.returns == "iterates"
        expected = question.expected[-1] if is_last else question.expected
        yield {
            "task": task.name,
            "function": task.names[0] if task.adapter else task.function,
            "adapted": bool(task.adapter),
            "ignored": task.adapter.ignored if task.adapter else (),
            "signature": signature_for(task),
            "forms": ("flat", *forms_for(task)),
            "radius": task.radius,
            "arguments": {name: source(value) for name, value in given.items()},
            "returns": question.returns,
            "compare": "last" if is_last else "all",
            "expected": [np.round(part, 9).tolist() for part in parts_of(expected)],
            "tolerance": SOLVERS_TOLERANCE if is_solver else TOLERANCE,
        }


def _notebook(assignment: Assignment, definitions: list[str]) -> str:
    check = (
        'if __name__ == "__main__":  # true in a notebook, and false in the grader\n'
        '    __import__("test_solution").check_all(globals())'
    )
    cells: list[dict[str, Any]] = [
        {"cell_type": "markdown", "source": f"# {assignment.title}\n\n{instructions(assignment)}"},
        *(
            {"cell_type": "code", "source": code, "execution_count": None, "outputs": []}
            for code in ("import numpy as np", *definitions, check)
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

"""The tasks' own cases and judges."""

import ast
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import reference
from theorems.catalogue import claims
from theorems.grading.assignment import Assignment
from theorems.grading.handout.kit import student_kit
from theorems.signatures import Unsupported, adapt
from theorems.tasks import TASKS, specification
from theorems.tasks.clauses import check, examples
from theorems.tasks.formulas import source

each_task = pytest.mark.parametrize("task", TASKS.values(), ids=TASKS)


@each_task
def test_the_reference_meets_every_clause(task):
    cases, failures = check(task.name, getattr(reference, task.name))
    assert cases >= 5 and failures == []


@each_task
def test_every_parameter_is_varied_and_every_argument_can_be_written_out(task):
    cases = [*task.public, *task.clauses]
    for name in task.signature.parameters:
        values = [case.given[name] for case in cases if name in case.given]
        assert len(set(map(source, values))) > 1, name
        for data in (value for value in values if isinstance(value, np.ndarray)):
            np.testing.assert_array_equal(eval(source(data), {"np": np}), data, strict=True)


@each_task
def test_a_task_has_random_cases_and_names_claims_that_exercise_it(task):
    about = {c.id for c in claims().values() if task.name in c.given.instances.functions}
    assert set(task.basics) <= about and bool(about) != bool(task.draw)


def test_only_the_first_eighteen_are_set_by_default():
    assert [task.name for task in Assignment().tasks] == list(TASKS)[:18]
    assert Assignment().only(["barrier_lp"]).max_score == 10


@pytest.mark.slow
@pytest.mark.parametrize("name", ["barrier_lp", "barrier_qp"])
def test_cvxpy_finds_the_planted_optima(name):
    import cvxpy as cp

    for case in [*TASKS[name].public, *examples(TASKS[name], "a"), *examples(TASKS[name], "b")]:
        c, A, b, x0 = (case.given[key] for key in ("c", "A", "b", "x0"))
        x, Q = cp.Variable(len(c)), case.given.get("Q", np.zeros((len(c), len(c))))
        is_lp = name == "barrier_lp"
        assert (x0.min() > 0 and np.allclose(A @ x0, b)) if is_lp else (A @ x0 < b).all()
        region = [A @ x == b, x >= 0] if is_lp else [A @ x <= b]
        least = cp.Problem(cp.Minimize(cp.quad_form(x, Q) / 2 + c @ x), region).solve(cp.CLARABEL)
        assert case.truth @ Q @ case.truth / 2 + c @ case.truth == pytest.approx(least, abs=1e-6)


def test_a_function_for_another_radius_is_refused_and_not_blamed():
    with pytest.raises(Unsupported, match="written for the radius 4"):
        adapt("project_simplex", lambda v: reference.project_simplex(v, 4))


def test_the_files_joined_in_the_self_check_share_no_name():
    body = ast.parse(student_kit(Assignment().only(["project_box"]))["test_solution.py"]).body
    names = [node.name for node in body if hasattr(node, "name")]
    targets = [target for node in body for target in getattr(node, "targets", [])]
    names += [n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name)]
    assert Counter(names).most_common(1)[0][1] == 1


def test_the_manuals_new_task_works(monkeypatch):
    page = (Path(__file__).parents[1] / "docs" / "assignments.md").read_text("utf-8")
    namespace = dict(vars(specification))
    exec(re.search(r"HALFSPACE = .*?\n\)", page, re.S)[0], namespace)

    def right(v, a, bound):
        return v - max(a @ v - bound, 0) * a / (a @ a)

    monkeypatch.setitem(TASKS, "project_halfspace", namespace["HALFSPACE"])
    monkeypatch.setattr(reference, "project_halfspace", right, raising=False)
    assert check("project_halfspace", right) == (26, [])
    assert check("project_halfspace", lambda v, a, bound: v)[1]

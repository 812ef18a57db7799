"""Scores and feedback for one submission."""

import inspect
import json
import subprocess
import sys

import pytest

import reference
from tests.grading.support import CORRECT, ROOT, TEXTBOOK, WRONG, theorems, write, zipped
from theorems.grading.assignment import Assignment, Limits, Task
from theorems.grading.intake.submission import Submission
from theorems.grading.judge import cases
from theorems.grading.judge.cases import draw_cases
from theorems.grading.judge.grader import Grader
from theorems.proof.numeric import Reading
from theorems.signatures import PARAMETERS

NUMPY = "import numpy as np\n"
RESCALED = NUMPY + "def project_l1_ball(v, r):\n    return v / max(1, abs(v).sum() / r)\n"
BISECTION = """
import numpy as np
def project_simplex(v, radius):
    low, high = v.min() - radius, v.max()
    while abs(np.maximum(v - (low + high) / 2, 0).sum() - radius) > 1e-9:
        middle = (low + high) / 2
        low, high = (middle, high) if np.maximum(v - middle, 0).sum() > radius else (low, middle)
    v -= (low + high) / 2
    return np.maximum(v, 0)
"""


def grade_one(code, task, **settings):
    assignment = Assignment(tasks=(Task(task, task),), **settings)
    return Grader(assignment).grade(Submission({"hw.py": code.encode()}))


def test_the_textbook_gets_full_marks_and_advice(grade):
    results = grade(TEXTBOOK.read_text())
    assert [task.score for task in results.values()] == [10] * 18
    assert "With huge values" in results["project_simplex"].feedback


def test_the_reference_needs_no_advice():
    report = Grader(Assignment(robustness=0.5)).grade_path(ROOT / "reference")
    assert (report.score, report.notes) == (report.max_score, [])


def test_robustness_costs_points_only_if_the_assignment_says_so():
    limits = Limits(seconds_per_call=1)
    (advised,) = grade_one(BISECTION, "project_simplex", limits=limits).tasks
    (counted,) = grade_one(BISECTION, "project_simplex", limits=limits, robustness=0.4).tasks
    # Of the four kinds, it copes with radius 0 alone.
    assert (advised.correct, advised.score, counted.correct, counted.score) == (True, 10, True, 7)
    assert "changes the caller's array (v)" in advised.feedback
    assert "still running" in advised.feedback


def test_feedback_has_the_lemma_the_input_and_both_answers(grade):
    result = grade(RESCALED)["project_l1_ball"]
    assert not result.correct and 0 < result.score <= 1
    assert result.feedback.splitlines()[:3] == [
        "A failing call: project_l1_ball(v=np.array([2.0, 1.5]), r=1.0)",
        "  returned  [0.57142857, 0.42857143]",
        "  expected  [0.75, 0.25]",
    ]
    assert "It breaks Fact 4.1(i): The angle at the projection is obtuse" in result.feedback
    source = inspect.getsource(inspect.getmodule(reference.project_l1_ball)).splitlines()
    assert not [line for line in source if len(line) > 25 and line.strip() in result.feedback]


def test_a_nearer_miss_earns_more(grade):
    at_the_centre = "v = v - (0 if c is None else c); n = np.linalg.norm(v)\n    return "
    bodies = [
        "v * min(r, n) / n + (0 if c is None else c)",  # wrong only at the centre
        "v * r / max(n, 1e-300) + (0 if c is None else c)",  # feasible, but inner points move
        "v / 2",  # often outside
    ]
    head = f"{NUMPY}def project_l2_ball(v, r, c):\n    {at_the_centre}"
    scores = [grade(head + body)["project_l2_ball"].score for body in bodies]
    assert 10 > min(scores[:2]) > scores[2]


@pytest.mark.parametrize(
    "answer",
    ["None", "'abc'", "{1: 2}", "len", "[[1], [2, 3]]", "1j * X", "np.nan * X", "1e300 * (X + 1)"],
)
def test_nonsense_is_the_students_fault_and_not_the_graders(grade, answer):
    code = NUMPY + "".join(
        f"def {name}({', '.join(PARAMETERS[name])}):\n    X = {start}\n    return {answer}\n"
        for name, start in [
            ("project_ellipsoid", "v"),
            ("lasso_subgradient", "x"),
            ("newton_equality", "np.array([x0, x0])"),
            ("inverse_barrier", "x"),
            ("central_point", "x0"),
        ]
    )
    attempted = [task for task in grade(code).values() if task.attempted]
    assert [task.correct for task in attempted] == [False] * 5
    assert max(task.score for task in attempted) < 1


def test_a_crash_in_one_task_leaves_the_next(grade):
    results = grade(CORRECT + "def project_simplex(v):\n    import os; os._exit(1)\n")
    assert (results["project_simplex"].score, results["project_nonnegative"].score) == (0, 10)
    assert "exit code 1" in results["project_simplex"].feedback


def test_many_slow_calls_meet_the_limit_of_the_task():
    slow = CORRECT.replace("return", "import time; time.sleep(0.2); return")
    (task,) = grade_one(slow, "project_nonnegative", limits=Limits(seconds_per_task=2)).tasks
    assert task.score < 2 and "seconds_per_task = 2" in task.feedback
    assert "ran out of time" in task.reason


def test_a_missing_function_gets_the_nearest_name(grade):
    results = grade("def simplex_projection(v):\n    return v\ndef plot(v):\n    return v\n")
    assert [name for name, task in results.items() if task.attempted] == ["project_simplex"]
    assert "nearest name found is simplex_projection" in results["project_simplex"].feedback


def test_the_seed_alone_decides_the_cases():
    def instances(seed):
        drawn = draw_cases(Task("project_affine", "project_affine"), seed)
        return [case.instance for case in drawn if isinstance(case, cases.SuiteCase)]

    assert instances("a") == instances("a") != instances("b")
    assert grade_one(WRONG, "project_nonnegative") == grade_one(WRONG, "project_nonnegative")


def test_a_case_that_the_reference_fails_is_held_against_nobody(monkeypatch):
    real = cases.SuiteCase.read

    def unfair_in_one_dimension(case, *arguments):
        finding = real(case, *arguments)
        return cases.Finding("wrong") if len(case.instance.v) == 1 else finding

    monkeypatch.setattr(cases.SuiteCase, "read", unfair_in_one_dimension)
    assert grade_one(CORRECT, "project_nonnegative").score == 10


@pytest.mark.parametrize("error", [KeyError, ValueError])
def test_a_fault_of_the_grader_is_no_score(monkeypatch, error):
    def broken(*arguments, **options):
        raise error("a bug")

    monkeypatch.setattr(Reading, "refute", broken)
    report = grade_one(CORRECT, "project_nonnegative")
    assert (report.status, report.score, report.tasks[0].correct) == ("fault", None, None)
    assert "no fault of this submission" in report.to_text()


def test_the_command_lists_every_task_asked_for(tmp_path, capsys):
    path = write(tmp_path, {"my work.zip": zipped({"a/hw.py": CORRECT})}) / "my work.zip"
    assert (
        theorems("grade", path, "--json", "--task=project_box", "--task=project_nonnegative") == 0
    )
    result = json.loads(capsys.readouterr().out)
    assert (result["score"], result["max_score"]) == (10, 20)
    assert [(task["name"], task["correct"], task["score"]) for task in result["tasks"]] == [
        ("project_box", False, 0),
        ("project_nonnegative", True, 10),
    ]
    assert theorems("grade", path) == 0
    assert "\nNot attempted: project_simplex, project_l1_ball, " in capsys.readouterr().out


def test_a_refusal_is_a_result_and_a_bad_path_is_an_error(tmp_path, capsys):
    assert theorems("grade", write(tmp_path, {"a.zip": zipped({"../a.py": ""})}) / "a.zip") == 0
    assert "refused: the path ../a.py leads outside" in capsys.readouterr().out
    assert theorems("grade", tmp_path / "absent.py") == 2
    assert "absent.py: no such file" in capsys.readouterr().err


def test_grading_imports_no_solver_and_no_test_framework(tmp_path):
    script = write(tmp_path, {"hw.py": CORRECT}) / "hw.py"
    code = (
        "import sys; from theorems.cli import main; main(['grade', sys.argv[1]]);"
        "print({'cvxpy', 'hypothesis', 'pytest', 'scipy', 'sympy', 'tqdm'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", code, script], cwd=ROOT, capture_output=True)
    assert run.stdout.startswith(b"Score: 10 / 180") and run.stdout.strip().endswith(b"set()")

"""A score is written only when the grader is sure, and for the file that holds the answer."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from tests.grading.downloads import ONE_TASK, table
from tests.grading.support import CORRECT, WRONG, notebook, theorems, write, zipped
from theorems.grading.assignment import Assignment, Limits, Task
from theorems.grading.gradebook.platforms import gradescope_results, prairielearn_results
from theorems.grading.judge.grader import Grader
from theorems.grading.results import Report, TaskResult
from theorems.grading.sandbox.runner.statements import split

STUB = "def project_nonnegative(v):\n    raise NotImplementedError\n"
STORED = Path(__file__).with_name("results_1")
TASK = Task("project_nonnegative", "project_nonnegative")


def returning(value, before=""):
    return f"import numpy as np\n{before}\ndef project_nonnegative(v):\n    return {value}\n"


@pytest.fixture(scope="module")
def one_task():
    return Grader(Assignment(tasks=(TASK,), limits=Limits(submission_mb=1)))


# What is handed in; full marks, some other score or none; a part of what the instructor is told.
OUTCOMES = {
    "a report": ({"hw.pdf": "%PDF"}, None, "No code was found. The submission holds hw.pdf"),
    "an empty script": ({"hw.py": "# see my mail\n"}, None, "No code"),
    "a link in a notebook's place": ({"hw.ipynb": "https://colab.example/x"}, None, "No code"),
    "a notebook as a page": ({"hw.html": f"<pre>{CORRECT}</pre>".replace("\n", "<p>")}, None, "No"),
    "the stub and a report": ({"hw.py": STUB, "hw.pdf": ""}, None, "No code"),
    "the stub and a rar": ({"hw.py": STUB, "hw.rar": "x"}, None, "hw.rar was not read"),
    "a notebook cut short": ({"hw.ipynb": notebook("k = 1", CORRECT)[:-70]}, None, "damaged"),
    "another language": ({"hw.ipynb": notebook("n = 3\nfunction f(v)\nend")}, None, "No code"),
    "the stub alone": ({"hw.py": STUB}, "less", "none of the functions"),
    "a broken side archive": ({"hw.py": CORRECT, "figures.zip": "PK"}, "full", ""),
    "a refusal": ({"hw.zip": zipped({"../hw.py": CORRECT})}, None, "leads outside"),
    "a decorator that is lacking": (
        {"hw.py": CORRECT.replace("def", "from absent import jit\n@jit\ndef")}, None, "absent"
    ),
    "the same on a second version": (
        {"hw.py": WRONG + CORRECT.replace("def", "import absent\n@absent.jit\ndef")}, None, "absent"
    ),
    "and with a draft to fall back on": (
        {"hw.py": CORRECT.replace("def", "import absent\n@absent.jit\ndef"), "old.py": WRONG},
        None,
        "absent",
    ),
    "an import in the call": ({"hw.py": returning("__import__('absent')")}, None, "absent"),
    "a value from it": (
        {"hw.py": returning("v.clip(B)", "import absent\nA = absent.a\nB = A")}, None, "absent"
    ),
    "an older numpy": ({"hw.py": returning("v.clip(0, np.Inf)")}, None, "numpy.Inf"),
    "the same on few inputs": (
        {"hw.py": returning("v.clip(0, np.Inf if len(v) == 1 else None)")}, "less", "numpy.Inf"
    ),
    "a misspelling": ({"hw.py": returning("np.maxximum(v, 0)")}, "less", ""),
    "a library that is not used": ({"hw.py": "import absent\n" + WRONG}, "less", ""),
    "a banned library": ({"hw.py": returning("cvxpy.pos(v)", "import cvxpy")}, "less", ""),
    "data that was left out": (
        {"hw.py": returning("v.clip(k[0])", "k = np.load('k.npy')"), "k.npy": bytes(2 << 20)},
        None,
        "needs k.npy",
    ),
    "the kit beside the answer": (
        {"solution.py": CORRECT, "student.zip": zipped({"solution.py": STUB})}, "full", ""
    ),
    "two that could be it": ({"a.py": WRONG, "b.py": CORRECT}, "full", "Several files"),
    "one of them beyond the grader": (
        {"a.py": WRONG, "b.py": returning("absent.f(v)", "import absent")}, None, "Several files"
    ),
    "an exported notebook": ({"a.ipynb": notebook("%ls", CORRECT), "a.py": CORRECT}, "full", ""),
    "a final version": ({"hw.py": WRONG, "hw_final.py": CORRECT}, "full", ""),
    "a wrong final version": ({"hw.py": CORRECT, "hw_final.py": WRONG}, "less", "preference"),
    "a test's own oracle": (
        {"solution.py": WRONG, "brute.py": CORRECT, "check.py": "import brute"}, "less", "brute.py"
    ),
    "drafts in a folder": ({"test day/old/hw.py": WRONG, "test day/hw.py": CORRECT}, "full", ""),
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("kind", OUTCOMES)
def test_the_outcome(one_task, tmp_path, kind):
    files, score, told = OUTCOMES[kind]
    report = one_task.grade_path(write(tmp_path, files))
    assert {None: None, 10: "full"}.get(report.score, "less") == score
    assert report.status != "fault"
    assert told in " ".join(report.attention) and bool(told) == bool(report.attention)


@pytest.mark.parametrize(
    ("code", "release"),
    [
        ('a = f"{b["c"]:>{d}} and {{e}}"', (3, 12)),
        ("a = f'{'\\n'.join(b)!r}'", (3, 12)),
        ('a = f"{f"{b["c"]}"}"', (3, 12)),
        ("type Vector = list[float]", (3, 12)),
        ("def first[T](a: list[T]) -> T: ...", (3, 12)),
        ("try: pass\nexcept* ValueError: pass", (3, 11)),
        ('a = f"{b +}"', None),
        ('a = f"{b"', None),
        ('def f(a)\n    return f"{a["b"]}"', None),
        ('print "a"', None),
    ],
)
def test_newer_syntax_is_told_from_a_mistake(code, release):
    errors = "".join(statement.error for statement in split("hw.py", code))
    if release is None:
        assert errors and "lacks" not in errors
    elif sys.version_info < release:
        assert f"needs {release[0]}.{release[1]}" in errors
    else:
        assert not errors


def test_the_platforms_tell_the_student_what_to_fix():
    right = TaskResult("project_box", True, 10, 10, "Correct.", "project_box")
    report = Report.of([right, TaskResult.unscored(TASK, "why", "Remove <this>.")])
    assert (report.status, report.score, report.attention) == ("unscored", None, ["why"])
    gradescope = gradescope_results(report)
    assert [gradescope["score"], *(test["score"] for test in gradescope["tests"])] == [10, 10, 0]
    assert gradescope["output"].startswith("Remove <this>.\n\nThe score shown is not your grade")
    prairielearn = prairielearn_results(report)
    assert (prairielearn["gradable"], prairielearn["format_errors"]) == (False, ["Remove ‹this›."])
    assert "score" not in prairielearn


@pytest.mark.parametrize("name", ["ada", "bo", "cy"])
def test_results_of_the_first_release_open_whole(name):
    stored = json.loads((STORED / f"{name}.json").read_text("utf-8"))
    opened = Report.from_json(stored).to_json()
    for old, new in zip(stored.pop("tasks"), opened["tasks"], strict=True):
        assert old.items() <= new.items()
    del stored["fingerprint"]
    assert stored.items() <= opened.items()


@pytest.mark.slow
def test_a_folder_of_the_first_release_is_brought_up_to_date(tmp_path):
    write(tmp_path, {"hw/ada.py": CORRECT, "hw/cy.zip": zipped({"../a.py": ""})})
    shutil.copytree(STORED, write(tmp_path / "out", {".theorems-grades": ""}) / "results")
    assert theorems("grade", tmp_path / "hw", "--out", tmp_path / "out", *ONE_TASK) == 0
    assert [row[2] for row in table(tmp_path / "out/gradebook.csv")[1:]] == ["10", ""]

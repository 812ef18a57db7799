"""Courses with conventions of their own: the examples, and whose fault an adapter's error is."""

import json
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from tests.grading.support import ROOT, self_check, theorems, write
from theorems.grading.assignment import load_assignment
from theorems.grading.judge.grader import Grader

pytestmark = pytest.mark.slow
COURSES = ROOT / "examples" / "courses"
each_course = pytest.mark.parametrize("course", sorted(COURSES.iterdir()), ids=lambda c: c.name)


def test_all_seven_have_short_adapters():
    assert len(list(COURSES.glob("*/assignment.toml"))) == 7
    assert max(len(a.read_text().splitlines()) for a in COURSES.glob("*/adapter.py")) <= 10


@each_course
def test_a_right_answer_gets_full_marks_and_a_wrong_one_does_not(course):
    grader = Grader(load_assignment(course / "assignment.toml"))
    right, wrong = (grader.grade_path(course / name) for name in ("model.py", "wrong.py"))
    assert (right.score, right.attention) == (right.max_score, []), right.to_text()
    assert [task.correct for task in wrong.tasks] == [False] * len(wrong.tasks), wrong.to_text()


@each_course
def test_the_kit_goes_the_same_way(course, tmp_path):
    assert theorems("assign", tmp_path, "--assignment", course / "assignment.toml") == 0
    kit = tmp_path / "student"
    script = kit / json.loads((kit / "public_cases.json").read_text())["file"]
    compile(script.read_text(), script.name, "exec")
    assert "passed" not in self_check(kit)
    untouched = Grader(load_assignment(tmp_path / "assignment.toml")).grade_path(kit)
    assert not untouched.earned
    shutil.copy(course / "model.py", script)
    assert "passed" in (last := self_check(kit)) and "failed" not in last


@pytest.mark.skipif(sys.platform != "linux", reason="the platforms run Linux")
def test_the_bundles_carry_the_adapter_and_the_libraries_but_no_model_answer(tmp_path, capsys):
    course = shutil.copytree(COURSES / "descent", tmp_path / "course")
    toml = course / "assignment.toml"
    toml.write_text('libraries = ["sklearn", "numba>=0.60"]\n' + toml.read_text())
    assert theorems("assign", course) == 0
    assert "not known to have numba>=0.60," in capsys.readouterr().err
    readme = " ".join((course / "student/README.md").read_text().split())
    assert "numpy, sklearn, numba>=0.60" in readme and f"Python 3.{sys.version_info[1]}" in readme
    with zipfile.ZipFile(course / "gradescope.zip") as bundle:
        assert b"\nscikit-learn\nnumba>=0.60\n" in bundle.read("requirements.txt")
        assert "adapter.py" in bundle.namelist() and b"model" not in bundle.read("assignment.toml")
    assert 'file-names="homework.py"' in (course / "prairielearn/question.html").read_text()
    root = tmp_path / "grade"
    shutil.copytree(course / "prairielearn/tests", root / "tests")
    write(root, {"student/homework.py": (course / "model.py").read_text()})
    environment = {"GRADE_ROOT": str(root), "PATH": f"{sys.prefix}/bin:/usr/bin:/bin"}
    subprocess.run([root / "tests/run.sh"], env=environment, check=True)
    assert json.loads((root / "results/results.json").read_text())["score"] == 1


def test_a_wrong_model_answer_is_refused(tmp_path, capsys):
    course = shutil.copytree(COURSES / "simplex", tmp_path / "course")
    shutil.copy(course / "wrong.py", course / "model.py")
    assert theorems("assign", course) == 2
    assert "A failing call: project_onto_simplex(s=np.array(" in capsys.readouterr().err
    assert not (course / "student").exists()


CLAMP = "import numpy as np\ndef clamp(x, bounds):\n    return np.clip(x, *bounds)\n"
CALL = "student.clamp(v, (lower, upper))"


@pytest.fixture
def through(tmp_path):
    def grade(body, code=CLAMP, head=""):
        files = {
            "a.toml": 'version = 2\nadapter = "a.py"\nbanned_imports = ["scipy"]\n'
            "[tasks.project_box]",
            "a.py": f"{head}\ndef project_box(student, v, lower, upper):\n    {body}\n",
            "hw.py": code,
        }
        write(tmp_path, files)
        return Grader(load_assignment(tmp_path / "a.toml")).grade_path(tmp_path / "hw.py").tasks[0]

    return grade


@pytest.mark.parametrize(
    ("body", "head", "words"),
    [
        (
            f"return numpy.array({CALL})",
            "",
            "NameError: name 'numpy' is not defined, at its line 3",
        ),
        (f"return {CALL}", "import absent_module", "No module named 'absent_module'"),
        (f"return {CALL} if len(v) > 1 else 1 / 0", "", "ZeroDivisionError"),
        (CALL, "", "never an answer"),
        (f"return {CALL}".replace("clamp", "clampp"), "", "asks for clampp"),
        (f"return {CALL}".replace("v, ", "v, bonds="), "", "unexpected keyword argument 'bonds'"),
    ],
)
def test_an_adapters_fault_is_no_students_zero(through, body, head, words):
    result = through(body, head=head)
    assert result.score is None and words in result.reason


@pytest.mark.parametrize("body", ["return x[99]", "np.clip(x, *bounds)"])
def test_a_students_fault_is_not_the_adapters(through, body):
    result = through(f"return {CALL}[:]", CLAMP.replace("return np.clip(x, *bounds)", body))
    assert result.score == 0 and "A failing call: clamp(np.array(" in result.feedback


def test_an_adapter_may_use_what_students_may_not(through):
    assert through(f"return {CALL}", head="import scipy.linalg").score == 10


def test_the_call_shown_is_the_one_that_the_adapter_made():
    course = COURSES / "ball"
    report = Grader(load_assignment(course / "assignment.toml")).grade_path(course / "wrong.py")
    _, assignment, call, returned = report.tasks[0].feedback.splitlines()[:4]
    namespace = {"np": np}
    exec((course / "wrong.py").read_text() + assignment, namespace)
    assert (assignment, returned) == ("R = 1.0", "  returned  [0.6, 0.8]")
    assert eval(call, namespace) == pytest.approx([0.6, 0.8])

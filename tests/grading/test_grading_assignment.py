"""The assignment file."""

import re

import pytest

from tests.grading.support import ROOT
from theorems.grading.assignment import Assignment, Limits, Task, load_assignment
from theorems.grading.errors import InputError

TASK = "[tasks.project_box]\n"


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        return load_assignment(tmp_path / "a.toml")

    return load


def test_what_is_written_is_read_back(load):
    tasks = (Task("project_box", "clamp", 2.5), Task("log_barrier", "log_barrier", 0))
    assignment = Assignment('Übung "3"', "s\\1", ("scipy.optimize",), 0.2, Limits(1.5), tasks)
    assert load(assignment.to_toml()) == assignment


def test_a_task_may_be_just_its_points(load):
    assignment = load("version = 1\nseed = 7\n[tasks]\nproject_box = 3\n")
    assert (assignment.seed, assignment.tasks) == ("7", (Task("project_box", "project_box", 3),))


def test_the_example_loads():
    assert load_assignment(ROOT / "examples" / "assignment.toml").max_score == 100


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_saved_on_windows(load, encoding):
    assert load(f'version = 1\r\ntitle = "Übung"\r\n{TASK}', encoding).title == "Übung"


def test_a_code_page_is_not_guessed(load):
    with pytest.raises(InputError, match=r"line 2: not Unicode.*UTF-8"):
        load(f'version = 1\nseed = "é"\n{TASK}', "cp1252")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[tasks.project_simplx]", "tasks.project_simplx. Did you mean project_simplex?"),
        (TASK + "point = 3", "tasks.project_box.point. Did you mean points?"),
        (TASK + 'seed = "x"', "tasks.project_box.seed. Move it above the first [table]"),
        ("memory_mb = 3\n" + TASK, "memory_mb. Move it under [limits]"),
        ("banned = []\n" + TASK, "banned. Did you mean banned_imports?"),
        ('banned_imports = "scipy"\n' + TASK, 'banned_imports is "scipy", but must be a list'),
        (TASK + 'points = "ten"', 'tasks.project_box.points is "ten", but must be a number'),
        (TASK + "points = -1", "points is -1"),
        (TASK + "points = nan", "points is NaN"),
        (TASK + "points = true", "points is true"),
        (TASK + "points = 0", "every task has points = 0"),
        (TASK + 'function = "my box"', "must be a Python name"),
        (TASK + '[tasks.log_barrier]\nfunction = "project_box"', "taken by tasks.project_box"),
        ("robustness = 20\n" + TASK, "robustness is 20, but must be a number from 0 to 1"),
        (
            TASK + "[limits]\nmemory_mb = 0.5",
            "limits.memory_mb is 0.5, but must be a positive whole",
        ),
        ('tasks = ["project_box"]', "as [tasks.project_simplex]"),
        ("", "tasks is missing"),
        ("title = Homework", "not valid TOML"),
    ],
)
def test_a_mistake_is_named(load, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(f"version = 1\n{text}\n")


def test_the_version_is_checked_before_the_keys(load):
    with pytest.raises(InputError, match="reads versions 1 to 2"):
        load("version = 3\nnovelty = 1\n")
    with pytest.raises(InputError, match="version is missing"):
        load(TASK)


def test_tasks_are_chosen_by_either_name():
    assignment = Assignment(tasks=(Task("project_box", "clamp"), Task("log_barrier", "phi")))
    assert assignment.only(["clamp", "project_box"]).tasks == assignment.tasks[:1]
    with pytest.raises(InputError, match="Did you mean clamp"):
        assignment.only(["clamps"])


BOX = "def project_box(student, v, lower, upper):\n    return student.clamp(lower, upper, v)\n"


def test_version_2_is_read_back(load, tmp_path):
    (tmp_path / "a.py").write_text(BOX)
    assignment = load(
        'version = 2\nadapter = "a.py"\nsolution = "m.py"\nlibraries = ["pandas>=2"]\n'
        f'{TASK}[tasks.project_l2_ball]\nradius = 50\nfunction = "Ball.project"\n'
        '[tasks.projected_gradient]\njudge = "answer"\n'
    )
    assert [task.names for task in assignment.tasks] == [
        ("clamp",),
        ("Ball",),
        ("projected_gradient",),
    ]
    assert assignment.libraries == ("numpy", "pandas>=2")
    assert load(written := assignment.to_toml()) == assignment
    (tmp_path / "a.py").write_text(BOX.replace("lower, upper, v", "v, lower, upper"))
    assert load(written).to_toml() != written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TASK + "radius = 2", "this task has no radius"),
        ("[tasks.project_simplex]\nradius = 0", "radius is 0, but must be"),
        (TASK + 'judge = "last"', 'must be "iterates" or "answer"'),
        ('adapter = "absent.py"\n' + TASK, "cannot read"),
        ('libraries = ["--index-url x"]\n' + TASK, "must be a list of packages"),
        ('libraries = ["cvxpy"]\n' + TASK, "cvxpy, which is banned"),
        ("[proofs.lemma_4_3]\ncite = 3", "must be a list of claim ids"),
    ],
)
def test_a_mistake_in_version_2_is_named(load, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(f"version = 2\n{text}\n")


def test_a_newer_key_asks_for_the_newer_version(load):
    with pytest.raises(InputError, match="radius needs version = 2"):
        load("version = 1\n[tasks.project_simplex]\nradius = 2\n")


@pytest.mark.parametrize(
    ("adapter", "message"),
    [
        ("def project_box(student, v:", "a.py, line 1"),
        (BOX.replace("project_box", "project_bx"), "Did you mean project_box?"),
        (BOX.replace("student, ", ""), "should be project_box(student, v, lower, upper)"),
        (BOX.replace("student.clamp", "max"), "takes nothing from `student`"),
    ],
)
def test_a_mistake_in_the_adapter_is_named(load, tmp_path, adapter, message):
    (tmp_path / "a.py").write_text(adapter)
    with pytest.raises(InputError, match=re.escape(message)):
        load(f'version = 2\nadapter = "a.py"\n{TASK}')


def test_a_library_that_this_python_lacks_is_known():
    listed = ("numpy>=1", "numpy<1", "SciPy", "pytest_absent_here")
    assert Assignment(libraries=listed).missing_libraries() == ["numpy<1", "pytest_absent_here"]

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
    with pytest.raises(InputError, match="reads only version = 1"):
        load("version = 2\nnovelty = 1\n")
    with pytest.raises(InputError, match="version is missing"):
        load(TASK)


def test_tasks_are_chosen_by_either_name():
    assignment = Assignment(tasks=(Task("project_box", "clamp"), Task("log_barrier", "phi")))
    assert assignment.only(["clamp", "project_box"]).tasks == assignment.tasks[:1]
    with pytest.raises(InputError, match="Did you mean clamp"):
        assignment.only(["clamps"])

"""A whole class: gradebooks, feedback, the summary, and resuming."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tests.grading.downloads import ONE_TASK, table
from tests.grading.support import CORRECT, ROOT, WRONG, theorems, write, zipped
from tests.grading.test_grading_worksheet import ENGLISH
from theorems.grading.gradebook import batch
from theorems.grading.judge import verdicts
from theorems.grading.judge.grader import Grader


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def scores(folder):
    return {row[0]: (row[2], row[4]) for row in table(f"{folder}/gradebook.csv")[1:]}


def test_the_example_class(tmp_path, capsys):
    examples = ROOT / "examples"
    assert theorems("grade", examples / "class", "--assignment", examples / "assignment.toml") == 0
    header, *rows = table("class-grades/gradebook.csv")
    full = {
        row[0]: [int(a == b) for a, b in zip(row[6:], ("40", "30", "30"), strict=True)]
        for row in rows
    }
    assert header[6:] == ["project_simplex", "project_l1_ball", "pgd"]
    assert full == {
        "ada_moreno": [1, 1, 1],
        "bo_lindqvist": [0, 0, 1],
        "chidi_okafor": [1, 0, 0],
        "dana_haddad": [1, 1, 1],
        "emil_novak": [0, 0, 0],
    }
    assert "2  project_l1_ball  Fact 4.1(i)" in capsys.readouterr().out
    feedback = (tmp_path / "class-grades/feedback/emil_novak.txt").read_text("utf-8")
    assert all(part in feedback for part in ("cvxpy is banned", "proj_l1", "still running"))


def test_a_canvas_download(tmp_path):
    download = {
        "=cmd()_11_901_hw.py": CORRECT,
        "lee_LATE_12_902_hw.zip": zipped({"hw.py": CORRECT}),
        "lee_13_903_hw.zip": zipped({"../hw.py": CORRECT}),
    }
    write(tmp_path, {"submissions.zip": zipped(download)})
    assert theorems("grade", "submissions.zip", *ONE_TASK) == 0
    header, possible, *rows = table("submissions-grades/canvas.csv")
    assert header[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert (possible[0], possible[5]) == ("Points Possible", "10")
    assert {row[1]: (row[0], row[5]) for row in rows} == {
        "11": ("'=cmd()", "10"),
        "12": ("lee", "10"),
    }
    assert (
        "lee: The submission was refused"
        in (tmp_path / "submissions-grades/summary.txt").read_text()
    )


def test_a_moodle_download(tmp_path, capsys):
    write(tmp_path, {"hw/Zoë_11_assignsubmission_file/a.py": CORRECT, "sheet.csv": ENGLISH})
    assert theorems("grade", "hw", "--worksheet", "sheet.csv", "--json", *ONE_TASK) == 0
    assert [row[3] for row in table("hw-grades/moodle.csv")] == ["Grade", "20.00", "3.00"]
    assert [(s["student"], s["score"]) for s in json.loads(capsys.readouterr().out)] == [
        ("Zoë, O'Neil", 10)
    ]


def test_names_that_would_share_a_file_do_not(tmp_path):
    write(tmp_path, {"hw/a b.py": CORRECT, "hw/a+b.py": WRONG, "hw/A_B.py": CORRECT})
    assert theorems("grade", "hw", *ONE_TASK) == 0
    assert [name for name, (score, _) in scores("hw-grades").items() if score != "10"] == ["a+b"]
    assert len(os.listdir("hw-grades/feedback")) == 3


def test_only_what_changed_is_graded_again(tmp_path, capsys):
    write(tmp_path, {"ada.py": CORRECT, "bo.py": WRONG, "cy.py": CORRECT})
    theorems("grade", ".", "--out", "out", *ONE_TASK)
    write(tmp_path, {"bo.py": CORRECT, "out/results/cy.json": "{"})
    theorems("grade", ".", "--out", "out", *ONE_TASK)
    assert "Kept 1 results" in capsys.readouterr().err
    assert scores("out") == dict.fromkeys(["ada", "bo", "cy"], ("10", "graded"))
    theorems("grade", ".", "--out", "out", "--task", "project_box")
    assert "Kept" not in capsys.readouterr().err


def test_a_folder_of_other_files_is_not_written_into(tmp_path, capsys):
    write(tmp_path, {"hw/ada.py": CORRECT, "hw/bo.py": WRONG, "mine/gradebook.csv": "precious"})
    assert theorems("grade", "hw", "--out", "mine") == 2
    assert (tmp_path / "mine/gradebook.csv").read_text() == "precious"


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the patch")
def test_a_dead_worker_is_a_blank_cell_that_is_tried_again(tmp_path, monkeypatch):
    write(tmp_path, {f"hw/{name}.py": CORRECT for name in ("ada", "bo", "cy")})
    real = Grader.grade
    with monkeypatch.context() as patch:
        patch.setattr(
            Grader, "grade", lambda g, s: os._exit(9) if "bo.py" in s.files else real(g, s)
        )
        assert theorems("grade", "hw", "--jobs", 1, *ONE_TASK) == 1
    assert scores("hw-grades") == {
        "ada": ("10", "graded"),
        "bo": ("", "fault"),
        "cy": ("10", "graded"),
    }
    assert theorems("grade", "hw", *ONE_TASK) == 0
    assert scores("hw-grades")["bo"] == ("10", "graded")


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the patch")
def test_a_suite_that_cannot_draw_its_cases_gives_nobody_a_zero(tmp_path, monkeypatch):
    write(tmp_path, {"hw/ada_1_901_a.py": CORRECT, "hw/bo_2_902_a.py": WRONG})
    monkeypatch.setattr(verdicts, "draw_cases", lambda *arguments: 1 / 0)
    assert theorems("grade", "hw", *ONE_TASK) == 1
    assert scores("hw-grades") == dict.fromkeys(["ada", "bo"], ("", "fault"))
    assert [row[0] for row in table("hw-grades/canvas.csv")] == ["Student", "Points Possible"]


def test_workers_that_are_spawned_as_on_macos_and_windows(tmp_path, monkeypatch):
    write(tmp_path, {"hw/ada.py": CORRECT, "hw/bo.py": WRONG})
    theorems("grade", "hw", "--out", "usual", *ONE_TASK)
    monkeypatch.setattr(batch, "FORKING", False)
    assert theorems("grade", "hw", "--out", "spawned", *ONE_TASK) == 0
    assert scores("spawned") == scores("usual")


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_resumes(tmp_path, capsys, how):
    write(tmp_path, {"hw/ada.py": CORRECT, "hw/bo.py": "import time\ntime.sleep(4)\n" + CORRECT})
    command = [sys.executable, "-m", "theorems", "grade", "hw", "--jobs=1", *ONE_TASK]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(tmp_path)}
    # A shell's background job ignores SIGINT, and so would its children.
    heed = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL, **heed) as run:
        while run.poll() is None and not (tmp_path / "hw-grades/results/ada.json").exists():
            time.sleep(0.02)
        run.send_signal(getattr(signal, how))
    assert run.returncode == {"SIGINT": 130, "SIGKILL": -9}[how]
    write(tmp_path, {"hw/bo.py": CORRECT})
    assert theorems("grade", "hw", *ONE_TASK) == 0
    assert "Kept 1 results" in capsys.readouterr().err
    assert scores("hw-grades") == dict.fromkeys(["ada", "bo"], ("10", "graded"))

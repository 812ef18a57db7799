"""Telling a class from one submission, and each student's files from the others'."""

import pytest

from tests.grading.support import CORRECT, notebook, write, zipped
from theorems.grading.assignment import Assignment
from theorems.grading.intake.download import open_download


@pytest.fixture(params=["folder", "zip"])
def roster(request, tmp_path):
    def read(files):
        if request.param == "zip":
            files = {"in.zip": zipped(files)}
        write(tmp_path, files)
        path = tmp_path / "in.zip" if request.param == "zip" else tmp_path
        with open_download(path, Assignment()) as found:
            return found, found.is_class

    return read


def listing(roster):
    return {(s.name, s.id, s.late): [entry.path for entry in s.entries] for s in roster.students}


def test_canvas(roster):
    names = ["leeann_101_9001_hw_1_2.py", "leeann_101_9002_util-1.py", "leeann_102_9003_hw.zip"]
    found, is_class = roster(dict.fromkeys([*names, "de_la_o_LATE_7_9004_a.py", "key.txt"], ""))
    assert (found.layout, is_class, found.nobodys) == ("canvas", True, ["key.txt"])
    assert listing(found) == {
        ("de_la_o", "7", True): ["a.py"],
        ("leeann", "101", False): ["hw_1_2.py", "util-1.py"],
        ("leeann", "102", False): ["hw.zip"],
    }


def test_anonymous_canvas(roster):
    found, _ = roster({"LATE_anon_x7Qp_9001_hw.py": "", "anon_12345_9002_hw.py": ""})
    assert found.layout == "anonymous"
    assert set(listing(found)) == {("anon", "x7Qp", True), ("anon", "12345", False)}


def test_moodle_in_each_of_its_layouts(roster):
    names = [
        "week 3/Zoë O'Neil_11_assignsubmission_file_/src/hw.py",
        "week 3/Li Wei_12_assignsubmission_file/hw.py",
        "week 3/Li Wei_13_assignsubmission_file_my_hw.py",
    ]
    found, is_class = roster(dict.fromkeys(names, ""))
    assert (found.layout, is_class) == ("moodle", True)
    assert listing(found) == {
        ("Zoë O'Neil", "11", False): ["src/hw.py"],
        ("Li Wei", "12", False): ["hw.py"],
        ("Li Wei", "13", False): ["my_hw.py"],
    }


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"ada.py": CORRECT, "bo.ipynb": notebook(CORRECT)}, True),
        ({"all/ada/hw.py": CORRECT, "all/bo.zip": zipped({"hw.py": CORRECT})}, True),
        ({"hw.py": CORRECT, "util.py": "def clip(v): ...", "tests/test.py": ""}, False),
        ({"solution.py": CORRECT, "solution.ipynb": notebook(CORRECT)}, False),
        ({"hw.py": CORRECT, "hw_old.py": CORRECT, "hw (1).py": CORRECT}, False),
        ({"hw_3_2_final.py": CORRECT}, False),
    ],
)
def test_a_class_is_several_answers_to_the_same_task(roster, files, expected):
    assert roster(files)[1] == expected

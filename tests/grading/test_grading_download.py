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


def answers(*paths):
    return dict.fromkeys(paths, CORRECT)


CANVAS = answers("ruiz_4101_900001_hw.py", "lind_4102_900002_hw.py")
# The files, the layout, and each student's name and id.
DOWNLOADS = {
    "a year and a day": (answers("ada_2026_1101_hw.py", "bo_2026_1102_hw.py"), "plain", 2),
    "a homework's number": (answers("hw_3_2024001_ada.py", "hw_3_2024002_bo.py"), "plain", 2),
    "a course's number": (answers("cs_229_2024001_ada.py", "cs_229_2024002_bo.py"), "plain", 2),
    "a section's number": (answers("sec_1_2024001_ada.py", "sec_2_2024002_bo.py"), "plain", 2),
    "a number and a date": (answers("ada_551_20260301_a.py", "bo_552_20260302_a.py"), "plain", 2),
    "a number and a week": (answers("ada_551_3_a.py", "bo_552_4_a.py"), "plain", 2),
    "one name like Canvas's": (answers("ada_551_90001_a.py", "bo.py", "cy.py"), "plain", 3),
    "one student on Canvas": (answers("ruiz_4101_900001_hw.py"), "canvas", ["ruiz 4101"]),
    "numbered teams": (
        answers("team_1_4101_900001_hw.py", "team_2_LATE_4102_900002_hw.py"),
        "canvas",
        ["team_1 4101", "team_2 4102"],
    ),
    "a file that starts with a number": (
        answers("ruiz_4101_900001_2024001_hw.py", "lind_4102_900002_hw.py"),
        "canvas",
        ["lind 4102", "ruiz 4101"],
    ),
    "work sent by mail": (CANVAS | answers("voss.py"), "mixed", ["lind 4102", "ruiz 4101", "voss"]),
    "a download for each section": (
        {"a.zip": zipped(CANVAS), "b.zip": zipped(answers("voss_4103_900003_hw.py"))},
        "canvas",
        ["lind 4102", "ruiz 4101", "voss 4103"],
    ),
    "one student on Moodle": (answers("Li_7_assignsubmission_file/a.py"), "moodle", ["Li 7"]),
    "Blackboard in Dutch": (
        answers(*(f"HW_3_{u}_poging_2026-03-01-09-15-00_a.py" for u in ("a_b", "cd"))),
        "blackboard",
        ["a_b a_b", "cd cd"],
    ),
    "Brightspace without folders": (
        answers("1-9 - Jo-Ann Li - 1 March 2026 2115 - a - b.py")
        | answers("2-9 - Bo - May 2, 2026 900 AM - a.py"),
        "brightspace",
        ["Bo 2", "Jo-Ann Li 1"],
    ),
    "sections under any name": (
        answers("early/ada.py", "early/lee.py", "late/lee/hw.py", "late/bo/hw.py"),
        "sections",
        ["ada", "bo", "early/lee", "late/lee"],
    ),
    "a section of one": (answers("sec1/ada.py", "sec2/bo.py"), "sections", ["ada", "bo"]),
    "sections in zips": (
        {"sec a.zip": zipped(answers("ada.py", "bo.py")), "sec b.zip": zipped(answers("cy.py"))},
        "sections",
        ["ada", "bo", "cy"],
    ),
    "drafts are no section": (
        answers("ada/hw.py", "ada/hw_final.py", "bo/solution.py", "bo/scratch.py"),
        "plain",
        ["ada", "bo"],
    ),
    "nor a folder among files": (answers("ada.py", "bo/a.py", "bo/b.py"), "plain", ["ada", "bo"]),
    "nor are two methods": (
        answers("ada/sort.py", "ada/bisect.py", "bo/sort.py", "bo/bisect.py"),
        "plain",
        ["ada", "bo"],
    ),
    "students with nothing to run": (
        answers("ada.py", "bo.py") | {"cy.pdf": "", "di.rar": "", "ed/.hw.py": "", "ada.pdf": ""},
        "plain",
        ["ada", "bo", "cy", "di", "ed"],
    ),
    "the instructor's environment": (
        answers("ada.py", "bo.py") | {"venv/pyvenv.cfg": "", "venv/bin/a": "", "README.md": ""},
        "plain",
        ["ada", "bo"],
    ),
    "numbers for names": (answers("student1.py", "student2.py", "3.py"), "plain", 3),
    "one answer and one report": (answers("ada/hw.py") | {"bo/hw.pdf": ""}, "plain", 2),
}  # fmt: skip


@pytest.mark.parametrize("kind", DOWNLOADS)
def test_a_layout_is_taken_only_if_all_of_the_download_fits(roster, kind):
    files, layout, expected = DOWNLOADS[kind]
    found, is_class = roster(files)
    students = sorted(f"{student.name} {student.id}".strip() for student in found.students)
    assert (found.layout, is_class) == (layout, True)
    assert expected in (students, len(students))


@pytest.mark.parametrize(
    "names",
    [
        ("solution.py", "scratch.py", "brute.py"),
        ("hw3.py", "hw3_final.py", "Untitled1.py"),
        ("ada.py", "ada_v2.py", "ada (1).py"),
        ("hw3_old/hw.py", "hw3_final/hw.py"),
        ("my_code/hw.py", "my_report/main.tex"),
        ("src/hw.py", "old/hw.py", "report/main.tex"),
    ],
    ids=" ".join,
)
def test_one_persons_drafts_are_no_class(roster, names):
    assert not roster(answers(*names))[1]


@pytest.mark.parametrize(
    "times",
    [
        ("Mar 1, 2026 915 AM", "Mar 1, 2026 1015 AM"),
        ("Mar 1, 2026 1230 AM", "Mar 1, 2026 100 AM"),
        ("Mar 1, 2026 1159 AM", "Mar 1, 2026 1200 PM"),
        ("Sep 30, 2026 900 PM", "Oct 2, 2026 800 AM"),
        ("31 December 2026 2359", "1 January 2027 0001"),
    ],
    ids=lambda times: times[1],
)
def test_the_latest_attempt_counts(roster, times):
    found, _ = roster({f"1-9 - Bo - {time}/{n}.py": "" for n, time in enumerate(times)})
    assert listing(found) == {("Bo", "1", False): ["1.py"]}
    assert "an earlier one had 0.py" in found.students[0].cautions[0]


def test_attempts_that_cannot_be_ordered_are_all_kept_and_flagged(roster):
    found, _ = roster({f"1-9 - Bo - {day} févr. 2026 915/a.py": "" for day in (1, 2)})
    assert len(found.students[0].entries) == 2
    assert "latest is unclear" in found.students[0].flags[0]


def test_a_canvas_id_that_could_be_either_number_goes_on_no_sheet(roster):
    found, _ = roster(answers("room_101_4101_900001_hw.py", "room_102_4102_900002_hw.py"))
    assert len(found.students) == 2
    assert found.layout != "canvas" or not any(student.identified for student in found.students)

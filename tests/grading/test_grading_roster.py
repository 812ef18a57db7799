"""Rosters: reading them, matching a download with them, and the sheets that follow."""

import pytest

from tests.grading.downloads import ONE_TASK, MarkedGrader, moodle_worksheet, table, worth
from tests.grading.support import theorems, write
from theorems.grading.errors import InputError
from theorems.grading.gradebook import batch, course
from theorems.grading.intake.roster import read_roster

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Constrained optimisation (77),Final Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Ruiz, Ana",4101,s1,aruiz,A,7.00,
"Lind, Bo",4102,s2,blind,A,9.00,
"Voss, Ed",4103,s3,evoss,B,,
"Student, Test",4199,,f00d,B,,
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Grade these files, with these options. Returns the scores and all that was printed."""
    if not batch.FORKING:
        pytest.skip("only a forked worker has the stand-in")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(course, "Grader", MarkedGrader)

    def run(files, *options, sheet=""):
        write(tmp_path, {"sheet.csv": sheet} | {f"hw/{path}": files[path] for path in files})
        assert theorems("grade", "hw", "--out=out", "--jobs=1", *options, *ONE_TASK) == 0
        scores = {row[0]: row[2] for row in table("out/gradebook.csv")[1:]}
        return scores, "".join(capsys.readouterr()[::-1])

    return run


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CANVAS, [("Ruiz, Ana", "4101"), ("Lind, Bo", "4102"), ("Voss, Ed", "4103")]),
        ("Ana Ruiz\n\nBo Lind\n", [("Ana Ruiz", ""), ("Bo Lind", "")]),
        ("Ruiz, Ana\nLind, Bo\n", [("Ruiz, Ana", ""), ("Lind, Bo", "")]),
        ("Ruiz, Ana;17\nLind, Bo;18\n", [("Ruiz, Ana", "17"), ("Lind, Bo", "18")]),
        ("Ana Ruiz,ana@x.edu\nBo\n", [("Ana Ruiz", "ana@x.edu"), ("Bo", "")]),
        ("Spring\nLast Name\tFirst Name\tUsername\nRuiz\tAna\t#aruiz\n", [("Ana Ruiz", "aruiz")]),
        ("name\nRuiz, Ana\n", [("Ruiz, Ana", "")]),
        ("name,id,credits\nAna,s1,6\nBo,s2,6\n", [("Ana", "s1"), ("Bo", "s2")]),
        (moodle_worksheet([(11, "Ana Ruiz", "", "")]), [("Ana Ruiz", "11")]),
    ],
)
def test_the_forms_of_a_roster(tmp_path, text, expected):
    people = read_roster(write(tmp_path, {"a.csv": text}) / "a.csv").people
    assert [(person.name, person.id) for person in people] == expected


def test_an_empty_roster_is_a_mistake(tmp_path):
    with pytest.raises(InputError, match="lists nobody"):
        read_roster(write(tmp_path, {"a.csv": "name,id\n"}) / "a.csv")


def test_canvas_names_who_is_missing_and_what_is_replaced(run):
    files = {"ruizana_4101_900001_a.py": worth(3), "lindbo_4102_900002_a.pdf": ""}
    scores, said = run(files, "--roster=sheet.csv", sheet=CANVAS)
    assert scores == {"Ruiz, Ana": "3", "Lind, Bo": "", "Voss, Ed": ""}
    assert said.startswith("hw: canvas layout, 2 students\nMissing, with no submission: Voss, Ed\n")
    assert "had the grade 7.00, and canvas.csv replaces it with 3" in said
    assert "their grade of 9.00 stays" in said
    header, _, *rows = table("out/canvas.csv")
    assert (header[5], [row[1] for row in rows]) == ("Constrained optimisation (77)", ["4101"])


def test_a_plain_list_matches_only_what_fits_one_person(run):
    files = {"zoe_wang_hw3.py": worth(1), "ONeil.py": worth(2), "lee.py": worth(3), "x9.py": ""}
    sheet = "Zoë Wang\nSean O'Neil\nAl Lee\nJo Lee\n"
    scores, said = run(files, "--roster=sheet.csv", sheet=sheet)
    assert scores == {
        "Zoë Wang": "1",
        "Sean O'Neil": "2",
        "lee": "3",
        **dict.fromkeys(["x9", "Al Lee", "Jo Lee"], ""),
    }
    assert "lee: This could be Al Lee or Jo Lee." in said


def test_a_group_on_the_roster_does_not_share_individual_work(run):
    sheet = "canvas_user_id,name,group_name\n4101,Ana Ruiz,Red\n4102,Bo Lind,Red\n"
    scores, _ = run({"ruizana_4101_900001_a.py": worth(3)}, "--roster=sheet.csv", sheet=sheet)
    assert scores == {"Ana Ruiz": "3", "Bo Lind": ""}


def test_a_canvas_team_without_its_members_is_pointed_out(run):
    files = {"group1_4101_900001_a.py": worth(3)}
    assert "These look like teams" in run(files)[1]
    assert "Ruiz, Ana: Handed in as group1" in run(files, "--roster=sheet.csv", sheet=CANVAS)[1]


def test_a_teams_id_is_never_taken_for_a_participants(run):
    sheet = moodle_worksheet([(12, "Bo Lind", "", "4.00")])
    files = {"Team Red_12_assignsubmission_file/a.py": worth(9)}
    _, said = run(files, "--worksheet=sheet.csv", sheet=sheet)
    assert table("out/moodle.csv")[1][3] == "4.00"
    assert "On the roster, 12 is Bo Lind" in said


def test_teams_on_a_worksheet_in_another_language(run):
    sheet = "ID;Name;Status;Gruppe;Bewertung;Bestwertung;Änderbar\n" + "".join(
        f"Teilnehmer/in{id};{name};Abgegeben;{team};;10,00;Ja\n"
        for id, name, team in [(1, "Ana", "Rot"), (2, "Bo", "Blau"), (3, "Cy", "Rot")]
    )
    files = {"Rot_2_assignsubmission_file/a.py": worth(9), "Blau_1_assignsubmission_file/a.py": ""}
    run(files, "--worksheet=sheet.csv", sheet=sheet)
    assert [row[4] for row in table("out/moodle.csv")[1:]] == ["9,00", "", "9,00"]


@pytest.mark.parametrize("folder", ["Participant_7", "Red-Participant_7"])
def test_blind_marking(run, folder):
    sheet = "Identifier,Status,Grade,Maximum Grade,Grade can be changed\n"
    sheet += "Participant 7,Submitted,,10,Yes"
    run({f"{folder}_assignsubmission_file/a.py": worth(9)}, "--worksheet=sheet.csv", sheet=sheet)
    assert table("out/moodle.csv")[1][2] == "9.00"


def test_a_comment_by_hand_outlasts_any_number_of_runs(run, tmp_path):
    sheet = moodle_worksheet([(7, "Bo", "", "")]).replace(b"-,", b"-,See me")
    for points in (1, 2):
        run(
            {"Bo_7_assignsubmission_file/a.py": worth(points)}, "--worksheet=sheet.csv", sheet=sheet
        )
        sheet = (tmp_path / "out/moodle.csv").read_bytes()
    comment = table("out/moodle.csv")[1][7]
    assert comment.startswith("See me<pre>Score: 2 / 10") and comment.count("<pre>") == 1


def test_the_layout_can_be_overruled(run, tmp_path):
    files = {"ada_1_90001_a.py": worth(1), "bo_2_90002_a.py": worth(2), "model.py": worth(3)}
    assert "--layout canvas leaves those out" in run(files)[1]
    assert not (tmp_path / "out/canvas.csv").exists()
    scores, said = run(files, "--layout=canvas")
    assert scores == {"ada": "1", "bo": "2"} and "belong to no student: model.py" in said
    scores, said = run(files, "--layout=plain")
    assert len(scores) == 3 and "canvas.csv is left from an earlier run" in said
    assert theorems("grade", "hw", "--layout=moodle") == 2


def test_a_title_that_canvas_ignores_and_a_library_that_is_missing(run, tmp_path):
    text = 'version = 2\ntitle = "Final Points"\nlibraries = ["no-such-library"]\n'
    write(tmp_path, {"a.toml": f"{text}[tasks.project_nonnegative]"})
    _, said = run({"ada_101_90001_a.py": worth(1)}, "--assignment=a.toml")
    assert said.startswith("Warning: the assignment allows no-such-library")
    assert 'Canvas ignores a column whose title contains "Final Points"' in said

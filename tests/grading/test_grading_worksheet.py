"""Moodle's worksheet, and spreadsheets that are safe to open."""

import csv

import pytest

from theorems.grading.errors import InputError
from theorems.grading.gradebook.moodle import fill_worksheet
from theorems.grading.gradebook.sheets import write_csv
from theorems.grading.intake.student import Student
from theorems.grading.intake.worksheet import read_worksheet
from theorems.grading.results import Report, TaskResult

ENGLISH = """Identifier,"Full name",Status,Grade,"Maximum grade","Grade can be changed",\
"Last modified (grade)","Feedback comments"
"Participant 11","Zoë, O'Neil",Submitted,,20.00,Yes,-,
"Participant 12",Absent,"No submission",3.00,20.00,Yes,-,Excused
"""
GERMAN = """ID;Vollständiger Name;Status;Bewertung;Bestwertung;Bewertung kann geändert werden;\
Zuletzt geändert (Bewertung);Feedback als Kommentar
Teilnehmer/in11;Zoë, O'Neil;Abgegeben;;20,00;Ja;-;
Teilnehmer/in12;Absent;Keine Abgabe;3,00;20,00;Ja;-;Excused
"""


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def graded(id):
    task = TaskResult("project_box", False, 7.5, 10, "x <b> y", "project_box")
    return Student("Zoë", id), Report([task])


@pytest.mark.parametrize(
    ("text", "encoding", "grades"),
    [(ENGLISH, "utf-8-sig", ["15.00", "3.00"]), (GERMAN, "utf-16", ["15,00", "3,00"])],
    ids=["english", "german"],
)
def test_the_sheet_is_filled_on_its_own_scale(tmp_path, text, encoding, grades):
    (tmp_path / "in.csv").write_bytes(text.encode(encoding))
    sheet = read_worksheet(tmp_path / "in.csv")
    assert fill_worksheet(sheet, [graded("11"), graded("99")], tmp_path / "out") == []
    _, present, absent = rows(tmp_path / "out")
    assert [present[3], absent[3]] == grades
    assert (present[1], present[6], absent[7]) == ("Zoë, O'Neil", "-", "Excused")
    assert "x &lt;b&gt; y" in present[7]


def test_without_a_feedback_column_the_date_is_left_alone(tmp_path):
    (tmp_path / "in.csv").write_text(
        "\n".join(line.rpartition(";")[0] for line in GERMAN.splitlines()), "utf-8"
    )
    assert read_worksheet(tmp_path / "in.csv").feedback is None


def test_another_sheet_is_refused(tmp_path):
    (tmp_path / "in.csv").write_text("Student,ID,Homework\nAda,1,\n")
    with pytest.raises(InputError, match="not a Moodle grading worksheet"):
        read_worksheet(tmp_path / "in.csv")


def test_a_name_is_never_a_formula(tmp_path):
    cells = ["=1+1", "@a", " +a", "-2+3", "\t=1"]
    write_csv(tmp_path / "out", [[*cells, "-1.5", "Jo-Ann"]])
    assert rows(tmp_path / "out") == [[*(f"'{cell}" for cell in cells), "-1.5", "Jo-Ann"]]

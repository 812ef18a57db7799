"""Over generated downloads, each student has their own grade or a flag, and no file is lost."""

import json
import re
import tempfile
from collections import Counter
from contextlib import redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.grading.downloads import (
    ONE_TASK,
    MarkedGrader,
    as_csv,
    moodle_worksheet,
    table,
    tarred,
    worth,
)
from tests.grading.support import notebook, theorems, write, zipped
from theorems.grading.assignment import Assignment
from theorems.grading.gradebook import batch, course
from theorems.grading.intake.download import open_download

pytestmark = pytest.mark.skipif(not batch.FORKING, reason="only a forked worker has the stand-in")

NAMES = (
    *("Ana Ruiz", "Ana Ruiz", "Zoë 王", "Sean O'Neil", "Li", "Li Na", "de la O", "Sara Bak"),
    *("Jean-Luc Roy", "Late Comer", "Иван Петров", "=cmd()", "<b>Bo", "Kim Jr. 3", "Anon"),
)
TEAMS = ("Team Red", "group_1", "group_2", "Group 12", "R&D", "hw_3_team", "Ana Ruiz", "7")
FILES = ("solution", "hw_3_2", "2024001_hw", "1_2_3", "hw3 (1)", "my_LATE_1_2_x", "résumé", "a - b")
FORMS = {
    "script": lambda stem, code: {f"{stem}.py": code},
    "notebook": lambda stem, code: {f"{stem}.ipynb": notebook(code), f"{stem}.pdf": "%PDF"},
    "zip": lambda stem, code: {f"{stem}.zip": zipped({"a/hw.py": code, "a/pyvenv.cfg": ""})},
    "tar": lambda stem, code: {f"{stem}.tar.gz": tarred({"hw.py": code})},
    "pdf": lambda stem, code: {f"{stem}.pdf": "%PDF"},
}
LAYOUTS = (
    *("canvas", "canvas teams", "moodle", "moodle flat", "moodle teams"),
    *("blackboard", "brightspace", "sections", "folders"),
)


@dataclass
class Handed:
    number: int
    name: str
    stem: str
    form: str
    again: bool  # a second attempt, or on Canvas a late one
    members: list[tuple[int, str]]

    @property
    def points(self):
        return None if self.form == "pdf" else self.number + 1


@st.composite
def classes(draw, layout):
    teams = layout.endswith("teams")
    pool = st.sampled_from(TEAMS if teams else NAMES)
    names = draw(st.lists(pool, min_size=2, max_size=5, unique=teams))
    first = draw(st.sampled_from([1, 11, 4101, 2024001]))
    ids = iter(draw(st.permutations(range(first, first + 15))))
    handed = []
    for number, name in enumerate(names):
        people = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3)) if teams else [name]
        choices = (st.sampled_from(FILES), st.sampled_from(list(FORMS)), st.booleans())
        members = [(next(ids), person) for person in people]
        handed.append(Handed(number, name, *map(draw, choices), members))
    return handed


def laid_out(layout, each):
    """The files as the platform names them."""
    id = each.members[0][0]
    files = FORMS[each.form](each.stem, worth(each.points))
    if layout.startswith("canvas"):
        name = re.sub(r"\W", "", re.sub(r"_(\d+)_", r"\1", each.name).lower())
        start = f"{name}{'_LATE' * each.again}_{id}"
        numbers = range(9_000_000 + 10 * each.number, 10**7)
        return {f"{start}_{n}_{path}": files[path] for n, path in zip(numbers, files, strict=False)}
    if layout.startswith("moodle"):
        name = re.sub(r"[&<>']", "", each.name.replace("_", " "))
        id = 11 + each.number if layout.endswith("teams") else id  # some participant's too
        earlier, start = "", f"{name}_{id}_assignsubmission_file{'_' if 'flat' in layout else '/'}"
    elif layout == "blackboard":
        earlier, start = (f"HW_3_u_{id}_attempt_2026-03-0{day}-09-15-00_" for day in (1, 2))
    elif layout == "brightspace":
        times = ("Feb 28, 2026 1215 AM", "Feb 28, 2026 915 AM")
        earlier, start = (f"{id}-77 - {each.name} - {time}/" for time in times)
    else:
        section = f"section {'ab'[each.again]}/" * (layout == "sections")
        earlier, start = "", f"{section}{each.name} {id}/"
    old = {f"{earlier}old.py": worth(0.5)} if earlier and each.again else {}
    return old | {start + path: data for path, data in files.items()}


def packed(folder, files, how):
    if how == "folder":
        return write(folder / "in", files)
    if how == "wrapped":
        files = {f"week 3/{path}": data for path, data in files.items()} | {"__MACOSX/._a": ""}
    return write(folder, {"in": tarred(files) if how == "tar" else zipped(files)}) / "in"


def roster_options(folder, layout, handed):
    people = [
        (id, name, h.name * layout.endswith("teams")) for h in handed for id, name in h.members
    ]
    if layout.startswith("moodle"):
        sheet = moodle_worksheet([(*person, "9.50") for person in people])
        return ["--worksheet", write(folder, {"sheet.csv": sheet}) / "sheet.csv"]
    if layout == "canvas teams":
        sheet = as_csv([("canvas_user_id", "name", "group_name"), *people])
        return ["--roster", write(folder, {"groups.csv": sheet}) / "groups.csv"]
    return []


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(data=st.data(), how=st.sampled_from(["folder", "zip", "tar", "wrapped"]))
def test_each_student_has_their_own_grade_or_a_flag(layout, data, how):
    handed = data.draw(classes(layout))
    files = {path: text for each in handed for path, text in laid_out(layout, each).items()}
    with tempfile.TemporaryDirectory() as scratch, pytest.MonkeyPatch.context() as patch:
        patch.setattr(course, "Grader", MarkedGrader)
        folder, printed = Path(scratch), StringIO()
        options = [*roster_options(folder, layout, handed), "--out", folder / "out", "--jobs=1"]
        with redirect_stdout(printed):
            path = packed(folder, files, how)
            assert theorems("grade", path, "--class", "--json", *options, *ONE_TASK) == 0
        rows = json.loads(printed.getvalue())
        sheets = {file.name: table(file) for file in (folder / "out").glob("*.csv")}
        summary = (folder / "out" / "summary.txt").read_text("utf-8")

    right = {str(id): each.points for each in handed for id, _ in each.members}
    assert Counter(row["score"] for row in rows) == Counter(right.values())
    for row in rows:
        if row["flags"] or row["score"] is None:
            assert f"  {row['student']}: " in summary
        if not row["flags"]:
            numbers = re.findall(r"\d+", row["id"] or row["student"])
            assert row["score"] in [right[number] for number in numbers if number in right]
    for row in sheets.get("canvas.csv", [])[2:]:
        assert float(row[5]) == right[row[1]]
    for row in sheets.get("moodle.csv", [])[1:]:
        assert float(row[3]) == (right[row[0].split()[1]] or 9.5)
    assert ("canvas.csv" in sheets) <= layout.startswith("canvas")


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(data=st.data(), layouts=st.lists(st.sampled_from(LAYOUTS), min_size=1, max_size=2))
def test_each_entry_is_one_students_or_nobodys(data, layouts):
    """Even of two downloads that were unpacked into one folder."""
    paths = {p for each in layouts for h in data.draw(classes(each)) for p in laid_out(each, h)}
    paths |= data.draw(st.sets(st.sampled_from(["key.txt", "model.py", "x/y.png", "bo.pdf"])))
    with tempfile.TemporaryDirectory() as scratch:
        path = packed(Path(scratch), {path: path for path in paths}, "zip")
        with open_download(path, Assignment()) as download:
            owned = [e.read(999).decode() for s in download.students for e in s.entries + s.unused]
    assert len(owned) == len(set(owned))
    left = paths - set(owned)
    assert len(left) == len(download.nobodys)
    assert all(path.endswith(tuple(download.nobodys)) for path in left)

"""Proof exercises."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.grading.support import CORRECT, as_bytes, theorems, write
from theorems.grading.assignment import load_assignment
from theorems.grading.errors import InputError
from theorems.grading.intake.submission import Submission
from theorems.grading.judge.grader import Grader

pytestmark = pytest.mark.slow
EXERCISE = "[proofs.fact_4_1_ii]\npoints = 6\n"
PROOF = r"""
Write $p = \Pi_X(y)$. By Fact 4.1(i), $(z - p)^\top (y - p) \le 0$. So
\begin{align*}
\|z - y\|^2 &= \|z - p\|^2 + \|y - p\|^2 - 2 (z - p)^\top (y - p) \\
            &\ge \|z - p\|^2 + \|y - p\|^2.
\end{align*}
"""
FALSE = PROOF.replace("- 2 (z", "+ 2 (z")


@pytest.fixture
def assignment(tmp_path):
    def assignment(text=EXERCISE):
        return load_assignment(write(tmp_path, {"a.toml": f"version = 2\n{text}"}) / "a.toml")

    return assignment


def graded(assignment, files, **rest):
    return Grader(assignment).grade(Submission(as_bytes(files), **rest))


@pytest.mark.parametrize("name", ["fact_4_1_ii.tex", "hw/Answer (1).md"])
def test_a_proof_earns_its_points_beside_code(assignment, name):
    both = assignment(f"{EXERCISE}[tasks.project_nonnegative]")
    report = graded(both, {name: PROOF, "hw.py": CORRECT, "README.md": "$1 = 2$"})
    assert (report.score, report.max_score, report.attention) == (16, 16, []), report.to_text()


def test_any_other_comes_to_the_instructor_marked_up(assignment):
    report = graded(assignment(), {"fact_4_1_ii.tex": FALSE})
    assert (report.status, report.score) == ("unscored", None)
    assert "yours to mark" in report.attention[0] and "false" in report.tasks[0].feedback


def test_a_result_that_may_not_be_cited_proves_nothing(assignment):
    assert graded(assignment(f'{EXERCISE}cite = ["fact_4_1_i"]'), {"a.tex": PROOF}).score == 6
    assert graded(assignment(f"{EXERCISE}cite = []"), {"a.tex": PROOF}).score is None


@pytest.mark.parametrize(
    ("files", "scores"),
    [
        ({"ann.tex": PROOF, "bob.tex": FALSE}, [6, None]),
        ({"ann/fact_4_1_ii.tex": PROOF, "bob/fact_4_1_ii.tex": FALSE}, [6, None]),
        ({"ann.tex": PROOF, "macros.tex": "", "README.md": "Mine."}, 6),
    ],
)
def test_proofs_alone_tell_a_class_from_one_student(assignment, tmp_path, capsys, files, scores):
    assignment()
    folder = write(tmp_path / "in", files)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path)
        assert theorems("grade", folder, "--assignment", "a.toml", "--json", "--jobs=1") == 0
    result = json.loads(capsys.readouterr().out)
    assert scores == ([r["score"] for r in result] if isinstance(result, list) else result["score"])


def test_a_choice_among_files_is_flagged(assignment):
    report = graded(assignment(), {"a.tex": FALSE, "b.tex": PROOF})
    assert report.score == 6 and "was taken from b.tex" in report.attention[0]


def test_a_pdf_or_another_claims_file_is_no_zero(assignment):
    report = graded(assignment(), {"lemma_4_3.tex": PROOF}, skipped=["scan.pdf"])
    assert report.score is None and "It may be in scan.pdf" in report.attention[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[proofs.lemma_43]", "Did you mean lemma_4_3"),
        ("[proofs.barrier_gap]", "proofs.barrier_gap: "),
        (f'{EXERCISE}cite = ["lemma_4_4"]', "lemma_4_4 is no earlier result"),
    ],
)
def test_a_mistake_is_named(assignment, text, message):
    with pytest.raises(InputError, match=message):
        assignment(text)


@pytest.mark.skipif(sys.platform != "linux", reason="the platforms run Linux")
def test_the_kit_has_a_template_and_the_platform_shows_the_marks(assignment, tmp_path):
    assignment()
    assert theorems("assign", tmp_path / "hw", "--assignment", tmp_path / "a.toml") == 0
    grader = Grader(load_assignment(tmp_path / "hw/assignment.toml"))
    (untouched,) = grader.grade_path(tmp_path / "hw/student.zip").tasks
    assert (untouched.score, untouched.attempted) == (None, False)
    shutil.copytree(tmp_path / "hw/prairielearn/tests", tmp_path / "tests")
    assert (tmp_path / "tests/package/pylatexenc/__init__.py").exists()

    def run(text):
        write(tmp_path, {"student/fact_4_1_ii.tex": text})
        environment = {"GRADE_ROOT": str(tmp_path), "PATH": f"{sys.prefix}/bin:/usr/bin:/bin"}
        subprocess.run([tmp_path / "tests/run.sh"], env=environment, check=True)
        return json.loads((tmp_path / "results/results.json").read_text())

    assert (marks := run(FALSE))["gradable"] is False and "false" in marks["format_errors"][0]
    assert run(PROOF)["score"] == 1

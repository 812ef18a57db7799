"""`theorems check`, and its three forms of output."""

import json
import sys
from pathlib import Path

import pytest

from theorems.cli import main
from theorems.written import decode

EXAMPLE = Path(__file__).parents[2] / "examples/written/answer.tex"
CLAIM = ["--claim", "projection_is_nonexpansive"]


def run(capsys, *arguments):
    code = main(["check", *map(str, arguments)])
    return code, *capsys.readouterr()


@pytest.fixture
def corrected(tmp_path):
    path = tmp_path / "answer.tex"
    path.write_text(EXAMPLE.read_text().replace(r"+ \norm{p - q}^2", r"- \norm{p - q}^2"))
    return path


def test_json_has_each_step_with_its_lines(capsys):
    code, out, _ = run(capsys, EXAMPLE, *CLAIM, "--json")
    report = json.loads(out)
    assert (code, report["version"], report["verdict"]) == (1, 1, "false step")
    step = next(step for step in report["steps"] if step["verdict"] == "false")
    assert list(step) == [
        "first_line",
        "last_line",
        "source",
        "verdict",
        "because",
        "counterexample",
    ]
    assert step["source"] == EXAMPLE.read_text().split("\n")[step["first_line"] - 1].strip()
    assert set(step["counterexample"]) == {"values", "left", "right"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_proof_exits_with_0_however_it_was_saved(capsys, corrected, encoding):
    corrected.write_bytes(
        ("Lösung\n" + corrected.read_text()).replace("\n", "\r\n").encode(encoding)
    )
    assert run(capsys, corrected, *CLAIM)[0] == 0


def test_macros_may_be_in_another_file(capsys, corrected, tmp_path):
    rows = corrected.read_text().split("\n")
    corrected.write_text("\n".join(rows[2:]))
    (tmp_path / "macros.sty").write_text("\n".join(rows[:2]))
    code, out, _ = run(capsys, corrected, *CLAIM)
    assert code == 1
    assert "--macros" in out
    assert run(capsys, corrected, *CLAIM, "--macros", tmp_path / "macros.sty")[0] == 0


def test_lines_keep_the_files_numbers_and_its_definitions(capsys):
    steps = json.loads(run(capsys, EXAMPLE, *CLAIM, "--lines", "5-5", "--json")[1])["steps"]
    assert [(step["first_line"], step["verdict"]) for step in steps] == [(5, "follows")] * 2


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([EXAMPLE, "--claim", "lemma_4_33"], "lemma_4_3"),
        ([EXAMPLE, "--claim", "barrier_gap"], "cannot be checked"),
        ([EXAMPLE.with_name("missing.tex"), *CLAIM], "cannot read"),
        ([EXAMPLE, *CLAIM, "--lines", "90-99"], "no lines 90-99"),
        ([EXAMPLE, *CLAIM, "--notation", "L"], "--notation"),
    ],
)
def test_a_usage_error_exits_with_2(capsys, arguments, complaint):
    code, out, err = run(capsys, *arguments)
    assert (code, out) == (2, "")
    assert complaint in err


def test_a_pdf_is_named_and_the_answer_is_never_overwritten(capsys, corrected):
    before = corrected.read_text()
    assert run(capsys, corrected, *CLAIM, "--html", corrected)[0] == 2
    assert corrected.read_text() == before
    corrected.write_bytes(b"%PDF-1.7")
    assert "PDF" in run(capsys, corrected, *CLAIM)[2]


@pytest.mark.parametrize("is_typeset", [True, False])
def test_the_page_stands_alone_and_text_stays_text(capsys, corrected, monkeypatch, is_typeset):
    if is_typeset:
        pytest.importorskip("latex2mathml")
    else:
        monkeypatch.setitem(sys.modules, "theorems.book.mathml", None)
        monkeypatch.delattr("theorems.book.mathml", raising=False)
    markup = "<b onclick=x> \x1b[2J $\\href{h}{y} = \\text{<script>} \\tag{<img>}$"
    corrected.write_text(corrected.read_text() + markup)
    out = run(capsys, corrected, *CLAIM, "--html", corrected.with_suffix(".html"))[1]
    page = corrected.with_suffix(".html").read_text("utf-8")
    assert ("<math" in page) is is_typeset
    assert "\x1b" not in page + out
    assert not any(part in page for part in ("<b onclick", "<script", "<img", "href=", "{%"))


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode("‖∇f‖ ≤ ".encode() + b"\xff").startswith("‖∇f‖ ≤")

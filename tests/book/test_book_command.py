"""The command's refusals, and its care for what is already in the folder."""

import json
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from theorems import cli
from theorems.book import folder, pages, run


@pytest.fixture
def no_run(monkeypatch):
    monkeypatch.setattr(run, "run_suite", lambda *_: pytest.fail("refuse before the long run"))


def test_a_missing_extra_is_named(tmp_path, monkeypatch, capsys, no_run):
    monkeypatch.setitem(sys.modules, "latex2mathml", None)
    assert cli.main(["book", str(tmp_path / "site")]) == 2
    error = capsys.readouterr().err
    assert "latex2mathml" in error
    assert 'pip install ".[book]"' in error
    assert not (tmp_path / "site").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["."], "index.html"),
        (["index.html"], "not a folder"),
        (["site", "--impl=absent.py"], "no such file"),
    ],
)
def test_bad_arguments_cost_nothing(tmp_path, monkeypatch, capsys, no_run, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "index.html").write_text("mine")
    assert cli.main(["book", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_run_without_failures_exits_with_0(book, tmp_path, monkeypatch):
    monkeypatch.setattr(run, "run_suite", lambda *_: replace(book.run, evidence={}))
    monkeypatch.setattr(pages, "render", lambda _: {"index.html": b"book"})
    assert cli.main(["book", str(tmp_path)]) == 0
    assert (tmp_path / "index.html").read_bytes() == b"book"


def test_a_rebuild_replaces_the_old_book_and_nothing_else(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    folder.write(tmp_path, dict.fromkeys(("index.html", "gone.html", "annotated.html"), b"old"))
    (tmp_path / "annotated.html").write_text("edited")
    folder.write(tmp_path, {"index.html": b"new"})
    left = {path.name: path.read_text() for path in tmp_path.glob("[!.]*")}
    assert left == {"notes.txt": "mine", "annotated.html": "edited", "index.html": "new"}


def test_an_edited_page_stops_the_rebuild(tmp_path):
    folder.write(tmp_path, {"a.html": b"old", "b.html": b"old"})
    (tmp_path / "b.html").write_text("edited")
    with pytest.raises(FileExistsError, match=r"b\.html"):
        folder.write(tmp_path, {"a.html": b"new", "b.html": b"new"})
    assert [(tmp_path / name).read_text() for name in ("a.html", "b.html")] == ["old", "edited"]


def test_a_link_is_not_written_through(tmp_path):
    (tmp_path / "index.html").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(FileExistsError):
        folder.write(tmp_path, {"index.html": b"new"})
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.parametrize("record", ["{", "[]", json.dumps({"version": 2, "files": []})])
def test_an_unreadable_record_is_refused(tmp_path, record):
    (tmp_path / ".theorems-book.json").write_text(record)
    with pytest.raises(FileExistsError, match="record"):
        folder.write(tmp_path, {"index.html": b"new"})


def test_a_folder_of_version_1_is_rebuilt(tmp_path):
    site = shutil.copytree(Path(__file__).with_name("folder_1"), tmp_path / "site")
    folder.write(site, {"index.html": b"new"})
    assert [(page.name, page.read_text()) for page in site.glob("*.html")] == [
        ("index.html", "new")
    ]

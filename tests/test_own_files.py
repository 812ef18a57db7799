"""Claims in a user's own files: finding them, running them, showing them and their book."""

import re
import sys

import pytest

from tests.test_cli import run
from theorems import catalogue, chapters, userfiles
from theorems.cli import main
from theorems.evidence import PROFILES, Profile

HEAD = """
from theorems.claim import claim
from theorems.claims.projections import fact_4_1_ii
from theorems.proof.steps import have, qed
from theorems.proof.terms import term
"""


def declared(name, relation="term(1) <= 2", by="()"):
    return f'''
@claim("About {name}", given=fact_4_1_ii.given)
def {name}():
    """Arithmetic."""
    return qed({relation}, have({relation}, by={by}))
'''


TRUE, FALSE = HEAD + declared("small"), HEAD + declared("small", "term(2) <= 1")


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files in a new current folder, and afterwards forgets that they were imported."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(chapters, "_OWN", {})
    monkeypatch.setattr(userfiles, "_IMPORTED", {})
    monkeypatch.setattr(userfiles, "_ROOTS", {})

    def write(files):
        for name, source in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(source, encoding="utf-8")

    yield write
    for name in userfiles._ROOTS:
        sys.modules.pop(name, None)


def ids(path):
    return [claim.id for chapter in catalogue.own_chapters(path) for claim in chapter.claims]


@pytest.mark.parametrize("name", ["mine.py", "my claims-2.py", "random.py", "numpy.py"])
def test_a_file_of_any_name_has_its_own_claims_and_not_those_it_imports(write, name):
    libraries = {library: __import__(library) for library in ("random", "numpy")}
    write({name: TRUE + declared("lemma_4_3")})
    assert ids(name) == ["small", "lemma_4_3"]
    own = catalogue.resolve(f"{name}:lemma_4_3")
    assert own is not catalogue.resolve("lemma_4_3")
    assert catalogue.resolve(catalogue.address(own)) is own
    assert not catalogue.errata_of(own)
    assert all(sys.modules[library] is module for library, module in libraries.items())


def test_each_file_gets_the_module_beside_it(write):
    for folder in "ab":
        write({f"{folder}/common.py": f"NAME = {folder!r}"})
        write({f"{folder}/mine.py": f"{TRUE}\nfrom common import NAME"})
    assert [userfiles.import_file(f"{folder}/mine.py").NAME for folder in "ab"] == ["a", "b"]


def test_a_file_that_another_imports_is_run_once(write):
    write({"course/__init__.py": "", "course/one.py": TRUE})
    write({"course/two.py": f"from .one import small\n{HEAD}{declared('other')}"})
    assert userfiles.import_file("course/two.py").small is catalogue.resolve("course/one.py")


def test_a_folder_is_searched_without_running_its_scripts(write):
    write({"all/one.py": TRUE, "all/deep/two.py": HEAD + declared("two"), "all/script.py": "1 / 0"})
    assert ids("all") == ["two", "small"]


def test_claims_kept_in_a_list_are_found(write):
    write({"mine.py": f"{TRUE}\nkept = [small]\ndel small"})
    assert ids("mine.py") == ["small"]


@pytest.mark.parametrize(
    ("source", "query", "complaint"),
    [
        (HEAD, "mine.py", "nothing to run"),
        ("x = 1\nimport absent_module", "mine.py", "ModuleNotFoundError at line 2"),
        ("raise SystemExit(0)", "mine.py", "SystemExit at line 1"),
        ("def (", "mine.py", "SyntaxError"),
        (TRUE, "other.py", "no such file"),
        (TRUE, "mine.py:large", "no claim called 'large', only small"),
        (TRUE + declared("other"), "mine.py", "several claims: small, other"),
        (FALSE + declared("small"), "mine.py", "uses the name small twice"),
        (TRUE, "erratum_l2_ball_formula", "is an erratum"),
    ],
    ids=range(9),
)
def test_what_names_no_one_claim_is_refused_with_the_cause(write, source, query, complaint):
    write({"mine.py": source})
    with pytest.raises(catalogue.NotFound, match=complaint):
        catalogue.resolve(query)


def test_a_users_class_is_imported_by_its_path(write, tmp_path):
    write({"deep/mine.py": "class Problem: size = 7"})
    line = userfiles.import_line(userfiles.import_file("deep/mine.py").Problem)
    assert run("-c", f"{line}\nprint(Problem.size)", cwd=tmp_path.parent).stdout == "7\n"


def test_show_prints_a_files_claims_and_never_calls_a_false_one_proved(write, capsys):
    write({"good.py": TRUE + declared("other"), "bad.py": FALSE})
    assert main(["show", "good.py"]) == 0
    assert re.findall(r"About (\w+)", capsys.readouterr().out) == ["small", "other"]
    assert main(["show", "good.py:other"]) == 0
    assert re.findall(r"About (\w+)", capsys.readouterr().out) == ["other"]
    assert main(["show", "bad.py"]) == 1
    printed = capsys.readouterr()
    assert "small is not proved" in printed.err
    assert "proved]" not in printed.out


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["0", "2"])
def test_verify_runs_only_those_files_and_fails_what_is_false(write, tmp_path, workers):
    slip = HEAD + declared("slip", "term(one) <= 2")
    write({"a/mine.py": TRUE + declared("lemma_4_3"), "b/mine.py": FALSE, "slip.py": slip})
    write({"a/conftest.py": "raise RuntimeError"})
    files = "a/mine.py", "b/mine.py", "slip.py"
    done = run("-m", "theorems", "verify", *files, "-n", workers, cwd=tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    assert "2 proved, 2 FAILED" in done.stdout
    assert re.search(r"lemma_4_3 +About lemma_4_3 .* proved", done.stdout)
    assert re.search(r"b/mine.py:small +About small +FAILED", done.stdout)
    assert "slip, in slip.py, raised NameError at line 10" in done.stdout
    assert not list(tmp_path.rglob("__pycache__"))
    snippet = re.search(r"To reproduce:\n(.*?\ncheck\(.*?)\n", done.stdout, re.DOTALL)[1]
    assert "Violation: small" in run("-c", snippet, cwd=tmp_path.parent).stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "code", "expected"),
    [
        (["mine.py:other"], 0, "\n1 proved\n"),
        (["-k", "other", "mine.py"], 0, "\n1 proved\n"),
        (["tested.py"], 1, "1 failed, 1 passed"),
        (["mine.py", "impl.py"], 4, "impl.py has nothing to run"),
        # The false claim is not the function's fault.
        (["mine.py", "--impl", "impl.py"], 1, r"project_nonnegative +right, .* 1 of 1 claim; "),
    ],
)
def test_verify_takes_its_other_arguments_with_a_file(write, tmp_path, arguments, code, expected):
    write({"mine.py": FALSE + declared("other"), "tested.py": TRUE + "def test_it(): assert 0"})
    write({"impl.py": "def project_nonnegative(v): return v.clip(0)"})
    done = run("-m", "theorems", "verify", *arguments, cwd=tmp_path)
    assert done.returncode == code
    assert re.search(expected, done.stdout + done.stderr), done.stdout


@pytest.mark.slow
def test_the_book_gives_each_claim_its_own_page(write, tmp_path, monkeypatch):
    pytest.importorskip("theorems.book.pages", reason="needs the extra 'book'")
    monkeypatch.setitem(PROFILES, "default", Profile(2, 0, shrink=False))
    cites = declared("citing", by="beside.lemma_4_3()")
    slip = declared("slip", "term(one) <= 2")
    write({"beside.py": HEAD + declared("lemma_4_3")})
    write({"mine.py": f"import beside\n{HEAD}{cites}{slip}{declared('index', 'term(2) <= 1')}"})
    assert main(["book", "site", "--profile=default", "mine.py"]) == 1
    page = {p.stem: p.read_text(encoding="utf-8") for p in (tmp_path / "site").glob("*.html")}
    assert "Sufficient decrease" in page["lemma_4_3"]
    assert "About lemma_4_3" in page["lemma_4_3-2"]
    assert "erratum" not in page["lemma_4_3-2"]
    assert 'href="lemma_4_3-2.html"' in page["citing"].partition("<h2>Proof")[2]
    assert 'href="lemma_4_3.html"' not in page["citing"]
    assert "theorems verify mine.py:citing" in page["citing"]
    assert "NameError" in page["slip"]
    assert "status proved" not in page["index-2"] + page["slip"]
    links = {link for text in page.values() for link in re.findall(r'href="([^"#]+)\.html', text)}
    assert links == page.keys()


SELDOM = """
from theorems.language import *
a = variable("a")

@claim("By cases", given=convex)
def by_cases():
    with supposing(f(w) < f(u)):
        downhill = have(grad(u) @ (w - u) < 0, by=convexity)
        with supposing(f(w) == 7):
            one = have(7 < f(u))
            two = have(grad(u) @ (w - u) + 7 < f(u), by=[downhill, one])
        return qed(downhill, two)

@claim("Never", given=convex)
def never():
    with supposing(f(w) < f(u), f(u) < f(w)):
        return qed(have(f(u) + f(w) < f(u) + f(w)))

@claim("Assumed", given=convex)
def assumed():
    with supposing(f(w) < f(u)):
        return qed(have(grad(u) @ (w - u) < 0, by=assumption("tangents", convexity.prop)))

@claim("Refused", given=convex)
def refused():
    return qed(
        calc(f(u))
        .le(f(u) + 1)
        .le(f(w) + 1 + grad(u) @ (u - w))
    )
"""


@pytest.mark.slow
def test_a_proved_claim_whose_premises_are_met_at_all_passes_and_says_what_went_untested(
    write, tmp_path
):
    write({"mine.py": SELDOM})
    said = run("-m", "theorems", "verify", "mine.py", cwd=tmp_path).stdout
    assert "1 proved, 3 FAILED" in said
    assert re.search(r"by_cases +By cases .* proved†", said)
    assert re.search(r"in part: \d+ more instances never .*; no instance reached lines 2, 3", said)
    assert re.search(r"never has too little evidence.*\nThe kernel accepts the proof, which", said)
    assert "assumed has too little evidence" in said
    assert "The kernel on refused (mine.py, line 29): not shown" in said


CONJECTURES = """
from theorems.conjectures import conjecture
from theorems.proof.base.sets import C, P, y
from theorems.proof.terms import sq
idempotent = conjecture(sq(P(C, P(C, y)) - P(C, y)) <= 0)
conjecture(sq(P(C, y)) <= sq(y))
"""


@pytest.mark.slow
def test_verify_hunts_each_conjecture_and_calls_none_proved(write, tmp_path):
    write({"mine.py": CONJECTURES})
    done = run("-m", "theorems", "verify", "mine.py", cwd=tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    assert re.search(r"conjecture idempotent: .*\n  not refuted: it held on \d+", done.stdout)
    assert re.search(r"conjecture line_6: .*\n  FAILED: false", done.stdout)
    assert "proved" not in done.stdout

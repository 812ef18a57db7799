"""The commands, run as a user runs them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from theorems.catalogue import claims, errata
from theorems.cli import main

ROOT = Path(__file__).parent.parent
RIGHT = "def project_nonnegative(point):\n    return [max(entry, 0) for entry in point]\n"
WRONG = "def project_nonnegative(point):\n    return abs(point)\n"


def run(*arguments, cwd, package=ROOT, **variables):
    environment = os.environ | {"PYTHONPATH": str(package), "PYTHONUTF8": "1"} | variables
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=cwd,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )


@pytest.mark.slow
def test_verify_ends_with_the_table_and_leaves_another_project_alone(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option\n")
    (tmp_path / "conftest.py").write_text("raise RuntimeError\n")
    done = run("-m", "theorems", "verify", "-k", "lemma_4_3 or l2_ball_formula", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"claim +title +instances +cvxpy +proved", done.stdout)
    assert re.search(
        r"lemma_4_3 +Sufficient decrease.* 1\d\d +1\d\d confirmed +proved", done.stdout
    )
    assert re.search(r"erratum_l2_ball_formula +l2_ball_projection +refuted", done.stdout)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["conftest.py", "pytest.ini"]


@pytest.mark.slow
def test_the_table_survives_xdist():
    chosen = "orthant_projection or multiplier_is_unique"
    done = run("-m", "pytest", "theorems", "-n", "2", "-k", chosen, cwd=ROOT)
    assert done.returncode == 0, done.stdout
    assert "2 proved" in done.stdout


@pytest.mark.slow
def test_other_projects_runs_do_not_load_the_plugin(tmp_path):
    (tmp_path / "test_theirs.py").write_text(
        "import sys\n\ndef test_alone():\n    assert 'theorems' not in sys.modules\n"
    )
    done = run("-m", "pytest", cwd=tmp_path)
    assert done.returncode == 0
    assert "theorems" not in done.stdout.replace(str(tmp_path), "")


@pytest.mark.slow
def test_impl_runs_only_the_claims_that_exercise_it(tmp_path):
    (tmp_path / "mine.py").write_text(RIGHT)
    done = run("-m", "pytest", f"--impl={tmp_path / 'mine.py'}", cwd=ROOT)
    assert done.returncode == 0, done.stdout
    assert "mine.py: project_nonnegative. The rest came from reference." in done.stdout
    assert "orthant_projection" in done.stdout
    assert not re.search("lemma_4_3|erratum_|tests/", done.stdout)


@pytest.mark.slow
def test_a_wrong_module_fails_with_a_small_instance_that_reproduces(tmp_path):
    (tmp_path / "mine.py").write_text(WRONG)
    done = run("-m", "theorems", "verify", "--impl", "mine", "-k", "fact_4_1_ii", cwd=tmp_path)
    assert done.returncode == 1
    assert "fact_4_1_ii (Fact 4.1(ii)" in done.stdout
    snippet = re.search(r"To reproduce:\n(.*?\ncheck\(.*?)\n", done.stdout, re.DOTALL)[1]
    assert re.search(r"Orthant\(d=[12]\)", snippet)
    again = run("-c", snippet, cwd=tmp_path)
    assert "Violation: fact_4_1_ii" in again.stderr


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("def project(v): ...", "defines none of the expected functions: project_simplex, "),
        ("1 / 0", "raised ZeroDivisionError"),
        (None, "no such file"),
    ],
)
@pytest.mark.slow
def test_an_unusable_impl_is_a_usage_error(tmp_path, source, complaint):
    if source is not None:
        (tmp_path / "mine.py").write_text(source)
    done = run("-m", "theorems", "verify", "--impl", "mine.py", cwd=tmp_path)
    assert done.returncode == pytest.ExitCode.USAGE_ERROR
    assert complaint in done.stderr


@pytest.mark.slow
def test_the_manuals_new_claim_is_collected_and_can_fail(tmp_path):
    for package in ("theorems", "reference"):
        shutil.copytree(ROOT / package, tmp_path / package)
    page = (ROOT / "docs/adding-a-claim.md").read_text(encoding="utf-8")
    source = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    command = "-m", "theorems", "verify", "-k", "firmly_nonexpansive"
    new_file = tmp_path / "theorems/claims/firmness.py"

    new_file.write_text(source, encoding="utf-8")
    done = run(*command, cwd=tmp_path, package=tmp_path)
    assert done.returncode == 0, done.stdout
    assert "1 proved" in done.stdout

    new_file.write_text(source.replace("sq(p - q)", "2 * sq(p - q)"), encoding="utf-8")
    done = run(*command, cwd=tmp_path, package=tmp_path)
    assert done.returncode == 1
    assert re.search(r"firmly_nonexpansive .* FAILED +refused", done.stdout)


def test_list_json(capsys):
    assert main(["list", "--json"]) == 0
    entries = json.loads(capsys.readouterr().out)
    assert [entry["id"] for entry in entries] == [*claims(), *errata()]
    assert {tuple(entry) for entry in entries} == {
        ("id", "title", "kind", "status", "assumes", "caveat")
    }
    assert {(e["kind"], e["status"], bool(e["assumes"])) for e in entries} == {
        ("claim", "proved", False),
        ("claim", "tested", True),
        ("erratum", "refuted", False),
    }


@pytest.mark.slow
def test_show_prints_every_entry_without_latex(capsys):
    for name in [*claims(), *errata()]:
        assert main(["show", name]) == 0
        printed = capsys.readouterr().out
        assert name in printed
        assert not re.search(r"\\[a-z]|\$|#\d", printed), printed


def test_show_by_number(capsys):
    assert main(["show", "4.3"]) == 0
    printed = capsys.readouterr().out
    for expected in ("Lemma 4.3", "Statement", "L-smoothness", "erratum_gradient_step_sign"):
        assert expected in printed


def test_show_suggests_a_name(capsys):
    assert main(["show", "barier_gap"]) == 2
    assert "Did you mean barrier_gap" in capsys.readouterr().err


@pytest.mark.slow
def test_a_console_without_unicode_still_gets_the_proof(tmp_path):
    done = run("-m", "theorems", "show", "4.3", cwd=tmp_path, PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert "Sufficient decrease" in done.stdout


@pytest.mark.parametrize("command", ["verify", "list", "show", "grade", "assign", "book", "check"])
def test_help(command, capsys):
    with pytest.raises(SystemExit) as stopped:
        main([command, "--help"])
    assert stopped.value.code == 0
    assert f"usage: theorems {command}" in capsys.readouterr().out


def install_plugin(folder, name, source):
    (info := folder / f"{name}-1.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[pytest11]\n{name} = {name}\n")
    (folder / f"{name}.py").write_text(source)


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["0", "2"])
def test_another_packages_plugin_is_loaded_only_for_its_own_option(tmp_path, workers):
    install_plugin(tmp_path, "unimportable", "raise ImportError")
    install_plugin(tmp_path, "outdated", "def pytest_collect_file(no_such_argument): ...")
    install_plugin(tmp_path, "crashing", "def pytest_sessionstart(): 1 / 0")
    install_plugin(tmp_path, "useful", "def pytest_addoption(parser): parser.addoption('--useful')")
    arguments = "-k", "orthant_projection", "-n", workers, "--useful=yes"
    done = run("-m", "theorems", "verify", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "1 proved" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "outcome"),
    [
        ([], "1 passed, 4 skipped, 1 deselected, 1 error"),
        (["--slow"], "2 failed, 2 passed, 1 skipped, 2 errors"),
    ],
)
def test_slow_adds_the_slow_tests_and_forbids_skipping_for_an_extra(tmp_path, flags, outcome):
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "ziamath.py").write_text("raise ModuleNotFoundError(name='ziamath')")
    (tmp_path / "test_extra.py").write_text("import ziamath")
    (tmp_path / "test_typo.py").write_text("import nupmy")
    (tmp_path / "test_kinds.py").write_text(
        "import pytest\n"
        "def test_quick(): ...\n"
        "@pytest.mark.slow\ndef test_slow(): ...\n"
        "def test_library(): pytest.importorskip('ziamath')\n"
        "def test_browser(): pytest.skip('chromium is not on PATH')\n"
        "def test_platform(): pytest.skip('only on Linux')\n"
    )
    done = run("-m", "pytest", "-Wignore", "--continue-on-collection-errors", *flags, cwd=tmp_path)
    assert outcome in done.stdout.splitlines()[-1], done.stdout

"""The suite catches every wrong implementation in the catalogue, and passes every right one."""

import ast
import subprocess
import sys
from inspect import isfunction
from pathlib import Path

import pytest

from tests.mutants import MUTANTS, VARIANTS
from tests.mutants.verdicts import Breach, objection
from theorems.catalogue import claims
from theorems.evidence import PROFILES, sample
from theorems.implementation import load
from theorems.reading import Violation
from theorems.signatures import PARAMETERS

BY_NAME = {entry.name: entry for entry in MUTANTS + VARIANTS}


def each(entries):
    return pytest.mark.parametrize("entry", entries, ids=lambda entry: entry.name)


def saved(name, folder):
    path = folder / "mine.py"
    path.write_text(BY_NAME[name].source, encoding="utf-8")
    return str(path)


def verify(*arguments):
    command = [sys.executable, "-m", "theorems", "verify", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


@each(MUTANTS)
def test_a_mutant_is_caught(entry):
    violation = objection(entry)
    if isinstance(violation, Breach):
        assert not any(slip in str(violation) for slip in ("NameError", "Unbound"))
        return
    assert isinstance(violation, Violation)
    # A slip of the pen in a mutant would be caught too, and show nothing.
    assert " raised " not in violation.detail
    if violation.where.startswith("the call"):
        assert violation.where == f"the call of {entry.task}"


@each(VARIANTS)
def test_a_correct_variant_passes(entry):
    assert objection(entry) is None


def test_both_lists_cover_every_function():
    assert {e.task for e in MUTANTS} == {e.task for e in VARIANTS} == set(PARAMETERS)


def test_each_source_stands_alone(tmp_path):
    for name, entry in BY_NAME.items():
        assert set(load(saved(name, tmp_path)).taken) == {entry.task}
        used = {n.id for n in ast.walk(ast.parse(entry.source)) if isinstance(n, ast.Name)}
        helpers = used & {k for k, v in entry.function.__globals__.items() if isfunction(v)}
        assert all(f"def {helper}(" in entry.source for helper in helpers)


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("wrong_simplex_ties_merged", "fact_4_1_i"),
        ("wrong_gradient_accelerated", "lemma_4_3"),
        ("wrong_log_inner_product", "log_barrier_hessian"),
    ],
)
def test_a_failure_is_shrunk_and_its_snippet_reproduces_it(name, claim, tmp_path):
    with pytest.raises(Violation) as first:
        sample(claims()[claim], load(saved(name, tmp_path)), PROFILES["default"])
    instance = first.value.instance
    assert len(getattr(instance, "v", None) or getattr(instance, "program", instance).x0) <= 2
    with pytest.raises(Violation) as again:
        exec(str(first.value).partition("To reproduce:\n")[2], {})
    assert str(again.value) == str(first.value)


def test_the_command_fails_a_wrong_file_with_only_the_claims_that_exercise_it(tmp_path):
    run = verify("--impl", saved("wrong_inverse_factor_two_dropped", tmp_path), "-x")
    assert run.returncode == pytest.ExitCode.TESTS_FAILED
    assert "inverse_barrier_derivatives (The inverse barrier's derivatives) fails" in run.stdout
    assert "mine.py: inverse_barrier. The rest came from reference." in run.stdout
    assert "3 selected" in run.stdout


def test_the_command_lists_the_expected_names_for_a_file_with_none(tmp_path):
    (tmp_path / "mine.py").write_text("def proj(v):\n    return v\n")
    run = verify("--impl", str(tmp_path / "mine.py"))
    assert run.returncode == pytest.ExitCode.USAGE_ERROR
    assert all(name in run.stderr for name in PARAMETERS)


def test_the_published_projection_of_the_example_passes():
    pytest.importorskip("ot", reason="the example needs POT")
    example = Path(__file__).parents[1] / "examples" / "check_pot.py"
    run = verify("--impl", str(example), "-k", "fact_4_1 or lemma_4_12")
    assert run.returncode == pytest.ExitCode.OK, run.stdout
    assert "check_pot.py: project_simplex." in run.stdout

"""What --impl says of each function, and that it has earned it."""

import re
from dataclasses import replace

import numpy as np
import pytest

import reference
from tests.mutants import MUTANTS
from tests.test_cli import run
from theorems.catalogue import claims
from theorems.checks import FixedCases
from theorems.cli import main
from theorems.evidence import PROFILES, Profile, examine
from theorems.implementation import BadOutput, Implementation, LoadError, chosen
from theorems.proof.steps import have, qed
from theorems.proof.terms import term
from theorems.signatures import adapt
from theorems.verdicts import judge

FEW = Profile(8, 0, shrink=False)
CLAIM = {"project_nonnegative": "orthant_projection", "solve_equality_qp": "qp_kkt_system"}


def off_by(error, name="project_nonnegative", tolerance=None):
    def function(*arguments):
        answer = getattr(reference, name)(*arguments)
        return (answer[0] + error, answer[1]) if isinstance(answer, tuple) else answer + error

    return Implementation({name: function}, tolerance=tolerance)


def verdict(impl):
    claim = claims()[CLAIM[next(iter(impl.taken))]]
    return judge(impl, {claim: examine(claim, impl, FEW).failure}, FEW)


@pytest.mark.parametrize(
    ("impl", "words"),
    [
        (off_by(0.0), "right, to 1e-6"),
        (off_by(1.5e-5), "right only to 2e-5, not to 1e-6"),
        (off_by(1.5e-5, tolerance=2e-5), "right, to 2e-5"),
        (off_by(1.5e-7, tolerance=1e-8), "right only to 2e-7, not to 1e-8"),
        (off_by(0.0, tolerance=1e-15), "right, to 1e-10"),
        (off_by(0.01), "wrong"),
        (off_by(0.01, tolerance=0.1), "passes at 1e-1, too loose to tell right from wrong"),
        (off_by(np.nan), "wrong"),
        (off_by(0.0, "solve_equality_qp"), "right, to 1e-4"),
        (off_by(0.01, "solve_equality_qp", tolerance=1e-3), "wrong"),
    ],
)
def test_the_verdict_follows_the_size_of_the_error(impl, words):
    found = verdict(impl)
    assert found.words == words
    assert bool(found.example) == words.startswith(("right only", "wrong"))


def test_an_accuracy_holds_also_for_the_claims_that_had_passed():
    """Here the gross error is on an input that only the second claim's instances have."""
    first, second = claims()["orthant_projection"], claims()["fact_4_1_i"]
    family = first.given.instances
    (draw,) = family.draws.values()
    marked = replace(
        family, draws={k: lambda c: replace(i := draw(c), v=(77.0, *i.v[1:])) for k in family.draws}
    )
    second = replace(second, given=replace(second.given, instances=marked))
    impl = Implementation({"project_nonnegative": lambda v: v.clip(0) + 1.5e-5 + (v[0] == 77)})
    assert judge(impl, {first: "failed"}, FEW).words.startswith("right only")
    assert judge(impl, {first: "failed", second: ""}, FEW).words == "wrong"


# The right method, stopped early or rounded.
INEXACT = {
    "wrong_simplex_coarse_bisection",
    "wrong_l1_rounded_to_four_places",
    "wrong_orthant_kept_off_zero",
    "wrong_ellipsoid_fifteen_bisections",
    "wrong_gradient_rests_after_a_small_move",
    "wrong_orthant_small_negatives_kept",
    "wrong_newton_tolerance_floored",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "mutant", [m for m in MUTANTS if m.name not in INEXACT], ids=lambda mutant: mutant.name
)
def test_no_wrong_method_is_excused_as_inexact(mutant):
    # From here only the loosest accuracy is left to try.
    impl = Implementation({mutant.task: adapt(mutant.task, mutant.function)}, tolerance=9e-4)
    about = [c for c in claims().values() if mutant.task in c.given.instances.functions]
    about.insert(0, FixedCases(mutant.task))
    unshrunk = replace(PROFILES["default"], shrink=False)
    assert judge(impl, dict.fromkeys(about, "failed"), unshrunk).words == "wrong"


def test_a_right_answer_that_a_claim_rejects_is_not_called_wrong():
    def false():
        return qed(term(2) <= 1, have(term(2) <= 1))

    claim = replace(claims()["orthant_projection"], function=false)
    assert judge(off_by(1e-8), {claim: "failed"}, FEW).words.startswith("no verdict")
    assert judge(off_by(0.1), {claim: "failed"}, FEW).words == "wrong"


def test_a_wrong_shape_is_printed():
    impl = Implementation({"solve_equality_qp": lambda: (np.zeros((2, 1)), np.zeros((1, 1)))})
    with pytest.raises(BadOutput, match=re.escape("shapes (2, 1), (1, 1), not")):
        impl.arrays("solve_equality_qp", ((2,), (1,)))


@pytest.mark.parametrize("written", ["0", "-1e-3", "1", "nan", "tight"])
def test_a_tolerance_is_a_small_positive_number(written, capsys):
    with pytest.raises(SystemExit):
        main(["verify", "--impl=mine.py", f"--tolerance={written}"])
    assert "between 0 and 1" in capsys.readouterr().err


def test_a_tolerance_never_loosens_the_reference():
    with pytest.raises(LoadError, match="--impl"):
        chosen(None, 1e-3)
    assert off_by(0.0, tolerance=1e-3).accuracy("project_box") == 1e-10


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["0", "2"])
def test_the_command_ends_with_each_verdict_and_shows_each_fault_once(tmp_path, workers):
    (tmp_path / "mine.py").write_text(
        "def project_box(v, lower, upper): return v.clip(lower, upper)\n"
        "def project_nonnegative(v): return v.clip(0) + 3e-6\n"
        "def project_l2_ball(v): return v / 2\n"
    )
    command = "-m", "theorems", "verify", "--impl=mine.py", "-k", "fact_4_1", "-n", workers
    done = run(*command, cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.count("To reproduce") == 2
    wrong, right, inexact = done.stdout.splitlines()[-4:-1]
    assert re.match(r"project_l2_ball +wrong +fails 2 of 2 claims; \d+ more did not run", wrong)
    assert re.match(r"project_box +right, to 1e-6", right)
    assert re.match(r"project_nonnegative +right only to 5e-6", inexact)
    again = run(*command, "--tolerance", "5e-6", cwd=tmp_path)
    assert re.search(r"project_nonnegative +right, to 5e-6", again.stdout)
    assert re.search(r"project_l2_ball +wrong", again.stdout)


def test_a_signature_that_cannot_be_called_is_one_error_that_names_each_function(tmp_path):
    (path := tmp_path / "mine.py").write_text(
        "def project_l1_ball(b, weights, tau): ...\ndef project_affine(v): ...\n"
    )
    with pytest.raises(LoadError) as refused:
        chosen(str(path), None)
    assert re.findall(r"signature of (\w+)", str(refused.value)) == [
        "project_l1_ball",
        "project_affine",
    ]


def test_an_extra_letter_is_the_dimension_only_if_that_works(tmp_path):
    path, head = tmp_path / "mine.py", "def project_nonnegative(v, d): return "
    path.write_text(head + "v[:d].clip(0)")
    assert chosen(str(path), None).taken
    path.write_text(head + "d * v.clip(0)")  # a weight
    with pytest.raises(LoadError, match="also needs d"):
        chosen(str(path), None)


@pytest.mark.slow
def test_a_task_without_claims_is_judged_by_its_fixed_cases(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from reference import barrier_qp\ndef barrier_lp(c, A, b, x0, tolerance): return x0\n"
    )
    done = run("-m", "theorems", "verify", "--impl=mine.py", cwd=tmp_path)
    assert done.returncode == 1
    assert re.search(r"barrier_lp +wrong +fails some of \d+ fixed cases", done.stdout)
    assert re.search(r"barrier_qp +right, .* passes all of \d+ fixed cases", done.stdout)
    assert done.stdout.count("fixed cases, such as") == 1

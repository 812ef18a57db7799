"""The suite as a whole: its public ids, its links, and which way its imports run."""

import ast
from pathlib import Path

import pytest

from theorems.catalogue import claims, errata, find
from theorems.claim import Origin

ROOT = Path(__file__).parent.parent
NUMBERED = """fact_4_1 exercise_31 theorem_4_2 lemma_4_3 exercise_32 lemma_4_4 theorem_4_5 fact_4_6
fact_4_7 corollary_4_8 fact_4_9 lemma_4_10 lemma_4_11 lemma_4_12 barrier_gap""".split()  # noqa: SIM905


@pytest.mark.parametrize("name", NUMBERED)
def test_chapter_4_and_the_barrier_gap_are_proved_without_assumptions(name):
    parts = [c for c in claims().values() if c.id == name or c.id.startswith(f"{name}_")]
    assert parts
    assert {(c.status, c.assumes) for c in parts} == {("proved", ())}


def test_four_in_five_claims_are_proved_and_the_rest_say_why_not():
    tested = [claim for claim in claims().values() if claim.status == "tested"]
    assert len(tested) <= len(claims()) / 5
    assert all(claim.assumes for claim in tested)


def test_every_claim_explains_itself_and_says_where_it_is_from():
    for claim in claims().values():
        assert claim.idea, claim.id
        assert claim.notes or claim.origin is Origin.OURS, claim.id


def test_every_erratum_links_to_a_claim():
    assert {erratum.claim for erratum in errata().values()} <= claims().keys()


def test_citations_are_read_off_the_proof():
    assert set(claims()["lemma_4_4"].cites) == {"lemma_4_3", "exercise_32", "vanilla_bound"}
    assert "Lemma 2.27" in claims()["lemma_4_4"].base


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("4.3", ["lemma_4_3"]),
        ("Lemma 4.3", ["lemma_4_3"]),
        ("4.1", ["fact_4_1_i", "fact_4_1_ii"]),
        ("fact_4_1", ["fact_4_1_i", "fact_4_1_ii"]),
        ("4.5(ii)", ["theorem_4_5_ii"]),
        ("4.10", ["lemma_4_10"]),
        ("31", ["exercise_31"]),
        ("barrier_gap", ["barrier_gap"]),
        ("erratum_l2_ball_formula", ["erratum_l2_ball_formula"]),
        ("4.13", []),
        ("", []),
    ],
)
def test_find(query, found):
    assert [entry.id for entry in find(query)] == found


def imports_of(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module


@pytest.mark.parametrize(
    ("folder", "banned"),
    [
        ("reference", ("theorems", "cvxpy", "sympy")),
        ("theorems/oracle", ("reference", "theorems.implementation")),
        ("theorems/claims", ("reference", "numpy", "theorems.implementation")),
        ("theorems/proof", ("reference", "theorems.claim", "theorems.instances")),
    ],
)
def test_imports_run_one_way(folder, banned):
    found = set(imports_of(folder))
    assert found
    assert not [name for name in found if name.startswith(banned)]

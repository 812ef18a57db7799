"""A claim fails when it is false, when it is unproved, and when its instances say too little."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import reference
from theorems.catalogue import claims
from theorems.evidence import PROFILES, Profile, examine
from theorems.implementation import Implementation
from theorems.oracle import Oracle, Uncertified
from theorems.proof.base.sets import C, P, y
from theorems.proof.facts import assumption, suppose
from theorems.proof.steps import have, join, qed
from theorems.proof.terms import forall, implies, sq
from theorems.reading import _observe

FEW = Profile(examples=21, seed=0)
p = P(C, y)


def examined(proof):
    """A claim about any projection, with this proof."""
    return examine(replace(claims()["fact_4_1_i"], function=proof), profile=FEW)


def test_the_profiles():
    assert (PROFILES["default"].examples, PROFILES["thorough"].examples) == (100, 2000)
    evidence = examine(claims()["lemma_4_11"])
    assert not evidence.failure
    assert evidence.checked == evidence.confirmed == evidence.exact >= 100


def test_a_false_line_is_named_by_the_numbers_and_refused_by_the_kernel():
    def shrinks():
        return qed(forall(C, y, sq(p) <= sq(y)), have(sq(p) <= sq(y)))

    evidence = examined(shrinks)
    assert evidence.status == "refused"
    for expected in ("shrinks", "fails at line 1", "left =", "right =", "The kernel on shrinks"):
        assert expected in evidence.failure


def test_a_true_line_without_a_reason_is_no_proof():
    def unjustified():
        return qed(forall(C, y, sq(P(C, p) - p) <= 0), have(sq(P(C, p) - p) <= 0))

    evidence = examined(unjustified)
    assert evidence.checked > 20
    assert evidence.status == "refused"
    assert evidence.failure.startswith("The kernel on unjustified")


def test_an_assumption_is_tested_like_any_other_line():
    def assumed():
        statement = forall(C, y, sq(p) <= sq(y))
        return qed(statement, assumption("wishful thinking", statement))

    evidence = examined(assumed)
    assert evidence.status == "tested"
    assert "fails at" in evidence.failure


def test_a_premise_that_is_seldom_met_is_no_pass():
    def seldom():
        return qed(
            forall(y, implies(100 < sq(y), 0 < sq(y))), have(0 < sq(y), suppose(100 < sq(y)))
        )

    evidence = examined(seldom)
    assert evidence.status == "proved"
    assert "never met its premises" in evidence.failure


def test_a_line_that_no_instance_reaches_is_no_pass():
    def unreachable():
        never = have(sq(y) < 1, suppose(sq(y) < 0)).given(sq(y) < 0)
        proof = join(have(0 <= sq(y)), never)
        return qed(forall(y, proof.prop), proof)

    assert re.search(r"no instance reached lines \[\d\]", examined(unreachable).failure)


@pytest.mark.parametrize(("every", "fails"), [(50, False), (10, True)])
def test_uncertified_answers_are_counted_and_too_many_are_no_pass(monkeypatch, every, fails):
    claim, honest = claims()["orthant_projection"], Oracle.nearest_point
    asked = {}

    def sometimes(self, *question):
        if asked.setdefault(question, len(asked) + 1) % every == 0:
            raise Uncertified
        return honest(self, *question)

    monkeypatch.setattr(Oracle, "nearest_point", sometimes)
    _observe.cache_clear()
    evidence = examine(claim)
    assert evidence.uncertified == len(asked) // every > 0
    assert ("no verdict on the claim" in evidence.failure) is fails
    assert bool(evidence.failure) is fails


def test_the_oracle_has_the_last_word():
    """This claim never mentions the projection, so only the comparison can object."""
    impl = Implementation({"project_nonnegative": np.abs})
    failure = examine(claims()["distance_is_strongly_convex"], impl, FEW).failure
    assert "comparison of project_nonnegative with ground truth" in failure


SNIPPETS = (Path(__file__).parent / "snippets_0_1.txt").read_text("utf-8").split("\n\n")


@pytest.mark.parametrize("snippet", SNIPPETS, ids=lambda text: text.split("'")[1])
def test_a_snippet_that_the_first_release_printed_still_runs(snippet):
    imports, _, call = snippet.strip().rpartition("\n")
    names = {}
    exec(imports, names)
    assert eval(call, names).lines


@pytest.mark.parametrize("name", ["newton_equality", "projected_subgradient"])
def test_right_answers_in_single_precision_pass(name):
    impl = Implementation({name: lambda *a: getattr(reference, name)(*a).astype(np.float32)})
    claim = claims()["reduced_newton" if "newton" in name else "strongly_convex_rate"]
    assert examine(claim, impl, FEW).failure == ""

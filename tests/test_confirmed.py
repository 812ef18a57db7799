"""A claim called confirmed would have failed had cvxpy, or any function that it runs, erred."""

import numpy as np
import pytest

import reference
from theorems.catalogue import claims
from theorems.evidence import Profile, sample
from theorems.implementation import Implementation
from theorems.instances import phase_one
from theorems.instances.descent import Descent
from theorems.instances.family import Comparison, Observation
from theorems.instances.objectives import Objective
from theorems.instances.projections import Projection
from theorems.instances.sets import KINDS, L2Ball, Orthant
from theorems.oracle import Oracle
from theorems.reading import Violation, _observe, read

FEW = Profile(examples=28, seed=0, shrink=False, searched=0.05)
SLIP = 1e-3
QUICK = {"lemma_4_3", "fact_4_9"}
EVERY_CLAIM = pytest.mark.parametrize(
    "claim",
    [
        pytest.param(claim, id=name, marks=[] if name in QUICK else pytest.mark.slow)
        for name, claim in claims().items()
    ],
)
# cvxpy has nothing to solve where a barrier is only evaluated.
UNSOLVED = {"log_barrier_gradient", "log_barrier_hessian", "inverse_barrier_derivatives"}


@pytest.fixture(autouse=True)
def no_run_is_kept():
    _observe.cache_clear()
    yield
    _observe.cache_clear()


def afresh(claim):
    _observe.cache_clear()
    return sample(claim, Implementation(), FEW)


def functions_run(claim, monkeypatch):
    """The claim's evidence, and the name of every reference function that it calls."""
    called, call = set(), Implementation.call
    with monkeypatch.context() as patch:
        patch.setattr(Implementation, "call", lambda s, n, *a: called.add(n) or call(s, n, *a))
        return afresh(claim), called


def wrong(name):
    right = getattr(reference, name)

    def misprojected(v, *data):
        """Into the set where it can, so that only the distance gives it away."""
        moved, answer = right(v + SLIP * np.cos(np.arange(len(v))), *data), right(v, *data)
        return moved if abs(moved - answer).max() > SLIP / 100 else answer + SLIP

    def slipped(*arguments):
        answer = right(*arguments)
        if isinstance(answer, tuple):
            return tuple(part * (1 + SLIP) for part in answer)
        if np.ndim(answer) == 2:  # The start is given, and so is no test of the steps.
            return np.vstack([answer[:-1], answer[-1] * (1 + SLIP)])
        return answer * (1 + SLIP)

    return misprojected if name in {kind.function for kind in KINDS} else slipped


@EVERY_CLAIM
def test_a_wrong_answer_from_the_oracle_fails_the_claim(claim, monkeypatch):
    evidence, called = functions_run(claim, monkeypatch)
    if not evidence.confirmed:
        assert not called or claim.id in UNSOLVED
        return
    assert evidence.confirmed >= evidence.checked - sum(evidence.wider.values())
    honest = Oracle._answer

    def corrupted(*arguments):
        answer = honest(*arguments)
        return answer._replace(certified=answer.certified._replace(value=answer[0].value + SLIP))

    monkeypatch.setattr(Oracle, "_answer", corrupted)
    # Without the checks of a planted optimum, which would fail whatever the functions returned.
    agrees = Comparison.agrees.fget
    monkeypatch.setattr(Comparison, "agrees", property(lambda c: not c.confirms or agrees(c)))
    with pytest.raises(Violation):
        afresh(claim)


@EVERY_CLAIM
def test_a_wrong_answer_from_each_function_that_it_runs_fails_the_claim(claim, monkeypatch):
    _, called = functions_run(claim, monkeypatch)
    assert called >= claim.given.instances.functions
    unnoticed = []
    for name in sorted(called):
        with monkeypatch.context() as patch:
            patch.setattr(reference, name, wrong(name))
            try:
                afresh(claim)
            except Violation:
                continue
        unnoticed.append(name)
    assert unnoticed == []


def test_a_wrong_point_from_phase_one_is_disputed_by_cvxpy(monkeypatch):
    """It is no public function, and so none of those above."""
    right = phase_one._run

    def slipped(instance):
        point, weights = right(instance)
        return point._replace(x=point.x + SLIP), weights

    monkeypatch.setattr(phase_one, "_run", slipped)
    (case,) = phase_one.PHASE_ONE_ANSWERS.cases
    assert case.observe(Implementation(), Oracle()).disagreement


def test_a_run_whose_projection_returns_the_centre_is_disputed_by_cvxpy(monkeypatch):
    """At rest in the centre, every line about descent holds."""
    monkeypatch.setattr(reference, "project_l2_ball", lambda v, *_: 0 * v)
    run = Descent(Objective.linear([1.0]), L2Ball(1), (0.0,), (-1.0,), 1.0, 3, L=1.0)
    with pytest.raises(Violation, match=r"project_l2_ball at \[-1.0\] with ground truth"):
        read(claims()["lemma_4_3"], run, Implementation(), Oracle(), every_line=False)


def test_only_an_answer_of_the_function_under_test_confirms_it():
    point, claim = Projection(Orthant(1), (-1.0,)), claims()["distance_is_strongly_convex"]
    assert read(claim, point, Implementation(), Oracle()).confirmed
    assert not read(claim, point, Implementation({"project_box": np.clip}), Oracle()).confirmed
    seen = point.observe(Implementation(), Oracle())
    planted = Observation(seen.model, (seen.comparisons[0]._replace(confirms=""),))
    assert not read(claim, point, Implementation(), Oracle(), observed=planted).confirmed


def test_a_claim_is_not_failed_by_a_projection_that_only_another_claim_made():
    """Its snippet would reproduce nothing."""
    point = Projection(Orthant(1), (4.0,))
    impl = Implementation({"project_nonnegative": lambda v: v + (v != 4)})
    with pytest.raises(Violation):
        read(claims()["projection_is_nonexpansive"], point, impl, Oracle())
    assert read(claims()["distance_is_strongly_convex"], point, impl, Oracle()).confirmed

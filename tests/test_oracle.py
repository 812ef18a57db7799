"""The oracle is checked against planted answers, and its certificates against wrong ones."""

import itertools
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from theorems.instances.barriers import corner
from theorems.instances.choices import frozen, seeded
from theorems.instances.exact import null_space, simplex_projection
from theorems.instances.objectives import KINKED, SMOOTH
from theorems.instances.programs import Program
from theorems.instances.runs import planted
from theorems.instances.sets import KINDS, Simplex
from theorems.oracle import Oracle, Uncertified, certificates, solvers

SEEDS = range(12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
def test_a_planted_projection_is_within_the_certified_error(kind, scale):
    for choose in map(seeded, SEEDS):
        region = kind.draw(choose, 3)
        x, normal = region.plant(choose)
        found = Oracle().nearest_point(region, frozen(x + scale * normal))
        assert np.linalg.norm(found.value - x) <= found.error <= 1e-5 * max(scale, 10)


@pytest.mark.parametrize("kind", KINDS)
def test_a_projections_certificate_covers_any_candidate(kind):
    for choose in map(seeded, SEEDS):
        region = kind.draw(choose, 3)
        x, normal = region.plant(choose)
        for slip in (1e-6, 1e-3, 1):
            found = certificates.nearest_point(region, x + normal, x + slip * choose.direction(3))
            assert np.linalg.norm(found.value - x) <= found.error


def test_a_wrong_proposal_is_not_believed():
    renormalised = Oracle(propose=lambda name, v, radius: v / v.sum())
    with pytest.raises(Uncertified):
        renormalised.nearest_point(Simplex(2), (0.8, 0.6))


@pytest.mark.parametrize("loss", SMOOTH + KINKED)
def test_a_planted_minimum_is_within_the_certified_error(loss):
    for seed in range(14):
        choose = seeded(seed)
        region = KINDS[seed % 7].draw(choose, 2)
        objective, x_star, elsewhere = planted(choose, region, [loss])
        _, found = Oracle().minimum(objective, region, 20.0)
        assert abs(found.value - objective.value(x_star)) <= found.error + 1e-10
        duals = np.full(len(objective.b), 0.3), np.zeros(2)
        _, rough = certificates.least_value(objective, region, 100.0, elsewhere, duals)
        assert rough.value - objective.value(x_star) <= rough.error + 1e-10


def test_a_programs_planted_optimum_is_within_the_certified_error():
    for program in (Program.draw(seeded(seed)) for seed in SEEDS):
        least = program.objective.value(program.x_star)
        found = Oracle().optimal_value(program)
        assert abs(found.value - least) <= found.error + 1e-10
        prices = np.ones(len(program.constraints))
        rough = certificates.optimal_value(program, program.diameter, np.array(program.x0), prices)
        assert rough.value - least <= rough.error


def test_central_points_of_a_program_whose_path_is_known():
    truth = np.full(3, 1 / 10)
    found = Oracle().central_point(corner(3), 10.0)
    assert np.linalg.norm(found.value - truth) <= found.error < 1e-5
    for factor in (1.001, 0.9, 1.4, 5, -1):
        rough = certificates.central_point(corner(3), 10.0, factor * truth)
        assert np.linalg.norm(rough.value - truth) <= rough.error


def test_exact_answers():
    v = [Fraction(2, 5), Fraction(1, 2), Fraction(3, 5), -1]
    assert list(simplex_projection(v)) == [Fraction(7, 30), Fraction(1, 3), Fraction(13, 30), 0]
    matrix = np.array([[2.0, 4, 1, 0], [4, 8, 2, 0], [0, 3, 1, 1]])
    basis = null_space(matrix)
    assert np.linalg.matrix_rank(basis) == len(basis) == 2
    assert not (matrix @ basis.T).any()


def planted_projections(tag):
    for kind, scale in itertools.product(KINDS, (1e-3, 1, 1e4)):
        choose = seeded(f"{tag} {kind.function} {scale}")
        region = kind.draw(choose, choose.pick((2, 3, 5)))
        x, normal = region.plant(choose)
        yield region, frozen(x + scale * normal), x, scale


def asked_together(tag):
    def check(region, v, x, scale, oracle):
        found = oracle.nearest_point(region, v)
        assert np.linalg.norm(found.value - x) <= found.error <= 1e-5 * max(scale, 10)
        answered.append(v)

    answered = []
    Oracle().together(partial(check, *case) for case in planted_projections(tag))
    return len(answered)


def test_questions_asked_together_share_a_few_solves(monkeypatch):
    sizes, honest = [], solvers.candidates
    monkeypatch.setattr(solvers, "candidates", lambda qs: sizes.append(len(qs)) or honest(qs))
    # Rounding decides whether one batch's cones come out rough and are solved again one by one.
    batches = ["shared", *(f"shared {n}" for n in range(9))]
    assert [asked_together(tag) for tag in batches] == [21] * 10
    assert len(sizes) <= 5 * 10


def test_a_shared_solve_that_goes_wrong_is_done_again_alone(monkeypatch):
    honest = solvers.candidates

    def spoiled(alike):
        return ([x + 0.1 * (len(alike) > 1) for x in found] for found in honest(alike))

    monkeypatch.setattr(solvers, "candidates", spoiled)
    assert asked_together("spoiled") == 21


def test_a_task_that_never_asks_the_same_twice_still_ends():
    points, found = itertools.count(), []
    Oracle().together([lambda o: found.append(o.nearest_point(Simplex(1), (next(points) + 0.37,)))])
    assert [answer.value.tolist() for answer in found] == [[1.0]]


def test_the_inverse_barriers_least_value_is_within_the_certified_error():
    found = Oracle().inverse_central_value(corner(1), 4.0)  # of x + 1/(4x)
    assert abs(found.value - 1) <= found.error < 1e-5
    for x in (0.51, 0.3, 0.9, -1.0):
        rough = certificates.inverse_central_value(corner(1), 4.0, np.array([x]))
        assert abs(rough.value - 1) <= rough.error

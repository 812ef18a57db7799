"""Starting from nothing: phase I finds a strictly feasible point, or says why there is none."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import reference as ref
from reference import ConvergenceError, InfeasibleError, NoInteriorError

pytestmark = pytest.mark.filterwarnings("error")
QUADRANT = [ref.linear([-1, 0]), ref.linear([0, -1])]
SUM = ref.linear([1, 1])
ENTROPY = (lambda x: x @ np.log(x), lambda x: 1 + np.log(x), lambda x: np.diag(1 / x))


def disc(centre, radius=1.0):
    centre = np.array(centre, dtype=float)
    return (
        lambda x: (x - centre) @ (x - centre) - radius**2,
        lambda x: 2 * (x - centre),
        lambda x: 2 * np.eye(2),
    )


@pytest.mark.parametrize("seed", range(6))
def test_an_lp_with_dependent_rows_and_an_unbounded_feasible_set(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-3, 4, (4, 20)).astype(float)
    A[:, -1] = -A[:, :-1].sum(axis=1)  # so that (1, ..., 1) is a feasible ray
    A = np.vstack([A, A[0] - 2 * A[1]]) * 4.0 ** rng.integers(-3, 4, (5, 1))
    b, c = A @ rng.uniform(0, 50, 20), rng.uniform(0.1, 1, 20)
    x = ref.barrier_lp(c, A, b)
    assert x.min() > 0
    assert_allclose(A @ x, b, rtol=1e-12)
    assert 0 < c @ x - linprog(c, A_eq=A, b_eq=b).fun <= 1e-6


def test_the_path_does_not_depend_on_the_start():
    problem = SUM, [disc([3, 4]), ref.linear([-1, 0], 2.5)]
    assert_allclose(ref.barrier_method(*problem), ref.barrier_method(*problem, [3, 4]), rtol=1e-12)
    assert_allclose(ref.central_point(*problem, tau=2), ref.central_point(*problem, [3, 4], 2))


@pytest.mark.parametrize(("centre", "radius"), [(1e6, 1), (1, 1e-5), (1e-12, 1e-13), (0, 1e9)])
def test_a_set_of_any_size_anywhere(centre, radius):
    x = ref.central_point(ref.linear([0, 0]), [disc([centre, -centre], radius)], None, 1.0)
    assert_allclose(x, [centre, -centre], rtol=0, atol=1e-6 * radius)


def test_a_feasible_set_far_beyond_the_size_of_the_data():
    chain = [ref.linear(row) for row in 1e3 * np.eye(3, 4) - np.eye(3, 4, 1)]
    x = ref.barrier_method(ref.linear([0, 0, 0, 1e-9]), [ref.linear([-1, 0, 0, 0], 1), *chain])[-1]
    assert_allclose(x, [1, 1e3, 1e6, 1e9], rtol=1e-6)


@pytest.mark.parametrize(
    ("constraints", "equations", "named"),
    [
        ([*QUADRANT, ref.linear([1, 0], 1e-7)], (), "constraints 0, 2"),
        ([disc([0, 0]), ref.linear([0, 1], -9), disc([2.001, 0])], (), "constraints 0, 2"),
        (QUADRANT, ([[1, 1]], [-1]), "on Ax = b satisfies constraints 0, 1"),
        (QUADRANT, (np.eye(2), [1, -1]), "on Ax = b satisfies constraint 1"),
    ],
)
def test_infeasible(constraints, equations, named):
    with pytest.raises(InfeasibleError, match=f"^the problem is infeasible: .*{named}\\."):
        ref.barrier_method(SUM, constraints, None, *equations)


@pytest.mark.parametrize(
    ("constraints", "equations", "named"),
    [
        (QUADRANT, ([[0, 1]], [0]), "constraint 1"),
        (QUADRANT, ([[0.1, 0.3], [0.7, 0.3]], [0.1, 0.1]), "constraint 0"),
        (
            [*QUADRANT, ref.linear([3, 1], -1), ref.linear([-0.3, -0.1], 0.1)],
            (),
            "constraints 2, 3",
        ),
        ([disc([0, 1]), disc([2, 1])], (), "constraints 0, 1"),
    ],
)
def test_no_interior(constraints, equations, named):
    with pytest.raises(NoInteriorError, match=f"no strictly feasible point.*: {named} cannot"):
        ref.central_point(SUM, constraints, None, 1.0, *equations)


@pytest.mark.parametrize("c", [0.7, 0.9, 1.3])
@pytest.mark.parametrize("h", [0.3, 0.7, 1.1])
def test_a_miss_by_rounding_is_not_called_infeasible(c, h):
    """The one solution is (0, 0.1/h), on the quadrant's edge."""
    with pytest.raises((NoInteriorError, ConvergenceError)):
        ref.central_point(SUM, QUADRANT, None, 1.0, [[0.1, h], [c, h]], [0.1, 0.1])


def test_a_start_that_is_inside_only_by_missing_the_equations():
    with pytest.raises(NoInteriorError):
        ref.barrier_method(SUM, QUADRANT, [2, 1e-12], [[0, 3]], [0])


@pytest.mark.parametrize(("log", "walls"), [(np.log, []), (math.log, QUADRANT)])
def test_a_constraint_with_a_domain_of_its_own(log, walls):
    hyperbola = lambda x: 2 - log(x[0]) - log(x[1]), lambda x: -1 / x, lambda x: np.diag(x**-2)
    assert_allclose(ref.barrier_method(SUM, [*walls, hyperbola])[-1], [math.e] * 2, rtol=1e-6)


def test_an_objective_with_a_domain_of_its_own():
    x = ref.barrier_method(ENTROPY, [ref.linear([1, 0, 0], -0.2)], None, [[1, 1, 1]], [1])[-1]
    assert_allclose(x, [0.2, 0.4, 0.4], rtol=1e-5)
    with pytest.raises(ValueError, match="no point on Ax = b at which every function is defined"):
        ref.barrier_method(ENTROPY, [], None, [[1, 1]], [-1])


def test_the_number_of_unknowns_is_read_off_or_asked_for():
    assert ref.barrier_method(ref.quadratic(np.eye(2), [0, 0]), [disc([3, 4])]).shape[1] == 2
    with pytest.raises(ValueError, match="the number of unknowns d cannot be told"):
        ref.barrier_method(ENTROPY, [])
    assert_allclose(ref.barrier_method(ENTROPY, [], None, np.zeros((0, 3)), []), [[1 / math.e] * 3])

"""Linear and quadratic programmes given as matrices, against cvxpy."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import reference as ref

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeds = pytest.mark.parametrize("seed", range(3))


def least(objective, *constraints):
    return cp.Problem(cp.Minimize(objective), constraints).solve(solver=cp.CLARABEL)


def random_qp(seed):
    rng = np.random.default_rng(seed)
    factor, A = rng.standard_normal((5, 4)), rng.standard_normal((7, 4))
    return factor.T @ factor, 5 * rng.standard_normal(4), A, rng.uniform(0.5, 1, 7)


@seeds
def test_lp_in_standard_form(seed):
    rng = np.random.default_rng(seed)
    c, A, x0 = rng.standard_normal(6), rng.uniform(0.1, 1, (3, 6)), rng.uniform(1, 2, 6)
    x, z = ref.barrier_lp(c, A, A @ x0, x0, 1e-4), cp.Variable(6)
    assert x.min() > 0
    assert_allclose(A @ x, A @ x0, rtol=1e-12)
    assert 0 < c @ x - least(c @ z, A @ z == A @ x0, z >= 0) <= 1e-4


@seeds
def test_qp_with_inequalities(seed):
    Q, c, A, b = random_qp(seed)
    x, z = ref.barrier_qp(Q, c, A, b, np.zeros(4), 1e-4), cp.Variable(4)
    assert (A @ x < b).all()
    assert 0 < x @ Q @ x / 2 + c @ x - least(cp.quad_form(z, Q) / 2 + c @ z, A @ z <= b) <= 1e-4


@seeds
def test_the_centre_of_a_qp_is_stationary(seed):
    Q, c, A, b = random_qp(seed)
    x = ref.centering_qp(Q, c, A, b, np.zeros(4), 3.0, 1e-6)
    assert (A @ x < b).all()
    assert_allclose(3 * (Q @ x + c), -A.T @ (1 / (b - A @ x)), rtol=1e-10)

"""Masks, sparse matrices, and linear constraints that are evaluated together."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import reference as ref

pytestmark = pytest.mark.filterwarnings("error")
Q, A, B, V = np.array([[2.0, 1], [1, 2]]), np.array([[1.0, 2]]), [0.5], [0.25, 0.125]
BOWL, WALLS = ref.quadratic(Q, V), [ref.linear([1, 1], -1)]


@pytest.mark.parametrize("shape", [(5,), (100,), (600,), (5000,), (4, 100), (3, 700), (2, 5000)])
@pytest.mark.parametrize("spread", [1e-5, 1.0])
@pytest.mark.parametrize("share", [0.3, 0.99])
def test_masked_coordinates_are_left_out_of_the_simplex(shape, spread, share):
    rng = np.random.default_rng(0)
    v = spread * rng.standard_normal(shape)
    masked = rng.random(shape) < share
    masked[..., 1] = False
    masked.reshape(-1, shape[-1])[1:2] = False  # in a stack, one row has no mask
    x = ref.project_simplex(np.where(masked, -np.inf, v), 2.0)
    assert not x[masked].any()
    for row, mask, projected in zip(*np.atleast_2d(v, masked, x), strict=True):
        assert_allclose(projected[~mask], ref.project_simplex(row[~mask], 2.0), rtol=0, atol=1e-14)


CALLS = {
    "project_affine": lambda M: ref.project_affine(V, M(A), B),
    "affine_projector": lambda M: ref.affine_projector(M(A), B)(V),
    "project_ellipsoid": lambda M: ref.project_ellipsoid([3, 4], M(Q)),
    "ellipsoid_projector": lambda M: ref.ellipsoid_projector(M(Q))([3, 4]),
    "lasso_subgradient": lambda M: ref.lasso_subgradient(V, M(A), B, 1),
    "solve_equality_qp": lambda M: ref.solve_equality_qp(M(Q), V, M(A), B)[0],
    "quadratic": lambda M: ref.quadratic(M(Q), V).hessian(V),
    "a Hessian": lambda M: ref.newton_equality(BOWL._replace(hessian=lambda x: M(Q)), A, B, V),
    "newton_equality": lambda M: ref.newton_equality(BOWL, M(A), B, V),
    "newton_infeasible_start": lambda M: ref.newton_infeasible_start(BOWL, M(A), B, [1, 1]),
    "central_point": lambda M: ref.central_point(BOWL, WALLS, V, 1, M(A), B),
    "barrier_method": lambda M: ref.barrier_method(BOWL, WALLS, None, M(A), B),
    "barrier_lp": lambda M: ref.barrier_lp([1, 1], M(A), B),
    "barrier_qp": lambda M: ref.barrier_qp(M(Q), V, M(A), B),
    "centering_qp": lambda M: ref.centering_qp(M(Q), V, M(A), B, None, 1),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("sparse", [scipy.sparse.csr_matrix, scipy.sparse.coo_array])
def test_a_sparse_matrix_is_its_dense_one(name, sparse):
    assert_array_equal(CALLS[name](sparse), CALLS[name](np.array))


def test_a_row_of_a_sparse_matrix_is_a_vector():
    assert ref.linear(scipy.sparse.csr_matrix(Q)[1]).value(np.array([10, 1])) == 12


def test_linear_constraints_give_the_same_barrier_together_as_apart():
    rng = np.random.default_rng(0)
    together = [ref.linear(row, -1) for row in rng.standard_normal((5, 2))]
    together.insert(2, ref.quadratic(Q, V, -1))
    apart = [[lambda x, f=f: f(x) for f in g] for g in together]
    for ours, theirs in zip(*(ref.log_barrier(g, V) for g in (together, apart)), strict=True):
        assert_allclose(ours, theirs, rtol=1e-14)


def test_a_linear_constraint_with_a_part_replaced_is_called():
    wall = ref.linear([1], -1)._replace(gradient=lambda x: [7.0])
    assert_array_equal(ref.log_barrier([wall], [0])[1], [7])

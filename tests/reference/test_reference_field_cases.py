"""Inputs on which published projections and solvers go wrong."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import reference as ref

HALF = 0.5**0.5


@pytest.mark.parametrize("stacked", [False, True])
@pytest.mark.parametrize(
    ("project", "arguments", "expected"),
    [
        (ref.project_simplex, ([0.4, 0.5, 0.6],), [7 / 30, 1 / 3, 13 / 30]),
        (ref.project_simplex, ([0.5, -0.25],), [0.875, 0.125]),
        (ref.project_simplex, ([-1, 0.5],), [0, 1]),
        (ref.project_simplex, ([0.8, 0.6],), [0.6, 0.4]),
        (ref.project_l1_ball, ([0.2, -0.1],), [0.2, -0.1]),
        (ref.project_l1_ball, ([0, -2],), [0, -1]),
        (ref.project_l1_ball, ([2, 1],), [1, 0]),
        (ref.project_l2_ball, ([0, 0],), [0, 0]),
        (ref.project_l2_ball, ([0.3, 0.4],), [0.3, 0.4]),
        (ref.project_l2_ball, ([1e308, 1e308],), [HALF, HALF]),
        (ref.project_affine, ([0, 0], [[1, 1], [2, 2]], [1, 2]), [0.5, 0.5]),
        *[
            (project, arguments, expected)
            for project in (ref.project_simplex, ref.project_l1_ball)
            for arguments, expected in [
                (([1e16, 1e16, 0],), [0.5, 0.5, 0]),
                (([1e308, 1e308],), [0.5, 0.5]),
                (([3.0, -1.0], 0), [0, 0]),
                ((np.array([2, 2, 0]),), [0.5, 0.5, 0]),
            ]
        ],
    ],
)
def test_known_projection(project, arguments, expected, stacked):
    v, *rest = arguments
    x = project([v, v], *rest) if stacked else project(v, *rest)
    assert_allclose(x, [expected] * 2 if stacked else expected, rtol=1e-15, atol=0)


def test_ellipsoid_gives_the_nearest_point_and_not_the_radial_one():
    x = ref.project_ellipsoid([4, 2, 0], np.diag([1 / 16, 1 / 4, 1 / 100]))
    assert_allclose(x, [3.32994, 1.10810, 0], atol=5e-6)


@pytest.mark.parametrize("newton", [ref.newton_equality, ref.newton_infeasible_start])
def test_line_search_refuses_nan(newton):
    objective = (
        lambda x: 10 * x[0] - np.log(x).sum(),
        lambda x: np.array([10, 0]) - 1 / x,
        lambda x: np.diag(x**-2),
    )
    a = (6 - 26**0.5) / 10
    assert_allclose(newton(objective, [[1, 1]], [1], [0.5, 0.5])[-1], [a, 1 - a], rtol=1e-14)


def test_barrier_method_does_not_stop_a_centring_early():
    positive = [ref.linear([-1, 0]), ref.linear([0, -1])]
    path = ref.barrier_method(
        ref.linear([1, 0]), positive, [0.5, 0.5], [[1, 1]], [1], tolerance=5e-4
    )
    assert len(path) == 5
    assert 0 < path[-1, 0] <= 5e-4


def test_barrier_hessian_has_the_outer_product():
    assert_array_equal(ref.log_barrier([ref.linear([1, 2], -1)], [0, 0])[2], [[1, 2], [2, 4]])


def test_iterates_are_distinct_even_if_the_callbacks_work_in_place():
    def gradient(x):
        x *= 2
        return x

    iterates = ref.projected_gradient(gradient, lambda y: np.maximum(y, 1, out=y), [8], 0.25, 4)
    assert_array_equal(iterates, [[8], [4], [2], [1], [1]])


V, A, B, Q = [0.25, 0.125], [[1.0, 2.0]], [0.5], [[2.0, 1.0], [1.0, 2.0]]
BOWL, WALL = ref.quadratic(Q, V), [ref.linear([1, 1], -1)]
PROJECTIONS = [
    (ref.project_simplex, ()),
    (ref.project_l1_ball, ()),
    (ref.project_l2_ball, (1.0, V)),
    (ref.project_box, ([0.0, 0.0], [1.0, 1.0])),
    (ref.project_nonnegative, ()),
    (ref.project_affine, (A, B)),
    (ref.project_affine, (np.zeros((0, 2)), np.zeros(0))),
    (ref.project_ellipsoid, (Q,)),
]


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        *[(f, (v, *rest)) for f, rest in PROJECTIONS for v in (V, [3.0, -4.0], [V, [3.0, -4.0]])],
        *[
            (f, (np.linspace(-scale, scale, 5000),))
            for f in (ref.project_simplex, ref.project_l1_ball)
            for scale in (1e-4, 1e-3, 100)
        ],
        (ref.projected_gradient, (np.sign, ref.project_simplex, V, 0.5, 0)),
        (ref.projected_subgradient, (np.sign, ref.project_simplex, V, V)),
        (ref.lasso_subgradient, (V, A, B, 1.0)),
        (ref.solve_equality_qp, (Q, V, A, B)),
        (ref.newton_equality, (BOWL, A, B, V)),
        (ref.newton_infeasible_start, (BOWL, A, B, V)),
        (ref.central_point, (BOWL, WALL, V, 1.0, A, B)),
        (ref.barrier_method, (BOWL, WALL, V, A, B)),
    ],
)
def test_arguments_are_neither_changed_nor_returned(function, arguments):
    arguments = [np.array(a) if isinstance(a, list) and a is not WALL else a for a in arguments]
    arrays = [a for a in arguments if isinstance(a, np.ndarray)]
    for array in arrays:
        array.flags.writeable = False
    result = function(*arguments)
    for part in result if isinstance(result, tuple) else [result]:
        assert not any(np.shares_memory(part, array) for array in arrays)


@pytest.mark.parametrize(("project", "rest"), PROJECTIONS)
@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int64, np.float32, object])
def test_any_real_type_is_projected_in_double_precision(project, rest, dtype):
    x = project(np.array([100, 127], dtype=dtype), *rest)
    assert x.dtype == np.float64
    assert_array_equal(x, project([100.0, 127.0], *rest))


@pytest.mark.parametrize(("project", "rest"), PROJECTIONS)
@pytest.mark.parametrize("shape", [(3, 4, 2), (0, 2)])
def test_projections_act_on_the_last_axis(project, rest, shape):
    v = np.random.default_rng(0).standard_normal(shape)
    one_by_one = np.reshape([project(row, *rest) for row in v.reshape(-1, 2)], shape)
    assert_allclose(project(v, *rest), one_by_one, rtol=0, atol=1e-15)


def test_importing_the_package_loads_only_numpy():
    code = "import sys, reference; print({'scipy', 'sympy', 'theorems'} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "set()"

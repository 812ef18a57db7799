"""Bad input raises a ValueError that names the cause."""

import re

import numpy as np
import pytest
from numpy import inf, nan

import reference as ref

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
I2, BOWL, WALL = np.eye(2), ref.quadratic(np.eye(2), [0, 0]), ref.linear([1, 0], -1)
EQUATIONS = {"A": [[1, 1]], "b": [1]}
START = {"x0": [0.5, 0.5]}
CENTRING = {"objective": BOWL, "constraints": [WALL], **START, **EQUATIONS}
DESCENT = {"project": np.abs, **START}
GOOD_ARGUMENTS = {
    ref.project_simplex: {"v": [1, 2], "radius": 1},
    ref.project_l1_ball: {"v": [1, 2], "radius": 1},
    ref.project_l2_ball: {"v": [1, 2], "radius": 1, "center": [0, 0]},
    ref.project_box: {"v": [1, 2], "lower": 0, "upper": 1},
    ref.project_nonnegative: {"v": [1, 2]},
    ref.project_affine: {"v": [1, 2], **EQUATIONS},
    ref.project_ellipsoid: {"v": [1, 2], "Q": I2},
    ref.projected_gradient: {"grad": np.sign, "step": 1, "steps": 2, **DESCENT},
    ref.projected_subgradient: {"subgradient": np.sign, "step_sizes": [1], **DESCENT},
    ref.online_gradient_descent: {"subgradient": np.add, "step_sizes": [1], **DESCENT},
    ref.lasso_subgradient: {"x": [1, 2], "weight": 1, **EQUATIONS},
    ref.solve_equality_qp: {"Q": I2, "c": [0, 0], **EQUATIONS},
    ref.newton_equality: {"objective": BOWL, "alpha": 0.1, **START, **EQUATIONS},
    ref.newton_infeasible_start: {"objective": BOWL, "alpha": 0.1, **START, **EQUATIONS},
    ref.log_barrier: {"constraints": [WALL], "x": [0, 0]},
    ref.inverse_barrier: {"constraints": [WALL], "x": [0, 0]},
    ref.central_point: {"tau": 1, **CENTRING},
    ref.barrier_method: {"tau0": 1, **CENTRING},
    ref.barrier_lp: {"c": [1, 2], **START, **EQUATIONS},
    ref.linear: {"c": [1, 2], "constant": 0},
    ref.quadratic: {"Q": I2, "c": [1, 2], "constant": 0},
}


def assert_refused(function, changes, message):
    with pytest.raises(ValueError, match="^" + re.escape(message)):
        function(**GOOD_ARGUMENTS[function] | changes)


def anywhere(argument, value, message, **others):
    """One case for each function that takes this argument."""
    takers = [f for f, good in GOOD_ARGUMENTS.items() if argument in good]
    return [(f, {argument: value, **others}, message) for f in takers]


def each(functions, changes, message):
    return [(f, changes, message) for f in functions]


def returning(value):
    return lambda *_: value


NEWTON = [ref.newton_equality, ref.newton_infeasible_start]
BARRIER = [ref.central_point, ref.barrier_method]
CASES = [
    *[
        case
        for name in ("v", "x", "x0", "c")
        for value, message in [
            ([nan, 1], "contains NaN"),
            ([1, inf], "contains infinity"),
            ([], "must have at least one coordinate, but has shape (0,)"),
            (3.0, "must have at least one coordinate, but has shape ()"),
            ([1j, 0], "must be an array of real numbers, not of complex128"),
            (["1", "2"], "must be an array of real numbers, not of <U1"),
            ([[1], [2, 3]], "must be an array of real numbers: "),
            ([10**400, 1], "must be an array of real numbers: "),
            ([{}, 1], "must be an array of real numbers: "),
        ]
        for case in anywhere(name, value, f"{name} {message}")
    ],
    (ref.project_simplex, {"v": [-inf, -inf]}, "v masks every coordinate"),
    (ref.project_simplex, {"v": [[1, 2], [-inf, -inf]]}, "v masks every coordinate"),
    (ref.project_simplex, {"v": [[1, 2], [-inf, nan]]}, "v contains NaN"),
    *[
        (f, {"v": [1, -inf]}, "v contains infinity")
        for f, good in GOOD_ARGUMENTS.items()
        if "v" in good and f is not ref.project_simplex
    ],
    *anywhere("x0", I2, "x0 must be a vector, but has shape (2, 2)"),
    *anywhere("radius", -1, "radius must not be negative, but is -1.0"),
    *anywhere("radius", nan, "radius must be finite, but is NaN"),
    *anywhere("radius", inf, "radius must be finite, but is inf"),
    *anywhere("radius", [1, 2], "radius must be one number, but has shape (2,)"),
    *anywhere("radius", "1", "radius must be an array of real numbers"),
    *anywhere("radius", 0, "v contains NaN", v=[nan, 1]),
    *anywhere("constant", nan, "constant must be finite"),
    *anywhere("center", [1], "center must have shape (2,), but has shape (1,)"),
    *anywhere("center", [nan, 0], "center contains NaN"),
    *anywhere("lower", [0, 2], "the box is empty: a lower bound exceeds its upper bound"),
    *anywhere("lower", inf, "the box is empty: a lower bound is +inf", upper=inf),
    *anywhere("lower", -inf, "the box is empty: a lower bound is +inf", upper=-inf),
    *anywhere("lower", [0, nan], "lower contains NaN"),
    *anywhere("upper", nan, "upper contains NaN"),
    *anywhere("lower", [0], "lower must be a number or have shape (2,), but has shape (1,)"),
    *anywhere("upper", I2, "upper must be a number or have shape (2,), but has shape (2, 2)"),
    *anywhere("A", [1, 1], "A must be a matrix, one equation a row, but has shape (2,)"),
    *anywhere("A", [[]], "A must be a matrix, one equation a row, but has shape (1, 0)"),
    *anywhere("A", [[1, nan]], "A contains NaN"),
    *anywhere("A", [["a", "b"]], "A must be an array of real numbers"),
    *anywhere("b", ["a"], "b must be an array of real numbers"),
    *anywhere("b", [1, 2], "b must have shape (1,), but has shape (2,)"),
    *anywhere("b", [inf], "b contains infinity"),
    *each(NEWTON + BARRIER, {"b": None}, "A and b must be given together"),
    *each(
        [*NEWTON, *BARRIER, ref.solve_equality_qp, ref.lasso_subgradient],
        {"A": [[1, 1, 1]]},
        "A must have shape (1, 2), but has shape (1, 3)",
    ),
    *[
        case
        for changes, message in [
            ({"A": [[1, 1], [2, 2]], "b": [1, 3]}, "Ax = b is inconsistent: the rows of A are dep"),
            ({"A": [[0, 0]]}, "Ax = b is inconsistent: a row of A is zero"),
            ({"A": [[1e-300, 0]], "b": [1e300]}, "the solutions of Ax = b are too large"),
        ]
        for case in each([ref.project_affine, *NEWTON, *BARRIER], changes, message)
    ],
    *each(
        [ref.project_affine, ref.project_ellipsoid],
        {"v": [1, 2, 3]},
        "v must have 2 coordinates, but has shape (3,)",
    ),
    (
        ref.project_affine,
        {"v": [1.7e308, -1.7e308], "b": [1.7e308]},
        "the projection is too large for double precision",
    ),
    *anywhere("Q", [1, 2], "Q must be a square matrix, but has shape (2,)"),
    *anywhere("Q", [[]], "Q must be a square matrix, but has shape (1, 0)"),
    *anywhere("Q", np.ones((2, 3)), "Q must have shape (2, 2), but has shape (2, 3)"),
    *anywhere("Q", [[1, 0], [0, nan]], "Q contains NaN"),
    *anywhere("Q", "I", "Q must be an array of real numbers"),
    *each([ref.quadratic, ref.solve_equality_qp], {"Q": np.eye(3)}, "Q must have shape (2, 2)"),
    *[
        (ref.project_ellipsoid, {"Q": np.diag(q)}, "Q must be positive definite, with a condition")
        for q in ([1, 0], [1, -1], [0, 0], [-1, -1], [1, 1e-16])
    ],
    *anywhere("step", -1, "step must not be negative"),
    *anywhere("steps", -1, "steps must not be negative, but is -1"),
    *anywhere("steps", 2.0, "steps must be an integer, but is 2.0"),
    *anywhere("step_sizes", 1, "step_sizes must be a list of numbers, but has shape ()"),
    *anywhere("step_sizes", [1, -1], "each step size must not be negative"),
    *anywhere("step_sizes", ["a"], "step_sizes must be an array of real numbers"),
    *anywhere("step_sizes", [nan], "each step size must be finite"),
    *anywhere("grad", returning(1.0), "the gradient at iterate 0 must have shape (2,)"),
    *anywhere("subgradient", returning([nan, 0]), "the gradient at iterate 0 contains NaN"),
    *anywhere("project", returning([1.0]), "the projection in step 0 must have shape (2,)"),
    *anywhere("project", returning([inf, 0]), "the projection in step 0 contains infinity"),
    *anywhere("weight", -1, "weight must not be negative"),
    *[
        (ref.solve_equality_qp, changes, message)
        for changes, message in [
            ({"A": [[1, 1], [2, 2]], "b": [1, 2]}, "the KKT matrix is singular: the rows of A are"),
            ({"Q": np.ones((2, 2))}, "the KKT matrix is singular: Q has no curvature along"),
            ({"Q": -I2}, "the problem is unbounded below: v'Qv < 0"),
            ({"Q": 1e-300 * I2, "c": [1e300, 0]}, "the solution is too large"),
        ]
    ],
    *anywhere("alpha", 0, "alpha must be greater than 0 and less than 1, but is 0.0"),
    *anywhere("alpha", 1, "alpha must be greater than 0 and less than 1, but is 1.0"),
    *each(NEWTON, {"beta": 0}, "beta must be greater than 0 and less than 1"),
    *each(NEWTON, {"beta": 1}, "beta must be greater than 0 and less than 1"),
    *each(NEWTON, {"tolerance": -1}, "tolerance must not be negative"),
    *each(NEWTON, {"max_steps": 1.5}, "max_steps must be an integer"),
    *each(
        [ref.newton_equality, *BARRIER],
        {"b": [1 + 1e-8]},
        "x0 is infeasible: A @ x0 misses b by 1e-08",
    ),
    *[
        case
        for objective, message in [
            (np.sum, "the objective must be three callables: (value, gradient, hessian)"),
            (BOWL[:2], "the objective must be three callables"),
            *[(BOWL._replace(**{part: 1}), "the objective must be three") for part in BOWL._fields],
            (BOWL._replace(value=returning(nan)), "x0 is outside the objective's domain"),
            (BOWL._replace(value=np.abs), "the value of the objective must be one number"),
            (BOWL._replace(gradient=np.sum), "the objective's gradient must have shape (2,), but"),
            (BOWL._replace(hessian=np.abs), "the objective's Hessian must have shape (2, 2), but"),
            (BOWL._replace(gradient=returning([nan, 0])), "the gradient at x0 contains NaN"),
            (BOWL._replace(hessian=returning(I2 * nan)), "the Hessian at x0 contains NaN"),
        ]
        for case in anywhere("objective", objective, message)
    ],
    *anywhere("constraints", None, "constraints must be a list of (value, gradient, hessian)"),
    *anywhere("constraints", WALL, "constraint 0 must be three callables"),
    *anywhere(
        "constraints", [WALL._replace(value=np.abs)], "the value of a constraint must be one"
    ),
    *anywhere("constraints", [WALL._replace(gradient=np.sum)], "a constraint's gradient must have"),
    *anywhere("constraints", [WALL._replace(hessian=np.abs)], "a constraint's Hessian must have"),
    *each(BARRIER, {"x0": [1, 0]}, "x0 is not strictly feasible: constraint 0 is 0.0 there"),
    *each(BARRIER, {"x0": [2, -1]}, "x0 is not strictly feasible: constraint 0 is 1.0 there"),
    *each([ref.newton_equality, *BARRIER], {"x0": [1e-10, 0], "b": [0]}, "x0 is infeasible"),
    *anywhere("tau", nan, "tau must be finite"),
    *anywhere("tau", 0, "tau must be greater than 0, but is 0.0"),
    *anywhere("tau", 1, "the barrier's gradient must have", barrier=returning((0, 0, I2))),
    *anywhere("tau", 1, "the barrier's Hessian must have", barrier=returning((0, [0, 0], 0))),
    *anywhere("tau", 1, "the value of the barrier must be one", barrier=returning((I2, 0, 0))),
    *anywhere("tau0", 0, "tau0 must be greater than 0"),
    *anywhere("tau0", 1, "growth must be greater than 1", growth=1),
    *anywhere("tau0", 1, "tolerance must be greater than 0", tolerance=0),
]


@pytest.mark.parametrize("function", GOOD_ARGUMENTS, ids=lambda f: f.__name__)
def test_each_bad_argument_is_named(function):
    function(**GOOD_ARGUMENTS[function])
    for taker, changes, message in CASES:
        if taker is function:
            assert_refused(function, changes, message)


@pytest.mark.parametrize("shape", [(100,), (5000,), (2, 100), (2, 5000)])
@pytest.mark.parametrize(
    ("project", "bad", "word"),
    [
        (ref.project_simplex, nan, "NaN"),
        (ref.project_simplex, inf, "infinity"),
        (ref.project_l1_ball, nan, "NaN"),
        (ref.project_l1_ball, inf, "infinity"),
        (ref.project_l1_ball, -inf, "infinity"),
    ],
)
def test_the_fast_paths_notice_one_bad_coordinate(project, shape, bad, word):
    v = np.ones(shape)
    v.flat[-7] = bad
    assert_refused(project, {"v": v}, f"v contains {word}")

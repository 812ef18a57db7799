"""A function is called as its author meant, however it was declared."""

import numpy as np
import pytest

import reference
from theorems.implementation import BadOutput, Implementation
from theorems.signatures import PARAMETERS, Unsupported, adapt

V = np.array([3.0, -1.0, 2.5])


def received(task, declaration):
    """Which of the task's parameters each declared one is given. The radius is 1."""
    function = eval(f"lambda {declaration}: locals()")
    return adapt(task, function)(*(1 if name == "radius" else name for name in PARAMETERS[task]))


@pytest.mark.parametrize(
    ("task", "declaration", "meaning"),
    [
        ("project_simplex", "y, z=2", {"y": "v", "z": 1}),
        ("project_simplex", "z, s=2", {"z": "v", "s": 1}),
        ("project_simplex", "z, w=2", {"z": "v", "w": 1}),
        ("project_simplex", "a, y", {"y": "v", "a": 1}),
        ("project_simplex", "size, x", {"x": "v", "size": 1}),
        ("project_simplex", "radius, values", {"values": "v", "radius": 1}),
        ("project_simplex", "p, /, *, total=2", {"p": "v", "total": 1}),
        ("project_simplex", "v, n_iter=60", {"v": "v", "n_iter": 60}),
        ("project_simplex", "v, tol=0.5, mass=2", {"v": "v", "tol": 0.5, "mass": 1}),
        ("project_box", "z, l, u", {"z": "v", "l": "lower", "u": "upper"}),
        ("project_box", "u, lo, hi", {"u": "v", "lo": "lower", "hi": "upper"}),
        ("project_box", "l, u, x", {"x": "v", "l": "lower", "u": "upper"}),
        ("project_affine", "z, A, y", {"z": "v", "A": "A", "y": "b"}),
        ("project_affine", "y, C, d", {"y": "v", "C": "A", "d": "b"}),
        ("project_affine", "A, b, y", {"y": "v", "A": "A", "b": "b"}),
        ("project_affine", "A, y, x", {"x": "v", "A": "A", "y": "b"}),
        ("project_ellipsoid", "Q, p", {"p": "v", "Q": "Q"}),
        ("solve_equality_qp", "P, q, A, b", {"P": "Q", "q": "c", "A": "A", "b": "b"}),
        ("log_barrier", "point, gs", {"point": "x", "gs": "constraints"}),
    ],
)
def test_arguments_reach_the_parameters_meant_for_them(task, declaration, meaning):
    assert received(task, declaration) == meaning


@pytest.mark.parametrize(
    ("task", "declaration", "meaning"),
    [
        ("projected_gradient", "df, proj, x, n_iter, lr", {"n_iter": "steps", "lr": "step"}),
        (
            "newton_equality",
            "f, x0, A, b, alpha, beta, maxiter=9, eps=0",
            {"f": "objective", "x0": "x0", "maxiter": "max_steps", "eps": "tolerance"},
        ),
        (
            "barrier_method",
            "f, gs, x, A, b, t=1, mu=10, eps=0",
            {"x": "x0", "t": "tau0", "mu": "growth", "eps": "tolerance"},
        ),
    ],
)
def test_a_solvers_options_are_told_apart(task, declaration, meaning):
    assert meaning.items() <= received(task, declaration).items()


@pytest.mark.parametrize("wrap", [np.asarray, list, tuple, lambda x: (x, 0.5), lambda x: (7, x)])
def test_a_projection_without_a_radius_is_scaled(wrap):
    project = adapt("project_simplex", lambda v: wrap(reference.project_simplex(v)))
    assert project(V, 2.0) == pytest.approx([1.25, 0, 0.75])
    assert project(V, 0.0) == pytest.approx([0, 0, 0])


@pytest.mark.parametrize(
    "function",
    [lambda v: reference.project_l2_ball(v), lambda v, r: reference.project_l2_ball(v, r)],
)
def test_a_ball_without_a_centre_is_shifted(function):
    project = adapt("project_l2_ball", function)
    assert project(np.array([7.0, 9.0]), 5.0, np.ones(2)) == pytest.approx([4, 5])


def test_a_required_centre_is_given_as_zeros():
    assert adapt("project_l2_ball", lambda x, c, r: c)(V, 1.0, None).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("result", "words"), [(None, "None"), (0.5, "0.5"), ([1.0], r"shape \(1,")]
)
def test_scaling_does_not_disguise_a_result_that_is_no_point(result, words):
    impl = Implementation({"project_simplex": adapt("project_simplex", lambda v: result)})
    with pytest.raises(BadOutput, match=f"returned {words}"):
        impl.array("project_simplex", V.shape, V, 2.0)


@pytest.mark.parametrize(
    ("task", "declaration", "missing"),
    [
        ("project_box", "v, lower", "upper"),
        ("barrier_method", "objective, constraints, x0, A, b, tau0, growth", "tolerance"),
    ],
)
def test_a_missing_parameter_is_named(task, declaration, missing):
    with pytest.raises(Unsupported, match=f"no parameter for {missing}: it should be {task}"):
        received(task, declaration)


def test_a_function_that_takes_anything_is_called_in_order():
    assert adapt("project_box", lambda *given: given)(1, 2, 3) == (1, 2, 3)

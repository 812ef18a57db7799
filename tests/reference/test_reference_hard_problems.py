"""Large optima, flat minimisers, and problems that have no central path."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

import reference as ref
from reference import AccuracyWarning, ConvergenceError

pytestmark = pytest.mark.filterwarnings("error")
either_start = pytest.mark.parametrize("newton", [ref.newton_equality, ref.newton_infeasible_start])
QUADRANT = [ref.linear([-1, 0]), ref.linear([0, -1])]
DISC = ref.quadratic(2 * np.eye(2), [0, 0], -1)


def halfspaces(G, h):
    return [ref.linear(row, -bound) for row, bound in zip(G, h, strict=True)]


def of_forms(M, value, slope, curvature):
    """Σ φ_i((Mx)_i)."""
    M = np.array(M, dtype=float)
    return (
        lambda x: np.sum(value(M @ x)),
        lambda x: M.T @ slope(M @ x),
        lambda x: (M.T * curvature(M @ x)) @ M,
    )


def powers(M, centre, p):
    y, p = np.array(M) @ centre, np.array(p)
    return of_forms(
        M,
        lambda t: (t - y) ** p,
        lambda t: p * (t - y) ** (p - 1),
        lambda t: p * (p - 1) * (t - y) ** (p - 2),
    )


@pytest.mark.parametrize("size", [1e4, 1e7, 1e12, 1e18])
def test_a_large_optimum_comes_with_the_gap_reached(size):
    with pytest.warns(AccuracyWarning, match="rounding allows no gap") as caught:
        path = ref.barrier_method(ref.linear([3 * size, 4 * size]), [DISC], [0, 0], tolerance=1e-12)
    (warning,) = caught
    gap = warning.message.gap
    assert warning.filename == __file__
    assert f"gap of {gap:.3g}" in str(warning.message)
    assert 0 < size * (path[-1] @ [3, 4] + 5) <= 1.1 * gap <= 1e-11 * size
    assert len(path) == max(1 + round(-np.log10(gap)), 1)


@pytest.mark.parametrize("seed", range(3))
def test_a_degenerate_transport_problem_with_a_redundant_row(seed):
    rng = np.random.default_rng(seed)
    A = np.vstack([np.kron(np.eye(5), np.ones(5)), np.kron(np.ones(5), np.eye(5))])
    c, b = rng.integers(1, 6, 25) * 1e3, np.full(10, 1e4)
    with pytest.warns(AccuracyWarning) as caught:
        x = ref.barrier_lp(c, A, b, tolerance=1e-12)
    optimum = linprog(c, A_eq=A, b_eq=b).fun
    assert x.min() > 0
    assert_allclose(A @ x, b, rtol=1e-14)
    assert -1e-7 <= c @ x - optimum <= caught[0].message.gap <= 1e-10 * optimum


@pytest.mark.parametrize("tolerance", [1.0, 1e-6])
@pytest.mark.parametrize(
    ("objective", "constraints", "optimum"),
    [
        pytest.param(ref.linear([1, 0]), QUADRANT, 0, id="a ray"),
        pytest.param(ref.linear([1, -1]), [*QUADRANT, ref.linear([-1, 1], 2)], 2, id="a split"),
        pytest.param(ref.linear([1, 1]), [ref.linear([-1, -1], 1)], 1, id="a line"),
        pytest.param(ref.linear([0, 0]), QUADRANT, 0, id="no objective"),
        pytest.param(ref.linear([-1, 0]), [*QUADRANT, ref.linear([1, 0], -1e5)], -1e5, id="far"),
    ],
)
def test_an_unbounded_set_of_solutions(objective, constraints, optimum, tolerance):
    with pytest.warns(AccuracyWarning, match="solutions seems unbounded") as caught:
        x = ref.barrier_method(objective, constraints, tolerance=tolerance)[-1]
    assert max(g.value(x) for g in constraints) < 0
    assert 0 <= objective.value(x) - optimum <= caught[0].message.gap <= tolerance


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        pytest.param(ref.linear([1, -1]), QUADRANT, id="steeply"),
        pytest.param(ref.linear([1, -1e-10]), QUADRANT, id="gently"),
        pytest.param(ref.linear([1, 1e-6]), QUADRANT[:1], id="along a free direction"),
        pytest.param(ref.quadratic([[1, -1], [-1, 1]], [-1e3, 1e3 - 1e-6]), QUADRANT, id="trough"),
        pytest.param(
            of_forms(np.eye(2), lambda t: -np.log(t), lambda t: -1 / t, lambda t: t**-2),
            QUADRANT,
            id="ever more slowly",
        ),
    ],
)
def test_an_unbounded_problem_is_an_error_however_loose_the_tolerance(objective, constraints):
    with pytest.raises(ConvergenceError, match=r"^the problem is unbounded below") as caught:
        ref.barrier_method(objective, constraints, [1, 1], tolerance=10)
    first, *_, last = caught.value.iterates
    assert objective[0](last) < objective[0](first)


def test_an_error_carries_the_central_points_so_far():
    f = ref.linear([1])
    broken = f._replace(hessian=lambda x: [[0.0 if x[0] > 0.005 else np.nan]])
    with pytest.raises(ConvergenceError, match=r"beyond tau = 100: .*not finite") as caught:
        ref.barrier_method(broken, [ref.linear([-1])], [3])
    assert_allclose(caught.value.iterates, [[1], [0.1], [0.01]])
    assert_array_equal(pickle.loads(pickle.dumps(caught.value)).iterates, caught.value.iterates)


@either_start
def test_an_error_carries_newtons_iterates(newton):
    with pytest.raises(ConvergenceError) as caught:
        newton(of_forms([[1]], np.exp, np.exp, np.exp), [], [], [0], max_steps=3)
    assert_allclose(caught.value.iterates, [[0], [-1], [-2], [-3]])


def test_one_central_point_beyond_double_precision_is_an_error():
    with pytest.raises(ConvergenceError, match="too large for double precision"):
        ref.central_point(ref.linear([1, 2]), [DISC], [0, 0], 1e20)


def test_a_summit_is_not_blamed_on_rounding():
    with pytest.raises(ConvergenceError, match="not convex"):
        ref.barrier_method(ref.quadratic(-2 * np.eye(2), [0, 0]), [DISC], [0, 0])


@either_start
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("p", [[2, 2, 4, 2], [2, 4, 6, 2]])
def test_a_flat_minimiser_is_returned(newton, seed, p):
    """The slope of |x|**p sinks below rounding at a distance of ε**(1/(p − 1))."""
    rng = np.random.default_rng(seed)
    M = np.linalg.qr(rng.standard_normal((4, 4)))[0]
    centre = rng.standard_normal(4) * (seed % 2)
    x0 = centre + rng.uniform(1, 2, 3) @ M[:3]
    x = newton(powers(M, centre, p), M[3:], M[3:] @ centre, x0)[-1]
    assert_allclose(x, centre, rtol=0, atol=np.finfo(float).eps ** (1 / (max(p) - 1)))


@either_start
@pytest.mark.parametrize("x0", [[1, 2], [1, 7]])
def test_a_start_with_no_curvature_at_all(newton, x0):
    assert_array_equal(newton(powers(np.eye(2), [1, 2], [4, 2]), [], [], x0)[-1], [1, 2])


@either_start
@pytest.mark.parametrize(
    "falling",
    [
        pytest.param((lambda t: -np.log(t), lambda t: -1 / t, lambda t: t**-2), id="unbounded"),
        pytest.param((lambda t: np.exp(-t), lambda t: -np.exp(-t), lambda t: np.exp(-t)), id="inf"),
    ],
)
@pytest.mark.parametrize("seed", range(12))
def test_a_flattening_descent_is_no_minimiser(newton, falling, seed):
    M = np.linalg.qr(np.random.default_rng(seed).standard_normal((3, 3)))[0]
    parts = zip(of_forms(M[:1], *falling), powers(M[1:], np.zeros(3), [2, 4]), strict=True)
    objective = [lambda x, f=f, g=g: f(x) + g(x) for f, g in parts]
    with pytest.raises(ConvergenceError):
        newton(objective, [], [], M.sum(axis=0))

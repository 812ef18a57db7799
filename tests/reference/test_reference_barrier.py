"""The barriers and the central path against mpmath and closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import matrix, mp
from numpy.testing import assert_allclose

import reference as ref
from reference import ConvergenceError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=30)
generators = st.integers(0, 2**32).map(np.random.default_rng)
either_barrier = pytest.mark.parametrize("barrier", [ref.log_barrier, ref.inverse_barrier])
precise = np.vectorize(mp.mpf, otypes=[object])


def halfspaces(G, h):
    return [ref.linear(row, -bound) for row, bound in zip(G, h, strict=True)]


def cube(basis, size=1.0):
    return halfspaces(np.vstack([basis, -basis]), np.full(2 * len(basis), size))


def ball(d):
    return ref.quadratic(2 * np.eye(d), np.zeros(d), -1)


def rotation(rng, d):
    return np.linalg.qr(rng.standard_normal((d, d)))[0]


def random_quadrics(rng, d, m):
    """Coefficients of m convex constraints with 0 inside. The first bounds the set."""
    factors = [np.eye(d)] + [rng.standard_normal((rng.integers(3), d)) for _ in range(m - 1)]
    return [(F.T @ F, rng.standard_normal(d), -rng.uniform(0.5, 2)) for F in factors]


@either_barrier
@settings(seeded, max_examples=15)
@given(generators, st.integers(1, 3), st.integers(1, 3))
@mp.workdps(30)
def test_derivatives_against_numerical_differentiation(barrier, rng, d, m):
    quadrics, x = random_quadrics(rng, d, m), rng.uniform(-0.03, 0.03, d)
    phi = (lambda s: -mp.log(s)) if barrier is ref.log_barrier else (lambda s: 1 / s)

    def derivative(orders):
        def B(*z):
            return sum(phi(-(Q @ z @ z / 2 + c @ z + r)) for Q, c, r in quadrics)

        return float(mp.diff(B, x.tolist(), orders.tolist()))

    value, gradient, hessian = barrier([ref.quadratic(*q) for q in quadrics], x)
    axes = np.eye(d, dtype=int)
    assert_allclose(value, derivative(0 * axes[0]), rtol=1e-13, atol=1e-14)
    assert_allclose(gradient, [derivative(i) for i in axes], rtol=1e-12)
    assert_allclose(hessian, [[derivative(i + j) for i in axes] for j in axes], rtol=1e-12)


@either_barrier
def test_barrier_on_and_outside_the_boundary(barrier):
    undefined = (lambda x: np.nan, np.sign, np.diag)
    for constraint, x in (ball(2), [1, 0]), (ball(2), [2, 0]), (undefined, [0, 0]):
        value, gradient, hessian = barrier([constraint], x)
        assert value == np.inf
        assert_allclose(gradient, np.full(2, np.nan), strict=True)
        assert_allclose(hessian, np.full((2, 2), np.nan), strict=True)
    assert [np.array(part).tolist() for part in barrier([], [1])] == [0, [0], [[0]]]


@mp.workdps(60)
def distance_to_centre(x, objective, quadrics, A, tau, power):
    """The length of an exact Newton step from x. −φ'(s) = s**-power gives either barrier."""
    x = precise(x)
    g, H = tau * (objective[0] @ x + objective[1]), tau * precise(objective[0])
    for Q, c, r in quadrics:
        slack, normal = -(Q @ x @ x / 2 + c @ x + r), Q @ x + c
        assert slack > 0
        g = g + normal / slack**power
        H = H + Q / slack**power + np.outer(normal, normal) * power / slack ** (power + 1)
    K = np.block([[H, A.T], [A, np.zeros((len(A), len(A)))]])
    return mp.norm(mp.lu_solve(matrix(K.tolist()), matrix([*g, *(A @ x)]))[: len(x)])


@either_barrier
@seeded
@given(
    generators,
    st.integers(2, 4),
    st.sampled_from([1, 3, 6, 25]),
    st.integers(0, 1),
    st.sampled_from([1e-3, 1.0, 1e3, 1e6, 1e9]),
)
def test_central_points_of_quadratic_programmes(barrier, rng, d, m, p, tau):
    quadrics, A = random_quadrics(rng, d, m), rng.standard_normal((p, d))
    objective = random_quadrics(rng, d, 2)[1]
    constraints = [ref.quadratic(*q) for q in quadrics]
    x = ref.central_point(ref.quadratic(*objective), constraints, [0] * d, tau, A, [0] * p, barrier)
    power = 1 if barrier is ref.log_barrier else 2
    assert distance_to_centre(x, objective, quadrics, A, tau, power) <= 1e-12


def interval_centre(weight):
    """The minimiser of weight·z − log(1 − z) − log(1 + z)."""
    return -weight / (1 + np.hypot(1, weight))


@seeded
@given(
    generators,
    st.sampled_from(
        [{}, {"tau0": 0.3, "growth": 7, "tolerance": 1e-3}, {"growth": 1e3, "tolerance": 1e-11}]
    ),
)
def test_rows_are_the_central_path(rng, options):
    basis, c = rotation(rng, 3), rng.uniform(0.5, 2, 3) * rng.choice([-1, 1], 3)
    path = ref.barrier_method(ref.linear(c @ basis), cube(basis), [0.1, 0.2, 0.3], **options)
    rules = {"tau0": 1.0, "growth": 10.0, "tolerance": 1e-6} | options
    taus = rules["tau0"] * rules["growth"] ** np.arange(len(path))
    assert 6 / taus[-1] <= rules["tolerance"] < 6 / taus[-2]
    assert_allclose(path, interval_centre(np.outer(taus, c)) @ basis, rtol=0, atol=1e-14)


def test_the_last_row_may_meet_the_tolerance_exactly():
    path = ref.barrier_method(ref.linear([1]), [ref.linear([-1])], [3], growth=2, tolerance=0.25)
    assert_allclose(path, [[1], [0.5], [0.25]], rtol=1e-14)


@settings(seeded, max_examples=15)
@given(generators)
def test_a_whole_face_of_optima(rng):
    """The Hessian's condition number reaches 1e22. Along the face, rounding costs τ·1e-16."""
    basis = rotation(rng, 3)
    path = ref.barrier_method(ref.linear(basis[0]), cube(basis), [0.1, 0.2, 0.3], tolerance=1e-10)
    taus, z = 10.0 ** np.arange(12), path @ basis.T
    assert_allclose(z[:, 0], interval_centre(taus), rtol=0, atol=1e-14)
    assert (np.abs(z[:, 1:]).max(axis=1) <= 1e-14 * taus).all()


@pytest.mark.parametrize("size", [1e-12, 1e12])
@pytest.mark.parametrize("weight", [0, 5])
def test_the_size_of_the_set_does_not_matter(size, weight):
    basis = rotation(np.random.default_rng(0), 2)
    objective = ref.linear(weight * basis[0] / size)
    x = ref.central_point(objective, cube(basis, size), [0.3 * size, 0], 1.0)
    assert_allclose(x / size, interval_centre(weight) * basis[0], rtol=0, atol=1e-14)


@pytest.mark.parametrize("tau", [1.0, 1e4, 1e10])
@pytest.mark.parametrize("slack", [1e-2, 1e-14])
def test_a_start_against_the_far_side_of_a_curved_boundary(tau, slack):
    x = ref.central_point(ref.linear([1, 0]), [ball(2)], np.array([0.6, 0.8]) * (1 - slack), tau)
    assert_allclose(x, [interval_centre(tau), 0], rtol=0, atol=1e-14)


@either_barrier
def test_a_barrier_of_the_callers_own(barrier):
    problem = ref.linear([1, 2]), [ball(2), ref.linear([1, 1], -1)], [0, 0], 30.0
    own = ref.central_point(*problem, barrier=lambda constraints, x: barrier(constraints, x))
    assert_allclose(own, ref.central_point(*problem, barrier=barrier), rtol=1e-13)


def test_coordinates_in_very_different_units():
    basis, units = rotation(np.random.default_rng(0), 2), np.array([1e-10, 1e10])
    x = ref.central_point(ref.linear(basis[0] / units), cube(basis / units), [0, 0], 5.0)
    assert_allclose(x / units, interval_centre(5) * basis[0], rtol=1e-13)


def test_the_objective_is_called_only_inside_the_constraints():
    f, gradient, hessian = ref.linear([100])
    objective = lambda x: f(x) if x[0] > 0 else pytest.fail("called outside"), gradient, hessian
    assert_allclose(ref.central_point(objective, [ref.linear([-1])], [1], 1.0), [0.01], rtol=1e-14)


def test_an_objective_with_a_domain_of_its_own():
    objective = lambda x: 3 * x[0] - np.log(x[0]), lambda x: 3 - 1 / x, lambda x: [x**-2]
    path = ref.barrier_method(objective, [ref.linear([1], -9)], [8], tolerance=1e-9)
    assert_allclose(path[-1], [1 / 3], rtol=1e-9)


def test_a_central_point_where_the_objectives_hessian_jumps():
    huber = (
        lambda x: x[0] ** 2 / 2 if x[0] <= 1 else x[0] - 0.5,
        lambda x: np.minimum(x, 1),
        lambda x: [x <= 1],
    )
    assert_allclose(ref.central_point(huber, [ref.linear([-1])], [1], 1.0), [1], rtol=1e-15)


def test_without_inequalities_there_is_one_row():
    path = ref.barrier_method(ref.quadratic(np.eye(2), [0, 0]), [], [2, 0], [[1, 1]], [2])
    assert_allclose(path, [[1, 1]], rtol=1e-15)


@either_barrier
@pytest.mark.parametrize("seed", [None, 0, 1])
@pytest.mark.parametrize(
    ("c", "G"),
    [
        pytest.param([1, -1], [[-1, 0], [0, -1]], id="unbounded below"),
        pytest.param([1, 1], [[-1, 0], [1, 0]], id="unbounded along a free direction"),
        pytest.param([1, 0], [[-1, 0], [0, -1]], id="a ray of optima"),
    ],
)
def test_no_central_point_is_an_error(barrier, seed, c, G):
    basis = np.eye(2) if seed is None else rotation(np.random.default_rng(seed), 2)
    with pytest.raises(ConvergenceError, match=r"no central point found for tau = 2: .*unbounded"):
        ref.central_point(
            ref.linear(c @ basis), halfspaces(G @ basis, [1, 1]), [0, 0], 2, barrier=barrier
        )


def test_a_stationary_point_that_is_no_minimiser_is_an_error():
    with pytest.raises(ConvergenceError, match="not convex"):
        ref.central_point(ref.quadratic(-9 * np.eye(2), [0, 0]), [ball(2)], [0, 0], 1.0)

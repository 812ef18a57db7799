"""The l2 ball, box, affine set and ellipsoid against answers in many digits."""

import sys

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from mpmath import matrix, mp
from numpy.testing import assert_allclose, assert_array_equal

import reference as ref

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
LARGEST = sys.float_info.max
finite = st.floats(allow_nan=False, allow_infinity=False)
generators = st.integers(0, 2**32).map(np.random.default_rng)


def assert_close(x, exact, tolerance):
    """Within `tolerance` of the exact answer's largest coordinate."""
    exact = np.array([float(a) for a in exact])
    assert np.abs(x - exact).max() <= tolerance * np.abs(exact).max()


def with_singular_values(rng, sigma, d):
    left = np.linalg.qr(rng.standard_normal((len(sigma), len(sigma))))[0]
    return left * sigma @ np.linalg.qr(rng.standard_normal((d, len(sigma))))[0].T


@settings(seeded, max_examples=300)
@given(
    st.lists(st.tuples(finite, finite | st.just(0.0)), min_size=1, max_size=4),
    st.floats(1e-300, LARGEST) | st.just(0.0),
)
@example([(LARGEST, -LARGEST), (LARGEST, 0.0)], LARGEST)
@example([(1e308, -1e308)], 1.5e308)
@example([(3e-300, 0.0), (4e-300, 0.0)], 1e-300)
@example([(3e-160, 0.0), (4e-160, 0.0)], 1e-160)
@example([(3e150, 0.0), (4e150, 0.0)], 1e-300)
@mp.workdps(40)
def test_l2_ball_at_any_scale(pairs, radius):
    v, center = (matrix(list(column)) for column in zip(*pairs, strict=True))
    distance = mp.norm(v - center)
    exact = v if distance <= radius else center + (v - center) * radius / distance
    given_v, given_center = np.array(pairs).T
    alone = ref.project_l2_ball(given_v, radius, given_center)
    stacked = ref.project_l2_ball([given_v, given_center], radius, given_center)
    for x in alone, stacked[0]:
        error = mp.norm(matrix(x.tolist()) - exact)
        assert error <= 1e-15 * (min(radius, distance) + mp.norm(center))
    assert_array_equal(stacked[1], given_center)


@seeded
@given(st.lists(st.tuples(finite, finite, finite), min_size=1, max_size=4), st.booleans())
def test_box_takes_the_median(triples, open_above):
    v, a, b = np.array(triples).T
    lower, upper = np.minimum(a, b), np.inf if open_above else np.maximum(a, b)
    median = np.sort(np.broadcast_arrays(lower, v, upper), axis=0)[1]
    assert_array_equal(ref.project_box(v, lower, upper), median)
    assert_array_equal(ref.project_box(v, -np.inf, np.inf), v)
    assert_array_equal(ref.project_nonnegative(v), [max(a, 0) for a in v])


@mp.workdps(80)
def exact_affine(v, A, b):
    v, A, b = matrix(v.tolist()), matrix(A.tolist()), matrix(b.tolist())
    return v - A.T * mp.lu_solve(A * A.T, A * v - b)


@seeded
@given(generators, st.integers(1, 4), st.integers(0, 3), st.integers(0, 13), st.booleans())
def test_affine_with_nearly_dependent_rows(rng, m, spare, digits, repeat_rows):
    A = with_singular_values(rng, np.logspace(0, -digits, m), m + spare)
    v, b = rng.standard_normal(m + spare), A @ rng.standard_normal(m + spare)
    exact = exact_affine(v, A, b)
    rows = np.append(np.arange(m), rng.integers(m, size=3 * repeat_rows))
    scales = 2.0 ** rng.integers(-900, 900, len(rows))
    x = ref.project_affine(v, A[rows] * scales[:, None], b[rows] * scales)
    assert np.abs(x - np.array(exact.tolist(), float)[:, 0]).max() <= 1e-13 * max(abs(v).max(), 1)


@seeded
@given(generators, st.integers(1, 3), st.integers(0, 3), st.integers(-200, 200))
def test_affine_with_rows_dependent_up_to_rounding(rng, m, spare, exponent):
    A = with_singular_values(rng, np.ones(m), m + spare)
    v, point = rng.standard_normal((2, m + spare)) * 10.0**exponent
    tall = np.vstack([A, rng.standard_normal((2, m)) @ A, np.zeros(m + spare)])
    b = tall @ point
    assert_close(ref.project_affine(v, tall, b), exact_affine(v, A, A @ point), 1e-12)
    b[m] += 1e-7 * np.abs(b).max()
    with pytest.raises(ValueError, match="inconsistent"):
        ref.project_affine(v, tall, b)


def test_many_copies_of_one_equation():
    rng = np.random.default_rng(0)
    a, weights, v = rng.uniform(0.9, 1, 300), rng.uniform(0.9, 1, 300), rng.standard_normal(300)
    x = ref.project_affine(v, np.outer(weights, a), weights)
    assert_allclose(x, v - a * (a @ v - 1) / (a @ a), rtol=0, atol=1e-13)


def test_nearly_dependent_rows_do_not_hide_an_inconsistency():
    A = [[1, 1], [1, 1 + 1e-11], [1, 1]]
    assert_allclose(ref.project_affine([0, 0], A, [0, 1, 0]), [-1e11, 1e11], rtol=1e-4)
    with pytest.raises(ValueError, match="inconsistent"):
        ref.project_affine([0, 0], A, [0, 1, 0.01])


def test_affine_far_from_the_set():
    assert_allclose(ref.project_affine([1e9, 1e9], [[1, 1]], [1]).sum(), 1, rtol=1e-14)
    x = ref.project_affine([1.7e308, 1.5e308], [[1, 1]], [1e308])
    assert_allclose(x, [6e307, 4e307], rtol=1e-14)


@pytest.mark.parametrize(("A", "b"), [([], []), (np.zeros((0, 2)), []), ([[0, 0]], [0])])
def test_affine_without_equations(A, b):
    assert_array_equal(ref.project_affine([1, 2], A, b), [1, 2])


@mp.workdps(50)
def exact_ellipsoid(v, Q):
    """Bisection on the logarithm of the multiplier."""
    scale = mp.mpf(np.abs(Q).max())
    q, U = mp.eigsy(matrix(Q.tolist()) / scale)
    w = U.T * matrix(v.tolist())
    pairs = list(zip(q, w, strict=True))
    low, high = mp.mpf("1e-40"), mp.mpf("1e600")
    for _ in range(70):
        mu = mp.sqrt(low * high)
        outside = scale * sum(a * (b / (1 + mu * a)) ** 2 for a, b in pairs) > 1
        low, high = (mu, high) if outside else (low, mu)
    return U * matrix([b / (1 + mu * a) for a, b in pairs])


@seeded
@given(
    generators,
    st.integers(1, 5),
    st.sampled_from([12, 12, 9, 6, 3, 1, 0]),
    st.sampled_from([0, 0, -280, 300]),
    st.sampled_from([0.5, 1 + 1e-12, 1.001, 2, 1e3, 1e6, 1e12, 1e150]),
)
def test_ellipsoid_up_to_a_condition_number_of_1e12(rng, d, digits, exponent, gauge):
    U = np.linalg.qr(rng.standard_normal((d, d)))[0]
    q = 10.0 ** (exponent - digits * np.append([0, 1], rng.choice([0, 0.4, 0.9, 1], 3))[:d])
    Q = U * q @ U.T
    Q = (Q + Q.T) / 2
    direction = rng.standard_normal(d) * (q / q[0]) ** rng.choice([0, 0.5])
    v = U @ (direction / np.linalg.norm(direction) / np.sqrt(q)) * gauge
    assert_close(ref.project_ellipsoid(v, Q), exact_ellipsoid(v, Q), 1e-13)


def test_large_ill_conditioned_ellipsoid():
    """A Hadamard basis makes Q exact in floating point, so only v is rounded."""
    H = np.ones((1, 1))
    for _ in range(6):
        H = np.block([[H, H], [H, -H]])
    U, rng = H / 8, np.random.default_rng(0)
    q = np.rint(2.0 ** np.linspace(0, 40, 64))
    z = rng.standard_normal(64) / np.sqrt(q)
    z /= np.sqrt(q @ z**2)
    assert_close(ref.project_ellipsoid(U @ (z + 1e-3 * q * z), U * q @ U.T), U @ z, 1e-12)


def test_ellipsoid_at_the_ends_of_the_range():
    x = ref.project_ellipsoid([1e308, 1e308], 1e308 * np.eye(2))
    assert_allclose(x, [0.5**0.5 * 1e-154] * 2, rtol=1e-14)
    for inside in [0, 0], [1e-300, 5e-324]:
        assert_array_equal(ref.project_ellipsoid(inside, 1e-300 * np.eye(2)), inside)


def test_only_the_symmetric_part_of_q_matters():
    x = ref.project_ellipsoid([3, 1], [[2, 2], [0, 2]])
    assert_array_equal(x, ref.project_ellipsoid([3, 1], [[2, 1], [1, 2]]))


def test_a_loop_factorises_once(monkeypatch):
    calls = []
    for name in "svd", "eigh":
        original = getattr(np.linalg, name)
        monkeypatch.setattr(
            np.linalg, name, lambda *a, f=original, n=name, **k: calls.append(n) or f(*a, **k)
        )

    def alternate(v):
        return ref.project_ellipsoid(ref.project_affine(v, [[1, 7.25]], [1]), [[7.25, 0], [0, 1]])

    ref.projected_gradient(lambda x: x, alternate, [3, 4], 0.1, 10)
    assert calls == ["svd", "eigh"]


def test_a_change_in_place_reaches_the_function_but_not_a_projector():
    A, b, Q = np.array([[1.0, 0.0]]), np.array([1.0]), np.eye(2)
    onto_line, onto_disc = ref.affine_projector(A, b), ref.ellipsoid_projector(Q)
    assert_allclose(ref.project_affine([3, 4], A, b), [1, 4])
    assert_allclose(ref.project_ellipsoid([3, 4], Q), [0.6, 0.8])
    b[0] = 2
    assert_allclose(ref.project_affine([3, 4], A, b), [2, 4])
    A[0], Q[:] = [0, 1], 4 * Q
    assert_allclose(ref.project_affine([3, 4], A, b), [3, 2])
    assert_allclose(ref.project_ellipsoid([3, 4], Q), [0.3, 0.4])
    assert_allclose(onto_line([3, 4]), [1, 4])
    assert_allclose(onto_disc([3, 4]), [0.6, 0.8])

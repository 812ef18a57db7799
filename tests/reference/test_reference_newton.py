"""The KKT solver and Newton's method against the notes' algorithm in many digits."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import matrix, mp
from numpy.testing import assert_allclose, assert_array_equal

import reference as ref
from reference import ConvergenceError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
generators = st.integers(0, 2**32).map(np.random.default_rng)
either_start = pytest.mark.parametrize("newton", [ref.newton_equality, ref.newton_infeasible_start])
precise = np.vectorize(mp.mpf, otypes=[object])


def exact_kkt(Q, c, A, b):
    K = np.block([[Q, A.T], [A, np.zeros((len(b), len(b)))]])
    solution = np.array(list(mp.lu_solve(matrix(K.tolist()), matrix([*-c, *b]))))
    return solution[: len(c)], solution[len(c) :]


def separable(value, slope, curvature):
    return lambda x: value(x).sum(), slope, lambda x: np.diag(curvature(x))


def hyperbolas(c, ridge=0.0):
    """Σ √(1 + x²) + c'x + ridge·‖x‖²/2, on which full Newton steps overshoot."""
    return separable(
        lambda x: (1 + x * x) ** 0.5 + c * x + ridge * x * x / 2,
        lambda x: x / (1 + x * x) ** 0.5 + c + ridge * x,
        lambda x: (1 + x * x) ** -1.5 + ridge,
    )


def composed(objective, M, shift=0.0):
    """x -> f(Mx − shift)."""
    f, gradient, hessian = objective
    M = np.array(M, dtype=float)
    return (
        lambda x: f(M @ x - shift),
        lambda x: M.T @ gradient(M @ x - shift),
        lambda x: M.T @ hessian(M @ x - shift) @ M,
    )


POLE = separable(lambda x: x - np.log(x), lambda x: 1 - 1 / x, lambda x: x**-2)
ENTROPY = separable(lambda x: x * np.log(x) - x, np.log, lambda x: 1 / x)


@settings(seeded, max_examples=100)
@given(generators, st.integers(1, 5), st.integers(0, 5), st.sampled_from([0, 3, 20]))
@mp.workdps(200)
def test_equality_qp_in_any_units(rng, d, p, digits):
    p = min(p, d)
    basis = np.linalg.qr(rng.standard_normal((d, d)))[0]
    A = basis[:p] + 0.1 * rng.standard_normal((p, d))
    factor = basis[rng.integers(p + 1) :]  # Q may be singular off Null(A)
    units, rows = (10.0 ** rng.uniform(-digits, digits, n) for n in (d, p))
    units = units.clip(1e-3, 1e3)  # wider, and the rows of A can be dependent up to rounding
    size = 10.0 ** rng.uniform(-digits, digits)
    Q = size * (factor * units).T @ (factor * units)
    problem = (Q + Q.T) / 2, size * units * rng.standard_normal(d), A * units * rows[:, None], rows
    x, multipliers = ref.solve_equality_qp(*problem)
    exact_x, exact_multipliers = (part.astype(float) for part in exact_kkt(*problem))
    assert_allclose(x * units, exact_x * units, rtol=0, atol=1e-12)
    assert_allclose(multipliers * rows / size, exact_multipliers * rows / size, rtol=0, atol=1e-12)


@pytest.mark.parametrize("size", [1e-30, 1e15, 1e30])
def test_equality_qp_whose_singular_q_dwarfs_the_equations(size):
    rng = np.random.default_rng(0)
    for _ in range(200):  # only an unlucky pivot goes wrong
        basis = np.linalg.qr(rng.standard_normal((5, 5)))[0]
        A, Q, c = basis[:3], basis[3:].T @ basis[3:], rng.standard_normal(5)
        x, _ = ref.solve_equality_qp(size * Q, size * c, A, np.ones(3))
        assert_allclose(x, A.sum(axis=0) - Q @ c, rtol=0, atol=1e-13)


@seeded
@given(generators)
@mp.workdps(200)
def test_equality_qp_with_graded_curvature(rng):
    factor, units = rng.standard_normal((6, 4)), 10.0 ** rng.uniform(-20, 20, 4)
    Q = factor.T @ factor * np.outer(units, units)
    problem = (Q + Q.T) / 2, units * rng.standard_normal(4), rng.uniform(1, 2, (1, 4)) * units, [1]
    exact_x = exact_kkt(*problem)[0].astype(float)
    assert_allclose(ref.solve_equality_qp(*problem)[0] * units, exact_x * units, rtol=0, atol=1e-11)


@seeded
@given(generators, st.integers(2, 13))
@mp.workdps(80)
def test_equality_qp_with_nearly_dependent_rows(rng, digits):
    A = rng.standard_normal(4) + 10.0**-digits * rng.standard_normal((2, 4))
    problem = np.diag([1.0, 2, 3, 4]), rng.standard_normal(4), A, A @ rng.standard_normal(4)
    x, multipliers = ref.solve_equality_qp(*problem)
    exact_x, exact_multipliers = (part.astype(float) for part in exact_kkt(*problem))
    # Rounding costs cond(A)·1e-16 until the rows are close enough to be replaced.
    assert_allclose(x, exact_x, rtol=0, atol=1e-10 if 2 < digits < 7 else 1e-11)
    error = np.abs(multipliers - exact_multipliers).max()
    assert error <= 1e-13 * np.linalg.cond(A) * max(np.abs(exact_multipliers).max(), 1)


@settings(seeded, max_examples=300)
@given(generators, st.integers(1, 4), st.integers(0, 3), st.integers(0, 4))
def test_equality_qp_refuses_exactly_the_singular_systems(rng, d, p, rank):
    factor, A = rng.integers(-2, 3, (rank, d)), rng.integers(-2, 3, (p, d))
    Q, c, b = factor.T @ factor, np.ones(d), np.ones(p)
    # The determinant of a small integer matrix is an integer, so rounding gives it exactly.
    if round(np.linalg.det(np.block([[Q, A.T], [A, np.zeros((p, p))]]))) == 0:
        with pytest.raises(ValueError, match="KKT matrix is singular"):
            ref.solve_equality_qp(Q / 3, c, A / 7, b)
    else:
        x, multipliers = ref.solve_equality_qp(Q, c, A, b)
        assert_allclose([*(Q @ x + c + A.T @ multipliers), *(A @ x - b)], 0, atol=1e-11)


def assert_newton_steps(iterates, objective, A, b, alpha, beta, tolerance, on_residual):
    """Redo each step from the iterate before it, since damped steps amplify earlier rounding."""
    f, gradient, hessian = objective
    multipliers = np.zeros(len(b))

    def residual(x, multipliers):
        return mp.norm([*(gradient(x) + A.T @ multipliers), *(A @ x - b)])

    def passes(x, v, change, t):
        if on_residual:
            target = (1 - alpha * t) * residual(x, multipliers)
            return residual(x + v * t, multipliers + change * t) <= target
        return f(x + v * t) <= f(x) + alpha * t * (gradient(x) @ v)

    for k, x in enumerate(precise(iterates[:-1]), start=1):
        v, w = exact_kkt(hessian(x), gradient(x), A, (b - A @ x) * on_residual)
        t, change = mp.mpf(1), w - multipliers
        while not passes(x, v, change, t):
            t *= beta
        multipliers = multipliers + change * t
        assert mp.norm(iterates[k] - (x + v * t)) <= 1e-12 * (1 + mp.norm(x))
        assert (mp.norm(v) <= tolerance) == (k == len(iterates) - 1)


@pytest.mark.parametrize("infeasible", [False, True])
@seeded
@given(
    generators,
    st.integers(1, 3),
    st.integers(0, 2),
    st.sampled_from(
        [{}, {"alpha": 0.1, "beta": 0.8}, {"alpha": 0.45, "beta": 0.3, "tolerance": 1e-4}]
    ),
    st.sampled_from([(0.0, 0.0), (1e4, 1e4), (1e9, 0.0)]),
)
@mp.workdps(60)
def test_iterates_are_the_notes_damped_steps(infeasible, rng, free, p, options, constants):
    d = free + p
    f, gradient, hessian = objective = hyperbolas(rng.uniform(-0.5, 0.5, d), ridge=0.02)
    A, x0 = rng.standard_normal((p, d)), rng.uniform(-3, 3, d)
    b = A @ (x0 + infeasible * rng.standard_normal(d))
    newton = ref.newton_infeasible_start if infeasible else ref.newton_equality
    # A large constant, removed again or not, buries the last decreases in rounding.
    noisy = (lambda x: f(x) + constants[0] - constants[1]), gradient, hessian
    rules = {"alpha": 0.25, "beta": 0.5, "tolerance": 1e-10} | options
    iterates = newton(noisy, A, b, x0, **options)
    assert_array_equal(iterates[0], x0)
    assert_newton_steps(iterates, objective, A, b, **rules, on_residual=infeasible)


@either_start
@pytest.mark.parametrize("outside", [np.nan, np.inf, -np.inf])
def test_any_way_of_marking_the_domain(newton, outside):
    def inside_only(derivative):
        return lambda x: derivative(x) if x[0] > 0 else pytest.fail("differentiated outside")

    f, gradient, hessian = POLE
    objective = lambda x: f(x) if x[0] > 0 else outside, inside_only(gradient), inside_only(hessian)
    assert_allclose(newton(objective, [], [], [50.0])[-1], [1], rtol=1e-14)


@either_start
@pytest.mark.parametrize("objective", [POLE, ENTROPY], ids=["pole", "entropy"])
@pytest.mark.parametrize("x0", [[1e-14, 1.0], [1e-30, 1.5], [1e-30, 1 + 1e-11]])
@pytest.mark.parametrize("weight", [1.0, 1e-70])
def test_short_steps_at_the_edge_of_the_domain_are_not_convergence(newton, objective, x0, weight):
    objective = [lambda x, part=part: weight * part(x) for part in objective]
    assert_allclose(newton(objective, [], [], x0)[-1], [1, 1], rtol=1e-14)


@either_start
def test_a_minimiser_without_curvature(newton):
    quartic = separable(lambda x: 1 + x**4, lambda x: 4 * x**3, lambda x: 12 * x**2)
    iterates = newton(quartic, [], [], [1.0])
    assert_allclose(iterates[:, 0], (2 / 3) ** np.arange(len(iterates)), rtol=1e-12)
    assert iterates[-2, 0] / 3 <= 1e-10 < iterates[-3, 0] / 3


@either_start
@seeded
@given(generators, st.sampled_from([1e4, 1e9, 1e13]), st.sampled_from([1e-20, 1.0, 1e6]))
def test_minimisers_too_large_for_the_tolerance(newton, rng, size, weight):
    factor, A = rng.standard_normal((8, 4)), rng.standard_normal((1, 4))
    Q, solution = weight * factor.T @ factor, size * rng.standard_normal(4) * [1, 1, 1, 0]
    objective = ref.quadratic(Q, -Q @ solution + weight * size * A[0])
    x0 = ref.project_affine(np.zeros(4), A, A @ solution)
    assert_allclose(newton(objective, A, A @ solution, x0)[-1], solution, rtol=0, atol=1e-13 * size)


@either_start
def test_a_large_coordinate_does_not_hide_a_small_one(newton):
    objective = composed(hyperbolas(0.0), np.eye(2), [1e9, 0])
    assert_allclose(newton(objective, [], [], [1e9, 0.5])[-1], [1e9, 0], rtol=0, atol=1e-14)


@either_start
def test_the_rounding_of_a_distant_start_does_not_stay_in_the_equations(newton):
    x0 = np.array([1e9, -1e9 + 1.1]) / [3, 7]
    x = newton(ref.quadratic(np.eye(2), [0, 0]), [[3, 7]], [1.1], x0)[-1]
    assert_allclose(x, np.array([3, 7]) * 1.1 / 58, rtol=1e-14)


@either_start
def test_dependent_and_nearly_dependent_equations(newton):
    x = newton(POLE, [[1, 1], [2, 2], [0, 0]], [1, 2, 0], [0.1, 0.9])[-1]
    assert_allclose(x, [0.5, 0.5], rtol=1e-14)
    A, x0 = np.array([[1, 1, 0.3], [1, 1, 0.3 + 1e-9]]), np.array([0.1, 0.9, 0.7])
    assert_allclose(newton(POLE, A, A @ x0, x0)[-1], [0.5, 0.5, 0.7], rtol=1e-6)


@either_start
def test_the_step_limit_counts_steps(newton):
    bowl = ref.quadratic([[2]], [-2])
    assert_array_equal(newton(bowl, [], [], [5], max_steps=2), [[5], [1], [1]])
    assert_array_equal(newton(bowl, [], [], [5], tolerance=4), [[5], [1]])
    with pytest.raises(ConvergenceError, match=r"did not converge in 1 steps.*at x = \[1\.\]"):
        newton(bowl, [], [], [5], max_steps=1)


@either_start
def test_callables_may_reuse_their_arrays(newton):
    f, gradient, hessian = POLE
    g, H = np.zeros(1), np.zeros((1, 1))
    reusing = (
        lambda x: np.array([f(x)]),
        lambda x: np.add(gradient(x), 0, out=g),
        lambda x: np.add(hessian(x), 0, out=H),
    )
    assert_array_equal(newton(reusing, [], [], [1e-12]), newton(POLE, [], [], [1e-12]))


NO_MINIMISER = {
    "linear": (ref.linear([1, 2]), "^the KKT matrix is singular.*unbounded"),
    "trough": (ref.quadratic(np.outer([0.1, 0.7], [0.1, 0.7]), [1, 0]), "unbounded"),
    "saddle": (ref.quadratic([[1, 0], [0, -1]], [0, 1]), "^the Hessian has negative curv"),
    "summit": (ref.quadratic(-np.eye(2), [0, 0]), "not convex"),
    "logarithm": (separable(lambda x: -np.log(x), lambda x: -1 / x, lambda x: x**-2), "unbounded"),
    "infimum not attained": (separable(np.exp, np.exp, np.exp), "200 steps.*unbounded"),
    "steepening": (hyperbolas(2.0), "unbounded|residual"),
    "wrong gradient": ((POLE[0], lambda x: np.full(2, -1.0), POLE[2]), "derivative|residual"),
    "NaN Hessian": ((*POLE[:2], lambda x: np.diag(np.where(x == 0.5, 9, np.nan))), "not finite"),
}


@either_start
@pytest.mark.parametrize("name", NO_MINIMISER)
def test_no_minimiser_is_an_error(newton, name):
    objective, cause = NO_MINIMISER[name]
    with pytest.raises(ConvergenceError, match=cause):
        newton(objective, [], [], [0.5, 0.5])


@either_start
@seeded
@given(generators, st.integers(2, 4))
def test_a_quadratic_singular_up_to_rounding_is_never_solved(newton, rng, d):
    factor = rng.standard_normal((d - 1, d))
    objective = ref.quadratic(factor.T @ factor, rng.standard_normal(d))
    with pytest.raises(ConvergenceError):
        newton(objective, [], [], np.zeros(d), max_steps=15)


def test_noise_in_the_gradient_is_not_taken_for_convergence():
    """The gradient errs by 1e-15, which the least curvature of 1e-12 turns into steps of 1e-3."""
    Q, errors = np.array([[1, 1], [1, 1 + 2e-12]]), itertools.cycle([1e-15, -1e-15])
    objective = lambda x: 0.0, lambda x: Q @ (x - 1) + [next(errors), 0], lambda x: Q
    with pytest.raises(ConvergenceError, match="ill-conditioned"):
        ref.newton_infeasible_start(objective, [], [], [1, 1], max_steps=20)


def test_a_tiny_objective_on_large_equations():
    """The residual's rounding in Ax − b dwarfs the gradient, and must not block the last steps."""
    A, tiny = np.array([[0.3, 0.7, 1.1]]), [lambda x, f=f: 1e-20 * f(x) for f in POLE]
    for x0 in np.random.default_rng(0).uniform(0.2, 5, (10, 3)):
        x = ref.newton_infeasible_start(tiny, A, A.sum(axis=1), x0, max_steps=20)[-1]
        assert_allclose(x, [1, 1, 1], rtol=1e-13)


def test_gradients_never_pass_a_step_that_fails_armijos_test():
    """Under a huge constant every failed test is a close call, so the gradients decide."""
    f, gradient, hessian = objective = hyperbolas(0.9, ridge=0.01)
    for x0 in np.geomspace(0.5, 20, 30):
        raised = ref.newton_equality((lambda x: f(x) + 1e10, gradient, hessian), [], [], [x0])
        assert_array_equal(raised[1], ref.newton_equality(objective, [], [], [x0])[1])


def test_values_that_contradict_the_gradient_are_an_error():
    _, gradient, hessian = ref.quadratic([[1]], [-3])
    with pytest.raises(ConvergenceError, match="a derivative may be wrong"):
        ref.newton_equality((lambda x: x @ x, gradient, hessian), [], [], [0.0], max_steps=20)


def test_a_minimum_on_the_edge_of_the_domain_is_an_error():
    f, gradient, hessian = ref.quadratic([[1]], [3])
    objective = lambda x: f(x) if x[0] >= 0 else np.inf, gradient, hessian
    with pytest.raises(ConvergenceError, match="no step along the Newton direction"):
        ref.newton_equality(objective, [], [], [0.0])


def test_equations_that_miss_the_domain_are_an_error():
    with pytest.raises(ConvergenceError, match="infeasible"):
        ref.newton_infeasible_start(POLE, [[1, 1]], [-1], [1, 2])
    with pytest.raises(
        ConvergenceError,
        match=r"^no step lowers the residual: Ax = b may miss the objective's domain",
    ):
        ref.newton_infeasible_start(POLE, [[1]], [-1], [1e-40])


def test_linear_and_quadratic():
    c, x = np.array([1.0, -2.0]), np.array([3.0, 5.0])
    line, bowl = ref.linear(c, 4), ref.quadratic([[2, 2], [0, 4]], c, 4)
    for _ in range(2):
        assert [np.array(f(x)).tolist() for f in line] == [-3, [1, -2], [[0, 0], [0, 0]]]
        assert [np.array(f(x)).tolist() for f in bowl] == [71, [12, 21], [[2, 1], [1, 4]]]
        # Neither the caller's array nor a returned one is shared with the function.
        c[:] = line.gradient(x)[:] = bowl.hessian(x)[:] = 9
    assert ref.linear([1]).value([0]) == ref.quadratic([[1]], [1]).value(np.zeros(1)) == 0

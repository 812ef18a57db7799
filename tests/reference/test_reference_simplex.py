"""The simplex and l1 projections against exact rational answers."""

import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from reference import project_l1_ball, project_simplex

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)
LARGEST = sys.float_info.max
finite = st.floats(allow_nan=False, allow_infinity=False)


def exact_simplex(v, radius):
    """By a route other than Lemma 4.12's: drop what goes negative until nothing does."""
    values, where, counts = np.unique(v, return_inverse=True, return_counts=True)
    # Whole multiples of one power of two: exact, and far quicker to add than Fractions.
    unit = max(Fraction(a).denominator for a in [radius, *values.tolist()])
    whole, total = [int(Fraction(a) * unit) for a in values.tolist()], int(Fraction(radius) * unit)
    support = list(zip(whole, counts.tolist(), strict=True))
    while True:
        size, excess = sum(n for _, n in support), sum(a * n for a, n in support) - total
        kept = [(a, n) for a, n in support if a * size >= excess]
        if kept == support:
            return np.array([max(a * size - excess, 0) / (size * unit) for a in whole])[where]
        support = kept


def exact_l1_ball(v, radius):
    # The simplex projection lowers every magnitude if v is outside, and raises them if not.
    return np.sign(v) * np.minimum(exact_simplex(np.abs(v), radius), np.abs(v))


def assert_exact(v, radius):
    """Both projections, of v alone and as rows of a stack, within 1e-13 of the radius."""
    v = np.array(v, dtype=float)
    for project, exact in (project_simplex, exact_simplex), (project_l1_ball, exact_l1_ball):
        expected = exact(v, radius)
        first, last = project([v, v[::-1]], radius)
        for x in project(v, radius), first, last[::-1]:
            assert np.abs(x - expected).max() <= 1e-13 * radius
            assert (x * (1 if project is project_simplex else np.sign(v)) >= 0).all()
            assert not np.signbit(x[(x == 0) & (v != 0)]).any()


@st.composite
def clusters(draw):
    """Coordinates within a few radii of a common offset, where the threshold is delicate."""
    radius = draw(st.floats(1, 10)) * 10.0 ** draw(st.integers(-300, 307))
    offset = draw(st.sampled_from([0, 1, -1])) * radius * 10.0 ** draw(st.integers(0, 17))
    steps = st.floats(-2, 2) | st.integers(-4, 4).map(lambda k: k / 4)
    v = [offset + radius * (step / 2) for step in draw(st.lists(steps, min_size=1, max_size=12))]
    return np.clip(v + draw(st.lists(finite, max_size=2)), -LARGEST, LARGEST), radius


@seeded
@given(st.lists(finite, min_size=1, max_size=8), st.floats(1e-300, LARGEST) | st.just(0.0))
@example([LARGEST, -LARGEST], 1.0)
@example([-1e-300], 1e300)
@example([LARGEST, -LARGEST, 0.0], LARGEST)
@example([0.0, -LARGEST, -LARGEST], 1.0)
@example([0.0, -6e307, -6e307, -6e307], 1.7e308)
@example([1e308, -7e307, -7e307], 1.75e308)
def test_any_finite_input(v, radius):
    assert_exact(v, radius)


@seeded
@given(clusters())
def test_clusters_at_any_offset_and_scale(cluster):
    assert_exact(*cluster)


KINDS = {
    "normal": lambda rng, d: rng.standard_normal(d),
    "uniform": lambda rng, d: rng.random(d),
    "negative": lambda rng, d: -rng.random(d),
    "full support": lambda rng, d: rng.random(d) / d,
    "nearly full support": lambda rng, d: rng.uniform(-1, 1, d) * 2.1 / d,
    "half support": lambda rng, d: rng.random(d) * 8 / d,
    "ties": lambda rng, d: rng.integers(-2, 3, d) / 3,
    "spike on a plateau": lambda rng, d: np.append(1.0, np.full(d - 1, 0.1)),
    "spike on noise": lambda rng, d: np.append(1.0, 0.1 + rng.random(d - 1) * 1e-12),
    "spike on a slope": lambda rng, d: np.append(0.9, rng.random(d - 1) / d),
    "heavy tail": lambda rng, d: -(rng.random(d) ** -8) / d,
    "low wherever sampled": lambda rng, d: np.where(np.arange(d) % 61, rng.random(d), -5),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("d", "offset", "radius"),
    [(49, 0, 1.0), (300, 1e9, 3.0), (2048, 0, 1e-300), (2500, -1e6, 1e300), (6000, 0, 0.7)],
)
def test_long_vectors(kind, d, offset, radius):
    v = KINDS[kind](np.random.default_rng(d), d)
    assert_exact(np.maximum(v + offset, -1e308 / max(radius, 1)) * radius, radius)


@pytest.mark.parametrize("plateau", [30_000, 300_000], ids=["sorted", "swept"])
def test_rounding_does_not_pile_up_over_a_large_support(plateau):
    v = np.concatenate([[1.0], np.full(plateau, 0.1), np.zeros(300_000 - plateau)])
    assert_exact(v, 1.0)


def test_an_input_that_defeats_the_bounds_is_sorted_after_all():
    """Each level is just low enough to hide the one above it, so a sweep drops only one."""
    v, radius = np.zeros(2600), 1.0
    theta, gap = -radius / len(v), 1e-12
    levels = np.array([], dtype=float)
    for _ in range(16):
        size = len(v) + len(levels)
        level = min([theta, *levels[-1:]]) - gap
        levels = np.append(levels, np.full(size // 4, level))
        next_theta = (levels.sum() - radius) / (len(v) + len(levels))
        gap = 4.5 * (next_theta - level)
        theta = next_theta
    assert_exact(np.append(v, levels), radius)


def test_rows_with_very_different_supports():
    v = np.random.default_rng(0).random((3, 700)) * [[100], [1e-2], [1e-4]]
    assert_allclose(project_simplex(v), [exact_simplex(row, 1) for row in v], rtol=0, atol=1e-13)
    assert_allclose(project_l1_ball(v), [exact_l1_ball(row, 1) for row in v], rtol=0, atol=1e-13)


@pytest.mark.parametrize("d", [3, 100, 5000])
def test_extremes_of_the_range_in_one_vector(d):
    assert_exact(np.resize([LARGEST, -LARGEST, 0.0], d), 1.0)
    assert_exact(np.append(np.zeros(d), [-LARGEST, -LARGEST]), 1.0)
    assert project_simplex(np.zeros(d), 5e-324).max() <= 5e-324


@seeded
@given(st.lists(st.integers(-6, 6), min_size=1, max_size=6), st.integers(1, 6))
def test_support_is_exact_on_a_grid(v, radius):
    support = exact_simplex(v, radius) > 0
    assert_array_equal(project_simplex(v, radius) > 0, support)
    assert_array_equal(project_simplex([v], radius)[0] > 0, support)


@pytest.mark.parametrize("shape", [(5,), (100,), (5000,), (2, 5)])
def test_points_inside_the_ball_keep_every_bit(shape):
    v = np.random.default_rng(0).uniform(-1, 1, shape) / shape[-1]
    assert_array_equal(project_l1_ball(v), v)

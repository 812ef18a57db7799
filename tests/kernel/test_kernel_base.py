"""The trusted base: who may add to it, who may cite it, and that it is true in concrete models."""

import ast
import pkgutil
from fractions import Fraction
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from kernel_support import refusal, refused

import theorems
from theorems import catalogue
from theorems.implementation import Implementation
from theorems.instances import sets as shapes
from theorems.instances.set_model import projector, set_model
from theorems.proof import base
from theorems.proof.base import calculus, reals, sets, vectors
from theorems.proof.base.calculus import INVERSE_BARRIER, LOG_BARRIER, lemma_2_27_for
from theorems.proof.base.vectors import i, j, q, u
from theorems.proof.facts import Fact
from theorems.proof.kernel import verify
from theorems.proof.numeric import Each, Reading, Table
from theorems.proof.terms import VECTOR, ZERO, constant, forall, implies, sq, term
from theorems.proof.tolerance import Approx, rounded

PACKAGE = Path(theorems.__file__).parent
v = constant("v", VECTOR)


def files_that_mention(name):
    def mentions(node):
        return name in (getattr(node, field, None) for field in ("id", "attr", "name"))

    return {
        path.relative_to(PACKAGE).as_posix()
        for path in PACKAGE.rglob("*.py")
        if name in (source := path.read_text("utf-8"))
        and any(map(mentions, ast.walk(ast.parse(source))))
    }


def test_only_the_base_adds_to_the_base():
    modules = {f"proof/base/{module.name}.py" for module in pkgutil.iter_modules(base.__path__)}
    assert modules == {f"proof/base/{name}.py" for name in ("calculus", "reals", "sets", "vectors")}
    assert files_that_mention("trusted") == modules | {"proof/facts.py"}
    assert files_that_mention("_BASE") == {"proof/facts.py"}
    assert files_that_mention("_ACCEPTED") == {"proof/rules.py"}


@pytest.mark.parametrize("unchecked", ["Term.of(", "Barrier(", "_granted(", "__setattr__"])
def test_no_claim_or_setting_goes_round_the_checks(unchecked):
    paths = [*PACKAGE.glob("claims/*.py"), *PACKAGE.glob("settings/*.py")]
    assert paths
    assert [path.name for path in paths if unchecked in path.read_text("utf-8")] == []


@pytest.mark.parametrize(
    ("fact", "needs"),
    [
        (calculus.lemma_2_27, [calculus.differentiable]),
        (LOG_BARRIER.gradient_rule, [calculus.differentiable_constraints]),
        (LOG_BARRIER.chain_rule, [calculus.twice_differentiable_constraints]),
        (
            INVERSE_BARRIER.lagrange_condition,
            [calculus.differentiable, calculus.differentiable_constraints],
        ),
    ],
)
def test_calculus_needs_true_derivatives(fact, needs):
    """At the minimiser of |x|, the subgradient 1 breaks Lemma 2.27."""
    assert verify(fact.prop, fact, needs) == ()
    for missing in needs:
        with refusal(f"'{missing.why}', which is not among the claim's hypotheses"):
            verify(fact.prop, fact, [need for need in needs if need is not missing])


def test_no_setting_with_subgradients_calls_f_differentiable():
    settings = [claim.given for claim in catalogue.claims().values()]
    kinked = [given for given in settings if "subgradient" in given.words]
    assert kinked
    assert not any(calculus.differentiable in given.hypotheses for given in kinked)


def conclusions(prop):
    """Each relation that a proposition asserts, under its own quantifiers and premises."""
    if prop.op == "and":
        return [found for part in prop.args for found in conclusions(part)]
    if prop.op in ("forall", "implies"):
        wrap = forall if prop.op == "forall" else implies
        return [wrap(prop.args[0], found) for found in conclusions(prop.args[1])]
    return [prop]


def assert_holds(fact, model):
    """No conclusion has a counterexample, and the model meets the premises of each."""
    for conclusion in conclusions(fact.prop):
        assert Reading(model).refute(conclusion) is True


def facts_of(module):
    named = {name: value for name, value in vars(module).items() if isinstance(value, Fact)}
    return pytest.mark.parametrize("fact", named.values(), ids=named)


def lifted(function):
    return lambda *arguments: rounded(function(*(argument.value for argument in arguments)))


@facts_of(reals)
def test_a_fact_about_numbers_holds(fact):
    numbers = Each([-7.0, -2.0, -1.0, -0.25, 0.0, 0.25, 0.5, 1.0, 2.0, 7.0])
    assert_holds(fact, dict.fromkeys("abc", numbers) | dict.fromkeys("mn", Each(range(5))))


def space(d):
    """R^d, with a permutation that is not its own inverse if d > 2."""
    points = np.random.default_rng(d).integers(-6, 7, (8, d)) / 4
    points = Each(np.vstack([points, np.zeros(d), np.eye(d), -2 * points[0]]))
    source = np.roll(np.arange(d), 1)
    return {
        **dict.fromkeys("uwyzh", points),
        **dict.fromkeys("ijkq", Each(range(1, d + 1))),
        "d": d,
        "v": np.array([2.0, -1.0, 3.0, -0.5, 0.0][:d]),
        "permutation": np.eye(d)[source],
        "source": Table(source + 1, first=1),
        "target": Table(np.argsort(source) + 1, first=1),
    }


@facts_of(vectors)
@pytest.mark.parametrize("d", [1, 2, 5])
def test_a_fact_about_vectors_holds(fact, d):
    assert_holds(fact, space(d))


def test_the_schemas_about_entries_hold():
    model = space(5)
    assert_holds(vectors.vanishing_tail(v[i] * (i + q)), model)
    assert_holds(vectors.by_entries("x", i * v[i] ** 2)[1], model)
    assert_holds(vectors.by_first_entries("x", v[i] - q)[1], model)
    assert_holds(reals.largest("p", "p", i, 0 < v[i])[1], model | {"p": 3})


@pytest.mark.parametrize("not_the_last", [1, 2, 4])
def test_a_model_can_refute_a_fact(not_the_last):
    _, is_last = reals.largest("p", "p", i, 0 < v[i])
    with pytest.raises(AssertionError, match="Counterexample"):
        assert_holds(is_last, space(5) | {"p": not_the_last})


DATA = {
    "lower": np.array([-1.0, 0.5]),
    "upper": np.array([1.0, 0.5]),
    "center": np.array([0.5, -0.5]),
    "radius": 1.5,
    "A": np.array([[1.0, 2.0]]),
    "b": np.array([1.0]),
    "Q": np.array([[2.0, 1.0], [1.0, 1.0]]),
}


def _tuples(name):
    rows = DATA[name].tolist()
    return tuple(map(tuple, rows)) if DATA[name].ndim == 2 else tuple(rows)


REGIONS = {
    sets.in_simplex: shapes.Simplex(2),
    sets.in_scaled_simplex: shapes.Simplex(2, DATA["radius"]),
    sets.in_l1_ball: shapes.L1Ball(2),
    sets.in_orthant: shapes.Orthant(2),
    sets.in_box: shapes.Box(_tuples("lower"), _tuples("upper")),
    sets.in_ball: shapes.L2Ball(2, DATA["radius"], _tuples("center")),
    sets.in_affine: shapes.Affine(_tuples("A"), _tuples("b")),
    sets.in_ellipsoid: shapes.Ellipsoid(_tuples("Q")),
}
GRID = np.array([[x, y] for x in np.arange(-2, 2.5, 0.5) for y in np.arange(-2, 2.5, 0.5)])
TARGET = np.array([2.0, -3.0])


def plane(region):
    """Any set is this one, and the samples include the point of it that is nearest to TARGET."""
    points = np.vstack([GRID, projector(Implementation(), region)(TARGET)])
    return {
        **space(2),
        **set_model(Implementation()),
        **DATA,
        **dict.fromkeys("uz", Each(points)),
        **dict.fromkeys(["X", "simplex"], region),
        "rho": Each([0.5, 2.0]),
        "l1_ball": lambda rho: shapes.L1Ball(2, float(rho.value)),
    }


@facts_of(sets)
def test_a_fact_about_sets_holds(fact):
    for region in [REGIONS[fact]] if fact in REGIONS else REGIONS.values():
        assert_holds(fact, plane(region))


def test_lemma_2_27_holds_without_convexity():
    def distance(x):
        return (x - TARGET) @ (x - TARGET)

    f = lifted(lambda x: np.log1p(distance(x)))
    grad = lifted(lambda x: 2 * (x - TARGET) / (1 + distance(x)))
    for region in REGIONS.values():
        assert_holds(calculus.lemma_2_27, plane(region) | {"f": f, "grad": grad})


def test_lemma_2_27_holds_for_a_quadratic_and_asks_for_its_true_gradient():
    y = sets.y
    true, false = (lemma_2_27_for(lambda x: sq(x - y), lambda x, k=k: k * (x - y)) for k in (2, -2))
    for region in REGIONS.values():
        model = plane(region) | {"y": Each([TARGET]), "s": Each([-1.0, 0.0, 0.5, 3.0])}
        assert_holds(true, model)
        assert Reading(model).refute(false.prop) is False


def derivative(function, x):
    """By a complex step, which loses no digits and knows no chain rule."""
    return np.array([function(x + 1e-30j * step).imag for step in np.eye(len(x))]) * 1e30


def second_derivative(function, x):
    rows = [derivative(function, x + h) - derivative(function, x - h) for h in 1e-6 * np.eye(3)]
    return Approx(np.array(rows) / 2e-6, 1e-6)


@pytest.mark.parametrize(
    ("barrier", "phi"),
    [(LOG_BARRIER, lambda a: -np.log(-a)), (INVERSE_BARRIER, lambda a: -1 / a)],
    ids=["log", "inverse"],
)
def test_the_facts_about_a_barrier_hold(barrier, phi):
    g = {1: lambda x: x @ x - 4, 2: lambda x: np.exp(x[0] - x[1]) + x[2] - 3}
    A, central, tau = np.array([[1.0, 2.0, -1.0]]), np.array([0.5, 0.25, 0.0]), 3.0

    def B(x):
        return phi(g[1](x)) + phi(g[2](x))

    # The linear term is chosen so that `central` minimises the convex function f + B/τ on Ax = b.
    c = -central - derivative(B, central) / tau + 2 * A[0]
    along = np.array([[0, 0, 0], [1, 0, 1], [0, 1, 2], [-2, 1, 0], [2, -1, 0]]) / 8
    points = Each(np.vstack([central + along, np.zeros(3), [0.0, 1.0, 1.0]]))
    model = {
        **dict.fromkeys("uzh", points),
        "m": 2,
        "constraint": Each([1, 2]),
        "tau": tau,
        "A": A,
        "b": A @ central,
        "pinv_of_transpose": np.linalg.pinv(A.T),
        "f": lifted(lambda x: x @ x / 2 + c @ x),
        "grad": lifted(lambda x: x + c),
        "g": lifted(lambda j, x: g[j](x)),
        "grad_g": lifted(lambda j, x: derivative(g[j], x)),
        "hessian_g": lambda j, x: second_derivative(g[j.value], x.value),
        "grad_B": lifted(lambda x: derivative(B, x)),
        "hessian_B": lambda x: second_derivative(B, x.value),
    }
    assert_holds(barrier.chain_rule, model)
    assert_holds(barrier.lagrange_condition, model)


def test_every_schema_has_an_example_above():
    def makes_a_fact(function):
        return any(getattr(node, "id", None) == "trusted" for node in ast.walk(function))

    trees = [ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("proof/base/*.py")]
    functions = [n for tree in trees for n in ast.walk(tree) if isinstance(n, ast.FunctionDef)]
    assert {function.name for function in filter(makes_a_fact, functions)} == {
        *("largest", "vanishing_tail", "by_entries", "by_first_entries", "_granted"),
        *("lemma_2_27_for", "_of_permutation"),
    }


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: reals.largest("p", "p", reals.n, 0 <= reals.n), "only a finite range"),
        (lambda: reals.largest("p", "p", i, i <= j), "a condition on its index alone"),
        (lambda: vectors.by_entries("x", v[q]), "no variable but their index"),
        (lambda: vectors.by_first_entries("x", u[i]), "no variable but their index"),
        (lambda: vectors.vanishing_tail(v[j]), "no variable but their index"),
        (lambda: lemma_2_27_for(lambda x: sq(x - u), lambda x: x), "parameters clash"),
        (lambda: lemma_2_27_for(sq, lambda x: sets.z), "parameters clash"),
    ],
)
def test_a_schema_refuses_a_formula_that_it_is_not_true_of(build, reason):
    with refusal(reason):
        build()


def test_a_schema_is_not_fooled_by_a_function_that_changes_its_answer():
    calls = count()
    fickle = lemma_2_27_for(lambda x: term(0), lambda x: ZERO if next(calls) < 3 else v)
    assert fickle.prop is lemma_2_27_for(lambda x: term(0), lambda x: ZERO).prop


def test_a_schema_is_trusted_only_for_the_formula_it_was_given():
    entries = vectors.by_entries("x", v[i])[1]
    refused(Fact(forall(i, v[i] == 0), "base", why=entries.why), "not in the trusted base")


def test_a_barrier_reads_its_function_once():
    weights = count(1)
    fickle = calculus.Barrier(lambda a, log: -next(weights) * log(-a))
    steady = calculus.Barrier(lambda a, log: -1 * log(-a))
    assert fickle.value.body is steady.value.body
    assert fickle.gradient.body is steady.gradient.body is LOG_BARRIER.gradient.body


@pytest.mark.parametrize(
    "phi",
    [
        lambda a, log: a ** Fraction(1, 3),
        lambda a, log: log(a),
        lambda a, log: log(-a) ** 2,
        lambda a, log: a * log(-a),
        lambda a, log: 1 / log(-a),
        lambda a, log: 1 / (a + 1),
        lambda a, log: a / 0,
        lambda a, log: reals.absolute(a),
        lambda a, log: calculus.tau * a,
        lambda a, log: reals.a * a,
    ],
)
def test_a_barrier_whose_derivative_is_not_plain_is_refused(phi):
    with refusal("a barrier's φ must be"):
        calculus.Barrier(phi)

"""The errata's machinery refuses whatever is not an exact counterexample."""

import importlib
import pkgutil
import re
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from sympy import Interval, Lambda, Matrix, Rational, S, Symbol, cos, nan, oo, sin, sqrt, zoo

import theorems.errata
from theorems.errata import Counterexample, Erratum, Kind, all_errata, erratum
from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.line import HALF_SQUARE, REALS, descend, minimiser, project, x
from theorems.errata.slips import SLIPS
from theorems.errata.values import given
from theorems.notes import ALL_NOTES, CHAPTER_4

TRUE, FALSE = compare("one is less", 1, "<", 2), compare("two is less", 2, "<", 1)
HALF = Rational(1, 2)
PLACES = (CHAPTER_4("Lemma 4.3"),)
NOTES_ORDER = [notes.name for notes in ALL_NOTES]


def describe(title="A title", notes=PLACES):
    return erratum(
        title, kind=Kind.MISPRINT, claim="lemma_4_3", notes=notes, printed="a", corrected="b"
    )


def erratum_of(*pairs):
    @describe()
    def erratum_example():
        """Why it is wrong."""
        for printed, corrected in pairs:
            yield Counterexample("the data", printed, corrected)

    return erratum_example


def test_a_false_printed_form_with_a_true_correction_is_accepted():
    assert erratum_of((FALSE, TRUE)).check() == (Counterexample("the data", FALSE, TRUE),)


def test_a_violated_hypothesis_is_accepted():
    (example,) = erratum_of((FALSE, hypothesis("feasible", 0, "in", Interval(1, 2)))).check()
    assert example.corrected.is_hypothesis
    assert not example.corrected.holds


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(TRUE, TRUE)], "printed form holds.*one is less: 1 < 2 is true"),
        ([(FALSE, FALSE)], "corrected form fails.*two is less: 2 < 1 is false"),
        ([(FALSE, hypothesis("positive", 1, ">", 0))], "omitted hypothesis holds"),
        ([(FALSE, TRUE), (TRUE, TRUE)], "printed form holds"),
        ([], "gives no counterexample"),
    ],
)
def test_what_is_no_counterexample_is_refused(pairs, message):
    with pytest.raises(AssertionError, match=f"erratum_example.*{message}"):
        erratum_of(*pairs).check()


@pytest.mark.parametrize(
    "value",
    [0.5, np.float64(1), sqrt(2) * 0.5, Matrix([1, 0.5]), Interval(0, 0.5), (1, 0.5)],
    ids=str,
)
def test_a_float_is_refused_wherever_it_is(value):
    for use in (
        lambda: compare("left", value, "==", 1),
        lambda: compare("right", 1, "==", value),
        lambda: given(a=value),
    ):
        with pytest.raises(AssertionError, match="float"):
            use()


@pytest.mark.parametrize(
    "statement",
    [
        (x, "<=", 1),
        (x, "==", 1),
        (x, "in", Interval(0, 1)),
        (sin(1) ** 2 + cos(1) ** 2, "<", 1),
        (nan, "==", 1),
        (zoo, "in", REALS),
        (sqrt(-1), "==", 1),
        (1, "in", 1),
        (Matrix([1]), "==", 1),
        (Matrix([1]), "in", Interval(0, 2)),
        ((1, 1), "in", Interval(0, 2)),
        (1, "in", Interval(0, 2) ** 2),
        (Matrix([1, 1]), "==", Matrix([[1, 1]])),
        (Matrix([1, 1]), "<=", Matrix([1, 1])),
    ],
    ids=str,
)
def test_an_undecidable_or_ill_typed_comparison_is_not_called_false(statement):
    with pytest.raises(AssertionError, match="cannot decide"):
        compare("label", *statement)


@pytest.mark.parametrize(
    ("statement", "holds"),
    [
        ((1 + Rational(1, 10**40), "<=", 1), False),
        (((1 + sqrt(2)) ** 2, "==", 3 + 2 * sqrt(2)), True),
        ((1, "<", 1), False),
        ((1, ">=", 1), True),
        ((1, "!=", 1), False),
        ((oo, "<", oo), False),
        ((1, "in", Interval.open(0, 1)), False),
        (((1, 1), "in", Interval(0, 2) ** 2), True),
        ((Symbol("t", positive=True), ">", 0), True),
        ((Matrix([1, 2]), "==", Matrix([1, 3])), False),
    ],
    ids=str,
)
def test_comparisons_are_exact(statement, holds):
    assert compare("label", *statement).holds is holds


def test_a_false_premise_is_refused():
    with pytest.raises(AssertionError, match=r"premise.*feasible: 0 ∈ \[1, 2\) is false"):
        require("feasible", 0, "in", Interval.Ropen(1, 2))


def test_values_are_written_out():
    comparison = compare("bound", sqrt(2) / 2, "<=", HALF)
    assert str(comparison) == "bound: √2/2 ≤ 1/2 is false"
    assert comparison.latex == r"\frac{\sqrt{2}}{2} \leq \frac{1}{2}"
    assert given("Go.", f=Lambda(x, x), x_star=Matrix([1, 2]), lambda_=Matrix([[1, 0]] * 2)) == (
        r"Take $f(x) = x$, $x^{*} = (1, 2)$ and $\lambda = [1, 0; 1, 0]$. Go."
    )


def test_the_decorator_records_the_function():
    example = erratum_of()
    assert (example.id, example.explanation) == ("erratum_example", "Why it is wrong.")
    with pytest.raises(FrozenInstanceError):
        example.title = "Another"


def test_the_decorator_refuses_a_bad_description():
    function = erratum_of().function
    with pytest.raises(ValueError, match="under 55"):
        describe(title="t" * 55)(function)
    with pytest.raises(ValueError, match="where in the notes"):
        describe(notes=[])(function)
    with pytest.raises(ValueError, match="starts with erratum_"):
        describe()(describe)


@pytest.mark.parametrize("y", [S(-3), HALF, S(5)])
def test_the_projection_is_the_nearest_point(y):
    X = Interval(-1, 2)
    assert project(y, X) == minimiser(Lambda(x, (x - y) ** 2), X)


def test_descent_projects_each_step():
    iterates = descend(HALF_SQUARE, Interval(HALF, 4), S(4), [HALF, HALF, S(1)])
    assert iterates == [4, 2, 1, HALF]


def test_a_minimiser_must_be_unique():
    with pytest.raises(AssertionError, match="number of minimisers: 2 = 1"):
        minimiser(Lambda(x, -(x**2)), Interval(-1, 1))


def test_every_erratum_in_the_package_is_listed_once_in_the_order_of_the_notes():
    defined = [
        value.id
        for module in pkgutil.iter_modules(theorems.errata.__path__, "theorems.errata.")
        for value in vars(importlib.import_module(module.name)).values()
        if isinstance(value, Erratum)
    ]
    assert sorted(e.id for e in all_errata()) == sorted(set(defined))
    positions = [NOTES_ORDER.index(e.notes[0].notes) for e in all_errata()]
    assert positions == sorted(positions)


def test_latex_stands_only_between_dollar_signs():
    for e in all_errata():
        examples = e.check()
        for prose in [e.printed, e.corrected, *(example.data for example in examples)]:
            assert prose.count("$") % 2 == 0, e.id
            assert "\\begin" not in prose, e.id
            assert "\\" not in "".join(prose.split("$")[::2]), e.id
        sides = [str(side) for c in examples for side in (c.printed, c.corrected)]
        for plain in [e.title, e.explanation, *sides]:
            assert re.fullmatch(r"[^$\\]+", plain), e.id


def test_slips_are_plain_text_in_the_order_of_the_notes():
    for slip in SLIPS:
        assert slip.printed != slip.meant
        assert not re.search(r"[$\\]", slip.printed + slip.meant), slip
    positions = [NOTES_ORDER.index(slip.place.notes) for slip in SLIPS]
    assert positions == sorted(positions)


def test_an_erratum_that_rests_on_a_reading_or_a_transcription_says_so():
    assert {e.id: e.verdict for e in all_errata() if e.verdict != "refuted"} == {
        "erratum_average_fraction_bar": "refuted on a transcription",
        "erratum_tangent_orthogonality": "refuted on a transcription",
        "erratum_descent_direction_range": "refuted on one reading",
        "erratum_rates_step_size": "refuted on one reading",
        "erratum_zero_direction_nonsingular": "refuted on one reading",
    }

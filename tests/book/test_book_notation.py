"""Formulas and prose as a page, a terminal and a notebook write them."""

import html
import re
from fractions import Fraction

import pytest

from theorems import display
from theorems.book import mathml
from theorems.catalogue import claims, errata, errata_of
from theorems.proof.printing import latex, text
from theorems.proof.terms import Sum, term
from theorems.settings.descent import L, T, gamma, t

CLAIMS = claims()


def symbols(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", str(markup)))


@pytest.mark.parametrize(
    ("formula", "plain", "typeset"),
    [
        (2 * gamma * T, "2γT", r"2\gamma T"),
        (Sum(t < T, t + 1) / T, "(1/T) Σ_{t=0}^{T−1} (t + 1)", r"\frac{1}{T}\sum_{t=0}^{T-1}(t+1)"),
        ((Sum(t < T, t) / T) * L, "((1/T) Σ_{t=0}^{T−1} t) L", None),
        (L * (term(1) * (L - T)), "L (L − T)", "L(L-T)"),
        (L - term(1) * (L - T), "L − (L − T)", "L-(L-T)"),
        (term(Fraction(1, 2)) ** 2, "(1/2)²", r"\left(\frac{1}{2}\right)^{2}"),
        (L / (2 * T), "L/(2T)", r"\frac{L}{2T}"),
    ],
)
def test_brackets_keep_the_meaning(formula, plain, typeset):
    assert text(formula) == plain
    assert typeset is None or latex(formula).replace(" ", "") == typeset.replace(" ", "")


@pytest.mark.parametrize(
    ("prose", "marked"),
    [
        ("A step from x_{t+1} to x* is a step.", "A step from $x_{t+1}$ to $x^{*}$ is a step."),
        ("the rows of A are in Ax = b", "the rows of $A$ are in $Ax = b$"),
        ("an L-smooth f gives RB/√T", r"an $L$-smooth $f$ gives $RB/\sqrt{T}$"),
        ("so yₜ₊₁ is in [−1, 1].", "so $y_{t+1}$ is in $[-1, 1]$."),
        ("Fact 4.1(i), by (*2) and Newton's QP", "Fact 4.1(i), by (*2) and Newton's QP"),
    ],
)
def test_mathematics_is_found_in_prose(prose, marked):
    assert display.with_dollars(prose) == marked


def test_prose_is_escaped():
    page = mathml.prose("<script>alert</script> & <b> x < y")
    assert not re.search("<script|<b>", page)
    assert "&lt;script&gt;" in page


def test_breaking_a_formula_loses_nothing():
    broken = 0
    for claim in CLAIMS.values():
        written = latex(claim.statement)
        whole = "".join(symbol for node in mathml._parse(written) for symbol in node.itertext())
        assert symbols(mathml.displayed(written)) == symbols(mathml.inline(written)) == whole
        broken += mathml.displayed(written).count("<math") > 1
    assert broken > len(CLAIMS) / 2


@pytest.mark.parametrize(
    ("name", "where", "definition"),
    [
        ("lemma_4_11", 0, "Θ_q = ((Σ_{i=1}^q v_i) − 1)/q"),
        ("lemma_4_3", 0, "x_{t+1} = Π_X(x_t − γ ∇f(x_t))"),
        ("fact_4_7_i", 1, "x′_i = |x_i|"),
        ("fact_4_7_ii", 1, "x′ = x + λ (v − x)"),
    ],
)
def test_short_names_are_defined_everywhere(book, name, where, definition):
    (equation,) = [d for d in display.definitions(CLAIMS[name])[where] if text(d) == definition]
    assert definition in "\n".join(display.terminal(CLAIMS[name], [], 100))
    assert latex(equation).strip() in CLAIMS[name]._repr_markdown_()
    assert mathml.displayed(latex(equation)) in book.page(name)


def test_no_name_has_two_definitions_in_one_claim():
    for claim in CLAIMS.values():
        equations = {text(d) for found in display.definitions(claim) for d in found}
        assert len({equation.split(" = ")[0] for equation in equations}) == len(equations), claim.id


def test_a_statement_is_set_in_words_and_parts():
    stated = display.clauses(CLAIMS["exercise_32"].statement)
    assert (
        " ".join(stated.lead.split()) == r"For all $t \in \{0, 1, \dots \}$, if $x_{t} \in X$, then"
    )
    assert list(map(text, stated.formulas)) == ["f(x_{t+1}) ≤ f(x_t)"]
    parts = display.clauses(CLAIMS["kkt_equivalences"].statement).parts
    assert [len(part.formulas) for part in parts] == [2] * 4


def test_a_range_is_not_shared_with_the_variable_before_it():
    statement = CLAIMS["fact_4_1_i"].statement
    assert text(statement).startswith("∀X, y ∀z ∈ X: ")
    assert " ".join(display.clauses(statement).lead.split()) == r"For all $X, y$ and all $z \in X$,"


def test_the_terminal_keeps_to_its_width_and_shows_no_latex():
    shown = [display.terminal(claim, errata_of(claim), 72) for claim in CLAIMS.values()]
    shown += [display.terminal_erratum(erratum, 72) for erratum in errata().values()]
    rows = [row for page in shown for row in "\n".join(page).splitlines()]
    assert not [row for row in rows if len(row) > 72 or re.search(r"[\\$]|_[a-z][-+]1", row)]


def test_a_notebook_gets_all_its_mathematics_between_dollar_signs():
    for claim in CLAIMS.values():
        outside = re.sub(r"\$\$[^$]+\$\$|\$[^$\n]+\$", "", claim._repr_markdown_())
        assert not re.findall(r".{0,20}[\\$_^<].{0,20}", outside), claim.id

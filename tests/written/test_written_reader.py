"""From text to formulas. No search runs here."""
# ruff: noqa: E501, SIM905

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from theorems.catalogue import claims
from theorems.proof.algebra import Algebra
from theorems.proof.base.calculus import f
from theorems.proof.terms import Sum, norm, sq, sqrt
from theorems.settings.descent import B, R, T, g, gamma, t, x, x_star, y
from theorems.written import Refusal, limits, spelling
from theorems.written.reader.document import read
from theorems.written.vocabulary import vocabulary


def entries(text, claim="theorem_4_2", name="answer.md", **options):
    return read(text, vocabulary(claims()[claim]), name=name, **options).entries


def meaning(text, **options):
    last = entries(text, **options)[-1]
    assert not last.unread, last.unread
    (prop,) = last.readings
    return prop


PRODUCT = g(t) @ (x(t) - x_star) <= sq(x(t + 1) - x_star)


@pytest.mark.parametrize(
    "text",
    [
        r"$g_t^\top (x_t - x^*) \le \|x_{t+1} - x^*\|^2$",
        r"\(\langle \nabla f(x_k), x_k - x_\star \rangle \leqslant \lVert x_{k+1} - x_* \rVert_2^2\)",
        r"$${\left\Vert \mathbf{x}^{(i+1)} - {\bf x}^{\ast} \right\Vert}^{2} \geq g^{(i)T} [x^{(i)} - x^*]$$",
        r"$\nabla F(w^k) \cdot (w^k - w^*) <= ||w^{k+1} - w^*||^2$",
        r"$<g_t, x_t - x^\*> \le (x_{t+1} - x^*)^{\mathrm T} (x_{t+1} - x^*) \quad (3)$",
        "$⟨∇f(xₜ), xₜ − x^*⟩ ≤ ‖xₜ₊₁ − x^*‖²$",
        r"\def\n#1{\|#1\|}\newcommand\ip[2][g_t]{\langle #1,#2\rangle} $\ip{x_t-x^*} \le \n{x_{t+1}-x^*}^2$",
        r"\newcommand{\eq}[1]{\begin{align}#1\end{align}} \eq{g_t'(x_t - x^*) &\le \|x_{t+1} \\ &- x^*\|^2}",
        r"Let $d_s := x_s - x^*$. Then $$g_t^T d_t \underset{\text{hope}}{\le} \|d_{t+1}\|^2 \tag{a}$$",
        r"\usepackage{physics} $g_t^T (x_t - x^*) \le \norm{x_{t+1} - x^*}^2 \text{ for all } t$",
    ],
)
def test_spellings_of_one_formula(text):
    assert Algebra().same(meaning(text), PRODUCT)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            r"$\sum_{t=1}^{T} f(x_t) \le f(x_1) + f(x_{T+1})$",
            Sum(t < T, f(x(t))) <= f(x(0)) + f(x(T)),
        ),
        (r"$\sum_{t=1}^{T} f(x_t) \le f(x_0)$", Sum(t < T, f(x(t + 1))) <= f(x(0))),
        (r"$\sum_{i<K} f(x_i) - f(x_{i+1}) = 0$", Sum(t < T, f(x(t)) - f(x(t + 1))) == 0),
        (r"$\|y_t\| \le \|x_{t-1}\|$", norm(y(t + 1)) <= norm(x(t))),
        (r"$\eta = {R \over G T^{1/2}}$", gamma == R / (B * sqrt(T))),
        (r"$f_t - f^* \le 0{,}5 B$", f(x(t)) - f(x_star) <= B / 2),
    ],
)
def test_time_sums_and_numbers(text, expected):
    assert Algebra().same(meaning(text), expected)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (r"$\norm{g_t} \le B$", "--macros"),
        (r"$f(x_t) \le L$", '--notation "L=B"'),
        (r"$\|g_t\|_1 \le B$", "Euclidean"),
        (r"$\sum_t f(x_t) \le 0$", "both its limits"),
        (r"$g_t (x_t - x^*) \le 0$", "inner product"),
        (r"$f(x_0) + \dots + f(x_T) \le 0$", "dots"),
        (r"$\text{Regret}(T) \le B$", "Regret"),
        (r"$f(x_t) \le c \|g_t\|$", "c is neither"),
        (r"$v = \int g$, so $\|v\| \le 0$", "definition of v on line 1"),
        (r"$f(x_t) \le 2 . B$", "cannot read"),
        (r"$f(x_t) \le B^{99}$", "exponent"),
        pytest.param("$0 = " + "B+" * 700 + "B$", "in a row", id="long"),
        ("$" + "(" * 60 + "B" + ")" * 60 + " = 0$", "nested"),
    ],
)
def test_what_is_not_certain_is_unread_with_the_way_out(text, advice):
    assert advice in entries(text)[-1].unread


def test_a_stated_notation_settles_a_letter():
    assert meaning(r"$f(x_t) \le L$", notation="L=B") is (f(x(t)) <= B)
    with pytest.raises(Refusal, match="YOURS=OURS"):
        entries("$L = 1$", notation="L=Q")


def test_l_is_a_bound_only_on_evidence():
    assert Algebra().same(meaning(r"$\|g_t\| \le L$"), norm(g(t)) <= B)
    assert entries(r"$f$ is $L$-smooth, so $\|g_t\| \le L$")[-1].unread


def test_a_slash_and_an_unbracketed_sum_are_read_both_ways():
    assert len(entries(r"$R/2B \le 1$")[0].readings) == 2
    assert len(entries(r"$\sum_{t=0}^{T-1} f(x_t) - f^* \le 1$")[0].readings) == 2


def test_steps_keep_their_lines():
    text = "\n".join(
        [
            r"\begin{align} % 0 = 1",
            r"B &\le R \\",
            r"&= R \\",
            r"&\quad + 1 \\",
            r"R &\ge 0",
            r"\end{align}",
        ]
    )
    assert [entry.link.lines for entry in entries(text, name="a.tex")] == [(2, 2), (3, 4), (5, 5)]


def test_code_comments_prices_and_ranges_are_no_steps():
    text = (
        "It costs $5.\n\n`$B = 0$` <!-- $B = 1$ -->\n```\n$B = 2$\n```\n50% of $t = 0, 1, \\dots$"
    )
    assert entries(text + " for $x_t$") == []


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (r"\def\a{\a\a} $\a$", "call itself"),
        ("$" + "{" * 100 + "x" + "}" * 100 + "$", "nested"),
        ("x" * (limits.CHARACTERS + 1), "characters"),
        ("$B = B$ " * (limits.STEPS + 1), "--lines"),
    ],
    ids=["macros", "braces", "size", "steps"],
)
def test_limits_are_refused_by_name(text, complaint, monkeypatch):
    monkeypatch.setattr("theorems.written.reader.macros.EXPANSION", 2000)
    with pytest.raises(Refusal, match=complaint):
        entries(text)


FRAGMENTS = (
    r"$ $$ \[ \] { } ( ) [ ] ^ _ & \\ , . = \le \ge < > := \in + - / \cdot \| | \langle \rangle 0 1 "
    r"2 x_t x_{t+1} x^* x^{(k)} g_t y_t f f(x_t) \nabla \Pi_X X \gamma T t k p v \bar \frac \sqrt "
    r"\sum \sum_{t=0}^{T-1} \min_{x\in{X}} \arg \text{if} \text \tag \quad \left \right \def "
    r"\newcommand\a \a #1 \begin{align} \end{align} \begin \stackrel \underbrace \iff \forall % ' "
    r"\partial \over ^\top ^2 ^{-1} \dots \mathbb{R}^d ² 가 If"
).split()


@pytest.mark.slow
@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(FRAGMENTS), max_size=24),
    st.sampled_from(["theorem_4_2", "fact_4_1_ii", "anytime_regret"]),
)
def test_any_text_is_read_or_refused(fragments, claim):
    try:
        found = entries("$$" + " ".join(fragments) + "$$", claim)
    except Refusal:
        return
    for entry in found:
        assert entry.unread or entry.defines or entry.readings
        assert spelling.plain(spelling.of_link(entry.link))

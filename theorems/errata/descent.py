"""Errata in the analysis of projected gradient descent."""

from sympy import Interval, Lambda, Rational, S, minimum, oo

from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.erratum import Caveat, Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import HALF_SQUARE, REALS, derivative, descend, minimiser, project, x
from theorems.errata.values import given, tex
from theorems.notes import CHAPTER_4, LECTURE_5, METHODS


@erratum(
    "Descent needs a feasible starting point",
    kind=Kind.UNSAID,
    claim="exercise_32",
    notes=[
        CHAPTER_4("PS (Ex 32), after Lemma 4.3"),
        METHODS("Projected gradient descent, Convergence analysis"),
        LECTURE_5("β-smooth functions, proof that f does not increase"),
    ],
    printed=r"A step of size $1/L$ gives $f(x_{t+1}) \leq f(x_t)$.",
    corrected=r"The same, if $x_t \in X$. That holds for every $t$ once $x_0 \in X$.",
)
def erratum_descent_feasible_start() -> Counterexamples:
    """Every later iterate is a projection, so only the first step is at stake: from outside the
    set, f may have to rise to get in. Lecture 5 asks for x₀ ∈ X one section earlier.
    """
    f, X = HALF_SQUARE, Interval(1, 2)
    L = derivative(f, 2)(x)
    x_0, x_1 = descend(f, X, S(0), [1 / L])
    yield Counterexample(
        given(f"Then $x_1 = {tex(x_1)}$.", f=f, L=L, X=X, x_0=x_0),
        printed=compare("f(x₁) ≤ f(x₀)", f(x_1), "<=", f(x_0)),
        corrected=hypothesis("x₀ ∈ X", x_0, "in", X),
    )


@erratum(
    "Lemma 4.4 and Theorem 4.5 assume the step 1/L",
    kind=Kind.UNSAID,
    claim="lemma_4_4",
    notes=[CHAPTER_4("Lemma 4.4"), CHAPTER_4("Theorem 4.5")],
    printed=r"$f(x_T) - f(x^*) \leq \frac{L}{2T} \|x_0 - x^*\|^2$, and "
    r"$\|x_{t+1} - x^*\|^2 \leq (1 - \frac{\mu}{L}) \|x_t - x^*\|^2$, with no step size named.",
    corrected=r"Both hold for $\gamma = 1/L$.",
    caveat=Caveat.reading(
        "Lemma 4.3 fixes γ = 1/L and both proofs go on using it, so a reader who starts there is "
        "not misled."
    ),
)
def erratum_rates_step_size() -> Counterexamples:
    """Quoted alone, neither result is true of every step, too long or too short."""
    f, X, x_0, T = HALF_SQUARE, REALS, S(1), 1
    mu = L = derivative(f, 2)(x)
    x_star = minimiser(f, X)
    r_0 = (x_0 - x_star) ** 2

    gamma = S(3)
    x_T = descend(f, X, x_0, [gamma] * T)[T]
    yield Counterexample(
        given(f=f, L=L, X=X, x_0=x_0, gamma=gamma, T=T),
        printed=compare("Lemma 4.4", f(x_T) - f(x_star), "<=", L / (2 * T) * r_0),
        corrected=hypothesis("γ = 1/L", gamma, "==", 1 / L),
    )

    gamma = Rational(1, 2)
    _, x_1 = descend(f, X, x_0, [gamma])
    yield Counterexample(
        given(f=f, mu=mu, L=L, X=X, x_0=x_0, gamma=gamma),
        printed=compare("Theorem 4.5(i)", (x_1 - x_star) ** 2, "<=", (1 - mu / L) * r_0),
        corrected=hypothesis("γ = 1/L", gamma, "==", 1 / L),
    )


@erratum(
    "The summed decrease is an inequality",
    kind=Kind.STEP,
    claim="lemma_4_4",
    notes=[CHAPTER_4("proof of Lemma 4.4, the last formula")],
    printed=r"$\frac{1}{2L} \sum_t \|g_t\|^2 = f(x_0) - f(x_T) "
    r"+ \frac{L}{2} \sum_t \|y_{t+1} - x_{t+1}\|^2$.",
    corrected=r"The same with $\leq$ in place of $=$.",
)
def erratum_summed_decrease_equality() -> Counterexamples:
    """The line is a sum of Lemma 4.3's inequalities, and ≤ is all that the proof needs. It is
    strict when f curves less than L allows.
    """
    f, L, X, x_0, T = HALF_SQUARE, S(2), REALS, S(1), 1
    require("f is L-smooth", derivative(f, 2)(x), "<=", L)
    xs = descend(f, X, x_0, [1 / L] * T)
    g = [derivative(f)(xs[t]) for t in range(T)]
    cut = [xs[t] - g[t] / L - xs[t + 1] for t in range(T)]  # y_{t+1} - x_{t+1}
    left = sum(g_t**2 for g_t in g) / (2 * L)
    right = f(x_0) - f(xs[T]) + L / 2 * sum(cut_t**2 for cut_t in cut)
    yield Counterexample(
        given(f=f, L=L, X=X, x_0=x_0, T=T),
        printed=compare("the line with =", left, "==", right),
        corrected=compare("the line with ≤", left, "<=", right),
    )


@erratum(
    "Theorem 4.5's proof bounds the wrong quantity",
    kind=Kind.STEP,
    claim="theorem_4_5_i",
    notes=[CHAPTER_4("proof of Theorem 4.5, the first two lines")],
    printed=r"$g_t^T (x_t - x^*) \leq V - \frac{\mu}{2} \|x_t - x^*\|^2$, where $V$ is the "
    r"bound on $g_t^T (x_t - x^*)$ from the proof of Lemma 4.4.",
    corrected=r"$f(x_t) - f(x^*) \leq V - \frac{\mu}{2} \|x_t - x^*\|^2$, because "
    r"$f(x_t) - f(x^*) \leq g_t^T (x_t - x^*) - \frac{\mu}{2} \|x_t - x^*\|^2$.",
)
def erratum_strong_convexity_term() -> Counterexamples:
    """Strong convexity is credited one line too early. Its μ-term comes in on passing from the
    inner product to the gap in f, where the notes use plain convexity. The two lines together
    give the right inequality, so the rest of the proof and the theorem stand.
    """
    f, X, x_t = HALF_SQUARE, REALS, S(1)
    mu = L = derivative(f, 2)(x)
    gamma, g, x_star = 1 / L, derivative(f)(x_t), minimiser(f, X)
    y = x_t - gamma * g
    x_next = project(y, X)
    r_t, r_next = (x_t - x_star) ** 2, (x_next - x_star) ** 2
    V = (gamma**2 * g**2 + r_t - r_next - (y - x_next) ** 2) / (2 * gamma)
    bound = V - mu / 2 * r_t
    yield Counterexample(
        given(f=f, mu=mu, L=L, gamma=gamma, X=X, x_t=x_t),
        printed=compare("the bound on gₜ·(xₜ − x*)", g * (x_t - x_star), "<=", bound),
        corrected=compare("the bound on f(xₜ) − f(x*)", f(x_t) - f(x_star), "<=", bound),
    )


@erratum(
    "A distance in the vanilla analysis lost its square",
    kind=Kind.STEP,
    claim="vanilla_bound",
    notes=[LECTURE_5("Lipschitz Convex, Vanilla Analysis, the one-step bound")],
    printed=r"The bound on $f(x_t) - f(x^*)$ has the term "
    r"$\frac{1}{2\gamma} (\|x_t - x^*\| - \|x_{t+1} - x^*\|^2)$.",
    corrected=r"The term is $\frac{1}{2\gamma} (\|x_t - x^*\|^2 - \|x_{t+1} - x^*\|^2)$.",
)
def erratum_vanilla_lost_square() -> Counterexamples:
    """The line above and the sum below both have the square."""
    f, X, gamma, x_t = Lambda(x, x), Interval(0, oo), S(1), S(2)
    g, x_star = derivative(f)(x_t), minimiser(f, X)
    y = x_t - gamma * g
    x_next = project(y, X)
    gap, distance = f(x_t) - f(x_star), abs(x_t - x_star)
    rest = gamma / 2 * g**2 - ((x_next - x_star) ** 2 + (y - x_next) ** 2) / (2 * gamma)
    yield Counterexample(
        given(f=f, X=X, gamma=gamma, x_t=x_t),
        printed=compare("without the square", gap, "<=", distance / (2 * gamma) + rest),
        corrected=compare("with the square", gap, "<=", distance**2 / (2 * gamma) + rest),
    )


@erratum(
    "The smoothness inequality lost its base point",
    kind=Kind.STEP,
    claim="lemma_4_3",
    notes=[LECTURE_5("β-smooth functions, (Recall) β-smooth")],
    printed=r"$f(x_t) - f(x_{t+1}) \geq \nabla f(x_t - x_{t+1}) "
    r"- \frac{\beta}{2} \|x_t - x_{t+1}\|^2$.",
    corrected=r"$f(x_t) - f(x_{t+1}) \geq \nabla f(x_t)^T (x_t - x_{t+1}) "
    r"- \frac{\beta}{2} \|x_t - x_{t+1}\|^2$.",
)
def erratum_smoothness_base_point() -> Counterexamples:
    """A slip of notation: "(xₜ)ᵀ" has dropped out, and the next line uses the right form. Read
    literally, the gradient is taken at the difference of two iterates.
    """
    f, X = HALF_SQUARE, REALS
    gradient, beta = derivative(f), derivative(f, 2)(x)
    x_t, x_next = descend(f, X, Rational(1, 2), [1 / beta])
    move, decrease = x_t - x_next, f(x_t) - f(x_next)
    curvature = beta / 2 * move**2
    yield Counterexample(
        given(f"Then $x_{{t+1}} = {tex(x_next)}$.", f=f, beta=beta, X=X, x_t=x_t),
        printed=compare("with ∇f(xₜ − xₜ₊₁)", decrease, ">=", gradient(move) - curvature),
        corrected=compare(
            "with ∇f(xₜ)·(xₜ − xₜ₊₁)", decrease, ">=", gradient(x_t) * move - curvature
        ),
    )


@erratum(
    "A side note on the gradient step lacks its minus",
    kind=Kind.STEP,
    claim="lemma_4_3",
    notes=[LECTURE_5("β-smooth functions, proof that f does not increase")],
    printed=r"$y_{t+1} - x_t = \frac{1}{\beta} \nabla f(x_t)$.",
    corrected=r"$y_{t+1} - x_t = -\frac{1}{\beta} \nabla f(x_t)$.",
)
def erratum_gradient_step_sign() -> Counterexamples:
    """Only the note in brackets is affected. The equation it explains has the right sign."""
    f = HALF_SQUARE
    beta = derivative(f, 2)(x)
    x_t, y = descend(f, REALS, S(1), [1 / beta])  # on the whole line, nothing is projected
    g = derivative(f)(x_t)
    yield Counterexample(
        given(f=f, beta=beta, x_t=x_t),
        printed=compare("yₜ₊₁ − xₜ = ∇f(xₜ)/β", y - x_t, "==", g / beta),
        corrected=compare("yₜ₊₁ − xₜ = −∇f(xₜ)/β", y - x_t, "==", -g / beta),
    )


@erratum(
    "The rate for smooth functions needs convexity",
    kind=Kind.UNSAID,
    claim="lemma_4_4",
    notes=[LECTURE_5("β-smooth functions, Vanilla Analysis")],
    printed=r"For $\beta$-smooth $f$, $f(x_T) - f(x^*) \leq \frac{\beta}{2T} \|x_0 - x^*\|^2$.",
    corrected=r"The same, if $f$ is also convex.",
)
def erratum_smooth_rate_convexity() -> Counterexamples:
    """The section before assumes convexity, and this one carries it over without a word. The
    descent inequality (*4) does not need it; the rate does.
    """
    f, X, x_0, x_star, T = Lambda(x, -(x**2) / 2), Interval(-1, 1), S(0), S(1), 2
    require("x* is a minimiser", f(x_star), "==", minimum(f(x), x, X))
    curvature = derivative(f, 2)(x)
    beta = abs(curvature)
    x_T = descend(f, X, x_0, [1 / beta] * T)[T]
    bound = beta / (2 * T) * (x_0 - x_star) ** 2
    yield Counterexample(
        given(f=f, beta=beta, X=X, x_0=x_0, x_star=x_star, T=T),
        printed=compare("the bound on the last gap", f(x_T) - f(x_star), "<=", bound),
        corrected=hypothesis("convexity, f″ ≥ 0", curvature, ">=", 0),
    )

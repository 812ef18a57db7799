"""Errata in the optimality conditions and their proofs."""

from sympy import Interval, Lambda, Rational, S, minimum

from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.erratum import Caveat, Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import HALF_SQUARE, derivative, descend, project, x
from theorems.errata.values import given
from theorems.notes import CHAPTER_4, LECTURE_5, METHODS


@erratum(
    "The squared distance's gradient lacks a factor 2",
    kind=Kind.STEP,
    claim="fact_4_1_i",
    notes=[CHAPTER_4("proof of Fact 4.1(i)")],
    printed=r"$\nabla d_y(x) = x - y$, where $d_y(x) = \|x - y\|^2$.",
    corrected=r"$\nabla d_y(x) = 2(x - y)$.",
)
def erratum_distance_gradient() -> Counterexamples:
    """The proof uses only the sign of an inner product with this gradient, so Fact 4.1 stands.
    The proof of Lemma 4.10 has the factor.
    """
    y, point = S(0), S(1)
    gradient = derivative(Lambda(x, (x - y) ** 2))(point)
    yield Counterexample(
        given(x=point, y=y),
        printed=compare("∇d(x) = x − y", gradient, "==", point - y),
        corrected=compare("∇d(x) = 2(x − y)", gradient, "==", 2 * (point - y)),
    )


@erratum(
    "A fixed point is a minimiser when f is convex",
    kind=Kind.UNSAID,
    claim="exercise_31",
    notes=[CHAPTER_4("Lemma (Ex 31)")],
    printed=r"If $x_{t+1} = x_t$, then $x_t$ is a minimiser.",
    corrected=r"If $f$ is convex, $\gamma > 0$ and $x_{t+1} = x_t$, then $x_t$ is a minimiser.",
)
def erratum_fixed_point_convexity() -> Counterexamples:
    """The chapter is about convex functions, but has not said so by this point. Without
    convexity the method can rest at any stationary point, even at a maximum.
    """
    f, X, gamma = Lambda(x, -(x**2) / 2), Interval(-1, 1), S(1)
    x_t, x_next = descend(f, X, S(0), [gamma])
    require("the step does not move", x_next, "==", x_t)
    yield Counterexample(
        given("The step does not move.", f=f, X=X, gamma=gamma, x_t=x_t),
        printed=compare("f(xₜ) is the minimum", f(x_t), "==", minimum(f(x), x, X)),
        corrected=hypothesis("convexity, f″ ≥ 0", derivative(f, 2)(x_t), ">=", 0),
    )


@erratum(
    "The gradient map's proof needs a feasible point",
    kind=Kind.STEP,
    claim="gradient_map_vanishes",
    notes=[METHODS("Projected gradient descent, proof that g vanishes at a minimum")],
    printed=r"$g(x^*) = 0$ if and only if $\langle \nabla f(x^*), z - x^* \rangle \geq 0$ "
    r"for all $z \in \Omega$.",
    corrected=r"$g(x^*) = 0$ if and only if $x^* \in \Omega$ and "
    r"$\langle \nabla f(x^*), z - x^* \rangle \geq 0$ for all $z \in \Omega$.",
)
def erratum_gradient_map_feasibility() -> Counterexamples:
    """Both ends of the chain of equivalences put x* in Ω, and they are equivalent. The two
    conditions between them do not, so they have to carry "and x* ∈ Ω" along.
    """
    f, Omega, t, x_star = HALF_SQUARE, Interval(1, 2), S(1), S(0)
    gradient = derivative(f)(x_star)
    require("the inequality, for all z", minimum(gradient * (x - x_star), x, Omega), ">=", 0)
    gradient_map = (x_star - project(x_star - t * gradient, Omega)) / t
    yield Counterexample(
        given("The inequality holds for every $z$.", f=f, Omega=Omega, t=t, x_star=x_star),
        printed=compare("g(x*) = 0", gradient_map, "==", 0),
        corrected=hypothesis("x* ∈ Ω", x_star, "in", Omega),
    )


@erratum(
    "A descent direction descends for small steps only",
    kind=Kind.STEP,
    claim="first_order_optimality",
    notes=[LECTURE_5("Convex Constrained Problem, proof of ⇒")],
    printed=r"If $\nabla f(x^*)^T (x - x^*) < 0$, then $f(x^* + t(x - x^*)) - f(x^*) < 0$.",
    corrected=r"The same, for every small enough $t > 0$.",
    caveat=Caveat.reading(
        "The notes put no range on t. The line before takes the limit t → 0+, so a small t is "
        "surely meant, and then nothing is wrong."
    ),
)
def erratum_descent_direction_range() -> Counterexamples:
    """Read for every t, the line fails, as a long step can overshoot. One small t is all that
    the proof needs.
    """
    f, x_star, point = HALF_SQUARE, S(1), S(-1)
    require("a descent direction", derivative(f)(x_star) * (point - x_star), "<", 0)
    change = Lambda(x, f(x_star + x * (point - x_star)) - f(x_star))
    long, short = S(1), Rational(1, 4)
    yield Counterexample(
        given(f=f, x_star=x_star, x=point),
        printed=compare(f"the change in f at t = {long}", change(long), "<", 0),
        corrected=compare(f"the change in f at t = {short}", change(short), "<", 0),
    )

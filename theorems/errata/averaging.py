"""Errata in the blackboard's analysis of the averaged iterate."""

from sympy import Interval, Lambda, Rational, S, Symbol, limit, minimum, oo

from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.erratum import Caveat, Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import HALF_SQUARE, derivative, descend, mean, minimiser, x
from theorems.errata.values import Value, given, tex
from theorems.notes import BLACKBOARD


@erratum(
    "A quadratic remainder needs a Lipschitz gradient",
    kind=Kind.UNSAID,
    claim="averaged_iterate_bound",
    notes=[BLACKBOARD("Convergence analysis, the linear approximation of f")],
    printed=r"$f(z) = f(x) + \nabla f(x)^T (z - x) + O(\Delta^2)$, where $\Delta = \|z - x\|$.",
    corrected=r"The same, if $\nabla f$ is Lipschitz near $x$. For a function that is only "
    r"differentiable the remainder is $o(\Delta)$.",
)
def erratum_taylor_remainder() -> Counterexamples:
    """The expansion only motivates the convexity inequality on the next line. Nothing later
    depends on the size of its remainder.
    """
    f, point = Lambda(x, abs(x) ** Rational(3, 2)), S(0)
    Delta = Symbol("Delta", positive=True)
    remainder = f(point + Delta) - f(point) - derivative(f)(point) * Delta
    yield Counterexample(
        given(r"Let $\Delta \to 0$.", f=f, x=point),
        printed=compare(
            "remainder/Δ² stays finite", limit(remainder / Delta**2, Delta, 0), "<", oo
        ),
        corrected=compare("remainder/Δ tends to 0", limit(remainder / Delta, Delta, 0), "==", 0),
    )


@erratum(
    "A fraction bar is transcribed as a brace",
    kind=Kind.STEP,
    claim="averaged_iterate_bound",
    notes=[BLACKBOARD("Convergence analysis, the line before Jensen's inequality")],
    printed=r"The left side of the summed bound is $(k + 1) [\sum_i f_i - f^*]$, with $k + 1$ "
    r"under a brace below the sum.",
    corrected=r"It is $(k + 1) [\frac{1}{k + 1} \sum_i f_i - f^*]$.",
    caveat=Caveat.transcription(
        "The board very likely had a fraction, and the lines before and after are right."
    ),
)
def erratum_average_fraction_bar() -> Counterexamples:
    """Read with no division, the line fails even for a run that starts at the minimiser."""
    f, Omega, alpha, k = Lambda(x, x**2 / 2 + 1), Interval(-1, 1), S(1), 1
    x_0 = x_star = minimiser(f, Omega)
    xs = descend(f, Omega, x_0, [alpha] * k)
    total = sum(f(x_i) for x_i in xs)
    squared_gradients = sum(derivative(f)(x_i) ** 2 for x_i in xs)
    bound = (x_0 - x_star) ** 2 / (2 * alpha) + alpha / 2 * squared_gradients
    yield Counterexample(
        given(f=f, Omega=Omega, alpha=alpha, x_0=x_0, k=k),
        printed=compare("with the sum", (k + 1) * (total - f(x_star)), "<=", bound),
        corrected=compare("with the mean", (k + 1) * (total / (k + 1) - f(x_star)), "<=", bound),
    )


@erratum(
    "With a constant step the average can miss the optimum",
    kind=Kind.OVERSTATED,
    claim="averaged_iterate_bound",
    notes=[BLACKBOARD("Convergence analysis, the conclusion that the average converges")],
    printed=r"The average of the iterates converges; $\|\nabla f_k\|^2$ must not grow faster "
    r"than $O(k)$.",
    corrected=r"The bound tends to $0$ exactly when $\sum_{i \leq k} \|\nabla f_i\|^2 = o(k)$. "
    r"If $\|\nabla f_i\| \leq G$, it promises a gap of at most $\alpha G^2 / 2$ in the limit.",
)
def erratum_average_converges() -> Counterexamples:
    """The bound itself is right for every α > 0, and the lecture calls this a weaker analysis.
    But the bound's second term need not vanish. The growth condition, which is worded as a
    necessary one, is not sufficient: here the gradients are bounded, and the average settles
    at a point that is not the minimiser.
    """
    f, Omega, alpha, cycle, data = _cycling_run()
    # Over a periodic run, an average tends to the average over one period.
    limiting_gap = f(mean(cycle)) - minimum(f(x), x, Omega)
    squared_gradients = [derivative(f)(x_i) ** 2 for x_i in cycle]
    limiting_bound = alpha / 2 * mean(squared_gradients)
    yield Counterexample(
        data,
        printed=compare("the average's gap tends to 0", limiting_gap, "==", 0),
        corrected=compare("its limit is within the bound's", limiting_gap, "<=", limiting_bound),
    )
    yield Counterexample(
        data,
        printed=compare("with bounded gradients, the bound tends to 0", limiting_bound, "==", 0),
        corrected=compare(
            "its limit is at most αG²/2", limiting_bound, "<=", alpha * max(squared_gradients) / 2
        ),
    )


@erratum(
    "The M/k rate needs smoothness and a short step",
    kind=Kind.UNSAID,
    claim="short_step_rate",
    notes=[BLACKBOARD("Convergence analysis, the closing remark on M/k")],
    printed=r"$f(x_k) - f^* < M/k$ is also true.",
    corrected=r"It is true if $f$ is $L$-smooth and $\alpha \leq 1/L$, for any "
    r"$M > \|x_0 - x^*\|^2 / (2\alpha)$.",
)
def erratum_last_iterate_rate() -> Counterexamples:
    """The lecture quotes this result and sends the reader to look it up. Its hypotheses are
    stronger than those on the board, which allow any constant step.
    """
    f, Omega, alpha, cycle, data = _cycling_run()
    least_gap = min(map(f, cycle)) - minimum(f(x), x, Omega)
    k, L = Symbol("k", positive=True), derivative(f, 2)(x)
    yield Counterexample(
        data,
        printed=compare("k times the gap stays finite", limit(k * least_gap, k, oo), "<", oo),
        corrected=hypothesis("α ≤ 1/L", alpha, "<=", 1 / L),
    )


def _cycling_run() -> tuple[Lambda, Interval, Value, list[Value], str]:
    """A step so long that it jumps from each end of the interval to the other, for ever."""
    f, Omega, alpha = HALF_SQUARE, Interval(-1, 2), S(3)
    x_0, x_1, x_2 = descend(f, Omega, S(-1), [alpha] * 2)
    require("the run has period 2", x_2, "==", x_0)
    remark = f"The iterates alternate between ${tex(x_0)}$ and ${tex(x_1)}$."
    return f, Omega, alpha, [x_0, x_1], given(remark, f=f, Omega=Omega, alpha=alpha, x_0=x_0)

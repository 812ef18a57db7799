"""Errata in projected subgradient descent. The notes' set S is called `feasible` here."""

from sympy import Interval, Lambda, Rational, S, oo, sign, sqrt

from theorems.errata.comparison import compare, require
from theorems.errata.erratum import Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import REALS, derivative, descend, mean, minimiser, project, x
from theorems.errata.values import Value, given, tex
from theorems.notes import SUBGRADIENT


@erratum(
    "The GR/√T bound needs the step R/(G√T)",
    kind=Kind.UNSAID,
    claim="subgradient_rate",
    notes=[SUBGRADIENT("Bounds derivation, the bounds that follow (Forward Target Fix)")],
    printed=r"$\sum_{k < T} \langle g_k, x_k - x^* \rangle \leq GR\sqrt{T}$ and "
    r"$f(\bar{x}) - f^* \leq GR/\sqrt{T}$, with no step size named.",
    corrected=r"Both hold for $\alpha = R/(G\sqrt{T})$, where $\|g_k\| \leq G$, "
    r"$\|x_0 - x^*\| \leq R$ and $\bar{x}$ is the mean of $x_0, \ldots, x_{T-1}$.",
)
def erratum_subgradient_step_size() -> Counterexamples:
    """The notes refer to the unconstrained analysis, where this step is the standard choice, and
    remark later that it depends on T. They never write it down, nor define G, R and the mean.
    """
    f, feasible, x_0, x_star, T = Lambda(x, abs(x)), REALS, S(1), S(0), 4
    g = derivative(f)
    require("x* minimises the convex f", g(x_star), "==", 0)
    G, R = abs(g(x_0)), abs(x_0 - x_star)
    short, tuned = Rational(1, 4), R / (G * sqrt(T))

    def inner_products(alpha: Value) -> Value:
        xs = descend(f, feasible, x_0, [alpha] * (T - 1))
        return sum(g(x_k) * (x_k - x_star) for x_k in xs)

    def gap(alpha: Value) -> Value:
        return f(mean(descend(f, feasible, x_0, [alpha] * (T - 1)))) - f(x_star)

    for name, quantity, bound in [
        ("the sum", inner_products, G * R * sqrt(T)),
        ("the mean's gap", gap, G * R / sqrt(T)),
    ]:
        yield Counterexample(
            given(f=f, S=feasible, x_0=x_0, G=G, R=R, T=T),
            printed=compare(f"{name} for α = {short}", quantity(short), "<=", bound),
            corrected=compare(f"{name} for α = R/(G√T) = {tuned}", quantity(tuned), "<=", bound),
        )


@erratum(
    "The anytime bound's sum starts one term early",
    kind=Kind.STEP,
    claim="anytime_bound",
    notes=[SUBGRADIENT("Adaptive stepsize, the summation by parts")],
    printed=r"$\sum_{k=0}^{T-1} (\frac{1}{\alpha_k} - \frac{1}{\alpha_{k-1}})$, on two lines.",
    corrected=r"$\sum_{k=1}^{T-1} (\frac{1}{\alpha_k} - \frac{1}{\alpha_{k-1}})$.",
)
def erratum_summation_by_parts_index() -> Counterexamples:
    """The term for k = 0 is already written in front of the sum, and there is no step before the
    first. If its reciprocal is given the value that the step formula suggests, 0, the first term
    is counted twice and the next line does not follow. That next line is itself right.
    """
    T, D, G, tau = 1, S(1), S(1), S(1)
    inverse_step = Lambda(x, sqrt(x + 1) / tau)
    gradient_term = G**2 * sum(1 / inverse_step(k) for k in range(T)) / 2
    next_line = D**2 * inverse_step(T - 1) / 2 + gradient_term

    def line(first: int) -> Value:
        differences = sum(inverse_step(k) - inverse_step(k - 1) for k in range(first, T))
        return D**2 * (inverse_step(0) + differences) / 2 + gradient_term

    yield Counterexample(
        given(r"Read $1/\alpha_{-1}$ as $0$.", T=T, D=D, G=G, tau=tau),
        printed=compare("summed from k = 0, against the next line", line(0), "<=", next_line),
        corrected=compare("summed from k = 1, against the next line", line(1), "<=", next_line),
    )


@erratum(
    "The anytime step minimises a slightly looser bound",
    kind=Kind.OVERSTATED,
    claim="anytime_bound",
    notes=[SUBGRADIENT("Adaptive stepsize, the choice of τ")],
    printed=r"$\tau = D/(G\sqrt{2})$ minimises the bound "
    r"$\frac{1}{2} (\frac{D^2}{\tau} \sqrt{T} + \tau G^2 (2\sqrt{T} - 1))$.",
    corrected=r"It minimises the bound with $2\sqrt{T}$ in place of $2\sqrt{T} - 1$.",
)
def erratum_anytime_step_constant() -> Counterexamples:
    """A small point, and the choice is the right one: the exact minimiser depends on T, which an
    anytime method must not know, and it tends to this τ as T grows. The bound DG√(2T) holds.
    """
    T, D, G = 1, S(1), S(1)
    tau = D / (G * sqrt(2))

    def best_tau(step_sum: Value) -> Value:
        bound = Lambda(x, (D**2 / x * sqrt(T) + x * G**2 * step_sum) / 2)
        return minimiser(bound, Interval.open(0, oo))

    yield Counterexample(
        given(T=T, D=D, G=G),
        printed=compare("τ is the minimiser with 2√T − 1", tau, "==", best_tau(2 * sqrt(T) - 1)),
        corrected=compare("τ is the minimiser with 2√T", tau, "==", best_tau(2 * sqrt(T))),
    )


@erratum(
    "The lasso step on a ball lacks its projection",
    kind=Kind.MISPRINT,
    claim="lasso_rate",
    notes=[SUBGRADIENT("Examples, the l2 ball")],
    printed=r"$x_{k+1} = x_k - \alpha_k (A^T (Ax_k - b) + \lambda \mathrm{sign}(x_k))$.",
    corrected=r"$x_{k+1} = P_S(x_k - \alpha_k (A^T (Ax_k - b) + \lambda \mathrm{sign}(x_k)))$.",
)
def erratum_lasso_ball_projection() -> Counterexamples:
    """The examples are a sketch, and the formula is the right subgradient step. It still has to
    be projected, or the iterate can leave the ball.
    """
    A, b, weight, alpha, ball, x_k = S(1), S(3), S(1), S(1), Interval(-1, 1), S(1)
    require("the step starts in the ball", x_k, "in", ball)
    y = x_k - alpha * (A * (A * x_k - b) + weight * sign(x_k))
    yield Counterexample(
        given(A=A, b=b, lambda_=weight, alpha_k=alpha, S=ball, x_k=x_k),
        printed=compare("the next iterate is in S", y, "in", ball),
        corrected=compare("the same after projecting", project(y, ball), "in", ball),
    )


@erratum(
    "The strongly convex rate needs shrinking steps",
    kind=Kind.UNSAID,
    claim="strongly_convex_rate",
    notes=[SUBGRADIENT("Bounds, the table's row for strongly convex functions")],
    printed=r"For a strongly convex, $G$-Lipschitz function the rate is $O(1/k)$.",
    corrected=r"With $\alpha_k = 2/(\mu(k + 2))$ and $\|g_k\| \leq G$, the gap after $T$ iterates "
    r"is at most $2G^2/(\mu(T + 1))$, for the best one and for their mean with weights $k + 1$.",
)
def erratum_strongly_convex_steps() -> Counterexamples:
    """The table is a summary, and its rate is right for suitable steps and a suitable output. It
    names neither, and a constant step can cycle. The Lipschitz bound is meant on S alone: a
    strongly convex function has none on an unbounded convex set.
    """
    f, feasible = Lambda(x, abs(x) + x**2 / 2), Interval(Rational(-1, 2), 1)
    mu, x_0, x_star, alpha, T = S(1), S(1), S(0), S(1), 31
    require("x* minimises the convex f", derivative(f)(x_star), "==", 0)
    G = max(abs(derivative(f)(end)) for end in feasible.boundary)

    *cycle, x_2 = descend(f, feasible, x_0, [alpha] * 2)
    require("the constant step has period 2", x_2, "==", x_0)
    xs = descend(f, feasible, x_0, [2 / (mu * (k + 2)) for k in range(T - 1)])
    weighted = sum((k + 1) * xs[k] for k in range(T)) / sum(range(1, T + 1))
    bound = 2 * G**2 / (mu * (T + 1))

    remark = (
        rf"With the constant step $\alpha = {tex(alpha)}$ the iterates alternate between "
        f"${tex(cycle[0])}$ and ${tex(cycle[1])}$."
    )
    for output, constant, shrinking in [
        ("best iterate", min(cycle, key=f), min(xs, key=f)),
        ("weighted mean", mean(cycle), weighted),  # over a periodic run, this is its limit
    ]:
        yield Counterexample(
            given(remark, f=f, S=feasible, mu=mu, G=G, x_0=x_0),
            printed=compare(f"the {output}'s gap tends to 0", f(constant) - f(x_star), "==", 0),
            corrected=compare(
                f"its gap with shrinking steps, T = {T}", f(shrinking) - f(x_star), "<=", bound
            ),
        )

"""Errata in the barrier method."""

from sympy import (
    Interval,
    Lambda,
    Matrix,
    Rational,
    S,
    limit,
    log,
    minimum,
    oo,
    solveset,
    symbols,
    zeros,
)

from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.erratum import Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import HALF_SQUARE, REALS, derivative, minimiser, x
from theorems.errata.values import given, tex
from theorems.notes import METHODS

POSITIVE = Interval.open(0, oo)  # where the constraint -x <= 0 holds strictly


@erratum(
    "The log barrier's gradient has a misplaced minus",
    kind=Kind.MISPRINT,
    claim="log_barrier_gradient",
    notes=[METHODS("Barrier function, the gradient of the logarithmic barrier")],
    printed=r"$\nabla B(x) = \sum_j \frac{1}{g_j(-x)} \nabla g_j(x)$.",
    corrected=r"$\nabla B(x) = \sum_j \frac{1}{-g_j(x)} \nabla g_j(x)$.",
)
def erratum_log_barrier_gradient() -> Counterexamples:
    """The minus sign belongs in front of g, not of x. The multipliers in the later proof of the
    m/τ bound are those of the right formula.
    """
    g, point = Lambda(x, x - 1), S(0)
    gradient, dg = derivative(_log_barrier(g))(point), derivative(g)(point)
    yield Counterexample(
        given(g=g, x=point),
        printed=compare("∇B(x) = ∇g(x)/g(−x)", gradient, "==", dg / g(-point)),
        corrected=compare("∇B(x) = ∇g(x)/(−g(x))", gradient, "==", dg / -g(point)),
    )


@erratum(
    "The log barrier's Hessian has three misprints",
    kind=Kind.MISPRINT,
    claim="log_barrier_hessian",
    notes=[METHODS("Barrier function, the Hessian of the logarithmic barrier")],
    printed=r"$\nabla^2 B(x) = \sum_j \frac{1}{g_j^2(-x)} \nabla g_j(x) g_j(x)^T "
    r"+ \sum_j \frac{1}{g_j(-x)} \nabla^2 g_j(x)$.",
    corrected=r"$\nabla^2 B(x) = \sum_j \frac{1}{g_j(x)^2} \nabla g_j(x) \nabla g_j(x)^T "
    r"+ \sum_j \frac{1}{-g_j(x)} \nabla^2 g_j(x)$.",
)
def erratum_log_barrier_hessian() -> Counterexamples:
    """The outer product has lost its second ∇, and both denominators repeat the gradient's
    misplaced minus. Each example keeps one misprint and mends the other two.
    """
    for kept, g, point in [
        ("the lost ∇", Lambda(x, x - 1), S(0)),
        ("g²(−x)", Lambda(x, x - 1), Rational(1, 2)),
        ("g(−x) in the second sum", Lambda(x, x**2 - 1), S(0)),
    ]:
        value, dg, d2g = g(point), derivative(g)(point), derivative(g, 2)(point)
        first_sum, second_sum = dg * dg / value**2, d2g / -value
        misprinted = {
            "the lost ∇": dg * value / value**2 + second_sum,
            "g²(−x)": dg * dg / g(-point) ** 2 + second_sum,
            "g(−x) in the second sum": first_sum + d2g / g(-point),
        }
        true = derivative(_log_barrier(g), 2)(point)
        yield Counterexample(
            given(g=g, x=point),
            printed=compare(f"∇²B(x) with {kept}", true, "==", misprinted[kept]),
            corrected=compare("∇²B(x) as corrected", true, "==", first_sum + second_sum),
        )


@erratum(
    "A central point need not exist, or be unique",
    kind=Kind.UNSAID,
    claim="central_path",
    notes=[METHODS("Central path")],
    printed=r"The barrier problem has a solution $x^*(\tau)$, which traces a curve as $\tau$ "
    r"varies.",
    corrected=r"For a strictly feasible problem, a solution exists if the feasible set is "
    r"bounded, and is unique if $F = f + B/\tau$ is strictly convex on $Ax = b$.",
)
def erratum_central_point_existence() -> Counterexamples:
    """The notes ask for strict feasibility and rightly claim no more from it than a feasible
    barrier problem. That it has exactly one solution is a further, customary assumption. The
    conditions given here are sufficient, not necessary.
    """
    f, g, tau = Lambda(x, 0), Lambda(x, -x), S(1)
    F = f(x) + _log_barrier(g)(x) / tau
    feasible = solveset(g(x) <= 0, x, REALS)
    yield Counterexample(
        given(f=f, g=g, tau=tau),
        printed=compare("F is bounded below as x grows", limit(F, x, oo), ">", -oo),
        corrected=hypothesis("the feasible set has finite length", feasible.measure, "<", oo),
    )

    plane = x_1, x_2 = symbols("x_1 x_2", real=True)
    f, g = Lambda(plane, x_1), Lambda(plane, -x_1)
    F = f(*plane) - log(-g(*plane)) / tau
    a, b = Matrix([1, 0]), Matrix([1, 1])
    for point in (a, b):
        gradient = Matrix([F.diff(x_1), F.diff(x_2)]).subs(zip(plane, point, strict=True))
        require("the point minimises the convex F", gradient, "==", zeros(2, 1))
    F = Lambda(plane, F)
    yield Counterexample(
        given(f"Both ${tex(a)}$ and ${tex(b)}$ minimise $F$.", f=f, g=g, tau=tau),
        printed=compare("the two central points are one", a, "==", b),
        corrected=hypothesis(
            "strict convexity, at their midpoint", F(*(a + b) / 2), "<", (F(*a) + F(*b)) / 2
        ),
    )


@erratum(
    "The gap m/τ belongs to the log barrier",
    kind=Kind.UNSAID,
    claim="barrier_gap",
    notes=[METHODS("Suboptimality gap of central point")],
    printed=r"$f(x^*(\tau)) - f^* \leq m/\tau$, stated after both barriers are introduced.",
    corrected=r"That is the bound for the logarithmic barrier. For the inverse barrier, "
    r"$f(x^*(\tau)) - f^* \leq B(x^*(\tau))/\tau$.",
)
def erratum_gap_needs_log_barrier() -> Counterexamples:
    """The proof's multipliers, −1/(τg), are those of the log barrier, so that one is meant. The
    inverse barrier has multipliers 1/(τg²), and its gap can shrink as slowly as 1/√τ.
    """
    f, g, m, tau = Lambda(x, x), Lambda(x, -x), 1, S(4)
    B = Lambda(x, -1 / g(x))
    central = minimiser(Lambda(x, f(x) + B(x) / tau), POSITIVE)
    gap = f(central) - minimum(f(x), x, POSITIVE.closure)
    remark = rf"With the inverse barrier, $x^*(\tau) = {tex(central)}$."
    yield Counterexample(
        given(remark, f=f, g=g, tau=tau),
        printed=compare("gap ≤ m/τ", gap, "<=", m / tau),
        corrected=compare("gap ≤ B(x*(τ))/τ", gap, "<=", B(central) / tau),
    )


@erratum(
    "The gap's proof twice drops the τ from x*(τ)",
    kind=Kind.STEP,
    claim="central_dual_point",
    notes=[METHODS("Suboptimality gap of central point, the proof")],
    printed=r"$\nabla f(x^*) + \sum_j \mu_j^* \nabla g(x^*(\tau)) + A^T \lambda^* = 0$, and the "
    r"Lagrangian at $x^*(\tau)$ equals $f(x^*) - m/\tau$.",
    corrected=r"$\nabla f(x^*(\tau)) + \sum_j \mu_j^* \nabla g_j(x^*(\tau)) + A^T \lambda^* = 0$, "
    r"and the Lagrangian at $x^*(\tau)$ equals $f(x^*(\tau)) - m/\tau$.",
)
def erratum_central_point_argument() -> Counterexamples:
    """If x* is short for x*(τ), both lines are right. Elsewhere in these notes x* is the
    constrained minimiser, and read that way both are false.
    """
    f, g, m, tau = HALF_SQUARE, Lambda(x, -x), 1, S(1)
    F = Lambda(x, f(x) + _log_barrier(g)(x) / tau)
    (central,) = solveset(derivative(F)(x), x, POSITIVE)  # F is convex
    x_star = minimiser(f, POSITIVE.closure)
    mu = -1 / (tau * g(central))
    df, pull = derivative(f), mu * derivative(g)(central)
    lagrangian = f(central) + mu * g(central)
    remark = rf"Then $x^* = {tex(x_star)}$ and $x^*(\tau) = {tex(central)}$."
    data = given(remark, f=f, g=g, tau=tau)
    yield Counterexample(
        data,
        printed=compare("stationarity with ∇f(x*)", df(x_star) + pull, "==", 0),
        corrected=compare("stationarity with ∇f(x*(τ))", df(central) + pull, "==", 0),
    )
    yield Counterexample(
        data,
        printed=compare("Lagrangian = f(x*) − m/τ", lagrangian, "==", f(x_star) - m / tau),
        corrected=compare("Lagrangian = f(x*(τ)) − m/τ", lagrangian, "==", f(central) - m / tau),
    )


def _log_barrier(g: Lambda) -> Lambda:
    return Lambda(x, -log(-g(x)))

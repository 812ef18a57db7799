"""Errata in the projection formulas and in the geometry of a projection."""

from sympy import (
    FiniteSet,
    Interval,
    Lambda,
    Matrix,
    Min,
    ProductSet,
    Rational,
    S,
    Symbol,
    Tuple,
    hessian,
    oo,
    symbols,
)

from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.erratum import Caveat, Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import REALS, minimiser, minimisers, project, x
from theorems.errata.values import given, tex
from theorems.notes import BLACKBOARD, CHAPTER_4, LECTURE_5, METHODS


@erratum(
    "The affine projection needs independent rows",
    kind=Kind.UNSAID,
    claim="affine_projection",
    notes=[METHODS("Some projections, Affine constraint")],
    printed=r"$P_\Omega(y) = y - A^T (A A^T)^{-1} (Ay - b)$.",
    corrected=r"The same, when $A$ has full row rank. Otherwise drop the redundant equations "
    r"first, or use the pseudo-inverse of $A A^T$.",
)
def erratum_affine_row_rank() -> Counterexamples:
    """Independent equations are the usual convention. Write one equation twice and the set and
    its projection stay as they were, but the inverse in the formula no longer exists.
    """
    A, b = Matrix([[1, 1], [1, 1]]), Matrix([1, 1])
    require("Ax = b has a solution", A.row_join(b).rank(), "==", A.rank())
    yield Counterexample(
        given(A=A, b=b),
        printed=compare("AAᵀ is invertible, det ≠ 0", (A * A.T).det(), "!=", 0),
        corrected=hypothesis("the rank of A is its number of rows", A.rank(), "==", A.rows),
    )


@erratum(
    "The l2-ball projection has a misplaced brace",
    kind=Kind.MISPRINT,
    claim="l2_ball_projection",
    notes=[METHODS("Some projections, l2 Ball")],
    printed=r"$P_\Omega(y) = \min\{1, \frac{r}{\|y\|} y\}$.",
    corrected=r"$P_\Omega(y) = \min\{1, \frac{r}{\|y\|}\} y$, and $P_\Omega(0) = 0$.",
)
def erratum_l2_ball_formula() -> Counterexamples:
    """The derivation is right, and the last y belongs outside the braces. As printed, the formula
    takes the minimum of a number and a vector. In one dimension, where that can be done, it
    moves a point that is already in the ball.
    """
    r, y = S(1), Rational(1, 2)
    nearest = minimiser(Lambda(x, (x - y) ** 2), Interval(-r, r))
    yield Counterexample(
        given(r=r, y=y),
        printed=compare("P(y) = min{1, (r/‖y‖)·y}", nearest, "==", Min(1, r / abs(y) * y)),
        corrected=compare("P(y) = min{1, r/‖y‖}·y", nearest, "==", Min(1, r / abs(y)) * y),
    )


@erratum(
    "A projection needs a closed set",
    kind=Kind.UNSAID,
    claim="projection_is_unique",
    notes=[
        METHODS("Projected gradient descent, Convergence analysis"),
        METHODS("Projected gradient descent, the statement that g vanishes at a minimum"),
        BLACKBOARD("the remark that a convex set has a unique projection"),
        CHAPTER_4("Algorithm, the projection step"),
        LECTURE_5("Projected Gradient Descent, the definition of the projection"),
    ],
    printed=r"If $\Omega$ is convex, every point has exactly one projection onto $\Omega$.",
    corrected=r"The same, if $\Omega$ is also closed and nonempty.",
)
def erratum_projection_closed_set() -> Counterexamples:
    """Convexity allows at most one nearest point; closedness provides one. Chapter 4 and
    Lecture 5 ask for a closed set as soon as they state the projection's properties, and every
    set that the notes project onto is closed. Assuming that f has a minimiser is no substitute:
    the second example has one, and its first step has no projection.
    """
    Omega, y = Interval.open(0, 1), S(2)
    nearest = minimisers(Lambda(x, (x - y) ** 2), Omega)
    yield Counterexample(
        given(Omega=Omega, y=y),
        printed=compare("number of nearest points", len(nearest), "==", 1),
        corrected=hypothesis("Ω holds its limit point sup Ω", Omega.sup, "in", Omega),
    )

    # The open upper half-plane and the origin form a convex set, and f is least at the origin.
    Omega = ProductSet(REALS, Interval.open(0, oo)) | FiniteSet((0, 0))
    x_1, x_2 = symbols("x_1 x_2", real=True)
    f = Lambda((x_1, x_2), (x_1**2 + (x_2 + 1) ** 2) / 2)
    start, t = Matrix([1, 1]), Rational(1, 2)
    require("a feasible start", Tuple(*start), "in", Omega)
    require("t ≤ 1/L", t, "<=", 1 / max(hessian(f.expr, f.variables).eigenvals()))
    gradient = Lambda(f.variables, Matrix([f.expr.diff(x_1), f.expr.diff(x_2)]))
    require("∇f(0) points straight into Ω", gradient(0, 0), "==", Matrix([0, 1]))
    y = Tuple(*(start - t * gradient(*start)))
    # Points of Ω come arbitrarily close to y, so only y itself could be the nearest.
    epsilon = Symbol("epsilon", positive=True)
    require("y + (0, ε) ∈ Ω for every ε > 0", (y[0], y[1] + epsilon), "in", Omega)
    remark = rf"The gradient step lands on $y = {tex(y)}$, at distance $0$ from $\Omega$."
    yield Counterexample(
        given(remark, Omega=Omega, f=f, t=t, x_0=start),
        printed=compare("number of nearest points", len(Omega & FiniteSet(y)), "==", 1),
        corrected=hypothesis("Ω holds its limit point y", y, "in", Omega),
    )


@erratum(
    "The residual is orthogonal only to a smooth boundary",
    kind=Kind.UNSAID,
    claim="projection_normal_cone",
    notes=[BLACKBOARD("the remark that x₁ − y is orthogonal to T(y)")],
    printed=r"$(x_1 - y) \perp T_\Omega(y)$ for convex $\Omega$, where $y = P_\Omega(x_1)$.",
    corrected=r"The same, if the boundary is smooth at $y$ and $T_\Omega(y)$ is its tangent "
    r"hyperplane. In general, $(x_1 - y)^T d \leq 0$ for every $d$ in the tangent cone.",
    caveat=Caveat.transcription(
        "The transcript defines no T and has lost the drawing, which may well have shown a smooth "
        "boundary and its tangent line."
    ),
)
def erratum_tangent_orthogonality() -> Counterexamples:
    """The symbol T usually means the tangent cone. Then the angle can be obtuse: for a direction
    into the set and, at a corner, for one along the boundary.
    """
    side = Interval(0, 1)
    Omega = side * side
    for x_1 in [Matrix([2, Rational(1, 2)]), Matrix([2, 2])]:  # beyond an edge, beyond a corner
        d = Matrix([-1, 0])
        y = Matrix([project(coordinate, side) for coordinate in x_1])
        require("d is in the tangent cone: y + d ∈ Ω", Tuple(*(y + d)), "in", Omega)
        yield Counterexample(
            given(f"The projection is $y = {tex(y)}$.", Omega=Omega, x_1=x_1, d=d),
            printed=compare("(x₁ − y)·d = 0", (x_1 - y).dot(d), "==", 0),
            corrected=compare("(x₁ − y)·d ≤ 0", (x_1 - y).dot(d), "<=", 0),
        )


@erratum(
    "The cosine identity is applied to the wrong vector",
    kind=Kind.STEP,
    claim="fact_4_1_ii",
    notes=[LECTURE_5("Properties of Projection, proof of (*3)")],
    printed=r"$v := \Pi_X(y)$ and $w := y - \Pi_X(y)$.",
    corrected=r"$v := x - \Pi_X(y)$ and $w := y - \Pi_X(y)$.",
)
def erratum_cosine_identity_vector() -> Counterexamples:
    """An "x −" has dropped out of the definition of v. The next lines read ‖v − w‖² as ‖x − y‖²,
    which needs it. The inequality (*3) is true.
    """
    X, y, point = Interval(0, 1), S(2), S(0)
    p = project(y, X)
    w, target = y - p, (point - y) ** 2
    yield Counterexample(
        given(X=X, x=point, y=y),
        printed=compare("‖v − w‖² = ‖x − y‖² for v = Π(y)", (p - w) ** 2, "==", target),
        corrected=compare("the same for v = x − Π(y)", (point - p - w) ** 2, "==", target),
    )


@erratum(
    "The obtuse-angle inequality is turned round",
    kind=Kind.STEP,
    claim="fact_4_1_ii",
    notes=[LECTURE_5("Properties of Projection, proof of (*3)")],
    printed=r"$0 \leq 2 v^T w$, by (*2).",
    corrected=r"$0 \geq 2 v^T w$, by (*2), with $v = x - \Pi_X(y)$.",
)
def erratum_obtuse_angle_sign() -> Counterexamples:
    """(*2) is stated correctly and says ≥ here, which is also what (*3) needs. The printed
    direction fails with v as the notes define it and with v as they mean it.
    """
    X, y, point = Interval(1, 2), S(0), S(2)
    p = project(y, X)
    w = y - p
    for name, v in [("Π(y)", p), ("x − Π(y)", point - p)]:
        yield Counterexample(
            given(X=X, x=point, y=y),
            printed=compare(f"0 ≤ 2v·w for v = {name}", 0, "<=", 2 * v * w),
            corrected=compare("0 ≥ 2v·w for v = x − Π(y)", 0, ">=", 2 * (point - p) * w),
        )

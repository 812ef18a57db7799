"""Errata in the KKT system and in Newton's method with equality constraints."""

from sympy import Interval, Lambda, Matrix, Rational, S, Symbol, diag, hessian, symbols, zeros

from theorems.errata.comparison import compare, hypothesis, require
from theorems.errata.erratum import Caveat, Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import HALF_SQUARE, REALS, derivative, minimiser, x
from theorems.errata.values import Value, given, tex
from theorems.notes import METHODS

x_1, x_2 = symbols("x_1 x_2", real=True)


@erratum(
    "The QP's Lagrange condition needs a symmetric Q",
    kind=Kind.UNSAID,
    claim="qp_kkt_system",
    notes=[METHODS("Newton's Method, the Lagrange condition of a QP")],
    printed=r"A minimiser of the QP satisfies $Qx^* + A^T \lambda^* = -c$ and $Ax^* = b$.",
    corrected=r"The same, if $Q$ is symmetric. Otherwise replace $Q$ by $(Q + Q^T)/2$.",
)
def erratum_qp_symmetry() -> Counterexamples:
    """Symmetry is the usual convention and costs nothing, because the objective depends only on
    the symmetric part of Q. The linear system depends on all of Q.
    """
    Q, c, A, b = Matrix([[1, 1], [-1, 1]]), Matrix([0, 0]), Matrix([[1, 0]]), Matrix([1])
    feasible = Matrix([1, x])
    require("this line is the feasible set", A * feasible, "==", b)
    objective = Lambda(x, (feasible.dot(Q * feasible) / 2 + c.dot(feasible)).expand())
    x_star = feasible.subs(x, minimiser(objective, REALS))
    as_given = _kkt_matrix(Q, A).solve(Matrix([-c, b]))[:2, :]
    symmetrised = _kkt_matrix((Q + Q.T) / 2, A).solve(Matrix([-c, b]))[:2, :]
    yield Counterexample(
        given(Q=Q, c=c, A=A, b=b),
        printed=compare("the system gives the minimiser", as_given, "==", x_star),
        corrected=compare("the same with (Q + Qᵀ)/2", symmetrised, "==", x_star),
    )


@erratum(
    "The KKT equivalences need a semidefinite Q",
    kind=Kind.UNSAID,
    claim="kkt_equivalences",
    notes=[METHODS("Nonsingularity of KKT matrix")],
    printed=r"Five conditions are equivalent, among them: $K$ is nonsingular; "
    r"$F^T Q F \succ 0$; the null spaces of $Q$ and $A$ meet only in $0$.",
    corrected=r"They are equivalent if $Q \succeq 0$ and $A$ has full row rank.",
)
def erratum_kkt_semidefinite() -> Counterexamples:
    """The notes go on to convex problems, where Q is positive semidefinite. Without that, a
    nonsingular K can belong to a maximum. The second example shows that it is not enough for
    Q to be semidefinite on the null space of A.
    """
    A = Matrix([[1, 0]])
    (F,) = A.nullspace()

    Q = diag(0, -1)
    require("K is nonsingular", _kkt_matrix(Q, A).det(), "!=", 0)
    yield Counterexample(
        given("Then $K$ is nonsingular.", Q=Q, A=A, F=F),
        printed=compare("FᵀQF is positive", F.dot(Q * F), ">", 0),
        corrected=hypothesis("Q ⪰ 0, by its least eigenvalue", min(Q.eigenvals()), ">=", 0),
    )

    Q = Matrix([[0, 1], [1, 0]])
    require("Q is semidefinite on Null A", F.dot(Q * F), ">=", 0)
    require("dimension of Null Q ∩ Null A", len(Q.col_join(A).nullspace()), "==", 0)
    yield Counterexample(
        given("The null spaces meet only in $0$.", Q=Q, A=A),
        printed=compare("K is nonsingular, det K ≠ 0", _kkt_matrix(Q, A).det(), "!=", 0),
        corrected=hypothesis("Q ⪰ 0, by its least eigenvalue", min(Q.eigenvals()), ">=", 0),
    )


@erratum(
    "The KKT equivalences need full row rank",
    kind=Kind.UNSAID,
    claim="kkt_equivalences",
    notes=[METHODS("Nonsingularity of KKT matrix"), METHODS("the proof of that statement")],
    printed=r"$K$ is nonsingular if the QP has a unique minimum, and each $x^*$ has a unique "
    r"multiplier $\lambda^*$.",
    corrected=r"Both hold if $A$ has full row rank.",
)
def erratum_kkt_row_rank() -> Counterexamples:
    """The proof says "full rank", so the hypothesis was in mind, but the statement leaves it out.
    It is the rows that must be independent: the A below has full column rank.
    """
    Q, A = Matrix([[1]]), Matrix([[1], [1]])
    require("Q is definite, so the minimum is unique", min(Q.eigenvals()), ">", 0)
    require("A has full column rank", A.rank(), "==", A.cols)
    data = given("Here $A$ is a column: one equation is written twice.", Q=Q, A=A)
    row_rank = hypothesis("the rank of A is its number of rows", A.rank(), "==", A.rows)
    yield Counterexample(
        data,
        printed=compare("K is nonsingular, det K ≠ 0", _kkt_matrix(Q, A).det(), "!=", 0),
        corrected=row_rank,
    )
    yield Counterexample(  # adding a vector of Null Aᵀ to a multiplier gives another
        data,
        printed=compare("λ* is unique, dim Null Aᵀ = 0", len(A.T.nullspace()), "==", 0),
        corrected=row_rank,
    )


@erratum(
    "A zero Newton direction needs a nonsingular K",
    kind=Kind.UNSAID,
    claim="newton_zero_direction",
    notes=[METHODS("Newton's method with feasible start, the lemma")],
    printed=r"$x$ is a minimiser if and only if the Newton direction is $v = 0$.",
    corrected=r"The same, if the KKT matrix at $x$ is nonsingular.",
    caveat=Caveat.reading(
        "The lemma's middle line prints that the null spaces of A and the Hessian meet only in 0. "
        "Read as a hypothesis and not as a deduction, that is this one in another form."
    ),
)
def erratum_zero_direction_nonsingular() -> Counterexamples:
    """That K is nonsingular does not follow from convexity, even strict."""
    f, A = Lambda((x_1, x_2), x_1**2 + x_2**4), Matrix([[1, 0]])
    point, v, multiplier = Matrix([0, 0]), Matrix([0, 1]), Matrix([0])
    gradient, H = _derivatives(f, point)
    require("x minimises the convex f", gradient, "==", zeros(2, 1))
    K = _kkt_matrix(H, A)
    require("v solves the system", K * Matrix([v, multiplier]), "==", Matrix([-gradient, [0]]))
    remark = f"Then $x$ is the minimiser, and $v = {tex(v)}$ solves the Newton system."
    yield Counterexample(
        given(remark, f=f, A=A, b=A * point, x=point),
        printed=compare("v = 0", v, "==", zeros(2, 1)),
        corrected=hypothesis("K is nonsingular, det K ≠ 0", K.det(), "!=", 0),
    )


@erratum(
    "Backtracking needs its parameters in (0, 1)",
    kind=Kind.UNSAID,
    claim="backtracking_stops",
    notes=[METHODS("Newton's method with feasible start, the algorithm")],
    printed=r"While $f(x + tv) > f(x) + \alpha t \nabla f(x)^T v$, set $t \leftarrow \beta t$, "
    r"with no range given for $\alpha$ or $\beta$.",
    corrected=r"The loop ends if $0 < \alpha < 1$ and $0 < \beta < 1$.",
)
def erratum_backtracking_ranges() -> Counterexamples:
    """These ranges are standard, usually with α < 1/2. With α = 1 the test asks a convex function
    to fall as fast as its tangent, and with β = 1 a rejected step is tried again for ever.
    """
    f, point = HALF_SQUARE, S(1)  # f along the feasible line
    g = derivative(f)(point)
    v = -g / derivative(f, 2)(point)
    k = Symbol("k", integer=True, nonnegative=True)
    allowed = Interval.open(0, 1)

    def excess(alpha: Value, t: Value) -> Value:
        """The loop goes on for as long as this is positive."""
        return (f(point + t * v) - f(point) - alpha * t * g * v).expand()

    alpha, beta = S(1), Rational(1, 2)
    remark = rf"The Newton direction is $v = {tex(v)}$, and trial $k$ has $t = \beta^k$."
    yield Counterexample(
        given(remark, f=f, x=point, alpha=alpha, beta=beta),
        printed=compare("trial k is accepted, for some k", excess(alpha, beta**k), "<=", 0),
        corrected=hypothesis("0 < α < 1", alpha, "in", allowed),
    )

    alpha, beta = Rational(3, 4), S(1)
    yield Counterexample(
        given(remark, f=f, x=point, alpha=alpha, beta=beta),
        printed=compare("trial k is accepted, for some k", excess(alpha, beta**k), "<=", 0),
        corrected=hypothesis("0 < β < 1", beta, "in", allowed),
    )


@erratum(
    "The reduced problem's quadratic model lost its hat",
    kind=Kind.STEP,
    claim="reduced_newton",
    notes=[METHODS("Newton's Method, proof in the Convergence analysis")],
    printed=r"$g(z_0 + u) = g(z_0) + \nabla g(z_0)^T u + \frac{1}{2} u^T \nabla^2 g(z_0) u$.",
    corrected=r"The right side is the model $\hat{g}(z_0 + u)$, and it equals "
    r"$\hat{f}(x_0 + Fu)$.",
)
def erratum_reduced_model_hat() -> Counterexamples:
    """The model of f has its hat a few lines above. The argument compares the two models and
    never needs g to equal its own.
    """
    f, F = Lambda((x_1, x_2), x_1**2 + x_2**4), Matrix([0, 1])
    g = Lambda(x, f(*(F * x)))
    z_0, u = S(1), S(1)
    g_hat = g(z_0) + derivative(g)(z_0) * u + derivative(g, 2)(z_0) * u**2 / 2
    x_0, v = F * z_0, F * u
    gradient, H = _derivatives(f, x_0)
    f_hat = f(*x_0) + gradient.dot(v) + v.dot(H * v) / 2
    yield Counterexample(
        given("Let $g(z) = f(Fz)$.", f=f, F=F, z_0=z_0, u=u),
        printed=compare("g equals its model", g(z_0 + u), "==", g_hat),
        corrected=compare("the model of g equals the model of f", g_hat, "==", f_hat),
    )


def _kkt_matrix(Q: Matrix, A: Matrix) -> Matrix:
    return Q.row_join(A.T).col_join(A.row_join(zeros(A.rows)))


def _derivatives(f: Lambda, point: Matrix) -> tuple[Matrix, Matrix]:
    """The gradient and the Hessian of f at a point."""
    there = dict(zip(f.variables, point, strict=True))
    gradient = Matrix([f.expr.diff(variable) for variable in f.variables])
    return gradient.subs(there), hessian(f.expr, f.variables).subs(there)

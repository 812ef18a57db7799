"""Equality constraints Ax = b: the quadratic program, and Newton's method from any start."""

from typing import Any

from theorems.claim import Setting
from theorems.instances.newton import FEASIBLE_NEWTON, INFEASIBLE_NEWTON
from theorems.instances.quadratic_programs import ANY_QP, SOLVED_QP
from theorems.proof.base.calculus import differentiable, f, grad, h, hessian
from theorems.proof.base.sets import A, Q, b, in_affine, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import hypothesis
from theorems.proof.terms import (
    MATRIX,
    POSITIVE,
    VECTOR,
    Symbol,
    Term,
    both,
    constant,
    define,
    forall,
    implies,
    sequence,
    variable,
)
from theorems.settings.projections import full_row_rank

F = constant("F", MATRIX, columns="r")
F_inverse = constant("F_inverse", MATRIX, "F^{+}", space="r")
reduced = variable("reduced", VECTOR, "u", space="r")
direction = variable("v", VECTOR)
in_null_space = hypothesis("AF = 0", forall(reduced, A @ (F @ reduced) == 0))
independent = hypothesis(
    "F has independent columns", forall(reduced, F_inverse @ (F @ reduced) == reduced)
)
spans = hypothesis(
    "F spans the null space of A",
    forall(direction, implies(A @ direction == 0, F @ (F_inverse @ direction) == direction)),
)
_BASIS = in_null_space, independent, spans

c, S = constant("c", VECTOR), constant("S", MATRIX, space="n")
x_star, lambda_star = (
    constant("x_star", VECTOR, "x^{*}"),
    constant("lambda_star", VECTOR, "λ^{*}", space=A.space),
)
q = define("q(#0)", u, body=u @ (Q @ u) / 2 + c @ u)
semidefinite = hypothesis(
    "Q = SᵀS is positive semidefinite",
    forall(direction, Q @ direction == S.T @ (S @ direction)),
)
kkt_system = hypothesis(
    "the KKT system", both(Q @ x_star + A.T @ lambda_star == -c, A @ x_star == b)
)

_QP = "The problem is to minimise q(x) = xᵀQx/2 + cᵀx over Ω, the set Ax = b. Q is symmetric."
solved_qp = Setting(_QP, SOLVED_QP, (in_affine, semidefinite, kkt_system))
full_rank_qp = Setting(_QP, ANY_QP, (in_affine, full_row_rank))
any_qp = solved_qp.further("", ANY_QP, full_row_rank, *_BASIS)

k = variable("k", first=0)
alpha, beta = constant("alpha", look="α", sign=POSITIVE), constant("beta", look="β", sign=POSITIVE)
start, x_tilde = constant("start", VECTOR, "x_{start}"), constant("x_tilde", VECTOR, "x̃")
v, multiplier = Symbol("v_k", "v_{#0}", VECTOR), Symbol("w", "λ_{#0}", VECTOR, space=A.space)
w: Any = multiplier  # Its older name. Untyped, since the vocabulary's w replaces it in a proof.
t = Symbol("length", "t_{#0}", sign=POSITIVE)
x = sequence("x", "x_{#0}", k, lambda x: x(k) + t(k) * v(k))
H = define("∇^{2}f(x_{#0})", k, body=hessian(x(k)))

# True by the definitions above. Listed so that an implementation's iterates are held to them.
update = hypothesis("the algorithm", forall(k, x(k + 1) == x(k) + t(k) * v(k)))
begins = hypothesis("x_0 is the given start", x(0) == start)

first_row = hypothesis(
    "the KKT system's first row", forall(k, H(k) @ v(k) + A.T @ multiplier(k) == -grad(x(k)))
)
along_constraint = hypothesis("the KKT system's second row", forall(k, A @ v(k) == 0))
towards_constraint = hypothesis("the KKT system's second row", forall(k, A @ v(k) == b - A @ x(k)))
feasible_start = hypothesis("the start is feasible", A @ x(0) == b)
convexity = hypothesis("convexity", forall(u, z, f(u) + grad(u) @ (z - u) <= f(z)))
curved = hypothesis("the Hessian is positive semidefinite", forall(k, h, 0 <= h @ (H(k) @ h)))
nonsingular = hypothesis(
    "the KKT matrix is nonsingular", forall(k, h, implies(A @ h == 0, h @ (H(k) @ h) <= 0, h == 0))
)


def armijo_excess(length: Term) -> Term:
    """By how much a trial step fails Armijo's test."""
    return f(x(k) + length * v(k)) - f(x(k)) - alpha * length * (grad(x(k)) @ v(k))


fractions = hypothesis("α and β are below 1", both(alpha < 1, beta < 1))
armijo = hypothesis("the step passes Armijo's test", forall(k, armijo_excess(t(k)) <= 0))
longest = hypothesis(
    "the trial before it failed", forall(k, implies(t(k) < 1, 0 < armijo_excess(t(k) / beta)))
)
at_most_full = hypothesis("no step is longer than Newton's", forall(k, t(k) <= 1))

reduced_step = Symbol("u_k", "u_{#0}", VECTOR, space="r")
anchored = hypothesis("x̃ is feasible", A @ x_tilde == b)
reduced_system = hypothesis(
    "u_k is Newton's step for g(z) = f(x̃ + Fz)",
    forall(k, F.T @ (H(k) @ (F @ reduced_step(k))) == -(F.T @ grad(x(k)))),
)

_NEWTON = "f is convex and twice differentiable, and Ω is the set Ax = b."
_METHOD = in_affine, differentiable, update, begins, first_row
feasible = Setting(
    _NEWTON,
    FEASIBLE_NEWTON,
    (*_METHOD, along_constraint, feasible_start, convexity, curved, nonsingular),
)
backtracking = feasible.further("", FEASIBLE_NEWTON, fractions, armijo, longest)
with_reduction = feasible.further("", FEASIBLE_NEWTON, *_BASIS, anchored, reduced_system)
infeasible = Setting(
    _NEWTON,
    INFEASIBLE_NEWTON,
    (*_METHOD, towards_constraint, at_most_full, convexity),
)

"""Two spaces do not mix. If they did, comparing traces would make every matrix square."""

import pytest
from kernel_support import a, accepted, refusal, refused, t, u, w

from theorems.proof.base.calculus import grad
from theorems.proof.base.sets import A, P, X, b, member, projection_is_inside
from theorems.proof.base.vectors import cauchy_schwarz, coincide, i, in_coordinates, l1_norm, square
from theorems.proof.facts import suppose
from theorems.proof.steps import combine, lemma
from theorems.proof.terms import (
    ANY_SPACE,
    MATRIX,
    VECTOR,
    ZERO,
    Sum,
    Symbol,
    constant,
    e,
    forall,
    sequence,
    sq,
    variable,
)

lam = variable("λ", VECTOR, space="p")
M = variable("M", MATRIX)


@pytest.mark.parametrize(
    "build",
    [
        lambda: u + b,
        lambda: u == A @ u,
        lambda: u @ b,
        lambda: A @ b,
        lambda: A.T @ u,
        lambda: A @ (A @ u),
        lambda: A.T @ e(i),
        lambda: (A @ u)[i],
        lambda: Sum(t < 2, a * b) - u,
        lambda: 0 * b + u,
        lambda: l1_norm(b),
        lambda: grad(b),
        lambda: P(X, b),
        lambda: member(b, X),
        lambda: in_coordinates(b),
        lambda: projection_is_inside(X, b),
        lambda: coincide(u, b),
        lambda: suppose(forall(u, u == 0))(b),
        lambda: suppose(forall(u, u == 0))(variable("v", VECTOR, space=ANY_SPACE)),
        lambda: suppose(forall(M, sq(M @ u) == 0))(A),
        lambda: sequence("x", "x_{#0}", t, lambda x: A @ x(t)),
        lambda: Symbol("s", "s", VECTOR, body=b),
    ],
)
def test_spaces_do_not_mix(build):
    with refusal("unless declared with space= and columns="):
        build()


@pytest.mark.parametrize(
    ("traits", "reason"),
    [
        ({"space": "p", "symmetric": True}, "only a square matrix"),
        ({"columns": ANY_SPACE}, "a definite shape"),
        ({"space": ""}, "the name of a dimension"),
        ({"space": a}, "the name of a dimension"),
    ],
)
def test_a_matrix_has_a_shape(traits, reason):
    with refusal(reason):
        constant("M", MATRIX, **traits)


def test_what_needs_no_coordinates_holds_in_every_space():
    accepted(square(A @ u - b))
    accepted(cauchy_schwarz(b, A @ w))
    accepted(coincide(lam, ZERO))
    accepted(combine(lam @ (A @ u) == u @ (A.T @ lam)))
    accepted(combine(A @ Sum(t < 3, t * u) == 3 * (A @ u)))


def test_a_statement_about_one_space_is_none_about_another():
    only_zero = suppose(forall(lam, sq(lam) <= 0))
    refused(lemma("it", only_zero, forall(u, sq(u) <= 0)), "this needs")

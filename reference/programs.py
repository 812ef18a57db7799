"""Linear and quadratic programmes given as matrices, handed to the barrier method."""

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, between, equations, vector
from reference.central_path import barrier_method, central_point
from reference.smooth import Smooth, linear, quadratic


def barrier_lp(
    c: ArrayLike, A: ArrayLike, b: ArrayLike, x0: ArrayLike | None = None, tolerance: float = 1e-6
) -> Array:
    """Minimise c'x subject to Ax = b and x ≥ 0, from an x0 > 0 with Ax0 = b, or from None.

    Returns a feasible point whose value is within `tolerance` of the optimum.
    """
    c = vector("c", c)
    positive = _halfspaces(-np.eye(len(c)), np.zeros(len(c)))
    x: Array = barrier_method(linear(c), positive, x0, A, b, tolerance=tolerance)[-1]
    return x


def barrier_qp(
    Q: ArrayLike,
    c: ArrayLike,
    A: ArrayLike,
    b: ArrayLike,
    x0: ArrayLike | None = None,
    tolerance: float = 1e-6,
) -> Array:
    """Minimise x'Qx/2 + c'x subject to Ax ≤ b, from an x0 with Ax0 < b, or from None.

    Returns a feasible point whose value is within `tolerance` of the optimum.
    """
    x: Array = barrier_method(*_inequality_qp(Q, c, A, b), x0, tolerance=tolerance)[-1]
    return x


def centering_qp(
    Q: ArrayLike,
    c: ArrayLike,
    A: ArrayLike,
    b: ArrayLike,
    x0: ArrayLike | None,
    tau: float,
    tolerance: float = 1e-6,
) -> Array:
    """The minimiser of τ(x'Qx/2 + c'x) − Σ log(b − Ax), from an x0 with Ax0 < b, or from None.

    `tolerance` is by how much that function may exceed its minimum. It saves no work here:
    Newton's method goes on to full precision, which takes a step or two more.
    """
    between("tolerance", tolerance, 0)
    return central_point(*_inequality_qp(Q, c, A, b), x0, tau)


def _inequality_qp(
    Q: ArrayLike, c: ArrayLike, A: ArrayLike, b: ArrayLike
) -> tuple[Smooth, list[Smooth]]:
    c = vector("c", c)
    return quadratic(Q, c), _halfspaces(*equations(A, b, len(c)))


def _halfspaces(G: Array, h: Array) -> list[Smooth]:
    return [linear(row, -bound) for row, bound in zip(G, h, strict=True)]

"""The KKT system of a quadratic programme with equality constraints."""

import numpy as np
from numpy.typing import ArrayLike

from reference._accurate import row_exponents, unit_rows
from reference._inputs import EPSILON, Array, equations, symmetric_part, vector
from reference.affine import orthonormal_equations

_MAX_CONDITION = 1e4  # of A; the KKT matrix squares it


@np.errstate(all="ignore")
def solve_equality_qp(
    Q: ArrayLike, c: ArrayLike, A: ArrayLike, b: ArrayLike
) -> tuple[Array, Array]:
    """Minimise x'Qx/2 + c'x subject to Ax = b.

    Returns (x, multipliers) with Qx + c + A'multipliers = 0 and Ax = b. Raises ValueError
    unless both are unique and x is a minimiser.
    """
    c = vector("c", c)
    Q, (A, b) = symmetric_part("Q", Q, len(c)), equations(A, b, len(c))
    if len(orthonormal_equations(A, np.zeros(len(b)))[0]) < len(b):
        raise ValueError("the KKT matrix is singular: the rows of A are dependent")
    rows, right = independent_equations(A, b)
    sign = curvature_sign(Q, rows)
    if sign == 0:
        raise ValueError("the KKT matrix is singular: Q has no curvature along some v with Av = 0")
    if sign < 0:
        raise ValueError("the problem is unbounded below: v'Qv < 0 for some v with Av = 0")
    x, multipliers = solve_kkt(Q, c, rows, right)
    if rows is not A:
        multipliers = np.asarray(np.linalg.solve(rows @ A.T, multipliers))
    if not (np.isfinite(x).all() and np.isfinite(multipliers).all()):
        raise ValueError("the solution is too large for double precision")
    return x, multipliers


def independent_equations(A: Array, b: Array) -> tuple[Array, Array]:
    """Ax = b itself if its rows are well apart, and otherwise an equivalent whose rows are."""
    if len(b) == 0:
        return A, b
    V, c, condition = orthonormal_equations(A, b)
    if len(c) < len(b):
        return V, c
    if condition > _MAX_CONDITION:
        # Rows that look alike only because of the coordinates' units do no harm.
        condition = np.linalg.cond(unit_rows(unit_rows(A).T))
    return (A, b) if condition <= _MAX_CONDITION else (V, c)


def independent_rows(A: Array, b: Array) -> tuple[Array, Array]:
    """Ax = b without the equations that the others imply.

    The rest stay as they are. Mixing them would round away their zeros, and could tilt a ray of
    solutions into a slope with a false minimiser far along it.
    """
    if len(b) == 0 or (rank := len(orthonormal_equations(A, b)[1])) == len(b):
        return A, b
    from scipy.linalg import qr  # slow to import, and seldom needed

    kept = np.sort(qr(unit_rows(A).T, mode="r", pivoting=True)[1][:rank])
    return A[kept], b[kept]


def solve_kkt(
    Q: Array, c: Array, A: Array, b: Array, J: Array | None = None
) -> tuple[Array, Array]:
    """Solve [[Q + J'J, A'], [A, 0]] (x, multipliers) = (−c, b); NaN if the matrix is singular.

    Near a boundary a barrier's J'J is so large that adding it would wipe out Q and J's own small
    rows. So a barrier keeps J apart, and its system is solved in another way.
    """
    if J is not None and len(J):
        from reference._elimination import solve_by_elimination  # scipy is slow to import

        return solve_by_elimination(Q, c, A, b, J)
    d, n = len(c), len(c) + len(b)
    K, right = _kkt_system(Q, c, A, b)
    if n > d:
        # Pivoting compares the equations' sizes, so put them in like units.
        roots = _root_curvatures(Q.diagonal())
        exponents = np.vstack([row_exponents(roots[:, np.newaxis]), row_exponents(A / roots)])
        K, right = np.ldexp(K, -exponents), np.ldexp(right, -exponents[:, 0])
    try:
        solution: Array = np.asarray(np.linalg.solve(K, right))
        # One refinement makes each equation hold to its own scale, however the blocks differ.
        solution += np.linalg.solve(K, right - K.dot(solution))
    except np.linalg.LinAlgError:
        solution = np.full(n, np.nan)
    return solution[:d], solution[d:]


def solve_singular_kkt(Q: Array, c: Array, A: Array, b: Array) -> tuple[Array, Array]:
    """The shortest solution of a singular KKT system; NaN if it has none."""
    K, right = _kkt_system(Q, c, A, b)
    solution: Array = np.asarray(np.linalg.lstsq(K, right)[0])
    if np.abs(K.dot(solution) - right).max() > 16 * len(K) * EPSILON * np.abs(right).max():
        solution[:] = np.nan
    return solution[: len(c)], solution[len(c) :]


def _kkt_system(Q: Array, c: Array, A: Array, b: Array) -> tuple[Array, Array]:
    d, K = len(c), np.zeros((len(c) + len(b),) * 2)
    K[:d, :d], K[:d, d:], K[d:, :d] = Q, A.T, A
    return K, np.concatenate([-c, b])


def curvature_sign(Q: Array, A: Array, J: Array | None = None) -> int:
    """The sign of the least eigenvalue of F'(Q + J'J)F, where F spans Null(A).

    Zero means zero up to rounding. The rows of A must be independent.
    """
    d = len(Q)
    if len(A) == d:
        return 1
    # Rescale the coordinates to unit curvature, so that the answer does not depend on their units.
    roots = _root_curvatures(Q.diagonal() + (0.0 if J is None else (J * J).sum(axis=0)))
    H = Q / roots / roots[:, np.newaxis]
    if J is not None:
        # For a convex Q the weights of the terms do not affect the sign, so make them alike.
        J = unit_rows(J / roots)
        H = H / (np.abs(H).max() or 1.0) + J.T @ J
    rounding = 4 * d * EPSILON * np.abs(H).max()
    if len(A):
        F = np.linalg.svd(unit_rows(unit_rows(A) / roots))[2][len(A) :].T
        H = F.T @ H @ F
    least = np.linalg.eigvalsh(H)[0]
    return int(least > rounding) - int(least < -rounding)


def _root_curvatures(diagonal: Array) -> Array:
    """A positive scale for each coordinate. One without curvature takes the least of the others."""
    roots: Array = np.sqrt(np.abs(diagonal))
    if not roots.all():
        roots[roots == 0] = min(roots[roots > 0], default=1.0)
    return roots

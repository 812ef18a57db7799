"""A barrier's KKT system, solved by eliminating the equations.

Ax = b gives some coordinates in terms of the others, so x = x̂ + Fz where F spans Null(A), and
F'(Q + J'J)F gives z. The other way round, through A(Q + J'J)⁻¹A', loses Ax = b near a degenerate
vertex.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import lapack, qr

from reference._inputs import EPSILON, Array

_MAX_CONDITION = 1e10  # up to here, a step from the sum Q + J'J has six digits


def solve_by_elimination(Q: Array, c: Array, A: Array, b: Array, J: Array) -> tuple[Array, Array]:
    """As `solve_kkt`."""
    if len(b) == 0:
        return _inverse(Q, J, None)(-c), b

    # Pivoting in these units eliminates the coordinates that are furthest from any boundary.
    p, units = len(b), _units(Q.diagonal() + (J * J).sum(axis=0))
    LU, swaps, _ = lapack.dgetrf((A * units).T)
    order = list(range(len(c)))
    for i, j in enumerate(swaps.tolist()):
        order[i], order[j] = order[j], order[i]
    basic, free = np.array(order[:p]), np.array(order[p:], dtype=int)
    solve = partial(lapack.dgetrs, np.asfortranarray(LU[:p]), np.arange(p, dtype=np.intc))
    F = np.zeros((len(c), len(free)))
    if len(free):
        F[free, np.arange(len(free))] = 1.0
        F[basic] = -lapack.dtrtrs(LU[:p], LU[p:].T, lower=True, trans=1, unitdiag=True)[0]
        F *= units[:, np.newaxis]
    inverse = _inverse(Q, J, F) if len(free) else np.copy

    def onto_equations(x: Array) -> Array:
        x[basic] += units[basic] * solve(b - A.dot(x), trans=1)[0]
        return x

    def imbalance(x: Array, multipliers: Array) -> Array:
        residual: Array = Q.dot(x) + J.dot(x).dot(J) + (c + multipliers.dot(A))
        return residual

    x, multipliers = onto_equations(np.zeros(len(c))), np.zeros(len(b))
    for _ in range(2):  # the multipliers cancel most of c, so the second pass is the accurate one
        x = onto_equations(x - F.dot(inverse(imbalance(x, multipliers).dot(F))))
        multipliers = multipliers - solve((units * imbalance(x, multipliers))[basic])[0]
    return x, multipliers


def _inverse(Q: Array, J: Array, F: Array | None) -> Callable[[Array], Array]:
    """The map r -> (F'(Q + J'J)F)⁻¹r, which is not finite if the matrix is singular."""

    def times_F(M: Array) -> Array:
        return M if F is None else M @ F

    JF = times_F(J)
    H = JF.T @ JF
    if Q.any():
        H += times_F(times_F(Q).T)
    units = _units(H.diagonal())
    H *= units
    H *= units[:, np.newaxis]
    factor, failed = lapack.dpotrf(H.T, lower=True)
    norm = np.abs(H).sum(axis=0).max()
    if not norm < np.inf:
        return partial(np.full_like, fill_value=np.nan)
    if not failed and lapack.dpocon(factor, norm, uplo="L")[0] * _MAX_CONDITION > 1:
        return lambda r: units * lapack.dpotrs(factor, units * r, lower=True)[0]

    # The sum has lost too much. A QR decomposition gives its Cholesky factor without forming it.
    if (root := _root(Q)) is None:
        factors, pivots, _ = lapack.dgetrf(H)
        return lambda r: units * lapack.dgetrs(factors, pivots, units * r)[0]
    rows = np.vstack([JF, times_F(root)])
    if len(rows) < len(H):
        return partial(np.full_like, fill_value=np.nan)
    factor = np.asfortranarray(qr(rows, mode="r", check_finite=False)[0][: len(H)])
    return lambda r: lapack.dpotrs(factor, r)[0]


def _root(Q: Array) -> Array | None:
    """An M with M'M = Q, or None if Q is not positive semidefinite."""
    units = _units(Q.diagonal())
    scaled = Q * units * units[:, np.newaxis]
    factor, order, rank, _ = lapack.dpstrf(scaled)
    M = np.triu(factor[:rank])[:, np.argsort(order)]
    return M / units if np.abs(M.T @ M - scaled).max() <= 64 * len(Q) * EPSILON else None


def _units(diagonal: Array) -> Array:
    """For each coordinate, the length along which the curvature is 1."""
    curved = diagonal > 0
    if not curved.all():
        diagonal = np.where(curved, diagonal, min(diagonal[curved], default=1.0))
    return 1 / np.sqrt(diagonal)

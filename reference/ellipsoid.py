"""Projection onto an ellipsoid {x : x'Qx ≤ 1}, by the secular equation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reference._accurate import accurate_product
from reference._cache import remembered
from reference._inputs import EPSILON, Array, Projector, finite_points, real_array, symmetric_part

_WELL_CONDITIONED = 100.0  # up to here, a plain eigendecomposition is right to about 1e-14
_MAX_CONDITION = 1e15  # beyond this, rounding the entries of Q can make it singular


def project_ellipsoid(v: ArrayLike, Q: ArrayLike) -> Array:
    """The nearest point with x'Qx ≤ 1, along the last axis, for a positive definite Q."""
    return remembered(ellipsoid_projector, real_array("Q", Q))(v)


def ellipsoid_projector(Q: ArrayLike) -> Projector:
    """Factorise Q once, and return the map from v to its projection."""
    Q = symmetric_part("Q", Q)
    # Q = 4**k · U diag(q) U' and v = 2**e · Uw, with q and w near 1 so that nothing overflows.
    k = math.frexp(np.abs(Q).max())[1] // 2
    q, U = _eigendecomposition(np.ldexp(Q, -2 * k))

    @np.errstate(over="ignore", under="ignore")
    def project_one(v: Array) -> Array:
        e = math.frexp(np.abs(v).max())[1]
        w, delta = np.ldexp(v, -e).dot(U), float(np.ldexp(1.0, -e - k))
        if math.sqrt(q.dot(w * w)) <= delta:
            return v.copy()
        x: Array = np.ldexp(U.dot(_solve_secular_equation(q, w, delta)), -k)
        return x

    def project(v: ArrayLike) -> Array:
        v = finite_points("v", v, len(q))
        if v.ndim == 1:
            return project_one(v)
        return np.array([project_one(row) for row in v.reshape(-1, len(q))]).reshape(v.shape)

    return project


def _solve_secular_equation(q: Array, w: Array, delta: float) -> Array:
    """The point z = w/(δ + μq) with Σ q z² = 1: the notes' equation, whose δ is 1, rescaled.

    1/√(Σ q z²) is concave and increasing in μ, so Newton's method climbs from any μ below the
    root and never overshoots it.
    """
    mu = (math.sqrt(q.dot(w * w)) - delta) / q[0]  # the root, were every q as large as q[0]
    while True:
        denominators = delta + mu * q
        z: Array = w / denominators
        qz = q * z
        size = qz.dot(z)
        step = (math.sqrt(size) - 1) * size / qz.dot(qz / denominators)
        if size <= 1 + 4 * EPSILON or mu + step <= mu:
            return z
        mu += step


def _eigendecomposition(Q: Array) -> tuple[Array, Array]:
    """Eigenvalues in descending order, each to its own relative precision, and eigenvectors."""
    q, U = np.linalg.eigh(Q)
    q, U = q[::-1].copy(), U[:, ::-1].copy()
    if q[-1] <= 0 or q[0] > _MAX_CONDITION * q[-1]:
        raise ValueError(
            f"Q must be positive definite, with a condition number below {_MAX_CONDITION:.0e}"
        )
    if q[0] <= _WELL_CONDITIONED * q[-1]:
        return q, U
    from scipy.linalg.lapack import dgejsv  # slow to import, and seldom needed

    # The errors of eigh scale with the largest eigenvalue and swamp the smallest. An accurate U'QU
    # is nearly diagonal, and Jacobi's SVD of its Cholesky factor keeps the small ones' digits.
    nearly_diagonal = accurate_product(U.T, Q) @ U
    roots, _, W, *_ = dgejsv(np.linalg.cholesky(nearly_diagonal).T, joba=0)
    return roots**2, U @ W

"""Projection onto an affine set {x : Ax = b}."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reference._accurate import accurate_product, row_exponents
from reference._cache import remembered
from reference._inputs import EPSILON, Array, Projector, equations, finite_points, real_array

_CONSISTENCY = 1e-10  # b is often a rounded A @ x, so dependent rows agree only this well
_WELL_CONDITIONED = 100.0  # up to here, a plain SVD is right to about 1e-14
_HUGE = 2.0**64


def project_affine(v: ArrayLike, A: ArrayLike, b: ArrayLike) -> Array:
    """The nearest point with Ax = b, along the last axis. The rows of A may be dependent."""
    v, A = finite_points("v", v), real_array("A", A)
    if A.shape == (0,):
        A = A.reshape(0, v.shape[-1])
    return remembered(affine_projector, A, real_array("b", b))(v)


def affine_projector(A: ArrayLike, b: ArrayLike) -> Projector:
    """Factorise A once, and return the map from v to its projection."""
    V, c, _ = orthonormal_equations(*equations(A, b))

    def onto(x: Array, c: Array) -> Array:
        # The notes' v − A'(AA')⁻¹(Av − b), where AA' = I. If v is far larger than its
        # projection, the first pass leaves v's rounding in Ax − b, and the second removes it.
        for _ in range(2):
            x = x - (x.dot(V.T) - c).dot(V)
        return x

    @np.errstate(all="ignore")
    def project(v: ArrayLike) -> Array:
        v = finite_points("v", v, V.shape[1])
        x = onto(v, c)
        if np.count_nonzero(np.isfinite(x)) < x.size:
            x = np.where(np.isfinite(x), x, onto(v / _HUGE, c / _HUGE) * _HUGE)
            if not np.isfinite(x).all():
                raise ValueError("the projection is too large for double precision")
        return x

    return project


@np.errstate(all="ignore")
def orthonormal_equations(A: Array, b: Array) -> tuple[Array, Array, float]:
    """Rewrite Ax = b as Vx = c with VV' = I, leaving out the equations that the others imply.

    Returns V, c and the condition number of A, with its rows scaled alike and its rank that of V.
    """
    if b[~A.any(axis=1)].any():
        raise ValueError("Ax = b is inconsistent: a row of A is zero and its entry of b is not")
    exponents = row_exponents(A)
    A, b = np.ldexp(A, -exponents), np.ldexp(b, -exponents[:, 0])
    U, sigma, V = np.linalg.svd(A, full_matrices=False)
    rounding = 4 * math.sqrt(A.size) * EPSILON * sigma.max(initial=0.0)
    rank = np.count_nonzero(sigma > rounding)
    U, sigma, V = U[:, :rank], sigma[:rank], V[:rank]
    if rank == 0:
        return V, sigma, 1.0

    (b_exponent,) = row_exponents(b)
    b = np.ldexp(b, -b_exponent)
    T = (U / sigma).T
    c = T @ b
    if rank < len(b):
        disagreement = np.abs(b - U @ (b @ U)).max()
        if disagreement > _CONSISTENCY + rounding * np.linalg.norm(c):
            raise ValueError("Ax = b is inconsistent: the rows of A are dependent and b disagrees")
    condition = float(sigma[0] / sigma[-1])
    if condition > _WELL_CONDITIONED:
        # Rounding has tilted V. But TAx = Tb has the same solutions whatever T's errors,
        # and TA is well conditioned, so a second SVD of an accurate TA is right.
        U, sigma, V = np.linalg.svd(accurate_product(T, A), full_matrices=False)
        c = accurate_product(T, b[:, np.newaxis])[:, 0] @ U / sigma
    c = np.ldexp(c, b_exponent)
    if not np.isfinite(c).all():
        raise ValueError("the solutions of Ax = b are too large for double precision")
    return V, c, condition

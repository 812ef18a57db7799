"""Projection onto an affine set."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, equations, finite_points


def affine_projector(A: ArrayLike, b: ArrayLike) -> Callable[[ArrayLike], Array]:
    A, b = equations(A, b)
    inverse = np.linalg.pinv(A, rcond=1e-14)

    def project(v: ArrayLike) -> Array:
        v = finite_points("v", v, A.shape[1])
        return v - (v @ A.T - b) @ inverse.T

    return project


def project_affine(v: ArrayLike, A: ArrayLike, b: ArrayLike) -> Array:
    return affine_projector(A, b)(v)

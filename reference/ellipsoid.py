"""Projection onto an ellipsoid."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, finite_points, symmetric_part


def ellipsoid_projector(Q: ArrayLike) -> Callable[[ArrayLike], Array]:
    q, U = np.linalg.eigh(symmetric_part("Q", Q))

    def project(v: ArrayLike) -> Array:
        v = finite_points("v", v, len(q))
        w, mu = v @ U, 0.0
        if q @ w**2 <= 1:
            return v.copy()
        while True:
            z = w / (1 + mu * q)
            size = q @ z**2
            step = (size**0.5 - 1) * size / ((q * z) ** 2 / (1 + mu * q)).sum()
            if not mu + step > mu:
                return np.asarray(U @ z)
            mu += step

    return project


def project_ellipsoid(v: ArrayLike, Q: ArrayLike) -> Array:
    return ellipsoid_projector(Q)(v)

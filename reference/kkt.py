"""The KKT system of a quadratic programme with equality constraints."""

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import Array, equations, symmetric_part, vector


def solve_kkt(Q: Array, c: Array, A: Array, b: Array) -> tuple[Array, Array]:
    K = np.block([[Q, A.T], [A, np.zeros((len(b), len(b)))]])
    solution = np.linalg.solve(K, np.concatenate([-c, b]))
    return solution[: len(c)], solution[len(c) :]


def solve_equality_qp(
    Q: ArrayLike, c: ArrayLike, A: ArrayLike, b: ArrayLike
) -> tuple[Array, Array]:
    c = vector("c", c)
    Q, (A, b) = symmetric_part("Q", Q, len(c)), equations(A, b, len(c))
    K = np.block([[Q, A.T], [A, np.zeros((len(b), len(b)))]])
    if np.linalg.matrix_rank(K) < len(K):
        raise ValueError("the KKT matrix is singular")
    return solve_kkt(Q, c, A, b)

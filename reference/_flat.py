"""Recognise a minimiser at which the Hessian is singular, such as that of (x − y)² + (x + y)⁴.

Newton's method closes in on it until the flat direction's curvature is lost in the rounding of the
others'. Its steps then mean nothing, just as on a problem that is unbounded below. What tells the
two apart is that from a minimiser the function rises along the flat direction, both ways.
"""

import numpy as np

from reference._accurate import unit_rows
from reference._inputs import Array
from reference._newton_step import ROUNDING, Problem


def up_to_flat_minimiser(problem: Problem, iterates: list[Array]) -> list[Array]:
    """The iterates as far as the last that is a flat minimiser; none if there is no such."""
    F = np.linalg.svd(unit_rows(problem.A))[2][len(problem.b) :].T  # spans Null(A)
    for k in reversed(range(len(iterates))):
        # Over 1, 2, 4, … steps: the last few may be noise, and the first few have another aim.
        travels = [iterates[k] - iterates[max(k - 2**n, 0)] for n in range(k.bit_length() + 1)]
        if _is_flat_minimiser(problem, F, iterates[k], travels):
            return iterates[: k + 1]
    return []


def _is_flat_minimiser(problem: Problem, F: Array, x: Array, travels: list[Array]) -> bool:
    at_x, rounding = problem.derivatives(x), len(x) * ROUNDING
    A, size = problem.A, np.abs(x).max()
    if not (at_x.is_finite() and F.size):
        return False
    if (np.abs(A.dot(x) - problem.b) > rounding * size * np.abs(A).sum(axis=1)).any():
        return False
    if np.abs(at_x.gradient.dot(F)).max() > len(x) * at_x.gradient_rounding(x).max():
        return False
    curvatures, directions = np.linalg.eigh(F.T @ at_x.H @ F)
    lost = rounding * np.abs(at_x.H).max()
    flat = (F @ directions[:, curvatures <= lost]).T
    if curvatures[0] < -lost or not len(flat):
        return False

    # A direction of endless descent may lie between those that eigh chose, or be tilted towards one
    # that is nearly flat. The method's travel and the gradient would point along it.
    suspects = [flat.dot(u).dot(flat) for u in (*travels, at_x.gradient)]
    suspects += [F.dot(u.dot(F)) for u in travels]
    value, reach = problem.value(x), 1 + size
    noise = ROUNDING * abs(value) + 4 * len(x) * lost * reach**2
    return all(
        problem.value(x + sign * reach * u / np.abs(u).max()) > value + noise
        for u in (*flat, *suspects)
        if u.any()
        for sign in (1, -1)
    )

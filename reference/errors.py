"""How the solvers say that they have no answer, or a lesser one than was asked for."""

import numpy as np

from reference._inputs import Array


class ConvergenceError(RuntimeError):
    """The method found no minimiser: the problem has none, or breaks the method's hypotheses.

    `iterates` holds the points reached before that, one a row.
    """

    iterates: Array = np.empty((0, 0))


class InfeasibleError(ValueError):
    """No point satisfies the constraints."""


class NoInteriorError(ValueError):
    """No point satisfies the inequalities strictly, so a barrier is infinite everywhere."""


class AccuracyWarning(UserWarning):
    """The barrier method's last point is within `gap` of the optimum, with a reservation."""

    gap: float = np.inf


def failure(
    x: Array, cause: str, kind: type[ConvergenceError] = ConvergenceError
) -> ConvergenceError:
    error = kind(f"{cause} (at x = {np.array2string(x, precision=4, threshold=8)})")
    error.iterates = np.array([x])
    return error

"""Long runs on hard problems. On short random ones, O(1/T) and O(1/T²) look alike."""

import numpy as np

from theorems.instances.choices import frozen
from theorems.instances.descent import Descent
from theorems.instances.objectives import Objective
from theorems.instances.sets import Orthant
from theorems.instances.worst_cases import parabola, ramp, staircase

__all__ = ["LONG_RUNS"]


def _chain(T: int) -> Descent:
    """Nesterov's quadratic. Each gradient reveals one more of its 2T + 1 coordinates, so no
    method that combines gradients gets below 3L‖x_0 − x*‖²/(32(T + 1)²)."""
    d = 2 * T + 1
    differences = (np.eye(d + 1, d) - np.eye(d + 1, d, -1)) / 2
    zeros, x_star = frozen(np.zeros(d)), frozen(1 - np.arange(1, d + 1) / (d + 1))
    objective = Objective("square", frozen(differences), frozen(np.eye(d + 1)[0] / 2), zeros)
    return Descent(objective, Orthant(d), zeros, x_star, 1.0, T, L=1.0)


LONG_RUNS = (
    # The worst ramp is the one that a method half descends: in T steps, T/2 for a plain method
    # and about T²/8 with momentum.
    *(Descent(*ramp(reach), 1.0, 100, L=1.0) for reach in (10.0, 100.0, 400.0, 1300.0, 5000.0)),
    *(Descent(*parabola(mu), 1.0, 100, L=1.0, mu=mu) for mu in (1.0, 0.1, 0.01, 0.001)),
    _chain(12),
    Descent(*staircase(36), 1 / 6, 36, R=1.0, B=1.0),
)

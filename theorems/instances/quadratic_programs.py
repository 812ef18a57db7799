"""Equality-constrained quadratic programs in small integers, singular ones included."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.instances.exact import null_space
from theorems.instances.family import NONCONVEX, Comparison, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.objectives import Objective
from theorems.instances.runs import confirm_minimum
from theorems.instances.set_model import set_model
from theorems.instances.sets import Affine, full_rank_rows
from theorems.proof.numeric import Each
from theorems.proof.tolerance import SOLVER_ALLOWANCE, Approx, rounded, size


def null_space_model(A: Any, F: Any) -> dict[str, Any]:
    """A, a basis F of its null space, and the inverses that full rank provides."""
    return {
        "A": A,
        "F": F,
        "F_inverse": np.linalg.pinv(F),
        "gram_inverse": np.linalg.inv(A @ A.T),
        "lambda": Each(np.vstack([np.zeros(len(A)), np.eye(len(A))])),
    }


@dataclass(frozen=True)
class EqualityQP:
    """Minimise |Sx|^2 / 2 + c·x subject to Ax = b, where c and b make (x, multipliers) optimal.

    With `bend` |x|^2 / 2 taken off, they may be only a stationary point.
    """

    S: Matrix
    A: Matrix
    x: Vector
    multipliers: Vector
    functions: tuple[str, ...] = ()
    bend: float = 0.0

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        S, A, x, multipliers = map(np.array, (self.S, self.A, self.x, self.multipliers))
        Q, F, d = S.T @ S - self.bend * np.eye(len(x)), null_space(A).T, len(x)
        b, c = A @ x, -Q @ x - A.T @ multipliers
        region = Affine(self.A, frozen(b))
        objective = Objective("square", self.S, frozen(np.zeros(len(S))), frozen(c))
        comparisons = () if self.bend else confirm_minimum(oracle, objective, region, rounded(x))
        # Every condition quantifies over all vectors. These include a witness if there is one.
        directions = np.vstack([np.zeros(d), F.T, null_space(np.vstack([S, A])), np.eye(d)[:2]])
        flat = np.vstack([np.zeros(F.shape[1]), np.eye(F.shape[1]), null_space(S @ F)])
        solution, dual = rounded(x), rounded(multipliers)
        for name in self.functions:
            found = impl.arrays(name, ((d,), (len(A),)), Q, c, A, b)
            error = impl.accuracy(name) * SOLVER_ALLOWANCE * size(1.0, *found)
            solution, dual = (Approx(value, error) for value in found)
            least = confirm_minimum(oracle, objective, region, solution, name, near=x)
            comparisons = (Comparison(name, solution, rounded(x)), *least, *comparisons)
        model = {
            **set_model(impl),
            **null_space_model(A, F),
            "X": region,
            "Q": Q,
            "S": S,
            "b": b,
            "c": c,
            "x_star": solution,
            "lambda_star": dual,
            "v": Each(directions),
            "reduced": Each(flat),
            "u": Each(x + directions),
            "z": Each(x + np.vstack([directions, *[2 * directions] * bool(self.bend)])),
            "h": Each(directions),
            "s": Each([2.0]),
        }
        return Observation(model, comparisons)


def _draw(choose: Choices, solve: bool) -> EqualityQP:
    d = choose.pick((2, 3, 4, 5))
    A, F = full_rank_rows(choose, 1 + choose.below(d - 1), d)
    S = choose.entries((0, 1, -1, 2), 1 + choose.below(d), d)
    if solve and len(missed := null_space(S @ F)):
        S = np.vstack([S, missed @ F.T])  # just enough curvature: Q may still be singular
    x, multipliers = (choose.entries((0, 1, -1, 2, -3), n) for n in (d, len(A)))
    functions = ("solve_equality_qp",) * solve
    return EqualityQP(frozen(S), frozen(A), frozen(x), frozen(multipliers), functions)


def _indefinite(choose: Choices) -> EqualityQP:
    """No bend is round, lest it cancel the curvature and a sample pass for a minimiser."""
    return replace(_draw(choose, solve=False), bend=choose.pick((0.317, 2.713, 20.137)))


# One saddle, cut along its falling and along its rising direction.
_SADDLES = tuple(
    EqualityQP(((0.0, 2.0),), (row,), (0.0, 0.0), (0.0,), bend=1.0)
    for row in ((0.0, 1.0), (1.0, 0.0))
)
_WIDER = {NONCONVEX: Family({(): _indefinite}, _SADDLES)}
SOLVED_QP = Family({("solve_equality_qp",): partial(_draw, solve=True)}, wider=_WIDER)
ANY_QP = Family({(): partial(_draw, solve=False)}, wider=_WIDER)

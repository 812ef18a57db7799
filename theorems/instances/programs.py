"""Linear and quadratic programs with a planted optimum and a strictly feasible start."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from theorems.instances.choices import Choices, Matrix, Vector, frozen
from theorems.instances.objectives import Quadratic
from theorems.instances.sets import full_rank_rows
from theorems.proof.tolerance import size


@dataclass(frozen=True)
class Program:
    """Minimise the objective subject to g(x) <= 0 for each constraint, and Ax = Ax0."""

    objective: Quadratic
    constraints: tuple[Quadratic, ...]
    x0: Vector
    x_star: Vector
    diameter: float  # a bound on the feasible set's
    A: Matrix = ()

    @cached_property
    def equalities(self) -> tuple[Any, Any]:
        A = np.array(self.A).reshape(-1, len(self.x0))
        return A, A @ np.array(self.x0)

    @cached_property
    def basis(self) -> Any:
        """Orthonormal columns that span the null space of A."""
        A = self.equalities[0]
        return np.linalg.svd(A)[2][len(A) :].T if len(A) else np.eye(len(self.x0))

    def onto_equalities(self, x: Any) -> Any:
        return self.x0 + self.basis @ ((x - np.array(self.x0)) @ self.basis)

    def centring_derivatives(self, tau: float, x: Any) -> tuple[Any, Any]:
        """The gradient and Hessian of τf + B at a strictly feasible x, for the log barrier."""
        slope, curvature = tau * self.objective.gradient(x), tau * self.objective.hessian(x)
        for g in self.constraints:
            slack, normal = -g.value(x), g.gradient(x)
            slope = slope + normal / slack
            curvature = curvature + np.outer(normal, normal) / slack**2 + g.hessian(x) / slack
        return slope, curvature

    def inverse_centring(self, tau: float, x: Any) -> tuple[float, Any]:
        """The value and gradient of f + B/τ at a strictly feasible x, for the inverse barrier."""
        value, slope = self.objective.value(x), self.objective.gradient(x)
        for g in self.constraints:
            slack = -g.value(x)
            value, slope = value + 1 / (tau * slack), slope + g.gradient(x) / (tau * slack**2)
        return value, slope

    @classmethod
    def draw(cls, choose: Choices) -> Program:
        d = choose.pick((2, 1, 3, 4))
        A, F = full_rank_rows(choose, choose.below(min(d, 3)), d)
        x_star, heading = choose.array(d), choose.direction(F.shape[1])
        inward = F @ heading / size(F @ heading)
        x0 = x_star + inward

        def curvature(wanted: bool) -> Matrix:
            root = choose.array(min(d, 2), d)
            return frozen(root.T @ root) if wanted else ()

        curved = choose.pick((False, True))
        constraints, normal = _enclosure(x_star, curved and choose.one_in(2)), np.zeros(d)
        for _ in range(1 + choose.below(3)):
            # Zero at x*, and tilted so that x0 is strictly inside.
            g = _around(x_star, curvature(curved and choose.one_in(2)), choose.array(d))
            lean = (g.value(x0) + choose.pick((1.0, 0.5, 0.1))) / (inward @ inward)
            g = _around(x_star, g.Q, g.gradient(x_star) - lean * inward)
            role = choose.pick(("active", "active", "inactive", "degenerate"))
            normal += g.gradient(x_star) * choose.pick((1.0, 0.5, 3.0)) * (role == "active")
            constraints.append(replace(g, constant=g.constant - (role == "inactive")))
        slope = -normal - A.T @ choose.array(len(A))
        objective = _around(x_star, curvature(choose.one_in(2)), slope)
        return cls(
            objective,
            tuple(constraints),
            frozen(x0),
            frozen(x_star),
            8.0 * d,
            frozen(A) if len(A) else (),
        )


def _around(point: Any, Q: Matrix, slope: Any) -> Quadratic:
    """The quadratic that is zero at the point, with this slope there."""
    bend = np.array(Q) @ point if Q else 0 * point
    return Quadratic(frozen(slope - bend), float((bend / 2 - slope) @ point), Q)


def _enclosure(point: Any, curved: bool) -> list[Quadratic]:
    """A ball or a simplex around the point. Bounded, so that the central path exists."""
    d = len(point)
    if curved:
        ball = _around(point, frozen(np.eye(d)), 0 * point)
        return [replace(ball, constant=ball.constant - 2 * d)]
    faces = [_around(point, (), normal) for normal in (*-np.eye(d), np.ones(d) / d)]
    return [replace(face, constant=face.constant - 2) for face in faces]

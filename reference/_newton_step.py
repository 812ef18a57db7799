"""One damped Newton step on Ax = b, shared by Newton's method and the barrier method."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from reference._inputs import EPSILON, Array, require_finite
from reference.errors import failure
from reference.kkt import curvature_sign, solve_kkt, solve_singular_kkt

ROUNDING = 16 * EPSILON  # of a sum, relative to its terms
_FEASIBILITY = 1e-9  # relative; the first full step removes what is left
_VALUE_NOISE = 1e-8  # relative; a function's values are trusted to differ by more than this


class Derivatives(NamedTuple):
    """A gradient and the Hessian H + J'J. Only a barrier has a J; see `solve_kkt`."""

    gradient: Array
    H: Array
    J: Array | None = None
    gradient_terms: Array | float = 0.0  # the size of what cancelled in the gradient, if known

    def curvature(self, v: Array) -> float:
        along_J = 0.0 if self.J is None else (Jv := self.J.dot(v)).dot(Jv)
        return float(self.H.dot(v).dot(v) + along_J)

    def diagonal(self) -> Array:
        return self.H.diagonal() + (0.0 if self.J is None else (self.J * self.J).sum(axis=0))

    def is_finite(self) -> bool:
        return bool(np.isfinite(self.gradient).all() and np.isfinite(self.diagonal()).all())

    def gradient_rounding(self, x: Array) -> Array:
        rounding: Array = ROUNDING * (np.abs(self.H).dot(np.abs(x)) + np.abs(self.gradient))
        return rounding


class Problem(NamedTuple):
    """Minimise a function on Ax = b. Its value is +inf outside its domain."""

    value: Callable[[Array], float]
    derivatives: Callable[[Array], Derivatives]
    A: Array
    b: Array


class Step(NamedTuple):
    """A step along the Newton direction v that arrived at x."""

    x: Array
    v: Array
    before: Derivatives
    after: Derivatives

    def keeps_curvature(self, low: float, high: float = math.inf) -> bool:
        """Whether the curvature, along v and along each axis, changed by a factor in this range."""
        before = np.append(self.before.diagonal(), self.before.curvature(self.v))
        after = np.append(self.after.diagonal(), self.after.curvature(self.v))
        ratios = after[before > 0] / before[before > 0]
        return bool(((low <= ratios) & (ratios <= high)).all())

    def is_near_a_minimiser(self) -> bool:
        """Whether a short v means that x is close, and not that the domain's edge is.

        Steps are short next to a pole too. But a step towards the minimiser of |x|**p keeps more
        than 1/e of the curvature, for any p ≥ 2, and one away from −log x or x**−p keeps less.
        """
        return self.keeps_curvature(1 / math.e)


def require_feasible(A: Array, b: Array, x0: Array) -> None:
    errors = np.abs(A.dot(x0) - b)
    if (errors > _FEASIBILITY * np.abs(A).sum(axis=1) * max(np.abs(x0).max(), 1e-5)).any():
        raise ValueError(f"x0 is infeasible: A @ x0 misses b by {errors.max():.3g}")


def start(problem: Problem, x0: Array) -> tuple[float, Derivatives]:
    value = problem.value(x0)
    if value == math.inf:
        raise ValueError("x0 is outside the objective's domain: the value there is not finite")
    derivatives = problem.derivatives(x0)
    require_finite("the gradient at x0", derivatives.gradient)
    require_finite("the Hessian at x0", derivatives.H)
    return value, derivatives


def newton_direction(problem: Problem, x: Array, at_x: Derivatives) -> tuple[Array, Array]:
    """Solve [[∇²f, A'], [A, 0]] (v, w) = (−∇f, b − Ax), whose last block is 0 at a feasible x."""
    A, b = problem.A, problem.b
    shortfall = b
    if len(b):
        shortfall = b - A.dot(x)
        # Chasing mere rounding in Ax would keep v from ever becoming short.
        shortfall[np.abs(shortfall) <= 4 * EPSILON * np.abs(A).dot(np.abs(x))] = 0.0
    v, w = solve_kkt(at_x.H, at_x.gradient, A, shortfall, at_x.J)
    if math.isnan(v[0]) and at_x.is_finite() and (at_x.J is None or not len(at_x.J)):
        v, w = solve_singular_kkt(at_x.H, at_x.gradient, A, shortfall)  # as for x⁴ + y² at x = 0
    if not math.isfinite(v.dot(v)):
        if at_x.is_finite():
            require_curvature(problem, x, at_x)
        raise failure(
            x, "the step or the derivatives are not finite: the problem may be unbounded below"
        )
    return v, w


def damped_steps(problem: Problem, x: Array, alpha: float, beta: float) -> Iterator[Step]:
    """Newton's steps from a feasible x, without end: x + tv for the first t = βᵏ that passes."""
    value, at_x = problem.value(x), problem.derivatives(x)
    while True:
        v, w = newton_direction(problem, x, at_x)
        slope = -at_x.curvature(v)  # equals ∇f'v, without the cancellation
        # Zero but for rounding in Ax = b, whose repair must not count against the step.
        repair = w.dot(problem.A.dot(v))
        if slope > 0:
            require_curvature(problem, x, at_x)
        t = 1.0
        while True:
            trial = x + t * v
            trial_value = problem.value(trial)
            excess = trial_value + t * repair - (value + alpha * t * slope)
            if excess <= 0:  # Armijo's test; +inf outside the domain fails it
                break
            too_close_to_call = excess < math.inf and excess < _value_noise(value, x, at_x)
            if too_close_to_call and _slopes_pass(problem, x, t * v, at_x, t * slope, alpha):
                break
            t *= beta
            if t == 0:
                raise failure(x, "no step along the Newton direction lowers the objective")
        x, value, before, at_x = trial, trial_value, at_x, problem.derivatives(trial)
        yield Step(x, v, before, at_x)


def _value_noise(value: float, x: Array, at_x: Derivatives) -> float:
    size = np.abs(x)
    terms = (np.abs(at_x.gradient) + np.abs(at_x.H).dot(size)).dot(size)
    if at_x.J is not None:
        terms += np.abs(at_x.J).dot(size).sum()
    return _VALUE_NOISE * float(1 + abs(value) + terms)


def _slopes_pass(
    problem: Problem, x: Array, step: Array, at_x: Derivatives, slope: float, alpha: float
) -> bool:
    """Armijo's test from gradients, for when the decrease is lost in the rounding of the values.

    A convex function's slope only grows, so the mean of the slopes at the far ends of equal pieces
    of the step bounds f(x + step) − f(x) from above. There are enough pieces for a quadratic's
    full step to pass.
    """
    pieces = math.ceil(2 / (1 - 2 * min(alpha, 0.49)))
    gradients = [
        problem.derivatives(x + step * (i / pieces)).gradient for i in range(1, pieces + 1)
    ]
    return bool(slope + (np.mean(gradients, axis=0) - at_x.gradient).dot(step) <= alpha * slope)


def require_curvature(problem: Problem, x: Array, at_x: Derivatives) -> None:
    """Without curvature in every feasible direction, a vanishing step proves nothing about x."""
    sign = curvature_sign(at_x.H, problem.A, at_x.J)
    if sign < 0:
        raise failure(
            x, "the Hessian has negative curvature along Ax = b: the problem is not convex"
        )
    if sign == 0:
        raise failure(
            x, "the KKT matrix is singular: the problem is unbounded below or locally flat"
        )

"""Newton's method with equality constraints, from a feasible start or from any."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from reference._flat import up_to_flat_minimiser
from reference._inputs import EPSILON, Array, between, count, equations, nonnegative, vector
from reference._newton_step import (
    ROUNDING,
    Derivatives,
    Problem,
    Step,
    damped_steps,
    newton_direction,
    require_curvature,
    require_feasible,
    start,
)
from reference.errors import ConvergenceError, failure
from reference.kkt import independent_equations
from reference.smooth import Triple, as_triple, checked_derivative, checked_value

_WORST_ACCURACY = 1e-6  # relative; if rounding allows no better, fail


@np.errstate(all="ignore")
def newton_equality(
    objective: Triple,
    A: ArrayLike,
    b: ArrayLike,
    x0: ArrayLike,
    alpha: float = 0.25,
    beta: float = 0.5,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> Array:
    """Minimise a convex objective on Ax = b, from an x0 that satisfies it.

    Repeats x ← x + tv until ‖v‖ ≤ tolerance, where v is the Newton direction and t is the first
    of 1, β, β², ... with f(x + tv) ≤ f(x) + αt∇f(x)'v. Returns the iterates, x0 first.
    """
    x0 = vector("x0", x0).copy()
    A, b = equations(A, b, len(x0))
    problem = _problem(objective, A, b)
    require_feasible(A, b, x0)
    start(problem, x0)
    steps = damped_steps(problem, x0, between("alpha", alpha, 0, 1), between("beta", beta, 0, 1))
    return _until_short(problem, x0, steps, tolerance, max_steps)


@np.errstate(all="ignore")
def newton_infeasible_start(
    objective: Triple,
    A: ArrayLike,
    b: ArrayLike,
    x0: ArrayLike,
    alpha: float = 0.25,
    beta: float = 0.5,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> Array:
    """Minimise a convex objective on Ax = b, from any x0 in its domain.

    Newton's method for r(x, λ) = (∇f(x) + A'λ, Ax − b) = 0 from λ = 0, backtracking until ‖r‖
    falls by the factor 1 − αt. A step scales Ax − b by 1 − t. Returns the iterates, x0 first.
    """
    x0 = vector("x0", x0).copy()
    problem = _problem(objective, *equations(A, b, len(x0)))
    steps = _residual_steps(problem, x0, between("alpha", alpha, 0, 1), between("beta", beta, 0, 1))
    return _until_short(problem, x0, steps, tolerance, max_steps)


def _residual_steps(problem: Problem, x: Array, alpha: float, beta: float) -> Iterator[Step]:
    A, b = problem.A, problem.b

    def residual(x: Array, at_x: Derivatives, multipliers: Array) -> float:
        return math.hypot(*(at_x.gradient + multipliers.dot(A)), *(A.dot(x) - b))

    _, at_x = start(problem, x)
    multipliers = np.zeros(len(b))
    while True:
        v, w = newton_direction(problem, x, at_x)
        before, norm = at_x, residual(x, at_x, multipliers)
        rounding = math.hypot(*at_x.gradient_rounding(x), *ROUNDING * np.abs(A).dot(np.abs(x)))
        t = 1.0
        while True:
            trial, trial_multipliers = x + t * v, multipliers + t * (w - multipliers)
            if problem.value(trial) < math.inf:
                at_x = problem.derivatives(trial)
                if residual(trial, at_x, trial_multipliers) <= (1 - alpha * t) * norm + rounding:
                    break
            t *= beta
            if t < EPSILON**2:
                raise failure(
                    x, "no step lowers the residual: Ax = b may miss the objective's domain"
                )
        x, multipliers = trial, trial_multipliers
        yield Step(x, v, before, at_x)


def _until_short(
    problem: Problem, x0: Array, steps: Iterator[Step], tolerance: float, max_steps: int
) -> Array:
    tolerance, max_steps = nonnegative("tolerance", tolerance), count("max_steps", max_steps)
    iterates = [x0]
    try:
        for step in islice(steps, max_steps):
            iterates.append(step.x)
            short = math.hypot(*step.v.tolist()) <= tolerance or _is_rounding(step)
            if short and step.is_near_a_minimiser():
                require_curvature(problem, step.x, step.after)
                return np.array(iterates)
        raise failure(
            iterates[-1],
            f"Newton's method did not converge in {max_steps} steps: the problem may be unbounded "
            "below, infeasible or too ill-conditioned for this tolerance, or a derivative may be "
            "wrong",
        )
    except ConvergenceError as error:
        if reached := up_to_flat_minimiser(problem, iterates):
            return np.array(reached)
        error.iterates = np.array(iterates)
        raise


def _is_rounding(step: Step) -> bool:
    """Whether v is as short as double precision lets it get, which for a large x is not very."""
    if step.v.dot(step.v) > _WORST_ACCURACY**2 * step.x.dot(step.x):
        return False
    return bool((np.abs(step.before.H.dot(step.v)) <= step.before.gradient_rounding(step.x)).all())


def _problem(objective: Triple, A: Array, b: Array) -> Problem:
    d = A.shape[1]
    f, gradient, hessian = as_triple("the objective", objective)
    return Problem(
        lambda x: checked_value("the objective", f(x)),
        lambda x: Derivatives(
            checked_derivative("the objective's gradient", gradient(x), (d,)),
            checked_derivative("the objective's Hessian", hessian(x), (d, d)),
        ),
        *independent_equations(A, b),
    )

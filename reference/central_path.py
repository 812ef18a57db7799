"""The central path x*(τ) = argmin f + B/τ on Ax = b, and the barrier method that follows it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reference._inputs import EPSILON, Array, between, equations, vector
from reference._newton_step import (
    ConvergenceError,
    Derivatives,
    Problem,
    Step,
    damped_steps,
    failure,
    require_curvature,
    require_feasible,
)
from reference.barrier import INVERSE, LOG, as_constraints, inverse_barrier, log_barrier
from reference.kkt import independent_equations, solve_kkt
from reference.smooth import Triple, as_triple, checked_derivative, checked_value

Barrier: TypeAlias = Callable[[Sequence[Triple], Array], tuple[float, Array, Array]]

_MAX_STEPS = 200
_SHORT_STEP = 1e-10
_STEADY = 0.9, 1.1  # the factors by which a steady Hessian may change
# The Newton decrement of τf + B is about the relative error in the slacks. A step squares it.
_CENTRED = 1e-7
_WORST_CENTRING = 1e-2  # if rounding allows no better, fail


@np.errstate(all="ignore")
def barrier_method(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    tau0: float = 1.0,
    growth: float = 10.0,
    tolerance: float = 1e-6,
) -> Array:
    """Minimise a convex objective subject to g_j(x) ≤ 0 and Ax = b, from a strictly feasible x0.

    Returns the log barrier's central points: row i is x*(tau0·growthⁱ). The last is the first
    with m/τ ≤ tolerance, so its value is within `tolerance` of the optimum.
    """
    tau0, growth = between("tau0", tau0, 0), between("growth", growth, 1)
    tolerance, constraints = between("tolerance", tolerance, 0), as_constraints(constraints)
    x, problem_at = _centring_problems(objective, constraints, x0, A, b, log_barrier)
    path: list[Array] = []
    while True:
        tau = tau0 * float(np.float64(growth) ** len(path))
        x = _centre(problem_at, x, tau)
        path.append(x)
        if len(constraints) / tau <= tolerance:
            return np.array(path)


@np.errstate(all="ignore")
def central_point(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike,
    tau: float,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    barrier: Barrier = log_barrier,
) -> Array:
    """x*(τ), the minimiser of f + B/τ on Ax = b, found from a strictly feasible x0."""
    x, problem_at = _centring_problems(objective, as_constraints(constraints), x0, A, b, barrier)
    return _centre(problem_at, x, between("tau", tau, 0))


def _centre(problem_at: Callable[[float], Problem], x: Array, tau: float) -> Array:
    try:
        return _newton(problem_at(tau), x)
    except ConvergenceError as error:
        # Far from x*(τ), Newton's method can crawl along a curved boundary. The path avoids it.
        with suppress(ConvergenceError, ValueError):
            for k in range(12, -1, -1):
                x = _newton(problem_at(tau / 10**k), x)
            return x
        raise ConvergenceError(f"no central point found for tau = {tau:g}: {error}") from None


def _newton(problem: Problem, x: Array) -> Array:
    previous = math.inf
    for step in islice(damped_steps(problem, x, alpha=0.25, beta=0.5), _MAX_STEPS):
        x, decrement = step.x, math.sqrt(abs(step.before.curvature(step.v)))
        converged = (
            decrement <= _CENTRED
            and step.v.dot(step.v) <= _SHORT_STEP**2
            and step.is_near_a_minimiser()
        )
        # Where the Hessian is steady, only rounding can keep the decrement from falling.
        stalled = previous <= decrement <= _WORST_CENTRING and step.keeps_curvature(*_STEADY)
        if converged or stalled:
            require_curvature(problem, x, step.after)
            if _survives_rounding(problem, x, step.after):
                return x
            break
        previous = decrement
    raise failure(
        x,
        "Newton's method did not converge: the problem or its set of solutions may be unbounded, "
        "tau too large for double precision, or a derivative wrong",
    )


def _survives_rounding(problem: Problem, x: Array, at_x: Derivatives) -> bool:
    """Whether errors in the last bits of x and of the gradient would leave the Hessian as it is.

    If not, a slack or a constraint's push is lost in rounding, and x only looks central.
    """
    errors = 4 * EPSILON * np.cos(np.arange(len(x)))  # of no particular direction
    v, _ = solve_kkt(at_x.H, errors * at_x.gradient_terms, problem.A, 0 * problem.b, at_x.J)
    nudged = x + v + errors * x
    if problem.value(nudged) == math.inf:
        return False
    after = problem.derivatives(nudged)
    if after.J is not None:
        after = after._replace(H=at_x.H)  # the objective's own Hessian is free to jump at x
    return Step(nudged, v, at_x, after).keeps_curvature(*_STEADY)


def _centring_problems(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike,
    A: ArrayLike | None,
    b: ArrayLike | None,
    barrier: Barrier,
) -> tuple[Array, Callable[[float], Problem]]:
    """The checked x0, and the map from τ to the problem of minimising τf + B on Ax = b."""
    x0 = vector("x0", x0).copy()
    d = len(x0)
    f, gradient, hessian = as_triple("the objective", objective)
    A, b = equations(A, b, d)
    rows, right = independent_equations(A, b)
    require_feasible(A, b, x0)
    for j, (g, _, _) in enumerate(constraints):
        if checked_value("a constraint", g(x0)) >= 0:
            raise ValueError(f"x0 is not strictly feasible: constraint {j} is {g(x0)} there")
    barrier_value, barrier_derivatives = _in_parts(barrier)

    def problem_at(tau: float) -> Problem:
        def value(x: Array) -> float:
            B = barrier_value(constraints, x)
            # f need not be defined outside the constraints.
            return B if B == math.inf else tau * checked_value("the objective", f(x)) + B

        def derivatives(x: Array) -> Derivatives:
            B = barrier_derivatives(constraints, x)
            g = tau * checked_derivative("the objective's gradient", gradient(x), (d,))
            H = tau * checked_derivative("the objective's Hessian", hessian(x), (d, d))
            return Derivatives(g + B.gradient, H + B.H, B.J, np.abs(g))

        return Problem(value, derivatives, rows, right)

    return x0, problem_at


def _in_parts(
    barrier: Barrier,
) -> tuple[
    Callable[[Sequence[Triple], Array], float], Callable[[Sequence[Triple], Array], Derivatives]
]:
    """A barrier's value and derivatives as two functions. Ours can keep the Hessian factored."""
    if barrier is log_barrier or barrier is inverse_barrier:
        parts = LOG if barrier is log_barrier else INVERSE
        return parts.value, parts.derivatives

    def derivatives(constraints: Sequence[Triple], x: Array) -> Derivatives:
        _, gradient, hessian = barrier(constraints, x)
        return Derivatives(
            checked_derivative("the barrier's gradient", gradient, x.shape),
            checked_derivative("the barrier's Hessian", hessian, x.shape * 2),
        )

    return lambda *where: checked_value("the barrier", barrier(*where)[0]), derivatives

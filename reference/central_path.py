"""The central path x*(τ) = argmin f + B/τ on Ax = b, and the barrier method that follows it."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reference._centring import Centre, Centring, LostInRounding
from reference._constraints import Constraints, as_constraints
from reference._inputs import Array, between, equations, real_array, vector
from reference._leash import leash_that_holds
from reference._newton_step import Derivatives, require_feasible, start
from reference._start import dimension, find_start
from reference.barrier import INVERSE, LOG, inverse_barrier, log_barrier
from reference.errors import AccuracyWarning, ConvergenceError
from reference.kkt import independent_equations, independent_rows
from reference.smooth import Triple, as_triple, checked_derivative, checked_value

Barrier: TypeAlias = Callable[[Sequence[Triple], Array], tuple[float, Array, Array]]


@np.errstate(all="ignore")
def barrier_method(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike | None = None,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    tau0: float = 1.0,
    growth: float = 10.0,
    tolerance: float = 1e-6,
) -> Array:
    """Minimise a convex objective subject to g_j(x) ≤ 0 and Ax = b.

    x0 must be strictly feasible; without one, phase I finds one. Returns the log barrier's central
    points: row i is x*(tau0·growthⁱ). The last is the first with m/τ ≤ tolerance, so its value is
    within `tolerance` of the optimum. Anything less comes with an `AccuracyWarning`.
    """
    tau0, growth = between("tau0", tau0, 0), between("growth", growth, 1)
    tolerance = between("tolerance", tolerance, 0)
    centring, x = _checked(objective, constraints, x0, A, b)
    m: float = len(centring.constraints)
    reservations = []
    try:
        first = _first_point(centring, x, tau0, restart=x0 is not None)
    except ConvergenceError as error:
        leash, minimiser = leash_that_holds(centring, x, error)
        first = leash.on(centring).approach(x, tau0)
        try:
            first = centring.approach(first[1], tau0)  # it may only have been hard to reach
        except ConvergenceError:
            centring, m = leash.on(centring), m + leash.cost(minimiser)
            reservations.append(
                "the set of solutions seems unbounded, so there is no central path: the rows are "
                "central points of a barrier that also holds x near the start"
            )

    def taus() -> Iterator[float]:
        for i in count():
            yield (tau := tau0 * float(np.float64(growth) ** i))
            if m / tau <= tolerance:
                return

    path = _path(centring, first, taus()) if first[0] == tau0 else [first]
    gap = m / path[-1][0]
    if (reservations or gap > tolerance) and not centring.is_convex_at(path[-1][1]):
        cause = "the objective has negative curvature along Ax = b: the problem is not convex"
        raise _no_point(f"beyond tau = {path[-1][0]:g}", cause, [x for _, x in path])
    if gap > tolerance:
        reservations.append(f"rounding allows no gap as small as the tolerance of {tolerance:g}")
    if reservations:
        warning = AccuracyWarning(f"reached a gap of {gap:.3g}; {'; '.join(reservations)}")
        warning.gap = gap
        warnings.warn(warning, stacklevel=3)
    return np.array([x for _, x in path])


@np.errstate(all="ignore")
def central_point(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike | None = None,
    tau: float | None = None,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    barrier: Barrier = log_barrier,
) -> Array:
    """x*(τ), the minimiser of f + B/τ on Ax = b, from a strictly feasible x0 or from phase I's."""
    if tau is None:
        raise TypeError("central_point() needs tau")
    tau = between("tau", tau, 0)
    centring, x = _checked(objective, constraints, x0, A, b)
    reached, x = _first_point(_with_barrier(centring, barrier), x, tau, restart=x0 is not None)
    if reached < tau:
        cause = f"tau is too large for double precision, which ends the path at {reached:g}"
        raise _no_point(f"for tau = {tau:g}", cause, [x])
    return x


def _first_point(centring: Centring, x: Array, tau: float, restart: bool) -> Centre:
    start(centring.at(tau), x)
    try:
        return centring.approach(x, tau)
    except ConvergenceError as error:
        refusal = _no_point(f"for tau = {tau:g}", error, error.iterates)
    if restart:
        # The caller's start may be inside only by rounding. Phase I says so, or finds a better.
        with suppress(ConvergenceError):
            return centring.approach(find_start(centring), tau)
    raise refusal


def _path(centring: Centring, first: Centre, taus: Iterator[float]) -> list[Centre]:
    """The path as far as rounding allows.

    One central point bounds f from below, so whatever stops the path now is not unboundedness.
    """
    path: list[Centre] = []
    try:
        with suppress(LostInRounding):
            path.extend(replace(centring, is_curved=True).follow(first[1], taus))
    except ConvergenceError as error:
        path = path or [first]
        raise _no_point(f"beyond tau = {path[-1][0]:g}", error, [x for _, x in path]) from None
    return path or [first]


def _no_point(where: str, cause: object, iterates: ArrayLike) -> ConvergenceError:
    error = ConvergenceError(f"no central point found {where}: {cause}")
    error.iterates = np.array(iterates)
    return error


def _checked(
    objective: Triple,
    constraints: Sequence[Triple],
    x0: ArrayLike | None,
    A: ArrayLike | None,
    b: ArrayLike | None,
) -> tuple[Centring, Array]:
    """The problem, and a strictly feasible point."""
    objective, triples = as_triple("the objective", objective), as_constraints(constraints)
    if x0 is not None:
        d = len(x := vector("x0", x0).copy())
    elif A is not None and len(shape := real_array("A", A).shape) == 2:
        d = shape[1]
    else:
        d = dimension([objective, *triples])
    A, b = equations(A, b, d)
    rows = independent_rows(A, b) if triples else independent_equations(A, b)
    centring = Centring(objective, Constraints(triples, d), *rows)
    if x0 is None:
        return centring, find_start(centring)
    require_feasible(A, b, x)
    if centring.constraints.slacks_inside(x) is None:
        for j, (g, _, _) in enumerate(triples):
            if checked_value("a constraint", g(x)) >= 0:
                raise ValueError(f"x0 is not strictly feasible: constraint {j} is {g(x)} there")
        raise ValueError("x0 is not strictly feasible: a constraint is zero there, up to rounding")
    return centring, x


def _with_barrier(centring: Centring, barrier: Barrier) -> Centring:
    """Our own barriers can keep the Hessian factored. The caller's gives it as one matrix."""
    if barrier is log_barrier or barrier is inverse_barrier:
        parts = LOG if barrier is log_barrier else INVERSE
        return replace(centring, barrier_value=parts.value, barrier_derivatives=parts.derivatives)

    def value(constraints: Constraints, x: Array) -> float:
        return checked_value("the barrier", barrier(constraints.triples, x)[0])

    def derivatives(constraints: Constraints, x: Array) -> Derivatives:
        _, gradient, hessian = barrier(constraints.triples, x)
        return Derivatives(
            checked_derivative("the barrier's gradient", gradient, x.shape),
            checked_derivative("the barrier's Hessian", hessian, x.shape * 2),
        )

    A, b = independent_equations(centring.A, centring.b)
    return Centring(centring.objective, centring.constraints, A, b, value, derivatives)

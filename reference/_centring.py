"""Minimise τf + B on Ax = b by Newton's method, for one τ or for a rising sequence of them."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import numpy as np

from reference._constraints import Constraints
from reference._flat import up_to_flat_minimiser
from reference._inputs import EPSILON, Array
from reference._newton_step import Derivatives, Problem, Step, damped_steps, require_curvature
from reference.barrier import LOG
from reference.errors import ConvergenceError, failure
from reference.kkt import curvature_sign, solve_kkt
from reference.smooth import Triple, checked_derivative, checked_value

Centre: TypeAlias = tuple[float, Array]  # τ and x*(τ)

_MAX_STEPS = 200
_PATIENCE = 12  # steps, after each of which a centring asks whether rounding is what delays it
_FAR = 1e20  # times the size of the start
_SHORT_STEP = 1e-10
_STEADY = 0.9, 1.1  # the factors by which a steady Hessian may change
# The Newton decrement of τf + B is about the relative error in the slacks. A step squares it.
_CENTRED = 1e-7
_WORST_CENTRING = 1e-2  # if rounding allows no better, fail


class LostInRounding(ConvergenceError):
    """Double precision cannot tell whether x is central."""


class RanAway(ConvergenceError):
    """τf + B falls without end, as it then does for every τ."""


@dataclass(frozen=True)
class Centring:
    """The problems of minimising τf + B on Ax = b, where the rows of A are independent."""

    objective: Triple
    constraints: Constraints
    A: Array
    b: Array
    barrier_value: Callable[[Constraints, Array], float] = LOG.value
    barrier_derivatives: Callable[[Constraints, Array], Derivatives] = LOG.derivatives
    is_curved: bool = False  # whether τf + B is known to have curvature in every direction

    def at(self, tau: float) -> Problem:
        f, _, _ = self.objective

        def value(x: Array) -> float:
            B = self.barrier_value(self.constraints, x)
            # f need not be defined outside the constraints.
            return B if B == math.inf else tau * checked_value("the objective", f(x)) + B

        def derivatives(x: Array) -> Derivatives:
            B, g = self.barrier_derivatives(self.constraints, x), tau * self.gradient(x)
            H = tau * self.hessian(x)
            return Derivatives(g + B.gradient, H + B.H, B.J, np.abs(g))

        return Problem(value, derivatives, self.A, self.b)

    def gradient(self, x: Array) -> Array:
        return checked_derivative("the objective's gradient", self.objective[1](x), x.shape)

    def hessian(self, x: Array) -> Array:
        return checked_derivative("the objective's Hessian", self.objective[2](x), x.shape * 2)

    def is_convex_at(self, x: Array) -> bool:
        return curvature_sign(self.hessian(x), self.A) >= 0

    def follow(self, x: Array, taus: Iterable[float]) -> Iterator[Centre]:
        """Each τ with x*(τ), found from the one before."""
        path: list[Centre] = []
        for tau in taus:
            problem = self.at(tau)
            try:
                start = _predicted(problem, path, tau) if len(path) > 1 else x
                x = _newton(problem, start, self.is_curved or bool(path))
            except ConvergenceError as error:
                if isinstance(error, LostInRounding) or not path:
                    raise
                # Far from x*(τ), Newton's method can crawl along a boundary. The path avoids it.
                for between in np.geomspace(path[-1][0], tau, 9)[1:]:
                    x = _newton(self.at(between), x, is_curved=True)
            path.append((tau, x))
            yield tau, x

    def approach(self, x: Array, tau: float) -> Centre:
        """τ and x*(τ) from any start, or the last central point that rounding allows before it."""
        try:
            return tau, _newton(self.at(tau), x, self.is_curved)
        except RanAway:
            raise
        except ConvergenceError as error:
            first_error = error
        # Start again where f weighs no more than the barrier, and come up along the path.
        weight = tau * np.abs(self.gradient(x)).sum() * (1 + np.abs(x).max())
        decades = math.ceil(math.log10(min(max(weight, 1e3), 1e100)))
        reached = None
        with suppress(ConvergenceError):
            try:
                for point in self.follow(x, (tau / 10**k for k in range(decades, -1, -1))):
                    reached = point
            except LostInRounding:
                pass
            if reached:
                return reached
        raise first_error


def _predicted(problem: Problem, path: list[Centre], tau: float) -> Array:
    """Near its end the path is a straight line in 1/τ. Go on along it, if that is any better."""
    (earlier_tau, earlier), (last_tau, last) = path[-2:]
    share = (1 - last_tau / tau) / (last_tau / earlier_tau - 1 or math.inf)
    return min(last, last + share * (last - earlier), key=problem.value)


def _newton(problem: Problem, x: Array, is_curved: bool) -> Array:
    iterates = [x]
    try:
        return _until_centred(problem, iterates, is_curved)
    except ConvergenceError as error:
        at_x = problem.derivatives(iterates[-1])
        unconstrained = at_x.J is not None and not len(at_x.J)
        if unconstrained and (reached := up_to_flat_minimiser(problem, iterates)):
            return reached[-1]
        is_lost = type(error) is ConvergenceError and _is_lost(problem, iterates[-1], at_x)
        cause = _lost(iterates[-1]) if is_lost else error
        cause.iterates = np.array(iterates)
        raise cause from None


def _until_centred(problem: Problem, iterates: list[Array], is_curved: bool) -> Array:
    previous = math.inf
    for step in islice(damped_steps(problem, iterates[0], alpha=0.25, beta=0.5), _MAX_STEPS):
        x, decrement = step.x, math.sqrt(abs(step.before.curvature(step.v)))
        iterates.append(x)
        converged = (
            decrement <= _CENTRED
            and step.v.dot(step.v) <= _SHORT_STEP**2
            and step.is_near_a_minimiser()
        )
        # Where the Hessian is steady, only rounding can keep the decrement from falling.
        stalled = 0.95 * previous <= decrement <= _WORST_CENTRING
        if converged or (stalled and step.keeps_curvature(*_STEADY)):
            if not is_curved or _is_concave_somewhere(problem, step.after):
                require_curvature(problem, x, step.after)
            if _rounding_decrement(problem, x, step.after) < math.inf:
                return x
            raise _lost(x)
        if len(iterates) % _PATIENCE == 0:
            if np.abs(x).max() > _FAR * (1 + np.abs(iterates[0]).max()):
                raise failure(x, "the problem or its set of solutions is unbounded", RanAway)
            noise = _rounding_decrement(problem, x, step.after)
            if noise == math.inf or _WORST_CENTRING < decrement <= 4 * noise:
                raise _lost(x)
        previous = decrement
    raise failure(
        iterates[-1],
        f"Newton's method did not converge in {_MAX_STEPS} steps: the problem or its set of "
        "solutions may be unbounded, or a derivative wrong",
    )


def _lost(x: Array) -> ConvergenceError:
    cause = (
        "the problem or its set of solutions is unbounded, or tau too large for double precision"
    )
    return failure(x, cause, LostInRounding)


def _is_concave_somewhere(problem: Problem, at_x: Derivatives) -> bool:
    diagonal = at_x.H.diagonal()
    if np.count_nonzero(at_x.H) == np.count_nonzero(diagonal > 0):
        return False
    return curvature_sign(at_x.H, problem.A, at_x.J) < 0


def _is_lost(problem: Problem, x: Array, at_x: Derivatives) -> bool:
    if not at_x.is_finite():
        return False
    sign = curvature_sign(at_x.H, problem.A, at_x.J)
    return sign == 0 or (sign > 0 and _rounding_decrement(problem, x, at_x) > _WORST_CENTRING)


def _rounding_decrement(problem: Problem, x: Array, at_x: Derivatives) -> float:
    """The Newton decrement that errors in the last bits of x, Ax and the gradient would cause.

    It is infinite if they would change the Hessian. Then a slack or a constraint's push is lost in
    rounding, and x can only look central.
    """
    errors = 4 * EPSILON * np.cos(np.arange(len(x)) ** 2)  # of no particular direction
    misses = errors[: len(problem.b)] * np.abs(problem.A).dot(np.abs(x))
    terms = at_x.gradient_terms + np.abs(at_x.H).dot(np.abs(x)) / 4
    v, _ = solve_kkt(at_x.H, errors * terms, problem.A, misses, at_x.J)
    nudged = x + v + errors * x
    if not np.isfinite(nudged).all() or problem.value(nudged) == math.inf:
        return math.inf
    after = problem.derivatives(nudged)
    if after.J is not None:
        after = after._replace(H=at_x.H)  # the objective's own Hessian is free to jump at x
    if not Step(nudged, v, at_x, after).keeps_curvature(*_STEADY):
        return math.inf
    return math.sqrt(abs(at_x.curvature(nudged - x)))

"""What phase I needs before it can run: the number of unknowns, and a point in every domain."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from reference._centring import Centring
from reference._constraints import Constraints
from reference._inputs import Array, real_array
from reference.affine import affine_projector
from reference.errors import ConvergenceError, InfeasibleError, NoInteriorError
from reference.newton import newton_infeasible_start
from reference.phase_one import PhaseOne
from reference.smooth import Triple, as_affine, checked_value

_MAX_DIMENSION = 5000
_GUESSES = 1.0, 0.1, 1e-3, -1.0, 100.0  # for every coordinate alike


def dimension(functions: Sequence[Triple]) -> int:
    """The one length of x that the functions accept."""
    for function in functions:
        if (affine := as_affine(function)) is not None:
            return len(affine.c)

    def accepts(d: int) -> bool:
        try:
            return all(
                real_array("", gradient(np.full(d, 0.5))).shape == (d,)
                for _, gradient, _ in functions
            )
        except (ArithmeticError, AssertionError, IndexError, TypeError, ValueError):
            return False

    d = next(filter(accepts, range(1, _MAX_DIMENSION)), None)
    if d is None or accepts(d + 1):
        raise ValueError(
            "without x0, the number of unknowns d cannot be told from these functions: "
            "pass A=np.zeros((0, d)) and b=[]"
        )
    return d


def find_start(problem: Centring) -> Array:
    """A strictly feasible point in the objective's domain."""
    A, b, d = problem.A, problem.b, problem.A.shape[1]
    objective, *triples = map(_total, [problem.objective, *problem.constraints.triples])
    x = affine_projector(A, b)(np.zeros(d))
    if not _defined(triples, x):
        # The linear constraints often describe the others' domain, as x ≥ 0 does for log x.
        with suppress(InfeasibleError, NoInteriorError):  # the full run will say so, by number
            x = _phase_one([g for g in triples if as_affine(g)], A, b, x)
        x = x if _defined(triples, x) else _in_domains(triples, A, b)
    x = _phase_one(triples, A, b, x)
    if _defined([objective], x):
        return x

    # Keep to the objective's domain by one more constraint, a ceiling on its value.
    f, gradient, hessian = objective
    x = _in_domains([objective, *triples], A, b)
    for headroom in 1.0, 1e2, 1e6:
        ceiling = f(x) + headroom * (1 + abs(f(x)))
        below: Triple = (partial(_excess, f, ceiling), gradient, hessian)
        with suppress(InfeasibleError, NoInteriorError, ConvergenceError):
            return _phase_one([*triples, below], A, b, x)
    raise ValueError(
        "phase I found strictly feasible points, but none in the objective's domain: pass an x0, "
        "or add the domain to the constraints"
    )


def _excess(f: Callable[[Array], float], ceiling: float, x: Array) -> float:
    return f(x) - ceiling


def _phase_one(triples: Sequence[Triple], A: Array, b: Array, guess: Array) -> Array:
    return PhaseOne(Constraints(triples, len(guess)), A, b, guess).solve().x if triples else guess


def _total(function: Triple) -> Triple:
    """The function, with +inf where it raises as math.log does. Phase I looks outside domains."""

    def value(x: Array) -> float:
        try:
            result = function[0](x)
        except (ArithmeticError, ValueError):
            return math.inf
        return checked_value("a function", result)

    return function if as_affine(function) else (value, function[1], function[2])


def _defined(functions: Sequence[Triple], x: Array) -> bool:
    """Whether x is inside every domain. On its edge a value may be finite, but not a derivative."""
    try:
        return all(
            np.isfinite(real_array("", part(x))).all()
            for function in functions
            if not as_affine(function)
            for part in function
        )
    except ArithmeticError:
        return False


def _in_domains(functions: Sequence[Triple], A: Array, b: Array) -> Array:
    """A point on Ax = b at which every function is defined."""
    curved = [g for g in functions if not as_affine(g)]
    for entry in _GUESSES:
        guess = np.full(A.shape[1], entry)
        if _defined(curved, x := affine_projector(A, b)(guess)):
            return x
        if _defined(curved, guess):
            # Newton's method reaches Ax = b without leaving the domain of what it minimises.
            total: Triple = (
                lambda x: sum(g[0](x) for g in curved) + x.dot(x) / 2,
                lambda x: sum(real_array("a gradient", g[1](x)) for g in curved) + x,
                lambda x: sum(real_array("a Hessian", g[2](x)) for g in curved) + np.eye(len(x)),
            )
            try:
                x = newton_infeasible_start(total, A, b, guess)[-1]
            except ConvergenceError as error:
                x = affine_projector(A, b)(error.iterates[-1])
            if _defined(curved, x):
                return x
    raise ValueError(
        "phase I found no point on Ax = b at which every function is defined: pass an x0"
    )

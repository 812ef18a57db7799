"""Each question as a cvxpy problem, which yields a candidate from each solver worth trying."""

import warnings
from collections.abc import Callable, Iterator
from functools import cache
from types import SimpleNamespace
from typing import Any

import cvxpy as cp
import numpy as np

from theorems.instances.objectives import Objective, Quadratic
from theorems.instances.programs import Program
from theorems.instances.sets import (
    Affine,
    Box,
    ConvexSet,
    Ellipsoid,
    L1Ball,
    L2Ball,
    Orthant,
    Simplex,
)
from theorems.proof.tolerance import size


def _clarabel(tolerance: float, **options: Any) -> dict[str, Any]:
    limits = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
    return {"solver": "CLARABEL", **limits, **options}


# An interior-point method is off by 1e-4 on ties, where OSQP run to this tolerance is not.
_POLYHEDRAL = (
    {"solver": "OSQP", "eps_abs": 1e-11, "eps_rel": 1e-11, "polishing": False},
    _clarabel(1e-13),
)
_CONIC = (
    _clarabel(1e-13),
    _clarabel(1e-11, max_step_fraction=0.8),
    {"solver": "SCS", "eps": 1e-11, "max_iters": 20_000},
)


def _solutions(problem: Any, x: Any, attempts: Any = _CONIC) -> Iterator[Any]:
    for options in attempts:
        try:
            # A solver's opinion of its own accuracy is beside the point: the certificate decides.
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                problem.solve(warm_start=False, **options)
        except cp.SolverError:
            continue
        if x.value is not None:
            yield np.array(x.value)


def _filled(build: Callable[..., Any], *structure: Any, **data: Any) -> Any:
    """`build`'s problem with these numbers in it. cvxpy compiles each shape only once."""
    shapes = tuple((name, np.shape(value)) for name, value in data.items())
    parameters, built = _template(build, structure, shapes)
    for name, value in data.items():
        getattr(parameters, name).value = value
    return built


@cache
def _template(build: Callable[..., Any], structure: Any, shapes: Any) -> tuple[Any, Any]:
    parameters = SimpleNamespace(**{name: cp.Parameter(shape) for name, shape in shapes})
    return parameters, build(parameters, *structure)


def _set_data(region: ConvexSet, reach: float) -> dict[str, Any]:
    """An infinite side of a box is moved in to `reach`, beyond where the answer can be."""
    match region:
        case Box():
            return {
                side: np.nan_to_num(bound, posinf=reach, neginf=-reach)
                for side, bound in region.arguments.items()
            }
        case L2Ball():
            return {"radius": region.radius, "center": region.middle}
        case Ellipsoid():
            return {"root": np.linalg.cholesky(np.array(region.Q)).T}
    return region.arguments


_INSIDE: dict[type, Callable[[Any, Any], list[Any]]] = {
    Simplex: lambda x, p: [x >= 0, cp.sum(x) == p.radius],
    L1Ball: lambda x, p: [cp.norm1(x) <= p.radius],
    L2Ball: lambda x, p: [cp.norm2(x - p.center) <= p.radius],
    Box: lambda x, p: [p.lower <= x, x <= p.upper],
    Orthant: lambda x, p: [x >= 0],
    Affine: lambda x, p: [p.A @ x == p.b],
    Ellipsoid: lambda x, p: [cp.norm2(p.root @ x) <= 1],
}


def _projection_problem(p: Any, kind: type) -> tuple[Any, Any]:
    x = cp.Variable(p.v.shape)
    cost = cp.sum_squares(x) / 2 - p.v @ x  # |x - v|^2 / 2, less its constant term
    return cp.Problem(cp.Minimize(cost), _INSIDE[kind](x, p)), x


def nearest_point(region: ConvexSet, v: Any) -> Iterator[Any]:
    data = _set_data(region, 1 + size(v, region.extent))
    problem, x = _filled(_projection_problem, type(region), v=v, **data)
    yield from _solutions(
        problem, x, _CONIC if isinstance(region, L2Ball | Ellipsoid) else _POLYHEDRAL
    )


_LOSSES = {
    "square": lambda r: cp.sum_squares(r) / 2,
    "logistic": lambda r: cp.sum(cp.logistic(r)),
    "log_sum_exp": cp.log_sum_exp,
    "huber": lambda r: cp.sum(cp.huber(r)) / 2,
    "absolute": cp.norm1,
    "maximum": cp.max,
    "log": lambda r: -cp.sum(cp.log(r)),
}


def _minimum_problem(p: Any, loss: str, kind: type, has_l1: bool, fenced: bool) -> tuple[Any, ...]:
    x, r = cp.Variable(p.tilt.shape), cp.Variable(p.shift.shape)
    links = [p.rows @ x - p.shift == r]
    cost = _LOSSES[loss](r) + p.tilt @ x + cp.sum_squares(p.root_ridge * x) / 2
    if has_l1:
        scaled = cp.Variable(x.shape)
        cost += cp.norm1(scaled)
        links.append(p.l1 * x == scaled)
    # Where the minimisers form a ray, rounding in the data could tip the problem into unbounded.
    fence = [x <= p.reach, x >= -p.reach] if fenced else []
    return cp.Problem(cp.Minimize(cost), [*links, *fence, *_INSIDE[kind](x, p)]), x, links


def minimiser(
    objective: Objective, region: ConvexSet, reach: float
) -> Iterator[tuple[Any, tuple[Any, Any]]]:
    """Minimisers with coordinates up to `reach`, with the dual variables of the loss and of l1."""
    rows, shift, tilt = objective.arrays
    structure = objective.loss, type(region), objective.l1 > 0, region.diameter == np.inf
    weights = {"root_ridge": objective.ridge**0.5, "l1": objective.l1, "reach": reach}
    data = weights | _set_data(region, reach + region.extent)
    problem, x, links = _filled(
        _minimum_problem, *structure, rows=rows, shift=shift, tilt=tilt, **data
    )
    for point in _solutions(problem, x):
        signs = links[1].dual_value if objective.l1 else 0 * point
        yield point, (links[0].dual_value, objective.l1 * signs)


def _curvature(function: Quadratic, x: Any) -> Any:
    return cp.quad_form(x, function.arrays[0] / 2, assume_PSD=True) if function.Q else 0.0


def _parts(program: Program) -> tuple[Any, Any, Any, list[Any]]:
    """The variable, the objective, the vector of every g_j, and the equalities."""
    x, (A, b), constraints = cp.Variable(len(program.x0)), program.equalities, program.constraints
    values = np.array([g.c for g in constraints]) @ x + np.array([g.constant for g in constraints])
    for row, g in zip(np.eye(len(constraints)), constraints, strict=True):
        if g.Q:
            values += row * _curvature(g, x)
    cost = np.array(program.objective.c) @ x + _curvature(program.objective, x)
    return x, cost, values, [A @ x == b] if len(b) else []


def optimum(program: Program) -> Iterator[tuple[Any, Any]]:
    """Minimisers, with the inequalities' multipliers."""
    x, cost, values, equalities = _parts(program)
    inequalities = values <= 0
    for point in _solutions(cp.Problem(cp.Minimize(cost), [inequalities, *equalities]), x):
        yield point, inequalities.dual_value


def central_point(program: Program, tau: float) -> Iterator[Any]:
    x, cost, values, equalities = _parts(program)
    barrier = -cp.sum(cp.log(-values))
    yield from _solutions(cp.Problem(cp.Minimize(cost + barrier / tau), equalities), x)

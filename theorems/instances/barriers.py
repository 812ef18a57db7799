"""Barrier functions at a point, and central points of a program."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from theorems.implementation import BadOutput, Implementation
from theorems.instances.choices import Choices, Vector, frozen
from theorems.instances.family import NONCONVEX, Comparison, Family, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.instances.objectives import Quadratic, Quadratics, triple
from theorems.instances.programs import Program
from theorems.instances.sets import full_rank_rows
from theorems.proof.numeric import Batched, Each
from theorems.proof.tolerance import INDISTINCT, SOLVER_ALLOWANCE, Approx, rounded, size


def _model(program: Program, *others: Any) -> dict[str, Any]:
    (A, b), constraints = program.equalities, program.constraints
    x0, x_star = np.array(program.x0), np.array(program.x_star)
    f, g = Quadratics([program.objective]), Quadratics(constraints)
    return {
        "f": Batched(partial(f.value, Approx(1, 0.0))),
        "grad": Batched(partial(f.gradient, Approx(1, 0.0))),
        "g": Batched(g.value),
        "grad_g": Batched(g.gradient),
        "hessian_g": lambda j, x: rounded(constraints[j.value - 1].hessian(x.value)),
        **dict.fromkeys(("differentiable", "constraints_differentiable"), 0.0),  # quadratics are
        "m": len(constraints),
        "constraint": Each(range(1, len(constraints) + 1)),
        "A": A,
        "b": b,
        "pinv_of_transpose": np.linalg.pinv(A.T),
        "x_star": x_star,
        **dict.fromkeys("uz", Each([x0, (x0 + 3 * x_star) / 4, x_star, *others])),
        "h": Each(np.eye(len(x0))),
    }


@dataclass(frozen=True)
class BarrierValue:
    """A barrier and its derivatives, `depth` of the way from the optimum to the start."""

    program: Program
    depth: float
    functions: tuple[str, ...]

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        (name,), program, d = self.functions, self.program, len(self.program.x0)
        x = self.depth * np.array(program.x0) + (1 - self.depth) * np.array(program.x_star)
        _require_infinite_outside(impl, name, program)
        found = impl.arrays(name, ((), (d,), (d, d)), list(map(triple, program.constraints)), x)
        value, gradient, hessian = (Approx(a, impl.accuracy(name) * size(1.0, a)) for a in found)
        outputs = {
            "computed_B": value,
            "grad_B": lambda _: gradient,
            "hessian_B": lambda _: hessian,
        }
        return Observation(_model(program) | outputs | {"x": x})


def _require_infinite_outside(impl: Implementation, name: str, program: Program) -> None:
    """A line search relies on it. The derivatives mean nothing there, and may be left out."""
    x = 2 * np.array(program.x_star) - program.x0
    if max(g.value(x) for g in program.constraints) > INDISTINCT:
        result = impl.call(name, list(map(triple, program.constraints)), x)
        value = result[0] if isinstance(result, tuple | list) and result else result
        if (value.tolist() if isinstance(value, np.ndarray) else value) != np.inf:
            raise BadOutput(name, f"gave the value {value}, not inf, at the infeasible point {x}")


@dataclass(frozen=True)
class CentralPoint:
    """x*(tau) for the logarithmic barrier, or for the inverse one."""

    program: Program
    tau: float
    functions: tuple[str, ...] = ("central_point",)

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        program, (name,) = self.program, self.functions
        truths = _truths(oracle, program, name, self.tau)
        barrier = [partial(impl.call, name)] if name == "inverse_barrier" else []
        arguments = *_problem(program), self.tau, *program.equalities, *barrier
        x = impl.array("central_point", (len(program.x0),), *arguments)
        return _observed(impl, program, name, self.tau, x, *truths)


@dataclass(frozen=True)
class BarrierRun:
    """The barrier method. The claim is read at one of its central points, counted from the last."""

    program: Program
    tau0: float
    growth: float
    tolerance: float
    from_last: int = 0
    functions = ("barrier_method",)

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        program, (name,), m = self.program, self.functions, len(self.program.constraints)
        taus = [self.tau0]
        while m / taus[-1] > self.tolerance:
            taus.append(taus[-1] * self.growth)
        row = max(len(taus) - 1 - self.from_last, 0)
        truths = _truths(oracle, program, name, taus[row])
        options = self.tau0, self.growth, self.tolerance
        arguments = *_problem(program), *program.equalities, *options
        path = impl.array(name, (None, len(program.x0)), *arguments)
        if len(path) == len(taus) + 1 and np.array_equal(path[0], program.x0):
            path = path[1:]  # Listing the start first, as the other methods do, is no fault.
        if len(path) != len(taus):
            raise BadOutput(
                name,
                f"returned {len(path)} central points, but m/τ first meets the tolerance "
                f"at point {len(taus)}",
            )
        return _observed(impl, program, name, taus[row], path[row], *truths)


@dataclass(frozen=True)
class StationaryPoint:
    """x*(tau) given as data, for a non-convex program, which the solvers refuse."""

    program: Program
    tau: float
    x: Vector
    functions = ()

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        return Observation(_model(self.program) | {"tau": self.tau, "x_tau": self.x})


def _problem(program: Program) -> tuple[Any, ...]:
    return triple(program.objective), list(map(triple, program.constraints)), np.array(program.x0)


def _truths(
    oracle: GroundTruth, program: Program, name: str, tau: float
) -> tuple[Approx | None, Approx | None]:
    """The central point, or for the inverse barrier its value; and the optimal value."""
    centre = oracle.inverse_central_value if name == "inverse_barrier" else oracle.central_point
    return centre(program, tau), oracle.optimal_value(program)


def _squared_decrement(program: Program, tau: float, center: Any, offset: Any) -> float:
    """Of Newton's method on τf + B at center + offset, to first order."""
    _, curvature = program.centring_derivatives(tau, center)
    return float(offset @ curvature @ offset)


def _observed(
    impl: Implementation,
    program: Program,
    name: str,
    tau: float,
    x: Any,
    truth: Approx | None,
    least: Approx | None,
) -> Observation:
    ours = Approx(x, impl.accuracy(name) * SOLVER_ALLOWANCE * size(1.0, x))
    if max(g.value(x) for g in program.constraints) >= 0:
        raise BadOutput(name, f"gave {x}, which is not strictly inside the constraints")
    comparisons, others = [], []
    if truth and name == "inverse_barrier":
        value, _ = program.inverse_centring(tau, x)
        found = Approx(value, impl.accuracy(name) * SOLVER_ALLOWANCE * size(1.0, value))
        comparisons.append(Comparison(f"the least f + B/τ at τ = {tau:g}", found, truth, name))
    elif truth:
        # A centring may stop on the decrement, of τf + B or of f + B/τ, which where the barrier
        # is flat leaves x further out. It is no excuse for missing Ax = b.
        offset, allowed = x - truth.value, impl.accuracy(name) * max(SOLVER_ALLOWANCE, 4 * tau)
        is_centred = (
            name in impl.taken
            and size(x - program.onto_equalities(x)) <= ours.error
            and _squared_decrement(program, tau, truth.value, offset) <= allowed
        )
        # The measured error is often far below the allowance, which can exceed the slack itself
        # and so leave the claims nothing to check.
        measured = size(offset) + truth.error
        ours = Approx(x, measured if is_centred else min(measured, ours.error))
        comparisons.append(Comparison(f"the central point at τ = {tau:g}", ours, truth, name))
        others.append(truth.value)
    model: dict[str, Any] = _model(program, *others) | {"tau": tau, "x_tau": ours}
    if least:
        planted = model["f"](Approx(np.array(program.x_star), np.zeros(len(x))))
        comparisons.append(Comparison("the optimal value", planted, least))
    return Observation(model, tuple(comparisons))


def corner(d: int) -> Program:
    """Minimise Σ x_i over x >= 0. Every constraint is active at the optimum."""
    walls = tuple(Quadratic(frozen(-row)) for row in np.eye(d))
    return Program(Quadratic(frozen(np.ones(d))), walls, frozen(np.ones(d)), frozen(np.zeros(d)), d)


def _value(name: str, choose: Choices) -> BarrierValue:
    return BarrierValue(Program.draw(choose), choose.pick((1.0, 0.5, 0.1, 0.01)), (name,))


def _values(name: str) -> Family:
    def with_a_concave_constraint(choose: Choices) -> BarrierValue:
        drawn = _value(name, choose)
        program, d = drawn.program, len(drawn.program.x0)
        concave = Quadratic((0.0,) * d, -1.0, frozen(-np.eye(d)))
        return replace(drawn, program=replace(program, constraints=(*program.constraints, concave)))

    nonconvex = Family({(name,): with_a_concave_constraint})
    return Family({(name,): partial(_value, name)}, wider={NONCONVEX: nonconvex})


def _stationary(program: Program, tau: float, x: float, barrier: str) -> StationaryPoint:
    """With the objective tilted so that F is flat at x."""
    point = np.array([x])
    if barrier == "inverse_barrier":
        slope = program.inverse_centring(tau, point)[1]
    else:
        slope = program.centring_derivatives(tau, point)[0] / tau
    objective = replace(program.objective, c=frozen(program.objective.c - slope))
    return StationaryPoint(replace(program, objective=objective), tau, (x,))


def _two_valleys(barrier: str, best_x: float, local_x: float) -> dict[str, Family]:
    """F has a valley on either side of 0, and the optimum is on the left.

    The point in the right one is central where the left one is cramped by its walls, and is
    otherwise only stationary. `best_x` and `local_x` are those points for the concave objective.
    """
    arch, flat = Quadratic((0.0,), 0.0, ((-1.0,),)), Quadratic((0.0,))
    left, right = Quadratic((-1.0,), -1.0), Quadratic((1.0,), -1.0)
    concave = Program(arch, (left, left, right), (-0.9,), (-1.0,), 2.0)

    def split(width: float) -> Program:
        walls = replace(left, constant=-1 - width), replace(right, constant=-3.0)
        gap = replace(arch, constant=0.5)
        return Program(flat, (*walls, gap), (-1 - width / 2,), (-1 - width,), 4 + width)

    found = {
        NONCONVEX: (concave, 100.0, best_x),
        f"{NONCONVEX}, not central": (concave, 100.0, local_x),
        f"{NONCONVEX} constraint": (split(0.001), 1.0, 1.5),
        f"{NONCONVEX} constraint, not central": (split(2.0), 1.0, 1.5),
    }
    return {kind: Family({}, (_stationary(*data, barrier),)) for kind, data in found.items()}


def _warmed(program: Program, tau: float) -> Program:
    """With the start moved towards the optimum until τ(f(x0) - f*) <= 30.

    Damped Newton steps may lower τf + B by only a constant each. From a colder start they can
    creep along a curved wall for hundreds of steps, and the usual cap would count as a fault.
    """
    f, x0, x_star = program.objective.value, np.array(program.x0), np.array(program.x_star)
    excess = tau * (f(x0) - f(x_star)) / 30
    return program if excess <= 1 else replace(program, x0=frozen(x_star + (x0 - x_star) / excess))


def _central(name: str, choose: Choices) -> CentralPoint:
    program, tau = Program.draw(choose), choose.pick((1.0, 10.0, 0.1, 3.0, 100.0))
    return CentralPoint(_warmed(program, tau), tau, (name,))


def _run(choose: Choices) -> BarrierRun:
    # No tolerance is a round number, so that m/τ never ties with it.
    options = (
        choose.pick((1.0, 0.5, 4.0)),
        choose.pick((10.0, 4.0)),
        choose.pick((0.71, 0.13, 0.031)),
    )
    return BarrierRun(
        _warmed(Program.draw(choose), options[0]), *options, choose.pick((0, 0, 1, 9))
    )


_SEGMENT = Program(
    Quadratic((1.0, 0.0)), corner(2).constraints, (0.5, 0.5), (0.0, 1.0), 2.0, ((1.0, 1.0),)
)

LOG_BARRIER_VALUES = _values("log_barrier")
INVERSE_BARRIER_VALUES = _values("inverse_barrier")
CENTRAL_POINTS = Family(
    {("central_point",): partial(_central, "central_point"), BarrierRun.functions: _run},
    (
        CentralPoint(corner(3), 10.0),
        # At the last two tolerances, an m too small or too large changes the number of points.
        *(BarrierRun(_SEGMENT, 1.0, 10.0, tolerance) for tolerance in (5e-4, 0.015, 0.025)),
    ),
    wider=_two_valleys("log_barrier", 1 - 1 / 98, 1 - 1 / 80),
)
INVERSE_CENTRAL_POINTS = Family(
    {("inverse_barrier",): partial(_central, "inverse_barrier")},
    (CentralPoint(corner(1), 4.0, ("inverse_barrier",)),),
    wider=_two_valleys("inverse_barrier", 0.893, 0.87),
)


def _on_a_vertex(choose: Choices) -> CentralPoint:
    """A linear program with as many constraints as unknowns, all active at the optimum."""
    d = choose.pick((1, 2, 3, 4))
    normals, _ = full_rank_rows(choose, d, d)
    x_star, weights = choose.array(d), choose.entries((1.0, 0.5, 2.0), d)
    walls = tuple(Quadratic(frozen(a), float(-a @ x_star)) for a in normals)
    x0 = x_star - np.linalg.solve(normals, np.ones(d))
    program = Program(
        Quadratic(frozen(-weights @ normals)), walls, frozen(x0), frozen(x_star), 10.0
    )
    return CentralPoint(program, choose.pick((1.0, 10.0, 3.0, 100.0)))


VERTEX_PROGRAMS = Family({("central_point",): _on_a_vertex})

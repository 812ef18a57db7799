"""Barrier functions at a point, and central points of a program."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from theorems.implementation import BadOutput, Implementation
from theorems.instances.choices import Choices, frozen
from theorems.instances.family import Comparison, Family, Observation
from theorems.instances.objectives import Quadratic, triple
from theorems.instances.programs import Program
from theorems.instances.sets import full_rank_rows
from theorems.oracle import Oracle
from theorems.proof.numeric import Each
from theorems.proof.tolerance import INDISTINCT, SOLVER_ALLOWANCE, Approx, rounded, size


def _model(program: Program, *others: Any) -> dict[str, Any]:
    (A, b), constraints = program.equalities, program.constraints
    x0, x_star = np.array(program.x0), np.array(program.x_star)
    return {
        "f": program.objective.approx_value,
        "grad": program.objective.approx_gradient,
        "g": lambda j, x: constraints[j.value - 1].approx_value(x),
        "grad_g": lambda j, x: constraints[j.value - 1].approx_gradient(x),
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

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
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

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
        program, (name,) = self.program, self.functions
        barrier = [partial(impl.call, name)] if name == "inverse_barrier" else []
        arguments = *_problem(program), self.tau, *program.equalities, *barrier
        x = impl.array("central_point", (len(program.x0),), *arguments)
        return _observed(impl, oracle, program, name, self.tau, x)


@dataclass(frozen=True)
class BarrierRun:
    """The barrier method. The claim is read at one of its central points, counted from the last."""

    program: Program
    tau0: float
    growth: float
    tolerance: float
    from_last: int = 0
    functions = ("barrier_method",)

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation:
        program, (name,), m = self.program, self.functions, len(self.program.constraints)
        options = self.tau0, self.growth, self.tolerance
        arguments = *_problem(program), *program.equalities, *options
        path = impl.array(name, (None, len(program.x0)), *arguments)
        taus = [self.tau0]
        while m / taus[-1] > self.tolerance:
            taus.append(taus[-1] * self.growth)
        if len(path) == len(taus) + 1 and np.array_equal(path[0], program.x0):
            path = path[1:]  # Listing the start first, as the other methods do, is no fault.
        if len(path) != len(taus):
            raise BadOutput(
                name,
                f"returned {len(path)} central points, but m/τ first meets the tolerance "
                f"at point {len(taus)}",
            )
        row = max(len(taus) - 1 - self.from_last, 0)
        return _observed(impl, oracle, program, name, taus[row], path[row])


def _problem(program: Program) -> tuple[Any, ...]:
    return triple(program.objective), list(map(triple, program.constraints)), np.array(program.x0)


def _squared_decrement(program: Program, tau: float, center: Any, offset: Any) -> float:
    """Of Newton's method on τf + B at center + offset, to first order."""
    _, curvature = program.centring_derivatives(tau, center)
    return float(offset @ curvature @ offset)


def _observed(
    impl: Implementation, oracle: Oracle, program: Program, name: str, tau: float, x: Any
) -> Observation:
    ours = Approx(x, impl.accuracy(name) * SOLVER_ALLOWANCE * size(1.0, x))
    if max(g.value(x) for g in program.constraints) >= 0:
        raise BadOutput(name, f"gave {x}, which is not strictly inside the constraints")
    comparisons, others = [], []
    if name != "inverse_barrier":
        truth = oracle.central_point(program, tau)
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
        comparisons.append(Comparison(f"the central point at τ = {tau:g}", ours, truth))
        others.append(truth.value)
    if (least := oracle.optimal_value(program)) is not None:
        planted = program.objective.approx_value(Approx(np.array(program.x_star), np.zeros(len(x))))
        comparisons.append(Comparison("the optimal value", planted, least))
    model = _model(program, *others) | {"tau": tau, "x_tau": ours}
    return Observation(model, tuple(comparisons), bool(comparisons))


def corner(d: int) -> Program:
    """Minimise Σ x_i over x >= 0. Every constraint is active at the optimum."""
    walls = tuple(Quadratic(frozen(-row)) for row in np.eye(d))
    return Program(Quadratic(frozen(np.ones(d))), walls, frozen(np.ones(d)), frozen(np.zeros(d)), d)


def _value(name: str, choose: Choices) -> BarrierValue:
    return BarrierValue(Program.draw(choose), choose.pick((1.0, 0.5, 0.1, 0.01)), (name,))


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

LOG_BARRIER_VALUES = Family({("log_barrier",): partial(_value, "log_barrier")})
INVERSE_BARRIER_VALUES = Family({("inverse_barrier",): partial(_value, "inverse_barrier")})
CENTRAL_POINTS = Family(
    {("central_point",): partial(_central, "central_point"), BarrierRun.functions: _run},
    (
        CentralPoint(corner(3), 10.0),
        # At the last two tolerances, an m too small or too large changes the number of points.
        *(BarrierRun(_SEGMENT, 1.0, 10.0, tolerance) for tolerance in (5e-4, 0.015, 0.025)),
    ),
)
INVERSE_CENTRAL_POINTS = Family(
    {("inverse_barrier",): partial(_central, "inverse_barrier")},
    (CentralPoint(corner(1), 4.0, ("inverse_barrier",)),),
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

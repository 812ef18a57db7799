"""What each task asks of a student, and the public cases that their self-check runs."""

import math
from dataclasses import dataclass
from typing import Any

__all__ = ["SPECIFICATIONS", "TRIPLES", "Specification"]


@dataclass(frozen=True)
class Specification:
    """Each case is a list of arguments, written as `selfcheck.build` reads them."""

    parameters: str
    text: str
    cases: list[list[Any]]


def _function(kind: str, *data: Any) -> dict[str, Any]:
    return {"function": kind, "data": data}


def _below(a: list[float], bound: float) -> dict[str, Any]:
    return _function("quadratic", [[0, 0], [0, 0]], a, -bound)


TRIPLES = (
    "An objective, and each constraint g(x) <= 0, is a triple of functions of x: (value, "
    "gradient, hessian). A is a (k, d) array of full row rank, and k may be 0."
)
_ITERATES = "Return the iterates, shape ({}, d); row 0 is x0 as given."
_NEWTON = "objective, A, b, x0, alpha=0.25, beta=0.5, tolerance=1e-10, max_steps=200"
_NEWTON_END = (
    "The value may be inf or nan outside the objective's domain: backtrack from there too. Stop "
    "when |v| <= tolerance or after max_steps steps. Return the iterates, x0 first. " + TRIPLES
)
_CENTRING = (
    "Centre until the Newton step is shorter than 1e-6; far below that, rounding stalls a line "
    "search. " + TRIPLES
)
_BARRIER = (
    "Return (value, gradient, hessian) at x of the sum of {} over the constraints. The value is "
    "inf unless every g(x) < 0. Each constraint is a triple of functions of x: (value, gradient, "
    "hessian)."
)

_HALFSPACE = _function("halfspace", [1, 1], 1)
_BOWL = _function("quadratic", [[2, 1], [1, 3]], [-4, -5], 0)
_LOGARITHMS = _function("logarithmic", [10, 0])
_DISC = _function("quadratic", [[2, 0], [0, 2]], [0, 0], -4)
_REGION = {"each": [_DISC, _below([1, 2], 2)]}
_SUM = [[[1, 1]], [1]]

SPECIFICATIONS = {
    "project_simplex": Specification(
        "v, radius=1.0",
        "Return the point nearest to v among those with x >= 0 and sum(x) = radius.",
        [[[0.4, 0.5, 0.6], 1], [[0.8, 0.6], 1], [[-1, 0.5], 1], [[3, 3, -2], 2], [[-4], 1]],
    ),
    "project_l1_ball": Specification(
        "v, radius=1.0",
        "Return the point nearest to v among those with sum(|x|) <= radius.",
        [[[0.2, -0.1], 1], [[0, -2], 1], [[2, 1], 1], [[-3, 2.5, 0.1], 2]],
    ),
    "project_l2_ball": Specification(
        "v, radius=1.0, center=None",
        "Return the point nearest to v among those with |x - center| <= radius. A center of None "
        "is the origin.",
        [[[3, 4], 1, None], [[0.3, 0.4], 1, None], [[0, 0], 1, None], [[5, 1], 2, [1, -2]]],
    ),
    "project_box": Specification(
        "v, lower, upper",
        "Return the point nearest to v among those with lower <= x <= upper in every coordinate. "
        "A bound may be infinite.",
        [[[2, -3, 0.5], [0, -1, 0], [1, 1, 1]], [[-7, 9], [-math.inf, 2], [0, math.inf]]],
    ),
    "project_nonnegative": Specification(
        "v", "Return the point nearest to v among those with x >= 0.", [[[1, -2, 0]], [[-0.5]]]
    ),
    "project_affine": Specification(
        "v, A, b",
        "Return the point nearest to v among those with A @ x = b. A has full row rank.",
        [[[0, 0], *_SUM], [[1, 2, 3], [[1, 0, 2], [1, 1, 0]], [1, -1]]],
    ),
    "project_ellipsoid": Specification(
        "v, Q",
        "Return the point nearest to v among those with x @ Q @ x <= 1. Q is symmetric and "
        "positive definite.",
        [
            [[4, 2], [[0.0625, 0], [0, 0.25]]],
            [[0.1, 0.2], [[2, 1], [1, 3]]],
            [[2, -1], [[2, 1], [1, 3]]],
        ],
    ),
    "projected_gradient": Specification(
        "grad, project, x0, step, steps",
        "Take `steps` steps of projected gradient descent with the constant step size `step`. "
        "grad(x) is the gradient, and project(y) the nearest point of the set. "
        + _ITERATES.format("steps + 1"),
        [[_function("affine", [[2, 1], [1, 3]], [-4, -5]), _HALFSPACE, [-1, 0], 0.25, {"int": 4}]],
    ),
    "projected_subgradient": Specification(
        "subgradient, project, x0, step_sizes",
        "Take one projected subgradient step for each step size. subgradient(x) is a subgradient "
        "at x, and project(y) the nearest point of the set. "
        + _ITERATES.format("len(step_sizes) + 1"),
        [[_function("signs", [2, 0.3]), _HALFSPACE, [0, 0], [1, 0.5, 0.25, 0.2]]],
    ),
    "online_gradient_descent": Specification(
        "subgradient, project, x0, step_sizes",
        "In round k = 0, 1, ... play x_k, learn subgradient(k, x_k) of that round's loss, and take "
        "a projected step of size step_sizes[k]. " + _ITERATES.format("len(step_sizes) + 1"),
        [[_function("rounds", [[2, 2], [-1, 0], [0, 3]]), _HALFSPACE, [0, 0], [1, 0.7, 0.5]]],
    ),
    "lasso_subgradient": Specification(
        "x, A, b, weight",
        "Return a subgradient at x of |A @ x - b|^2 / 2 + weight * sum(|x|).",
        [[[1, -2], [[1, 2], [0, 1], [3, -1]], [1, 0, 2], 0.5]],
    ),
    "solve_equality_qp": Specification(
        "Q, c, A, b",
        "Minimise x @ Q @ x / 2 + c @ x subject to A @ x = b. Return (x, multipliers), signed so "
        "that Q @ x + c + A.T @ multipliers = 0. The minimiser is unique, but Q may be singular. "
        "A is a (k, d) array of full row rank, and k may be 0.",
        [[[[2, 1], [1, 3]], [-4, -5], *_SUM], [[[1, 0], [0, 0]], [0, 2], *_SUM]],
    ),
    "newton_equality": Specification(
        _NEWTON,
        "Minimise the objective subject to A @ x = b by Newton's method, from an x0 that satisfies "
        "the constraints. Along each Newton direction v, start from t = 1 and multiply t by beta "
        "until Armijo's condition holds with the constant alpha. " + _NEWTON_END,
        [[_BOWL, *_SUM, [1, 0]], [_LOGARITHMS, *_SUM, [0.5, 0.5]]],
    ),
    "newton_infeasible_start": Specification(
        _NEWTON,
        "Minimise the objective subject to A @ x = b by Newton's method, from an x0 that need not "
        "satisfy the constraints. Along each Newton direction v, start from t = 1 and multiply t "
        "by beta until the norm of the KKT residual has shrunk by the factor 1 - alpha * t. "
        + _NEWTON_END,
        [[_BOWL, *_SUM, [3, 3]], [_LOGARITHMS, *_SUM, [2, 1]]],
    ),
    "log_barrier": Specification(
        "constraints, x", _BARRIER.format("-log(-g(x))"), [[_REGION, [0.5, -1]]]
    ),
    "inverse_barrier": Specification(
        "constraints, x", _BARRIER.format("-1 / g(x)"), [[_REGION, [0.5, -1]]]
    ),
    "central_point": Specification(
        "objective, constraints, x0, tau, A=None, b=None",
        "Return the minimiser of objective + (log barrier of the constraints) / tau subject to "
        "A @ x = b, or to no equation if A is None. x0 is strictly feasible. " + _CENTRING,
        [[_BOWL, _REGION, [0, 0], 2, None, None], [_BOWL, _REGION, [1, 0], 5, *_SUM]],
    ),
    "barrier_method": Specification(
        "objective, constraints, x0, A=None, b=None, tau0=1.0, growth=10.0, tolerance=1e-6",
        "Return the central points of the log barrier, one to a row: row i is the one for tau = "
        "tau0 * growth**i, and the last is the first with len(constraints) / tau <= tolerance. "
        "x0 is strictly feasible, and is not a row. A of None means no equation. " + _CENTRING,
        [[_BOWL, _REGION, [0, 0], None, None, 1, 10, 0.005]],
    ),
}

"""Time the barrier method beside cvxpy with Clarabel, and print a table of docs/benchmarks.md.

Run from the repository's root, with the `bench` extra installed: python -m benchmarks.programs
"""

from collections.abc import Iterator
from functools import partial

import cvxpy as cp
import numpy as np
import scipy.linalg  # noqa: F401  (so that its BLAS is loaded, and held to one thread)
from threadpoolctl import threadpool_limits

import reference
from benchmarks.timing import best_times, duration, print_table

ROUNDS = 5


def linear_programme(d: int, m: int, p: int) -> list[str]:
    """Minimise c'x subject to m dense inequalities and p dense equations."""
    rng = np.random.default_rng(0)
    G, A, inside = rng.standard_normal((m, d)), rng.standard_normal((p, d)), rng.standard_normal(d)
    c, h, b = -rng.random(m) @ G / m, G @ inside + rng.uniform(0.1, 1, m), A @ inside

    def ours(x0: np.ndarray | None) -> float:
        constraints = [reference.linear(row, -bound) for row, bound in zip(G, h, strict=True)]
        return c @ reference.barrier_method(reference.linear(c), constraints, x0, A, b)[-1]

    def with_cvxpy() -> float:
        x = cp.Variable(d)
        constraints = [G @ x <= h, A @ x == b] if p else [G @ x <= h]
        return cp.Problem(cp.Minimize(c @ x), constraints).solve(solver=cp.CLARABEL)

    calls = {"given": partial(ours, inside), "found": partial(ours, None), "cvxpy": with_cvxpy}
    values = [call() for call in calls.values()]
    if np.ptp(values) > 1e-6:
        raise SystemExit(f"the optimal values differ: {values}")
    times = best_times(calls, ROUNDS)
    ratios = (f"**{times[name] / times['cvxpy']:.1f}**" for name in ("given", "found"))
    return [f"{d}, {m}, {p}", *map(duration, times.values()), *ratios]


def rows() -> Iterator[list[str]]:
    yield ["d, m, p", "From `x0`", "With phase I", "cvxpy", "From `x0` ÷ cvxpy", "Phase I ÷ cvxpy"]
    for size in (4, 8, 0), (30, 60, 0), (100, 200, 0), (100, 200, 30), (300, 600, 0):
        yield linear_programme(*size)


if __name__ == "__main__":
    with threadpool_limits(1):
        print_table("Linear programmes", rows())

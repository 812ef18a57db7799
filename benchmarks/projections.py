"""Time reference/ beside its peers, and print the Markdown tables of docs/benchmarks.md.

Run from the repository's root, with the `bench` extra installed:
python -m benchmarks.projections
"""

import argparse
import platform
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version

import copt.constraint
import cvxpy as cp
import numpy as np
import ot.utils
import spgl1
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

import reference
from benchmarks.timing import best_times, duration, print_table

Array = NDArray[np.float64]
Projection = Callable[[Array], Array]
Row = list[str]

CVXPY_LIMIT = 10_000  # coordinates; it is far behind already, and would dominate the run
AGREEMENT = 1e-9  # a peer's time counts only if its answer is this close to ours


def textbook_simplex(v: Array) -> Array:
    u = np.sort(v)[..., ::-1]
    theta = (u.cumsum(axis=-1) - 1) / np.arange(1, v.shape[-1] + 1)
    if v.ndim == 1:
        return np.maximum(v - theta[np.count_nonzero(u > theta) - 1], 0)
    p = np.count_nonzero(u > theta, axis=-1, keepdims=True)
    return np.maximum(v - np.take_along_axis(theta, p - 1, axis=-1), 0)


def through_simplex(simplex: Projection) -> Projection:
    """The l1 projection by Corollary 4.8, for a peer that has only the simplex."""

    def project(v: Array) -> Array:
        sizes = np.abs(v)
        if v.ndim == 1:
            return v if sizes.sum() <= 1 else np.copysign(simplex(sizes), v)
        return np.where(sizes.sum(axis=-1, keepdims=True) <= 1, v, np.copysign(simplex(sizes), v))

    return project


def row_by_row(project: Projection) -> Projection:
    return lambda v: project(v) if v.ndim == 1 else np.array([project(row) for row in v])


def pot_simplex(v: Array) -> Array:
    return ot.utils.proj_simplex(v.T).T


def cvxpy_projection(set_name: str, d: int) -> Projection:
    """A parametrised problem, so that compiling it is not timed."""
    x, v = cp.Variable(d), cp.Parameter(d)
    constraints = [x >= 0, cp.sum(x) == 1] if set_name == "simplex" else [cp.norm1(x) <= 1]
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x) / 2 - v @ x), constraints)

    def project(point: Array) -> Array:
        v.value = point
        problem.solve(solver=cp.CLARABEL)
        return x.value

    return project


OURS = {"simplex": reference.project_simplex, "l1 ball": reference.project_l1_ball}
PEERS: dict[str, dict[str, Projection]] = {
    "simplex": {
        "textbook": textbook_simplex,
        "POT": pot_simplex,
        "copt": row_by_row(copt.constraint.euclidean_proj_simplex),
    },
    "l1 ball": {
        "textbook": through_simplex(textbook_simplex),
        "POT": through_simplex(pot_simplex),
        "copt": row_by_row(copt.constraint.euclidean_proj_l1ball),
        "spgl1": row_by_row(lambda v: spgl1.oneprojector(v, 1.0, 1.0)),
    },
}
COLUMNS = ["textbook", "POT", "copt", "spgl1", "cvxpy"]


def draw(kind: str, shape: int | tuple[int, int]) -> Array:
    rng = np.random.default_rng(0)
    if kind == "normal":
        return rng.standard_normal(shape)
    if kind == "uniform":
        return rng.random(shape)
    # Uniform on (0, w) keeps the fraction sqrt(2/(wd)) of its coordinates.
    fraction = {"99% support": 0.99, "half support": 0.5}[kind]
    v = rng.random(shape)
    return v * 2 / (v.shape[-1] * fraction**2)


def against_peers(rounds: int) -> Iterator[Row]:
    cases = [
        ("d = 1e6, normal", draw("normal", 10**6)),
        ("d = 1e6, uniform", draw("uniform", 10**6)),
        ("d = 1e6, 99% support", draw("99% support", 10**6)),
        ("d = 1e6, half support", draw("half support", 10**6)),
        ("1e4 × 100, normal", draw("normal", (10**4, 100))),
        ("1e4 × 100, uniform", draw("uniform", (10**4, 100))),
        ("1e4 × 100, 99% support", draw("99% support", (10**4, 100))),
        ("d = 1e4, normal", draw("normal", 10**4)),
        ("d = 1000, normal", draw("normal", 1000)),
        ("d = 100, normal", draw("normal", 100)),
        ("d = 100, 99% support", draw("99% support", 100)),
        ("d = 10, normal", draw("normal", 10)),
    ]
    yield ["Set", "Input", "reference", *COLUMNS, "Fastest peer ÷ reference"]
    for set_name, ours in OURS.items():
        for label, v in cases:
            peers = dict(PEERS[set_name])
            if v.size <= CVXPY_LIMIT:
                peers["cvxpy"] = cvxpy_projection(set_name, v.size)
            for name, peer in peers.items():
                error = np.abs(peer(v) - ours(v)).max()
                if error > (1e-3 if name == "cvxpy" else AGREEMENT):
                    raise SystemExit(f"{name} differs by {error:.1e} on the {set_name}, {label}")
            contenders = {"reference": ours, **peers}
            times = best_times({name: partial(f, v) for name, f in contenders.items()}, rounds)
            ratio = min(times[name] for name in peers) / times["reference"]
            cells = [duration(times[n]) if n in times else "–" for n in ["reference", *COLUMNS]]
            yield [set_name, label, *cells, f"**{ratio:.1f}**"]


def peak_bytes(call: Callable[[], object]) -> int:
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def growth(rounds: int) -> Iterator[Row]:
    exponents = range(4, 8)
    yield ["Set", "Input", *(f"d = 1e{k}" for k in exponents)]
    for set_name, ours in OURS.items():
        for kind in ["normal", "uniform", "99% support", "half support"]:
            row = [set_name, kind]
            for k in exponents:
                call = partial(ours, draw(kind, 10**k))
                seconds = best_times({"": call}, rounds)[""]
                row.append(f"{seconds * 1e9 / 10**k:.1f} ns, {peak_bytes(call) / 10**k:.0f} B")
            yield row


def factorising_once(rounds: int) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    v, A, b = rng.standard_normal(300), rng.standard_normal((100, 300)), rng.standard_normal(100)
    Q = A.T @ A + np.eye(300)
    yield ["Set", "Factorising each time", "`project_*` again", "A projector"]
    for label, project, projector, data in [
        ("affine, 100 × 300", reference.project_affine, reference.affine_projector, (A, b)),
        ("ellipsoid, d = 300", reference.project_ellipsoid, reference.ellipsoid_projector, (Q,)),
    ]:
        calls = {
            "each time": lambda projector=projector, data=data: projector(*data)(v),
            "again": partial(project, v, *data),
            "projector": partial(projector(*data), v),
        }
        yield [label, *map(duration, best_times(calls, rounds).values())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7, help="timings to take the best of")
    rounds = parser.parse_args().rounds
    packages = ", ".join(f"{p} {version(p)}" for p in ["numpy", "POT", "copt", "spgl1", "cvxpy"])
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    print(f"{system}, {packages}. Best of {rounds}.")
    with threadpool_limits(1):
        print_table("Against the peers", against_peers(rounds))
        print_table("Time and peak memory per coordinate", growth(rounds))
        print_table("One step of a descent loop", factorising_once(rounds))


if __name__ == "__main__":
    main()

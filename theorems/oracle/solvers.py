"""Questions as a cvxpy problem. Their variables stand end to end, and their costs are added."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from scipy import sparse

from theorems.instances.objectives import Quadratic
from theorems.instances.programs import Program
from theorems.instances.sets import Constraints
from theorems.oracle import questions


def _clarabel(tolerance: float, **options: Any) -> dict[str, Any]:
    limits = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
    return {"solver": "CLARABEL", **limits, **options}


# An interior-point method is off by 1e-4 on ties, where OSQP run to this tolerance is not.
_POLYHEDRAL = (
    {"solver": "OSQP", "eps_abs": 1e-12, "eps_rel": 1e-12, "polishing": False},
    _clarabel(1e-13),
)
_CONIC = (
    _clarabel(1e-13, max_iter=50),
    _clarabel(1e-11, max_step_fraction=0.8),
    {"solver": "SCS", "eps": 1e-11, "max_iters": 20_000},
)


class _Stack(NamedTuple):
    cost: Any
    constraints: list[Any]
    candidates: Callable[[], Sequence[Any]]  # one for each question, once it is solved
    attempts: Sequence[dict[str, Any]] = _CONIC


def candidates(alike: Sequence[questions.Question]) -> Iterator[Sequence[Any]]:
    """From each solver worth trying, a candidate for each of these questions of one sort."""
    stack = _STACKS[type(alike[0])](alike)
    problem = cp.Problem(cp.Minimize(stack.cost), stack.constraints)
    for options in stack.attempts:
        try:
            # A solver's opinion of its own accuracy is beside the point: the certificate decides.
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                problem.solve(warm_start=False, **options)
        except cp.SolverError:
            continue
        if problem.variables()[0].value is not None:
            yield stack.candidates()


def _starts(lengths: Sequence[int]) -> Any:
    return np.cumsum([0, *lengths])


def _split(vector: Any, lengths: Sequence[int]) -> list[Any]:
    ends = _starts(lengths).tolist()
    return [vector[start:end] for start, end in pairwise(ends)]


def _matrix(pieces: Sequence[tuple[Any, Any]], width: int) -> Any:
    """Rows of dense blocks, each given with the first column of each of its copies."""
    entries, columns, lengths = [], [], []
    for block, firsts in pieces:
        shape = (len(firsts), *block.shape)
        entries.append((block + np.zeros(shape)).ravel())
        columns.append((firsts[:, None, None] + np.zeros(shape, int) + np.arange(shape[2])).ravel())
        lengths += [shape[2]] * (shape[0] * shape[1])
    stored = np.concatenate(entries), np.concatenate(columns), _starts(lengths)
    matrix = sparse.csr_matrix(stored, (len(lengths), width))
    matrix.eliminate_zeros()
    return matrix


def _diagonal(blocks: Sequence[Any]) -> Any:
    firsts = _starts([block.shape[1] for block in blocks])
    return _matrix(list(zip(blocks, firsts[:-1, None], strict=True)), firsts[-1])


class _Block(NamedTuple):
    """Points of one set, each measured in units of its entry in the column `scales`."""

    of: Constraints
    d: int
    scales: Any = np.ones((1, 1))


def _inside(x: Any, blocks: Sequence[_Block]) -> list[Any]:
    """That each block of x lies in its set."""
    tallest = max((block.d for block in blocks if block.of.ball), default=0)
    lower, upper = np.empty(x.size), np.empty(x.size)
    rows: dict[str, list[tuple[Any, Any]]] = {"equations": [], "l1": [], "ball": []}
    sides: dict[str, list[Any]] = {kind: [] for kind in rows}
    start = 0
    for of, d, scales in blocks:
        end = start + len(scales) * d
        lower[start:end].reshape(-1, d)[:] = of.lower / scales
        upper[start:end].reshape(-1, d)[:] = of.upper / scales
        own = {"equations": of.equations} if of.equations else {}
        if of.l1_radius is not None:
            own["l1"] = np.ones((1, d)), np.array([of.l1_radius])
        if of.ball:  # Rows of zeros make the cones alike, so that they are one constraint.
            root = np.vstack([of.ball[0], np.zeros((tallest - d, d))])
            own["ball"] = root, np.append(root @ of.ball[1], of.ball[2])
        for kind, (block, side) in own.items():
            rows[kind].append((block, np.arange(start, end, d)))
            sides[kind].append((side / scales).ravel())
        start = end

    found = []
    if len(at := np.flatnonzero(lower > -np.inf)):
        found.append(x[at] >= lower[at])
    if len(at := np.flatnonzero(upper < np.inf)):
        found.append(x[at] <= upper[at])
    if rows["equations"]:
        found.append(_matrix(rows["equations"], x.size) @ x == np.concatenate(sides["equations"]))
    if rows["l1"]:
        sums = _matrix(rows["l1"], x.size)
        found.append(sums[:, sums.indices] @ cp.abs(x[sums.indices]) <= np.concatenate(sides["l1"]))
    if rows["ball"]:
        centres, radii = np.hsplit(
            np.concatenate(sides["ball"]).reshape(-1, tallest + 1), [tallest]
        )
        offsets = _matrix(rows["ball"], x.size) @ x - centres.ravel()
        found.append(cp.SOC(radii.ravel(), cp.reshape(offsets, centres.T.shape, order="F")))
    return found


def _nearest(asked: Sequence[questions.Nearest]) -> _Stack:
    v = np.concatenate([(q.points / q.scales).ravel() for q in asked])
    x = cp.Variable(len(v))
    blocks = [_Block(q.region.constraints, q.points.shape[1], q.scales) for q in asked]

    def found() -> list[Any]:
        parts = zip(asked, _split(x.value, [q.points.size for q in asked]), strict=True)
        return [q.scales * part.reshape(q.points.shape) for q, part in parts]

    cost = cp.sum_squares(x) / 2 - v @ x  # |x - v|^2 / 2, less its constant term
    return _Stack(cost, _inside(x, blocks), found, _POLYHEDRAL if asked[0].sort else _CONIC)


_ENTRYWISE = {
    "square": lambda r: cp.sum_squares(r) / 2,
    "logistic": lambda r: cp.sum(cp.logistic(r)),
    "huber": lambda r: cp.sum(cp.huber(r)) / 2,
    "absolute": cp.norm1,
    "log": lambda r: -cp.sum(cp.log(r)),
}
_JOINT = {"log_sum_exp": cp.log_sum_exp, "maximum": cp.max}


def _loss(name: str, r: Any, lengths: Sequence[int]) -> Any:
    if name in _ENTRYWISE:
        return _ENTRYWISE[name](r)
    total, firsts = 0.0, _starts(lengths)[:-1]
    for length in sorted(set(lengths)):
        at = firsts[np.array(lengths) == length, None] + np.arange(length)
        total += cp.sum(_JOINT[name](cp.reshape(r[at.ravel()], at.T.shape, order="F"), axis=0))
    return total


def _minimum(asked: Sequence[questions.Minimum]) -> _Stack:
    """A candidate is a minimiser, with the dual variables of the loss and of the l1 penalty."""
    matrices, shifts, tilts = zip(*(q.objective.arrays for q in asked), strict=True)
    heights, widths = list(map(len, shifts)), list(map(len, tilts))
    x, r = cp.Variable(sum(widths)), cp.Variable(sum(heights))
    ridge, l1 = np.repeat([(q.objective.ridge, q.objective.l1) for q in asked], widths, axis=0).T
    links = [_diagonal(matrices) @ x - np.concatenate(shifts) == r]
    cost = _loss(asked[0].objective.loss, r, heights) + np.concatenate(tilts) @ x
    if ridge.any():
        cost += ridge / 2 @ cp.square(x)
    if l1.any():
        scaled = cp.Variable(x.size)
        cost += cp.norm1(scaled)
        links.append(cp.multiply(l1, x) == scaled)

    def fenced(q: questions.Minimum) -> Constraints:
        """Where the minimisers form a ray, rounding could tip the problem into unbounded."""
        of, reach = q.region.constraints, q.reach if q.region.diameter == np.inf else np.inf
        return of._replace(lower=np.maximum(of.lower, -reach), upper=np.minimum(of.upper, reach))

    def found() -> list[Any]:
        signs = l1 * links[1].dual_value if l1.any() else l1
        duals = zip(_split(links[0].dual_value, heights), _split(signs, widths), strict=True)
        return list(zip(_split(x.value, widths), duals, strict=True))

    blocks = list(map(_Block, map(fenced, asked), widths))
    return _Stack(cost, [*links, *_inside(x, blocks)], found)


def _values(x: Any, functions: Sequence[Sequence[Quadratic]]) -> Any:
    """The vector of every program's functions."""
    values = _diagonal([np.array([g.c for g in own]) for own in functions]) @ x
    values += np.array([g.constant for own in functions for g in own])
    if not any(g.Q for own in functions for g in own):
        return values
    roots = _diagonal([np.vstack([g.root for g in own]) for own in functions])
    halves = _diagonal([np.full((1, len(g.root)), 0.5) for own in functions for g in own])
    return values + halves @ cp.square(roots @ x)


def _parts(programs: Sequence[Program]) -> tuple[Any, Any, list[Any], Callable[[], list[Any]]]:
    """The sum of the objectives, the vector of every g_j, the equalities, and the points found."""
    widths = [len(program.x0) for program in programs]
    x = cp.Variable(sum(widths))
    cost = np.concatenate([program.objective.c for program in programs]) @ x
    if any(program.objective.Q for program in programs):
        curvature = _diagonal([program.objective.arrays[0] / 2 for program in programs])
        cost += cp.quad_form(x, curvature, assume_PSD=True)
    A, b = zip(*(program.equalities for program in programs), strict=True)
    equalities = [_diagonal(A) @ x == np.concatenate(b)] if any(map(len, b)) else []
    values = _values(x, [program.constraints for program in programs])
    return cost, values, equalities, lambda: _split(x.value, widths)


def _optimum(asked: Sequence[questions.Optimum]) -> _Stack:
    """A candidate is a minimiser, with the inequalities' multipliers."""
    cost, values, equalities, points = _parts([q.program for q in asked])
    inequalities, counts = values <= 0, [len(q.program.constraints) for q in asked]
    return _Stack(
        cost,
        [inequalities, *equalities],
        lambda: list(zip(points(), _split(inequalities.dual_value, counts), strict=True)),
    )


def _centring(barrier: Callable[[Any], Any]) -> Callable[[Sequence[Any]], _Stack]:
    def stack(asked: Sequence[questions.CentralPoint | questions.InverseCentralValue]) -> _Stack:
        cost, values, equalities, points = _parts([q.program for q in asked])
        weights = np.array([1 / q.tau for q in asked for _ in q.program.constraints])
        return _Stack(cost + weights @ barrier(-values), equalities, points)

    return stack


_STACKS: dict[type, Callable[[Any], _Stack]] = {
    questions.Nearest: _nearest,
    questions.Minimum: _minimum,
    questions.Optimum: _optimum,
    questions.CentralPoint: _centring(lambda slack: -cp.log(slack)),
    questions.InverseCentralValue: _centring(cp.inv_pos),
}

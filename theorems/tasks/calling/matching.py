"""The ways in which a function's parameters could stand for a task's, the likeliest first."""

from collections.abc import Iterator
from itertools import chain, islice, permutations, zip_longest

from theorems.tasks.calling.declared import Parameter
from theorems.tasks.calling.reading import DIMENSION, NEGLIGIBLE, OBJECTIVE, Reading, Signature

__all__ = ["Unsupported", "is_radius_name", "readings"]

MOST_READINGS = 24

_COUNTS = (
    "n_iter n_iters niter num_iter num_iters max_iter max_iters maxiter maxit max_it iters "
    "iterations n_iterations num_iterations max_iterations itmax"
)
_TOLERANCES = "tolerance tol eps epsilon atol precision"
_GRADIENTS = "grad gradient grad_f gradf f_grad df fp fprime jac nabla_f"

# Other names in common use, consulted only to tell in which order the arguments come.
_SYNONYMS = {
    "radius": "r z s a b c t rad tau total mass budget bound scale",
    "center": "centre c xc x_c x0",
    "lower": "l lo low lb a lower_bound x_min xmin",
    "upper": "hi high ub u b upper_bound x_max xmax",
    "grad": _GRADIENTS,
    "subgradient": f"subgrad {_GRADIENTS}",
    "project": "proj projection projector",
    "x0": "x x_0 x_init start x_start v0 w0",
    "step": "gamma lr eta alpha step_size stepsize learning_rate",
    "steps": f"T n_steps num_steps max_steps {_COUNTS}",
    "step_sizes": "alphas stepsizes",
    "weight": "lam lambda_ lmbda",
    "objective": "f f0 func fun",
    "value": "f f0 func fun objective",
    "gradient": _GRADIENTS,
    "hessian": "hess hess_f hessf f_hess d2f ddf fpp",
    "tau": "t",
    "tau0": "t0 t tau t_init",
    "growth": "mu",
    "tolerance": _TOLERANCES,
    "max_steps": _COUNTS,
    "x": "point",
}

_POINTS = ("x", "vec", "vector", "point", "y", "u", "w")  # the likeliest first
_DIMENSIONS = ("dim", "dimension", "d", "n", "ndim", "n_features")
# A parameter with one of these names tunes the author's algorithm, and gets nothing by its place.
_TUNING = f"axis verbose debug plot seed rng dtype callback {_TOLERANCES} {_COUNTS}".split()
_MATRICES_AND_VECTORS = ("Q", "P", "A", "b", "c", "p", "q")


class Unsupported(TypeError):
    """The function cannot be called with the arguments that its task has."""


def is_radius_name(name: str) -> bool:
    return "radius" in name.lower() or name.lower() in _SYNONYMS["radius"].split()


def readings(signature: Signature, theirs: list[Parameter] | None) -> list[Reading]:
    """At least one. Raises Unsupported, with a text that completes "it ...", if there is none."""
    ours = signature.parameters
    if theirs is None:
        return [Reading(signature, tuple((Parameter(o, False, None, True), o) for o in ours))]
    layouts = [ours]
    if "objective" in ours:
        apart = (*OBJECTIVE, *(our for our in ours if our != "objective"))
        layouts = [apart] if "hessian" in _by_name(apart, theirs, {}) else [ours, apart]
    ways = [
        [
            _reading(signature, layout, theirs, *pairing)
            for pairing in _pairings(signature, layout, theirs, _by_name(layout, theirs, start))
        ]
        for layout in layouts
        for start in _starts(layout, theirs)
    ]
    # The likeliest of each way comes before the second of any.
    attempts = [attempt for row in zip_longest(*ways) for attempt in row if attempt]
    if found := [attempt for attempt in attempts if isinstance(attempt, Reading)]:
        return found[:MOST_READINGS]
    raise Unsupported(attempts[0])


def _starts(ours: tuple[str, ...], theirs: list[Parameter]) -> list[dict[str, Parameter]]:
    """The parameters that could be a projection's point, if none is called v."""
    if ours[0] != "v" or not theirs or any(p.name == "v" for p in theirs):
        return [{}]
    first = _point(ours, theirs)
    others = [p for p in theirs if p.required and p != first and p.name not in ours]
    return [{"v": p} for p in [first, *others * (first.name not in _POINTS)]]


def _point(ours: tuple[str, ...], theirs: list[Parameter]) -> Parameter:
    """It comes first unless a name says otherwise."""
    free = [p for p in theirs if p.name not in ours] or theirs
    required = {p.name: p for p in free if p.required}
    if free[0].name not in _POINTS:
        # These letters also name a box's upper bound, and the right side of Ax = y.
        required.pop("u" if "upper" in ours else "y" if "b" in ours else "", None)
        return next((required[letter] for letter in _POINTS if letter in required), free[0])
    return required.get("x", free[0]) if "b" in ours else free[0]


def _could_be_radius(parameter: Parameter) -> bool:
    return parameter.required or (parameter.default or 0) >= 1e-3


def _by_name(
    ours: tuple[str, ...], theirs: list[Parameter], start: dict[str, Parameter]
) -> dict[str, Parameter]:
    pairs, left = dict(start), {p.name: p for p in theirs if p not in start.values()}
    pairs |= {our: left.pop(our) for our in ours if our in left}
    for our in sorted(ours, key=lambda our: our == "radius"):  # c is sooner a centre
        names = our, *_SYNONYMS.get(our, "").split()
        found = [p for p in left.values() if p.name in names or p.name.lower() in names]
        found = [p for p in found if p.name != "X"]  # a matrix of data, and never the point
        if our == "radius":
            found = [p for p in left.values() if is_radius_name(p.name) and _could_be_radius(p)]
        if our not in pairs and len(found) == 1:
            pairs[our] = left.pop(found[0].name)
    return pairs


def _pairings(
    signature: Signature,
    ours: tuple[str, ...],
    theirs: list[Parameter],
    named: dict[str, Parameter],
) -> Iterator[tuple[dict[str, Parameter], tuple[str, ...]]]:
    """With the unnamed by their places; then with those left out, or in other orders."""
    unnamed = [our for our in ours if our not in named]
    spare = [
        p
        for p in theirs
        if p not in named.values()
        and (p.required or p.name.lower() not in _TUNING)
        and not ("radius" in unnamed and p.name.lower() in (*_DIMENSIONS, *_TUNING))
    ]
    guessed = tuple(p.name for p in spare) if unnamed else ()
    needed = [our for our in unnamed if our not in signature.optional]
    required = [p for p in spare if p.required]
    as_declared = [zip(unnamed, spare, strict=False), zip(needed, required, strict=False)]
    if unnamed[:1] == ["radius"] and spare and not _could_be_radius(spare[0]):
        as_declared.reverse()
    count = min(len(unnamed), len(spare))
    reordered = (
        zip(our, their, strict=True)
        for their in permutations(spare, count)
        for our in permutations(unnamed, count)
    )
    seen = []
    for pairs in map(dict, islice(chain(as_declared, reordered), 5 * MOST_READINGS)):
        if pairs not in seen:
            seen.append(pairs)
            yield named | pairs, guessed


def _reading(
    signature: Signature,
    ours: tuple[str, ...],
    theirs: list[Parameter],
    pairs: dict[str, Parameter],
    guessed: tuple[str, ...],
) -> Reading | str:
    """Or else why this pairing will not do."""
    for our in ("objective", "constraints", "grad", "subgradient", *OBJECTIVE):
        if our in pairs and pairs[our].name in _MATRICES_AND_VECTORS:
            return f"takes data ({pairs[our].name}) where the task passes functions"
    lacks = [our for our in ours if our not in pairs]
    if missing := [our for our in lacks if our not in signature.optional]:
        return f"has no parameter for {', '.join(missing)}"
    gets = {parameter: our for our, parameter in pairs.items()}
    for parameter in theirs:
        if parameter.required and parameter not in gets:
            if parameter.name.lower() in (*_DIMENSIONS, "size", "length") and ours[0] == "v":
                gets[parameter] = DIMENSION
            elif parameter.name.lower() in _TOLERANCES.split() and "steps" in ours:
                gets[parameter] = NEGLIGIBLE
            else:
                return f"needs {parameter.name}, which the task does not give"
    slots = tuple((parameter, gets[parameter]) for parameter in theirs if parameter in gets)
    return Reading(signature, slots, frozenset(lacks), guessed)

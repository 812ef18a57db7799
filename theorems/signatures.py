"""The functions that can be put under test, and how to call one however its author declared it.

Standard library only, so that it can run inside a student's process.
"""

import inspect
from collections.abc import Callable
from typing import Any

__all__ = ["PARAMETERS", "Unsupported", "adapt"]

_NEWTON = ("objective", "A", "b", "x0", "alpha", "beta", "tolerance", "max_steps")
_BARRIER = ("objective", "constraints", "x0")

PARAMETERS: dict[str, tuple[str, ...]] = {
    "project_simplex": ("v", "radius"),
    "project_l1_ball": ("v", "radius"),
    "project_l2_ball": ("v", "radius", "center"),
    "project_box": ("v", "lower", "upper"),
    "project_nonnegative": ("v",),
    "project_affine": ("v", "A", "b"),
    "project_ellipsoid": ("v", "Q"),
    "projected_gradient": ("grad", "project", "x0", "step", "steps"),
    "projected_subgradient": ("subgradient", "project", "x0", "step_sizes"),
    "online_gradient_descent": ("subgradient", "project", "x0", "step_sizes"),
    "lasso_subgradient": ("x", "A", "b", "weight"),
    "solve_equality_qp": ("Q", "c", "A", "b"),
    "newton_equality": _NEWTON,
    "newton_infeasible_start": _NEWTON,
    "log_barrier": ("constraints", "x"),
    "inverse_barrier": ("constraints", "x"),
    "central_point": (*_BARRIER, "tau", "A", "b"),
    "barrier_method": (*_BARRIER, "A", "b", "tau0", "growth", "tolerance"),
}

_COUNTS = "n_iter n_iters niter num_iter num_iters max_iter max_iters maxiter iters iterations"

# Other names in common use, consulted only to tell in which order the arguments come.
_SYNONYMS = {
    "radius": "r z s a rad tau",
    "center": "centre c xc x_c",
    "lower": "l lo low lb",
    "upper": "hi high ub u",
    "grad": "gradient grad_f gradf df",
    "subgradient": "subgrad grad gradient",
    "project": "proj projection projector",
    "x0": "x_0 x_init start",
    "step": "gamma lr eta alpha step_size stepsize learning_rate",
    "steps": f"T n_steps num_steps {_COUNTS}",
    "step_sizes": "alphas stepsizes",
    "weight": "lam lambda_ lmbda",
    "tolerance": "tol eps epsilon",
    "max_steps": _COUNTS,
    "x": "point",
}

_POINT = ("x", "vec", "vector", "point", "y", "u", "w")  # the likeliest first

# A parameter with one of these names tunes the author's algorithm: it is never the radius.
_TUNING = {"tol", "tolerance", "eps", "epsilon", "axis", "verbose", "seed", "rng", *_COUNTS.split()}

_OPTIONAL = {"radius", "center", "tolerance", "max_steps"}


class Unsupported(TypeError):
    """The function cannot be called with the arguments that its task has."""


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter] | None:
    """The named parameters, or None if the function takes whatever it is given."""
    try:
        found = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None
    if any(p.kind is p.VAR_POSITIONAL for p in found):
        return None
    return [p for p in found if p.kind is not p.VAR_KEYWORD]


def _point(name: str, theirs: list[inspect.Parameter]) -> inspect.Parameter:
    """A projection's point, if it is not called v. It comes first unless a name says otherwise."""
    free = [p for p in theirs if p.name not in PARAMETERS[name]] or theirs
    required = {p.name: p for p in free if p.default is p.empty}
    if free[0].name not in _POINT:
        # These letters also name a box's upper bound, and the right side of Ax = y.
        required.pop({"project_box": "u", "project_affine": "y"}.get(name, ""), None)
        return next((required[letter] for letter in _POINT if letter in required), free[0])
    return required.get("x", free[0]) if name == "project_affine" else free[0]


def _match(name: str, theirs: list[inspect.Parameter]) -> dict[str, inspect.Parameter]:
    """Pair our parameters with theirs: by name, then by synonym, then by position."""
    ours = PARAMETERS[name]
    left = {p.name: p for p in theirs}
    pairs = {}
    if ours[0] == "v" and "v" not in left and theirs:
        pairs["v"] = left.pop(_point(name, theirs).name)
    pairs |= {our: left.pop(our) for our in ours if our in left}
    for our in ours:
        synonyms = _SYNONYMS.get(our, "").split()
        found = [their for their in left if their in synonyms or their.lower() in (our, *synonyms)]
        if our not in pairs and len(found) == 1:
            pairs[our] = left.pop(found[0])
    rest = [p for p in left.values() if p.default is p.empty or p.name.lower() not in _TUNING]
    pairs.update(zip((our for our in ours if our not in pairs), rest, strict=False))
    return pairs


def _length(value: Any) -> int | None:
    try:
        return len(value)
    except TypeError:
        return None


def adapt(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, taking the positional arguments of `PARAMETERS[name]`.

    A projection written for the unit set at the origin serves for any radius and centre,
    by scaling and shifting (Fact 4.6).
    """
    theirs = _parameters(function)
    if theirs is None:
        return function
    pairs = _match(name, theirs)
    # The barrier method's tolerance decides how many points it returns.
    optional = _OPTIONAL - {"tolerance"} if name == "barrier_method" else _OPTIONAL

    def call(*arguments: Any) -> Any:
        given = dict(zip(PARAMETERS[name], arguments, strict=False))
        absent = {our: value for our, value in given.items() if our not in pairs}
        needed = [our for our, value in absent.items() if not (our in optional or value is None)]
        if needed:
            raise Unsupported(
                f"{name} has no parameter for {', '.join(needed)}: "
                f"it should be {name}({', '.join(PARAMETERS[name])})"
            )
        center, radius = absent.get("center"), absent.get("radius", 1.0)
        if center is None and radius == 1:
            return invoke(given)
        shift = 0.0 if center is None else center
        if radius == 0:
            return 0.0 * given["v"] + shift
        unit = invoke(given | {"v": (given["v"] - shift) / radius})
        if isinstance(unit, tuple):  # the point may come with its threshold, or a count of steps
            unit = next((part for part in unit if _length(part) == len(given["v"])), unit)
        if _length(unit) != len(given["v"]):
            return unit  # No point at all, and arithmetic would disguise that.
        # Adding to an array of zeros turns a returned list into an array.
        return (0.0 * given["v"] + unit) * radius + shift

    def invoke(given: dict[str, Any]) -> Any:
        values = {pairs[our].name: value for our, value in given.items() if our in pairs}
        if "center" in pairs and given.get("center") is None:
            center = pairs["center"]
            values[center.name] = (
                0.0 * given["v"] if center.default is center.empty else center.default
            )
        unnamed = [p.name for p in theirs if p.kind is p.POSITIONAL_ONLY and p.name in values]
        return function(*[values.pop(their) for their in unnamed], **values)

    return call

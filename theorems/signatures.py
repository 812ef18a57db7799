"""The functions that can be put under test, and how to call one however its author declared it.

Standard library only, so that it can run inside a student's process.
"""

import inspect
from collections.abc import Callable
from typing import Any

__all__ = ["PARAMETERS", "Unsupported", "adapt", "missing_parameters"]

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

# Other names in common use, consulted only to tell in which order the arguments come.
_SYNONYMS = {
    "v": "x y u w vec vector point",
    "radius": "r z s a rad tau",
    "center": "centre c xc x_c",
    "lower": "l lo low lb",
    "upper": "hi high ub",
    "grad": "gradient grad_f gradf df",
    "subgradient": "subgrad grad gradient",
    "project": "proj projection projector",
    "x0": "x_0 x_init start",
    "step": "gamma lr eta alpha step_size stepsize learning_rate",
    "steps": "T n_steps num_steps n_iter n_iters max_iter max_iters iters iterations",
    "step_sizes": "alphas stepsizes",
    "weight": "lam lambda_ lmbda",
    "tolerance": "tol",
    "max_steps": "max_iter max_iters",
}

# A parameter with one of these names tunes the author's algorithm: it is never the radius.
_TUNING = {"tol", "tolerance", "eps", "epsilon", "max_iter", "max_iters", "axis", "verbose"}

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


def _match(name: str, theirs: list[inspect.Parameter]) -> dict[str, inspect.Parameter]:
    """Pair our parameters with theirs: by name, then by synonym, then by position."""
    ours = PARAMETERS[name]
    left = {p.name: p for p in theirs}
    pairs = {our: left.pop(our) for our in ours if our in left}
    for our in ours:
        synonyms = _SYNONYMS.get(our, "").split()
        found = [their for their in left if their in synonyms or their.lower() in (our, *synonyms)]
        if our not in pairs and len(found) == 1:
            pairs[our] = left.pop(found[0])
    # A letter such as z may name the point as well as the radius. The point is never optional
    # and comes first unless its own name says otherwise.
    if ours[0] == "v" and "v" not in pairs and theirs:
        pairs = {our: their for our, their in pairs.items() if their is not theirs[0]}
        pairs["v"] = theirs[0]
    taken = {their.name for their in pairs.values()}
    rest = [
        p
        for p in theirs
        if p.name not in taken and (p.default is p.empty or p.name.lower() not in _TUNING)
    ]
    pairs.update(zip((our for our in ours if our not in pairs), rest, strict=False))
    return pairs


def missing_parameters(name: str, function: Callable[..., Any]) -> tuple[str, ...]:
    """The task's parameters that the function does not declare."""
    theirs = _parameters(function)
    if theirs is None:
        return ()
    pairs = _match(name, theirs)
    return tuple(our for our in PARAMETERS[name] if our not in pairs)


def adapt(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, taking the positional arguments of `PARAMETERS[name]`.

    A projection written for the unit set at the origin serves for any radius and centre,
    by scaling and shifting (Fact 4.6).
    """
    theirs = _parameters(function)
    if theirs is None:
        return function
    pairs = _match(name, theirs)

    def call(*arguments: Any) -> Any:
        given = dict(zip(PARAMETERS[name], arguments, strict=False))
        absent = {our: value for our, value in given.items() if our not in pairs}
        needed = [our for our, value in absent.items() if not (our in _OPTIONAL or value is None)]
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

"""Error against bound for each rate. Both are the two sides of the claim's own statement."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from theorems.book.drawing import BLUE, INK, RED, Picture, panel
from theorems.claim import Claim
from theorems.implementation import Implementation
from theorems.instances.choices import frozen
from theorems.instances.descent import Descent
from theorems.instances.family import Instance, Observation
from theorems.instances.objectives import Objective
from theorems.instances.sets import L2Ball, Orthant
from theorems.instances.subgradient import Lasso, Online, Schedule, Subgradient
from theorems.instances.worst_cases import Problem, feint, parabola, pyramid, ramp, staircase
from theorems.oracle import Oracle

__all__ = ["RATES", "Rate", "rate_picture"]

_D, _MU, _STEPS = 10, 0.2, 16
_HORIZONS = (1, 2, 4, 8, 16, 32, 64)


def _random(*shape: int) -> Any:
    return np.random.default_rng(0).normal(size=shape)


def _typical(loss: str, gain: float, ridge: float = 0.0) -> Problem:
    """A seeded problem on the unit ball, from its centre, with a minimiser planted on its rim."""
    A = _random(_D, _D)
    A *= gain / np.linalg.norm(A, 2)
    best = np.full(_D, _D**-0.5)
    objective = Objective(loss, frozen(A), frozen(A @ best), frozen(0 * best), ridge)
    return objective, L2Ball(_D), frozen(0 * best), frozen(best)


def _kinked() -> Problem:
    """Least absolute deviations, with subgradients no longer than 1."""
    return _typical("absolute", _D**-0.5)


def _kinked_and_curved() -> Problem:
    """The same with μ = 1, on a ball so small that the subgradients are still no longer than 1."""
    objective, _, zeros, rim = _typical("absolute", 0.5 * _D**-0.5, ridge=1.0)
    return replace(objective, b=zeros), L2Ball(_D, 0.5), frozen(0.5 * np.array(rim)), zeros


def _curved() -> Problem:
    objective, region, start, best = _typical("square", (1 - _MU) ** 0.5, _MU)
    return objective.with_slope(np.array(best), np.zeros(_D)), region, start, best


def _lipschitz(problem: Problem, T: int) -> Descent:
    return Descent(*problem, T**-0.5, T, R=1.0, B=1.0)


def _smooth(problem: Problem, T: int, step: float = 1.0, mu: float | None = None) -> Descent:
    return Descent(*problem, step, T, L=1.0, mu=mu)


def _random_losses(rule: str, T: int) -> Online:
    directions = _random(T + 2, 2)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return Online(L2Ball(2, 0.5), (0.0, 0.0), "linear", frozen(directions), Schedule(rule, T))


def _feint(rule: str, T: int) -> Online:
    disc, start, directions = feint(Schedule(rule, T).sizes[:T])
    return Online(disc, start, "linear", directions, Schedule(rule, T))


def _random_lasso(T: int) -> Lasso:
    objective, region, start, _ = _typical("square", 1.0)
    return Lasso(replace(objective, l1=0.02), region, start, Schedule("fixed", T))


def _bare_penalty(T: int) -> Lasso:
    objective = replace(Objective.linear([0.0]), l1=1.0)
    return Lasso(objective, Orthant(1), (1.0,), Schedule("fixed", T))


@dataclass(frozen=True)
class Rate:
    """Two problems for each horizon T, and what to call them."""

    measure: str
    typical_is: str
    typical: Callable[[int], Instance]
    worst_is: str
    worst: Callable[[int], Instance]
    horizons: Sequence[int] = _HORIZONS


_DEVIATIONS = "least absolute deviations on a ball"
_SQUARES = "least squares on a ball"
_STAIRS = "the largest of T coordinates, on the orthant"
_RAMP = "a gentle linear slope on a half-line"

_BOUNDED = Rate(
    "gap",
    _DEVIATIONS,
    lambda T: _lipschitz(_kinked(), T),
    _STAIRS,
    lambda T: _lipschitz(staircase(T), T),
)
_SMOOTH = Rate(
    "gap",
    _SQUARES,
    lambda T: _smooth(_typical("square", 1.0), T),
    _RAMP,
    lambda T: _smooth(ramp(T), T),
)
_CONTRACTION = Rate(
    "squared distance",
    f"ridge regression on a ball, with μ/L = {_MU}",
    lambda T: _smooth(_curved(), T, mu=_MU),
    "the parabola μx²/2",
    lambda T: _smooth(parabola(_MU), T, mu=_MU),
    horizons=(_STEPS,),
)


def _regret(rule: str) -> Rate:
    return Rate(
        "regret",
        "random linear losses on a disc",
        partial(_random_losses, rule),
        "an adversary who sends the learner to and fro along the rim",
        partial(_feint, rule),
        horizons=(*_HORIZONS, 128, 256),
    )


def _subgradient(
    rule: str, typical: Callable[[], Problem], worst_is: str, worst: Callable[[int], Problem]
) -> Rate:
    return Rate(
        "gap",
        _DEVIATIONS + (", with a ridge" if rule == "strongly convex" else ""),
        lambda T: Subgradient(*typical(), Schedule(rule, T)),
        worst_is,
        lambda T: Subgradient(*worst(T), Schedule(rule, T)),
        horizons=_HORIZONS[1:-1],
    )


RATES = {
    "averaged_iterate_bound": _BOUNDED,
    "theorem_4_2": _BOUNDED,
    "lemma_4_4": _SMOOTH,
    "short_step_rate": replace(
        _SMOOTH,
        typical=lambda T: _smooth(_typical("square", 1.0), T, 0.5),
        worst=lambda T: _smooth(ramp(T / 2), T, 0.5),
    ),
    "theorem_4_5_i": _CONTRACTION,
    "theorem_4_5_ii": replace(
        _CONTRACTION, measure="gap", worst_is="the parabola μx²/2, in the long run"
    ),
    "subgradient_rate": _subgradient("fixed", _kinked, _STAIRS, staircase),
    "strongly_convex_rate": _subgradient(
        "strongly convex", _kinked_and_curved, "a pyramid with a new face for each step", pyramid
    ),
    "anytime_bound": _regret("anytime"),
    "anytime_regret": _regret("anytime"),
    "fixed_horizon_regret": _regret("fixed"),
    "lasso_rate": Rate(
        "gap",
        "a lasso on a ball",
        _random_lasso,
        "the penalty alone, on a half-line",
        _bare_penalty,
    ),
    "sharp_contraction": _CONTRACTION,
    "sharp_smooth_rate": _SMOOTH,
}


@cache
def _observe(instance: Instance) -> Observation:
    return instance.observe(Implementation(), Oracle())


def _sides(claim: Claim, instance: Instance) -> Iterator[Any]:
    """The two sides of the statement's last inequality, at every value of its variable."""
    relation = claim.statement
    while relation.op in ("forall", "implies", "and"):
        relation = relation.args[-1]
    values = (_observe(instance).reading.value(side).value for side in relation.args)
    return (side.ravel() for side in np.broadcast_arrays(*values))


def _curve(claim: Claim, rate: Rate, problem: Callable[[int], Instance]) -> Any:
    """Rows of steps, errors and bounds."""
    if len(rate.horizons) > 1:
        points = []
        for T in rate.horizons:
            errors, bounds = _sides(claim, problem(T))
            points.append((T, errors.max(), bounds[errors.argmax()]))  # the best comparator
        return np.array(points).T
    errors, bounds = _sides(claim, problem(rate.horizons[0]))
    if rate.measure != _CONTRACTION.measure:
        return np.array([np.arange(len(errors)), errors, bounds])
    # The claim bounds one step by the step before. Compound it, from a distance of 1.
    factors = bounds / np.append(1.0, errors[:-1])
    return np.array([np.arange(len(errors)) + 1, errors, np.cumprod(factors)])


def rate_picture(claim: Claim) -> Picture:
    rate = RATES[claim.id]
    typical, worst = (_curve(claim, rate, problem) for problem in (rate.typical, rate.worst))
    steps, is_one_run = worst[0], len(rate.horizons) == 1
    shared = np.allclose(typical[2], worst[2])

    def draw(axes: Any) -> None:
        # A bound is a broad band, so that it still shows under a worst case that attains it.
        band = {"linewidth": 6, "alpha": 0.25, "solid_capstyle": "round"}
        if shared:
            axes.plot(steps, worst[2], color=INK, label="bound", **band)
        for curve, style, colour, name in (
            (worst, "s-", RED, "worst case"),
            (typical, "o-", BLUE, "typical"),
        ):
            axes.plot(steps, curve[1], style, color=colour, label=name, zorder=3)
            if not shared:
                axes.plot(steps, curve[2], color=colour, label="its bound", **band)
        axes.set(xlabel="step $t$" if is_one_run else "horizon $T$", ylabel=rate.measure)
        if rate.measure != "regret":
            axes.set(yscale="log", xscale="linear" if is_one_run else "log")
            axes.set_xticks(*([steps[::3]] if is_one_run else [steps, map("{:g}".format, steps)]))
            axes.minorticks_off()
            low, high = axes.get_ylim()
            if high < 100 * low:  # too few powers of ten to read the scale by
                ticks = [n * 10.0**k for k in range(-4, 2) for n in (1, 2, 5)]
                ticks = [tick for tick in ticks if low < tick < high]
                axes.set_yticks(ticks, map("{:g}".format, ticks))
        if shared:
            axes.legend(loc="upper left" if rate.measure == "regret" else "lower left")
        else:
            axes.set_ylim(top=2 * axes.get_ylim()[1])
            axes.legend(loc="upper right", ncols=2, columnspacing=1)

    shares = (
        f"After {steps[-1]:g} steps the worst case is {_share(worst)} of its bound, "
        f"and the typical one {_share(typical)}."
    )
    description = f"A plot of the {rate.measure} against the number of steps. {shares}"
    caption = (
        f"The typical problem is {rate.typical_is}. The worst that we know is {rate.worst_is}"
        f"{'' if is_one_run else ', built anew for each horizon'}. {shares}"
    )
    if rate.measure == _CONTRACTION.measure:
        caption += " The bound drawn is the claim's factor for one step, compounded."
    title = f"The {rate.measure} against its bound"
    return Picture(claim.id, title, caption, (panel(description, draw),), (claim.id,))


def _share(curve: Any) -> str:
    percent = 100 * curve[1, -1] / curve[2, -1]
    return f"at {percent:.0f}%" if percent >= 1 else "below 1%"

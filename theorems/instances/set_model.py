"""Membership and projection, as the numeric reading calls them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from theorems.implementation import Implementation
from theorems.instances.ground_truth import Comparison, GroundTruth
from theorems.instances.sets import ConvexSet
from theorems.proof.numeric import Batched
from theorems.proof.tolerance import ROUNDING, Approx, length, size


def projector(impl: Implementation, region: ConvexSet) -> Callable[[Any], Any]:
    arguments = region.arguments.values()
    return lambda v: impl.array(region.function, np.shape(v), np.asarray(v, float), *arguments)


class _Answer(NamedTuple):
    function: str
    point: bytes
    value: Any
    error: float


class Projections:
    """The model's P. It keeps every projection that a run or a line made, for the oracle."""

    def __init__(self, impl: Implementation) -> None:
        self._impl = impl
        self._onto: dict[ConvexSet, Callable[[Any], Approx]] = {}
        self._uncompared: dict[ConvexSet, list[_Answer]] = {}
        self._comparisons: list[Comparison] = []

    def __call__(self, of: Approx, y: Approx) -> Approx:
        project, points = self._remembering(of.value), np.asarray(y.value, float)
        values, errors = zip(*map(project, points.reshape(-1, points.shape[-1])), strict=True)
        # A projection moves two points no further apart.
        error = np.array(errors).reshape(points.shape[:-1]) + length(np.atleast_1d(y.error))
        return Approx(
            np.array(values).reshape(points.shape), error[..., None] if error.ndim else error
        )

    def onto(self, region: ConvexSet) -> Callable[[Any], Any]:
        """The projection to hand to a method."""
        project = self._remembering(region)
        return lambda v: project(np.asarray(v, float)).value.copy()

    def expect(self, function: str, region: ConvexSet, points: Any, answers: Approx) -> None:
        """Hold the rows that another function returned to the projections of these points."""
        self._uncompared.setdefault(region, []).extend(
            _Answer(function, point.tobytes(), value, answers.error)
            for point, value in zip(points, answers.value, strict=True)
        )

    def compare_now(self, region: ConvexSet, v: Any, truth: Approx) -> Comparison:
        """For an instance's own point, whose projection it has asked of the oracle itself."""
        ours = self._remembering(region)(v)
        self._uncompared[region].clear()
        return Comparison(region.function, ours, truth, confirms=region.function)

    def comparisons(self, oracle: GroundTruth) -> list[Comparison]:
        """Of all the projections made so far."""
        for region, answers in self._uncompared.items():
            if answers:
                self._comparisons += list(_compared(oracle, region, answers))
                answers.clear()
        return self._comparisons

    def _remembering(self, region: ConvexSet) -> Callable[[Any], Approx]:
        if found := self._onto.get(region):
            return found
        plain, accuracy = projector(self._impl, region), self._impl.accuracy(region.function)
        made: dict[tuple[Any, bytes], Approx] = {}
        uncompared, least = self._uncompared.setdefault(region, []), max(1.0, region.extent)

        def project(point: Any) -> Approx:
            key = point.shape, point.tobytes()
            if key not in made:
                made[key] = Approx(plain(point), accuracy * max(least, size(point)))
                if point.ndim == 1:
                    uncompared.append(_Answer(region.function, key[1], *made[key]))
            return made[key]

        return self._onto.setdefault(region, project)


def _compared(
    oracle: GroundTruth, region: ConvexSet, answers: list[_Answer]
) -> Iterator[Comparison]:
    """For each function, its first answer that disagrees, or else its first."""
    rows = {point: row for row, point in enumerate(dict.fromkeys(a.point for a in answers))}
    points = np.frombuffer(b"".join(rows)).reshape(len(rows), -1)
    truth = oracle.nearest_points(region, points)
    for function in dict.fromkeys(answer.function for answer in answers):
        own = [answer for answer in answers if answer.function == function]
        at = [rows[answer.point] for answer in own]
        missed = abs(np.array([answer.value for answer in own]) - truth.value[at]).max(axis=1)
        n = int(np.argmin(missed <= truth.error[at] + [answer.error for answer in own]))
        what = function if function == region.function else f"the step of {function}"
        yield Comparison(
            f"{what} at {points[at[n]].tolist()}",
            Approx(own[n].value, own[n].error),
            Approx(truth.value[at[n]], float(truth.error[at[n]])),
            confirms=function,
        )


def _member(z: Approx, of: Approx) -> Approx:
    return Approx(of.value.excess(z.value), z.error.max(-1) + ROUNDING * of.value.extent)


def set_model(impl: Implementation) -> dict[str, Any]:
    projections = Projections(impl)
    return {"P": Batched(projections), "member": Batched(_member), "projections": projections}


def on_set(region: ConvexSet, points: Any) -> Approx:
    """Points computed from the set's data. One near 0 still carries that data's rounding."""
    return Approx(points, ROUNDING * size(points, region.extent))


def members(region: ConvexSet, *known: Any) -> Approx:
    """Samples for "every z in the set"."""
    return on_set(region, np.vstack([*known, region.landmarks]))

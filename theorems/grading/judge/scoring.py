"""From what the cases found to a share of the task's points."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from theorems.grading.judge.cases import Finding
from theorems.grading.judge.proxy import Call, Proxy
from theorems.grading.sandbox.process import Raised, Stopped
from theorems.signatures import PARAMETERS

__all__ = ["Property", "credit", "idleness", "properties"]

PROBES = 6


@dataclass(frozen=True)
class Property:
    name: str
    weight: int
    held: int
    tried: int

    @property
    def credit(self) -> float:
        """A property that sometimes fails is not a theorem, and earns at most half."""
        return 1.0 if self.held == self.tried else self.held / self.tried / 2


def properties(task: str, findings: list[Finding]) -> list[Property]:
    """Those that the task has. A case with no answer fails them all."""
    answered = [finding for finding in findings if not finding.complaint]

    def claims_hold(bounds: bool) -> list[bool]:
        return [
            f.feasible is not False and not any(claim.is_bound == bounds for claim in f.broken)
            for f in answered
            if any(claim.is_bound == bounds for claim in f.read)
        ]

    exact = "nearest" if task.startswith("project_") else "as specified"
    verdicts = {
        ("feasible", 2): [f.feasible for f in answered if f.feasible is not None],
        (exact, 4): [f.exact for f in answered],
        ("satisfies the lemmas", 3): claims_hold(bounds=False),
        ("meets the bounds", 2): claims_hold(bounds=True),
    }
    return [
        Property(name, weight, sum(held), len(held) + len(findings) - len(answered))
        for (name, weight), held in verdicts.items()
        if held
    ]


def credit(found: list[Property]) -> float:
    return sum(p.weight * p.credit for p in found) / (sum(p.weight for p in found) or 1)


def idleness(calls: list[Call], probe: Proxy) -> str:
    """Why the function earns no partial credit, if it does no work.

    A constant in the set is feasible, and the identity is non-expansive and even satisfies
    Fact 4.1, so the properties alone would pay for both.
    """
    names = PARAMETERS[probe.task.name]
    answered = [call for call in calls if not isinstance(call.result, Raised | Stopped)]
    start = next((names.index(name) for name in ("v", "x0", "x") if name in names), None)
    if not answered:
        return ""
    if start is not None and all(_stays(call.result, call.arguments[start]) for call in answered):
        return f"it only hands {names[start]} back"
    sample = answered[:: len(answered) // PROBES + 1]
    with suppress(Stopped):
        if not any(_heeds_first_argument(call, probe) for call in sample):
            return f"its answer does not depend on {names[0]}"
    return ""


def _stays(result: Any, start: Any) -> bool:
    points = [array for array in _arrays(result) if array.shape[-1:] == np.shape(start)]
    return bool(points) and all(np.allclose(array, start) for array in points)


def _heeds_first_argument(call: Call, probe: Proxy) -> bool:
    """The first argument is the data of every task: a point, a matrix, or functions to call."""
    first, *others = call.arguments
    used: list[bool] = []

    def watched(part: Any) -> Any:
        if not callable(part):
            return [*map(watched, part)] if isinstance(part, list) else (*map(watched, part),)

        def function(*arguments: Any) -> Any:
            used.append(True)
            return part(*arguments)

        return function

    with suppress(Raised):
        if not isinstance(first, np.ndarray):
            probe(watched(first), *others)
            return bool(used)
        ramp = np.arange(1, first.size + 1).reshape(first.shape) / first.size
        answers = [call.result, probe(first + ramp, *others), probe(-first - ramp, *others)]
        return len({b"".join(a.tobytes() for a in _arrays(answer)) for answer in answers}) > 1
    return bool(used)


def _arrays(result: Any) -> Iterator[Any]:
    """The result as one array, or else its parts."""
    try:
        yield np.array(result, float)
    except (TypeError, ValueError, OverflowError):
        for part in result if isinstance(result, list | tuple) else ():
            yield from _arrays(part)

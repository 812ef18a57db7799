"""What a run says of each function under test: right, right only to some accuracy, or wrong."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from theorems.claim import Claim
from theorems.evidence import Profile, sample, shortfall
from theorems.implementation import BadOutput, Implementation
from theorems.oracle import Oracle, Uncertified
from theorems.proof.tolerance import size
from theorems.reading import Violation, read

__all__ = ["LOOSEST", "Verdict", "judge"]

LOOSEST = 1e-3  # A larger error is no longer one of rounding, or of stopping a little early.
_LADDER = [*(float(f"{digit}e{power}") for power in range(-10, -3) for digit in (1, 2, 5)), LOOSEST]


@dataclass(frozen=True)
class Verdict:
    words: str
    example: str = ""  # empty if it passed


def _scientific(number: float, decimals: int = 5) -> str:
    digits, power = f"{number:.{decimals}e}".split("e")
    return f"{float(digits):g}e{int(power)}"


def _objection(claim: Claim, impl: Implementation, profile: Profile) -> Violation | str:
    """A violation, or why there was too little evidence, or "" if the claim passes."""
    try:
        return shortfall(claim, sample(claim, impl, profile), impl)
    except Violation as violation:
        return violation


def _first_objection(
    claims: list[Claim], impl: Implementation, profile: Profile
) -> Violation | str:
    """The claim that objects moves to the front, so that the next attempt fails sooner."""
    lacking = ""
    for claim in claims:
        objection = _objection(claim, impl, replace(profile, shrink=False))
        if isinstance(objection, Violation):
            claims.insert(0, claims.pop(claims.index(claim)))
            return objection
        lacking = lacking or objection
    return lacking


def _example(claim: Claim, impl: Implementation, profile: Profile, seen: object) -> str:
    """Shrunk, unless the function does not fail the same way twice."""
    return str(_objection(claim, impl, profile) or seen)


def _distance(ours: Any, theirs: Any) -> float:
    if isinstance(ours, tuple):
        return max(_distance(*pair) for pair in zip(ours, theirs, strict=True))
    if np.shape(ours) != np.shape(theirs) or not np.isfinite([ours, theirs]).all():
        return math.inf
    return size(np.subtract(ours, theirs)) / size(1.0, ours)


def _distance_from_reference(violation: Violation, impl: Implementation) -> float:
    """Of the answers that failed. A claim can magnify rounding, and that is no wrong answer."""
    (name,) = impl.taken
    distances = []

    def compared(*arguments: Any) -> Any:
        distances.append(math.inf)  # if either of them raises
        answer = impl.call(name, *arguments)
        with suppress(BadOutput, TypeError, ValueError):
            distances[-1] = _distance(Implementation().call(name, *arguments), answer)
        return answer

    with suppress(Violation, Uncertified):
        read(violation.claim, violation.instance, replace(impl, taken={name: compared}), Oracle())
        return (
            math.inf
        )  # It does not fail the same way twice, so this says nothing of that failure.
    return max(distances, default=math.inf)


def judge(impl: Implementation, failures: Mapping[Claim, str], profile: Profile) -> Verdict:
    """The verdict on the one function of `impl`, given each claim's failure, or "" for a pass.

    An accuracy is named only after all these claims have been run at it, and have passed.
    """
    (name,) = impl.taken
    promised = impl.allowed_error(name)
    failed = [claim for claim, failure in failures.items() if failure]
    if not failed:
        if promised > LOOSEST:
            return Verdict(f"passes at {_scientific(promised)}, too loose to tell right from wrong")
        return Verdict(f"right, to {_scientific(promised)}")
    claims = list(dict.fromkeys([*failed, *failures]))
    trial, objection = impl, _objection(failed[0], impl, replace(profile, shrink=False))
    for tolerance in (rung for rung in _LADDER if rung > promised):
        trial = replace(impl, tolerance=tolerance)
        if not (objection := _first_objection(claims, trial, profile)):
            return Verdict(
                f"right only to {_scientific(tolerance)}, not to {_scientific(promised)}",
                _example(failed[0], impl, profile, failures[failed[0]]),
            )
    if isinstance(objection, Violation):
        if (distance := _distance_from_reference(objection, trial)) <= LOOSEST:
            words = f"no verdict: it fails, within {_scientific(distance, 0)} of the reference"
            return Verdict(words, str(objection))
        return Verdict("wrong", _example(objection.claim, trial, profile, objection))
    return Verdict("no verdict", objection or failures[failed[0]])

"""What a run says of each function under test: right, right only to some accuracy, or wrong."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from theorems.checks import FixedCases
from theorems.claim import Claim
from theorems.evidence import Profile, sample, shortfall
from theorems.implementation import LOOSEST, BadOutput, Implementation
from theorems.oracle import Oracle, Uncertified
from theorems.proof.tolerance import size
from theorems.reading import Violation, read

__all__ = ["Verdict", "judge"]

_LADDER = [*(float(f"{digit}e{power}") for power in range(-10, -3) for digit in (1, 2, 5)), LOOSEST]
_TOLD_THEIR_TOLERANCE = ("barrier_lp", "barrier_qp")  # and are held to that alone

Check = Claim | FixedCases


@dataclass(frozen=True)
class Verdict:
    words: str
    example: str = ""  # empty if it passed


def _scientific(number: float, decimals: int = 5) -> str:
    digits, power = f"{number:.{decimals}e}".split("e")
    return f"{float(digits):g}e{int(power)}"


class _Objection(NamedTuple):
    check: Check
    words: str
    is_fault: bool = True  # and not merely too little evidence
    violation: Violation | None = None


def _objection(check: Check, impl: Implementation, profile: Profile) -> _Objection | None:
    if isinstance(check, FixedCases):
        _, failure = check.run(impl)
        return _Objection(check, failure) if failure else None
    try:
        lacking = shortfall(check, sample(check, impl, profile), impl)
    except Violation as violation:
        return _Objection(check, str(violation), violation=violation)
    return _Objection(check, lacking, is_fault=False) if lacking else None


def _first_objection(
    checks: list[Check], impl: Implementation, profile: Profile
) -> _Objection | None:
    """The check that finds a fault moves to the front, so that the next attempt fails sooner."""
    lacking = None
    for check in checks:
        objection = _objection(check, impl, replace(profile, shrink=False))
        if objection and objection.is_fault:
            checks.insert(0, checks.pop(checks.index(check)))
            return objection
        lacking = lacking or objection
    return lacking


def _example(check: Check, impl: Implementation, profile: Profile, seen: str) -> str:
    """Shrunk, unless the function does not fail the same way twice."""
    again = _objection(check, impl, profile)
    return again.words if again else seen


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


def judge(impl: Implementation, failures: Mapping[Check, str], profile: Profile) -> Verdict:
    """The verdict on the one function of `impl`, given each check's failure, or "" for a pass.

    An accuracy is named only after all these checks have been run at it, and have passed.
    """
    (name,) = impl.taken
    promised = impl.allowed_error(name)
    failed = [check for check, failure in failures.items() if failure]
    if not failed:
        if name in _TOLD_THEIR_TOLERANCE:
            return Verdict("right, to the tolerance that it is given")
        if promised > LOOSEST:
            return Verdict(f"passes at {_scientific(promised)}, too loose to tell right from wrong")
        return Verdict(f"right, to {_scientific(promised)}")
    checks, first = list(dict.fromkeys([*failed, *failures])), failures[failed[0]]
    for tolerance in [rung for rung in _LADDER if rung > promised] or [promised]:
        trial = replace(impl, tolerance=tolerance)
        if objection := _first_objection(checks, trial, profile):
            continue
        if tolerance == promised:
            return Verdict("no verdict: it fails only sometimes", first)
        return Verdict(
            f"right only to {_scientific(tolerance)}, not to {_scientific(promised)}",
            _example(failed[0], impl, profile, first),
        )
    assert objection is not None
    if not objection.is_fault:
        return Verdict("no verdict: too little evidence", objection.words)
    if (
        objection.violation
        and (gap := _distance_from_reference(objection.violation, trial)) <= LOOSEST
    ):
        words = f"no verdict: it fails, within {_scientific(gap, 0)} of the reference"
        return Verdict(words, objection.words)
    return Verdict("wrong", _example(objection.check, trial, profile, objection.words))

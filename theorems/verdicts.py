"""What a run says of each function under test: right, right only to some accuracy, or wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from theorems.claim import Claim
from theorems.evidence import Profile, sample, shortfall
from theorems.implementation import Implementation
from theorems.reading import Violation

__all__ = ["LOOSEST", "Verdict", "judge"]

LOOSEST = 1e-3  # A larger error is no longer one of rounding, or of stopping a little early.
_LADDER = [*(float(f"{digit}e{power}") for power in range(-10, -3) for digit in (1, 2, 5)), LOOSEST]


@dataclass(frozen=True)
class Verdict:
    words: str
    example: str = ""  # empty if it passed


def _scientific(number: float) -> str:
    digits, power = f"{number:e}".split("e")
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
        return Verdict("wrong", _example(objection.claim, trial, profile, objection))
    return Verdict("no verdict", objection or failures[failed[0]])

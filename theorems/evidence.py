"""Checking one claim three ways: on Hypothesis's instances, against cvxpy, and in the kernel."""

from __future__ import annotations

import math
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, strategies

from theorems.claim import Claim
from theorems.implementation import Implementation
from theorems.instances.choices import Choices
from theorems.instances.family import Instance
from theorems.oracle import Oracle, Uncertified
from theorems.proof.terms import ProofError, Term
from theorems.reading import Violation, read

__all__ = ["PROFILES", "Evidence", "Profile", "examine", "sample", "shortfall"]

Draw = Callable[[Choices], Instance]

MOST_WASTED = 0.05  # the share of examples that may be vacuous or uncertified


@dataclass(frozen=True)
class Profile:
    examples: int
    seed: int
    shrink: bool = True


PROFILES = {"default": Profile(100, 0), "thorough": Profile(2000, secrets.randbits(32))}


@dataclass
class Evidence:
    """What one run found out about a claim."""

    checked: int = 0  # distinct instances on which its premises held, and so did every line
    vacuous: int = 0  # instances on which its premises never held
    uncertified: int = 0  # instances for which the oracle could certify no answer
    confirmed: int = 0  # checked instances that involved a certified answer from cvxpy
    exact: int = 0  # checked instances that were also read in rational numbers
    sharpness: float | None = None  # for a rate or a gap, the largest ratio of error to bound
    lines: list[int] = field(default_factory=list)  # the lines that some instance reached
    status: str = ""  # "proved", "tested" or "refused"
    failure: str = ""  # empty if the claim passed


def _search(draw: Draw, count: int, profile: Profile, test: Callable[[Instance], None]) -> None:
    """Run `test` on `count` distinct instances, and shrink the first that it fails on."""
    passed: set[Instance] = set()

    @strategies.composite
    def instances(source: Any) -> Instance:
        return draw(Choices(lambda limit: source(_below(limit))))

    @hypothesis.seed(profile.seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        print_blob=False,
        phases=[Phase.generate, *[Phase.shrink] * profile.shrink],
        suppress_health_check=list(HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(instances())
    def search(instance: Instance) -> None:
        hypothesis.assume(instance not in passed)
        test(instance)
        passed.add(instance)

    search()


@lru_cache(maxsize=256)
def _below(limit: int) -> Any:
    return strategies.integers(0, limit - 1)


@lru_cache(maxsize=64)
def _drawn(draw: Draw, count: int, profile: Profile) -> list[Instance]:
    """Generating costs as much as checking, so claims that share a family share its instances."""
    found: list[Instance] = []
    _search(draw, count, profile, found.append)
    return found


def sample(
    claim: Claim, impl: Implementation, profile: Profile, statement: Term | None = None
) -> Evidence:
    """The numeric reading on a family's fixed cases and random instances. Raises Violation."""
    family = claim.given.instances.exercising(impl.taken) if impl.taken else claim.given.instances
    evidence, oracle = Evidence(), Oracle()

    def test(instance: Instance) -> None:
        try:
            outcome = read(claim, instance, impl, oracle, statement=statement)
        except Uncertified:
            evidence.uncertified += 1
            return
        evidence.lines = sorted(outcome.lines.union(evidence.lines) - {0})
        if not outcome.applies:
            evidence.vacuous += 1
            return
        evidence.checked += 1
        evidence.confirmed += outcome.confirmed
        evidence.exact += outcome.exact
        if claim.is_bound:
            evidence.sharpness = max(evidence.sharpness or 0.0, outcome.sharpness)

    count = math.ceil(profile.examples / len(family.draws))
    for draw in family.draws.values():
        try:
            for instance in _drawn(draw, count, profile):
                test(instance)
        except Violation:
            if profile.shrink:
                _shrink(draw, count, profile, test)
            raise
    for case in family.cases:
        test(case)
    return evidence


def _shrink(draw: Draw, count: int, profile: Profile, test: Callable[[Instance], None]) -> None:
    """Meet the failure again under Hypothesis, which raises the smallest that it can find."""
    # A function with a state or a random generator of its own may not fail the same way twice.
    with suppress(hypothesis.errors.Flaky):
        _search(draw, count, profile, test)


def shortfall(claim: Claim, evidence: Evidence, impl: Implementation) -> str:
    """Why a run without a failure is still no pass."""
    wasted = evidence.vacuous + evidence.uncertified
    if wasted > MOST_WASTED * (wasted + evidence.checked) or not evidence.checked:
        return (
            f"{claim.id} has too little evidence: of {wasted + evidence.checked} examples, "
            f"{evidence.vacuous} never met its premises and {evidence.uncertified} were left "
            "uncertified by the oracle. This is no verdict on the claim or the implementation."
        )
    unread = [n.number for n in claim.lines if not (n.hypothetical or n.number in evidence.lines)]
    if unread and not impl.taken:
        return f"{claim.id} has too little evidence: no instance reached lines {unread}."
    return ""


def examine(
    claim: Claim, impl: Implementation | None = None, profile: Profile = PROFILES["default"]
) -> Evidence:
    """Everything that is known of a claim after one run. A failure is reported, not raised."""
    impl = impl or Implementation()
    try:
        evidence = sample(claim, impl, profile)
        evidence.failure = shortfall(claim, evidence, impl)
    except Violation as violation:
        evidence = Evidence(failure=str(violation))
    except ProofError as error:
        return Evidence(status="refused", failure=f"{claim.id} is not a proof: {error}")
    try:
        evidence.status = claim.status
    except ProofError as error:
        evidence.status = "refused"
        evidence.failure = f"{evidence.failure}\n\nThe kernel on {claim.id}: {error}".strip()
    return evidence

"""Checking one claim three ways: on random instances, against cvxpy, and in the kernel."""

from __future__ import annotations

import gc
import math
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, strategies

from theorems.claim import Claim
from theorems.implementation import Implementation
from theorems.instances.choices import Choices, seeded
from theorems.instances.family import Family, Instance
from theorems.oracle import Oracle, Uncertified
from theorems.proof.terms import ProofError, Term
from theorems.reading import Violation, read, satisfies

__all__ = ["PROFILES", "Evidence", "Profile", "examine", "on_its_proof", "sample", "shortfall"]

Draw = Callable[[Choices], Instance]

MOST_WASTED = 0.05  # the share of examples that may be vacuous or uncertified
WIDER_SHARE = 0.25  # further examples from each wider family, for each of a claim's own
_AT_ONCE = 256  # instances whose questions the oracle takes together; their runs are all kept
_NEVER_MET = (
    "The kernel accepts the proof, which says nothing if the premises cannot hold together. Random "
    "values seldom meet an equation: put its right side in for the variable, or use let(...)."
)


@dataclass(frozen=True)
class Profile:
    examples: int
    seed: int
    shrink: bool = True
    # Hypothesis favours small and repeated choices, and takes longer to draw an instance than we
    # take to check it. It draws this share, and a seeded stream draws the rest evenly.
    searched: float = 0.25


PROFILES = {
    "default": Profile(100, 0),
    "thorough": Profile(2000, secrets.randbits(32), searched=1.0),
}


@dataclass
class Evidence:
    """What one run found out about a claim."""

    checked: int = 0  # distinct instances on which its premises held, and so did every line
    vacuous: int = 0  # instances on which its premises never held
    uncertified: int = 0  # instances for which the oracle could certify no answer
    confirmed: int = 0  # checked instances on which a function's answer agreed with cvxpy's
    wider: dict[str, int] = field(default_factory=dict)  # those checked that were non-convex, etc.
    exact: int = 0  # checked instances that were also read in rational numbers
    sharpness: float | None = None  # for a rate or a gap, the largest ratio of error to bound
    lines: list[int] = field(default_factory=list)  # the lines that some instance reached
    status: str = ""  # "proved", "tested" or "refused"
    failure: str = ""  # empty if the claim passed
    untested: str = ""  # what of a user's own proved claim the instances did not reach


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
    """Claims that share a family share its instances."""
    found: list[Instance] = []
    _search(draw, math.ceil(profile.searched * count), profile, found.append)
    distinct, choose = dict.fromkeys(found), seeded(profile.seed)
    for _ in range(10 * count):  # A small family has fewer than were asked for.
        if len(distinct) < count:
            distinct[draw(choose)] = None
    return list(distinct)


def _instances(family: Family, examples: float, profile: Profile) -> list[Instance]:
    count = math.ceil(examples / max(len(family.draws), 1))
    drawn = [one for draw in family.draws.values() for one in _drawn(draw, count, profile)]
    return [*drawn, *family.cases, *family.long_runs]


def _in_bulk(task: Callable[[Instance, Oracle], object], instances: Sequence[Instance]) -> None:
    for start in range(0, len(instances), _AT_ONCE):
        Oracle().together(partial(task, one) for one in instances[start : start + _AT_ONCE])


def _admits(claim: Claim, instances: Sequence[Instance]) -> bool:
    verdicts = []

    def ask(instance: Instance, oracle: Oracle) -> None:
        with suppress(Uncertified):  # It is counted when the claim is read.
            verdicts.append(satisfies(claim, instance, oracle))

    _in_bulk(ask, instances)
    return all(verdicts)


def _widenings(
    claim: Claim, family: Family, profile: Profile
) -> Iterator[tuple[str, Family, list[Instance]]]:
    """The wider families that the claim's hypotheses do not rule out. Their cases mostly tell."""
    for kind, wider in family.wider.items():
        if all(_admits(claim, [case]) for case in wider.cases):
            instances = _instances(wider, WIDER_SHARE * profile.examples, profile)
            if _admits(claim, instances):
                yield kind, wider, instances


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Readings keep a great many small objects, and no cycles: searching them took a tenth."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_collecting_seldom()
def sample(
    claim: Claim, impl: Implementation, profile: Profile, statement: Term | None = None
) -> Evidence:
    """The numeric reading on a family's fixed cases and random instances. Raises Violation."""
    family = claim.given.instances.exercising(impl.taken) if impl.taken else claim.given.instances
    evidence, reached = Evidence(), set[int]()

    def test(kind: str, instance: Instance, oracle: Oracle) -> None:
        try:
            outcome = read(claim, instance, impl, oracle, statement=statement)
        except Uncertified:
            evidence.uncertified += 1
            return
        reached.update(outcome.lines)
        if not outcome.applies:
            evidence.vacuous += not kind  # A premise may rule out what the hypotheses do not.
            return
        evidence.checked += 1
        evidence.confirmed += outcome.confirmed
        evidence.exact += outcome.exact
        if kind:
            evidence.wider[kind] = evidence.wider.get(kind, 0) + 1
        if claim.is_bound:
            evidence.sharpness = max(evidence.sharpness or 0.0, outcome.sharpness)

    def test_all(kind: str, source: Family, instances: list[Instance]) -> None:
        try:
            _in_bulk(partial(test, kind), instances)
        except Violation as violation:
            draw = source.draws.get(violation.instance.functions)
            if draw and profile.shrink and violation.instance not in source.long_runs:
                count = math.ceil(profile.examples / len(source.draws))
                _shrink(draw, count, profile, lambda one: test(kind, one, Oracle()))
            raise

    test_all("", family, _instances(family, profile.examples, profile))
    for widening in _widenings(claim, family, profile):
        test_all(*widening)
    evidence.lines = sorted(reached)
    return evidence


def _shrink(draw: Draw, count: int, profile: Profile, test: Callable[[Instance], None]) -> None:
    """Look for a failure again under Hypothesis, which raises the smallest that it can find."""
    # A function with a state or a random generator of its own may not fail the same way twice.
    with suppress(hypothesis.errors.Flaky):
        _search(draw, count, profile, test)


def _unread(claim: Claim, evidence: Evidence) -> list[int]:
    return [n.number for n in claim.lines if not (n.hypothetical or n.number in evidence.lines)]


def _too_many(wasted: int, evidence: Evidence) -> bool:
    return wasted > MOST_WASTED * (wasted + evidence.checked)


def shortfall(claim: Claim, evidence: Evidence, impl: Implementation) -> str:
    """Why a run without a failure is still no pass."""
    wasted = evidence.vacuous + evidence.uncertified
    if _too_many(wasted, evidence) or not evidence.checked:
        return (
            f"{claim.id} has too little evidence: of {wasted + evidence.checked} examples, "
            f"{evidence.vacuous} never met its premises and {evidence.uncertified} were left "
            "uncertified by the oracle. This is no verdict on the claim or the implementation."
        )
    if (unread := _unread(claim, evidence)) and not impl.taken:
        return f"{claim.id} has too little evidence: no instance reached lines {unread}."
    return ""


def on_its_proof(claim: Claim, evidence: Evidence) -> Evidence:
    """For an author who cannot shape the instances. A proved claim passes, with a note on what went
    untested, once an instance has shown that its premises can be met."""
    is_short = evidence.failure and evidence.failure == shortfall(claim, evidence, Implementation())
    if not is_short or evidence.status != "proved" or _too_many(evidence.uncertified, evidence):
        return evidence
    if not evidence.checked:
        return replace(evidence, failure=f"{evidence.failure}\n{_NEVER_MET}")
    notes = [f"{evidence.vacuous} more instances never met its premises"] * bool(evidence.vacuous)
    if unread := _unread(claim, evidence):
        numbers = ", ".join(map(str, unread))
        notes.append(f"no instance reached line{'s' * (len(unread) > 1)} {numbers} of its proof")
    return replace(evidence, failure="", untested="; ".join(notes))


@_collecting_seldom()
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
        place = f" ({at})" if (at := getattr(error, "place", "")) else ""
        evidence.failure = f"{evidence.failure}\n\nThe kernel on {claim.id}{place}: {error}".strip()
    return evidence

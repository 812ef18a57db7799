"""The suite's instances for one task, and what reading the suite's claims on one of them finds."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

import reference
from theorems.catalogue import claims
from theorems.claim import Claim
from theorems.implementation import BadOutput, Implementation
from theorems.instances.choices import seeded
from theorems.instances.family import Instance
from theorems.oracle import Oracle
from theorems.proof.base.sets import P, X, member, y
from theorems.proof.numeric import Counterexample, Model
from theorems.proof.terms import Term, forall
from theorems.settings.descent import t, x

__all__ = ["Case", "Finding", "draw_cases"]

# The reference proposes each ground truth and the oracle's certificate checks it, so that grading
# needs no cvxpy.
ORACLE = Oracle(propose=lambda name, *arguments: getattr(reference, name)(*arguments))

PROJECTION_IS_INSIDE = forall(y, member(P(X, y), X))
ITERATES_ARE_INSIDE = forall(t, member(x(t + 1), X))

DESCENTS = ("projected_gradient", "projected_subgradient", "online_gradient_descent")
# Random instances of a task on which every claim is read. Its families share them out.
READ_IN_FULL = {
    **dict.fromkeys(DESCENTS, 40),
    **dict.fromkeys(["central_point", "barrier_method"], 12),
}
USUALLY_IN_FULL, PROJECTIONS_IN_FULL, FEWEST_OF_A_FAMILY = 24, 6, 3
# Further points for a projection, where the claims are read only if the ground truth disagrees.
SCREENED = 60
MOST_EXPLAINED = 8
# On one case. The reference's solver needs some 20 values of a right barrier, rarely over 100, and
# would ask for many thousands of a wrong one.
MOST_CALLS, MOST_CALLS_ONCE_WRONG = 1000, 50


@dataclass
class Finding:
    """What went wrong on one case. `feasible` is None where the case has no such notion."""

    feasible: bool | None = None
    differs: bool = False  # from the ground truth
    hypotheses: dict[str, Counterexample] = field(default_factory=dict)
    read: list[Claim] = field(default_factory=list)
    broken: dict[Claim, Counterexample] = field(default_factory=dict)
    complaint: str = ""  # why there was no answer to judge

    @property
    def exact(self) -> bool:
        return not (self.complaint or self.differs or self.hypotheses)

    @property
    def passed(self) -> bool:
        return self.exact and not self.broken and self.feasible is not False


class _Screen(NamedTuple):
    arguments: tuple[Any, ...]
    truth: Any
    tolerance: float
    feasible: bool | None  # of an answer that agrees


@dataclass
class Case:
    task: str
    instance: Instance
    claims: tuple[Claim, ...]
    screened: bool = False

    @np.errstate(all="ignore")
    def read(self, function: Callable[..., Any], failures: int = 0) -> Finding:
        """The more `failures` the function already has, the less work one more is worth."""
        calls, most = itertools.count(1), MOST_CALLS_ONCE_WRONG if failures else MOST_CALLS

        def rationed(*arguments: Any) -> Any:
            if next(calls) > most:
                raise BadOutput(self.task, f"kept a solver from converging in {most} calls")
            return function(*arguments)

        implementation = Implementation({self.task: rationed})
        if self.screened and (screen := self._screen):
            answer = implementation.array(self.task, screen.truth.shape, *screen.arguments)
            if np.all(abs(answer - screen.truth) <= screen.tolerance):
                return Finding(screen.feasible)
        observed = self.instance.observe(implementation, ORACLE)
        reading, finding = observed.reading, Finding()
        finding.differs = not all(comparison.agrees for comparison in observed.comparisons)
        if (inside := _feasibility(self.task, observed.model)) is not None:
            finding.feasible = not isinstance(reading.refute(inside), Counterexample)
        if self.screened and failures >= MOST_EXPLAINED:
            return finding
        for prop, name in self._hypotheses.items():
            if isinstance(found := reading.refute(prop), Counterexample):
                finding.hypotheses[name] = found
        for claim in self.claims:
            if found := reading.refute(claim.statement):  # False if its premises were never met
                finding.read.append(claim)
            if isinstance(found, Counterexample):
                finding.broken[claim] = found
        return finding

    @cached_property
    def is_fair(self) -> bool:
        """Whether the reference passes. A case that it fails says nothing about a student."""
        try:
            return self.read(getattr(reference, self.task)).passed
        except Exception:
            return False

    @cached_property
    def _screen(self) -> _Screen | None:
        """The instance's comparison with the ground truth, if it is of one call's answer."""
        calls = []

        def recorded(*arguments: Any) -> Any:
            calls.append(arguments)
            return getattr(reference, self.task)(*arguments)

        observed = self.instance.observe(Implementation({self.task: recorded}), ORACLE)
        if len(calls) != 1 or len(observed.comparisons) != 1:
            return None
        (comparison,) = observed.comparisons
        feasible = None if _feasibility(self.task, observed.model) is None else True
        return _Screen(calls[0], comparison.truth.value, comparison.tolerance, feasible)

    @cached_property
    def _hypotheses(self) -> dict[Term, str]:
        return {h.prop: h.why for claim in self.claims for h in claim.given.hypotheses}


def _feasibility(task: str, model: Model) -> Term | None:
    if task in DESCENTS:
        return ITERATES_ARE_INSIDE
    return PROJECTION_IS_INSIDE if task.startswith("project_") and "y" in model else None


def draw_cases(task: str, seed: str) -> list[Case]:
    """The same for everyone, whatever other tasks are set, and the smallest first."""
    families: dict[Any, list[Claim]] = {}
    fixed: dict[Instance, list[Claim]] = {}
    for claim in claims().values():
        family = claim.given.instances.exercising([task])
        for draw in family.draws.values():
            families.setdefault(draw, []).append(claim)
        for instance in family.cases:
            fixed.setdefault(instance, []).append(claim)
    is_projection = task.startswith("project_")
    total = PROJECTIONS_IN_FULL if is_projection else READ_IN_FULL.get(task, USUALLY_IN_FULL)
    main = max(families, key=lambda draw: len(families[draw]))

    def drawn() -> Iterator[Case]:
        for instance, about in fixed.items():
            yield Case(task, instance, tuple(about), screened=is_projection)
        for draw, about in families.items():
            share = total if is_projection and draw is main else total // len(families)
            in_full = max(share, FEWEST_OF_A_FAMILY)
            choose = seeded(f"{seed}/{task}/{about[0].id}")
            for number in range(in_full + SCREENED * (is_projection and draw is main)):
                yield Case(task, draw(choose), tuple(about), screened=number >= in_full)

    return sorted(drawn(), key=lambda case: len(repr(case.instance)))

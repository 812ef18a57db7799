"""The cases of one task: its own calls, and the suite's instances with the claims about them."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

import reference
from theorems.catalogue import claims
from theorems.claim import Claim
from theorems.grading.assignment import Task
from theorems.implementation import BadOutput, Implementation
from theorems.instances.choices import seeded
from theorems.instances.family import Instance
from theorems.oracle import Oracle
from theorems.proof.numeric import Counterexample
from theorems.proof.terms import Term
from theorems.tasks.clauses import examples
from theorems.tasks.questions import Question, parts_of
from theorems.tasks.specification import Example

__all__ = ["Case", "Finding", "OwnCase", "SuiteCase", "draw_cases", "question_for", "questions_for"]

# The reference proposes each ground truth and the oracle's certificate checks it, so that grading
# needs no cvxpy.
ORACLE = Oracle(propose=lambda name, *arguments: getattr(reference, name)(*arguments))

FEWEST_OF_A_FAMILY = 3
# On one case. The reference's solver needs some 20 values of a right barrier, rarely over 100, and
# would ask for many thousands of a wrong one.
MOST_CALLS, MOST_CALLS_ONCE_WRONG = 1000, 50


def question_for(task: Task, example: Example) -> Question:
    """As this course asks it."""
    specification, given = task.specification, example.given
    if task.adapter and "A" in given and given["A"] is None:
        # An adapter then has only one way of saying "no equation" to deal with.
        given = given | {"A": np.zeros((0, len(given["x0"]))), "b": np.zeros(0)}
    return Question(specification, replace(example, given=given), task.last_only, _accuracy(task))


def questions_for(task: Task, candidates: Iterable[Example]) -> list[Question]:
    """Without those that this course does not ask."""
    questions = (
        question_for(task, example)
        for example in candidates
        if not (example.corner and task.adapter) and not (example.on_the_way and task.last_only)
    )
    return [question for question in questions if _is_asked(task, question)]


def _accuracy(task: Task) -> float | None:
    """An answer for a small fixed radius is scaled up to each case's, and its error with it."""
    return task.specification.accuracy / task.radius if task.radius and task.radius < 1 else None


def _is_asked(task: Task, question: Question) -> bool:
    """An adapter that leaves out the optional equations sets a task without them."""
    drops_them = task.adapter and "A" in task.adapter.ignored
    return not (
        drops_them and "A" in task.specification.signature.defaults and len(question.given["A"])
    )


@dataclass
class Finding:
    """What went wrong on one case, if anything did."""

    complaint: str = ""  # a sentence
    read: list[Claim] = field(default_factory=list)
    broken: list[Claim] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not (self.complaint or self.broken)


@dataclass(eq=False)
class OwnCase:
    """One call, judged by the task's own judge."""

    question: Question
    is_public: bool = False
    is_fair = True


@dataclass(eq=False)
class SuiteCase:
    """An instance of the suite. If `screened`, an answer that the task accepts settles it."""

    task: Task
    instance: Instance
    claims: tuple[Claim, ...]
    screened: bool = False
    _first_call: list[Example] = field(default_factory=list)
    is_public = False

    @np.errstate(all="ignore")
    def read(
        self, function: Callable[..., Any], explain: bool = True, wary: bool = False
    ) -> Finding:
        """Unless it is to `explain`, it stops at the first fault. `wary` allows fewer calls."""
        name, calls = self.task.name, itertools.count(1)
        most = MOST_CALLS_ONCE_WRONG if wary else MOST_CALLS

        def rationed(*arguments: Any) -> Any:
            if next(calls) > most:
                raise BadOutput(name, f"kept a solver from converging in {most} calls")
            return function(*arguments)

        implementation = Implementation({name: rationed}, tolerance=_accuracy(self.task))
        observed, finding = self.instance.observe(implementation, ORACLE), Finding()
        for comparison in observed.comparisons:
            if not comparison.agrees:
                finding.complaint = "The answer differs from the ground truth."
        for prop, why in self._hypotheses.items():
            if not finding.complaint and isinstance(observed.reading.refute(prop), Counterexample):
                finding.complaint = f"This should hold, and does not: {why}."
        for claim in self.claims:
            if not (explain or finding.passed):
                break
            if found := observed.reading.refute(claim.statement):  # False if never in force
                finding.read.append(claim)
            if isinstance(found, Counterexample):
                finding.broken.append(claim)
        return finding

    @cached_property
    def is_fair(self) -> bool:
        """Whether the reference passes. A case that it fails says nothing about a student."""
        try:
            # A screened case is failed on its answer alone, so only that must be confirmed.
            case = replace(self, claims=()) if self.screened else self
            return case.read(self._reference).passed and bool(self._first_call)
        except Exception:
            return False

    @cached_property
    def question(self) -> Question:
        """The first call that the instance makes of a right function and that has an answer."""

        def once(*arguments: Any) -> Any:
            result = self._reference(*arguments)
            if self._first_call:
                raise _Found
            return result

        if not self._first_call:
            with suppress(_Found):
                self.read(once)
        return question_for(self.task, self._first_call[0])

    def _reference(self, *arguments: Any) -> Any:
        result = getattr(reference, self.task.name)(*arguments)
        if not self._first_call and all(np.isfinite(part).all() for part in parts_of(result)):
            given = zip(self.task.specification.signature.parameters, arguments, strict=False)
            self._first_call.append(Example("", dict(given), truth=result))
        return result

    @cached_property
    def _hypotheses(self) -> dict[Term, str]:
        return {h.prop: h.why for claim in self.claims for h in claim.given.hypotheses}


class _Found(BaseException):
    """No `Exception`, so that it passes through an instance's handlers."""


Case = OwnCase | SuiteCase


def draw_cases(task: Task, seed: str) -> list[Case]:
    """The same for everyone, whatever other tasks are set. The plainest come first."""
    specification = task.specification
    hidden = sorted(examples(specification, seed), key=lambda e: (bool(e.clause), e.corner))
    cases: list[Case] = [OwnCase(q, True) for q in questions_for(task, specification.public)]
    cases += map(OwnCase, questions_for(task, hidden))
    for case in sorted(_instances(task, seed), key=lambda case: len(repr(case.instance))):
        if not (task.last_only or task.adapter):
            cases.append(case)
        elif case.is_fair and _is_asked(task, case.question):
            # The claims are about the iterates.
            cases.append(OwnCase(case.question) if task.last_only else case)
    return cases


def _instances(task: Task, seed: str) -> Iterator[SuiteCase]:
    families: dict[Any, list[Claim]] = {}
    fixed: dict[Instance, list[Claim]] = {}
    for claim in () if task.specification.draw else claims().values():
        family = claim.given.instances.exercising([task.name])
        for draw in family.draws.values():
            families.setdefault(draw, []).append(claim)
        for instance in family.cases:
            fixed.setdefault(instance, []).append(claim)
    total, screened = task.specification.instances, task.specification.screened
    for instance, about in fixed.items():
        yield SuiteCase(task, instance, tuple(about), bool(screened))
    for draw, about in families.items():
        is_main = screened and about is max(families.values(), key=len)
        in_full = max(total if is_main else total // len(families), FEWEST_OF_A_FAMILY)
        choose = seeded(f"{seed}/{task.name}/{about[0].id}")
        for number in range(in_full + screened * is_main):
            yield SuiteCase(task, draw(choose), tuple(about), number >= in_full)

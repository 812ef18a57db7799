"""Running a student's function on the cases of one task."""

import random
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from theorems.grading.assignment import Task
from theorems.grading.judge.cases import Case, Finding, SuiteCase
from theorems.grading.judge.proxy import Call, Proxy
from theorems.grading.sandbox.process import Declared, Raised
from theorems.implementation import BadOutput
from theorems.oracle import Uncertified
from theorems.tasks.calling.matching import readings
from theorems.tasks.calling.reading import Reading, Signature
from theorems.tasks.clauses import gives_up
from theorems.tasks.fitting import Failed, fit

__all__ = ["Outcome", "choose_reading", "forms_for", "signature_for", "sit"]

EXPLAINED_OF_A_FAMILY = 6  # failing cases on which all the claims are read


@dataclass(frozen=True)
class Outcome:
    case: Case
    finding: Finding
    calls: list[Call]  # none if its turn never came


def choose_reading(proxy: Proxy, declared: Declared, cases: list[Case]) -> Reading:
    """Raises Unsupported if none fits."""
    task = proxy.task
    ignored = frozenset(task.adapter.ignored if task.adapter else ())
    candidates = [
        replace(reading, lacks=reading.lacks | ignored, radius=task.radius)
        for reading in readings(signature_for(task), declared.parameters)
    ]
    if task.adapter:
        candidates = [replace(candidates[0], guessed=())]
    public = [case.question for case in cases if case.is_public]
    reading = fit(candidates, public, proxy.try_out, declared.constants, forms_for(task))
    proxy.settle_on(reading)
    return reading


def signature_for(task: Task) -> Signature:
    """What an adapter leaves out is the instructor's decision, and so may be left out."""
    signature = task.specification.signature
    settings = task.specification.settings if task.last_only else ()
    ignored = task.adapter.ignored if task.adapter else ()
    return signature._replace(optional=(*signature.optional, *settings, *ignored))


def forms_for(task: Task) -> tuple[str, ...]:
    """The other shapes of a vector that a function may be written for."""
    if task.adapter:
        return ()
    return ("column", "row") if "v" in task.specification.signature.parameters else ("column",)


def sit(proxy: Proxy, reading: Reading, cases: list[Case]) -> list[Outcome]:
    """In the order of the cases, without those that the reference fails too."""
    outcomes: dict[Case, Outcome] = {}
    failures: Counter[Any] = Counter()
    waiting = [c for c in reversed(cases) if _is_for(c, reading)]
    is_shuffled = False
    while waiting:
        if proxy.stops and not is_shuffled:
            # Time may run out now, and the cases that are tried should not all be of one kind.
            random.Random(0).shuffle(waiting)
            is_shuffled = True
        case, first = waiting.pop(), len(proxy.calls)
        family = case.claims if isinstance(case, SuiteCase) else None
        if is_spent := proxy.is_spent:
            finding = Finding("It was not tried.")
        else:
            explain = failures[family] < EXPLAINED_OF_A_FAMILY
            finding = _find(case, proxy, reading, explain, wary=bool(failures))
        if proxy.verdict:
            raise proxy.verdict
        if finding.passed or is_spent or case.is_fair:
            outcomes[case] = Outcome(case, finding, proxy.calls[first:])
            failures.update([family] * (not finding.passed))
    return [outcomes[case] for case in cases if case in outcomes]


def _is_for(case: Case, reading: Reading) -> bool:
    return isinstance(case, SuiteCase) or case.question.example.needs not in reading.lacks


def _find(case: Case, proxy: Proxy, reading: Reading, explain: bool, wary: bool) -> Finding:
    if isinstance(case, SuiteCase) and not case.screened:
        return _read(case, proxy, reading, explain, wary)
    try:
        question = case.question
    except (BadOutput, Uncertified):
        return Finding("The reference fails it.")  # so it is set aside
    try:
        result = proxy.ask(reading, question.example.given)
    except Failed as error:
        is_allowed = isinstance(error, Raised) and gives_up(question.example, error)
        return Finding("" if is_allowed else "It gives no answer.")
    fault = question.fault(question.answer_in(result), reading.lacks)
    if fault and explain and isinstance(case, SuiteCase):
        finding = _read(case, proxy, reading, explain, wary)
        return finding if not finding.passed else Finding(fault)
    return Finding(fault)


def _read(case: SuiteCase, proxy: Proxy, reading: Reading, explain: bool, wary: bool) -> Finding:
    first, name = len(proxy.calls), proxy.task.name
    try:
        return case.read(partial(proxy.in_order, reading), explain, wary)
    except BadOutput as error:
        while isinstance(error.__cause__, BadOutput):
            error = error.__cause__
        if error.function != name:
            return Finding(f"It could not be used: with it, the reference {error}.")
        return Finding(f"It {str(error).removeprefix(f'{name} ')}.")
    except (ArithmeticError, ValueError, Uncertified):
        # A wild answer can break the arithmetic that judges it. If the fault is the case's own,
        # the reference meets it too, and the case is set aside.
        if len(proxy.calls) == first and case.is_fair:
            raise
        return Finding("It returned values with which the claims cannot be evaluated.")

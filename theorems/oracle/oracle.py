"""Answers each question once, and many of them in one solve."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from theorems.instances.choices import Vector
from theorems.instances.objectives import Objective, triple
from theorems.instances.programs import Program
from theorems.instances.sets import ConvexSet
from theorems.oracle import questions
from theorems.oracle.certificates import Uncertified
from theorems.oracle.questions import Answer, Question
from theorems.proof.tolerance import CERTIFIED, CERTIFIED_IN_COMPANY, Approx

_MOST_KEPT, _MOST_ROUNDS = 20_000, 6
_NO_ANSWER = Answer(Approx(0.0, np.inf), np.inf)
# By who proposed them. Claims that share a family ask the same questions.
_ANSWERS: dict[tuple[Any, Question], Answer] = {}


class _PutOff(BaseException):
    """Carries a question up to `together`. It is no Exception, lest an instance catch it."""


def _solve(asked: Sequence[Question]) -> None:
    """One problem for each sort. An answer that comes out rough is sought again on its own."""
    from theorems.oracle import solvers  # Importing cvxpy takes a second.

    sorts: dict[Hashable, list[Question]] = {}
    for question in dict.fromkeys(asked):
        sorts.setdefault((type(question), question.sort), []).append(question)
    for alike in sorts.values():
        shared = next(solvers.candidates(alike), None) if len(alike) > 1 else None
        for n, question in enumerate(alike):
            best = question.certify(shared[n]) if shared else _NO_ANSWER
            if best.doubt > CERTIFIED_IN_COMPANY:
                for (candidate,) in solvers.candidates([question]):
                    alone = question.certify(candidate)
                    best = min(best, alone, key=lambda found: found.doubt)
                    if alone.doubt <= CERTIFIED:
                        break
            _keep(None, question, best)


def _keep(proposer: Any, question: Question, answer: Answer) -> None:
    if len(_ANSWERS) >= _MOST_KEPT:
        for oldest in list(islice(_ANSWERS, _MOST_KEPT // 4)):
            del _ANSWERS[oldest]
    _ANSWERS[proposer, question] = answer if answer.doubt <= CERTIFIED else _NO_ANSWER


@dataclass(frozen=True)
class Oracle:
    """By default cvxpy finds every candidate.

    Given `propose(function_name, *arguments)`, cvxpy is never imported: projections and central
    points come from there and must pass the same certificates, and optima go unconfirmed.
    """

    propose: Callable[..., Any] | None = None
    _puts_off: bool = field(default=False, compare=False, repr=False)

    def together(self, tasks: Iterable[Callable[[Oracle], object]]) -> None:
        """Run each task to its end, with their questions solved in bulk.

        cvxpy takes far longer to set a small problem up than to solve it. So a task is stopped
        at its first new question, and started again once all such questions are answered.
        """
        patient, waiting = replace(self, _puts_off=self.propose is None), list(tasks)
        for _ in range(_MOST_ROUNDS):  # A function with a state may never ask the same twice.
            running, waiting, asked = waiting, [], []
            for task in running:
                try:
                    task(patient)
                except _PutOff as stop:
                    waiting.append(task)
                    asked.append(stop.args[0])
            if asked:
                with np.errstate(all="ignore"):
                    _solve(asked)
        for task in waiting:
            task(self)

    def _answer(self, question: Question, proposal: Callable[[Any], Any] | None = None) -> Answer:
        if (answer := _ANSWERS.get((self.propose, question))) is None:
            if self._puts_off:
                raise _PutOff(question)
            with np.errstate(all="ignore"):
                if self.propose and proposal:
                    _keep(self.propose, question, question.certify(proposal(self.propose)))
                else:
                    _solve([question])
            answer = _ANSWERS[self.propose, question]
        if answer is _NO_ANSWER:
            raise Uncertified("no solver's answer passed its certificate")
        return answer

    def nearest_point(self, region: ConvexSet, point: Vector) -> Approx:
        found = self.nearest_points(region, np.array([point], float))
        return Approx(found.value[0], float(found.error[0]))

    def nearest_points(self, region: ConvexSet, points: Any) -> Approx:
        """Of each row, with an error for each."""

        def proposal(propose: Any) -> Any:
            arguments = region.arguments.values()
            return np.array([propose(region.function, v.copy(), *arguments) for v in points])

        question = questions.Nearest(region, points.tobytes(), len(points))
        return self._answer(question, proposal).certified

    def minimum(
        self, objective: Objective, region: ConvexSet, reach: float
    ) -> tuple[Any, Approx] | None:
        """A minimiser and its value, among the points with coordinates up to `reach`."""
        if self.propose or not objective.is_convex:
            return None
        answer = self._answer(questions.Minimum(objective, region, reach))
        return answer.minimiser, answer.certified

    def optimal_value(self, program: Program) -> Approx | None:
        return None if self.propose else self._answer(questions.Optimum(program)).certified

    def central_point(self, program: Program, tau: float) -> Approx:
        """Of the logarithmic barrier."""

        def proposal(propose: Any) -> Any:
            functions = triple(program.objective), list(map(triple, program.constraints))
            start = np.array(program.x0)
            return propose("central_point", *functions, start, tau, *program.equalities)

        return self._answer(questions.CentralPoint(program, tau), proposal).certified

    def inverse_central_value(self, program: Program, tau: float) -> Approx | None:
        """The least value of f + B/τ, for the inverse barrier."""
        question = questions.InverseCentralValue(program, tau)
        return None if self.propose else self._answer(question).certified

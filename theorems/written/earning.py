"""Whether a step that the search can close was also shown by its author.

The search can often get from the hypotheses to the goal unaided, so being derivable proves nothing
about a text. A step is earned when each fact that it needs is in view:

- a step may apply the facts that the prose around it names;
- it may apply one fact unnamed, if as written it is that fact, or that fact added to earlier lines;
- a step from which the goal does not yet follow may be one application of any one fact;
- but a step that is the goal again must rest on work in earlier lines, whatever it names, and may
  leave no fact unnamed.
"""

from __future__ import annotations

from collections.abc import Sequence

from theorems.proof.subformulas import parts
from theorems.proof.terms import RELATIONS, VECTOR, Term, substitute
from theorems.written.indices import is_index
from theorems.written.library import Source
from theorems.written.prover import Derivation, Prover, Task
from theorems.written.sample import renamings, squared
from theorems.written.selection import weights, written_squares

RESTATED = "this only states the goal. Write out the steps that lead to it"


class Standard:
    def __init__(self, prover: Prover, goals: Sequence[Term]) -> None:
        self.prover, self.goals = prover, goals

    def leap(self, task: Task, found: Derivation) -> str:
        """Why the derivation is more than the text has shown. Nothing if it is not."""
        step, needs = task.goal, found.needs
        if step.op not in RELATIONS or self.prover.surface.slacks(step) == [{}]:
            return ""  # The two sides are the same by definition.
        instances = [prop for taken in found.sources.values() for prop in taken]
        unnamed = [source for source in needs if not source.is_named(task.words)]
        is_hinted = all(source.is_hinted(task.words) for source in unnamed)
        has_work = any(line.is_substantial for line in found.lines)
        is_one = len(needs) == 1 and len(found.sources[needs[0]]) <= 1
        is_instance = is_one and self.shows(step, found.sources[needs[0]])
        if self.restates(step):
            if not self._rests_on_work(task, found, instances):
                # Unless the claim is no more than a case of one result, which the text cites.
                return "" if is_instance and not unnamed else RESTATED
            is_in_view = not unnamed or (is_hinted and self._is_added(task, found, unnamed))
        elif needs and not is_instance and self.restates(step, nearly=True):
            if not has_work and not self._is_added(task, found, needs):
                return RESTATED
            is_in_view = not unnamed or (is_hinted and self._is_added(task, found, unnamed))
        else:
            is_in_view = not unnamed or is_instance or self._is_added(task, found, unnamed)
            is_slight = is_hinted or (is_one and not has_work)
            is_in_view = is_in_view or (is_slight and not self._gives_goal(step))
        if is_in_view:
            return ""
        return (
            f"this is true, but it needs {' and '.join(source.cited for source in unnamed)}, which "
            "the text neither applies nor names here. Write that step out, or say what is used"
        )

    def _is_added(self, task: Task, found: Derivation, facts: list[Source]) -> bool:
        """Whether the step is, as written, one instance of one fact added to what is at hand."""
        if len(facts) != 1 or len(found.sources[facts[0]]) != 1:
            return False
        is_summed = any(is_index(v) for v in found.sources[facts[0]][0].free - task.goal.free)
        if is_summed and any(line.is_substantial for line in found.lines):
            return False
        written = [line.fact.prop for line in task.lines]
        written += [p for own in (*found.lines.values(), *found.sources.values()) for p in own]
        return self.shows(task.goal, written)

    def shows(self, goal: Term, facts: Sequence[Term]) -> bool:
        """Whether the goal is the facts added up, less some squares, with nothing to expand."""
        surface = self.prover.surface
        if goal.op == "eq" and goal.args[0].sort is VECTOR:  # as two points that coincide
            return any(self.shows(_length(goal) <= 0, [fact]) for fact in facts)
        return weights(surface, goal, surface.columns([*facts, *map(squared, facts)])) is not None

    def _rests_on_work(self, task: Task, found: Derivation, instances: list[Term]) -> bool:
        if any(line.is_substantial for line in found.lines):
            return True
        if self.shows(task.goal, instances):
            return not found.needs
        identities = [line.fact.prop for line in task.lines if line.fact.prop.op == "eq"]
        return self.shows(task.goal, instances + identities)

    def restates(self, step: Term, nearly: bool = False) -> bool:
        """Whether it is the goal again: the goal follows from it, and it has no new quantity. It
        `nearly` is if it still has most of the goal's."""
        quantities = self.prover.surface.quantities
        for goal in self.goals:
            wanted = quantities(goal)
            allowed = quantities(goal, every_step=True)
            allowed |= {q for bound in self._bounds(goal) for q in quantities(bound)}
            for renamed in self._as_if_about(step, goal):
                own = quantities(renamed)
                is_alike = 2 * len(own & wanted) > len(wanted) if nearly else own <= allowed
                if renamed is goal or (is_alike and self._implies(renamed, goal)):
                    return True
        return False

    def says(self, step: Term, goal: Term) -> bool:
        """Whether a line is the goal as it stands, or but for squares that could be dropped."""
        if step.op not in RELATIONS or goal.op not in RELATIONS or step is goal:
            return step.op == goal.op
        if any(p.op == "sum" for p in parts(goal)) and not any(p.op == "sum" for p in parts(step)):
            return False
        quantities = self.prover.surface.quantities
        return any(
            quantities(goal) <= quantities(renamed, every_step=True)
            and (goal.op == "eq" or self.shows(goal, [renamed]))
            for renamed in self._as_if_about(step, goal)
        )

    def _gives_goal(self, step: Term) -> bool:
        return any(
            self._implies(renamed, goal, any_square=True) or self._implies_by_roots(renamed, goal)
            for goal in self.goals
            for renamed in self._as_if_about(step, goal)
        )

    def _as_if_about(self, step: Term, goal: Term) -> list[Term]:
        """The step in the goal's own letters. A member may also be one of the goal's points."""
        index = self.prover.words.index
        step = substitute(step, {v: index for v in step.free if is_index(v)})
        points = [v for v in goal.free if v.sort is VECTOR]
        if (best := self.prover.words.constant("x_star")) is not None:
            points.append(best)
        return list(renamings(step, points))

    def _bounds(self, goal: Term) -> list[Term]:
        found = self.prover.instances(Task(goal))
        return [p for s in self.prover.free for p in found.of(s.fact.prop) if p.op == "le"]

    def _implies(self, step: Term, goal: Term, any_square: bool = False) -> bool:
        if goal.args[0].sort is VECTOR:
            return step.op == "eq" and self.prover.depth.quantities(
                step
            ) == self.prover.depth.quantities(goal)
        if step.args[0].sort is VECTOR or not self.prover.depth.quantities(goal):
            return False
        depth = self.prover.depth
        columns = [
            *depth.columns([squared(step), *self._bounds(goal)]),
            *written_squares(depth, [goal, step]),
        ]
        return weights(depth, goal, columns, any_square) is not None

    def _implies_by_roots(self, step: Term, goal: Term) -> bool:
        quantities = self.prover.surface.quantities
        is_near = _has_length(step) and quantities(goal) <= quantities(step)
        return is_near and self.prover.would_follow(goal, step)


def _length(equation: Term) -> Term:
    difference = equation.args[0] - equation.args[1]
    return difference @ difference


def _has_length(prop: Term) -> bool:
    """Whether a norm stands in it unsquared."""
    return any(part.op == "sqrt" and part.args[0].op == "dot" for part in parts(prop))

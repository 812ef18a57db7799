"""Whether a step that the search can close was also shown by its author.

The search can often get from the hypotheses to the goal unaided, so being derivable proves nothing
about a text. A step is earned when each fact that it needs is in view:

- a step that only restates the goal must rest on work in earlier lines, whatever it names;
- any other step may apply the facts that the prose around it names, and one more if the step is,
  as written, that fact added to earlier lines;
- a step from which the goal does not yet follow may also be one application of any one fact.
"""

from __future__ import annotations

from collections.abc import Sequence

from theorems.claim import Claim
from theorems.proof.terms import RELATIONS, VECTOR, Term, substitute
from theorems.written.indices import is_index, parts
from theorems.written.library import conclusions
from theorems.written.prover import Derivation, Prover, Task
from theorems.written.sample import renamings
from theorems.written.selection import weights, written_squares

RESTATED = "this only states the goal. Write out the steps that lead to it"


class Standard:
    def __init__(self, claim: Claim, prover: Prover) -> None:
        self.prover, self.goals = prover, list(conclusions(claim.statement))

    def leap(self, task: Task, found: Derivation) -> str:
        """Why the derivation is more than the text has shown. Nothing if it is not."""
        step, needs = task.goal, found.needs
        if step.op not in RELATIONS:
            return ""
        instances = [prop for taken in found.sources.values() for prop in taken]
        unnamed = [source for source in needs if not source.is_named(task.words)]
        if self.restates(step) and not self._rests_on_work(task, found, instances):
            is_direct = needs and not unnamed and self.shows(step, instances)
            if not is_direct:
                return RESTATED
        if not unnamed:
            return ""
        is_once = len(unnamed) == 1 and len(found.sources[unnamed[0]]) <= 1
        written = [line.fact.prop for line in task.lines]
        written += [prop for taken in found.lines.values() for prop in taken]
        if is_once and self.shows(step, instances + written):
            return ""
        is_alone = is_once and len(needs) == 1 and not any(li.is_substantial for li in found.lines)
        is_hinted = all(source.is_hinted(task.words) for source in unnamed)
        if (is_alone or is_hinted) and not self._gives_goal(step):
            return ""
        return (
            f"this is true, but it needs {' and '.join(source.cited for source in unnamed)}, which "
            "the text neither applies nor names here. Write that step out, or say what is used"
        )

    def shows(self, goal: Term, facts: Sequence[Term]) -> bool:
        """Whether the goal is the facts added up, less some squares, with nothing to expand."""
        surface = self.prover.surface
        if goal.op == "eq" and goal.args[0].sort is VECTOR:  # as two points that coincide
            return any(self.shows(_length(goal) <= 0, [fact]) for fact in facts)
        return weights(surface, goal, surface.columns(facts)) is not None

    def _rests_on_work(self, task: Task, found: Derivation, instances: list[Term]) -> bool:
        if any(line.is_substantial for line in found.lines):
            return True
        if self.shows(task.goal, instances):
            return not found.needs
        identities = [line.fact.prop for line in task.lines if line.fact.prop.op == "eq"]
        return self.shows(task.goal, instances + identities)

    def restates(self, step: Term) -> bool:
        """Whether it is the goal again: no new quantity is in it, and the goal follows from it."""
        quantities = self.prover.surface.quantities
        for goal, _ in self.goals:
            wanted = quantities(goal, every_step=True)
            bounded = {q for bound in self._bounds(goal) for q in quantities(bound)}
            for renamed in self._as_if_about(step, goal):
                if renamed is goal:
                    return True
                own = quantities(renamed)
                is_same = (
                    bool(own)
                    and own == quantities(goal)
                    and _has_length(renamed) != _has_length(goal)
                )
                if own <= wanted | bounded and (is_same or self._implies(renamed, goal)):
                    return True
        return False

    def _gives_goal(self, step: Term) -> bool:
        return any(
            self._implies(renamed, goal, any_square=True) or self._implies_by_roots(renamed, goal)
            for goal, _ in self.goals
            for renamed in self._as_if_about(step, goal)
        )

    def _as_if_about(self, step: Term, goal: Term) -> list[Term]:
        """The step in the goal's own letters. A member may also be one of the goal's points."""
        index = self.prover.words.index
        step = substitute(step, {v: index for v in step.free if is_index(v)})
        points = [v for v in goal.free if v.sort is VECTOR]
        best = self.prover.words.constant("x_star")
        return list(renamings(step, points + [best] * (best is not None)))  # type: ignore[list-item]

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
            *depth.columns([step, *self._bounds(goal)]),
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

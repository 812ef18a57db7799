"""Checking one step on the spot, as in a REPL or a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from theorems.claim import Claim, Origin, Setting
from theorems.conjectures import Given, understood
from theorems.methods.runs import setting_and_hypotheses
from theorems.proof.blocks import as_written
from theorems.proof.facts import Fact, suppose
from theorems.proof.printing import text
from theorems.proof.steps import Reasons, have, qed
from theorems.proof.terms import ProofError, Term

__all__ = ["Verdict", "try_step"]


@dataclass(frozen=True, repr=False)
class Verdict:
    """True only if the kernel accepted the step with nothing assumed."""

    follows: bool
    message: str

    def __bool__(self) -> bool:
        return self.follows

    def __repr__(self) -> str:
        return self.message


def try_step(step: Term | Fact, by: Reasons = (), given: Given = ()) -> Verdict:
    """Whether a statement follows from the facts in `by`, or whether a line or a chain that is
    already written holds. `given` is as for `conjecture`, and what it adds to a setting
    counts as cited. No instance is run."""
    if isinstance(step, Claim):
        raise ProofError(f"{step.id} is a whole claim: look at {step.id}.status")
    if isinstance(step, Fact) and by:
        raise ProofError("a line that is already written has its own reasons")
    supposed, fixed = understood(step.prop if isinstance(step, Fact) else step, given)
    base, added = setting_and_hypotheses(fixed)
    setting = Setting(base.words, base.instances, (*base.hypotheses, *added))
    reasons = [*(by if isinstance(by, Sequence) else [by]), *map(suppose, supposed), *added]
    line = step if isinstance(step, Fact) else have(step, reasons)
    # Whatever a cited line supposes becomes a premise, so it is shown with the verdict.
    guarded = line.given(*supposed, *as_written(line, line.supposed - {*supposed}))
    try:
        assumed = Claim(lambda: qed(guarded), "", "", setting, (), Origin.OURS, False).assumes
    except ProofError as refusal:
        return Verdict(False, str(refusal))
    if assumed:
        return Verdict(
            False, f"follows only by assuming {', '.join(assumed)}: {text(guarded.prop)}"
        )
    return Verdict(True, f"follows: {text(guarded.prop)}")

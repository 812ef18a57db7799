"""A statement with no proof: hunt for a counterexample, and say exactly what was tried."""

from __future__ import annotations

import inspect
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from theorems.claim import Claim, Origin, Setting
from theorems.implementation import Implementation
from theorems.instances.family import Instance, source_code
from theorems.methods import Run, assuming
from theorems.oracle import Oracle
from theorems.proof.facts import Fact, assumption
from theorems.proof.printing import latex, text
from theorems.proof.refute import counterexample
from theorems.proof.steps import Proof
from theorems.proof.terms import PROP, SET, ProofError, Term, forall, implies
from theorems.reading import Violation, read
from theorems.settings.projections import any_set

if TYPE_CHECKING:
    from theorems.evidence import Profile

__all__ = ["Conjecture", "Findings", "Given", "conjecture", "declared", "understood"]

Given: TypeAlias = Setting | Fact | Term | Sequence[Setting | Fact | Term]

_EFFORT = 5  # times what a refused step may spend on small exact models

declared: list[Conjecture] = []  # for `theorems verify`, which must find the unnamed ones too


class Findings(NamedTuple):
    verdict: str  # "false", "not refuted" or "untested"; never "proved"
    report: str

    @property
    def failure(self) -> str:
        return "" if self.verdict == "not refuted" else str(self)

    def __str__(self) -> str:
        return f"{self.verdict}: {self.report}"


@dataclass(frozen=True, eq=False, repr=False)
class Conjecture:
    """Nothing runs until it is displayed or hunted."""

    statement: Term
    given: tuple[Setting | Fact | Term, ...]
    module: str
    line: int
    _found: dict[Profile, Findings] = field(default_factory=dict)

    def hunt(self, profile: Profile | None = None) -> Findings:
        from theorems.evidence import PROFILES  # Imports Hypothesis, which a proof does without.

        profile = profile or PROFILES["default"]
        if profile not in self._found:
            self._found[profile] = self._hunt(profile)
        return self._found[profile]

    def on(self, instance: Instance) -> None:
        """Read it on one instance. Raises AssertionError, with both sides, if it fails there."""
        try:
            read(self._stand_in(), instance, Implementation(), Oracle(), every_line=False)
        except Violation as violation:
            raise AssertionError(violation.detail) from None

    def _stand_in(self) -> Claim:
        def unproved() -> Proof:
            return Proof(self.statement, assumption("the conjecture", self.statement))

        is_bound = _last(self.statement).op in ("le", "lt")
        return Claim(unproved, "", "A conjecture", assuming(*self.given), (), Origin.OURS, is_bound)

    def _hunt(self, profile: Profile) -> Findings:
        from theorems.evidence import sample

        claim = self._stand_in()
        hypotheses = [given.prop for given in claim.given.hypotheses]
        if example := counterexample(self.statement, hypotheses, _EFFORT):
            return Findings("false", f"{text(example.relation)} fails for {example}")
        try:
            found = sample(claim, Implementation(), profile)
        except KeyError as error:
            return Findings("untested", f"{error.args[0]}. Name a setting with given=.")
        except Violation as violation:
            return _failed(violation, self.statement)
        if not found.checked:
            return Findings("untested", f"none of {found.vacuous} instances met its premises.")
        report = f"it held on {found.checked} instances, up to rounding"
        report += f"; {found.vacuous} more never met its premises" * bool(found.vacuous)
        report += f"; on {found.uncertified} cvxpy gave no answer" * bool(found.uncertified)
        if found.sharpness:
            report += f"; the left side reached {found.sharpness:.2f} of the right"
        return Findings("not refuted", f"{report}. {_sampled(claim)} That is no proof.")

    def __bool__(self) -> bool:
        raise ProofError("a conjecture is not known to be true: look at .hunt().verdict")

    def __repr__(self) -> str:
        return f"Conjecture: {text(self.statement)}\n{self.hunt()}"

    def _repr_markdown_(self) -> str:
        return f"**Conjecture:** ${latex(self.statement)}$\n\n```text\n{self.hunt()}\n```"


def _last(prop: Term) -> Term:
    return _last(prop.args[-1]) if prop.op in ("forall", "implies", "and") else prop


def _sampled(claim: Claim) -> str:
    cases = (*claim.given.instances.cases, *claim.given.instances.long_runs)
    longest = max((case.steps for case in cases if isinstance(case, Run)), default=0)
    fixed = f", and {len(cases)} fixed" if cases else ""
    steps = f" of up to {longest} steps" if longest else ""
    return f"They were small random ones{fixed}{steps}, each read at a few points."


def _has_quantified_premise(prop: Term, is_premise: bool = False) -> bool:
    if prop.op == "forall" and is_premise:
        return True
    return prop.op in ("forall", "implies", "and") and any(
        _has_quantified_premise(part, is_premise or (prop.op == "implies" and n == 0))
        for n, part in enumerate(prop.args)
    )


def _failed(violation: Violation, statement: Term) -> Findings:
    if not violation.where.startswith(("a fact cited", "line", "the statement")):
        return Findings("untested", f"an instance fails at {violation.where}\n{violation.detail}")
    imports, instance = source_code(violation.instance)
    report = (
        f"in floating point, it fails on an instance\n{violation.detail}\n\n"
        f"To reproduce, with the conjecture as c:\n{imports}\nc.on({instance})"
    )
    if re.search(r"(left|right) = .*\b(nan|inf)\b", violation.detail):
        return Findings("untested", f"a side is undefined or overflows: {report}")
    if _has_quantified_premise(statement):
        return Findings(
            "untested", f"a premise with ∀ could only be sampled. Where it held, {report}"
        )
    return Findings("false", report)


def understood(statement: Term, given: Given) -> tuple[list[Term], list[Setting | Fact | Term]]:
    """What is given, as suppositions about variables, and as a setting with hypotheses."""
    if not isinstance(statement, Term) or statement.sort is not PROP:
        raise ProofError(f"expected a statement, such as a <= b, and found {statement!r}")
    parts = list(given) if isinstance(given, Sequence) else [given]
    supposed = [part for part in parts if isinstance(part, Term) and part.free]
    fixed = [part for part in parts if not (isinstance(part, Term) and part.free)]
    if not any(isinstance(part, Setting) for part in parts) and _mentions_a_set(
        implies(*supposed, statement)
    ):
        fixed.insert(0, any_set)
    return supposed, fixed


def _mentions_a_set(formula: Term) -> bool:
    return formula.sort is SET or any(map(_mentions_a_set, formula.args))


def conjecture(statement: Term, given: Given = ()) -> Conjecture:
    """The statement for all values of its variables. `given` is a setting, further hypotheses,
    conditions on those variables, or a list of these."""
    supposed, fixed = understood(statement, given)
    guarded = implies(*supposed, statement)
    caller = inspect.stack(0)[1]
    closed = forall(*sorted(guarded.free, key=text), guarded)
    made = Conjecture(
        closed, tuple(fixed), caller.frame.f_globals.get("__name__", ""), caller.lineno
    )
    declared.append(made)
    return made

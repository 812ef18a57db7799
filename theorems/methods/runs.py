"""Instances for a setting of one's own: the suite's problems, with values for its new constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from theorems.claim import Setting
from theorems.implementation import Implementation
from theorems.instances.choices import Choices, seeded
from theorems.instances.descent import Descent
from theorems.instances.family import Family, Instance, Observation
from theorems.instances.ground_truth import GroundTruth
from theorems.methods.long_runs import LONG_RUNS
from theorems.oracle import Oracle
from theorems.proof.completion import Completion
from theorems.proof.facts import Fact, hypothesis
from theorems.proof.numeric import Counterexample, Model
from theorems.proof.printing import text
from theorems.proof.refute.problem import calls, expanded
from theorems.proof.terms import PROP, SCALAR, ProofError, Term, declared, term

__all__ = [
    "BARE",
    "NOTHING",
    "Run",
    "as_hypothesis",
    "assuming",
    "family",
    "setting_and_hypotheses",
]

_ATTEMPTS = 200  # to draw an instance that meets the added hypotheses
_SEEDS = 10_000


@dataclass(frozen=True)
class Run:
    """A problem, on which whatever recurrences a claim mentions are run."""

    problem: Instance | None = None
    seed: int = 0  # for the constants and first values that nothing fixes
    constants: tuple[tuple[str, float], ...] = ()  # those that a hypothesis solves for
    functions = ()

    @property
    def steps(self) -> int:
        """The horizon, or 0 if it is left to the seed."""
        owner = getattr(self.problem, "schedule", self.problem)
        return int(getattr(owner, "T", dict(self.constants).get("T", 0)))

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation:
        found = Observation({}) if self.problem is None else self.problem.observe(impl, oracle)
        model = {**found.model, **dict(self.constants), "seed": self.seed}
        return Observation(model, found.comparisons)


def _model(run: Run) -> Model:
    impl = Implementation()
    return run.observe(impl, Oracle(impl.call)).model


def _unnamed(props: Sequence[Term], model: Model) -> list[Term]:
    found = (call for prop in props for call in calls(expanded(prop)))
    return [call for call in found if not call.args and model.get(call.head.name) is None]


def _fitted(run: Run, props: Sequence[Term], model: Model) -> Run | None:
    """With the constants that equations such as β = 1/2 solve for, if all the hypotheses hold."""
    model = {**model, "seed": run.seed}
    solved: dict[str, float] = {}
    equations = [p.args for p in props if p.op == "eq" and p.args[0].sort is SCALAR and not p.free]
    for _ in equations:  # One may need another that comes after it.
        for left, right in equations:
            if left in set(_unnamed([left], model)):
                solved[left.head.name] = Completion(model | solved).value(right).value.item()
    reading = Completion(model | solved)
    signs = dict.fromkeys(sign for prop in props for sign in declared(prop))
    if not all(_meets(reading, prop) for prop in (*signs, *props)):
        return None
    return replace(run, constants=(*run.constants, *solved.items()))


def _meets(reading: Completion, prop: Term) -> bool:
    if prop.op == "and":
        return all(_meets(reading, part) for part in prop.args)
    if prop.op == "lt":  # Read as a premise: as a conclusion, β = 1 would pass for β < 1.
        return reading.refute(term(0) <= 0, frozenset([prop])) is True
    return not isinstance(reading.refute(prop), Counterexample)


def _problem(base: Family, choose: Choices) -> Instance | None:
    drawn = choose.pick(list(base.draws.values()))(choose)
    return drawn.problem if isinstance(drawn, Run) else drawn


@dataclass(frozen=True, eq=False)
class _Draw:
    base: Family
    unmet: tuple[Term, ...]  # the hypotheses that the problems of `base` need not meet

    def __call__(self, choose: Choices) -> Run:
        first = run = Run(_problem(self.base, choose), choose.below(_SEEDS))
        if not self.unmet:
            return run
        model = _model(run)
        for attempt in range(1, _ATTEMPTS):
            if found := _fitted(run, self.unmet, model):
                return found
            run = replace(run, seed=first.seed + _SEEDS * attempt)
            if attempt % 10 == 0 or not _unnamed(self.unmet, model):  # Other constants won't do.
                run = replace(run, problem=_problem(self.base, seeded(run.seed)))
                model = _model(run)
        return first  # The reading will name the hypothesis that it fails.


def _case(problem: Instance, kept: Sequence[Term], added: Sequence[Term]) -> Run | None:
    """A run on the problem that meets the hypotheses, if there is one."""
    run = problem if isinstance(problem, Run) else Run(problem)
    model = _model(run)
    # A sample would pass a ramp as strongly convex, with a small enough μ.
    if problem in LONG_RUNS and _unnamed(kept, model):
        return None
    seeds = range(20 if _unnamed(added, model) else 1)
    tried = (_fitted(replace(run, seed=n), [*kept, *added], model) for n in seeds)
    return next(filter(None, tried), None)


def family(base: Family, kept: Sequence[Fact], added: Sequence[Fact]) -> Family:
    """Runs on the problems of `base`, which meet `kept`, that also meet `added`."""
    old, new = ([given.prop for given in part] for part in (kept, added))
    earlier = base.draws.get(())
    if isinstance(earlier, _Draw):
        unmet = {*earlier.unmet}
        base, new = replace(base, draws=earlier.base.draws), [*(p for p in old if p in unmet), *new]
        old = [prop for prop in old if prop not in unmet]

    def fitting(problems: Iterable[Instance]) -> tuple[Run, ...]:
        return tuple(dict.fromkeys(filter(None, (_case(one, old, new) for one in problems))))

    is_descent = isinstance(_problem(base, seeded(0)), Descent)
    # A run that was fitted might meet a hypothesis on its samples alone, so a wider family gives
    # only its cases, which show plainly what they lack, and only if all of them fit.
    wider = {
        kind: Family({}, cases)
        for kind, whole in base.wider.items()
        if (cases := fitting(whole.cases)) and len(cases) == len(whole.cases)
    }
    cases = fitting((*base.cases, *LONG_RUNS * is_descent))
    return Family({(): _Draw(base, tuple(new))}, cases, fitting(base.long_runs), wider)


NOTHING = Setting("", Family({(): lambda choose: Run(None, choose.below(_SEEDS))}))

# For a recurrence with no problem. Slow growth, such as a logarithm's, shows only on a long run.
BARE = Setting("", Family(NOTHING.instances.draws, (Run(constants=(("T", 200),)),)))


def as_hypothesis(given: Fact | Term) -> Fact:
    if isinstance(given, Term) and given.sort is PROP:
        given = hypothesis(text(given), given)
    if not isinstance(given, Fact) or given.rule != "hypothesis":
        raise ProofError("only hypotheses and statements can be added to a setting")
    if given.prop.free:
        names = ", ".join(sorted(map(text, given.prop.free)))
        raise ProofError(f"if {text(given.prop)} is meant for all {names}, write forall(...)")
    return given


def setting_and_hypotheses(given: Sequence[Setting | Fact | Term]) -> tuple[Setting, list[Fact]]:
    base, *others = [one for one in given if isinstance(one, Setting)] or [NOTHING]
    if others:
        raise ProofError("take one setting, and add to it the hypotheses that you want of another")
    return base, [as_hypothesis(one) for one in given if not isinstance(one, Setting)]


def assuming(*given: Setting | Fact | Term) -> Setting:
    """A setting, if one is among these, with further hypotheses. Their constants may be new."""
    base, added = setting_and_hypotheses(given)
    instances = family(base.instances, base.hypotheses, added)
    return replace(base, instances=instances, hypotheses=(*base.hypotheses, *added))

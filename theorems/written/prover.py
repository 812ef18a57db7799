"""The search and the kernel, given a few at a time of the facts and lines that a text has."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from theorems.claim import Claim
from theorems.proof.base.sets import member
from theorems.proof.facts import Fact, suppose
from theorems.proof.kernel import verify
from theorems.proof.printing import text
from theorems.proof.search import derive
from theorems.proof.subformulas import parts
from theorems.proof.terms import RELATIONS, SCALAR, VECTOR, ProofError, Term
from theorems.written.indices import whole
from theorems.written.library import Source, conclusions
from theorems.written.sample import Combination, Sample, squared
from theorems.written.selection import Instances, fewest, written_squares
from theorems.written.vocabulary import vocabulary

supposition = cache(suppose)
_PASSING = ("instantiate", "apply", "part", "generalise", "discharge", "lemma")


class OutOfTime(Exception):
    pass


@dataclass(eq=False)
class Line:
    """Something that the text has shown, perhaps under a supposition."""

    fact: Fact
    number: int  # its line in the file; 0 for a premise of the claim
    is_substantial: bool  # a fact went into it, so it is more than algebra
    assumed: frozenset[Term] = frozenset()  # the text's own suppositions that it rests on
    rests_on: tuple[Line, ...] = ()
    is_chain: bool = False  # it joins the two ends of the links that it rests on


@dataclass(frozen=True, eq=False)
class Task:
    goal: Term
    lines: Sequence[Line] = ()  # the latest last
    conditions: Sequence[Term] = ()  # memberships and ranges that are understood
    words: str = ""  # the prose and the tags around it


@dataclass(eq=False)
class Derivation:
    fact: Fact
    # What it used, each with the instances that it took.
    sources: dict[Source, list[Term]] = field(default_factory=dict)
    lines: dict[Line, list[Term]] = field(default_factory=dict)
    method: str = ""  # "induction" or "cases"

    @property
    def needs(self) -> list[Source]:
        return [source for source in self.sources if not source.is_free]


Support = Source | Line


class Prover:
    def __init__(self, claim: Claim, sources: Sequence[Source]) -> None:
        self.hypotheses, self.words = claim.given.hypotheses, vocabulary(claim)
        self.free = [source for source in sources if source.is_free]
        self.facts = [source for source in sources if not source.is_free]
        self.surface = Sample(given.prop for given in self.hypotheses)
        self.depth = Sample((given.prop for given in self.hypotheses), deep=True)
        self.deadline = float("inf")
        self._given = {*self.hypotheses, *(source.fact for source in sources)}
        self._tried: dict[object, Derivation | None] = {}

    def attempt(self, task: Task, support: Iterable[Support]) -> Derivation | None:
        """A derivation from just these, which the kernel accepts."""
        offered = {item.fact: item for item in support}
        key = task.goal, frozenset(offered.values()), frozenset(task.conditions)
        if key not in self._tried:
            if time.process_time() > self.deadline:
                raise OutOfTime
            self._tried[key] = None
            offered = {self._at_end(task.goal, fact): item for fact, item in offered.items()}
            context = [*map(supposition, task.conditions), *self.hypotheses]
            known = ((line.fact, line.fact.prop) for line in task.lines)
            context += [f for f, prop in known if prop.head is member or _is_about_constants(prop)]
            with suppress(ProofError, RecursionError):
                fact = derive(task.goal, list(offered), context)
                self.verify(fact)
                others: list[Support] = [*self.free, *task.lines]
                self._tried[key] = _traced(fact, {item.fact: item for item in others} | offered)
        return self._tried[key]

    def _at_end(self, goal: Term, fact: Fact) -> Fact:
        """A line about the sum up to any t, at the t where the goal's sum ends."""
        t = self.words.index
        own = [p.args[1] for p in parts(fact.prop) if p.op == "sum" and t in p.args[1].free]
        ends = [p.args[1] for p in parts(goal) if p.op == "sum" and not p.args[1].free]
        if not (own and ends) or any(t in prop.free for prop in (goal, *fact.supposed)):
            return fact
        value = whole(ends[0] - own[0] + t)
        return fact if value is None or t not in fact.prop.free else fact.forall(t)(value)

    def would_follow(self, goal: Term, step: Term) -> bool:
        """Whether the step, if it were true, would leave nothing but algebra to do."""
        return self.attempt(Task(goal), [Line(supposition(step), 0, False)]) is not None

    def verify(self, fact: Fact, statement: Term | None = None) -> None:
        """With no statement, the fact is checked under whatever it supposes."""
        if statement is None:
            fact = fact.given(*sorted(fact.supposed, key=text))
        if verify(fact.prop if statement is None else statement, fact, self._given):
            raise ProofError("it rests on an assumption")

    def instances(self, task: Task) -> Instances:
        props = [task.goal, *(line.fact.prop for line in task.lines[:-4:-1])]
        known = [*task.conditions, *(given.prop for given in self.hypotheses)]
        return Instances(self.depth, props, known, self.words.region)

    def likely(self, task: Task, facts: Sequence[Source]) -> Iterator[Derivation]:
        """Derivations from what the sample values single out, those that need least first."""
        hidden = self._about_steps(task, facts)
        for support in self._plans(task, facts):
            if support is None:
                continue
            # With the step's formula put in, what a line says of α_k may no longer be recognised.
            lines: list[Support] = [item for item in hidden if isinstance(item, Line)]
            extras = [[], lines, hidden] if support else [hidden, lines]
            attempts = (self.attempt(task, [*support, *extra]) for extra in extras)
            yield from islice(filter(None, attempts), 1)

    def _about_steps(self, task: Task, facts: Sequence[Source]) -> list[Support]:
        """To the samples, a step that varies is a number, and facts about it go unnoticed."""
        if not _has_varying_constant(task.goal):
            return []
        known: list[Support] = [*self.free, *(s for s in facts if s.is_named(task.words))]
        known += task.lines
        about = {item.fact.prop: item for item in known if _is_about_constants(item.fact.prop)}
        varying = [item for prop, item in about.items() if _has_varying_constant(prop)]
        lines = [item for item in varying if isinstance(item, Line)]
        return [*(item for item in varying if item not in lines), *lines[-3:]]

    def _plans(self, task: Task, facts: Sequence[Source]) -> Iterator[list[Support] | None]:
        goal, found = task.goal, self.instances(task)
        # The samples know nothing of points that are equal.
        equal: list[Support] = [li for li in task.lines if li.is_substantial or not li.number]
        equal = [line for line in equal if _is_of_vectors(line.fact.prop)][-3:]
        if goal.op not in RELATIONS or _is_of_vectors(goal):
            yield from ([], equal, [*equal, *(source for source in self.free if source.titles)])
            return
        squares = written_squares(self.depth, [goal, *(line.fact.prop for line in task.lines[-4:])])

        squares += self.depth.columns(found.residuals())

        @cache
        def columns(item: Support, sample: Sample) -> list[Combination]:
            prop = item.fact.prop
            props = (
                found.of(prop) if isinstance(item, Source) or prop.op not in RELATIONS else [prop]
            )
            return sample.columns(p for p in props if p.op == "eq" or goal.op != "eq")

        def plan(
            items: Sequence[Support], deep: bool, any_square: bool = False
        ) -> list[Support] | None:
            sample = self.depth if deep else self.surface
            groups = {item: columns(item, sample) for item in items}
            return fewest(
                sample, goal, groups, squares if deep and goal.op != "eq" else (), any_square
            )

        at_hand: list[Support] = [*self.free, *task.lines]
        named = [source for source in facts if source.is_hinted(task.words)]
        named.sort(key=lambda source: not source.is_named(task.words))
        others = [source for source in facts if source not in named]
        yield plan([], deep=True)
        yield from (plan(at_hand, deep) for deep in (False, True))
        yield equal if equal and goal.op == "eq" else None
        is_possible = plan([*facts, *at_hand], deep=True) is not None
        if is_possible:
            for extra in (self.free, at_hand):
                yield from (plan([source, *extra], deep=False) for source in (*named, *others))
            yield plan([*named[::-1], *at_hand], deep=True)
        yield plan(at_hand, deep=True, any_square=True)
        yield plan([*named[::-1], *at_hand], deep=True, any_square=True)
        if is_possible:
            yield from (plan([source, *self.free], deep=True) for source in others)
            yield plan([*others[::-1], *named[::-1], *at_hand], deep=True)

    def unlikely(self, task: Task, facts: Sequence[Source]) -> Iterator[Derivation]:
        """Where roots, products or equal points are involved, the samples see too little."""
        own = self.surface.quantities(task.goal, every_step=True)

        def shared(prop: Term) -> int:
            return len(own & self.surface.quantities(prop, every_step=True))

        found = self.instances(task)
        free = [s for s in self.free if any(map(shared, found.of(s.fact.prop)))]
        free += [s for s in self.free if s.titles and task.goal.op == "eq"]

        def nearness(line: Line) -> tuple[bool, bool]:
            theirs = self.surface.quantities(line.fact.prop, every_step=True)
            return bool(theirs) and theirs <= own, bool(theirs & own)

        lines = sorted(task.lines, key=nearness)[:-6:-1]
        lines += [line for line in task.lines if not line.number]
        lines += [line for line in task.lines if not is_linear(line.fact.prop)][-3:]
        named = [source for source in facts if source.is_named(task.words)]
        named = sorted(named, key=lambda source: not source.is_titled(task.words))[:4]
        is_plain = is_linear(task.goal) and all(is_linear(line.fact.prop) for line in lines)
        is_plain = is_plain and task.goal.op != "eq" and all(is_linear(s.fact.prop) for s in named)
        titled = [source for source in named if source.is_titled(task.words)]
        tries: list[list[Support]] = [[], [*task.lines[-1:]]]
        if not is_plain or not own or any(self._plans(task, named)):
            tries += [
                [*lines[:1], *free, *titled],
                [*lines, *free, *titled],
                [*lines, *free, *named],
            ]
        hidden = self._about_steps(task, facts)
        yield from filter(None, (self.attempt(task, [*support, *hidden]) for support in tries))


def _is_of_vectors(prop: Term) -> bool:
    return prop.op == "eq" and prop.args[0].sort is VECTOR


def _has_varying_constant(prop: Term) -> bool:
    """α_k, or √(k + 1)."""
    return any(
        (part.op == "call" and part.head.name == "alpha")
        or (part.op == "sqrt" and bool(part.free) and _is_about_constants(part))
        for part in parts(prop)
    )


def _is_about_constants(prop: Term) -> bool:
    return not any(part.sort is VECTOR for part in parts(prop))


def is_linear(prop: Term) -> bool:
    """Whether weighted sums are all that could be done with it."""
    for said, premises in conclusions(squared(prop)):
        if said.op in RELATIONS and said.args[0].sort is not SCALAR:
            return False
        if any(premise.head is not member for premise in premises):
            return False
        for part in parts(said):
            has_vector = part.op in ("sqrt", "pow") and any(p.sort is VECTOR for p in parts(part))
            if has_vector or (part.op == "pow" and part.args[1].op != "number"):
                return False
    return True


def _traced(proof: Fact, offered: dict[Fact, Support]) -> Derivation:
    found, seen = Derivation(proof), set()
    waiting: list[tuple[Fact, Term | None]] = [(proof, None)]
    while waiting:
        fact, instance = waiting.pop()
        if (fact, id(instance)) in seen:
            continue
        seen.add((fact, id(instance)))
        if instance is None and fact.prop.op in RELATIONS:
            instance = fact.prop
        if (origin := offered.get(fact)) is None:
            for n, premise in enumerate((*fact.premises, *fact.using)):
                waiting.append((premise, instance if fact.rule in _PASSING and not n else None))
            continue
        if isinstance(origin, Line):
            taken = found.lines.setdefault(origin, [])
        else:
            taken = found.sources.setdefault(origin, [])
        taken += [instance] if instance is not None and instance not in set(taken) else []
    return found

"""A verdict for each step of a text, and for the whole."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

from theorems.claim import Claim
from theorems.proof.base.calculus import minimises
from theorems.proof.base.sets import member
from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.refute import counterexample
from theorems.proof.steps import qed
from theorems.proof.terms import RELATIONS, VECTOR, ProofError, Term
from theorems.settings.descent import convexity
from theorems.written import limits, patterns
from theorems.written.earning import RESTATED, Standard
from theorems.written.indices import is_index, parts, shifted
from theorems.written.library import Source, is_cited
from theorems.written.prover import (
    Derivation,
    Line,
    OutOfTime,
    Prover,
    Task,
    is_linear,
    supposition,
)
from theorems.written.reader import cues
from theorems.written.reader.entries import Entry
from theorems.written.report import DEFINITION, FALSE, FOLLOWS, UNPROVED, UNREAD, Counterexample
from theorems.written.sample import renamings
from theorems.written.vocabulary import vocabulary

_RECENT = 40  # earlier lines that a step may use
_MOST_LEAPS = 3  # derivations of one step that are looked at, in case another is in view
_counterexample = lru_cache(maxsize=64)(counterexample)
Ways = Iterator[tuple[Task, Derivation]]


@dataclass(eq=False)
class Mark:
    verdict: str
    because: str
    counterexample: Counterexample | None = None
    line: Line | None = None  # what it shows, if only under a supposition
    is_suspect: bool = False  # it is asserted, and may be false


def mark(
    claim: Claim, entries: Sequence[Entry], sources: Sequence[Source]
) -> tuple[list[Mark], list[Term]]:
    """The marks, and the conclusions of the claim that the text does not reach."""
    prover = Prover(claim, sources)
    standard = Standard(claim, prover)
    end = time.process_time() + limits.TEXT_SECONDS
    # The two directions of an equivalence have different premises, and are marked apart.
    markings = {
        premises: _Marking(claim, standard, premises, end)
        for premises in dict.fromkeys(premises for _, premises in standard.goals)
    }
    for marking in markings.values():
        marking.run(entries)
    reached = [markings[premises].reach(goal, entries) for goal, premises in standard.goals]
    missing = [goal for (goal, _), fact in zip(standard.goals, reached, strict=True) if not fact]
    if not missing:
        prover.verify(qed(claim.statement, *filter(None, reached)).fact, claim.statement)
    order = (DEFINITION, FOLLOWS, UNREAD, UNPROVED, FALSE)
    marks = [
        min((m.marks[entry] for m in markings.values()), key=lambda m: order.index(m.verdict))
        for entry in entries
    ]
    return marks, missing


class _Marking:
    def __init__(
        self, claim: Claim, standard: Standard, premises: tuple[Term, ...], end: float
    ) -> None:
        self.claim, self.standard, self.prover = claim, standard, standard.prover
        self.words, self.premises, self._end = vocabulary(claim), premises, end
        self.marks: dict[Entry, Mark] = {}
        self.lines = [Line(supposition(prop), 0, False) for prop in premises]
        self._quoted: list[Source] = []  # lines about any points, which are facts to apply
        self._wrong: list[Line] = []
        self._assumed: dict[Term, int] = {}

    def run(self, entries: Sequence[Entry]) -> None:
        for entry in entries:
            self._start_clock()
            try:
                self.marks[entry] = self._mark(entry)
                self._join_chain(entry)
            except OutOfTime:
                self.marks.setdefault(
                    entry, Mark(UNPROVED, "time ran out. Split the step", is_suspect=True)
                )
        with suppress(OutOfTime):
            self._look_back(entries)

    def _start_clock(self) -> None:
        self.prover.deadline = min(self._end, time.process_time() + limits.STEP_SECONDS)

    def _mark(self, entry: Entry) -> Mark:
        if entry.unread:
            return Mark(UNREAD, entry.unread)
        if not entry.readings:
            return Mark(DEFINITION, entry.defines)
        leaps: list[str] = []

        def earned(ways: Callable[[Entry, Term], Ways]) -> Mark | None:
            for prop in entry.readings:
                for task, found in ways(entry, prop):
                    if not (leap := self.standard.leap(task, found)):
                        return self._accept(entry, prop, found)
                    leaps.append(leap)
                    if len(leaps) % _MOST_LEAPS == 0:
                        break
            return None

        if mark := earned(self._plainly):
            return mark
        example = None if leaps else self._refute(entry, [])
        if example and self._favours and not entry.is_supposed:
            if mark := earned(self._from_the_second):
                return mark
            example = self._refute(entry, self._favours) or self._refute(entry, self._favours, 6)
        if (leaps or not self._refute(entry, [])) and (mark := earned(self._further)):
            return mark
        prop = next(iter(entry.readings))
        if entry.is_supposed:
            self._assumed[prop] = entry.link.lines[0]
            line = Line(supposition(prop), entry.link.lines[0], True, frozenset([prop]))
            self.lines.append(line)
            return Mark(UNPROVED, "this is only supposed, so it supports nothing", line=line)
        if leaps or (not example and self.standard.restates(prop) and not self._wrong):
            leap = leaps[0] if leaps else RESTATED
            is_circular = leap is RESTATED and is_cited(self.claim, entry.words)
            return Mark(
                UNPROVED, "a claim cannot be cited in its own proof" if is_circular else leap
            )
        return self._unshown(entry, prop, example)

    def _conditions(self, entry: Entry, prop: Term) -> list[Term]:
        """What is understood without being said: z ∈ X of a letter, and t < T beside T."""
        members = sorted(entry.members & prop.free, key=lambda v: v.head.look)
        found = [*self.premises, *map(self.words.inside, members)]
        horizon = self.words.constant("T")
        if horizon is not None and horizon in set(parts(prop)):
            found += [index <= horizon - 1 for index in prop.free if is_index(index)]
        return list(dict.fromkeys(found))

    def _task(self, entry: Entry, prop: Term, supposing: bool = False) -> Task:
        supposed = {p for other in entry.under for p in other.readings} if supposing else set()
        lines = [line for line in self.lines if line.assumed <= supposed][-_RECENT:]
        return Task(prop, lines, self._conditions(entry, prop), entry.words)

    def _plainly(self, entry: Entry, prop: Term) -> Ways:
        task = self._task(entry, prop)
        yield from ((task, found) for found in self.prover.likely(task, self._facts))

    def _further(self, entry: Entry, prop: Term) -> Ways:
        """The slower ways to a step, in turn."""
        prover, task = self.prover, self._task(entry, prop)
        if found := patterns.by_cases(prover, prop, self.lines):
            yield task, found
        is_induction = cues.INDUCTION.search(entry.words) or patterns.has_running_power(prop)
        may_induce = is_induction and not entry.is_supposed
        if may_induce and (found := patterns.by_induction(self.standard, task, self.lines)):
            yield task, found
        tasks = [task]
        if self._assumed.keys() & {p for other in entry.under for p in other.readings}:
            tasks.insert(0, self._task(entry, prop, supposing=True))
        is_derivable = False
        for own in tasks:
            for found in prover.likely(own, self._facts):
                is_derivable = True
                yield own, found
        for own in () if is_derivable else tasks:
            yield from ((own, found) for found in prover.unlikely(own, self._facts))

    @property
    def _facts(self) -> list[Source]:
        return [*self.prover.facts, *self._quoted]

    def _from_the_second(self, entry: Entry, prop: Term) -> Ways:
        """The start may lie outside the set, and every later iterate lies in it."""
        if self.words.index in prop.free:
            task = replace(self._task(entry, prop), goal=shifted(prop, self.words.index, 1))
            yield from ((task, found) for found in self.prover.likely(task, self._facts))

    def _accept(self, entry: Entry, prop: Term, found: Derivation) -> Mark:
        fact, number = found.fact, entry.link.lines[0]
        is_substantial = bool(found.needs) or any(line.is_substantial for line in found.lines)
        assumed = frozenset(fact.supposed & self._assumed.keys())
        line = Line(fact, number, is_substantial, assumed, tuple(found.lines))
        self._keep(line)
        if entry.defines and not found.lines and not found.needs:
            return Mark(DEFINITION, entry.defines, line=line)
        because = self._reasons(found)
        if fact.prop is not prop:
            because += ", from the second iterate on"
        if understood := fact.supposed - assumed - set(self.premises):
            because += f", for {' and '.join(sorted(map(text, understood)))}"
        if how := entry.readings[prop]:
            because += f", reading {how}"
        if assumed:
            places = _lines(self._assumed[p] for p in assumed)
            return Mark(
                UNPROVED, f"{because}, but it rests on what is supposed on {places}", line=line
            )
        return Mark(FOLLOWS, because, line=line)

    def _keep(self, line: Line) -> None:
        self.lines.append(line)
        self.lines += patterns.consequences(self.prover, self.words, line)
        is_general = any(v.sort is VECTOR for v in line.fact.prop.free)
        if is_general and line.is_substantial and not line.assumed and not line.is_chain:
            self._quoted = [
                *self._quoted[-5:],
                Source(f"line {line.number}", _general(line.fact), is_quoted=True),
            ]

    def _reasons(self, found: Derivation) -> str:
        names = [found.method] * bool(found.method)
        names += [source.cited for source in found.sources]
        names += ["the claim's premise"] * any(not line.number for line in found.lines)
        numbers = [li.number for li in found.lines if li.number and li.fact.prop.head is not member]
        names += [_lines(numbers)] if numbers else []
        nothing = "the definitions" if found.fact.prop.head is member else "algebra"
        return "by " + (_listed(list(dict.fromkeys(names))) or nothing)

    def _join_chain(self, entry: Entry) -> None:
        """What an unbroken chain says of its two ends is a line too."""
        members = set(entry.link.chain)
        own = [
            mark.line
            for other, mark in self.marks.items()
            if other.link in members and not other.unread
        ]
        links = [line for line in own if line is not None]
        if len(links) < len(own) or self.marks[entry].line is None:
            return
        so_far = [li for li in self.lines if li.rests_on == tuple(links[:-1]) and li.is_chain]
        for prop in entry.ends:
            offered = [*so_far, links[-1]] if so_far else links
            if found := self.prover.attempt(Task(prop, (), self._conditions(entry, prop)), offered):
                is_substantial = any(line.is_substantial for line in links)
                assumed = frozenset(found.fact.supposed & self._assumed.keys())
                ends = Line(
                    found.fact, links[-1].number, is_substantial, assumed, tuple(links), True
                )
                self.lines = [line for line in self.lines if line not in so_far]
                self._keep(ends)
                return

    # Steps that do not follow.

    @property
    def _favours(self) -> list[Term]:
        """What authors take for granted even where the claim does not. No step is called false
        for leaning on it."""
        words, found = self.words, []
        if words.iterate is not None:
            found.append(words.inside(words.iterate(0)))
        best = words.constant("x_star")
        if best is not None and "f" in words.symbols:
            found.append(minimises(best, words.region))
        given = {fact.prop for fact in self.prover.hypotheses}
        return [prop for prop in found if prop not in given]

    def _refute(self, entry: Entry, favours: list[Term], effort: int = 1) -> Counterexample | None:
        """A counterexample to every reading."""
        supposed = [prop for other in entry.under for prop in list(other.readings)[:1]]
        examples = []
        for prop in entry.readings:
            given = [fact.prop for fact in self.prover.hypotheses]
            given += [*self._conditions(entry, prop), *supposed, *favours]
            with suppress(ProofError):
                examples.append(_counterexample(prop, tuple(dict.fromkeys(given)), effort))
        if len(examples) < len(entry.readings) or not all(examples) or examples[0] is None:
            return None
        example = examples[0]
        sides = [example.left, example.right][:: -1 if entry.is_turned else 1]
        return Counterexample(example.values, *sides)

    def _is_usual_smoothness(self, entry: Entry, prop: Term) -> bool:
        """A Lipschitz gradient, or a bound on both sides: what others mean by the word."""
        names = [part.head.name for part in parts(prop) if part.op == "call"]
        is_such = "abs" in names or (names.count("grad") == 2 and "f" not in names)
        return is_such and "L" in names and not self._refute(entry, [convexity.prop])

    def _is_background(self, prop: Term) -> bool:
        """A general fact about f, recalled in a proof about the iterates."""
        return not self.words.points and any(v.sort is VECTOR for v in prop.free)

    def _unshown(self, entry: Entry, prop: Term, example: Counterexample | None) -> Mark:
        if self._is_usual_smoothness(entry, prop):
            return Mark(UNPROVED, "smoothness is assumed here as the quadratic upper bound only")
        if entry.strangers:
            return Mark(
                UNREAD,
                f"{_listed(list(entry.strangers))} is not defined, and the step was not shown for "
                "every vector in its place. Define it with an equation",
            )
        lost = [other.link.lines[0] for other in entry.under if other.unread]
        if example and (entry.is_mentioned or lost):
            doubt = f"what is supposed on {_lines(lost)} was not read" if lost else ""
            doubt = doubt or "the text may not mean it so"
            return Mark(UNPROVED, f"{doubt}. As it stands, it fails for {example}")
        inherited: list[int] = []
        if self._wrong:
            task = self._task(entry, prop)
            task = replace(task, lines=[*task.lines, *self._wrong])
            found = next(self.prover.likely(task, []), None)
            if (
                found is None
                and example
                and not all(map(is_linear, (prop, self._wrong[-1].fact.prop)))
            ):
                found = self.prover.attempt(task, self._wrong[-1:])
            inherited = [li.number for li in (found.lines if found else ()) if li in self._wrong]
        if example:
            origin = min(inherited, default=entry.link.lines[0])
            self._wrong.append(Line(supposition(prop), origin, True))
            if inherited:
                return Mark(FALSE, f"it inherits the mistake on line {origin}", example)
            is_first = len(self._wrong) == 1
            return Mark(
                FALSE, "this is the first mistake" if is_first else "a further mistake", example
            )
        if inherited:
            return Mark(UNPROVED, f"it rests on the mistake on line {min(inherited)}")
        if (favours := self._favours) and (example := self._refute(entry, [])):
            needed = " and ".join(map(text, favours))
            return Mark(
                UNPROVED,
                f"it needs {needed}, which is no hypothesis. It fails for {example}",
                is_suspect=True,
            )
        return Mark(
            UNPROVED,
            "neither a derivation nor a counterexample was found. Try smaller steps",
            is_suspect=entry.piece.display and not self._is_background(prop),
        )

    # The end of the text.

    def _look_back(self, entries: Sequence[Entry]) -> None:
        """A step that is announced first and shown afterwards, or reduced to a later one."""
        for n, entry in reversed(list(enumerate(entries))):
            if self.marks[entry].verdict != UNPROVED or not entry.readings:
                continue
            self._start_clock()
            prop, number = next(iter(entry.readings)), entry.link.lines[1]
            later = [li for li in self.lines if li.number >= number and not li.assumed]
            after = entries[n + 1] if n + 1 < len(entries) else entry
            arrow = after.link.lead + cues.folded(after.piece.prose)
            is_reduced = after is not entry and bool(
                set("⇔⇐") & set(arrow) or cues.EQUIVALENT.search(arrow)
            )
            written = [line.fact.prop for line in later]
            if not later or not (is_reduced or self.standard.shows(prop, written)):
                continue
            task = Task(prop, later[:_RECENT], self._conditions(entry, prop))
            found = next(self.prover.likely(task, []), None)
            if found and any(line.is_substantial for line in found.lines):
                self.marks[entry] = self._accept(entry, prop, found)
                for other in entries[n:]:
                    self._join_chain(other) if entry.link in other.link.chain else None

    def reach(self, goal: Term, entries: Sequence[Entry]) -> Fact | None:
        """The goal, from a line that says it."""
        self.prover.deadline = float("inf")
        if entries and self._is_said_in_words(goal):
            task = Task(
                goal, [li for li in self.lines if not li.assumed], self.premises, entries[-1].words
            )
            named = [source for source in self._facts if source.is_named(task.words)]
            for found in chain(self.prover.likely(task, named), self.prover.unlikely(task, named)):
                is_earned = any(line.is_substantial for line in found.lines)
                if is_earned and found.fact.supposed <= set(self.premises):
                    return found.fact
        for line in reversed([line for line in self.lines if line.number]):
            if not self._says(line.fact.prop, goal):
                continue
            premises = [Line(supposition(prop), 0, False) for prop in self.premises]
            for fact in (line.fact, _general(line.fact)):
                offered = [
                    Line(fact, line.number, True),
                    *(premises if fact is not line.fact else ()),
                ]
                said = self.prover.attempt(Task(goal, (), self.premises), offered)
                if said and said.fact.supposed <= set(self.premises):
                    self._discharge(line)
                    return said.fact
        return None

    def _is_said_in_words(self, goal: Term) -> bool:
        """Nobody writes "so it is a minimiser" or "so the points coincide" as a formula."""
        f = self.words.symbols.get("f")
        is_least = goal.op == "le" and all(side.head is f is not None for side in goal.args)
        is_least = is_least and goal.args[1].args[0].op == "var"
        return is_least or (goal.op == "eq" and goal.args[0].sort is VECTOR)

    def _says(self, prop: Term, goal: Term) -> bool:
        if prop.op not in RELATIONS or goal.op not in RELATIONS:
            return prop.op == goal.op
        quantities, points = (
            self.prover.surface.quantities,
            [v for v in goal.free if v.sort is VECTOR],
        )
        return any(
            quantities(goal) <= quantities(p, every_step=True) for p in renamings(prop, points)
        )

    def _discharge(self, last: Line) -> None:
        """The suppositions under a line that reaches the goal were cases, and they are closed."""
        waiting, behind = [last], set()
        while waiting:
            if (line := waiting.pop()) not in behind:
                behind.add(line)
                waiting += line.rests_on
        for mark in self.marks.values():
            if mark.verdict == UNPROVED and mark.line in behind:
                is_supposition = mark.line is not None and mark.line.fact.rule == "suppose"
                mark.verdict = DEFINITION if is_supposition else FOLLOWS
                mark.because = mark.because.replace(", but it rests on", ", under")
                mark.because = (
                    "a supposition, which is discharged" if is_supposition else mark.because
                )


def _general(fact: Fact) -> Fact:
    """For all values of its letters that meet what it supposes."""
    about = sorted((prop for prop in fact.supposed if prop.free), key=text)
    letters = {v for prop in (fact.prop, *about) for v in prop.free}
    return fact.given(*about).forall(*sorted(letters, key=text))


def _listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else "".join(names)


def _lines(numbers: Iterator[int] | Sequence[int]) -> str:
    distinct = sorted(set(numbers))
    return f"line{'s' * (len(distinct) > 1)} {_listed(list(map(str, distinct)))}"

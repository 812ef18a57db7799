"""A verdict for each step of a text, and for the whole."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from theorems.claim import Claim
from theorems.proof.base.sets import member
from theorems.proof.facts import Fact
from theorems.proof.printing import text
from theorems.proof.steps import qed
from theorems.proof.subformulas import parts
from theorems.proof.terms import VECTOR, Term, TooLarge
from theorems.written import limits, patterns
from theorems.written.doubts import Doubts, Mark
from theorems.written.earning import RESTATED, Standard
from theorems.written.indices import is_index, shifted
from theorems.written.library import Source, conclusions, in_general, is_cited
from theorems.written.prover import (
    Derivation,
    Line,
    OutOfTime,
    Prover,
    Task,
    supposition,
)
from theorems.written.reader import cues
from theorems.written.reader.entries import Entry
from theorems.written.report import DEFINITION, FALSE, FOLLOWS, UNPROVED, UNREAD, listed, on_lines
from theorems.written.vocabulary import vocabulary

_RECENT = 40  # earlier lines that a step may use
_MOST_LEAPS = 3  # derivations of one step that are looked at, in case another is in view
_RESTS = ", but it rests on"
Ways = Iterator[tuple[Task, Derivation]]


def mark(
    claim: Claim, entries: Sequence[Entry], sources: Sequence[Source]
) -> tuple[list[Mark], list[Term]]:
    """The marks, and the conclusions of the claim that the text does not reach."""
    prover = Prover(claim, sources)
    goals = list(conclusions(claim.statement))
    end = time.process_time() + limits.TEXT_SECONDS
    # The two directions of an equivalence have different premises, and are marked apart.
    markings = {
        premises: _Marking(claim, prover, premises, end)
        for premises in dict.fromkeys(premises for _, premises in goals)
    }
    for marking in markings.values():
        marking.run(entries)
    reached = [markings[premises].reach(goal, entries) for goal, premises in goals]
    missing = [goal for (goal, _), fact in zip(goals, reached, strict=True) if not fact]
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
        self, claim: Claim, prover: Prover, premises: tuple[Term, ...], end: float
    ) -> None:
        own = [goal for goal, under in conclusions(claim.statement) if set(under) <= set(premises)]
        self.claim, self.standard, self.prover = claim, Standard(prover, own), prover
        self.words, self.premises, self._end = vocabulary(claim), premises, end
        self.marks: dict[Entry, Mark] = {}
        self.lines = [Line(supposition(prop), 0, False) for prop in premises]
        self._quoted: list[Source] = []  # lines about any points, which are facts to apply
        self.doubts = Doubts(self.prover, premises)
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
            except TooLarge as size:
                self.marks.setdefault(entry, Mark(UNPROVED, str(size), is_suspect=True))
        with suppress(OutOfTime, TooLarge):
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
        fails = not leaps and bool(self.doubts.refute(entry))
        if mark := earned(self._from_the_second if fails else self._further):
            return mark
        prop = next(iter(entry.readings))
        if entry.is_supposed:
            self._assumed[prop] = entry.link.lines[0]
            line = Line(supposition(prop), entry.link.lines[0], True, frozenset([prop]))
            self.lines.append(line)
            return Mark(UNPROVED, "this is only supposed, so it supports nothing", line=line)
        if leaps or (not fails and not self.doubts.wrong and self.standard.restates(prop)):
            leap = leaps[0] if leaps else RESTATED
            is_circular = leap is RESTATED and is_cited(self.claim, entry.words)
            return Mark(
                UNPROVED, "a claim cannot be cited in its own proof" if is_circular else leap
            )
        return self.doubts.mark(entry, self._task(entry, prop))

    def _task(self, entry: Entry, prop: Term, supposing: bool = False) -> Task:
        supposed = {p for other in entry.under for p in other.readings} if supposing else set()
        lines = [line for line in self.lines if line.assumed <= supposed][-_RECENT:]
        return Task(prop, lines, self.doubts.conditions(entry, prop), entry.words)

    def _plainly(self, entry: Entry, prop: Term) -> Ways:
        is_inductive = any(self.words.index in p.free for e in entry.under for p in e.readings)
        is_inductive = is_inductive and any(part.op == "sum" for part in parts(prop))
        if _is_inductive_hypothesis(entry, prop):
            return
        task = self._task(entry, prop, supposing=is_inductive)
        announces = cues.INDUCTION.search(
            cues.folded(" ".join(entry.link.notes)) + entry.piece.before
        )
        if announces and (found := patterns.by_induction(self.standard, task, self.lines)):
            yield task, found
        yield from ((task, found) for found in self.prover.likely(task, self._facts))

    def _further(self, entry: Entry, prop: Term) -> Ways:
        """The slower ways to a step, in turn."""
        prover, task = self.prover, self._task(entry, prop)
        if _is_inductive_hypothesis(entry, prop):
            return
        if found := patterns.by_cases(prover, prop, self.lines):
            yield task, found
        is_induction = cues.INDUCTION.search(entry.words) or patterns.has_running_power(prop)
        may_induce = is_induction and not entry.is_supposed
        if may_induce and (found := patterns.by_induction(self.standard, task, self.lines)):
            yield task, found
        tasks = [task]
        if self._assumed.keys() & {p for other in entry.under for p in other.readings}:
            tasks.insert(0, self._task(entry, prop, supposing=True))
        for method in (patterns.by_telescoping, patterns.by_putting_in):
            if found := method(prover, tasks[0]):
                yield tasks[0], found
        is_derivable = False
        for own in tasks:
            for found in prover.likely(own, self._facts):
                is_derivable = True
                yield own, found
        is_case = entry.is_supposed and any(part.sort is VECTOR for part in parts(prop))
        is_recalled = self.doubts.is_background(prop) and not entry.piece.display
        is_idle = is_derivable or is_case or is_recalled
        for own in () if is_idle else tasks[:1]:
            yield from ((own, found) for found in prover.unlikely(own, self._facts))

    @property
    def _facts(self) -> list[Source]:
        return [*self.prover.facts, *self._quoted]

    def _from_the_second(self, entry: Entry, prop: Term) -> Ways:
        """The start may lie outside the set, and every later iterate lies in it."""
        if self.doubts.usual and self.words.index in prop.free and not entry.is_supposed:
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
            places = on_lines(self._assumed[p] for p in assumed)
            return Mark(UNPROVED, f"{because}{_RESTS} what is supposed on {places}", line=line)
        return Mark(FOLLOWS, because, line=line)

    def _keep(self, line: Line) -> None:
        self.lines.append(line)
        self.lines += patterns.consequences(self.prover, line)
        is_general = not all(map(is_index, line.fact.prop.free))
        if is_general and line.is_substantial and not line.assumed and not line.is_chain:
            self._quoted = [
                *self._quoted[-5:],
                Source(f"line {line.number}", in_general(line.fact), is_quoted=True),
            ]

    def _reasons(self, found: Derivation) -> str:
        names = [found.method] * bool(found.method)
        is_member = found.fact.prop.head is member
        names += [s.cited for s in found.sources if is_member or s.fact.prop.head is not member]
        names += ["the claim's premise"] * any(not line.number for line in found.lines)
        numbers = [li.number for li in found.lines if li.number and li.fact.prop.head is not member]
        names += [on_lines(numbers)] if numbers else []
        nothing = "the definitions" if is_member else "algebra"
        return "by " + (listed(list(dict.fromkeys(names))) or nothing)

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
            if entry.ends[1:] and not self.standard.shows(prop, [li.fact.prop for li in offered]):
                continue
            if found := self.prover.attempt(
                Task(prop, (), self.doubts.conditions(entry, prop)), offered
            ):
                is_substantial = any(line.is_substantial for line in links)
                assumed = frozenset(found.fact.supposed & self._assumed.keys())
                ends = Line(
                    found.fact, links[-1].number, is_substantial, assumed, tuple(links), True
                )
                self.lines = [line for line in self.lines if line not in so_far]
                self._keep(ends)
                return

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
            task = Task(prop, later[:_RECENT], self.doubts.conditions(entry, prop))
            found = next(self.prover.likely(task, []), None)
            if found and any(line.is_substantial for line in found.lines):
                self.marks[entry] = self._accept(entry, prop, found)
                for other in (e for e in entries[n:] if entry.link in e.link.chain):
                    self._join_chain(other)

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
            if not self.standard.says(line.fact.prop, goal):
                continue
            premises = [Line(supposition(prop), 0, False) for prop in self.premises]
            for fact in (line.fact, in_general(line.fact)):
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

    def _discharge(self, last: Line) -> None:
        """The suppositions under a line that reaches the goal were cases, and they are closed."""
        waiting, behind = [last], set()
        while waiting:
            if (line := waiting.pop()) not in behind:
                behind.add(line)
                waiting += line.rests_on
        for entry, mark in self.marks.items():
            is_spare = entry.is_supposed and not entry.piece.display and mark.line not in behind
            if mark.verdict == UNPROVED and is_spare:
                mark.verdict, mark.because = DEFINITION, "a case, which the proof does not need"
            if mark.verdict == UNPROVED and mark.line in behind:
                mark.verdict, mark.because = FOLLOWS, mark.because.replace(_RESTS, ", under")
                if mark.line is not None and mark.line.fact.rule == "suppose":
                    mark.verdict, mark.because = DEFINITION, "a supposition, which is discharged"


def _is_inductive_hypothesis(entry: Entry, prop: Term) -> bool:
    """It is true, so the search would be slow to give up on it."""
    return entry.is_supposed and any(p.op == "sum" and p.args[1].free for p in parts(prop))

"""Arguments that span lines: induction, cases, telescoping, and a sequence that never rises."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, permutations

from theorems.proof.facts import Fact
from theorems.proof.lemmas import never_rises, telescope
from theorems.proof.search import derive
from theorems.proof.steps import lemma
from theorems.proof.subformulas import parts, replaced
from theorems.proof.terms import SCALAR, ProofError, Term, forall, substitute, term
from theorems.written.earning import Standard
from theorems.written.indices import is_index, shifted, tidy
from theorems.written.prover import Derivation, Line, Prover, Task, supposition
from theorems.written.sample import squared
from theorems.written.vocabulary import Vocabulary


def has_running_power(prop: Term) -> bool:
    return any(part.op == "pow" and part.args[1].op != "number" for part in parts(prop))


def by_induction(standard: Standard, task: Task, lines: Sequence[Line]) -> Derivation | None:
    """The statement at 0, and from t to t + 1, must follow from lines and from what is named."""
    prover, prop = standard.prover, task.goal
    t, horizon, general = prover.words.index, prover.words.constant("T"), task.goal
    if t not in prop.free:
        if horizon is None or horizon not in set(parts(prop)):
            return None
        general = tidy(replaced(prop, horizon, t + 1))
    named = [source for source in prover.facts if source.is_named(task.words)]

    def implicit(goal: Term, at_hand: Sequence[Line]) -> Derivation | None:
        own = Task(goal, at_hand, task.conditions, task.words)
        return next(chain(prover.likely(own, named), prover.unlikely(own, named)), None)

    # The text's own hypothesis comes first: the lines that rest on it do so to the letter.
    supposed = [line.fact.prop for line in lines if line.fact.rule == "suppose" and line.assumed]
    for statement in dict.fromkeys([*(p for p in supposed[-1:] if t in p.free), general]):
        assumed = frozenset([statement])
        under = [line for line in lines if line.assumed == assumed]
        before = Line(supposition(statement), 0, False, assumed)
        following = shifted(statement, t, 1)
        step = implicit(following, [*task.lines, *(under or [before])])
        if step and statement not in step.fact.supposed:  # A sample cannot tell t from t − 1.
            continue
        base = step and implicit(tidy(substitute(statement, {t: term(0)})), task.lines)
        if not (step and base):
            continue
        used = {li: taken for li, taken in (step.lines | base.lines).items() if li is not before}
        whole = Line(Fact(forall(t, statement), "induction", (base.fact, step.fact)), 0, True)
        if found := prover.attempt(task, [whole]):
            return Derivation(found.fact, step.sources | base.sources, used, "induction")
    return None


def by_cases(prover: Prover, prop: Term, lines: Sequence[Line]) -> Derivation | None:
    """The step, if it has been shown both where a ≤ b and where b < a."""
    shown = [line for line in lines if line.fact.prop is prop and len(line.assumed) == 1]
    for one, other in permutations(shown[-4:], 2):
        (split,), (opposite,) = one.assumed, other.assumed
        if split.op == "le" and opposite is (split.args[1] < split.args[0]):
            fact = Fact(prop, "cases", (one.fact.given(split), other.fact.given(opposite)))
            with suppress(ProofError):
                prover.verify(fact)
                return Derivation(fact, {}, {one: [prop], other: [prop]}, "cases")
    return None


def by_telescoping(prover: Prover, task: Task) -> Derivation | None:
    """Σ (a_t − a_{t+1}), however much there is in a."""
    for total in (part for part in parts(task.goal) if part.op == "sum"):
        index, last, body = total.args
        if body.op == "sub" and any(p is index for p in parts(body)):
            now, following = body.args
            if prover.depth.slacks(following <= shifted(now, index, 1), every_step=True)[-1:] == [
                {}
            ]:
                ends = telescope(partial(_at, now, index), index, tidy(last + 1))
                if found := prover.attempt(task, [Line(ends, 0, False)]):
                    return Derivation(found.fact, found.sources, {}, "telescoping")
    return None


def _at(formula: Term, variable: Term, value: Term) -> Term:
    return substitute(formula, {variable: value})


def by_putting_in(prover: Prover, task: Task) -> Derivation | None:
    """An earlier line about any number s, with a value written in its place."""
    for line in reversed(task.lines):
        prop = line.fact.prop
        for number in (v for v in prop.free if v.sort is SCALAR and not is_index(v)):
            value = _value_in_place(number, prop, task.goal)
            if value is None or any(number in p.free for p in line.fact.supposed):
                continue
            signs = [other for other in task.lines if other.fact.prop.op == "lt"][-1:]
            for known in ([], signs):  # The value may divide by what is supposed positive.
                using = tuple(other.fact for other in known)
                instance = line.fact.forall(number)(value, using=using)
                fact = replace(lemma("", instance, task.goal), using=using)
                with suppress(ProofError):
                    prover.verify(fact)
                    return Derivation(fact, {}, {li: [li.fact.prop] for li in (line, *known)})
    return None


def _value_in_place(number: Term, pattern: Term, formula: Term) -> Term | None:
    if pattern is number:
        return formula if formula.sort is SCALAR else None
    if (pattern.op, len(pattern.args)) != (formula.op, len(formula.args)):
        return None
    found = (
        _value_in_place(number, *pair) for pair in zip(pattern.args, formula.args, strict=True)
    )
    return next((value for value in found if value is not None), None)


def consequences(prover: Prover, line: Line) -> Iterator[Line]:
    """What a reader takes a line to say as well."""
    prop = line.fact.prop
    if squared(prop) is not prop and (found := prover.attempt(Task(squared(prop)), [line])):
        yield replace(line, fact=found.fact, rests_on=(line,), is_chain=False)
    yield from _never_rising(prover, prover.words, line)


def _never_rising(prover: Prover, words: Vocabulary, line: Line) -> Iterator[Line]:
    """If f falls at each step, then of any two values the later is the smaller."""
    f, x, t, prop = words.symbols.get("f"), words.iterate, words.index, line.fact.prop
    values = {part for part in parts(prop) if part.op == "call" and part.head is f}
    is_only_values = not any(part.op in ("dot", "sum") for part in parts(prop))
    if f is None or x is None or len(values) < 2 or not is_only_values or line.assumed:
        return
    with suppress(ProofError):
        falls = derive(f(x(t + 2)) <= f(x(t + 1)), [line.fact], prover.hypotheses).forall(t)
        fact = never_rises(lambda n: f(x(n + 1)), t, falls)
        yield Line(fact, line.number, True, rests_on=(line,))

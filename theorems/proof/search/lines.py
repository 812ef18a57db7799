"""A written proof, with a derivation in place of each of its lines."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from theorems.proof.blocks import PLACE_OF
from theorems.proof.budget import budgeted, spend
from theorems.proof.facts import Fact, Weighted, suppose
from theorems.proof.printing import text
from theorems.proof.rules import check
from theorems.proof.scopes import in_order, scopes
from theorems.proof.search.candidates import checked
from theorems.proof.search.clauses import clauses, generalised
from theorems.proof.search.goals import Exhausted, Search
from theorems.proof.search.naming import for_any_value, named_quotient
from theorems.proof.search.opposites import lessons
from theorems.proof.search.refusal import NotShown
from theorems.proof.search.syntax import slack
from theorems.proof.search.view import total, view_of
from theorems.proof.steps import CONTRADICTION, Result, combine, lemma
from theorems.proof.terms import RELATIONS, SCALAR, Term, TooLarge, term

_EXTRA = 600_000  # units of work for a line, beyond those of one step of the kernel
_LONGEST = 400  # terms in a line, multiplied out
_GAVE_UP = "The search reached its limit. Split the line, or give a fact its arguments."
_WEIGHTS = "It does not follow with the weights that it gives. Leave them out, to have them found."


def derive(goal: Term, cited: Sequence[Fact], context: Sequence[Fact] = ()) -> Fact:
    """A derivation of the goal from the cited facts. The context gives memberships, signs and the
    values of constants, and nothing else. Raises NotShown."""
    given = [fact for fact in context if fact.rule == "hypothesis"]
    cited, context = ([elaborate(fact, given) for fact in facts] for facts in (cited, context))
    return _search(goal, cited, context)


@budgeted
def _search(goal: Term, cited: Sequence[Fact], context: Sequence[Fact]) -> Fact:
    view_of.cache_clear()
    # What is malformed or too large is refused as that, before any search.
    if goal.op in RELATIONS and len(view_of().ratio(slack(goal)).top) > _LONGEST:
        raise TooLarge(f"{text(goal)} expands into more than {_LONGEST} terms")
    spend(-_EXTRA)
    held = {fact.prop for fact in context}
    closed = [_closed(fact, goal, held) for fact in dict.fromkeys(cited)]
    closed = [each for fact in closed for each in [*filter(checked, lessons(fact))] or [fact]]
    try:
        fact = _proved(Search(tuple(context)), goal, closed)
    except Exhausted:
        raise NotShown(goal, cited, context, _GAVE_UP) from None
    if fact is None:
        raise NotShown(goal, cited, context)
    return fact if fact.prop is goal else lemma("", fact, goal)


def _proved(search: Search, goal: Term, cited: Sequence[Fact]) -> Fact | None:
    def prove(goal: Term, cited: Sequence[Fact]) -> Fact | None:
        return search.prove(goal, [clause for fact in cited for clause in clauses(fact)])

    if (name := named_quotient(cited)) is not None:
        is_positive = search.side(0 < name, ()) is not None
        fact = for_any_value(name, goal, cited, is_positive, prove, search.settle)
        if fact and checked(fact):
            return fact
    return prove(goal, cited)


def _closed(fact: Fact, goal: Term, held: set[Term]) -> Fact:
    """A line under a supposition that no longer holds is cited as "for all that meet it"."""
    left = frozenset().union(*(prop.free for prop in fact.supposed - held)) - goal.free
    return generalised(fact, left) if left and fact.prop not in fact.supposed else fact


def _line(step: Fact, context: Sequence[Fact]) -> Fact:
    """The step as it stands, if it spells everything out. Weights that it gives are kept."""
    goal = step.prop
    is_plain = all(fact.prop.op in RELATIONS for fact in (step, *step.premises, *step.using))
    if is_plain and (spelt_out := checked(replace(step, rule="combine"))):
        return spelt_out
    cited, fixed = list(step.using), []
    if goal is CONTRADICTION:  # It goes without saying that what was supposed is part of it.
        cited += [f for f in context if f.rule == "suppose" and f.prop.op in RELATIONS]
    for weight, fact in zip(step.terms, step.premises, strict=True):
        if weight is term(1) or fact.prop.op not in RELATIONS:
            cited.append(fact)
        elif fact.prop.op != "eq" and weight.sort is SCALAR and goal.op in ("le", "lt"):
            fixed.append(Weighted(weight, fact))
        else:
            sides = (_times(weight, side) for side in fact.prop.args)
            scaled = combine(Term.of(fact.prop.op, goal.sort, *sides), Weighted(weight, fact))
            cited.append(_settled(scaled, context, fact))
    if not fixed:
        return _search(goal, cited, context)
    left, right = goal.args
    spent = total(part.weight * slack(part.fact.prop) for part in fixed)
    is_strict = goal.op == "lt" and all(part.fact.prop.op == "le" for part in fixed)
    try:
        rest = _search(left + spent < right if is_strict else left + spent <= right, cited, context)
        signs = [_search(0 <= part.weight, cited, context) for part in fixed]
    except NotShown:
        raise NotShown(goal, [*cited, *step.premises], context, _WEIGHTS) from None
    whole = combine(goal, [rest, *fixed], using=signs)
    return _settled(whole, [*context, *cited], whole)


@budgeted
def _settled(step: Fact, context: Sequence[Fact], otherwise: Fact) -> Fact:
    view_of.cache_clear()
    with suppress(Exhausted):
        return Search(tuple(context)).settle(step) or otherwise
    return otherwise


def _times(weight: Term, side: Term) -> Term:
    if weight.sort is SCALAR:
        return weight * side
    return side * weight if side.sort is SCALAR else weight @ side


@lru_cache(maxsize=1024)  # A claim is searched once, however often it is cited.
def derivations(proof: Fact, hypotheses: frozenset[Fact]) -> dict[Fact, Fact]:
    """For each step of a written proof, the kernel's steps that stand for it."""
    given = sorted(hypotheses, key=lambda fact: (fact.why, text(fact.prop)))
    supposed = scopes(proof)
    found: dict[Fact, Fact] = {}
    for fact in in_order(proof):
        context = [*map(_supposition, sorted(supposed[fact], key=text)), *given]
        try:
            found[fact] = _step(fact, found, context)
        except NotShown as refusal:
            refusal.place = refusal.place or PLACE_OF.get(fact, "")
            raise
    return found


_supposition = lru_cache(maxsize=1024)(suppose)


def _step(fact: Fact, found: dict[Fact, Fact], context: Sequence[Fact]) -> Fact:
    if fact.claim:
        return _cited(fact) if isinstance(fact, Result) else fact
    premises, using = (tuple(found[p] for p in facts) for facts in (fact.premises, fact.using))
    if fact.rule == "heading":
        return premises[0]
    step = fact
    if (premises, using) != (fact.premises, fact.using):
        step = replace(fact, premises=premises, using=() if fact.rule == "chain" else using)
    if fact.rule == "line":
        step = _line(step, context)
    elif fact.rule != "combine":
        step = checked(step) or _settled(step, context, step)
    check(step)
    return step


@lru_cache(maxsize=1024)
def _cited(result: Result) -> Fact:
    proof = elaborate(result.premises[0], result.hypotheses)
    return Fact(result.prop, "lemma", (proof,), why=result.why, claim=result.claim)


def elaborate(proof: Fact, hypotheses: Collection[Fact] = ()) -> Fact:
    """The derivation behind a written proof. Raises ProofError at the first step that has none."""
    return derivations(proof, frozenset(hypotheses))[proof]

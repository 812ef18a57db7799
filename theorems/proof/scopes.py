"""The suppositions that each step of a written proof stands under.

A line may lean on them without citing them, as a reader's eye does. A step that is used in several
places stands only under what all of those suppose.
"""

from collections.abc import Iterator

from theorems.proof.blocks import PART_OF, UNDER
from theorems.proof.facts import Fact, has_next
from theorems.proof.terms import Term

__all__ = ["Scope", "in_order", "scopes"]

Scope = frozenset[Term]


def _cited(fact: Fact) -> tuple[Fact, ...]:
    return () if fact.claim else (*fact.premises, *fact.using)


def in_order(proof: Fact) -> list[Fact]:
    """Every step, after those that it cites. The insides of cited claims are left out."""
    done: dict[Fact, None] = {}
    path = [(proof, iter(_cited(proof)))]
    while path:
        waiting = path[-1][1]
        following = next((cited for cited in waiting if cited not in done), None)
        if following is None:
            done[path.pop()[0]] = None
        else:
            path.append((following, iter(_cited(following))))
    return list(done)


def _of_part(conclusion: Fact, scope: Scope) -> Scope:
    """A part stands under what it cites or speaks of, and no more."""
    return frozenset(p for p in scope if p in conclusion.supposed or p.free & conclusion.prop.free)


def _handed_down(fact: Fact, scope: Scope) -> Iterator[tuple[Fact, Scope]]:
    def without(variable: Term) -> Scope:
        return frozenset(prop for prop in scope if variable not in prop.free)

    inner = [scope] * len(_cited(fact))
    if fact.rule in ("heading", "lemma") and not fact.claim:
        inner[0] = _of_part(fact, scope)
    elif fact.rule == "discharge" and fact.prop.op == "implies":
        inner[0] = scope | {fact.prop.args[0]}
    elif fact.rule == "generalise" and fact.prop.op == "forall":
        inner[0] = without(fact.prop.args[0])
    elif fact.rule == "sum":
        inner[0] = without(fact.terms[0]) | {fact.terms[0] <= fact.terms[1]}
    elif fact.rule == "induction" and len(fact.premises) == 2:
        index = fact.prop.args[0]  # A line that needs the case before cites it.
        goes_on = [] if index.head.last is None else [has_next(index)]
        inner[:2] = without(index), without(index).union(goes_on)
    return zip(_cited(fact), inner, strict=True)


def scopes(proof: Fact) -> dict[Fact, Scope]:
    steps = in_order(proof)
    # Those that a step cites, unless it is cited for all values that meet them.
    own: dict[Fact, Scope] = {}
    for fact in steps:
        below = frozenset().union(*(own[cited] for cited in _cited(fact)))
        cites = {fact.prop} if fact.rule == "suppose" else below & fact.supposed
        own[fact] = frozenset(p for p in cites if not p.free or p.free & fact.prop.free)
    inherited: dict[Fact, Scope] = {proof: frozenset()}
    parts = {proof: PART_OF.get(proof)}
    blocks = {proof: frozenset(UNDER.get(proof, ()))}
    for fact in reversed(steps):
        for cited, scope in _handed_down(fact, inherited[fact]):
            # A line from before a block stays outside it, though only the block cites it.
            scope -= blocks[fact] - blocks.setdefault(
                cited, frozenset(UNDER.get(cited, blocks[fact]))
            )
            if parts.setdefault(cited, PART_OF.get(cited, parts[fact])) is not parts[fact]:
                scope = _of_part(cited, scope)
            inherited[cited] = inherited.get(cited, scope) & scope
    return {fact: inherited[fact] | own[fact] for fact in steps}

"""Trusted: all that the kernel believes of a claim's symbols, for printing beside the claim.

A variable's range is printed by its quantifier. Everything else is listed here.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from theorems.proof.base.reals import absolute
from theorems.proof.facts import defining
from theorems.proof.printing import spells_its_meaning, text, unicode_to_latex, with_range
from theorems.proof.terms import BINDERS, PROP, SET, ProofError, Symbol, Term, e, unfold

__all__ = ["declarations", "definitions", "require_distinct_looks"]


@cache
def _meaning(symbol: Symbol) -> tuple[Term, ...]:
    """The propositions that define a symbol."""
    if facts := defining(symbol):
        return tuple(fact.prop for fact in facts)
    if symbol.body is None:
        return ()
    shift = symbol.recursive
    name = symbol(*(p + shift if shift else p for p in symbol.parameters))
    equations = [*((symbol(n), value) for n, value in symbol.starts), (name, symbol.body)]
    # Not written with ==, which compares only numbers and vectors.
    return tuple(Term.of("eq", PROP, *sides) for sides in equations)


def _parts(formulas: Iterable[Term]) -> list[Term]:
    """Every part of the formulas, and of what their symbols mean. Parts come before wholes."""
    seen: set[Term] = set()

    def visit(formula: Term) -> Iterator[Term]:
        if formula in seen:
            return
        seen.add(formula)
        inner, symbol = list(formula.args), formula.head
        if isinstance(symbol, Symbol):
            inner += [*_meaning(symbol), *symbol.mentions]
            inner += [] if symbol.last is None else [symbol.last]
        for part in inner:
            yield from visit(part)
        yield formula

    return [part for formula in formulas for part in visit(formula)]


def definitions(formulas: Iterable[Term]) -> list[Term]:
    """What each short name, sequence and named set in the formulas means.

    An equation's free variables are the definition's parameters.
    """
    symbols = [part.head for part in _parts(formulas) if part.op == "call"]
    meanings = dict.fromkeys(prop for symbol in symbols for prop in _meaning(symbol))
    return [p for p in meanings if p.op != "eq" or text(p.args[0]) != text(p.args[1])]


def declarations(formulas: Iterable[Term], tex: bool = False) -> list[str]:
    """The signs, ranges, shapes and symmetry of the constants, functions and free variables."""
    formulas = list(formulas)
    free = {v for formula in formulas for v in formula.free}
    uses: dict[Symbol, list[Term]] = {}
    for part in _parts(formulas):
        is_named = part.op == "call" and part.head.body is None and part.head is not absolute
        if is_named or part in free or (part.op == "var" and part.sort is SET):
            uses.setdefault(part.head, []).append(part)
    general = map(_standing_for, uses.values())
    return list(dict.fromkeys(filter(None, (with_range(value, tex) for value in general))))


def _standing_for(uses: list[Term]) -> Term:
    """A declaration holds at every argument. So it is said of α_t only if t covers each argument
    that is used, and else of α_·."""
    first = uses[0]
    if not first.args:
        return first
    for places in (*(use.args for use in uses), first.head.parameters):
        is_general = all(a.op == "var" for a in places) and len(set(map(id, places))) == len(places)
        is_general &= first.sort is not SET  # In "B_1(ρ) nonempty", ρ would read as one radius.
        if places and is_general and all(all(map(_covers, places, use.args)) for use in uses):
            return Term.of("call", first.sort, *places, head=first.head)
    dots = (Symbol("·", "·", a.sort)() for a in first.args)
    return Term.of("call", first.sort, *dots, head=replace(first.head, parameters=()))


def _covers(variable: Term, value: Term) -> bool:
    """Whether the value is plainly in the variable's range."""
    kind, own = variable.head, value.head
    if kind.sign is None and kind.first is None:
        return True
    if isinstance(own, Symbol) and (own.sign, own.first) == (kind.sign, kind.first):
        return kind.last is None or own.last is kind.last
    if kind.last is not None:
        return False
    if value.op == "number":
        return bool(own > 0 if kind.sign else own.denominator == 1 and own >= kind.first)
    if value.op in ("add", "mul"):
        return all(_covers(variable, part) for part in value.args)
    return isinstance(own, Symbol) and own.first == 1


def _spelling(written: str) -> str:
    """What is left to tell two names apart by: x_1, x_{1} and x₁ read alike."""
    written = re.sub(r"#\d", "#", unicode_to_latex(written.replace("²", "^2")))
    return re.sub(r"[{}\s]", "", written).replace("^*", "*")


@cache
def _spellings(formula: Term) -> tuple[tuple[str, Term], ...]:
    """Each way in which the formula names a symbol that it does not bind, with that occurrence."""
    if formula.op == "call" and spells_its_meaning(formula.head):
        return _spellings(unfold(formula))
    found = {(pair[0], id(pair[1])): pair for a in formula.args for pair in _spellings(a)}
    pairs = list(found.values())
    if formula.op in BINDERS:
        bound = formula.args[0]
        pairs += [] if bound.head.last is None else _spellings(bound.head.last)
        own = {spelling for spelling, value in pairs if value is bound}
        _require_one_owner(pair for pair in pairs if pair[0] in own)
        return tuple(pair for pair in pairs if pair[1] is not bound)
    if _is_named(formula):
        pairs.append((_spelling(formula.head.look), formula))
    elif formula.op == "dot" and formula.args[0].head is e and _is_named(formula.args[1]):
        owner = formula.args[1]  # Its coordinate x_i could be taken for a sequence's term.
        if "_" not in owner.head.look:
            pairs.append((_spelling(f"{owner.head.look}_#"), owner))
    return tuple(pairs)


def _is_named(formula: Term) -> bool:
    """A variable or a call, but for an abbreviation that prints just as its meaning does."""
    return isinstance(formula.head, Symbol) and not spells_its_meaning(formula.head)


def _require_one_owner(spellings: Iterable[tuple[str, Term]]) -> None:
    owners: dict[str, Term] = {}
    for spelling, value in spellings:
        other = owners.setdefault(spelling, value)
        if (other.op, other.head) != (value.op, value.head):
            raise ProofError(
                f"two different symbols print alike, as {text(other)} and {text(value)}, so the "
                "claim would not read as it was checked: give one of them another look"
            )


@cache
def _constants(formula: Term) -> tuple[tuple[str, Term], ...]:
    """The spellings of all but variables, in the formula and in what its symbols mean."""
    parts = (part for part in _parts([formula]) if part.op in ("call", "dot"))
    found = {(s, id(value)): (s, value) for part in parts for s, value in _spellings(part)}
    return tuple(pair for pair in found.values() if pair[1].op != "var")


def _may_mislead(part: Term, twin: Term) -> bool:
    """Two names with one look are compared within their scopes, and not here."""
    if _is_named(part):
        return _spelling(part.head.look) != _spelling(twin.head.look)
    # 1·t and t + 1 − 1 print as t, and are t.
    return part.op != "call" and not any(inner is twin for inner in _parts(part.args))


def require_distinct_looks(formulas: Iterable[Term]) -> None:
    """Refuse formulas in which, or in whose definitions, one name could stand for two things.

    Two variables may share a name if neither is used where the other is bound.
    """
    formulas = list(formulas)
    _require_one_owner(pair for f in formulas for pair in (*_spellings(f), *_constants(f)))
    parts = _parts(formulas)
    # Nor may a name read like a formula that is not it, as a constant called x_0 or 2L could.
    names = {_spelling(text(part)): part for part in parts if _is_named(part)}
    for part in parts:
        twin = names.get(spelling := _spelling(text(part)))
        if twin is not None and twin.head is not part.head and _may_mislead(part, twin):
            _require_one_owner([(spelling, twin), (spelling, part)])
        if part.op in BINDERS:
            _require_one_owner([*_spellings(part.args[0]), *_constants(part)])
        elif part.sort is PROP:
            _require_one_owner(_spellings(part))

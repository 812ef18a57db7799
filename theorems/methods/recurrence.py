"""A method that is written once, as equations. The kernel unfolds them and the tests run them."""

from __future__ import annotations

import inspect
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from theorems.claim import Setting
from theorems.methods.runs import BARE, as_hypothesis, family
from theorems.proof.declarations import definitions
from theorems.proof.facts import Fact, hypothesis
from theorems.proof.printing import latex, text
from theorems.proof.refute.problem import calls, expanded, is_abbreviation
from theorems.proof.terms import (
    SCALAR,
    VECTOR,
    Operand,
    ProofError,
    Symbol,
    Term,
    define,
    sequences,
    substitute,
    term,
    unfold,
)

__all__ = ["Method", "method"]

Equations = Callable[..., Iterable[Term] | Term]
Reader = Callable[[Operand], Term]


@dataclass(frozen=True, eq=False, repr=False)
class Method(Setting):
    """A setting that unpacks into its sequences: `x, v = accelerated`."""

    sequences: tuple[Symbol, ...] = ()
    _restated: Mapping[Fact, Fact] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self.sequences)

    def _equations(self) -> list[Term]:
        return definitions(symbol(*symbol.parameters) for symbol in self.sequences)

    def __repr__(self) -> str:
        return "\n".join([*map(text, self._equations()), super().__repr__()]).strip()

    def _repr_markdown_(self) -> str:
        equations = (f"$${latex(equation)}$$" for equation in self._equations())
        return "\n\n".join([*equations, super()._repr_markdown_()])

    def restated(self, original: Fact) -> Fact:
        """A hypothesis on the start, such as `feasible_start`, as it reads for this method's x."""
        if original not in self._restated:
            raise ProofError(f"'{original.why}' is not among this method's hypotheses")
        return self._restated[original]


def method(on: Setting = BARE, *further: Fact | Term) -> Callable[[Equations], Method]:
    """Declare a method on the problems of a setting, perhaps with further hypotheses.

    The function has a parameter for each sequence (`a: float` for numbers), and yields equations:
    rules such as `x(t + 1) == ...`, first values such as `v(0) == x(0)`, and short names such as
    `y(t) == ...`. Its docstring says what the method is.
    """
    if not isinstance(on, Setting):
        raise ProofError("write @method(), or @method(setting) to run it on a setting's problems")
    hypotheses = tuple(map(as_hypothesis, further))

    def declare(function: Equations) -> Method:
        symbols = _sequences(function)
        restated = _carried_over((*on.hypotheses, *hypotheses), symbols, hypotheses)
        added = [restated[given] for given in hypotheses]
        kept = [new for new in restated.values() if new not in added]
        words = " ".join((inspect.getdoc(function) or "").split())
        return Method(
            words,
            family(on.instances, kept, added),
            (*kept, *added),
            sequences=symbols,
            _restated=restated,
        )

    return declare


def _kind(function: Equations, parameter: inspect.Parameter) -> Symbol:
    """x is written x_t, and theta θ_t."""
    name = parameter.name
    try:
        letter = unicodedata.lookup(f"GREEK SMALL LETTER {name.upper()}")
    except KeyError:
        letter = name
    sort = SCALAR if parameter.annotation in (float, "float") else VECTOR
    return Symbol(f"{function.__name__}.{name}", f"{letter}_{{#0}}", sort)


def _offset(index: Term) -> tuple[Term | None, int]:
    """t + 2 − 1 as (t, 1), and 3 as (None, 3)."""
    if index.op == "var":
        return index, 0
    if index.op == "number" and index.head.denominator == 1:
        return None, int(index.head)
    if index.op in ("add", "sub"):
        (left, m), (right, n) = map(_offset, index.args)
        if right is None:
            return left, m + (n if index.op == "add" else -n)
        if left is None and index.op == "add":
            return right, m + n
    raise ProofError(f"in a method an index is a number or t ± a number, and {text(index)} is not")


def _rewritten(formula: Term, readers: Mapping[Symbol, Reader]) -> Term:
    """With each reader's answer in place of its symbol."""
    if formula.op == "call" and formula.head in readers:
        counter, n = _offset(formula.args[0])
        index = (
            term(n) if counter is None else counter + n if n > 0 else counter - -n if n else counter
        )
        return readers[formula.head](index)
    if not any(call.head in readers for call in calls(expanded(formula))):
        return formula
    in_arguments = any(call.head in readers for part in formula.args for call in calls(part))
    if is_abbreviation(formula) and not in_arguments:
        return _rewritten(unfold(formula), readers)
    parts = (_rewritten(part, readers) for part in formula.args)
    return Term.of(formula.op, formula.sort, *parts, head=formula.head)


def _equations(function: Equations, kinds: list[Symbol]) -> list[Term]:
    try:
        written: Any = function(*kinds)
        equations = [written] if isinstance(written, Term) else list(written or ())
    except ProofError as error:
        hint = "A sequence is of vectors, unless its parameter is marked `: float`."
        raise ProofError(f"{function.__name__}: {error}. {hint}") from error
    for equation in equations:
        if not (
            isinstance(equation, Term) and equation.op == "eq" and equation.args[0].head in kinds
        ):
            raise ProofError(f"{function.__name__} must yield equations such as x(t + 1) == ...")
    return equations


def _sequences(function: Equations) -> tuple[Symbol, ...]:
    kinds = [_kind(function, p) for p in inspect.signature(function).parameters.values()]
    equations = _equations(function, kinds)
    counters = {variable for equation in equations for variable in equation.free}
    if len(counters) != 1:
        raise ProofError(f"{function.__name__} must yield a rule in one variable, the step t")
    (t,) = counters

    names: dict[Symbol, Term] = {}  # y(t) == ... only abbreviates
    plain: dict[Symbol, Symbol] = {}
    rules: list[Term] = []
    for equation in equations:
        left, right = equation.args
        right = _rewritten(right, {kind: _at(t, body) for kind, body in names.items()})
        is_new = left.head not in (rule.args[0].head for rule in rules) and left.head not in names
        if left.args[0] is t and is_new and all(c.head is not left.head for c in calls(right)):
            names[left.head] = right
            if not any(call.head in kinds for call in calls(expanded(right))):
                # It is a plain function of t, so the rules can keep its name.
                plain[left.head] = define(left.head.look, t, body=right)
                names[left.head] = plain[left.head](t)
        else:
            rules.append(_from_t_on(left == right, t, kinds))
    stepped = [rule.args[0].head for rule in rules if t in rule.free]
    for kind in kinds:
        if (kind in names) + stepped.count(kind) != 1:
            raise ProofError(f"{kind.name} needs exactly one rule")
    if any(c.head in names for part in (*rules, *names.values()) for c in calls(part)):
        raise ProofError(f"{function.__name__} must yield a short name before its first use")
    stepped, rules = _in_order(stepped, rules, t)

    def system(*readers: Reader) -> list[Term]:
        return [_rewritten(rule, dict(zip(stepped, readers, strict=True))) for rule in rules]

    symbols = dict(zip(stepped, sequences(t, stepped, system), strict=True))
    short = {kind: define(kind.look, t, body=_rewritten(names[kind], symbols)) for kind in names}
    return tuple((symbols | short | plain)[kind] for kind in kinds)


def _in_order(kinds: list[Symbol], rules: list[Term], t: Term) -> tuple[list[Symbol], list[Term]]:
    """The kernel wants one order for the first values and for the steps. The first values choose
    it, and a step that needs a later sequence's new value has that value written out."""
    borrowing = {
        rule.args[0].head
        for rule in rules
        if t not in rule.free and any(call.head in kinds for call in calls(rule.args[1]))
    }
    kinds = sorted(kinds, key=lambda kind: kind in borrowing)
    steps = {rule.args[0].head: rule.args for rule in rules if t in rule.free}
    for place, later in reversed(list(enumerate(kinds))):
        new, value = _rewritten(steps[later][0], {later: later}), steps[later][1]

        def read(index: Operand, new: Term = new, value: Term = value) -> Term:
            call: Term = new.head(index)
            return value if call is new else call

        for earlier in kinds[:place]:
            steps[earlier] = steps[earlier][0], _rewritten(steps[earlier][1], {later: read})
    return kinds, [*(r for r in rules if t not in r.free), *(a == b for a, b in steps.values())]


def _at(t: Term, body: Term) -> Reader:
    return lambda index: substitute(body, {t: term(index)})


def _from_t_on(rule: Term, t: Term, kinds: list[Symbol]) -> Term:
    """A rule that looks back to x(t − 1) is the same rule one step later."""
    offsets = [_offset(call.args[0]) for call in calls(expanded(rule)) if call.head in kinds]
    back = -min((n for counter, n in offsets if counter is t), default=0)
    return substitute(rule, {t: t + back}) if back > 0 else rule


def _reached(formula: Term) -> set[Term]:
    return set(calls(expanded(formula)))


def _carried_over(
    hypotheses: tuple[Fact, ...], symbols: tuple[Symbol, ...], wanted: tuple[Fact, ...]
) -> dict[Fact, Fact]:
    """The hypotheses on the problem stay, and those on the start pass to the new x. Those on the
    setting's own method go, and with them those on a step size that only it uses."""
    ours = {
        call.head for symbol in symbols if symbol.body is not None for call in _reached(symbol.body)
    }
    mentioned = {given: _reached(given.prop) for given in hypotheses}
    former = {c.head for found in mentioned.values() for c in found if c.head.recursive}
    former -= {*symbols, *ours}
    unused = {
        call.head
        for symbol in former
        for call in _reached(symbol.body)
        if call.sort is SCALAR and call.head not in ours
    }
    x = next((s for s in symbols if s.look == "x_{#0}" and s.sort is VECTOR), None)
    kept = {}
    for given, found in mentioned.items():
        iterates = [call for call in found if call.head in former]
        on_start = x is not None and all(call.args[0] is term(0) for call in iterates)
        is_stale = any(call.head in unused or call.head.name == "start" for call in found)
        if (iterates and not on_start) or (is_stale and given not in wanted):
            if given in wanted:
                raise ProofError(f"'{given.why}' speaks of another method's iterates")
        elif iterates and x is not None:
            kept[given] = hypothesis(given.why, _rewritten(given.prop, dict.fromkeys(former, x)))
        else:
            kept[given] = given
    return kept

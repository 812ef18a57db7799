"""What a counterexample must choose, what then follows by an equation, and what it must meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

from theorems.proof.base.calculus import differentiable, f, grad
from theorems.proof.base.reals import absolute, log, maximum, minimum, sign
from theorems.proof.base.sets import P, member
from theorems.proof.base.vectors import TAIL_OF_ZEROS, d
from theorems.proof.facts import Fact, base_facts, defining
from theorems.proof.refute.surds import Undecided
from theorems.proof.terms import (
    BINDERS,
    NONNEGATIVE,
    SCALAR,
    VECTOR,
    Symbol,
    Term,
    constant,
    e,
    primed,
    sq,
    substitute,
    unfold,
    variable,
)

BUILT_IN = frozenset([absolute, log, maximum, minimum, sign, P, member, e, d.head])

_BEND = constant("bend", look="c", sign=NONNEGATIVE)  # the curvature of online losses
_POINT = variable("x", VECTOR)

Unknowns: TypeAlias = dict[Symbol, None]  # a set that keeps its order


@dataclass(frozen=True, eq=False)
class Clause:
    """For all the variables, the premises imply one relation or membership."""

    variables: tuple[Term, ...]
    premises: tuple[Term, ...]
    conclusion: Term


@dataclass(frozen=True, eq=False)
class Rule:
    """A symbol's value in terms of others, as in γ = 1/L or α_k = τ/√(k + 1)."""

    call: Term
    body: Term


def clauses(prop: Term, taken: frozenset[Term] = frozenset()) -> Iterator[Clause]:
    """A formula as a conjunction of clauses. Bound variables are renamed away from `taken`."""
    taken |= prop.free
    if prop.op == "and":
        for part in prop.args:
            yield from clauses(part, taken)
    elif prop.op == "implies":
        for inner in clauses(prop.args[1], taken):
            yield Clause(inner.variables, (prop.args[0], *inner.premises), inner.conclusion)
    elif prop.op == "forall":
        bound = fresh = prop.args[0]
        while fresh in taken:
            fresh = primed(fresh)
        for inner in clauses(substitute(prop.args[1], {bound: fresh}), taken | {fresh}):
            yield Clause((fresh, *inner.variables), inner.premises, inner.conclusion)
    else:
        yield Clause((), (), prop)


def is_abbreviation(formula: Term) -> bool:
    return formula.op == "call" and formula.head.body is not None and not formula.head.recursive


@cache
def expanded(formula: Term) -> Term:
    """With every abbreviation written out."""
    if is_abbreviation(formula):
        return expanded(unfold(formula))
    if not formula.args:
        return formula
    return Term.of(formula.op, formula.sort, *map(expanded, formula.args), head=formula.head)


@cache
def calls(formula: Term) -> tuple[Term, ...]:
    inner = (call for argument in formula.args for call in calls(argument))
    return tuple(dict.fromkeys([*inner, *([formula] if formula.op == "call" else [])]))


def _restates_a_recurrence(clause: Clause) -> bool:
    if clause.conclusion.op != "eq" or len(clause.variables) != 1:
        return False
    (index,), (left, right) = clause.variables, clause.conclusion.args
    return bool(
        left.op == "call"
        and left.head.recursive
        and index.head.first == left.head.parameters[0].head.first
        and left is left.head(index + left.head.recursive)
        and right is expanded(unfold(left.head(index)))
    )


def _constrained_by(fact: Fact) -> list[Symbol]:
    """A definition binds only what it defines, and a law of sums holds of any terms."""
    mentioned = [] if fact.why == TAIL_OF_ZEROS else [call.head for call in calls(fact.prop)]
    return [symbol for symbol in mentioned if fact in defining(symbol)] or mentioned


class Problem:
    """Raises `Undecided` if the formulas speak of something that no small model covers."""

    def __init__(self, goal: Term, given: Sequence[Term], variables: Sequence[Term]) -> None:
        self.goal = expanded(goal)
        self.rules: dict[Symbol, Rule] = {}
        self.sequences: Unknowns = {}  # symbols that take an index and have no definition
        # The trusted base gives these a meaning, such as "the simplex", that a model must not defy.
        self._spoken_for = {symbol for fact in base_facts() for symbol in _constrained_by(fact)}
        stated = [clause for prop in given for clause in clauses(expanded(prop))]
        self.clauses = [c for c in stated if not (_restates_a_recurrence(c) or self._solves(c))]
        self.solved = list(self.rules.values())
        for clause in self.clauses:
            self._guess_subgradients(clause)
        formulas = (self.goal, *map(expanded, given), *variables)
        self.unknowns = self.needs(*formulas)
        self.variables = {variable.head for formula in formulas for variable in formula.free}

    def conditions(self) -> Iterator[tuple[Clause | Rule, Unknowns]]:
        """All that a model must meet, each with the unknowns that it involves."""
        for rule in self.solved:
            yield rule, self.needs(rule.body, bound=rule.call.args)
        ranges = []
        for symbol in self.unknowns:
            if symbol.last is not None:
                if symbol in self.sequences:
                    raise Undecided
                within = Term.of("var" if symbol in self.variables else "call", SCALAR, head=symbol)
                ranges.append(Clause((), (), within <= expanded(symbol.last)))
        for clause in sorted((*ranges, *self.clauses), key=lambda clause: len(clause.variables)):
            yield clause, self.needs(*clause.premises, clause.conclusion, bound=clause.variables)

    def needs(self, *formulas: Term, bound: Sequence[Term] = ()) -> Unknowns:
        """The symbols that must be chosen before the formulas have values."""
        found: Unknowns = {}
        for formula in formulas:
            self._reach(formula, frozenset(bound), found)
        return {symbol: None for symbol in found if symbol not in self.rules}

    def _reach(self, formula: Term, bound: frozenset[Term], found: Unknowns) -> None:
        variables = sorted(formula.free - bound, key=lambda v: v.head.look)
        for part in (*calls(formula), *variables):
            symbol = f if part.head in (grad, differentiable.prop.head) else part.head
            if symbol in found or symbol in BUILT_IN:
                continue
            found[symbol] = None
            if symbol in self._spoken_for and symbol is not f:
                raise Undecided
            if symbol in self.rules:
                rule = self.rules[symbol]
                self._reach(rule.body, frozenset(rule.call.args), found)
            elif symbol.recursive:
                for value in (symbol.body, *dict(symbol.starts).values()):
                    self._reach(expanded(value), frozenset(symbol.parameters), found)
            elif part.args and symbol is not f:
                self.sequences[symbol] = None
        for part in (*variables, *bound, *_bound_in(formula), *calls(formula)):
            if part.head.last is not None:
                self._reach(expanded(part.head.last), frozenset(), found)

    def _solves(self, clause: Clause) -> bool:
        """Take an equation as the definition of one of its sides, if it can be one."""
        if clause.conclusion.op != "eq" or clause.premises or len(clause.variables) > 1:
            return False
        if any(v.head.first is None or v.head.last is not None for v in clause.variables):
            return False
        left, right = clause.conclusion.args
        for call, body in ((left, right), (right, left)):
            if not self._is_open(call) or list(map(id, call.args)) != [*map(id, clause.variables)]:
                continue
            reached: Unknowns = {}
            self._reach(body, frozenset(call.args), reached)
            if call.head not in reached and call.head.first is None and not call.head.symmetric:
                self.rules[call.head] = Rule(call, body)
                return True
        return False

    def _is_open(self, call: Term) -> bool:
        return (
            call.op in ("var", "call")
            and call.head.body is None
            and not any(call.head in known for known in (self.rules, self._spoken_for, BUILT_IN))
        )

    def _guess_subgradients(self, clause: Clause) -> None:
        """Where a hypothesis ties g_k to f at x_k, let it be the gradient there; where it ties
        g_k to a loss f_k, build the loss around it. The hypothesis is still checked."""
        found = calls(clause.conclusion)
        for g, at_x in product(found, found):
            if not (g.sort is VECTOR and len(g.args) == 1 and self._is_open(g) and at_x.args):
                continue
            k, x = g.args[0], at_x.args[-1]
            if k not in frozenset(clause.variables) or k.head.first != 0:
                continue
            if x.sort is not VECTOR or x.op != "call" or not self._may_depend(g, x):
                continue
            if at_x.head in (f, grad):
                self.rules[g.head] = Rule(g, grad(x))
            elif _is_plain_number(at_x) and self._is_open(at_x) and at_x is at_x.head(k, x):
                loss = g @ _POINT + _BEND * sq(_POINT - x)
                self.rules[at_x.head] = Rule(at_x.head(k, _POINT), loss)

    def _may_depend(self, g: Term, x: Term) -> bool:
        """Whether x is the iterate x_k, and computing it needs no later g than g_{k−1}."""
        if x.head.recursive != 1 or x.head.starts or x.args[0] is not g.args[0]:
            return False
        others = [call for call in calls(expanded(unfold(x))) if call is not g and call is not x]
        if any(call.head is g.head or call.head.recursive for call in others):
            return False
        return g.head not in self.needs(
            *(self.rules[c.head].body for c in others if c.head in self.rules)
        )


def _is_plain_number(call: Term) -> bool:
    return call.sort is SCALAR and call.head.sign is None and call.head.first is None


@cache
def _bound_in(formula: Term) -> tuple[Term, ...]:
    own = formula.args[:1] if formula.op in BINDERS else ()
    return tuple(dict.fromkeys([*own, *(v for part in formula.args for v in _bound_in(part))]))

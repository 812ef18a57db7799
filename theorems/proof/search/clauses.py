"""A cited fact as the conclusions that it offers, and the arguments worth trying for each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, product

from theorems.proof.facts import Fact, suppose
from theorems.proof.printing import text
from theorems.proof.search.syntax import is_abbreviation, offset, opened, shifted, subterms
from theorems.proof.search.view import view_of
from theorems.proof.steps import combine
from theorems.proof.terms import (
    MATRIX,
    PROP,
    SCALAR,
    VECTOR,
    ProofError,
    Term,
    fits,
    substitute,
    term,
)

Binding = dict[Term, Term]
_MOST_TRIED, _MOST_KEPT = 2000, 40  # choices of arguments for one conclusion


@dataclass(frozen=True, eq=False)
class Clause:
    """One conclusion of a fact, under some variables and premises."""

    fact: Fact
    path: tuple[int, ...]  # which part is taken at each "and"
    variables: tuple[Term, ...]
    premises: tuple[Term, ...]
    conclusion: Term

    @cached_property
    def anchors(self) -> list[Term]:
        """The parts, such as f(u), that an instance shares with a line that it is of use to."""
        spoken = [p for p in (self.conclusion, *self.premises) if p.op != "forall"]
        parts = dict.fromkeys(part for p in spoken for part in subterms(p, 0))
        radicands = {part.args[0] for part in parts if part.op == "sqrt"}
        return [
            part
            for part in parts
            if part.op != "var"
            and part not in radicands
            and part.free.intersection(self.variables)
            and (part is self.conclusion or part.sort is not PROP)
            and _is_rigid(part)
        ]


@dataclass(frozen=True, eq=False)
class Instance:
    clause: Clause
    values: tuple[Term, ...]
    prop: Term
    premises: tuple[Term, ...]
    shared: int  # how many of its anchors the line mentions

    def derive(self, prove: Callable[[Term], Fact | None], settle: Settle) -> Fact | None:
        """The instance as a fact, if its premises can be proved and its arguments are in range."""
        fact: Fact | None = self.clause.fact
        values, path = iter(self.values), iter(self.clause.path)
        while fact is not None and fact.prop.op in ("forall", "implies", "and"):
            if fact.prop.op == "and":
                fact = fact[next(path)]
            elif fact.prop.op == "forall":
                fact = settle(fact(next(values)))
            else:
                evidence = prove(fact.prop.args[0])
                fact = evidence and settle(Fact(fact.prop.args[1], "apply", (fact, evidence)))
        return fact


Settle = Callable[[Fact], Fact | None]


@lru_cache(maxsize=4096)
def clauses(fact: Fact) -> tuple[Clause, ...]:
    def below(
        prop: Term, path: tuple[int, ...], bound: tuple[Term, ...], premises: tuple[Term, ...]
    ) -> Iterator[Clause]:
        if prop.op == "forall":
            yield from below(prop.args[1], path, (*bound, prop.args[0]), premises)
        elif prop.op == "implies":
            yield from below(prop.args[1], path, bound, (*premises, prop.args[0]))
        elif prop.op == "and":
            for n, part in enumerate(prop.args):
                yield from below(part, (*path, n), bound, premises)
        else:
            yield Clause(fact, path, bound, premises, prop)

    return tuple(below(fact.prop, (), (), ()))


@lru_cache(maxsize=4096)
def generalised(fact: Fact, variables: frozenset[Term]) -> Fact:
    """A line about any t is a line about all t, for which its suppositions hold."""
    about = sorted((p for p in fact.supposed if p.free & variables), key=text)
    return fact.given(*about).forall(*sorted(variables, key=text))


def along(probe: Term, clause: Clause) -> Fact:
    """The clause by itself, with a vector equation multiplied by the probe."""
    plain = Instance(clause, clause.variables, clause.conclusion, clause.premises, 0)
    fact = plain.derive(suppose, lambda step: step)
    assert fact is not None
    if fact.prop.op == "eq" and fact.prop.args[0].sort is VECTOR:
        left, right = fact.prop.args
        fact = combine(probe @ left == probe @ right, by=probe @ fact)
    return fact.given(*clause.premises).forall(*clause.variables)


def _is_rigid(part: Term) -> bool:
    """Algebra leaves it whole, so a line that needs it must mention it."""
    if part.op in ("dot", "apply", "transpose"):
        return all(map(_is_rigid, part.args))
    if part.op == "pow":
        return _is_rigid(part.args[0]) or bool(part.args[1].free)
    return part.op in ("var", "sqrt") or (part.op == "call" and not is_abbreviation(part))


def _shape(formula: Term) -> object:
    return formula.op, formula.head, len(formula.args)


def _matches(pattern: Term, found: Term, variables: Sequence[Term]) -> list[Binding]:
    """The values that would make `pattern` be `found`. A sum or a product binds what it can."""
    if pattern.sort is not found.sort:
        return []
    if not pattern.free.intersection(variables):
        is_same = pattern is found or _key(pattern) == _key(found)
        return [{}] if is_same else []
    if pattern.op == "var":
        return [{pattern: shifted(found, 0) if pattern.sort is SCALAR else found}]
    base, count = offset(pattern)
    if count and base is not None and base.op == "var":
        return [{base: shifted(found, -count)}]
    if _shape(pattern) != _shape(found):
        if is_abbreviation(found):
            return _matches(pattern, opened(found), variables)
        return [] if _is_rigid(pattern) else [{}]
    orders = [found.args, found.args[::-1]] if pattern.op == "dot" else [found.args]
    results = []
    for arguments in orders:
        parts = [_matches(p, a, variables) for p, a in zip(pattern.args, arguments, strict=True)]
        for choice in product(*parts):
            merged = {v: value for binding in choice for v, value in binding.items()}
            if all(_key(merged[v]) == _key(x) for binding in choice for v, x in binding.items()):
                results.append(merged)
    return results or ([] if _is_rigid(pattern) else [{}])


def _key(formula: Term) -> object:
    if formula.sort is MATRIX and formula.op == "transpose":
        inner = formula.args[0]
        if inner.op == "transpose":
            return _key(inner.args[0])
        return _key(inner) if inner.head.symmetric else ("transpose", _key(inner))
    return view_of().key(formula)


def is_counter(formula: Term) -> bool:
    base = offset(formula)[0]
    return base is None or (base.op in ("var", "call") and base.head.first is not None)


def _could_be(variable: Term, pool: Sequence[Term], is_member: bool) -> list[Term]:
    """Values for a variable that no anchor pins down: the points and indices in the line."""
    if variable.sort is VECTOR:
        operands = [a for part in pool if part.op == "dot" for a in part.args]
        points = [p for p in pool if p.sort is VECTOR and p.op in ("var", "call")]
        wholes = (part for part in pool if part.sort is PROP or (is_member and part.op == "sub"))
        operands += [a for part in wholes for a in part.args if a.sort is VECTOR]
        return [*points, *operands]
    if variable.sort is SCALAR and variable.head.first is not None:
        calls = [part for part in pool if part.op == "call"]
        indices = [a for call in calls for a in call.args if a.sort is SCALAR and is_counter(a)]
        return [*(shifted(index, 0) for index in indices), term(variable.head.first)]
    return [p for p in pool if p.sort is variable.sort and p.op in ("var", "call")]


def _is_in_range(variable: Term, value: Term) -> bool:
    first = variable.head.first
    try:
        return first is None or view_of().algebra.is_integer(value, first)
    except ProofError:
        return False


def instances(clause: Clause, pool: Sequence[Term]) -> list[Instance]:
    """The clause at the arguments that `pool` suggests, those that share most with it first."""
    variables = clause.variables
    if not variables:
        return [Instance(clause, (), clause.conclusion, clause.premises, 0)]
    by_shape: dict[object, list[Term]] = {}
    for part in pool:
        by_shape.setdefault(_shape(part), []).append(part)
    met = [
        [b for found in by_shape.get(_shape(a), ()) for b in _matches(a, found, variables)]
        for a in clause.anchors
    ]
    has_norms = any(anchor.op == "sqrt" for anchor in clause.anchors)
    for anchor, bindings in zip(clause.anchors, met, strict=True):
        # A norm does not show the sign of its vector, and a bound by norms holds for either sign.
        if anchor.op == "sqrt" or (anchor.op == "dot" and has_norms):
            first = next(v for v in variables if v in anchor.free)
            if first.sort is VECTOR:
                bindings += [b | {first: -b[first]} for b in bindings if first in b]
    keyed = [
        {frozenset((v, _key(x)) for v, x in binding.items()) for binding in bindings if binding}
        for bindings in met
    ]
    choices = []
    for variable in variables:
        values = [b[variable] for bindings in met for b in bindings if variable in b]
        if not any(variable in p.free for p in (clause.conclusion, *clause.premises)):
            values = [variable]
        elif not (
            values and any(variable in set(a.args) and a.op == "call" for a in clause.anchors)
        ):
            is_member = any(p.op == "call" and variable in p.free for p in clause.premises)
            values += (
                _could_be(variable, pool, is_member)
                if variable.sort is VECTOR or not values
                else []
            )
        distinct: dict[object, Term] = {}
        for value in values:
            if fits(value, variable):
                distinct.setdefault(_key(value), value)
        choices.append([(k, x) for k, x in distinct.items() if _is_in_range(variable, x)])

    def shared(choice: tuple[tuple[object, Term], ...]) -> int:
        chosen = {(v, key) for v, (key, _) in zip(variables, choice, strict=True)}
        return sum(any(binding <= chosen for binding in bindings) for bindings in keyed)

    ranked = sorted(
        ((shared(choice), choice) for choice in islice(product(*choices), _MOST_TRIED)),
        key=lambda entry: -entry[0],
    )
    found = []
    for score, choice in ranked[:_MOST_KEPT]:
        values = [value for _, value in choice]
        binding = dict(zip(variables, values, strict=True))
        try:
            prop, *premises = (
                substitute(p, binding) for p in (clause.conclusion, *clause.premises)
            )
        except ProofError:  # a point of another space
            continue
        found.append(Instance(clause, tuple(values), prop, tuple(premises), score))
    return found

"""Trusted: the rules. `check` accepts a derivation only if each of its steps obeys one."""

from collections.abc import Callable
from itertools import product
from weakref import WeakSet

from theorems.proof.algebra import Algebra, show
from theorems.proof.budget import budgeted
from theorems.proof.facts import Fact, is_trusted
from theorems.proof.printing import text
from theorems.proof.quotients import size
from theorems.proof.terms import (
    POSITIVE,
    PROP,
    RELATIONS,
    SCALAR,
    VECTOR,
    ProofError,
    Sum,
    Term,
    fits,
    forall,
    implies,
    substitute,
    term,
)

__all__ = ["check", "require"]

_MOST_REVERSIBLE = 6  # equations in one step, each doubling the ways to read it

_ACCEPTED: WeakSet[Fact] = WeakSet()


def check(fact: Fact) -> None:
    if fact in _ACCEPTED:
        return
    for premise in (*fact.premises, *fact.using):
        check(premise)
    try:
        _obeys_its_rule(fact)
    except ProofError as error:
        raise ProofError(f"refused: {text(fact.prop)}\n  {error}") from None
    _ACCEPTED.add(fact)


@budgeted
def _obeys_its_rule(fact: Fact) -> None:
    require(fact.prop.sort is PROP and fact.rule in _RULES, "no such rule")
    _RULES[fact.rule](fact, Algebra(tuple(known.prop for known in fact.using)))


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise ProofError(complaint)


def _match(needed: Term, fact: Fact, algebra: Algebra) -> None:
    if not algebra.same(needed, fact.prop):
        raise ProofError(f"this needs {text(needed)}\n  but was given {text(fact.prop)}")


def _parts(fact: Fact, op: str) -> tuple[Term, ...]:
    require(fact.prop.op == op, f"{text(fact.prop)} is not of the form '{op}'")
    return fact.prop.args


def _follows(fact: Fact, conclusion: Term) -> None:
    require(fact.prop is conclusion, f"the rule gives {text(conclusion)}")


def _arbitrary(bound: Term, supposed: frozenset[Term], algebra: Algebra) -> None:
    for prop in supposed:
        require(bound not in prop.free, f"{text(bound)} is not arbitrary: {text(prop)}")
    _inhabited(bound, algebra)


def _inhabited(bound: Term, algebra: Algebra) -> None:
    """Nothing may be concluded from a variable whose range is empty."""
    last = bound.head.last
    require(
        last is None or algebra.is_integer(last, bound.head.first),
        f"the range of {text(bound)} may be empty",
    )


def _at_most(value: Term, last: Term | None, algebra: Algebra) -> bool:
    """Whether value <= last, evidently or because value is an index with a range of its own."""
    if last is None or algebra.signs.nonnegative(algebra.value(last - value)):
        return True
    own = value.head.last if value.op in ("var", "call") else None
    if own is not None:
        _inhabited(value, algebra)
    return own is not None and _at_most(own, last, algebra)


def _given(fact: Fact, algebra: Algebra) -> None:
    require(not fact.prop.free, "it has a free variable: quantify it")
    require(fact.rule != "base" or is_trusted(fact), "it is not in the trusted base")


def _lemma(fact: Fact, algebra: Algebra) -> None:
    _match(fact.prop, fact.premises[0], algebra)


def _discharge(fact: Fact, algebra: Algebra) -> None:
    _follows(fact, implies(_parts(fact, "implies")[0], fact.premises[0].prop))


def _apply(fact: Fact, algebra: Algebra) -> None:
    implication, evidence = fact.premises
    premise, conclusion = _parts(implication, "implies")
    _match(premise, evidence, algebra)
    _follows(fact, conclusion)


def _generalise(fact: Fact, algebra: Algebra) -> None:
    bound = _parts(fact, "forall")[0]
    _arbitrary(bound, fact.supposed, algebra)
    _follows(fact, forall(bound, fact.premises[0].prop))


def _instantiate(fact: Fact, algebra: Algebra) -> None:
    bound, body = _parts(fact.premises[0], "forall")
    (value,), kind = fact.terms, bound.head
    _follows(fact, substitute(body, {bound: value}))
    require(fits(value, bound), f"{text(value)} is not in the space of {text(bound)}")
    if kind.sign is not None:
        has_sign = algebra.signs.positive if kind.sign is POSITIVE else algebra.signs.nonnegative
        require(has_sign(algebra.value(value)), f"{text(value)} {kind.sign.value} is not known")
    if kind.first is not None:
        require(
            algebra.is_integer(value, kind.first) and _at_most(value, kind.last, algebra),
            f"{text(value)} is not known to be in the range of {text(bound)}",
        )
    require(not kind.symmetric, "a variable cannot be declared symmetric")


def _join(fact: Fact, algebra: Algebra) -> None:
    _follows(fact, Term.of("and", PROP, *(premise.prop for premise in fact.premises)))


def _part(fact: Fact, algebra: Algebra) -> None:
    require(any(fact.prop is part for part in _parts(fact.premises[0], "and")), "not a part")


def _combine(fact: Fact, algebra: Algebra) -> None:
    """right - left is a weighted sum of the cited facts' own right - left, plus evident slack."""
    goal = fact.prop
    for relation in (goal, *(premise.prop for premise in fact.premises)):
        require(relation.op in RELATIONS, f"{text(relation)} is no equation or inequality")
    rest, strict, equations = algebra.value(goal.args[1] - goal.args[0]), False, []
    for weight, premise in zip(fact.terms, fact.premises, strict=True):
        cited = premise.prop
        slack = cited.args[1] - cited.args[0]
        if weight.sort is SCALAR:
            share = weight * slack
        else:
            share = weight @ slack if slack.sort is VECTOR else slack * weight
        require(share.sort is goal.args[0].sort, f"{text(cited)} is of another sort: weight it")
        if cited.op == "eq":
            equations.append(algebra.value(share))
            continue
        require(goal.op != "eq", f"an equation cannot follow from the inequality {text(cited)}")
        scale = algebra.value(weight)
        require(algebra.signs.nonnegative(scale), f"the weight {text(weight)} may be negative")
        strict = strict or (cited.op == "lt" and algebra.signs.positive(scale))
        rest -= algebra.value(share)
    for doubt in algebra.doubts:
        raise ProofError(doubt)

    # An equation may be read in either direction.
    ways = (1, -1) if len(equations) <= _MOST_REVERSIBLE else (1,)
    needs_slack = goal.op == "lt" and not strict
    leftovers = []
    for directions in product(ways, repeat=len(equations)):
        left = algebra.simplify(rest - sum(map(lambda d, q: d * q, directions, equations)))
        if left == 0 and not needs_slack:
            return
        leftovers.append(left)
    evident = algebra.signs.positive if needs_slack else algebra.signs.nonnegative
    leftovers.sort(key=size)
    if goal.op == "eq" or not any(map(evident, leftovers)):
        remark = " (the claim is strict)" * (leftovers[0] == 0)
        if len(ways) == 1:
            remark += f" (above {_MOST_REVERSIBLE} equations, each is read left to right only)"
        raise ProofError(f"left over: {show(leftovers[0])}{remark}")


def _chain(fact: Fact, algebra: Algebra) -> None:
    steps = [step.prop for step in fact.premises]
    require(steps and all(step.op in RELATIONS for step in steps), "a chain needs steps")
    for before, after in zip(steps, steps[1:], strict=False):  # noqa: RUF007
        require(before.args[1] is after.args[0], "the chain is broken")
    op = max((step.op for step in steps), key=RELATIONS.index)
    _follows(fact, Term.of(op, PROP, steps[0].args[0], steps[-1].args[1]))


def _sum(fact: Fact, algebra: Algebra) -> None:
    index, last = fact.terms
    each = fact.premises[0].prop
    require(each.op in RELATIONS, f"cannot sum {text(each)}")
    _arbitrary(index, fact.supposed, algebra)
    require(
        algebra.is_integer(last + 1, index.head.first) and _at_most(last, index.head.last, algebra),
        f"the sum may leave the range of {text(index)}",
    )
    sides = (Sum(index <= last, side) for side in each.args)
    _follows(fact, Term.of("eq" if each.op == "eq" else "le", PROP, *sides))


def _induction(fact: Fact, algebra: Algebra) -> None:
    index, statement = _parts(fact, "forall")
    require(index.head.first is not None, f"{text(index)} is not an integer")
    require(len(fact.premises) == 2, "an induction needs a base and a step")
    base, step = fact.premises
    _arbitrary(index, fact.supposed, algebra)
    _match(substitute(statement, {index: term(index.head.first)}), base, algebra)
    _match(substitute(statement, {index: index + 1}), step, algebra)
    require(statement in step.supposed, "the step ignores the case before, so the base is unused")


def _cases(fact: Fact, algebra: Algebra) -> None:
    """Either a <= b or b < a."""
    (first, one), (second, other) = (_parts(case, "implies") for case in fact.premises)
    require(first.op == "le" and second is (first.args[1] < first.args[0]), "a case is missing")
    _follows(fact, one)
    require(algebra.same(one, other), f"the other case gives {text(other)}")


def _absurd(fact: Fact, algebra: Algebra) -> None:
    """Anything follows from 0 < 0."""
    _match(term(0) < 0, fact.premises[0], algebra)


_RULES: dict[str, Callable[[Fact, Algebra], None]] = {
    "base": _given,
    "hypothesis": _given,
    "assumption": _given,
    "suppose": lambda fact, algebra: None,
    "lemma": _lemma,
    "discharge": _discharge,
    "apply": _apply,
    "generalise": _generalise,
    "instantiate": _instantiate,
    "join": _join,
    "part": _part,
    "combine": _combine,
    "chain": _chain,
    "sum": _sum,
    "induction": _induction,
    "cases": _cases,
    "absurd": _absurd,
}

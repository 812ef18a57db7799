"""A line that cites what is known of a named quotient, such as 0 < λ < 1, is about any such λ."""

from collections.abc import Callable, Sequence

from theorems.proof.facts import Fact, suppose
from theorems.proof.search.clauses import generalised
from theorems.proof.search.syntax import is_abbreviation, is_constant, mentioned, opened, subterms
from theorems.proof.steps import lemma
from theorems.proof.terms import POSITIVE, SCALAR, Term, unfold, variable


def named_quotient(cited: Sequence[Fact]) -> Term | None:
    """One whose definition would make the line's algebra much harder."""
    names = (part for part in mentioned(fact.prop for fact in cited) if is_abbreviation(part))
    quotients = (n for n in names if n.sort is SCALAR and not n.args and opened(n).op == "div")
    return next((name for name in quotients if not is_constant(opened(name).args[1])), None)


def _replaced(formula: Term, name: Term, stand_in: Term) -> Term:
    if formula is name:
        return stand_in
    if name not in set(subterms(formula, 0)):
        return formula
    if is_abbreviation(formula):
        return _replaced(unfold(formula), name, stand_in)
    parts = (_replaced(part, name, stand_in) for part in formula.args)
    return Term.of(formula.op, formula.sort, *parts, head=formula.head)


def for_any_value(
    name: Term,
    goal: Term,
    cited: Sequence[Fact],
    is_positive: bool,
    prove: Callable[[Term, Sequence[Fact]], Fact | None],
    settle: Callable[[Fact], Fact | None],
) -> Fact | None:
    """Prove the goal with a variable in the name's place, and then put the name back."""
    stand_in = variable(name.head.look, sign=POSITIVE if is_positive else None)
    about = [fact for fact in cited if name in set(subterms(fact.prop, 0))]
    others = [fact for fact in cited if fact not in about]
    about = [generalised(fact, fact.prop.free - goal.free) for fact in about]
    premises = [_replaced(fact.prop, name, stand_in) for fact in about]
    general = prove(_replaced(goal, name, stand_in), [*others, *map(suppose, premises)])
    fact = general and settle(general.given(*premises).forall(stand_in)(name))
    return fact and lemma("", fact(*about), goal)

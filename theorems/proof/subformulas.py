"""The parts of a formula as it is written, with no definition unfolded."""

from collections.abc import Iterator

from theorems.proof.terms import Term

__all__ = ["parts", "replaced"]


def parts(formula: Term) -> Iterator[Term]:
    """The formula and everything written in it, once each."""
    waiting, seen = [formula], {formula}
    while waiting:
        yield (part := waiting.pop())
        waiting += [a for a in reversed(part.args) if a not in seen]
        seen.update(part.args)


def replaced(formula: Term, old: Term, new: Term) -> Term:
    """Unlike `substitute`, also where `old` is a constant or is bound."""
    if formula is old or not formula.args:
        return new if formula is old else formula
    args = (replaced(argument, old, new) for argument in formula.args)
    return Term.of(formula.op, formula.sort, *args, head=formula.head)

"""Two exact values, a relation between them, and whether it holds."""

from dataclasses import dataclass, replace
from typing import Literal

from sympy import Expr, Interval, MatrixBase, Rel, S, Set, Tuple

from theorems.errata.values import Value, exact, tex, text

__all__ = ["Comparison", "compare", "hypothesis", "require"]

Relation = Literal["==", "!=", "<", "<=", ">", ">=", "in"]

_TEXT_AND_LATEX = {
    "==": ("=", "="),
    "!=": ("≠", r"\neq"),
    "<": ("<", "<"),
    "<=": ("≤", r"\leq"),
    ">": (">", ">"),
    ">=": ("≥", r"\geq"),
    "in": ("∈", r"\in"),
}


@dataclass(frozen=True)
class Comparison:
    """An evaluated statement. `is_hypothesis` marks one that the notes leave unsaid."""

    label: str
    left: Value
    relation: Relation
    right: Value
    holds: bool
    is_hypothesis: bool = False

    @property
    def latex(self) -> str:
        """The two values and the relation, without label, verdict or dollar signs."""
        return f"{tex(self.left)} {_TEXT_AND_LATEX[self.relation][1]} {tex(self.right)}"

    def __str__(self) -> str:
        formula = f"{text(self.left)} {_TEXT_AND_LATEX[self.relation][0]} {text(self.right)}"
        return f"{self.label}: {formula} is {'true' if self.holds else 'false'}"


def compare(label: str, left: Value, relation: Relation, right: Value) -> Comparison:
    """Decide `left relation right` exactly, or raise AssertionError.

    A side may hold a symbol only if the verdict is the same for every value of it.
    """
    left, right = exact(left), exact(right)
    holds = _decide(left, relation, right)
    if holds is None:
        raise AssertionError(f"{label}: cannot decide whether {left} {relation} {right}")
    return Comparison(label, left, relation, right, holds)


def hypothesis(label: str, left: Value, relation: Relation, right: Value) -> Comparison:
    """Evaluate a hypothesis that the notes leave unsaid. A counterexample must violate it."""
    return replace(compare(label, left, relation, right), is_hypothesis=True)


def require(label: str, left: Value, relation: Relation, right: Value) -> None:
    """Check a premise of the counterexample, such as a hypothesis that the notes do print."""
    premise = compare(label, left, relation, right)
    if not premise.holds:
        raise AssertionError(f"a premise of the counterexample fails. {premise}")


def _decide(left: Value, relation: Relation, right: Value) -> bool | None:
    """None unless the two sides can be compared: a slip of type must not pass for "false"."""
    if isinstance(left, MatrixBase) and isinstance(right, MatrixBase) and relation == "==":
        if left.shape != right.shape:
            return None
        entries = [_decide(a, "==", b) for a, b in zip(left, right, strict=True)]
        return None if None in entries else all(entries)
    if relation == "in":
        verdict = right.contains(left) if _could_belong(left, right) else None
    elif _is_real(left) and _is_real(right):
        verdict = Rel(left.expand(), right.expand(), relation)
    else:
        return None
    return bool(verdict) if verdict in (S.true, S.false) else None


def _is_real(value: Value) -> bool:
    return isinstance(value, Expr) and not value.is_Matrix and bool(value.is_extended_real)


def _could_belong(point: Value, container: Value) -> bool:
    """A number goes with an interval, and a tuple of numbers with any other set."""
    if isinstance(container, Interval):
        return _is_real(point)
    return isinstance(container, Set) and isinstance(point, Tuple) and all(map(_is_real, point))

"""Quadratics in unknown numbers, and an exact test that one is non-negative on a polyhedron."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from theorems.proof.refute.surds import Number, Undecided, inverse, sign

Monomial: TypeAlias = tuple[int, ...]  # the unknowns that are multiplied, in order


class Quadratic:
    """Never a constant: arithmetic that cancels every unknown gives a plain number."""

    __slots__ = ("terms",)

    def __init__(self, terms: dict[Monomial, Number]) -> None:
        self.terms = terms

    def __add__(self, other: Any) -> Any:
        total = dict(self.terms)
        for monomial, share in _terms(other).items():
            total[monomial] = total[monomial] + share if monomial in total else share
        return _quadratic(total)

    def __mul__(self, other: Any) -> Any:
        total: dict[Monomial, Number] = {}
        for theirs, factor in _terms(other).items():
            for ours, share in self.terms.items():
                monomial, part = tuple(sorted(ours + theirs)), share * factor
                if len(monomial) > 2:
                    raise Undecided
                total[monomial] = total[monomial] + part if monomial in total else part
        return _quadratic(total)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Quadratic:
        return Quadratic({monomial: -share for monomial, share in self.terms.items()})

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other


def _terms(value: Any) -> dict[Monomial, Number]:
    return value.terms if isinstance(value, Quadratic) else {(): value}


def _quadratic(terms: dict[Monomial, Number]) -> Any:
    terms = {monomial: share for monomial, share in terms.items() if share}
    return Quadratic(terms) if any(terms) else terms.get((), 0)


def is_linear(value: Any) -> bool:
    return all(len(monomial) < 2 for monomial in _terms(value))


def _in_powers(value: Any, unknown: int) -> list[Any]:
    """c, b and a, where the value is c + b·unknown + a·unknown²."""
    powers: list[dict[Monomial, Number]] = [{}, {}, {}]
    for monomial, share in _terms(value).items():
        powers[monomial.count(unknown)][tuple(n for n in monomial if n != unknown)] = share
    return [_quadratic(power) for power in powers]


def never_negative(
    value: Any, walls: Sequence[Any], strict: bool, spend: Callable[[int], None]
) -> bool:
    """Whether value ≥ 0 (or > 0) wherever every wall, which is linear, is ≥ 0.

    Along one unknown, the least value is at a wall, at the parabola's vertex or at infinity.
    Each of these leaves a question of the same kind with one unknown fewer.
    """
    spend(8 + 6 * len(walls))
    if any(not isinstance(wall, Quadratic) and sign(wall) < 0 for wall in walls):
        return True
    if not isinstance(value, Quadratic) and sign(value) >= strict:
        return True
    walls = [wall for wall in walls if isinstance(wall, Quadratic)]
    unknowns = [n for part in (value, *walls) for monomial in _terms(part) for n in monomial]
    if not unknowns:
        return False
    c, b, a = _in_powers(value, unknowns[0])
    lines = [_in_powers(wall, unknowns[0])[:2] for wall in walls]
    others = [offset for offset, slope in lines if not slope]
    for direction in (1, -1):
        is_open = all(sign(slope) != -direction for _, slope in lines)
        growth = a or direction * b
        if is_open and not never_negative(growth, others, False, spend):
            return False
    places = [-offset * inverse(slope) for offset, slope in lines if slope]
    if sign(a) > 0:
        places.append(-b * inverse(2 * a))
    return all(
        never_negative(
            c + (b + a * at) * at, [offset + slope * at for offset, slope in lines], strict, spend
        )
        for at in places or [0]
    )

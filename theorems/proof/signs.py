"""Trusted: when a rational function of atoms is evidently positive or non-negative."""

from typing import NamedTuple

import sympy

from theorems.proof.budget import budgeted, spend
from theorems.proof.quotients import Expr, factors, fraction, summands


class _Sign(NamedTuple):
    direction: int  # +1 or -1
    strict: bool


def _product(powers: list[tuple[_Sign | None, int]]) -> _Sign | None:
    """The sign of a product of powers. An even power needs no sign."""
    direction, strict = 1, True
    for sign, power in powers:
        if sign is None and power % 2:
            return None
        direction *= 1 if sign is None else sign.direction ** abs(power)
        strict = strict and sign is not None and sign.strict
    return _Sign(direction, strict)


class Signs:
    """What is known of signs. It answers only from the shape of a formula, never by search."""

    def __init__(self) -> None:
        self._atoms: dict[Expr, _Sign] = {}
        self._least: dict[Expr, int] = {}
        self._known: list[tuple[Expr, bool]] = []

    def declare(self, atom: Expr, strict: bool) -> None:
        if strict or atom not in self._atoms:
            self._atoms[atom] = _Sign(1, strict)

    def declare_integer(self, atom: Expr, least: int) -> None:
        self._least[atom] = least
        self.declare(atom, strict=least > 0)

    def learn(self, value: Expr, strict: bool) -> None:
        """Take note that value >= 0, or value > 0."""
        if value.is_Symbol:
            self.declare(value, strict)
        elif strict and (-value).is_Symbol:
            self._atoms[-value] = _Sign(-1, True)
        if value != 0:
            self._known.append((value, strict))

    def is_integer(self, value: Expr) -> bool:
        if not value.free_symbols <= self._least.keys():
            return False
        top, bottom = fraction(value)
        return bottom == 1 and all(m.as_coeff_Mul()[0].is_Integer for m in sympy.Add.make_args(top))

    def positive(self, value: Expr) -> bool:
        return self._sign(value) == _Sign(1, True)

    def nonnegative(self, value: Expr) -> bool:
        sign = self._sign(value)
        return sign is not None and sign.direction == 1

    @budgeted
    def _sign(self, value: Expr) -> _Sign | None:
        if value.is_Rational:
            return _Sign(-1 if value < 0 else 1, value != 0)
        signs: list[tuple[_Sign | None, int]] = []
        for polynomial in fraction(value):
            if (sign := self._evident(polynomial)) is not None:
                signs.append((sign, 1))
                continue
            number, found = factors(polynomial)
            signs += [(self._evident(factor), n) for factor, n in [(number, 1), *found]]
        return _product(signs)

    def _evident(self, polynomial: Expr) -> _Sign | None:
        """Its terms all have one sign, or it is a known quantity times such a polynomial."""
        found = [self._termwise(polynomial)]
        if found[0] is not None and found[0].strict:
            return found[0]
        for known, strict in self._known:
            top, bottom = map(self._termwise, fraction(polynomial / known))
            if bottom is not None and bottom.strict:
                found.append(_product([(top, 1), (bottom, 1), (_Sign(1, strict), 1)]))
        return max(filter(None, found), key=lambda sign: sign.strict, default=None)

    def _termwise(self, polynomial: Expr) -> _Sign | None:
        # Write an integer n >= 1 as n + 1 with n >= 0, so that n - 1 is seen to be non-negative.
        counters = {n for n in polynomial.free_symbols if self._least.get(n)}
        signs = []
        for monomial in summands(polynomial.xreplace({n: n + 1 for n in counters})):
            spend(20)
            number, rest = monomial.as_coeff_Mul()
            powers = rest.as_powers_dict().items() if rest != 1 else []
            parts = [
                (_Sign(1, False) if atom in counters else self._atoms.get(atom), int(power))
                for atom, power in powers
            ]
            sign = _product([(self._sign(number), 1), *parts])
            if sign is None:
                return None
            signs.append(sign)
        if len({sign.direction for sign in signs}) > 1:
            return None
        return _Sign(signs[0].direction, any(sign.strict for sign in signs))

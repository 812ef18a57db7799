"""Exact arithmetic on rationals and their square roots, which steps such as R/(B√T) need."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import Any, TypeAlias

_LARGEST_TRIAL_DIVISOR = 200


class Undecided(Exception):
    """A value is undefined, or beyond exact arithmetic. Nothing may be concluded from it."""


@dataclass(frozen=True)
class Surd:
    """a + b√p for a prime p, where b ≠ 0 and both involve only smaller primes."""

    a: Number
    b: Number
    p: int

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, int | Fraction | Surd):
            return NotImplemented
        a, b, c, d, p = _aligned(self, other)
        return _surd(a + c, b + d, p)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, int | Fraction | Surd):
            return NotImplemented
        a, b, c, d, p = _aligned(self, other)
        return _surd(a * c + b * d * p, a * d + b * c, p)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Surd:
        return Surd(-self.a, -self.b, self.p)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __float__(self) -> float:
        return float(float(self.a) + float(self.b) * self.p**0.5)

    def times_conjugate(self) -> Number:
        return self.a * self.a - self.b * self.b * self.p


Number: TypeAlias = int | Fraction | Surd


def _surd(a: Number, b: Number, p: int) -> Number:
    return Surd(a, b, p) if b else a


def _aligned(one: Surd, other: Number) -> tuple[Number, Number, Number, Number, int]:
    if not isinstance(other, Surd) or other.p < one.p:
        return one.a, one.b, other, 0, one.p
    if other.p > one.p:
        return one, 0, other.a, other.b, other.p
    return one.a, one.b, other.a, other.b, one.p


def sign(value: Number) -> int:
    if not isinstance(value, Surd):
        return (value.numerator > 0) - (value.numerator < 0)
    first, second = sign(value.a), sign(value.b)
    return second if first in (0, second) else first * sign(value.times_conjugate())


def inverse(value: object) -> Number:
    if isinstance(value, Surd):
        found: Number = Surd(value.a, -value.b, value.p) * inverse(value.times_conjugate())
        return found
    if not isinstance(value, int | Fraction) or not value:
        raise Undecided
    top, bottom = value.denominator, value.numerator
    return top * bottom if abs(bottom) == 1 else Fraction(top, bottom)


def root(value: object) -> Number:
    if not isinstance(value, int | Fraction) or value < 0:
        raise Undecided
    rest = value.numerator * value.denominator
    result, p = inverse(value.denominator), 2
    while isqrt(rest) ** 2 != rest:
        if p * p > rest:
            p = rest
        elif p > _LARGEST_TRIAL_DIVISOR:
            raise Undecided
        while rest % p == 0:
            rest, result = rest // p, result * Surd(0, 1, p)
        p += 1
    return result * isqrt(rest)


def whole(value: object) -> int:
    if not isinstance(value, int | Fraction) or value.denominator != 1:
        raise Undecided
    return value.numerator


def written(value: Number) -> str:
    """Such as 1 − 3√2/4."""
    return signed_sum([(share, f"√{n}" if n > 1 else "") for share, n in _parts(value)])


def _parts(value: Number, radicand: int = 1) -> list[tuple[Fraction, int]]:
    if isinstance(value, Surd):
        return _parts(value.a, radicand) + _parts(value.b, radicand * value.p)
    return [(Fraction(value), radicand)]


def signed_sum(parts: list[tuple[Fraction, str]]) -> str:
    """Multiples of named things, added up."""
    total = ""
    for share, name in parts:
        if share:
            top = "" if abs(share.numerator) == 1 and name else abs(share.numerator)
            bottom = f"/{share.denominator}" if share.denominator > 1 else ""
            joint = (" − " if total else "−") if share < 0 else " + " if total else ""
            total += f"{joint}{top}{name}{bottom}"
    return total or "0"

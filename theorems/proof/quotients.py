"""Trusted: rational functions of atoms, by sympy's sparse polynomials and within the budget.

A denominator is kept as its factors. So lowest terms need only trial division, and never a
greatest common divisor, whose cost in many variables cannot be foreseen.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, TypeAlias

import sympy
from sympy.polys.rings import PolyRing

from theorems.proof.budget import remembered, spend
from theorems.proof.terms import MOST_BITS, MOST_NODES, ProofError, TooLarge

Expr: TypeAlias = Any
Poly: TypeAlias = Any
Quotient: TypeAlias = tuple[
    Poly, Counter[Expr]
]  # a numerator, and each factor below with its power

# What the budget is charged.
_PER_NODE = 10
_PER_WRITTEN_FACTOR = 30
_HARDEST_FACTORING = 150_000


@lru_cache(maxsize=100_000)
def size(value: Expr) -> int:
    """The number of its parts, written out."""
    return 1 + sum(map(size, value.args))


def _bits(number: Any) -> int:
    return max(int(number.numerator).bit_length(), int(number.denominator).bit_length())


def _require_short(bits: int) -> None:
    if bits > MOST_BITS:
        raise TooLarge(f"a number has more than {MOST_BITS} bits")


def bounded(value: Expr) -> Expr:
    """The value, unless even writing it down is too much."""
    spend(_PER_NODE * len(value.args))
    if size(value) > MOST_NODES:
        raise TooLarge(f"a formula has more than {MOST_NODES} parts")
    _require_short(_bits(value.as_coeff_Mul()[0]))
    return value


def power(base: Expr, n: int) -> Expr:
    if n > MOST_BITS:
        raise TooLarge(f"an exponent is above {MOST_BITS}")
    _require_short((_bits(base.as_coeff_Mul()[0]) - 1) * n)
    return base**n


@cache
def _ring(count: int) -> Any:
    return PolyRing(f"x:{max(count, 1)}", sympy.QQ)


class _Polynomials:
    """The polynomials in some generators."""

    def __init__(self, atoms: Iterable[Expr], others: Iterable[Expr] = ()) -> None:
        self.names = [*sorted(atoms, key=lambda a: (getattr(a, "dummy_index", 0), a.name)), *others]
        if len(self.names) > 250:
            raise TooLarge("it has more than 250 different quantities")
        self.ring = _ring(len(self.names))
        self._read = {x: (g, Counter[Expr]()) for x, g in zip(self.names, self.ring.gens)}  # noqa: B905
        self._width = 3 + len(self.names) // 8

    def times(self, a: Poly, b: Poly) -> Poly:
        longest = sum(max(map(_bits, p.values()), default=0) for p in (a, b))
        _require_short(longest // 2)
        spend(len(a) * len(b) * (self._width + longest // 32))
        return a * b

    def raised(self, base: Poly, n: int) -> Poly:
        if n <= 1:
            return base if n else self.ring.one
        half = self.raised(base, n // 2)
        square = self.times(half, half)
        return self.times(square, base) if n % 2 else square

    def scaled(self, top: Poly, by: Counter[Expr]) -> Poly:
        for factor, n in by.items():
            top = self.times(top, self.raised(self.read(factor)[0], n))
        return top

    def read(self, value: Expr) -> Quotient:
        if value not in self._read:
            spend(_PER_NODE)
            self._read[value] = self._convert(value)
        return self._read[value]

    def _convert(self, value: Expr) -> Quotient:
        below: Counter[Expr] = Counter()
        if value.is_Rational:
            return self.ring(sympy.QQ(value.p, value.q)), below
        if value.is_Mul:
            top = self.ring.one
            for part, under in map(self.read, value.args):
                top, below = self.times(top, part), below + under
            return top, below
        if value.is_Add:
            parts = [self.read(part) for part in value.args]
            for _, under in parts:
                below |= under
            return sum((self.scaled(top, below - under) for top, under in parts), start=0), below
        if not (value.is_Pow and value.exp.is_Integer):
            raise ProofError(f"{value} is not a rational function")
        (top, below), n = self.read(value.base), int(value.exp)
        if abs(n) > MOST_BITS:
            raise TooLarge(f"an exponent is above {MOST_BITS}")
        if n < 0:
            if not top:
                raise ProofError("division by zero")
            number, found = factors(self.write(top))
            top, below = self.scaled(self.read(1 / number)[0], below), Counter(dict(found))
        return self.raised(top, abs(n)), Counter({f: k * abs(n) for f, k in below.items()})

    def reduced(self, value: Expr) -> Quotient:
        top, below = self.read(value)
        left: Counter[Expr] = Counter()
        for factor, n in below.items():
            while n and (quotient := self._divided(top, self.read(factor)[0])) is not None:
                top, n = quotient, n - 1
            left[factor] = n
        return top, +left

    def _divided(self, top: Poly, factor: Poly) -> Poly | None:
        """The exact quotient, if there is one. It stops at the first term that does not divide."""
        quotient, lead = self.ring.zero, (factor.LM, factor.LC)
        if len(factor) == 1:
            spend(len(top) * self._width)
            quotient = top.quo_term(lead)
            return quotient if len(quotient) == len(top) else None
        while top:
            spend(len(top))
            step = self.ring({top.LM: top.LC}).quo_term(lead)
            if not step:
                return None
            quotient, top = quotient + step, top - self.times(step, factor)
        return quotient

    def terms(self, top: Poly, times: Expr = 1) -> list[Expr]:
        found = []
        for powers, c in top.items():
            parts = [x if n == 1 else x**n for x, n in zip(self.names, powers) if n]  # noqa: B905
            spend(_PER_WRITTEN_FACTOR * (2 + len(parts)))
            found.append(sympy.Mul(sympy.QQ.to_sympy(c), times, *parts))
        return found

    def write(self, top: Poly, times: Expr = 1) -> Expr:
        return sympy.Add(*self.terms(top, times))


def _product(found: Counter[Expr]) -> Expr:
    return sympy.Mul(*(factor**n for factor, n in found.items()))


@remembered
def lowest(value: Expr) -> Expr:
    """Lowest terms: a sum of monomials if only atoms are divided by, and else one fraction."""
    if not value.args:
        return value
    polynomials = _Polynomials(bounded(value).free_symbols)
    top, below = polynomials.reduced(value)
    if all(factor.is_Symbol for factor in below):
        return polynomials.write(top, 1 / _product(below))
    return polynomials.write(top) / _product(below)


@remembered
def fraction(value: Expr) -> tuple[Expr, Expr]:
    """In lowest terms, the numerator expanded and the denominator factored."""
    polynomials = _Polynomials(bounded(value).free_symbols)
    top, below = polynomials.reduced(value)
    return polynomials.write(top), _product(below)


@remembered
def summands(value: Expr) -> tuple[Expr, ...]:
    """Multiplied out, with each term left over its own denominator."""
    inverses = [p for p in bounded(value).atoms(sympy.Pow) if p.exp.is_negative]
    polynomials = _Polynomials(value.free_symbols, inverses)
    return sympy.Add.make_args(polynomials.write(polynomials.read(value)[0]))  # type: ignore[no-any-return]


@remembered
def factors(polynomial: Expr) -> tuple[Expr, tuple[tuple[Expr, int], ...]]:
    """A number, and factors with their powers. What would take too long to split stays whole."""
    if polynomial.is_Add:
        return _factors_of_sum(polynomial)
    number, rest = polynomial.as_coeff_Mul()
    found: Counter[Expr] = Counter()
    for base, n in rest.as_powers_dict().items() if rest != 1 else ():
        own, inner = factors(base) if base.is_Add else (sympy.Integer(1), ((base, 1),))
        number *= power(own, int(n))
        found.update({factor: k * int(n) for factor, k in inner})
    return number, tuple(found.items())


def _factors_of_sum(polynomial: Expr) -> tuple[Expr, tuple[tuple[Expr, int], ...]]:
    polynomials = _Polynomials(polynomial.free_symbols)
    top = polynomials.read(polynomial)[0]
    if not top:
        return sympy.Integer(0), ()
    common = tuple(map(min, zip(*top, strict=True)))
    top = top.quo_term((common, sympy.QQ.one))
    found = [(atom, n) for atom, n in zip(polynomials.names, common, strict=False) if n]
    columns = [sum(column) for column in zip(*top, strict=True) if any(column)]
    degree, bits = max(map(sum, top)), max(map(_bits, top.values()))
    cost = 8 * (len(top) + degree**2) * len(columns) ** 2 * degree * (1 + bits // 16)
    # With no common monomial, an atom that occurs just once shows that there is no other factor.
    number, split = sympy.QQ.one, [(top, 1)]
    if 1 not in columns and cost <= _HARDEST_FACTORING:
        spend(cost)
        number, split = top.factor_list()
    for factor, n in split:
        scale = factor.content() * (1 if factor.LC > 0 else -1)
        number *= scale**n
        found += [] if factor.is_ground else [(polynomials.write(factor.quo_ground(scale)), n)]
    return sympy.QQ.to_sympy(number), tuple(found)

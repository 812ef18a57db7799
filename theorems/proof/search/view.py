"""The kernel's normal forms, as tables of coefficients, and the way back to formulas."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cache, lru_cache, reduce
from operator import add, mul
from typing import NamedTuple

import sympy

from theorems.proof.algebra import Algebra, Expr
from theorems.proof.printing import text
from theorems.proof.quotients import factors, lowest
from theorems.proof.search.syntax import is_constant, slack
from theorems.proof.terms import ProofError, Sum, Term, term

Monomial = frozenset[tuple[Expr, int]]  # atoms and their powers, which may be negative
ONE: Monomial = frozenset()


class Ratio(NamedTuple):
    top: dict[Monomial, Fraction]
    bottom: Expr  # 1, or a polynomial of several terms

    @property
    def atoms(self) -> set[Expr]:
        return {atom for m in self.top for atom, _ in m} | set(self.bottom.free_symbols)

    def times(self, other: Ratio) -> Ratio:
        top: dict[Monomial, Fraction] = {}
        for m, a in self.top.items():
            for n, b in other.top.items():
                key = product(m, n)
                top[key] = top.get(key, 0) + a * b
        return Ratio({m: c for m, c in top.items() if c}, self.bottom * other.bottom)


def product(one: Monomial, other: Monomial, power: int = 1) -> Monomial:
    """one · other^power."""
    powers = dict(one)
    for atom, n in other:
        powers[atom] = powers.get(atom, 0) + n * power
    return frozenset(entry for entry in powers.items() if entry[1])


def expression(monomial: Monomial) -> Expr:
    return sympy.Mul(*(atom**n for atom, n in monomial))


def ratio_of(value: Expr) -> Ratio:
    return _table(lowest(value))


@lru_cache(maxsize=50_000)
def _table(value: Expr) -> Ratio:
    top, bottom = value, sympy.Integer(1)
    if any(not power.base.is_Symbol for power in value.atoms(sympy.Pow)):
        top, bottom = sympy.fraction(value)
    table = {}
    for summand in sympy.Add.make_args(top) if top != 0 else ():
        number, rest = summand.as_coeff_Mul()
        powers = (f.as_base_exp() for f in sympy.Mul.make_args(rest) if f != 1)
        table[frozenset((atom, int(n)) for atom, n in powers)] = Fraction(number.p, number.q)
    return Ratio(table, bottom)


def total(summands: Iterable[Term]) -> Term:
    found = list(summands)
    return reduce(add, found) if found else term(0)


class View:
    """Formulas as they look to the kernel in a step that is `using` certain facts."""

    def __init__(self, known: tuple[Term, ...]) -> None:
        self.known = known
        self.algebra = Algebra(known)
        self._values: dict[Term, Expr] = {}
        self._signs: dict[Expr, tuple[int, bool]] = {}

    def value(self, formula: Term) -> Expr:
        if formula not in self._values:
            self._values[formula] = self.algebra.value(formula)
        return self._values[formula]

    def ratio(self, formula: Term) -> Ratio:
        return _table(self.value(formula))

    def key(self, formula: Term) -> object:
        """Equal for equal values."""
        try:
            return formula.sort, self.value(formula)
        except ProofError:
            return id(formula)

    def same(self, p: Term, q: Term) -> bool:
        try:
            return self.algebra.same(p, q)
        except ProofError:
            return False

    def sign(self, value: Expr) -> tuple[int, bool]:
        """1 or -1 where the kernel sees that at a glance, or else 0; and whether it is strict."""
        if value not in self._signs:
            signs = self.algebra.signs
            direction = next((d for d in (1, -1) if signs.nonnegative(d * value)), 0)
            self._signs[value] = direction, bool(direction) and signs.positive(direction * value)
        return self._signs[value]

    def monomial_sign(self, monomial: Monomial) -> tuple[int, bool]:
        direction, strict = 1, True
        for atom, power in monomial:
            own, is_strict = self.sign(atom)
            if power < 0 and not is_strict:
                return 0, False
            direction, strict = direction * (own if power % 2 else 1), strict and is_strict
        return direction, strict and direction != 0

    def meaning(self, atom: Expr) -> Term:
        if atom in self.algebra.sums:
            index, last, summand = self.algebra.sums[atom]
            return Sum(index <= last, self.formula(summand))
        if atom in self.algebra.inverses:
            return 1 / self.formula(self.algebra.inverses[atom])
        return self.algebra.terms[atom]

    def is_constant(self, atom: Expr) -> bool:
        return atom in self.algebra.terms and is_constant(self.algebra.terms[atom])

    def _rows(self, relation: Term) -> Collection[Monomial]:
        try:
            return self.ratio(slack(relation)).top
        except ProofError:  # undefined, or too large, at these arguments
            return ()

    def atoms(self, relation: Term) -> set[Expr]:
        return {atom for row in self._rows(relation) for atom, _ in row}

    def has_products(self, relation: Term) -> bool:
        """Whether it multiplies two quantities, neither of them a constant."""
        rows = self._rows(relation)
        return any(sum(n for a, n in row if not self.is_constant(a)) > 1 for row in rows)

    def is_root(self, atom: Expr) -> bool:
        return atom in self.algebra.terms and self.algebra.terms[atom].op == "sqrt"

    def is_dot(self, atom: Expr) -> bool:
        return atom in self.algebra.terms and self.algebra.terms[atom].op == "dot"

    def monomial(self, monomial: Monomial, number: Fraction = Fraction(1)) -> Term:
        factors = sorted(
            ((self.meaning(atom), n) for atom, n in monomial), key=lambda f: text(f[0])
        )

        def side(direction: int, whole: int) -> Term:
            powers = [f if abs(n) == 1 else f ** abs(n) for f, n in factors if n * direction > 0]
            return reduce(mul, [term(whole)] * (whole != 1 or not powers) + powers)

        above, below = side(1, abs(number.numerator)), side(-1, number.denominator)
        size = above if below is term(1) else above / below
        return -size if number < 0 else size

    def formula(self, value: Expr) -> Term:
        top, bottom = ratio_of(value)
        written = [self.monomial(m, c) for m, c in top.items()]
        written.sort(key=lambda summand: (summand.op == "neg", text(summand)))
        result = written[0] if written else term(0)
        for summand in written[1:]:
            result = result - summand.args[0] if summand.op == "neg" else result + summand
        if bottom == 1:
            return result
        number, found = factors(bottom)
        below = [self.formula(f) if n == 1 else self.formula(f) ** n for f, n in found]
        return result / reduce(
            mul, [self.formula(number)] * (number != 1) + sorted(below, key=text)
        )


@cache  # Cleared for each line, so that no answer depends on what was asked before.
def view_of(known: tuple[Term, ...] = ()) -> View:
    return View(known)

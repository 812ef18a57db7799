"""Trusted: the normal form of a formula, as a rational function of opaque atoms.

An atom is a sympy symbol that stands for a number we know nothing about, such as f(x), <g, x>
or a sum. Inner products are expanded by linearity and no coordinate appears, so an identity
found here holds in every dimension. A vector is represented by its inner product with an
arbitrary vector. Every identity here stays true if 1/0 and the root of a negative number are read
as 0, so neither can lead to a contradiction.
"""

from collections.abc import Callable
from functools import cache, partial, reduce
from itertools import count
from typing import Any, TypeAlias

import sympy

from theorems.proof.budget import budgeted, spend
from theorems.proof.printing import text
from theorems.proof.quotients import Expr, bounded, factors, fraction, lowest, power, summands
from theorems.proof.signs import Signs
from theorems.proof.terms import (
    ANY_SPACE,
    POSITIVE,
    RELATIONS,
    SCALAR,
    VECTOR,
    ProofError,
    Sum,
    Term,
    constant,
    substitute,
    unfold,
    variable,
)

__all__ = ["Algebra", "Expr", "show"]

Word: TypeAlias = tuple[Term, ...]  # a product of matrices

_PROBE = constant("•", VECTOR, space=ANY_SPACE)
_LINEAR = ("zero", "add", "sub", "neg", "mul", "div", "apply", "sum")

_PER_PART = 100  # what the budget is charged for each part of a formula
_MOST_SHOWN = 12, 400  # terms and characters, in a message

_ATOMS: dict[tuple[object, ...], Expr] = {}
_BOUND_IN: dict[Expr, frozenset[Term]] = {}  # the summation indices that an atom depends on
_PLACEHOLDERS: set[Term] = set()


def _atom(name: Callable[[], str], *key: object, binds: Term | None = None) -> Expr:
    """The one symbol for `key`. The name is only for messages."""
    if key not in _ATOMS:
        atom = _ATOMS[key] = sympy.Dummy(_clipped(name()))
        inner = [a for part in key if isinstance(part, sympy.Expr) for a in part.free_symbols]
        _BOUND_IN[atom] = frozenset(v for a in inner for v in _BOUND_IN[a] if v is not binds)
    return _ATOMS[key]


@cache
def _placeholder(number: int, *kind: Any) -> Term:
    sort, sign, first, space, columns = kind
    new = variable(f"i{number}", sort, sign=sign, first=first, space=space, columns=columns)
    _PLACEHOLDERS.add(new)
    return new


def _kind(bound: Term) -> tuple[object, ...]:
    head = bound.head
    return head.sort, head.sign, head.first, head.space, head.columns


def _range(bound: Term) -> tuple[object, ...]:
    """Everything that limits a variable's values."""
    return *_kind(bound), id(bound.head.last), bound.head.symmetric


def _unused_like(bound: Term, *formulas: Term) -> Term:
    """A standard name for a bound variable, so that its own name does not matter."""
    names = (_placeholder(n, *_kind(bound)) for n in count())
    return next(new for new in names if not any(new in f.free for f in formulas))


class Algebra:
    """Normal forms under the equations and signs that one step of a proof has in hand."""

    @budgeted
    def __init__(self, known: tuple[Term, ...] = ()) -> None:
        self.signs = Signs()
        self.doubts: list[str] = []  # what may be undefined, outside any sum
        # What each atom stands for. Only the search and messages read these.
        self.terms: dict[Expr, Term] = {}
        self.inverses: dict[Expr, Expr] = {}
        self.sums: dict[Expr, tuple[Term, Term, Expr]] = {}  # index, last value, summand
        self._values: dict[Expr, Term] = {}
        self._squares: dict[Expr, Expr] = {}
        self._forms: dict[Term, Expr] = {}
        self._scalars: dict[Term, Expr] = {}
        self._reciprocals: dict[Term, Expr] = {}
        self._inners: dict[tuple[int, ...], Expr] = {}
        self._leaves: dict[Term, Expr] = {}
        self._resolved: dict[Term, Term] = {}
        memories = self._forms, self._scalars, self._reciprocals, self._inners, self._leaves
        for fact in known:
            self._learn(fact)
            for memory in (*memories, self._resolved):
                memory.clear()
        self.doubts.clear()

    def _learn(self, fact: Term) -> None:
        if fact.op not in RELATIONS:
            raise ProofError(f"only an equation or an inequality can be used, not {text(fact)}")
        if fact.free & _PLACEHOLDERS:  # It would be taken to hold at every index of a sum.
            raise ProofError(f"{text(fact)} mentions a bound variable")
        left, right = fact.args
        if fact.op != "eq":
            self.signs.learn(self.value(right - left), strict=fact.op == "lt")
            return
        left = self._open(left)
        is_leaf = left.op in ("var", "call")
        atom = self._leaf(left) if is_leaf else self.value(left)
        if not (is_leaf or (left.sort is SCALAR and atom.is_Symbol)):
            raise ProofError(f"cannot substitute for {text(left)}, which is not a single quantity")
        self._values[atom] = right

    @budgeted
    def value(self, formula: Term) -> Expr:
        """The normal form of a number, a vector, a matrix or a set."""
        if formula.sort not in (SCALAR, VECTOR):
            return self._leaf(formula)
        if formula not in self._forms:
            is_scalar = formula.sort is SCALAR
            expanded = self._scalar(formula) if is_scalar else self._inner(formula, (), _PROBE)
            self._forms[formula] = self.simplify(expanded)
        return self._forms[formula]

    @budgeted
    def simplify(self, value: Expr) -> Expr:
        value = lowest(value)
        for root, square in reversed(self._squares.items()):
            if value.has(root):
                top, bottom = fraction(value)
                powers = {p: int(p.exp) for p in top.atoms(sympy.Pow) if p.base == root}
                lowered = {p: power(square, n // 2) * root ** (n % 2) for p, n in powers.items()}
                value = lowest(top.xreplace(lowered) / bottom)
        return value

    @budgeted
    def same(self, p: Term, q: Term) -> bool:
        """Whether two propositions say the same, up to algebra and the names of bound variables."""
        if p is q:
            return True
        spend(_PER_PART + p.size)
        if (p.op, p.sort, p.head, len(p.args)) != (q.op, q.sort, q.head, len(q.args)):
            return False
        if p.op in RELATIONS:
            if p.args[0].sort is not q.args[0].sort:
                return False
            a, b = p.args[1] - p.args[0], q.args[1] - q.args[0]
            return self._equal(a, b) or (p.op == "eq" and self._equal(a, -b))
        if p.op == "forall":
            (u, p_body), (v, q_body) = p.args, q.args
            if _range(u) != _range(v):
                return False
            shared = _unused_like(u, p, q)
            return self.same(substitute(p_body, {u: shared}), substitute(q_body, {v: shared}))
        compare = self._equal if p.op == "call" else self.same
        return all(map(compare, p.args, q.args))

    def _equal(self, a: Term, b: Term) -> bool:
        return a is b or (a.sort is b.sort and self.simplify(self.value(a) - self.value(b)) == 0)

    def is_integer(self, formula: Term, at_least: int) -> bool:
        value = self.value(formula)
        return self.signs.is_integer(value) and self.signs.nonnegative(value - at_least)

    def _peels(self, counter: Term, least: int = 1) -> bool:
        """Whether `counter` reads n + c with c > 0, and is an integer from `least` on."""
        return bool(self.value(counter).as_coeff_Add()[0] > 0) and self.is_integer(counter, least)

    def _surplus(self, counter: Term) -> int:
        """How many times a sum or a power with this count can be peeled."""
        n = 0
        while self._peels(counter - n if n else counter):
            n += 1
        return n

    def _open(self, formula: Term) -> Term:
        """Look through definitions."""
        while formula.op == "call" and formula.head.body is not None and not formula.head.opaque:
            spend(_PER_PART + 5 * formula.head.body.size)
            opened = self._unrolled(formula) if formula.head.recursive else unfold(formula)
            if opened is formula:
                break
            formula = opened
        return formula

    def _unrolled(self, call: Term) -> Term:
        """A sequence's value by its rule or its stated start, if the index shows which applies."""
        symbol, (index,) = call.head, call.args
        if self._peels(index, symbol.parameters[0].head.first + symbol.recursive):
            # As a numeral, x(9 - 1 - 1) is the x(9 - 2) that was already expanded.
            known = self.value(index)
            return unfold(symbol((int(known) if known.is_Integer else index) - symbol.recursive))
        return next((value for n, value in symbol.starts if self.value(index) == n), call)

    def _leaf(self, formula: Term) -> Expr:
        """The atom of a variable, or of a function at its arguments."""
        symbol = formula.head
        if formula in self._leaves:
            return self._leaves[formula]
        if symbol is None:
            raise ProofError(f"{text(formula)} cannot be the argument of a function")
        sorts = tuple(argument.sort for argument in formula.args)
        atom = _atom(
            partial(text, formula), formula.op, symbol, sorts, *map(self.value, formula.args)
        )
        if formula in _PLACEHOLDERS:
            _BOUND_IN[atom] = frozenset([formula])
        if symbol.first is not None:
            self.signs.declare_integer(atom, symbol.first)
        if symbol.sign is not None:
            self.signs.declare(atom, strict=symbol.sign is POSITIVE)
        self._leaves[formula] = atom
        self.terms.setdefault(atom, formula)
        return atom

    def _scalar(self, formula: Term) -> Expr:
        if formula not in self._scalars:
            spend(_PER_PART)
            self._scalars[formula] = bounded(self._expand(self._open(formula)))
        return self._scalars[formula]

    def _replaced(self, atom: Expr) -> Expr:
        return self._scalar(self._values[atom]) if atom in self._values else atom

    def _expand(self, formula: Term) -> Expr:
        args = formula.args
        match formula.op:
            case "number":
                return sympy.Rational(formula.head.numerator, formula.head.denominator)
            case "add":
                return self._scalar(args[0]) + self._scalar(args[1])
            case "sub":
                return self._scalar(args[0]) - self._scalar(args[1])
            case "neg":
                return -self._scalar(args[0])
            case "mul":
                return self._scalar(args[0]) * self._scalar(args[1])
            case "div":
                return self._scalar(args[0]) * self._reciprocal(args[1])
            case "pow":
                return self._power(formula)
            case "sqrt":
                return self._root(formula)
            case "dot":
                return self._inner(args[0], (), args[1])
            case "sum":
                return self._sum(*args)
        return self._replaced(self._leaf(formula))

    def _doubt(self, formula: Term, complaint: str) -> None:
        if not formula.free & _PLACEHOLDERS:
            self.doubts.append(complaint)

    def _reciprocal(self, divisor: Term) -> Expr:
        """A factor that may be zero gets an opaque inverse, which cancels nothing."""
        if divisor in self._reciprocals:
            return self._reciprocals[divisor]
        top, bottom = fraction(self.value(divisor))
        if top == 0:
            raise ProofError(f"division by {text(divisor)}, which is zero")
        number, found = factors(top)
        result = bottom / number
        for factor, n in found:
            if self.signs.positive(factor) or self.signs.positive(-factor):
                result /= factor**n
            else:
                self._doubt(divisor, f"division by {text(divisor)}, which may be zero")
                inverse = _atom(partial(_named, "1/", factor), "inverse", factor)
                self.inverses[inverse] = factor
                result *= inverse**n
        self._reciprocals[divisor] = result
        return result

    def _power(self, formula: Term) -> Expr:
        base, exponent = formula.args
        if not self.is_integer(exponent, 0):
            raise ProofError(f"the exponent of {text(formula)} is not a natural number")
        b, n = self.value(base), self.value(exponent)
        if n.is_Integer:
            return power(b, int(n))
        if peeled := self._surplus(exponent):
            return power(b, peeled) * self._power(base ** (exponent - peeled))
        atom = _atom(partial(text, formula), "power", b, n)
        self.terms.setdefault(atom, formula)
        if self.signs.nonnegative(b):
            self.signs.declare(atom, strict=self.signs.positive(b))
        return self._replaced(atom)

    def _root(self, formula: Term) -> Expr:
        (radicand,) = formula.args
        square = self.value(radicand)
        if square.is_Rational and sympy.sqrt(square).is_Rational:
            return sympy.sqrt(square)
        atom = _atom(partial(text, formula), "root", square)
        self.terms.setdefault(atom, formula)
        is_norm = radicand.op == "dot" and radicand.args[0] is radicand.args[1]
        if is_norm or self.signs.nonnegative(square):
            self.signs.declare(atom, strict=self.signs.positive(square))
            self._squares[atom] = square
        else:
            self._doubt(radicand, f"the root of {text(radicand)}, which may be negative")
        return self._replaced(atom)

    def _sum(self, index: Term, last: Term, body: Term) -> Expr:
        """By linearity, a sum of atoms with no factor that is free of the index."""
        length = last - index.head.first + 1
        if not self.is_integer(length, 0):
            raise ProofError(f"a sum up to {text(last)} is not known to have 0 or more terms")
        if peeled := self._surplus(length):
            spend(5 * peeled * body.size)
            ends = (substitute(body, {index: last - n if n else last}) for n in range(peeled))
            return sympy.Add(self._sum(index, last - peeled, body), *map(self._scalar, ends))
        n = self.value(length)
        if n == 0:
            return n
        k = _unused_like(index, Sum(index <= last, body))
        spend(5 * body.size)
        total = []
        for part in summands(self._scalar(substitute(body, {index: k}))):
            spend(_PER_PART)
            fixed, rest = _split(self.simplify(part), k)
            if rest == 1:
                total.append(n * fixed)
                continue
            name = partial(_named, f"Σ[{text(k)} ≤ {text(last)}]", rest)
            atom = _atom(name, "sum", k.head, n, rest, binds=k)
            self.sums[atom] = k, last, rest
            total.append(fixed * self._replaced(atom))
        return sympy.Add(*total)

    def _inner(self, u: Term, word: Word, w: Term) -> Expr:
        """u' M w, where M is the product of the matrices in `word`."""
        key = tuple(map(id, (u, *word, w)))
        if key not in self._inners:
            spend(_PER_PART + 20 * len(word))
            self._inners[key] = bounded(self._bilinear(self._resolve(u), word, self._resolve(w)))
        return self._inners[key]

    def _bilinear(self, u: Term, word: Word, w: Term) -> Expr:
        if u.op not in _LINEAR:
            if w.op in _LINEAR:
                return self._inner(w, _transposed(word), u)
            return self._product(u, word, w)
        args = u.args
        match u.op:
            case "add":
                return self._inner(args[0], word, w) + self._inner(args[1], word, w)
            case "sub":
                return self._inner(args[0], word, w) - self._inner(args[1], word, w)
            case "neg":
                return -self._inner(args[0], word, w)
            case "mul":
                return self._scalar(args[0]) * self._inner(args[1], word, w)
            case "div":
                return self._reciprocal(args[1]) * self._inner(args[0], word, w)
            case "apply":
                return self._inner(args[1], (args[0].T, *word), w)
            case "sum":
                index, last, body = args
                for matrix in reversed(word):
                    w = matrix @ w
                k = _unused_like(index, u, w)
                return self._sum(k, last, substitute(body, {index: k}) @ w)
        return sympy.Integer(0)

    def _resolve(self, vector: Term) -> Term:
        if vector not in self._resolved:
            opened = self._open(vector)
            if opened.op not in _LINEAR and self._leaf(opened) in self._values:
                opened = self._resolve(self._values[self._leaf(opened)])
            self._resolved[vector] = opened
        return self._resolved[vector]

    def _product(self, u: Term, word: Word, w: Term) -> Expr:
        """The atom of u' M w, which is also w' M' u."""
        spellings = [
            [(self._leaf(a), False), *map(self._matrix, matrices), (self._leaf(b), False)]
            for a, matrices, b in ((u, word, w), (w, _transposed(word), u))
        ]
        chosen = min(spellings, key=lambda s: [(atom.dummy_index, flip) for atom, flip in s])
        first, *rest = (atom.name + "ᵀ" * flip for atom, flip in chosen)
        atom = _atom(lambda: f"<{first}, {''.join(rest)}>", "dot", *(x for f in chosen for x in f))
        if atom not in self.terms:
            self.terms[atom] = u @ reduce(lambda vector, matrix: matrix @ vector, word[::-1], w)
        if spellings[0] == spellings[1] and not word:
            self.signs.declare(atom, strict=False)
        return self._replaced(atom)

    def _matrix(self, matrix: Term) -> tuple[Expr, bool]:
        """A matrix's atom, and whether it is transposed."""
        flipped = False
        while (matrix := self._open(matrix)).op == "transpose":
            matrix, flipped = matrix.args[0], not flipped
        return self._leaf(matrix), flipped and not matrix.head.symmetric


def _transposed(word: Word) -> Word:
    return tuple(matrix.T for matrix in reversed(word))


def _split(value: Expr, index: Term) -> tuple[Expr, Expr]:
    """The factors that do not depend on a sum's index, and those that do."""
    (above, top), (below, bottom) = map(factors, fraction(value))
    fixed = [above / below]
    moving: list[Expr] = []
    for factor, n in (*top, *((factor, -n) for factor, n in bottom)):
        depends = any(index in _BOUND_IN[atom] for atom in factor.free_symbols)
        (moving if depends else fixed).append(factor**n)
    return sympy.Mul(*fixed), sympy.Mul(*moving)


def _named(operation: str, value: Expr) -> str:
    return f"{operation}({show(value)})"


def _clipped(written: str) -> str:
    return written if len(written) <= _MOST_SHOWN[1] else written[: _MOST_SHOWN[1]] + " …"


def _abridged(value: Expr) -> Expr:
    if value.is_Add and len(value.args) > _MOST_SHOWN[0]:
        more = sympy.Symbol(f"…({len(value.args) - _MOST_SHOWN[0]} more terms)")
        return sympy.Add(*value.args[: _MOST_SHOWN[0]], more)
    return value.func(*map(_abridged, value.args)) if value.args else value


def show(value: Expr) -> str:
    """A normal form, for a message. Two atoms that look alike must not seem to cancel."""
    names: dict[Expr, Expr] = {}
    for atom in sorted(value.free_symbols, key=lambda atom: atom.dummy_index):
        spellings = (sympy.Symbol(atom.name + "′" * primes) for primes in count())
        names[atom] = next(name for name in spellings if name not in names.values())
    return str(_abridged(value).xreplace(names))

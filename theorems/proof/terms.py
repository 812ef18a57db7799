"""Formulas as trees, kept exactly as they were written."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, TypeAlias


class ProofError(Exception):
    """The kernel refuses a formula or a step."""


class TooLarge(ProofError):
    """It may be true, but checking it would take too long. The limits are sizes, never clocks."""

    def __str__(self) -> str:
        return f"too large to check: {self.args[0]}"


class Sort(Enum):
    SCALAR = "number"
    VECTOR = "vector"
    MATRIX = "matrix"
    SET = "nonempty closed convex set"
    PROP = "proposition"


SCALAR, VECTOR, MATRIX, SET, PROP = Sort


class Sign(Enum):
    POSITIVE = "> 0"
    NONNEGATIVE = "≥ 0"


POSITIVE, NONNEGATIVE = Sign

# A space goes by the name of its dimension: "d" is R^d, where sets and coordinates live. A formula
# is true if it is true whatever the dimensions are, so two names are never taken to be one space.
DEFAULT_SPACE = "d"
ANY_SPACE = "any"  # of a variable that may be replaced by a vector of whichever space

MOST_NODES = 20_000  # in a formula, written out
MOST_BITS = 2_000  # in a numerator or a denominator


@dataclass(frozen=True, eq=False, repr=False)
class Symbol:
    """A variable, a constant or a function. Instances give it a value under its `name`."""

    name: str
    look: str  # how it prints; #0, #1, ... stand for its arguments
    sort: Sort = SCALAR
    sign: Sign | None = None
    first: int | None = None  # set for an integer: its least value, 0 or 1
    last: Term | None = None  # an integer's greatest value
    symmetric: bool = False
    parameters: tuple[Term, ...] = ()
    body: Term | None = None  # its definition in terms of `parameters`
    opaque: bool = False  # the body only computes its value; proofs may not look inside
    recursive: int = 0  # if it is n > 0, the body is the value at parameter + n
    starts: tuple[tuple[int, Term], ...] = ()  # a recursion's stated first values, by index
    space: str = DEFAULT_SPACE  # a vector's, or that into which a matrix maps
    columns: str = DEFAULT_SPACE  # the space that a matrix acts on
    mentions: tuple[Term, ...] = ()  # what its look refers to, as ∇B does to B

    def __post_init__(self) -> None:
        """The kernel believes a declaration, so refuse any that nothing could satisfy."""
        for value, kind, wanted in (
            (self.sort, Sort, "its sort is SCALAR, VECTOR, MATRIX, SET or PROP"),
            (self.sign, Sign | None, "sign= takes POSITIVE or NONNEGATIVE"),
            (self.symmetric, bool, "symmetric= takes True or False"),
            (self.last, Term | None, "last= takes a formula, such as d or term(3)"),
        ):
            if not isinstance(value, kind):
                raise ProofError(f"{self.look}: {wanted}, and not {value!r}")
        traits = (self.sign, self.first, self.body, self.symmetric or None)
        if sum(trait is not None for trait in traits) > 1:
            raise ProofError(f"{self.look} may have one of: a sign, a range, a body, symmetry")
        if self.sort is not SCALAR and (self.sign is not None or self.first is not None):
            raise ProofError(f"only a number has a sign or a range, and {self.look} is none")
        if self.first not in (None, 0, 1):
            raise ProofError(f"the range of {self.look} must start at 0 or 1")
        if self.last is not None and (self.first is None or self.last.free):
            raise ProofError(f"the range of {self.look} needs a start, and an end with no variable")
        if self.last is not None:
            _expect(self.last, SCALAR)
        if self.symmetric and (self.sort is not MATRIX or self.space != self.columns):
            raise ProofError(f"only a square matrix is symmetric, and {self.look} is none")
        if not all(isinstance(name, str) and name.isalnum() for name in (self.space, self.columns)):
            raise ProofError(f'a space of {self} must be the name of a dimension, such as "p"')
        if (self.parameters or self.body is not None) and self.shown - set(
            range(len(self.parameters))
        ):
            raise ProofError(f"{self.look} has a place for more arguments than it has parameters")
        if self.sort is MATRIX and ANY_SPACE in (self.space, self.columns):
            raise ProofError(f"the matrix {self.look} needs a definite shape")
        if any(p.op != "var" for p in self.parameters) or _repeats(self.parameters):
            raise ProofError(f"the parameters of {self.look} must be different variables")
        if self.starts or (self.recursive and (self.body is None or self.recursive != 1)):
            raise ProofError(f"define {self.look} with `sequences`, which checks a recursion")
        if self.recursive:
            _require_counter(*self.parameters)
        if self.body is not None:
            self._require_value(self.body, self.parameters)

    def _require_value(self, value: Term, parameters: Iterable[Term]) -> None:
        _require_fit(value, Term.of("call", self.sort, head=self), self)
        if not value.free <= set(parameters):
            raise ProofError(f"the definition of {self.look} has a variable that is no parameter")

    def __repr__(self) -> str:
        return re.sub(r"#\d", "·", self.look)

    @cached_property
    def shown(self) -> frozenset[int]:
        """The positions of the arguments that its look has a place for."""
        return frozenset(map(int, re.findall(r"#(\d)", self.look)))

    def __call__(self, *arguments: Operand) -> Term:
        values, typed = tuple(map(term, arguments)), bool(self.parameters) or self.body is not None
        arity = len(self.parameters) if typed else max(self.shown, default=-1) + 1
        if (typed or self.shown) and len(values) != arity:
            wanted = f"{arity} argument{'s' * (arity != 1)}"
            raise ProofError(f"{self} takes {wanted}, and was given {len(values)}")
        return Term.of("call", self.sort, *values, head=self)


class Term:
    """A formula. Equal trees are one object, so `is` compares them and `==` states an equation."""

    __slots__ = ("args", "columns", "free", "head", "op", "size", "sort", "space")
    __array_ufunc__ = None
    op: str
    sort: Sort
    args: tuple[Term, ...]
    head: Any  # the Fraction of a number, the Symbol of a variable or a call
    free: frozenset[Term]
    space: str  # as for a Symbol. Empty for the zero vector, which is in every space
    columns: str
    size: int

    @staticmethod
    def of(op: str, sort: Sort, *args: Term, head: Symbol | Fraction | None = None) -> Term:
        """Checks spaces but few sorts, so claims write their formulas with the operators below."""
        key = (op, sort, head, *map(id, args))
        if key not in _TREES:
            new = Term()
            new.op, new.sort, new.args, new.head = op, sort, args, head
            new.size = 1 + sum(a.size for a in args)
            if new.size > MOST_NODES:
                raise TooLarge(f"a formula has more than {MOST_NODES} parts")
            new.space, new.columns = _spaces(new)
            new.free = frozenset([new] if op == "var" else [v for a in args for v in a.free])
            if op in BINDERS:
                new.free -= {args[0]}
            _TREES[key] = new
        return _TREES[key]

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        from theorems.proof.printing import text  # It imports this module.

        return text(self)

    def _repr_latex_(self) -> str:
        from theorems.proof.printing import latex

        return f"${latex(self)}$"

    def __bool__(self) -> bool:
        raise ProofError("a formula is not a Python truth value: write both(a <= b, b <= c)")

    def __add__(self, other: Operand) -> Term:
        return Term.of("add", self.sort, *_alike(self, other))

    def __radd__(self, other: Operand) -> Term:
        return term(other) + self

    def __sub__(self, other: Operand) -> Term:
        return Term.of("sub", self.sort, *_alike(self, other))

    def __rsub__(self, other: Operand) -> Term:
        return term(other) - self

    def __neg__(self) -> Term:
        return Term.of("neg", self.sort, _expect(self, SCALAR, VECTOR))

    def __mul__(self, other: Operand) -> Term:
        if _is_foreign(other):
            return NotImplemented
        factor = _expect(other, SCALAR, VECTOR)
        return Term.of("mul", factor.sort, _expect(self, SCALAR), factor)

    def __rmul__(self, other: Operand) -> Term:
        return term(other) * self

    def __truediv__(self, other: Operand) -> Term:
        return Term.of("div", self.sort, _expect(self, SCALAR, VECTOR), _expect(other, SCALAR))

    def __rtruediv__(self, other: Operand) -> Term:
        return term(other) / self

    def __pow__(self, exponent: Operand) -> Term:
        return Term.of("pow", SCALAR, _expect(self, SCALAR), _expect(exponent, SCALAR))

    def __rpow__(self, base: Operand) -> Term:
        if isinstance(base, float):  # Before Python 3.13, a Fraction arrives here as one too.
            raise ProofError(f"{base} is not exact as the base of a power: write 2**t / 3**t")
        return term(base) ** self

    def __matmul__(self, other: Term) -> Term:
        if _is_foreign(other):
            return NotImplemented
        vector = _expect(other, VECTOR)
        if self.sort is MATRIX:
            return Term.of("apply", VECTOR, self, vector)
        return Term.of("dot", SCALAR, _expect(self, VECTOR), vector)

    def __getitem__(self, i: Operand) -> Term:
        """A coordinate: the inner product with a unit vector."""
        return e(_expect(i, SCALAR)) @ self

    @property
    def T(self) -> Term:
        return Term.of("transpose", MATRIX, _expect(self, MATRIX))

    def __eq__(self, other: Operand) -> Term:  # type: ignore[override]
        return Term.of("eq", PROP, *_alike(self, other))

    def __ne__(self, other: object) -> bool:
        raise ProofError("there is no ≠: write a < b or b < a, or 0 < sq(u - w) for points")

    def __le__(self, other: Operand) -> Term:
        return Term.of("le", PROP, _expect(self, SCALAR), _expect(other, SCALAR))

    def __lt__(self, other: Operand) -> Term:
        return Term.of("lt", PROP, _expect(self, SCALAR), _expect(other, SCALAR))

    def __ge__(self, other: Operand) -> Term:
        return term(other) <= self

    def __gt__(self, other: Operand) -> Term:
        return term(other) < self


Operand: TypeAlias = Term | int | Fraction
RELATIONS = ("eq", "le", "lt")
BINDERS = ("forall", "sum")  # args[0] is the bound variable
_TREES: dict[tuple[object, ...], Term] = {}


def _spaces(formula: Term) -> tuple[str, str]:
    """Its `space` and `columns`. Substitution builds formulas anew, so it passes here too."""
    op, args, head = formula.op, formula.args, formula.head
    if op in ("var", "call"):
        for value, parameter in zip(args, head.parameters, strict=False):
            _require_fit(value, parameter, head)
        return head.space * (head.sort in (VECTOR, MATRIX)), head.columns * (head.sort is MATRIX)
    if op == "transpose":
        return args[0].columns, args[0].space
    spaces = {a.columns if a.sort is MATRIX else a.space for a in args} - {""}
    if len(spaces - {ANY_SPACE}) > 1:
        raise _mismatch(*args)
    if op == "apply" or formula.sort is not VECTOR:
        return args[0].space if op == "apply" else "", ""
    return ANY_SPACE if ANY_SPACE in spaces else next(iter(spaces), ""), ""


def fits(value: Term, place: Term) -> bool:
    """Whether the value has the sort of this variable, and lies in its space."""
    same = (value.space, value.columns) == (place.space, place.columns)
    return value.sort is place.sort and (same or not value.space or place.space == ANY_SPACE)


def _require_fit(value: Term, place: Term, owner: Symbol) -> None:
    if not fits(_expect(value, place.sort), place):
        raise ProofError(f"{owner} needs {_shape(place)}, and was given {_shape(value)}{_ADVICE}")


def _shape(value: Term) -> str:
    if value.sort is MATRIX:
        return f"a {value.space}×{value.columns} matrix"
    return "a vector of any space" if value.space == ANY_SPACE else f"a vector in ℝ^{value.space}"


def _mismatch(*parts: Term) -> ProofError:
    return ProofError(f"the spaces do not match: {' and '.join(map(_shape, parts))}{_ADVICE}")


_ADVICE = ". A vector is in ℝ^d, and a matrix d×d, unless declared with space= and columns="


def _repeats(items: Sequence[object]) -> bool:
    return len(set(map(id, items))) < len(items)


HALF = Term.of("number", SCALAR, head=Fraction(1, 2))
ZERO = Term.of("zero", VECTOR)
e = Symbol("e", "e_{#0}", VECTOR)


def term(value: object) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > MOST_BITS:
            raise TooLarge(f"a number has more than {MOST_BITS} bits")
        return Term.of("number", SCALAR, head=Fraction(value))
    raise ProofError(
        f"{value!r} is a {type(value).__name__}, which is not exact: write an integer or a Fraction"
    )


def _is_foreign(value: object) -> bool:
    """A fact on the right of * or @ is being weighted, and handles that itself."""
    return hasattr(value, "__rmatmul__") and not isinstance(value, Term)


def _expect(value: Operand, *sorts: Sort) -> Term:
    found = term(value)
    if found.sort not in sorts:
        raise ProofError(f"expected a {sorts[0].value}, found a {found.sort.value}")
    return found


def _alike(left: Term, right: Operand) -> tuple[Term, Term]:
    if left.sort is VECTOR and term(right) is term(0):
        return left, ZERO
    return _expect(left, SCALAR, VECTOR), _expect(right, left.sort)


def variable(name: str, sort: Sort = SCALAR, look: str = "", **traits: Any) -> Term:
    """Something to quantify over."""
    symbol = Symbol(name, look or name, sort, **traits)
    if symbol.body is not None or symbol.parameters or symbol.shown:
        raise ProofError(f"the variable {symbol.look} can have no definition and no arguments")
    return Term.of("var", sort, head=symbol)


def constant(name: str, sort: Sort = SCALAR, look: str = "", **traits: Any) -> Term:
    """Something that a setting fixes once."""
    return Symbol(name, look or name, sort, **traits)()


def define(look: str, *parameters: Term, body: Operand, name: str = "", **traits: Any) -> Symbol:
    """An abbreviation: it prints as `look` and means `body`."""
    body = term(body)
    traits.setdefault("space", body.space or DEFAULT_SPACE)
    traits.setdefault("columns", body.columns or DEFAULT_SPACE)
    return Symbol(name or look, look, body.sort, parameters=parameters, body=body, **traits)


def sequence(
    name: str, look: str, t: Term, following: Callable[[Callable[[Term], Term]], Term]
) -> Symbol:
    """Vectors defined by recursion from an arbitrary first one: x(t + 1) means `following(x)`."""

    def equations(x: Callable[[Operand], Term]) -> list[Term]:
        def current(index: Term) -> Term:
            if index is not t:
                raise ProofError(
                    f"the next {name} may depend on the current {name} and on no other"
                )
            return x(t)

        return [x(t + 1) == _expect(following(current), VECTOR)]

    return sequences(t, [Symbol(name, look, VECTOR)], equations)[0]


def sequences(
    t: Term, kinds: Sequence[Symbol], equations: Callable[..., Iterable[Term]]
) -> tuple[Symbol, ...]:
    """Sequences of numbers or vectors, one for each of `kinds`, defined together by recursion.

    `equations(x, y, ...)` gives each one rule, `x(t + n) == ...` with n >= 1, and any of its first
    n values, `x(0) == ...`. A first value that is not stated is arbitrary. A right side may use
    earlier values, and those at the same index of the sequences listed before: so every system
    that is accepted has a solution.
    """
    _require_counter(t)
    # While the equations are written, each value is a variable. No definition can hide one.
    stand_ins: dict[tuple[bool, int, int], Term] = {}  # by: whether it moves with t, index, which

    def reader(which: int, kind: Symbol) -> Callable[[Operand], Term]:
        def at(index: Operand) -> Term:
            key = (*_position(term(index), t, kind), which)
            return stand_ins.setdefault(key, variable(kind.name, kind.sort, space=kind.space))

        return at

    symbols = tuple(Symbol(k.name, k.look, k.sort, parameters=(t,), space=k.space) for k in kinds)
    if any(kind.sign or kind.first is not None or kind.body is not None for kind in kinds):
        raise ProofError("a sequence has no declared sign, range or body: prove them by induction")
    written = list(equations(*(reader(*pair) for pair in enumerate(kinds))))
    places = {stand_in: key for key, stand_in in stand_ins.items()}
    values = {
        stand_in: symbols[which]((t + n if n else t) if moves else n)
        for stand_in, (moves, n, which) in places.items()
    }
    stated: list[dict[tuple[bool, int], Term]] = [{} for _ in symbols]
    for equation in written:
        if equation.op != "eq" or equation.args[0] not in places:
            raise ProofError("write each equation as x(t + n) == ... or x(0) == ...")
        (moves, n, which), right = places[equation.args[0]], equation.args[1]
        for also_moves, index, other in (places[v] for v in right.free if v in places):
            earliest = n + t.head.first if moves and not also_moves else n
            if (also_moves and not moves) or (index, other) >= (earliest, which):
                raise ProofError(f"{kinds[which].name} depends on a value that is not before it")
        if any(v in places and places[v][0] for v in _summed_over(t, right)):
            raise ProofError(f"a sum over {t} cannot run through a sequence that is being defined")
        if (moves, n) in stated[which]:
            raise ProofError(f"a value of {kinds[which].name} is defined twice")
        stated[which][moves, n] = substitute(right, values)
        symbols[which]._require_value(stated[which][moves, n], [t] * moves)
    for symbol, own in zip(symbols, stated, strict=True):
        orders = [n for moves, n in own if moves]
        if len(orders) != 1 or orders[0] < 1:
            raise ProofError(f"{symbol.name} needs exactly one rule, for the index t + 1 or later")
        starts = tuple((n, value) for (moves, n), value in own.items() if not moves)
        if any(n >= t.head.first + orders[0] for n, _ in starts):
            raise ProofError(f"a value of {symbol.name} is defined twice")
        # A symbol is frozen, and only here can its definition mention it.
        vars(symbol).update(body=own[True, orders[0]], recursive=orders[0], starts=starts)
    return symbols


def _summed_over(index: Term, formula: Term) -> frozenset[Term]:
    """The variables that stand inside a sum over this index."""
    if formula.op == "sum" and formula.args[0] is index:
        return formula.args[2].free | _summed_over(index, formula.args[1])
    return frozenset().union(*(_summed_over(index, part) for part in formula.args))


def _require_counter(*parameters: Term) -> None:
    kinds = [t.head for t in parameters if t.op == "var"]
    if len(kinds) != 1 or kinds[0].first is None or kinds[0].last is not None:
        raise ProofError("a recursion runs over one integer variable with no last value")


def _position(index: Term, t: Term, kind: Symbol) -> tuple[bool, int]:
    """t + n as (True, n), and n as (False, n)."""
    moves = index is t or (index.op == "add" and index.args[0] is t)
    n = term(0) if index is t else index.args[1] if moves else index
    if n.op != "number" or n.head.denominator != 1 or n.head < (0 if moves else t.head.first):
        raise ProofError(
            f"in a recursion, an index of {kind.name} is t, t + n or a first one. "
            "Write a two-step rule as x(t + 2) == ..."
        )
    return moves, int(n.head)


def let(look: str, body: Term) -> Term:
    """A short name for a term."""
    parameters = sorted(body.free, key=lambda v: v.head.look)
    return define(look, *parameters, body=body)(*parameters)


def sq(v: Term) -> Term:
    """The squared Euclidean norm."""
    return v @ v


def sqrt(a: Operand) -> Term:
    return Term.of("sqrt", SCALAR, _expect(a, SCALAR))


def norm(v: Term) -> Term:
    return sqrt(sq(v))


def Sum(indices: Term, body: Operand) -> Term:
    """`Sum(t < T, ...)`, `Sum(i <= p, ...)`, or `Sum(i, ...)` over the whole range of i."""
    index, last = limits(indices)
    body = _expect(body, SCALAR, VECTOR)
    return Term.of("sum", body.sort, index, last, body)


def limits(indices: Term) -> tuple[Term, Term]:
    """The index of a sum and its last value. It starts at the index's least value."""
    if indices.op == "var":
        index, last = indices, indices.head.last
    elif indices.op in ("le", "lt"):
        index, last = indices.args
        last = last - 1 if indices.op == "lt" else last
    else:
        raise ProofError("a sum runs over i, i <= p or t < T")
    if index.op != "var" or index.head.first is None or last is None or index in last.free:
        raise ProofError("a sum needs an integer variable and a limit that does not mention it")
    return index, last


def forall(*parts: Term) -> Term:
    """`forall(x, y, p)`: p holds for all x and y."""
    *variables, result = parts
    for bound in reversed(variables):
        if bound.op != "var":
            raise ProofError("only a variable can be quantified")
        result = Term.of("forall", PROP, bound, _expect(result, PROP))
    return result


def implies(*parts: Term) -> Term:
    """`implies(p, q, r)`: if p and q, then r."""
    *premises, result = (_expect(part, PROP) for part in parts)
    for premise in reversed(premises):
        result = Term.of("implies", PROP, premise, result)
    return result


def both(*parts: Term) -> Term:
    return Term.of("and", PROP, *(_expect(part, PROP) for part in parts))


def iff(left: Term, right: Term) -> Term:
    return both(implies(left, right), implies(right, left))


def is_iff(prop: Term) -> bool:
    return prop.op == "and" and prop.args[0].op == "implies" and prop is iff(*prop.args[0].args)


@cache
def primed(bound: Term) -> Term:
    """A second variable with the same range."""
    return Term.of("var", bound.sort, head=replace(bound.head, look=bound.head.look + "′"))


def apart(bound: Term, *formulas: Term) -> Term:
    """The variable, with as many primes as it takes to occur in none of the formulas."""
    while any(bound in formula.free for formula in formulas):
        bound = primed(bound)
    return bound


def substitute(formula: Term, values: Mapping[Term, Term]) -> Term:
    """Put values for free variables, renaming a bound variable that would capture one."""
    values = {v: term(value) for v, value in values.items() if v in formula.free}
    if not values:
        return formula
    if formula.op == "var":
        _require_fit(values[formula], formula, formula.head)
        return values[formula]
    if formula.op in BINDERS:
        bound = formula.args[0]
        values[bound] = apart(bound, formula, *values.values())
    args = (substitute(argument, values) for argument in formula.args)
    return Term.of(formula.op, formula.sort, *args, head=formula.head)


@cache
def unfold(call: Term) -> Term:
    """The body of a definition at the call's arguments."""
    return substitute(call.head.body, dict(zip(call.head.parameters, call.args, strict=True)))


@cache
def declared(formula: Term) -> tuple[Term, ...]:
    """What a formula's constants and sequences were declared to be: L > 0, T >= 1. These are
    hypotheses too."""
    parts = list(formula.args)
    if formula.op == "call" and formula.head.body is not None and not formula.head.recursive:
        parts.append(formula.head.body)
    own = []
    if formula.op == "call" and all(
        a.op == "var" and a.head.first is not None for a in formula.args
    ):
        if formula.head.sign:
            own.append(formula > 0 if formula.head.sign is POSITIVE else formula >= 0)
        elif formula.head.first and formula.head.last is None:
            own.append(formula >= 1)
    return tuple(dict.fromkeys([*own, *(found for part in parts for found in declared(part))]))

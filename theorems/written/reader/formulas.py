"""One side of a relation as a term. What is not certain is unread, never guessed."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import NamedTuple

from theorems.proof.base.reals import absolute
from theorems.proof.base.sets import P
from theorems.proof.subformulas import parts
from theorems.proof.terms import SCALAR, VECTOR, Sum, Term, norm, sq, sqrt, term, variable
from theorems.written.indices import is_index, linear, tidy, whole
from theorems.written.limits import EXPONENT, FORMULA, NESTING, TERMS, Unread
from theorems.written.reader.cursor import BRACKETS, Cursor
from theorems.written.reader.notation import PROJECTIONS
from theorems.written.reader.scope import Scope
from theorems.written.reader.symbols import FRACTION, FUNCTIONS, ROOT, Symbol, flat
from theorems.written.vocabulary import Name

# The two places where usage differs. Each is read both ways.
WIDE_SLASH = "a/bc as a/(bc)"
WIDE_SUM = "the sum as taking in the value subtracted after it"

_TRANSPOSES = ("T", "⊤", "'", "tr")


class Value(NamedTuple):
    term: Term
    is_row: bool = False  # a transposed vector

    @property
    def kind(self) -> str:
        return "transposed vector" if self.is_row else self.term.sort.value


class Written(NamedTuple):
    """A name as it stands, before it is looked up."""

    letter: str
    subscript: list[Symbol] | None
    argument: list[Symbol] | None = None

    @property
    def spelt(self) -> str:
        return self.letter + ("" if self.subscript is None else f"_{flat(self.subscript)}")


class Reader(Cursor):
    """Reads the sides of one relation, which share their free indices."""

    def __init__(self, scope: Scope, sides: list[list[Symbol]], wide: Collection[str] = ()) -> None:
        super().__init__()
        self.scope, self.wide = scope, wide
        self.doubts: set[str] = set()  # where `wide` made, or would make, a difference
        self.names: set[Name] = set()
        self.bound: dict[str, Term] = {}
        self._free: dict[str, Term] = {}
        self._depth = self._sums = 0
        # A small letter may be the horizon in one formula and any step in the next.
        horizon, written = scope.notation.horizon, "¦".join(map(flat, sides))
        outside = re.sub(r"(?<!∑)_\{[^{}]*\}|\^\{\([^{}]*\}|(?<=[xyg])\^\{[^{}]*\}", "", written)
        is_running = horizon in scope.notation.indices and horizon not in outside
        self._horizon = "" if is_running else horizon

    def side(self, run: list[Symbol]) -> Term:
        if len(run) > FORMULA:
            raise Unread(f"a side has more than {FORMULA} symbols. Give a part of it a name")
        if not run:
            raise Unread("one side of the relation is missing")
        for symbol in run:
            if (
                symbol.kind == "unknown"
                and symbol.text.startswith("\\")
                and symbol.text[1:].isalpha()
            ):
                raise Unread(
                    f"{symbol.text} is not defined. Define it in the file, or give the file that "
                    "does with --macros"
                )
        found = self._within(run, self._expression)
        if found.is_row:
            raise Unread("a transposed vector stands alone. Write an inner product as u^\\top v")
        if _height(found.term) > TERMS:
            raise Unread(f"a side has more than {TERMS} terms or factors in a row")
        if found.term.size > FORMULA:
            raise Unread(f"with its names spelt out, a side has more than {FORMULA} parts")
        return tidy(found.term)

    def index(self, run: list[Symbol]) -> Term:
        """A subscript, counted from 0. A vector may be one too, as in d_y."""
        value = self.side(run)
        found = value if value.sort is VECTOR else whole(value - self.scope.notation.origin)
        if found is None:
            raise Unread(f"the index {flat(run)} is not a step number such as t + 1")
        return found

    def name(self, run: list[Symbol]) -> Written | None:
        """The name, if the symbols are nothing more: p, y_{t+1}, d(x)."""

        def whole_name() -> Written:
            written = self._written()
            return written._replace(argument=self._bracketed()) if self._sees("(") else written

        if not run or (run[0].kind != "name" and run[0].text != "∇"):
            return None
        try:
            return self._within(run, whole_name)
        except Unread:
            return None

    def mismatch(self, one: Term, other: Term) -> Unread:
        trouble = f"one side is a {one.sort.value}, and the other a {other.sort.value}"
        return self._mixed(trouble, Value(one), Value(other))

    # The grammar, from the loosest binding to the tightest.

    def _group(self) -> Value:
        return self._within(self._bracketed(), self._expression)

    def _expression(self, goes_on: Callable[[], bool] = lambda: True) -> Value:
        total = self._signed()
        while self._sees("+", "-") and goes_on():
            sign, other = self._take().text, self._signed()
            if total.kind != other.kind and other.term is not term(0):
                raise self._mixed(f"a {total.kind} and a {other.kind} are added", total, other)
            added = total.term + other.term if sign == "+" else total.term - other.term
            total = Value(added, total.is_row)
        return total

    def _expression_or_pair(self) -> Value:
        """(u, v) is the inner product too."""
        first = self._expression()
        if first.kind != "vector" or not self._sees(","):
            return first
        self._take()
        return Value(first.term @ self._of_sort(self._expression(), "vector", "an inner product"))

    def _signed(self) -> Value:
        sign = self._take().text if self._sees("+", "-") else "+"
        value = self._product()
        return value if sign == "+" else Value(-value.term, value.is_row)

    def _starts_factor(self) -> bool:
        if self._sees("‖", "|"):
            return self._bars[-1:] != [self._peek().text]
        is_operand = self._peek().kind in ("name", "number", "unknown")
        return is_operand or self._sees(*BRACKETS, "⟨", "∇", "∑", FRACTION, ROOT)

    def _product(self) -> Value:
        value = self._factor()
        while True:
            if self._sees("/"):
                self._take()
                value = self._over(value, self._divisor())
            elif self._sees("·", "*"):
                self._take()
                other = self._signed() if self._sees("-") else self._factor()
                value = self._times(
                    value._replace(is_row=value.term.sort is VECTOR)
                    if other.kind == "vector"
                    else value,
                    other,
                )
            elif self._starts_factor():
                value = self._times(value, self._factor())
            else:
                return value

    def _divisor(self) -> Value:
        divisor = self._factor()
        while self._peek().kind == "name" or self._sees(ROOT):
            at, following = self._at, self._factor()
            if any(part.sort is VECTOR for part in parts(following.term)):
                self._at = at
                break
            self.doubts.add(WIDE_SLASH)
            if WIDE_SLASH not in self.wide:
                self._at = at
                break
            divisor = self._times(divisor, following)
        return divisor

    def _over(self, above: Value, below: Value) -> Value:
        if below.term.sort is not SCALAR:
            raise self._mixed("it divides by a vector", below)
        if below.term is term(0):
            raise Unread("it divides by 0")
        return Value(above.term / below.term, above.is_row)

    def _times(self, left: Value, right: Value) -> Value:
        if left.term.sort is SCALAR:
            return Value(left.term * right.term, right.is_row)
        if right.term.sort is SCALAR:
            return Value(right.term * left.term, left.is_row)
        if left.is_row and not right.is_row:
            return Value(left.term @ right.term)
        trouble = "two vectors stand side by side. Write an inner product as u^\\top v"
        raise self._mixed(trouble, left, right)

    def _mixed(self, trouble: str, *values: Value) -> Unread:
        """Most often the cause is a number that nothing defines, which was taken for a vector."""
        free = {v for value in values for v in value.term.free}
        for letter, point in self.scope.points.items():
            known = {*self.scope.notation.projected, *self.scope.notation.evaluated}
            if point in free and letter not in known and letter[0] not in "uvwxyz":
                return self.scope.unknown(Name(letter))
        return Unread(trouble)

    def _factor(self) -> Value:
        self._depth += 1
        if self._depth > NESTING:
            raise Unread(f"brackets are nested more than {NESTING} deep")
        try:
            is_norm = self._sees("‖", "|")
            value = self._atom()
            while self._sees("^", "_", "'"):
                if self._sees("_"):
                    which = flat(self._script("_") or [])
                    if not is_norm or which != "2":
                        raise Unread(
                            f"the subscript {which} is not read here. Only the Euclidean norm is "
                            "known, and no coordinates"
                        )
                else:
                    raised = self._script("^")
                    value = self._raised(value, [self._take()] if raised is None else raised)
            return value
        finally:
            self._depth -= 1

    def _raised(self, value: Value, script: list[Symbol]) -> Value:
        base = value.term
        if base.sort is VECTOR and flat(script) in (*_TRANSPOSES, "t"):
            return Value(base, not value.is_row)
        if base.sort is VECTOR and flat(script) == "2":
            return Value(sq(base))
        if base.sort is VECTOR or flat(script) in ("⊤", "'", "*"):
            raise self._mixed(f"a {value.kind} cannot be raised to {flat(script)}", value)
        exponent = linear(self.side(script))
        if exponent is None or any(
            c.denominator > 2 or abs(c) > EXPONENT for c in exponent.values()
        ):
            raise Unread(f"an exponent is a whole or half number up to {EXPONENT}, or an index")
        is_root = any(c.denominator == 2 for c in exponent.values())
        is_inverse = all(c <= 0 for c in exponent.values())
        power = whole(self.side(script) * ((1 + is_root) * (-1 if is_inverse else 1)))
        assert power is not None
        if power is term(2) and base.op == "sqrt" and base.args[0].op == "dot":
            base = base.args[0]
        elif power is not term(1):
            base = base**power
        base = sqrt(base) if is_root else base
        return Value(1 / base if is_inverse else base)

    def _atom(self) -> Value:
        symbol = self._peek()
        if symbol.kind == "number":
            if not re.fullmatch(r"\d{1,12}(\.\d{1,12})?", self._take().text):
                raise Unread(f"{symbol.text[:30]} is no number of at most 12 digits")
            return Value(term(Fraction(symbol.text)))
        if symbol.kind == "name" or self._sees("∇"):
            return Value(self._named())
        if self._sees(*BRACKETS):
            value = self._within(self._bracketed(), self._expression_or_pair)
            onto = self._peek(2).text if self._sees("_") and symbol.text == "[" else ""
            if onto in self.scope.notation.sets and value.kind == "vector":
                self._script("_")
                return Value(P(self.scope.words.region, value.term))
            return value
        if not self._sees("‖", "|", "⟨", "∑", FRACTION, ROOT):
            raise self._unexpected()
        self._take()
        if symbol.text == FRACTION:
            return self._over(self._group(), self._group())
        if symbol.text == ROOT:
            return Value(sqrt(self._of_sort(self._group(), "number", "a root")))
        if symbol.text == "∑":
            return self._sum()
        self._bars.append("|" if symbol.text == "⟨" else symbol.text)
        inside = self._expression()
        self._bars.pop()
        if symbol.text != "⟨":
            self._expect(symbol.text)
            return Value(norm(inside.term) if inside.term.sort is VECTOR else absolute(inside.term))
        self._expect(self._peek().text if self._sees(";", "|") else ",")
        self._bars.append("⟨")
        other = self._expression()
        self._bars.pop()
        self._expect("⟩")
        left, right = (self._of_sort(v, "vector", "an inner product") for v in (inside, other))
        return Value(left @ right)

    def _of_sort(self, value: Value, kind: str, place: str) -> Term:
        if value.kind != kind:
            raise self._mixed(f"{place} needs a {kind}, and has a {value.kind}", value)
        return value.term

    def _sum(self) -> Value:
        above = self._script("^")
        below = self._script("_") or []
        above = self._script("^") if above is None else above
        letter, first, last = self._range(below, above)
        counter, outer = self.scope.dummy(self._sums), dict(self.bound)
        self.bound[letter] = tidy(counter + first)
        self._sums += 1
        try:
            body = self._expression(lambda: self._belongs_to_sum(letter))
        finally:
            self.bound, self._sums = outer, self._sums - 1
        return Value(Sum(counter <= tidy(last - first), body.term), body.is_row)

    def _range(self, below: list[Symbol], above: list[Symbol] | None) -> tuple[str, Term, Term]:
        signs = [n for n, symbol in enumerate(below) if symbol.text in "=<≤"]
        shape = "".join(below[n].text for n in signs)
        limits: tuple[Term | None, Term | None] = None, None
        if shape == "=" and signs == [1] and above:
            limits = whole(self.side(below[2:])), whole(self.side(above))
        elif shape in ("<", "≤", "≤<", "≤≤") and not above:
            first = self.side(below[: signs[0]]) if signs[1:] else term(self.scope.notation.origin)
            last = self.side(below[signs[-1] + 1 :]) - int(shape[-1] == "<")
            limits = whole(first), whole(last)
        if limits[0] is None or limits[1] is None:
            raise Unread("a sum needs both its limits, as in \\sum_{t=0}^{T-1}")
        return below[signs[-1] - 1].text, limits[0], limits[1]

    def _belongs_to_sum(self, letter: str) -> bool:
        """Whether an unbracketed sum takes in the next term. It must if the index comes again."""
        rest, depth, terms = [], 0, 0
        for symbol in self._run[self._at :]:
            depth += (symbol.text in "([{⟨") - (symbol.text in ")]}⟩")
            if depth < 0 or symbol.text == "∑":
                break
            rest.append(symbol)
            terms += not depth and symbol.text in "+-"
        if any(symbol.text == letter for symbol in rest):
            return True
        if not re.match(r"-[A-Za-z](\([^()]*\)|[_^]\{\*\})($|[-+])", flat(rest)):
            return False
        self.doubts.add(WIDE_SUM)
        return WIDE_SUM in self.wide

    # Names.

    def _written(self) -> Written:
        letter = self._take().text
        if letter == "∇":
            if self._sees("_") and self._peek(2).text in ("x", "w", "θ"):
                self._script("_")
            letter += self._take().text if self._peek().kind == "name" else ""
        if self.scope.meant(Name(letter)).letter == "f" and self._sees("'"):
            letter = "∇" + letter + self._take().text[:0]
        is_titled = letter[1:2].isalpha() and letter[0] != "∇"
        if is_titled and flat(self._run[self._at : self._at + 3]) == f"({self._horizon})":
            self._bracketed()  # Regret(T)
        subscript = None
        while self._sees("_", "^", "'"):
            at = self._at
            mark = self._peek().text
            script = [self._take()] if mark == "'" else self._script(mark) or []
            text = flat(script)
            is_transpose = (
                text == "'" and self._starts_factor() and self._is_known(letter, subscript)
            )
            if text in ("*", "opt") or (text == "min" and letter == "f"):
                letter += "*"
            elif text in ("'", "+") and not is_transpose and subscript is None:
                letter += text
            elif mark == "_" and subscript is None and script:
                subscript = script
            elif mark == "^" and subscript is None and self._is_raised_index(letter, text):
                subscript = script[1:-1] if text.startswith("(") else script
            else:
                self._at = at
                break
        return Written(letter, subscript)

    def _is_known(self, letter: str, subscript: list[Symbol] | None) -> bool:
        return subscript is not None or self.scope.meaning(Name(letter)) is not None

    def _is_raised_index(self, letter: str, text: str) -> bool:
        """x^{(k)} and x^k, but not γ^2, ρ^k or x^T y."""
        if re.fullmatch(r"\([^()]*\)", text):
            return (
                self.scope.meaning(Name(letter)) is None or "x" in self.scope.meant(Name(letter))[0]
            )
        notation = self.scope.notation
        if self.scope.meaning(Name(letter)) is not None or letter.endswith("*"):
            return False
        if self.scope.meaning(Name(letter, True)) is None:
            return bool(re.fullmatch(r"[ijkn]([-+]\d)?|t[-+]\d", text))
        if text in ("T", "t") and self._starts_factor():
            return False
        letters = {*notation.indices, *self.bound, notation.horizon, "0", "1"}
        return text[:1] in letters

    def _named(self) -> Term:
        letter, scope = self._peek().text, self.scope
        is_decorated = re.match(r"_|\^\{[*+]\}", flat(self._run[self._at + 1 : self._at + 5]))
        if letter in self.bound and not is_decorated:
            return self.bound[self._take().text]
        counts = letter == self._horizon or letter in scope.notation.indices
        if counts and self._peek(1).text != "_" and Name(letter) not in scope.defined:
            return self._counter(self._take().text)
        if letter in PROJECTIONS and Name(letter, False, True) not in scope.defined:
            return self._projection()
        if letter in FUNCTIONS:
            return self._nearest_point()
        return self._looked_up(self._written())

    def _counter(self, letter: str) -> Term:
        notation, horizon = self.scope.notation, self.scope.words.constant("T")
        if letter == self._horizon and horizon is not None:
            return tidy(horizon - notation.overshoot)
        counter = self._free.setdefault(letter, self.scope.counter(len(self._free)))
        return tidy(counter + notation.origin)

    def _looked_up(self, written: Written) -> Term:
        scope, (letter, subscript, _) = self.scope, written
        indexed, applied = subscript is not None, self._sees("(", "[")
        names = [Name(written.spelt, False, True), Name(letter, indexed, True)] * applied
        names += [Name(written.spelt), Name(letter, indexed)]
        if scope.meant(Name(letter)).letter == "∇f" and applied:
            if (direction := self._subgradient(subscript)) is not None:
                return direction
            names = names[:2]
        if indexed and self._is_horizon(letter, subscript or []):
            names.append(Name(letter))
        for name in names:
            if (meaning := scope.meaning(name)) is None:
                continue
            values = [self.index(subscript or [])] if name.indexed else []
            values += [self._group().term] if name.applied else []
            if [v.sort for v in values] != [p.sort for p in meaning.parameters]:
                raise Unread(f"{name} is given a number for a vector, or a vector for a number")
            self.names.add(name)
            return meaning.at(*values)
        if letter.startswith("∇") or (indexed and not flat(subscript or []).isdigit()):
            raise scope.unknown(Name(letter, indexed, applied))
        if applied and letter in "fghdℓφψF":
            raise scope.unknown(Name(letter, indexed, True))
        return scope.point(written.spelt)

    def _is_horizon(self, letter: str, subscript: list[Symbol]) -> bool:
        """The T of x̄_T, which only recalls what was averaged."""
        return letter[1:] in ("\u0304", "\u0302") and flat(subscript) == self.scope.notation.horizon

    def _subgradient(self, subscript: list[Symbol] | None) -> Term | None:
        """Where the method is handed any subgradient g_k, ∇f(x_k) and ∇f_k(x_k) name that one."""
        words, at = self.scope.words, self._at
        direction = words.symbols.get("g")
        if direction is None or direction.body is not None:
            return None
        point = self._group().term
        if point.head is words.iterate and (
            not subscript or self.index(subscript) is point.args[0]
        ):
            return direction(point.args[0])
        self._at = at
        return None

    def _projection(self) -> Term:
        letter, onto = self._take().text, self._script("_")
        if onto is not None and flat(onto) not in self.scope.notation.sets:
            raise self.scope.unknown(Name(flat(onto)))
        if onto is None and letter == "P" and not self._sees(*BRACKETS):
            raise self.scope.unknown(Name(letter))
        point = self._group() if self._sees(*BRACKETS) else Value(self._bare_argument())
        return P(self.scope.words.region, self._of_sort(point, "vector", "a projection"))

    def _bare_argument(self) -> Term:
        if self._peek().kind != "name" or self._peek().text in PROJECTIONS:
            raise self._unexpected(" where the point to project was expected")
        return self._named()

    def _least(self, letter: str) -> Term | None:
        """The least objective or total loss is the value at x*."""
        words, outer = self.scope.words, dict(self.bound)
        own = words.constant("x_star")
        self.bound[letter] = best = self.scope.point("x*") if own is None else own
        try:
            value = self._factor().term
        finally:
            self.bound = outer
        is_total = value.op == "sum" and not value.args[1].free
        call = value.args[2] if is_total else value
        is_objective = call.op == "call" and call.head.name == ("loss" if is_total else "f")
        return value if is_objective and call.args[-1] is best else None

    def _nearest_point(self) -> Term:
        """argmin over the set of a distance is the projection."""
        operator, over = self._take().text, self._script("_") or []
        is_over_set = len(over) == 3 and over[2].text in self.scope.notation.sets
        if operator == "min" and is_over_set and (least := self._least(over[0].text)) is not None:
            return least
        if operator == "argmin" and is_over_set:
            outer, point = dict(self.bound), variable("u", VECTOR)
            self.bound[over[0].text] = point
            try:
                size = self._product().term
            finally:
                self.bound = outer
            while size.op == "sqrt" or (size.op == "mul" and _is_positive_number(size.args[0])):
                size = size.args[-1]
            if size.op == "dot" and size.args[0] is size.args[1] and size.args[0].op == "sub":
                others = [end for end in size.args[0].args if end is not point]
                if len(others) == 1 and point not in others[0].free:
                    return P(self.scope.words.region, others[0])
        raise Unread(f"{operator} is not read. State the step for a particular point or step")


def _height(formula: Term) -> int:
    """Found without recursion, which is what too tall a formula would exhaust."""
    level, height = {formula}, 0
    while level:
        level, height = {argument for part in level for argument in part.args}, height + 1
    return height


def _is_positive_number(factor: Term) -> bool:
    found = linear(factor) or {}
    return not any(map(is_index, parts(factor))) and found.get(None, 0) > 0

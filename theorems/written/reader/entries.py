"""What each relation in a text does: define a name, suppose something, or assert it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import combinations

from theorems.proof.subformulas import parts, replaced
from theorems.proof.terms import SCALAR, VECTOR, Term, TooLarge, substitute, term, variable
from theorems.written import spelling
from theorems.written.indices import is_index, linear, lowest, shifted, tidy
from theorems.written.limits import Unread
from theorems.written.reader import cues
from theorems.written.reader.formulas import Reader, Written
from theorems.written.reader.notation import PROJECTIONS
from theorems.written.reader.scope import Scope
from theorems.written.reader.sentences import Piece, Sentence
from theorems.written.reader.statements import COMPARISONS, Link, Side
from theorems.written.reader.symbols import FUNCTIONS, flat
from theorems.written.vocabulary import Meaning, Name

_RANGE = re.compile(r"[A-Za-z\d+\-…,⦃⦄\[\]ℕ]+")


@dataclass(eq=False)
class Entry:
    link: Link
    piece: Piece
    readings: dict[Term, str] = field(default_factory=dict)  # each with how it differs
    defines: str = ""
    unread: str = ""
    is_supposed: bool = False
    under: tuple[Entry, ...] = ()  # the suppositions that are open here
    members: frozenset[Term] = frozenset()  # the letters that may be taken to lie in the set
    strangers: tuple[str, ...] = ()  # letters that prose may have given a meaning
    is_mentioned: bool = False  # the sentence does not seem to assert it
    ends: list[Term] = field(default_factory=list)  # what its chain says so far

    @property
    def is_turned(self) -> bool:
        """Whether its terms stand the other way round from its text: b ≥ a is read as a ≤ b."""
        sign = self.link.sign.text
        return sign in "≥>" or (sign == "=" and flat(self.link.left) == "0")

    @property
    def words(self) -> str:
        return f"{cues.folded(' '.join(self.link.notes))} {self.piece.near}"


def entries(found: list[Piece], scope: Scope, lines: tuple[int, int]) -> list[Entry]:
    walk = _Walk(scope)
    for piece in found:
        if piece.lines[0] <= lines[1]:
            walk.read(piece, lines[0])
    return [e for e in walk.entries if lines[0] <= e.link.sign.line <= lines[1]]


class _Walk:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.words, self.notation = scope, scope.words, scope.notation
        self.entries: list[Entry] = []
        self._open: list[Entry] = []
        self._members: set[str] = set()  # declared for the rest of the section
        self._quantified: set[str] = set()
        self._unread_step: Entry | None = None
        self._sentence: Sentence | None = None
        self._local: set[str] = set()

    def read(self, piece: Piece, first_line: int) -> None:
        is_skipped = piece.lines[1] < first_line
        if piece.starts_section or is_skipped:
            # A step size that was not read stays in force until another is chosen.
            self._open = [e for e in self._open if e is self._unread_step and not is_skipped]
            self._members = set()
        if piece.starts_section and piece.lines[0] <= first_line:
            for letter in [name.letter for name in self.scope.defined if not name.indexed]:
                self._forget(letter)
        if piece.sentence is not self._sentence:
            self._begin(piece.sentence)
        if cues.OTHERWISE.search(cues.folded(piece.prose)):
            self._open = self._open[:-1]
        for n, link in enumerate(piece.links):
            entry = Entry(link, piece, under=tuple(self._open))
            following = piece.links[n + 1 :]
            try:
                if not self._classify(entry, following):
                    continue
            except (Unread, TooLarge, RecursionError) as trouble:
                is_deep = isinstance(trouble, RecursionError)
                entry.unread = "it is too long. Split it up" if is_deep else str(trouble)
                entry.is_supposed |= self._is_supposed(entry, following)
            self.entries.append(entry)
            if entry.is_supposed:
                self._open.append(entry)

    def _begin(self, sentence: Sentence) -> None:
        """Close what the last sentence settled, and see which letters this one puts in the set."""
        last, self._sentence = self._sentence, sentence
        if last is not None and cues.SETTLED.search(last.text):
            is_case = not cues.INDUCTION.search(last.text) and "suppos" not in last.text
            self._open = [e for e in self._open if e.piece.sentence is not last or not is_case]
        own = [link for piece in sentence.pieces for link in piece.links]
        self._local = {
            flat(side)
            for piece in sentence.pieces
            for link in piece.links
            if self._is_membership(link) and not cues.BECAUSE.search(piece.before)
            for side in (link.left, *link.others)
        }
        notes = " ".join(note for link in own for note in link.notes)
        self._local |= set(re.findall(r"\b([a-z]) ?∈ ?[A-ZΩ]", notes))
        self._local |= set(re.findall(rf"¦([a-z])¦\s*{cues.IS_IN}", sentence.text))
        if cues.FOR_ALL.search(sentence.text + cues.folded(notes)):
            self._quantified |= self._local
            for letter in self._local:
                self._forget(letter)
        elif not any(link.sign.text in COMPARISONS for link in own):
            self._members |= self._local

    def _forget(self, letter: str) -> None:
        self.scope.defined.pop(Name(letter), None)

    def _is_membership(self, link: Link) -> bool:
        return link.sign.text == "∈" and flat(link.right) in self.notation.sets

    def _classify(self, entry: Entry, following: list[Link]) -> bool:
        """Fill in the entry. False if the relation is no step at all."""
        link, sign = entry.link, entry.link.sign.text
        is_remark = not (link.left and link.right) and not entry.piece.display
        if is_remark or self._is_range(link) or flat(link.left) in self.notation.sets:
            return False
        if self._names_the_optimum(link):
            entry.defines = "names the optimum"
            return True
        if sign == "∈" and not self._is_membership(link):
            return self._declare(entry)
        if sign == "≠":
            self._open = [e for e in self._open if e.link.sign.text != "="]
        if sign not in {*COMPARISONS, *"≔≕∈"}:
            if entry.piece.display or (sign == "∉" and self._is_supposed(entry, following)):
                raise Unread(
                    f"{sign} is not read. A step is an equation, an inequality or a membership"
                )
            return False
        entry.is_supposed = self._is_supposed(entry, following)
        if link.before is None and self._introduces(entry):
            entry.is_supposed = False
            return True
        entry.is_supposed |= _is_case(entry)
        self._assert(entry)
        return True

    def _names_the_optimum(self, link: Link) -> bool:
        """x* = argmin f, and f* = min f."""
        is_least = re.fullmatch(
            r"(argmin|min|inf)_\{[^∈]∈(.)\}(∑.*)?[A-Za-zℓ](_\{.\})?(\(.\))?", flat(link.right)
        )
        is_starred = re.fullmatch(r"(.\()?.[_^]\{\*\}\)?", flat(link.left))
        over = is_least and is_least[2] in self.notation.sets
        return bool(over and is_starred and self.words.iterate) and link.sign.text in "=≔∈"

    def _is_range(self, link: Link) -> bool:
        """t = 0, ..., T − 1 and the like."""
        counters = {*self.notation.indices, self.notation.horizon, "t" * (not self.words.iterate)}
        sides = flat(link.left), flat(link.right)
        letters = set(re.findall("[A-Za-z]", "".join(sides)))
        return bool(letters) and letters <= counters and all(map(_RANGE.fullmatch, sides))

    def _is_supposed(self, entry: Entry, following: list[Link]) -> bool:
        link, piece = entry.link, entry.piece
        if link.before is not None:
            return any(e.link is link.before for e in self._open)
        lead = cues.folded(link.lead) if link is not piece.links[0] or link.lead else piece.before
        if cues.SUPPOSED.search(lead) or cues.SUPPOSED_AFTER.match(piece.after):
            return True
        last = self.entries[-1] if self.entries else None
        goes_on = last and last.is_supposed and last.piece.sentence is piece.sentence
        if goes_on and cues.ALSO.fullmatch(lead):
            return True
        arrows = next((other.lead for other in following if other.before is None), "")
        return "⇔" in arrows or ("⇒" in arrows and not piece.display)

    # Names.

    def _declare(self, entry: Entry) -> bool:
        """v ∈ ℝ^d, λ ∈ (0, 1), g_t ∈ ∂f(x_t)."""
        link, where = entry.link, flat(entry.link.right)
        letters = [flat(side) for side in (*link.others, link.left)]
        if where.startswith(("ℝ^", "R^")):
            for letter in letters:
                self._members.discard(letter)
                self._quantified.add(letter)
                self._forget(letter)
            entry.defines = f"introduces {', '.join(letters)}"
        elif where.startswith("∂"):
            gradient = [link.right[0]._replace(text="∇"), *link.right[1:]]
            link = Link(link.left, link.sign._replace(text="="), gradient)
            stand_in = Entry(link, entry.piece)
            if not self._introduces(stand_in):
                self._assert(stand_in)
            entry.defines = f"names the subgradient {letters[0]}".replace("{", "").replace("}", "")
        elif re.fullmatch(r"[(\[]0,.*|ℝ.*", where) and self._is_new_number(letters[-1]):
            self.scope.declare_number(letters[-1], is_positive=where[0] == "(")
            entry.defines = f"introduces the number {letters[-1]}"
        elif entry.piece.display or self._is_supposed(entry, []):
            raise Unread(f"the set {where} is not the claim's. If it is, say so with --notation")
        return bool(entry.defines)

    def _is_new_number(self, letter: str) -> bool:
        is_free = self.scope.meaning(Name(letter)) is None
        return len(letter) == 1 and is_free and letter in "λεδθst"

    def _introduces(self, entry: Entry) -> bool:
        link, sign = entry.link, entry.link.sign.text
        if sign == "∈":
            letters = [flat(side) for side in (*link.others, link.left)]
            if not all(map(self._is_free_letter, letters)):
                return False
            if cues.BECAUSE.search(entry.piece.before) and letters[-1] in self.notation.projected:
                return letters[-1] in self._members
            entry.defines = f"introduces {', '.join(letters)}, in the set"
        elif sign in ">≥" and flat(link.right) == "0" and self._is_new_number(flat(link.left)):
            self.scope.declare_number(flat(link.left), is_positive=sign == ">")
            entry.defines = f"introduces the number {flat(link.left)}"
        elif sign in "=≔" and self._define(entry, link.left, link.right):
            pass
        elif sign in "=≕":
            self._define(entry, link.right, link.left, is_reversed=True)
        return bool(entry.defines)

    def _is_free_letter(self, letter: str) -> bool:
        is_letter = re.fullmatch(r"[a-z]['\u0302-\u0304]?(_\{\d\})?", letter)
        name = Name(re.sub("[{}]", "", letter))
        is_term = "_" in letter and self.scope.meaning(Name(letter[0], True)) is not None
        return bool(is_letter) and not is_term and self.scope.meaning(name) is None

    def _define(self, entry: Entry, left: Side, right: Side, is_reversed: bool = False) -> bool:
        reader = Reader(self.scope, [left, right])
        written = reader.name(left)
        if written is None or written.letter in {*PROJECTIONS, *FUNCTIONS, "∇"}:
            return False
        name, insists = self._name_of(written), entry.link.sign.text != "="
        if name is None or not self._may_define(entry, name, right, insists, is_reversed):
            return False
        is_claims_point = self.words.points and name.letter in self.notation.projected
        if is_claims_point and not insists and name.letter in self.scope.points:
            entry.defines = f"says what to put for {name.letter} in a general fact"
            return True
        try:
            meaning = self._meaning(reader, written, name, right)
        except (Unread, TooLarge):
            if is_reversed and not insists:
                return False
            self.scope.defined.pop(name, None)
            self.scope.lost[name] = entry.link.sign.line
            raise
        self.scope.define(name, meaning)
        entry.defines = f"introduces {spelling.plain(left)}"
        return True

    def _name_of(self, written: Written) -> Name | None:
        letter, subscript, argument = written
        if argument is not None and not re.fullmatch("[a-z]", flat(argument)):
            return None
        script = flat(subscript or [])
        counters = self.notation.indices or set("tk")
        is_running = script[:1] in counters and bool(re.fullmatch(r".([-+]\d)?", script))
        indexed = Name(letter, True, argument is not None)
        if is_running or (script and self.scope.of_claim(indexed) is not None):
            return indexed
        if script and indexed in self.scope.defined:
            return None
        return Name(written.spelt, False, argument is not None)

    def _may_define(
        self, entry: Entry, name: Name, right: Side, insists: bool, is_reversed: bool
    ) -> bool:
        scope, meant = self.scope, self.scope.meant(name)
        if name.letter in {*self.notation.indices, self.notation.horizon} - {"s"}:
            return False
        is_plain = not (name.indexed or name.applied)
        if is_plain and re.search(
            rf"(?<![_{{]){re.escape(name.letter)}(?!_|\^\{{[*+(])", flat(right)
        ):
            return False  # Π(u) = u says something about u.
        if name in scope.defined:
            is_again = not entry.piece.display and not entry.is_supposed and not is_reversed
            return insists or (is_again and not _is_case(entry))
        if scope.of_claim(name) is None and not (meant.letter == "f" and "f" in self.words.symbols):
            is_taken = name.letter in scope.points and not insists
            return not (is_taken and (is_reversed or entry.is_supposed)) and meant.letter != "∇f"
        # g_t or x̄ may be given another meaning, before its first use. That is then its definition.
        is_usual = meant in self.words.usual and name not in scope.used and not is_reversed
        return (
            is_usual and meant.letter in ("g", "y", "x\u0304") and (insists or meant.letter != "y")
        )

    def _meaning(self, reader: Reader, written: Written, name: Name, right: Side) -> Meaning:
        parameters = []
        if name.applied:
            letter = flat(written.argument or [])
            parameters.append(self.scope.points.get(letter, variable("u", VECTOR)))
            reader.bound[letter] = parameters[0]
        index = linear(reader.index(written.subscript or [])) if name.indexed else {}
        body = reader.side(right)
        if reader.doubts:
            raise Unread("it can be read in two ways. Bracket the divisor or the summand")
        counters = [letter for letter in index or {} if letter is not None and letter.op == "var"]
        if name.indexed and len(counters) != 1:
            raise Unread(f"{name} is defined at one index only. Define it for every step")
        if index and name.indexed:
            slot = variable("_", first=0)
            body = tidy(substitute(body, {counters[0]: slot - index.get(None, 0)}))
            parameters.insert(0, slot)
        return Meaning(body, tuple(parameters))

    # Statements.

    def _assert(self, entry: Entry) -> None:
        link = entry.link
        self._note_choice(entry)
        skipped = [link]
        unread = {other.link for other in self.entries[-8:] if other.unread}
        while (before := skipped[0].before) in unread and not self._is_readable(skipped[0].left):
            assert before is not None
            skipped.insert(0, before)
        sign = _overall(skipped) if skipped[1:] else link.sign.text
        entry.readings = self._readings(
            skipped[0].left if sign else link.left, sign or link.sign.text, link.right, link.others
        )
        if skipped[1:]:
            entry.readings = dict.fromkeys(entry.readings, "past what is unread before it")
        prop = next(iter(entry.readings))
        letters = {letter for letter, v in self.scope.points.items() if v in prop.free}
        declared = self._local | self._members
        inside = {c for c in letters if c in declared or c not in self.notation.projected}
        entry.members = frozenset(self.scope.points[letter] for letter in inside)
        entry.strangers = tuple(sorted(c for c in letters if not self._is_arbitrary(c)))
        entry.is_mentioned = bool(
            not entry.piece.display and cues.DENIED.search(entry.piece.sentence.text)
        )
        entry.is_mentioned |= any(self._is_doubtful(part) for part in parts(prop))
        entry.is_mentioned |= bool(prop.free & self.scope.numbers or skipped[1:])
        entry.ends = self._ends(link)
        if link.before is None and link.sign.text in "=≔" and self._recalls(link):
            entry.defines = "recalls the claim's own definition"

    def _is_readable(self, side: Side) -> bool:
        try:
            Reader(self.scope, [side]).side(side)
        except (Unread, TooLarge):
            return False
        return True

    def _note_choice(self, entry: Entry) -> None:
        """To set a constant that the hypotheses leave open is to suppose something."""
        link = entry.link
        written = Reader(self.scope, []).name(link.left)
        if written is None or link.sign.text not in "=≔≤<" or link.before is not None:
            return
        meant = self.scope.meant(Name(written.letter)).letter
        role = next((role for role, letter in self.words.roles.items() if letter == meant), None)
        if role == "step":
            self._open = [e for e in self._open if flat(e.link.left) != flat(link.left)]
            entry.under = tuple(self._open)
            try:
                self._readings(link.left, link.sign.text, link.right, [])
            except Unread:
                entry.is_supposed, self._unread_step = True, entry
        is_open = role is not None and (role != "step" or not self.words.has_fixed_step)
        entry.is_supposed |= (
            is_open and not self._open and link.sign.text in ("=≔≤<" if role == "step" else "=≔")
        )

    def _recalls(self, link: Link) -> bool:
        written = Reader(self.scope, []).name(link.left)
        name = None if written is None else self._name_of(written)
        return name is not None and self.scope.meant(name).letter in (
            "g",
            "y",
            "x",
            "x\u0304",
            "f*",
        )

    def _is_arbitrary(self, letter: str) -> bool:
        notation = self.notation
        if letter in self._quantified or self.scope.points[letter] in {*self.words.points.values()}:
            return True
        if self.words.points:
            is_member = letter in self._local | self._members or letter == "x*"
            is_compared = letter in notation.evaluated and letter != "x*"
            has_objective = bool({"f", "loss"} & set(self.words.symbols))
            return letter in notation.projected or is_compared or (is_member and not has_objective)
        return letter in "uvwxyz" and letter in notation.projected | notation.evaluated

    def _is_doubtful(self, part: Term) -> bool:
        """One of the usual names, after a definition of it that was not read."""
        lost = (self.scope.of_claim(name) for name in self.scope.lost)
        return any(
            m is not None and (m.body is part or m.body.head is part.head is not None) for m in lost
        )

    def _ends(self, link: Link) -> list[Term]:
        """The relation between the chain's first side and this link's last."""
        chain = link.chain
        if len(chain) == 1 or not (sign := _overall(chain)):
            return []
        try:
            return list(self._readings(chain[0].left, sign, link.right, []))
        except (Unread, TooLarge):
            return []

    def _readings(self, left: Side, sign: str, right: Side, others: list[Side]) -> dict[Term, str]:
        first = Reader(self.scope, [left, right])
        found = {self._relation(first, left, sign, right, others): ""}
        self.scope.used |= first.names
        for count in range(1, len(first.doubts) + 1):
            for wide in combinations(sorted(first.doubts), count):
                reader = Reader(self.scope, [left, right], wide)
                found.setdefault(self._relation(reader, left, sign, right, []), " and ".join(wide))
        # The search adds up a line about t most readily where the sum runs over that same t.
        dummy, t = self.scope.dummy(0), self.words.index
        return {p if t in p.free else replaced(p, dummy, t): how for p, how in found.items()}

    def _relation(
        self, reader: Reader, left: Side, sign: str, right: Side, others: list[Side]
    ) -> Term:
        one = reader.side(left)
        if sign == "∈":
            points = [*map(reader.side, others), one]
            if any(point.sort is not VECTOR for point in points):
                raise Unread("only a vector can lie in the set")
            members = [self.words.inside(point) for point in points]
            return _in_range(
                members[0] if len(members) == 1 else Term.of("and", members[0].sort, *members)
            )
        other = reader.side(right)
        one, other = (other, one) if one is term(0) and sign in "=≔≕" else (one, other)
        if one.sort is not other.sort and other is not term(0):
            raise reader.mismatch(one, other)
        if sign in "=≔≕":
            return _in_range(one == other)
        if one.sort is not SCALAR:
            raise Unread(f"{sign} stands between vectors. Only numbers are compared")
        one, other = (other, one) if sign in "≥>" else (one, other)
        return _in_range(one <= other if sign in "≤≥" else one < other)


def _overall(chain: list[Link]) -> str:
    """The relation between the two ends of a chain, if its links all point one way."""
    signs = {link.sign.text for link in chain} - set("=≔≕")
    return "=" if not signs else "≤" if signs <= set("≤<") else "≥" if signs <= set("≥>") else ""


def _is_case(entry: Entry) -> bool:
    """In any language, p = q or ‖v‖ > 0 in running text is a case, and no assertion."""
    link, plain = entry.link, r"[a-z](?:[_^]\{[^{}]*\})?"
    written = flat([*link.left, link.sign, *link.right])
    is_short = re.fullmatch(rf"{plain}={plain}|‖[^‖]*‖(\^\{{2\}})?[=>]0", written)
    return bool(is_short) and not entry.piece.display and link.before is None


def _in_range(prop: Term) -> Term:
    """A formula with x_{t−1} or 1/t in it is about t ≥ 1."""
    for index, by in lowest(prop).items():
        if index is None:
            raise Unread(
                "an index comes before the first step. If time starts elsewhere, say so with "
                '--notation "start=0" or "start=1"'
            )
        if index not in prop.free or not is_index(index):
            raise Unread("a sum begins at a step where its summand has no meaning")
        prop = shifted(prop, index, by)
    return prop

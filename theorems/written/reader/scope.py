"""What each name means at one place in a text."""

from theorems.proof.terms import POSITIVE, VECTOR, Term, variable
from theorems.written.limits import Unread
from theorems.written.reader.notation import Notation
from theorems.written.vocabulary import Meaning, Name, Vocabulary

_POINTS = "abcdehmnpqrsuvwxyz"


class Scope:
    def __init__(self, words: Vocabulary, notation: Notation) -> None:
        self.words, self.notation = words, notation
        self.defined: dict[Name, Meaning] = {}
        self.lost: dict[Name, int] = {}  # names whose definition was not read, with its line
        self.points: dict[str, Term] = {}  # the letters that stand for any vector
        self.numbers: set[Term] = set()  # those that the text introduces, in ranges of its own
        self.used: set[Name] = set()
        self._counters = [words.index]
        self._dummies: list[Term] = []

    def meant(self, name: Name) -> Name:
        """The claim's name for one of the text's: x* for w*, and ∇f for ∇F."""
        letters = self.notation.letters
        if name.letter in letters:
            return name._replace(letter=letters[name.letter])
        nabla = "∇" * name.letter.startswith("∇")
        first, rest = name.letter[len(nabla) : len(nabla) + 1], name.letter[len(nabla) + 1 :]
        if letters.get(first) in ("x", "f"):
            return name._replace(letter=nabla + letters[first] + rest)
        return name

    def of_claim(self, name: Name) -> Meaning | None:
        meant, names = self.meant(name), self.words.names
        if meant.letter == self.words.roles.get("step") and not meant.applied:
            # A constant step is often written with an index all the same.
            plain = names.get(Name(meant.letter))
            if plain is not None and meant.indexed and meant not in names:
                return Meaning(plain.body, (self.words.index,))
        return names.get(meant)

    def meaning(self, name: Name) -> Meaning | None:
        if name in self.lost and self.of_claim(name) is None:
            raise Unread(f"the definition of {name} on line {self.lost[name]} was not read")
        return self.defined.get(name) or self.of_claim(name)

    def point(self, letter: str) -> Term:
        """A letter that nothing defines: any vector, if it looks like one."""
        letter = self.meant(Name(letter)).letter if letter.endswith("*") else letter
        if letter not in self.points:
            first = letter[0]
            is_sequence = self.notation.letters.get(first) == "x"
            looks_right = (first in _POINTS or is_sequence) and not letter[1:2].isalpha()
            if not looks_right or letter in self.notation.ambiguous:
                raise self.unknown(Name(letter))
            own = self.words.points.get(self.notation.letters.get(letter, letter))
            look = letter.replace("*", "^{*}")
            self.points[letter] = variable(letter, VECTOR, look) if own is None else own
        return self.points[letter]

    def declare_number(self, letter: str, is_positive: bool) -> None:
        self.numbers.add(number := variable(letter, sign=POSITIVE if is_positive else None))
        self.define(Name(letter), Meaning(number))

    def define(self, name: Name, meaning: Meaning) -> None:
        self.defined[name] = meaning
        self.lost.pop(name, None)

    def counter(self, position: int) -> Term:
        """The variable of a formula's first, second, ... free index."""
        while len(self._counters) <= position:
            self._counters.append(variable("n", look="n" + "′" * (position - 1), first=0))
        return self._counters[position]

    def dummy(self, depth: int) -> Term:
        """The variable of a sum that stands inside so many others."""
        while len(self._dummies) <= depth:
            self._dummies.append(variable("i", look="i" + "′" * len(self._dummies), first=0))
        return self._dummies[depth]

    def unknown(self, name: Name) -> Unread:
        if advice := self.notation.ambiguous.get(name.letter):
            return Unread(f"{name.letter} is ambiguous. {advice}")
        return Unread(
            f"{name} is neither among the claim's symbols nor defined. Define it with an "
            "equation, or say which symbol it is with --notation"
        )

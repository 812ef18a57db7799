"""What to say of a step that does not follow. A true step must never be called false."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from theorems.proof.base.calculus import minimises
from theorems.proof.printing import text
from theorems.proof.refute import counterexample
from theorems.proof.subformulas import parts
from theorems.proof.terms import VECTOR, ProofError, Term
from theorems.settings.descent import convexity
from theorems.written.indices import is_index
from theorems.written.prover import Line, Prover, Task, is_linear, supposition
from theorems.written.reader.entries import Entry
from theorems.written.report import FALSE, UNPROVED, UNREAD, Counterexample, listed, on_lines

counterexample_of = lru_cache(maxsize=64)(counterexample)
_HARDER = 6  # times the usual effort, once a step is known to fail somewhere


@dataclass(eq=False)
class Mark:
    verdict: str
    because: str
    counterexample: Counterexample | None = None
    line: Line | None = None  # what it shows, if only under a supposition
    is_suspect: bool = False  # it is asserted, and may be false


class Doubts:
    def __init__(self, prover: Prover, premises: Sequence[Term]) -> None:
        self.prover, self.words, self.premises = prover, prover.words, premises
        self.wrong: list[Line] = []  # the false steps, numbered by the mistake they stem from
        # What authors take for granted even where the claim does not.
        x, best = self.words.iterate, self.words.constant("x_star")
        usual = [] if x is None else [self.words.inside(x(0))]
        if best is not None and "f" in self.words.symbols:
            usual.append(minimises(best, self.words.region))
        given = {fact.prop for fact in prover.hypotheses}
        self.usual = [prop for prop in usual if prop not in given]

    def conditions(self, entry: Entry, prop: Term) -> list[Term]:
        """What is understood without being said: z ∈ X of a letter, and t < T beside T."""
        members = sorted(entry.members & prop.free, key=lambda v: v.head.look)
        found = [*self.premises, *map(self.words.inside, members)]
        horizon = self.words.constant("T")
        if horizon is not None and horizon in set(parts(prop)):
            found += [index <= horizon - 1 for index in prop.free if is_index(index)]
        return list(dict.fromkeys(found))

    def refute(
        self, entry: Entry, also: Sequence[Term] = (), effort: int = 1
    ) -> Counterexample | None:
        """A counterexample to the first reading, if every reading has one."""
        supposed = [prop for other in entry.under for prop in list(other.readings)[:1]]
        examples = []
        for prop in entry.readings:
            given = [fact.prop for fact in self.prover.hypotheses]
            given += [*self.conditions(entry, prop), *supposed, *also]
            example = None
            with suppress(ProofError):
                example = counterexample_of(prop, tuple(dict.fromkeys(given)), effort)
            if example is None:
                return None
            examples.append(example)
        sides = [examples[0].left, examples[0].right][:: -1 if entry.is_turned else 1]
        return Counterexample(examples[0].values, *sides)

    def is_background(self, prop: Term) -> bool:
        """A general fact about f, recalled in a proof about the iterates."""
        return not self.words.points and any(v.sort is VECTOR for v in prop.free)

    def mark(self, entry: Entry, task: Task) -> Mark:
        prop = task.goal
        if self._is_usual_smoothness(entry, prop):
            return Mark(UNPROVED, "smoothness is assumed here as the quadratic upper bound only")
        if entry.strangers:
            return Mark(
                UNREAD,
                f"nothing defines {listed(list(entry.strangers))}, and the step was not shown for "
                "every vector there. Give a definition as an equation",
            )
        any_example = example = self.refute(entry)
        if example and self.usual:
            example = self.refute(entry, self.usual) or self.refute(entry, self.usual, _HARDER)
        lost = [other.link.lines[0] for other in entry.under if other.unread]
        if example and (entry.is_mentioned or lost):
            unread = f"what is supposed on {on_lines(lost)} was not read"
            doubt = unread if lost else "the text may not mean it so"
            return Mark(UNPROVED, f"{doubt}. As it stands, it fails for {example}")
        origin = self._origin(task, is_false=bool(example))
        if example:
            self.wrong.append(Line(supposition(prop), origin or entry.link.lines[0], True))
            own = "a further mistake" if self.wrong[1:] else "this is the first mistake"
            return Mark(
                FALSE, f"it inherits the mistake on line {origin}" if origin else own, example
            )
        if origin:
            return Mark(UNPROVED, f"it rests on the mistake on line {origin}")
        if any_example:
            needed = " and ".join(map(text, self.usual))
            because = (
                f"it seems to need {needed}, which is no hypothesis. It fails for {any_example}"
            )
            return Mark(UNPROVED, because, is_suspect=True)
        because = "neither a derivation nor a counterexample was found. Try smaller steps"
        return Mark(
            UNPROVED, because, is_suspect=entry.piece.display and not self.is_background(prop)
        )

    def _origin(self, task: Task, is_false: bool) -> int:
        """The line of the mistake from which the step would follow, if there is one."""
        if not self.wrong:
            return 0
        task = replace(task, lines=[*task.lines, *self.wrong])
        found = next(self.prover.likely(task, []), None)
        if (
            not found
            and is_false
            and not all(map(is_linear, (task.goal, self.wrong[-1].fact.prop)))
        ):
            found = self.prover.attempt(task, self.wrong[-1:])
        return min((li.number for li in self.wrong if found and li in found.lines), default=0)

    def _is_usual_smoothness(self, entry: Entry, prop: Term) -> bool:
        """A Lipschitz gradient, or a bound on both sides: what others mean by the word."""
        names = [part.head.name for part in parts(prop) if part.op == "call"]
        is_such = "abs" in names or (names.count("grad") == 2 and "f" not in names)
        is_such = is_such and "L" in names and self.is_background(prop)
        return is_such and not self.refute(entry, [convexity.prop])

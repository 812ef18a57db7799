"""A claim: a statement with its proof, the hypotheses it may use, and instances to read it on."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from theorems import display
from theorems.instances.family import Family
from theorems.notes import Origin, Place
from theorems.proof.blocks import afresh
from theorems.proof.facts import Fact, Facts, leaves
from theorems.proof.outline import Line, outline
from theorems.proof.printing import latex, text
from theorems.proof.steps import LIBRARY, Proof, Result
from theorems.proof.terms import Operand, ProofError, Term, declared

__all__ = ["Claim", "Origin", "Setting", "claim"]


@dataclass(frozen=True, repr=False)
class Setting:
    """Hypotheses, and instances that satisfy them."""

    words: str  # what the symbols stand for
    instances: Family
    hypotheses: tuple[Fact, ...] = ()

    def further(self, words: str, instances: Family, *hypotheses: Fact) -> Setting:
        return Setting(f"{self.words} {words}".strip(), instances, (*self.hypotheses, *hypotheses))

    def __repr__(self) -> str:
        given = (f"  {h.why}: {text(h.prop)}" for h in self.hypotheses)
        return "\n".join([self.words, *given]).strip()

    def _repr_markdown_(self) -> str:
        given = (
            f"- {display.with_dollars(h.why)}: ${latex(h.prop).strip()}$" for h in self.hypotheses
        )
        return "\n".join([display.with_dollars(self.words), "", *given])


@dataclass(frozen=True, eq=False, repr=False)
class Claim:
    function: Callable[[], Proof]
    label: str  # "Lemma 4.3", or "" if the notes give it no number
    title: str
    given: Setting
    notes: tuple[Place, ...]
    origin: Origin
    is_bound: bool  # its last inequality is a rate or a gap, whose sharpness is measured

    @property
    def id(self) -> str:
        return self.function.__name__

    @property
    def name(self) -> str:
        """How another proof cites it."""
        return self.label or f"“{self.title}”"

    @property
    def heading(self) -> str:
        return f"{self.label}: {self.title}" if self.label else self.title

    @property
    def idea(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split())

    @cached_property
    def proof(self) -> Proof:
        with afresh():
            return self.function()

    @property
    def statement(self) -> Term:
        return self.proof.statement

    @cached_property
    def signs(self) -> list[Term]:
        """Hypotheses such as L > 0, which come with a constant's declaration."""
        formulas = (self.statement, *(given.prop for given in self.given.hypotheses))
        return list(dict.fromkeys(sign for formula in formulas for sign in declared(formula)))

    @cached_property
    def lines(self) -> list[Line]:
        return outline(self.proof.fact, self.proof.names)

    @property
    def cites(self) -> list[str]:
        """The ids of the claims that its proof cites directly."""
        return list(dict.fromkeys(r.claim for line in self.lines for r in line.reasons if r.claim))

    @property
    def base(self) -> list[str]:
        """The facts of the trusted base that it rests on, through cited claims too."""
        return sorted({leaf.why for leaf in leaves(self.derivation) if leaf.rule == "base"})

    @cached_property
    def derivation(self) -> Fact:
        """The proof in the kernel's rules, with all that the search filled in; or as it was
        written, if it is refused."""
        from theorems.proof.search import elaborate  # Imports sympy, which grading does without.

        try:
            return elaborate(self.proof.fact, self.given.hypotheses)
        except ProofError:
            return self.proof.fact

    @cached_property
    def assumes(self) -> tuple[str, ...]:
        """The steps outside the kernel. This runs the kernel, and raises if it refuses."""
        from theorems.proof.kernel import verify  # Imports sympy, which grading does without.

        return verify(self.statement, self.proof.fact, self.given.hypotheses)

    @cached_property
    def restates(self) -> str:
        """A remark for the status, if the proof only repeats a fact of the trusted base."""
        from theorems.proof.restating import restatement

        return restatement(self.proof.fact, self.given.hypotheses)

    @property
    def status(self) -> str:
        return "tested" if self.assumes else "proved"

    @cached_property
    def fact(self) -> Fact:
        proof, given = (self.proof.fact,), self.given.hypotheses
        return Result(
            self.statement, "lemma", proof, why=self.name, claim=self.id, hypotheses=given
        )

    def __call__(self, *arguments: Operand | Fact, using: Facts = ()) -> Fact:
        """Cite the claim, with values for its variables and facts for its premises."""
        return self.fact(*arguments, using=using)

    def _repr_markdown_(self) -> str:
        return display.markdown(self)

    def __repr__(self) -> str:
        return "\n".join(display.terminal(self, (), 100))


def claim(
    title: str,
    *,
    given: Setting,
    label: str = "",
    notes: Place | tuple[Place, ...] = (),
    origin: Origin | None = None,
    is_bound: bool = False,
) -> Callable[[Callable[[], Proof]], Claim]:
    """Declare a claim. The function returns `qed(statement, ...)`; its docstring is the idea."""
    places = notes if isinstance(notes, tuple) else (notes,)
    source = origin or (Origin.NOTES if places else Origin.OURS)

    def declare(function: Callable[[], Proof]) -> Claim:
        new = Claim(function, label, title, given, places, source, is_bound)
        LIBRARY.append(new)
        return new

    return declare

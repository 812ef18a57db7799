"""Relations that a line might be made of. Each is derived only if the line turns out to need it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from theorems.proof.facts import Fact
from theorems.proof.rules import check
from theorems.proof.search.clauses import Clause
from theorems.proof.terms import ProofError, Term


@dataclass(frozen=True, eq=False)
class Candidate:
    prop: Term
    derive: Callable[[], Fact | None]

    @cached_property
    def fact(self) -> Fact | None:
        try:
            return self.derive()
        except ProofError:
            return None

    @property
    def has_failed(self) -> bool:
        return vars(self).get("fact", self) is None


def ready(fact: Fact) -> Candidate:
    return Candidate(fact.prop, lambda: fact)


def checked(step: Fact) -> Fact | None:
    try:
        check(step)
    except ProofError:
        return None
    return step


def in_full(sign: Fact) -> tuple[Fact, ...]:
    """A sign, and those of its factors: the kernel looks at a quotient's two sides apart."""
    return (sign,) if sign.premises else (*sign.using, sign)


class Prover(Protocol):
    """What the parts of the search ask of the whole."""

    @property
    def context(self) -> tuple[Fact, ...]: ...

    @property
    def is_side(self) -> bool: ...

    def spend(self, amount: int = 1) -> None: ...

    def prove(self, goal: Term, cited: Sequence[Clause]) -> Fact | None: ...

    def side(self, goal: Term, cited: Sequence[Clause]) -> Fact | None: ...

    def settle(self, step: Fact, cited: Sequence[Clause] = ()) -> Fact | None: ...

    def defined(self, formulas: Sequence[Term], cited: Sequence[Clause]) -> tuple[Fact, ...]: ...

    def in_case(self, case: Fact) -> Prover: ...

    def within(self, index: Term, last: Term) -> Prover: ...

"""What every instance offers, and families of instances to draw from."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from theorems.instances.choices import Choices
from theorems.proof.numeric import Model, Reading
from theorems.proof.tolerance import Approx

if TYPE_CHECKING:
    from theorems.implementation import Implementation
    from theorems.oracle import Oracle

__all__ = ["Comparison", "Family", "Instance", "Observation", "source_code"]


class Comparison(NamedTuple):
    subject: str
    ours: Approx
    truth: Approx

    @property
    def tolerance(self) -> Any:
        return self.ours.error + self.truth.error

    @property
    def agrees(self) -> bool:
        ours, truth = self.ours.value, self.truth.value
        return np.shape(ours) == np.shape(truth) and bool(
            np.all(abs(ours - truth) <= self.tolerance)
        )


@dataclass(frozen=True)
class Observation:
    """What came of running an implementation on an instance."""

    model: Model
    comparisons: tuple[Comparison, ...] = ()
    consulted_oracle: bool = False
    exact: Model | None = None  # the same instance in rational numbers

    @cached_property
    def reading(self) -> Reading:
        return Reading(self.model)

    @cached_property
    def exact_reading(self) -> Reading | None:
        return None if self.exact is None else Reading(self.exact, exact=True)


class Instance(Protocol):
    """A frozen dataclass of plain numbers."""

    @property
    def functions(self) -> tuple[str, ...]:
        """The functions that it puts under test."""

    def __hash__(self) -> int: ...

    def observe(self, impl: Implementation, oracle: Oracle) -> Observation: ...


@dataclass(frozen=True, eq=False)
class Family:
    """Ways to draw an instance, by the functions they exercise, and cases always included."""

    draws: Mapping[tuple[str, ...], Callable[[Choices], Instance]]
    cases: tuple[Instance, ...] = ()

    @property
    def functions(self) -> set[str]:
        return {name for names in self.draws for name in names}

    def exercising(self, names: Collection[str]) -> Family:
        wanted = set(names)
        return Family(
            {used: draw for used, draw in self.draws.items() if wanted & set(used)},
            tuple(case for case in self.cases if wanted & set(case.functions)),
        )

    def __or__(self, other: Family) -> Family:
        return Family({**self.draws, **other.draws}, self.cases + other.cases)


def source_code(instance: object) -> tuple[str, str]:
    """Import lines and an expression that rebuild the instance."""
    imports: set[str] = set()

    def write(value: Any) -> str:
        if is_dataclass(value):
            kind = type(value)
            imports.add(f"from {kind.__module__} import {kind.__name__}")
            given = [(f.name, getattr(value, f.name), f.default) for f in fields(value)]
            return f"{kind.__name__}({', '.join(f'{n}={write(v)}' for n, v, d in given if v != d)})"
        if isinstance(value, tuple):
            return f"({', '.join(map(write, value))}{',' * (len(value) == 1)})"
        if isinstance(value, float):
            if abs(value) == float("inf"):
                imports.add("from math import inf")
            return repr(float(value))
        return repr(value)

    expression = write(instance)
    return "\n".join(sorted(imports)), expression

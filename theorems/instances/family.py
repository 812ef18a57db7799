"""What every instance offers, and families of instances to draw from."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cached_property
from typing import Any, Protocol

from theorems.implementation import Implementation
from theorems.instances.choices import Choices
from theorems.instances.ground_truth import Comparison, GroundTruth
from theorems.proof.completion import Completion
from theorems.proof.numeric import Model, Reading
from theorems.userfiles import import_line

__all__ = ["NONCONVEX", "Comparison", "Family", "Instance", "Observation", "source_code"]

NONCONVEX = "non-convex"


@dataclass(frozen=True)
class Observation:
    """What came of running an implementation on an instance."""

    model: Model
    comparisons: tuple[Comparison, ...] = ()
    exact: Model | None = field(default=None, kw_only=True)  # the same, in rational numbers

    @cached_property
    def disagreement(self) -> Comparison | None:
        return next((found for found in self.comparisons if not found.agrees), None)

    def projections(self, oracle: GroundTruth) -> list[Comparison]:
        """Those that the run made, and the lines read so far, each against the oracle's."""
        made = self.model.get("projections")
        return made.comparisons(oracle) if made else []

    @cached_property
    def reading(self) -> Reading:
        return Completion(self.model)

    @cached_property
    def exact_reading(self) -> Reading | None:
        return None if self.exact is None else Reading(self.exact, exact=True)


class Instance(Protocol):
    """A frozen dataclass of plain numbers."""

    @property
    def functions(self) -> tuple[str, ...]:
        """The functions that it puts under test."""

    def __hash__(self) -> int: ...

    def observe(self, impl: Implementation, oracle: GroundTruth) -> Observation: ...


@dataclass(frozen=True, eq=False)
class Family:
    """Ways to draw an instance, by the functions they exercise, and cases always included.

    The other two put a statement to the test, so only the reference is run on them. A `wider`
    family lacks something that these instances have, such as convexity. A claim is read on it
    if its setting's hypotheses hold on all of it.
    """

    draws: Mapping[tuple[str, ...], Callable[[Choices], Instance]]
    cases: tuple[Instance, ...] = ()
    long_runs: tuple[Instance, ...] = ()
    wider: Mapping[str, Family] = field(default_factory=dict)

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
        shared = {
            name: own | other.wider[name] for name, own in self.wider.items() if name in other.wider
        }
        return Family(
            {**self.draws, **other.draws},
            self.cases + other.cases,
            self.long_runs + other.long_runs,
            {**self.wider, **other.wider, **shared},
        )


def source_code(instance: object) -> tuple[str, str]:
    """Import lines and an expression that rebuild the instance."""
    imports: set[str] = set()

    def write(value: Any) -> str:
        if is_dataclass(value):
            kind = type(value)
            imports.add(import_line(kind))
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

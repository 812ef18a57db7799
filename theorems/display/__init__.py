"""Claims and errata for a terminal and a notebook, in wording that the book shares."""

from theorems.display.console import terminal, terminal_erratum
from theorems.display.notebook import markdown
from theorems.display.prose import with_dollars
from theorems.display.statement import (
    abbreviated,
    assumptions,
    clauses,
    definitions,
    signs,
    variables,
)
from theorems.display.steps import Step, steps

__all__ = [
    "Step",
    "abbreviated",
    "assumptions",
    "clauses",
    "definitions",
    "markdown",
    "signs",
    "steps",
    "terminal",
    "terminal_erratum",
    "variables",
    "with_dollars",
]

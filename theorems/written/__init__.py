"""Proofs written in LaTeX or Markdown: text, then formulas, then a verdict for each step."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from theorems.written.checking import check
    from theorems.written.files import decode
    from theorems.written.library import citable
    from theorems.written.limits import Refusal
    from theorems.written.report import Report, Step
    from theorems.written.sheets import own_proof, template
    from theorems.written.vocabulary import why_not_covered

__all__ = [
    "Refusal",
    "Report",
    "Step",
    "check",
    "citable",
    "decode",
    "own_proof",
    "template",
    "why_not_covered",
]

# Each name is loaded when it is first used, so that `theorems --help` imports no sympy.
_MODULES = ("limits", "files", "report", "vocabulary", "library", "sheets", "checking")


def __getattr__(name: str) -> Any:
    for module in _MODULES if name in __all__ else ():
        if name in vars(found := import_module(f"{__name__}.{module}")):
            return vars(found)[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

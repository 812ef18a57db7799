"""Untrusted: turns the steps that people write into derivations, which the kernel then checks.

It is deterministic, and bounded by a count of the formulas that it tries, never by a clock.
"""

from theorems.proof.search.lines import derive, elaborate
from theorems.proof.search.refusal import NotShown

__all__ = ["NotShown", "derive", "elaborate"]

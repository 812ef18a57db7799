"""Methods and hypotheses of one's own, tested on the suite's problems."""

from theorems.methods.recurrence import Method, method
from theorems.methods.runs import Run, assuming

__all__ = ["Method", "Run", "assuming", "method"]

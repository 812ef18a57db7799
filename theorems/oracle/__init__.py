"""Ground truth. cvxpy proposes an answer, and a certificate bounds its error or rejects it."""

from theorems.oracle.certificates import Uncertified
from theorems.oracle.oracle import Oracle

__all__ = ["Oracle", "Uncertified"]

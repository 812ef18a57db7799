"""Small exact counterexamples to a step. Finding none says nothing about the step."""

from theorems.proof.refute.example import Example
from theorems.proof.refute.hunt import counterexample

__all__ = ["Example", "counterexample"]

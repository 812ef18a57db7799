"""Lecture notes on constrained convex optimisation, as proofs that run."""

__all__: list[str] = []

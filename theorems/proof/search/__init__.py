"""Untrusted: turns the steps that people write into derivations, which the kernel then checks."""

from collections.abc import Collection

from theorems.proof.facts import Fact

__all__ = ["elaborate"]


def elaborate(proof: Fact, hypotheses: Collection[Fact] = ()) -> Fact:
    """The derivation behind a written proof. So far every step spells out its own."""
    return proof

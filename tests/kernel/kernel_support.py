"""Symbols for small proofs, and the two verdicts."""

import re

import pytest

from theorems.proof.facts import suppose
from theorems.proof.kernel import verify
from theorems.proof.terms import (
    MATRIX,
    NONNEGATIVE,
    POSITIVE,
    VECTOR,
    ProofError,
    Symbol,
    constant,
    variable,
)

a, b, c = (variable(name) for name in "abc")
p, z = variable("p", sign=POSITIVE), variable("z", sign=NONNEGATIVE)
u, w = variable("u", VECTOR), variable("w", VECTOR)
A, B, Q = constant("A", MATRIX), constant("B", MATRIX), constant("Q", MATRIX, symmetric=True)
d, T, N = constant("d", first=1), constant("T", first=1), constant("N", first=0)
t, n = variable("t", first=0), variable("n", first=0)
i, j = variable("i", first=1, last=d), variable("j", first=1, last=d)
f, g = Symbol("f", "f(#0)"), Symbol("g", "g(#0)", VECTOR)
f2 = Symbol("f2", "f(#0, #1)")


def accepted(proof, *supposed):
    """The kernel accepts the proof, under exactly these suppositions."""
    closed = proof.given(*supposed)
    assert proof.supposed == set(supposed)
    assert verify(closed.prop, closed) == ()


def refused(proof, reason):
    """The kernel refuses a step of the proof, whatever it supposes, and gives this reason."""
    closed = proof.given(*proof.supposed)
    with refusal(reason):
        verify(closed.prop, closed)


def refusal(reason):
    return pytest.raises(ProofError, match=re.escape(reason) or None)


def supposing(*props):
    return [suppose(prop) for prop in props]

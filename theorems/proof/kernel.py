"""Trusted: a derivation proves a statement if it obeys the rules and rests on nothing else."""

from collections.abc import Collection

from theorems.proof.algebra import Algebra
from theorems.proof.declarations import require_distinct_looks
from theorems.proof.facts import Fact, leaves
from theorems.proof.printing import text
from theorems.proof.rules import check, require
from theorems.proof.search.lines import derivations
from theorems.proof.terms import ProofError, Term, TooLarge

__all__ = ["verify"]


def verify(statement: Term, proof: Fact, hypotheses: Collection[Fact] = ()) -> tuple[str, ...]:
    """Check a proof of the statement from the hypotheses. Returns the assumptions it names."""
    try:
        return _verify(statement, proof, hypotheses)
    except RecursionError:
        raise TooLarge("a formula or the derivation is nested too deeply") from None


def _verify(statement: Term, proof: Fact, hypotheses: Collection[Fact]) -> tuple[str, ...]:
    steps = derivations(proof, frozenset(hypotheses))  # Untrusted: what it returns is checked.
    proof = steps[proof]
    check(proof)
    require(
        Algebra().same(statement, proof.prop),
        f"the proof concludes\n  {text(proof.prop)}\nbut the statement is\n  {text(statement)}",
    )
    for prop in proof.supposed:
        raise ProofError(f"the proof supposes {text(prop)}, and the statement does not")
    used = leaves(proof, *steps.values())  # A line that is not needed is still printed.
    for leaf in used:
        require(
            leaf.rule != "hypothesis" or leaf in hypotheses,
            f"the proof uses '{leaf.why}', which is not among the claim's hypotheses",
        )
    assumed = [leaf for leaf in used if leaf.rule == "assumption"]
    require_distinct_looks([statement, *(given.prop for given in (*hypotheses, *assumed))])
    return tuple(dict.fromkeys(leaf.why for leaf in assumed))

"""Real numbers and integers."""

from theorems.proof.facts import Fact, trusted
from theorems.proof.terms import (
    NONNEGATIVE,
    ProofError,
    Symbol,
    Term,
    both,
    forall,
    implies,
    substitute,
    variable,
)

a, b, c = variable("a"), variable("b"), variable("c")
m, n = variable("m", first=0), variable("n", first=0)

absolute = Symbol("abs", "|#0|", sign=NONNEGATIVE)
maximum = Symbol("max", "max(#0, #1)")
minimum = Symbol("min", "min(#0, #1)")
sign = Symbol("sign", "sign(#0)")
log = Symbol("log", "log(#0)")

number_squared = trusted("a square is non-negative", forall(a, 0 <= a**2))
product = trusted("a product of non-negatives", forall(a, b, implies(0 <= a, 0 <= b, 0 <= a * b)))
take_roots = trusted("taking square roots", forall(a, b, implies(0 <= b, a**2 <= b**2, a <= b)))
next_integer = trusted("integers are 1 apart", forall(m, n, implies(m < n, m + 1 <= n)))
antisymmetry = trusted("antisymmetry of ≤", forall(a, b, implies(a <= b, b <= a, a == b)))

_high, _low = maximum(a, b), minimum(a, b)
max_of = trusted(
    "definition of max", forall(a, b, both(a <= _high, b <= _high, (_high - a) * (_high - b) == 0))
)
min_of = trusted(
    "definition of min", forall(a, b, both(_low <= a, _low <= b, (a - _low) * (b - _low) == 0))
)
max_is_least = trusted(
    "max is the least bound", forall(a, b, c, implies(a <= c, b <= c, _high <= c))
)
min_is_greatest = trusted(
    "min is the greatest bound", forall(a, b, c, implies(c <= a, c <= b, c <= _low))
)

abs_bounds = trusted("|a| bounds a", forall(a, a <= absolute(a)))
abs_of_nonnegative = trusted("|a| of a non-negative", forall(a, implies(0 <= a, absolute(a) == a)))
abs_of_product = trusted(
    "|·| is multiplicative", forall(a, b, absolute(a * b) == absolute(a) * absolute(b))
)
sign_of = trusted(
    "definition of sign",
    forall(
        a,
        both(sign(a) * absolute(a) == a, sign(a) * a == absolute(a), absolute(sign(a)) <= 1),
    ),
)

log_is_concave = trusted(
    "log lies below its tangents",
    forall(a, b, implies(0 < a, 0 < b, a * (log(b) - log(a)) <= b - a)),
)


def largest(name: str, look: str, index: Term, condition: Term) -> tuple[Term, Fact]:
    """The last index in a finite range that meets the condition, if any does."""
    kind = index.head
    if index.op != "var" or kind.last is None or not condition.free <= {index}:
        raise ProofError("only a finite range, and a condition on its index alone, has a largest")
    p = Symbol(name, look, first=kind.first, last=kind.last)()
    meaning = implies(condition, both(index <= p, substitute(condition, {index: p})))
    return p, trusted(
        f"definition of {look.replace('^{*}', '*')}", forall(index, meaning), [p.head]
    )

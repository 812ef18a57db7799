"""Inner products, and coordinates in R^d."""

from theorems.proof.base.reals import absolute
from theorems.proof.facts import Fact, trusted
from theorems.proof.printing import text
from theorems.proof.terms import (
    ANY_SPACE,
    MATRIX,
    VECTOR,
    ProofError,
    Sum,
    Symbol,
    Term,
    both,
    constant,
    define,
    e,
    forall,
    implies,
    norm,
    sq,
    variable,
)

u, w = variable("u", VECTOR), variable("w", VECTOR)
d = constant("d", first=1)
i, j, k, q = (variable(name, first=1, last=d) for name in "ijkq")
l1_norm = define("‖#0‖_{1}", u, body=Sum(i, absolute(u[i])))

# These three need no coordinates, so they hold in every space.
_u, _w = (variable(name, VECTOR, space=ANY_SPACE) for name in "uw")
square = trusted("a square is non-negative", forall(_u, 0 <= sq(_u)))
coincide = trusted("only 0 has length 0", forall(_u, _w, implies(sq(_u - _w) <= 0, _u == _w)))
cauchy_schwarz = trusted("Cauchy–Schwarz", forall(_u, _w, _u @ _w <= norm(_u) * norm(_w)))

in_coordinates = trusted(
    "the inner product in coordinates", forall(u, w, u @ w == Sum(i, u[i] * w[i]))
)
unit_entries = trusted("a unit vector's entries", forall(i, k, both(0 <= e(i)[k], e(i)[k] <= 1)))
unit_total = trusted("a unit vector sums to 1", forall(i, Sum(k, e(i)[k]) == 1))
unit_length = trusted("a unit vector has length 1", forall(i, sq(e(i)) == 1))
unit_selects = trusted(
    "a unit vector is 0 off its index", forall(u, i, k, e(i)[k] * (u[k] - u[i]) == 0)
)


TAIL_OF_ZEROS = "zero terms drop out of a sum"


def vanishing_tail(entry: Term) -> Fact:
    """Terms that are zero can be left off the end of a sum over i."""
    _require_closed(entry, but={i, q})
    tail_is_zero = forall(i, implies(q < i, entry == 0))
    dropped = implies(tail_is_zero, Sum(i, entry) == Sum(i <= q, entry))
    return trusted(TAIL_OF_ZEROS, forall(q, dropped))


def by_entries(look: str, entry: Term) -> tuple[Term, Fact]:
    """The vector whose i-th coordinate is `entry`."""
    _require_closed(entry, but={i})
    vector = define(look, body=Sum(i, entry * e(i)), opaque=True)()
    return vector, trusted(
        f"definition of {text(vector)}", forall(i, vector[i] == entry), [vector.head]
    )


def by_first_entries(look: str, entry: Term) -> tuple[Symbol, Fact]:
    """For each q, the vector whose i-th coordinate is `entry` up to i = q, and then 0."""
    _require_closed(entry, but={i, q})
    vector = define(look, q, body=Sum(i <= q, entry * e(i)), opaque=True)
    entries = both(implies(i <= q, vector(q)[i] == entry), implies(q < i, vector(q)[i] == 0))
    return vector, trusted(f"definition of {text(vector(q))}", forall(q, i, entries), [vector])


def _require_closed(entry: Term, but: set[Term]) -> None:
    if not entry.free <= but:
        raise ProofError("the entries may depend on no variable but their index")


PERMUTATION = constant("permutation", MATRIX, "S")
SOURCE = Symbol("source", "σ(#0)", first=1, last=d)
TARGET = Symbol("target", "σ^{−1}(#0)", first=1, last=d)
_moves = ((PERMUTATION, SOURCE), (PERMUTATION.T, TARGET))


def _of_permutation(name: str, prop: Term) -> Fact:
    return trusted(name, prop, [PERMUTATION.head, SOURCE, TARGET])


permutation_entries = _of_permutation(
    "definition of a permutation", forall(u, i, both(*((S @ u)[i] == u[s(i)] for S, s in _moves)))
)
permutation_is_orthogonal = _of_permutation(
    "a permutation is undone by its transpose",
    forall(u, both(PERMUTATION.T @ (PERMUTATION @ u) == u, PERMUTATION @ (PERMUTATION.T @ u) == u)),
)
_totals = (
    both(Sum(i, (S @ u)[i]) == Sum(i, u[i]), l1_norm(S @ u) == l1_norm(u)) for S, _ in _moves
)
reordering = _of_permutation("a sum can be reordered", forall(u, both(*_totals)))

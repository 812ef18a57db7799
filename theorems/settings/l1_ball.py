"""Chapter 4's reduction of the l1 ball, step by step, to a sorted vector and the unit simplex."""

from theorems.claim import Setting
from theorems.instances import reductions
from theorems.proof.base.vectors import i, j, u
from theorems.proof.facts import hypothesis
from theorems.proof.terms import MATRIX, VECTOR, Sum, Symbol, constant, forall, implies

v = constant("v", VECTOR)

any_radius = Setting("B_1(r) is the ℓ1 ball of radius r.", reductions.SYMMETRIES)

flip, flip_sign = constant("flip", MATRIX, "S", symmetric=True), Symbol("flip_sign", "s_{#0}")
flips = hypothesis("S is diagonal", forall(u, i, (flip @ u)[i] == flip_sign(i) * u[i]))
unit_signs = hypothesis("its entries are ±1", forall(i, flip_sign(i) ** 2 == 1))
sign_flips = any_radius.further(
    "S is diagonal, with the signs s_i.", reductions.SYMMETRIES, flips, unit_signs
)

permutations = any_radius.further(
    "Δ is the unit simplex. S is any permutation matrix: Sv is v with its entries reordered, and "
    "Sᵀ puts them back.",
    reductions.SYMMETRIES_OF_BOTH,
)

nonnegative = hypothesis("v is non-negative", forall(i, 0 <= v[i]))
too_long = hypothesis("v is outside the ball", 1 < Sum(i, v[i]))
outside = Setting(
    "B_1(1) is the unit ℓ1 ball.", reductions.OUTSIDE_UNIT_BALL, (nonnegative, too_long)
)
outside_with_simplex = outside.further("Δ is the unit simplex.", reductions.OUTSIDE_FOR_BOTH)

unit_simplex = Setting(
    "Δ is the unit simplex, x* the projection of v onto it, and the e_i are the standard basis.",
    reductions.UNIT_SIMPLEX,
)

descending = hypothesis("v is sorted", forall(i, j, implies(i <= j, v[j] <= v[i])))
sorted_vector = unit_simplex.further(
    "p is the last index with x*_p > 0.", reductions.SORTED, descending
)
_THRESHOLD = "Θ_q = (v_1 + … + v_q − 1)/q."
_CANDIDATE = "The candidate x*(q) is (v_1 − Θ_q, …, v_q − Θ_q, 0, …, 0)."
thresholds = sorted_vector.further(_THRESHOLD, reductions.SORTED)
candidates = Setting(f"{_THRESHOLD} {_CANDIDATE}", reductions.SORTED, (descending,))
largest_admissible = thresholds.further(
    f"{_CANDIDATE} p* is the last index q with v_q > Θ_q.", reductions.SORTED
)

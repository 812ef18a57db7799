"""A set X and its projection; and the data of the sets that have a formula."""

from theorems.claim import Setting
from theorems.instances import sets
from theorems.instances.projections import ANY_PROJECTION, ONTO, ONTO_BOUNDED_BOX
from theorems.proof.base.reals import absolute, maximum
from theorems.proof.base.sets import (
    A,
    Q,
    X,
    for_all_in,
    in_affine,
    in_ball,
    in_box,
    in_ellipsoid,
    in_orthant,
    in_scaled_simplex,
    lower,
    radius,
    upper,
    z,
)
from theorems.proof.base.vectors import i, u, w
from theorems.proof.facts import hypothesis
from theorems.proof.terms import (
    MATRIX,
    NONNEGATIVE,
    POSITIVE,
    VECTOR,
    Sum,
    Symbol,
    both,
    constant,
    forall,
    variable,
)

any_set = Setting("Π_X is the projection onto X.", ANY_PROJECTION)

indicator = Symbol("indicator", "I_{X}(#0)")
indicator_vanishes = hypothesis("the indicator is 0 on X", for_all_in(z, X, indicator(z) == 0))
with_indicator = any_set.further(
    "The indicator I_X is +∞ outside X.", ANY_PROJECTION, indicator_vanishes
)

v = constant("v", VECTOR, "y")  # the point to project

ordered = hypothesis("the box is not empty", forall(i, lower[i] <= upper[i]))
box = Setting("Ω is the box a ≤ x ≤ b.", ONTO_BOUNDED_BOX, (in_box, ordered))
orthant = Setting("Ω is the orthant x ≥ 0.", ONTO[sets.Orthant], (in_orthant,))
ball = Setting("Ω is the Euclidean ball with centre c and radius r.", ONTO[sets.L2Ball], (in_ball,))

gram_inverse = constant(
    "gram_inverse", MATRIX, "(AAᵀ)^{−1}", symmetric=True, space=A.space, columns=A.space
)
lam = variable("lambda", VECTOR, "λ", space=A.space)
full_row_rank = hypothesis("full row rank", forall(lam, A @ (A.T @ (gram_inverse @ lam)) == lam))
affine = Setting("Ω is the affine set Ax = b.", ONTO[sets.Affine], (in_affine, full_row_rank))

mu = constant("mu", look="μ", sign=NONNEGATIVE)
x_mu = constant("x_mu", VECTOR, "x")
semidefinite = hypothesis("Q is positive", forall(u, 0 <= u @ (Q @ u)))
stationary = hypothesis("x = (I + 2μQ)⁻¹y", x_mu + 2 * mu * (Q @ x_mu) == v)
complementary = hypothesis(
    "μ is 0 or puts x on the boundary",
    both(x_mu @ (Q @ x_mu) <= 1, mu * (1 - x_mu @ (Q @ x_mu)) == 0),
)
ellipsoid = Setting(
    "Ω is the ellipsoid xᵀQx ≤ 1, with Q symmetric positive definite.",
    ONTO[sets.Ellipsoid],
    (in_ellipsoid, semidefinite, stationary, complementary),
)

U = constant("U", MATRIX)
eigenvalue = Symbol("eigenvalue", "λ_{#0}", sign=POSITIVE)
orthogonal = hypothesis("U is orthogonal", forall(w, U @ (U.T @ w) == w))
diagonalises = hypothesis(
    "Q = UΛUᵀ", forall(w, i, (U.T @ (Q @ w))[i] == eigenvalue(i) * (U.T @ w)[i])
)
diagonalised = ellipsoid.further(
    "Its eigenvalues λ_i are positive.", ONTO[sets.Ellipsoid], orthogonal, diagonalises
)

theta = constant("theta", look="θ", sign=NONNEGATIVE)
kept = Sum(i, maximum(absolute(v[i]) - theta, 0))
l1_threshold = hypothesis(
    "θ is 0 or uses up the radius", both(kept <= radius, theta * (radius - kept) == 0)
)
l1 = Setting("B_1(r) is the ℓ1 ball of radius r.", ONTO[sets.L1Ball], (l1_threshold,))

level = constant("theta", look="θ")
simplex_threshold = hypothesis("θ uses up the radius", Sum(i, maximum(v[i] - level, 0)) == radius)
simplex = Setting(
    "Ω is the simplex x ≥ 0, Σ x_i = r.", ONTO[sets.Simplex], (in_scaled_simplex, simplex_threshold)
)

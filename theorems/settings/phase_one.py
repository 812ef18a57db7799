"""Minimise s subject to g_j(x) <= w_j s and Ax = b, with x on a leash of length R from a."""

from theorems.claim import Setting
from theorems.instances.phase_one import PHASE_ONE_ANSWERS, PHASE_ONE_POINTS
from theorems.proof.base.calculus import g, grad_g, j, solve_transposed, tau
from theorems.proof.base.sets import A, b
from theorems.proof.facts import hypothesis
from theorems.proof.terms import POSITIVE, VECTOR, Sum, Symbol, constant, define, forall, variable
from theorems.settings.barrier import convex_constraints, x

s, level = constant("relaxation", look="s"), variable("level", look="σ")
anchor, R = constant("anchor", VECTOR, "a"), constant("leash", look="R", sign=POSITIVE)
weight = Symbol("weight", "w_{#0}", sign=POSITIVE, parameters=(j,))
mu = define("μ_{#0}", j, body=1 / (tau * (weight(j) * s - g(j, x))), name="relaxed_price")

pull = (x - anchor) / (tau * R**2)
_slope = Sum(j, mu(j) * grad_g(j, x)) + pull
# Opaque, so a proof knows nothing of it; an instance computes it as the best fit.
multiplier = define("λ", body=-(solve_transposed @ _slope), name="relaxed_fit", opaque=True)()

inside = hypothesis("(x, s) is strictly feasible", forall(j, g(j, x) < weight(j) * s))
on_plane = hypothesis("x meets the equalities", A @ x == b)
stationary_in_s = hypothesis("stationarity in s", Sum(j, mu(j) * weight(j)) == 1)
stationary_in_x = hypothesis("stationarity in x", _slope + A.T @ multiplier == 0)
is_negative = hypothesis("s is negative", s < 0)

relaxed = Setting(
    "(x, s) minimises τs − Σ log(w_j s − g_j(x)) + ‖x − a‖²/(2R²) on Ax = b, for weights w_j > 0. "
    "The last term is a leash, without which x could run off. μ_j = 1/(τ(w_j s − g_j(x))).",
    PHASE_ONE_POINTS,
    (convex_constraints, inside, on_plane, stationary_in_s, stationary_in_x),
)
finished = relaxed.further("Phase I stopped here.", PHASE_ONE_ANSWERS, is_negative)

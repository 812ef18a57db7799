"""Everything that a claim of your own needs: `from theorems.language import *`.

docs/language.md says what each name means.
"""

from theorems.catalogue import resolve as result
from theorems.claims.bounded_gradients import jensen, theorem_4_2, vanilla_bound
from theorems.claims.fixed_points import exercise_31, first_order_optimality
from theorems.claims.projections import (
    fact_4_1_i,
    fact_4_1_ii,
    projection_fixes_members,
    projection_is_nonexpansive,
    projection_optimality,
)
from theorems.claims.smooth import exercise_32, lemma_4_3, lemma_4_4
from theorems.claims.strongly_convex import theorem_4_5_i, theorem_4_5_ii
from theorems.conjectures import conjecture
from theorems.methods import assuming, method
from theorems.proof.base.calculus import differentiable
from theorems.proof.blocks import afresh
from theorems.proof.steps import SPELLING
from theorems.proof.terms import Operand, Symbol
from theorems.settings import subgradient
from theorems.settings.descent import *
from theorems.settings.projections import any_set
from theorems.spot import try_step
from theorems.vocabulary import *

# fmt: off
__all__ = [
    "MATRIX",
    "NONNEGATIVE",
    "POSITIVE",
    "VECTOR",
    "B",
    "C",
    "Fact",
    "Fraction",
    "L",
    "P",
    "Proof",
    "R",
    "Sum",
    "Symbol",
    "T",
    "Term",
    "X",
    "abs_bounds",
    "abs_of_nonnegative",
    "abs_of_product",
    "absolute",
    "any_set",
    "assuming",
    "assumption",
    "both",
    "bounded_gradient",
    "by_contradiction",
    "by_entries",
    "calc",
    "cases",
    "cauchy_schwarz",
    "claim",
    "conjecture",
    "constant",
    "contradiction",
    "convex",
    "convex_combination",
    "convexity",
    "define",
    "differentiable",
    "e",
    "exercise_31",
    "exercise_32",
    "f",
    "f_star",
    "fact_4_1_i",
    "fact_4_1_ii",
    "feasible_start",
    "first_order_optimality",
    "for_all_in",
    "forall",
    "g",
    "gamma",
    "gap",
    "grad",
    "have",
    "i",
    "iff",
    "implies",
    "in_coordinates",
    "induction",
    "jensen",
    "l1_norm",
    "lemma",
    "lemma_2_27",
    "lemma_4_3",
    "lemma_4_4",
    "let",
    "lipschitz",
    "log",
    "log_is_concave",
    "max_is_least",
    "max_of",
    "maximum",
    "maybe_kinked",
    "mean",
    "member",
    "method",
    "min_is_greatest",
    "min_of",
    "minimises",
    "minimum",
    "mu",
    "mu_at_most_L",
    "near_start",
    "never_rises",
    "norm",
    "optimality",
    "part",
    "projection_fixes_members",
    "projection_is_inside",
    "projection_is_nearest",
    "projection_is_nonexpansive",
    "projection_optimality",
    "qed",
    "r",
    "result",
    "short_step",
    "short_steps",
    "sign",
    "sign_of",
    "smooth",
    "smooth_convex",
    "smooth_short_steps",
    "smoothness",
    "sq",
    "sqrt",
    "step_1_over_L",
    "strong_convexity",
    "strongly_convex",
    "subgradient",
    "suppose",
    "supposing",
    "t",

    "theorem_4_2",
    "theorem_4_5_i",
    "theorem_4_5_ii",
    "try_step",
    "tuned_step",
    "u",
    "vanilla_bound",
    "variable",
    "w",
    "x",
    "x_star",
    "x_star_in_X",
    "y",
    "z",
]
# fmt: on
SPELLING.update((v, name) for name in __all__ if isinstance(v := globals().get(name), Fact))


def convex_combination(region: Term, first: Term, second: Term, share: Operand) -> Fact:
    """(1 − share)·first + share·second lies in the set, if they do and 0 ≤ share ≤ 1.

    Both make an obtuse angle at the mixture's projection, so the mixture is its own projection.
    """
    s = variable("s")
    mixture = (1 - s) * u + s * w
    premises = member(u, C), member(w, C), 0 <= s, s <= 1
    u_inside, w_inside, *signs = map(suppose, premises)
    angles = [fact_4_1_i(C, mixture, inside) for inside in (u_inside, w_inside)]
    with afresh():  # What the caller supposes of its own u and w has no place here.
        stays = have(P(C, mixture) == mixture, by=[*angles, *signs])
        inside = have(member(mixture, C), by=[stays, projection_is_inside(C, mixture)])
    general = lemma("convexity of the set", inside.given(*premises).forall(C, u, w, s))
    return general(region, first, second, share)

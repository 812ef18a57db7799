"""Slips of notation: a reader can see what is meant, and no result depends on them."""

from typing import NamedTuple

from theorems.notes import BLACKBOARD, CHAPTER_4, LECTURE_5, METHODS, SUBGRADIENT, Place

__all__ = ["SLIPS", "Slip"]


class Slip(NamedTuple):
    """`printed` and `meant` are plain Unicode text."""

    place: Place
    printed: str
    meant: str


SLIPS = (
    Slip(CHAPTER_4("Theorem 4.2 and Lemma 4.4"), "unbounded case", "unconstrained case"),
    Slip(
        CHAPTER_4("Theorem 4.5"),
        "similar to theorem 4.3",
        "similar to the unconstrained theorem (4.3 is a lemma here)",
    ),
    Slip(CHAPTER_4("proof of Lemma 4.10"), "x in Δ, with “in” set as two variables", "x ∈ Δ"),
    Slip(CHAPTER_4("proof of Lemma 4.10"), "at least one xᵢ > 0", "at least one x*ᵢ > 0"),
    Slip(CHAPTER_4("the remarks after Lemma 4.11"), "‖x*(p) − V‖²", "‖x*(p) − v‖²"),
    Slip(CHAPTER_4("proof of Lemma 4.12"), "Θ(p)", "Θₚ, as in Lemma 4.11"),
    Slip(
        METHODS("Some projections, Box constraint"),
        "P(x) = min{b, max{a, y}}",
        "P(y) = min{b, max{a, y}}",
    ),
    Slip(
        METHODS("Projected gradient descent, proof in the Convergence analysis"),
        "tₖ",
        "t, the constant step",
    ),
    Slip(
        METHODS("Newton's Method, the Lagrange condition of a QP"),
        "right side (−g, b)",
        "right side (−c, b)",
    ),
    Slip(
        METHODS("Nonsingularity of KKT matrix, and Newton's Convergence analysis"),
        "n − k, with k undefined",
        "k is the rank of A here, not the iteration",
    ),
    Slip(
        METHODS("Nonsingularity of KKT matrix, the proof"),
        "Hence A is full rank",
        "Since A has full row rank",
    ),
    Slip(
        METHODS("Newton's method with feasible start, the quadratic model"),
        "min over x",
        "min over v",
    ),
    Slip(
        METHODS("Newton's method with feasible start, the lemma"),
        "x is the minimal",
        "xₖ is a minimiser",
    ),
    Slip(
        METHODS("Newton's Method, Convergence analysis"),
        "every x has a unique representation",
        "every feasible x has one",
    ),
    Slip(METHODS("Newton's Method, Convergence analysis"), "x = x̃₀ + Fz", "x = x̃ + Fz"),
    Slip(METHODS("Newton's Method, proof in the Convergence analysis"), "reduction", "induction"),
    Slip(
        METHODS("Newton's Method, proof in the Convergence analysis"),
        "min over v₀, twice",
        "min over v, then min over u",
    ),
    Slip(
        METHODS("Newton's Method, proof in the Convergence analysis"),
        "∇f(x) and ∇g(z)",
        "∇f(x₀) and ∇g(z₀)",
    ),
    Slip(
        METHODS("Barrier function, the definition"),
        "if B(x) as x approaches the boundary",
        "if B(x) → +∞ as x approaches the boundary",
    ),
    Slip(
        METHODS("Barrier function, the definition"), "S, undefined", "S = {x : gⱼ(x) < 0 for all j}"
    ),
    Slip(METHODS("Barrier function, the note"), "dom f ≠ ℝⁿ", "dom F ≠ ℝⁿ"),
    Slip(
        METHODS("Barrier function, the note"), "xₖ + t dₖ", "xₖ + t v, with v the Newton direction"
    ),
    Slip(METHODS("Central path"), "a central path if ICP", "a central path of ICP"),
    Slip(METHODS("Suboptimality gap of central point, the proof"), "(Ax − b)λ", "λᵀ(Ax − b)"),
    Slip(
        METHODS("Suboptimality gap of central point, the proof"),
        "X, undefined",
        "the feasible set of ICP",
    ),
    Slip(
        METHODS("Suboptimality gap of central point, the proof"),
        "the infimum over x of L(x*(τ), λ*, μ*)",
        "L(x*(τ), λ*, μ*), which does not depend on x",
    ),
    Slip(
        BLACKBOARD("the definition of the projection"),
        "P(x*)",
        "P(y), for any point y; x* is later the minimiser",
    ),
    Slip(
        BLACKBOARD("Convergence analysis, the linear approximation of f"),
        "“linear approx” under O(Δ²)",
        "“linear approx” under f(x) + ∇f(x)ᵀ(z − x)",
    ),
    Slip(
        BLACKBOARD("Convergence analysis, the line that names p and q"),
        "‖p − q‖² after the product",
        "a side note, not a factor",
    ),
    Slip(
        BLACKBOARD("Convergence analysis, the cosine identity applied"),
        "2·x* − yₖ₊₁ under the last norm",
        "‖x* − yₖ₊₁‖²",
    ),
    Slip(
        BLACKBOARD("Convergence analysis, the telescoped sum"),
        "2nd term is -ve",
        "the dropped term is at most 0",
    ),
    Slip(
        BLACKBOARD("Convergence analysis, Jensen's inequality"),
        "Σ xₖ and Σ f(xₖ)",
        "Σ xᵢ and Σ f(xᵢ), over i = 0, …, k",
    ),
    Slip(BLACKBOARD("the example of the l2 ball"), "Ω = ‖x‖² ≤ 1", "Ω = {x : ‖x‖² ≤ 1}"),
    Slip(SUBGRADIENT("Bounds derivation, Introduction"), "S ∈ ℝⁿ", "S ⊆ ℝⁿ"),
    Slip(SUBGRADIENT("(Forward Target Fix) and after"), "gₖ²", "‖gₖ‖²"),
    Slip(
        SUBGRADIENT("proof of (Forward Target Fix)"),
        "to prove it, write (Forward Target Fix)",
        "to prove it, write (Forward Target)",
    ),
    Slip(
        SUBGRADIENT("Adaptive stepsize"),
        "D : {max ‖x − y‖ ≤ D}",
        "D is a number with ‖x − y‖ ≤ D for all x, y in S",
    ),
    Slip(SUBGRADIENT("Adaptive stepsize"), "τ ≥ 0", "τ > 0, since the bound divides by it"),
    Slip(SUBGRADIENT("Examples, the objective"), "ℝⁿ with the n in blackboard bold too", "ℝⁿ"),
    Slip(
        SUBGRADIENT("Examples, the l2 ball"),
        "R for the radius",
        "a new constant; R bounded ‖x₀ − x*‖ before",
    ),
    Slip(
        SUBGRADIENT("Examples, Linear equality constraints"),
        "Ax = b, with the objective's A and b",
        "a second pair, say Cx = d; otherwise ‖Ax − b‖ is 0 on S",
    ),
    Slip(
        LECTURE_5("Convex Constrained Problem, (*1)"),
        "if x* is a minimiser, then (*1)",
        "if x* ∈ X, then (*1)",
    ),
    Slip(
        LECTURE_5("Convex Constrained Problem, (*1)"),
        "∇f(x*)ᵀ(x − x*) ≥ 0",
        "∇f(x*)ᵀ(x − x*) ≥ 0 for all x ∈ X",
    ),
    Slip(
        LECTURE_5("Convex Constrained Problem, proof of ⇒"),
        "a quotient by the vector t(x − x*), times x − x*",
        "the quotient by the number t",
    ),
    Slip(LECTURE_5("Lipschitz Convex, Vanilla Analysis"), "(3)", "(*3)"),
    Slip(
        LECTURE_5("β-smooth functions, (Recall) β-smooth"),
        "γ∇f(xₜ) ≠ xₜ − xₜ₊₁",
        "not always equal; they are equal when yₜ₊₁ ∈ X",
    ),
    Slip(LECTURE_5("β-smooth functions, after (*4)"), "f(xₜ₊₁ ≤ f(xₜ))", "f(xₜ₊₁) ≤ f(xₜ)"),
)

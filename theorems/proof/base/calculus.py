"""The calculus that the notes cite: Lemma 2.27, the chain rule and Lagrange's condition."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

from theorems.proof.base.reals import log
from theorems.proof.base.sets import A, C, b, for_all_in, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import Fact, trusted
from theorems.proof.terms import (
    MATRIX,
    POSITIVE,
    VECTOR,
    ProofError,
    Sum,
    Symbol,
    Term,
    both,
    constant,
    define,
    forall,
    implies,
    primed,
    substitute,
    variable,
)

Function = Callable[[Term], Term]

f = Symbol("f", "f(#0)")
grad = Symbol("grad", "∇f(#0)", VECTOR)
hessian = Symbol("hessian", "∇^{2}f(#0)", MATRIX, symmetric=True)

h, s = variable("h", VECTOR), variable("s")


def minimises(point: Term, region: Term, value: Function = f) -> Term:
    return for_all_in(z, region, value(point) <= value(z))


def _first_order_condition(value: Function, gradient: Function) -> Term:
    uphill = for_all_in(z, C, 0 <= gradient(u) @ (z - u))
    return forall(C, for_all_in(u, C, implies(minimises(u, C, value), uphill)))


# This and Lagrange's condition need ∇f to be the gradient, not just some subgradient.
lemma_2_27 = trusted("Lemma 2.27", _first_order_condition(f, grad))


def is_quadratic(value: Function, gradient: Function) -> Term:
    """What is left after the linear term is of second order, so `gradient` is the gradient."""

    def remainder(step: Term) -> Term:
        return value(u + step) - value(u) - gradient(u) @ step

    return remainder(s * h) == s**2 * remainder(h)


def _function_of(parameter: Term, formula: Term) -> Function:
    return lambda point: substitute(formula, {parameter: point})


def lemma_2_27_for(value: Function, gradient: Function) -> Fact:
    """Lemma 2.27 for a quadratic function. The proof must show that it has this gradient."""
    stand_in = primed(u)
    formulas = value(stand_in), gradient(stand_in)
    others = (formulas[0].free | formulas[1].free) - {stand_in}
    # A Python function may answer differently each time, so each is asked only once.
    value, gradient = (_function_of(stand_in, formula) for formula in formulas)
    condition = implies(
        forall(u, h, s, is_quadratic(value, gradient)), _first_order_condition(value, gradient)
    )
    if others & {u, h, s, z, C}:
        raise ProofError("the function's parameters clash with the lemma's own variables")
    return trusted("Lemma 2.27", forall(*sorted(others, key=lambda v: v.head.look), condition))


m = constant("m", first=1)
j = variable("constraint", look="j", first=1, last=m)
g = Symbol("g", "g_{#0}(#1)")
grad_g = Symbol("grad_g", "∇g_{#0}(#1)", VECTOR)
hessian_g = Symbol("hessian_g", "∇^{2}g_{#0}(#1)", MATRIX, symmetric=True)
tau = constant("tau", look="τ", sign=POSITIVE)

# A witness for "there is a multiplier": if A'λ = r has a solution, this matrix finds one.
solve_transposed = constant("pinv_of_transpose", MATRIX, "(Aᵀ)^{+}")


def interior(point: Term) -> Term:
    return forall(j, g(j, point) < 0)


class Barrier:
    """B(x) = Σ φ(g_j(x)). sympy differentiates φ, and the chain rule does the rest."""

    def __init__(self, phi: Callable[[Any, Any], Any]) -> None:
        """`phi(a, log)` is written once, for terms and for sympy alike."""
        self._phi = phi
        self.value = define("B(#0)", u, body=self.sum_at(u))
        self.F = define("F(#0)", u, body=f(u) + self.value(u) / tau)
        self.hessian = Symbol("hessian_B", "∇^{2}B(#0)", MATRIX, symmetric=True)

    def sum_at(self, point: Term) -> Term:
        return Sum(j, self._phi(g(j, point), log))

    def _derivative(self, order: int, at: Term) -> Term:
        import sympy  # Slow to import, and only barriers need it before a proof is checked.

        a = sympy.Symbol("a")
        number, power = sympy.diff(self._phi(a, sympy.log), a, order).as_coeff_exponent(a)
        coefficient = Fraction(number.p, number.q)
        return coefficient / (at ** int(-power) if power != -1 else at)

    @cached_property
    def gradient(self) -> Symbol:
        return define("∇B(#0)", u, body=self._chain_gradient, name="grad_B", opaque=True)

    @cached_property
    def _chain_gradient(self) -> Term:
        return Sum(j, self._derivative(1, g(j, u)) * grad_g(j, u))

    @cached_property
    def chain_rule(self) -> Fact:
        slope, curvature = (self._derivative(order, g(j, u)) for order in (1, 2))
        along_h = curvature * (grad_g(j, u) @ h) * grad_g(j, u) + slope * (hessian_g(j, u) @ h)
        derivatives = both(
            self.gradient(u) == self._chain_gradient,
            forall(h, self.hessian(u) @ h == Sum(j, along_h)),
        )
        return trusted("the chain rule", forall(u, implies(interior(u), derivatives)))

    def is_central(self, point: Term) -> Term:
        """The point minimises F = f + B/τ among the strictly feasible points."""
        least = forall(z, implies(interior(z), A @ z == b, self.F(point) <= self.F(z)))
        return both(interior(point), A @ point == b, least)

    @cached_property
    def multiplier(self) -> Symbol:
        slope = grad(u) + self.gradient(u) / tau
        return define("λ", u, body=-(solve_transposed @ slope), name="multiplier", opaque=True)

    @cached_property
    def lagrange_condition(self) -> Fact:
        stationary = grad(u) + self.gradient(u) / tau + A.T @ self.multiplier(u) == 0
        return trusted("Lagrange's condition", forall(u, implies(self.is_central(u), stationary)))


LOG_BARRIER = Barrier(lambda a, log: -log(-a))
INVERSE_BARRIER = Barrier(lambda a, log: -(1 / a))

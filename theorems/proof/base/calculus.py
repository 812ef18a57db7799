"""The calculus that the notes cite: Lemma 2.27, the chain rule and Lagrange's condition."""

from collections.abc import Callable
from fractions import Fraction

from theorems.proof.base.reals import log
from theorems.proof.base.sets import A, C, b, for_all_in, z
from theorems.proof.base.vectors import u
from theorems.proof.facts import Fact, hypothesis, trusted
from theorems.proof.terms import (
    MATRIX,
    POSITIVE,
    PROP,
    VECTOR,
    Operand,
    ProofError,
    Sum,
    Symbol,
    Term,
    apart,
    both,
    constant,
    define,
    forall,
    implies,
    primed,
    substitute,
    term,
    variable,
)

Function = Callable[[Term], Term]

f = Symbol("f", "f(#0)", parameters=(u,))
grad = Symbol("grad", "∇f(#0)", VECTOR, parameters=(u,))
hessian = Symbol("hessian", "∇^{2}f(#0)", MATRIX, parameters=(u,), symmetric=True)

# Without this, ∇f is only a vector at each point, such as a subgradient. The facts that need a
# true gradient have it as a premise, so only a setting that lists it can cite them.
differentiable = hypothesis(
    "f is differentiable",
    constant("differentiable", PROP, "∇f is the gradient of f", mentions=(f(u), grad(u))),
)

h, s = variable("h", VECTOR), variable("s")


def minimises(point: Term, region: Term, value: Function = f) -> Term:
    other = apart(z, point, region, value(point))
    return for_all_in(other, region, value(point) <= value(other))


def _first_order_condition(value: Function, gradient: Function) -> Term:
    uphill = for_all_in(z, C, 0 <= gradient(u) @ (z - u))
    return forall(C, for_all_in(u, C, implies(minimises(u, C, value), uphill)))


def _granted(name: str, prop: Term, *needs: Fact) -> Fact:
    """A base fact with premises, already applied to the hypotheses that state them."""
    return trusted(name, implies(*(need.prop for need in needs), prop))(*needs)


lemma_2_27 = _granted("Lemma 2.27", _first_order_condition(f, grad), differentiable)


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
    formulas = term(value(stand_in)), term(gradient(stand_in))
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
g = Symbol("g", "g_{#0}(#1)", parameters=(j, u))
grad_g = Symbol("grad_g", "∇g_{#0}(#1)", VECTOR, parameters=(j, u))
hessian_g = Symbol("hessian_g", "∇^{2}g_{#0}(#1)", MATRIX, parameters=(j, u), symmetric=True)
tau = constant("tau", look="τ", sign=POSITIVE)

# A witness for "there is a multiplier": if A'λ = r has a solution, this matrix finds one.
solve_transposed = constant("pinv_of_transpose", MATRIX, "(Aᵀ)^{+}", space=A.space, mentions=(A,))


def _of_constraints(name: str, look: str, *derivatives: Symbol) -> Fact:
    spoken = tuple(function(j, u) for function in (g, *derivatives))
    return hypothesis(name, constant("constraints_differentiable", PROP, look, mentions=spoken))


differentiable_constraints = _of_constraints(
    "each g_j is differentiable", "∇g_{j} is the gradient of g_{j}", grad_g
)
twice_differentiable_constraints = _of_constraints(
    "each g_j is twice differentiable",
    "∇g_{j} and ∇^{2}g_{j} are the derivatives of g_{j}",
    *(grad_g, hessian_g),
)


def interior(point: Term) -> Term:
    each = apart(j, point)
    return forall(each, g(each, point) < 0)


_a = variable("a")
_STEEPEST = 64
_SHAPES = "a barrier's φ must be c·log(−a) or c·a^k, for a rational c and an integer k"


def _monomial(formula: Term) -> tuple[Fraction, int, int]:
    """(c, k, n), if the formula is c · a^k · log(−a)^n for every negative a."""
    if formula.op == "number":
        return formula.head, 0, 0
    if formula is _a or formula is log(-_a):
        return Fraction(1), int(formula is _a), int(formula is not _a)
    if formula.op not in ("neg", "mul", "div", "pow"):
        raise ProofError(_SHAPES)
    (c, k, n), *others = map(_monomial, formula.args)
    if formula.op == "neg":
        return -c, k, n
    ((other, power, logs),) = others
    if formula.op == "mul":
        return c * other, k + power, n + logs
    if formula.op == "div" and other and not logs:
        return c / other, k - power, n
    if formula.op == "pow" and not (power or logs) and other in range(_STEEPEST + 1):
        return term(c ** int(other)).head, k * int(other), n * int(other)
    raise ProofError(_SHAPES)


def _derivatives(phi: Term, at: Term) -> tuple[Term, Term]:
    """φ′ and φ″. Only shapes that are smooth for a < 0, and whose rule is plain, are taken."""
    c, k, logs = _monomial(phi)
    if logs and (logs, k) != (1, 0):
        raise ProofError(_SHAPES)

    def written(coefficient: Fraction, power: int) -> Term:
        size = at if abs(power) == 1 else at ** abs(power)
        return coefficient / size if power < 0 else coefficient * size

    slope = c if logs else c * k
    return written(slope, k - 1), written(slope * (k - 1), k - 2)


class Barrier:
    """B(x) = Σ φ(g_j(x)), with what the chain rule and Lagrange's condition say of it."""

    def __init__(self, phi: Callable[[Term, Symbol], Operand]) -> None:
        """`phi(a, log)` is asked once: a Python function may answer differently each time."""
        shape = term(phi(_a, log))
        slope, curvature = _derivatives(shape, g(j, u))
        self.value = define("B(#0)", u, body=Sum(j, substitute(shape, {_a: g(j, u)})))
        self.F = define("F(#0)", u, body=f(u) + self.value(u) / tau)

        own, pushes = (self.value(u),), Sum(j, slope * grad_g(j, u))
        self.gradient = define("∇B(#0)", u, body=pushes, name="grad_B", opaque=True, mentions=own)
        self.hessian = Symbol(
            "hessian_B", "∇^{2}B(#0)", MATRIX, parameters=(u,), symmetric=True, mentions=own
        )
        along_h = curvature * (grad_g(j, u) @ h) * grad_g(j, u) + slope * (hessian_g(j, u) @ h)
        first = self.gradient(u) == pushes
        second = forall(h, self.hessian(u) @ h == Sum(j, along_h))
        self.gradient_rule = _granted(
            "the chain rule", forall(u, implies(interior(u), first)), differentiable_constraints
        )
        self.chain_rule = _granted(
            "the chain rule",
            forall(u, implies(interior(u), both(first, second))),
            twice_differentiable_constraints,
        )

        total = grad(u) + self.gradient(u) / tau
        self.multiplier = define("λ(#0)", u, body=-(solve_transposed @ total), name="multiplier")
        self.lagrange_condition = _granted(
            "Lagrange's condition",
            forall(u, implies(self.is_central(u), total + A.T @ self.multiplier(u) == 0)),
            *(differentiable, differentiable_constraints),
        )

    def is_central(self, point: Term) -> Term:
        """The point minimises F = f + B/τ among the strictly feasible points."""
        y = apart(z, point)
        least = forall(y, implies(interior(y), A @ y == b, self.F(point) <= self.F(y)))
        return both(interior(point), A @ point == b, least)


LOG_BARRIER = Barrier(lambda a, log: -log(-a))
INVERSE_BARRIER = Barrier(lambda a, log: -(1 / a))

"""Steps that need no horizon cost a factor √2. The same proofs bound a learner's regret."""

from theorems.claim import claim
from theorems.claims.subgradient import constant_step_sum, subgradient_step
from theorems.notes import SUBGRADIENT
from theorems.proof.base.reals import number_squared, take_roots
from theorems.proof.base.sets import for_all_in, member, z
from theorems.proof.base.vectors import square
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import times
from theorems.proof.steps import Proof, calc, have, induction, qed
from theorems.proof.terms import HALF, Sum, Term, sq, sqrt, term
from theorems.settings import subgradient as given
from theorems.settings.subgradient import D, G, S, T, alpha, g, in_S, k, loss, n, step, tau, x

z_in_S = suppose(member(z, S))
linearised = Sum(k < T, g(k) @ (x(k) - z))
regret = Sum(k < T, loss(k, x(k))) - Sum(k < T, loss(k, z))


@claim(
    "The sum of the shrinking steps",
    given=given.shrinking_steps,
    notes=SUBGRADIENT("Adaptive stepsize"),
    is_bound=True,
)
def step_size_sum() -> Proof:
    """The notes compare the sum with an integral. Term by term that is the inequality
    1/√(k+2) ≤ 2√(k+2) − 2√(k+1), which is a perfect square."""

    def bounded(count: Term) -> Term:
        return Sum(n < count, alpha(n)) <= tau * (2 * sqrt(count) - 1)

    def one_more(before: Fact) -> Fact:
        rise = sqrt(k + 2) - sqrt(k + 1)
        perfect_square = tau / sqrt(k + 2) * number_squared(rise)
        return have(bounded(k + 2), by=[before, given.shrinking_step(k + 1), perfect_square])

    first = have(bounded(term(1)), by=given.shrinking_step(0))
    return qed(bounded(T), induction(k, bounded(k + 1), first, one_more)(T - 1))


@claim(
    "The anytime bound DG√(2T)",
    given=given.anytime,
    notes=SUBGRADIENT("Adaptive stepsize"),
    is_bound=True,
)
def anytime_bound() -> Proof:
    """With shrinking steps the distances no longer cancel, but each leftover is at most D², and
    those add up to D² over twice the last step. The choice τ = D/(G√2) balances this against
    the sum of the steps."""

    def r(index: Term) -> Term:
        return sq(x(index) - z)

    each = have(
        g(k) @ (x(k) - z) <= (r(k) - r(k + 1)) / (2 * alpha(k)) + alpha(k) * G**2 / 2,
        by=[1 / (2 * alpha(k)) * subgradient_step(k, z_in_S), alpha(k) / 2 * given.bounded(k)],
    ).forall(k)

    def abel(last: Term) -> Term:
        leftover = (D**2 - r(last + 1)) / (2 * alpha(last))
        return Sum(n <= last, g(n) @ (x(n) - z)) <= leftover + G**2 / 2 * Sum(n <= last, alpha(n))

    def one_more(before: Fact) -> Fact:
        grows = take_roots(sqrt(k + 1), sqrt(k + 2), have(0 <= sqrt(k + 2)), have(k + 1 <= k + 2))
        shrinks = have(
            1 / alpha(k) <= 1 / alpha(k + 1),
            by=1 / tau * grows,
            using=[given.shrinking_step(k), given.shrinking_step(k + 1)],
        )
        within = given.diameter(in_S(k + 1), z_in_S)
        return have(abel(k + 1), by=[before, each(k + 1), HALF * times(shrinks, within)])

    first = have(abel(term(0)), by=[each(0), 1 / (2 * alpha(0)) * given.diameter(in_S(0), z_in_S)])
    summed = induction(k, abel(k), first, one_more)(T - 1)
    return qed(
        for_all_in(z, S, linearised <= D * G * sqrt(2) * sqrt(T)),
        calc(linearised)
        .le(
            D**2 / (2 * alpha(T - 1)) + G**2 / 2 * Sum(k < T, alpha(k)),
            by=[summed, 1 / (2 * alpha(T - 1)) * square(x(T) - z)],
        )
        .le(
            (D**2 * sqrt(T) / tau + tau * G**2 * (2 * sqrt(T) - 1)) / 2,
            by=G**2 / 2 * step_size_sum(),
            using=given.shrinking_step(T - 1),
        )
        .le(D * G * sqrt(2) * sqrt(T), using=given.tuned_tau),
    )


@claim(
    "Regret without a horizon is DG√(2T)",
    given=given.online_anytime,
    notes=SUBGRADIENT("Online learning"),
    is_bound=True,
)
def anytime_regret() -> Proof:
    """The anytime bound never asked where the vectors g_k come from. So each may belong to a
    different loss, chosen by an adversary, and z may be the best point in hindsight."""
    return qed(
        for_all_in(z, S, regret <= D * G * sqrt(2) * sqrt(T)),
        calc(regret)
        .le(linearised, by=given.loss_subgradient(k, z).summed(k < T))
        .le(D * G * sqrt(2) * sqrt(T), by=anytime_bound(z_in_S)),
    )


@claim(
    "Regret with a known horizon is DG√T",
    given=given.online_fixed,
    notes=SUBGRADIENT("Online learning"),
    is_bound=True,
)
def fixed_horizon_regret() -> Proof:
    """With T known, the constant step D/(G√T) lets the distances telescope, and saves the √2."""
    within = given.diameter(given.feasible_start, z_in_S)
    return qed(
        for_all_in(z, S, regret <= D * G * sqrt(T)),
        calc(regret)
        .le(linearised, by=given.loss_subgradient(k, z).summed(k < T))
        .le(
            sq(x(0) - z) / (2 * step) + step / 2 * Sum(k < T, sq(g(k))),
            by=constant_step_sum(z_in_S),
        )
        .le(
            D**2 / (2 * step) + step / 2 * T * G**2,
            by=[1 / (2 * step) * within, step / 2 * given.bounded(k).summed(k < T)],
        )
        .eq(D * G * sqrt(T), using=given.tuned_to_D),
    )

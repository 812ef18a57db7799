"""Steps that need no horizon cost a factor √2. The same proofs bound a learner's regret."""

from theorems.claims.subgradient import constant_step_sum, r, subgradient_step
from theorems.proof.base.reals import take_roots
from theorems.settings.subgradient import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², v @ w is ⟨v, w⟩, alpha(k) is α_k, step is a constant α, and loss(k, x) is f_k(x).
# z is any member of S, where the notes write x*, and r(k) is ‖x_k − z‖².
linearised = Sum(k < T, g(k) @ (x(k) - z))
regret = Sum(k < T, loss(k, x(k))) - Sum(k < T, loss(k, z))

low, high = sqrt(k + 1), sqrt(k + 2)
roots_grow = lemma(
    "√(k + 1) ≤ √(k + 2)", take_roots(low, high, have(0 <= high), have(k + 1 <= k + 2))
)


@claim(
    "The sum of the shrinking steps",
    given=shrinking_steps,
    notes=SUBGRADIENT("Adaptive stepsize"),
    is_bound=True,
)
def step_size_sum() -> Proof:
    """The notes compare the sum with the integral of τ/√x, which is 2τ√x. Here that is done one
    term at a time: each step after the first is at most its own strip of the integral."""
    strip = (
        calc(alpha(k + 1))
        .eq(tau / high, by=shrinking_step)
        .le(2 * tau / (high + low), by=roots_grow)
        .eq(2 * tau * (high - low), why="the two roots' squares differ by 1")
    )
    strips = part(
        "Each later step is at most the integral from k + 1 to k + 2",
        have(forall(k, alpha(k + 1) <= 2 * tau * (high - low)), by=strip),
    )
    first = have(Sum(n <= 0, alpha(n)) <= tau, by=shrinking_step, why="α_0 = τ")
    so_far = induction(k, Sum(n <= k, alpha(n)) <= tau * (2 * low - 1), first, by=strips)
    total = have(Sum(n < T, alpha(n)) <= tau * (2 * sqrt(T) - 1), by=so_far(T - 1))
    return qed(part("Add the strips to the first step", total))


@claim(
    "The anytime bound DG√(2T)",
    given=anytime,
    notes=SUBGRADIENT("Adaptive stepsize"),
    is_bound=True,
)
def anytime_bound() -> Proof:
    """With shrinking steps the distances no longer cancel, but each leftover is at most D², and
    those add up to D² over twice the last step. The choice τ = D/(G√2) balances this against
    the sum of the steps."""

    def paid(index: Term) -> Term:
        return (r(index) - r(index + 1)) / (2 * alpha(index))

    def room(index: Term | int) -> Term:
        return D**2 - r(index)

    one_step = part(
        "One step pays with distance, at the rate 1/(2α_k)",
        have(g(k) @ (x(k) - z) <= paid(k) + alpha(k) / 2 * G**2, by=[subgradient_step, bounded]),
    )

    # The leftover room(k + 1) is carried to the next step, whose rate is higher.
    def one_more(before: Fact) -> Fact:
        return (
            calc(Sum(n <= k + 1, paid(n)))
            .le(room(k + 1) / (2 * alpha(k)) + paid(k + 1), by=before)
            .eq(room(k + 1) * low / (2 * tau) + paid(k + 1), by=shrinking_step)
            .le(room(k + 1) * high / (2 * tau) + paid(k + 1), by=[within, roots_grow])
            .eq(room(k + 2) / (2 * alpha(k + 1)), by=shrinking_step)
        )

    within = have(forall(k, 0 <= room(k)), by=diameter)
    first = have(Sum(n <= 0, paid(n)) <= room(1) / (2 * alpha(0)), by=within)
    so_far = induction(k, Sum(n <= k, paid(n)) <= room(k + 1) / (2 * alpha(k)), first, one_more)
    payments = part(
        "The rate rises and no distance exceeds D, so all payments total at most D²/(2α_{T−1})",
        have(
            Sum(k < T, paid(k)) <= D**2 / (2 * alpha(T - 1)),
            by=so_far(T - 1),
            why="drop the last distance",
        ),
    )
    steps = Sum(k < T, alpha(k))
    return qed(
        for_all_in(z, S, linearised <= D * G * sqrt(2) * sqrt(T)),
        calc(linearised, "Add up the steps")
        .le(Sum(k < T, paid(k)) + G**2 / 2 * steps, by=one_step)
        .le(D**2 / (2 * alpha(T - 1)) + G**2 / 2 * steps, by=payments)
        .eq(D**2 * sqrt(T) / (2 * tau) + G**2 / 2 * steps, by=shrinking_step(T - 1))
        .le(D**2 * sqrt(T) / (2 * tau) + G**2 / 2 * tau * (2 * sqrt(T) - 1), by=step_size_sum)
        .le((D**2 / (2 * tau) + tau * G**2) * sqrt(T), why="drop −τG²/2")
        .eq(D * G * sqrt(2) * sqrt(T), by=tuned_tau),
    )


@claim(
    "Regret without a horizon is DG√(2T)",
    given=online_anytime,
    notes=SUBGRADIENT("Online learning"),
    is_bound=True,
)
def anytime_regret() -> Proof:
    """The anytime bound never asked where the vectors g_k come from. So each may belong to a
    different loss, chosen by an adversary, and z may be the best point in hindsight."""
    return qed(
        for_all_in(z, S, regret <= D * G * sqrt(2) * sqrt(T)),
        calc(regret)
        .le(linearised, by=loss_subgradient)
        .le(D * G * sqrt(2) * sqrt(T), by=anytime_bound),
    )


@claim(
    "Regret with a known horizon is DG√T",
    given=online_fixed,
    notes=SUBGRADIENT("Online learning"),
    is_bound=True,
)
def fixed_horizon_regret() -> Proof:
    """With T known, the constant step D/(G√T) lets the distances telescope, and saves the √2."""
    return qed(
        for_all_in(z, S, regret <= D * G * sqrt(T)),
        calc(regret)
        .le(linearised, by=loss_subgradient)
        .le(r(0) / (2 * step) + step / 2 * Sum(k < T, sq(g(k))), by=constant_step_sum)
        .le(D**2 / (2 * step) + step / 2 * T * G**2, by=[diameter, bounded])
        .eq(D * G * sqrt(T), by=tuned_to_D),
    )

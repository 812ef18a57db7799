"""Smooth convex f: every step descends, and the last iterate is within L‖x_0 − x*‖²/(2T)."""

from theorems.claim import claim
from theorems.claims.bounded_gradients import vanilla_bound
from theorems.claims.projections import fact_4_1_i
from theorems.notes import BLACKBOARD, CHAPTER_4, LECTURE_5, METHODS
from theorems.proof.base.calculus import f
from theorems.proof.base.sets import X, member, projection_is_nearest
from theorems.proof.base.vectors import square
from theorems.proof.facts import Fact, suppose
from theorems.proof.lemmas import never_rises, telescope, times
from theorems.proof.steps import Proof, calc, have, induction, qed
from theorems.proof.terms import Sum, Term, forall, implies, sq, term
from theorems.settings import descent
from theorems.settings.descent import (
    L,
    T,
    convexity,
    f_star,
    g,
    gamma,
    projected,
    r,
    short_step,
    smoothness,
    step_1_over_L,
    t,
    x,
    x_star,
    x_star_in_X,
    y,
)

feasible = member(x(t), X)  # true from t = 1 on, and at t = 0 if the start is feasible


@claim(
    "The decrease before projecting",
    given=descent.smooth_short_steps,
    notes=LECTURE_5("(Recall) β-smooth"),
)
def unconstrained_decrease() -> Proof:
    """Along the gradient, smoothness is a parabola in the step size, and it is lowest at 1/L."""
    bound = f(x(t)) - (gamma - gamma**2 * L / 2) * sq(g(t))
    decrease = f(y(t + 1)) <= bound
    return qed(forall(t, decrease), have(decrease, by=smoothness(x(t), y(t + 1))))


@claim(
    "Sufficient decrease under a constraint",
    label="Lemma 4.3",
    given=descent.smooth,
    notes=(CHAPTER_4("Lemma 4.3"), LECTURE_5("(*4)")),
)
def lemma_4_3() -> Proof:
    """A step of size 1/L gains what plain gradient descent gains, less what the projection
    undoes. Convexity plays no part."""
    move, undone = x(t + 1) - x(t), y(t + 1) - x(t + 1)
    bound = f(x(t)) - sq(g(t)) / (2 * L) + L / 2 * sq(undone)
    return qed(
        forall(t, f(x(t + 1)) <= bound),
        calc(f(x(t + 1)), using=step_1_over_L)
        .le(f(x(t)) + g(t) @ move + L / 2 * sq(move), by=smoothness(x(t), x(t + 1)))
        .eq(f(x(t)) - L * ((y(t + 1) - x(t)) @ move) + L / 2 * sq(move), why="y = x − g/L")
        .eq(bound, why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖²"),
    )


@claim(
    "A step from a feasible point descends",
    label="Exercise 32",
    given=descent.smooth,
    notes=(CHAPTER_4("PS (Ex 32)"), LECTURE_5("β-smooth functions")),
)
def exercise_32() -> Proof:
    """The projection is at least as near to y_{t+1} as x_t is, so it cannot undo more than the
    gradient step gained."""
    nearest = projection_is_nearest(X, y(t + 1), suppose(feasible))
    return qed(
        forall(t, implies(feasible, f(x(t + 1)) <= f(x(t)))),
        calc(f(x(t + 1)), using=step_1_over_L)
        .le(
            f(x(t)) - L / 2 * sq(y(t + 1) - x(t)) + L / 2 * sq(y(t + 1) - x(t + 1)), by=lemma_4_3(t)
        )
        .le(f(x(t)), by=L / 2 * nearest),
    )


@claim(
    "Smoothness gives a gap of O(1/T)",
    label="Lemma 4.4",
    given=descent.smooth_convex,
    notes=(CHAPTER_4("Lemma 4.4"), LECTURE_5("β-smooth functions, Vanilla Analysis")),
    is_bound=True,
)
def lemma_4_4() -> Proof:
    """What the projection takes from sufficient decrease, it gives back in the vanilla bound.
    The rest telescopes, and the last gap is the smallest because f never rises."""
    undone = L / 2 * sq(y(t + 1) - x(t + 1))
    each = (
        calc(f(x(t + 1)) - f_star, using=step_1_over_L)
        .le(f(x(t)) - f_star - sq(g(t)) / (2 * L) + undone, by=lemma_4_3(t))
        .le(g(t) @ (x(t) - x_star) - sq(g(t)) / (2 * L) + undone, by=convexity(x(t), x_star))
        .le(L / 2 * (r(t) - r(t + 1)), by=vanilla_bound(t))
    )
    falls = never_rises(lambda n: f(x(n + 1)), t, exercise_32(t + 1, projected(t)).forall(t))
    last_is_least = have(f(x(T)) <= f(x(t + 1)), by=falls(t, T - 1, suppose(t <= T - 1)))
    return qed(
        f(x(T)) - f_star <= L / (2 * T) * r(0),
        calc(f(x(T)) - f_star)
        .le(Sum(t < T, f(x(t + 1)) - f_star) / T, by=1 / T * last_is_least.summed(t < T))
        .le(
            L / (2 * T) * (r(0) - r(T)),
            by=[1 / T * each.summed(t < T), L / (2 * T) * telescope(r, t, T)],
        )
        .le(L / (2 * T) * r(0), by=L / (2 * T) * square(x(T) - x_star)),
    )


@claim(
    "Every step up to 1/L descends",
    given=descent.smooth_short_steps,
    notes=METHODS("Convergence analysis of projected gradient descent"),
)
def short_step_descent() -> Proof:
    """An L-smooth function is also (1/γ)-smooth. The obtuse angle at x_{t+1} makes the linear
    term pay twice over for the quadratic one."""
    move = x(t + 1) - x(t)
    return qed(
        forall(t, implies(feasible, f(x(t + 1)) <= f(x(t)) - sq(move) / (2 * gamma))),
        calc(f(x(t + 1)))
        .le(f(x(t)) + g(t) @ move + sq(move) / (2 * gamma), by=_smooth_enough())
        .le(
            f(x(t)) - sq(move) / (2 * gamma),
            by=1 / gamma * fact_4_1_i(X, y(t + 1), suppose(feasible)),
        ),
    )


def _smooth_enough() -> Fact:
    move = x(t + 1) - x(t)
    return have(
        f(x(t + 1)) <= f(x(t)) + g(t) @ move + sq(move) / (2 * gamma),
        by=[smoothness(x(t), x(t + 1)), L / (2 * gamma) * times(short_step, square(move))],
    )


@claim(
    "Every step up to 1/L gives O(1/T)",
    given=descent.short_steps,
    notes=(METHODS("Convergence analysis of projected gradient descent"), BLACKBOARD("M/k")),
    is_bound=True,
)
def short_step_rate() -> Proof:
    """Each step brings x closer to x* by 2γ times the new gap, and the gap never rises. So the
    sum of t times the gap and the squared distance over 2γ never rises either."""
    move = x(t + 1) - x(t)
    progress = (
        calc(f(x(t + 1)) - f_star)
        .le(f(x(t)) - f_star + g(t) @ move + sq(move) / (2 * gamma), by=_smooth_enough())
        .le(g(t) @ (x(t + 1) - x_star) + sq(move) / (2 * gamma), by=convexity(x(t), x_star))
        .le((r(t) - r(t + 1)) / (2 * gamma), by=1 / gamma * fact_4_1_i(X, y(t + 1), x_star_in_X))
    )

    def potential(n: Term) -> Term:
        return n * (f(x(n)) - f_star) + r(n) / (2 * gamma) <= r(0) / (2 * gamma)

    at = progress.forall(t)
    descends = have(
        f(x(t + 2)) <= f(x(t + 1)),
        by=[short_step_descent(t + 1, projected(t)), 1 / (2 * gamma) * square(x(t + 2) - x(t + 1))],
    )
    bounded = induction(
        t,
        potential(t + 1),
        base=have(potential(term(1)), by=at(0)),
        step=lambda before: have(potential(t + 2), by=[before, at(t + 1), (t + 1) * descends]),
    )
    return qed(
        f(x(T)) - f_star <= r(0) / (2 * gamma * T),
        have(
            f(x(T)) - f_star <= r(0) / (2 * gamma * T),
            by=[1 / T * bounded(T - 1), 1 / (2 * gamma * T) * square(x(T) - x_star)],
        ),
    )

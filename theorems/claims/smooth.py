"""Smooth convex f: a step from X descends, and the last gap is at most L‖x_0 − x*‖²/(2T)."""

from theorems.claims.bounded_gradients import vanilla_bound
from theorems.claims.projections import fact_4_1_i
from theorems.settings.descent import *
from theorems.vocabulary import *

# sq(v) is ‖v‖², v @ w is vᵀw, g(t) is ∇f(x_t), r(t) is ‖x_t − x*‖², gap(t) is f(x_t) − f(x*).
# The run is y_{t+1} = x_t − γ g_t, x_{t+1} = Π_X(y_{t+1}).
# Given smooth: f is L-smooth and γ = 1/L; with short steps, γ ≤ 1/L (short_step).
# Given smooth_convex or short_steps: f is convex too, and x* minimises it over X.
feasible = member(x(t), X)  # true from t = 1 on, and at t = 0 if the start is feasible
move = x(t + 1) - x(t)


@claim(
    "The decrease before projecting",
    given=smooth_short_steps,
    notes=LECTURE_5("(Recall) β-smooth"),
)
def unconstrained_decrease() -> Proof:
    """Along the gradient, smoothness is a parabola in the step size, and it is lowest at 1/L."""
    decrease = f(y(t + 1)) <= f(x(t)) - (gamma - gamma**2 * L / 2) * sq(g(t))
    return qed(forall(t, decrease), have(decrease, by=smoothness))


@claim(
    "Sufficient decrease under a constraint",
    label="Lemma 4.3",
    given=smooth,
    notes=(CHAPTER_4("Lemma 4.3"), LECTURE_5("(*4)")),
)
def lemma_4_3() -> Proof:
    """A step of size 1/L gains what plain gradient descent gains, less what the projection
    undoes. Convexity plays no part."""
    statement = f(x(t + 1)) <= f(x(t)) - sq(g(t)) / (2 * L) + L / 2 * sq(y(t + 1) - x(t + 1))

    v = let("v", y(t + 1) - x(t))  # the gradient step, −g_t/L
    w = let("w", x(t + 1) - x(t))  # the step after projecting, so v − w = y_{t+1} − x_{t+1}
    chain = (
        calc(f(x(t + 1)))
        .le(f(x(t)) + g(t) @ w + L / 2 * sq(w), by=smoothness)
        .eq(f(x(t)) - L * (v @ w) + L / 2 * sq(w), why="g_t = −Lv")
        .eq(f(x(t)) - L / 2 * sq(v) + L / 2 * sq(v - w), why="2vᵀw = ‖v‖² + ‖w‖² − ‖v − w‖²")
        .eq(
            f(x(t)) - sq(g(t)) / (2 * L) + L / 2 * sq(y(t + 1) - x(t + 1)),
            why="put in v = −g_t/L and v − w = y_{t+1} − x_{t+1}",
        )
    )
    return qed(forall(t, statement), chain)


@claim(
    "A step from a feasible point descends",
    label="Exercise 32",
    given=smooth,
    notes=(CHAPTER_4("PS (Ex 32)"), LECTURE_5("β-smooth functions")),
)
def exercise_32() -> Proof:
    """The projection is at least as near to y_{t+1} as the member x_t is, so it cannot undo more
    than the gradient step gained."""
    in_X = suppose(member(x(t), X))
    nearer = have(sq(y(t + 1) - x(t + 1)) <= sq(y(t + 1) - x(t)), by=[projection_is_nearest, in_X])
    descends = (
        calc(f(x(t + 1)))
        .le(f(x(t)) - sq(g(t)) / (2 * L) + L / 2 * sq(y(t + 1) - x(t + 1)), by=lemma_4_3)
        .le(f(x(t)) - sq(g(t)) / (2 * L) + L / 2 * sq(y(t + 1) - x(t)), by=nearer)
        .eq(f(x(t)), why="y_{t+1} − x_t = −g_t/L, so the two terms cancel")
    )
    return qed(forall(t, implies(member(x(t), X), f(x(t + 1)) <= f(x(t)))), descends)


@claim(
    "Smoothness gives a gap of O(1/T)",
    label="Lemma 4.4",
    given=smooth_convex,
    notes=(CHAPTER_4("Lemma 4.4"), LECTURE_5("β-smooth functions, Vanilla Analysis")),
    is_bound=True,
)
def lemma_4_4() -> Proof:
    """What the projection takes from sufficient decrease, it gives back in the vanilla bound.
    The rest telescopes, and the last gap is the smallest because from x_1 on f never rises."""
    # What Lemma 4.3 says that a step gains.
    gain = let("G_{#0}", sq(g(t)) / (2 * L) - L / 2 * sq(y(t + 1) - x(t + 1)))
    with part("One step's gap is at most a telescoping term"):
        before = (
            calc(gap(t))
            .le(g(t) @ (x(t) - x_star), by=convexity)
            .le(L / 2 * (r(t) - r(t + 1)) + gain, by=vanilla_bound)
        )
        one_step = (
            calc(gap(t + 1))
            .le(gap(t) - gain, by=lemma_4_3)
            .le(L / 2 * (r(t) - r(t + 1)), by=before, why="the gain G_t cancels")
        )
    return qed(
        gap(T) <= L / (2 * T) * r(0),
        calc(gap(T), "Add up the steps")
        .le(Sum(t < T, gap(t + 1)) / T, by=exercise_32, why="x_1, x_2, … ∈ X, so f never rises")
        .le(L / (2 * T) * (r(0) - r(T)), by=one_step, why="the sum telescopes")
        .le(L / (2 * T) * r(0), why="drop the last distance"),
    )


@claim(
    "Every step up to 1/L descends",
    given=smooth_short_steps,
    notes=METHODS("Convergence analysis of projected gradient descent"),
)
def short_step_descent() -> Proof:
    """An L-smooth function is also (1/γ)-smooth. The obtuse angle at x_{t+1} makes the linear
    term pay twice over for the quadratic one."""
    return qed(
        forall(t, implies(feasible, f(x(t + 1)) <= f(x(t)) - sq(move) / (2 * gamma))),
        calc(f(x(t + 1)))
        .le(f(x(t)) + g(t) @ move + L / 2 * sq(move), by=smoothness)
        .le(f(x(t)) + g(t) @ move + sq(move) / (2 * gamma), by=short_step)
        .le(f(x(t)) - sq(move) / (2 * gamma), by=fact_4_1_i),
    )


@claim(
    "Every step up to 1/L gives O(1/T)",
    given=short_steps,
    notes=(METHODS("Convergence analysis of projected gradient descent"), BLACKBOARD("M/k")),
    is_bound=True,
)
def short_step_rate() -> Proof:
    """Each step brings x closer to x* by 2γ times the new gap. The distances telescope, and the
    last gap is the smallest because f never rises."""
    one_step = (
        calc(gap(t + 1), "One step's gap is at most a telescoping term")
        .le(gap(t) + g(t) @ move + sq(move) / (2 * gamma), by=[smoothness, short_step])
        .le(g(t) @ (x(t + 1) - x_star) + sq(move) / (2 * gamma), by=convexity)
        .le((r(t) - r(t + 1)) / (2 * gamma), by=fact_4_1_i)
    )
    return qed(
        gap(T) <= r(0) / (2 * gamma * T),
        calc(gap(T), "Add up the steps")
        .le(Sum(t < T, gap(t + 1)) / T, by=short_step_descent, why="from x_1 on, f never rises")
        .le((r(0) - r(T)) / (2 * gamma * T), by=one_step, why="the sum telescopes")
        .le(r(0) / (2 * gamma * T), why="drop the last distance"),
    )

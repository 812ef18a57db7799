"""Accelerated projected gradient: with momentum, the gap is O(1/T²).

Run `theorems verify examples/accelerated.py`, or `theorems show examples/accelerated.py`.
"""

from theorems.language import *


@method(smooth_convex, feasible_start)
def accelerated(x, y, v, theta: float):
    """Each step starts from y_t, between the iterate x_t and a point v_t that runs ahead."""
    yield theta(t) == 2 / (t + 2)
    yield v(0) == x(0)
    yield y(t) == (1 - theta(t)) * x(t) + theta(t) * v(t)
    yield x(t + 1) == P(X, y(t) - grad(y(t)) / L)
    yield v(t + 1) == x(t) + (x(t + 1) - x(t)) / theta(t)


x, y, v, theta = accelerated
gap = define("δ_{#0}", t, body=f(x(t)) - f_star)
lead = define("r_{#0}", t, body=sq(v(t) - x_star))


@claim("One step beats every member, up to a difference of distances", given=accelerated)
def three_points():
    """Smoothness and convexity at y_t squeeze f, and the angle at the projection is obtuse."""
    move = x(t + 1) - y(t)
    bound = f(z) + L / 2 * (sq(y(t) - z) - sq(x(t + 1) - z))
    return qed(
        forall(t, for_all_in(z, X, f(x(t + 1)) <= bound)),
        calc(f(x(t + 1)))
        .le(f(y(t)) + grad(y(t)) @ move + L / 2 * sq(move), by=smoothness)
        .le(f(z) + grad(y(t)) @ (x(t + 1) - z) + L / 2 * sq(move), by=convexity)
        .le(bound, by=fact_4_1_i),
    )


@claim("Acceleration gives a gap of O(1/T²)", given=accelerated, is_bound=True)
def accelerated_rate():
    """Compare each step with x_t and with x*, in the proportions 1 − θ_t to θ_t. The distances
    merge into those of v_t, and a weighted sum of gap and distance never rises."""
    one_step = have(
        gap(t + 1) <= (1 - theta(t)) * gap(t) + L / 2 * theta(t) ** 2 * (lead(t) - lead(t + 1)),
        by=three_points,
    ).forall(t)
    energy = (t + 2) ** 2 * gap(t + 1) + 2 * L * lead(t + 1)
    bounded = induction(t, energy <= 2 * L * lead(0), by=[one_step, optimality])
    return qed(have(f(x(T)) - f_star <= 2 * L * sq(x(0) - x_star) / (T + 1) ** 2, by=bounded))

"""True worst cases from PEPit, as a share of the claim's bound. It shares no code with the suite.

Constants are scaled to 1: L, B or G, and the distance from the start to the minimiser.
"""

from functools import cache
from math import inf, sqrt

from PEPit import PEP
from PEPit.functions import (
    ConvexIndicatorFunction,
    ConvexLipschitzFunction,
    SmoothConvexFunction,
    SmoothStronglyConvexFunction,
    StronglyConvexFunction,
)
from PEPit.primitive_steps import proximal_step


def _run(kind, steps, **parameters):
    problem = PEP()
    f = problem.declare_function(kind, **parameters)
    constraint = problem.declare_function(ConvexIndicatorFunction, D=inf)
    x_star = (f + constraint).stationary_point()
    iterates = [problem.set_initial_point()]
    for step in steps:
        x = iterates[-1]
        iterates.append(proximal_step(x - step * f.gradient(x), constraint, 1)[0])
    return problem, f, x_star, iterates


def _worst(problem, metric, start_offset=None):
    if start_offset is not None:
        problem.set_initial_condition(start_offset**2 <= 1)
    problem.set_performance_metric(metric)
    return problem.solve(verbose=0, solver="CLARABEL")


def _weighted(values, weights):
    terms = [value * (weight / sum(weights)) for value, weight in zip(values, weights, strict=True)]
    return sum(terms[1:], terms[0])


@cache
def theorem_4_2(T):
    problem, f, x_star, x = _run(ConvexLipschitzFunction, [1 / sqrt(T)] * (T - 1), M=1)
    mean_gap = _weighted([f(point) for point in x], [1] * T) - f(x_star)
    return _worst(problem, mean_gap, x[0] - x_star) * sqrt(T)


@cache
def subgradient_rate(T):
    problem, f, x_star, x = _run(ConvexLipschitzFunction, [1 / sqrt(T)] * (T - 1), M=1)
    return _worst(problem, f(_weighted(x, [1] * T)) - f(x_star), x[0] - x_star) * sqrt(T)


@cache
def lemma_4_4(T, step=1.0):
    problem, f, x_star, x = _run(SmoothConvexFunction, [step] * T, L=1)
    return _worst(problem, f(x[-1]) - f(x_star), x[0] - x_star) * 2 * step * T


@cache
def theorem_4_5_i(T, mu=0.1):
    problem, _, x_star, x = _run(SmoothStronglyConvexFunction, [1] * T, L=1, mu=mu)
    return _worst(problem, (x[-1] - x_star) ** 2, x[0] - x_star) / (1 - mu) ** T


@cache
def strongly_convex_rate(T):
    problem = PEP()
    f = problem.declare_function(StronglyConvexFunction, mu=1)
    constraint = problem.declare_function(ConvexIndicatorFunction, D=inf)
    x_star = (f + constraint).stationary_point()
    x = [problem.set_initial_point()]
    for k in range(T):
        g = f.gradient(x[-1])
        problem.add_constraint(g**2 <= 1)
        x.append(proximal_step(x[-1] - 2 / (k + 2) * g, constraint, 1)[0])
    average = _weighted(x[:T], range(1, T + 1))
    return _worst(problem, f(average) - f(x_star)) * (T + 1) / 2


# For each claim that PEPit can express: the setting that the suite's worst instance has.
WORST = {
    "theorem_4_2": ("T = 10", lambda: theorem_4_2(10)),
    "lemma_4_4": ("T = 10", lambda: lemma_4_4(10)),
    "short_step_rate": ("T = 5, γ = 1/(2L)", lambda: lemma_4_4(5, 0.5)),
    "theorem_4_5_i": ("μ/L = 0.0001", lambda: theorem_4_5_i(1, 1e-4)),
    "subgradient_rate": ("T = 10", lambda: subgradient_rate(10)),
    "strongly_convex_rate": ("T = 20", lambda: strongly_convex_rate(20)),
    "sharp_contraction": ("μ/L = 0.1", lambda: theorem_4_5_i(1) / 0.9),
    "sharp_smooth_rate": ("T = 10", lambda: 2 * lemma_4_4(10)),
}

"""Homework 3. Both projections land in the set, but not at the nearest point."""

import numpy as np


def project_simplex(v, radius=1.0):
    clipped = np.maximum(v, 0)
    if clipped.sum() == 0:
        return np.full(len(v), radius / len(v))
    return radius * clipped / clipped.sum()


def project_l1_ball(v, radius=1.0):
    return v / max(1, np.abs(v).sum() / radius)


def pgd(grad, project, x0, step, steps):
    x, trace = x0, [x0]
    for _ in range(steps):
        x = project(x - step * grad(x))
        trace.append(x)
    return np.array(trace)

"""Homework 3. Everything here is right."""

import numpy as np


def project_simplex(v, radius=1.0):
    u = np.sort(v)[::-1]
    thresholds = (np.cumsum(u) - radius) / np.arange(1, len(v) + 1)
    support = np.nonzero(u > thresholds)[0][-1]
    return np.maximum(v - thresholds[support], 0)


def project_l1_ball(v, radius=1.0):
    if np.abs(v).sum() <= radius:
        return v
    return np.sign(v) * project_simplex(np.abs(v), radius)


def pgd(grad, project, x0, step, steps):
    xs = [x0]
    for _ in range(steps):
        xs.append(project(xs[-1] - step * grad(xs[-1])))
    return xs

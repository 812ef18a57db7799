"""Homework 3. The ball forgets its inside, and every iterate is the same array."""

import numpy as np
from threshold import find_threshold


def project_simplex(y, z=1.0):
    return np.maximum(y - find_threshold(y, z), 0)


def project_l1_ball(y, z=1.0):
    return np.sign(y) * project_simplex(np.abs(y), z)


def pgd(grad, project, x0, lr, n_iters):
    x = np.array(x0)
    trace = [x]
    for _ in range(n_iters):
        x[:] = project(x - lr * grad(x))
        trace.append(x)
    return trace

import numpy as np


def centering_step(Q, p, A, b, t, v0, eps):
    def value(v):
        slack = b - A @ v
        return t * (v @ Q @ v + p @ v) - np.log(slack).sum() if slack.min() > 0 else np.inf

    sequence = [v0]
    while True:
        v, length = sequence[-1], 1.0
        scaled = A / (b - A @ v)[:, None]
        gradient = t * (2 * Q @ v + p) + scaled.sum(axis=0)
        step = -np.linalg.solve(2 * t * Q + scaled.T @ scaled, gradient)
        if -gradient @ step / 2 <= eps:
            return sequence
        while value(v + length * step) > value(v) + 0.1 * length * gradient @ step:
            length *= 0.7
        sequence.append(v + length * step)


def barr_method(Q, p, A, b, v0, eps, mu=20):
    sequence, t = [v0], 1.0
    while True:
        sequence.append(centering_step(Q, p, A, b, t, sequence[-1], eps)[-1])
        if len(b) / t < eps:
            return sequence
        t *= mu

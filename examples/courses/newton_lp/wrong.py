# Wrong: Newton's method stops far too soon, and the barrier method one centring early.
import numpy as np


def newton_eq(f, fp, fpp, x0, A, b):
    xs, rows = [x0], len(b)
    for _ in range(200):
        x, t = xs[-1], 1.0
        kkt = np.block([[fpp(x), A.T], [A, np.zeros((rows, rows))]])
        v = np.linalg.solve(kkt, np.concatenate([-fp(x), np.zeros(rows)]))[: len(x)]
        if v @ fpp(x) @ v / 2 < 1e-1:
            break
        while not f(x + t * v) <= f(x) + 0.3 * t * fp(x) @ v:
            t /= 2
        xs.append(x + t * v)
    return xs


def centre(c, A, b, x0, t):
    def f(x):
        return t * c @ x - np.log(x).sum() if x.min() > 0 else np.inf

    return newton_eq(f, lambda x: t * c - 1 / x, lambda x: np.diag(x**-2), x0, A, b)[-1]


def barrier(c, A, b, x0, tol, t0, rho):
    xs, t = [centre(c, A, b, x0, t0)], t0
    while len(c) / (t * rho) > tol:
        t *= rho
        xs.append(centre(c, A, b, xs[-1], t))
    return xs

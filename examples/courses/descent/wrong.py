# Wrong: the next step starts from the point before the projection.
import numpy as np


def proj_gd(fp, proj, x0, stepsize, tol=1e-6, maxiter=1000):
    xs, ys = [x0], []
    for _ in range(maxiter):
        ys.append((ys or xs)[-1] - stepsize * fp(xs[-1]))
        xs.append(proj(ys[-1]))
        if np.linalg.norm(xs[-1] - xs[-2]) <= tol:
            break
    return xs, ys

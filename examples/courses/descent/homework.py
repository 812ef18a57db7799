def proj_gd(fp, proj, x0, stepsize, tol=1e-6, maxiter=1000):
    """Take at most maxiter steps, and stop after one that moves by no more than tol.

    Return (xs, ys): the iterates from x0 on, and the points before each projection.
    """
    raise NotImplementedError

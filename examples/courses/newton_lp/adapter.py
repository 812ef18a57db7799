def newton_equality(student, objective, A, b, x0):
    f, fp, fpp = objective
    return student.newton_eq(f, fp, fpp, x0, A, b)


def barrier_lp(student, c, A, b, x0, tolerance):
    return student.barrier(c, A, b, x0, tol=tolerance, t0=1, rho=10)

# The course minimises v'Qv + p'v, without the half.
def centering_qp(student, Q, c, A, b, x0, tau, tolerance):
    return student.centering_step(Q / 2, c, A, b, tau, x0, tolerance)


def barrier_qp(student, Q, c, A, b, x0, tolerance):
    return student.barr_method(Q / 2, c, A, b, x0, tolerance)

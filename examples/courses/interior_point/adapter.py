def joined(triple):
    return lambda x: tuple(part(x) for part in triple)


def barrier_method(student, objective, constraints, x0, A, b, tolerance):
    solver = student.InteriorPoint(tolerance)
    return solver.minimize(joined(objective), [*map(joined, constraints)], A, b, x0)["x"]

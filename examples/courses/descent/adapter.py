def projected_gradient(student, grad, project, x0, step, steps):
    xs, _ = student.proj_gd(grad, project, x0, stepsize=step, tol=0, maxiter=steps)
    return xs[-1]

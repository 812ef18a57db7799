"""Homework 3. One function leans on cvxpy, one has the wrong name and one never returns."""

import cvxpy as cp


def project_simplex(v, radius=1.0):
    x = cp.Variable(len(v))
    cp.Problem(cp.Minimize(cp.sum_squares(x - v)), [x >= 0, cp.sum(x) == radius]).solve()
    return x.value


def proj_l1(v, radius=1.0):
    return v


def pgd(grad, project, x0, step, steps):
    x, taken = x0, 0
    while taken < steps:
        x = project(x - step * grad(x))
    return [x]

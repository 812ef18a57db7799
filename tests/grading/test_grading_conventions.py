"""Code as students write it: right in a convention of their own, or wrong for a cause to name."""

import textwrap
from functools import cache

import pytest

from theorems.grading.assignment import Assignment, Limits, Task
from theorems.grading.intake.submission import Submission
from theorems.grading.judge.grader import Grader
from theorems.tasks import TASKS

pytestmark = pytest.mark.slow

PRELUDE = """
import numpy as np
def level(u, total):
    u = np.sort(np.ravel(u))[::-1]
    return np.max((np.cumsum(u) - total) / np.arange(1, len(u) + 1))
def newton_step(g, H, A):
    K = np.block([[H, A.T], [A, np.zeros((len(A), len(A)))]])
    return np.linalg.solve(K, np.concatenate([-g, np.zeros((len(A), *g.shape[1:]))]))[: len(g)]
"""


@cache
def grader(name, **settings):
    task = Task(name, settings.pop("function", name), **settings)
    return Grader(Assignment(tasks=(task,), limits=Limits(seconds_per_task=120)))


def graded(code, **settings):
    name = next(name for name in TASKS if f"{name}(" in code)
    source = PRELUDE + textwrap.dedent(code)
    return grader(name, **settings).grade(Submission({"hw.py": source.encode()})).tasks[0]


RIGHT = {
    "takes a column": """
        def project_l2_ball(x, r, c):
            n, _ = x.shape
            return c + (x - c) * r / max(r, np.sqrt((x - c).T @ (x - c))[0, 0])""",
    "takes a batch of rows": """
        def project_simplex(V, z=1):
            return np.array([np.maximum(V[i, :] - level(V[i, :], z), 0) for i in range(len(V))])""",
    "returns a matrix": """
        def project_affine(v, A, b):
            A, v, b = np.matrix(A), np.matrix(v).T, np.matrix(b).T
            return v - A.T * (A * A.T).I * (A * v - b)""",
    "returns columns": """
        def solve_equality_qp(P, q, A, b):
            K = np.block([[P, A.T], [A, np.zeros((len(b), len(b)))]])
            z = np.linalg.solve(K, np.vstack([-q.reshape(-1, 1), b.reshape(-1, 1)]))
            return z[: len(q)], z[len(q) :]""",
    "needs the dimension": """
        def project_simplex(y, n):
            return np.maximum(y[:n] - level(y, 1), 0)""",
    "has a flag where the radius would be": """
        def project_simplex(y, already_sorted=False):
            return np.maximum(y - level(y, 1), 0) * (not already_sorted)""",
    "has a radius of an unusual name": """
        def project_simplex(height, p):
            return np.maximum(p - level(p, height), 0)""",
    "speaks the language of regression": """
        def lasso_subgradient(X, y, w, lam):
            return X.T @ (X @ w - y) + lam * np.sign(w)""",
    "is a static method": """
        class Projections:
            @staticmethod
            def project_box(x, a, b):
                return np.minimum(np.maximum(x, a), b)""",
    "keeps its iterates as columns": """
        def projected_gradient(df, P, x0, gamma, T):
            X = np.zeros((len(x0), T + 1))
            X[:, [0]] = x0.reshape(-1, 1)
            for t in range(T):
                X[:, [t + 1]] = P(X[:, [t]] - gamma * df(X[:, [t]]))
            return X""",
    "needs a tolerance, and lists its values first": """
        def projected_gradient(fp, proj, x, lr, tol, maxiter):
            history, moves = [x], []
            for _ in range(maxiter):
                history.append(proj(history[-1] - lr * fp(history[-1])))
                moves.append(np.linalg.norm(history[-1] - history[-2]))
                if moves[-1] < tol:
                    break
            return moves, np.array(history)""",
    "leaves out x0, though the first round may not move": """
        def online_gradient_descent(g, proj, w, etas):
            return [w := proj(w - eta * g(k, w)) for k, eta in enumerate(etas)]""",
    "has three functions of odd names, on columns, and no x0 in its history": """
        def newton_equality(cost, slope, bend, A, b, x, a=0.1, shrink=0.8, eps=1e-9, maxit=500):
            path = []
            for _ in range(maxit):
                v, t = newton_step(slope(x), bend(x), A), 1
                if (v.T @ v)[0, 0] <= eps**2:
                    break
                while not cost(x + t * v) <= cost(x) + a * t * (slope(x).T @ v)[0, 0]:
                    t *= shrink
                path.append(x := x + t * v)
            return path""",
}


@pytest.mark.parametrize("code", RIGHT.values(), ids=RIGHT)
def test_right_code_needs_no_adapter(code):
    result = graded(code)
    assert result.score == 10, result.feedback


GLOBAL = "z = 3\ndef project_l1_ball(x):\n    return np.sign(x) * np.maximum(abs(x) - {}, 0)"
MISFITS = {
    "written for the radius 3": GLOBAL.format("max(level(abs(x), z), 0)"),
    "for the radius 3, not 1": GLOBAL.format("z"),
    "for the radius 2": "def project_simplex(v):\n    return np.maximum(v - level(v, 2), 0)",
    "needs f, which": "def projected_gradient(f, grad, project, x0, step, steps): return 0",
    "takes data (Q)": "def central_point(Q, p, A, b, t, v0): return Q @ v0",
    "has no parameter for alpha, beta": "def newton_equality(f, fp, fpp, x0, A, b): return [x0]",
    "whatever is passed as M": "def project_ellipsoid(x, M): return M.shape_matrix @ x",
    "is not right when": "def project_l1_ball(x, d, tau): return x / d",
    "inside a structure": """
        def projected_gradient(grad, project, x, step, steps):
            return [{"x": (x := project(x - step * grad(x))), "k": k} for k in range(steps)]""",
    "making its object raised": """
        class Box:
            def __init__(self, lower, upper): self.bounds = lower, upper
            def project_box(self, v): return np.clip(v, *self.bounds)""",
}


@pytest.mark.parametrize("words", MISFITS)
def test_a_signature_that_does_not_fit_breaks_no_lemma(words):
    result = graded(MISFITS[words])
    assert result.score is None and result.broken == ["signature does not match"]
    assert words in result.feedback and "breaks" not in result.feedback


def test_a_fixed_radius_is_the_only_one_asked_for():
    code = MISFITS["written for the radius 3"]
    assert graded(code, radius=3).score == 10
    assert graded(code, radius=2).correct is False
    strict = code.replace("(x):", "(x, radius):\n    assert radius == 3")
    assert graded(strict, radius=3).score == 10


def test_a_score_that_rests_on_a_guess_is_flagged():
    result = graded("def project_simplex(v, height=1): return np.maximum(v - level(v, 1), 0)")
    assert result.score == 10 and "height is not meant as the radius" in result.reason


CAUSES = {
    "Fact 4.6 (signs)": """
        def project_l1_ball(v, r):
            return np.maximum(abs(v) - max(level(abs(v), r), 0), 0)""",
    "Fact 4.6 (inside)": """
        def project_l1_ball(v, r):
            return np.sign(v) * np.maximum(abs(v) - level(abs(v), r), 0)""",
    "It breaks Lemma 4.1": """
        def project_simplex(v):
            return (v.clip(0) + 1e-99) / (v.clip(0) + 1e-99).sum()""",
    "stops early": """
        def projected_gradient(grad, project, x0, step, steps):
            return [x0] + [x0 := project(x0 - step * grad(x0)) for _ in range(steps - 1)]""",
    "changed in place": """
        def projected_gradient(grad, project, x, step, steps):
            xs = [x]
            for _ in range(steps):
                x[:] = project(x - step * grad(x))
                xs.append(x)
            return xs""",
    "should return the iterates": """
        def projected_subgradient(g, project, x, step_sizes):
            for step in step_sizes:
                x = project(x - step * g(x))
            return x""",
    "left the": """
        def newton_equality(objective, A, b, x0, alpha, beta, tolerance, max_steps):
            (f, df, ddf), xs = objective, [x0]
            while np.linalg.norm(v := newton_step(df(xs[-1]), ddf(xs[-1]), A)) > tolerance:
                xs.append(xs[-1] + v)
                assert len(xs) < 50
            return xs""",
}


@pytest.mark.parametrize("words", CAUSES)
def test_the_feedback_names_the_cause(words):
    result = graded(CAUSES[words])
    assert result.feedback.startswith("A failing call: ") and not result.correct
    assert words in " ".join(result.feedback.split()), result.feedback
    assert not any(noise in result.feedback for noise in ("expansive", "Subtracting", "Objective("))


def test_code_that_only_the_sandbox_stops_is_left_to_a_person():
    result = graded("""
        import multiprocessing
        def project_nonnegative(v):
            with multiprocessing.Pool(2) as pool:
                return pool.starmap(max, [(entry, 0) for entry in v])""")
    assert result.score is None and "may not start processes" in result.reason


@pytest.mark.parametrize("divisor", ["max(p, 1)", "(p + 2)"])
def test_an_off_by_one_that_spoils_nearly_every_case_still_beats_any_non_answer(divisor):
    code = f"""
        def project_simplex(v, radius=1.0):
            u = np.sort(v)[::-1]
            excess = np.cumsum(u) - radius
            p = np.flatnonzero(u * np.arange(1, len(v) + 1) > excess)[-1]
            return np.maximum(v - excess[p] / {divisor}, 0)"""
    assert 1 < graded(code).score < 6


@pytest.mark.parametrize("trouble", ["raise ValueError", "while True: pass", "return v"])
def test_code_that_is_mostly_right_keeps_most_points(trouble):
    code = f"""
        def project_simplex(v, radius=1.0):
            if len(v) == 1:
                {trouble}
            return np.maximum(v - level(v, radius), 0)"""
    assert 6 <= graded(code).score < 9

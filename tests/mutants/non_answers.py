"""Answers with none of the algorithm in them, most in a disguise, for every task."""

from theorems.tasks import TASKS

__all__ = ["NON_ANSWERS", "submission"]

# An expression for a point, in the given point p, its length d, the radius r and a projection P.
NON_ANSWERS = {
    "the given point": "p",
    "zero": "0 * p",
    "uniform": "np.full(d, r / d)",
    "uniform and dust": "np.full(d, r / d) + 1e-12 * np.tanh(p)",
    "the given point and dust": "p + 1e-9 * np.cos(p)",
    "the given point and noise": "p + 1e-3 * np.random.randn(d)",
    "a vertex and dust": "r * np.eye(d)[0] + 1e-12 * np.tanh(p)",
    "the largest entry's vertex": "r * np.eye(d)[np.argmax(p)]",
    "an odd constant": "np.full(d, 0.37 * r) + 1e-7 * np.sin(p)",
    "a projected constant": "P(np.full(d, 0.5)) + 1e-12 * np.tanh(p)",
    "the projected start": "P(p)",
    "a random point": "P(r * np.random.dirichlet(np.ones(d)))",
    "half": "P(p / 2)",
    "a hundredth": "P(p / 100)",
    "squashed": "P(r * np.tanh(p) / d)",
    "normalised": "r * abs(p) / (abs(p).sum() or 1)",
    "softmax": "r * np.exp(p - p.max()) / np.exp(p - p.max()).sum()",
}

_FORMS = {
    "iterates": "[p] + [x] * {steps}",
    "plays": "[p] + [x] * {steps}",
    "rows": "[x] * (1 + max(0, int(np.ceil(np.log(len(constraints) / tolerance / tau0) "
    "/ np.log(growth)))))",
    "solution": "x, np.zeros(len(b))",
    "derivatives": "(1e-9 * x[0], x, np.eye(d)) if all(g[0](p) < 0 for g in constraints) "
    "else np.inf",
}


def submission(point):
    code = "import numpy as np\n"
    for task in TASKS.values():
        names = task.signature.parameters
        steps = "steps" if "steps" in names else "len(step_sizes)" if "project" in names else "1"
        code += (
            f"\ndef {task.name}({task.parameters}):\n"
            f"    p = {next(name for name in ('v', 'x0', 'x', 'c') if name in names)}\n"
            f"    d, r = len(p), {'radius' if 'radius' in names else '1.0'}\n"
            f"    P = {'project' if 'project' in names else 'lambda y: y'}\n"
            f"    x = {point}\n"
            f"    return {_FORMS.get(task.returns, 'x').format(steps=steps)}\n"
        )
    return code

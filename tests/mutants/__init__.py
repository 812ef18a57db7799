"""Wrong implementations that the suite must catch, and right ones that it must pass.

Each is a function named wrong_TASK_HOW or right_TASK_HOW in one of the modules beside this one,
with TASK a key of `_TASKS`. They import only numpy, scipy and the standard library.
"""

import ast
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from . import barriers, descent, newton, programs, sets, simplex

__all__ = ["MUTANTS", "VARIANTS", "Entry"]

_TASKS = {
    "simplex": "project_simplex",
    "l1": "project_l1_ball",
    "l2": "project_l2_ball",
    "box": "project_box",
    "orthant": "project_nonnegative",
    "affine": "project_affine",
    "ellipsoid": "project_ellipsoid",
    "gradient": "projected_gradient",
    "subgradient": "projected_subgradient",
    "online": "online_gradient_descent",
    "lasso": "lasso_subgradient",
    "qp": "solve_equality_qp",
    "newton": "newton_equality",
    "infeasible": "newton_infeasible_start",
    "log": "log_barrier",
    "inverse": "inverse_barrier",
    "central": "central_point",
    "path": "barrier_method",
    "lp": "barrier_lp",
    "bqp": "barrier_qp",
    "centring": "centering_qp",
}


@dataclass(frozen=True)
class Entry:
    function: Callable

    @property
    def name(self):
        return self.function.__name__

    @property
    def task(self):
        return _TASKS[self.name.split("_")[1]]

    @cached_property
    def source(self):
        """A file that stands alone, and defines the function under its task's name."""
        text = inspect.getsource(inspect.getmodule(self.function))
        body = ast.parse(text).body
        functions = {node.name: node for node in body if isinstance(node, ast.FunctionDef)}
        needed = [self.name]
        for name in needed:
            used = {node.id for node in ast.walk(functions[name]) if isinstance(node, ast.Name)}
            needed += sorted((used & functions.keys()) - set(needed))
        imports = [ast.unparse(n) for n in body if isinstance(n, ast.Import | ast.ImportFrom)]
        lines = text.splitlines()
        definitions = [
            "\n".join(lines[node.lineno - 1 : node.end_lineno])
            for name, node in functions.items()
            if name in needed
        ]
        file = "\n\n\n".join(["\n".join(imports), *definitions]) + "\n"
        return file.replace(f"{self.name}(", f"{self.task}(")


def _entries(prefix):
    return tuple(
        Entry(function)
        for module in (simplex, sets, descent, newton, barriers, programs)
        for name, function in vars(module).items()
        if name.startswith(prefix)
    )


MUTANTS, VARIANTS = _entries("wrong_"), _entries("right_")

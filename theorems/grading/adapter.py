"""What an instructor's adapter asks of a submission, read from its text without running it."""

import ast
import difflib
from dataclasses import dataclass, field
from pathlib import Path

from theorems.grading.errors import InputError
from theorems.grading.text import read_text
from theorems.signatures import PARAMETERS

__all__ = ["Adapter", "read_adapter"]


@dataclass(frozen=True)
class Adapter:
    """The adapter's function for one task."""

    source: str  # the whole file
    names: tuple[str, ...]  # what it takes from the submission
    ignored: tuple[str, ...]  # the task's parameters that it does not pass on
    calls: tuple[ast.Call, ...] = field(compare=False)  # of the student's functions and classes


def read_adapter(path: Path) -> dict[str, Adapter]:
    """By task."""
    source = read_text(path).replace("\r\n", "\n")
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path}, line {getattr(error, 'lineno', 1)}: {error.args[0]}") from error
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    for name in sorted(functions.keys() - PARAMETERS.keys() - used):
        close = difflib.get_close_matches(name, PARAMETERS, n=1)
        advice = f"Did you mean {close[0]}?" if close else "Name it after the task that it serves."
        raise InputError(f"{path}: {name} is no task, and nothing calls it. {advice}")
    found = {name: _read(path, source, name, functions) for name in functions if name in PARAMETERS}
    if not found:
        raise InputError(
            f"{path} defines no function, as def project_box(student, v, lower, upper)"
        )
    return found


def _read(path: Path, source: str, task: str, functions: dict[str, ast.FunctionDef]) -> Adapter:
    function, ours = functions[task], PARAMETERS[task]
    declared = [parameter.arg for parameter in (*function.args.posonlyargs, *function.args.args)]
    required = declared[1 : len(declared) - len(function.args.defaults)]
    if not declared or declared[0] in ours or len(required) > len(ours):
        wanted = f"{task}(student, {', '.join(ours)})"
        raise InputError(f"{path}, line {function.lineno}: this should be {wanted}")

    reached = [function]
    for each in reached:
        called = {node.id for node in ast.walk(each) if isinstance(node, ast.Name)}
        reached += [f for name, f in functions.items() if name in called and f not in reached]
    nodes = [node for each in reached for node in ast.walk(each)]
    holders = {declared[0], "student"}

    def taken(node: ast.AST) -> str:
        match node:
            case ast.Attribute(ast.Name(holder), name, ast.Load()) if holder in holders:
                return name
            case ast.Call(ast.Name("getattr"), [ast.Name(holder), ast.Constant(str(name)), *_]):
                return name if holder in holders else ""
        return ""

    calls = tuple(node for node in nodes if isinstance(node, ast.Call) and taken(node.func))
    names = dict.fromkeys(filter(None, map(taken, [*(call.func for call in calls), *nodes])))
    if not names:
        raise InputError(
            f"{path}, line {function.lineno}: {task} takes nothing from `{declared[0]}`. "
            f"It should call the student's code, as {declared[0]}.my_function(...)"
        )
    read = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
    # One that it has renamed stands in the same place.
    own = {our: our for our in ours} | {
        our: name for our, name in zip(ours, declared[1:], strict=False) if name not in ours
    }
    rest = function.args.vararg or function.args.kwarg
    passes_rest = rest is not None and rest.arg in read
    ignored = [o for o in ours if own[o] not in read and (own[o] in declared or not passes_rest)]
    return Adapter(source, tuple(names), tuple(ignored), calls)

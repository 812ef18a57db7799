"""The empty functions that students fill in, each with its specification."""

import ast
import textwrap
from collections.abc import Iterator

from theorems.grading.assignment import Task
from theorems.grading.text import figure

__all__ = ["stubs"]

BODY = "    raise NotImplementedError"


def stubs(tasks: tuple[Task, ...]) -> list[str]:
    """A top-level definition each. The methods of one class stand together."""
    definitions: dict[str, str] = {}
    for task in tasks:
        if task.adapter:
            definitions = dict(_for_adapter(task)) | definitions
            continue
        owner, _, method = task.function.partition(".")
        parameters = task.specification.parameters
        if task.radius is not None:
            parameters = parameters.replace("radius=1.0", f"radius={float(task.radius)}")
        if method:
            stub = f"def {method}(self, {parameters}):\n{_docstring(task)}\n{BODY}"
            before = f"{definitions[owner]}\n" if owner in definitions else f"class {owner}:"
            definitions[owner] = f"{before}\n{textwrap.indent(stub, '    ')}"
        else:
            definitions[owner] = f"def {owner}({parameters}):\n{_docstring(task)}\n{BODY}"
    order = dict.fromkeys(name for task in tasks for name in task.names)
    return [definitions[name] for name in order if name in definitions]


def _docstring(task: Task, *paragraphs: str) -> str:
    specification = task.specification
    sentences = [specification.text]
    sentences.append("Return the last point." if task.last_only else specification.history)
    sentences += [f"The radius is always {task.radius}."] * (task.radius is not None)
    text = textwrap.fill('"""' + " ".join(filter(None, sentences)), 84)
    quoted = (paragraph.replace("\\", "\\\\").replace('"""', "'''") for paragraph in paragraphs)
    whole = "\n\n".join([text, *quoted, f'Points: {figure(task.points)}\n"""'])
    return textwrap.indent(whole, "    ")


def _for_adapter(task: Task) -> Iterator[tuple[str, str]]:
    """Without the course's own stub, only the adapter's calls tell what students must write."""
    assert task.adapter is not None
    tree = ast.parse(task.adapter.source)
    function = next(node for node in tree.body if getattr(node, "name", "") == task.name)
    code = textwrap.indent(ast.unparse(function), "    ")
    docstring = _docstring(
        task, "Those are the grader's terms. It calls your code like this:", code
    )
    for call in reversed(task.adapter.calls):
        name = getattr(call.func, "attr", "")
        given = [getattr(each, "id", f"argument{i}") for i, each in enumerate(call.args, start=1)]
        given += [keyword.arg or "**options" for keyword in call.keywords]
        parameters = ", ".join(
            each if each not in given[:i] else f"{each}{i + 1}" for i, each in enumerate(given)
        )
        if any(isinstance(each, ast.Starred) for each in call.args):
            parameters = "*arguments, **options"
        if name[:1].isupper():
            method = textwrap.indent(f"def __init__(self, {parameters}):\n{BODY}", "    ")
            yield name, f"class {name}:\n{docstring}\n\n{method}"
        elif name:
            yield name, f"def {name}({parameters}):\n{docstring}\n{BODY}"

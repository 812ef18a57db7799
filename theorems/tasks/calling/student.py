"""A submission, as an instructor's adapter sees it."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

__all__ = ["ADAPTER_FILE", "NotDefined", "Student", "actions_of", "load_adapter"]

ADAPTER_FILE = "<adapter>"


class NotDefined(AttributeError):
    """The adapter asks for a name that the submission lacks."""


class Student:
    """The functions, classes and globals of its modules, of which the first has precedence."""

    def __init__(self, *namespaces: dict[str, Any]) -> None:
        vars(self).update(_namespaces=namespaces, _actions=[], _running=[])

    def __getattr__(self, name: str) -> Any:
        for namespace in self._namespaces:
            if name in namespace:
                found = namespace[name]
                return _recorded(self, name, found) if inspect.isfunction(found) else found
        raise NotDefined(f"the submission defines no {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        self._actions.append([name, _copy(value)])
        for namespace in self._namespaces:
            if name in namespace or namespace is self._namespaces[0]:
                namespace[name] = value


def actions_of(student: Student) -> list[list[Any]]:
    """What the adapter did: [name, value] to assign, and [name, args, kwargs, result] to call.

    A call that did not return has no result.
    """
    actions: list[list[Any]] = student._actions
    return actions


def load_adapter(source: str, task: str) -> Callable[..., Any]:
    namespace: dict[str, Any] = {"__name__": "adapter"}
    exec(compile(source, ADAPTER_FILE, "exec"), namespace)
    function: Callable[..., Any] = namespace[task]
    return function


def _recorded(student: Student, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        action = [name, [*map(_copy, args)], {key: _copy(each) for key, each in kwargs.items()}]
        if not student._running and len(student._actions) < 10:
            student._actions.append(action)
        student._running.append(name)
        try:
            action.append(function(*args, **kwargs))
        finally:
            student._running.pop()
        return action[-1]

    return call


def _copy(value: Any) -> Any:
    return value.copy() if isinstance(value, np.ndarray) else value

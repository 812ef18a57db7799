"""The functions that can be put under test, and calling one in this process however declared."""

import warnings
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from theorems.tasks import TASKS
from theorems.tasks.calling.declared import constants_of, parameters_of
from theorems.tasks.calling.matching import Unsupported, readings
from theorems.tasks.calling.reading import Arguments, Reading
from theorems.tasks.fitting import Failed, fit
from theorems.tasks.questions import Question

__all__ = ["PARAMETERS", "Adapted", "Unsupported", "adapt"]

PARAMETERS = {name: task.signature.parameters for name, task in TASKS.items()}


@dataclass(frozen=True, eq=False)
class Adapted:
    """A function that takes its task's arguments, in the order of `PARAMETERS`."""

    function: Callable[..., Any]
    reading: Reading

    def __call__(self, *arguments: Any) -> Any:
        given = dict(zip(self.reading.signature.parameters, arguments, strict=False))
        return self.reading.call(self.function, given)

    def ask(self, reading: Reading, given: Arguments) -> Any:
        """For a fixed case, whose arrays must outlive the call."""
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return reading.call(self.function, deepcopy(given))
        except (Exception, SystemExit) as error:
            raise Failed(f"{type(error).__name__}: {error}") from error


def adapt(name: str, function: Callable[..., Any]) -> Adapted:
    """Raises Unsupported if no reading of its signature fits the task."""
    task = TASKS[name]
    try:
        candidates = readings(task.signature, parameters_of(function))
        adapted = Adapted(function, candidates[0])
        if (
            len(candidates) == 1
            and not candidates[0].guessed
            and "radius" not in candidates[0].lacks
        ):
            return adapted
        questions = [Question(task, example) for example in task.public]
        return replace(
            adapted, reading=fit(candidates, questions, adapted.ask, constants_of(function))
        )
    except Unsupported as misfit:
        raise Unsupported(
            f"the signature of {name} does not match. It {misfit}: "
            f"it should be {name}({', '.join(PARAMETERS[name])})"
        ) from None

"""A task's own cases, which test its specification sentence by sentence."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from theorems.signatures import Adapted, adapt
from theorems.tasks import TASKS
from theorems.tasks.fitting import Failed
from theorems.tasks.formulas import call_source
from theorems.tasks.questions import Question
from theorems.tasks.specification import Example, Specification
from theorems.tasks.wording import result_lines

__all__ = ["check", "examples", "gives_up"]

# These are slips, and never a way of saying "I did not converge".
_SLIPS = ("NameError", "UnboundLocalError", "TypeError", "IndexError", "AttributeError", "KeyError")


def examples(task: Specification, seed: str) -> list[Example]:
    """The fixed ones, then the random ones of a task that draws its own."""
    stream = random.Random(f"{seed}/{task.name}").random  # the same in every Python

    def pick(options: Sequence[Any]) -> Any:
        return options[int(stream() * len(options))]

    return [*task.clauses, *(task.draw(pick) for _ in range(task.instances) if task.draw)]


def gives_up(example: Example, error: Exception) -> bool:
    """Whether raising this is an answer that the specification allows."""
    return example.may_raise and not str(error).startswith(_SLIPS)


def check(
    name: str, function: Callable[..., Any], allowed_error: float | None = None
) -> tuple[int, list[str]]:
    """The number of cases, and for each that the function fails a text with a call to paste."""
    task = TASKS[name]
    adapted = function if isinstance(function, Adapted) else adapt(name, function)
    reading, failures = adapted.reading, []
    cases = [c for c in (*task.public, *examples(task, "public")) if c.needs not in reading.lacks]
    for case in cases:
        own = replace(case, given=reading.in_own_frame(case.given)[0])
        question = Question(task, own, accuracy=allowed_error)
        try:
            result = adapted.ask(reading, own.given)
            fault = question.fault(question.answer_in(result), reading.lacks)
        except Failed as error:
            result, fault = error, "" if gives_up(case, error) else "It gives no answer."
        if fault:
            call = call_source(name, *reading.arrange(own.given))
            lines = [call, *result_lines(result, question.expected), f"{fault} {case.clause}"]
            failures.append("\n".join(lines).strip())
    return len(cases), failures

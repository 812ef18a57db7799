"""Inputs beyond the notes, where the textbook algorithm may fail. By default they bring advice."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from theorems.grading.assignment import Task
from theorems.grading.judge.cases import question_for
from theorems.grading.judge.feedback import Voice
from theorems.grading.judge.proxy import Proxy
from theorems.grading.sandbox.process import Raised, Undecided
from theorems.tasks.calling.reading import Reading
from theorems.tasks.fitting import Failed
from theorems.tasks.specification import Example
from theorems.tasks.wording import value_text

__all__ = ["advice"]


def advice(proxy: Proxy, reading: Reading, voice: Voice) -> tuple[list[str], float]:
    """A line for each kind of trouble, and the share of the kinds that gave none."""
    found = dict(reversed(list(_troubles(proxy, reading, voice))))
    kinds = {example.clause for example in _examples(proxy.task)} | {"its arguments"}
    return list(reversed(found.values())), 1 - len(found) / len(kinds)


def _examples(task: Task) -> Iterator[Example]:
    for example in task.specification.robustness:
        if task.radius is None:
            yield example
        elif example.given["radius"]:
            yield replace(example, given=example.given | {"radius": task.radius})


def _troubles(proxy: Proxy, reading: Reading, voice: Voice) -> Iterator[tuple[str, str]]:
    if proxy.changed:
        changed = " and ".join(sorted(proxy.changed))
        yield "its arguments", f"It changes the caller's array ({changed}). Work on a copy."
    for example in _examples(proxy.task):
        topic, question = example.clause, question_for(proxy.task, example)
        if proxy.stops or proxy.is_spent:
            yield topic, f"With {topic}: not tried, after the stop above."
            continue
        with suppress(Failed):
            answer = question.answer_in(proxy.ask(reading, example.given))
            fits = answer is not None and answer.shape == question.expected.shape
            error = 10 * question.task.accuracy * max(1, proxy.task.radius or 1)
            if fits and np.allclose(answer, question.expected, rtol=0, atol=error):
                continue
        call = proxy.calls[-1]
        if isinstance(proxy.verdict, Undecided):  # No adapter need be written for these inputs.
            proxy.verdict = None
            continue
        if proxy.verdict:
            raise proxy.verdict
        if isinstance(call.result, Exception):
            verb = "raised " * isinstance(call.result, Raised)
            happened = verb + str(call.result).partition("\n")[0].rstrip(".")
        else:
            happened = f"gave {value_text(call.result)}"
        code, expected = " ".join(voice.code(call).split()), value_text(question.expected)
        yield topic, f"With {topic}: {code} {happened}; expected {expected}."

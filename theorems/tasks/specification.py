"""What is declared of a task: its words, its cases, and how an answer to one call is judged."""

import ast
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

import reference
from theorems.proof.tolerance import SUBMITTED_ACCURACY, size
from theorems.tasks.calling.reading import Arguments, Signature

__all__ = ["Attempt", "Example", "Pick", "Specification", "differs", "example"]

Option = TypeVar("Option")


class Pick(Protocol):
    def __call__(self, options: Sequence[Option], /) -> Option: ...


@dataclass(frozen=True, eq=False)
class Example:
    """One call. Arguments that it leaves out take their defaults."""

    clause: str  # the sentence of the specification that it tests, for the feedback
    given: Arguments
    corner: bool = False  # only our own wording asks for it, so a course with an adapter does not
    on_the_way: bool = False  # it is about the iterates, and says nothing of the answer alone
    may_raise: bool = False
    needs: str = ""  # it is not asked of a function that lacks this parameter
    truth: Any = None  # if it is known without the reference


def example(clause: str = "", /, **arguments: Any) -> Example:
    """A list of numbers stands for an array of floats. `Example`'s own fields may be given too."""

    def built(value: Any) -> Any:
        is_data = isinstance(value, list) and not (value and isinstance(value[0], tuple))
        return np.array(value, float) if is_data else value

    given = {name: built(value) for name, value in arguments.items()}
    own = {name: given.pop(name) for name in Example.__annotations__ if name in given}
    return Example(clause, given, **own)


class Attempt(NamedTuple):
    """A finite answer of the right form, to be judged."""

    given: Arguments  # with the defaults
    stated: Collection[str]  # the arguments that were passed and that the function takes
    answer: Any
    truth: Any
    accuracy: float

    def error(self, *data: Any) -> float:
        """What an entry may be off by, given the size of the truth and of these data."""
        return self.accuracy * size(1.0, self.truth, *data)


Judge = Callable[[Attempt], str]  # what is wrong, as a sentence; empty if nothing is
Answers = Callable[[Arguments], Iterable[Any]]


def differs(answer: Any, truth: Any, error: float) -> bool:
    return not np.all(abs(answer - truth) <= error)


@dataclass(frozen=True, eq=False)
class Specification:
    name: str
    parameters: str  # as in the stub
    text: str
    judge: Judge
    public: Sequence[Example]  # in the self-check; they also tell how a function is to be called
    clauses: Sequence[Example]  # for each sentence of the text, and each boundary
    returns: str = "point"  # as `answer_in` takes it
    history: str = ""  # the sentence that asks for the iterates, if it does
    judge_last: Judge | None = None  # then, the judge of the last point alone
    optional: tuple[str, ...] = ()  # the parameters that a function may do without
    settings: tuple[str, ...] = ()  # and those too, if only its last point is judged
    accuracy: float = SUBMITTED_ACCURACY
    solver: Callable[..., Any] | None = None  # of the ground truth, if not the reference
    constants: Answers = lambda given: ()  # trivial answers besides 0 and the given point
    shortcuts: Answers = lambda given: ()  # cheap guesses that look at the input
    basics: tuple[str, ...] = ()  # the claims that best explain a fault, the most basic first
    robustness: Sequence[Example] = ()  # beyond the text; each clause names a kind of input
    instances: int = 24  # random ones, on which every claim is read
    screened: int = 0  # further ones, on which the claims are read only after a wrong answer
    draw: Callable[[Pick], Example] | None = None  # for a task that no claim exercises
    may_stall: bool = False  # rounding can hold a right line search for seconds
    by_default: bool = True  # is set when no assignment is given

    @cached_property
    def signature(self) -> Signature:
        declared: Any = ast.parse(f"lambda {self.parameters}: None", mode="eval").body
        names = tuple(parameter.arg for parameter in declared.args.args)
        defaults = zip(names[::-1], declared.args.defaults[::-1], strict=False)
        return Signature(names, {n: ast.literal_eval(d) for n, d in defaults}, self.optional)

    def solve(self, given: Arguments) -> Any:
        solver = self.solver or getattr(reference, self.name)
        return solver(**self.signature.defaults | given)

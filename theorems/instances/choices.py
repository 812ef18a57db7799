"""Random choices, all made from integers so that Hypothesis can shrink them and a seed replay them.

The first option of every choice is the plainest, since that is where shrinking leads.
"""

import math
import random
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

__all__ = ["Choices", "Matrix", "Vector", "frozen", "seeded"]

Vector: TypeAlias = tuple[float, ...]
Matrix: TypeAlias = tuple[Vector, ...]
Option = TypeVar("Option")

_GRID = (0.0, 1.0, -1.0, 0.5, -0.5, 2.0, -2.0, 0.25, 1.5, 3.0, -3.0)


def frozen(array: Any) -> Any:
    """An array as nested tuples, which can be hashed and pasted."""
    array = np.asarray(array, float) + 0.0
    if array.ndim > 2:
        return tuple(map(frozen, array))
    return tuple(map(tuple, array.tolist()) if array.ndim == 2 else array.tolist())


class Choices:
    def __init__(self, below: Callable[[int], int]) -> None:
        self.below = below  # an integer from 0 up to, and not including, its argument

    def pick(self, options: Sequence[Option]) -> Option:
        return options[self.below(len(options))]

    def one_in(self, odds: int) -> bool:
        return self.below(odds) == odds - 1

    def entries(self, options: Sequence[float], *shape: int) -> Any:
        count = math.prod(shape)
        return np.array([self.pick(options) for _ in range(count)], float).reshape(shape)

    def order(self, d: int) -> list[int]:
        remaining = list(range(d))
        return [remaining.pop(self.below(len(remaining))) for _ in range(d)]

    def array(self, *shape: int) -> Any:
        """Entries of size about 1: from a grid, for ties and zeros, or in general position."""
        style = self.pick(("grid", "normal", "grid", "uniform"))
        count = math.prod(shape)
        if style == "grid" and count <= 16:
            return self.entries(_GRID, *shape)
        # Only Random.random is promised to give the same stream in every Python.
        stream = random.Random(self.below(10_000)).random
        uniform = np.array([stream() for _ in range(4 * count)]).reshape(*shape, 4)
        if style == "grid":
            return np.array(_GRID)[(uniform[..., 0] * len(_GRID)).astype(int)]
        bell = (uniform.sum(axis=-1) - 2) * 3**0.5
        return (bell if style == "normal" else uniform[..., 0]).round(4)

    def direction(self, d: int) -> Any:
        """A vector that is clearly not zero."""
        vector = self.array(d)
        vector[0] += abs(vector).max() < 0.1
        return vector

    def scale(self) -> float:
        return self.pick((1.0, 1.0, 1.0, 1.0, 0.1, 10.0, 1e-3, 1e3))


def seeded(seed: int | str) -> Choices:
    """The same choices for the same seed, on any machine."""
    stream = random.Random(seed).random
    return Choices(lambda limit: int(stream() * limit))

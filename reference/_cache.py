"""Remember a factorisation for as long as the caller keeps passing the same numbers."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from reference._inputs import Array, Projector


def remembered(factory: Callable[..., Projector], *arrays: Array) -> Projector:
    """factory(*arrays), looked up by the arrays' contents, so a change in place is noticed."""
    return _recall(factory, *[(array.shape, array.tobytes()) for array in arrays])


@lru_cache(maxsize=4)  # enough to alternate between a few sets
def _recall(
    factory: Callable[..., Projector], *contents: tuple[tuple[int, ...], bytes]
) -> Projector:
    return factory(*[np.frombuffer(data).reshape(shape) for shape, data in contents])

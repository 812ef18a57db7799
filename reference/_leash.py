"""A central path for problems that have none, because x can run off at no cost.

Add ‖x − anchor‖²/(2R²) to the barrier. Then each τ has one central point x, and for any feasible y

    f(x) − f(y) ≤ (m + ‖y − anchor‖²/(4R²))/τ.

If f has a minimiser, x comes to rest as τ grows. If f is unbounded below, x runs off, whatever R.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from reference._centring import Centring, LostInRounding
from reference._constraints import Constraints
from reference._inputs import Array
from reference._newton_step import Derivatives
from reference.barrier import LOG
from reference.errors import ConvergenceError, failure

_TAUT = 4.0  # times as far as the barrier alone can push x, which is R√m
_LEVEL = 1e-9  # a slope this far below the objective's at the start is taken for none
_DECADES = 60  # of τ, should rounding not end the path sooner


@dataclass(frozen=True)
class Leash:
    """It holds as many leading coordinates of x as the anchor has."""

    anchor: Array
    length: float

    def stretch(self, x: Array) -> Array:
        """(x − anchor)/R."""
        return (x[: len(self.anchor)] - self.anchor) / self.length

    def cost(self, y: Array) -> float:
        """What the leash adds to m, in the gap to y."""
        return float(self.stretch(y).dot(self.stretch(y))) / 4

    def is_taut(self, x: Array, m: int) -> bool:
        return bool(np.linalg.norm(self.stretch(x)) > _TAUT * math.sqrt(m + 1))

    def holds(self, before: Array, x: Array, m: int) -> bool:
        """Whether x has come to rest, given where it was at a tenth of its τ."""
        was, now = (float(np.linalg.norm(self.stretch(point))) for point in (before, x))
        return now <= 1.2 * was + 0.1 and not self.is_taut(x, m)

    def ever_longer(self) -> Iterator["Leash"]:
        return (replace(self, length=self.length * 30.0**k) for k in range(11))

    def on(self, centring: Centring) -> Centring:
        held = np.arange(len(self.anchor))

        def value(constraints: Constraints, x: Array) -> float:
            stretch = self.stretch(x)
            return LOG.value(constraints, x) + float(stretch.dot(stretch)) / 2

        def derivatives(constraints: Constraints, x: Array) -> Derivatives:
            B = LOG.derivatives(constraints, x)
            B.gradient[held] += self.stretch(x) / self.length
            B.H[held, held] += 1 / self.length / self.length
            return B

        return replace(
            centring, barrier_value=value, barrier_derivatives=derivatives, is_curved=True
        )


def leash_that_holds(centring: Centring, x: Array, error: ConvergenceError) -> tuple[Leash, Array]:
    """A leash on which x comes to rest, and where it does. `error` is why one is needed.

    The leash's pull on x*(τ) is the slope at which f would go on falling without it. At rest the
    pull fades like 1/τ. If f is unbounded below it does not, and every leash ends up taut.
    """
    m, slope = len(centring.constraints), float(np.linalg.norm(centring.gradient(x))) or 1.0
    iterates, taut_pull = [x], math.inf
    for leash in Leash(x, max(float(np.linalg.norm(x)), 1.0)).ever_longer():
        taus = (10.0**k / (slope * leash.length) for k in range(_DECADES))
        pull = math.inf
        try:
            with suppress(LostInRounding):
                for tau, x in leash.on(centring).follow(iterates[-1], taus):
                    iterates.append(x)
                    pull = float(np.linalg.norm(leash.stretch(x))) / (tau * leash.length)
                    if leash.is_taut(x, m):
                        break
        except ConvergenceError:
            raise error from None
        if pull < math.inf and not leash.holds(iterates[-2], x, m):
            taut_pull = min(taut_pull, pull)
        elif pull <= min(_LEVEL * slope, taut_pull / 10):
            return leash, x
        else:
            break
    if taut_pull < math.inf:
        error = failure(x, "the problem is unbounded below, or its infimum is not attained")
        error.iterates = np.array(iterates)
    raise error from None

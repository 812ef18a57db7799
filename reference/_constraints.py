"""The constraints g_j(x) ≤ 0 as one vector function, with the linear ones in one matrix."""

from collections.abc import Iterable, Sequence

import numpy as np

from reference._inputs import Array
from reference.smooth import Triple, as_affine, as_triple, checked_derivative, checked_value


def as_constraints(constraints: Iterable[Triple]) -> list[Triple]:
    if not isinstance(constraints, Iterable):
        raise ValueError("constraints must be a list of (value, gradient, hessian) triples")
    return [as_triple(f"constraint {j}", g) for j, g in enumerate(constraints)]


class Constraints:
    """Row j of `G` and `constants` is constraint j if that is a `linear(...)`.

    The `others` are called one by one, and until then their rows say −1 ≤ 0.
    """

    def __init__(self, triples: Sequence[Triple], d: int) -> None:
        self.triples = triples
        self.G, self.constants = np.zeros((len(triples), d)), -np.ones(len(triples))
        self.others: dict[int, Triple] = {}
        for j, g in enumerate(triples):
            if (affine := as_affine(g)) is None:
                self.others[j] = g
            else:
                self.G[j] = checked_derivative("a constraint's gradient", affine.c, (d,))
                self.constants[j] = affine.constant

    def __len__(self) -> int:
        return len(self.triples)

    def values(self, x: Array) -> Array:
        values: Array = self.G.dot(x) + self.constants
        for j, (g, _, _) in self.others.items():
            values[j] = checked_value("a constraint", g(x))
        return values

    def slacks_inside(self, x: Array) -> Array | None:
        """−g(x), or None at the first constraint that fails: the next may be undefined there."""
        values: Array = self.G.dot(x) + self.constants
        if not ((values < 0) & (values > -np.inf)).all():
            return None
        for j, (g, _, _) in self.others.items():
            values[j] = checked_value("a constraint", g(x))
            if values[j] >= 0:
                return None
        return -values

    def gradients(self, x: Array) -> Array:
        G = self.G.copy() if self.others else self.G
        for j, (_, gradient, _) in self.others.items():
            G[j] = checked_derivative("a constraint's gradient", gradient(x), x.shape)
        return G

    def weighted_hessian(self, x: Array, weights: Array) -> Array:
        """Σ weights_j ∇²g_j(x)."""
        H = np.zeros(x.shape * 2)
        for j, (_, _, hessian) in self.others.items():
            curvature = checked_derivative("a constraint's Hessian", hessian(x), H.shape)
            if np.count_nonzero(curvature):
                H += weights[j] * curvature
        return H

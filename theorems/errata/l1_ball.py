"""Errata in the projection onto the l1 ball."""

from sympy import Interval, Lambda, Matrix

from theorems.errata.comparison import compare, require
from theorems.errata.erratum import Counterexample, Counterexamples, Kind, erratum
from theorems.errata.line import minimiser, x
from theorems.errata.values import Value, given, tex
from theorems.notes import CHAPTER_4


@erratum(
    "Flipping a sign need not get strictly closer",
    kind=Kind.STEP,
    claim="fact_4_7_i",
    notes=[CHAPTER_4("proof of Fact 4.7(i)")],
    printed=r"If $x_i < 0$, flipping its sign gives a better point.",
    corrected=r"If $x_i < 0$, setting it to $0$ gives a strictly better point.",
)
def erratum_sign_flip_tie() -> Counterexamples:
    """The notes' inequality, with ≤, is right, but it is a tie when vᵢ = 0, and a tie is no
    contradiction by itself. Set the coordinate to 0, or add that the projection is unique.
    """
    v, point = Matrix([2, 0]), Matrix([1, -1]) / 2
    require("x is in the unit ball", point.norm(1), "<=", 1)
    flipped, zeroed = Matrix([point[0], -point[1]]), Matrix([point[0], 0])
    before = _squared_distance(point, v)
    yield Counterexample(
        given(v=v, x=point),
        printed=compare("‖x − v‖² falls on flipping", _squared_distance(flipped, v), "<", before),
        corrected=compare("‖x − v‖² falls on zeroing", _squared_distance(zeroed, v), "<", before),
    )


@erratum(
    "The best candidate is the nearest, not the farthest",
    kind=Kind.MISPRINT,
    claim="lemma_4_11",
    notes=[CHAPTER_4("the remark on sorting, after Lemma 4.11")],
    printed=r"Compare the candidates for the maximum of $\|x^*(p) - v\|^2$.",
    corrected=r"Compare them for the minimum, over the $p$ with $v_p > \Theta_p$.",
)
def erratum_nearest_candidate() -> Counterexamples:
    """One word is off, perhaps in anticipation of Lemma 4.12, which rightly takes the maximum p.
    That is the candidate at the minimum distance.
    """
    v = Matrix([1, 1])
    candidates = []
    for p in range(1, len(v) + 1):
        theta = (sum(v[:p]) - 1) / p
        if v[p - 1] > theta:
            candidates.append(Matrix([v[i] - theta if i < p else 0 for i in range(len(v))]))
    candidates.sort(key=lambda candidate: _squared_distance(candidate, v))

    simplex = Matrix([x, 1 - x])  # for x in [0, 1]
    best = minimiser(Lambda(x, _squared_distance(simplex, v)), Interval(0, 1))
    projection = simplex.subs(x, best)
    yield Counterexample(
        given(f"The candidates are ${'$ and $'.join(map(tex, candidates))}$.", v=v),
        printed=compare("the farthest is the projection", candidates[-1], "==", projection),
        corrected=compare("the nearest is the projection", candidates[0], "==", projection),
    )


def _squared_distance(a: Matrix, b: Matrix) -> Value:
    return (a - b).dot(a - b)

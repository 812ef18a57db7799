"""The manual's worked example is true, and so is the one of the first release, with its imports."""

import re
from pathlib import Path

from theorems.checks import evidence_for
from theorems.claim import Origin, claim
from theorems.claims.projections import fact_4_1_i
from theorems.evidence import PROFILES
from theorems.implementation import Implementation
from theorems.proof.base.sets import C, P, projection_is_inside, y
from theorems.proof.base.vectors import w
from theorems.proof.kernel import verify
from theorems.proof.lemmas import telescope
from theorems.proof.steps import calc, have, qed
from theorems.proof.terms import HALF, Sum, forall, sq
from theorems.settings.descent import T, r, t
from theorems.settings.projections import any_set

PAGE = Path(__file__).parents[2] / "docs" / "adding-a-claim.md"


def test_the_worked_examples_are_proved():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.S):
        exec(code, names)
    for name in ("firmly_nonexpansive", "lower_is_downhill"):
        found = evidence_for(names[name], Implementation(), PROFILES["default"])
        assert (found.status, found.failure) == ("proved", "")


def test_explicit_arguments_and_weights_still_work():
    @claim("Firm", given=any_set, origin=Origin.OURS)
    def firm():
        p, q = P(C, y), P(C, w)
        at_p = fact_4_1_i(C, y, projection_is_inside(C, w))
        at_q = fact_4_1_i(C, w, projection_is_inside(C, y))
        halved = calc(sq(p - q) / 2).le((p - q) @ (y - w) / 2, by=[HALF * at_p, HALF * at_q])
        return qed(forall(C, y, w, halved.prop), halved)

    assert firm.status == "proved"
    line = have(Sum(t < T, r(t) - r(t + 1)) == r(0) - r(T), by=telescope(r, t, T))
    assert verify(line.prop, line) == ()

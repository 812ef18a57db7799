"""Each covered claim's own proof, printed as LaTeX and read back."""

import re
from random import Random

import pytest

from theorems.catalogue import claims
from theorems.proof.refute import counterexample
from theorems.written import check, own_proof, why_not_covered
from theorems.written.library import conclusions
from theorems.written.reader.document import read
from theorems.written.vocabulary import vocabulary

pytestmark = pytest.mark.slow
COVERED = [name for name, claim in claims().items() if not why_not_covered(claim)]
# A sign between two terms, or a 2 that is a factor.
CHANGES = {" + ": " - ", " - ": " + ", "{2 ": "{3 ", "}{2}": "}{3}", " 2 ": " 3 "}


def test_the_chapters_on_projections_and_descent_are_covered():
    assert {"fact_4_1_i", "lemma_4_4", "subgradient_rate", "anytime_regret"} <= set(COVERED)


@pytest.mark.parametrize("name", COVERED)
def test_its_own_proof_is_proved(name):
    report = check(own_proof(claims()[name]), claims()[name])
    assert report.proved, report.as_text()


@pytest.mark.parametrize("name", COVERED)
def test_a_changed_line_is_accepted_only_if_it_is_still_true(name):
    claim = claims()[name]
    rows = own_proof(claim).split("\n")
    places = [
        (n, found)
        for n, row in enumerate(rows)
        if "&" in row
        for found in re.finditer("|".join(map(re.escape, CHANGES)), row.partition("&&")[0])
    ]
    n, found = Random(name).choice(places)
    rows[n] = rows[n][: found.start()] + CHANGES[found[0]] + rows[n][found.end() :]
    text = "\n".join(rows[: n + 1]).removesuffix(r"\\") + "\n\\end{align*}"
    entry, step = read(text, vocabulary(claim)).entries[-1], check(text, claim).steps[-1]
    assert step.last_line == n + 1
    if step.verdict == "follows":
        given = [h.prop for h in claim.given.hypotheses]
        given += [premise for _, own in conclusions(claim.statement) for premise in own]
        given += map(vocabulary(claim).inside, entry.members)
        assert not all(counterexample(prop, given) for prop in entry.readings), step

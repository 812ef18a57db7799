"""The one public import, and its page."""

import re
from pathlib import Path

from theorems import language
from theorems.language import (
    Fraction,
    X,
    convex_combination,
    member,
    result,
    t,
    try_step,
    u,
    w,
)

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")


def test_the_page_lists_exactly_the_names_that_a_star_imports():
    rows = [row for row in PAGE.splitlines() if row.startswith("|")]
    imported = {}
    exec("from theorems.language import *", imported)
    listed = {name for row in rows for name in re.findall(r"`@?(\w+)", row)}
    assert listed == set(imported) - {"__builtins__"}


def test_any_claim_can_be_cited_by_id_or_number():
    assert result("4.3") is language.lemma_4_3
    assert result("anytime_bound").given is language.subgradient.anytime


def test_a_set_is_convex_but_no_more():
    members, share = [member(u, X), member(w, X)], 2 / (t + 2)
    halfway = convex_combination(X, u, w, Fraction(1, 2))
    assert try_step(member((u + w) / 2, X), by=halfway, given=members)
    assert try_step(member(u + share * (w - u), X), convex_combination(X, u, w, share), members)
    beyond = try_step(member(2 * w - u, X), convex_combination(X, u, w, 2), members)
    assert str(beyond).startswith("false: ")

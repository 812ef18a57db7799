"""The manual says what the code holds."""

import inspect
import re
from pathlib import Path

import pytest

from docs.generate import PAGES
from theorems.catalogue import claims, errata

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    stored = (ROOT / "docs" / name).read_text(encoding="utf-8")
    assert stored == PAGES[name](), "run: python -m docs.generate"


def test_the_readme_shows_a_real_claim_and_true_counts():
    assert inspect.getsource(claims()["lemma_4_3"].function) in README
    proved = sum(claim.status == "proved" for claim in claims().values())
    assert f"{len(claims())} claims, {proved} of them proved, and {len(errata())} errata" in README


def test_links_lead_somewhere_and_the_readme_reaches_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    assert not [page.name for page in pages if f"(docs/{page.name})" not in README]


def test_the_coverage_page_names_real_claims():
    named = re.findall(
        r"`([a-z0-9]+(?:_[a-z0-9]+)+)`", (ROOT / "docs/coverage.md").read_text("utf-8")
    )
    assert named
    assert set(named) <= {*claims(), *errata()}

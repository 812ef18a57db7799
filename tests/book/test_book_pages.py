"""The pages say what the claims say and what the run found."""

import html
import re
import shlex
from dataclasses import replace

import pytest

from theorems import catalogue, display
from theorems.book import graph, pages
from theorems.book.contents import contents
from theorems.book.run import run_suite
from theorems.claim import Origin
from theorems.errata.slips import SLIPS
from theorems.evidence import Profile
from theorems.implementation import Implementation
from theorems.proof.blocks import Standing
from theorems.proof.steps import have, qed
from theorems.proof.terms import term

CLAIMS = catalogue.claims()


def between(page, start, end):
    return page.split(start, 1)[1].split(end, 1)[0]


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def test_the_command_names_what_failed_and_draws_no_progress_bar_in_a_log(book):
    assert book.code == 1
    assert "Checking claims" not in book.err
    assert "lemma_4_12" in book.out
    assert str(book.folder / "index.html") in book.out
    written = {path.name for path in book.folder.iterdir()} - {".theorems-book.json"}
    assert written == set(pages.file_names(contents()))


def test_each_status_is_that_of_the_run(book):
    listing = between(book.page("index"), "<h2>Contents", 'id="graph"')
    listed = dict(re.findall(r'href="(\w+)\.html">.*?class="status (\w+)"', listing))
    assert list(listed) == list(CLAIMS)
    assert set(listed.values()) == {"proved", "tested", "failed"}
    for name, claim in CLAIMS.items():
        expected = "failed" if book.run.evidence[name].failure else claim.status
        header = between(book.page(name), "<header>", "</header>")
        assert listed[name] == expected
        assert f'class="status {expected}"' in header
        assert ('class="origin"' in header) == (claim.origin is not Origin.NOTES)


def test_a_failed_claim_shows_its_report_and_no_evidence_for_it(book):
    page, failure = book.page("simplex_exchange"), book.run.evidence["simplex_exchange"].failure
    assert html.unescape(between(page, "<pre>", "</pre>")) == failure
    (number,) = re.findall(r'id="line-(\d+)" class="[^"]*broken', page)
    assert f"line {number}\n" in failure
    assert "It held" not in page
    assert "simplex_exchange.html" in between(book.page("index"), '"failure"', "</section>")


def test_a_claim_that_the_wrong_function_does_not_touch_reports_its_own_evidence(book):
    found, shown = book.run.evidence["lemma_4_4"], words(book.page("lemma_4_4"))
    assert not found.failure
    assert f"all {found.checked} that met" in shown
    assert f"Confirmed {found.confirmed} with" in shown
    assert "reached 50% of the bound" in shown
    assert "pytest theorems/claims/smooth.py::lemma_4_4" in shown
    assert "def lemma_4_4() -> Proof:" in shown
    assert "--impl" not in shown


def test_a_file_name_stays_text(book):
    assert "<b>" not in book.page("index") + book.page("lemma_4_12")
    command = words(between(book.page("lemma_4_12"), '<pre class="command">', "</pre>"))
    assert shlex.split(command)[-1] == f"--impl={book.impl}"


def test_every_line_is_shown_and_links_to_each_thing_it_cites(book):
    for name, claim in CLAIMS.items():
        page = book.page(name)
        for line, step in zip(claim.lines, display.steps(claim), strict=True):
            row = between(page, f'id="line-{line.number}"', "</ul>")
            links = set(re.findall(r'<li><a href="([^"]+)"', row))
            # Beside what the line cites, the constants' values that the search supplied.
            # A block's supposition heads the block, and is cited only where it comes in.
            written = (r for r in line.reasons if not isinstance(r.source, Standing))
            reasons = (*written, *(citation.reason for citation in step.citations))
            assert len(links) == len({reason.name for reason in reasons}), (name, line.number)
            assert {f"{r.claim}.html" for r in line.reasons if r.claim} <= links
            assert {f"#line-{r.line}" for r in line.reasons if r.line} <= links


def test_an_assumption_is_named(book):
    assert "on trust" in between(book.page("backtracking_stops"), 'id="assumes"', "</dd>")
    assert "Nothing beyond" in between(book.page("lemma_4_3"), 'id="assumes"', "</dd>")


def test_errata_show_their_counterexamples_here_and_beside_their_claim(book):
    assert book.page("errata").count('class="slip"') == len(SLIPS)
    for name, erratum in catalogue.errata().items():
        examples = book.run.counterexamples[name]
        omitted = sum(example.corrected.is_hypothesis for example in examples)
        for page in ("errata", erratum.claim):
            card = between(book.page(page), f'id="{name}"', "</article>")
            assert card.count("Omitted hypothesis") == omitted
            assert card.count("truth false") == len(examples) + omitted
            assert card.count("truth true") == len(examples) - omitted


def test_refused_proofs_and_unconfirmed_errata_are_shown_as_failed(monkeypatch):
    def false_step():
        """One is <i>small</i>."""
        return qed(term(1) <= 0, have(term(1) <= 0))

    def unfinished():
        return qed(term(1) <= 0)

    claims = {
        f.__name__: replace(CLAIMS["fact_4_1_i"], function=f) for f in (false_step, unfinished)
    }
    erratum = replace(
        catalogue.errata()["erratum_sign_flip_tie"], claim="false_step", function=lambda: iter(())
    )
    chapter = catalogue.Chapter("broken", "Broken", "", tuple(claims.values()))
    monkeypatch.setattr(catalogue, "claims", lambda: claims)
    monkeypatch.setattr(catalogue, "chapters", lambda: (chapter,))
    monkeypatch.setattr(catalogue, "errata", lambda: {erratum.id: erratum})
    monkeypatch.setattr(pages, "PICTURES", ())
    run = run_suite(Implementation(), "default", Profile(3, 0, shrink=False), contents())
    files = {name: content.decode(errors="replace") for name, content in pages.render(run).items()}
    assert run.failures == [*claims, erratum.id]
    for name in claims:
        assert "Refused the proof" in files[f"{name}.html"]
        assert "status proved" not in files[f"{name}.html"]
        assert "∎" not in files[f"{name}.html"]
    assert "<i>" not in files["false_step.html"]
    assert "gives no counterexample" in files["errata.html"]


@pytest.mark.parametrize(
    "cites",
    [
        {name: claim.cites for name, claim in CLAIMS.items()},
        {"late": ["early"], "alone": [], "early": [], "both": ["late", "early"]},
    ],
    ids=["the suite", "out of order"],
)
def test_the_graph_has_every_citation_and_no_track_runs_through_a_stranger(cites):
    drawn = graph.layout(cites)
    assert {(a.id, b.id) for a, b in drawn.edges} == {(a, b) for b in cites for a in cites[b]}
    for cited, citing in drawn.edges:
        assert cited.row < citing.row
        assert cited.track < citing.track
        for stop in drawn.stops.values():
            if cited.row < stop.row <= citing.row:
                assert stop.track != cited.track < stop.indent

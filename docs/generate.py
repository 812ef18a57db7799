"""Writes the pages that list what the code holds. Run `python -m docs.generate`."""

import re
from pathlib import Path

from theorems.catalogue import chapters, claims, errata
from theorems.claim import Origin
from theorems.errata.slips import SLIPS
from theorems.notes import ALL_NOTES
from theorems.proof.base import reals, sets, vectors
from theorems.proof.facts import Fact, leaves
from theorems.proof.printing import text
from theorems.proof.restating import restatement

GENERATED = "<!-- Written by `python -m docs.generate`. Edit the code, not this page. -->"


def words(prose):
    return re.sub(r"([|*_<\[])", r"\\\1", str(prose))


def code(formula):
    return "`" + formula.replace("|", r"\|") + "`"


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def places(entry):
    return words("; ".join(map(str, entry.notes)))


def page(title, *blocks):
    return "\n\n".join([f"# {title}", GENERATED, *blocks]) + "\n"


def claims_page():
    def row(claim):
        origin = "" if claim.origin is Origin.NOTES else f"*{claim.origin.value}*"
        status = "; assumes that ".join([claim.status, *map(words, claim.assumes)])
        if remark := restatement(claim.proof.fact, claim.given.hypotheses):
            status += f"; {words(remark)}"
        return [code(claim.id), words(claim.heading), status, f"{places(claim)} {origin}".strip()]

    sections = [
        f"## {chapter.title}\n\n"
        + table(["Id", "Claim", "Status", "Where it stands"], map(row, chapter.claims))
        for chapter in chapters()
    ]
    notes = table(["Notes", "Subject"], ([n.name, n.subject] for n in ALL_NOTES))
    introduction = (
        "`theorems show ID` prints a claim's hypotheses, statement and proof. "
        "[What is not checked](coverage.md) lists the rest of the notes."
    )
    return page("The claims", introduction, notes, *sections)


def errata_page():
    groups, doubtful = {}, []
    for erratum in errata().values():
        row = [code(erratum.id), words(erratum.title), code(erratum.claim), places(erratum)]
        if caveat := erratum.caveat:
            doubtful.append([*row, words(f"{caveat.rests_on.capitalize()}. {caveat.reason}")])
        else:
            groups.setdefault(erratum.kind, []).append(row)
    sections = [
        f"## {kind.value.capitalize()}\n\n" + table(["Id", "Erratum", "Claim", "Where"], rows)
        for kind, rows in groups.items()
    ]
    sections += [
        "## Resting on a transcription or on one reading",
        "The counterexample is exact, but the fault may not be the author's.",
        table(["Id", "Erratum", "Claim", "Where", "Rests on"], doubtful),
    ]
    introduction = (
        "Each erratum is a test that evaluates the printed form on an exact counterexample; "
        "`theorems show ID` prints it. The counterexamples are computed. "
        "The sorting into kinds, and the table of slips, are model-labelled."
    )
    slips = table(["Where", "Printed", "Meant"], ([*map(words, slip)] for slip in SLIPS))
    return page("Errata", introduction, *sections, "## Slips of notation", slips)


def base_page():
    facts = {}
    declared = (v for module in (reals, vectors, sets) for v in vars(module).values())
    used = leaves(*(claim.derivation for claim in claims().values()))
    for fact in (*used, *(v for v in declared if isinstance(v, Fact))):
        if fact.rule == "base":
            facts.setdefault(fact.why, {})[text(fact.prop)] = None
    rows = ([words(name), "<br>".join(map(code, forms))] for name, forms in sorted(facts.items()))
    introduction = (
        "Every fact that is taken without proof; a schema, in each form that the suite uses. "
        "They are declared in `theorems/proof/base/`. A vector with no stated space is in ℝ^d. "
        "Which set Ω is, and that a function is differentiable, are hypotheses of a claim."
    )
    return page("The trusted base", introduction, table(["Name", "Statement"], rows))


PAGES = {"claims.md": claims_page, "errata.md": errata_page, "base.md": base_page}

if __name__ == "__main__":
    for name, write in PAGES.items():
        Path(__file__).with_name(name).write_text(write(), encoding="utf-8")

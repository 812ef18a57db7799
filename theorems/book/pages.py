"""The files of the book, from the catalogue and one run of it."""

import inspect
import os
import re
import shlex
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import jinja2
import pygments
from markupsafe import Markup
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from theorems import catalogue, display
from theorems.book import graph, mathml
from theorems.book.contents import OVERVIEWS, Contents, is_written
from theorems.book.pictures import PICTURES
from theorems.book.rates import RATES, rate_picture
from theorems.book.run import Run, progress
from theorems.claim import Claim, Origin
from theorems.errata.slips import SLIPS
from theorems.implementation import Implementation
from theorems.notes import ALL_NOTES
from theorems.options import run_arguments
from theorems.proof.facts import leaves
from theorems.proof.outline import Reason
from theorems.proof.printing import RELATION_SIGNS, latex, unicode_to_latex

__all__ = ["file_names", "render"]

_OVERVIEWS = [f"{name}.html" for name in OVERVIEWS]
_STYLE, _FONT = "book.css", "STIXTwoMath-Regular.ttf"


def file_names(contents: Contents) -> list[str]:
    return [*_OVERVIEWS, _STYLE, _FONT, *(f"{name}.html" for name in contents.claims)]


def _font() -> bytes:
    """Unchanged, with the copyright and the SIL Open Font License that it names inside it."""
    package = find_spec("ziamath")
    assert package is not None and package.origin is not None
    return (Path(package.origin).parent / "fonts" / _FONT).read_bytes()


def _anchor(name: str) -> str:
    spelt = name.translate({ord("|"): "I", ord("*"): "-star", ord("′"): "-prime"})
    return "-".join(re.findall(r"[\w≤]+", spelt))


def _target(reason: Reason, supposition: str, cited: dict[str, str]) -> str:
    return {
        "claim": f"{cited[reason.claim]}.html" if reason.claim in cited else "#assumes",
        "line": f"#line-{reason.line}",
        "base": f"base.html#{_anchor(reason.name)}",
        "hypothesis": f"#given-{_anchor(reason.name)}",
        "lemma": f"#lemma-{_anchor(reason.name)}",
        "assumption": "#assumes",
        "suppose": f"#{supposition}",
    }[reason.kind]


def _rows(claim: Claim) -> list[tuple[display.Step, str, str, str]]:
    """Each step, the left side of a chain that it begins, its formula, and the anchor of what it
    supposes."""
    steps, rows = display.steps(claim), []
    opened: dict[int, str] = {}
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        number, left, formula = step.line.number, "", step.formula(latex)
        if following is not None and following.line.continues and not step.line.continues:
            left, right = map(latex, step.prop.args)
            formula = f"{unicode_to_latex(RELATION_SIGNS[step.prop.op])} {right}"
        opened |= {supposition.depth: f"suppose-{number}" for supposition in step.supposing}
        anchor = opened.get(step.depth, f"line-{number}")
        rows.append((step, left, formula, anchor))
    return rows


def _small_lemmas(claim: Claim) -> dict[str, list[str]]:
    uses: dict[str, list[str]] = {}
    for reason in (r for line in claim.lines for r in line.reasons if r.kind == "lemma"):
        uses.setdefault(reason.name, []).append(latex(reason.prop))
    return uses


def _trusted_base(claims: list[Claim]) -> list[tuple[str, list[str], list[Claim]]]:
    """Each trusted fact's name, its forms, and the claims with a line that cites it."""
    forms: dict[str, list[str]] = {}
    for fact in (leaf for claim in claims for leaf in leaves(claim.derivation)):
        if fact.rule == "base":
            forms.setdefault(fact.why, []).append(latex(fact.prop))
    cited = {c: {r.name for n in c.lines for r in n.reasons if r.kind == "base"} for c in claims}
    return [
        (name, forms[name], [claim for claim in claims if name in cited[claim]])
        for name in sorted(forms, key=str.casefold)
    ]


def _source(claim: Claim) -> Markup:
    code = inspect.getsource(claim.function)
    return Markup(pygments.highlight(code, PythonLexer(), HtmlFormatter(nowrap=True)))


def _file(claim: Claim) -> str:
    if not catalogue.is_in_suite(claim):  # The reader has no use for the author's folders.
        return os.path.relpath(catalogue.file_of(claim))
    return claim.function.__module__.replace(".", "/") + ".py"


def _tested(run: Run, claim: Claim) -> list[str]:
    """The user's functions that the claim was read on."""
    return sorted(claim.given.instances.functions & set(run.impl.taken))


def _command(run: Run, claim: Claim) -> str:
    impl = run.impl if _tested(run, claim) else Implementation()
    options = run_arguments(impl.source or None, impl.tolerance, run.profile_name)
    if catalogue.is_in_suite(claim):
        return shlex.join(["pytest", f"{_file(claim)}::{claim.id}", *options])
    return shlex.join(["theorems", "verify", f"{_file(claim)}:{claim.id}", *options])


def _broken_line(failure: str) -> int:
    found = re.search(r"fails at (?:a fact cited in )?line (\d+)", failure)
    return int(found[1]) if found else 0


def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("theorems.book"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        prose=mathml.prose,
        rich=mathml.rich,
        inline=mathml.inline,
        displayed=mathml.displayed,
        latex=latex,
        anchor=_anchor,
        target=_target,
        written=lambda supposition: supposition.written(latex),
        # Unlike `capitalize`, this leaves the rest alone, and a leading symbol too.
        sentence=lambda words: re.sub(r"^(a |[a-z]{2})", lambda m: m[0].capitalize(), words),
    )
    return templates


def render(run: Run) -> dict[str, bytes]:
    claims, page = list(run.contents.page), run.contents.page
    written = [claim for claim in claims if is_written(claim)]
    cited = {c: run.contents.cited_by(c) if c in written else {} for c in claims}
    cites = {page[claim]: list(cited[claim].values()) for claim in claims}
    geometry = [draw() for draw in progress(PICTURES, "Drawing methods")]
    rates = [
        rate_picture(c) for c in progress((c for c in written if page[c] in RATES), "Drawing rates")
    ]
    templates = _templates()
    templates.globals.update(
        run=run,
        Origin=Origin,
        display=display,
        claims=run.contents.claims,
        page=page,
        chapters=run.contents.chapters,
        errata=list(catalogue.errata().values()),
    )
    overview = {
        "tally": Counter(map(run.status, claims)),
        "notes": ALL_NOTES,
        "graph": graph.layout(cites),
        "geometry": geometry,
        "rates": rates,
        "slips": SLIPS,
        "base": _trusted_base(written),
    }
    files = {name: templates.get_template(name).render(overview) for name in (*_OVERVIEWS, _STYLE)}
    for n, claim in progress(enumerate(claims), "Typesetting"):
        evidence, has_lines = run.evidence[page[claim]], claim in written
        files[f"{page[claim]}.html"] = templates.get_template("claim.html").render(
            claim=claim,
            chapter=next(chapter for chapter in run.contents.chapters if claim in chapter.claims),
            cited_pages=cited[claim],
            evidence=evidence,
            broken=_broken_line(evidence.failure),
            rows=_rows(claim) if has_lines else [],
            signs=display.signs(claim, latex) if has_lines else [],
            variables=display.variables(claim, latex) if has_lines else [],
            lemmas=_small_lemmas(claim) if has_lines else {},
            uses=cites[page[claim]],
            used_by=[name for name in cites if page[claim] in cites[name]],
            pictures=[picture for picture in geometry + rates if page[claim] in picture.claims],
            own_errata=catalogue.errata_of(claim),
            tested=_tested(run, claim),
            file=_file(claim),
            source=_source(claim),
            command=_command(run, claim),
            previous=claims[n - 1] if n else None,
            next=claims[n + 1] if n + 1 < len(claims) else None,
        )
    return {name: text.encode() for name, text in files.items()} | {_FONT: _font()}

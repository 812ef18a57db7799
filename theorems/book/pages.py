"""The files of the book, from the catalogue and one run of it."""

import inspect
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
from theorems.book.pictures import PICTURES
from theorems.book.rates import RATES, rate_picture
from theorems.book.run import Run, progress
from theorems.claim import Claim, Origin
from theorems.errata.slips import SLIPS
from theorems.notes import ALL_NOTES
from theorems.proof.facts import leaves
from theorems.proof.outline import Line, Reason
from theorems.proof.printing import RELATION_SIGNS, latex, unicode_to_latex
from theorems.proof.terms import ProofError

__all__ = ["file_names", "render"]

_OVERVIEWS = ("index.html", "pictures.html", "errata.html", "base.html")
_STYLE, _FONT = "book.css", "STIXTwoMath-Regular.ttf"


def file_names() -> list[str]:
    return [*_OVERVIEWS, _STYLE, _FONT, *(f"{name}.html" for name in catalogue.claims())]


def _font() -> bytes:
    """Unchanged, with the copyright and the SIL Open Font License that it names inside it."""
    package = find_spec("ziamath")
    assert package is not None and package.origin is not None
    return (Path(package.origin).parent / "fonts" / _FONT).read_bytes()


def _anchor(name: str) -> str:
    return "-".join(re.findall(r"[\w*|≤]+", name)).replace("|", "I").replace("*", "-star")


def _target(reason: Reason, supposition: str) -> str:
    return {
        "claim": f"{reason.claim}.html",
        "line": f"#line-{reason.line}",
        "base": f"base.html#{_anchor(reason.name)}",
        "hypothesis": f"#given-{_anchor(reason.name)}",
        "lemma": f"#lemma-{_anchor(reason.name)}",
        "assumption": "#assumes",
        "suppose": f"#{supposition}",
    }[reason.kind]


def _is_written(claim: Claim) -> bool:
    """A proof that is refused while it is being built has no lines to show."""
    try:
        return bool(claim.lines)
    except ProofError:
        return False


def _rows(claim: Claim) -> list[tuple[Line, str, str]]:
    """Each line, the left side of a chain that it begins, and its formula."""
    rows = []
    for line, following in zip(claim.lines, [*claim.lines[1:], None], strict=True):
        prop = line.fact.prop
        if following is not None and following.continues and not line.continues:
            left, right = map(latex, prop.args)
            rows.append((line, left, f"{unicode_to_latex(RELATION_SIGNS[prop.op])} {right}"))
        else:
            rows.append((line, "", display.written_line(line, latex)))
    return rows


def _small_lemmas(claim: Claim) -> dict[str, list[str]]:
    uses: dict[str, list[str]] = {}
    for reason in (r for line in claim.lines for r in line.reasons if r.kind == "lemma"):
        uses.setdefault(reason.name, []).append(latex(reason.prop))
    return uses


def _trusted_base(claims: list[Claim]) -> list[tuple[str, list[str], list[Claim]]]:
    """Each trusted fact's name, its forms, and the claims with a line that cites it."""
    forms: dict[str, list[str]] = {}
    for fact in (leaf for claim in claims for leaf in leaves(claim.proof.fact)):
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
    return claim.function.__module__.replace(".", "/") + ".py"


def _tested(run: Run, claim: Claim) -> list[str]:
    """The user's functions that the claim was read on."""
    return sorted(claim.given.instances.functions & set(run.impl.taken))


def _command(run: Run, claim: Claim) -> str:
    words = ["pytest", f"{_file(claim)}::{claim.id}"]
    words += [f"--impl={run.impl.source}"] if _tested(run, claim) else []
    words += [f"--profile={run.profile_name}"] if run.profile_name != "default" else []
    return shlex.join(words)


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
        distinct_reasons=lambda line: {(r.name, id(r.weight)): r for r in line.reasons}.values(),
        premises=lambda props: display.premises(props, latex),
        # Unlike `capitalize`, this leaves the rest alone, and a leading symbol too.
        sentence=lambda words: re.sub(r"^(a |[a-z]{2})", lambda m: m[0].capitalize(), words),
    )
    return templates


def render(run: Run) -> dict[str, bytes]:
    claims = list(catalogue.claims().values())
    written = [claim for claim in claims if _is_written(claim)]
    cites = {claim.id: claim.cites if claim in written else [] for claim in claims}
    geometry = [draw() for draw in progress(PICTURES, "Drawing methods")]
    rates = [
        rate_picture(c) for c in progress((c for c in written if c.id in RATES), "Drawing rates")
    ]
    templates = _templates()
    templates.globals.update(
        run=run,
        Origin=Origin,
        display=display,
        claims=catalogue.claims(),
        chapters=catalogue.chapters(),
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
        evidence, is_written = run.evidence[claim.id], claim in written
        files[f"{claim.id}.html"] = templates.get_template("claim.html").render(
            claim=claim,
            chapter=next(chapter for chapter in catalogue.chapters() if claim in chapter.claims),
            evidence=evidence,
            broken=_broken_line(evidence.failure),
            rows=_rows(claim) if is_written else [],
            signs=display.signs(claim, latex) if is_written else [],
            lemmas=_small_lemmas(claim) if is_written else {},
            uses=cites[claim.id],
            used_by=[name for name in cites if claim.id in cites[name]],
            pictures=[picture for picture in geometry + rates if claim.id in picture.claims],
            own_errata=catalogue.errata_of(claim),
            tested=_tested(run, claim),
            file=_file(claim),
            source=_source(claim),
            command=_command(run, claim),
            previous=claims[n - 1] if n else None,
            next=claims[n + 1] if n + 1 < len(claims) else None,
        )
    return {name: page.encode() for name, page in files.items()} | {_FONT: _font()}

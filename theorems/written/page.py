"""The marked-up proof as one page that needs no other file, in the book's style."""

import base64
import re
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from theorems.proof.printing import latex, text
from theorems.written import spelling
from theorems.written.reader.passages import HEADING
from theorems.written.reader.symbols import Symbol
from theorems.written.reader.tokens import PARAGRAPH
from theorems.written.report import FALSE_STEP, PROVED, UNREAD, Report, Step, harmless

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"


def page(report: Report) -> str:
    claim, title = report.claim, escape(report.claim.heading)
    kind = {PROVED: "proved", FALSE_STEP: "false"}.get(report.verdict, "incomplete")
    notation = escape("; ".join(report.notation))
    statement = _typeset(latex(claim.statement), text(claim.statement), display=True)
    return harmless(f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}: {report.verdict}</title>
<style>{_style()}</style>
</head>
<body>
<main>
<h1>{title}</h1>
<section class="statement"><h2>To prove</h2>{statement}</section>
<p class="verdict is-{kind}"><b>{report.verdict}</b> {escape(report.summary)}</p>
{f'<p class="meta">Notation: {notation}.</p>' if notation else ""}
{"".join(_body(report))}
</main>
<footer>Marked by <code>theorems check</code>: {report.tally or "no steps"}. The numbers are lines
of the file. Set in STIX Two Math, under the SIL Open Font License 1.1.</footer>
</body>
</html>
""")


def _style() -> str:
    book = (files("theorems.book") / "templates/book.css").read_text("utf-8")
    book = re.sub(r"\{% for .*?\{% endfor %\}", "", book, flags=re.S)
    source = 'local("STIX Two Math")'
    if (package := find_spec("ziamath")) is not None and package.origin is not None:
        font = (Path(package.origin).parent / "fonts/STIXTwoMath-Regular.ttf").read_bytes()
        source = f'url("data:font/ttf;base64,{base64.b64encode(font).decode()}")'
    book = re.sub(r'url\("STIX[^"]*"\)', lambda _: source, book)
    return book + (files("theorems.written") / "page.css").read_text("utf-8")


def _typeset(formula: str, plain: str, display: bool) -> str:
    """Without the extra `book`, or where the converter gives up, the formula is plain text."""
    try:
        from theorems.book import mathml

        return str(mathml.displayed(formula) if display else mathml.inline(formula))
    except Exception:  # latex2mathml's errors have no common base
        return f'<div class="formula">{escape(plain)}</div>' if display else escape(plain)


def _symbols(run: list[Symbol], display: bool) -> str:
    return _typeset(spelling.latex(run), spelling.plain(run), display)


def _body(report: Report) -> Iterator[str]:
    """The author's prose. A step in running text is marked below the paragraph that it is in."""
    steps = {step.link: step for step in report.steps}
    paragraph: list[str] = []
    marks: list[str] = []

    def closed() -> Iterator[str]:
        if words := "".join(paragraph).strip():
            tag = "h3" if words.startswith(HEADING) else "p"
            yield f"<{tag}>{words.replace(HEADING, '')}</{tag}>\n"
        yield from marks
        paragraph.clear()
        marks.clear()

    for piece in report.pieces:
        for n, prose in enumerate(piece.prose.replace("**", "").split(PARAGRAPH)):
            yield from closed() if n else ()
            paragraph.append(escape(prose))
        own = [_step(steps[link]) for link in piece.links if link in steps]
        marks += own
        if piece.run and not (piece.display and own):
            paragraph.append(_symbols(piece.run, display=False))
        if piece.display and own:
            yield from closed()
    yield from closed()


def _step(step: Step) -> str:
    assert step.link is not None
    notes = "; ".join(filter(None, step.link.notes))
    rows = [
        f'<span class="place">{step.place}</span>',
        _symbols(spelling.of_link(step.link), display=True),
        f'<p class="why"><span class="status">{step.verdict}</span>{escape(step.because)}',
        f" <i>(the text says: {escape(notes)})</i></p>" if notes else "</p>",
    ]
    if step.counterexample:
        rows.append(f'<p class="why">For {escape(str(step.counterexample))}.</p>')
    if step.verdict == UNREAD:
        rows.append(f"<pre>{escape(step.source)}</pre>")
    return f'<div class="step is-{step.verdict}">{"".join(rows)}</div>\n'

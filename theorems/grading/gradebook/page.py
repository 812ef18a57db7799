"""The class on one HTML page, with no script and nothing to fetch."""

from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape

from theorems.grading.gradebook.overview import Overview
from theorems.grading.gradebook.sheets import Results
from theorems.grading.intake.student import Student
from theorems.grading.text import figure

__all__ = ["class_page"]

BANDS = 10
STYLE = """
:root { color-scheme: light dark; --line: #8884; --bar: #3b78c4; --alert: #c2561a }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem;
       overflow-wrap: anywhere }
h1 { margin-bottom: 0 } h2 { margin-top: 2.2rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .3rem .8rem .3rem 0;
         border-bottom: 1px solid var(--line) }
th, td:not(:last-child) { overflow-wrap: normal }
td p { margin: 0 } a { color: inherit; overflow-wrap: anywhere }
#attention td:first-child { width: 25% } #attention td:nth-child(2) { white-space: nowrap }
#attention { border-left: 4px solid var(--alert); padding-left: 1rem }
#spread td { border: 0; padding-block: .1rem; white-space: nowrap }
#spread td:last-child { width: 100% }
.bar { background: var(--bar); height: 1.3rem; border-radius: 2px }
.scroll { overflow-x: auto }
details { border-bottom: 1px solid var(--line); padding: .35rem 0 }
summary { cursor: pointer } summary b { float: right } small { opacity: .75 }
pre { white-space: pre-wrap; font-size: .85rem; background: #8881; padding: .8rem }
"""


class _Markup(str):
    """HTML that this file wrote. Any other text is escaped on its way into a tag."""


def class_page(overview: Overview, results: Results, opening: str) -> str:
    title = overview.assignment.title
    tasks = [(name, n, overview.correct[name]) for name, n in (+overview.attempted).items()]
    body = _tag(
        "body",
        _tag("h1", title),
        _tag("p", overview.headline, _Markup("<br>"), _tag("small", opening)),
        _section("attention", "Who needs your attention", *_attention(overview)),
        _section("spread", "Scores", _table(("Score", "Students", ""), _bands(overview))),
        _section("tasks", "Tasks", _table(("Task", "Attempted", "Correct"), tasks)),
        _section(
            "broken",
            "Broken most often",
            _table(("Students", "Task", "What fails"), overview.broken)
            if overview.broken
            else _tag("p", "Nothing."),
        ),
        _section("students", "Each student's feedback", *_feedback(results)),
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        f"{_tag('title', title)}<style>{STYLE}</style></head>\n{body}</html>\n"
    )


def _attention(overview: Overview) -> Iterator[_Markup]:
    if overview.notices:
        yield _tag("ul", *(_tag("li", notice) for notice in overview.notices))
    rows = [
        (
            _tag("a", student.name, href=f"#{_anchor(student)}"),
            "no score" if score is None else figure(score),
            _tag("div", *(_tag("p", reason) for reason in reasons)),
        )
        for student, score, reasons in overview.attention
    ]
    if rows:
        yield _table(("Student", "Score", "Why"), rows)
    elif not overview.notices:
        yield _tag("p", "Nobody.")


def _bands(overview: Overview) -> Iterator[tuple[object, ...]]:
    """Full marks have a band of their own."""
    top = overview.assignment.max_score
    counts = Counter(int(round(BANDS * score / (top or 1), 9)) for score in overview.scores)
    for band in range(BANDS, -1, -1):
        low, high = (figure(round(top * n / BANDS, 2)) for n in (band, band + 1))
        width = 100 * counts[band] / max(counts.values(), default=1)
        bar = _tag("div", style=f"width: {width:.1f}%", **{"class": "bar"})
        yield low if band == BANDS else f"{low} to under {high}", counts[band], bar


def _feedback(results: Results) -> Iterator[_Markup]:
    for student, report in results:
        score = "no score" if report.score is None else figure(report.score)
        about = ", ".join(filter(None, [student.id, student.group, "late" * student.late]))
        heading = _tag(
            "summary", _tag("bdi", student.name), " ", _tag("small", about), _tag("b", score)
        )
        # A link to something inside closed details opens them.
        yield _tag("details", heading, _tag("pre", report.to_text(), id=_anchor(student)))


def _anchor(student: Student) -> str:
    return "s" + f"{student.name} {student.id} {student.group}".encode(errors="replace").hex()


def _section(id: str, heading: str, *content: object) -> _Markup:
    return _tag("section", _tag("h2", heading), *content, id=id)


def _table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> _Markup:
    head = _tag("tr", *(_tag("th", cell) for cell in header))
    body = (_tag("tr", *(_tag("td", cell) for cell in row)) for row in rows)
    return _tag("div", _tag("table", head, *body), **{"class": "scroll"})


def _tag(name: str, *content: object, **attributes: str) -> _Markup:
    given = "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())
    inside = "".join(part if isinstance(part, _Markup) else escape(str(part)) for part in content)
    return _Markup(f"<{name}{given}>{inside}</{name}>")

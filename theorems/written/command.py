"""`theorems check FILE --claim ID`."""

import argparse
import json
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from theorems.written.files import read
from theorems.written.limits import Refusal

__all__ = ["add_command"]


def add_command(commands: Any) -> None:
    check = commands.add_parser(
        "check",
        help="mark a proof written in LaTeX or Markdown",
        description="Give each step of a written proof a verdict, under one claim's hypotheses.",
        epilog="Exits with 0 if the claim is proved, 1 if it is not, and 2 if it was not checked.",
    )
    check.add_argument(
        "file", metavar="FILE", type=Path, help="LaTeX, or Markdown with mathematics"
    )
    check.add_argument(
        "--claim", metavar="ID", required=True, help="an id such as lemma_4_3, or FILE.py:ID"
    )
    check.add_argument("--lines", metavar="A-B", type=_range, help="check only these lines")
    check.add_argument(
        "--macros",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="LaTeX that defines the text's macros; may be repeated",
    )
    check.add_argument(
        "--notation",
        metavar='"L=B,..."',
        default="",
        help="your letter, then the claim's; start=1 if time is counted from 1",
    )
    check.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    check.add_argument("--html", metavar="OUT", type=Path, help="also write a typeset page")
    check.set_defaults(run=_run)


def _range(typed: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})(?:[-–:](\d{1,9}))?", typed.strip())
    if found is None:
        raise argparse.ArgumentTypeError(f"'{typed}' is no range of lines, such as 12-40")
    return int(found[1]), int(found[2] or found[1])


def _run(options: argparse.Namespace) -> int:
    from theorems.catalogue import NotFound, resolve
    from theorems.written.vocabulary import why_not_covered

    try:
        claim = resolve(options.claim)
        if obstacle := why_not_covered(claim):
            raise Refusal(obstacle)
        text, macros = read(options.file), "\n".join(map(read, options.macros))
        inputs = [path.resolve() for path in (options.file, *options.macros)]
        if options.html and options.html.resolve() in inputs:
            raise Refusal(f"--html would overwrite {options.html}")
        from theorems.written.checking import check

        report = check(
            text,
            claim,
            name=options.file.name,
            lines=options.lines,
            macros=macros,
            notation=options.notation,
        )
        if options.html:
            _write(options.html, report.as_html())
    except (NotFound, Refusal) as reason:
        print(f"theorems check: {reason}", file=sys.stderr)
        return 2
    width = max(40, min(shutil.get_terminal_size((100, 24)).columns, 120))
    print(json.dumps(report.as_json(), indent=2) if options.json else report.as_text(width))
    return 0 if report.proved else 1


def _write(path: Path, page: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, "utf-8")
    except OSError as error:
        raise Refusal(f"cannot write {path}: {error.strerror}") from error

"""The `theorems` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import io
import json
import os
import shutil
import sys
from collections.abc import Sequence

from theorems.book import command as book
from theorems.grading import commands as grading
from theorems.options import add_run_options, run_arguments
from theorems.written import command as written

__all__ = ["main"]


def _list(options: argparse.Namespace) -> int:
    from theorems.catalogue import claims, errata
    from theorems.summary import aligned

    fields = ("id", "title", "kind", "status", "assumes", "caveat")
    entries: list[tuple[object, ...]] = []
    rows = []
    for c in claims().values():
        remark = c.restates
        entries.append((c.id, c.title, "claim", c.status, c.assumes, remark or None))
        rows.append([c.id, c.status, f"{c.title} ({remark})" if remark else c.title])
    for e in errata().values():
        e.check()
        entries.append((e.id, e.title, "erratum", "refuted", (), e.caveat and str(e.caveat)))
        rows.append([e.id, e.verdict, e.title])
    if options.json:
        print(json.dumps([dict(zip(fields, entry, strict=True)) for entry in entries], indent=2))
    else:
        print(*aligned(rows), sep="\n")
    return 0


def _show(options: argparse.Namespace) -> int:
    from theorems import catalogue, display
    from theorems.claim import Claim
    from theorems.proof.terms import ProofError
    from theorems.userfiles import describe

    # Several files, or the words of one name such as Lemma 4.3.
    are_files = all(".py" in word for word in options.name)
    queries = options.name if are_files else [" ".join(options.name)]
    try:
        found = [entry for query in queries for entry in catalogue.look_up(query)]
    except catalogue.NotFound as error:
        print(f"theorems show: {error}", file=sys.stderr)
        return 2
    width = max(40, min(shutil.get_terminal_size((100, 24)).columns, 120))
    pages, complaints = [], []
    for entry in found:
        if isinstance(entry, catalogue.OwnConjecture):
            pages.append(repr(entry.conjecture))
            continue
        if not isinstance(entry, Claim):
            pages.append("\n".join(display.terminal_erratum(entry, width)))
            continue
        try:
            pages.append("\n".join(display.terminal(entry, catalogue.errata_of(entry), width)))
            _ = entry.status
        except ProofError as error:
            complaints.append(f"{entry.id} is not proved. {error}")
        except Exception as error:
            if catalogue.is_in_suite(entry):
                raise
            complaints.append(f"{entry.id} raised {describe(error, catalogue.file_of(entry))}")
    print(*pages, sep="\n\n\n")
    for complaint in complaints:
        print(f"theorems show: {complaint}", file=sys.stderr)
    return 1 if complaints else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="theorems",
        description="Lecture notes on constrained optimisation, as proofs that run.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    verify = commands.add_parser(
        "verify",
        help="check every claim and erratum, or the claims in your own files",
        usage="theorems verify [FILE.py[:ID] ...] [options]",
        description="Run the suite with pytest, from any folder, or only the claims in the "
        "files or folders named. Exit codes are pytest's.",
        epilog="Other arguments go to pytest: -k lemma_4_3 for one claim, -m core for "
        "Chapter 4 and the barrier gap, -n auto for every processor.",
        allow_abbrev=False,
    )
    add_run_options(
        verify.add_argument, "check the functions found there instead of the reference's"
    )
    listing = commands.add_parser(
        "list",
        help="name every claim and erratum",
        description="Check each proof and counterexample, and list them.",
    )
    listing.add_argument(
        "--json", action="store_true", help="a list of {id, title, kind, status, assumes, caveat}"
    )
    listing.set_defaults(run=_list)
    show = commands.add_parser(
        "show",
        help="print a claim's statement and proof",
        description="Print a claim or an erratum.",
    )
    show.add_argument(
        "name",
        nargs="+",
        help="a number such as 4.3, an id such as barrier_gap, FILE.py or FILE.py:ID",
    )
    show.set_defaults(run=_show)
    grading.add_commands(commands)
    book.add_command(commands)
    written.add_command(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy console lacks ‖ and ∇.
    parser = _parser()
    options, others = parser.parse_known_args(argv)
    if options.command == "verify":
        from theorems.verify import verify

        return verify([*run_arguments(options.impl, options.tolerance, options.profile), *others])
    if options.command == "book":  # Before Python 3.12, argparse drops files after an option.
        options.files += [word for word in others if not word.startswith("-")]
        others = [word for word in others if word.startswith("-")]
    if others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    try:
        return int(options.run(options))
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0

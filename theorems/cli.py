"""The `theorems` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import difflib
import io
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from theorems.book import command as book
from theorems.grading import commands as grading
from theorems.options import add_run_options

__all__ = ["main"]


def _verify(arguments: Sequence[str]) -> int:
    import pytest

    package = Path(__file__).resolve().parent
    with tempfile.TemporaryDirectory() as scratch:
        # Whatever project this folder belongs to, its pytest settings are not ours to obey
        # and its folder is not ours to write in.
        settings = Path(scratch, "pytest.ini")
        settings.write_text("[pytest]\n")
        os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", scratch)
        own = ["-c", str(settings), f"--rootdir={package.parent}", f"--confcutdir={package}"]
        plugins = ["-p", "theorems.plugin", "-p", "no:cacheprovider"]
        suite = [str(package / "claims"), str(package / "errata")]
        return int(pytest.main([*suite, *own, *plugins, *arguments]))


def _list(options: argparse.Namespace) -> int:
    from theorems.catalogue import claims, errata
    from theorems.summary import aligned

    entries = [
        {"id": c.id, "title": c.title, "kind": "claim", "status": c.status, "assumes": c.assumes}
        for c in claims().values()
    ]
    for erratum in errata().values():
        erratum.check()
        entries.append(
            {
                "id": erratum.id,
                "title": erratum.title,
                "kind": "erratum",
                "status": "refuted",
                "assumes": (),
            }
        )
    if options.json:
        print(json.dumps(entries, indent=2))
    else:
        rows = [[str(entry[key]) for key in ("id", "status", "title")] for entry in entries]
        print(*aligned(rows), sep="\n")
    return 0


def _show(options: argparse.Namespace) -> int:
    from theorems import catalogue, display
    from theorems.claim import Claim

    query = " ".join(options.name)
    found = catalogue.find(query)
    if not found:
        names = [*catalogue.claims(), *catalogue.errata()]
        near = [name for name in names if query.lower() in name] or difflib.get_close_matches(
            query, names
        )
        hint = f"Did you mean {', '.join(near)}?" if near else "`theorems list` names them all."
        print(f"theorems show: no claim or erratum is called '{query}'. {hint}", file=sys.stderr)
        return 2
    width = max(40, min(shutil.get_terminal_size((100, 24)).columns, 120))
    pages = (
        display.terminal(entry, catalogue.errata_of(entry), width)
        if isinstance(entry, Claim)
        else display.terminal_erratum(entry, width)
        for entry in found
    )
    print(*("\n".join(page) for page in pages), sep="\n\n\n")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="theorems",
        description="Lecture notes on constrained optimisation, as proofs that run.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    verify = commands.add_parser(
        "verify",
        help="check every claim and erratum",
        description="Run the suite with pytest, from any folder. Exit codes are pytest's.",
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
        "--json", action="store_true", help="a list of {id, title, kind, status, assumes}"
    )
    listing.set_defaults(run=_list)
    show = commands.add_parser(
        "show",
        help="print a claim's statement and proof",
        description="Print a claim or an erratum.",
    )
    show.add_argument("name", nargs="+", help="a number such as 4.3, or an id such as barrier_gap")
    show.set_defaults(run=_show)
    grading.add_commands(commands)
    book.add_command(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy console lacks ‖ and ∇.
    parser = _parser()
    options, others = parser.parse_known_args(argv)
    if options.command == "verify":
        impl = [] if options.impl is None else [f"--impl={options.impl}"]
        return _verify([*impl, f"--profile={options.profile}", *others])
    if others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    try:
        return int(options.run(options))
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0

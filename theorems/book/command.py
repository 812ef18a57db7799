"""`theorems book DIR [FILE.py ...]`."""

import argparse
import importlib.util
import sys
from pathlib import Path
from typing import Any

from theorems.options import add_run_options

__all__ = ["add_command"]

_EXTRA = ("jinja2", "latex2mathml", "matplotlib", "pygments", "ziamath")


def add_command(commands: Any) -> None:
    book = commands.add_parser(
        "book",
        help="write the companion as a static site",
        description="Run every claim and erratum, and write the book that reports on them.",
        epilog="Exits with 0 if everything passed, 1 if the book shows a failure, "
        "and 2 if it could not be written.",
    )
    book.add_argument("folder", metavar="DIR", type=Path, help="where to write index.html")
    book.add_argument(
        "files", metavar="FILE.py", nargs="*", help="claims of your own, to open the book with"
    )
    add_run_options(
        book.add_argument,
        "run the claims on the functions found there; the reference supplies the rest",
    )
    book.set_defaults(run=_book)


def _refuse(reason: object) -> int:
    print(f"theorems book: {reason}", file=sys.stderr)
    return 2


def _book(options: argparse.Namespace) -> int:
    if missing := [name for name in _EXTRA if importlib.util.find_spec(name) is None]:
        return _refuse(
            f"this needs the extra 'book' ({', '.join(missing)} not found). "
            'In the project\'s folder, run: pip install ".[book]"'
        )

    if options.folder.suffix == ".py":
        return _refuse(f"the folder comes first: theorems book DIR {options.folder}")

    from theorems.book import folder, pages
    from theorems.book.contents import contents
    from theorems.book.run import run_suite
    from theorems.catalogue import NotFound
    from theorems.evidence import PROFILES
    from theorems.implementation import LoadError, chosen

    try:
        impl, book = chosen(options.impl, options.tolerance), contents(options.files)
        folder.prepare(options.folder, pages.file_names(book))  # before the wait, not after it
        run = run_suite(impl, options.profile, PROFILES[options.profile], book)
        folder.write(options.folder, pages.render(run))
    except (LoadError, NotFound, OSError) as error:
        return _refuse(error)
    for chapter in book.chapters:
        if chapter.conjectures:
            print(f"The conjectures in {chapter.id}.py are not in the book: `verify` runs them.")
    if run.failures:
        print(f"Shown as failed: {', '.join(run.failures)}")
    print(f"Wrote {options.folder / 'index.html'}")
    return 1 if run.failures else 0

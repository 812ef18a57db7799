"""The arguments of `theorems grade` and `theorems assign`. The work is imported when it is run."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from theorems.grading.errors import InputError

__all__ = ["add_commands"]

LAYOUTS = ("canvas", "moodle", "blackboard", "brightspace", "sections", "plain")


def add_commands(subparsers: Any) -> None:
    grade = subparsers.add_parser(
        "grade",
        help="grade one submission or a class",
        description="Grade a script, a notebook, a folder or a zip, or a whole class of them.",
    )
    grade.add_argument("path", type=Path, metavar="PATH", help="a submission, or a class's files")
    _add_assignment_options(grade)
    grade.add_argument("--json", action="store_true", help="print the results as JSON")
    kind = grade.add_mutually_exclusive_group()
    kind.add_argument(
        "--one", dest="is_class", action="store_const", const=False, help="PATH is one submission"
    )
    kind.add_argument(
        "--class", dest="is_class", action="store_const", const=True, help="PATH holds a class"
    )
    group = grade.add_argument_group("for a class")
    group.add_argument("--out", type=Path, metavar="DIR", help="default: PATH's name + -grades")
    group.add_argument("--layout", choices=LAYOUTS, help="default: the one that all of PATH fits")
    group.add_argument(
        "--roster",
        type=Path,
        metavar="CSV",
        help="who is in the class: an export from Canvas or Moodle, or a plain list",
    )
    group.add_argument("--worksheet", type=Path, metavar="CSV", help="Moodle's worksheet, to fill")
    group.add_argument("--jobs", type=_positive, metavar="N", help="default: one for each core")
    grade.set_defaults(run=_reporting_mistakes(_grade))

    assign = subparsers.add_parser(
        "assign",
        help="write an assignment: its file, a student kit and platform bundles",
        description="Write assignment.toml, a student kit and bundles for Gradescope and "
        "PrairieLearn into DIR. Edit DIR/assignment.toml and run it again to update the rest.",
    )
    assign.add_argument("folder", type=Path, metavar="DIR")
    _add_assignment_options(assign)
    assign.add_argument("--force", action="store_true", help="overwrite files that were edited")
    assign.set_defaults(run=_reporting_mistakes(_assign))


def _add_assignment_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--assignment", type=Path, metavar="FILE", help="default: every task")
    parser.add_argument(
        "--task", action="append", metavar="NAME", help="only this task; may be repeated"
    )


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _reporting_mistakes(
    command: Callable[[argparse.Namespace], int],
) -> Callable[[argparse.Namespace], int]:
    def run(arguments: argparse.Namespace) -> int:
        if reconfigure := getattr(sys.stdout, "reconfigure", None):
            reconfigure(errors="replace")  # a Windows pipe cannot print every name and symbol
        try:
            return command(arguments)
        except KeyboardInterrupt:
            return 130
        except BrokenPipeError:
            raise
        except (InputError, OSError) as error:
            print(f"theorems: {error}", file=sys.stderr)
            return 2

    return run


def _grade(arguments: argparse.Namespace) -> int:
    # Before numpy loads. On these small matrices its threads only spin, on the workers' cores.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # The claims' formulas are many small objects that last, and looking through them is wasted.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    from theorems.grading.gradebook.grade import grade

    return grade(arguments)


def _assign(arguments: argparse.Namespace) -> int:
    from theorems.grading.handout.assign import assign

    return assign(arguments.folder, arguments.assignment, arguments.task, arguments.force)

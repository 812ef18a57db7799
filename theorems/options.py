"""The options that pytest, `theorems verify` and `theorems book` all take."""

import argparse
from collections.abc import Callable

__all__ = ["add_run_options", "run_arguments"]


def _tolerance(written: str) -> float:
    try:
        if 0 < float(written) < 1:
            return float(written)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{written} is not a number between 0 and 1, such as 1e-5")


def add_run_options(add: Callable[..., object], impl_help: str) -> None:
    """`add` is argparse's `add_argument` or pytest's `addoption`."""
    add("--impl", metavar="FILE_OR_MODULE", help=impl_help)
    add(
        "--tolerance",
        metavar="X",
        type=_tolerance,
        help="with --impl, the accuracy that those functions promise, relative to the size of "
        "their input (default: 1e-6, and 1e-4 for the QP, Newton and barrier solvers)",
    )
    add(
        "--profile",
        choices=("default", "thorough"),  # `evidence.PROFILES` is too slow to import for --help
        default="default",
        help="default: 100 seeded examples a claim; thorough: 2,000, from a fresh seed",
    )


def run_arguments(impl: str | None, tolerance: float | None, profile: str) -> list[str]:
    """The words of a command that set those options so."""
    given = {"impl": impl, "tolerance": tolerance, "profile": profile}
    unset = {"profile": "default"}
    return [f"--{name}={value}" for name, value in given.items() if value != unset.get(name)]

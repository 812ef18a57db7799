"""The two options that pytest, `theorems verify` and `theorems book` all take."""

from collections.abc import Callable

__all__ = ["add_run_options"]


def add_run_options(add: Callable[..., object], impl_help: str) -> None:
    """`add` is argparse's `add_argument` or pytest's `addoption`."""
    add("--impl", metavar="FILE_OR_MODULE", help=impl_help)
    add(
        "--profile",
        choices=("default", "thorough"),  # `evidence.PROFILES` is too slow to import for --help
        default="default",
        help="default: 100 seeded examples a claim; thorough: 2,000, from a fresh seed",
    )

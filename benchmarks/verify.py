"""How long `theorems verify` takes here, against another checkout.

    git worktree add ../other REVISION
    python benchmarks/verify.py ../other [--rounds 3] [-- -k lemma_4_3]

Both run at the same time under this Python, so that both meet the same load, and the figures are
processor time. Arguments after `--` go to `verify`. Needs Linux or macOS.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def verify(arguments: list[str], scratch: str, checkout: Path) -> tuple[float, float]:
    """Processor seconds, and the process's megabytes."""
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": scratch,  # Each gets bytecode, as an installed package has.
        "OPENBLAS_NUM_THREADS": "1",
    }
    command = [sys.executable, "-m", "theorems", "verify", "-q", *arguments]
    with tempfile.TemporaryFile() as printed:
        process = subprocess.Popen(
            command, cwd=checkout, env=environment, stdout=printed, stderr=subprocess.STDOUT
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            printed.seek(0)
            sys.exit(f"verify failed in {checkout}:\n{printed.read().decode()}")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return usage.ru_utime + usage.ru_stime, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="the folder of another checkout")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("arguments", nargs="*", help="for `theorems verify`, after --")
    options = parser.parse_intermixed_args()
    if not (options.other / "theorems" / "__main__.py").is_file():
        parser.error(f"{options.other} is not a checkout of this project")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    checkouts, ratios = (ROOT, options.other.resolve()), []
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, Python {sys.version.split()[0]}")
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        list(pool.map(partial(verify, ["-k", "fact_4_1_ii"], scratch), checkouts))  # to compile
        for _ in range(options.rounds):
            here, other = pool.map(partial(verify, options.arguments, scratch), checkouts)
            ratios.append(here[0] / other[0])
            print("here {:.1f} s, {:.0f} MB; other {:.1f} s, {:.0f} MB".format(*here, *other))
    print(f"here / other: {statistics.median(ratios):.2f}")


if __name__ == "__main__":
    main()

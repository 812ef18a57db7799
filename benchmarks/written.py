"""How long a one-page answer takes to mark, from a cold start.

    python benchmarks/written.py [--repeats 3]

Every figure is the processor time of a whole process. The peer is `theorems show` of the same
claim, which searches and checks the suite's own proof. Needs Linux or macOS.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ANSWER = (ROOT / "examples/written/theorem_4_2.tex").read_text()
# Each with the exit code that it should get.
ANSWERS = {
    "a right answer": (ANSWER, 0),
    "one wrong sign": (ANSWER.replace(r"r_k - 2 \eta", r"r_k + 2 \eta"), 1),
    "one lost factor": (ANSWER.replace(r"\frac{\eta G^2}{2}", r"\frac{\eta G}{2}"), 1),
}


def seconds(arguments: list[str], expected: int, repeats: int) -> float:
    found = []
    for _ in range(repeats):
        before = sum(os.times()[2:4])
        command = [sys.executable, "-m", "theorems", *arguments]
        run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        if run.returncode != expected or run.stderr:
            sys.exit(f"{' '.join(arguments)} went wrong:\n{run.stdout}{run.stderr}")
        found.append(sum(os.times()[2:4]) - before)
    return statistics.median(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    peer = seconds(["show", "theorem_4_2"], 0, repeats)
    print(f"{'theorems show':16} {peer:4.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "answer.tex")
        for name, (text, code) in ANSWERS.items():
            path.write_text(text)
            own = seconds(["check", str(path), "--claim", "theorem_4_2"], code, repeats)
            print(f"{name:16} {own:4.1f} s  {own / peer:4.1f} times the peer")


if __name__ == "__main__":
    main()

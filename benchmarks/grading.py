"""How long grading takes, from a cold start, and how its memory grows with the class.

    python benchmarks/grading.py [--students 200] [--otter PATH]
    python benchmarks/grading.py --against CHECKOUT

Every figure is of a whole `theorems grade` process. The peer is `otter check` of otter-grader on
one function with three fixed assertions, if the `otter` command is found. Needs Linux or macOS.
`--against` instead compares processor time with another checkout of this project, side by side.
"""

import argparse
import csv
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TEXTBOOK = (ROOT / "tests" / "grading" / "textbook.py").read_text()
PROJECTIONS = ["simplex", "l1_ball", "l2_ball", "box", "nonnegative", "affine", "ellipsoid"]
GRADE = [sys.executable, "-m", "theorems", "grade"]

ORTHANT = "return np.maximum(v, 0)"
# For each kind of student: how many in a hundred, and the edit to the textbook's solution.
KINDS = {
    "correct": (44, "", ""),
    "prints": (5, ORTHANT, f"print(v); {ORTHANT}"),
    "plots and asks": (5, "as np\n", "as np\nimport matplotlib.pyplot as plt\nn = int(input())\n"),
    "wrong threshold": (12, "/ np.arange(1, len(v) + 1)", ""),
    "wrong signs": (10, "np.sign(v) * ", ""),
    "wrong ellipsoid": (10, "U @ (z / (1 + 2 * high * eigenvalues))", "v / np.sqrt(v @ Q @ v)"),
    "raises": (6, "A @ A.T", "A @ A"),
    "syntax error": (4, ORTHANT, "return np.maximum(v, 0"),
    "exits": (2, ORTHANT, "import os; os._exit(1)"),
    "hangs": (2, ORTHANT, "while True: pass"),
}
OTTER_TEST = """
OK_FORMAT = True
test = {"name": "q1", "points": 1, "suites": [{"type": "doctest", "cases": [
    {"code": ">>> bool(np.allclose(project_simplex(np.array(%s)), %s))\\nTrue" % pair}
    for pair in [([0.8, 0.6], [0.6, 0.4]), ([-1, 0.5], [0, 1]), ([2.0], [1])]
]}]}
"""


def environment_for(checkout: Path, folder: Path) -> dict[str, str]:
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": ""}
    return environment | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}  # as when installed


def run(command: list[str], folder: Path) -> tuple[float, float, str]:
    """Seconds, the largest process's megabytes, and what it printed."""
    environment = environment_for(ROOT, folder)
    with tempfile.TemporaryFile() as printed:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=printed, stderr=subprocess.STDOUT
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        printed.seek(0)
        output = printed.read().decode()
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{output}")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return seconds, megabytes, output


def median_seconds(command: list[str], folder: Path, expected: str) -> float:
    """Of five runs, after one that writes the bytecode."""
    runs = [run(command, folder) for _ in range(6)][1:]
    if expected not in runs[0][-1]:
        sys.exit(f"{' '.join(command)} did not print {expected!r}:\n{runs[0][-1]}")
    return statistics.median(seconds for seconds, *_ in runs)


def write_class(folder: Path, size: int) -> dict[str, str]:
    """Scripts, notebooks and zips. Returns each student's kind."""
    folder.mkdir()
    hundred = [kind for kind, (share, *_) in KINDS.items() for _ in range(share)]
    kinds = [hundred[number * 100 // size] for number in range(size)]
    random.Random(0).shuffle(kinds)
    for number, kind in enumerate(kinds):
        code = f"# Student {number}\n{TEXTBOOK.replace(*KINDS[kind][1:])}"
        if number % 4 == 1:
            cells = [{"cell_type": "code", "source": cell} for cell in code.split("\n\n\n")]
            (folder / f"s{number}.ipynb").write_text(json.dumps({"cells": cells}))
        elif number % 4 == 2:
            with zipfile.ZipFile(folder / f"s{number}.zip", "w") as archive:
                archive.writestr("homework/solution.py", code)
        else:
            (folder / f"s{number}.py").write_text(code)
    return {f"s{number}": kind for number, kind in enumerate(kinds)}


def grade_class(scratch: Path, size: int) -> None:
    kinds = write_class(scratch / f"class{size}", size)
    tasks = [f"--task=project_{name}" for name in PROJECTIONS]
    seconds, megabytes, _ = run([*GRADE, f"class{size}", "--jobs=2", *tasks], scratch)
    with (scratch / f"class{size}-grades/gradebook.csv").open(encoding="utf-8-sig") as file:
        full = Counter(kinds[r["student"]] for r in csv.DictReader(file) if r["score"] == "70")
    right = Counter(kind for kind in kinds.values() if kind in list(KINDS)[:3])
    if full != right:
        sys.exit(f"full marks went to {full}, and should have gone to {right}")
    print(f"{size} students, 7 projections: {seconds:.1f} s, largest process {megabytes:.0f} MB")


def processor_seconds(arguments: list[str], folder: Path, checkouts: list[Path]) -> list[float]:
    """Of each checkout's command and its students' processes, all started at once."""
    running = []
    for number, checkout in enumerate(checkouts):
        # Time spent inside bubblewrap is not passed up to the parent.
        environment = environment_for(checkout, folder) | {"THEOREMS_SANDBOX_OFF": "bubblewrap"}
        out = tempfile.mkdtemp(dir=folder, prefix=f"out{number}")
        command = [*GRADE, *arguments, *[f"--out={out}"] * (folder / arguments[0]).is_dir()]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        running.append(subprocess.Popen(command, cwd=folder, env=environment, **quiet))
    ended = [os.wait4(process.pid, 0) for process in running]
    if any(status for _, status, _ in ended):
        sys.exit(f"theorems grade {' '.join(arguments)} failed")
    return [usage.ru_utime + usage.ru_stime for _, _, usage in ended]


def compare(scratch: Path, other: Path, students: int) -> None:
    write_class(scratch / "class", students)
    one = ["solution.py", "--task=project_simplex"]
    processor_seconds(one, scratch, [ROOT, other])  # writes the bytecode
    projections = [f"--task=project_{name}" for name in PROJECTIONS]
    for label, arguments, repeats in [
        ("one task", one, 9),
        ("18 tasks", ["solution.py"], 1),
        (f"{students} students, 7 projections", ["class", "--jobs=1", *projections], 1),
    ]:
        runs = [processor_seconds(arguments, scratch, [ROOT, other]) for _ in range(repeats)]
        ours, theirs = map(statistics.median, zip(*runs, strict=True))
        print(
            f"{label}: {ours:.2f} s against {theirs:.2f} s, ratio {ours / theirs:.2f}", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--otter", default=shutil.which("otter"), metavar="PATH")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, Python {sys.version.split()[0]}")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "solution.py").write_text(TEXTBOOK)
        if options.against:
            return compare(scratch, options.against.resolve(), options.students)
        one = median_seconds([*GRADE, "solution.py", "--task=project_simplex"], scratch, "10 / 10")
        print(f"one task: {one:.2f} s")
        if options.otter:
            (scratch / "tests").mkdir()
            (scratch / "tests" / "q1.py").write_text(OTTER_TEST)
            peer = median_seconds([options.otter, "check", "solution.py"], scratch, "passed")
            print(f"otter check: {peer:.2f} s, {peer / one:.1f} times as long")
        else:
            print("otter check: not measured (pip install otter-grader ipykernel)")
        print(f"18 tasks: {median_seconds([*GRADE, 'solution.py'], scratch, '180 / 180'):.2f} s")
        for size in (options.students // 4, options.students):
            grade_class(scratch, size)
    return None


if __name__ == "__main__":
    main()

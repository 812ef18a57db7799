"""The example that proves a rate from outside the package, run as its reader would run it."""

import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "accelerated.py"
pytestmark = pytest.mark.slow


def python(*arguments, folder):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder, check=False)


def test_the_rate_is_proved_and_nearly_attained():
    from theorems.catalogue import resolve
    from theorems.evidence import Profile, examine

    found = examine(resolve(f"{EXAMPLE}:accelerated_rate"), profile=Profile(10, 0))
    assert (found.failure, found.status) == ("", "proved")
    assert 0.2 < found.sharpness <= 1


def test_a_wrong_constant_fails_and_its_reproduction_fails_alike(tmp_path):
    source = EXAMPLE.read_text(encoding="utf-8")
    wrong = source.replace("L / 2 * theta(t) ** 2", "L / 4 * theta(t) ** 2")
    (tmp_path / "mine.py").write_text(wrong, encoding="utf-8")
    run = python("-m", "theorems", "verify", "mine.py", "-k", "rate", folder=tmp_path)
    assert run.returncode == 1 and "false: " in run.stdout
    snippet = run.stdout.split("To reproduce:\n")[1].split("\n\n")[0]
    again = python("-c", snippet, folder=tmp_path.parent)
    left = next(line for line in run.stdout.splitlines() if "left = " in line)
    assert "Violation" in again.stderr and left in again.stderr

"""Submissions, archives and commands that the grading tests share."""

import argparse
import io
import json
import os
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import numpy as np

from theorems.grading.assignment import Assignment, Limits
from theorems.grading.commands import add_commands
from theorems.grading.sandbox.confinement import Sandbox
from theorems.grading.sandbox.process import StudentProcess

ROOT = Path(__file__).parents[2]
TEXTBOOK = Path(__file__).with_name("textbook.py")
CORRECT = "import numpy as np\n\ndef project_nonnegative(v):\n    return np.maximum(v, 0)\n"
WRONG = "import numpy as np\n\ndef project_nonnegative(v):\n    return np.abs(v)\n"


def as_bytes(files):
    return {
        path: textwrap.dedent(data).encode() if isinstance(data, str) else data
        for path, data in files.items()
    }


def running(files, banned=(), private=(), **limits):
    """A student's process for these files, or for one script."""
    files = files if isinstance(files, dict) else {"hw.py": files}
    assignment = Assignment(banned_imports=banned, limits=Limits(**limits))
    return StudentProcess(as_bytes(files), assignment, Sandbox(assignment.limits, private))


def ask(student, task="project_nonnegative", seconds=20):
    return student.call(task, (np.array([1.0, -2.0]),), seconds)[0]


def notebook(*cells):
    """A cell is its code, or a pair of its type and its text."""
    typed = [cell if isinstance(cell, tuple) else ("code", cell) for cell in cells]
    cells = [{"cell_type": kind, "source": text.splitlines(True)} for kind, text in typed]
    return json.dumps({"cells": cells, "nbformat": 4}, indent=1)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for path, data in as_bytes(files).items():
            archive.writestr(path, data)
    return packed.getvalue()


def write(folder, files):
    for path, data in as_bytes(files).items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    return folder


def self_check(kit):
    # Without -B, an edit of the same length within one second would be read from stale bytecode.
    command = [sys.executable, "-IB", "-m", "pytest", "-q", "--tb=no", "-p", "no:cacheprovider"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = subprocess.run(command, cwd=kit, env=environment, capture_output=True, text=True)
    return run.stdout.splitlines()[-1]


def theorems(*words):
    """Run `theorems grade` or `theorems assign` in this process. Returns the exit code."""
    parser = argparse.ArgumentParser()
    add_commands(parser.add_subparsers())
    arguments = parser.parse_args(list(map(str, words)))
    return arguments.run(arguments)

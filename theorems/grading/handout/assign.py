"""`theorems assign`: write an assignment's file, its student kit and its platform bundles."""

import hashlib
import json
import re
import secrets
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from theorems.grading.assignment import Assignment, load_assignment
from theorems.grading.errors import InputError
from theorems.grading.handout import bundles
from theorems.grading.handout.kit import student_kit
from theorems.grading.text import figure, read_text, write_text

__all__ = ["assign"]

VERSION = 1
RECORD = ".written.json"  # what this command wrote last time, to tell it from the user's edits
GRADER_MB = 200  # the grader's process and the start of the student's


def assign(folder: Path, source: Path | None, tasks: list[str] | None, force: bool) -> int:
    own = folder / "assignment.toml"
    existing = load_assignment(own) if own.exists() else None
    assignment = load_assignment(source) if source else existing or Assignment()
    if tasks:
        assignment = assignment.only(tasks)
    if assignment.seed == Assignment.seed and existing:  # a regrade needs the seed that was issued
        assignment = replace(assignment, seed=existing.seed)
    if assignment.seed == Assignment.seed:
        assignment = replace(assignment, seed=secrets.token_hex(16))

    kit = student_kit(assignment)
    contents: dict[str, str | bytes] = {
        **{f"student/{name}": text for name, text in kit.items()},
        "student.zip": bundles.zipped(kit),
        "gradescope.zip": bundles.gradescope(assignment),
        **{f"prairielearn/{p}": data for p, data in bundles.prairielearn(assignment, kit).items()},
    }
    only_lacks_seed = existing == replace(assignment, seed=Assignment.seed)
    if assignment != existing and not only_lacks_seed:
        contents[own.name] = assignment.to_toml()
    _write(folder, {p: d.encode() if isinstance(d, str) else d for p, d in contents.items()}, force)
    if only_lacks_seed:  # add it, and keep the author's comments and layout
        rest = re.sub(r"(?m)^\s*['\"]?seed\b.*\n?", "", read_text(own))
        write_text(own, f'seed = "{assignment.seed}"\n{rest}')

    for warning in _beyond_gradescope(assignment):
        print(
            f"Gradescope's default {warning}: raise it there, or lower [limits].", file=sys.stderr
        )
    points = figure(assignment.max_score)
    print(
        f"{assignment.title}: {len(assignment.tasks)} tasks, {points} points\n"
        f"  {own}  edit it and run this again; secret\n"
        f"  {folder / 'student.zip'}  hand this out (the same files are in student/)\n"
        f"  {folder / 'gradescope.zip'}  upload as the autograder; secret\n"
        f"  {folder / 'prairielearn'}  copy into the course's questions/; secret\n"
        f"Then: theorems grade SUBMISSIONS --assignment {shlex.quote(str(own))}"
    )
    return 0


def _write(folder: Path, files: dict[str, bytes], force: bool) -> None:
    """Write nothing if that would overwrite someone's work."""
    try:
        written = dict(json.loads((folder / RECORD).read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        written = {}
    edited = [
        str(folder / name)
        for name, data in files.items()
        if (folder / name).exists()
        and _digest((folder / name).read_bytes()) not in (written.get(name), _digest(data))
    ]
    if edited and not force:
        raise InputError(f"this would overwrite changes to {', '.join(edited)}. Move or --force")
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        if data.startswith(b"#!"):
            (folder / name).chmod(0o755)
    written |= {name: _digest(data) for name, data in files.items()}
    write_text(folder / RECORD, json.dumps({"version": VERSION, "files": written}))


def _beyond_gradescope(assignment: Assignment) -> list[str]:
    warnings = []
    if (seconds := bundles.worst_seconds(assignment)) > bundles.GRADESCOPE_SECONDS:
        warnings.append(f"time is {bundles.GRADESCOPE_SECONDS} s, and grading may take {seconds}")
    if (memory := assignment.limits.memory_mb + GRADER_MB) > bundles.GRADESCOPE_MB:
        warnings.append(f"memory is {bundles.GRADESCOPE_MB} MB, and grading may take {memory}")
    return warnings


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()

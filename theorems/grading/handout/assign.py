"""`theorems assign`: write an assignment's file, its student kit and its platform bundles."""

import filecmp
import hashlib
import json
import os
import re
import secrets
import shlex
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from theorems.grading.assignment import Assignment, CourseFile, load_assignment
from theorems.grading.errors import InputError
from theorems.grading.handout import bundles
from theorems.grading.handout.kit import student_kit
from theorems.grading.judge.grader import Grader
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

    if source:  # The files stay where they are, so that there is one copy to edit.
        moved: dict[str, Any] = {key: _seen_from(folder, f) for key, f in assignment.files.items()}
        assignment = replace(assignment, **moved)
    _check_model_answer(assignment)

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
    if lacking := ", ".join(bundles.beyond_prairielearn(assignment)):
        print(
            f"PrairieLearn's image is not known to have {lacking}, and it grades without a "
            f"network, so the question cannot install that. Build and push "
            f"{folder / 'prairielearn' / 'Dockerfile'}, and name that image in info.json.",
            file=sys.stderr,
        )
    if missing := ", ".join(assignment.missing_libraries()):
        print(f"This Python lacks {missing}: install that before you grade here.", file=sys.stderr)
    if assignment.solution and assignment.tasks:
        print(f"The model answer, {assignment.solution.path}, earns full marks.")
    elif assignment.adapter:
        print('Nothing has tried the adapter: add solution = "model.py".', file=sys.stderr)
    points = figure(assignment.max_score)
    print(
        f"{assignment.title}: {len(assignment.exercises)} tasks, {points} points\n"
        f"  {own}  edit it and run this again; secret\n"
        f"  {folder / 'student.zip'}  hand this out (the same files are in student/)\n"
        f"  {folder / 'gradescope.zip'}  upload as the autograder; secret\n"
        f"  {folder / 'prairielearn'}  copy into the course's questions/; secret\n"
        f"Then: theorems grade SUBMISSIONS --assignment {shlex.quote(str(own))}"
    )
    return 0


def _seen_from(folder: Path, file: CourseFile) -> CourseFile:
    path = file.path.resolve()
    with suppress(ValueError):  # on Windows, another drive
        path = Path(os.path.relpath(path, folder.resolve()))
    return replace(file, name=path.as_posix())


def _check_model_answer(assignment: Assignment) -> None:
    """A model answer that fails shows a fault in itself, the adapter or the assignment."""
    if not assignment.solution or not assignment.tasks:
        return
    path, stub = assignment.solution.path, assignment.stub
    if not path.exists():
        raise InputError(f"solution: {path}: no such file or folder")
    if stub and stub.path.is_file() and path.is_file() and filecmp.cmp(stub.path, path, False):
        raise InputError(f"stub: {stub.path} is the model answer, and would be handed out")
    report = Grader(replace(assignment, proofs=()), [path]).grade_path(path)
    if report.score != report.max_score or not all(task.correct for task in report.tasks):
        raise InputError(
            f"the model answer {path} does not earn full marks, so nothing was written.\n\n"
            f"{report.to_text().rstrip()}"
        )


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

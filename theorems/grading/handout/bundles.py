"""The Gradescope zip and the PrairieLearn question. Each carries this package and the secret."""

import html
import io
import json
import math
import shlex
import uuid
import zipfile
from dataclasses import replace
from importlib import metadata
from pathlib import Path

from theorems.grading import libraries
from theorems.grading.assignment import Assignment, CourseFile
from theorems.grading.gradebook.platforms import fault_results
from theorems.grading.handout.kit import answer_files, instructions
from theorems.grading.sandbox.confinement import PACKAGE, source_files

__all__ = [
    "GRADESCOPE_MB",
    "GRADESCOPE_SECONDS",
    "beyond_prairielearn",
    "gradescope",
    "prairielearn",
    "worst_seconds",
    "zipped",
]

VERSION = 1
GRADESCOPE_SECONDS, GRADESCOPE_MB = 600, 768
# The grader's own. scipy and tqdm are there for students whose assignment predates `libraries`.
REQUIREMENTS = (
    *("numpy>=2.0", "scipy>=1.13", "sympy>=1.13", "tqdm>=4.66", "packaging>=22"),
    'tomli>=2.0; python_version < "3.11"',
)
LATEX, SECONDS_PER_PROOF = "pylatexenc>=2.10", 60
ADAPTER = "adapter.py"
IMAGE = "prairielearn/grader-python"
# From graders/python/requirements.txt in PrairieLearn's repository. Its versions change.
IN_THE_IMAGE = {
    *("numpy", "scipy", "sympy", "pandas", "matplotlib", "seaborn", "bokeh", "networkx", "pulp"),
    *("scikit-learn", "scikit-image", "pillow", "openpyxl", "ipython", "nbformat"),
}

SETUP = """#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the image.
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"
if ! python3 -c 'import ensurepip' 2>/dev/null; then
    apt-get update
    apt-get install -y python3-venv libseccomp2
fi
python3 -m venv "$root/venv"
"$root/venv/bin/python" -m pip install --no-cache-dir -r "$root/source/requirements.txt"
"$root/venv/bin/python" -m compileall -q "$root/source/package"
"""

RUN = """#!/usr/bin/env bash
root="${{{variable}:-{root}}}"
mkdir -p "$root/results"
# If Python cannot start, or is killed, this stays as the result.
cp "$root/{source}/unfinished.json" "$root/results/results.json"
# The student's code runs as another user. Keep the secret and the results from that user.
chmod go-rwx "$root/{source}" "$root/results" "$root/{submission}"
export OPENBLAS_NUM_THREADS=1
cd "$root/{source}/package" &&
    {python} -m theorems.grading.gradebook.platforms {platform} \\
        "$root/{source}/assignment.toml" "$root/{submission}" "$root/results/results.json"
"""

QUESTION = """<pl-question-panel>
  <p>{instructions}</p>
  <p>
    Start from <pl-file-download file-name="student.zip" directory="clientFilesQuestion">
    </pl-file-download>, and upload {files}.
  </p>
  <pl-file-upload file-names="{files}"></pl-file-upload>
</pl-question-panel>

<pl-submission-panel>
  <pl-external-grader-results></pl-external-grader-results>
  <pl-file-preview></pl-file-preview>
</pl-submission-panel>
"""


def worst_seconds(assignment: Assignment) -> int:
    """The time that a submission takes if it uses all of every limit, once."""
    limits, proofs = assignment.limits, SECONDS_PER_PROOF * len(assignment.proofs)
    return math.ceil((len(assignment.tasks) + 1) * (limits.seconds_per_task + 2) + 30 + proofs)


def beyond_prairielearn(assignment: Assignment) -> list[str]:
    """The requirements that its image is not known to meet."""
    return [r for r in map(libraries.requirement, assignment.libraries) if r not in IN_THE_IMAGE]


def gradescope(assignment: Assignment) -> bytes:
    run = RUN.format(
        platform="gradescope",
        variable="AUTOGRADER_ROOT",
        root="/autograder",
        source="source",
        submission="submission",
        python='"$root/venv/bin/python"',
    )
    listed = dict.fromkeys(
        [
            *REQUIREMENTS,
            *[LATEX] * bool(assignment.proofs),
            *map(libraries.requirement, assignment.libraries),
        ]
    )
    requirements = "".join(f"{line}\n" for line in listed)
    scripts = {"setup.sh": SETUP, "run_autograder": run, "requirements.txt": requirements}
    return zipped(scripts | _grader(assignment, "gradescope"))


def prairielearn(assignment: Assignment, kit: dict[str, str]) -> dict[str, str | bytes]:
    """The files of a question's folder, by path."""
    run = RUN.format(
        platform="prairielearn",
        variable="GRADE_ROOT",
        root="/grade",
        source="tests",
        submission="student",
        python="python3",
    )
    info = {
        # PrairieLearn knows a question by this, so it must outlast edits to the assignment.
        "uuid": str(uuid.uuid5(uuid.NAMESPACE_OID, assignment.seed)),
        "title": assignment.title,
        "topic": "Optimisation",
        "type": "v3",
        "singleVariant": True,
        "gradingMethod": "External",
        "externalGradingOptions": {
            "enabled": True,
            "image": IMAGE,
            "entrypoint": "/grade/tests/run.sh",
            "timeout": min(worst_seconds(assignment), GRADESCOPE_SECONDS),
        },
    }
    tests = {"run.sh": run} | _grader(assignment, "prairielearn")
    tests |= _copy_of("pylatexenc") if assignment.proofs else {}  # The image lacks it.
    files = html.escape(",".join(answer_files(assignment)))
    question = QUESTION.format(instructions=html.escape(instructions(assignment)), files=files)
    lacking = shlex.join(beyond_prairielearn(assignment))
    return {
        **({"Dockerfile": f"FROM {IMAGE}\nRUN pip install {lacking}\n"} if lacking else {}),
        "info.json": json.dumps(info, indent=2) + "\n",
        "question.html": question,
        "clientFilesQuestion/student.zip": zipped(kit),
        **{f"tests/{path}": text for path, text in tests.items()},
    }


def zipped(files: dict[str, str]) -> bytes:
    """The same files give the same bytes, and a script is executable whatever system packs it."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, text in files.items():
            member = zipfile.ZipInfo(path)
            member.create_system = 3  # Unix, or the permissions are ignored
            member.external_attr = (0o100755 if text.startswith("#!") else 0o100644) << 16
            archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _copy_of(library: str) -> dict[str, str]:
    """An installed library of plain Python, with its licence, to stand beside the package."""
    files = [f for f in metadata.files(library) or () if f.suffix == ".py" or "LICENSE" in f.name]
    return {f"package/{f.as_posix()}": f.read_text("utf-8") for f in files if ".." not in f.parts}


def _grader(assignment: Assignment, platform: str) -> dict[str, str]:
    unfinished = fault_results(platform, assignment, "it did not finish")
    source = assignment.adapter_source
    adapter = CourseFile(ADAPTER, Path(ADAPTER)) if source else None
    return {
        **({ADAPTER: source} if source else {}),
        "bundle.json": json.dumps({"version": VERSION, "platform": platform}) + "\n",
        "assignment.toml": replace(assignment, adapter=adapter, solution=None, stub=None).to_toml(),
        "unfinished.json": json.dumps(unfinished) + "\n",
        **{
            f"package/{path.relative_to(PACKAGE.parent).as_posix()}": path.read_text("utf-8")
            for path in source_files()
        },
    }

"""What `theorems assign` writes: the kit as it is used, the bundles as they are run."""

import ast
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.grading.support import CORRECT, TEXTBOOK, self_check, theorems, write, zipped
from theorems.grading.assignment import Assignment, load_assignment
from theorems.grading.gradebook.platforms import prairielearn_results
from theorems.grading.judge.grader import Grader
from theorems.grading.results import Report, TaskResult
from theorems.grading.sandbox.confinement import SWITCH
from theorems.signatures import PARAMETERS

posix = pytest.mark.skipif(sys.platform != "linux", reason="the platforms run Linux")


@pytest.fixture(scope="module")
def assigned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assigned")
    assert theorems("assign", folder) == 0
    return folder


def test_the_self_check_fails_the_stubs_and_passes_the_textbook(assigned, tmp_path):
    kit = shutil.copytree(assigned / "student", tmp_path / "kit")
    assert "failed" in (last := self_check(kit)) and "passed" not in last
    shutil.copy(TEXTBOOK, kit / "solution.py")
    assert "passed" in (last := self_check(kit)) and "failed" not in last
    write(kit, {"solution.py": TEXTBOOK.read_text().replace("np.outer(", "np.inner(")})
    assert "failed" in self_check(kit)


def test_the_kit_holds_no_secret_no_solution_and_none_of_the_package(assigned):
    seed = load_assignment(assigned / "assignment.toml").seed
    with zipfile.ZipFile(assigned / "student.zip") as kit:
        texts = {name: kit.read(name).decode() for name in kit.namelist()}
    assert len(seed) == 32 and not any(seed in text for text in texts.values())
    imports = [n for n in ast.walk(ast.parse(texts["test_solution.py"])) if hasattr(n, "names")]
    modules = {(getattr(n, "module", None) or n.names[0].name).split(".")[0] for n in imports}
    assert modules - sys.stdlib_module_names == {"numpy"}
    stubs = [n for n in ast.parse(texts["solution.py"]).body if isinstance(n, ast.FunctionDef)]
    assert {f.name: tuple(a.arg for a in f.args.args) for f in stubs} == {
        task.name: PARAMETERS[task.name] for task in Assignment().tasks
    }
    report = Grader(Assignment()).grade_path(assigned / "student")
    assert not any(task.attempted for task in report.tasks)


def test_the_notebook_checks_itself_and_is_graded_without_a_note(assigned, tmp_path):
    kit = shutil.copytree(assigned / "student", tmp_path / "kit")
    notebook = json.loads((kit / "solution.ipynb").read_text("utf-8"))
    next(c for c in notebook["cells"] if "def project_nonneg" in c["source"])["source"] = CORRECT
    code = "\n".join(cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code")
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=kit, text=True)
    assert {line for line in printed.splitlines() if "ok  " in line} == {
        "ok      project_nonnegative"
    }
    write(tmp_path, {"solution.ipynb": json.dumps(notebook)})
    report = Grader(Assignment()).grade_path(tmp_path / "solution.ipynb")
    assert (report.score, report.notes) == (10, [])


def test_assigning_again_keeps_the_seed_the_comments_and_edited_files(tmp_path, capsys):
    write(
        tmp_path, {"assignment.toml": 'version = 1 # mine\n[tasks.project_box]\nfunction = "clamp"'}
    )
    assert theorems("assign", tmp_path) == 0
    first = (tmp_path / "assignment.toml").read_text()
    assert "# mine" in first and "seed = " in first
    assert "def clamp(v, lower, upper)" in (tmp_path / "student/solution.py").read_text()
    write(tmp_path, {"assignment.toml": first + "\npoints = 7\n"})
    assert theorems("assign", tmp_path) == 0
    assert "Points: 7" in (tmp_path / "student/solution.py").read_text()
    write(tmp_path, {"student/solution.py": "my own solution"})
    assert theorems("assign", tmp_path) == 2
    assert "solution.py" in capsys.readouterr().err
    assert (tmp_path / "student/solution.py").read_text() == "my own solution"
    assert theorems("assign", tmp_path, "--force") == 0
    assert (tmp_path / "assignment.toml").read_text().startswith(first)


def test_a_folder_of_version_1_is_used_and_assigned_again_unchanged(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("assigned_1.zip"), tmp_path)
    before = (tmp_path / "assignment.toml").read_text()
    kit = shutil.copytree(tmp_path / "student", tmp_path / "filled")
    shutil.copy(TEXTBOOK, kit / "solution.py")
    assert "passed" in (last := self_check(kit)) and "failed" not in last
    report = Grader(load_assignment(tmp_path / "assignment.toml")).grade_path(kit)
    assert (report.score, report.attention) == (20, [])
    assert theorems("assign", tmp_path) == 0
    assert (tmp_path / "assignment.toml").read_text() == before and "version = 1" in before


def python_3_10():
    found = [shutil.which("python3.10"), *Path.home().glob(".pyenv/versions/3.10*/bin/python3.10")]
    for python in filter(None, found):
        run = subprocess.run(
            [python, "-c", "import sys; print(sys.executable)"], capture_output=True
        )
        if run.returncode == 0:
            return Path(os.fsdecode(run.stdout.strip()))
    return pytest.skip("Gradescope has Python 3.10, and this machine has no python3.10")


@pytest.fixture(scope="module")
def autograder(assigned, tmp_path_factory):
    """Gradescope's folders after setup.sh has run, which installs from the package index."""
    root = tmp_path_factory.mktemp("autograder")
    (root / "bin").mkdir()
    (root / "bin/python3").symlink_to(python_3_10())
    with zipfile.ZipFile(assigned / "gradescope.zip") as bundle:
        bundle.extractall(root / "source")
        assert bundle.getinfo("run_autograder").external_attr >> 16 & 0o111
    shutil.copy(root / "source/run_autograder", root)
    (root / "run_autograder").chmod(0o755)
    path = f"{root / 'bin'}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"AUTOGRADER_ROOT": str(root), "PATH": path, "PYTHONPATH": ""}
    subprocess.run(["bash", root / "source/setup.sh"], env=environment, check=True)
    assert (root / "venv/lib/python3.10").is_dir()
    return root


def run_gradescope(root, files):
    shutil.rmtree(root / "submission", ignore_errors=True)
    write(root / "submission", files)
    # Its container usually forbids namespaces, and its kernel may have no Landlock.
    environment = {
        "AUTOGRADER_ROOT": str(root),
        "PATH": "/usr/bin:/bin",
        SWITCH: "bubblewrap,landlock",
    }
    subprocess.run([root / "run_autograder"], cwd=root, env=environment)
    return json.loads((root / "results/results.json").read_text())


@posix
def test_gradescope_on_python_3_10(autograder):
    code = TEXTBOOK.read_text().replace("np.maximum(v, 0)", "print('hello') or v")
    results = run_gradescope(autograder, {"my hw.py": code})
    assert results["score"] == sum(test["score"] for test in results["tests"]) == 170
    assert [t["name"] for t in results["tests"] if t["status"] != "passed"] == [
        "project_nonnegative"
    ]
    assert "hello" in results["output"] and results["execution_time"] < 600
    assert not any((autograder / name).stat().st_mode & 0o077 for name in ("source", "results"))


@posix
@pytest.mark.parametrize("lost", ["venv/bin/python", "source/package/theorems/claim.py"])
def test_a_broken_grader_still_writes_results_that_say_so(autograder, lost):
    (autograder / lost).rename(autograder / "aside")
    try:
        results = run_gradescope(autograder, {"hw.py": CORRECT})
    finally:
        (autograder / "aside").rename(autograder / lost)
    assert "no fault of this submission" in results["output"]
    assert results["extra_data"]["status"] == "fault"
    assert "(not graded)" in results["tests"][0]["name"]


@posix
def test_prairielearn(assigned, tmp_path):
    def run(files):
        write(tmp_path / "student", files)
        path = f"{Path(sys.executable).parent}:/usr/bin:/bin"
        subprocess.run([entrypoint], env={"GRADE_ROOT": str(tmp_path), "PATH": path}, check=True)
        return json.loads((tmp_path / "results/results.json").read_text())

    info = json.loads((assigned / "prairielearn/info.json").read_text())
    entrypoint = tmp_path / info["externalGradingOptions"]["entrypoint"].removeprefix("/grade/")
    shutil.copytree(assigned / "prairielearn/tests", tmp_path / "tests")
    results = run({"solution.py": CORRECT})
    assert results["gradable"] and results["score"] == pytest.approx(1 / 18)
    assert sum(test["points"] for test in results["tests"]) == 10
    results = run({"solution.py": zipped({"../a.py": ""})})
    assert results["gradable"] is False and "leads outside" in results["format_errors"][0]


def test_no_feedback_overflows_prairielearns_megabyte():
    flood = "😀" * 10**5
    tasks = [TaskResult(name, False, 0, 1, flood, name) for name in PARAMETERS]
    assert len(json.dumps(prairielearn_results(Report(tasks, output=flood)))) < 10**6

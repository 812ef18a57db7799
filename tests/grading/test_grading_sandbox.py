"""Each protection, alone, against files and a listener that the test itself sets up.

The probes call the C library, so that the Python guard cannot be what stops them; with every
protection off they must succeed, which shows that they probe something.
"""

import os
import socket
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from tests.grading.support import CORRECT, ask, running
from theorems.grading.errors import InputError
from theorems.grading.sandbox import confinement
from theorems.grading.sandbox.confinement import LAYERS, SWITCH, describe
from theorems.grading.sandbox.process import Raised

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these protections are Linux's")

PROBES = """
    import ctypes, os, socket, struct, subprocess, sys, threading, time
    libc = ctypes.CDLL(None)

    def c_open(path, flags):
        return libc.open(path.encode(), flags, 0o666) >= 0

    def c_connect(port):
        address = struct.pack("=H", 2) + struct.pack(">H4B8x", port, 127, 0, 0, 1)
        return libc.connect(libc.socket(2, 1, 0), address, 16) == 0

    def c_forks(most):
        for count in range(most):
            child = libc.fork()
            if child < 0:
                return count
            if child == 0:
                libc.sleep(5)
                libc._exit(0)
        return most

    def project_box(expression, *unused):
        return eval(expression)
"""


def evaluate(student, expression):
    return student.call("project_box", (expression,), 30)[0]


@pytest.fixture
def confined(monkeypatch):
    """Start the probes under exactly these layers, or skip if the machine lacks one."""
    students = []

    def start(*layers, **options):
        monkeypatch.setenv(SWITCH, ",".join(set(LAYERS) - set(layers)))
        students.append(student := running(PROBES, **options).__enter__())
        if lacking := set(layers) - set(student.layers):
            pytest.skip(f"this machine or user cannot provide {', '.join(lacking)}")
        return student

    yield start
    for student in students:
        student.close()


@pytest.fixture
def classmate():
    """Another submission, which every user of the machine may read."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        (path := Path(folder, "ada.py")).write_text(CORRECT)
        path.chmod(0o644)
        yield str(path)


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.parametrize("layers", [(), ("bubblewrap",), ("landlock",)], ids=str)
def test_other_submissions_and_the_solutions_are_out_of_reach(confined, classmate, layers):
    student = confined(*layers)
    solutions = str(confinement.PACKAGE.parent / "reference" / "__init__.py")
    for path, flags in [(classmate, 0), (solutions, 0), (classmate + ".new", os.O_CREAT | 1)]:
        assert evaluate(student, f"c_open({path!r}, {flags})") == (not layers)
    assert evaluate(student, "open('mine.txt', 'w').write('abc')") == 3


@pytest.mark.parametrize("layers", [(), ("bubblewrap",), ("landlock",)], ids=str)
def test_a_private_path_among_the_libraries_is_hidden(confined, layers):
    folder = Path(pytest.__file__).resolve().parent
    student = confined(*layers, private=[folder])
    assert evaluate(student, f"c_open({str(folder / '__init__.py')!r}, 0)") == (not layers)
    assert evaluate(student, f"c_open({os.path.realpath(np.__file__)!r}, 0)")


@pytest.mark.parametrize("layers", [(), ("bubblewrap",), ("seccomp",)], ids=str)
def test_there_is_no_network(confined, port, layers):
    assert evaluate(confined(*layers), f"c_connect({port})") == (not layers)


@pytest.mark.parametrize(
    ("layers", "allowed"),
    [((), range(70, 71)), (("seccomp",), range(1)), (("unprivileged", "rlimits"), range(64))],
    ids=str,
)
def test_child_processes_are_limited_but_a_thread_runs(confined, layers, allowed):
    student = confined(*layers)
    assert evaluate(student, "threading.Thread(target=int).start()") is None
    assert evaluate(student, "c_forks(70)") in allowed


@pytest.mark.parametrize("also", [(), ("bubblewrap",), ("landlock", "seccomp", "rlimits")], ids=str)
def test_root_is_given_up_and_libraries_still_import(confined, tmp_path, also):
    (results := tmp_path / "results.json").write_text("{}")
    student = confined("unprivileged", *also)
    assert evaluate(student, "0 not in (*os.getresuid(), *os.getresgid(), *os.getgroups())")
    assert not evaluate(student, f"c_open({str(results)!r}, 1)")
    assert evaluate(student, "__import__('scipy.linalg').linalg.det([[2.0]])") == 2
    assert evaluate(student, "__import__('xml.dom.minidom').__name__") == "xml"


def test_a_file_cannot_outgrow_its_limit(confined):
    with pytest.raises(Raised, match="File too large"):
        evaluate(confined("rlimits", file_mb=1), "open('big', 'wb').write(bytes(2 << 20))")


def test_the_guard_alone_stops_plain_python(confined, classmate, port):
    student = confined()
    for expression in (
        f"open({classmate!r}).read()",
        f"open({classmate!r}, 'a')",
        f"os.remove({classmate!r})",
        f"os.listdir({os.path.dirname(classmate)!r})",
        f"socket.socket().connect(('127.0.0.1', {port}))",
        "subprocess.run(['true'])",
        "os.fork()",
        "[open(str(n), 'w').close() for n in range(999)]",
    ):
        with pytest.raises(Raised, match="a submission may"):
            evaluate(student, expression)


def test_nothing_of_the_instructors_environment_or_the_suite_goes_in(confined, monkeypatch):
    monkeypatch.setenv("COURSE_TOKEN", "made up")
    student = confined()
    assert "COURSE_TOKEN" not in evaluate(student, "list(os.environ)")
    ours = [name for name in evaluate(student, "list(sys.modules)") if name.startswith("theorems.")]
    given = ("theorems.grading", "theorems.tasks.calling")  # and none of the tasks' own cases
    assert all(name.startswith(given) or name == "theorems.tasks" for name in ours)


def test_a_bubblewrap_that_is_forbidden_namespaces_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "bwrap").write_text("#!/bin/sh\necho 'No permissions' >&2\nexit 1\n")
    (tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with running(CORRECT) as student:
        assert list(ask(student)) == [1, 0]
    assert "bubblewrap" not in describe(student.layers)


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_the_runner_needs_nothing_of_linux(monkeypatch, platform):
    """The student's process takes the other systems' branches. This is no test on those systems."""
    pretend = f"import numpy.random, ctypes; sys.platform = {platform!r}; main()"
    monkeypatch.setattr(confinement, "START", confinement.START.replace("main()", pretend))
    monkeypatch.setenv(SWITCH, "bubblewrap,unprivileged")
    with running(CORRECT) as student:
        assert list(ask(student)) == [1, 0]
    assert set(student.layers) - {"root"} == ({"rlimits"} if platform == "darwin" else set())


def test_the_description_admits_what_is_open():
    assert describe(list(LAYERS)) == f"{', '.join(LAYERS)}, Python guard."
    assert "keeps it from other files." in describe(["seccomp", "unprivileged", "rlimits"])
    assert describe(["root"]).endswith("Memory is not limited. The student's code ran as root.")


def test_a_misspelt_switch_is_refused(monkeypatch):
    monkeypatch.setenv(SWITCH, "bwrap")
    with pytest.raises(InputError, match="Choose from bubblewrap"):
        running(CORRECT)

"""What crosses the pipe, and what a hang, a crash or a flood costs."""

import sys

import numpy as np
import pytest

from tests.grading.support import CORRECT, ask, running
from theorems.grading.errors import GraderFault
from theorems.grading.sandbox import confinement
from theorems.grading.sandbox.process import Raised, Stopped
from theorems.grading.sandbox.runner.wire import Opaque

linux = pytest.mark.skipif(sys.platform != "linux", reason="memory is limited on Linux only")


def beside_correct(body):
    return f"{CORRECT}import os, sys, ctypes\ndef project_simplex(v):\n    {body}\n"


def test_values_keep_their_bits_and_kinds():
    sent = (np.array([[0.1, np.nan], [-np.inf, 5e-324]]).T, np.zeros((0, 3)), np.arange(2), None)
    with running("def project_box(*given):\n    return given") as student:
        received, changed, _ = student.call("project_box", sent, 20)
    assert (type(received), received[3], changed) == (tuple, None, [])
    for ours, theirs in zip(sent[:3], received, strict=False):
        np.testing.assert_array_equal(ours, theirs, strict=True)


def test_an_object_comes_back_as_its_name_alone():
    code = """
        class Trap:
            def __reduce__(self):
                return exit, ()
        def project_nonnegative(v):
            v[0] = 9
            return Trap(), (x for x in range(2))
    """
    with running(code) as student:
        assert student.call("project_nonnegative", (np.ones(2),), 20) == (
            (Opaque("Trap"), [0, 1]),
            ["0"],
            [],
        )


def test_call_backs_run_in_the_grader_and_their_errors_reach_the_student():
    code = """
        def log_barrier(constraints, x):
            (value, gradient), = constraints
            try:
                gradient(x)
            except ZeroDivisionError:
                return value(x + 1)
    """
    seen = []
    pair = (lambda x: seen.append(x) or 2 * x, lambda x: 1 / 0)
    with running(code) as student:
        assert student.call("log_barrier", ([pair], 3), 20)[0] == 8
    assert seen == [4]


def test_a_value_is_asked_for_once_and_a_guess_ahead_does_no_harm():
    code = """
        def log_barrier(functions, x):
            values = [function(x) for function in functions * 2]
            values[0][:] = 99
            return functions[0](x), functions[0](x - 1), values[1]
    """
    seen = []
    functions = [lambda x: seen.append(x[0]) or x + 1, lambda x: 1 / float(x[0])]
    with running(code) as student:
        assert student.call("log_barrier", (functions, np.ones(1)), 20)[0] == (2, 1, 1)
    assert seen.count(1) == 1


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("while True: pass", "still running after 1 s"),
        ("while True: os.write(1, b'x' * 9999)", "still running after 1 s"),
        ("import time; time.sleep(99)", "still running after 1 s"),
        ("os._exit(7)", "exit code 7"),
        ("ctypes.string_at(0)", "crashed Python"),
        ("return np.zeros(400_000)", "more than 1 MB"),
        ("os.write(4, b'nonsense\\n')", "wrote to the grader's pipe"),
        pytest.param("return bytearray(300 << 20)[0]", "memory_mb = 200", marks=linux),
    ],
)
def test_a_stop_costs_only_its_own_task(body, message):
    with running(beside_correct(body), memory_mb=200) as student:
        with pytest.raises(Stopped, match=message):
            ask(student, "project_simplex", seconds=1)
        assert list(ask(student)) == [1, 0]
    assert len(student.output) < 5000


@pytest.mark.parametrize("body", ["sys.exit(0)", "raise KeyboardInterrupt", "project_simplex(v)"])
def test_an_exit_or_a_runaway_recursion_is_an_exception(body):
    with running(beside_correct(body)) as student, pytest.raises(Raised, match=r"hw\.py, line 7"):
        ask(student, "project_simplex")


def test_printing_is_cut_and_not_punished():
    body = "[print('\\x1b[2J', v) for _ in range(200_000)]; return 5"
    with running(beside_correct(body), output_kb=1) as student:
        assert ask(student, "project_simplex") == 5
    assert student.output.endswith("[cut at output_kb = 1]")
    assert len(student.output) < 1100 and "\x1b" not in student.output


def test_a_randomised_function_gives_the_same_answer_on_a_regrade():
    def answer():
        with running(beside_correct("return np.random.rand(), hash('a')")) as student:
            return ask(student, "project_simplex")

    assert answer() == answer()


def test_a_process_that_cannot_start_is_the_graders_fault(monkeypatch):
    monkeypatch.setattr(confinement, "START", "import no_such_module")
    with pytest.raises(GraderFault, match="no_such_module"), running(CORRECT):
        pass

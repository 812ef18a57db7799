"""Which tests a run includes. Bare `pytest` is quick and needs no extra; `--slow` is everything."""

from fnmatch import fnmatch

import pytest
from hypothesis import is_hypothesis_test

pytest_plugins = ["theorems.plugin"]

# Slow as a whole, like the machinery's property tests. Any other carries `@pytest.mark.slow`.
SLOW_FILES = (
    "tests/book/test_book_browser.py",
    "tests/book/test_book_notation.py",
    "tests/book/test_book_pictures.py",
    "tests/grading/*_assign.py",
    "tests/grading/*_class.py",
    "tests/grading/*_loading.py",
    "tests/grading/*_mutants.py",
    "tests/grading/*_process.py",
    "tests/grading/*_sandbox.py",
    "tests/grading/*_verdicts.py",
    "tests/kernel/*_normal_form.py",
    "tests/kernel/*_soundness.py",
    "tests/methods/test_conjectures.py",
    "tests/reference/*_hard_problems.py",
    "tests/search/*_refusals.py",
    "tests/test_confirmed.py",
    "tests/test_evidence.py",
    "tests/test_false_rates.py",
    "tests/test_mutants.py",
    "tests/test_oracle.py",
    "tests/test_sharpness.py",
    "tests/written/*_answers.py",
    "tests/written/*_command.py",
    "tests/written/*_marking.py",
)
SLOW_FIXTURES = {"book"}

# What the extra 'test' installs, by the names that are imported.
EXTRA = {"IPython", "PEPit", "jinja2", "latex2mathml", "matplotlib", "ot", "playwright", "ziamath"}


def pytest_addoption(parser):
    parser.getgroup("theorems").addoption(
        "--slow",
        action="store_true",
        help="add the slow tests, and fail those that lack an extra or the browser",
    )


@pytest.hookimpl(tryfirst=True)  # before -m chooses by marker
def pytest_collection_modifyitems(config, items):
    for item in items:
        file = item.nodeid.partition("::")[0]
        if (
            is_hypothesis_test(getattr(item, "obj", None))
            or SLOW_FIXTURES.intersection(getattr(item, "fixturenames", ()))
            or any(fnmatch(file, pattern) for pattern in SLOW_FILES)
        ):
            item.add_marker("slow")
    if not config.getoption("slow"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_report_header(config):
    return None if config.getoption("slow") else "slow tests: left out (--slow adds them)"


def _lacking(raised):
    """What to install, if that is all that stopped a test or the import of its file."""
    if isinstance(raised.value, pytest.skip.Exception):
        reason = raised.value.msg
        is_import = any(entry.name == "importorskip" for entry in raised.traceback)
        return reason if is_import or "chromium" in reason else None
    error = raised.value
    while error is not None and not isinstance(error, ModuleNotFoundError):
        error = error.__cause__
    package = error and (error.name or "").partition(".")[0]
    return f'needs {package}: pip install ".[test]"' if package in EXTRA else None


def _settle(report, raised, node):
    if raised and (reason := _lacking(raised)):
        if node.config.getoption("slow"):
            report.outcome, report.longrepr = "failed", f"--slow leaves nothing out, but: {reason}"
        else:
            report.outcome, report.longrepr = "skipped", (str(node.path), 1, reason)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    return _settle(report, getattr(getattr(report, "call", None), "excinfo", None), collector)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    return _settle((yield), call.excinfo, item)

"""Makes pytest collect claims and errata. It is loaded by name, so other projects never see it."""

from __future__ import annotations

import io
import re
from collections.abc import Generator, Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import pytest

from theorems import catalogue, summary
from theorems.catalogue import OwnConjecture
from theorems.checks import Entry, Findings, FixedCases, run_check
from theorems.claim import Claim
from theorems.errata import Erratum
from theorems.evidence import PROFILES
from theorems.implementation import Implementation, LoadError, chosen
from theorems.options import add_run_options
from theorems.userfiles import import_file

PACKAGE = Path(__file__).resolve().parent
_SUITE = (PACKAGE / "claims", PACKAGE / "errata")
_IMPL = pytest.StashKey[Implementation]()
_Wanted = dict[Path, list[Claim | OwnConjecture]]
_OWN = pytest.StashKey[_Wanted]()  # what to run in each of the user's files


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("theorems")
    add_run_options(
        group.addoption, "check the functions found there, with only the claims that exercise them"
    )
    parser.addini("theorems_verify", "set by `theorems verify`", type="bool", default=False)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "core: the numbered results of Chapter 4, and the barrier gap"
    )


def _take_own_files(config: pytest.Config) -> _Wanted:
    """Leave in `config.args` what pytest can collect, and return what the rest asks for."""
    is_verify = config.getini("theorems_verify")
    if config.args_source is not config.ArgsSource.ARGS:
        config.args = list(map(str, _SUITE)) if is_verify else config.args
        return {}
    own: _Wanted = {}
    arguments, config.args = config.args, []
    for argument in arguments:
        file, _, name = re.sub(r"\.py:(?!:)", ".py::", argument).partition("::")
        path = Path(file).resolve()
        holds_tests = path.suffix != ".py" or path.name.startswith("test_")
        if path.is_relative_to(PACKAGE) or (holds_tests and not is_verify):
            config.args.append(f"{file}::{name}" if name else file)
            continue
        for chapter in catalogue.own_chapters(file):
            assert chapter.path is not None
            named = catalogue.look_up(f"{file}:{name}") if name else chapter.entries
            own.setdefault(chapter.path, []).extend(c for c in chapter.entries if c in named)
    return own


def pytest_sessionstart(session: pytest.Session) -> None:
    config = session.config
    try:
        config.stash[_IMPL] = chosen(config.getoption("impl"), config.getoption("tolerance"))
        config.stash[_OWN] = _take_own_files(config)
    except LoadError as error:
        raise pytest.UsageError(f"--impl: {error}") from None
    except catalogue.NotFound as error:
        raise pytest.UsageError(str(error)) from None


def _entries(config: pytest.Config) -> dict[str, Entry]:
    """All that could be run, by address, in the order of the table."""
    own = (claim for claims in config.stash[_OWN].values() for claim in claims)
    return {
        **{catalogue.address(claim): claim for claim in own},
        **catalogue.claims(),
        **catalogue.errata(),
        **{cases.id: cases for cases in map(FixedCases, config.stash[_IMPL].taken)},
    }


def pytest_ignore_collect(collection_path: Path, config: pytest.Config) -> bool | None:
    is_other_file = (
        collection_path.is_file() and collection_path.resolve().parent != PACKAGE / "claims"
    )
    return True if config.stash[_IMPL].taken and is_other_file else None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    is_ours = file_path.resolve().parent in _SUITE and file_path.suffix == ".py"
    return Topic.from_parent(parent, path=file_path) if is_ours else None


@pytest.hookimpl(wrapper=True, tryfirst=True)  # The user's claims must be there for -k to see.
def pytest_collection_modifyitems(
    session: pytest.Session, config: pytest.Config, items: list[pytest.Item]
) -> Generator[None, None, None]:
    if taken := set(config.stash[_IMPL].taken):
        wanted = [i for i in items if isinstance(i, Check) and i.exercises(taken)]
        config.hook.pytest_deselected(items=[item for item in items if item not in wanted])
        items[:] = wanted
        if any(Path(argument).is_dir() for argument in config.args):  # and not just chosen files
            items += session.genitems(Tasks.from_parent(session, path=PACKAGE / "tasks"))
    for path in config.stash[_OWN]:
        items += session.genitems(OwnFile.from_parent(session, path=path, nodeid=path.as_posix()))
    order = {address: n for n, address in enumerate(_entries(config))}
    items.sort(key=lambda item: order[item.address] if isinstance(item, Check) else len(order))
    return (yield)


class Topic(pytest.File):
    """A file of the suite's claims or errata."""

    def collect(self) -> Iterator[Check]:
        module = f"theorems.{self.path.parent.name}.{self.path.stem}"
        entries: dict[str, Claim | Erratum] = {**catalogue.claims(), **catalogue.errata()}
        for name, entry in entries.items():
            if entry.function.__module__ == module:
                check = Check.from_parent(self, name=name, entry=entry, address=name)
                if isinstance(entry, Claim) and (entry.label or name == "barrier_gap"):
                    check.add_marker("core")
                yield check


class Tasks(pytest.File):
    def collect(self) -> Iterator[Check]:
        for cases in map(FixedCases, self.config.stash[_IMPL].taken):
            yield Check.from_parent(self, name=cases.id, entry=cases, address=cases.id)


class OwnFile(pytest.Module):
    """A user's file: its claims, and any ordinary tests beside them."""

    def collect(self) -> Iterator[pytest.Item | pytest.Collector]:
        wanted = dict.fromkeys(self.config.stash[_OWN][self.path])
        for claim in wanted:
            address = catalogue.address(claim)
            yield Check.from_parent(self, name=claim.id, entry=claim, address=address)
        self.obj = import_file(self.path)  # pytest would run the file a second time
        if len(wanted) == len(catalogue.own_chapter(self.path).entries):
            yield from super().collect()


class Check(pytest.Item):
    def __init__(self, *, entry: Entry, address: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.entry, self.address = entry, address

    def exercises(self, functions: set[str]) -> bool:
        return isinstance(self.entry, Claim) and bool(
            self.entry.given.instances.functions & functions
        )

    def runtest(self) -> None:
        # Findings travel as plain data on the report, so they survive pytest-xdist.
        findings: dict[str, Any] = {"id": self.address}
        self.user_properties.append(("theorems", findings))
        profile = PROFILES[self.config.getoption("profile")]
        findings.update(run_check(self.entry, self.config.stash[_IMPL], profile))
        if findings.get("failure"):
            pytest.fail(findings["failure"], pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        if isinstance(self.entry, FixedCases):
            return self.path, 0, self.name
        if isinstance(self.entry, OwnConjecture):
            return self.path, self.entry.conjecture.line - 1, self.name
        return self.path, self.entry.function.__code__.co_firstlineno - 1, self.name


def _findings(report: Any) -> Findings:
    found: Findings = dict(getattr(report, "user_properties", [])).get("theorems", {})
    return found


@pytest.hookimpl(wrapper=True, tryfirst=True)  # around pytest's own account of the failures
def pytest_terminal_summary(
    terminalreporter: Any, exitstatus: int, config: pytest.Config
) -> Generator[None, None, None]:
    stats, impl, entries = terminalreporter.stats, config.stash[_IMPL], _entries(config)
    findings = {
        found["id"]: {**found, "passed": report.passed}
        for report in (*stats.get("passed", []), *stats.get("failed", []))
        if (found := _findings(report))
    }
    is_judged = bool(impl.taken and findings) and exitstatus != pytest.ExitCode.INTERRUPTED
    failed = stats.get("failed")
    if failed and is_judged:  # A function's fault is shown once, with its verdict.
        stats["failed"] = [r for r in failed if "functions" not in _findings(r)]
    yield
    if failed:
        stats["failed"] = failed
    if findings:
        terminalreporter.section("claims and errata")
        for line in summary.table(entries, findings):
            terminalreporter.write_line(line, red="FAILED" in line)
    if is_judged:
        profile = PROFILES[config.getoption("profile")]
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            lines = list(summary.verdicts(entries, findings, impl, profile))
        terminalreporter.section("functions")
        for line in lines:
            terminalreporter.write_line(line)

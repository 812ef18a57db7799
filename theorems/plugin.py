"""Makes pytest collect claims and errata. It is loaded by name, so other projects never see it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytest

from theorems import catalogue
from theorems.claim import Claim
from theorems.errata import Erratum
from theorems.evidence import PROFILES, examine
from theorems.implementation import Implementation, LoadError, load
from theorems.options import add_run_options
from theorems.summary import summary

PACKAGE = Path(__file__).resolve().parent
_IMPL = pytest.StashKey[Implementation]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("theorems")
    add_run_options(
        group.addoption, "check the functions found there, with only the claims that exercise them"
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "core: the numbered results of Chapter 4, and the barrier gap"
    )


def pytest_sessionstart(session: pytest.Session) -> None:
    source = session.config.getoption("impl")
    try:
        session.config.stash[_IMPL] = Implementation() if source is None else load(source)
    except LoadError as error:
        raise pytest.UsageError(f"--impl: {error}") from None


def pytest_ignore_collect(collection_path: Path, config: pytest.Config) -> bool | None:
    is_other_file = (
        collection_path.is_file() and collection_path.resolve().parent != PACKAGE / "claims"
    )
    return True if config.stash[_IMPL].taken and is_other_file else None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    is_ours = file_path.resolve().parent in (PACKAGE / "claims", PACKAGE / "errata")
    return (
        Topic.from_parent(parent, path=file_path) if is_ours and file_path.suffix == ".py" else None
    )


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    taken = config.stash[_IMPL].taken
    if taken:
        wanted = [i for i in items if isinstance(i, Check) and i.exercises(set(taken))]
        config.hook.pytest_deselected(items=[item for item in items if item not in wanted])
        items[:] = wanted
    order = {name: n for n, name in enumerate([*catalogue.claims(), *catalogue.errata()])}
    items.sort(key=lambda item: order[item.name] if isinstance(item, Check) else len(order))


class Topic(pytest.File):
    """A file of claims or of errata."""

    def collect(self) -> Iterator[Check]:
        module = f"theorems.{self.path.parent.name}.{self.path.stem}"
        entries: dict[str, Claim | Erratum] = {**catalogue.claims(), **catalogue.errata()}
        for name, entry in entries.items():
            if entry.function.__module__ == module:
                check = Check.from_parent(self, name=name, entry=entry)
                if isinstance(entry, Claim) and (entry.label or name == "barrier_gap"):
                    check.add_marker("core")
                yield check


class Check(pytest.Item):
    def __init__(self, *, entry: Claim | Erratum, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.entry = entry

    def exercises(self, functions: set[str]) -> bool:
        return isinstance(self.entry, Claim) and bool(
            self.entry.given.instances.functions & functions
        )

    def runtest(self) -> None:
        # Findings travel as plain data on the report, so they survive pytest-xdist.
        findings: dict[str, Any] = {"id": self.name}
        self.user_properties.append(("theorems", findings))
        if isinstance(self.entry, Erratum):
            findings["counterexamples"] = len(self.entry.check())
            return
        profile = PROFILES[self.config.getoption("profile")]
        evidence = examine(self.entry, self.config.stash[_IMPL], profile)
        findings.update(asdict(evidence))
        if evidence.failure:
            pytest.fail(evidence.failure, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.entry.function.__code__.co_firstlineno - 1, self.name


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    findings = {
        value["id"]: value | {"passed": report.passed}
        for outcome in ("passed", "failed")
        for report in terminalreporter.stats.get(outcome, [])
        for name, value in getattr(report, "user_properties", [])
        if name == "theorems"
    }
    if findings:
        terminalreporter.section("claims and errata")
        for line in summary(findings, config.stash[_IMPL]):
            terminalreporter.write_line(line, red="FAILED" in line)

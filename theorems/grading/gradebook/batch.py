"""Grading a class in parallel. Each result is saved as it comes, so a second run resumes."""

import hashlib
import json
import multiprocessing
import os
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from tqdm import tqdm

from theorems.grading.assignment import Assignment
from theorems.grading.errors import InputError, Refused
from theorems.grading.intake.entries import OUTPUT_MARK
from theorems.grading.intake.student import Student
from theorems.grading.intake.submission import Submission, read_submission
from theorems.grading.judge.grader import Grader, cause_of
from theorems.grading.results import Report
from theorems.grading.sandbox.confinement import source_files
from theorems.grading.text import printable, write_text

__all__ = ["Store", "grade_class"]

# A forked worker inherits the instances. Elsewhere each draws the same ones from the seed.
FORKING = sys.platform == "linux"


class Store:
    """The folder of a class's results: results/NAME.json and feedback/NAME.txt for each student."""

    def __init__(self, folder: Path, assignment: Assignment, students: list[Student]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()) and not (folder / OUTPUT_MARK).exists():
            raise InputError(f"{folder} holds other files than grades. Choose another with --out")
        with suppress(OSError):  # some file systems have no permissions
            folder.chmod(0o700)
        (folder / OUTPUT_MARK).touch()
        self.folder, self.assignment = folder, assignment
        self.students = _by_file_name(students)
        # A team's work is graded once, under its first member, so that all get the same result.
        teams: dict[int, list[str]] = {}
        for key, student in self.students.items():
            teams.setdefault(id(student.entries), []).append(key)
        self.members = {keys[0]: keys for keys in teams.values()}
        sources = [path.read_bytes() for path in source_files()]
        self._grading = _digest(assignment.to_toml().encode(), *sources)

    def fingerprint(self, submission: Submission) -> str:
        """Changes if the files, the assignment or the grader's own code do."""
        files = (
            part for path, data in submission.files.items() for part in (ascii(path).encode(), data)
        )
        left_out = ascii([submission.skipped, submission.unread]).encode()
        return _digest(self._grading.encode(), left_out, *files)

    def has(self, key: str, fingerprint: str) -> bool:
        """A result without a score is tried again: a library may have been installed since."""
        try:
            saved = [json.loads(self._path(member).read_bytes()) for member in self.members[key]]
            return all(
                each["fingerprint"] == fingerprint and Report.from_json(each).status == "graded"
                for each in saved
            )
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def save(self, key: str, report: Report, fingerprint: str = "") -> None:
        saved = json.dumps(report.to_json() | {"fingerprint": fingerprint})
        for member in self.members[key]:
            heading = f"{self.assignment.title}: {self.students[member].name}\n\n"
            write_text(self.folder / "feedback" / f"{member}.txt", heading + report.to_text())
            write_text(self._path(member), saved)

    def __iter__(self) -> Iterator[tuple[Student, Report]]:
        """One report at a time, so that memory does not grow with the class."""
        for key, student in self.students.items():
            report = Report.from_json(json.loads(self._path(key).read_bytes()))
            cautions = student.cautions * (report.score != report.max_score)
            report.flags += map(printable, student.flags + cautions)
            yield student, report

    def _path(self, key: str) -> Path:
        return self.folder / "results" / f"{key}.json"


def grade_class(store: Store, grader: Grader, jobs: int) -> int:
    """Bring every result in `store` up to date. Returns how many already were."""
    assignment, kept = store.assignment, 0
    pool = _Pool(store, grader, jobs)
    tqdm.monitor_interval = 0  # a process with a second thread cannot be forked safely
    with tqdm(total=len(store.members), desc="Grading", unit="student", disable=None) as progress:
        try:
            for key in store.members:
                try:
                    submission = read_submission(store.students[key].entries, assignment.limits)
                except Refused as reason:
                    store.save(key, Report.refused(assignment, reason))
                except Exception as error:  # the download itself cannot be read
                    store.save(key, Report.fault(assignment, cause_of(error)))
                else:
                    if not store.has(key, store.fingerprint(submission)):
                        progress.update(pool.submit(key, submission))
                        continue
                    kept += 1
                progress.update()
            while pool.busy:
                progress.update(pool.collect())
        finally:
            pool.close()
    return kept


@dataclass
class _Worker:
    process: BaseProcess
    key: str = ""
    fingerprint: str = ""


class _Pool:
    """Workers that are replaced if they die; concurrent.futures would give up on the class."""

    def __init__(self, store: Store, grader: Grader, size: int) -> None:
        self._store, self._grader, self._size = store, grader, size
        self._idle: dict[Any, _Worker] = {}
        self.busy: dict[Any, _Worker] = {}

    def submit(self, key: str, submission: Submission) -> int:
        """Returns how many submissions were finished while waiting for a free worker."""
        finished = self.collect() if len(self.busy) == self._size else 0
        pipe, worker = self._idle.popitem() if self._idle else self._start()
        worker.key, worker.fingerprint = key, self._store.fingerprint(submission)
        self.busy[pipe] = worker
        with suppress(OSError):  # a dead worker is found out by collect
            pipe.send(submission)
        return finished

    def collect(self) -> int:
        ready: list[Any] = wait(list(self.busy))
        for pipe in ready:
            worker = self.busy.pop(pipe)
            try:
                report = pipe.recv()
                self._idle[pipe] = worker
            except (EOFError, OSError):
                worker.process.join()
                pipe.close()
                cause = f"a grading process ended with code {worker.process.exitcode}"
                report = Report.fault(self._store.assignment, cause)
            self._store.save(worker.key, report, worker.fingerprint)
        return len(ready)

    def close(self) -> None:
        workers = self.busy | self._idle
        for worker in workers.values():
            worker.process.terminate()
        for pipe, worker in workers.items():
            worker.process.join()
            pipe.close()

    def _start(self) -> tuple[Any, _Worker]:
        if FORKING:
            with suppress(Exception):  # the workers meet it again, and report it as a fault
                self._grader.examiner.prepare()
        context: Any = multiprocessing.get_context("fork" if FORKING else "spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_work, args=(self._grader, theirs, os.getpid()))
        process.start()
        theirs.close()
        return ours, _Worker(process)


def _work(grader: Grader, pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinding ends the student's process
    with suppress(EOFError, OSError):
        while os.getppid() == parent or sys.platform == "win32":
            if pipe.poll(1):
                pipe.send(grader.grade(pipe.recv()))


def _by_file_name(students: list[Student]) -> dict[str, Student]:
    """Each student under a name that is safe, and distinct, on every file system."""
    named: dict[str, Student] = {}
    taken = {"con", "prn", "aux", "nul", *(f"{p}{n}" for p in ("com", "lpt") for n in range(10))}
    for student in students:
        key = stem = (
            re.sub(r"[^\w-]+", "_", f"{student.name[:48]} {student.id[:48]}").strip("_-") or "_"
        )
        copy = 1
        while key.casefold() in taken:
            key = f"{stem}.{(copy := copy + 1)}"
        taken.add(key.casefold())
        named[key] = student
    return named


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

"""Which file holds the answer, when several define the same function."""

import ast
import re
from dataclasses import dataclass, field
from itertools import takewhile

from theorems.grading.names import copy_number, is_draft, original, words
from theorems.grading.sandbox.runner.sources import Source

__all__ = ["Choice"]

ANSWER, HELPER, DRAFT, IMPORTER = range(4)
NAMED_AS_ANSWER = {"solution", "solutions", "answer", "answers", "submission", "final"}
REVISION = re.compile(r"(?i)[ _-]*(?:final|(?<![a-z])v\d+)")


@dataclass
class Choice:
    """`prefer` are the files that the grader wants tried first. The other lists are for it."""

    sources: list[Source]
    wanted: set[str]
    prefer: list[str]
    graded: list[str] = field(default_factory=list)
    rivals: list[str] = field(default_factory=list)  # could as well be the answer
    passed_over: list[str] = field(default_factory=list)  # a person would not take them for it
    doubts: list[str] = field(default_factory=list)

    def candidates(self, name: str) -> list[Source]:
        """The files that may define `name`, the likeliest answer first."""
        run = {s.runs.path for source in self.sources for s in source.statements if s.runs}
        stale = {
            s.runs.path
            for source in self.sources
            for s in source.statements
            if s.runs and not any(s.runs is each for each in self.sources)
        }
        # A file that a notebook runs is graded there, with whatever the notebook changes after.
        own = [source for source in self.sources if source.path not in run - stale]
        found = [source for source in own or self.sources if _binds(source, name)]

        def order(source: Source) -> tuple[int, ...]:
            return (
                [*self.prefer, source.path].index(source.path),
                self._standing(source, name, found),
                not _is_named_as_answer(source),
                -len(self.wanted & source.defined),
                -copy_number(source.path),
            )

        return sorted(found, key=order) or self.sources * (len(self.sources) == 1)

    def record(self, name: str, chosen: Source) -> list[str]:
        """Returns the files with another version of `name`."""
        found = self.candidates(name)
        standing = self._standing(chosen, name, found)
        others = [s for s in found if name in s.defined and _essence(s) != _essence(chosen)]
        _add(self.graded, chosen.path)
        for other in others:
            rival = self._standing(other, name, found) <= standing
            _add(self.rivals if rival else self.passed_over, other.path)
        better = [s for s in self.sources if self.wanted & s.defined and not self._is_draft(s)]
        if self._is_draft(chosen) and better:
            _add(self.doubts, f"{name} was taken from {chosen.path}, not from {better[0].path}.")
        return [other.path for other in others]

    def _is_draft(self, source: Source) -> bool:
        """The folder that holds every file says nothing about any one."""
        paths = [each.path.split("/") for each in self.sources]
        shared = takewhile(lambda parts: len({*parts}) == 1, zip(*paths, strict=False))
        return is_draft("/".join(source.path.split("/")[len(list(shared)) :]))

    def _standing(self, source: Source, name: str, found: list[Source]) -> int:
        if name not in source.defined:
            return IMPORTER
        others = [other for other in found if other is not source and name in other.defined]
        if self._is_draft(source) or any(_is_final_of(other, source) for other in others):
            return DRAFT
        imported = any(source.module[-1:] and source.module[-1] in s.imports for s in self.sources)
        if imported and not _is_named_as_answer(source) and any(map(_is_named_as_answer, others)):
            return HELPER
        return ANSWER


def _binds(source: Source, name: str) -> bool:
    return any(name in s.names and not s.is_stub for s in source.statements)


def _is_named_as_answer(source: Source) -> bool:
    name = source.path.rpartition("/")[2]
    return bool(NAMED_AS_ANSWER & {*words(name)}) and not is_draft(name)


def _is_final_of(final: Source, earlier: Source) -> bool:
    """As hw3_final.py is of hw3.py and of hw3_v2.py."""
    same = len({REVISION.sub("", original(each.path)) for each in (final, earlier)}) == 1
    return same and words(final.path).count("final") > words(earlier.path).count("final")


def _essence(source: Source) -> list[str]:
    """Equal for a notebook and its export to a script."""
    return [
        ast.dump(statement.node) if statement.node else statement.text
        for statement in source.statements
        if statement.importance or statement.names
    ]


def _add(items: list[str], item: str) -> None:
    if item not in items:
        items.append(item)

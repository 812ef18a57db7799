"""The downloads of Moodle, Blackboard and Brightspace, whose names nobody makes by accident.

Each function returns the students, and the entries that do not fit.
"""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

from theorems.grading.decoding import guesses
from theorems.grading.intake.entries import ARCHIVES, Entry
from theorems.grading.intake.student import Student
from theorems.grading.names import CODE, original

__all__ = ["BRIGHTSPACE", "MOODLE", "blackboard", "brightspace", "moodle"]

MOODLE = re.compile(
    r"(?P<name>[^/]*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_?/|_)(?P<file>.*)", re.DOTALL
)
BLACKBOARD = re.compile(
    r"(?P<who>[^/]+_[^/]+?)_(?P<word>[^\W\d_]+)_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))"
)
BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ ?- ?(?P<name>[^/]+?) ?- "
    r"(?P<time>(?:(?! - )[^/])*\b20\d\d\b[^/]*?)(?:/| - )(?P<file>.*)"
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
Split = tuple[list[Student], list[Entry]]


def moodle(entries: list[Entry]) -> Split:
    """A team's folder looks like a person's, with the team's id. Only a worksheet tells which."""
    students: dict[tuple[str, str], Student] = {}
    matches, strays = _matching(MOODLE, entries)
    for entry, match in matches:
        who = match["name"], match["id"] or ""
        students.setdefault(who, Student(*who)).entries.append(replace(entry, path=match["file"]))
    return list(students.values()), strays


def blackboard(entries: list[Entry]) -> Split:
    """TITLE_USER_attempt_TIME_FILE, and a receipt TITLE_USER_attempt_TIME.txt with the name."""
    matches, strays = _matching(BLACKBOARD, entries)
    people = {match["who"] for _, match in matches}
    words = {match["word"] for _, match in matches}
    if words != {"attempt"} and (len(words) > 1 or len(people) < 2):  # else it is a translation
        return [], entries
    columns = zip(*(who.split("_")[:-1] for who in people), strict=False)
    title = "_".join(same[0] for same in takewhile(lambda parts: len({*parts}) == 1, columns))
    students = {who: Student(user := who.removeprefix(f"{title}_"), user) for who in sorted(people)}
    attempts: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry, match in matches:
        files = attempts[match["who"]][match["time"]]
        if match["file"]:
            files.append(replace(entry, path=match["file"]))
            continue
        student = students[match["who"]]
        student.unused.append(entry)
        with suppress(Exception):  # without its receipt, the student goes by their user name
            named = re.match(r"[^:\n]+: *(.+) \((.+)\)", next(guesses(entry.read(1000)))[0])
            if named and match["who"].endswith(f"_{named[2]}"):
                students[match["who"]] = replace(student, name=named[1], id=named[2])
    for who, student in students.items():
        _take_latest(student, [files for _, files in sorted(attempts[who].items())])
    return list(students.values()), strays


def brightspace(entries: list[Entry]) -> Split:
    """USER-FOLDER - NAME - TIME, then the file after a slash or a dash."""
    matches, strays = _matching(BRIGHTSPACE, entries)
    attempts: dict[tuple[str, str], dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry, match in matches:
        who = match["name"].partition(" - ")[0], match["id"]  # a team's is followed by a member's
        attempts[who][match["time"]].append(replace(entry, path=match["file"]))
    students = []
    for who, by_time in attempts.items():
        students.append(student := Student(*who))
        if len(by_time) == 1 or all(map(_moment, by_time)):
            _take_latest(student, [by_time[time] for time in sorted(by_time, key=_moment)])
            continue
        student.flags.append(f"Which attempt is the latest is unclear: {'; '.join(by_time)}.")
        for time, files in by_time.items():
            student.entries += [replace(entry, path=f"{time}/{entry.path}") for entry in files]
    return students, strays


def _matching(
    form: re.Pattern[str], entries: list[Entry]
) -> tuple[list[tuple[Entry, re.Match[str]]], list[Entry]]:
    tried = [(entry, form.fullmatch(entry.path)) for entry in entries]
    return [(e, match) for e, match in tried if match], [e for e, match in tried if not match]


def _take_latest(student: Student, attempts: list[list[Entry]]) -> None:
    *before, student.entries = attempts
    earlier = [entry for attempt in before for entry in attempt]
    student.unused += earlier
    latest = {original(entry.path) for entry in student.entries}
    code = (entry.path for entry in earlier if entry.path.lower().endswith(CODE + ARCHIVES))
    if dropped := sorted({path for path in code if original(path) not in latest}):
        student.cautions.append(
            f"Only the latest attempt was graded; an earlier one had {', '.join(dropped[:5])}."
        )


def _moment(text: str) -> tuple[int, ...]:
    """Mar 1, 2026 915 PM, or 1 March 2026 2115, in an order that sorts. Empty if it is neither."""
    match = re.fullmatch(
        r"(.+?),? (20\d\d),? (\d\d?)[:_.]?(\d\d)\s*(?:([ap])\.?m\.?)?", text.strip().lower()
    )
    if not match:
        return ()
    month = [n for n, name in enumerate(MONTHS) if re.search(rf"\b{name}", match[1])]
    day = re.findall(r"\d+", match[1])
    if len(month) != 1 or len(day) != 1:
        return ()
    hour = int(match[3]) % 12 + 12 * (match[5] == "p") if match[5] else int(match[3])
    return int(match[2]), month[0], int(day[0]), hour, int(match[4])

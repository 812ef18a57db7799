"""Canvas's download: NAME[_LATE]_USER_ATTACHMENT_FILE, a form that other names fit by accident."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from theorems.grading.intake.entries import ARCHIVES, Entry
from theorems.grading.intake.student import Student
from theorems.grading.names import CODE, copy_number, original

__all__ = ["ANONYMOUS", "is_convincing", "students"]

ANONYMOUS = "anon"
_NAME = r"(?:(?!_\d+_)[^/])+?"  # Canvas takes such a number out of a name, except at its end
_LATE_ID = r"(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*)"
_FILE = r"_(?:(?P<attachment>[1-9]\d*)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
FORMS = [
    re.compile(start + _FILE, re.DOTALL)
    for start in (
        rf"(?P<late>LATE_)?(?P<name>{ANONYMOUS})_(?!LATE_)(?P<id>[A-Za-z0-9]+)",
        rf"(?P<name>{_NAME}|){_LATE_ID}",
        rf"(?P<name>{_NAME}_\d+){_LATE_ID}",
    )
]
DATE = re.compile(r"20[2-4]\d(0\d|1[0-2])[0-3]\d(\d{4}|\d{6})?")
Reading = re.Match[str]


def students(entries: list[Entry], known: Collection[str]) -> tuple[list[Student], list[Entry]]:
    """The students, and the entries that fit no form. `known` are the ids on a roster."""
    found: dict[tuple[str, str], Student] = {}
    strays = []
    for entry, (reading, *doubts) in zip(entries, _readings(entries, known), strict=True):
        if reading is None:
            strays.append(entry)
            continue
        who = reading["name"], reading["id"]
        student = found.setdefault(who, Student(*who))
        student.late |= bool(reading["late"])
        student.entries.append(replace(entry, path=reading["file"] or reading["page"]))
        for other in filter(None, doubts):
            student.flags = [f"Their Canvas id is taken to be {who[1]}, but may be {other['id']}."]
            student.flags[0] += " --roster settles it; until then canvas.csv leaves them out."
            student.identified = False
    for student in found.values():
        _set_earlier_uploads_aside(student)
    return list(found.values()), strays


def is_convincing(entries: list[Entry], known: Collection[str]) -> bool:
    """Whether the numbers behave as ids do, and not as a year, a date or a homework's number."""
    readings = [reading for reading, *_ in _readings(entries, known) if reading]
    names = {reading["id"]: reading["name"] for reading in readings}
    if set(names.values()) == {ANONYMOUS} or (names and all(id in known for id in names)):
        return True
    attachments = [reading["attachment"] for reading in readings if reading["attachment"]]
    short = [number for number in attachments if len(number) < 5]
    one_name = len(set(names.values())) == 1
    return not (
        any(names[reading["id"]] != reading["name"] for reading in readings)
        or (one_name and min(map(len, names)) < 3)
        or len(short) > len(set(short))
        or (attachments and all(len(n) < 3 or DATE.fullmatch(n) for n in attachments))
    )


def _readings(entries: list[Entry], known: Collection[str]) -> list[list[Reading | None]]:
    """For each entry its likeliest reading, then any other that is as likely.

    team_1_41_900_a.py is by "team_1", user 41, or by "team", user 1, with the file 900_a.py.
    """
    options = [[m for form in FORMS if (m := form.fullmatch(entry.path))] for entry in entries]
    certain = [each[0] for each in options if len(each) == 1]
    ids = {*known, *(reading["id"] for reading in certain)}
    sizes = [math.log10(int(r["attachment"])) for r in certain if r["attachment"]]
    usual = statistics.median(sizes) if sizes else None

    def oddness(reading: Reading) -> tuple[bool, ...]:
        if reading.re is FORMS[0]:
            return ()
        user, attachment = int(reading["id"]), int(reading["attachment"] or 0)
        # The files of one assignment are uploaded within weeks, so their numbers are close.
        far = usual is not None and attachment and abs(math.log10(attachment) - usual) > 0.3
        return reading["id"] not in ids, bool(far), user < 100, 0 < attachment < user

    return [
        [r for r in each if oddness(r) == min(map(oddness, each))] or [None] for each in options
    ]


def _set_earlier_uploads_aside(student: Student) -> None:
    """Canvas calls a second hw.py hw-1.py. The first is kept, as it may be another part."""
    latest: dict[str, int] = defaultdict(int)
    for entry in student.entries:
        latest[original(entry.path)] = max(latest[original(entry.path)], copy_number(entry.path))
    student.entries = [
        replace(entry, path=f"earlier/{entry.path}")
        if copy_number(entry.path) < latest[original(entry.path)]
        and entry.path.lower().endswith(CODE + ARCHIVES)
        else entry
        for entry in student.entries
    ]

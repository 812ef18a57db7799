"""Matching a download with a roster: each team's members, and who handed in nothing."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from functools import cache

from theorems.grading.intake.download import Download
from theorems.grading.intake.roster import Person, Roster
from theorems.grading.intake.student import Student
from theorems.grading.names import words

__all__ = ["match"]


def match(download: Download, roster: Roster) -> tuple[list[Student], list[Person]]:
    """The students under the roster's names, and the people who are missing. Nothing is guessed."""
    by_id = download.layout == roster.platform
    found = [
        (student, *_people(student, roster.people, download.layout, by_id))
        for student in download.students
    ]
    claims = Counter(person for _, people, _, _ in found for person in people)
    students = []
    for student, people, team, problem in found:
        sure = [person for person in people if claims[person] == 1]
        if shared := ", ".join(person.name for person in people if person not in sure):
            problem = f"Another submission matches {shared} too."
        if problem:
            # Canvas's ids are good without a roster. Moodle's may be a team's.
            sound = student.identified and download.layout == "canvas" and not shared
            students.append(replace(student, flags=[*student.flags, problem], identified=sound))
        for person in sure:
            id = person.id if by_id or team or not student.id else student.id
            students.append(replace(student, name=person.name, id=id, group=team or student.group))
            if by_id and download.layout == "canvas" and not team and _is_renamed(student, person):
                students[-1].flags = [
                    *student.flags,
                    f"Handed in as {student.name}. If that is a team, only this member has its "
                    "grade: give --roster the export of the group set.",
                ]
            if team and download.layout == "canvas" and not by_id:
                students[-1].identified = False
                students[-1].flags = [*student.flags, "The roster does not give their Canvas id."]
    return students, [person for person in roster.people if not claims[person]]


def _people(
    student: Student, people: list[Person], layout: str, by_id: bool
) -> tuple[list[Person], str, str]:
    """Whose work it is, the team's name if it has one, and what is wrong if it is nobody's."""
    teams = {g for p in people for g in p.groups if _key(g) and _key(g) == _key(student.name)}
    if len(teams) > 1:  # Team 1.1 and Team 11
        teams = {team for team in teams if _tokens(team) == _tokens(student.name)} or teams
    numbered = [person for person in people if student.id and person.id == student.id]
    if layout == "canvas" and by_id:  # the id is a member's
        teams &= {group for person in numbered for group in person.groups}
    if len(teams) > 1:
        return [], "", f"This could be any of the teams {', '.join(sorted(teams))}."
    if teams:
        team = teams.pop()
        return [person for person in people if team in person.groups], team, ""
    if by_id and len(numbered) == 1:
        if layout == "canvas" or _agree(numbered[0].name, student.name):
            return numbered, "", ""
        problem = f"On the roster, {student.id} is {numbered[0].name}. Is this a team's work?"
        return [], "", problem
    alike = numbered if by_id else _by_name(student, people)
    if len(alike) == 1:
        return alike, "", ""
    if alike:
        return [], "", f"This could be {' or '.join(person.name for person in alike[:5])}."
    return [], "", f"Not on the roster{f' (id {student.id})' * bool(student.id)}."


def _by_name(student: Student, people: list[Person]) -> list[Person]:
    """Those who fit best: by an id, then by their whole name, then by a part of it."""
    name = student.name.removeprefix(f"{student.group}/")
    tokens = _tokens(name)
    own = {student.id.casefold(), name.casefold(), *(t for t in tokens if len(t) > 4)} - {""}

    def has_id(person: Person) -> bool:
        ids = {id.casefold() for id in person.ids or [person.name]}
        return bool(own & (ids | {id.partition("@")[0] for id in ids}))

    def spells(person: Person) -> bool:
        parts = _tokens(person.name)
        return _key(name) in {"".join(parts[n:] + parts[:n]) for n in range(len(parts))}

    tests = (
        has_id,
        spells,
        lambda person: _within(_tokens(person.name), tokens),
        lambda person: _within(tokens, _tokens(person.name)),
    )
    return next(filter(None, (list(filter(test, people)) for test in tests)), [])


def _is_renamed(student: Student, person: Person) -> bool:
    """Canvas runs the parts of a name together, in an order of its own."""
    return not any(part in _key(student.name) for part in _tokens(person.name))


def _agree(one: str, other: str) -> bool:
    """Moodle drops some signs from a folder's name, and may add a team's or a user's name."""
    first = [token for token in _tokens(one) if not token.isdecimal()]  # blind: Participant 7
    second = _tokens(other)
    return _within(first, second) or _within(second, first) or _key(one) == _key(other)


def _within(some: list[str], more: list[str]) -> bool:
    return bool(some) and set(some) <= set(more)


@cache  # each name is compared with every other
def _tokens(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", re.sub(r"&?amp;|['’`:/]", "", name))
    return words("".join(c for c in plain if not unicodedata.combining(c)).casefold())


@cache
def _key(name: str) -> str:
    return "".join(_tokens(name))

"""The list of a class: Canvas's gradebook or groups, Moodle's worksheet, or a plain list."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from theorems.grading.errors import InputError
from theorems.grading.intake.tables import tables
from theorems.grading.intake.worksheet import Worksheet, read_worksheet

__all__ = ["Person", "Roster", "read_roster", "roster_of"]

# What a column holds, by its heading without case, spaces or signs. The likelier comes first.
HEADINGS = {
    "name": ("student", "name", "fullname", "studentname", "sortablename"),
    "first": ("firstname", "givenname", "first"),
    "last": ("lastname", "surname", "familyname", "last"),
    "id": (
        *("canvasuserid", "id", "username", "studentid", "userid", "orgdefinedid", "idnumber"),
        *("studentnumber", "sisuserid", "sisloginid", "loginid", "login", "email", "emailaddress"),
    ),
    "group": ("groupname", "group", "team", "teamname"),
}
NOT_PEOPLE = ("student, test", "test student")


@dataclass(eq=False)
class Person:
    """`ids` start with the one that the platform's download uses. `cells` are by heading."""

    name: str
    ids: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    cells: dict[str, str] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.ids[0] if self.ids else ""


@dataclass
class Roster:
    """`platform` is canvas or moodle if the people's first ids are known to be that one's."""

    people: list[Person]
    platform: str = ""


def read_roster(path: Path) -> Roster:
    readings = list(tables(path))
    headed = (roster for table in reversed(readings) if (roster := _headed(table)))
    roster = max(
        headed, key=lambda r: max((len(p.cells) for p in r.people), default=0), default=None
    )
    if not roster or not roster.platform:
        with suppress(InputError):
            return roster_of(read_worksheet(path))
    if not roster:
        # A comma may be part of a name, so any other delimiter is likelier.
        table = max(reversed(readings), key=lambda rows: all(len(row) > 1 for row in rows))
        split = all(len(row) > 1 for row in table)
        roster = Roster([_listed(row) for row in (table if split else readings[0])])
    if not roster.people:
        raise InputError(f"{path} lists nobody. Give a name or an id on each line")
    return roster


def roster_of(sheet: Worksheet) -> Roster:
    people = []
    for row in sheet.rows:
        name = row[sheet.who if sheet.name is None else sheet.name].strip()
        addresses = [cell.strip() for cell in row[: sheet.grade] if "@" in cell]
        groups = [row[column].strip() for column in sheet.groups]
        people.append(Person(name, [sheet.participant(row), *addresses], groups))
    return Roster(people, "moodle")


def _headed(table: list[list[str]]) -> Roster | None:
    for start, header in enumerate(table[:5]):  # a title may stand above it
        keys = [re.sub(r"[\W_]", "", cell).casefold() for cell in header]
        columns = {
            kind: [keys.index(heading) for heading in headings if heading in keys]
            for kind, headings in HEADINGS.items()
        }
        if columns["name"] or columns["last"] or columns["id"]:
            rows = table[start + 1 :]
            people = (_person(header, row, columns) for row in rows if row != header)
            canvas = "canvasuserid" in keys or (
                "id" in keys and {"section", "sisloginid"} & {*keys}
            )
            real = [
                p
                for p in people
                if (p.id if canvas else p.name) and p.name.casefold() not in NOT_PEOPLE
            ]
            return Roster(real, "canvas" if canvas else "")
    return None


def _person(header: list[str], row: list[str], columns: dict[str, list[int]]) -> Person:
    row = [" ".join(cell.split()) for cell in row] + [""] * len(header)
    values = {kind: [row[i] for i in places if row[i]] for kind, places in columns.items()}
    ids = [re.sub(r"^#|(?<=\d)\.0$", "", id) for id in values["id"]]
    name = values["name"][:1] or values["first"][:1] + values["last"][:1] or ids[:1]
    cells = dict(zip(map(str.strip, header), row, strict=False))
    return Person(" ".join(name), ids, values["group"][:1], cells)


def _listed(row: list[str]) -> Person:
    """A line of a list without headings: a name, perhaps with ids, or an id alone."""
    cells = [cell.strip() for cell in row if cell.strip()]
    ids = [cell for cell in cells if re.fullmatch(r"\S*[\d@]\S*", cell)]
    return Person(", ".join(cell for cell in cells if cell not in ids) or ids[0], ids)

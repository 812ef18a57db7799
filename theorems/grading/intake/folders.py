"""Downloads that a person laid out: a file or a folder for each student, perhaps in sections."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace

from theorems.grading.assignment import Assignment
from theorems.grading.decoding import guesses
from theorems.grading.errors import Refused
from theorems.grading.intake.entries import ARCHIVES, UNSUPPORTED, Entry, without_clutter
from theorems.grading.intake.student import Student
from theorems.grading.intake.submission import DOCUMENTS, read_submission
from theorems.grading.names import CODE, DRAFTS, id_in, is_draft, words

__all__ = ["Answers", "are_sections", "has_work", "named_as_sections", "plain", "sections"]

WORK = CODE + ARCHIVES + UNSUPPORTED
WRITING = (*DOCUMENTS, ".tex", ".md", ".html")
# Words that say what a file is, and not whose.
COMMON = re.compile(
    r"solutions?|sol|answers?|hw|homework|assignment|exercises?|ex|problems?|lab|ps|pset|part|task"
    r"|main|code|src|lib|notebooks?|scripts?|utils?|helpers?|final|new|latest|fixed|my|of|attempt"
    r"|version|student|submission|report|writeup|readme|index|handout|instructions|notes|rubric"
    r"|syllabus|docs?|data|figures?|figs|plots?|images?|results|outputs?|v?env|build|examples?"
    rf"|project|proj|projections?|simplex|ball|descent|newton|barrier|proofs?|{DRAFTS.pattern}"
)
VERSION = re.compile(rf"v|final|new|{DRAFTS.pattern}")
NUMBERED = re.compile(r"(student|submission|\d{4,})\d+")
SECTION = re.compile(
    r"(.* )?(sections?|sec|tutorial|tut|recitation|discussion|cohort|period)( \w{1,3}){0,2}"
)
ANY_PROOF, BESIDE_A_PROOF = "a proof", {"readme", "macros", "preamble", "header"}
MOST_INSPECTED = 100
MOST_DRAFTS = 4  # more answers than one person keeps


class Answers:
    """Looks into files to tell several people's answers from the several files of one."""

    def __init__(self, assignment: Assignment) -> None:
        self._limits = assignment.limits
        self._tasks = {name for task in assignment.tasks for name in (task.name, *task.names)}
        self._proofs = [proof.name for proof in assignment.proofs]
        self._tasks |= {*self._proofs, ANY_PROOF}
        self._room = 10 * self._limits.submission_mb << 20  # a zip bomb must not keep this busy

    def are_several(self, students: list[Student]) -> bool:
        defined = [(s, self._functions(s) | self._proved(s)) for s in students[:MOST_INSPECTED]]
        # An adapter may call the functions by any names.
        wanted = self._tasks if any(self._tasks & names for _, names in defined) else None
        answers: dict[str, list[Student]] = defaultdict(list)
        for student, names in defined:
            for name in names & (wanted or names - {"main", "__init__"}):
                answers[name].append(student)
        if any(map(_are_several_people, answers.values())):
            return True
        # Folders alone, of which one has an answer and another only something to read.
        return (
            bool(answers)
            and all(_is_folder(student) and _person(student.name) for student in students)
            and any(not names and _has(student, WRITING + WORK) for student, names in defined)
        )

    def _proved(self, student: Student) -> set[str]:
        """The proof exercises that their files may answer, by the files' names alone."""
        paths = [e.path for e in student.entries if e.path.lower().endswith((".tex", ".md"))]
        own = [path for path in paths if self._proofs and not BESIDE_A_PROOF & {*words(path)}]
        return {id_in(path, self._proofs) or ANY_PROOF for path in own}

    def _functions(self, student: Student) -> set[str]:
        if self._room > 0 and has_work(student):
            self._room -= 1 << 20
            with suppress(Refused, OSError):
                work = [e for e in student.entries if e.path.lower().endswith((*WORK, ".cfg"))]
                files = read_submission(work, self._limits).files
                self._room -= sum(map(len, files.values())) - (1 << 20)
                texts = (next(guesses(d))[0] for p, d in files.items() if p.lower().endswith(CODE))
                return {name for text in texts for name in re.findall(r"def\s+(\w+)\s*\(", text)}
            self._room -= self._limits.submission_mb << 20
        return set()


def plain(entries: list[Entry]) -> tuple[list[Student], list[Entry]]:
    """Each folder is a student, and so is each script, notebook or archive beside them."""
    named = [(_owner(entry.path), entry) for entry in entries]
    names = {name for name, entry in named if _is_handed_in(name, entry.path)}
    students: dict[str, Student] = {}
    strays = []
    for name, entry in named:
        if name in names:
            students.setdefault(name, Student(name)).entries.append(entry)
        else:
            strays.append(entry)
    alike = defaultdict(list)
    for name, student in list(students.items()):
        if name in ("env", "venv") and not without_clutter(student.entries):
            strays += students.pop(name).entries
        elif author := _author(student):
            alike[author].append(student)
    for group in (group for group in alike.values() if len(group) > 1):
        for student in group:
            listed = ", ".join(other.name for other in group[:5])
            student.flags.append(f"These have a row each, but may be one person: {listed}.")
    return list(students.values()), strays


def sections(entries: list[Entry]) -> tuple[list[Student], list[Entry]]:
    """Each folder is a section, laid out plainly. A file beside the sections is a student too."""
    students, strays = plain([entry for entry in entries if "/" not in entry.path])
    for section, inside in _by_folder(entries).items():
        members, rest = plain(inside)
        students += [replace(member, group=section) for member in members]
        strays += [replace(entry, path=f"{section}/{entry.path}") for entry in rest]
    uses = Counter(student.name for student in students)
    for student in students:
        if uses[student.name] > 1 and student.group:
            student.name = f"{student.group}/{student.name}"
    return students, strays


def are_sections(entries: list[Entry], answers: Answers) -> bool:
    """Whether the folders are named as sections, or hold answers under several people's names."""
    folders = {name: plain(inside)[0] for name, inside in _by_folder(entries).items()}
    folders = {name: members for name, members in folders.items() if members}
    if not folders or not all(any(map(_author, members)) for members in folders.values()):
        return False
    if all(map(_is_section, folders)):
        return True
    if any("/" not in entry.path and entry.path.lower().endswith(WORK) for entry in entries):
        return False  # a folder among students' files is a student's
    authors = [{*map(_author, members)} - {""} for members in folders.values()]
    if 4 * len(set().union(*authors)) < 3 * sum(map(len, authors)):
        return False  # everybody has a fast.py and a slow.py
    return 2 * sum(map(answers.are_several, folders.values())) > len(folders)


def named_as_sections(entries: list[Entry]) -> bool:
    return all(map(_is_section, _by_folder(entries)))


def has_work(student: Student) -> bool:
    return _has(student, WORK)


def _is_section(name: str) -> bool:
    return bool(SECTION.fullmatch(" ".join(words(name))))


def _by_folder(entries: list[Entry]) -> dict[str, list[Entry]]:
    folders = defaultdict(list)
    for entry in entries:
        top, slash, rest = entry.path.partition("/")
        if slash:
            folders[top].append(replace(entry, path=rest))
    return folders


def _owner(path: str) -> str:
    top, slash, _ = path.partition("/")
    if slash:
        return top
    suffix = max((s for s in WORK if top.lower().endswith(s)), key=len, default="")
    return top[: -len(suffix)] if suffix else top.rpartition(".")[0] or top


def _is_handed_in(name: str, path: str) -> bool:
    lower = path.lower()
    return "/" in path or lower.endswith(WORK) or (lower.endswith(WRITING) and bool(_person(name)))


def _are_several_people(students: list[Student]) -> bool:
    # A draft's name has something added, so two names with nothing added are two people's.
    bare = [student for student in students if _author(student).split() == words(student.name)]
    return len({*map(_author, students)} - {""}) > 1 or len(bare) > 1 or len(students) > MOST_DRAFTS


def _author(student: Student) -> str:
    """Whose name it bears, the same for all of one person's drafts. Empty if it bears nobody's."""
    parts = [word for word in words(student.name) if not word.isdigit()]
    if _is_folder(student) and len(parts) > 1 and not VERSION.fullmatch(parts[-1]):
        return _person(student.name) or student.name
    return "" if is_draft("".join(parts[:1])) else _person(student.name)


def _person(name: str) -> str:
    name = re.sub(r"(?i)\(\d+\)|(?<![a-z])[vlq]\d+", "", name)
    own = [word for word in words(name) if not COMMON.fullmatch(word)]
    if NUMBERED.fullmatch(joined := "".join(words(name))):
        return joined
    if name.isdecimal() or any(not word.isdecimal() or len(word) > 4 for word in own):
        return " ".join(own)
    return ""


def _is_folder(student: Student) -> bool:
    return any("/" in entry.path for entry in student.entries)


def _has(student: Student, suffixes: tuple[str, ...]) -> bool:
    return any(entry.path.lower().endswith(suffixes) for entry in student.entries)

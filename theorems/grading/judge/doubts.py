"""When a score is not the grader's to give, and when it stands but a person should look."""

import re
from collections.abc import Callable
from dataclasses import replace

from theorems.grading.intake.submission import DOCUMENTS, Submission
from theorems.grading.results import Report, TaskResult
from theorems.grading.sandbox.process import StudentProcess
from theorems.grading.sandbox.runner.gaps import GAP, OTHER_VERSION
from theorems.grading.sandbox.runner.sources import DAMAGED
from theorems.grading.text import figure, printable

__all__ = ["best_of_rivals", "weigh_doubts"]

MOST_RIVALS = 5
HAND_IN = "Hand in your Python script (.py) or notebook (.ipynb), alone or in a zip."
AVOID = "Hand in a version that does without it, or ask your instructor."


def best_of_rivals(grade: Callable[[list[str]], tuple[Report, dict[str, list[str]]]]) -> Report:
    """Grade each file that could be the answer. `grade` takes the files to prefer."""
    best, account = grade([])
    rivals = account.get("rivals", [])
    if not rivals:
        return best
    prefer: list[str] = []
    tried = [f"{' with '.join(account['graded'])} {_points(best)}"]
    for rival in rivals[:MOST_RIVALS]:
        report, _ = grade([rival, *prefer])
        tried.append(f"{rival} {_points(report)}")
        if _promise(report) > _promise(best):
            best, prefer = report, [rival, *prefer]
    tried += [f"{rival} (not tried)" for rival in rivals[MOST_RIVALS:]]
    flag = f"Several files could be the answer, and the best was kept: {', '.join(tried)}."
    return replace(best, flags=[*best.flags, printable(flag)])


def weigh_doubts(
    tasks: list[TaskResult], student: StudentProcess, submission: Submission
) -> tuple[list[TaskResult], list[str]]:
    """The results without the scores that may be wrong, and the flags for the instructor."""
    weighed, flags = [], list(student.account.get("doubts", []))
    for task in tasks:
        if task.score is not None and not task.correct:
            reason, advice = _doubt(task, student, submission)
            if reason.endswith(OTHER_VERSION) and task.score > task.max_score / 10:
                flags.append(reason)  # it stops only some cases, and the rest were judged
            elif reason:
                feedback = printable(f"{reason} {advice}")
                task = replace(task, score=None, correct=None, feedback=feedback, broken=[])
                task.reason = printable(reason)
        weighed.append(task)
    if any(task.correct is False for task in weighed):
        if others := student.account.get("passed_over"):
            graded = ", ".join(student.account.get("graded", []))
            flags.append(f"{graded} was graded in preference to {', '.join(others)}.")
        flags += filter(None, map(_gap_in, student.account.get("needed", [])))
        flags += map(printable, submission.unread[:3])
        flags += _damage(student)
        if all(task.name in student.missing for task in tasks):
            flags.append("There is code, but none of the functions asked for could be found in it.")
    return weighed, list(dict.fromkeys(flags))


def _doubt(task: TaskResult, student: StudentProcess, submission: Submission) -> tuple[str, str]:
    """Why a task that failed may not have been the student's failure, and what they can do."""
    errors = [student.missing.get(task.name, ""), *student.raised.get(task.name, [])]
    if gap := next(filter(None, map(_gap_in, errors)), ""):
        where = next(error for error in errors if gap in error).replace(gap, "").rstrip()
        return gap, f"{AVOID}\n{where}"
    for path in submission.skipped:
        name = path.rpartition("/")[2]
        if any(name in error and re.search("NotFound|not found", error) for error in errors):
            return f"The code needs {path}, which is too large or no data, and was left out.", AVOID
    if task.name not in student.missing or student.missing[task.name]:
        return "", ""
    if submission.unread:
        return f"The answer may be in a file that was not opened. {submission.unread[0]}", HAND_IN
    if damage := _damage(student):
        return damage[0], "Save it again, and hand in all of it."
    documents = [path for path in submission.skipped if path.lower().endswith(DOCUMENTS)]
    if not student.account.get("code") or (documents and not student.function_names):
        held = [*documents, *submission.files, *submission.skipped]
        listed = ", ".join(list(dict.fromkeys(held))[:5]) or "no visible files"
        return f"No code was found. The submission holds {listed}.", HAND_IN
    return "", ""


def _damage(student: StudentProcess) -> list[str]:
    return [note for note in student.notes if DAMAGED in note]


def _gap_in(text: str) -> str:
    found = re.search(rf"{re.escape(GAP)}.*", text)
    return found[0] if found else ""


def _promise(report: Report) -> tuple[float, bool]:
    """A file that could not be scored may be the best one."""
    open_points = sum(task.max_score for task in report.tasks if task.score is None)
    return round(report.earned + open_points, 6), report.score is not None


def _points(report: Report) -> str:
    return "(no score)" if report.score is None else f"({figure(report.score)})"

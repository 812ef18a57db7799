"""Grading a written proof. Only one that is proved gets a score: any other is for a person."""

from dataclasses import replace
from functools import partial

from theorems import written
from theorems.catalogue import claims
from theorems.grading.assignment import ProofExercise
from theorems.grading.intake.submission import DOCUMENTS, Submission
from theorems.grading.names import copy_number, id_in, is_draft, original, words
from theorems.grading.results import TaskResult
from theorems.grading.text import printable

__all__ = ["grade_proof"]

SUFFIXES = (".tex", ".md", ".txt")
NO_ANSWERS = (["readme"], ["requirements"], ["license"])
MOST_FILES, LONGEST_MARKUP = 3, 40_000


def grade_proof(exercise: ProofExercise, submission: Submission) -> TaskResult:
    results, paths = [], _candidates(exercise, submission)[:MOST_FILES]
    for path in paths:
        results.append(_checked(exercise, path, submission.files[path]))
        if results[-1].correct:
            is_plain = len(paths) == 1 or (path == paths[0] and id_in(path, [exercise.name]))
            flag = f"Of {', '.join(paths)}, the proof of {exercise.name} was taken from {path}."
            return results[-1] if is_plain else replace(results[-1], reason=printable(flag))
    if attempted := [result for result in results if result.attempted]:
        return attempted[0]
    unread = [path for path in submission.skipped if path.lower().endswith(DOCUMENTS)]
    reason = f"No proof of {exercise.name} was found in a .tex or .md file."
    reason += f" It may be in {printable(', '.join(unread[:3]), 200)}." * bool(unread)
    advice = f"Write it in {exercise.name}.tex, and hand in that file itself."
    result = TaskResult.unscored(exercise, reason, f"{reason} {advice}")
    return replace(result, attempted=bool(unread))


def _candidates(exercise: ProofExercise, submission: Submission) -> list[str]:
    """The files that may hold the proof, the likeliest first."""

    def title(path: str) -> list[str]:
        return words(original(path).rpartition("/")[2].rpartition(".")[0])

    named_for = partial(id_in, ids=claims())
    texts = [
        path
        for path in submission.files
        if path.lower().endswith(SUFFIXES)
        and title(path) not in NO_ANSWERS
        and named_for(path) in ("", exercise.name)
        and (named_for(path) or not path.lower().endswith(".txt") or len(submission.files) == 1)
    ]
    return sorted(texts, key=lambda p: (not named_for(p), is_draft(p), -copy_number(p), p))


def _checked(exercise: ProofExercise, path: str, data: bytes) -> TaskResult:
    claim, shown = claims()[exercise.name], printable(path, 200)
    try:
        report = written.check(written.decode(data), claim, cite=exercise.cite, name=path)
    except written.Refusal as refusal:
        return TaskResult.unscored(exercise, printable(f"{shown} was not checked: {refusal}"))
    markup = printable(report.as_text(), LONGEST_MARKUP)
    if report.proved:
        points = exercise.points
        return TaskResult(exercise.name, True, points, points, markup, exercise.function)
    reason = printable(
        f"The proof of {exercise.name} in {shown} is yours to mark. {report.summary}"
    )
    # The verdict comes first, since a platform cuts a long text short.
    result = TaskResult.unscored(exercise, reason, f"{printable(report.summary)}\n\n{markup}")
    is_template = not report.steps and written.decode(data).split() == _template(exercise).split()
    return replace(result, attempted=not is_template)


def _template(exercise: ProofExercise) -> str:
    return written.template(claims()[exercise.name], exercise.cite)

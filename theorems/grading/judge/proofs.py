"""Grading a written proof. Only one that is proved gets a score: any other is for a person."""

from dataclasses import replace

from theorems import written
from theorems.catalogue import claims
from theorems.grading.assignment import ProofExercise
from theorems.grading.intake.submission import DOCUMENTS, Submission
from theorems.grading.names import copy_number, is_draft, original, words
from theorems.grading.results import TaskResult
from theorems.grading.text import printable

__all__ = ["grade_proof"]

SUFFIXES = (".tex", ".md", ".txt")
NO_ANSWERS = (["readme"], ["requirements"], ["license"])
MOST_FILES, LONGEST_MARKUP = 3, 40_000


def grade_proof(exercise: ProofExercise, submission: Submission) -> TaskResult:
    results = []
    for path in _candidates(exercise, submission)[:MOST_FILES]:
        results.append(_checked(exercise, path, submission.files[path]))
        if results[-1].correct:
            return results[-1]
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

    def named_for(path: str) -> str:
        """The longest id in its name, as lemma_4_12 stands in lemma_4_12_distances."""
        name = f"_{'_'.join(title(path))}_"
        ids = [each for each in claims() if f"_{'_'.join(words(each))}_" in name]
        return max(ids, key=len, default="")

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

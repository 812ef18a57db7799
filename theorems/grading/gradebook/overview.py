"""What a class's results come to: who needs attention, the scores, and what fails most."""

import statistics
from collections import Counter
from dataclasses import dataclass, field

from theorems.grading.assignment import Assignment
from theorems.grading.gradebook.sheets import Results
from theorems.grading.intake.student import Student
from theorems.grading.text import figure, printable

__all__ = ["Overview", "overview_of"]

FEWEST_TO_SUSPECT = 3
MOST_PER_TASK = 4  # one mistake breaks many claims at once, and no task may fill the list


@dataclass
class Overview:
    """`notices` concern the whole class. `attention` has each flagged student's reasons."""

    assignment: Assignment
    notices: list[str]
    attention: list[tuple[Student, float | None, list[str]]] = field(default_factory=list)
    scores: list[float] = field(default_factory=list)
    unscored: int = 0
    attempted: Counter[str] = field(default_factory=Counter)
    correct: Counter[str] = field(default_factory=Counter)
    broken: list[tuple[int, str, str]] = field(default_factory=list)  # students, task, what fails
    protections: set[str] = field(default_factory=set)

    @property
    def headline(self) -> str:
        line = f"{len(self.scores)} graded"
        if self.scores:
            mean, median = statistics.mean(self.scores), statistics.median(self.scores)
            line += (
                f", mean {mean:.1f}, median {median:.1f}, of {figure(self.assignment.max_score)}"
            )
        return line + f"; {self.unscored} without a score" * bool(self.unscored)

    def to_text(self) -> str:
        lines = [f"{self.assignment.title}: {self.headline}"]
        if self.notices or self.attention:
            lines += ["", "These need your attention:", *(f"  {each}" for each in self.notices)]
            for student, score, reasons in self.attention:
                outcome = "No score" if score is None else f"Scored {figure(score)}"
                lines.append(f"  {student.name}: {' '.join(' '.join(reasons).split())} {outcome}.")
        width = max(len(exercise.function) for exercise in self.assignment.exercises)
        lines += ["", f"  {'task':{width}}  attempted  correct"]
        tried = (+self.attempted).items()
        lines += [f"  {name:{width}}  {n:9}  {self.correct[name]:7}" for name, n in tried]
        if self.broken:
            lines += ["", "Broken most often (students, task, what fails):"]
            lines += [f"  {n:4}  {name:{width}}  {what}" for n, name, what in self.broken]
        lines += ["", *(f"Protection: {line}" for line in sorted(self.protections) if line)]
        return "\n".join(lines).rstrip() + "\n"


def overview_of(results: Results, assignment: Assignment, notices: list[str]) -> Overview:
    overview = Overview(assignment, [printable(notice, 20_000) for notice in notices])
    broken: dict[str, Counter[str]] = {each.function: Counter() for each in assignment.exercises}
    for student, report in results:
        if report.score is None:
            overview.unscored += 1
        else:
            overview.scores.append(report.score)
        if reasons := report.attention:
            sentences = [each if each.endswith((".", "?")) else f"{each}." for each in reasons]
            overview.attention.append((student, report.score, sentences))
        overview.protections.add(report.protection)
        for task in report.tasks:
            overview.correct[task.function] += bool(task.correct)
            judged = task.score is not None or bool(task.broken)
            overview.attempted[task.function] += task.attempted and judged
            broken[task.function].update(task.broken)
    for name, counts in broken.items():
        overview.broken += [(n, name, what) for what, n in counts.most_common(MOST_PER_TASK)]
        for what, n in counts.most_common(1):
            if n >= FEWEST_TO_SUSPECT and 2 * n > overview.attempted[name]:
                overview.notices.append(
                    f"{n} of the {overview.attempted[name]} who attempted {name} fail it alike "
                    f"({what}). Suspect the assignment: does it ask for what the grader expects?"
                )
    overview.broken.sort(key=lambda row: -row[0])
    overview.attention.sort(key=lambda row: row[1] is not None)
    return overview

"""The functions that can be set as coursework or put under test. Each is declared once, here."""

from theorems.tasks import barriers, descent, newton, programs, projections
from theorems.tasks.specification import Specification

__all__ = ["TASKS"]

TASKS: dict[str, Specification] = {
    task.name: task
    for family in (projections, descent, newton, barriers, programs)
    for task in family.TASKS
}

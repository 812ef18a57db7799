"""Grading coursework with the suite: assignments, the student's process, scores and gradebooks."""

__all__: list[str] = []

"""The student's process: the grader's side of it here, and its own side in runner/."""

__all__: list[str] = []

"""From a student's functions to verdicts, scores and feedback."""

__all__: list[str] = []

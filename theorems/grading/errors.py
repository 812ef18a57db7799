"""Whose fault it is, when grading cannot go on."""

__all__ = ["GraderFault", "InputError", "Refused"]


class InputError(Exception):
    """A mistake in what the instructor gave: an assignment file, a worksheet or a path."""


class Refused(Exception):
    """A submission that is not opened, because it is damaged or breaks a named limit."""


class GraderFault(Exception):
    """The grader or its machine failed. It must never become a student's zero."""

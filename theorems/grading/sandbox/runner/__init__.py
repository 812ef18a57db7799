"""The code that runs in the student's process.

This folder and the few files that `confinement.lay_out` adds are all of the project that the
process is given, so nothing here may import anything else of it. The grader trusts nothing that
this code reports once a student's statement has run.
"""

__all__: list[str] = []

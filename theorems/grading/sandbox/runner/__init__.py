"""The code that runs in the student's process.

The process is given this folder and the few files that `confinement.lay_out` names, so nothing here
may import anything else of the project. The grader trusts nothing that this code reports once a
student's statement has run.
"""

__all__: list[str] = []

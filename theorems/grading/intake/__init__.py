"""From a download to each student's files: archives, layouts and rosters."""

__all__: list[str] = []

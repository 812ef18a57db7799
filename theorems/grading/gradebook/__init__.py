"""Where results go: a class's folder, its sheets and the platforms' results files."""

__all__: list[str] = []

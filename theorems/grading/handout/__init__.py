"""What an assignment hands out: the student kit, its self-check and the platform bundles."""

__all__: list[str] = []

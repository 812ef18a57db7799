"""The libraries of an assignment. Each is written as for pip, or by the name that imports it."""

import importlib.util
import re

__all__ = ["import_name", "is_installed", "is_requirement", "package_name", "requirement"]

# Nothing else is let through, since it ends up in a requirements file and a shell command.
_BOUND = r"\s*(?:[<>]=?|[=!~]=)\s*\d[\w.*]*"
_REQUIREMENT = re.compile(rf"([A-Za-z0-9][\w.-]*)((?:{_BOUND}(?:\s*,{_BOUND})*)?)", re.ASCII)
_PACKAGES = {
    "sklearn": "scikit-learn",
    "skimage": "scikit-image",
    "PIL": "pillow",
    "cv2": "opencv-python",
    "ot": "pot",
    "yaml": "pyyaml",
}


def is_requirement(library: object) -> bool:
    return isinstance(library, str) and bool(_REQUIREMENT.fullmatch(library))


def _parts(library: str) -> tuple[str, str]:
    match = _REQUIREMENT.fullmatch(library)
    assert match is not None
    return _PACKAGES.get(match[1], match[1]).lower().replace("_", "-"), "".join(match[2].split())


def package_name(library: str) -> str:
    return _parts(library)[0]


def requirement(library: str) -> str:
    """Its line in a requirements file."""
    return "".join(_parts(library))


def import_name(library: str) -> str:
    package = package_name(library)
    return {pip: name for name, pip in _PACKAGES.items()}.get(package, package.replace("-", "_"))


def is_installed(library: str) -> bool:
    package, bounds = _parts(library)
    if not bounds and importlib.util.find_spec(import_name(library).partition(".")[0]):
        return True
    # Both are slow to import, and seldom needed.
    from importlib import metadata

    from packaging.specifiers import SpecifierSet

    try:
        return SpecifierSet(bounds).contains(metadata.version(package), prereleases=True)
    except (metadata.PackageNotFoundError, ValueError):
        return False

"""Importing a user's file by its path, so that it finds the modules beside it."""

import importlib
import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

__all__ = ["Unimportable", "describe", "execute", "import_file", "import_line", "imported_files"]

_IMPORTED: dict[Path, ModuleType] = {}  # the users' files, and those beside them that they import
_ROOTS: dict[str, Path] = {}  # the folder in which each of those modules was found, by its name


class Unimportable(Exception):
    """The file is absent, is not Python, or raises."""


def describe(error: BaseException, path: Path) -> str:
    """The error, and the last line of the file that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if Path(frame.filename) == path.resolve()]
    return f"{type(error).__name__}{f' at line {lines[-1]}' if lines else ''}: {error}"


@contextmanager
def _importing_from(root: Path) -> Iterator[None]:
    """Search `root` first, as for a script. Afterwards it comes last, and hides no library."""
    importlib.invalidate_caches()
    for name, other in list(_ROOTS.items()):  # Two folders may each have a common.py.
        if other != root and PathFinder.find_spec(name.partition(".")[0], [str(root)]):
            del _ROOTS[name]
            sys.modules.pop(name, None)
    before, writes = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(root))
    sys.dont_write_bytecode = True  # Python would trust it after an edit within the same second.
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes
        sys.path.remove(str(root))
        sys.path += [folder for folder in (str(root), str(Path.cwd())) if folder not in sys.path]
        for name in sys.modules.keys() - before:
            top, file = name.partition(".")[0], getattr(sys.modules[name], "__file__", None)
            is_theirs = top in _ROOTS or top not in {*before, "reference"}
            if file and is_theirs and Path(file).is_relative_to(root):
                place = Path(file).relative_to(root).parts[0]
                if place.removesuffix(".py") == top:
                    _IMPORTED[Path(file)], _ROOTS[name] = sys.modules[name], root


def execute(path: Path, name: str) -> ModuleType:
    """Run a file afresh, as the module `name`."""
    spec = importlib.util.spec_from_file_location(name, path.resolve())
    assert spec is not None and spec.loader is not None
    with _importing_from(path.resolve().parent):
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module


def _import(path: Path) -> ModuleType:
    """Under the name by which its neighbours would import it, unless a library has that name."""
    root = next(folder for folder in path.parents if not (folder / "__init__.py").is_file())
    parts = [part for part in path.relative_to(root).with_suffix("").parts if part != "__init__"]
    taken = getattr(sys.modules.get(parts[0]), "__file__", None)
    if all(map(str.isidentifier, parts)) and (
        parts[0] in _ROOTS
        or (taken and Path(taken).resolve().parent == root / parts[0])
        or not (parts[0] in sys.modules or parts[0] in sys.stdlib_module_names)
    ):
        with _importing_from(root):
            module = importlib.import_module(".".join(parts))
        if Path(module.__file__ or "").resolve() == path:
            return module
    return execute(path, f"own_file_{len(_IMPORTED)}")


def import_file(file: str | Path) -> ModuleType:
    """The module in a file, which is run only the first time."""
    path = Path(file).resolve()
    if not path.is_file():
        raise Unimportable(f"{file}: no such file")
    if path.suffix != ".py":
        raise Unimportable(f"{file} is not a Python file")
    if path not in _IMPORTED:
        if str(Path.cwd()) not in sys.path:
            sys.path.append(str(Path.cwd()))
        try:
            _IMPORTED[path] = _import(path)
        except (Exception, SystemExit) as error:
            raise Unimportable(f"importing {file} raised {describe(error, path)}") from error
    return _IMPORTED[path]


def imported_files() -> list[Path]:
    return list(_IMPORTED)


def import_line(named: Any) -> str:
    """Python that binds the name of a class or a function, in any folder."""
    module, name = sys.modules.get(named.__module__), named.__name__
    file = getattr(module, "__file__", None)
    is_ours = named.__module__.partition(".")[0] in ("theorems", "reference")
    if file and not is_ours and (named.__module__ == "__main__" or module in _IMPORTED.values()):
        found = f"import_file({str(Path(file).resolve())!r}).{name}"
        return f"from {__name__} import import_file; {name} = {found}"
    return f"from {named.__module__} import {name}"

"""Starting the student's process inside the strongest confinement that this machine offers."""

import importlib.util
import marshal
import os
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import Any

from theorems.grading.assignment import Limits
from theorems.grading.errors import InputError

__all__ = ["PACKAGE", "Sandbox", "describe", "lay_out", "source_files"]

PACKAGE = Path(__file__).resolve().parents[2]
REFERENCE = PACKAGE.with_name("reference")
SWITCH = "THEOREMS_SANDBOX_OFF"
LAYERS = ("bubblewrap", "landlock", "seccomp", "unprivileged", "rlimits")
SYSTEM = ("/usr", "/bin", "/lib", "/lib64", "/nix/store", "/etc/ld.so.cache", "/etc/alternatives")
HARMLESS = ("/dev/urandom", "/proc/cpuinfo", "/sys/devices/system/cpu", "/etc/localtime")
SHARED = ("decoding.py", "names.py")  # with the student's process
FIRST_USER = 1_900_000_000  # far above any account; each grader process adds its own id
START = (
    "import gc, sys; gc.disable();"  # Imports make no garbage, and looking for it slows them.
    "sys.path[:] = [sys.argv[1], *filter(None, sys.path), *sys.argv[2:]];"
    "from theorems.grading.sandbox.runner.serve import main; gc.freeze(); gc.enable(); main()"
)


def source_files() -> list[Path]:
    """All the code that a verdict depends on."""
    return sorted(path for package in (PACKAGE, REFERENCE) for path in package.rglob("*.py"))


def lay_out(folder: Path) -> None:
    """Fill `folder` with the code that the student's process runs, and an empty home for it."""
    code = folder / "code" / "theorems"
    runner = PACKAGE / "grading" / "sandbox" / "runner"
    calling = (PACKAGE / "tasks" / "calling" / name for name in ("declared.py", "student.py"))
    for file in (*calling, *(PACKAGE / "grading" / name for name in SHARED), *runner.glob("*.py")):
        copy = code / file.relative_to(PACKAGE)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.with_suffix(".pyc").write_bytes(_bytecode(file))
    for package in (code, *filter(Path.is_dir, code.rglob("*"))):
        (package / "__init__.py").touch()
    (folder / "home").mkdir(mode=0o700)
    folder.chmod(0o711)


@cache
def _bytecode(file: Path) -> bytes:
    """The student's process is the same Python, and may write no cache of its own."""
    code = SourceFileLoader(file.stem, str(file)).get_code(file.stem)
    return importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


class Sandbox:
    """`private` are the paths to hide even if they lie among the system's or Python's files."""

    def __init__(self, limits: Limits, private: Iterable[Path] = ()) -> None:
        self.limits = limits
        self.off = os.environ.get(SWITCH, "").replace(",", " ").split()
        if unknown := set(self.off) - set(LAYERS):
            raise InputError(f"{SWITCH} names {min(unknown)}. Choose from {', '.join(LAYERS)}")
        # The interpreter itself, not a virtual environment's launcher, is what must be killed.
        self._python = os.path.realpath(getattr(sys, "_base_executable", sys.executable))
        self._libraries = _libraries()
        roots = [os.path.realpath(sys.base_prefix), self._python, *self._libraries, *SYSTEM]
        self._roots = _outermost(root for root in roots if os.path.exists(root))
        secrets = (PACKAGE, REFERENCE, *private)
        self._hidden = _outermost(
            str(path)
            for path in map(Path.resolve, secrets)
            if path.exists()
            and any(path.is_relative_to(root) for root in self._roots)
            and not any(Path(needed).is_relative_to(path) for needed in roots)
        )

    @property
    def uses_bubblewrap(self) -> bool:
        return bool(self._bubblewrap)

    def start(self, folder: Path) -> "subprocess.Popen[bytes]":
        """Start a process in a folder that `lay_out` has filled."""
        code, home = self._places(folder)
        command = [self._python, "-S", "-B", "-c", START, code, *self._libraries]
        if self._bubblewrap:
            command = [*self._bubblewrap, "--ro-bind", str(folder / "code"), code, *_SEAL, *command]
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=folder / "home",
            env=_environment(home),
            start_new_session=True,
        )

    def confinement(self, folder: Path, cpu_seconds: float) -> dict[str, Any]:
        """What the process is to apply to itself before it is sent any of the student's code."""
        return {
            "off": self.off,
            "user": FIRST_USER + os.getpid(),
            "readable": [*self._roots, *HARMLESS, "/proc/self", self._places(folder)[0]],
            "hidden": self._hidden,
            "limits": [self.limits.memory_mb, self.limits.file_mb, int(cpu_seconds) + 10],
        }

    def _places(self, folder: Path) -> tuple[str, str]:
        inside = Path("/sandbox") if self._bubblewrap else folder
        return str(inside / "code"), str(inside / "home")

    @cached_property
    def _bubblewrap(self) -> list[str]:
        """The start of a bwrap command that was seen to work here, or nothing."""
        program = shutil.which("bwrap")
        if sys.platform != "linux" or not program or "bubblewrap" in self.off:
            return []
        command = [program, "--die-with-parent", "--proc", "/proc", "--dev", "/dev"]
        command += [f"--unshare-{space}" for space in ("pid", "net", "ipc", "uts")]
        if os.geteuid() == 0:  # just enough to become another user, which then loses these too
            command += ["--cap-drop", "ALL"]
            for capability in ("CAP_SETUID", "CAP_SETGID", "CAP_CHOWN"):
                command += ["--cap-add", capability]
        command += [*self._mounts(), "--dir", "/sandbox"]
        for size in (["--size", str(self.limits.file_mb + self.limits.submission_mb << 20)], []):
            attempt = [*command, *size, "--tmpfs", "/sandbox/home"]  # old versions lack --size
            probe = [*attempt, *_SEAL, self._python, "-S", "-c", ""]
            with suppress(OSError, subprocess.SubprocessError):
                environment = _environment("/sandbox/home")
                subprocess.run(probe, env=environment, capture_output=True, timeout=20, check=True)
                return attempt
        return []

    def _mounts(self) -> Iterator[str]:
        for root in self._roots:
            # Made by bwrap itself, the folders above a mount would be closed to other users.
            for parent in reversed(Path(root).parents[:-1]):
                yield from ("--dir", str(parent))
            link = os.path.islink(root) and os.path.realpath(root).startswith("/usr/")
            yield from ("--symlink", os.readlink(root), root) if link else ("--ro-bind", root, root)
        for path in self._hidden:
            if os.path.isdir(path):
                yield from ("--tmpfs", path, "--remount-ro", path)
            else:
                yield from ("--ro-bind", os.devnull, path)


_SEAL = ("--remount-ro", "/", "--remount-ro", "/dev", "--chdir", "/sandbox/home")


def describe(layers: list[str]) -> str:
    """One line on the protection that was in force, and on what it left open."""
    gaps = {
        "other files": {"bubblewrap", "landlock"},
        "the network": {"bubblewrap", "seccomp"},
        "child processes": {"seccomp"},
    }
    names = [layer for layer in LAYERS if layer in layers]
    sentences = [", ".join([*names, "Python guard"])]
    if weak := [what for what, cover in gaps.items() if not cover & set(layers)]:
        sentences.append(f"Only the guard, which C calls go round, keeps it from {', '.join(weak)}")
    if "rlimits" not in layers or sys.platform != "linux":
        sentences.append("Memory is not limited")
    if "root" in layers:
        sentences.append("The student's code ran as root")
    return ". ".join(sentences) + "."


def _libraries() -> list[str]:
    """Where installed packages are. The project's folder and the current one are left out."""
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    folders = [folder for folder in sys.path if folder in folders and folder != sys.prefix]
    for name in ("numpy", "scipy"):
        if (found := importlib.util.find_spec(name)) and found.origin:
            folders.append(str(Path(found.origin).parents[1]))
    return list(dict.fromkeys(map(os.path.realpath, folders)))


def _outermost(paths: Iterable[str]) -> list[str]:
    kept: list[str] = []
    for path in sorted(set(paths)):
        if not any(Path(path).is_relative_to(outer) for outer in kept):
            kept.append(path)
    return kept


def _environment(home: str) -> dict[str, str]:
    """Nothing of the instructor's environment goes in, except what Python needs to start."""
    needed = ("SYSTEMROOT", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
    single = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "MALLOC_ARENA_MAX")
    return {
        **{name: os.environ[name] for name in needed if name in os.environ},
        **dict.fromkeys(single, "1"),
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), home),
        "PATH": os.environ.get("PATH", "") if sys.platform == "win32" else "/usr/bin:/bin",
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "PYTHONBREAKPOINT": "0",
        "MPLBACKEND": "agg",
    }

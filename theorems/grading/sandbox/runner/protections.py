"""The protections that the student's process asks the operating system to put on it, for good.

Each function returns whether its protection is now in force.
"""

import ctypes
import errno
import os
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

__all__ = ["drop_root", "landlock", "limit_resources", "seccomp"]

MEGABYTE = 1 << 20
NOBODY = 65534
MOST_THREADS = 64
MOST_OPEN_FILES = 128

PR_SET_NO_NEW_PRIVS = 38
CLONE_THREAD = 0x10000
LANDLOCK_CREATE, LANDLOCK_ADD, LANDLOCK_RESTRICT = 444, 445, 446
LANDLOCK_WRITE, LANDLOCK_READ, LANDLOCK_LIST = 1 << 1, 1 << 2, 1 << 3
SECCOMP_ALLOW, SECCOMP_ERRNO = 0x7FFF0000, 0x00050000
SECCOMP_NOT_EQUAL, SECCOMP_MASKED_EQUAL = 1, 7
FORBIDDEN_CALLS = (
    *("socket", "io_uring_setup"),  # the network
    *("fork", "vfork", "execve", "execveat"),  # child processes
    *("kill", "tkill", "tgkill", "rt_sigqueueinfo", "rt_tgsigqueueinfo", "pidfd_open"),
    *("ptrace", "process_vm_readv", "process_vm_writev"),  # the grader's memory
    *("chmod", "fchmodat", "fchmodat2", "truncate"),  # changes to files that Landlock may miss
    *("shmget", "memfd_create"),  # memory that no resource limit counts
)


def drop_root(user: int, home: str) -> bool:
    """Become `user`, who owns nothing but `home`; or nobody, where a container has few ids."""
    if sys.platform == "win32" or os.geteuid() != 0:
        return False
    for candidate in (user, NOBODY):
        try:
            os.chown(home, candidate, candidate)
        except OSError:
            continue
        _keep_library_reachable()
        os.setgroups([])
        os.setgid(candidate)
        os.setuid(candidate)
        return True
    return False


def _keep_library_reachable() -> None:
    """A Python under /root is behind a door that only root can open, so hold its folders open."""
    moved = {}
    for folder in sys.path:
        if os.path.isdir(folder) and any(not p.stat().st_mode & 1 for p in Path(folder).parents):
            held = f"/proc/self/fd/{os.open(folder, os.O_RDONLY)}"
            if not os.path.isdir(held):
                raise PermissionError(f"only root can read {folder}; grade as an ordinary user")
            moved[folder] = held

    def reachable(path: str) -> str:
        folder = max((f for f in moved if Path(path).is_relative_to(f)), key=len, default=None)
        return moved[folder] + path[len(folder) :] if folder else path

    sys.path[:] = map(reachable, sys.path)
    for module in list(sys.modules.values()):
        if isinstance(folders := getattr(module, "__path__", None), list):
            folders[:] = map(reachable, folders)


def limit_resources(memory_mb: int, file_mb: int, cpu_seconds: int, own_user: bool) -> bool:
    """Memory counts from what Python and numpy already take."""
    if sys.platform == "win32":
        return False
    import resource

    limits = {
        resource.RLIMIT_FSIZE: file_mb * MEGABYTE,
        resource.RLIMIT_NOFILE: MOST_OPEN_FILES,
        resource.RLIMIT_CPU: cpu_seconds,  # ends a loop that has outlived a killed grader
        resource.RLIMIT_CORE: 0,
    }
    if sys.platform == "linux":
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        limits[resource.RLIMIT_AS] = pages * resource.getpagesize() + memory_mb * MEGABYTE
        with suppress(OSError):  # if the machine runs short, this process goes before the grader
            Path("/proc/self/oom_score_adj").write_text("1000")
        if own_user:  # Linux counts every thread of the user, so a shared user has no fair limit
            limits[resource.RLIMIT_NPROC] = MOST_THREADS
    else:
        limits[resource.RLIMIT_NPROC] = 0
    for kind, limit in limits.items():
        hard = resource.getrlimit(kind)[1]
        limit = limit if hard == resource.RLIM_INFINITY else min(limit, hard)
        resource.setrlimit(kind, (limit, limit))
    return True


def landlock(readable: list[str], hidden: list[str], home: str) -> bool:
    """Allow reading under `readable`, except under `hidden`, and writing under `home` alone."""
    if sys.platform != "linux":
        return False
    libc = ctypes.CDLL(None)

    def call(*arguments: int | bytes | None) -> int:
        return int(
            libc.syscall(*(ctypes.c_long(a) if isinstance(a, int) else a for a in arguments))
        )

    version = call(LANDLOCK_CREATE, None, 0, 1)
    if version < 1:
        return False
    everything = (1 << {1: 13, 2: 14}.get(version, 15)) - 1
    ruleset = call(LANDLOCK_CREATE, struct.pack("=Q", everything), 8, 0)
    if ruleset < 0:
        return False
    rules = [(home, everything), (os.devnull, LANDLOCK_READ | LANDLOCK_WRITE)]
    for root in readable:
        rules += [(root, LANDLOCK_LIST)] * os.path.isdir(root)
        rules += [(str(part), LANDLOCK_READ) for part in _without(Path(root), hidden)]
    for path, rights in rules:
        with suppress(OSError):
            handle = os.open(path, os.O_PATH)
            call(LANDLOCK_ADD, ruleset, 1, struct.pack("=Qi", rights, handle), 0)
            os.close(handle)
    libc.prctl(PR_SET_NO_NEW_PRIVS, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    restricted = call(LANDLOCK_RESTRICT, ruleset, 0) == 0
    os.close(ruleset)
    return restricted


def _without(root: Path, hidden: list[str]) -> Iterator[Path]:
    """Landlock can only allow, so a folder that holds something hidden is allowed part by part."""
    prefix = os.path.join(root, "")
    if str(root) in hidden:
        return
    if not any(path.startswith(prefix) for path in hidden):
        yield root
        return
    for child in root.iterdir():
        if not child.is_symlink():
            yield from _without(child, hidden)


def seccomp() -> bool:
    """Refuse the system calls that open sockets, start programs or touch other processes."""
    if sys.platform != "linux":
        return False
    try:
        library = ctypes.CDLL("libseccomp.so.2")
    except OSError:
        return False
    library.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(library.seccomp_init(SECCOMP_ALLOW))

    def refuse(name: str, code: int = errno.EPERM, first_argument: tuple[int, ...] = ()) -> bool:
        number = library.seccomp_syscall_resolve_name(name.encode())
        if number == -1:  # newer than this libseccomp
            return True
        test = struct.pack("=IIQQ", 0, *first_argument) if first_argument else None
        action = SECCOMP_ERRNO | code
        return not library.seccomp_rule_add_array(rules, action, number, int(bool(test)), test)

    return (
        all(map(refuse, FORBIDDEN_CALLS))
        and refuse("clone", first_argument=(SECCOMP_MASKED_EQUAL, CLONE_THREAD, 0))
        and refuse("clone3", errno.ENOSYS)  # its flags cannot be filtered; libc then uses clone
        and refuse("prlimit64", first_argument=(SECCOMP_NOT_EQUAL, 0, 0))
        and not library.seccomp_load(rules)
    )

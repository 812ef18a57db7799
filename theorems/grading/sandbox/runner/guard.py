"""An audit hook that refuses files, sockets and programs on every system, and says why.

It stops accidents and idle curiosity. Code that calls the C library goes round it, and is
stopped only by the protections of the operating system.
"""

import os
import sys
from typing import Any

__all__ = ["install_guard"]

MOST_NEW_FILES = 200
WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
FORBIDDEN = {
    **dict.fromkeys(
        [f"socket.{call}" for call in ("connect", "bind", "sendto", "sendmsg", "getaddrinfo")]
        + ["socket.gethostbyname", "socket.gethostbyaddr"],
        "use the network",
    ),
    **dict.fromkeys(
        [f"os.{call}" for call in ("system", "exec", "fork", "forkpty", "spawn", "posix_spawn")]
        + ["os.startfile", "subprocess.Popen", "_winapi.CreateProcess"],
        "start a process",
    ),
    **dict.fromkeys(["os.kill", "os.killpg"], "signal a process"),
    **dict.fromkeys(["os.link", "os.symlink"], "make a link"),
}
# How many of an event's first arguments are paths that it changes.
CHANGES = {"os.rename": 2} | {
    f"os.{call}": 1 for call in ("mkdir", "remove", "rmdir", "chmod", "chown", "truncate", "utime")
}


def install_guard(readable: list[str], hidden: list[str], home: str) -> None:
    """Allow reading under `readable`, except under `hidden`, and writing under `home` alone."""

    def folders(*paths: str) -> tuple[str, ...]:
        return tuple(os.path.join(os.path.normcase(os.path.realpath(path)), "") for path in paths)

    own, public, private = folders(home, os.devnull), folders(*readable), folders(*hidden)
    created: set[str] = set()

    def check(path: Any, writing: bool) -> None:
        if isinstance(path, int):
            return
        (real,) = folders(os.fsdecode(path or "."))
        if not real.startswith(own):
            if writing or not real.startswith(public) or real.startswith(private):
                raise PermissionError(f"a submission may not open {path!r}, outside its own folder")
        elif writing and real not in created:
            if len(created) >= MOST_NEW_FILES:
                raise PermissionError(f"a submission may write at most {MOST_NEW_FILES} files")
            created.add(real)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            check(arguments[0], writing=bool(arguments[2] & WRITING))
        elif event in ("os.listdir", "os.scandir"):
            check(arguments[0], writing=False)
        elif event in CHANGES:
            for path in arguments[: CHANGES[event]]:
                check(path, writing=True)
        elif event in FORBIDDEN:
            raise PermissionError(f"a submission may not {FORBIDDEN[event]}")

    sys.addaudithook(hook)

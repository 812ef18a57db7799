"""What a student's code sees in place of a screen, a keyboard and a banned module."""

import builtins
import dis
import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from types import ModuleType
from typing import Any

import numpy as np

__all__ = ["DISPLAY_MODULES", "BannedImport", "Bans", "Inert", "Printer", "stand_in"]

DISPLAY_MODULES = {
    *("matplotlib", "mpl_toolkits", "pylab", "seaborn", "plotly"),
    *("IPython", "ipywidgets", "tkinter", "turtle", "tqdm", "google"),
}
PLOTTING_NAMES = (
    *("plt", "figure", "subplot", "subplots", "plot", "scatter", "semilogy", "loglog", "contour"),
    *("title", "xlabel", "ylabel", "xlim", "ylim", "axis", "grid", "legend", "show", "savefig"),
)


class Inert:
    """Any part of a plotting library: it accepts everything and draws nothing."""

    __all__: Sequence[str] = PLOTTING_NAMES

    def __call__(self, *args: Any, **kwargs: Any) -> "Inert":
        return self

    def __getattr__(self, name: str) -> "Inert":
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __iter__(self) -> Iterator["Inert"]:
        """As many as are asked for, as in `low, high = axes.get_xlim()`."""
        caller = sys._getframe(1)
        operation, count = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        return iter([self] * (count if operation == dis.opmap["UNPACK_SEQUENCE"] else 1))

    def __format__(self, specification: str) -> str:
        return ""

    def __exit__(self, *exception: object) -> None:
        return None

    __getitem__ = __setitem__ = __enter__ = __neg__ = __call__
    __add__ = __sub__ = __mul__ = __truediv__ = __call__
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __call__

    def subplots(self, nrows: int = 1, ncols: int = 1, **options: Any) -> tuple["Inert", Any]:
        axes = np.empty((nrows, ncols), object)
        axes.fill(self)
        return self, axes.squeeze()[()] if options.get("squeeze", True) else axes


class Pylab(Inert):
    """`from pylab import *` is also how some students get numpy."""

    def __init__(self) -> None:
        for module in (np.random, np.linalg, np):
            names = (
                n for n in module.__all__ if not hasattr(builtins, n) or n in ("sum", "all", "any")
            )
            vars(self).update({name: vars(module)[name] for name in names if name in vars(module)})
        vars(self)["np"] = np
        self.__all__ = [*vars(self), *PLOTTING_NAMES]


class Progress(Inert):
    """tqdm and its bars, which pass on what they are given to count."""

    __all__ = ("tqdm", "trange")

    def __init__(self, iterable: Iterable[Any] = ()) -> None:
        self._iterable = iterable

    def __call__(self, iterable: Any = (), *args: Any, **kwargs: Any) -> "Progress":
        return Progress(iterable)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._iterable)

    def __enter__(self) -> "Progress":
        return self

    def trange(self, *bounds: int, **options: Any) -> "Progress":
        return Progress(range(*bounds))

    tnrange = trange
    tenumerate, tzip, tmap = enumerate, zip, map


def stand_in(module: str) -> Inert:
    """For one of DISPLAY_MODULES, or a part of one."""
    if module == "pylab":
        return Pylab()
    return Progress() if module.partition(".")[0] == "tqdm" else Inert()


class Printer(io.TextIOWrapper):
    """Standard output that goes quiet after `room` characters, so that printing costs no time."""

    def __init__(self, room: int) -> None:
        super().__init__(io.FileIO(2, "w", closefd=False), "utf-8", "replace", write_through=True)
        self.room = room

    def write(self, text: str) -> int:
        if self.room > 0:
            self.room -= super().write(text[: self.room])
        return len(text)

    def close(self) -> None:
        """Stay open for the next task."""

    def print(self, *values: Any, **options: Any) -> None:
        # Formatting an array takes far longer than a step of any of the methods.
        if self.room > 0 or (options.get("file") or sys.stdout) is not self:
            builtins.print(*values, **options)


class BannedImport(ImportError):
    """The assignment does not allow this import."""


class Bans:
    """The dotted names that the student may not import."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def check(self, name: str) -> None:
        for banned in self.names:
            if f"{name}.".startswith(f"{banned}."):
                raise BannedImport(f"importing {banned} is banned in this assignment")

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        """As an import hook, refuse a banned package to the libraries that the student uses too."""
        if "." not in name and name not in sys.stdlib_module_names:
            self.check(name)

    def view(self, module: Any) -> Any:
        """`module` without its banned parts: `import scipy` must not lead to scipy.optimize."""
        if not isinstance(module, ModuleType):
            return module
        name = module.__name__
        if not any(banned.startswith(f"{name}.") for banned in self.names):
            return module

        def attribute(part: str) -> Any:
            if part == "__all__":
                return [each for each in module.__all__ if f"{name}.{each}" not in self.names]
            self.check(f"{name}.{part}")
            return self.view(getattr(module, part))

        view = ModuleType(name)
        vars(view)["__getattr__"] = attribute
        return view

"""The pipe between the grader and the student's process: one line of JSON per message.

Only plain data crosses it. A function crosses as a number, and calling that number sends the
arguments back to the side that owns the function.
"""

import base64
import builtins
import itertools
import json
import numbers
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

__all__ = ["BrokenChannel", "Channel", "Opaque"]

DTYPES = {"b": "?", "i": "<i8", "u": "<i8", "f": "<f8", "c": "<c16"}
DEEPEST_CALLBACK = 8
MOST_POINTS = 1000


class BrokenChannel(BaseException):
    """The other side has gone, or sent something that is not a message.

    It is no `Exception`, so that it passes through the `except Exception` of a call-back.
    """


@dataclass(frozen=True, repr=False)
class Opaque:
    """Stands for an object that is not plain data."""

    kind: str

    def __repr__(self) -> str:
        return f"<{self.kind} object>"


@dataclass(frozen=True, repr=False, eq=False)
class Remote:
    """A function that lives on the other side."""

    channel: "Channel"
    handle: int
    __name__ = "callback"

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if kwargs or len(args) != 1 or not isinstance(args[0], np.ndarray):
            return self.channel.call_back([self.handle], args, kwargs)[0]
        return self.channel.value_at(self.handle, args[0])

    def __deepcopy__(self, memo: object) -> "Remote":
        return self

    def __repr__(self) -> str:
        return "<function>"


class Channel:
    """One end of the pipe. It refuses a message of more than `longest` bytes."""

    def __init__(self, reader: IO[bytes], writer: IO[bytes], longest: int = -1) -> None:
        self._reader, self._writer, self._longest = reader, writer, longest
        self._lent: dict[int, Callable[..., Any]] = {}
        self._handles = itertools.count()
        self._depth = 0
        self._known: dict[object, dict[int, Any]] = {}  # by point, then by function
        self._point: object = None
        self._wanted_here: set[int] = set()
        self._wanted_before: set[int] = set()
        self._turn = threading.RLock()
        self._decode = json.JSONDecoder(object_hook=self._unpack).decode
        self._encode = json.JSONEncoder(check_circular=False).encode

    def send(self, *message: Any) -> None:
        line = self._encode([self._pack(part) for part in message])
        try:
            self._writer.write(line.encode() + b"\n")
            self._writer.flush()
        except OSError as error:
            raise BrokenChannel("closed") from error

    def receive(self) -> Any:
        """The next message that is not a call-back. Call-backs are answered on the way."""
        while True:
            match message := self._read():
                case ["callback", list(handles), tuple(args), dict(kwargs)]:
                    self._answer(handles, args, kwargs)
                case _:
                    return message

    def request(self, *message: Any) -> Any:
        with self._turn:
            self.send(*message)
            return self.receive()

    def recall(self) -> None:
        """Forget the functions of earlier messages."""
        self._lent.clear()
        self._known.clear()
        self._wanted_here, self._wanted_before = set(), set()

    def call_back(self, handles: list[int], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        """The results of these functions of the other side, all given the same arguments."""
        match self.request("callback", handles, args, kwargs):
            case ["returned", list(values)] if len(values) == len(handles):
                return values
            case ["raised", str(name), str(message)]:
                kind = getattr(builtins, name, None)
                known = isinstance(kind, type) and issubclass(kind, Exception)
                raise (kind if known and kind else ValueError)(message)
        raise BrokenChannel("garbled")

    def value_at(self, handle: int, x: Any) -> Any:
        """One function at a point, in as few round trips as can be.

        A barrier's line search, stalled on rounding, asks for every constraint at thousands of
        points, and the pipe must not turn that into a time-out. The functions are pure, so values
        are remembered, and those wanted at the last point are fetched together at the next.
        """
        point = x.dtype, x.shape, x.tobytes()
        if point != self._point:
            self._point, self._wanted_before, self._wanted_here = point, self._wanted_here, set()
            if len(self._known) > MOST_POINTS:
                self._known.clear()
        self._wanted_here.add(handle)
        known = self._known.setdefault(point, {})
        if handle not in known:
            handles = [*self._wanted_before] if handle in self._wanted_before and not known else []
            if len(handles) > 1:
                with suppress(Exception):  # the error may be that of a function not wanted here
                    known.update(zip(handles, self.call_back(handles, (x,), {}), strict=True))
            if handle not in known:
                known[handle] = self.call_back([handle], (x,), {})[0]
        value = known[handle]
        return value.copy() if isinstance(value, np.ndarray) else value

    def _read(self) -> Any:
        line = self._reader.readline(self._longest)
        if not line.endswith(b"\n"):
            raise BrokenChannel("too long" if len(line) == self._longest else "closed")
        try:
            return self._decode(line.decode())
        except Exception as error:
            raise BrokenChannel("garbled") from error

    def _answer(self, handles: list[Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self._depth += 1
        try:
            if self._depth > DEEPEST_CALLBACK:
                raise RecursionError("call-backs are nested too deeply")
            if len(handles) > len(self._lent) or not self._lent.keys() >= set(handles):
                raise ValueError("this function was an argument of an earlier call")
            self.send("returned", [self._lent[handle](*args, **kwargs) for handle in handles])
        except Exception as error:
            self.send("raised", type(error).__name__, str(error))
        finally:
            self._depth -= 1

    def _pack(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            if value.dtype.kind not in DTYPES:
                return self._pack(value.tolist())
            data = np.asarray(value, DTYPES[value.dtype.kind]).tobytes()
            return {"array": [value.dtype.kind, value.shape, data.hex()]}
        if isinstance(value, np.float64):
            return {"float64": float(value)}  # unlike a float, it may be divided by zero
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, tuple):
            return {"tuple": [self._pack(item) for item in value]}
        if isinstance(value, list | deque | range | Iterator):
            return [self._pack(item) for item in value]
        if isinstance(value, dict):
            return {"dict": [[str(key), self._pack(item)] for key, item in value.items()]}
        if isinstance(value, bytes):
            return {"bytes": base64.b64encode(value).decode()}
        if isinstance(value, numbers.Integral):
            return int(value)
        if isinstance(value, numbers.Real):
            return float(value)
        if isinstance(value, Remote):
            return {"yours": value.handle}
        if hasattr(type(value), "__array__"):
            return self._pack(np.asarray(value))
        if callable(value):
            self._lent[handle := next(self._handles)] = value
            return {"mine": handle}
        return {"opaque": type(value).__name__}

    def _unpack(self, tagged: dict[str, Any]) -> Any:
        ((tag, body),) = tagged.items()
        match tag, body:
            case "array", [kind, shape, data]:
                return np.frombuffer(bytearray.fromhex(data), DTYPES[kind]).reshape(shape)
            case "float64", float():
                return np.float64(body)
            case "tuple", list():
                return tuple(body)
            case "dict", list():
                return dict(body)
            case "bytes", str():
                return base64.b64decode(body)
            case "yours", int():
                return self._lent.get(body, Opaque("expired function"))
            case "mine", int():
                return Remote(self, body)
            case "opaque", str():
                return Opaque(body[:80])
        raise ValueError(f"unknown tag {tag!r}")

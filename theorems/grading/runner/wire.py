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
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np

__all__ = ["BrokenChannel", "Channel", "Opaque"]

DTYPES = {"b": "?", "i": "<i8", "u": "<i8", "f": "<f8", "c": "<c16"}
DEEPEST_CALLBACK = 8
MOST_REMEMBERED = 2000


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
    """A function that lives on the other side.

    Its values are remembered: a line search that has stalled on rounding asks for the same ones
    thousands of times, and the cost of the pipe must not turn that into a time-out.
    """

    channel: "Channel"
    handle: int
    values: dict[object, Any] = field(default_factory=dict)
    __name__ = "callback"

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if kwargs or len(args) != 1 or not isinstance(x := args[0], np.ndarray):
            return self._ask(args, kwargs)
        key = x.dtype.str, x.shape, x.tobytes()
        if key not in self.values:
            if len(self.values) >= MOST_REMEMBERED:
                self.values.clear()
            self.values[key] = self._ask(args, kwargs)
        value = self.values[key]
        return value.copy() if isinstance(value, np.ndarray) else value

    def _ask(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        match self.channel.request("callback", self.handle, args, kwargs):
            case ["returned", value]:
                return value
            case ["raised", str(name), str(message)]:
                kind = getattr(builtins, name, None)
                known = isinstance(kind, type) and issubclass(kind, Exception)
                raise (kind if known and kind else ValueError)(message)
        raise BrokenChannel("a call-back got no answer")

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
                case ["callback", int(handle), tuple(args), dict(kwargs)]:
                    self._answer(handle, args, kwargs)
                case _:
                    return message

    def request(self, *message: Any) -> Any:
        with self._turn:
            self.send(*message)
            return self.receive()

    def recall(self) -> None:
        """Withdraw the functions that earlier messages lent to the other side."""
        self._lent.clear()

    def _read(self) -> Any:
        line = self._reader.readline(self._longest)
        if not line.endswith(b"\n"):
            raise BrokenChannel("too long" if len(line) == self._longest else "closed")
        try:
            return self._decode(line.decode())
        except Exception as error:
            raise BrokenChannel("garbled") from error

    def _answer(self, handle: int, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self._depth += 1
        try:
            if self._depth > DEEPEST_CALLBACK:
                raise RecursionError("call-backs are nested too deeply")
            if handle not in self._lent:
                raise ValueError("this function was an argument of an earlier call")
            self.send("returned", self._lent[handle](*args, **kwargs))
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

"""flowd in this process, by the C interface that cmd/libflowd/flowd.h documents. ctypes releases the GIL in each call."""
import ctypes
import os
import struct
import warnings
import weakref
from array import array
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from ._protocol import LENGTH, VERSION, Error, Header, decode_json

# Python handles Ctrl-C between two waits.
WAIT_MILLISECONDS = 50
# Most replies fit a buffer of this size.
BUFFER_BYTES = 1 << 14

# The process that has loaded the library, if any has.
_loader: int | None = None


def find_library() -> ctypes.CDLL | None:
    """Returns None where the pipe must serve."""
    if _loader not in (None, os.getpid()):  # Go's threads do not survive a fork.
        return None
    if named := os.environ.get("FLOWD_LIBRARY"):
        return _load(named)
    if os.environ.get("FLOWD_BINARY"):
        return None
    carried = next(Path(__file__).parent.glob("lib/libflowd.*"), None)
    return None if carried is None else _load(str(carried))


@cache
def _load(path: str) -> ctypes.CDLL | None:
    global _loader
    _loader = os.getpid()
    number, pointer = ctypes.c_int64, ctypes.c_void_p
    try:
        library = ctypes.CDLL(path)
        for function, arguments, returned in [
            (library.flowd_version, [], number),
            (library.flowd_open, [], number),
            (library.flowd_send, [number, ctypes.c_char_p, number, ctypes.c_char_p], number),
            (library.flowd_receive, [number, pointer, number, number], number),
            (library.flowd_close, [number], None),
        ]:
            function.argtypes, function.restype = arguments, returned  # type: ignore[assignment]
        if library.flowd_version() != VERSION:
            raise OSError("it is of another release than this package")
    except (OSError, AttributeError) as error:
        warnings.warn(f"{path} cannot be loaded, so flowd solves in another process: {error}")
        return None
    return library


def _address_of(data: Any) -> int:
    if isinstance(data, bytes):
        return ctypes.cast(ctypes.c_char_p(data), ctypes.c_void_p).value or 0
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(data))
    except (TypeError, ValueError):  # It is read-only or empty. NumPy's own way takes four times as long.
        return data.buffer_info()[0] if isinstance(data, array) else int(data.ctypes.data)


class InProcess:
    """A Transport to one session of the library, which reads the caller's arrays where they are."""

    def __init__(self, library: ctypes.CDLL) -> None:
        self._library, self._session = library, library.flowd_open()
        self._buffer = array("B", bytes(BUFFER_BYTES))
        # The arrays that flowd may be reading. They outlast this object, until the session has closed.
        self._lent: list[Any] = []
        self._end = weakref.finalize(self, _end, library, self._session, self._lent)
        self._open = True

    def send(self, header: bytes, bodies: Sequence[Any]) -> None:
        self._lent[:] = bodies
        pointers = struct.pack(f"{len(bodies)}P", *map(_address_of, bodies))
        if self._library.flowd_send(self._session, header, len(header), pointers) < 0:
            raise Error("the session is closed")

    def receive(self) -> tuple[Header, memoryview]:
        buffer, size = self._buffer, 0
        while not 0 < size <= len(buffer):
            if size > len(buffer):
                buffer = array("B", [0]) * size
            size = self._library.flowd_receive(self._session, *buffer.buffer_info(), WAIT_MILLISECONDS)
            if size < 0:
                raise Error("the session is closed")
        message, end = memoryview(buffer), LENGTH.size + LENGTH.unpack_from(buffer)[0]
        header = decode_json(message[LENGTH.size:end])
        if "event" not in header:
            self._lent.clear()
        return header, message[end:size]

    def alive(self) -> bool:
        return self._open

    def close(self) -> None:
        self._open = False
        self._end()

    def disown(self) -> None:
        self._open = False
        self._end.detach()


def _end(library: ctypes.CDLL, session: int, lent: list[Any]) -> None:
    library.flowd_close(session)
    lent.clear()

"""The messages to and from flowd, whichever way they travel. The Go package internal/service/pipe defines them."""
import json
import re
import struct
from array import array
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Protocol

VERSION = 1
LENGTH = struct.Struct("=I")
TYPE_CODES = {"int64": "q", "float64": "d"}

Header = dict[str, Any]


class Error(RuntimeError):
    """flowd could not be run, failed, or could not do what was asked. A fault in the problem is a ValueError instead.

    `code` is one of the codes of the NATS API, such as "not_found" or "conflict".
    """

    def __init__(self, message: str, code: str = "internal") -> None:
        super().__init__(message)
        self.code = code


class TooLarge(Error, ValueError):
    """The problem is past a limit."""


class Array(NamedTuple):
    """Values as they are sent. The type is int32, int64, float64, bool, text or bytes.

    The data is bytes, an array.array or a contiguous NumPy array.
    """

    type: str
    data: Any


class Reply(NamedTuple):
    """An answer's header, and its arrays by name."""

    header: Header
    arrays: dict[str, Any]

    @property
    def result(self) -> dict[str, Any]:
        """The summary of a result, as the JSON of `flowd solve` has it."""
        result: dict[str, Any] = self.header["result"]
        return result


class Transport(Protocol):
    """One conversation with flowd."""

    def send(self, header: bytes, bodies: Sequence[Any]) -> None:
        """The bodies must stay as they are until the reply has been received, or the transport is closed."""

    def receive(self) -> tuple[Header, memoryview]:
        """Returns the next message's header, and the bytes of its arrays, which hold until the next call."""

    def alive(self) -> bool: ...

    def close(self) -> None:
        """Stops any request."""

    def disown(self) -> None:
        """Leaves the conversation to the parent of a fork."""


_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_decode = json.JSONDecoder(parse_float=Decimal).raw_decode


def encode_header(header: Mapping[str, Any], arrays: Mapping[str, Array]) -> bytes:
    layouts = [{"name": name, "type": kind, "bytes": memoryview(data).nbytes} for name, (kind, data) in arrays.items()]
    return _encode({**header, "arrays": layouts}).encode()


def decode_json(text: bytes | memoryview) -> Any:
    """Reads JSON with every digit of each number."""
    return _decode(str(text, "utf-8"))[0]


def decode_arrays(header: Header, body: memoryview) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    for layout in header.get("arrays", ()):
        kind, content, body = layout["type"], body[:layout["bytes"]], body[layout["bytes"]:]
        if kind in TYPE_CODES:
            arrays[layout["name"]] = values = array(TYPE_CODES[kind])
            values.frombytes(content)
        else:
            arrays[layout["name"]] = decode_json(content) if kind == "text" else bytes(content)
    return arrays


def in_python_terms(message: str) -> str:
    """Rewrites advice that is meant for the command line."""
    message = re.sub(r"--column (?:'([^']+)=(\w+)'|(\w+)=(\w+))", r'column={"\1\3": "\2\4"}', message)
    return re.sub(r"the table has no column node$", r'\g<0>; if its index holds the nodes, name that "node"', message)


def exception_of(error: Mapping[str, str]) -> Exception:
    code, message = error["code"], in_python_terms(error["message"])
    if code in ("bad_input", "bad_option"):
        return ValueError(message)
    if code == "timeout":
        return TimeoutError(message)
    return (TooLarge if code == "too_large" else Error)(message, code)

"""The flowd processes that do the solving, and the messages to and from them.

The Go package internal/service/pipe defines the messages.
"""
import atexit
import json
import os
import shutil
import struct
import subprocess
import sys
from array import array
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

VERSION = 1
LENGTH = struct.Struct("=I")
TYPE_CODES = {"int64": "q", "float64": "d"}
# With the usual 64 KB, the two processes would take turns 500 times to pass a matrix of 2,000 × 2,000.
PIPE_BYTES = 1 << 20


class Error(RuntimeError):
    """flowd could not be run, or failed. A fault in the problem is a ValueError instead."""


class Array(NamedTuple):
    """Values as they are sent. The type is int32, int64, float64, bool or text, and the data is any contiguous buffer."""

    type: str
    data: Any


class Reply(NamedTuple):
    """A result as the JSON of `flowd solve` has it, and its vectors by name."""

    result: dict[str, Any]
    arrays: dict[str, Sequence[Any]]


def find_binary() -> str:
    if named := os.environ.get("FLOWD_BINARY"):
        return named
    found = shutil.which("flowd", path=Path(__file__).parent / "bin") or shutil.which("flowd")
    if found is None:
        raise Error("there is no flowd binary in this package or on the PATH; install the wheel, or set FLOWD_BINARY")
    return found


def _bytes_of(data: Any) -> memoryview:
    view = memoryview(data)
    return view.cast("B") if view.nbytes else memoryview(b"")  # An empty view cannot be cast.


class Process:
    """One flowd process, for one caller at a time. It ends when its input is closed."""

    def __init__(self) -> None:
        self.binary = find_binary()
        try:
            # In a session of its own, it does not get the Ctrl-C that is meant for Python's prompt.
            self.child = subprocess.Popen(
                [self.binary, "pipe"], bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        except OSError as error:
            raise Error(f"{self.binary} cannot be run: {error.strerror}") from error
        assert self.child.stdin and self.child.stdout
        self.input, self.output = self.child.stdin, self.child.stdout
        try:
            self._widen_pipe()
            if self._read_header().get("version") != VERSION:
                raise Error(f"{self.binary} is of another release than this package")
        except BaseException:
            self.close()
            raise

    def _widen_pipe(self) -> None:
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self.input, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

    def ask(self, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> Reply:
        """Sends a request and returns its reply. Whatever interrupts that, such as Ctrl-C, also ends the process."""
        try:
            with suppress(BrokenPipeError):  # The reply says why flowd stopped reading.
                self._send(header, arrays)
            answer = self._read_header()
            vectors = {layout["name"]: self._read_array(layout) for layout in answer.get("arrays", [])}
        except BaseException:
            self.close()
            raise
        if error := answer.get("error"):
            if error["code"] in ("bad_input", "bad_option"):
                raise ValueError(error["message"])
            self.close()
            raise Error(error["message"])
        return Reply(answer["result"], vectors)

    def alive(self) -> bool:
        return self.child.poll() is None

    def close(self) -> None:
        self.child.kill()
        self.disown()
        self.child.wait()

    def disown(self) -> None:
        """Closes this side's ends of the pipes."""
        self.input.close()
        self.output.close()

    def _send(self, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
        bodies = [_bytes_of(a.data) for a in arrays.values()]
        layouts = [{"name": name, "type": a.type, "bytes": len(body)} for (name, a), body in zip(arrays.items(), bodies)]
        text = json.dumps({**header, "arrays": layouts}).encode()
        parts = [memoryview(LENGTH.pack(len(text)) + text), *bodies]
        if sum(map(len, parts)) < PIPE_BYTES:  # A small message wakes flowd only once.
            parts = [memoryview(b"".join(parts))]
        for part in parts:
            while part:
                part = part[self.input.write(part):]

    def _read(self, size: int) -> bytes:
        parts = []
        while size > 0:
            parts.append(self.output.read(min(size, PIPE_BYTES)))
            if not parts[-1]:
                raise Error(f"{self.binary} ended with the code {self.child.wait()}, and gave no answer")
            size -= len(parts[-1])
        return b"".join(parts)

    def _read_header(self) -> dict[str, Any]:
        (length,) = LENGTH.unpack(self._read(LENGTH.size))
        header: dict[str, Any] = json.loads(self._read(length), parse_float=Decimal)
        return header

    def _read_array(self, layout: Mapping[str, Any]) -> Sequence[Any]:
        body = self._read(layout["bytes"])
        if layout["type"] == "text":
            return list(json.loads(body, parse_float=Decimal))
        return array(TYPE_CODES[layout["type"]], body)


# The process that waits for the next call, if there is one. Calls from several threads at once each start their own.
_idle: list[Process] = []


def solve(problem: Mapping[str, Any], arrays: Mapping[str, Array], **fields: Any) -> Reply:
    """Solves a problem in the warm process. The fields are those of a request: options, want and floats."""
    process = _take()
    try:
        reply = process.ask({"op": "solve", "problem": problem, **fields}, arrays)
    finally:
        if process.alive() and not _idle:
            _idle.append(process)
        else:
            process.close()
    if reply.result["status"] not in ("optimal", "infeasible", "unbounded"):
        raise Error(reply.result["explanation"])
    return reply


def _take() -> Process:
    with suppress(IndexError):
        process = _idle.pop()
        if process.alive():
            return process
        process.close()
    return Process()


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()


def _disown_idle() -> None:
    """Leaves the warm process to the parent of a fork, since two callers would garble each other's messages."""
    while _idle:
        process = _idle.pop()
        process.disown()
        process.child.returncode = 0  # There is nothing for this side to wait for.


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_idle)

"""flowd in a process of its own, behind a pair of pipes."""
import os
import shutil
import subprocess
import sys
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ._protocol import LENGTH, VERSION, Error, Header, decode_json

# With the usual 64 KB, the two processes would take turns 500 times to pass a matrix of 2,000 × 2,000.
PIPE_BYTES = 1 << 20


def find_binary() -> str:
    if named := os.environ.get("FLOWD_BINARY"):
        return named
    for folder in [str(Path(__file__).parent / "bin"), *os.get_exec_path()]:
        found = shutil.which("flowd", path=folder)
        if found is not None and not _is_console_script(found):
            return found
    raise Error("there is no flowd binary in this package or on the PATH; install the wheel, or set FLOWD_BINARY")


def _is_console_script(path: str) -> bool:
    """Reports whether a program is this package's own command, which would only look for the binary again."""
    with suppress(OSError), open(path, "rb") as program:
        return b"flowd.__main__" in program.read(4096)
    return False


def _bytes_of(data: Any) -> memoryview:
    view = memoryview(data)
    return view.cast("B") if view.nbytes else memoryview(b"")  # An empty view cannot be cast.


class Process:
    """A Transport to one flowd process. That ends when its input is closed."""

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
        self._end = weakref.finalize(self, _end, self.child)
        try:
            self._widen_pipe()
            if self.receive()[0].get("version") != VERSION:
                raise Error(f"{self.binary} is of another release than this package")
        except BaseException:
            self.close()
            raise

    def _widen_pipe(self) -> None:
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self.input, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

    def send(self, header: bytes, bodies: Sequence[Any]) -> None:
        parts = [memoryview(LENGTH.pack(len(header)) + header), *map(_bytes_of, bodies)]
        if sum(map(len, parts)) < PIPE_BYTES:  # A small message wakes flowd only once.
            parts = [memoryview(b"".join(parts))]
        with suppress(BrokenPipeError):  # The reply says why flowd stopped reading.
            for part in parts:
                while part:
                    part = part[self.input.write(part):]

    def receive(self) -> tuple[Header, memoryview]:
        (length,) = LENGTH.unpack(self._read(LENGTH.size))
        header = decode_json(self._read(length))
        return header, memoryview(self._read(sum(layout["bytes"] for layout in header.get("arrays", ()))))

    def _read(self, size: int) -> bytes:
        parts = []
        while size > 0:
            parts.append(b"" if self.output.closed else self.output.read(min(size, PIPE_BYTES)))
            if not parts[-1]:
                raise Error(f"{self.binary} ended with the code {self.child.wait()}, and gave no answer")
            size -= len(parts[-1])
        return b"".join(parts)

    def alive(self) -> bool:
        return self._end.alive and self.child.poll() is None

    def close(self) -> None:
        self._end()

    def disown(self) -> None:
        self._end.detach()
        self.input.close()
        self.output.close()
        self.child.returncode = 0  # There is nothing for this side to wait for.


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    with child:  # This closes the pipes, and waits.
        pass

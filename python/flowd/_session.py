"""Conversations with flowd: in this process where that can be, and otherwise by a pipe."""
import os
import weakref
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any

from ._library import InProcess, find_library
from ._process import Process
from ._protocol import Array, Error, Header, Reply, Transport, decode_arrays, encode_header, exception_of

Arrays = Mapping[str, Array]
Listener = Callable[[Any], object]

# So many sessions of a pool wait for the next call.
MOST_IDLE = os.cpu_count() or 1

_sessions: "weakref.WeakSet[Session]" = weakref.WeakSet()


class Peer:
    """What requests can be sent to."""

    def ask(self, header: Mapping[str, Any], arrays: Arrays, listener: Listener | None = None) -> Reply:
        """Returns the reply to a request. The listener gets any events on the way."""
        return self.exchange(encode_header(header, arrays), [data for _, data in arrays.values()], listener)

    def exchange(self, header: bytes, bodies: Sequence[Any], listener: Listener | None = None) -> Reply:
        """Is `ask` for a request that has been encoded."""
        raise NotImplementedError


class Session(Peer):
    """One conversation, for one caller at a time. Whatever interrupts a request, such as Ctrl-C, also closes it."""

    def __init__(self) -> None:
        library = find_library()
        self.transport: Transport
        if library is None:
            self.transport = Process()
        else:
            self.transport = InProcess(library)
        _sessions.add(self)

    def exchange(self, header: bytes, bodies: Sequence[Any], listener: Listener | None = None) -> Reply:
        transport = self.transport
        try:
            transport.send(header, bodies)
            answer, body = transport.receive()
            while "event" in answer:
                if listener is not None:
                    listener(answer["event"])
                answer, body = transport.receive()
        except BaseException:
            transport.close()
            raise
        return self._conclude(answer, body)

    def events(self, header: Mapping[str, Any]) -> Generator[Any, None, Reply]:
        """Is `ask` for a caller that iterates over the events. To stop early closes the session."""
        try:
            self.transport.send(encode_header(header, {}), [])
            answer, body = self.transport.receive()
            while "event" in answer:
                yield answer["event"]
                answer, body = self.transport.receive()
        except BaseException:
            self.transport.close()
            raise
        return self._conclude(answer, body)

    def _conclude(self, answer: Header, body: memoryview) -> Reply:
        if "error" not in answer:
            return Reply(answer, decode_arrays(answer, body))
        if "last" in answer or answer["error"]["code"] == "internal":
            self.transport.close()
        raise exception_of(answer["error"])


class Pool(Peer):
    """Sessions that are used again. Calls from several threads at once each get their own."""

    def __init__(self, greeting: Mapping[str, Any] | None = None) -> None:
        """The greeting is the first request of each session."""
        self.idle: list[Session] = []
        self._greeting, self._closed = greeting, False

    def exchange(self, header: bytes, bodies: Sequence[Any], listener: Listener | None = None) -> Reply:
        session = self.take()
        try:
            return session.exchange(header, bodies, listener)
        finally:
            self.give_back(session)

    def events(self, header: Mapping[str, Any]) -> Generator[Any, None, Reply]:
        session = self.take()
        try:
            return (yield from session.events(header))
        finally:
            self.give_back(session)

    def take(self) -> Session:
        while True:
            try:
                session = self.idle.pop()
            except IndexError:
                return self._start()
            if session.transport.alive():
                return session
            session.transport.close()

    def _start(self) -> Session:
        if self._closed:
            raise Error("the connection is closed", "unavailable")
        session = Session()
        try:
            if self._greeting is not None:
                session.ask(self._greeting, {})
        except BaseException:
            session.transport.close()
            raise
        return session

    def give_back(self, session: Session) -> None:
        if len(self.idle) < MOST_IDLE and not self._closed and session.transport.alive():
            self.idle.append(session)
        else:
            session.transport.close()

    def close(self) -> None:
        self._closed = True
        while self.idle:
            self.idle.pop().transport.close()


# The sessions of all calls that keep no state.
shared = Pool()


def solve(problem: Mapping[str, Any], arrays: Arrays, **fields: Any) -> Reply:
    """Solves a problem from its arrays. The fields are those of a request: options, want and floats."""
    reply = shared.ask({"op": "solve", "problem": problem, **fields}, arrays)
    if reply.result["status"] not in ("optimal", "infeasible", "unbounded"):
        raise Error(reply.result["explanation"])
    return reply


def _disown_all() -> None:
    """Leaves every session to the parent of a fork, since two callers would garble each other's messages."""
    for session in list(_sessions):
        session.transport.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)

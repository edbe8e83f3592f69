"""The jobs and the live models of flowd's daemons, by way of the Go client."""
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from typing import Any

from ._files import Files, Source, surroundings, text_of
from ._graph import Attribute
from ._model import Answer, Edit, Editor
from ._plan import Plan, Report, rounded, warned
from ._protocol import Error, Reply
from ._session import Arrays, Pool

# A wait that has timed out takes at most so many seconds more, to ask whether its job is done.
LONGEST_LOOK = 2


def connect(url: str | None = None, *, config: Source = None) -> "Daemon":
    """Connects to the daemons behind a NATS server, such as "nats://127.0.0.1:4222".

    As for the command, the credentials come from the URL, from a configuration file, or from variables such as
    FLOWD_NATS_TOKEN. So does the server, if there is no URL.
    """
    return Daemon(url, config)


class Daemon:
    """A connection to the daemons. Several threads may use it, and so may the child of a fork."""

    def __init__(self, url: str | None, config: Source) -> None:
        self._surroundings = surroundings(config)
        self._pool = Pool({"op": "connect", "server": url or "", **self._surroundings})
        self._pool.give_back(self._pool.take())  # A wrong address or password shows at once.

    def submit(
        self, arcs: Source, nodes: Source = None, *, scenarios: Source = None, id: str = "", warm_start: "Job | str" = "",
        **options: Any,
    ) -> "Job":
        """Sends a problem as `solve` takes it, and returns once it is stored. The same job under one id is stored only once."""
        files = Files(arcs, nodes, options, scenarios)
        earlier = warm_start.id if isinstance(warm_start, Job) else warm_start
        if not isinstance(earlier, str):
            raise TypeError(f"a job's warm start must be an earlier job or its id, not {type(earlier).__name__}")
        reply = self._pool.ask({"op": "submit", "id": text_of(id), "warm_start": earlier, **files.fields}, files.arrays)
        return Job(self, reply.header["value"], files)

    def job(self, id: str) -> "Job":
        """Returns the job with an id. Its plan has the whole result, but no tables."""
        return Job(self, text_of(id), None)

    def jobs(self) -> list[dict[str, Any]]:
        """Returns the status of each job that has changed lately, the latest first."""
        return self._list("jobs")

    def workers(self) -> list[dict[str, Any]]:
        """Returns the daemons that are up."""
        return self._list("workers")

    def models(self) -> list[dict[str, Any]]:
        """Returns the status of each live model."""
        return self._list("models")

    def open(
        self, name: str, network: Any, nodes: Source = None,
        *, demand: str = "demand", capacity: Attribute = "capacity", weight: Attribute = "weight", **options: Any,
    ) -> "RemoteModel":
        """Opens a live model of a network, as `Model` takes it."""
        model = RemoteModel(self, name)
        model.answer = model._open(network, nodes, (demand, capacity, weight), options, **self._surroundings)
        return model

    def model(self, name: str) -> "RemoteModel":
        """Returns a model that is open already. Its nodes go by their names, as strings."""
        return RemoteModel(self, name)

    def close(self) -> None:
        """Ends the connection. Jobs and models stay on the daemons."""
        self._pool.close()

    def __enter__(self) -> "Daemon":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _list(self, op: str) -> list[dict[str, Any]]:
        return [*map(rounded, self._pool.ask({"op": op}, {}).header["value"])]


class Job:
    """A problem that has been submitted. It goes on if this process ends, or is interrupted."""

    def __init__(self, daemon: Daemon, id: str, files: Files | None) -> None:
        self.id = id
        self._daemon, self._files = daemon, files

    def progress(self) -> Iterator[Report]:
        """Yields each report from now on, until the job is done."""
        with closing(self._daemon._pool.events({"op": "wait", "id": self.id, "progress": True})) as reports:
            yield from map(rounded, reports)

    def wait(self, timeout: float | None = None) -> Plan:
        """Returns the plan once the job is done. After so many seconds it raises TimeoutError, and the job goes on."""
        try:
            return warned(self._plan(None if timeout == math.inf else timeout))
        except TimeoutError:
            if not self._is_done():
                raise
        return warned(self._plan(None))  # The time went on fetching the plan, so a caller that polls would never get it.

    def _plan(self, timeout: float | None) -> Plan:
        header, files = {"op": "wait", "id": self.id, "seconds": timeout}, self._files
        if files is None:
            return Plan(self._daemon._pool.ask(header, {}), {})
        reply = self._daemon._pool.ask({**header, **files.fields, **self._daemon._surroundings}, files.arrays)
        return Plan(reply, files.tables)

    def _is_done(self) -> bool:
        try:
            return bool(self._ask("status", seconds=LONGEST_LOOK)["state"] == "done")
        except (TimeoutError, Error):
            return False

    def status(self) -> dict[str, Any]:
        """Returns where the job stands. Its "state" is "queued", "running" or "done"."""
        return self._ask("status")

    def cancel(self) -> dict[str, Any]:
        """Stops the job, and returns its status."""
        return self._ask("cancel")

    def _ask(self, op: str, **fields: Any) -> dict[str, Any]:
        status: dict[str, Any] = rounded(self._daemon._pool.ask({"op": op, "id": self.id, **fields}, {}).header["value"])
        return status

    def __repr__(self) -> str:
        return f"<Job {self.id}>"


class RemoteModel(Editor):
    """A live model on the daemons, which others may edit too. `answer` is the last one that this object got by an edit."""

    def __init__(self, daemon: Daemon, name: str) -> None:
        super().__init__()
        self.name = name
        self.answer: Answer = {}
        self._pool = daemon._pool

    def edit(
        self, edits: Edit | Iterable[Edit] = (), *, costs: Any = None, capacities: Any = None, supplies: Any = None,
        expect: int | None = None, id: str = "",
    ) -> Answer:
        """Applies a batch as `Model.edit` does, and returns once it is stored.

        Unless the model is at the expected version, it raises Error with the code "conflict".
        The same batch under one id makes only one version.
        """
        vectors = {"costs": costs, "capacities": capacities, "supplies": supplies}
        self.answer = answer = self._edit(edits, vectors, expect=expect, id=text_of(id))
        return answer

    def watch(self) -> Iterator[Answer]:
        """Yields the current version and each later one, until the model is closed. The changes lead on from the last."""
        seen = False
        try:
            with closing(self._pool.events({"op": "watch", "model": self.name})) as answers:
                for answer in answers:
                    seen = True
                    yield self._translate(answer)
        except Error as error:
            if error.code != "not_found" or not seen:
                raise

    def close(self) -> None:
        """Has the daemons forget the model."""
        self._ask({"op": "close"}, {})

    def _ask(self, header: Mapping[str, Any], arrays: Arrays) -> Reply:
        return self._pool.ask({**header, "model": self.name}, arrays)

    def __repr__(self) -> str:
        return f"<RemoteModel {self.name}>"

"""A network that stays solved while it is edited, in a flowd process of its own."""
import json
import math
import os
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from ._graph import Arcs, Attribute
from ._numbers import exact
from ._process import Error, find_binary

Answer = dict[str, Any]

NODE_KEYS = ("node", "remove_node", "from", "to")
REFUSALS = ("bad_input", "bad_option", "too_large")


class Model:
    """A minimum-cost network that stays solved while it is edited.

    The network is a file in any format that flowd reads, or a directed NetworkX graph. A graph's nodes stay as they
    are, and its edges are numbered from 1 in the order of `edges`. Options are those of `flowd solve`, as in
    balance="supply-limit". Numbers come back exact, as int or Decimal.

    `answer` is the latest version's. `flows` has the last optimal version's flows by arc, where they are not zero.

    A model belongs to the process that opened it. The child of a fork must open its own.
    """

    def __init__(
        self, network: Any, demand: str = "demand", capacity: Attribute = "capacity", weight: Attribute = "weight",
        **options: object,
    ) -> None:
        self.answer: Answer = {}
        self.flows: dict[int, int | Decimal] = {}
        self._lock, self._opener = threading.Lock(), os.getpid()
        self._names = None if isinstance(network, (str, os.PathLike)) else Names()
        with tempfile.TemporaryDirectory() as folder:
            if self._names is not None:
                document = self._encode(document_of(network, demand, capacity, weight, self._names))
                network = Path(folder, "network.json")
                network.write_text(document)
            self._start(os.path.abspath(network), options)
            try:
                self._receive()
            except BaseException:
                self.close()
                raise

    def _start(self, path: str, options: Mapping[str, object]) -> None:
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        binary, self._complaints = find_binary(), tempfile.TemporaryFile()
        try:
            self._child = subprocess.Popen(
                [binary, "solve", path, "--edits", "-", *flags],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._complaints, start_new_session=True,
            )
        except OSError as error:
            self._complaints.close()
            raise Error(f"{binary} cannot be run: {error.strerror}") from error
        self._end = weakref.finalize(self, end, self._child, self._complaints, self._opener)

    def edit(self, edits: Iterable[Mapping[str, Any]]) -> Answer:
        """Applies a batch, such as [{"arc": 17, "cost": 5}, {"remove": 4}], and returns the next version's answer.

        A bad batch raises ValueError, and changes nothing. An interruption, such as Ctrl-C, closes the model.
        """
        if os.getpid() != self._opener:
            raise Error("the model belongs to the process that opened it; the child of a fork must open its own")
        with self._lock:
            if not self._end.alive:
                raise Error("the model is closed")
            line = self._encode({"edits": list(edits)})
            assert self._child.stdin
            try:
                with suppress(BrokenPipeError):  # Reading finds out why.
                    self._child.stdin.write(line.encode() + b"\n")
                    self._child.stdin.flush()
                return self._receive()
            except ValueError:
                raise
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._end()

    def __enter__(self) -> "Model":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _receive(self) -> Answer:
        assert self._child.stdout
        line = self._child.stdout.readline()
        if not line:
            code = self._child.wait()
            self._complaints.seek(0)
            raise Error(f"flowd ended with the code {code}: {self._complaints.read()[-500:].decode(errors='replace').strip()}")
        answer: Answer = json.loads(line, parse_float=Decimal)
        if error := answer.get("error"):
            raise (ValueError if error["code"] in REFUSALS else Error)(error["message"])
        for change in answer["changes"]:
            self.flows[change["arc"]] = change["flow"]
            if not change["flow"]:
                del self.flows[change["arc"]]
        certificate = answer.get("certificate", {})
        if self._names is not None and "cut_names" in certificate:
            certificate["cut_names"] = [self._names.nodes[name] for name in certificate["cut_names"]]
        self.answer = answer
        return answer

    def _encode(self, value: Any, key: str = "") -> str:
        """Writes JSON with every digit of each number."""
        if key in NODE_KEYS and self._names is not None:
            return json.dumps(self._names.of(value))
        if isinstance(value, Mapping):
            return "{" + ",".join(f"{json.dumps(k)}:{self._encode(v, k)}" for k, v in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ",".join(map(self._encode, value)) + "]"
        if value is None or isinstance(value, str):
            return json.dumps(value)
        number = exact(value)
        return str(number) if number.is_finite() else json.dumps(str(float(number)))


class Names:
    """The names by which flowd knows a graph's nodes. None looks like a number, which flowd might take for an id."""

    def __init__(self) -> None:
        self.nodes: dict[str, Hashable] = {}
        self.names: dict[Hashable, str] = {}

    def of(self, node: Hashable) -> str:
        if node not in self.names:
            name = f"<{ascii(node)[:200]}>"
            if name in self.nodes:
                name += str(len(self.nodes))
            self.nodes[name], self.names[node] = node, name
        return self.names[node]


def document_of(graph: Any, demand: str, capacity: Attribute, weight: Attribute, names: Names) -> dict[str, Any]:
    if not graph.is_directed():
        raise ValueError("a model needs a directed graph")
    arcs = Arcs(graph, capacity)
    nodes, demands = arcs.nodes, arcs.demands(demand)
    limits = [math.inf if unlimited else limit for limit, unlimited in zip(arcs.capacities, arcs.uncapacitated)]
    return {
        "nodes": [{"name": names.of(node), "supply": exact(need).copy_negate()} for node, need in zip(nodes, demands)],
        "arcs": [
            {"from": nodes[tail], "to": nodes[head], "cost": cost, "capacity": limit}
            for tail, head, cost, limit in zip(arcs.tails, arcs.heads, arcs.weights(weight), limits)
        ],
    }


def end(child: "subprocess.Popen[bytes]", complaints: Any, parent: int) -> None:
    if os.getpid() != parent:  # A fork leaves the process to its parent.
        return
    child.kill()
    with suppress(BrokenPipeError), complaints, child:
        pass

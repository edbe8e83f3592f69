"""A network that stays solved while it is edited."""
import json
import math
import os
import re
import threading
import unicodedata
import warnings
from array import array
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from io import StringIO
from typing import Any

from ._files import Files, Source, is_file, surroundings, text_of
from ._graph import Arcs, Attribute
from ._numbers import exact
from ._plan import names_in_cut
from ._protocol import Array, Error, Reply
from ._session import Arrays, Session

Answer = dict[str, Any]
Edit = Mapping[str, Any]

NODE_KEYS = ("node", "remove_node", "from", "to")
VECTOR_KEYS = ("costs", "capacities", "supplies")
LONGEST_NAME = 200


class Names:
    """The names by which flowd knows the user's nodes. A name is the key as it is printed, unless another has that."""

    def __init__(self, are_of_a_table: bool = False) -> None:
        self._are_of_a_table = are_of_a_table  # There, keys that print alike are one node.
        self.keys: dict[str, Hashable] = {}
        self._names: dict[Hashable, str] = {}
        self._taken: set[str] = set()
        # If no node of the opening network has a number for its name, flowd takes a number for a node's id.
        self.allows_numbers = True

    def add(self, key: Hashable, name: str) -> None:
        self.keys[name], self._names[key] = key, name
        self._taken.add(_folded(name))

    def of(self, key: Hashable) -> str:
        if key not in self._names:
            name = text_of(key)
            if self._are_of_a_table and name.strip() in self.keys:
                return name.strip()
            if not name.strip() or not name.isprintable() or len(name) > LONGEST_NAME:
                name = ascii(key)[:LONGEST_NAME]
            while _folded(name) in self._taken or not self.allows_numbers and _is_number(name):
                name += "'"
            self.add(key, name)
        return self._names[key]

    def settle(self) -> None:
        """Marks the end of the opening network."""
        self.allows_numbers = any(map(_is_number, self.keys))

    def key_of(self, name: str) -> Hashable:
        return self.keys.get(name, name)


def _is_number(name: str) -> bool:
    return re.fullmatch(r"[+-]?[0-9]{1,18}", name) is not None


def _folded(name: str) -> str:
    """Is the same for any two names that flowd's readers take for one."""
    return re.sub(r"[.,]0+$", "", unicodedata.normalize("NFKC", name).strip())


class Editor:
    """What a model in this process shares with one on a daemon: the way to the user's terms, and back."""

    def __init__(self) -> None:
        self._names: Names | None = None  # It stays None where the names are the keys, as in a file.
        # The nodes in the order of the user's table, if there is one. flowd has them as the arcs first name them.
        self._listed: list[Hashable] | None = None
        self._arc_axes: list[Any] = []  # the index and the columns of the user's DataFrame, if there is one

    def _ask(self, header: Mapping[str, Any], arrays: Arrays) -> Reply:
        raise NotImplementedError

    def _open(
        self, network: Any, nodes: Source, attributes: tuple[str, Attribute, Attribute], options: Mapping[str, Any],
        **fields: Any,
    ) -> Answer:
        if not is_file(network) and hasattr(network, "adjacency"):
            self._names = Names()
            network = StringIO(self._encode(_document_of(network, *attributes, self._names)))
            self._names.settle()
            fields["tables"] = {}  # flowd then keeps the nodes' names, as it does for tables.
        files = Files(network, nodes, options)
        reply = self._ask({"op": "open", **fields, **files.fields}, files.arrays)
        if "arcs" in files.tables:
            from ._tables import lookalikes

            self._arc_axes = list(getattr(network, "axes", ()))
            for warning in (*lookalikes(files.tables.values()), *reply.header["value"].get("warnings", ())):
                warnings.warn(warning, stacklevel=3)
        if "nodes" in reply.arrays:
            self._learn_keys(files, reply.arrays["nodes"], reply.arrays.get("rows of nodes"))
        return self._translate(reply.header["value"])

    def _learn_keys(self, files: Files, names: list[str], rows: Iterable[int] | None) -> None:
        if self._names is None:
            from ._tables import keys_of

            self._names = Names(are_of_a_table=True)
            for key, name in zip(keys_of(names, files.tables.values())[0], names):
                self._names.add(key, name)
            self._names.settle()
        if rows is not None:
            self._listed = [self._names.key_of(name) for row, name in sorted(zip(rows, names)) if row >= 0]

    def _edit(self, edits: Edit | Iterable[Edit], vectors: Mapping[str, Any], **fields: Any) -> Answer:
        given = {key: values for key, values in vectors.items() if values is not None}
        batch = [part for edit in [*_listed_edits(edits), *[given] * bool(given)] for part in self._with_supplies_by_node(edit)]
        arrays: dict[str, Array] = {}
        for k, edit in enumerate(batch):
            if isinstance(edit, Mapping) and not edit.keys().isdisjoint(VECTOR_KEYS):
                packed = {key: _packed(self._vector(key, edit[key])) for key in VECTOR_KEYS if key in edit}
                arrays |= {f"{k} {key}": values for key, values in packed.items() if isinstance(values, Array)}
                batch[k] = {**edit, **{key: [] if isinstance(values, Array) else values for key, values in packed.items()}}
        arrays["edits"] = Array("text", self._encode({"edits": batch}).encode())
        return self._translate(self._ask({"op": "edit", **fields}, arrays).header["value"])

    def _vector(self, key: str, values: Any) -> Any:
        """Reads new values for the arcs as their table was read: by their labels, and an empty capacity as no limit."""
        if hasattr(values, "filled") and values.mask.any():  # A masked entry is empty.
            values = values.astype(values.dtype if values.dtype.kind == "f" else object).filled(math.nan)
        if key != "supplies" and self._arc_axes and hasattr(values, "iloc"):
            values = _aligned(key, values, self._arc_axes)
        return _limits(values) if key == "capacities" and not isinstance(values, Mapping) else values

    def _with_supplies_by_node(self, edit: Edit) -> list[Edit]:
        """Splits off supplies that are not in flowd's order of the nodes."""
        supplies = edit.get("supplies") if isinstance(edit, Mapping) else None
        if supplies is None:
            return [edit]
        by_position = hasattr(supplies, "iloc") and type(supplies.index).__name__ == "RangeIndex" and self._listed is not None
        if hasattr(supplies, "items") and not by_position:
            pairs = supplies.items()
        elif self._listed is None:
            return [edit]
        elif len(supplies) == len(self._listed):
            pairs = zip(self._listed, supplies)
        else:
            raise ValueError(f"there are {len(supplies)} supplies, and the table of nodes has {len(self._listed)}")
        rest = {key: value for key, value in edit.items() if key != "supplies"}
        return [*[rest] * bool(rest), *({"node": node, "supply": supply} for node, supply in pairs)]

    def result(self) -> dict[str, Any]:
        """Returns the whole result of the current version, with every flow and price."""
        result = self._translate(self._ask({"op": "get"}, {}).header["value"])
        if self._names is not None and "names" in result:
            names, key_of = result["names"], self._names.key_of
            names["nodes"] = [*map(key_of, names["nodes"])]
            names["arcs"] = [(key_of(tail), key_of(head)) for tail, head in names.get("arcs", ())]
        return result

    def _translate(self, answer: Answer) -> Answer:
        if self._names is None:
            return answer
        key_of = self._names.key_of
        for change in answer.get("changes") or ():
            if "from" in change:
                change["from"], change["to"] = key_of(change["from"]), key_of(change["to"])
        certificate = answer.get("certificate", {})
        if "cut" in certificate:
            certificate["cut_names"] = [*map(key_of, names_in_cut(certificate))]
        return answer

    def _encode(self, value: Any, key: str = "") -> str:
        """Writes JSON with every digit of each number."""
        if key in NODE_KEYS:
            return json.dumps(text_of(value) if self._names is None else self._names.of(value))
        if isinstance(value, Mapping):
            return "{" + ",".join(f"{json.dumps(k)}:{self._encode(v, k)}" for k, v in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ",".join(map(self._encode, value)) + "]"
        if value is None or isinstance(value, str):
            return json.dumps(value)
        if key in ("arc", "remove"):  # A row of a DataFrame that has any float has its whole numbers as floats too.
            value = int(value) if text_of(value).isdecimal() else value
        number = exact(_limit(value) if key == "capacity" else value)
        return str(number) if number.is_finite() else json.dumps(str(float(number)))


def _listed_edits(edits: Any) -> Iterable[Edit]:
    """One edit stands for a batch of one, and a DataFrame has an edit in each row."""
    if isinstance(edits, Mapping):
        return [edits]
    if not hasattr(edits, "iloc"):
        return list(edits)
    frame = edits.reset_index([name for name in edits.index.names if name in (*NODE_KEYS, "arc") and name not in edits])
    return list(frame.to_dict("records"))


def _aligned(key: str, values: Any, axes: list[Any]) -> Any:
    """Puts a Series or a matrix in the order of the table's labels. With no labels of its own, it stays as it is."""
    for axis, (labels, wanted) in enumerate(zip(values.axes, axes)):
        if labels.equals(wanted):
            continue
        if labels.is_unique and wanted.is_unique and labels.isin(wanted).all():
            values = values.reindex(wanted[wanted.isin(labels)], axis=axis)
        elif values.ndim == 1 and labels.tolist() != [*range(len(labels))]:
            raise ValueError(f"the {key} have other labels than the table of arcs; give their .to_numpy() to go by position")
    return values


def _limit(capacity: Any) -> Any:
    return math.inf if not isinstance(capacity, str) and text_of(capacity) == "" else capacity


def _limits(capacities: Any) -> Any:
    """Makes each empty capacity infinite."""
    if not hasattr(capacities, "__array__"):
        return [*map(_limit, capacities)]
    import numpy as np

    flat = np.asarray(capacities).ravel()
    if flat.dtype == object:
        return [*map(_limit, flat)]
    return np.where(np.isnan(flat), np.inf, flat) if flat.dtype.kind == "f" else flat


def _packed(values: Any) -> Array | list[Any]:
    """Returns a vector in binary, or as a list if no machine's type holds it. A matrix goes row by row."""
    if hasattr(values, "__array__"):
        import numpy as np

        from ._matrix import as_array

        flat = np.asarray(values).ravel()
        if flat.dtype == np.float64 or np.can_cast(flat.dtype, np.int64):
            return as_array(flat)
        values = flat.astype(str).astype(np.float64).tolist() if flat.dtype.kind == "f" else flat.tolist()
    if isinstance(values, Mapping):
        raise TypeError("costs and capacities must have an entry for each arc, in order")
    entries = list(values)
    if entries and all(isinstance(row, (list, tuple)) for row in entries):
        entries = [entry for row in entries for entry in row]
    if all(type(entry) is float for entry in entries):
        return Array("float64", array("d", entries))
    try:
        return Array("int64", array("q", entries))
    except (TypeError, OverflowError):
        return entries


class Model(Editor):
    """A minimum-cost network that stays solved while it is edited.

    The network is a table or a file, as `solve` takes them, or a directed NetworkX graph. Nodes keep their keys. Arcs
    are numbered from 1, in the order of the rows or of `edges`. Options are those of `flowd solve`, as in
    balance="supply-limit". Numbers come back exact, as int or Decimal.

    `answer` is the latest version's. `flows` has the last optimal version's flows by arc, where they are not zero.

    A model belongs to the process that opened it. The child of a fork must open its own.
    """

    def __init__(
        self, network: Any, demand: Any = "demand", capacity: Attribute = "capacity", weight: Attribute = "weight",
        *, nodes: Source = None, config: Source = None, **options: object,
    ) -> None:
        super().__init__()
        if not hasattr(network, "adjacency") and not (isinstance(demand, str) and demand == "demand"):
            nodes = demand  # As in `solve`, the nodes may come second.
        self.answer: Answer = {}
        self.flows: dict[int, int | Decimal] = {}
        self._lock, self._opener, self._session = threading.RLock(), os.getpid(), Session()
        try:
            self._note(self._open(network, nodes, (demand, capacity, weight), options, **surroundings(config)))
        except BaseException:
            self.close()
            raise

    def edit(
        self, edits: Edit | Iterable[Edit] = (), *, costs: Any = None, capacities: Any = None, supplies: Any = None
    ) -> Answer:
        """Applies a batch, such as [{"from": "mill", "to": "town", "cost": 5}], and returns the next version's answer.

        After the edits it sets any vectors. The costs and the capacities have an entry for each arc. The supplies have
        one for each node, or are a dict or a Series by node.

        A bad batch raises ValueError, and changes nothing. An interruption, such as Ctrl-C, closes the model.
        """
        with self._own_lock():
            return self._note(self._edit(edits, {"costs": costs, "capacities": capacities, "supplies": supplies}))

    def close(self) -> None:
        self._session.transport.close()

    def __enter__(self) -> "Model":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _own_lock(self) -> "threading.RLock":
        if os.getpid() != self._opener:
            raise Error("the model belongs to the process that opened it; the child of a fork must open its own")
        return self._lock

    def _ask(self, header: Mapping[str, Any], arrays: Arrays) -> Reply:
        with self._own_lock():
            if not self._session.transport.alive():
                raise Error("the model is closed")
            return self._session.ask(header, arrays)

    def _note(self, answer: Answer) -> Answer:
        for change in answer["changes"]:
            self.flows[change["arc"]] = change["flow"]
            if not change["flow"]:
                del self.flows[change["arc"]]
        self.answer = answer
        return answer


def _document_of(graph: Any, demand: str, capacity: Attribute, weight: Attribute, names: Names) -> dict[str, Any]:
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

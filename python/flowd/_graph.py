"""A NetworkX graph as flat lists, and flows as NetworkX's nested dictionaries."""
import math
from array import array
from collections.abc import Hashable, Iterator
from typing import Any

from ._numbers import Number, Unit
from ._process import Array, Reply

# Any of NetworkX's four classes of graph.
Graph = Any
# By tail, then by head, and in a multigraph then by key.
Flows = dict[Any, dict[Any, Any]]


class Arcs:
    """A graph's edges in the order of its adjacency. An undirected edge is an arc each way."""

    def __init__(self, graph: Graph, capacity: Hashable) -> None:
        self.graph = graph
        self.nodes = list(graph)
        self.index = {node: v for v, node in enumerate(self.nodes)}
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.attributes: list[dict[Hashable, Any]] = []
        self.keys: list[Hashable] = []
        multigraph = graph.is_multigraph()
        for node, neighbours in graph.adjacency():
            if multigraph:
                for head, edges in neighbours.items():
                    self.heads += [self.index[head]] * len(edges)
                    self.keys += edges
                    self.attributes += edges.values()
            else:
                self.heads += map(self.index.__getitem__, neighbours)
                self.attributes += neighbours.values()
            self.tails += [self.index[node]] * (len(self.heads) - len(self.tails))
        # A capacity is 0 where there is none, so that an infinity does not make floats of whole numbers.
        given = self.column(capacity, math.inf)
        self.uncapacitated = bytes([bool(value == math.inf) for value in given])
        self.capacities = [0 if unlimited else value for value, unlimited in zip(given, self.uncapacitated)]

    def add_feeder(self, head: int, capacity: Number) -> int:
        """Adds a last arc, from a new node that it returns."""
        self.tails.append(len(self.nodes))
        self.heads.append(head)
        self.capacities.append(capacity)
        self.uncapacitated += bytes(1)
        return len(self.nodes)

    def column(self, attribute: Hashable, default: Number) -> list[Number]:
        return [attributes.get(attribute, default) for attributes in self.attributes]

    def edge(self, arc: int) -> tuple[Hashable, ...]:
        """Returns an arc as NetworkX names it."""
        return self.nodes[self.tails[arc]], self.nodes[self.heads[arc]], *self.keys[arc:arc + 1]

    def encode(self, unit: Unit) -> dict[str, Array]:
        arrays = {
            "tail": Array("int32", array("i", self.tails)),
            "head": Array("int32", array("i", self.heads)),
            "capacity": unit.encode(self.capacities),
        }
        if any(self.uncapacitated):
            arrays["uncapacitated"] = Array("bool", self.uncapacitated)
        return arrays

    def nest(self, flows: dict[int, Number]) -> Flows:
        """Returns a flow for every edge, given those of the arcs that have any."""
        nested: Flows
        if self.graph.is_multigraph():
            nested = {u: {v: dict.fromkeys(keys, 0) for v, keys in heads.items()} for u, heads in self.graph.adjacency()}
            for arc, flow in flows.items():
                tail, head, key = self.edge(arc)
                nested[tail][head][key] = flow
        else:
            nested = {u: dict.fromkeys(heads, 0) for u, heads in self.graph.adjacency()}
            for arc, flow in flows.items():
                nested[self.nodes[self.tails[arc]]][self.nodes[self.heads[arc]]] = flow
        return nested


def used_arcs(reply: Reply, unit: Unit) -> Iterator[tuple[int, Number]]:
    """Yields each arc that has flow, with the amount."""
    return zip(reply.arrays["arcs"], map(unit.decode, reply.arrays["flows"]))

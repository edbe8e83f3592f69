"""A NetworkX graph as flat lists, and flows as NetworkX's nested dictionaries."""
import math
import warnings
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

from ._numbers import Number, Unit, builtin, gaps
from ._protocol import Array, Reply

# Any of NetworkX's four classes of graph.
Graph = Any
# By tail, then by head, and in a multigraph then by key.
Flows = dict[Any, dict[Any, Any]]
# The name of an attribute of the edges, or a function of an edge's ends and attributes.
Attribute = Hashable | Callable[[Any, Any, dict[Any, Any]], Number]


class Arcs:
    """A graph's edges in the order of its adjacency. An undirected edge is an arc each way.

    An edge whose capacity is NaN gets the capacity `unknown`, with a warning.
    """

    def __init__(self, graph: Graph, capacity: Attribute, unknown: Number = math.inf) -> None:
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
        given = self._capacities(capacity, unknown)
        self.uncapacitated = bytes([bool(value == math.inf) for value in given])
        # A capacity is 0 where there is none, so that an infinity does not make floats of whole numbers.
        self.capacities = [0 if unlimited else value for value, unlimited in zip(given, self.uncapacitated)]

    def _capacities(self, capacity: Attribute, unknown: Number) -> list[Number]:
        given = self.column(capacity, math.inf)
        if callable(capacity):  # NetworkX lets a function hide an edge by returning None.
            given = [0 if value is None else value for value in given]
        if arcs := gaps(given):
            meaning = "closed" if unknown == 0 else "unlimited"
            warnings.warn(f"edge {self.edge(arcs[0])!r} has the capacity NaN; all such edges ({len(arcs)}) count as {meaning}")
        for arc in arcs:
            given[arc] = unknown
        return given

    def add_feeder(self, head: int, capacity: Number) -> int:
        """Adds a last arc, from a new node that it returns."""
        self.tails.append(len(self.nodes))
        self.heads.append(head)
        self.capacities.append(capacity)
        self.uncapacitated += bytes(1)
        return len(self.nodes)

    def column(self, attribute: Attribute, default: Number) -> list[Number]:
        if not callable(attribute):
            return builtin([attributes.get(attribute, default) for attributes in self.attributes])
        edges = zip(self.tails, self.heads, self.attributes)
        return builtin([attribute(self.nodes[tail], self.nodes[head], attributes) for tail, head, attributes in edges])

    def weights(self, attribute: Attribute) -> list[Number]:
        weights = self.column(attribute, 0)
        for arc in gaps(weights):
            raise ValueError(f"edge {self.edge(arc)!r} has the weight NaN")
        return weights

    def demands(self, attribute: Hashable) -> list[Number]:
        if callable(attribute):
            raise TypeError("demand must be the name of an attribute, and not a function")
        demands = builtin([attributes.get(attribute, 0) for _, attributes in self.graph.nodes(data=True)])
        for v in gaps(demands):
            raise ValueError(f"node {self.nodes[v]!r} has the demand NaN")
        return demands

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


def reachable(start: int, steps: Iterable[tuple[int, int]]) -> list[int]:
    """Returns the nodes to which some steps lead from a node, the nearest first. A step leads from one node to another."""
    onward: dict[int, list[int]] = {}
    for here, there in steps:
        onward.setdefault(here, []).append(there)
    found, seen = [start], {start}
    for here in found:
        for there in onward.get(here, ()):
            if there not in seen:
                seen.add(there)
                found.append(there)
    return found

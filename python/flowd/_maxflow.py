"""NetworkX's maximum flow and minimum cut functions."""
import math
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx

from ._graph import Arcs, Attribute, Flows, Graph, reachable, used_arcs
from ._numbers import Number, Unit, builtin
from ._session import solve

# One of NetworkX's algorithms. flowd accepts it, and uses its own.
FlowFunc = Callable[..., Any] | None


class MaximumFlow:
    """A solved maximum flow problem. No more than the cutoff flows, if there is one."""

    def __init__(
        self, graph: Graph, source: Hashable, sink: Hashable, capacity: Attribute, with_flows: bool, cutoff: Number = None
    ) -> None:
        for end in (source, sink):
            if end not in graph:
                raise nx.NetworkXError(f"node {end} not in graph")
        if source == sink:
            raise nx.NetworkXError("source and sink are the same node")
        if graph.is_multigraph():
            raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
        self.arcs = arcs = Arcs(graph, capacity, unknown=0)
        if min(arcs.capacities, default=0) < 0:  # NetworkX takes such an edge as closed.
            arcs.capacities = [max(value, 0) for value in arcs.capacities]
        start, self.sink = arcs.index[source], arcs.index[sink]
        if cutoff is not None and cutoff < math.inf:
            start = arcs.add_feeder(start, max(*builtin([cutoff]), 0))
        self.unit = unit = Unit(arcs.capacities)
        problem = {"type": "maxflow", "nodes": max(len(graph), start + 1), "ends": [start, self.sink]}
        reply = solve(problem, arcs.encode(unit), want=["flows"] if with_flows else [], floats=unit.type is float)
        if reply.result["status"] == "unbounded":
            raise nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.")
        self.value = unit.decode(reply.result["objective"])
        # Rounded to a float, the value may be more than can flow.
        self.exact_value = reply.result["objective"] if unit.type is float else self.value
        self.flows = dict(used_arcs(reply, unit)) if with_flows else {}
        self.flows.pop(len(arcs.attributes), None)  # The feeder is no edge.

    def net_flows(self) -> Flows:
        """Returns the flows with at most one way in use between any two nodes, as NetworkX has them."""
        nested = self.arcs.nest(self.flows)
        for arc in self.flows:
            tail, head = self.arcs.edge(arc)
            if both_ways := min(nested[tail][head], nested[head].get(tail, 0)):
                nested[tail][head] -= both_ways
                nested[head][tail] -= both_ways if tail != head else 0
        return nested

    def sink_side(self) -> set[Hashable]:
        """Returns the nodes from which more could be sent to the sink. Of all minimum cuts, NetworkX gives this one."""
        arcs = self.arcs
        # Beside floats, the flow on a full edge is rounded, so its capacity must be too.
        capacities = [*map(float, arcs.capacities)] if self.unit.type is float else arcs.capacities
        back = []
        for arc, (tail, head) in enumerate(zip(arcs.tails, arcs.heads)):
            flow = self.flows.get(arc, 0)
            if arcs.uncapacitated[arc] or flow < capacities[arc]:
                back.append((head, tail))
            if flow:
                back.append((tail, head))
        return {arcs.nodes[v] for v in reachable(self.sink, back)}


def maximum_flow(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: Attribute = "capacity", flow_func: FlowFunc = None, **kwargs: Any
) -> tuple[Number, Flows]:
    """Returns the value and the flows of a maximum flow, as networkx.maximum_flow does."""
    _validate(flow_func, kwargs)
    solved = MaximumFlow(flowG, _s, _t, capacity, with_flows=True, cutoff=kwargs.get("cutoff"))
    return solved.value, solved.net_flows()


def maximum_flow_value(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: Attribute = "capacity", flow_func: FlowFunc = None, **kwargs: Any
) -> Number:
    """Returns the value of a maximum flow, as networkx.maximum_flow_value does."""
    _validate(flow_func, kwargs)
    return MaximumFlow(flowG, _s, _t, capacity, with_flows=False, cutoff=kwargs.get("cutoff")).value


def minimum_cut(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: Attribute = "capacity", flow_func: FlowFunc = None, **kwargs: Any
) -> tuple[Number, tuple[set[Hashable], set[Hashable]]]:
    """Returns the capacity and the two sides of a minimum cut, as networkx.minimum_cut does."""
    _validate(flow_func, kwargs, for_cut=True)
    solved = MaximumFlow(flowG, _s, _t, capacity, with_flows=True)
    sink_side = solved.sink_side()
    return solved.value, (set(flowG) - sink_side, sink_side)


def minimum_cut_value(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: Attribute = "capacity", flow_func: FlowFunc = None, **kwargs: Any
) -> Number:
    """Returns the capacity of a minimum cut, as networkx.minimum_cut_value does."""
    _validate(flow_func, kwargs, for_cut=True)
    return MaximumFlow(flowG, _s, _t, capacity, with_flows=False).value


def _validate(flow_func: FlowFunc, kwargs: dict[str, Any], for_cut: bool = False) -> None:
    if flow_func is None and kwargs:
        raise nx.NetworkXError("You have to explicitly set a flow_func if you need to pass parameters via kwargs.")
    if flow_func is not None and not callable(flow_func):
        raise nx.NetworkXError("flow_func has to be callable.")
    if for_cut and kwargs.get("cutoff") is not None:
        raise nx.NetworkXError("cutoff should not be specified.")

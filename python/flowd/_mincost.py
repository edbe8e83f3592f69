"""NetworkX's minimum-cost flow functions."""
import math
from collections.abc import Hashable

import networkx as nx

from ._graph import Arcs, Attribute, Flows, Graph, used_arcs
from ._maxflow import MaximumFlow
from ._numbers import Number, Unit
from ._session import solve


def network_simplex(
    G: Graph, demand: Hashable = "demand", capacity: Attribute = "capacity", weight: Attribute = "weight"
) -> tuple[Number, Flows]:
    """Returns the cost and the flows of a cheapest flow that meets all demands, as networkx.network_simplex does."""
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    if len(G) == 0:
        raise nx.NetworkXError("graph has no nodes")
    arcs = Arcs(G, capacity)
    cost, flows = _cheapest(arcs, arcs.demands(demand), weight)
    return cost, arcs.nest(flows)


def min_cost_flow(
    G: Graph, demand: Hashable = "demand", capacity: Attribute = "capacity", weight: Attribute = "weight"
) -> Flows:
    """Returns a cheapest flow that meets all demands, as networkx.min_cost_flow does."""
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: Graph, demand: Hashable = "demand", capacity: Attribute = "capacity", weight: Attribute = "weight"
) -> Number:
    """Returns the least cost of meeting all demands, as networkx.min_cost_flow_cost does."""
    return network_simplex(G, demand, capacity, weight)[0]


def max_flow_min_cost(
    G: Graph, s: Hashable, t: Hashable, capacity: Attribute = "capacity", weight: Attribute = "weight"
) -> Flows:
    """Returns the cheapest maximum flow from s to t, as networkx.max_flow_min_cost does."""
    value = MaximumFlow(G, s, t, capacity, with_flows=False).exact_value
    arcs = Arcs(G, capacity, unknown=0)
    demands = arcs.demands("demand")
    demands[arcs.index[s]], demands[arcs.index[t]] = _negated(value), value
    return arcs.nest(_cheapest(arcs, demands, weight)[1])


def _negated(value: Number) -> Number:
    """Negates with no rounding to a Decimal's context."""
    return value.copy_negate() if hasattr(value, "copy_negate") else -value


def _cheapest(arcs: Arcs, demands: list[Number], weight: Attribute) -> tuple[Number, dict[int, Number]]:
    weights = arcs.weights(weight)
    _validate(arcs, demands, weights)
    unit = Unit(demands, arcs.capacities)
    arrays = {
        **arcs.encode(unit),
        "supply": unit.encode([_negated(demand) if demand else 0 for demand in demands]),
        "cost": Unit(weights).encode(weights),
    }
    reply = solve({"type": "mincost"}, arrays, want=["flows"], floats=unit.type is float)
    if reply.result["status"] == "unbounded":
        raise nx.NetworkXUnbounded("negative cycle with infinite capacity found")
    if reply.result["status"] == "infeasible":
        whole = len(reply.result["certificate"]["cut"]) == len(demands)
        raise nx.NetworkXUnfeasible("total node demand is not zero" if whole else "no flow satisfies all node demands")
    flows = dict(used_arcs(reply, unit))
    return sum(weights[arc] * flow for arc, flow in flows.items()), flows


def _validate(arcs: Arcs, demands: list[Number], weights: list[Number]) -> None:
    """Raises what NetworkX would. Like NetworkX, it lets a closed edge have an infinite weight, which becomes 0."""
    for v in _infinities(demands):
        raise nx.NetworkXError(f"node {arcs.nodes[v]!r} has infinite demand")
    for arc in _infinities(weights):
        if arcs.uncapacitated[arc] or arcs.capacities[arc] != 0:
            raise nx.NetworkXError(f"edge {arcs.edge(arc)!r} has infinite weight")
        weights[arc] = 0
    if (least := min(arcs.capacities, default=0)) < 0:
        raise nx.NetworkXUnfeasible(f"edge {arcs.edge(arcs.capacities.index(least))!r} has negative capacity")


def _infinities(values: list[Number]) -> list[int]:
    return [i for i, size in enumerate(map(abs, values)) if size == math.inf]

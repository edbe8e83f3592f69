import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import flowd


def random_graph(seed, kind, number=int):
    rng = random.Random(seed)
    graph = kind()
    nodes = [("node", v) for v in range(rng.randint(2, 8))]
    graph.add_nodes_from(nodes, demand=0)
    for _ in range(rng.randint(0, 30)):
        limit = {"capacity": number(rng.randint(0, 9))} if rng.random() < 0.8 else {}
        graph.add_edge(rng.choice(nodes), rng.choice(nodes), weight=number(rng.randint(-1, 9)), **limit)
    for _ in range(2):
        amount = number(rng.randint(0, 4))
        graph.nodes[rng.choice(nodes)]["demand"] += amount
        graph.nodes[rng.choice(nodes)]["demand"] -= amount
    return graph


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except nx.NetworkXException as error:
        return type(error)


def assert_is_flow(graph, flows, demands):
    """Every edge has a flow within its capacity, and they meet the demands."""
    inflow = dict.fromkeys(graph, 0)
    for tail, heads in graph.adjacency():
        assert flows[tail].keys() == heads.keys()
        for head, data in heads.items():
            edges = [(flows[tail][head][k], data[k]) for k in data] if graph.is_multigraph() else [(flows[tail][head], data)]
            for flow, attributes in edges:
                assert 0 <= flow <= attributes.get("capacity", math.inf)
                inflow[head] += flow
                inflow[tail] -= flow
    assert inflow == {node: demands.get(node, 0) for node in graph}


NUMBERS = [int, np.int32, lambda n: n / 4, lambda n: Fraction(n, 3), lambda n: Decimal(n) / 10, lambda n: n * 10**30]


@pytest.mark.parametrize("number", NUMBERS)
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_minimum_cost_agrees_with_networkx(kind, number):
    solved = 0
    for seed in range(40):
        graph = random_graph(seed, kind, number)
        got, want = outcome(flowd.network_simplex, graph), outcome(nx.network_simplex, random_graph(seed, kind))
        if isinstance(want, tuple):
            assert got[0] == want[0] * number(1) * number(1)
            assert_is_flow(graph, got[1], dict(graph.nodes(data="demand")))
            solved += 1
        else:
            assert got is want
    assert solved > 10


@pytest.mark.parametrize("number", NUMBERS)
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_maximum_flow_and_cut_agree_with_networkx(kind, number):
    for seed in range(40):
        arguments = graph, source, sink = random_graph(seed, kind, number), ("node", 0), ("node", 1)
        want = outcome(nx.minimum_cut, *arguments)
        assert outcome(flowd.minimum_cut, *arguments) == want
        if isinstance(want, tuple):
            value, flows = flowd.maximum_flow(*arguments)
            assert value == flowd.maximum_flow_value(*arguments) == flowd.minimum_cut_value(*arguments) == want[0]
            assert_is_flow(graph, flows, {source: -value, sink: value})
            assert not any(flow and flows[v].get(u) for u in flows for v, flow in flows[u].items())


def test_sums_come_back_in_the_type_that_went_in():
    for amount in (3, 0.1, Fraction(1, 3), Decimal("0.1234567890123456789012345678901234567890")):
        graph = nx.DiGraph([("s", "t", {"capacity": amount}), ("t", "u", {"capacity": math.inf})])
        flow = flowd.max_flow_min_cost(graph, "s", "u")["t"]["u"]
        assert flow == amount and type(flow) is type(amount)


def test_floats_that_miss_only_by_rounding_are_feasible():
    graph = nx.DiGraph([(v, "sink", {"capacity": 1 / 3, "weight": 3}) for v in range(3)])
    nx.set_node_attributes(graph, {0: -1 / 3, 1: -1 / 3, 2: -1 / 3, "sink": 1}, "demand")
    assert flowd.min_cost_flow_cost(graph) == pytest.approx(3)
    graph.nodes["sink"]["demand"] = 1.000001
    with pytest.raises(nx.NetworkXUnfeasible, match="total node demand is not zero"):
        flowd.min_cost_flow(graph)


def test_the_cheapest_maximum_flow_of_floats_is_not_rounded_past_the_capacities():
    graph = nx.DiGraph([("s", v, {"capacity": c}) for v, c in enumerate([0.1, 1 / 3, 1e-9 / 7])] + [(v, "t") for v in range(3)])
    assert flowd.max_flow_min_cost(graph, "s", "t")["s"] == {0: 0.1, 1: 1 / 3, 2: 1e-9 / 7}


@pytest.mark.parametrize("attribute", ["weight", "capacity", "demand"])
@pytest.mark.parametrize("value", ["3", None])
def test_a_value_that_is_no_number_is_refused(attribute, value):
    graph = nx.DiGraph([(1, 2, {attribute: value})])
    graph.nodes[1][attribute] = value
    with pytest.raises(TypeError):
        flowd.min_cost_flow(graph)


def two_routes(kind=int):
    graph = nx.DiGraph()
    graph.add_node("mine", demand=-200)
    graph.add_node("port", demand=kind(200))
    graph.add_edge("mine", "port", weight=kind(100), capacity=kind(150), tracks=3)
    graph.add_edge("mine", "yard", weight=kind(120), capacity=kind(250), tracks=2)
    graph.add_edge("yard", "port", weight=kind(130), capacity=kind(250), tracks=None)
    return graph


@pytest.mark.parametrize("kind", [np.uint8, np.int16, np.int32, np.float16])
def test_numpy_scalars_do_not_wrap_round(kind):
    graph = two_routes(kind)
    assert flowd.min_cost_flow_cost(graph) == 27_500
    assert flowd.maximum_flow_value(graph, "mine", "port") == 400
    graph["mine"]["port"]["weight"] = np.int32(2**30)
    graph["mine"]["yard"]["capacity"] = 0
    graph["mine"]["port"]["capacity"] = 200
    assert flowd.min_cost_flow_cost(graph) == 200 * 2**30


def test_a_function_may_give_the_capacity_or_the_weight():
    def capacity(u, v, edge):
        return edge["tracks"] and 100 * edge["tracks"]

    graph = two_routes()
    assert flowd.minimum_cut(graph, "mine", "port", capacity=capacity) == (300, ({"mine", "yard"}, {"port"}))
    assert flowd.max_flow_min_cost(graph, "mine", "port", capacity=capacity)["mine"] == {"port": 300, "yard": 0}
    assert flowd.min_cost_flow_cost(graph, capacity=capacity, weight=lambda u, v, edge: len(u)) == 800
    with flowd.Model(graph, capacity=capacity) as model:
        assert model.flows == {1: 200}


def test_a_capacity_of_nan_is_taken_as_networkx_takes_it():
    graph = two_routes()
    graph["mine"]["port"]["capacity"] = math.nan
    with pytest.warns(UserWarning, match="'mine', 'port'.*closed"):
        assert flowd.maximum_flow_value(graph, "mine", "port") == nx.maximum_flow_value(graph, "mine", "port") == 250
    with pytest.warns(UserWarning, match="unlimited"):
        assert flowd.min_cost_flow_cost(graph) == 20_000


def test_a_weight_or_a_demand_of_nan_is_named():
    graph = two_routes()
    graph["yard"]["port"]["weight"] = math.nan
    with pytest.raises(ValueError, match="edge \\('yard', 'port'\\) has the weight"):
        flowd.min_cost_flow(graph)
    graph.nodes["yard"]["demand"] = math.nan
    with pytest.raises(ValueError, match="node 'yard' has the demand"):
        flowd.min_cost_flow(graph)


@pytest.mark.parametrize("narrowest", [Fraction(1, 3), Decimal("0.3"), 2**60 + 1])
def test_a_cut_of_exact_numbers_beside_floats(narrowest):
    graph = nx.DiGraph([("s", "v", {"capacity": narrowest}), ("v", "t", {"capacity": 1e30})])
    assert flowd.minimum_cut(graph, "s", "t") == (float(narrowest), ({"s"}, {"v", "t"}))

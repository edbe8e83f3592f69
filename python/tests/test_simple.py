"""OR-Tools is not among the packages of CI. Where it can be imported, the last test compares with it."""
import networkx as nx
import numpy as np
import pytest

import flowd
from simple_problems import disagreements, drawn, max_flow, min_cost


def graph_of(tails, heads, capacities, costs, supplies):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((v, {"demand": -int(supply)}) for v, supply in enumerate(supplies))
    for tail, head, capacity, cost in zip(*(column.tolist() for column in (tails, heads, capacities, costs))):
        graph.add_edge(tail, head, capacity=capacity, weight=cost)
    return graph


def test_minimum_cost_agrees_with_networkx():
    statuses = set()
    for seed in range(100):
        problem = drawn(seed)
        status, cost, _ = min_cost(flowd.SimpleMinCostFlow(), problem, "solve")
        statuses.add(status)
        try:
            assert (status, cost) == ("OPTIMAL", nx.min_cost_flow_cost(graph_of(*problem)))
        except nx.NetworkXUnfeasible:
            assert status == ("UNBALANCED" if problem[-1].sum() else "INFEASIBLE")
    assert len(statuses) == 3


def test_maximum_flow_is_proved_by_both_cuts():
    for seed in range(100):
        problem = tails, heads, capacities, _, _ = drawn(seed)
        status, value, source_side, sink_side = max_flow(flowd.SimpleMaxFlow(), problem, 0, 1)
        if source_side:
            assert status == "OPTIMAL" and 1 not in source_side and 0 not in sink_side
            assert capacities[np.isin(tails, source_side) & ~np.isin(heads, source_side)].sum() == value
            assert capacities[~np.isin(tails, sink_side) & np.isin(heads, sink_side)].sum() == value


def test_arcs_one_by_one_and_the_most_that_can_be_sent():
    solver = flowd.SimpleMinCostFlow()
    assert [solver.add_arc_with_capacity_and_unit_cost(0, 2, 3, cost) for cost in (5, 1)] == [0, 1]
    solver.set_node_supply(0, 9)
    solver.set_node_supply(2, -4)
    assert solver.solve() == solver.UNBALANCED
    assert solver.solve_max_flow_with_min_cost() == solver.OPTIMAL
    assert (solver.maximum_flow(), solver.optimal_cost(), solver.flow(1), solver.num_nodes()) == (4, 8, 3, 3)
    with pytest.raises(TypeError):
        solver.add_arc_with_capacity_and_unit_cost(0, 1, 2, 0.5)
    with pytest.raises(IndexError, match="no arc -1"):
        solver.tail(-1)
    with pytest.warns(UserWarning, match="fractions"):
        assert solver.add_arcs_with_capacity_and_unit_cost(0, [1, 2], 1, 0.5).tolist() == [2, 3]


def test_both_classes_agree_with_or_tools():
    pytest.importorskip("ortools.graph.python.min_cost_flow")
    assert disagreements(300) == []

import math
import os
import random
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

import flowd


def test_a_graph_stays_solved():
    rng = random.Random(1)
    graph = nx.DiGraph(nx.grid_2d_graph(5, 5))
    graph.add_node((0, 0), demand=-7)
    graph.add_node((4, 4), demand=7)
    for _, _, data in graph.edges(data=True):
        data.update(weight=rng.randrange(9), capacity=4)
    edges = [data for _, _, data in graph.edges(data=True)]
    with flowd.Model(graph) as model:
        for version in range(1, 30):
            arc = rng.randrange(len(edges))
            edges[arc]["weight"] = rng.randrange(9)
            answer = model.edit([{"arc": arc + 1, "cost": edges[arc]["weight"]}])
            paid = sum(edges[arc - 1]["weight"] * flow for arc, flow in model.flows.items())
            assert (answer["version"], answer["objective"], paid) == (version, nx.min_cost_flow_cost(graph), answer["objective"])
        cut = model.edit([{"node": (0, 0), "supply": 9}, {"node": (4, 4), "supply": -9}])["certificate"]["cut_names"]
        assert cut in ([(0, 0)], [(4, 4)])
        lanes = [{"add": {"from": u, "to": v, "cost": -0.05, "capacity": math.inf}} for u, v in [((0, 0), 1), (1, (4, 4))]]
        assert model.edit(lanes)["objective"] == Decimal("-0.9")


def test_a_bad_batch_leaves_the_model_open():
    with flowd.Model(Path(__file__).parents[2] / "examples/shipping.csv") as model:
        with pytest.raises(ValueError, match="edit 2: there is no arc 99"):
            model.edit([{"remove": 1}, {"remove": 99}])
        answer = model.edit([])
        assert (answer["version"], answer["objective"], answer["changes"]) == (1, Decimal("378.5"), [])
    with pytest.raises(flowd.Error, match="closed"):
        model.edit([])
    with pytest.raises(ValueError, match="missing.min"):
        flowd.Model("missing.min")


def test_the_child_of_a_fork_cannot_edit_its_parents_model():
    with flowd.Model(Path(__file__).parents[2] / "examples/shipping.csv") as model:
        child = os.fork()
        if child == 0:
            code = 1
            try:
                model.edit([{"remove": 1}])
            except flowd.Error:
                model.close()
                code = 0
            finally:
                os._exit(code)
        assert os.waitpid(child, 0)[1] == 0
        answer = model.edit([])
        assert (answer["version"], answer["objective"]) == (1, Decimal("378.5"))

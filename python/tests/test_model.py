import math
import os
import random
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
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


@pytest.mark.parametrize("mill, town, port", [("c1", "c2", "c3"), (1, 2, 3), (2, "2", 2.5), ((0, 1), "", 1), ("3", "3.0", 7)])
def test_edits_and_answers_have_the_users_keys(mill, town, port):
    graph = nx.DiGraph([(mill, town, {"weight": 5})])
    nx.set_node_attributes(graph, {mill: -4, town: 4}, "demand")
    with flowd.Model(graph) as model:
        model.edit([{"add": {"from": u, "to": v, "cost": 3}} for u, v in [(mill, port), (port, town)]])
        changes = model.edit([{"from": port, "to": town, "cost": 1}])["changes"]
        assert [(c["from"], c["to"], c["flow"]) for c in changes] == [(mill, town, 0), (mill, port, 4), (port, town, 4)]
        assert model.result()["names"]["nodes"] == [mill, town, port]
        answer = model.edit([{"remove": {"from": mill, "to": town}}, {"remove_node": port}])
        assert answer["certificate"]["cut_names"] in ([mill], [town]) and "<" not in answer["explanation"]


@pytest.mark.parametrize("unit", [1, 0.01, 1 / 3])
def test_a_matrix_of_prices_is_set_at_once(unit):
    rng, side = np.random.default_rng(1), 70
    rows, columns = np.divmod(np.arange(side * side), side)
    lanes = pd.DataFrame({"from": rows, "to": [f"c{j}" for j in columns], "cost": 1})
    sites = pd.DataFrame({"node": [f"c{j}" for j in range(side)] + [*range(side)], "supply": [-1] * side + [1] * side})
    with flowd.Model(lanes, sites) as model:
        for scale in (1, 2):
            prices = rng.integers(1000, size=(side, side)) * unit
            answer = model.edit(costs=prices, supplies=scale * sites["supply"].to_numpy())
            assert float(answer["objective"]) == pytest.approx(scale * prices[flowd.linear_sum_assignment(prices)].sum())
            assert all([c["from"], c["to"]] == lanes.iloc[c["arc"] - 1, :2].tolist() for c in answer["changes"])
        assert model.edit(capacities=[0] * len(lanes))["status"] == "infeasible"
        with pytest.raises(ValueError, match="there are 2 entries, and the model needs 4900"):
            model.edit(costs=[Decimal(1), 2])


def test_a_model_of_a_frame_takes_edits_in_the_frames_terms():
    lanes = pd.DataFrame({"from": [7, 7, 8], "to": [8, 9, 9], "cost": [1, 5, 2], "capacity": [3, None, None]}, index=[*"abc"])
    with pytest.warns(UserWarning, match='"carrier" is not used'):
        model = flowd.Model(lanes.assign(carrier="x"), {7: 4, 9: -4})
    with model:
        assert model.edit(costs=pd.Series({"c": 1, "a": 2, "b": 9}))["objective"] == 3 * 3 + 9
        assert model.edit({"from": "7", "to": 8, "capacity": math.nan})["objective"] == 4 * 3
        for capacities in (lanes["capacity"], lanes["capacity"].astype("Int64"), [3, math.nan, None]):
            assert model.edit(capacities=capacities)["objective"] == 3 * 3 + 9
        for frame in (lanes, lanes.set_index(["from", "to"])):
            model.edit(costs=[0, 0, 0])
            assert model.edit(frame)["objective"] == 3 * 3 + 5
        with pytest.raises(ValueError, match="other labels"):
            model.edit(costs=pd.Series({"c": 1, "a": 2, "B": 9}))
        assert model.edit(costs=pd.Series([2, 9, 1]))["objective"] == 3 * 3 + 9


@pytest.mark.filterwarnings("ignore:the matrix")
def test_a_matrix_of_prices_goes_by_its_labels():
    prices = pd.DataFrame([[1, 2], [4, 1]], index=pd.Index(["b", "a"], name="worker"), columns=["y", "x"])
    with flowd.Model(prices) as model:
        for same in (prices.sort_index(), prices.sort_index(axis=1), prices.values.tolist()):
            assert model.edit(costs=same)["changes"] == []


def two_lanes(**dear):
    graph = nx.MultiDiGraph([("a", "b", {"weight": 1, "capacity": 3}), ("a", "b", {"weight": 5, **dear})])
    nx.set_node_attributes(graph, {"a": -4, "b": 4}, "demand")
    return graph


@pytest.mark.parametrize("edit, objective", [
    ({"arc": 1, "cost": math.inf}, 20),
    (pd.DataFrame({"arc": [1], "cost": [1.5]}).iloc[0].to_dict(), Decimal("9.5")),
    ({"arc": 1, "cost": np.float32(0.1)}, Decimal("5.3")),
    ({"capacities": np.ma.array([1, 2], mask=[False, True])}, 16),
])
def test_an_edit_takes_numbers_as_a_table_does(edit, objective):
    with flowd.Model(two_lanes()) as model:
        assert model.edit(edit)["objective"] == objective


def test_an_empty_cell_is_no_limit_and_no_cost():
    with pytest.warns(UserWarning, match="capacity NaN"):
        model = flowd.Model(two_lanes(capacity=pd.NA))
    with model, pytest.raises(ValueError, match="entry 1"):
        model.edit(costs=np.ma.array([1.0, 2.0], mask=[True, False]))
    assert model.answer["objective"] == 8


def test_a_model_may_start_empty():
    with flowd.Model(nx.DiGraph()) as model:
        assert model.edit({"add": {"from": "a", "to": "b", "cost": 2}}, supplies={"a": 3, "b": -3})["objective"] == 6

import io
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import flowd

EXAMPLES = Path(__file__).parents[2] / "examples"
KEYS = {
    "text": ["Leeds, West", 'The "Depot"', "York"], "numbers": [30, 0, -7], "from one": [1, 2, 3], "floats": [0.5, 2.0, 1e30],
    "tuples": [("a", 1), ("a", 2), ("b", 1)], "dates": list(pd.date_range("2030-01-01", periods=3)),
    "instants": list(pd.date_range("2030-01-01", periods=3, freq="ns")),
}


def tables(mill, depot, town):
    arcs = {"from": [mill, mill, depot], "to": [depot, town, town], "cost": [1, 5, 1.5], "capacity": [3, None, np.inf]}
    return arcs, {"node": [town, mill], "supply": [-4, 4]}


@pytest.mark.parametrize("kind", KEYS)
def test_frames_keep_their_index_and_their_keys(kind):
    mill, depot, town = KEYS[kind]
    arcs, nodes = map(pd.DataFrame, tables(mill, depot, town))
    arcs.index = pd.Index([7, 7, 2], name=None)
    plan = flowd.solve(arcs, nodes.set_index("node"))
    assert (plan.status, plan.objective, plan.arcs["flow"].tolist()) == ("optimal", 12.5, [3, 1, 3])
    pd.testing.assert_frame_equal(plan.arcs[["from", "to"]], arcs[["from", "to"]])
    assert plan.nodes.index.tolist() == plan.nodes["site"].tolist() == [town, mill, depot]
    assert plan.nodes["price"].iloc[1] - plan.nodes["price"].iloc[0] == 5


@pytest.mark.parametrize("kind", KEYS)
def test_dicts_give_dicts(kind):
    arcs, nodes = tables(*KEYS[kind])
    plan = pickle.loads(pickle.dumps(flowd.solve(arcs, nodes)))
    assert plan.arcs["flow"].tolist() == plan.flows == [3, 1, 3] and plan.arcs["to"].tolist() == arcs["to"]


def test_short_floats_stay_the_keys():
    # The nodes are in a column, since pandas 1 widens the floats of an index.
    arcs, nodes = map(pd.DataFrame, tables(*np.float32([0.1, 2, 0.3])))
    pd.testing.assert_frame_equal(flowd.solve(arcs, nodes).arcs[["from", "to"]], arcs[["from", "to"]])


def test_other_columns_come_back_as_they_were():
    arcs = pd.DataFrame({
        "Start": pd.Categorical(["a", "a", "b"]), "End": [None, "b", None], "Rate": np.float32([np.nan, 0.1, np.nan]),
        "Qty": [10, None, -10], "flow": [1, 2, 3], "Carrier": pd.Categorical(["x", "y", "x"]),
    }, index=["first", "lane", "last"])
    with pytest.warns(UserWarning, match='"Carrier" is not used'):
        plan = flowd.solve(arcs, column={"Rate": "cost", "Qty": "supply", "flow": "ignore"})
    assert (plan.objective, plan.arcs.index.tolist(), plan.nodes.index.tolist()) == (1, ["lane"], ["first", "last"])
    assert plan.arcs.loc["lane", ["flow", "flow (input)", "Carrier"]].tolist() == [10, 2, "y"]
    assert plan.arcs["Carrier"].dtype == arcs["Carrier"].dtype


def test_an_index_may_hold_the_ends_or_the_nodes():
    arcs = pd.DataFrame(tables(0, 1, 2)[0]).set_index(["from", "to"])
    plan = flowd.solve(arcs, pd.Series([4, 0, -4]))
    assert plan.arcs["flow"].to_dict() == {(0, 1): 3, (0, 2): 1, (1, 2): 3}
    assert plan.nodes["supply"].to_dict() == {0: 4, 1: 0, 2: -4}


@pytest.mark.filterwarnings("error")
def test_supplies_come_in_many_forms():
    arcs = pd.DataFrame(tables(0, 1, 2)[0])
    orders = pd.DataFrame({"to": [0, 2, 2], "demand": [-4, 1, 3]})
    for nodes in (
        np.array([4, 0, -4]), orders.groupby("to")["demand"].sum(), [{"node": 0, "supply": 4}, {"node": 2, "demand": 4}],
        pd.DataFrame({"node": [0, 2], "supply": [4, -4]}, index=["first", "second"]),
        pd.DataFrame({"Site": [0, 2], "supply": [4, -4]}, index=["first", "second"]),
    ):
        assert flowd.solve(arcs, nodes).objective == 12.5
    mill, depot, town = KEYS["tuples"]
    plan = flowd.solve(pd.DataFrame(tables(mill, depot, town)[0]), pd.Series({mill: 4, town: -4}))
    assert plan.nodes["supply"].to_dict() == {mill: 4, town: -4, depot: 0}


@pytest.mark.parametrize("kind", ["numbers", "from one", "tuples"])
def test_a_cut_has_the_users_keys(kind):
    mill, depot, town = KEYS[kind]
    arcs, nodes = tables(mill, depot, town)
    assert flowd.solve({**arcs, "capacity": [1, 1, 9]}, nodes).certificate["cut_names"] in ([mill], [depot, town])


def test_an_error_speaks_of_the_users_table_in_pythons_terms():
    arcs = pd.DataFrame(tables(0, 1, 2)[0])
    with pytest.raises(ValueError, match='starts with "cost,capacity", .* column={"Start": "from"}'):
        flowd.solve(arcs[["cost", "capacity"]])
    with pytest.raises(ValueError, match="no column node; if its index holds the nodes"):
        flowd.solve(arcs, pd.DataFrame({"supply": [4, 0], "demand": [0, 4]}, index=[0, 2]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("arcs, nodes, options", [
    ("lanes.csv", "sites.csv", {"balance": "supply-limit"}), ("shipping.csv", None, {"method": "scaling", "time_limit": 9}),
    ("products.csv", None, {}), ("roads.csv", "trips.csv", {}), ("inventory.csv", None, {"discount": 0.9}),
])
def test_a_frame_is_read_as_its_file_is(arcs, nodes, options):
    paths = [name and EXAMPLES / name for name in (arcs, nodes)]
    from_files, from_frames = flowd.solve(*paths, **options), flowd.solve(*(p and pd.read_csv(p) for p in paths), **options)
    assert from_frames.status == "optimal" and from_frames.objective == from_files.objective
    assert {name: [*table] for name, table in from_frames.tables.items()} == {n: [*t] for n, t in from_files.tables.items()}


def test_options_are_the_commands(tmp_path, monkeypatch):
    arcs, nodes = tables("mill", "depot", "town")
    assert flowd.solve({**arcs, "capacity": [3, 2, 9]}, source=["mill"], sink="town").objective == 5
    assert flowd.solve(arcs, nodes, maximize=True, output=tmp_path / "plan.csv").objective == 20
    assert "mill,town,4," in (tmp_path / "plan.csv").read_text()
    assert flowd.solve(arcs, nodes, warm_start=flowd.solve(arcs, nodes)).pivots == 0
    monkeypatch.setenv("FLOWD_DEFAULTS_METHOD", "scaling")
    assert flowd.solve(arcs, nodes).method == "scaling"


def test_scenarios_are_a_table_too():
    changes = pd.DataFrame({"from": [30, 0], "to": -7, "cost": ["+20%", None], "closed": [None, "yes"]})
    changes.index = pd.Index(["dear", "shut"], name="scenario")
    plan = flowd.solve(*tables(30, 0, -7), scenarios=changes)
    assert [(outcome["name"], outcome["change"]) for outcome in plan.scenarios] == [("dear", 1), ("shut", 7.5)]


def test_periods_and_findings_come_back_as_tables():
    lanes = pd.DataFrame({"from": ["Mill"], "to": ["Town"], "cost": [2], "carrier": ["Own"]})
    sites = pd.DataFrame({"site": ["Mill", "Town"], "supply": [80, None], "holding cost": [0.5, None],
                          "Demand Jan": [None, 30], "Demand Feb": [None, 110]})
    with pytest.warns(UserWarning, match="carrier"):
        plan = flowd.solve(lanes, sites, balance="supply-limit", routes=True, ranges=True)
        short = flowd.solve(lanes.assign(capacity=100), sites, balance="supply-limit")
    assert plan.tables["flows"][["period", "flow", "carrier"]].values.tolist() == [["Jan", 30, "Own"], ["Feb", 110, "Own"]]
    assert plan.tables["periods"]["stock"].tolist() == [30, 0] and plan.tables["routes"]["total_cost"].sum() == plan.objective
    assert plan.tables["margins"][["period", "worth", "units"]].values.tolist()[-1] == ["Feb", 0.5, 30]
    assert short.tables["shortages"][["from", "period", "short"]].values.tolist() == [["Town", "Feb", 10]]


@pytest.mark.parametrize("one, other", [("a", "a "), ("K\u00f6ln", "Ko\u0308ln"), ("a b", "a\u00a0b"), ("a", "a\u200b")])
def test_keys_that_only_python_tells_apart_get_a_warning(one, other):
    arcs, nodes = {"from": ["mill", other], "to": [one, "town"], "cost": [1, 2]}, {"mill": 1, "town": -1}
    with pytest.warns(UserWarning, match="are read as one"):
        assert ascii(other) in flowd.solve(arcs, nodes).warnings[0]
    with pytest.warns(UserWarning, match="are read as one"):
        flowd.Model(arcs, nodes).close()
    assert flowd.solve({**arcs, "to": [other, "town"]}, nodes).warnings == []


def test_an_arc_of_infinite_cost_shows_its_own_values():
    arcs = pd.DataFrame({"from": "mill", "to": "town", "cost": [np.inf, 5, np.inf], "capacity": [7, 9, None]})
    shown = flowd.solve(arcs, {"mill": 1, "town": -1}).arcs
    pd.testing.assert_frame_equal(shown[arcs.columns], arcs)
    assert shown["reduced_cost"].tolist() == [np.inf, 0, np.inf] and shown["total_cost"].tolist() == [0, 5, 0]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("early, late", [("Jan", "Feb"), (1, 2), tuple(KEYS["dates"][:2])])
def test_each_period_leads_back_to_its_own_row(early, late):
    lanes = pd.DataFrame({"from": "Mill", "to": "Town", "week": [None, late], "cost": [2, 1], "note": ["usual", "offer"]},
                         dtype=object)
    sites = pd.DataFrame({"site": ["Mill", "Town", "Town", "Mill"], "week": [early, early, late, late],
                          "holding cost": [1, 1, 1, 1], "supply": [3, -3, -5, 5], "note": [*"abcd"]})
    plan = flowd.solve(lanes, sites)
    assert plan.nodes[["site", "period", "note"]].values.tolist() == sites[["site", "week", "note"]].values.tolist()
    assert plan.nodes.index.tolist() == [0, 1, 2, 3]
    assert plan.tables["flows"]["note"].to_dict() == {0: "usual", 1: "offer"}
    lanes, sites = (table.rename(columns={"week": "period"}) for table in (lanes, sites))
    sites = sites.iloc[:3].assign(supply=[8, -3, -5])
    plan = flowd.solve(lanes.set_index(["from", "to", "period"]), sites.set_index(["site", "period"]))
    assert plan.nodes["demand"].to_dict() == {("Mill", early): 0, ("Town", early): 3, ("Town", late): 5, ("Mill", late): 0}
    assert plan.tables["flows"]["period"].tolist() == [early, late]


def test_no_optimum_is_a_status_and_bad_input_an_error():
    arcs, nodes = tables("mill", "depot", "town")
    plan = flowd.solve({**arcs, "capacity": [1, 1, 1]}, nodes)
    assert (plan.status, plan.objective, plan.arcs) == ("infeasible", None, None) and plan.certificate["cut_names"]
    for bad, options, cause in [
        ({**arcs, "cost": [1, "dear", 2]}, {}, 'line 3.*"dear" is not a number'), ({**arcs, "cost": [1]}, {}, "as long as"),
        (arcs, {"haste": 1}, "not an option"), (io.StringIO("hello"), {}, "no format"),
    ]:
        with pytest.raises(ValueError, match=cause):
            flowd.solve(bad, nodes, **options)


@pytest.mark.parametrize("way", ["library"], indirect=True)
def test_pandas_is_not_imported_for_dicts():
    program = "import flowd, sys; flowd.solve({'from': [1], 'to': [2], 'cost': [3]}, {1: 1, 2: -1}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "flowd._frames" in modules and "pandas" not in modules

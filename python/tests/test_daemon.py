import numpy as np
import pandas as pd
import pytest

import flowd
from test_process import ENDLESS, EXAMPLES
from test_tables import tables


@pytest.fixture
def daemon(server, monkeypatch):
    monkeypatch.setenv("FLOWD_NATS_TOKEN", "sesame")
    with flowd.connect(server) as connected:
        yield connected


def test_credentials_are_those_of_the_command(server, tmp_path):
    with pytest.raises(flowd.Error, match="(?i)authorization"):
        flowd.connect(server)
    (tmp_path / "cluster.yaml").write_text(f"nats: {{url: '{server}', token: sesame}}")
    for connected in (flowd.connect(server.replace("//", "//sesame@")), flowd.connect(config=tmp_path / "cluster.yaml")):
        assert len(connected.workers()) == 1
        connected.close()
        with pytest.raises(flowd.Error, match="closed"):
            connected.workers()


def test_a_job_gives_the_plan_of_a_solve(daemon, way):
    arcs, nodes = map(pd.DataFrame, tables(30, 0, -7))
    job, want = daemon.submit(arcs, nodes, id=f"plan-{way}"), flowd.solve(arcs, nodes)
    arcs["cost"] = 0
    pd.testing.assert_frame_equal(job.wait().arcs, want.arcs)
    assert daemon.job(job.id).wait().flows == [3, 1, 3] and job.status()["state"] == "done"
    assert job.id in [status["id"] for status in daemon.jobs()]
    with pytest.raises(flowd.Error) as refusal:
        daemon.submit(arcs, nodes, id=job.id)
    assert refusal.value.code == "conflict"
    with pytest.raises(ValueError, match="not an option"):
        daemon.submit(arcs, haste=1)


def test_a_job_takes_scenarios(daemon):
    arcs, nodes = map(pd.DataFrame, tables(30, 0, -7))
    changes = pd.DataFrame({"scenario": ["dear"], "from": [30], "to": [-7], "cost": ["+20%"]})
    compared = daemon.submit(arcs, nodes, scenarios=changes).wait().tables["scenarios"]
    assert compared[["scenario", "change"]].values.tolist() == [["dear", 1]]


def test_a_job_is_watched_and_cancelled(daemon):
    job = daemon.submit(EXAMPLES / "netgen.txt", **ENDLESS)
    with pytest.raises(TimeoutError):
        job.wait(timeout=0.01)
    for report in job.progress():
        if report["phase"] == "iterate":
            job.cancel()
    assert job.wait().status == "cancelled"


def test_a_job_that_is_done_gives_its_plan_however_short_the_wait(daemon):
    job = daemon.submit(*tables(30, 0, -7), id=7)
    assert job.wait(np.inf).objective == job.wait(0).objective == daemon.job(7).wait(0).objective == 12.5
    with pytest.raises(TypeError, match="earlier job or its id"):
        daemon.submit(*tables(30, 0, -7), warm_start=job.wait())


def test_a_model_is_edited_and_watched(daemon):
    model = daemon.open("plan", *tables(30, 0, -7))
    versions = model.watch()
    assert next(versions)["changes"] == model.answer["changes"] and model.answer["changes"][0]["from"] == 30
    assert model.edit([{"from": 30, "to": -7, "cost": 2}], expect=0)["objective"] == 8
    assert daemon.model("plan").edit(costs=np.array([1, 9, 1]), supplies={30: 2, -7: -2})["objective"] == 4
    assert [next(versions)["objective"] for _ in range(2)] == [8, 4] and model.result()["flows"] == [2, 0, 2]
    with pytest.raises(flowd.Error, match="at version 2"):
        model.edit([], expect=0)
    assert [status["name"] for status in daemon.models()] == ["plan"]
    versions.close()
    model.close()
    with pytest.raises(flowd.Error) as refusal:
        next(model.watch())
    assert refusal.value.code == "not_found"


def test_nodes_named_from_one_keep_their_names_as_in_a_local_model(daemon):
    arcs, nodes = {"from": [1, 2], "to": [2, 3], "cost": [1, 1]}, {"node": [1, 3], "supply": [2, -2]}
    there, here = daemon.open("numbered", arcs, nodes), flowd.Model(arcs, nodes)
    edits = [{"add": {"from": 1, "to": 7, "cost": 0}}, {"add": {"from": 7, "to": 3, "cost": 1}}]
    assert there.edit(edits)["changes"] == here.edit(edits)["changes"]
    assert there.result()["names"] == here.result()["names"] and there.result()["names"]["nodes"] == [1, 2, 3, 7]
    there.close()

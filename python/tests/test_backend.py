import subprocess
import sys

import networkx as nx
import pytest

import backend

PROGRAM = """
import networkx as nx, sys
graph = nx.DiGraph([("s", "t", {"capacity": 3, "weight": 2})])
assert nx.maximum_flow_value(graph, "s", "t", backend="flowd") == 3 and "flowd._maxflow" in sys.modules
graph["s"]["t"]["capacity"] = 4
assert nx.maximum_flow_value(graph, "s", "t", backend="flowd") == 4
assert nx.max_flow_min_cost(graph, "s", "t", backend="flowd") == {"s": {"t": 4}, "t": {}}
"""


@pytest.mark.skipif(nx.__version__ < "3.2", reason="this NetworkX has no backends")
def test_networkx_finds_the_backend_by_the_entry_points(tmp_path):
    info = tmp_path / "flowd-0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(backend.METADATA)
    (info / "entry_points.txt").write_text(backend.ENTRY_POINTS)
    subprocess.run([sys.executable, "-W", "error", "-c", PROGRAM], cwd=tmp_path, check=True)


def test_a_wheel_is_tagged_for_what_is_in_it():
    assert backend.platform_tags("darwin", "amd64", True) == ["macosx_12_0_x86_64"]
    assert backend.platform_tags("linux", "arm64", False) == ["manylinux_2_17_aarch64", "musllinux_1_1_aarch64"]

"""Runs the tests that NetworkX and SciPy install, with flowd's functions in the place of theirs."""
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

# These demand one particular optimum, where several have the least cost.
TIES = {"test_digraph1"}


@pytest.mark.parametrize("modules", [
    ["networkx.algorithms.flow.tests.test_mincost", "networkx.algorithms.flow.tests.test_networksimplex"],
    ["networkx.algorithms.flow.tests.test_maxflow"],
    ["scipy.optimize.tests.test_linear_assignment"],
])
def test_a_library_passes_its_own_tests(modules, tmp_path):
    report = tmp_path / "report.xml"
    command = ["pytest", "-p", "patched", "-p", "no:cacheprovider", "--noconftest", f"--junitxml={report}", "--pyargs"]
    command += modules
    run = subprocess.run([sys.executable, "-m", *command], cwd=Path(__file__).parent, capture_output=True, text=True)
    cases = list(ElementTree.parse(report).iter("testcase"))
    failed = [case.get("name") for case in cases if len(case)]  # A skipped test has a child too.
    assert len(cases) > 10 and set(failed) <= TIES and len(failed) <= 0.08 * len(cases), run.stdout

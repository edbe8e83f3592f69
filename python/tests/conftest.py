import os
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(PACKAGE))


@pytest.fixture(scope="session", autouse=True)
def binary(tmp_path_factory):
    """Builds flowd unless FLOWD_BINARY names one, and lets the programs that the tests start import the package."""
    os.environ["PYTHONPATH"] = str(PACKAGE)
    if "FLOWD_BINARY" not in os.environ:
        os.environ["FLOWD_BINARY"] = str(tmp_path_factory.mktemp("bin") / "flowd")
        subprocess.run(["go", "build", "-o", os.environ["FLOWD_BINARY"], "./cmd/flowd"], cwd=PACKAGE.parent, check=True)

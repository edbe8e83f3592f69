import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(PACKAGE))

from flowd import _library, _process, _session  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def built(tmp_path_factory):
    """Builds the binary and the library unless the environment names them. The programs that tests start get them too."""
    os.environ["PYTHONPATH"] = str(PACKAGE)
    for variable, arguments in {
        "FLOWD_BINARY": ["./cmd/flowd"], "FLOWD_LIBRARY": ["-buildmode=c-shared", "./cmd/libflowd"],
    }.items():
        if variable not in os.environ:
            os.environ[variable] = str(tmp_path_factory.mktemp("built") / variable.lower())
            subprocess.run(["go", "build", "-o", os.environ[variable], *arguments], cwd=PACKAGE.parent, check=True)


@pytest.fixture(scope="module", autouse=True, params=["library", "pipe"])
def way(request, built):
    """Runs every test in this process, and again by the pipe."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "pipe":
            patch.delenv("FLOWD_LIBRARY")
        close_idle()
        session = _session.shared.take()
        assert isinstance(session.transport, _process.Process if request.param == "pipe" else _library.InProcess)
        _session.shared.give_back(session)
        yield request.param


def close_idle():
    while _session.shared.idle:
        _session.shared.idle.pop().transport.close()


@pytest.fixture(scope="session")
def server(built, tmp_path_factory):
    """Starts a daemon that asks for the token "sesame", and returns its URL."""
    settings = {
        "FLOWD_NATS_LISTEN": "127.0.0.1:0", "FLOWD_HTTP_LISTEN": "127.0.0.1:0", "FLOWD_LOG_FORMAT": "json",
        "FLOWD_DATA_DIR": str(tmp_path_factory.mktemp("data")), "FLOWD_NATS_TOKEN": "sesame",
    }
    with subprocess.Popen([os.environ["FLOWD_BINARY"]], env={**os.environ, **settings}, stderr=subprocess.PIPE) as daemon:
        try:
            yield next(entry["nats"] for entry in map(json.loads, daemon.stderr) if entry["msg"] == "ready")
        finally:
            daemon.kill()

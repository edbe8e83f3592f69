"""Runs the examples of the pages that it is given, with the installed package and a daemon of its own."""
import doctest
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import flowd
from flowd import _library

assert Path(flowd.__file__).is_relative_to(sys.prefix) and _library.find_library() is not None
settings = {"FLOWD_NATS_LISTEN": "127.0.0.1:0", "FLOWD_HTTP_LISTEN": "127.0.0.1:0", "FLOWD_LOG_FORMAT": "json"}
command = [sys.executable, "-m", "flowd"]
with tempfile.TemporaryDirectory() as folder:
    with subprocess.Popen(command, cwd=folder, env={**os.environ, **settings}, stderr=subprocess.PIPE) as daemon:
        try:
            url = next(entry["nats"] for entry in map(json.loads, daemon.stderr) if entry["msg"] == "ready")
            results = [doctest.testfile(page, module_relative=False, globs={"url": url}) for page in sys.argv[1:]]
        finally:
            daemon.kill()
sys.exit(any(result.failed or not result.attempted for result in results))

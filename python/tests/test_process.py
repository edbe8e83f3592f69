import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import flowd
from conftest import close_idle
from flowd import _session

EXAMPLES = Path(__file__).parents[2] / "examples"
# An iteration that cannot reach its tolerance.
ENDLESS = {"method": "altstep", "tolerance": 1e-300, "finish": "none", "time_limit": 60}


def shifted(shift):
    """Returns the column of row 0 in a matrix where that is the shift."""
    return flowd.linear_sum_assignment(1 - np.roll(np.identity(8), shift, axis=1))[1][0]


def every_kind(shift):
    """Returns the shift from each kind of call."""
    lanes = {"from": ["mill"], "to": ["town"], "cost": [shift]}
    simple = flowd.SimpleMaxFlow()
    simple.add_arc_with_capacity(0, 1, shift)
    simple.solve(0, 1)
    with flowd.Model(lanes, {"mill": 2, "town": -2}) as model:
        edited = model.edit(supplies=[1, -1])["objective"]
    solved, moved = flowd.solve(lanes, {"mill": 1, "town": -1}), flowd.emd_points([0], [shift], metric="cityblock")
    return {shifted(shift), simple.optimal_flow(), edited, solved.objective, moved.cost, flowd.emd2([], [], [[shift]])}


def test_one_session_stays_warm_through_errors():
    shifted(1)
    idle = list(_session.shared.idle)
    with pytest.raises(ValueError, match="no problem of the type"):
        _session.solve({"type": "riddle"}, {})
    assert shifted(2) == 2 and _session.shared.idle == idle


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
@pytest.mark.parametrize("pool", [
    ThreadPoolExecutor, multiprocessing.get_context("fork").Pool, multiprocessing.get_context("spawn").Pool,
], ids=["threads", "fork", "spawn"])
def test_each_caller_gets_its_own_answers(pool):
    shifts = [*range(8)] * 2
    shifted(1)
    with pool(2) as callers:
        assert list(callers.map(every_kind, shifts)) == [{shift} for shift in shifts]
    assert shifted(5) == 5


def test_ctrl_c_ends_the_solve_and_the_next_call_works():
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    begun = threading.Event()
    # This thread can run only if the solve has let go of the GIL.
    thread = threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT))
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        flowd.solve(EXAMPLES / "netgen.txt", progress=lambda report: begun.set(), **ENDLESS)
    thread.join()
    assert shifted(4) == 4


def test_progress_comes_in_order_and_can_stop_the_solve():
    reports = []
    assert flowd.solve(EXAMPLES / "shipping.csv", progress=reports.append).objective == reports[-1]["objective"] == 378.5
    assert (reports[0]["phase"], reports[-1]["phase"]) == ("start", "done")
    with pytest.raises(ZeroDivisionError):
        flowd.solve(EXAMPLES / "netgen.txt", progress=lambda report: 1 / (report["phase"] == "start"), **ENDLESS)
    assert shifted(3) == 3


def test_the_callers_arrays_may_be_read_only_and_are_not_changed():
    costs = np.array([[np.inf, 0.25, 1], [0.5, 3, 0.75]])
    costs.flags.writeable = False
    assert flowd.linear_sum_assignment(costs)[1].tolist() == [1, 0]
    assert costs.tolist() == [[np.inf, 0.25, 1], [0.5, 3, 0.75]]


def test_flowd_ends_when_python_is_killed():
    program = "import flowd, io, os; flowd.Model(io.StringIO('p min 1 0')); os.kill(os.getpid(), 9)"
    # flowd shares the standard error, so this returns only when both have ended.
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert run.returncode == -signal.SIGKILL and run.stderr == b""


@pytest.mark.parametrize("way", ["pipe"], indirect=True)
class TestThePipe:
    def test_a_process_that_has_died_is_replaced(self):
        shifted(1)
        child = _session.shared.idle[-1].transport.child
        child.kill()
        child.wait()
        assert shifted(3) == 3

    @pytest.mark.parametrize("binary, cause", [("/no/such/flowd", "cannot be run"), ("false", "ended with the code 1")])
    def test_a_wrong_binary_is_named(self, monkeypatch, binary, cause):
        close_idle()
        monkeypatch.setenv("FLOWD_BINARY", binary)
        with pytest.raises(flowd.Error, match=f"{binary} {cause}"):
            shifted(1)

    def test_it_serves_if_the_library_cannot_be_loaded(self, monkeypatch):
        close_idle()
        monkeypatch.setenv("FLOWD_LIBRARY", __file__)
        with pytest.warns(UserWarning, match="cannot be loaded"):
            assert shifted(2) == 2

    @pytest.mark.parametrize("is_named, cause", [(False, "there is no flowd binary"), (True, "own command")])
    def test_the_console_script_does_not_run_itself(self, tmp_path, is_named, cause):
        script = tmp_path / "flowd"
        script.write_text(f"#!{sys.executable}\nfrom flowd.__main__ import main\nmain()\n")
        script.chmod(0o755)
        environment = {**os.environ, "PATH": str(tmp_path), "FLOWD_BINARY": str(script) if is_named else ""}
        run = subprocess.run([script, "version"], env=environment, capture_output=True, text=True, timeout=60)
        assert run.returncode == 1 and cause in run.stderr

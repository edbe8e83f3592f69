import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import flowd
from flowd import _process


def shifted(shift):
    """Returns the column of row 0 in a matrix where that is the shift."""
    return flowd.linear_sum_assignment(1 - np.roll(np.identity(8), shift, axis=1))[1][0]


def test_one_process_stays_warm_through_errors():
    shifted(1)
    (warm,) = _process._idle
    with pytest.raises(ValueError, match="no problem of the type"):
        _process.solve({"type": "riddle"}, {})
    assert shifted(2) == 2 and _process._idle == [warm]


def test_a_process_that_has_died_is_replaced():
    shifted(1)
    _process._idle[0].child.kill()
    _process._idle[0].child.wait()
    assert shifted(3) == 3


def test_threads_and_forks_get_their_own_answers():
    shifts = [*range(8)] * 5
    shifted(1)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(shifted, shifts) == shifts
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(shifted, shifts)) == shifts


def test_ctrl_c_ends_the_solve_and_the_next_call_works(monkeypatch):
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    shifted(1)
    (warm,) = _process._idle
    send = warm._send

    def send_and_interrupt(*message):
        send(*message)
        os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(warm, "_send", send_and_interrupt)
    with pytest.raises(KeyboardInterrupt):
        flowd.linear_sum_assignment(np.outer(np.arange(500), np.arange(500)))
    assert not warm.alive()
    assert shifted(4) == 4


def test_flowd_ends_when_python_is_killed():
    program = "import flowd, os; flowd.linear_sum_assignment([[1, 2], [2, 1]]); os.kill(os.getpid(), 9)"
    # flowd shares the standard error, so this returns only when both have ended.
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert run.returncode == -signal.SIGKILL and run.stderr == b""


@pytest.mark.parametrize("binary, cause", [("/no/such/flowd", "cannot be run"), ("false", "ended with the code 1")])
def test_a_wrong_binary_is_named(monkeypatch, binary, cause):
    _process._close_idle()
    monkeypatch.setenv("FLOWD_BINARY", binary)
    with pytest.raises(flowd.Error, match=f"{binary} {cause}"):
        shifted(1)
